"""Keeps only the meanings that the words or the arithmetic have settled, and says which tidy table a table joins."""

import numpy as np

from ..formulas import Array
from ..formulas.continuity import circle_area
from ..formulas.units import UNITS
from .context import Context
from .draft import Draft
from .meanings import is_about_pipes
from .sizes import set_bore

#: Darcy's f lies between these in any real pipe. Figures that imply another have been misunderstood.
LEAST_F, MOST_F = 0.004, 0.25
_G = 9.81


def settle_meanings(draft: Draft, context: Context) -> None:
    for size in draft.with_quantity("diameter")[:1] if draft.bores else ():
        bores = draft.bores[0].values
        if not size.is_guess and not any(
            size.name in each.keys.get("formula", "")
            for each in draft.columns
            if "formula" in each.keys and size.name in draft.expression(each.keys["formula"]).names
        ):
            set_bore(draft, size, np.where(np.isnan(bores), size.values, bores), size.values)
    is_hydraulic = any(
        each.quantity in ("flow", "velocity", "friction_slope") and not each.is_guess for each in draft.variables
    )
    for variable in draft.variables:
        is_idle_size = variable.quantity == "diameter" and not is_hydraulic and not context.has(r"\bdia")
        # A word such as "drop" does not make a slope, unless its unit is known too.
        is_vague = variable.quantity == "friction_slope" and variable.unit is None
        if (variable.is_guess and not _is_used_by_law(draft, variable.name)) or is_idle_size or is_vague:
            variable.quantity = None
    given = draft.named(draft.coefficient or "")
    if (
        draft.law
        and draft.law.coefficient
        and given
        and given.quantity == "coefficient"
        and not draft.named(draft.law.coefficient)
    ):
        draft.rename(given, draft.law.coefficient)


def _is_used_by_law(draft: Draft, name: str) -> bool:
    formulas = (draft.expression(each.keys["formula"]) for each in draft.columns if "formula" in each.keys)
    return any(name in formula.names and set(formula.laws) - {"the power law", "a V² + b V"} for formula in formulas)


def tidy_kind(draft: Draft, context: Context) -> str | None:
    if draft.law and draft.law.tidy == "weir":
        return "weir" if draft.with_quantity("weir_discharge") else None
    diameter, flow, velocity, slope = (
        _in_si(draft, each) for each in ("diameter", "flow", "velocity", "friction_slope")
    )
    if diameter is None and slope is not None and draft.law and draft.law.tidy == "pipe":
        draft.remarks.append("Nothing in the table fixes the diameter.")
    if not context.is_water or diameter is None or context.has(r"(?:half|thirds?|quarters?|part(?:ly|ially)?) full"):
        return None
    has_continuity = any(
        "continuity" in draft.expression(each.keys["formula"]).laws for each in draft.columns if "formula" in each.keys
    )
    if flow is not None and velocity is not None and not has_continuity:
        draft.remarks.append("Its flows and velocities do not go with its diameter, so it is not among the pipe flows.")
        return None
    if slope is None:
        return "pipe" if has_continuity and is_about_pipes(context) and not context.has("nozzle|orifice") else None
    if velocity is None:
        if flow is None:
            return None
        velocity = flow / circle_area(diameter)
    f = 2 * _G * diameter * slope / velocity**2
    if np.isfinite(f).any() and LEAST_F < np.median(f[np.isfinite(f)]) < MOST_F:
        return "pipe"
    if draft.law and draft.law.kind == "named":
        return "pipe"
    draft.remarks.append("In these units its losses are those of no real pipe, so it is not among the pipe flows.")
    return None


def _in_si(draft: Draft, quantity: str) -> Array | None:
    variable = next(iter(draft.with_quantity(quantity)), None)
    if variable is None or variable.unit not in UNITS or np.isnan(variable.values).all():
        return None
    return variable.values * UNITS[variable.unit].si
