"""Finds the rules among a table's heads, of which a worn page may keep only a row of dots and dashes."""

import numpy as np

from ..formulas import Array
from ..tokens import Box
from .head_cells import Ruling
from .marks import Marks, Mask

# Lengths are in digit heights.
#: The pieces of one rule lie this nearly in line, and no further apart than the second.
IN_LINE, WIDEST_BREAK = 0.22, 9.0
#: A level rule is at least this long, and its pieces add up to this share of it.
SHORTEST, LEAST_INK = 2.5, 0.06
#: A piece of a level rule is no thicker than this.
THICKEST = 0.3
#: A piece of an upright rule is at least this tall, and stands for a rule that goes this much further each way.
LOWEST_PIECE, CARRIED_ON = 0.45, 0.3


def ruling_among(marks: Marks, zone: Box, loose: Array, words: Array) -> Ruling:
    """`loose` are the boxes of the marks in the zone that belong to none of its `words`."""
    size = marks.height
    scraps = np.array(marks.scraps, dtype=float).reshape(-1, 4)
    scraps = scraps[(scraps[:, 2:] > zone[:2]).all(axis=1) & (scraps[:, :2] < zone[2:]).all(axis=1)]
    pieces = np.vstack([scraps, loose])
    pieces = pieces[~_are_among(pieces, words, size)]
    widths, heights = (pieces[:, 2:] - pieces[:, :2]).T
    standing = pieces[(heights > LOWEST_PIECE * size) & (heights > 3 * widths)].tolist()
    reach = CARRIED_ON * size
    upright = [((x0 + x1) / 2, y0 - reach, (x0 + x1) / 2, y1 + reach) for x0, y0, x1, y1 in standing]
    whole = np.array([rule for rule in marks.level_rules if zone[1] < rule[1] < zone[3]], dtype=float).reshape(-1, 4)
    whole = whole[(whole[:, 2] > zone[0]) & (whole[:, 0] < zone[2])]
    if marks.is_text:
        return Ruling(upright, _level_rules(whole, words, size, widest_break=IN_LINE))
    lying = pieces[(heights < THICKEST * size) & (widths >= heights)]
    return Ruling(upright, _level_rules(np.vstack([whole, lying]), words, size, WIDEST_BREAK))


def _are_among(pieces: Array, words: Array, size: float) -> Mask:
    """Which are dashes, stems and bits of letters. A rule is longer than a word is tall, or stands clear of it."""
    x, y = ((pieces[:, :2] + pieces[:, 2:]) / 2).T[:, :, None]
    inside = (x > words[:, 0]) & (x < words[:, 2]) & (y > words[:, 1] - size / 10) & (y < words[:, 3] + size / 10)
    beside = (x > words[:, 0] - size / 2) & (x < words[:, 2] + size / 2) & (y > words[:, 1]) & (y < words[:, 3])
    lengths = (pieces[:, 2:] - pieces[:, :2]).max(axis=1)
    among: Mask = (inside.any(axis=1) & (lengths < SHORTEST * size)) | ((beside.sum(axis=1) > 1) & (lengths < size))
    return among


def _level_rules(pieces: Array, words: Array, size: float, widest_break: float) -> list[Box]:
    """The rows of pieces with most ink are taken first. No rule runs through a word."""
    rules = []
    heights, lengths = pieces[:, 1::2].mean(axis=1), pieces[:, 2] - pieces[:, 0]
    in_line = np.abs(heights[:, None] - heights) < IN_LINE * size
    left = np.ones(len(pieces), dtype=bool)
    for at in np.argsort(-(in_line @ lengths), kind="stable").tolist():
        if not left[at]:
            continue
        own, y = pieces[in_line[at] & left], float(heights[at])
        left &= ~in_line[at]
        crossed = words[(words[:, 1] < y) & (y < words[:, 3])]
        for stretch in _stretches(own[own[:, 0].argsort()], crossed, widest_break * size):
            start, end, ink = stretch[0, 0], stretch[:, 2].max(), (stretch[:, 2] - stretch[:, 0]).sum()
            is_plain = ink > SHORTEST * size or len(stretch) > 4
            if is_plain and end - start > SHORTEST * size and ink > LEAST_INK * (end - start):
                rules.append((float(start), y, float(end), y))
    return rules


def _stretches(pieces: Array, crossed: Array, widest_break: float) -> list[Array]:
    ends, starts = np.maximum.accumulate(pieces[:-1, 2]), pieces[1:, 0]
    has_word = ((crossed[:, 2] > ends[:, None]) & (crossed[:, 0] < starts[:, None])).any(axis=1)
    return np.split(pieces, 1 + np.flatnonzero((starts - ends > widest_break) | has_word))
