"""A stored table's own formulas, run again for any flow."""

import sqlite3
from typing import NamedTuple

import numpy as np

from ..ingest.formulas import Array
from ..ingest.formulas.continuity import circle_area
from ..ingest.formulas.expression import Expression, Scope
from ..ingest.formulas.units import UNITS
from .printed import Record, records
from .stored_formulas import formulas_of

_QUANTITIES = {"flow": "flow", "velocity": "velocity", "slope": "friction_slope"}
#: The argument is run from this many times less than the row's own to as many times more.
_REACH = np.geomspace(1e-5, 1e5, 801)


class Curve(NamedTuple):
    diameter_m: float
    #: Flow, velocity and slope in SI, all rising.
    values: dict[str, Array]
    #: Its formula has no diameter in it.
    is_for_one_size: bool = False

    def at(self, given: str, value: float) -> dict[str, float]:
        """Empty if the formula does not reach so far."""
        known = np.log(self.values[given])
        if not known[0] <= np.log(value) <= known[-1]:
            return {}
        return {
            name: float(f"{np.exp(np.interp(np.log(value), known, np.log(own))):.7g}")
            for name, own in self.values.items()
        }


def curve(
    connection: sqlite3.Connection, flow: Record, diameter_m: float, coefficient: float | None = None
) -> Curve | None:
    """For a row of `pipe_flows`, at this diameter if its formula has one. None if its formulas give no curve."""
    named = _named(connection, flow)
    formulas = formulas_of(named)
    is_for_one_size = any("the power law" in formula.laws for formula in formulas.values())
    if is_for_one_size:
        diameter_m = flow["diameter_m"]
    known = _given(named, flow)
    # A second column of flows has another coefficient than its table's formulas.
    if coefficient or flow["flow_quantity"]:
        names = _names_of_coefficient(connection, flow, named, known)
        if not names:
            return None
        known |= dict.fromkeys(names, np.asarray(coefficient or flow["coefficient"]))
    # A bore that is worked from a nominal size gives way to the one that is asked for.
    known |= {each["name"]: np.asarray(diameter_m / UNITS[each["unit"]].si) for each in _measuring(named, "diameter")}
    running = _running_argument(named, formulas, known, flow)
    if not running:
        return None
    values = _along(named, Scope(known | running, formulas), diameter_m)
    return Curve(diameter_m, values, is_for_one_size) if values else None


def _named(connection: sqlite3.Connection, flow: Record) -> list[Record]:
    """The columns and constants of its group. `fitted` is the value that each has in its row."""
    own = "table_id = ?1 AND coalesce(column_group, ?2) IS ?2"
    group = (flow["table_id"], flow["column_group"])
    cell = "(SELECT value FROM cells WHERE row_id = ?3 AND +column_id = table_columns.id)"
    query = f"SELECT name, quantity, unit, formula, {cell} AS fitted FROM table_columns WHERE {own}"
    columns = records(connection, query, *group, flow["row_id"])
    return columns + records(connection, f"SELECT * FROM constants WHERE {own}", *group)


def _measuring(named: list[Record], *quantities: str) -> list[Record]:
    return [each for each in named if each["quantity"] in quantities and each["unit"] in UNITS]


def _given(named: list[Record], flow: Record) -> dict[str, Array]:
    """A column of words, such as Tile or Brick, has no cell but stands for the coefficient."""
    lacking = flow["coefficient"] or np.nan
    return {
        each["name"]: np.asarray(lacking if each["fitted"] is None else each["fitted"])
        for each in named
        if not each["formula"]
    }


def _names_of_coefficient(
    connection: sqlite3.Connection, flow: Record, named: list[Record], known: dict[str, Array]
) -> list[str]:
    query = "SELECT coefficient FROM pipe_flows WHERE row_id = ? AND column_group IS ? AND flow_quantity IS NULL"
    (printed,) = connection.execute(query, (flow["row_id"], flow["column_group"])).fetchone()
    unnamed = (each["name"] for each in named if each["quantity"] in (None, "coefficient"))
    return [name for name in unnamed if known.get(name) == printed]


def _running_argument(
    named: list[Record], formulas: dict[str, Expression], known: dict[str, Array], flow: Record
) -> dict[str, Array]:
    """The flow, velocity or slope that the formulas start from, over its whole reach."""
    used = {name for formula in formulas.values() for name in formula.names}
    for each in _measuring(named, *_QUANTITIES.values()):
        if each["name"] in used and not each["formula"]:
            return {each["name"]: known[each["name"]] * _REACH}
    # It may be worked from the run of a slope of 1 in so many.
    return {"slope": flow["slope_m_m"] * _REACH} if "slope" in formulas else {}


def _along(named: list[Record], scope: Scope, diameter_m: float) -> dict[str, Array]:
    """Flow, velocity and slope in SI, wherever all are above zero. Empty without the slope and one other."""
    values = {
        name: scope[each["name"]] * UNITS[each["unit"]].si
        for name, quantity in _QUANTITIES.items()
        for each in _measuring(named, quantity)
        if scope[each["name"]].shape == _REACH.shape
    }
    if "slope" not in values or len(values) < 2:
        return {}
    if "flow" not in values:
        values["flow"] = values["velocity"] * circle_area(diameter_m)
    values.setdefault("velocity", values["flow"] / circle_area(diameter_m))
    sound = np.all([np.isfinite(own) & (own > 0) for own in values.values()], axis=0)
    return {name: own[sound] for name, own in values.items()} if sound.sum() > 1 else {}
