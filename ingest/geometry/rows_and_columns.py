"""Finds the rows of a page, the tables among them and their columns, from where the marks stand."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..formulas import Array
from .marks import GAP, SLIVER, STEP, Marks, Mask, Members, Piece, cells_of, without_specks

#: Rows that must leave the same gaps to make a table.
WINDOW = 4
#: A table does not go on across a taller space.
LONGEST_LEAP = 6.0
#: A gap between columns may be crossed by this share of the rows, for heads and stray marks.
CROSSED = 0.2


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
    rows = [GridRow(y, [Piece(without_specks(marks, row), None)]) for y, row in zip(centres, members, strict=True)]
    for table, span in enumerate(_tables(covers, np.array(centres) / marks.height, _rule_steps(marks))):
        inked = np.array([_inked(marks, members[at], covers.shape[1]) for at in range(span.start, span.stop)])
        columns = _columns(covers[span], inked, _rule_steps(marks, centres[span.start], centres[span.stop - 1]))
        edges = np.array([(left[1] + right[0]) / 2 for left, right in pairwise(columns)]) * STEP * marks.height
        for at in range(span.start, span.stop):
            rows[at] = GridRow(centres[at], cells_of(marks, members[at], centres[at], edges, columns), table)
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


def _inked(marks: Marks, row: Members, steps: int) -> Mask:
    """Which steps a row's marks themselves take up, with nothing filled in between."""
    inked = np.zeros(steps, dtype=bool)
    for left, right in (marks.boxes[row][:, ::2] / (STEP * marks.height)).astype(int).tolist():
        inked[max(0, left) : right + 1] = True
    return inked


def _gaps(covers: Mask, rules: list[int]) -> list[tuple[int, int]]:
    """The gaps that all these rows leave, and that most have figures on both sides of."""
    first, last = covers.argmax(axis=1), covers.shape[1] - covers[:, ::-1].argmax(axis=1)
    return [
        (start, stop)
        for start, stop in _runs(covers.sum(axis=0) == 0)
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


def _columns(covers: Mask, inked: Mask, rules: list[int]) -> list[tuple[int, int]]:
    # Captions and spanning heads have fewer pieces than the rows of figures, and no say in where the columns are.
    pieces = np.array([len(_runs(cover)) for cover in covers])
    full = pieces > 0.6 * np.quantile(pieces, 0.75)
    crossed = CROSSED * np.count_nonzero(full)
    busy, solid = covers[full].sum(axis=0) > crossed, (covers & inked)[full].sum(axis=0)
    # A speck can bridge a narrow gap in one row, but specks do not line up as points do.
    for start, stop in _runs(solid <= crossed):
        if stop - start >= GAP / STEP and 2 * np.count_nonzero(covers[full, start:stop].all(axis=1)) < full.sum():
            busy[start:stop] &= (
                min(solid[max(0, start - 15) : start].max(initial=0), solid[stop : stop + 15].max(initial=0))
                < 2 * crossed
            )
    for start, stop in _runs(~busy):
        if start and stop - start < 0.6 * GAP / STEP and stop < len(busy):
            busy[start:stop] = True
    busy[[rule for rule in rules if rule < len(busy)]] = False
    # A sliver beside a rule is where a head runs over it.
    columns = [(start, stop) for start, stop in _runs(busy) if stop - start > 1]
    for at in range(len(columns) - 1, 0, -1):  # What mostly runs on into the next column is part of it.
        (start, inner), (outer, stop) = columns[at - 1 : at + 1]
        both = covers[full & covers[:, start:inner].any(axis=1) & covers[:, outer:stop].any(axis=1)]
        if 2 * np.count_nonzero(both[:, inner:outer].all(axis=1)) > len(both):
            columns[at - 1 : at + 1] = [(start, stop)]
    sparse = np.zeros_like(busy)
    for cover in covers[max(0, int(full.argmax()) - 1) :]:
        for start, stop in _runs(cover):
            sparse[start:stop] |= stop - start > SLIVER / STEP and not busy[max(0, start - 5) : stop + 5].any()
    # Where the figures of a column reach out to, there is no room for another.
    for cover in covers[full]:
        for start, stop in _runs(cover):
            if busy[start:stop].any():
                sparse[max(0, start - 5) : stop + 5] = False
    return sorted(columns + [(start, stop) for start, stop in _runs(sparse) if stop - start > SLIVER / STEP])
