"""Finds the lines of type among some marks, and the columns of a table's rows."""

import numpy as np

from .marks import GAP, SLIVER, STEP, Marks, Mask, Members

#: A gap between columns may be crossed by this share of the rows, for remarks and stray marks.
CROSSED = 0.2


def find_columns(marks: Marks, centres: list[float], lines: list[Members]) -> list[tuple[int, int]]:
    """From where to where each column runs, in steps."""
    covers = np.array([_cover(marks, row, y) for y, row in zip(centres, lines, strict=True)])
    inked = np.array([_inked(marks, row, covers.shape[1]) for row in lines])
    return _columns(covers, inked, _rule_steps(marks, centres[0], centres[-1]))


def find_lines(marks: Marks, among: Members) -> tuple[list[float], list[Members]]:
    """The middle of each line of type, and its marks from left to right."""
    boxes, size = marks.boxes, marks.height
    chosen = np.isin(np.arange(len(boxes)), among)
    middles, type_ = (boxes[:, 1] + boxes[:, 3]) / 2, chosen & ~marks.small & ~marks.blot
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
    near = (np.abs(middles - centres[nearest]) < 0.8 * size) & chosen & ~marks.blot
    blots, lines = np.flatnonzero(marks.blot & chosen), []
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


def _columns(covers: Mask, inked: Mask, rules: list[int]) -> list[tuple[int, int]]:
    # Titles and remarks have fewer pieces than the rows of figures, and no say in where the columns are.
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
