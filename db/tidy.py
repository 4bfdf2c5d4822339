"""The tidy tables: one row for each pipe flow or weir discharge, whatever the layout that the book gave it."""

import sqlite3
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..ingest.formulas.units import to_si
from ..ingest.results import CheckedTable
from ..ingest.verdicts import FROM_FORMULA, RANK, Verdict
from .printed import Record, records


class _Tidy(NamedTuple):
    table: str
    #: The name of each value, and the quantity that it is.
    quantities: dict[str, str]


_KINDS = {
    "pipe": _Tidy(
        "pipe_flows", {"diameter": "diameter", "flow": "flow", "velocity": "velocity", "slope": "friction_slope"}
    ),
    "weir": _Tidy("weir_discharges", {"head": "head", "height": "weir_height", "discharge": "weir_discharge"}),
}

#: A value, its unit and, if it comes from a cell, that cell's verdict and whether the formula gave the value.
_Reading = tuple[float | None, str | None, Verdict | None, bool]


def tidy_records(table: CheckedTable, book: str, row_ids: Sequence[int]) -> Iterator[tuple[str, tuple[object, ...]]]:
    """(the tidy table's name, a record without its id) for each row and group of columns."""
    if table.spec.tidy is None:
        return
    kind = _KINDS[table.spec.tidy]
    groups = {column.group: None for column in table.columns if column.group is not None}
    for group in groups or [None]:
        own = [at for at, column in enumerate(table.columns) if column.group == group]
        series = [_series(table, quantity, group) for quantity in kind.quantities.values()]
        for at, (row, readings) in enumerate(zip(table.rows, zip(*series, strict=True), strict=True)):
            verdicts = [verdict for _, _, verdict, _ in readings if verdict]
            if row.repeated or not verdicts or not any(row.cells[column] for column in own):
                continue
            if table.spec.arrangement is not None and not _is_whole(table, kind, readings):
                continue
            record: list[object] = [book, table.spec.law]
            if table.spec.tidy == "pipe":
                record.append(table.number(table.spec.coefficient, at, group))
            for value, unit, *_ in readings:
                record += (value, unit)
            record += [to_si(value, unit) for value, unit, *_ in readings]
            computed = [name for name, reading in zip(kind.quantities, readings, strict=True) if reading[3]]
            record += (min(verdicts, key=RANK.__getitem__).value, ", ".join(computed) or None)
            yield kind.table, (*record, row_ids[at], None if group is None else group + 1, row.line)


def _is_whole(table: CheckedTable, kind: _Tidy, readings: Sequence[_Reading]) -> bool:
    """A row that lacks its diameter, or both its flow and its velocity, or has one figure alone, says nothing."""
    values = {name: reading[0] for name, reading in zip(kind.quantities, readings, strict=True)}
    if table.spec.tidy != "pipe":
        return True
    return bool(values["diameter"]) and sum(values[name] is not None for name in ("flow", "velocity", "slope")) > 1


def refresh(connection: sqlite3.Connection, row_id: int) -> None:
    """Bring a row's tidy records into line with its cells, after a review has changed one."""
    cells = records(
        connection,
        "SELECT cells.*, column_group FROM cells JOIN table_columns ON table_columns.id = column_id "
        "WHERE row_id = ? ORDER BY formula IS NOT NULL, position",
        row_id,
    )
    for kind in _KINDS.values():
        for record in records(connection, f"SELECT * FROM {kind.table} WHERE row_id = ?", row_id):
            own = [cell for cell in reversed(cells) if cell["column_group"] in (None, record["column_group"])]
            used = {
                name: cell for name, quantity in kind.quantities.items() for cell in own if cell["quantity"] == quantity
            }
            for name, cell in used.items():
                in_si = next(key for key in record if key.startswith(f"{name}_m"))
                record |= {name: cell["value"], in_si: to_si(cell["value"], cell["unit"])}
            record["verdict"] = min((cell["verdict"] for cell in used.values()), key=RANK.__getitem__)
            record["from_formula"] = ", ".join(name for name in used if _is_computed(used[name])) or None
            connection.execute(
                f"UPDATE {kind.table} SET {', '.join(f'{key} = :{key}' for key in record)} WHERE id = :id", record
            )


def _is_computed(cell: Record) -> bool:
    return cell["verdict"] in FROM_FORMULA and cell["checked_by"] != "curve"


def _series(table: CheckedTable, quantity: str, group: int | None) -> list[_Reading]:
    """A quantity down the rows: from its column, the argument's if there are two, or else from a parameter."""
    columns = [
        at
        for at, column in enumerate(table.columns)
        if column.spec.quantity == quantity and column.group in (None, group)
    ]
    column = min(columns, key=lambda at: bool(table.columns[at].spec.formula), default=None)
    name, unit = table.named(quantity)
    cells = [None if column is None else row.cells[column] for row in table.rows]
    return [
        (cell.value, cell.unit, cell.verdict, cell.verdict in FROM_FORMULA and not cell.checked_by)
        if cell
        else (table.number(name, at, group), unit, None, False)
        for at, cell in enumerate(cells)
    ]
