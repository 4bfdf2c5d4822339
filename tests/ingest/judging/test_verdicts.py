"""Parameters, tolerance, blame and repair, on small synthetic tables."""

import math
import random

import pytest

from tests.audits import audit_text, cells_of, flagged, kinds
from tests.listings import manning_rows

LOSSES = """
name = "losses"
made = "slide-rule"
[[table]]
name = "losses"
layout = "grid"
parameters.d = { quantity = "diameter", unit = "in", range = [0.1, 100], heading = "{} inch" }
parameters.c = { across = true, range = [40, 160], multiple = 5, heading = "c = {}" }
columns = [
    { name = "q", unit = "gal/min" },
    { name = "v", formula = "pipe_velocity(q[ft3/s], d[ft])" },
    { name = "loss", across = true, formula = "1000 * hazen_williams_slope(v, d[ft], c)" },
]
"""
FLOWS = [20, 30, 40, 50, 60, 80, 100, 120, 140, 160, 200, 250, 300, 350, 400]


def loss_rows(scatter=0.0, flows=FLOWS):
    rng, rows = random.Random(0), []
    for flow in flows:
        velocity = flow / 448.831 / (math.pi / 64)
        losses = [1000 * (velocity / (1.3183 * c * (1 / 16) ** 0.63)) ** (1 / 0.54) for c in (140, 120, 100)]
        rows.append([str(flow), f"{velocity:.2f}", *(f"{x * rng.gauss(1, scatter):.2f}" for x in losses)])
    return rows


def losses(rows, caption="3-inch pipe", heads="Flow\tVelocity\tc=140\tc=120\tc=100", separator="\t"):
    return audit_text("\n".join([caption, heads.replace("\t", separator), *map(separator.join, rows)]), LOSSES)


@pytest.mark.parametrize("separator", ["\t", "  ", " | "])
def test_a_sound_table_is_confirmed_in_any_kind_of_text(separator):
    result = losses(loss_rows(), separator=separator)
    assert [cell.verdict for cell in cells_of(result)] == ["confirmed"] * 75
    assert not result.findings
    assert [c.stated for c in result.tables[0].constants] == [3, 140, 120, 100]


def test_parameters_are_found_with_no_headings_at_all():
    result = losses(loss_rows(), caption="", heads="")
    assert not flagged(result)
    assert [(c.stated, c.fitted) for c in result.tables[0].constants] == [
        (None, 3),
        (None, 140),
        (None, 120),
        (None, 100),
    ]


def test_the_body_outvotes_misread_headings():
    result = losses(loss_rows(), caption="8-inch pipe", heads="Flow\tVelocity\tc=140\tc=130\tc=100")
    assert not flagged(result)
    assert kinds(result) == ["heading", "heading"]


def test_a_column_that_is_all_wrong_is_not_excused_by_fitting():
    rows = [[*row[:4], f"{float(row[4]) * 1.05:.2f}"] for row in loss_rows()]
    result = losses(rows)
    assert [cell.raw for cell in flagged(result)] == [row[4] for row in rows]
    assert kinds(result) == ["departure"]


def test_slide_rule_scatter_is_measured_and_the_printed_figure_kept():
    rows = loss_rows(scatter=0.004, flows=range(100, 400, 5))
    result = losses(rows)
    assert [cell.value for cell in cells_of(result)] == [float(figure) for row in rows for figure in row]
    assert result.tables[0].columns[3].scatter == pytest.approx(0.004, rel=0.3)
    assert 0.01 < result.tables[0].columns[3].tolerance_share <= 0.02


@pytest.mark.parametrize(("reading", "verdict"), [("720", "suspect"), ("l20", "repaired"), ("#", "illegible")])
def test_a_misread_argument_takes_the_blame_alone(reading, verdict):
    rows = loss_rows()
    rows[7][0] = reading
    assert [(c.raw, c.value, c.verdict) for c in flagged(losses(rows))] == [(reading, 120, verdict)]


def test_an_argument_that_nothing_bears_out_is_not_confirmed():
    rows = loss_rows()
    rows[7][1:] = ["1.11", "222.22", "3.33", "44.44"]
    assert [c.verdict for c in cells_of(losses(rows)) if c.line == 10] == ["unchecked"] + ["suspect"] * 4


def test_a_moved_point_is_never_repaired():
    rows = loss_rows()
    rows[7][2] = f"{float(rows[7][2]) * 10:.1f}"
    assert [cell.verdict for cell in flagged(losses(rows))] == ["suspect"]


def test_the_formula_cannot_choose_the_last_digit_of_a_slide_rule_figure():
    rows = loss_rows()
    rows[7][2] = rows[7][2][:-1] + "?"
    assert [(cell.verdict, cell.printed) for cell in flagged(losses(rows))] == [("illegible", None)]


def test_a_repair_keeps_the_books_own_figure_not_the_formulas():
    rows = loss_rows()
    own = f"{float(rows[14][4]) * 1.003:.2f}"
    rows[14][4] = own.replace(".", " ")
    assert [(cell.verdict, cell.printed) for cell in flagged(losses(rows))] == [("repaired", own)]


@pytest.mark.parametrize("separator", ["\t", " "])
def test_a_lost_cell_is_missing_and_the_rest_do_not_shift(separator):
    rows = loss_rows()
    lost = float(rows[7].pop(1))
    assert [(c.name, c.verdict, c.value) for c in flagged(losses(rows, separator=separator))] == [
        ("v", "missing", lost)
    ]


def test_a_figure_cut_short_does_not_pass_on_its_coarser_rounding():
    rows = manning_rows([150, 300], [1 + at / 100 for at in range(20)])
    rows[-1] = [*rows[-1][:4], rows[-1][4][:1]]
    result = audit_text("\n".join(map("\t".join, rows)), "durham-manning")
    assert [cell.verdict for cell in flagged(result)] == ["illegible", "missing"]
    assert kinds(result) == ["cut-off line"]


def test_a_constant_is_calibrated_and_both_values_recorded():
    book = """
        name = "heads"
        made = "computer"
        constants.g = { value = 32.2, calibrate = true }
        [[table]]
        name = "heads"
        columns = [{ name = "v" }, { name = "head", formula = "velocity_head(v, g)" }]
    """
    result = audit_text("\n".join(f"{v}\t{v * v / 64.32:.3f}" for v in range(5, 60)), book)
    assert not flagged(result)
    assert [(c.stated, c.fitted) for c in result.tables[0].constants] == [(32.2, 32.16)]


def test_a_remark_beside_the_heads_is_not_a_column():
    assert not flagged(losses(loss_rows(), heads="Flow\tVelocity\tc=140\tc=120\tc=100\tsee note"))
