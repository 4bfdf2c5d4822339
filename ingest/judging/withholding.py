"""Acts on the gate's ruling. A printed figure gives way only to a formula that the rest of its table bears out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..fitting.sheet import Mask, Sheet
from ..fitting.smoothness import find_smoothness
from ..gate.ruling import Doubt, Ruling
from ..results import Cell, CheckedRow, CheckedTable, Finding
from ..verdicts import FROM_FORMULA, TRUSTED, Verdict
from .comparison import Comparison
from .curve_verdicts import judged_by_curve

_UNPROVEN = "The table does not bear that formula out here, so the printed figure stands."
_DEPARTS = "Its column departs from the formula throughout, so that formula is not used."


def sound_figures(rows: Sequence[CheckedRow]) -> Mask:
    """Rows by columns: those that agree with their formulas."""
    return np.array([[cell is not None and cell.verdict in TRUSTED for cell in row.cells] for row in rows], dtype=bool)


def with_ruling_applied(
    rows: Sequence[CheckedRow], comparison: Comparison, ruling: Ruling, is_worked_out: bool
) -> list[CheckedRow]:
    """A description that a person gave stands. One that was worked out loses the formulas that the figures belie."""
    sheet = comparison.sheet
    departing = ruling.only("agreement").cells(sheet)
    unproven = departing | (ruling.cells(sheet) if is_worked_out else False)
    cells = [list(row.cells) for row in rows]
    if is_worked_out and departing.any():
        _check_by_curves(cells, sheet, departing)
    for r, own in enumerate(cells):
        for c, cell in enumerate(own):
            if cell and cell.verdict in FROM_FORMULA and cell.computed is not None and not cell.checked_by:
                is_unproven = unproven[r, c] or (is_worked_out and not comparison.is_borne_out(r, c))
                own[c] = _as_printed(cell) if is_unproven else cell
    return [row._replace(cells=own) for row, own in zip(rows, cells, strict=True)]


def _as_printed(cell: Cell) -> Cell:
    if cell.printed is None:
        return cell._replace(value=None)
    return cell._replace(value=float(cell.printed), verdict=Verdict.SUSPECT, reason=f"{cell.reason} {_UNPROVEN}")


def _check_by_curves(cells: list[list[Cell | None]], sheet: Sheet, departing: Mask) -> None:
    """The figures that are marked lose their formula, and are set against their own curve instead."""
    names = {column.spec.name for column, marked in zip(sheet.table.columns, departing.T, strict=True) if marked.any()}
    sheet = _with_curves(sheet, names)
    smoothness = find_smoothness(sheet)
    for r, c in np.argwhere(departing).tolist():
        if (cell := cells[r][c]) is None:
            continue
        figure = sheet.figures[c][r]
        if figure is None:
            verdict = Verdict.ILLEGIBLE if cell.token else Verdict.MISSING
            cells[r][c] = Cell(cell.token, cell.unit, None, None, None, verdict, _DEPARTS)
        else:
            unchecked = Cell(cell.token, cell.unit, figure.text, None, figure.value, Verdict.UNCHECKED, _DEPARTS)
            cells[r][c] = judged_by_curve(unchecked, sheet, smoothness, r, c)


def _with_curves(sheet: Sheet, names: set[str]) -> Sheet:
    """Each of these columns gets a curve against the argument that changes from row to row."""
    spec = sheet.spec
    argument = tuple(name for name in spec.arguments if not spec.column[name].carry)[:1]
    columns = tuple(
        each.model_copy(update={"curve": argument}) if each.name in names else each for each in spec.columns
    )
    fields: dict[str, Any] = {name: getattr(spec, name) for name in type(spec).model_fields} | {"columns": columns}
    curved = type(spec).model_construct(**fields)
    laid = tuple(column._replace(spec=curved.column[column.spec.name]) for column in sheet.table.columns)
    return replace(sheet, table=replace(sheet.table, spec=curved, columns=laid))


def with_meanings_withheld(table: CheckedTable, sheet: Sheet, ruling: Ruling) -> CheckedTable:
    """For a table whose description was worked out."""
    if not ruling.doubts:
        return table
    # Where figures are impossible throughout, the table was misunderstood, and its other columns may have been too.
    is_misread = any(doubt.is_everywhere for doubt in ruling.only("figures").doubts)
    withheld = ruling.cells(sheet) | is_misread
    unnamed = ruling.only("agreement", "figures", "unit").cells(sheet)
    is_whole = any(doubt.is_everywhere for doubt in ruling.doubts)
    return replace(table, withheld=withheld, unnamed=unnamed, is_understood=not is_whole)


def doubt_findings(table: CheckedTable, sheet: Sheet, ruling: Ruling, at: int) -> Iterator[Finding]:
    for doubt in ruling.doubts:
        kind = "departure" if doubt.is_departure else "doubt"
        cells = doubt.cells(sheet) if doubt.is_departure else np.zeros((0, 0))
        places = tuple((at, r, c) for r, c in np.argwhere(cells).tolist() if table.rows[r].cells[c])
        yield Finding(kind, f"{table.title}: {doubt.message} {_outcome(table, doubt)}", at, table.line, places)


def _outcome(table: CheckedTable, doubt: Doubt) -> str:
    if table.withheld is None:
        return "The description stands, and the printed figures are kept."
    return f"Those figures are kept as printed, and stay out of the pipe flows. {doubt.remedy}"
