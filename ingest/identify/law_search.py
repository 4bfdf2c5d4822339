"""Tries the registry's laws on a column, and keeps the one that its words and its figures best support."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from ..fitting.constants import ROUNDED_AT_LEAST, STATED, Offer
from ..formulas.law import Form, Law
from ..formulas.laws import LAWS
from .candidates import Candidate, adopt
from .context import Context
from .departures import record_departure
from .draft import Draft, Variable
from .sizes import bore_constant, is_near
from .stated_slope import is_stated_slope
from .terms import Formula, Terms
from .trial import Trial

#: A law whose first form misses by more than this share is not pursued.
PROMISING = 0.035
#: Nor is one that the page does not name, with less than this share of the merit of the best.
IN_THE_RUNNING = 0.85
#: The digits that a law must foretell, and one that the page does not name.
EVIDENCE, EVIDENCE_UNNAMED = 2.5, 6.0
#: A law that the page does not name must hold this closely, and be spoilt by this change in its coefficient.
UNNAMED_SHARE, PINNED_BY = 0.005, 0.015
#: What a constant of two digits costs.
TWO_DIGITS = 2.0
#: It is spoilt if it keeps less than this share of its merit.
SPOILT = 0.7
#: A variant of a law is pursued only if it has this share of the merit of the best.
NEARLY_AS_GOOD = 0.95
#: The lengths in which a roughness may be stated, in millimetres.
_ROUGHNESS_UNITS = (1, 25.4, 304.8, 1000)


def by_identity(draft: Draft, target: Variable) -> bool:
    """A change of units, continuity or the like. These have no coefficient, so they are tried first."""
    for unit in _units(target):
        is_as_headed = unit == target.unit and not target.is_guess
        for formula in _identities(draft, target, unit):
            trial = Trial(draft, target, formula)
            if trial.miss >= PROMISING:
                continue
            trial.settle()
            if trial.tolerance and (is_as_headed or trial.evidence > EVIDENCE):
                target.settle_unit(unit)
                trial.adopt()
                return True
    return False


def _identities(draft: Draft, target: Variable, unit: str | None) -> Iterator[Formula]:
    for source in draft.with_quantity(target.quantity or ""):
        if source in draft.sources(target):
            with suppress(LookupError):
                yield Terms(draft, target, unit).of_same_quantity(source)
    for law in (law for law in LAWS if law.kind == "identity"):
        yield from (formula for _, formula in _formulas(draft, target, unit, law))


def by_law(draft: Draft, target: Variable, context: Context, only: Law | None = None) -> bool:
    """`only` is a law that a person has chosen."""
    laws = [only] if only else [law for law in LAWS if law.kind != "identity" and _is_possible(law, context)]
    tried: list[Candidate] = []
    for law in laws:
        tried += _candidates(draft, target, context, law, is_named=bool(only) or context.names(law))
    finalists = _finalists(tried)
    for each in finalists:
        each.trial.settle(each.stated)
    finalists.sort(key=lambda each: -each.score)
    best = next(filter(_holds, finalists), None)
    is_as_named = best is not None and best.is_named and _follows_statement(best, or_none=True)
    if not is_as_named and record_departure(draft, target, tried, best, context):
        return True
    if best:
        adopt(draft, best, [each for each in finalists if each.trial.tolerance])
    return best is not None


def _finalists(tried: Sequence[Candidate]) -> list[Candidate]:
    """Those whose constants are worth settling."""
    near = [each for each in tried if each.trial.miss < PROMISING]
    most = max((each.trial.fit.merit for each in near), default=0)
    return _best_of_each_law([each for each in near if each.is_named or _may_win_unnamed(each, most)])


def _may_win_unnamed(candidate: Candidate, most_merit: float) -> bool:
    is_too_far = candidate.law.kind == "named" and candidate.trial.miss > UNNAMED_SHARE
    return not is_too_far and candidate.trial.fit.merit >= IN_THE_RUNNING * most_merit - 1


def _holds(candidate: Candidate) -> bool:
    return _is_supported(candidate) and (_follows_statement(candidate) or not candidate.trial.drifts())


def _best_of_each_law(candidates: list[Candidate]) -> list[Candidate]:
    """Settling a form's constants is slow, and cannot make up for many figures that disagree with it."""
    best: dict[str, float] = {}
    for each in candidates:
        best[each.law.name] = max(best.get(each.law.name, 0), each.trial.fit.merit)
    return [
        each
        for each in candidates
        if each.stated or not each.form.variant or each.trial.fit.merit >= NEARLY_AS_GOOD * best[each.law.name] - 1
    ]


def _units(target: Variable) -> list[str | None]:
    return [*([target.unit] if target.unit or not target.other_units else []), *target.other_units]


def _is_possible(law: Law, context: Context) -> bool:
    if law.subject and not context.has(law.subject):
        return False
    return context.is_water or not (law.tidy and law.kind == "named")


def _formulas(draft: Draft, target: Variable, unit: str | None, law: Law) -> Iterator[tuple[Form, Formula]]:
    moving = {"flow", "velocity"}
    own = [form for form in law.forms if form.quantity == target.quantity]
    others = [form for form in law.forms if {form.quantity, target.quantity} == moving and law.kind != "identity"]
    # Forms that differ only across groups are one and the same in a plain table.
    distinct: dict[Formula, Form] = {}
    for form in sorted(own + others, key=law.forms.index):
        with suppress(LookupError, ValueError):
            distinct.setdefault(Terms(draft, target, unit).of_form(law, form), form)
    return ((form, formula) for formula, form in distinct.items())


