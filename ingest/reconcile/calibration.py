"""Fits the constants that a book really used, and the tolerance that its way of working deserves."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ingest.books.description import Made
from ingest.formulas import Array
from ingest.reconcile.sheet import Sheet, Tolerance
from ingest.reconcile.solving import densest, simplest, support
from ingest.results import Finding

#: A calibrated constant stays within this share of the stated one.
REACH = 0.005
#: A machine errs only in its arithmetic, which tips figures that lie this near a rounding edge the other way.
MACHINE_BANDS = (4e-7, 1e-6, 2e-6, 4e-6, 1e-5)
ENOUGH_FOR_BANDS = 1000


class _Scatter(NamedTuple):
    #: The least and the most that measured scatter may add to the last place, as a share of the value.
    least: float
    most: float
    #: (a part of a column's figures, units of rounding allowed them, how many times as far the tolerance reaches).
    reaches: tuple[tuple[float, float, float], ...]


# Long-hand errors lie in the last place, and a slide rule's are in proportion to the figure.
SCATTER: dict[Made, _Scatter] = {
    "hand": _Scatter(0.0005, 0.005, ((0.9, 0.5, 2.5), (0.99, 1.0, 1.2))),
    "slide-rule": _Scatter(0.005, 0.02, ((0.9, 0.5, 2.5), (0.99, 0.5, 1.5))),
}


def calibrate(sheets: Sequence[Sheet]) -> list[Finding]:
    """Refine each constant marked `calibrate` over all the tables at once."""
    waiting = {
        name: parameter.value or 0.0
        for sheet in sheets
        for name, parameter in sheet.spec.parameters.items()
        if parameter.calibrate
    }
    findings = []
    while waiting:
        # A column that rests on one such constant alone settles it; the others then build on that.
        name = min(waiting, key=lambda name: min((n for n, _, _ in _witnesses(sheets, name, waiting)), default=0))
        witnesses = _witnesses(sheets, name, waiting)
        fewest = min((others for others, _, _ in witnesses), default=0)
        value = waiting.pop(name)
        columns = [(sheet, column) for others, sheet, column in witnesses if others == fewest]
        if columns and (finding := _refine(sheets, columns, name, value)):
            findings.append(finding)
    return findings


def _witnesses(sheets: Sequence[Sheet], name: str, waiting: dict[str, float]) -> list[tuple[int, Sheet, str]]:
    return [
        (len(sheet.spec.inputs[column] & waiting.keys()), sheet, column)
        for sheet in sheets
        if name in sheet.spec.parameters and sheet.spec.parameters[name].calibrate
        for column in sheet.spec.dependants(name)
    ]


def _refine(sheets: Sequence[Sheet], columns: list[tuple[Sheet, str]], name: str, value: float) -> Finding | None:
    found = [_rounding_intervals(sheet, column, name, value) for sheet, column in columns]
    starts, ends = (np.concatenate([pair[end].ravel() for pair in found]) for end in (0, 1))
    figures = sum(int(sheet.legible(column).sum()) for sheet, column in columns)
    best = densest(starts, ends)
    if best is None:
        return None
    fitted = simplest(best, starts, ends, slack=figures / 5000)
    before, after = support(value, starts, ends), support(fitted, starts, ends)
    if after < before + max(3, (figures - before) / 50) or after < figures / 2:
        return None
    for sheet in sheets:
        if name in sheet.spec.parameters and sheet.spec.parameters[name].calibrate:
            sheet.values[name] = np.asarray(fitted)
    message = (
        f"The figures follow {name} = {fitted:.10g} better than {value:.10g}: of {figures:,} figures, "
        f"{after:,} then come out to the last place, against {before:,}."
    )
    return Finding("constant", message)


def _rounding_intervals(sheet: Sheet, column: str, name: str, value: float) -> tuple[Array, Array]:
    """The values of a constant that round each cell to its figure. So near the stated one, a power law holds."""
    at, step = sheet.index[column], 1e-4
    here, there = sheet.expected(column), sheet.expected(column, {name: value * (1 + step)})
    with np.errstate(all="ignore"):
        power = np.log(there / here) / np.log(1 + step)
        edges = [np.maximum(sheet.printed[:, at] + side * sheet.unit[:, at], 1e-300) for side in (-0.5, 0.5)]
        ends = [value * (edge / here) ** (1 / power) for edge in edges]
    low, high = np.maximum(np.minimum(*ends), value * (1 - REACH)), np.minimum(np.maximum(*ends), value * (1 + REACH))
    usable = (low < high) & sheet.complete[:, at]
    return np.where(usable, low, np.nan), np.where(usable, high, np.nan)


def set_tolerances(sheets: Sequence[Sheet]) -> None:
    """Give each column its tolerance, measured over all the tables of its kind."""
    pools: defaultdict[tuple[str, str], list[Sheet]] = defaultdict(list)
    for sheet in sheets:
        for name in sheet.spec.derived:
            if sheet.spec.column[name].tolerance is None:
                pools[sheet.spec.name, name].append(sheet)
    for (_, name), pool in pools.items():
        made = pool[0].spec.made_of(name)
        printed = np.concatenate([sheet.printed[:, sheet.index[name]].ravel() for sheet in pool])
        unit = np.concatenate([sheet.unit[:, sheet.index[name]].ravel() for sheet in pool])
        expected = np.concatenate([sheet.expected(name).ravel() for sheet in pool])
        error, size = np.abs(printed - expected), np.abs(expected)
        if made in SCATTER:
            tolerance = _scatter(error, size, unit, SCATTER[made])
        else:
            tolerance = Tolerance(0.5, _arithmetic(error, size, unit) if made == "computer" else 0.0)
        for sheet in pool:
            sheet.tolerances[name] = tolerance


def _arithmetic(error: Array, size: Array, unit: Array) -> float:
    """The widest band around the rounding edges in which figures still fall on both sides."""
    if len(error) < ENOUGH_FOR_BANDS:  # Too few to measure, so the widest that stays under a tenth of a unit.
        return float(f"{np.clip(np.min(unit / 10 / np.fmax(size, unit)), MACHINE_BANDS[0], MACHINE_BANDS[-1]):.2g}")
    past_edge = error - unit / 2
    share = MACHINE_BANDS[0]
    for inner, outer in pairwise(MACHINE_BANDS):
        band = (np.abs(past_edge) > inner * size) & (np.abs(past_edge) <= outer * size) & (outer * size < unit / 10)
        if np.count_nonzero(band & (past_edge > 0)) < max(2, band.sum() / 20):
            break
        share = outer
    return share


def _scatter(error: Array, size: Array, unit: Array, scatter: _Scatter) -> Tolerance:
    least, most, spread = scatter
    near = (error - unit / 2 < 2 * most * size) & (size > 0)  # Anything further off is an error, not scatter.
    reaches = [
        factor * np.quantile((error - units * unit)[near] / size[near], part)
        for part, units, factor in spread
        if near.sum() * (1 - part) >= 2
    ]
    share = float(f"{np.clip(max(reaches, default=least), least, most):.2g}")
    # A book that rounds on the way is often one out in the last place, which is up to 1.5 units from the true value.
    beyond = (error - share * size) / unit
    just_outside = np.count_nonzero((beyond > 1) & (beyond <= 1.5))
    return Tolerance(1.5 if just_outside > max(5, near.sum() / 200) else 1.0, share)
