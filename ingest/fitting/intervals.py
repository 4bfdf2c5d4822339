"""Asks the figures of a table what an unknown must be."""

import math

import numpy as np

from ..formulas import Array
from .sheet import Sheet

_HALVINGS = 30


def intervals(sheet: Sheet, unknown: str, column: str, low: float, high: float) -> tuple[Array, Array]:
    """For each cell of a column, the values of `unknown` that make it agree; NaN where none between the bounds does."""
    printed = sheet.printed[:, sheet.index[column]]
    margin = sheet.margin(column, printed)
    targets = np.stack([printed - margin, printed + margin])
    rising = sheet.expected(column, {unknown: high}) > sheet.expected(column, {unknown: low})
    below, above = np.full(targets.shape, math.log(low)), np.full(targets.shape, math.log(high))
    for _ in range(_HALVINGS):
        middle = (below + above) / 2
        short = (sheet.compute(column, {unknown: np.exp(middle)}) < targets) == rising
        below, above = np.where(short, middle, below), np.where(short, above, middle)
    starts, ends = np.exp(below.min(axis=0)), np.exp(above.max(axis=0))
    found = sheet.agrees(column, {unknown: np.sqrt(starts * ends)})
    return np.where(found, starts, np.nan), np.where(found, ends, np.nan)


def support(value: float, starts: Array, ends: Array) -> int:
    return int(np.count_nonzero((starts <= value) & (value <= ends)))


def densest(starts: Array, ends: Array) -> float | None:
    """The value that lies in most of the intervals. Outliers, however wild, do not move it."""
    known = ~np.isnan(starts)
    if not known.any():
        return None
    starts, ends = np.sort(starts[known]), np.sort(ends[known])
    closed = np.searchsorted(ends, starts)
    best = int(np.argmax(np.arange(1, len(starts) + 1) - closed))
    return float(starts[best] + ends[closed[best]]) / 2


def simplest(value: float, starts: Array, ends: Array, slack: float) -> float:
    """`value` to the fewest figures that lose no more than `slack` of its supporters."""
    needed = support(value, starts, ends) - slack
    rounded = (float(f"{value:.{figures}g}") for figures in range(1, 12))
    return next((short for short in rounded if support(short, starts, ends) >= needed), value)
