"""A printed figure stays as printed, and what is no figure does not become one."""

import warnings

import pytest
from numpy.linalg import LinAlgError

from tests.charts import HEADS, as_csv, figures_of, pipe_row, small_chart

SIZES = (2.067, 3.068, 4.026)


def chart_with_corners(blank):
    """Each pipe is listed only for the flows that suit it."""
    rows = [
        [
            str(flow),
            *(pipe_row(flow, size)[2] if 2 * at <= row < 2 * at + 7 else blank for at, size in enumerate(SIZES)),
        ]
        for row, flow in enumerate(range(50, 325, 25))
    ]
    title = "Friction loss in feet per 100 feet, Hazen-Williams C = 140"
    return [[title], ["Flow (gpm)", *(f"{size} in bore" for size in SIZES)], *rows]


@pytest.mark.parametrize("zero", ["0", "0.00"])
def test_zeros_that_fill_the_corners_of_a_chart_are_blanks(stored, zero):
    result = stored(as_csv(chart_with_corners(zero)), "a.csv")
    assert sorted(result.printed) == sorted(filter(None, figures_of(chart_with_corners(""))))
    assert (result.flagged, result.summary.unread) == ([], 0)


def test_the_zeros_of_no_flow_are_figures(stored):
    title, heads, *rows = small_chart()
    lines = [title, heads, ["0", "0.00", "0.00"], *rows]
    assert stored(as_csv(lines), "a.csv").printed == figures_of(lines)


def test_one_zero_in_a_series_is_a_wrong_figure(stored):
    lines = small_chart()
    lines[6][2] = "0"
    assert list(map(float, stored(as_csv(lines), "a.csv").flagged)) == [0]


@pytest.mark.parametrize("failure", ["#REF!", "#DIV/0!", "#VALUE!"])
def test_a_failed_formula_is_illegible_and_does_not_take_the_figure_above(stored, failure):
    rows = [[str(size), *pipe_row(flow, size)] for size in SIZES for flow in (100, 150, 200, 250)]
    rows[4][0] = failure
    result = stored(as_csv([["Inside diameter (in)", *HEADS], *rows]), "a.csv")
    assert result.rows("select raw_text, printed, verdict from errata") == [(failure, None, "illegible")]


def test_names_such_as_4_16_are_no_figures(stored):
    names = ["1-2", "2-3", "3-4", "4-16", "5-6", "6-7", "7-16", "16-17"]
    lengths = ["35", "42", "38", "40", "51", "29", "44", "60"]
    rows = [[name, length, f"{0.3048 * int(length):.2f}"] for name, length in zip(names, lengths, strict=True)]
    result = stored(as_csv([["Reach", "Length (ft)", "Length (m)"], *rows]), "a.csv")
    assert (result.printed, result.flagged) == ([text for row in rows for text in row[1:]], [])


@pytest.mark.parametrize("origin", ["ocr", "digital"])
@pytest.mark.parametrize("minus", ["-", "−"])
def test_a_sign_is_never_repaired_away(stored, origin, minus):
    lines = small_chart()
    lines[4][1] = f"{minus}5.04"
    result = stored(as_csv(lines, "\t"), origin=origin)
    ((printed, verdict),) = result.rows("select printed, verdict from cells where raw_text like '%5.04'")
    assert (printed, verdict) == ("-5.04", "suspect" if origin == "ocr" else "misprint")


@pytest.mark.parametrize(
    "rows",
    [
        [[str(flow), "0", "0"] for flow in range(8)],
        [["5", "5", "5"]] * 8,
        [[str(-flow), f"1e{10 * flow}", str(flow % 2)] for flow in range(8)],
    ],
    ids=["zeros", "all alike", "extremes"],
)
def test_no_warning_of_a_library_reaches_the_user(stored, capfd, rows):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = stored(as_csv([HEADS, *rows]), "a.csv")
    assert (caught, tuple(capfd.readouterr()), result.summary.tables) == ([], ("", ""), 1)


def test_a_fit_that_fails_does_not_stop_the_file(stored, monkeypatch):
    def fail(*arguments, **options):
        raise LinAlgError("SVD did not converge")

    monkeypatch.setattr("frictiondb._stages.ingest.tasks.undescribed.describe_grid", fail)
    assert stored(as_csv(small_chart()), "a.csv").printed == figures_of(small_chart())


def test_zeros_are_blanks_beside_an_argument_on_the_right(stored):
    title, *lines = chart_with_corners("0")
    result = stored(as_csv([title, *([*line[1:], line[0]] for line in lines)]), "a.csv")
    assert sorted(result.printed) == sorted(filter(None, figures_of(chart_with_corners(""))))


def test_a_zero_that_its_series_steps_down_to_is_a_figure(stored):
    rows = [
        [str(start), *(f"{(end - start) * 0.09:.2f}" if end >= start else "" for end in (120, 140, 160))]
        for start in range(80, 170, 10)
    ]
    assert stored(as_csv([["Start", "120", "140", "160"], *rows]), "a.csv").printed.count("0.00") == 3
