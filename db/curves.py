"""A stored table's own formulas, run again for any flow."""

import sqlite3
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..ingest.formulas import Array
from ..ingest.formulas.continuity import circle_area
from ..ingest.formulas.expression import Expression
from ..ingest.formulas.units import UNITS
from .printed import Record, records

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


@lru_cache(maxsize=1024)
def _expression(text: str, units: tuple[tuple[str, str | None], ...]) -> Expression:
    return Expression(text, dict(units))


def curve(
    connection: sqlite3.Connection, flow: Record, diameter_m: float, coefficient: float | None = None
) -> Curve | None:
    """For a row of `pipe_flows`, at this diameter if its formula has one. None if its formulas give no curve."""
    own = "table_id = ?1 AND coalesce(column_group, ?2) IS ?2"
    group = (flow["table_id"], flow["column_group"])
    cell = "(SELECT value FROM cells WHERE row_id = ?3 AND +column_id = table_columns.id)"
    named = records(connection, f"SELECT *, {cell} AS fitted FROM table_columns WHERE {own}", *group, flow["row_id"])
    named += records(connection, f"SELECT * FROM constants WHERE {own}", *group)
    units = tuple((each["name"], each["unit"]) for each in named)
    try:
        formulas = {each["name"]: _expression(each["formula"], units) for each in named if each["formula"]}
    except ValueError:
        return None
    is_for_one_size = any("the power law" in formula.laws for formula in formulas.values())
    if is_for_one_size:
        diameter_m = flow["diameter_m"]
    # A column of words, such as Tile or Brick, has no cell but stands for the coefficient.
    known = {
        each["name"]: np.asarray(each["fitted"] or flow["coefficient"] or np.nan)
        for each in named
        if not each["formula"]
    }
    if coefficient or flow["flow_quantity"]:
        # A second column of flows has another coefficient than its table's formulas.
        query = "SELECT coefficient FROM pipe_flows WHERE row_id = ? AND column_group IS ? AND flow_quantity IS NULL"
        (printed,) = connection.execute(query, (flow["row_id"], flow["column_group"])).fetchone()
        unnamed = (each["name"] for each in named if each["quantity"] in (None, "coefficient"))
        names = [name for name in unnamed if known.get(name) == printed]
        if not names:
            return None
        known |= dict.fromkeys(names, np.asarray(coefficient or flow["coefficient"]))
    # A bore that is worked from a nominal size gives way to the one that is asked for.
    for each in named:
        if each["quantity"] == "diameter" and each["formula"]:
            each["formula"] = None
            del formulas[each["name"]]
    known |= {each["name"]: np.asarray(0.0) for each in named if each["fitted"] == 0 and not each["formula"]}
    used = {name for formula in formulas.values() for name in formula.names}
    free = [each for each in named if each["name"] in used and not each["formula"] and each["unit"] in UNITS]
    known |= {
        each["name"]: np.asarray(diameter_m / UNITS[each["unit"]].si) for each in free if each["quantity"] == "diameter"
    }
    driver = next((each["name"] for each in free if each["quantity"] in _QUANTITIES.values()), None)
    if driver is not None:
        known[driver] = known[driver] * _REACH
    elif "slope" in formulas:  # It is worked from the run of a slope of 1 in so many.
        known["slope"] = flow["slope_m_m"] * _REACH
    else:
        return None

    def lookup(name: str) -> Array:
        if name not in known:
            known[name] = formulas[name](lookup)
        return known[name]

    values = {}
    for name, quantity in _QUANTITIES.items():
        for each in (each for each in named if each["quantity"] == quantity and each["unit"] in UNITS):
            if (found := lookup(each["name"])).shape == _REACH.shape:
                values[name] = found * UNITS[each["unit"]].si
    if "slope" not in values or len(values) < 2:
        return None
    values.setdefault("flow", values.get("velocity", np.zeros(1)) * circle_area(diameter_m))
    values.setdefault("velocity", values["flow"] / circle_area(diameter_m))
    sound = np.all([np.isfinite(own) & (own > 0) for own in values.values()], axis=0)
    return (
        Curve(diameter_m, {name: own[sound] for name, own in values.items()}, is_for_one_size)
        if sound.sum() > 1
        else None
    )
