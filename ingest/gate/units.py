"""A unit that the page does not state must be borne out by a second route."""

import numpy as np

from ..formulas.bores import is_standard_bore
from .diagnosis import SAME_BORE
from .pipes import MOVING, Pipes
from .ruling import Doubt

REMEDY = "State the unit at the desk or in a description (--book)."


def unsure_units(pipes: Pipes) -> list[Doubt]:
    for column in pipes.spec.columns:
        if column.assumed and column.unit and column.quantity in MOVING and not _is_borne_out(pipes, column.name):
            message = f"The page gives no unit for {pipes.head(column.name)}, and nothing bears out {column.unit}."
            return [Doubt("unit", message, REMEDY, (column.name,), np.ones(pipes.shape, dtype=bool))]
    return []


def _is_borne_out(pipes: Pipes, name: str) -> bool:
    """A formula that holds bears out the units in it, unless a free constant could make up for a wrong one."""
    spec, bore = pipes.spec, pipes.first("diameter")
    for column in (name, *spec.dependants(name)):
        if column not in spec.derived or spec.is_fitted(column):
            continue
        inputs = spec.inputs[column]
        is_empirical = spec.coefficient in inputs and not (pipes.law and pipes.law.kind == "named")
        is_odd = spec.coefficient in inputs and pipes.is_coefficient_assumed and not pipes.is_coefficient_usual
        if not is_empirical and not is_odd and not (bore and bore.name in inputs and _is_free(pipes)):
            return True
    return False


def _is_free(pipes: Pipes) -> bool:
    """Whether the bore is no more than what the figures call for: not stated, not standard and not round."""
    bore, flow, velocity = (pipes.first(quantity) for quantity in ("diameter", "flow", "velocity"))
    if bore is None or not bore.spec.assumed or bore.spec.formula:
        return False
    if flow and velocity and not flow.spec.assumed and not velocity.spec.assumed:
        return False
    bores = np.unique(bore.values[np.isfinite(bore.values)])
    eighths = 8 * bores / bore.scale
    return not (is_standard_bore(bores, SAME_BORE) | np.isclose(eighths, np.round(eighths))).all()
