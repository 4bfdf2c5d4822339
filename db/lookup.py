"""Looks a pipe up across the books."""

import math
import sqlite3
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import fields
from itertools import product

from ..ingest.verdicts import FROM_FORMULA
from .answers import Lookup, PrintedFlow
from .curves import Curve, curve
from .measures import Question, in_unit
from .printed import Record, records

#: Sizes, and flows or slopes, that are this close are the same.
SAME_SIZE, SAME_VALUE = 0.002, 1e-4

_SI = {"flow": "flow_m3_s", "velocity": "velocity_m_s", "slope": "slope_m_m"}
_SERIES = "FROM pipe_flows WHERE book = ?1 AND formula IS ?2"


def look_up(connection: sqlite3.Connection, asked: Question) -> list[tuple[Lookup, Curve | None]]:
    """For each book, formula and coefficient; with the formula's curve."""
    found: list[tuple[Lookup, Curve | None]] = []
    for book in records(connection, "SELECT name, citation FROM books ORDER BY name"):
        sizes = list(_nearest_sizes(connection, book["name"], asked.diameter.si))
        # A formula that the book keeps for other sizes is left out, unless it has none for this one.
        for formula, size, within in [each for each in sizes if each[2]] or sorted(
            sizes, key=lambda each: _apart(each[1], asked.diameter.si)
        )[:1]:
            for series in _series(connection, (book["name"], formula, size), asked):
                found.append(_answer(connection, asked, book["citation"], series, within))
    return found


def _series(
    connection: sqlite3.Connection, pipe: tuple[str, str | None, float], asked: Question
) -> Iterator[list[tuple[float, int]]]:
    """For each coefficient, the rows at both ends and on both sides of the asked value, as (value, id) in order."""
    column, edge = _SI[asked.given], asked.measure.si * (1 - SAME_VALUE)
    own = f"{_SERIES} AND diameter_m = ?3"
    for (coefficient,) in connection.execute(f"SELECT DISTINCT coefficient {own} ORDER BY 1 DESC", pipe).fetchall():
        rows: set[tuple[float, int]] = set()
        for test, way in product((f"{column} > 0 AND {column} < ?5", f"{column} >= ?5"), ("ASC", "DESC")):
            query = f"SELECT {column}, id {own} AND coefficient IS ?4 AND {test} ORDER BY 1 {way}, 2 {way} LIMIT 1"
            rows.update((value, row) for value, row in connection.execute(query, (*pipe, coefficient, edge)))
        if rows:
            yield sorted(rows)


def _apart(one: float, other: float) -> float:
    return abs(math.log(one / other))


def _nearest_sizes(
    connection: sqlite3.Connection, book: str, diameter: float
) -> Iterator[tuple[str | None, float, bool]]:
    """Each of a book's formulas, its nearest size, and whether it has sizes on both sides."""
    for (formula,) in connection.execute("SELECT DISTINCT formula FROM tables WHERE book = ?", [book]).fetchall():
        query = f"SELECT (SELECT max(diameter_m) {_SERIES} AND diameter_m BETWEEN 1e-9 AND ?3), "
        query += f"(SELECT min(diameter_m) {_SERIES} AND diameter_m >= ?3)"
        if sizes := [size for size in connection.execute(query, (book, formula, diameter)).fetchone() if size]:
            nearest = min(sizes, key=lambda size: _apart(size, diameter))
            yield formula, nearest, len(sizes) == 2 or _apart(nearest, diameter) < SAME_SIZE


def _row(connection: sqlite3.Connection, row: int) -> Record:
    query = (
        "SELECT pipe_flows.*, cells.line, cells.page, cells.source, address, cells.table_id, title FROM pipe_flows "
        "JOIN cells USING (row_id) JOIN tables ON tables.id = cells.table_id "
        "JOIN table_columns ON table_columns.id = column_id WHERE pipe_flows.id = ? "
        "ORDER BY table_columns.column_group IS NOT pipe_flows.column_group, position DESC LIMIT 1"
    )
    return records(connection, query, row)[0]


def _answer(
    connection: sqlite3.Connection, asked: Question, citation: str | None, series: list[tuple[float, int]], within: bool
) -> tuple[Lookup, Curve | None]:
    value, column = asked.measure.si, _SI[asked.given]
    at = bisect_left(series, (value * (1 - SAME_VALUE), 0))
    exact = at < len(series) and _apart(series[at][0], value) <= SAME_VALUE
    rows = [_row(connection, row) for _, row in series[max(0, at - (not exact)) : at + 1]]
    first, units = rows[0], asked.units
    size = f"{in_unit(first['diameter_m'], units['diameter'], 5)} {units['diameter']}"
    read: dict[str, float | None] = dict.fromkeys(_SI.values())
    if not within:
        status, note = "outside range", f"The diameter is outside this book's range; its nearest size is {size}."
    elif not exact and len(rows) == 1:
        low, high = (in_unit(series[end][0], asked.measure.unit) for end in (0, -1))
        status = "outside range"
        note = (
            f"The {asked.given} is outside this book's range, which is {low} to {high} {asked.measure.unit} at {size}."
        )
    elif _apart(first["diameter_m"], asked.diameter.si) > SAME_SIZE:
        status, note = "other size", f"The book has no such size; its rows are for {size}."
    elif exact:
        status, note, read = "printed", "The book has this row.", {name: first[name] for name in read}
    else:
        share = math.log(value / first[column]) / math.log(rows[1][column] / first[column])
        status, note = "interpolated", "Interpolated between two rows, on logarithms."
        read = {name: _between(first[name], rows[1][name], share) for name in read}
    if any(row["verdict"] in FROM_FORMULA for row in rows):
        note += " A row has a value from the formula, in place of one that the source lacks or has wrong."
    line = curve(connection, first, asked.diameter.si)
    computed = line.at(asked.given, value) if line else {}
    if line and _apart(line.diameter_m, asked.diameter.si) > SAME_SIZE:
        note += " Its formula holds for that size alone."
    answer = Lookup(
        **{name: first[name] for name in ("book", "formula", "coefficient", "diameter_m")},
        **read,  # type: ignore[arg-type]
        **{f"formula_{column}": computed.get(name) for name, column in _SI.items()},  # type: ignore[arg-type]
        formula_diameter_m=float(f"{line.diameter_m if line else asked.diameter.si:.9g}"),
        citation=citation,
        status=status,
        note=note,
        rows=tuple(PrintedFlow(**{field.name: row[field.name] for field in fields(PrintedFlow)}) for row in rows),
    )
    return answer, line


def _between(low: float | None, high: float | None, share: float) -> float | None:
    if low is None or high is None:
        return None
    return float(f"{low * (high / low) ** share if min(low, high) > 0 else low + share * (high - low):.6g}")