def _candidates(draft: Draft, target: Variable, context: Context, law: Law, is_named: bool) -> Iterator[Candidate]:
    # Beside a velocity, continuity has settled the unit of a flow already.
    is_settled = target.unit and target.quantity == "flow" and draft.with_quantity("velocity")
    for unit in _units(target) if law.kind == "named" and not is_settled else [target.unit]:
        start = None
        for form, formula in _formulas(draft, target, unit, law):
            stated = _stated(formula, context, target)
            trials = list(_trials(draft, target, formula, stated, start))
            yield from (Candidate(law, form, trial, unit, is_named, stated) for trial in trials)
            if start is None and trials and law.kind == "named":
                best = min(trials, key=lambda trial: trial.miss)
                if law.tidy == "pipe" and best.miss > PROMISING:
                    break
                start = dict(best.fit.values)


def _stated(formula: Formula, context: Context, target: Variable) -> dict[str, list[Offer]]:
    stated: dict[str, list[Offer]] = {}
    for constant in formula.constants:
        if value := context.stated(constant, "" if target.across else target.head):
            values = [value * scale for scale in (_ROUGHNESS_UNITS if constant.unit == "mm" else (1,))]
            offers = [Offer(np.array([each]), STATED) for each in values if constant.low <= each <= constant.high]
            stated |= {constant.name: offers} if offers else {}
    return stated


def _trials(
    draft: Draft,
    target: Variable,
    formula: Formula,
    stated: dict[str, list[Offer]],
    start: dict[str, np.ndarray] | None,
) -> Iterator[Trial]:
    """From loss alone, a smaller pipe cannot be told from a rougher one. So the page must fix one of the two."""
    formula = _with_own_coefficients(draft, target, formula, stated)
    names = {constant.name for constant in formula.constants}
    start = {name: value for name, value in (start or {}).items() if name in names}
    size = _open_size(draft, formula)
    if size is None:
        yield Trial(draft, target, formula, start)
        return
    open_bore = formula._replace(constants=(*formula.constants, bore_constant(size, size.across, near_stated=False)))
    for offer in (offer for offer in draft.bores if not np.isnan(offer.values).all()):
        bores = {size.name: np.nan_to_num(offer.values, nan=1.0)}
        yield Trial(draft, target, open_bore, start | bores, {size.name: offer})
    coefficient = formula.coefficient
    is_given = coefficient is not None and (coefficient in stated or coefficient not in names)
    if is_given and not draft.bore_is_stated:
        fixed = {name: offers[0] for name, offers in stated.items() if name == coefficient}
        trial = Trial(draft, target, open_bore, start | {size.name: np.nan_to_num(size.values, nan=4.0)}, fixed)
        if not draft.bores or is_near(trial.fit.values[size.name], size.values):
            yield trial


def _open_size(draft: Draft, formula: Formula) -> Variable | None:
    """The diameter, if the formula has it and its bore is not yet settled."""
    size = next(iter(draft.with_quantity("diameter")), None)
    if size is None or size.name not in draft.expression(formula.text, formula.constants).names:
        return None
    return size if draft.bores or np.isnan(size.values).all() else None


def _with_own_coefficients(draft: Draft, target: Variable, formula: Formula, stated: dict[str, list[Offer]]) -> Formula:
    """Where nothing else tells the groups apart, as with "new" and "old" pipe, each has a coefficient of its own."""
    names = draft.expression(formula.text, formula.constants).names
    if (
        not target.across
        or formula.coefficient in stated
        or any(each.across and each.name in names for each in draft.variables)
    ):
        return formula
    constants = (
        each._replace(per_group=True) if each.name == formula.coefficient else each for each in formula.constants
    )
    return formula._replace(constants=tuple(constants))


def _follows_statement(candidate: Candidate, or_none: bool = False) -> bool:
    """Whether it has the coefficient that the page states. With `or_none`, it also does if the page states none."""
    name, fit = candidate.trial.formula.coefficient, candidate.trial.fit
    if name in candidate.stated:
        return candidate.is_named and bool((fit.costs[name] == STATED).all())
    return candidate.is_named and (or_none or (name is not None and name not in fit.values))


def _is_supported(candidate: Candidate) -> bool:
    trial, law = candidate.trial, candidate.law
    if trial.tolerance is None:
        return False
    if _follows_statement(candidate) and candidate.unit == trial.target.unit:
        return True
    if any(is_stated_slope(each) for each in trial.inputs):
        return False  # With its coefficient free, a law would fit any slope.
    if not trial.following.all() and law.kind == "empirical":
        return False
    if law.kind == "empirical" or (candidate.is_named and candidate.unit == trial.target.unit):
        return trial.evidence >= EVIDENCE
    most_cost = TWO_DIGITS if candidate.is_named else ROUNDED_AT_LEAST
    plain = all((costs <= most_cost).all() or trial.is_size(name) for name, costs in trial.fit.costs.items())
    return plain and trial.tolerance.share <= UNNAMED_SHARE and trial.evidence >= EVIDENCE_UNNAMED and _is_pinned(trial)


def _is_pinned(trial: Trial) -> bool:
    """Whether the figures would tell its constants from others near them."""
    merits = (
        trial.fitter.merits_of(trial.fitter.predict(trial.fit.values) * (1 + way * PINNED_BY)).sum() for way in (1, -1)
    )
    return all(merit < SPOILT * trial.fit.merit for merit in merits)
