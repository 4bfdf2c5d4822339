"""A description is laid over the printed tables, in whatever way their file sets them out."""

import math

import pytest

from frictiondb._stages.ingest.books import parse_book
from frictiondb._stages.ingest.readers import read_source
from frictiondb._stages.ingest.tasks.auditing import audit
from frictiondb._stages.ingest.tasks.undescribed import audit_printed
from frictiondb._stages.ingest.tokens import Source
from tests.audits import audit_text, cells_of

#: With no range for d or c, only the page's words can give them.
LOSSES = """
name = "losses"
[[table]]
name = "losses"
layout = "grid"
parameters.d = { quantity = "diameter", unit = "in", heading = "{} inch" }
parameters.c = { across = true, heading = "c = {}" }
columns = [
    { name = "q", unit = "gal/min" },
    { name = "v", formula = "pipe_velocity(q[ft3/s], d[ft])" },
    { name = "loss", across = true, formula = "1000 * hazen_williams_slope(v, d[ft], c)" },
]
"""
REMARKS = """
name = "remarks"
[[table]]
name = "remarks"
blanks = true
columns = [{ name = "a" }, { name = "b" }, { name = "remarks", kind = "text" }]
"""
HEADS = ["Flow", "Velocity", "c=140", "c=100"]
FLOWS = (20, 40, 60, 100, 200, 400)
FORMS = {
    "single.txt": " ".join,
    "fixed.txt": lambda cells: "".join(cell.rjust(12) for cell in cells),
    "tabs.txt": "\t".join,
    "bars.txt": " | ".join,
    "fields.csv": ",".join,
}


def rows(inches):
    found = []
    for flow in FLOWS:
        velocity = flow / 448.831 / (math.pi * inches**2 / 576)
        losses = [1000 * (velocity / (1.3183 * c * (inches / 48) ** 0.63)) ** (1 / 0.54) for c in (140, 100)]
        found.append([str(flow), *(f"{value:.2f}" for value in (velocity, *losses))])
    return found


@pytest.fixture(params=FORMS)
def saved(request, tmp_path):
    """Reads lines, each a title or a list of cells, from a file in each form."""

    def read(lines):
        path = tmp_path / request.param
        path.write_text("\n".join(line if isinstance(line, str) else FORMS[path.name](line) for line in lines))
        return read_source(path)

    return read


def sound(result):
    return [(cell.diameter, cell.argument) for cell in cells_of(result) if cell.verdict == "confirmed"]


def expected(*sizes):
    return [(size, flow) for size in sizes for flow in FLOWS for _ in HEADS]


def test_a_title_between_rows_that_states_a_parameter_starts_a_new_table(saved):
    result = audit(saved(["3 inch pipe", HEADS, *rows(3), "4 inch pipe", *rows(4)]), parse_book(LOSSES, "a.toml"))
    assert sound(result) == expected(3, 4)


def test_a_gap_in_a_table_does_not_part_its_rows_from_its_title(saved):
    lines = ["3 inch pipe", HEADS, *rows(3)[:3], "", "", "", *rows(3)[3:]]
    assert sound(audit(saved(lines), parse_book(LOSSES, "a.toml"))) == expected(3)


def test_a_stored_table_is_understood_again_without_its_file(saved):
    source, book = saved(["3 inch pipe", HEADS, *rows(3)]), parse_book(LOSSES, "a.toml")
    again = audit_printed(Source(source.name, source.sha256, ()), audit(source, book).printed, book)
    assert sound(again) == expected(3)


@pytest.mark.parametrize("count", [1, 2])
def test_a_table_may_be_very_short(saved, count):
    result = audit(saved(["3 inch pipe", HEADS, *rows(3)[:count]]), parse_book(LOSSES, "a.toml"))
    assert sound(result) == expected(3)[: 4 * count]


def test_a_head_that_spans_columns_is_stored_over_each():
    lines = ["3 inch pipe", "Flow\tVelocity\tLoss per 1000 ft\t", "\t\tc=140\tc=100", *map("\t".join, rows(3))]
    (table,) = audit_text("\n".join(lines), LOSSES).tables
    assert [column.head for column in table.columns[2:]] == ["Loss per 1000 ft c=140", "Loss per 1000 ft c=100"]


def test_heads_repeated_at_the_foot_are_no_table():
    heads = [["Size", "3 inch", "3 inch", "3 inch"], HEADS]
    lines = ["3 inch pipe", *map("\t".join, [*heads, *rows(3), *reversed(heads), heads[0]])]
    result = audit_text("\n".join(lines), LOSSES)
    assert (len(result.printed), sound(result)) == (1, expected(3))


def test_a_first_row_with_a_misread_argument_is_no_head():
    figures = rows(3)
    figures[0][0] = "2O.O"
    first = cells_of(audit_text("\n".join(["3 inch pipe", " ".join(HEADS), *map(" ".join, figures)]), LOSSES))[0]
    assert (first.line, first.raw) == (3, "2O.O")


@pytest.mark.parametrize(
    ("pile", "remarks"),
    [
        ("{ Brick { Stone", ["Brick", "Stone", None]),
        ("{ Brick, width 3' Stone } { Earth }", ["Brick, width 3'", "Stone", "Earth"]),
        ("Brick, 3' Wide", ["Brick, 3' Wide", None, None]),
    ],
)
def test_piled_remarks_go_to_their_own_rows(pile, remarks):
    lines = ["| a | b | remarks |", "|---|---|---|", f"| 1 | 2.5 | {pile} |", "| 2 | 3.5 | |", "| 4 | 4.5 | |"]
    (table,) = audit_text("\n".join(lines), REMARKS).tables
    assert [row.notes.get("remarks") for row in table.rows] == remarks
