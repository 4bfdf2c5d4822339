"""Fits a draft's unknowns to the figures, heedless of outliers, and then looks for the plainest values that do."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..fitting.sheet import Sheet, Tolerance
from ..formulas import Array
from .laws import Unknown

#: From a computer's rounding to a slide rule's scatter.
RUNGS = tuple(
    Tolerance(*rung)
    for rung in ((0.5, 1e-5), (0.5, 1e-4), (0.5, 5e-4), (0.5, 0.002), (1, 5e-4), (1, 0.002), (1, 0.005), (1, 0.01))
)
ROUNDS = 25
_STEP = 1e-5
_UNITS, _SHARES = (np.array(part)[:, None, None] for part in zip(*RUNGS, strict=True))


class Fit(NamedTuple):
    values: dict[str, Array]
    #: For each value, how many digits nothing accounts for; NaN while it is still free.
    costs: dict[str, Array]
    #: Figures that agree, averaged over the rungs: in each group of a grid, and last in the other columns.
    merits: Array

    @property
    def merit(self) -> float:
        return float(self.merits.sum())

    @property
    def cost(self) -> float:
        return sum(float(np.nan_to_num(costs, nan=7).mean()) * min(2, len(costs)) for costs in self.costs.values())


class Offer(NamedTuple):
    values: Array
    cost: float


class Fitter:
    def __init__(self, sheet: Sheet, unknowns: Mapping[str, Unknown]) -> None:
        self.sheet, self.unknowns = sheet, unknowns
        at = [column for name in sheet.spec.derived for column in sheet.index[name]]
        self._printed, self._unit = sheet.printed[:, at], sheet.unit[:, at]
        groups = (sheet.table.columns[column].group for column in at)
        self._group = np.array([sheet.table.groups if group is None else group for group in groups])
        self._usable = self._printed > 0
        self._rounding = 0.3 * self._unit / np.where(self._usable, self._printed, 1)
        ends = np.cumsum([0, *(len(sheet.index[name]) for name in sheet.spec.derived)])
        self._parts = {name: slice(*ends[at : at + 2]) for at, name in enumerate(sheet.spec.derived)}
        self.figures = int(np.count_nonzero(~np.isnan(self._printed)))

    def _expected(self, values: Mapping[str, Array], rounded: bool = False) -> Array:
        """With `rounded`, each column is worked from the printed figures of those that it rests on."""
        known, expected = dict(values), {}
        for name in sorted(self._parts, key=lambda name: len(self.sheet.spec.inputs[name])):
            expected[name] = self.sheet.expected(name, known)
            known[name] = self._printed[:, self._parts[name]] if rounded else expected[name]
        return np.concatenate([expected[name] for name in self._parts], axis=1)

    def reaches(self, values: Mapping[str, Array], rounded: bool = False) -> Array:
        """Rungs by rows by columns: how many times its tolerance each figure is from the formula."""
        expected = self._expected(values, rounded)
        with np.errstate(all="ignore"):
            reaches: Array = np.abs(self._printed - expected) / (
                (_UNITS + 1e-9) * self._unit + _SHARES * np.abs(expected)
            )
        return reaches

    def by_column(self, values: Mapping[str, Array]) -> dict[str, Array]:
        """For each column of the description, the reaches of its legible figures, as rungs by figures."""
        found, both = {}, [self.reaches(values, rounded) for rounded in (False, True)]
        for name, part in self._parts.items():
            legible = ~np.isnan(self._printed[:, part])
            direct, second_hand = (reaches[:, :, part][:, legible] for reaches in both)
            gained = np.count_nonzero((second_hand[2] <= 1) & (direct[2] > 1))
            found[name] = np.fmin(
                np.fmin(direct, second_hand if gained >= max(3, legible.sum() / 5) else np.inf), np.inf
            )
        return found

    def _scored(self, values: dict[str, Array], costs: dict[str, Array]) -> Fit:
        by_column = (self.reaches(values) <= 1).mean(axis=0).sum(axis=0)
        return Fit(values, costs, np.bincount(self._group, by_column, self.sheet.table.groups + 1).astype(float))

    def start(self, values: dict[str, Array]) -> Fit:
        return self._solved(values, {name: np.full(len(value), np.nan) for name, value in values.items()})

    def _solved(self, values: dict[str, Array], costs: dict[str, Array]) -> Fit:
        """Gauss-Newton on logarithms, with Cauchy weights scaled to each column's own scatter."""
        free = [(name, at) for name in values for at in np.flatnonzero(np.isnan(costs[name])).tolist()]
        values = {name: value.copy() for name, value in values.items()}
        low, high = np.log([(self.unknowns[name].low, self.unknowns[name].high) for name, _ in free]).reshape(-1, 2).T
        for _ in range(ROUNDS if free else 0):
            now = np.log([values[name][at] for name, at in free])
            slopes, misses = self._linearised(values, free)
            moved = now + _step(slopes, misses, np.maximum(low - now, -4), np.minimum(high - now, 4))
            for (name, at), value in zip(free, np.exp(moved), strict=True):
                values[name][at] = value
            if np.abs(slopes @ (moved - now)).max(initial=0) < 0.004:
                break
        return self._scored(values, costs)

    def _linearised(self, values: dict[str, Array], free: list[tuple[str, int]]) -> tuple[Array, Array]:
        with np.errstate(all="ignore"):
            here = np.log(self._expected(values))
            moved = {
                name: (np.log(self._expected({**values, name: values[name] * np.exp(_STEP)})) - here) / _STEP
                for name in {name for name, _ in free}
            }
            misses = np.log(self._printed) - here
            usable = self._usable & np.isfinite(misses + sum(moved.values()))
        noise = self._rounding + 3e-6
        for part in self._parts.values():
            beyond = (np.abs(misses) - self._rounding)[:, part][usable[:, part]]
            if len(beyond):
                noise[:, part] += 1.5 * max(0.0, np.partition(beyond, len(beyond) // 2)[len(beyond) // 2])
        misses, moved = np.where(usable, misses, 0), {name: np.where(usable, own, 0) for name, own in moved.items()}
        weights = 1 / np.sqrt((2.5 * noise) ** 2 + misses**2)
        slopes = [
            (moved[name] * (self._group == at if len(values[name]) > 1 else 1) * weights)[usable] for name, at in free
        ]
        return np.column_stack(slopes), (misses * weights)[usable]

    def pinned(self, fit: Fit, name: str, offer: Offer, slack: float = 0.004) -> Fit | None:
        """The fit with these values fixed and the rest adjusted, if it is as good. A group that is not stays free."""
        unknown = self.unknowns[name]
        taken = np.isnan(fit.costs[name]) & (offer.values >= unknown.low) & (offer.values <= unknown.high)
        others = any(np.isnan(costs).any() for other, costs in fit.costs.items() if other != name)
        for attempt in range(2):
            if not taken.any():
                return None
            values = {**fit.values, name: np.where(taken, offer.values, fit.values[name])}
            costs = {**fit.costs, name: np.where(taken, offer.cost, fit.costs[name])}
            tried = self._solved(values, costs) if others else self._scored(values, costs)
            worse = tried.merits < fit.merits - 0.2 - slack * fit.merits
            if len(taken) == 1 or attempt or not worse[:-1][taken].any():
                break
            if others and 3 * worse[:-1][taken].sum() > taken.sum():
                break
            taken &= ~worse[:-1]
        return tried if tried.merit >= (1 - slack) * fit.merit - 0.2 else None

    def simplified(self, fit: Fit, stated: Mapping[str, Sequence[Offer]]) -> Fit:
        """Fix each unknown in turn at the first of its stated, usual and rounded values that does as well."""
        for name in fit.values:
            for offer in self._offers(fit, name, stated.get(name, ())):
                if np.isnan(fit.costs[name]).any():
                    fit = self.pinned(fit, name, offer) or fit
        return fit

    def _offers(self, fit: Fit, name: str, stated: Sequence[Offer]) -> Iterator[Offer]:
        yield from stated
        values, unknown = fit.values[name], self.unknowns[name]
        if len(values) == 1:
            # One that is far from the fitted value can do only if the figures hardly depend on it.
            near = sorted(unknown.usual, key=lambda usual: abs(np.log(usual / values[0])))[:2]
            narrow = unknown.high < 1.1 * unknown.low
            for usual in (usual for usual in unknown.usual if usual in near or narrow):
                yield Offer(np.array([usual]), 0.3 if narrow else 1)
        for digits in range(1, 8):
            yield Offer(np.array([float(f"{value:.{digits}g}") for value in values]), max(digits, 1.5))


def _step(slopes: Array, misses: Array, least: Array, most: Array) -> Array:
    """Least squares within bounds. It is damped, so that unknowns which the figures cannot tell apart stay put."""
    step, moving = np.zeros(len(least)), np.ones(len(least), dtype=bool)
    while moving.any():
        used, left = slopes[:, moving], misses - slopes[:, ~moving] @ step[~moving]
        step[moving] = np.linalg.solve(used.T @ used + 0.05 * np.eye(used.shape[1]), used.T @ left)
        beyond = np.maximum(least - step, step - most) / (most - least)
        if beyond.max() <= 0:
            break
        worst = beyond.argmax()
        step[worst], moving[worst] = np.clip(step[worst], least[worst], most[worst]), False
    return step


def choose_tolerance(reaches: Array) -> Tolerance | None:
    """The tightest rung that leaves only clear outliers, or None if the column does not follow the formula."""
    loose = int(np.count_nonzero(reaches[-1] <= 1))
    if loose < 0.6 * reaches.shape[1]:
        return None
    for rung, reach in zip(RUNGS, reaches, strict=True):
        left_out = loose - np.count_nonzero(reach <= 1)
        # Rounding has a sharp edge, and scatter has a tail.
        marginal = (reach > 1) & (reach < (1.4 if rung.units < 1 and rung.share < 1e-3 else 2.2))
        if left_out <= max(loose // 20, min(2, loose // 8)) and not marginal.any():
            return rung
    # Figures that drift just out of reach show a formula that is nearly right, which is not right.
    return RUNGS[-1] if np.count_nonzero((reaches[-1] > 1) & (reaches[-1] < 3)) <= loose / 20 else None
