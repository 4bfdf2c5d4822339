"""Works a stored row again, from an argument that a reviewer has read otherwise."""

import math
import sqlite3
from collections.abc import Mapping

import numpy as np

from ..ingest.figures import parse_figure
from ..ingest.formulas import Array
from ..ingest.formulas.expression import Expression
from ..ingest.formulas.units import to_si
from ..ingest.verdicts import TRUSTED, Verdict
from .printed import Record, records

#: An argument agrees with itself to this share.
EXACT = 1e-9


def reworked(connection: sqlite3.Connection, cells: list[Record], read: Mapping[int, float]) -> list[Record]:
    """The cells of a row. `read` has the figures that reviewers have read, by cell.

    An argument that the row contradicts is left as the page's own error, and then nothing changes.
    """
    columns = {
        each["id"]: each
        for each in records(connection, "SELECT * FROM table_columns WHERE table_id = ?", cells[0]["table_id"])
    }
    for at, cell in enumerate(cells):
        value = read.get(cell["id"])
        if value is None or columns[cell["column_id"]]["formula"] or _is_worked_from(cell, value):
            continue
        trial = _from_argument(connection, cells, columns, cell | {"value": value})
        worked = [new for new, old in zip(trial, cells, strict=True) if new is not old]
        agreeing = sum(each["verdict"] in TRUSTED for each in worked)
        agreed = sum(old["verdict"] in TRUSTED for new, old in zip(trial, cells, strict=True) if new is not old)
        if worked and (agreeing > agreed or (agreeing == agreed and cell["computed"] is None)):
            if agreeing:
                trial[at] = cell | {"computed": value, "margin": EXACT * abs(value), "checked_by": "formula"}
            cells = _with_diameter(trial, cell, value)
    return cells


def _is_worked_from(cell: Record, value: float) -> bool:
    used = cell["value"] if cell["computed"] is None or cell["checked_by"] == "curve" else cell["computed"]
    return used is not None and math.isclose(used, value, rel_tol=EXACT)


def _with_diameter(cells: list[Record], argument: Record, value: float) -> list[Record]:
    if argument["quantity"] != "diameter":
        return cells
    return [cell | {"diameter_m": to_si(value, argument["unit"])} for cell in cells]


def _from_argument(
    connection: sqlite3.Connection, cells: list[Record], columns: dict[int, Record], argument: Record
) -> list[Record]:
    """A cell that does not rest on the argument is returned as it is."""
    constants = records(connection, "SELECT * FROM constants WHERE table_id = ?", argument["table_id"])
    values = {cell["column_id"]: cell["value"] for cell in (*cells, argument)}
    for column in (column for column in columns.values() if column["id"] not in values):
        values[column["id"]] = _carried(connection, column, argument["row_id"])
    named = [*(column | {"fitted": values[column["id"]]} for column in columns.values()), *constants]
    own, worked = columns[argument["column_id"]], []
    for cell in cells:
        column = columns[cell["column_id"]]
        computed = math.nan
        if column["formula"] and own["column_group"] in (None, column["column_group"]):
            scope = {each["name"]: each for each in named if each["column_group"] in (None, column["column_group"])}
            computed = _computed(column["name"], scope, own["name"])
        worked.append(_judged(cell, column, computed) if math.isfinite(computed) else cell)
    return worked


def _carried(connection: sqlite3.Connection, column: Record, row_id: int) -> float | None:
    """An argument that is printed once for several rows."""
    query = "SELECT value FROM cells WHERE column_id = ? AND row_id < ? ORDER BY row_id DESC LIMIT 1"
    found = None if column["formula"] else connection.execute(query, (column["id"], row_id)).fetchone()
    return found[0] if found else None


def _computed(name: str, scope: dict[str, Record], argument: str) -> float:
    """NaN unless its formula rests on the argument."""
    units, used = {name: each["unit"] for name, each in scope.items()}, set()

    def lookup(name: str) -> Array:
        used.add(name)
        if scope[name]["formula"]:
            return Expression(scope[name]["formula"], units)(lookup)
        return np.asarray(np.nan if scope[name]["fitted"] is None else scope[name]["fitted"], dtype=float)

    try:
        value = float(lookup(name))
    except ValueError:
        return math.nan
    return value if argument in used else math.nan


def _judged(cell: Record, column: Record, computed: float) -> Record:
    decimals, printed = cell["decimals"], cell["printed"]
    margin = column["tolerance_units"] * 10.0**-decimals + column["tolerance_share"] * abs(computed)
    if cell["computed"] and cell["margin"]:  # The column's own rounding may be coarser than its decimals show.
        margin = max(margin, cell["margin"] * min(1.0, abs(computed / cell["computed"])))
    gives = f"From the reviewed argument of its row, the formula gives {computed:.8g}."
    worked = {"computed": computed, "margin": margin, "checked_by": "formula", "confidence": None}
    worked |= {"value": round(computed, decimals), "reason": gives}
    if printed is None:
        return cell | worked
    if abs(float(printed) - computed) > margin * (1 + EXACT):
        return cell | worked | {"verdict": Verdict.SUSPECT.value, "reason": f"Reads {printed}. {gives}"}
    first = parse_figure(cell["raw_text"] or "")
    verdict = Verdict.CONFIRMED if first and first.value == float(printed) else Verdict.REPAIRED
    return cell | worked | {"verdict": verdict.value, "value": float(printed), "reason": f"{gives} It agrees."}
