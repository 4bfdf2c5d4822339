"""Finds the rows of a page, the tables among them and their columns, from where the marks stand.

A mark is a character or a word, from any source that gives positions. Lengths are in digit heights.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ingest.formulas import Array

#: A narrower gap lies within a figure or a phrase.
GAP = 0.72
#: Rows that must leave the same gaps to make a table.
WINDOW = 4
#: A table does not go on across a taller space.
LONGEST_LEAP = 6.0
#: A gap between columns may be crossed by this share of the rows, for heads and stray marks.
CROSSED = 0.15
#: A lone mark narrower than this may be a piece of a rule, so it makes no column.
SLIVER = 0.5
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


class Piece(NamedTuple):
    """The marks of one cell, or of a whole line outside the tables."""

    members: Members
    slot: int | None


class GridRow(NamedTuple):
    y: float
    pieces: list[Piece]
    #: Which table it is in, counted from the top.
    table: int | None = None


def find_rows(marks: Marks) -> list[GridRow]:
    """Every row of the page, from the top."""
    centres, members = _lines(marks)
    if not members:
        return []
    covers = np.array([_cover(marks, row, y) for y, row in zip(centres, members, strict=True)])
    rows = [GridRow(y, [Piece(_without_specks(marks, row), None)]) for y, row in zip(centres, members, strict=True)]
    for table, span in enumerate(_tables(covers, np.array(centres) / marks.height, _rule_steps(marks))):
        columns = _columns(covers[span], _rule_steps(marks, centres[span.start], centres[span.stop - 1]))
        edges = np.array([(left[1] + right[0]) / 2 for left, right in pairwise(columns)]) * STEP * marks.height
        for at in range(span.start, span.stop):
            rows[at] = GridRow(centres[at], _cells(marks, members[at], centres[at], edges, columns), table)
    return rows


def _lines(marks: Marks) -> tuple[list[float], list[Members]]:
    """The middle of each line of type, and its marks from left to right."""
    boxes, size = marks.boxes, marks.height
    middles, type_ = (boxes[:, 1] + boxes[:, 3]) / 2, ~marks.small & ~marks.blot
    if not type_.any():
        return [], []
    origin = middles[type_].min() - size
    bins = ((middles[type_] - origin) / (STEP * size)).astype(int)
    weights = np.clip((boxes[type_, 2] - boxes[type_, 0]) / size, 0.5, None)
    profile = np.convolve(np.bincount(bins, weights, bins.max() + 20), np.hanning(11), "same")
    peaks: list[int] = []
    free = profile > 0
    for peak in np.argsort(-profile, kind="stable")[: np.count_nonzero(free)].tolist():
        if free[peak] and profile[peak] >= profile[max(0, peak - 2) : peak + 3].max():
            peaks.append(peak)
            free[max(0, peak - 10) : peak + 11] = False
    centres = origin + (np.sort(peaks) + 0.5) * STEP * size
    nearest = np.searchsorted((centres[1:] + centres[:-1]) / 2, middles)
    near = (np.abs(middles - centres[nearest]) < 0.8 * size) & ~marks.blot
    blots, lines = np.flatnonzero(marks.blot), []
    for at, y in enumerate(centres.tolist()):
        covering = blots[(boxes[blots, 1] < y + 0.2 * size) & (boxes[blots, 3] > y - 0.2 * size)]
        row = np.append(np.flatnonzero(near & (nearest == at)), covering)
        if (~marks.small[row]).any():
            lines.append((y, row[np.argsort(boxes[row, 0], kind="stable")]))
    return [y for y, _ in lines], [row for _, row in lines]


def _runs(mask: Mask) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(np.concatenate([[False], mask, [False]])))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def _rule_steps(marks: Marks, top: float = -np.inf, bottom: float = np.inf) -> list[int]:
    """Where the rules stand that run beside some part of this stretch of the page."""
    return [int(rule.x / (STEP * marks.height)) for rule in marks.rules if rule.top <= bottom and rule.bottom >= top]


def _cover(marks: Marks, row: Members, y: float) -> Mask:
    """Which steps across the page a row's figures and phrases take up."""
    step = STEP * marks.height
    cover, solid = np.zeros((2, int(marks.boxes[:, 2].max() / step) + 2), dtype=bool)
    reach = -np.inf
    for (left, _, right, _), small in zip((marks.boxes[row] / step).tolist(), marks.small[row].tolist(), strict=True):
        start = max(0, int(reach if left - reach < GAP / STEP else left))
        cover[start : int(right) + 1] = True
        solid[int(left) : int(right) + 1] |= not small
        reach = max(reach, right)
    cover[[at for at in _rule_steps(marks, y, y) if at < len(cover)]] = False
    for start, stop in _runs(cover):  # Points and leader dots only join characters; they take no room outside them.
        inside = np.flatnonzero(solid[start:stop])
        cover[start:stop] = False
        if len(inside):
            cover[start + inside[0] : start + inside[-1] + 1] = True
    return cover


