"""Settles a table's bore, and the units of its flows and velocities, by Q = V A."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from ..fitting.constants import USUAL
from ..formulas import Array
from ..formulas.law import Constant
from ..formulas.units import conversion
from ..series.likeness import is_scanned
from .context import Context
from .draft import Draft, Variable
from .sizes import (
    bore_constant,
    by_words_alone,
    is_near,
    likely_unit,
    name_standard,
    set_bore,
    standards_of_column,
    stated_size,
)
from .terms import Formula
from .trial import Trial

#: The digits that continuity must foretell to give a bore that the page does not: in the units of the heads, and
#: in any.
EVIDENCE, EVIDENCE_TO_PIN = 3, 6
#: In the units of the heads, a bore may cost this many digits more than a usual one.
LESS_USUAL = 0.5

#: That of the flow, and that of the velocity.
Units = tuple[str, str]


def find_size(draft: Draft, context: Context) -> None:
    stated = stated_size(draft, context)
    flows, speeds = draft.with_quantity("flow"), draft.with_quantity("velocity")
    if not (flows and speeds and _Continuity(draft, flows[0], speeds[0]).settle(stated, context)):
        by_words_alone(draft, stated, context)
    if not draft.with_quantity("diameter") and (flows or speeds) and draft.with_quantity("friction_slope"):
        # A stated coefficient may still fix it.
        draft.parameters.append(_unknown_size(draft))


def _unknown_size(draft: Draft) -> Variable:
    name, unit = draft.free_name("d"), likely_unit(draft)
    return Variable(
        name=name, values=np.array([np.nan]), quantity="diameter", unit=unit, is_known=True, is_assumed=True
    )


class _Found(NamedTuple):
    units: Units
    bores: Array
    #: In digits that nothing accounts for.
    cost: float
    #: The bores are near the sizes that the page states, and the units are those that its heads first suggest.
    fits_page: bool
    is_as_headed: bool

    @property
    def rank(self) -> tuple[bool, float]:
        return not self.fits_page, self.cost if self.is_as_headed else self.cost + 1


class _Continuity:
    def __init__(self, draft: Draft, flow: Variable, speed: Variable) -> None:
        self._draft, self._flow, self._speed = draft, flow, speed
        is_speed_worked = speed.columns and speed is not draft.argument and (speed.across or not flow.across)
        self._target, self._source = (speed, flow) if is_speed_worked else (flow, speed)

    def settle(self, stated: Variable | None, context: Context) -> bool:
        """Whether it holds, with some bore and units that the page allows."""
        if not self._target.columns:
            return False
        if stated is not None and stated.is_per_row:
            return self._by_column(stated, context)
        if self._source.across and not self._target.across:
            return False
        size = stated or _unknown_size(self._draft)
        best = min(self._options(size, stated), key=lambda found: found.rank, default=None)
        if best is None:
            return False
        self._settle_units(best.units)
        if stated is None:
            self._draft.parameters.append(size)
        set_bore(self._draft, size, best.bores, stated.values if stated else None)
        return True

    def _options(self, size: Variable, stated: Variable | None) -> Iterator[_Found]:
        has_other_across = any(each.quantity for each in self._draft.parameters if each.across and each is not size)
        per_group = self._target.across and (size.across or stated is None) and not has_other_across
        for units in self._unit_pairs():
            trial = self._trial(units, size, bore_constant(size, per_group, near_stated=False))
            trial.settle({size.name: self._draft.bores})
            found = self._found(units, trial, size, stated)
            if trial.tolerance and (found.fits_page or self._stands_alone(found, trial, stated)):
                yield found
                if found.is_as_headed and (stated is None or (found.fits_page and found.cost <= USUAL)):
                    return

    def _found(self, units: Units, trial: Trial, size: Variable, stated: Variable | None) -> _Found:
        bores, cost = trial.fit.values[size.name], float(np.nanmean(trial.fit.costs[size.name]))
        is_as_headed = units == (self._flow.unit, self._speed.unit)
        fits_page = stated is not None and is_near(bores, stated.values) and (is_as_headed or cost <= USUAL)
        return _Found(units, bores, cost, fits_page, is_as_headed)

    def _stands_alone(self, found: _Found, trial: Trial, stated: Variable | None) -> bool:
        """Whether the figures fix a bore where the page states none, or where a scan's may be misread."""
        most_cost = USUAL + LESS_USUAL if found.is_as_headed else USUAL
        is_pinned = found.cost <= most_cost and trial.evidence > EVIDENCE_TO_PIN
        if stated is not None and not stated.is_guess:
            return is_pinned and is_scanned(self._target.columns[0])
        is_guess = self._flow.is_guess or self._speed.is_guess
        return is_pinned or (found.is_as_headed and not is_guess and trial.evidence > EVIDENCE)

    def _by_column(self, size: Variable, context: Context) -> bool:
        """A column of sizes holds the bores themselves, or names standard pipes."""
        standards = [each for each, _ in standards_of_column(size, context)]
        for units, standard in product(self._unit_pairs(), (None, *standards)):
            if self._trial(units, size, standard.formula(size.name) if standard else size.name).tolerance:
                self._settle_units(units)
                size.settle_unit(size.unit)
                if standard:
                    name_standard(self._draft, size, standard)
                self._draft.bore_is_stated = True
                return True
        return False

    def _settle_units(self, units: Units) -> None:
        self._flow.settle_unit(units[0])
        self._speed.settle_unit(units[1])

    def _unit_pairs(self) -> Iterator[Units]:
        flow, speed = self._flow, self._speed
        options = ([unit for unit in (each.unit, *each.other_units) if unit] for each in (flow, speed))
        for of_flow, of_speed in product(*options):
            # With neither given, the two are of one system.
            if flow.unit or speed.unit or of_flow.startswith(("L", "m")) == of_speed.startswith("m"):
                yield of_flow, of_speed

    def _trial(self, units: Units, size: Variable, bore: Constant | str) -> Trial:
        """`bore` is a constant to fit, or a formula."""
        source, target = self._source, self._target
        factors = {self._flow: (units[0], "ft3/s"), self._speed: (units[1], "ft/s")}
        diameter = f"{conversion(size.unit or 'in', 'ft')!r} * {bore if isinstance(bore, str) else size.name}"
        moving = f"{conversion(*factors[source])!r} * {source.name}"
        text = f"{conversion(*reversed(factors[target]))!r} * pipe_{target.quantity}({moving}, {diameter})"
        was_rounded = source.is_rounded
        source.keys["rounded"] = was_rounded or not source.is_known
        trial = Trial(self._draft, target, Formula(text, () if isinstance(bore, str) else (bore,)))
        source.keys["rounded"] = was_rounded
        return trial
