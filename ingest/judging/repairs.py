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
#: The OCR's habits are learned only where no more than this share of those are other figures.
MOSTLY_EXACT = 1 / 3
#: However badly its neighbours agree, the chance that a digit is not the formula's is put no higher.
LIKELIEST_SLIP = 0.9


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
    others = list(map(_other_figures, comparisons, doubts))
    exact: list[str] = []
    lessons: list[dict[tuple[int, int], Pairs]] = []
    for at, comparison in enumerate(comparisons):
        lessons.append({} if at in repeats else _lessons(doubts[at], others[at]))
        for figures, agrees in zip(comparison.sheet.figures, comparison.agrees.T.tolist(), strict=True):
            exact += [figure.text for figure, sound in zip(figures, agrees, strict=True) if sound and figure]
    confusions = Confusions(exact, (pairs for found in lessons for pairs in found.values()))
    by_sheet = zip(comparisons, doubts, others, lessons, strict=True)
    return [_repair(*sheet, confusions) for sheet in by_sheet], confusions


def _doubts(comparison: Comparison) -> list[_Doubt]:
    doubts = []
    for row, column in np.argwhere(~comparison.agrees & ~np.isnan(comparison.computed)).tolist():
        if (text := comparison.sheet.texts[column][row]) and not _is_signed(comparison, row, column):
            figures = comparison.candidates(row, column, text)
            options = [(figure, pairs) for figure in figures if (pairs := pair_up(figure, text))]
            doubts.append(_Doubt(row, column, options, len(figures) == len(options) == 1 and is_close(options[0][1])))
    return doubts


def _is_signed(comparison: Comparison, row: int, column: int) -> bool:
    """A minus before a whole figure is never taken for a speck, though it may be for a point, as in "-0050".

    A listing's rules are printed with dashes, and stray among its figures, so there a minus shows nothing.
    """
    if comparison.sheet.spec.is_listing:
        return False
    figure = comparison.sheet.figures[column][row]
    is_whole = figure is not None and figure.decimals >= comparison.sheet.places[row, column]
    return bool(is_whole and comparison.sheet.printed[row, column] < 0 < comparison.computed[row, column])


def _lessons(doubts: list[_Doubt], others: Array) -> dict[tuple[int, int], Pairs]:
    """Only where the column is mostly read exactly can a difference be put down to the OCR."""
    return {
        (doubt.row, doubt.column): doubt.options[0][1]
        for doubt in doubts
        if doubt.instructive and others.item(doubt.row, doubt.column) <= MOSTLY_EXACT
    }


def _other_figures(comparison: Comparison, doubts: list[_Doubt]) -> Array:
    """For each cell, the share of its neighbours that read cleanly as a figure other than the formula's."""
    figures = comparison.sheet.figures
    return _share_around(comparison, [(row, column) for row, column, _, _ in doubts if figures[column][row]])


def _share_around(comparison: Comparison, cells: list[tuple[int, int]]) -> Array:
    """For each cell, the share of its neighbours with text that are among `cells`."""
    marked = np.zeros(comparison.agrees.shape)
    if not cells:
        return marked
    marked[tuple(zip(*cells, strict=True))] = 1
    present = np.array([[text is not None for text in texts] for texts in comparison.sheet.texts], dtype=float).T
    rows = np.arange(len(marked))
    first, stop = np.maximum(0, rows - NEIGHBOURS), np.minimum(len(rows), rows + NEIGHBOURS + 1)

    def around(values: Array) -> Array:
        sums = np.vstack([np.zeros_like(values[0]), np.cumsum(values, axis=0)])
        others: Array = sums[stop] - sums[first] - values
        return others

    return around(marked) / np.maximum(around(present), 1)


def _repair(
    comparison: Comparison,
    doubts: list[_Doubt],
    others: Array,
    lessons: dict[tuple[int, int], Pairs],
    confusions: Confusions,
) -> dict[tuple[int, int], Repair]:
    slip = SLIP[comparison.sheet.spec.made]

    def best(doubt: _Doubt, slip: float) -> Repair | None:
        counted = (doubt.row, doubt.column) in lessons
        repairs = [Repair(f, pairs, confusions.confidence(pairs, slip, counted)) for f, pairs in doubt.options]
        likely = [repair for repair in repairs if repair.confidence > 1 - CONFIDENT]
        # Between two readings that are both within tolerance, the formula cannot choose.
        return likely[0] if len(likely) == 1 and likely[0].confidence >= CONFIDENT else None

    hopeful = {(doubt.row, doubt.column): doubt for doubt in doubts if best(doubt, slip)}
    unexplained = _share_around(comparison, [(d.row, d.column) for d in doubts if (d.row, d.column) not in hopeful])
    # Where its neighbours depart from the formula, a cell is the likelier to do so too.
    slips = np.minimum(LIKELIEST_SLIP, slip + unexplained**3 + others**3)
    repairs = {place: best(doubt, slips.item(place)) for place, doubt in hopeful.items()}
    return {place: repair for place, repair in repairs.items() if repair}
