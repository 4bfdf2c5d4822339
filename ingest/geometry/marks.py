"""Marks on a page, and how those of one row are shared among its cells.

A mark is a character or a word, from any source that gives positions. Lengths are in digit heights.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..formulas import Array
from ..tokens import Box

#: A narrower gap lies within a figure or a phrase.
GAP = 0.72
#: A typewriter leaves up to this much between a leading point and a 1.
LEAD = 0.9
#: A lone mark narrower than this may be a piece of a rule, so it makes no column.
SLIVER = 0.5
#: The halves of a 0 that has lost its hairlines are no further apart than this.
HALVES = 0.3
#: A mark this wide and this tall is a 1, and no piece of a rule.
NARROWEST_ONE, LOWEST_ONE = 0.24, 0.55
#: The page is measured in steps of this size.
STEP = 0.1

Members = NDArray[np.int_]
Mask = NDArray[np.bool_]


class Rule(NamedTuple):
    x: float
    top: float
    bottom: float


class Marks(NamedTuple):
    #: (x0, y0, x1, y1) of each.
    boxes: Array
    #: Points and specks, which belong to a cell only if they stand by its characters.
    small: Mask
    blot: Mask
    rules: Sequence[Rule]
    height: float
    #: (x0, y0, x1, y1) of the rules that run across the page.
    level_rules: Sequence[Box]
    #: The marks are characters of known text, of which these run up or down the page. On a scan none is known to.
    is_text: bool
    turned: Mask


class Piece(NamedTuple):
    """The marks of one cell, or of a whole line outside the tables."""

    members: Members
    #: The first and the last of the columns that it stands in or over.
    slot: int | None
    last: int | None = None
    is_turned: bool = False


def cells_of(marks: Marks, row: Members, y: float, columns: list[tuple[int, int]]) -> list[Piece]:
    boxes, size = marks.boxes[row], marks.height
    rules = np.array([rule.x for rule in marks.rules if rule.top <= y <= rule.bottom])
    edges = np.array([(left[1] + right[0]) / 2 for left, right in pairwise(columns)]) * STEP * size
    for at, (left, right) in enumerate(pairwise(columns)):
        between = rules[(rules >= (left[1] - 1) * STEP * size) & (rules <= (right[0] + 1) * STEP * size)]
        if len(between):
            edges[at] = between.mean()
    slots = np.searchsorted(edges, (boxes[:, 0] + boxes[:, 2]) / 2)
    # A phrase that runs on over an edge stays whole, in the column where it starts.
    solid = np.flatnonzero(~marks.small[row] & ~marks.blot[row])
    for before, at in pairwise(solid.tolist()):
        ruled = ((rules > boxes[before, 0]) & (rules < boxes[at, 2])).any() if slots[at] != slots[before] else True
        widest = (boxes[before + 1 : at + 1, 0] - boxes[before:at, 2]).max() if not ruled else np.inf
        if widest < (0.6 if at == before + 1 else 0.35) * GAP * size:
            slots[before + 1 : at + 1] = slots[before]
    for at in np.flatnonzero(marks.small[row]).tolist():  # A leading point goes with the digit after it.
        after = solid[solid > at][:1]
        is_ruled_off = len(after) and ((rules > boxes[at, 0]) & (rules < boxes[after[0], 0])).any()
        if len(after) and boxes[after[0], 0] - boxes[at, 2] < 0.6 * LEAD * size and not is_ruled_off:
            slots[at] = slots[after[0]]
    pieces = []
    for slot, (start, stop) in enumerate(columns):
        overlap = np.minimum(boxes[:, 2], stop * STEP * size) - np.maximum(boxes[:, 0], start * STEP * size)
        members = row[(slots == slot) | (marks.blot[row] & (overlap > 0.5 * size))]
        extent = (start * STEP * size, stop * STEP * size)
        members = _without_slivers(marks, members, *extent)
        if (~marks.small[members]).any():
            pieces.append(Piece(without_specks(marks, members, extent), slot))
    return pieces


def _without_slivers(marks: Marks, members: Members, left: float, right: float) -> Members:
    """Leaves out a thin mark that stands apart from the figure and outside its column."""
    boxes, solid = marks.boxes[members], ~marks.small[members]
    middles = (boxes[:, 0] + boxes[:, 2]) / 2
    doubtful = solid & (boxes[:, 2] - boxes[:, 0] < SLIVER * marks.height) & ((middles < left) | (middles > right))
    doubtful &= ~((boxes[:, 2:] - boxes[:, :2] > np.array([NARROWEST_ONE, LOWEST_ONE]) * marks.height).all(axis=1))
    if not doubtful.any():
        return members
    for reach in (0.6 * GAP, HALVES):
        firm = boxes[solid & ~doubtful]
        distances = np.maximum(firm[:, 0] - boxes[:, 2:3], boxes[:, :1] - firm[:, 2]).min(axis=1, initial=np.inf)
        doubtful &= distances > reach * marks.height
    kept: Members = members[~doubtful]
    return kept


def without_specks(marks: Marks, members: Members, column: tuple[float, float] = (np.inf, -np.inf)) -> Members:
    """Small marks count between the characters, and just before them, where a leading point or a sign stands.

    So do those a character further on, within the column: they may be all that is left of a digit.
    """
    boxes, small = marks.boxes[members], marks.small[members]
    left, right, size = boxes[~small, 0].min(), boxes[~small, 2].max(), marks.height
    top, bottom = boxes[~small, 1].min(), boxes[~small, 3].max()
    middle = (top + bottom) / 2
    left, right = (
        min(left, max(column[0] + LEAD * size, left - 1.2 * size)),
        max(right, min(column[1], right + 1.2 * size)),
    )
    level = (boxes[:, 3] > min(top, middle - 0.4 * size)) & (boxes[:, 1] < max(bottom, middle + 0.45 * size))
    # The figures of a small fraction stand above and below.
    is_numeral = (
        (boxes[:, 3] - boxes[:, 1] > 0.3 * size)
        & (boxes[:, 2] > left - 0.5 * size)
        & (boxes[:, 0] < right + 0.5 * size)
    )
    kept: Members = members[
        ~small | is_numeral | (level & (boxes[:, 2] > left - LEAD * size) & (boxes[:, 0] < right + 0.2 * size))
    ]
    return kept
