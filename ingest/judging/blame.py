"""Whose error a suspect figure most likely is: the book's, the scan's, or either's."""

from dataclasses import replace
from typing import Literal

from rapidfuzz.distance import Levenshtein

from ..figures import parse_figure
from ..results import Cell, CheckedTable
from ..verdicts import TRUSTED, Verdict

Blame = Literal["book", "either", "scan"]

#: So many cells above and below it show whether the text is damaged there.
AROUND = 3
#: A figure that is so many times too large or too small has lost a digit or its point.
GARBLED = 3.0


def with_blame(table: CheckedTable) -> CheckedTable:
    """It ranks the errata, and is no verdict."""
    suspects = [(r, c, cell) for r, c, cell in table.at_fault if cell.verdict is Verdict.SUSPECT]
    if not suspects:
        return table
    rows = list(table.rows)
    for r, c, cell in suspects:
        cells = list(rows[r].cells)
        cells[c] = cell._replace(blame=_blame(table, cell, r, c))
        rows[r] = rows[r]._replace(cells=cells)
    return replace(table, rows=rows)


def _blame(table: CheckedTable, cell: Cell, row: int, column: int) -> Blame:
    if cell.token is None or not cell.printed or not cell.computed:
        return "either"
    if cell.token.typed:
        return "either" if cell.checked_by == "curve" else "book"
    if not 1 / GARBLED < float(cell.printed) / cell.computed < GARBLED or parse_figure(cell.token.text) is None:
        return "scan"
    # A machine does not misprint, and damage seldom comes alone.
    if table.spec.is_listing or _is_among_damage(table, row, column):
        return "scan"
    if cell.checked_by == "curve":
        return "either"
    return "book" if _digits_changed(cell) > 1 or _has_company(table, row, column) else "either"


def _is_among_damage(table: CheckedTable, row: int, column: int) -> bool:
    near = (other.cells[column] for other in table.rows[max(0, row - AROUND) : row + AROUND + 1])
    return sum(cell is not None and cell.verdict in (Verdict.REPAIRED, Verdict.ILLEGIBLE) for cell in near) > 1


def _digits_changed(cell: Cell) -> int:
    """OCR seldom misreads two digits of one figure and leaves it looking whole."""
    printed = cell.printed or ""
    right = f"{cell.value:.{len(printed.partition('.')[2])}f}"
    return Levenshtein.distance(printed.lstrip("0"), right.lstrip("0"))


def _has_company(table: CheckedTable, row: int, column: int) -> bool:
    """Whether a figure that was worked from it is wrong too, as it would not be after a misreading."""
    name, group = table.columns[column].spec.name, table.columns[column].group
    inputs = table.spec.inputs
    for cell, other in zip(table.rows[row].cells, table.columns, strict=True):
        is_related = name in inputs.get(other.spec.name, ()) or other.spec.name in inputs.get(name, ())
        is_wrong = cell and cell.printed and cell.verdict not in TRUSTED
        if is_wrong and is_related and other.spec.formula and other.group == group:
            return True
    return False
