"""The two ends of a range are each other's witness to a lost point."""

from ..fitting.sheet import Sheet
from ..results import Cell, CheckedRow
from ..verdicts import Verdict

#: One end of a measured range is never so many times the other.
WIDEST_RANGE = 200


def with_lost_points_noticed(rows: list[CheckedRow], sheet: Sheet) -> list[CheckedRow]:
    starts = [at for at, column in enumerate(sheet.table.columns) if column.bound == "from"]
    if not starts:
        return rows
    noticed = []
    for row in rows:
        cells = list(row.cells)
        for at in starts:
            cells[at], cells[at + 1] = _judged(cells[at], cells[at + 1]), _judged(cells[at + 1], cells[at])
        noticed.append(row._replace(cells=cells))
    return noticed


def _judged(cell: Cell | None, other: Cell | None) -> Cell | None:
    if not (cell and other and cell.printed and other.printed and cell.value and other.value):
        return cell
    decimals = len(other.printed.partition(".")[2])
    if "." in cell.printed or not decimals or cell.value < WIDEST_RANGE * other.value:
        return cell
    likely = cell.value / 10**decimals
    reason = (
        f"Reads {cell.printed}, in a range whose other end is {other.printed}; with a point it would be {likely:g}."
    )
    return cell._replace(computed=likely, verdict=Verdict.SUSPECT, reason=reason, checked_by="curve")
