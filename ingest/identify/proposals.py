"""Proposes meanings for a whole table: a quantity for each column, and then a unit. Each step keeps only the best."""

import heapq
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from .context import Context
from .draft import Draft, Variable
from .meanings import Meaning, meanings_of
from .physics import Physics
from .scoring import Signs, score

#: The bounds on the work: the sets of quantities that are carried from one column to the next, those that are given
#: units, and the sets of units that are tried for each.
BEAM, MOST_QUANTITIES, MOST_UNITS = 32, 10, 120
#: In a table of more columns than this, meanings are taken from the words alone.
MOST_COLUMNS = 16

_MOVING = {"flow", "velocity", "friction_slope", "velocity_head"}
_TOTALS = {"head_loss", "pressure_loss"}


class Proposal(NamedTuple):
    #: One for each of the draft's `open_variables`.
    meanings: tuple[Meaning, ...]
    signs: Signs

    @property
    def names_anything(self) -> bool:
        return any(meaning.quantity for meaning in self.meanings)


def proposals(draft: Draft, context: Context, chosen: Mapping[int, Meaning]) -> list[Proposal]:
    """The best first. `chosen` are the meanings that a person has given columns, by their position."""
    variables = draft.open_variables
    fixed = {draft.columns[at].name: meaning for at, meaning in chosen.items() if at < len(draft.columns)}
    options = [[fixed[each.name]] if each.name in fixed else meanings_of(each, context) for each in variables]
    if len(variables) > MOST_COLUMNS:
        options = [[max((each for each in own if not each.is_guess), key=_worth)] for own in options]
    table = _Table(draft, variables, context)
    found = [
        Proposal(meanings, table.signs(meanings, with_units=True))
        for quantities in table.best_quantities(options)
        for meanings in _with_units(quantities, options)
    ]
    return sorted(found, key=lambda each: -score(each.signs))


def proposal_of(draft: Draft, context: Context, meanings: tuple[Meaning, ...]) -> Proposal:
    return Proposal(meanings, _Table(draft, draft.open_variables, context).signs(meanings, with_units=True))


def _worth(meaning: Meaning) -> float:
    return score(Counter(meaning.signs))


def _may_be_proved(meanings: Sequence[Meaning]) -> bool:
    """With no word to go by, only a law of pipes can bear a meaning out. It needs a loss and a way to the bore."""
    quantities = {each.quantity for each in meanings if each.quantity}
    if not quantities or any(each.quantity and not each.is_guess for each in meanings):
        return True
    return "friction_slope" in quantities and len(quantities & {"flow", "velocity", "diameter"}) > 1


def _with_units(chosen: Sequence[Meaning], options: Sequence[Sequence[Meaning]]) -> list[tuple[Meaning, ...]]:
    sets: list[tuple[float, tuple[Meaning, ...]]] = [(0.0, ())]
    for meaning, own in zip(chosen, options, strict=True):
        units = [each for each in own if each.quantity == meaning.quantity]
        longer = ((worth + _worth(each), (*so_far, each)) for worth, so_far in sets for each in units)
        sets = heapq.nlargest(MOST_UNITS, longer, key=lambda each: each[0])
    return [meanings for _, meanings in sets]


class _Table:
    def __init__(self, draft: Draft, variables: Sequence[Variable], context: Context) -> None:
        self._variables, self._context, self._physics = variables, context, Physics(draft, variables)

    def best_quantities(self, options: Sequence[Sequence[Meaning]]) -> list[tuple[Meaning, ...]]:
        """Each quantity stands here with its likeliest unit."""
        beam: list[tuple[Meaning, ...]] = [()]
        for own in options:
            likeliest = [max(units, key=_worth) for _, units in groupby(own, key=lambda each: each.quantity)]
            longer = [(*so_far, each) for so_far in beam for each in likeliest if self._may_follow(so_far, each)]
            if own is options[-1]:
                longer = list(filter(_may_be_proved, longer))
            beam = heapq.nlargest(BEAM, longer or [(*so_far, own[0]) for so_far in beam], key=self._promise)
        return heapq.nlargest(MOST_QUANTITIES, beam, key=self._promise)

    def _promise(self, meanings: Sequence[Meaning]) -> float:
        return score(self.signs(meanings, with_units=False))

    def _may_follow(self, before: Sequence[Meaning], meaning: Meaning) -> bool:
        """A word names only one column, and the figures across the top are not of the same quantity as a column."""
        variable = self._variables[len(before)]
        alike = [other for other, own in zip(self._variables, before, strict=False) if own.quantity == meaning.quantity]
        if "shared_word" in meaning.signs and any(
            meaning.quantity == each.quantity for each in before if "shared_word" in each.signs
        ):
            return False
        return meaning.quantity is None or bool(variable.columns) or not any(other.columns for other in alike)

    def signs(self, meanings: Sequence[Meaning], with_units: bool) -> Counter[str]:
        quantities = [each.quantity for each in meanings]
        signs = Counter(sign for each in meanings for sign in each.signs)
        signs.update(self._physics.of_quantities(quantities))
        if len(meanings) == len(self._variables):
            signs.update(self._of_the_set(meanings))
        if with_units:
            signs.update(self._physics.of_units(meanings))
        return signs

    def _of_the_set(self, meanings: Sequence[Meaning]) -> Iterator[str]:
        """Some quantities make sense only beside others."""
        quantities = [each.quantity for each in meanings]
        has_flow = not {"flow", "velocity", "chezy_c"}.isdisjoint(quantities)
        for meaning in meanings:
            if meaning.quantity in _TOTALS:
                yield "loss_with_length" if "length" in quantities and has_flow else "loss_without_length"
            if meaning.quantity == "friction_slope" and "length" in quantities and "unit_stated" not in meaning.signs:
                yield "slope_with_lengths"
        if "friction_slope" in quantities and not has_flow and {"pipe", "channel"}.isdisjoint(self._context.topics):
            yield "slope_without_flow"
        heads = ["".join(filter(str.isalnum, each.head)) for each in self._variables if each.head and each.columns]
        yield from ["head_repeated"] * (len(heads) - len(set(heads)))
        tops = [quantity for quantity, each in zip(quantities, self._variables, strict=True) if not each.columns]
        if tops and not any(tops) and any(quantities):
            yield "top_unnamed"
        from_caption = [
            (each.quantity, each.unit)
            for each in meanings
            if not {"caption_word", "unworded", "shared_word"}.isdisjoint(each.signs)
        ]
        for at, meaning in enumerate(meanings):
            others = [
                each
                for each in (*meanings[:at], *meanings[at + 1 :])
                if each[:2] == meaning[:2] or (each.quantity == meaning.quantity and meaning.quantity not in _MOVING)
            ]
            if meaning[:2] in from_caption and "word" not in meaning.signs and others:
                yield "caption_word_twice"