def _gaps(covers: Mask, rules: list[int]) -> list[tuple[int, int]]:
    """The gaps that all these rows leave, and that most have figures on both sides of."""
    first, last = covers.argmax(axis=1), covers.shape[1] - covers[:, ::-1].argmax(axis=1)
    return [
        (start, stop)
        for start, stop in _runs(~covers.any(axis=0))
        if 2 * np.count_nonzero((first < start) & (last > stop)) > len(covers)
        and (stop - start >= 0.7 * GAP / STEP or any(start <= rule < stop for rule in rules))
    ]


def _tables(covers: Mask, centres: Array, rules: list[int]) -> list[slice]:
    """Each table grows, up and down, from the rows that share the most gaps."""
    window = min(WINDOW, len(covers))
    seeds = [(_gaps(covers[at : at + window], rules), at) for at in range(len(covers) - window + 1)]
    middles = [
        [(start + stop) // 2 for start, stop in _runs(cover) if stop - start > SLIVER / STEP] for cover in covers
    ]
    taken, tables = np.zeros(len(covers), dtype=bool), []
    for gaps, at in sorted(seeds, key=lambda seed: -len(seed[0])):
        if not gaps or window < 2 or taken[at : at + window].any():
            continue
        in_gap = np.zeros(covers.shape[1], dtype=bool)
        for start, stop in gaps:
            in_gap[start:stop] = True
        crossed = np.sum([covers[:, start:stop].all(axis=1) for start, stop in gaps], axis=0)
        full = np.array([len(row) > 0.6 * (len(gaps) + 1) for row in middles])
        # A full row whose figures stand in the gaps belongs to another table.
        foreign = full & np.array([np.count_nonzero(in_gap[row]) > len(gaps) / 5 for row in middles])
        fits = (crossed <= len(gaps) / 4) & ~foreign & ~taken
        last = _furthest(at + window - 1, 1, fits, full & fits, centres)
        span = slice(_furthest(at, -1, fits, full & fits, centres), _without_next_heads(at, last, full, centres) + 1)
        taken[span] = True
        tables.append(span)
    return sorted(tables, key=lambda span: span.start)


def _furthest(at: int, step: int, fits: Mask, full: Mask, centres: Array) -> int:
    """The last row that fits in one direction. One that does not is passed if two full rows follow it."""
    while 0 <= (following := at + step) < len(fits) and abs(centres[following] - centres[at]) < LONGEST_LEAP:
        beyond = [row for row in (following + step, following + 2 * step) if 0 <= row < len(fits) and full[row]]
        if not fits[following] and len(beyond) < 2:
            break
        at = following
    return at


def _without_next_heads(seed: int, last: int, full: Mask, centres: Array) -> int:
    """Sparse rows at the foot of a table, after a space, are a footing or the heads of the next one."""
    pitch = np.median(np.diff(centres[seed : last + 1]))
    end = last
    for at in range(last, seed + 1, -1):
        if full[at] and full[at - 1]:
            break
        if centres[at] - centres[at - 1] > 1.4 * pitch and np.count_nonzero(full[at : last + 1]) < (last + 1 - at) / 2:
            end = at - 1
    return end


def _columns(covers: Mask, rules: list[int]) -> list[tuple[int, int]]:
    busy = covers.sum(axis=0) > CROSSED * len(covers)
    for start, stop in _runs(~busy):
        if start and stop - start < 0.6 * GAP / STEP and stop < len(busy):
            busy[start:stop] = True
    busy[[rule for rule in rules if rule < len(busy)]] = False
    # A sliver beside a rule is where a head runs over it.
    columns = [(start, stop) for start, stop in _runs(busy) if stop - start > 1]
    sparse = np.zeros_like(busy)
    for cover in covers:
        for start, stop in _runs(cover):
            sparse[start:stop] |= stop - start > SLIVER / STEP and not busy[max(0, start - 5) : stop + 5].any()
    return sorted(columns + _runs(sparse))


def _cells(marks: Marks, row: Members, y: float, edges: Array, columns: list[tuple[int, int]]) -> list[Piece]:
    boxes, size = marks.boxes[row], marks.height
    rules = np.array([rule.x for rule in marks.rules if rule.top <= y <= rule.bottom])
    edges = edges.copy()
    for at, (left, right) in enumerate(pairwise(columns)):
        between = rules[(rules >= (left[1] - 1) * STEP * size) & (rules <= (right[0] + 1) * STEP * size)]
        edges[at] = between.mean() if len(between) else edges[at]
    slots = np.searchsorted(edges, (boxes[:, 0] + boxes[:, 2]) / 2)
    # A phrase that runs on over an edge stays whole, in the column where it starts.
    solid = np.flatnonzero(~marks.small[row] & ~marks.blot[row])
    for before, at in pairwise(solid.tolist()):
        ruled = ((rules > boxes[before, 0]) & (rules < boxes[at, 2])).any() if slots[at] != slots[before] else True
        if not ruled and boxes[at, 0] - boxes[before, 2] < 0.6 * GAP * size:
            slots[before + 1 : at + 1] = slots[before]
    pieces = []
    for slot, (start, stop) in enumerate(columns):
        overlap = np.minimum(boxes[:, 2], stop * STEP * size) - np.maximum(boxes[:, 0], start * STEP * size)
        members = row[(slots == slot) | (marks.blot[row] & (overlap > 0.5 * size))]
        extent = (start * STEP * size, stop * STEP * size)
        members = _without_slivers(marks, members, *extent)
        if (~marks.small[members]).any():
            pieces.append(Piece(_without_specks(marks, members, extent), slot))
    return pieces


def _without_slivers(marks: Marks, members: Members, left: float, right: float) -> Members:
    """Leaves out a thin mark that stands apart from the figure and outside its column."""
    boxes, solid = marks.boxes[members], ~marks.small[members]
    middles = (boxes[:, 0] + boxes[:, 2]) / 2
    doubtful = solid & (boxes[:, 2] - boxes[:, 0] < SLIVER * marks.height) & ((middles < left) | (middles > right))
    if not doubtful.any():
        return members
    firm = boxes[solid & ~doubtful]
    distances = np.maximum(firm[:, 0] - boxes[:, 2:3], boxes[:, :1] - firm[:, 2]).min(axis=1, initial=np.inf)
    return members[~(doubtful & (distances > 0.6 * GAP * marks.height))]


def _without_specks(marks: Marks, members: Members, column: tuple[float, float] = (np.inf, -np.inf)) -> Members:
    """Small marks count between the characters, and just before them, where a leading point or a sign stands.

    So do those a character further on, within the column: they may be all that is left of a digit.
    """
    boxes, small = marks.boxes[members], marks.small[members]
    left, right, size = boxes[~small, 0].min(), boxes[~small, 2].max(), marks.height
    top, bottom = boxes[~small, 1].min(), boxes[~small, 3].max()
    middle = (top + bottom) / 2
    left, right = (
        min(left, max(column[0] + GAP * size, left - 1.2 * size)),
        max(right, min(column[1], right + 1.2 * size)),
    )
    level = (boxes[:, 3] > min(top, middle - 0.4 * size)) & (boxes[:, 1] < max(bottom, middle + 0.45 * size))
    return members[~small | (level & (boxes[:, 2] > left - GAP * size) & (boxes[:, 0] < right + 0.2 * size))]


def bay_of(marks: Marks, piece: Piece) -> int:
    """How many rules stand to the left of a piece."""
    boxes = marks.boxes[piece.members]
    middle = (boxes[:, 0].min() + boxes[:, 2].max()) / 2
    return sum(rule.x < middle for rule in marks.rules)
