"""Keeps only the meanings that the words or the arithmetic have settled, and says which tidy table a table joins."""

import numpy as np

from ..formulas.units import UNITS
from .context import Context
from .draft import Draft
from .meanings import is_about_pipes
from .sizes import set_bore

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
    """The tidy table that its quantities suit. Whether it may join that table is for the gate to say."""
    if draft.law and draft.law.tidy == "weir":
        return "weir" if draft.with_quantity("weir_discharge") else None
    if not _has(draft, "diameter"):
        if _has(draft, "friction_slope") and draft.law and draft.law.tidy == "pipe":
            draft.remarks.append("Nothing in the table fixes the diameter.")
        return None
    if not context.is_water:
        draft.remarks.append(f"It is for {context.fluid}, and the pipe flows are of water alone.")
    return "pipe" if context.is_water and not context.has(_PART_FULL) and _are_pipe_flows(draft, context) else None


def _are_pipe_flows(draft: Draft, context: Context) -> bool:
    if _has(draft, "friction_slope"):
        return _has(draft, "flow") or _has(draft, "velocity")
    has_continuity = any("continuity" in each.laws for each in draft.formulas())
    return has_continuity and is_about_pipes(context) and not context.has("nozzle|orifice")


def _has(draft: Draft, quantity: str) -> bool:
    """With figures, in a known unit."""
    variable = next(iter(draft.with_quantity(quantity)), None)
    return variable is not None and variable.unit in UNITS and not np.isnan(variable.values).all()
