"""Columns that do not follow the law that their page names. No weaker witness may pass those."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..fitting.constants import STATED, USUAL, Offer
from ..series.likeness import is_scanned
from .candidates import Candidate, adopt
from .context import Context
from .draft import Draft, Variable
from .stated_slope import is_stated_slope
from .trial import Trial

#: A law that misses by less than this share is nearly right.
NEARLY = 0.03
#: Figures that miss a law by more than this share do not owe that to a bore that the page leaves unsaid.
BEYOND_ANY_BORE = 0.6


def record_departure(
    draft: Draft, target: Variable, tried: Sequence[Candidate], best: Candidate | None, context: Context
) -> bool:
    """`best` is the candidate that holds, if any does. True if the named law now gives the column's formula."""
    named = [each for each in tried if each.is_named and each.law.kind == "named" and each.unit == target.unit]
    if not named or target.is_guess:
        return False
    as_stated = [replace(each, trial=_as_stated(each)) for each in named if _has_statement(each)]
    nearest = min(as_stated or named, key=lambda each: each.trial.miss)
    # The law that the page names, with another coefficient than it states.
    otherwise = best if best and best.is_named else None
    if _rests_on_a_guess(nearest.trial) or _may_be_our_fault(draft, target, nearest.trial.miss, otherwise, context):
        remark = f"The page names {nearest.law.name}, but the figures could not be shown to follow it as stated."
        if remark not in draft.remarks:
            draft.remarks.append(remark)
        return False
    if nearest.trial.miss < NEARLY and not (as_stated and otherwise):
        within = f"the figures are within about {max(0.001, nearest.trial.miss):.1%} of it"
        draft.remarks.append(f"The page names {nearest.law.name}, and {within}.")
        return False
    if not as_stated:
        target.keys["departs"] = (
            f"The page names {nearest.law.name}, but with no usual constant do the figures follow it: "
            f"at best they miss it by {nearest.trial.miss:.0%}."
        )
        return False
    adopt(draft, nearest, [], loosely=True)
    if otherwise:
        draft.remarks.append(f"The figures would follow {otherwise.coefficient or otherwise.law.name}.")
    return True


def _rests_on_a_guess(trial: Trial) -> bool:
    """On the caption's slope, or on one bore where a column that was not understood may give many."""
    if any(is_stated_slope(each) for each in trial.inputs):
        return True
    is_bore_open = any(np.isnan(each.values).all() for each in trial.inputs)
    printed = [each for each in trial.draft.variables if each.columns or each is trial.draft.argument_across]
    return is_bore_open and any(each.quantity is None for each in printed)


def _may_be_our_fault(
    draft: Draft, target: Variable, miss: float, otherwise: Candidate | None, context: Context
) -> bool:
    """A coefficient on a scan may have been misread, and a pipe's bore may not be its size."""
    if not np.isfinite(miss) or (otherwise and is_scanned(target.columns[0]) and not context.is_vouched):
        return True
    sizes = draft.with_quantity("diameter")
    is_bore_unknown = bool(sizes) and not draft.bore_is_stated and bool(draft.bores or sizes[0].columns)
    return is_bore_unknown and miss < BEYOND_ANY_BORE


def _has_statement(candidate: Candidate) -> bool:
    name = candidate.trial.formula.coefficient
    return name in candidate.stated or (name is not None and name not in candidate.trial.fit.values)


def _as_stated(candidate: Candidate) -> Trial:
    old = candidate.trial
    fixed = {name: Offer(values, STATED) for name, values in old.fit.values.items() if old.is_size(name)}
    fixed |= {
        name: min(offers, key=lambda offer: abs(np.log(offer.values[0] / old.fit.values[name][0])))
        for name, offers in candidate.stated.items()
    }
    fixed |= {
        each.name: Offer(np.array(each.usual[:1]), USUAL)
        for each in old.formula.constants
        if each.name not in fixed and each.usual and each.is_narrow
    }
    trial = Trial(old.draft, old.target, old.formula, old.fit.values, fixed)
    trial.settle()
    return trial
