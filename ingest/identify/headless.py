"""Meanings for the columns that no head names: from the caption, or as a guess from how their figures run."""

import re
from collections.abc import Mapping
from itertools import permutations

import numpy as np

from ..formulas.wording import read_label
from .columns import power_of
from .context import Context
from .draft import Draft, Variable
from .meanings import Meaning, by_caption, give, is_about_pipes, with_unit

#: The most columns that a caption's quantities are shared among.
MOST_OPEN = 4
#: What a way of sharing them earns, beside 1 for each: for a unit, for a column that goes with its argument as it
#: should, for one that does not, and for a loss that falls with the diameter as it should.
HAS_UNIT, GOES_WITH, AT_ODDS, FALLS_RIGHT = 0.1, 0.2, -2.0, 0.3
#: Against the diameter, a loss falls by a greater power than this at one flow, and by a smaller at one velocity.
AT_ONE_FLOW = -3

#: The least and the most power of an argument that a quantity follows in a pipe.
_POWERS = {
    ("flow", "velocity"): (0.95, 1.05),
    ("velocity", "flow"): (0.95, 1.05),
    **{("friction_slope", other): (1.5, 2.15) for other in ("flow", "velocity")},
    **{(quantity, "friction_slope"): (0.45, 0.66) for quantity in ("flow", "velocity")},
    ("flow", "diameter"): (1.8, 3.0),
    ("velocity", "diameter"): (-2.2, 0.9),
    ("friction_slope", "diameter"): (-5.8, -0.8),
}


def from_caption(draft: Draft, context: Context) -> None:
    """The body of a grid, and the figures over it, are often named only in the caption."""
    offered = by_caption(context, {each.quantity for each in draft.variables if each.quantity and not each.is_guess})
    unnamed = _unnamed_columns(draft)
    across = draft.argument_across
    if across and not across.quantity:
        if _may_be_sizes(draft, context):
            meaning = with_unit("diameter", read_label(across.head), context)
            give(across, meaning._replace(is_guess=not context.has("dia|size")))
        else:
            unnamed.append(across)
    if not offered or not 0 < len(unnamed) <= MOST_OPEN:
        return
    choices = [*offered, *[Meaning()] * len(unnamed)]
    ways = (dict(zip(unnamed, meanings, strict=True)) for meanings in permutations(choices, len(unnamed)))
    for variable, meaning in max(ways, key=lambda way: _plausibility(draft, way)).items():
        if meaning.quantity:
            give(variable, meaning)


def _unnamed_columns(draft: Draft) -> list[Variable]:
    if draft.groups == 1:
        bare = [each for each in draft.columns if not each.head and not each.unit]
        return [each for each in bare if not each.is_words and each is not draft.argument]
    body = [each for each in draft.columns if each.across and not each.quantity]
    return [each for each in body if each.is_unheaded or not read_label(each.head).quantity]


def _may_be_sizes(draft: Draft, context: Context) -> bool:
    """Whether the figures across the top are, in a table of pipes that gives their size nowhere else."""
    is_hydraulic = draft.argument is not None and draft.argument.quantity in ("flow", "velocity", "friction_slope")
    return is_hydraulic and not draft.with_quantity("diameter") and is_about_pipes(context)


def _plausibility(draft: Draft, meanings: Mapping[Variable, Meaning]) -> float:
    quantities = {each: meanings[each].quantity if each in meanings else each.quantity for each in draft.variables}
    score = sum(1 + HAS_UNIT if meaning.unit else 1 for meaning in meanings.values() if meaning.quantity)
    for column in (column for column in draft.columns if column is not draft.argument and quantities[column]):
        for argument in filter(None, (draft.argument, draft.argument_across if column.across else None)):
            if (column in meanings or argument in meanings) and quantities[argument]:
                score += _fit_to_argument(draft, quantities, column, argument)
    return score


def _fit_to_argument(
    draft: Draft, quantities: Mapping[Variable, str | None], column: Variable, argument: Variable
) -> float:
    is_down = argument is draft.argument
    power = power_of(column.values, argument.values) if is_down else power_of(column.values.T, argument.values[:, None])
    if power is None:
        return AT_ODDS
    pair = (quantities[column] or "", quantities[argument] or "")
    low, high = _POWERS.get(pair, (-np.inf, np.inf))
    score = GOES_WITH if low <= power <= high else AT_ODDS
    if is_down and pair == ("friction_slope", "diameter") and draft.argument_across:
        held = "flow" if power < AT_ONE_FLOW else "velocity"
        score += FALLS_RIGHT if quantities[draft.argument_across] == held else 0
    return score


def from_figures(draft: Draft, context: Context) -> None:
    """With no words at all, three columns may be guessed to be flow, velocity and loss.

    Only a law can keep the guess.
    """
    argument = draft.argument
    if argument is None or draft.groups > 1 or len(draft.columns) != 3 or re.search("[a-z]{3}", context.text):
        return
    others = [column for column in draft.columns if column is not argument and not column.is_words]
    for velocity, loss in permutations(others, 2):
        guesses = {argument: "flow", velocity: "velocity", loss: "friction_slope"}
        if all(_goes_with(column, guesses[column], argument, "flow") for column in (velocity, loss)):
            for column, quantity in guesses.items():
                give(column, with_unit(quantity, read_label(""), context)._replace(is_guess=True))
            draft.is_wordless = True


def _goes_with(column: Variable, quantity: str, argument: Variable, of_argument: str) -> bool:
    low, high = _POWERS[quantity, of_argument]
    power = power_of(column.values, argument.values)
    return power is not None and low <= power <= high
