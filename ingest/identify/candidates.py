"""A law that has been tried on a column: what it is worth beside others, and how it goes into the draft."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..fitting.constants import FREE, STATED, Offer
from ..fitting.tolerances import LADDER
from ..formulas.law import Form, Law
from .draft import Draft
from .trial import DIGIT, Trial

#: What these cost in choosing between laws, in unexplained digits.
NAMED, VARIANT, EMPIRICAL = -12.0, 0.2, 3.0
#: Another law is said to fit as well if it has this share of the merit, less this much.
AS_WELL, AS_WELL_LESS = 0.985, 0.5
#: No more than so many are named, and none with a constant of more digits than the second.
MOST_RIVALS, PLAIN = 2, 3


@dataclass(frozen=True)
class Candidate:
    law: Law
    form: Form
    trial: Trial
    is_named: bool
    #: The values that the page states for its constants, by their names in the formula.
    stated: dict[str, list[Offer]] = field(default_factory=dict)
    safety_factor: float = 1

    @property
    def is_coefficient_stated(self) -> bool:
        """By the caption or a head, or by a column or the figures across the top."""
        name = self.trial.formula.coefficient
        return self.is_named and (name in self.stated or (name is not None and name not in self.trial.fit.values))

    @property
    def score(self) -> float:
        costs = (
            (NAMED, self.is_named),
            (VARIANT, self.form.variant),
            (EMPIRICAL, self.law.kind == "empirical"),
        )
        return self.trial.score - DIGIT * sum(cost for cost, applies in costs if applies)

    @property
    def is_plain(self) -> bool:
        """Its constants are usual ones, or have no more than a few digits."""
        return all((costs <= PLAIN).all() for costs in self.trial.fit.costs.values())

    @property
    def coefficient(self) -> str:
        """As in "C = 120, 130". Empty if it has none of its own."""
        values = self.trial.fit.values.get(self.trial.formula.coefficient or "")
        return "" if values is None else f"{self.law.coefficient} = {', '.join(f'{value:.4g}' for value in values)}"


def adopt(draft: Draft, best: Candidate, others: Sequence[Candidate], loosely: bool = False) -> None:
    """`others` are those that fit too, the best first."""
    trial, target = best.trial, best.trial.target
    target.is_by_registry = best.law.kind == "named" or best.law.tidy != "pipe"
    draft.count("digits", sum(float(np.nan_to_num(costs, nan=FREE).mean()) for costs in trial.fit.costs.values()))
    if best.law.kind == "empirical":
        trial.adopt_as_fitted()
    else:
        trial.adopt(LADDER[-1] if loosely else None)
    if best.law.kind == "named":
        name = trial.formula.coefficient
        if name in trial.fit.values and (coefficient := draft.named(name or "")):
            coefficient.is_assumed = name not in best.stated or not (trial.fit.costs[name] == STATED).all()
        for name in trial.fit.values.keys() - {trial.formula.coefficient}:
            if constant := draft.named(name):
                constant.is_assumed = name not in best.stated
    # The table goes by its first law, unless a later one is a law of pipes and that was not.
    if draft.law is None or (draft.law.tidy != "pipe" and best.law.tidy == "pipe"):
        draft.law, draft.coefficient = best.law, trial.formula.coefficient
        draft.remarks += _remarks(best, others)


def _remarks(best: Candidate, others: Sequence[Candidate]) -> list[str]:
    remarks = []
    if variant := best.form.variant:
        remarks.append(f"Here {variant}." if "=" in variant[:8] else f"It is {variant}.")
    if best.safety_factor != 1:
        remarks.append(f"The losses include the stated safety factor of {best.safety_factor:g}.")
    least = AS_WELL * best.trial.fit.merit - AS_WELL_LESS
    rivals = {
        each.law.name: each.coefficient
        for each in reversed(others)
        if each.law.kind == "named" and each.law is not best.law and each.trial.fit.merit >= least and each.is_plain
    }
    for name, coefficient in list(rivals.items())[-MOST_RIVALS:]:
        remarks.append(f"{name} fits as well, with {coefficient}." if coefficient else f"{name} fits as well.")
    return remarks
