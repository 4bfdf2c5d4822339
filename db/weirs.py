"""The discharge of a weir, from the books' printed figures."""

import math
import sqlite3
from dataclasses import fields
from itertools import groupby

from ..ingest.verdicts import FROM_FORMULA
from .answers import PrintedDischarge, Weir
from .lookup import SAME_VALUE
from .measures import amount, between, in_unit
from .pipes import apart, citations
from .printed import Record, records
from .questions import WeirQuestion

_UNITS = {"us": ("ft3/s/ft", "ft3/s"), "si": ("m3/s/m", "m3/s")}


def discharges(connection: sqlite3.Connection, asked: WeirQuestion) -> list[Weir]:
    """For each book and formula."""
    found = []
    for book, citation in citations(connection, asked.book).items():
        for (formula,) in connection.execute(
            "SELECT DISTINCT formula FROM weir_discharges WHERE book = ?", [book]
        ).fetchall():
            found.append(_answer(connection, asked, (book, formula), citation))
    return found


def _around(connection: sqlite3.Connection, series: tuple[str, str | None], head_m: float) -> dict[float, list[Record]]:
    """The row for this head, or those on either side, by the inverse of each height that has them. 0 is unlimited."""
    query = """
        SELECT *, coalesce(1 / height_m, 0) AS lowness FROM weir_discharges
        WHERE book = ? AND formula IS ? AND head_m > 0 AND discharge_m3_s_m > 0 ORDER BY lowness, head_m, id
    """
    found = {}
    for lowness, group in groupby(records(connection, query, *series), key=lambda row: row["lowness"]):
        rows = list(group)
        exact = [row for row in rows if apart(row["head_m"], head_m) <= SAME_VALUE]
        below, above = [row for row in rows if row["head_m"] < head_m], [row for row in rows if row["head_m"] > head_m]
        if exact or (below and above):
            found[lowness] = exact[:1] or [below[-1], above[0]]
    return found


def _at_head(rows: list[Record], head_m: float) -> float | None:
    if len(rows) == 1:
        return float(rows[0]["discharge_m3_s_m"])
    low, high = rows
    share = math.log(head_m / low["head_m"]) / math.log(high["head_m"] / low["head_m"])
    return between(low["discharge_m3_s_m"], high["discharge_m3_s_m"], share)


def _at_height(
    by_height: dict[float, list[Record]], head_m: float, lowness: float
) -> tuple[float | None, list[Record]]:
    """The discharge at the inverse of a height, and the rows that it is taken from."""
    for each, rows in by_height.items():
        if math.isclose(each, lowness, rel_tol=SAME_VALUE):
            return _at_head(rows, head_m), rows
    higher = max((each for each in by_height if each < lowness), default=None)
    lower = min((each for each in by_height if each > lowness), default=None)
    if higher is None or lower is None:
        return None, []
    share = (lowness - higher) / (lower - higher)
    discharge = between(_at_head(by_height[higher], head_m), _at_head(by_height[lower], head_m), share)
    return discharge, by_height[higher] + by_height[lower]


def _answer(
    connection: sqlite3.Connection, asked: WeirQuestion, series: tuple[str, str | None], citation: str | None
) -> Weir:
    by_height = _around(connection, series, asked.head.si)
    discharge, rows = _at_height(by_height, asked.head.si, 1 / asked.height.si if asked.height else 0.0)
    status, note = _status(asked, rows)
    flow = float(f"{discharge * asked.length.si:.6g}") if discharge and asked.length else None
    amounts = zip(("discharge", "flow"), (discharge, flow), _UNITS[asked.system], strict=True)
    return Weir(
        book=series[0],
        citation=citation,
        formula=series[1],
        status=status,
        note=note,
        discharge_m3_s_m=discharge,
        flow_m3_s=flow,
        rows=tuple(
            PrintedDischarge(**{field.name: row[field.name] for field in fields(PrintedDischarge)}) for row in rows
        ),
        in_units={name: amount(si, unit) for name, si, unit in amounts if si},
    )


def _status(asked: WeirQuestion, rows: list[Record]) -> tuple[str, str]:
    if not rows:
        head = f"{in_unit(asked.head.si, asked.head.unit)} {asked.head.unit}"
        return "outside range", f"The book has no figures around a head of {head} on such a weir."
    status, note = ("printed", "The book has this figure.") if len(rows) == 1 else ("interpolated", "Interpolated.")
    if not asked.height:
        note += " It is for a weir so high that the water approaches with no speed."
    if any(row["verdict"] in FROM_FORMULA for row in rows):
        note += " A figure is from the formula, in place of one that the source lacks or has wrong."
    return status, note
