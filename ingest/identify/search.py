"""Tries the plans and the laws on a block, and keeps the one that accounts for it most plainly."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..fitting.sheet import Tolerance
from .fitting import choose_tolerance
from .laws import FAMILIES, POWER_LAW, Law, power_law
from .plans import Plan, Role, plans
from .survey import Survey
from .trial import Trial

#: The share of the figures that a first fit must reach to be pursued, and how many such fits are.
PROMISING = 0.55
MOST_PURSUED = 24
#: The figures must hold this many digits more than were spent on fitting them.
SURPLUS_DIGITS = 8


class Found(NamedTuple):
    trial: Trial
    tolerances: dict[str, Tolerance]
    #: Other laws that fit as well.
    rivals: list[Trial]


def identify(survey: Survey) -> Found | None:
    if not 1 < survey.width <= 100 or len(survey.values) < 3 or all(survey.worded):
        return None
    offered = plans(survey)
    if survey.block.body[0].tokens[0].spot and any(label.quantity for label in survey.labels):
        offered = list(dict.fromkeys(offered[:12] + plans(survey.without_heads())[:12]))
    apart = [plan._replace(separate=True) for plan in offered if plan.shape.layout == "blocks"]
    # Blocks side by side are one table if that fits. A column that follows no law must not cost the others theirs.
    for attempt in (offered, apart, [plan for plan in map(_without_loss, offered[:1]) if plan.doubt < 1]):
        if found := _best(survey, attempt):
            return found
    return None


def _without_loss(plan: Plan) -> Plan:
    kept = (
        role if role.quantity != "friction_slope" or at in plan.arguments else Role()
        for at, role in enumerate(plan.roles)
    )
    return plan._replace(roles=tuple(kept))


def _families(plan: Plan) -> Iterator[tuple[Law | None, ...]]:
    units = {role.quantity: role.unit or "" for role in (*reversed(plan.roles), plan.across)}
    if "friction_slope" not in units:
        yield (None,)
        return
    yield from FAMILIES
    if moving := next((quantity for quantity in ("velocity", "flow") if quantity in units), None):
        yield (
            power_law(moving, units[moving], units["friction_slope"], units.get("diameter") if _sized(plan) else None),
        )


def _sized(plan: Plan) -> bool:
    return any(plan.roles[at].quantity == "diameter" for at in plan.arguments)


def _tried(survey: Survey, plan: Plan, law: Law | None, like: Trial | None) -> Trial | None:
    with suppress(LookupError, ValueError):
        trial = Trial(survey, plan, law, like)
        return trial if trial.fitter.figures else None
    return None


def _best(survey: Survey, offered: list[Plan]) -> Found | None:
    promising = []
    for plan in offered:
        like = None
        for family in _families(plan):
            like = trial = _tried(survey, plan, family[0], like) or like
            if trial and trial.law is family[0] and (loose := trial.loose) >= PROMISING * trial.fitter.figures:
                promising.append((loose, trial, family))
    most = max((loose for loose, _, _ in promising), default=0)
    settled = []
    for _, first, family in [entry for entry in promising if entry[0] >= 0.85 * most][:MOST_PURSUED]:
        forms = [first, *filter(None, (_tried(survey, first.plan, law, first) for law in family[1:]))]
        best = max(form.fit.merit for form in forms)
        settled += [form for form in forms if form.fit.merit >= 0.93 * best - 0.5 and form.settle()]
    settled.sort(key=lambda trial: -trial.score)
    return _accepted(survey, settled[0], settled) if settled else None


def _accepted(survey: Survey, trial: Trial, others: list[Trial]) -> Found | None:
    reaches = trial.fitter.by_column(trial.fit.values)
    tolerances = {name: rung for name in reaches if (rung := choose_tolerance(reaches[name]))}
    failed = [name in reaches and name not in tolerances for name in trial.draft.names]
    if any(failed):
        roles = tuple(Role() if fails else role for role, fails in zip(trial.plan.roles, failed, strict=True))
        # A column that was only guessed at, or a table of separate blocks, is not made to fit by leaving some out.
        whole = trial.plan.doubt < 1 and (trial.plan.shape.layout != "blocks" or trial.plan.separate)
        return _best(survey, [trial.plan._replace(roles=roles)]) if tolerances and whole else None
    if _digits_borne_out(trial, tolerances) < trial.fit.cost + 2 * trial.plan.doubt + SURPLUS_DIGITS:
        return None
    if trial.law is None and trial.plan.doubt >= 1:
        return None  # Any two columns in proportion could be called flow and velocity.
    rivals: dict[str, Trial] = {}
    for other in others:
        as_good = other.plan == trial.plan and other.fit.merit >= 0.985 * trial.fit.merit - 0.5
        if as_good and other.law and trial.law and other.law.name not in (trial.law.name, POWER_LAW):
            rivals.setdefault(other.law.name, other)
    return Found(trial, tolerances, list(rivals.values()))


def _digits_borne_out(trial: Trial, tolerances: dict[str, Tolerance]) -> float:
    """How many digits of the figures the formula foretells, beyond what their neighbours would."""
    sheet, digits = trial.sheet, 0.0
    for name, (units, share) in tolerances.items():
        at = sheet.index[name]
        printed, expected = sheet.printed[:, at], sheet.expected(name, trial.fit.values)
        margin = (units + 1e-9) * sheet.unit[:, at] + share * np.abs(expected)
        steps = np.abs(np.diff(expected, axis=0, prepend=0))
        with np.errstate(all="ignore"):
            foretold = np.log10(np.fmax(steps / margin, 1))
        digits += float(foretold[np.abs(printed - expected) <= margin].sum())
    return digits
