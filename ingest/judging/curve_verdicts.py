"""What the curve says of the cells that no formula checks, and which columns nothing has checked."""

import math
from collections.abc import Iterator, Sequence

from ..figures import format_figure
from ..fitting.sheet import Sheet
from ..fitting.smoothness import Smoothness
from ..results import Cell, CheckedRow, CheckedTable, Finding
from ..verdicts import Verdict

#: A finding names no more columns than this.
MOST_NAMED = 6


def with_curve_verdicts(rows: Sequence[CheckedRow], sheet: Sheet, smoothness: Smoothness) -> list[CheckedRow]:
    if not any(column.curve for column in sheet.spec.columns):
        return list(rows)
    judged = []
    for at, row in enumerate(rows):
        cells = [cell and judged_by_curve(cell, sheet, smoothness, at, column) for column, cell in enumerate(row.cells)]
        if any(cell and cell.checked_by == "curve" and cell.verdict is Verdict.SUSPECT for cell in cells):
            # What is worked from a figure in doubt proves no misprint.
            cells = [c._replace(verdict=Verdict.SUSPECT) if c and c.verdict is Verdict.MISPRINT else c for c in cells]
        judged.append(row._replace(cells=cells))
    return judged


def judged_by_curve(cell: Cell, sheet: Sheet, smoothness: Smoothness, row: int, column: int) -> Cell:
    expected, margin = float(smoothness.expected[row, column]), float(smoothness.margin[row, column])
    spec, is_off = sheet.table.columns[column].spec, bool(smoothness.off[row, column])
    printed = cell.printed or (figure.text if (figure := sheet.figures[column][row]) else None)
    if (
        math.isnan(margin)
        or printed is None
        or (cell.verdict is not Verdict.UNCHECKED and not (is_off and spec.rounded))
    ):
        return cell
    curve = format_figure(expected, int(sheet.places[row, column]), sheet.leading_zero[column])
    if is_off and spec.curve:
        reason = f"Reads {printed}; the curve through its neighbours gives {curve}, and allows {margin:.2g} either way."
    elif is_off:
        reason = f"Reads {printed}; the figures of its row lie on their curves at {curve}."
    elif spec.curve:
        reason = (
            f"No formula applies. It is within {margin:.2g} of the curve through its neighbours, which gives {curve}."
        )
    else:
        reason = "No formula applies. The figures of its row lie on their curves at this argument."
    verdict = Verdict.SUSPECT if is_off else Verdict.UNCHECKED
    return cell._replace(
        printed=printed, computed=expected, value=float(printed), verdict=verdict, reason=reason, checked_by="curve"
    )


def column_findings(table: CheckedTable, smoothness: Smoothness, at: int) -> Iterator[Finding]:
    """Columns that follow no form of the law that their page names, and those that nothing could check."""
    left_out = []
    for position, column in enumerate(table.columns):
        cells = [cell for row in table.rows if (cell := row.cells[position]) and cell.printed]
        name = f'"{column.head}"' if column.head else f"column {position + 1}"
        if column.spec.departs and not column.group:
            yield Finding("departure", f"{table.title}: {name}: {column.spec.departs}", at, table.line)
        elif cells and all(cell.computed is None for cell in cells):
            scatter = smoothness.irregular.get(position, math.nan)
            left_out.append(name if math.isnan(scatter) else f"{name} (it scatters by {min(scatter, 9.99):.1%})")
    if left_out and table.spec.arrangement is not None:
        more = f" and {len(left_out) - MOST_NAMED} more" if len(left_out) > MOST_NAMED else ""
        message = f"{table.title}: no formula or curve checks {', '.join(left_out[:MOST_NAMED])}{more}."
        yield Finding("unchecked columns", message, at, table.line)
