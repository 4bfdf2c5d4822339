"""Tries the registry's laws on a column, and keeps the one that its words and its figures best support."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from ..fitting.constants import ROUNDED_AT_LEAST, STATED, USUAL, Offer
from ..fitting.tolerances import LADDER
from ..formulas.law import Form, Law
from ..formulas.laws import LAWS
from ..series.likeness import is_scanned
from .context import Context
from .draft import Draft, Variable
from .sizes import bore_constant, is_near, set_bore
from .terms import Formula, Terms
from .trial import DIGIT, Trial

#: A law whose first form misses by more than this share is not pursued; one within the second is nearly right.
PROMISING, NEARLY = 0.035, 0.03
#: Figures that miss a law by more than this share do not owe that to a bore that the page leaves unsaid.
BEYOND_ANY_BORE = 0.6
#: The digits that a law must foretell, and one that the page does not name.
EVIDENCE, EVIDENCE_UNNAMED = 2.5, 6.0
#: A law that the page does not name must hold this closely, and be spoilt by this change in its coefficient.
UNNAMED_SHARE, PINNED_BY = 0.005, 0.015
#: What these are worth in choosing between laws, in unexplained digits.
NAMED, VARIANT, EMPIRICAL, OTHER_UNIT = -12.0, 0.2, 3.0, 1.5
#: A variant of a law is pursued only if it has this share of the merit of the best.
NEARLY_AS_GOOD = 0.95
#: The lengths in which a roughness may be stated, in millimetres.
_ROUGHNESS_UNITS = (1, 25.4, 304.8, 1000)


@dataclass(frozen=True)
class Candidate:
    law: Law
    form: Form
    trial: Trial
    unit: str | None
    is_named: bool
    #: The values that the page states for its constants, by their names in the formula.
    stated: dict[str, list[Offer]] = field(default_factory=dict)

    @property
    def score(self) -> float:
        digits = NAMED * self.is_named + VARIANT * bool(self.form.variant) + EMPIRICAL * (self.law.kind == "empirical")
        return self.trial.score - DIGIT * (digits + OTHER_UNIT * (self.unit != self.trial.target.unit))


def by_identity(draft: Draft, target: Variable, context: Context) -> bool:
    """A change of units, continuity or the like. These have no coefficient, so they are tried first."""
    for unit in _units(target):
        formulas = []
        for source in (each for each in draft.with_quantity(target.quantity or "") if each in draft.sources(target)):
            with suppress(LookupError):
                formulas.append(Terms(draft, target, unit).of_same_quantity(source))
        for law in (law for law in LAWS if law.kind == "identity"):
            formulas += [formula for _, formula in _formulas(draft, target, unit, law)]
        for formula in formulas:
            trial = Trial(draft, target, formula)
            if trial.miss < PROMISING:
                trial.settle()
                if trial.tolerance and ((unit == target.unit and not target.is_guess) or trial.evidence > EVIDENCE):
                    target.unit, target.other_units, target.is_guess = unit, (), False
                    trial.adopt()
                    return True
    return False


def by_law(draft: Draft, target: Variable, context: Context, only: Law | None = None) -> bool:
    """`only` is a law that a person has chosen."""
    laws = [only] if only else [law for law in LAWS if law.kind != "identity" and _is_possible(law, context)]
    tried = [
        each
        for law in laws
        for each in _candidates(draft, target, context, law, is_named=bool(only) or context.names(law))
    ]
    near = [each for each in tried if each.trial.miss < PROMISING]
    most = max((each.trial.fit.merit for each in near), default=0)
    finalists = [each for each in near if each.is_named or each.trial.fit.merit >= 0.85 * most - 1]
    finalists = _best_of_each_law(finalists)
    for each in finalists:
        each.trial.settle(each.stated)
    sound = [each for each in sorted(finalists, key=lambda each: -each.score) if _is_supported(each)]
    best = next((each for each in sound if _follows_statement(each) or not each.trial.drifts()), None)
    named = [each for each in tried if each.is_named and each.law.kind == "named" and each.unit == target.unit]
    is_as_named = best is not None and best.is_named and _follows_statement(best, or_none=True)
    if named and not target.is_guess and not is_as_named and _departs(draft, target, named, best, context):
        return True
    if best:
        _adopt(draft, best, [each for each in sorted(finalists, key=lambda each: -each.score) if each.trial.tolerance])
    return best is not None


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
    for form in sorted(own + others, key=law.forms.index):
        with suppress(LookupError, ValueError):
            yield form, Terms(draft, target, unit).of_form(law, form)


def _candidates(draft: Draft, target: Variable, context: Context, law: Law, is_named: bool) -> Iterator[Candidate]:
    units = _units(target) if law.kind == "named" else [target.unit]
    for unit in units[: 1 if target.unit and target.quantity == "flow" and draft.with_quantity("velocity") else None]:
        start = None
        for form, formula in _formulas(draft, target, unit, law):
            stated = _stated(formula, context, target)
            trials = list(_trials(draft, target, formula, stated, start))
            yield from (Candidate(law, form, trial, unit, is_named, stated) for trial in trials)
            if start is None and trials:
                best = min(trials, key=lambda trial: trial.miss)
                if law.tidy == "pipe" and law.kind == "named" and best.miss > PROMISING:
                    break
                start = dict(best.fit.values) if law.kind == "named" else None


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
    size = next(iter(draft.with_quantity("diameter")), None)
    if (
        size is None
        or size.name not in draft.expression(formula.text, formula.constants).names
        or not (draft.bores or np.isnan(size.values).all())
    ):
        yield Trial(draft, target, formula, start)
        return
    open_bore = formula._replace(constants=(*formula.constants, bore_constant(size, size.across, near_stated=False)))
    for offer in draft.bores:
        if not np.isnan(offer.values).all():
            yield Trial(
                draft, target, open_bore, {**start, size.name: np.nan_to_num(offer.values, nan=1.0)}, {size.name: offer}
            )
    coefficient = formula.coefficient or ""
    if not draft.bore_is_stated and (coefficient in stated or (coefficient and coefficient not in names)):
        fixed = {coefficient: stated[coefficient][0]} if coefficient in stated else {}
        trial = Trial(draft, target, open_bore, {**start, size.name: np.nan_to_num(size.values, nan=4.0)}, fixed)
        if not draft.bores or is_near(trial.fit.values[size.name], size.values):
            yield trial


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
    if not trial.following.all() and law.kind == "empirical":
        return False
    if law.kind == "empirical" or (candidate.is_named and candidate.unit == trial.target.unit):
        return trial.evidence >= EVIDENCE
    plain = all(
        (costs <= max(USUAL, ROUNDED_AT_LEAST + 0.5 * candidate.is_named)).all() or _is_size(trial, name)
        for name, costs in trial.fit.costs.items()
    )
    return plain and trial.tolerance.share <= UNNAMED_SHARE and trial.evidence >= EVIDENCE_UNNAMED and _is_pinned(trial)


def _is_size(trial: Trial, name: str) -> bool:
    return any(each.name == name for each in trial.draft.with_quantity("diameter"))


def _is_pinned(trial: Trial) -> bool:
    """Whether the figures would tell its constants from others near them."""
    merits = (
        trial.fitter.merits_of(trial.fitter.predict(trial.fit.values) * (1 + way * PINNED_BY)).sum() for way in (1, -1)
    )
    return all(merit < 0.7 * trial.fit.merit for merit in merits)


def _departs(
    draft: Draft, target: Variable, named: Sequence[Candidate], best: Candidate | None, context: Context
) -> bool:
    """Records that the column does not follow the law that the page names. True if the law now gives its formula."""
    as_stated = [
        Candidate(each.law, each.form, _as_stated(each), each.unit, True, each.stated)
        for each in named
        if _has_statement(each)
    ]
    nearest = min(as_stated or named, key=lambda each: each.trial.miss)
    misread = best is not None and best.is_named and is_scanned(target.columns[0]) and not context.is_vouched
    bore_unknown = (
        bool(draft.with_quantity("diameter"))
        and not draft.bore_is_stated
        and bool(draft.bores or draft.with_quantity("diameter")[0].columns)
    )
    if misread or (bore_unknown and nearest.trial.miss < BEYOND_ANY_BORE) or not np.isfinite(nearest.trial.miss):
        return False
    if nearest.trial.miss < NEARLY and not (as_stated and best and best.is_named):
        draft.remarks.append(
            f"The page names {nearest.law.name}, "
            f"and the figures are within about {max(0.001, nearest.trial.miss):.1%} of it."
        )
        return False
    if not as_stated:
        target.keys["departs"] = (
            f"The page names {nearest.law.name}, but with no usual constant do the figures follow it: "
            f"at best they miss it by {nearest.trial.miss:.0%}."
        )
        return False
    _adopt(draft, nearest, [], loosely=True)
    if best and best.is_named:
        draft.remarks.append(f"The figures would follow{_coefficient(best)[6:]}.")
    return True


def _has_statement(candidate: Candidate) -> bool:
    name = candidate.trial.formula.coefficient
    return name in candidate.stated or (name is not None and name not in candidate.trial.fit.values)


def _as_stated(candidate: Candidate) -> Trial:
    old = candidate.trial
    fixed = {name: Offer(old.fit.values[name], STATED) for name, costs in old.fit.costs.items() if _is_size(old, name)}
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


def _adopt(draft: Draft, best: Candidate, others: Sequence[Candidate], loosely: bool = False) -> None:
    trial, target = best.trial, best.trial.target
    size = next((each for each in draft.with_quantity("diameter") if each.name in trial.fit.values), None)
    if size:
        set_bore(draft, size, trial.fit.values[size.name], size.values if draft.bores else None)
    if best.law.kind == "empirical":
        trial.adopt_as_fitted()
    else:
        trial.adopt(LADDER[-1] if loosely else None)
    if best.law.kind == "named":
        if best.unit != target.unit:
            draft.remarks.append(f"The heads do not say so, but the figures were taken as {best.unit}.")
        target.unit, target.other_units, target.is_guess = best.unit, (), False
    if draft.law is not None and (draft.law.tidy == "pipe" or best.law.tidy != "pipe"):
        return
    draft.law, draft.coefficient = best.law, trial.formula.coefficient
    if best.form.variant:
        draft.remarks.append(
            f"Here {best.form.variant}." if "=" in best.form.variant[:8] else f"It is {best.form.variant}."
        )
    rivals = {
        each.law.name: each
        for each in reversed(others)
        if each.law.kind == "named"
        and each.law is not best.law
        and each.trial.fit.merit >= 0.985 * trial.fit.merit - 0.5
    }
    draft.remarks += [f"{name} fits as well{_coefficient(each)}." for name, each in rivals.items()]


def _coefficient(candidate: Candidate) -> str:
    values = candidate.trial.fit.values.get(candidate.trial.formula.coefficient or "")
    return (
        ""
        if values is None
        else f", with {candidate.law.coefficient} = {', '.join(f'{value:.4g}' for value in values)}"
    )
