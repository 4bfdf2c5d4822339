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
_PART_FULL = r"(?:half|thirds?|quarters?|fourths?|tenths?|part(?:ly|ially)?|\b\d/\d|\b\d\d percent) (?:full|depth)"


def settle_meanings(draft: Draft, context: Context) -> None:
    _take_likeliest_bore(draft)
    _drop_unsettled(draft, context)
    given, name = draft.named(draft.coefficient or ""), draft.law.coefficient if draft.law else None
    if name and given and given.quantity == "coefficient" and not draft.named(name):
        draft.rename(given, name)


def _take_likeliest_bore(draft: Draft) -> None:
    """Where no formula has chosen among them."""
    size = next(iter(draft.with_quantity("diameter")), None)
    if size and draft.bores and not size.is_guess and not any(size.name in each.names for each in draft.formulas()):
        bores = draft.bores[0].values
        set_bore(draft, size, np.where(np.isnan(bores), size.values, bores), size.values)


def _drop_unsettled(draft: Draft, context: Context) -> None:
    is_hydraulic = any(
        each.quantity in ("flow", "velocity", "friction_slope") and not each.is_guess for each in draft.variables
    )
    for variable in draft.variables:
        is_idle_size = variable.quantity == "diameter" and not is_hydraulic and not context.has(r"\bdia")
        # A word such as "drop" does not make a slope, unless its unit is known too.
        is_vague = variable.quantity == "friction_slope" and variable.unit is None
        if (variable.is_guess and not _is_used_by_law(draft, variable.name)) or is_idle_size or is_vague:
            variable.quantity = None


def _is_used_by_law(draft: Draft, name: str) -> bool:
    return any(name in each.names and set(each.laws) - {"the power law", "a V² + b V"} for each in draft.formulas())


def tidy_kind(draft: Draft, context: Context) -> str | None:
    if draft.law and draft.law.tidy == "weir":
        return "weir" if draft.with_quantity("weir_discharge") else None
    diameter, slope = _in_si(draft, "diameter"), _in_si(draft, "friction_slope")
    if diameter is None:
        if slope is not None and draft.law and draft.law.tidy == "pipe":
            draft.remarks.append("Nothing in the table fixes the diameter.")
        return None
    is_full_of_water = context.is_water and not context.has(_PART_FULL)
    return "pipe" if is_full_of_water and _are_pipe_flows(draft, context, diameter, slope) else None


def _are_pipe_flows(draft: Draft, context: Context, diameter: Array, slope: Array | None) -> bool:
    flow, velocity = _in_si(draft, "flow"), _in_si(draft, "velocity")
    has_continuity = any("continuity" in each.laws for each in draft.formulas())
    if flow is not None and velocity is not None and not has_continuity:
        draft.remarks.append("Its flows and velocities do not go with its diameter, so it is not among the pipe flows.")
        return False
    if slope is None:
        return has_continuity and is_about_pipes(context) and not context.has("nozzle|orifice")
    if velocity is None:
        if flow is None:
            return False
        velocity = flow / circle_area(diameter)
    if (draft.law and draft.law.kind == "named") or _is_real_pipe(diameter, velocity, slope):
        return True
    draft.remarks.append("In these units its losses are those of no real pipe, so it is not among the pipe flows.")
    return False


def _is_real_pipe(diameter: Array, velocity: Array, slope: Array) -> bool:
    f = 2 * _G * diameter * slope / velocity**2
    return bool(np.isfinite(f).any() and LEAST_F < np.median(f[np.isfinite(f)]) < MOST_F)


def _in_si(draft: Draft, quantity: str) -> Array | None:
    variable = next(iter(draft.with_quantity(quantity)), None)
    if variable is None or variable.unit not in UNITS or np.isnan(variable.values).all():
        return None
    return variable.values * UNITS[variable.unit].si
