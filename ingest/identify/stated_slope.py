"""A slope that the caption gives for the whole table, as in "sewers laid at 1 in 200"."""

import re

import numpy as np

from ..formulas.wording import read_label
from .context import Context
from .draft import Draft, Variable

#: A unit of slope takes no more words than this: "feet per 100 feet".
UNIT_WORDS = 4

_STATED = re.compile(
    r"(?:\b(?:slope|gradient|grade|fall|inclination)(?: (?:of|is))?|\blaid at|\b(?:slope|gradient|grade|s) ?=) ?"
    r"(?:1 (?:in )?(?P<run>[1-9]\d+)|(?P<figure>\d*\.?\d+))"
)


def add_stated_slope(draft: Draft, context: Context) -> None:
    """The caption may speak of a limit or an example, so the slope is a guess that only a law can bear out."""
    has_slope = draft.with_quantity("friction_slope") or draft.with_quantity("slope_run")
    has_flow = draft.with_quantity("flow") or draft.with_quantity("velocity")
    if has_slope or not has_flow or not draft.with_quantity("diameter"):
        return
    slopes = {_slope(found) for caption in context.captions for found in _STATED.finditer(caption.text)}
    if len(slopes) == 1:
        value, unit = slopes.pop()
        draft.add_parameter("slope", np.array([value]), quantity="friction_slope", unit=unit, is_guess=True)


def is_stated_slope(variable: Variable) -> bool:
    return variable.quantity == "friction_slope" and variable.is_guess and not variable.columns


def _slope(found: re.Match[str]) -> tuple[float, str]:
    if found["run"]:
        return 1 / int(found["run"]), "m/m"
    following = " ".join(found.string[found.end() :].split()[:UNIT_WORDS])
    return float(found["figure"]), read_label(following).unit_of("friction_slope") or "m/m"
