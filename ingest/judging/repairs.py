"""Decides which disagreeing texts are likely misreadings of a figure within tolerance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..books.description import Made
from ..formulas import Array
from .comparison import Comparison
from .confusions import Confusions, Pairs, is_close, pair_up

#: The chance, before looking, that a digit on the page is not the formula's. Typesetters slip more than printers.
SLIP: dict[Made, float] = {"computer": 0.001, "exact": 0.001, "hand": 0.003, "slide-rule": 0.003}
#: The confidence that a repair needs.
CONFIDENT = 0.9
#: The cells above and below that show whether a column follows its formula just here.
NEIGHBOURS = 8


class Repair(NamedTuple):
    figure: str
    pairs: Pairs
    confidence: float


class _Doubt(NamedTuple):
    """A cell whose text disagrees, and the figures that it could be paired with."""

    row: int
    column: int
    options: list[tuple[str, Pairs]]
    #: Only one figure is within tolerance, and the text is close to it: a lesson in how the OCR errs.
    instructive: bool


def find_repairs(
    comparisons: Sequence[Comparison], repeats: set[int]
) -> tuple[list[dict[tuple[int, int], Repair]], Confusions]:
    """The repairs of each sheet by (row, column). Second copies of a page are not learned from."""
    doubts = [_doubts(comparison) for comparison in comparisons]
    exact: list[str] = []
    lessons: list[dict[tuple[int, int], Pairs]] = []
    for at, comparison in enumerate(comparisons):
        lessons.append({} if at in repeats else _lessons(comparison, doubts[at]))
        for figures, agrees in zip(comparison.sheet.figures, comparison.agrees.T.tolist(), strict=True):
            exact += [figure.text for figure, sound in zip(figures, agrees, strict=True) if sound and figure]
    confusions = Confusions(exact, (pairs for found in lessons for pairs in found.values()))
    return [_repair(*sheet, confusions) for sheet in zip(comparisons, doubts, lessons, strict=True)], confusions


def _doubts(comparison: Comparison) -> list[_Doubt]:
    doubts = []
    for row, column in np.argwhere(~comparison.agrees & ~np.isnan(comparison.computed)).tolist():
        if text := comparison.sheet.texts[column][row]:
            figures = comparison.candidates(row, column, text)
            options = [(figure, pairs) for figure in figures if (pairs := pair_up(figure, text))]
            doubts.append(_Doubt(row, column, options, len(figures) == len(options) == 1 and is_close(options[0][1])))
    return doubts


def _lessons(comparison: Comparison, doubts: list[_Doubt]) -> dict[tuple[int, int], Pairs]:
    """Only where the column is mostly read exactly can a difference be put down to the OCR."""
    unsound = _other_figures(comparison, doubts)
    return {
        (doubt.row, doubt.column): doubt.options[0][1]
        for doubt in doubts
        if doubt.instructive and unsound[doubt.row, doubt.column] <= 1 / 3
    }


def _other_figures(comparison: Comparison, doubts: list[_Doubt]) -> Array:
    """For each cell, the share of its neighbours that read cleanly as a figure other than the formula's."""
    figures = comparison.sheet.figures
    return _share_around(comparison, [(row, column) for row, column, _, _ in doubts if figures[column][row]])


def _share_around(comparison: Comparison, cells: list[tuple[int, int]]) -> Array:
    """For each cell, the share of its neighbours with text that are among `cells`."""
    marked = np.zeros(comparison.agrees.shape)
    for cell in cells:
        marked[cell] = 1
    present = np.array([[text is not None for text in texts] for texts in comparison.sheet.texts], dtype=float).T

    def around(values: Array) -> Array:
        sums = np.cumsum(np.pad(values, ((NEIGHBOURS + 1, NEIGHBOURS), (0, 0))), axis=0)
        return sums[2 * NEIGHBOURS + 1 :] - sums[: len(values)] - values

    return around(marked) / np.maximum(around(present), 1)


def _repair(
    comparison: Comparison, doubts: list[_Doubt], lessons: dict[tuple[int, int], Pairs], confusions: Confusions
) -> dict[tuple[int, int], Repair]:
    slip = SLIP[comparison.sheet.spec.made]

    def best(doubt: _Doubt, slip: float) -> Repair | None:
        counted = (doubt.row, doubt.column) in lessons
        repairs = [Repair(f, pairs, confusions.confidence(pairs, slip, counted)) for f, pairs in doubt.options]
        top = max(repairs, key=lambda repair: repair.confidence, default=None)
        if top is None or top.confidence < CONFIDENT:
            return None
        # Between two readings that are both within tolerance, the formula cannot choose.
        rival = any(other is not top and other.confidence > 1 - CONFIDENT for other in repairs)
        return None if rival else top

    hopeful = {(doubt.row, doubt.column): doubt for doubt in doubts if best(doubt, slip)}
    unexplained = _share_around(comparison, [(d.row, d.column) for d in doubts if (d.row, d.column) not in hopeful])
    others = _other_figures(comparison, doubts)
    # Where its neighbours depart from the formula, a cell is the likelier to do so too.
    slips = np.minimum(0.9, slip + unexplained**3 + others**3)
    repairs = {place: best(doubt, float(slips[place])) for place, doubt in hopeful.items()}
    return {place: repair for place, repair in repairs.items() if repair}
