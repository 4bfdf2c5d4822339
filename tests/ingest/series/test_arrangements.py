"""The same figures in every arrangement must give the same pipe flows, and survive their own description."""

import math

import pytest

import frictiondb
from tests.charts import FLOWS, FOOT, GPM, HEADS, INCH, TITLE, as_csv, flows_of, hazen_makers, pipe_row

SIZES = (4.026, 5.047, 6.065)
CAPTION = ["Friction loss in pipes by Hazen-Williams, C = 140"]
ROWS = [pipe_row(flow) for flow in FLOWS]

ONE_PIPE = {
    "blocks": [[TITLE], HEADS * 2, *(ROWS[at] + ROWS[at + 6] for at in range(6))],
    "stacked": [[TITLE], HEADS, *ROWS[:6], [""], HEADS, *ROWS[6:]],
    "turned": [[TITLE], *([head, *column] for head, column in zip(HEADS, zip(*ROWS, strict=True), strict=True))],
}
THREE_PIPES = {
    "sizes across": [
        CAPTION,
        ["", *(text for size in SIZES for text in (f"{size} in", ""))],
        [HEADS[0], *HEADS[1:] * 3],
        *([str(flow), *(text for size in SIZES for text in pipe_row(flow, size)[1:])] for flow in FLOWS),
    ],
    "nominal sizes with their bores beneath": [
        CAPTION,
        ["Nominal size", "4 in", "5 in", "6 in"],
        ["Inside diameter", *map(str, SIZES)],
        [HEADS[0], *[HEADS[2]] * 3],
        *([str(flow), *(pipe_row(flow, size)[2] for size in SIZES)] for flow in FLOWS),
    ],
    "argument across": [
        ["Loss in feet per 100 feet of pipe by Hazen-Williams, C = 140, at each flow in gallons per minute"],
        ["Inside diameter (in)", *map(str, FLOWS)],
        *([str(size), *(pipe_row(flow, size)[2] for flow in FLOWS)] for size in SIZES),
    ],
    "sections": [
        CAPTION,
        HEADS,
        *(line for size in SIZES for line in ([f"{size}-inch pipe"], *(pipe_row(flow, size) for flow in FLOWS))),
    ],
    "stub printed once": [
        CAPTION,
        ["Inside diameter (in)", *HEADS],
        *([str(size) if flow == FLOWS[0] else "", *pipe_row(flow, size)] for size in SIZES for flow in FLOWS),
    ],
    "stub in the middle": [
        CAPTION,
        ["Inside diameter (in)", *HEADS],
        *([str(size) if flow == FLOWS[5] else "", *pipe_row(flow, size)] for size in SIZES for flow in FLOWS),
    ],
}


@pytest.mark.parametrize("name", [*ONE_PIPE, *THREE_PIPES])
def test_an_arrangement_is_undone_and_its_description_reads_it_again(stored, tmp_path, name):
    text = as_csv((ONE_PIPE | THREE_PIPES)[name])
    expected = flows_of(SIZES[:1] if name in ONE_PIPE else SIZES, FLOWS)
    found = stored(text, "a.csv")
    assert (found.flows, found.flagged, found.summary.unread) == (expected, [], 0)
    (tmp_path / "a.toml").write_text(frictiondb.check(found.path).description)
    assert stored(text, "a.csv", book=tmp_path / "a.toml").flows == expected


def test_two_lines_to_a_row(stored):
    speeds, lines = (2, 3, 4, 5, 6, 8), []
    for size in (2, 3, 4, 6, 8, 10):
        losses = [f"{100 * hazen_makers(v * FOOT, size * INCH):.2f}" for v in speeds]
        flows = [f"{v * FOOT * math.pi * (size * INCH) ** 2 / 4 / GPM:.1f}" for v in speeds]
        lines += [[str(size), "Loss, ft per 100 ft", *losses], ["", "Gallons per minute", *flows]]
    right, lines[4][4] = lines[4][4], "7.77"
    heads = [["Diameter (in)", "", "Velocity in feet per second"], ["", "", *map(str, speeds)]]
    found = stored(as_csv([CAPTION, *heads, *lines]), "a.csv")
    assert (found.flagged, len(found.flows)) == (["7.77"], 36)
    assert (4, 157, float(right)) in found.flows


def test_a_stub_plus_a_fraction_in_the_head(stored):
    rows = [[str(inch), *(f"{0.4 * (inch + eighth / 8) ** 1.5:.2f}" for eighth in range(8))] for inch in range(1, 13)]
    rows[6][3] = "7.18"  # For 7.81.
    heads = ["Inches", "0", "1/8", "1/4", "3/8", "1/2", "5/8", "3/4", "7/8"]
    found = stored(as_csv([["Flow over a weir one inch wide"], heads, *rows]), "a.csv")
    assert found.rows("select printed, round(computed, 2) from errata") == [("7.18", 7.81)]


def test_feet_and_inches_in_two_columns_are_one_argument(stored):
    sizes = [(feet, inches) for feet in (3, 4, 5, 6) for inches in (0, 3, 6, 9)]
    rows = [[str(feet), str(inches), f"{0.02909 * (feet + inches / 12) ** 2:.4f}"] for feet, inches in sizes]
    found = stored(as_csv([["ft.", "in.", "Cubic yards"], *rows]), "a.csv")
    assert (found.summary.by_formula, found.flagged) == (48, [])


def test_staircase_blanks_are_not_missing(stored):
    lines = [line[:] for line in THREE_PIPES["sizes across"]]
    for line in lines[3:6]:
        line[5:] = ["", ""]
    for line in lines[-4:]:
        line[1:3] = ["", ""]
    found = stored(as_csv(lines), "a.csv")
    assert (len(found.flows), found.summary.verdicts["missing"], found.flagged) == (29, 0, [])


def test_a_description_that_fits_nothing_says_which_table_came_nearest_and_why(stored, tmp_path):
    (book := tmp_path / "a.toml").write_text(
        'name = "a"\n[[table]]\nname = "mine"\ncolumns = [{name = "q"}, {name = "v"}]'
    )
    with pytest.raises(frictiondb.SourceError, match=r"line 3 came nearest to 'mine', but it has 3 columns .* has 2"):
        stored(as_csv([[TITLE], HEADS, *ROWS]), "a.csv", book=book)
