"""Looks a pipe up across the books."""

import math
import sqlite3
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import fields, replace
from itertools import product
from typing import Any, NamedTuple

from ..ingest.verdicts import FROM_FORMULA
from .answers import Lookup, PrintedFlow
from .curves import Curve, curve
from .materials import choose
from .measures import amount, between, in_unit
from .pipes import SAME_SIZE, SERIES, Pipe, apart, citations, named_pipes, nearest_pipes
from .printed import Record, records
from .questions import Question

#: Flows, slopes or coefficients that are this close are the same.
SAME_VALUE = 1e-4
#: A coefficient that is further than this factor from all of a book's belongs to another formula.
OTHER_FORMULA = 2.5

_SI = {"flow": "flow_m3_s", "velocity": "velocity_m_s", "slope": "slope_m_m"}

#: The rows at both ends and on both sides of the asked value, as (value, id) in order.
_Series = list[tuple[float, int]]


class Answer(NamedTuple):
    lookup: Lookup
    curve: Curve | None


def look_up(connection: sqlite3.Connection, asked: Question) -> list[Answer]:
    """For each book, formula and coefficient."""
    found = []
    for book in citations(connection, asked.options.book):
        if asked.nominal:
            for pipe in named_pipes(connection, book, asked.names):
                found += answers(connection, asked._replace(diameter=asked.diameter._replace(si=pipe.bore_m)), pipe)
        else:
            for pipe in nearest_pipes(connection, book, asked.diameter.si):
                found += answers(connection, asked, pipe)
    return found


def answers(connection: sqlite3.Connection, asked: Question, pipe: Pipe, only: float | None = None) -> list[Answer]:
    """For each of one pipe's coefficients, or `only` for one, or for the one that the question chooses."""
    bore = asked.diameter.si
    choice = choose(connection, pipe._replace(bore_m=bore), asked.options)
    if choice is None:
        return []
    series = dict(_series(connection, pipe, asked, only))
    if choice.coefficient is None:
        found = [_answer(connection, asked, pipe, own) for own in series.values()]
    else:
        found = _at_coefficient(connection, asked, pipe, series, choice.coefficient)
    return [Answer(_with_amounts(replace(each, coefficient_source=choice.source), asked), line) for each, line in found]


def _series(
    connection: sqlite3.Connection, pipe: Pipe, asked: Question, only: float | None
) -> Iterator[tuple[float | None, _Series]]:
    column, edge = _SI[asked.given], asked.measure.si * (1 - SAME_VALUE)
    own = f"{SERIES} AND diameter_m = ?3"
    printed = connection.execute(f"SELECT DISTINCT coefficient {own} ORDER BY 1 DESC", pipe[:3]).fetchall()
    for (coefficient,) in printed if only is None else [(only,)]:
        rows: set[tuple[float, int]] = set()
        for test, way in product((f"{column} > 0 AND {column} < ?5", f"{column} >= ?5"), ("ASC", "DESC")):
            query = f"SELECT {column}, id {own} AND coefficient IS ?4 AND {test} ORDER BY 1 {way}, 2 {way} LIMIT 1"
            rows.update((value, row) for value, row in connection.execute(query, (*pipe[:3], coefficient, edge)))
        if rows:
            yield coefficient, sorted(rows)


def _at_coefficient(
    connection: sqlite3.Connection, asked: Question, pipe: Pipe, series: dict[float | None, _Series], wanted: float
) -> list[Answer]:
    """From the book's column for it, or between the columns on either side, or by the formula alone."""
    printed = sorted((each for each in series if each), key=lambda each: apart(each, wanted))
    if not printed or apart(printed[0], wanted) > math.log(OTHER_FORMULA):
        return []
    if apart(printed[0], wanted) <= SAME_VALUE:
        return [_answer(connection, asked, pipe, series[printed[0]])]
    near, line = _answer(connection, asked, pipe, series[printed[0]], wanted)
    if line is None or line.is_for_one_size:
        return []
    beyond = next((each for each in printed if (each > wanted) != (printed[0] > wanted)), None)
    far = _answer(connection, asked, pipe, series[beyond]).lookup if beyond else None
    changes: dict[str, Any] = {"coefficient": wanted}
    if beyond and far and {near.status, far.status} <= {"printed", "interpolated"}:
        share = math.log(wanted / printed[0]) / math.log(beyond / printed[0])
        changes |= {name: between(getattr(near, name), getattr(far, name), share) for name in _SI.values()}
        note = f"Interpolated between the columns for {printed[0]:g} and {beyond:g}, on logarithms."
        changes |= {
            "status": "interpolated",
            "note": note + _warning(near.rows + far.rows),
            "rows": near.rows + far.rows,
        }
    elif near.status in ("printed", "interpolated"):
        note = f"The book has no such coefficient; its rows are for {printed[0]:g}."
        changes |= dict.fromkeys(_SI.values()) | {"status": "other coefficient", "note": note}
    return [Answer(replace(near, **changes), line)]


