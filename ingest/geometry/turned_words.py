"""Finds the letters of words that run up or down the page."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..formulas import Array
from .chunks import extents, find_chunks, within
from .head_spans import Extent as Column
from .marks import Marks, Mask, Members
from .table_extents import Extent

# Lengths are in digit heights.
#: A turned word is a chain of so many marks, each no further from the next than this.
TURNED_MARKS, TURNED_GAP = 4, 0.5
#: The words of a turned head are no further apart than this, even with a dash between; and its lines than the second.
WORD_GAP, LINES_BESIDE = 2.2, 1.8
#: A turned letter is at least this wide.
SMALLEST_LETTER = 0.27
#: A head is turned if this share of its marks are in chains.
MOSTLY_TURNED = 0.3
#: It stands no further outside the figures than this, and no further above them than the second.
OVERHANG, ABOVE_BODY = 3.0, 10.0


def in_upright_chains(marks: Marks, zone: Members) -> Mask:
    """Letters stand closer along their line than lines do. So in a turned word each has its nearest above or below."""
    boxes = marks.boxes[zone] / marks.height
    apart = np.maximum(boxes[:, None, :2], boxes[None, :, :2]) - np.minimum(boxes[:, None, 2:], boxes[None, :, 2:])
    apart[np.diag_indices(len(zone))] = np.inf
    across = np.where(apart[..., 1] < -0.15, apart[..., 0], np.inf).min(axis=1, initial=np.inf)
    down = np.where(apart[..., 0] < -0.15, apart[..., 1], np.inf)
    is_upright = down.min(axis=1, initial=np.inf) < np.minimum(across, TURNED_GAP)
    linked = ((down < TURNED_GAP) & is_upright & is_upright[:, None]).astype(np.float32) + np.eye(
        len(zone), dtype=np.float32
    )
    reached = linked @ linked @ linked > 0
    chained: Mask = reached.sum(axis=1) >= TURNED_MARKS
    return chained


def turned_heads(marks: Marks, zone: Members, body: Extent, columns: Sequence[Column]) -> list[Members]:
    """For each column that has one, the marks of the head over it that runs up or down the page."""
    size = marks.height
    x = marks.boxes[zone, ::2].mean(axis=1)
    zone = zone[(x > body.left - OVERHANG * size) & (x < body.right + OVERHANG * size)]
    widths, heights = (marks.boxes[zone, 2:] - marks.boxes[zone, :2]).T
    letters = zone if marks.is_text else zone[(widths > SMALLEST_LETTER * size) & (heights > widths / 8)]
    chained = marks.turned[letters] if marks.is_text else in_upright_chains(marks, letters)
    slots = np.searchsorted(_edges(marks, columns, body.top - size), marks.boxes[letters, ::2].mean(axis=1))
    heads = []
    for slot in np.unique(slots[chained]).tolist():
        seed = _lowest_run(marks, letters[chained & (slots == slot)])
        own = seed if marks.is_text else _grown(marks, seed, letters[slots == slot], letters)
        if marks.boxes[own, 3].max() > body.top - ABOVE_BODY * size and len(seed) > MOSTLY_TURNED * len(own):
            left, top, right, bottom = extents(marks, [own])[0]
            inside = within(marks, left - size / 4, top - size / 2, right + size / 4, bottom + size / 4)
            heads.append(own if marks.is_text else np.union1d(own, np.intersect1d(inside, np.setdiff1d(zone, letters))))
    return heads


def _edges(marks: Marks, columns: Sequence[Column], y: float) -> Array:
    """Between each two columns: a rule, or else the middle of the gutter."""
    rules = np.array([rule.x for rule in marks.rules if rule.top <= y <= rule.bottom])
    edges = []
    for (_, left), (right, _) in pairwise(columns):
        between = rules[(rules >= left - 0.2 * marks.height) & (rules <= right + 0.2 * marks.height)]
        edges.append(between.mean() if len(between) else (left + right) / 2)
    return np.array(edges)


def _lowest_run(marks: Marks, members: Members) -> Members:
    members = members[marks.boxes[members, 1].argsort()]
    boxes = marks.boxes[members]
    gaps = boxes[1:, 1] - np.maximum.accumulate(boxes[:-1, 3])
    return np.split(members, 1 + np.flatnonzero(gaps > WORD_GAP * marks.height))[-1]


def _grown(marks: Marks, seed: Members, column: Members, letters: Members) -> Members:
    """With the letters beside it, and those that carry its lines on as far as a rule or a level word."""
    size = marks.height
    left, top, right, bottom = extents(marks, [seed])[0]
    x, y = ((marks.boxes[column, :2] + marks.boxes[column, 2:]) / 2).T
    beside = column[(y > top) & (y < bottom) & (x > left - LINES_BESIDE * size) & (x < right + LINES_BESIDE * size)]
    beside = beside[
        marks.boxes[beside, 3] - marks.boxes[beside, 1] < 3 * (marks.boxes[beside, 2] - marks.boxes[beside, 0])
    ]
    own = np.union1d(seed, beside)
    left, _, right, _ = extents(marks, [own])[0]
    chunks = find_chunks(marks, np.setdiff1d(letters, own), TURNED_GAP)
    boxes = extents(marks, chunks)
    rules = [y for start, y, end, _ in marks.level_rules if start < (left + right) / 2 < end]
    for at in np.argsort(np.abs(boxes[:, 1::2].mean(axis=1) - (top + bottom) / 2)).tolist():
        x0, y0, x1, y1 = boxes[at]
        is_in_line = x0 > left - size / 2 and x1 < right + size / 2 and len(chunks[at]) <= 1.5 + (right - left) / size
        is_near = max(y0 - bottom, top - y1) < WORD_GAP * size
        if is_in_line and is_near and not any(y1 <= y <= top or bottom <= y <= y0 for y in rules):
            own, top, bottom = np.union1d(own, chunks[at]), min(top, y0), max(bottom, y1)
    return own
