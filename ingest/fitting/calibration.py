"""Fits the constants that a book really used, over all its tables at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..formulas import Array
from ..results import Finding
from .intervals import densest, simplest, support
from .sheet import Sheet

#: A calibrated constant stays within this share of the stated one.
REACH = 0.005


class Calibration(NamedTuple):
    #: The constants that the figures follow better than the stated ones, and a finding for each.
    constants: dict[str, float]
    findings: list[Finding]

    def applied(self, sheet: Sheet) -> Sheet:
        own = {name for name, parameter in sheet.spec.parameters.items() if parameter.calibrate}
        return sheet.with_values({name: np.asarray(self.constants[name]) for name in own & self.constants.keys()})


def calibrate(sheets: Sequence[Sheet]) -> Calibration:
    """Refine each constant marked `calibrate`."""
    waiting = {
        name: parameter.value or 0.0
        for sheet in sheets
        for name, parameter in sheet.spec.parameters.items()
        if parameter.calibrate
    }
    found = Calibration({}, [])
    while waiting:
        # A column that rests on one such constant alone settles it; the others then build on that.
        name = min(waiting, key=lambda name: min((n for n, _, _ in _witnesses(sheets, name, waiting)), default=0))
        witnesses = _witnesses(sheets, name, waiting)
        fewest = min((others for others, _, _ in witnesses), default=0)
        value = waiting.pop(name)
        columns = [(sheet, column) for others, sheet, column in witnesses if others == fewest]
        if columns and (refined := _refined(columns, name, value)):
            fitted, finding = refined
            found = Calibration({**found.constants, name: fitted}, [*found.findings, finding])
            sheets = [found.applied(sheet) for sheet in sheets]
    return found


def _witnesses(sheets: Sequence[Sheet], name: str, waiting: dict[str, float]) -> list[tuple[int, Sheet, str]]:
    return [
        (len(sheet.spec.inputs[column] & waiting.keys()), sheet, column)
        for sheet in sheets
        if name in sheet.spec.parameters and sheet.spec.parameters[name].calibrate
        for column in sheet.spec.dependants(name)
    ]


def _refined(columns: list[tuple[Sheet, str]], name: str, value: float) -> tuple[float, Finding] | None:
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
    message = (
        f"The figures follow {name} = {fitted:.10g} better than {value:.10g}: of {figures:,} figures, "
        f"{after:,} then come out to the last place, against {before:,}."
    )
    return fitted, Finding("constant", message)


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