def _row(connection: sqlite3.Connection, row: int) -> Record:
    query = (
        "SELECT pipe_flows.*, cells.line, cells.page, cells.source, address, cells.table_id, tables.title, citation "
        "FROM pipe_flows JOIN cells USING (row_id) JOIN tables ON tables.id = cells.table_id "
        "JOIN books ON books.name = pipe_flows.book "
        "JOIN table_columns ON table_columns.id = column_id WHERE pipe_flows.id = ? "
        "ORDER BY table_columns.column_group IS NOT pipe_flows.column_group, position DESC LIMIT 1"
    )
    return records(connection, query, row)[0]


def _answer(
    connection: sqlite3.Connection, asked: Question, pipe: Pipe, series: _Series, coefficient: float | None = None
) -> Answer:
    """`coefficient` is one to run the formula with, in place of that of the rows."""
    value = asked.measure.si
    at = bisect_left(series, (value * (1 - SAME_VALUE), 0))
    is_exact = at < len(series) and apart(series[at][0], value) <= SAME_VALUE
    first = at if is_exact else max(0, at - 1)
    rows = [_row(connection, row) for _, row in series[first : at + 1]]
    status, note = _status(asked, pipe, series, is_exact, len(rows))
    printed = tuple(PrintedFlow(**{field.name: row[field.name] for field in fields(PrintedFlow)}) for row in rows)
    note += _warning(printed)
    line = curve(connection, rows[0], asked.diameter.si, coefficient)
    computed = line.at(asked.given, value) if line else {}
    if line and apart(line.diameter_m, asked.diameter.si) > SAME_SIZE:
        note += " Its formula holds for that size alone."
    values: dict[str, Any] = {
        **{name: rows[0][name] for name in ("book", "citation", "formula", "coefficient", "diameter_m", "nominal_m")},
        **_read(rows, _SI[asked.given], value, status),
        **{f"formula_{column}": computed.get(name) for name, column in _SI.items()},
        "formula_diameter_m": float(f"{line.diameter_m if line else asked.diameter.si:.9g}"),
    }
    return Answer(Lookup(**values, status=status, note=note, rows=printed), line)


def _status(asked: Question, pipe: Pipe, series: _Series, is_exact: bool, rows: int) -> tuple[str, str]:
    unit = asked.units["diameter"]
    size = f"{in_unit(pipe.bore_m, unit, 5)} {unit}"
    if not pipe.within:
        return "outside range", f"The diameter is outside this book's range; its nearest size is {size}."
    if not is_exact and rows == 1:
        low, high = (in_unit(series[end][0], asked.measure.unit) for end in (0, -1))
        reach = f"{low} to {high} {asked.measure.unit} at {size}"
        return "outside range", f"The {asked.given} is outside this book's range, which is {reach}."
    if apart(pipe.bore_m, asked.diameter.si) > SAME_SIZE:
        return "other size", f"The book has no such size; its rows are for {size}."
    if is_exact:
        return "printed", "The book has this row."
    return "interpolated", "Interpolated between two rows, on logarithms."


def _read(rows: list[Record], column: str, value: float, status: str) -> dict[str, float | None]:
    if status == "printed":
        return {name: rows[0][name] for name in _SI.values()}
    if status != "interpolated":
        return dict.fromkeys(_SI.values())
    low, high = rows
    share = math.log(value / low[column]) / math.log(high[column] / low[column])
    return {name: between(low[name], high[name], share) for name in _SI.values()}


def _warning(rows: tuple[PrintedFlow, ...]) -> str:
    if any(row.verdict in FROM_FORMULA for row in rows):
        return " A row has a value from the formula, in place of one that the source lacks or has wrong."
    return ""


def _with_amounts(answer: Lookup, asked: Question) -> Lookup:
    """With the loss over the length that was asked for, and with every value in the asker's units."""
    units, length = asked.units, asked.options.length
    is_own_pipe = apart(answer.formula_diameter_m, asked.diameter.si) <= SAME_SIZE
    values = {name: (getattr(answer, column), units[name]) for name, column in _SI.items()}
    if is_own_pipe:
        values |= {
            f"formula_{name}": (getattr(answer, f"formula_{column}"), units[name]) for name, column in _SI.items()
        }
    for name in ("loss", "formula_loss"):
        slope = values.get(name.replace("loss", "slope"), (None,))[0]
        values[name] = (float(f"{slope * length.si:.6g}") if slope and length else None, units["length"])
    values["diameter"] = (asked.diameter.si, units["diameter"])
    amounts = {name: amount(si, unit) for name, (si, unit) in values.items() if si is not None}
    return replace(answer, loss_m=values["loss"][0], formula_loss_m=values["formula_loss"][0], in_units=amounts)
