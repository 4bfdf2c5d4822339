"""Finds the body of each table on a page: figures that stand under one another, in columns that share their rows.

Prose, equations, maps and gutters hold figures too, but not in line both ways.
"""

from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from ..formulas import Array
from .marks import Mask, Members

# Lengths are in digit heights.
#: A column does not go on across a taller space, nor across words that take more than so many of its rows.
LONGEST_LEAP, ROWS_OF_WORDS = 6.0, 2.5
#: Figures are in one row if their middles are this level, and this near.
LEVEL, WIDEST_GUTTER = 0.5, 45.0
#: Two columns are of one table if this share of the shorter's figures have the other's beside them.
SHARED_ROWS = 0.5
#: Words beside a table are its labels if they are level with this share of its rows.
LABELLED = 0.7
#: They are prose if more than so many lines, within this distance above and below the table, keep to their margin.
PROSE_LINES, PROSE_REACH = 4, 16.0
#: A column of a table is at least so many times as tall as a run of words in prose that pass for figures.
TALLER_THAN_PROSE = 2.5
#: A column that stands alone needs so many figures; and so many outside the tables, in one row, look like a row.
LONE_COLUMN, STRAY_ROW = 3, 3
#: A lone figure within this distance of a table's side is part of it.
NEAR = 12.0
#: No two tables stand closer than this.
RULED_GUTTER = 2.0
#: With fewer figures a table must be orderly, and its figures so nearly flush at a side or in the middle.
MANY, FLUSH = 24, 0.3


class Extent(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Tables(NamedTuple):
    #: From the top, and then from the left.
    bodies: list[Extent]
    #: Rows of figures that are in none of them, as the numbers of their chunks.
    strays: list[Members]


def find_tables(boxes: Array, is_figure: Mask, is_word: Mask, size: float) -> Tables:
    """From the box of each chunk of a page, in which a digit is `size` tall."""
    numbers = np.flatnonzero(is_figure)
    figures, words = boxes[is_figure] / size, boxes[is_word] / size
    if len(figures) < 2:
        return Tables([], [])
    columns = _components(len(figures), _links_down(figures, words))
    beside = _links_across(figures)
    tables = _components(len(figures), [*_joined_columns(columns, beside), *enumerate(columns.tolist())])
    tables = _with_stubs_joined(figures, tables)
    bodies, lone = [], np.bincount(tables)[tables] < LONE_COLUMN
    for table in np.unique(tables).tolist():
        own = tables == table
        own &= ~_of_prose_beside(figures, own, columns, words)
        body = _with_labels(figures[own], words, figures[~own])
        tallest = int(np.bincount(columns[own]).max())
        has_labels = body.left < figures[own, 0].min()
        is_wide = _across(figures[own]) > 1
        is_plain = own.sum() >= MANY or _is_orderly(figures[own], columns[own])
        if is_plain and ((is_wide and tallest > 1) or (has_labels and tallest >= LONE_COLUMN)):
            bodies.append(body)
        elif not is_wide and _is_orderly(figures[own], columns[own]):
            lone |= own
    loose = figures[lone]
    loose = loose[~_are_in_sentences(loose, words)]
    bodies = _merged([_with_sparse_columns(body, loose, words, _middle_heights(figures[~lone])) for body in bodies])
    middles = (figures[:, :2] + figures[:, 2:]) / 2
    outside = np.ones(len(figures), dtype=bool)
    for body in bodies:
        outside &= ~((middles >= body[:2]) & (middles <= body[2:])).all(axis=1)
    rows = _components(len(figures), [(one, other) for one, other in beside if outside[one] and outside[other]])
    strays = [numbers[rows == row] for row in np.flatnonzero(np.bincount(rows) >= STRAY_ROW)]
    bodies.sort(key=lambda body: (round(body.top / LONGEST_LEAP), body.left))
    return Tables([Extent(*(edge * size for edge in body)) for body in bodies], strays)


def _are_in_sentences(figures: Array, words: Array) -> Mask:
    gaps = np.maximum(figures[:, None, :2], words[:, :2]) - np.minimum(figures[:, None, 2:], words[:, 2:])
    found: Mask = np.asarray(((gaps[..., 0] < RULED_GUTTER) & (gaps[..., 1] < -0.3)).any(axis=1))
    return found


def _of_prose_beside(figures: Array, own: Mask, columns: Members, words: Array) -> Mask:
    """Words that pass for figures at a table's right: a few under one another, each with other words beside it."""
    heights = np.bincount(columns)[columns]
    is_short: Mask = own & (heights * TALLER_THAN_PROSE <= heights[own].max())
    is_short &= figures[:, 0] > figures[own & ~is_short, 2].max()
    is_short[is_short] = _are_in_sentences(figures[is_short], words)
    return is_short


def _middle_heights(boxes: Array) -> Array:
    middles: Array = (boxes[:, 1] + boxes[:, 3]) / 2
    return middles


def _components(count: int, links: Iterable[tuple[int, int]]) -> Members:
    """For each item, the first of those that it is linked to, however indirectly."""
    parents = list(range(count))

    def root(item: int) -> int:
        while parents[item] != item:
            parents[item] = item = parents[parents[item]]
        return item

    for one, other in links:
        first, second = sorted((root(one), root(other)))
        parents[second] = first
    return np.array([root(item) for item in range(count)], dtype=int)


def _links_down(figures: Array, words: Array) -> list[tuple[int, int]]:
    """Each figure with the next one under it."""
    y, word_y, leaps = _middle_heights(figures), _middle_heights(words), {}
    for at, (left, _, right, _) in enumerate(figures.tolist()):
        drops = y - y[at]
        under = np.flatnonzero(
            (drops > 0.8) & (drops < LONGEST_LEAP) & (figures[:, 0] < right + 0.3) & (figures[:, 2] > left - 0.3)
        )
        if len(under):
            nearest = int(under[drops[under].argmin()])
            leaps[at, nearest] = float(drops[nearest])
    pitch = float(np.median(list(leaps.values()) or [0]))

    def is_parted(upper: int, lower: int) -> bool:
        between = (word_y > y[upper]) & (word_y < y[lower])
        return bool((between & (words[:, 0] < figures[upper, 2]) & (words[:, 2] > figures[upper, 0])).any())

    return [pair for pair, leap in leaps.items() if leap <= ROWS_OF_WORDS * pitch or not is_parted(*pair)]


def _links_across(figures: Array) -> list[tuple[int, int]]:
    """Each figure with the next one to its right."""
    y, links = _middle_heights(figures), []
    for at, right in enumerate(figures[:, 2].tolist()):
        gaps = figures[:, 0] - right
        level = np.flatnonzero((np.abs(y - y[at]) < LEVEL) & (gaps > -0.2) & (gaps < WIDEST_GUTTER))
        if len(level := level[level != at]):
            links.append((at, int(level[gaps[level].argmin()])))
    return links


def _joined_columns(columns: Members, beside: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    sizes = np.bincount(columns)
    pairs, counts = np.unique(columns[np.array(beside, dtype=int).reshape(-1, 2)], axis=0, return_counts=True)
    return [
        (one, other)
        for (one, other), count in zip(pairs.tolist(), counts.tolist(), strict=True)
        if count >= max(2, SHARED_ROWS * min(sizes[one], sizes[other]))
    ]


def _with_stubs_joined(figures: Array, tables: Members) -> Members:
    """A size that serves two lines is set half way between them, so it shares no row with its table."""
    y, joined = _middle_heights(figures), tables.copy()
    large = np.flatnonzero(np.bincount(tables) >= LONE_COLUMN).tolist()
    for stub, table in permutations(large, 2):
        own, other = tables == stub, tables == table
        if not 0 < figures[other, 0].min() - figures[own, 2].max() < WIDEST_GUTTER or own.sum() > other.sum():
            continue
        offsets = y[other] - y[own, None]
        above, below = np.where(offsets < 0, -offsets, 1e9).min(axis=1), np.where(offsets > 0, offsets, 1e9).min(axis=1)
        if np.mean(np.isclose(above, below, atol=FLUSH) & (above > LEVEL) & (above < LONGEST_LEAP / 2)) >= LABELLED:
            joined[own] = joined[table]
    return joined


def _is_orderly(figures: Array, columns: Members) -> bool:
    """A few figures fall into line by chance on a map or a diagram, but not flush and evenly spaced."""
    flush, steps = 0, []
    for column in np.unique(columns).tolist():
        own = figures[columns == column]
        own = own[own[:, 1].argsort()]
        edges = np.column_stack([own[:, 0], own[:, 2], own[:, ::2].mean(axis=1)])
        flush += int(np.count_nonzero(np.abs(np.diff(edges, axis=0)).min(axis=1) < FLUSH))
        steps += np.diff(_middle_heights(own)).tolist()
    even = np.abs(np.array(steps) - np.median(steps or [0])) < 0.25
    return len(steps) > 1 and flush >= 0.7 * len(steps) and even.mean() >= 0.6


def _across(figures: Array) -> float:
    """How many figures a row has, on average. A close row may be one chunk, so each counts by its width."""
    rows = 1 + np.count_nonzero(np.diff(np.sort(_middle_heights(figures))) > LEVEL)
    return float(np.ceil((figures[:, 2] - figures[:, 0]) / 9).sum() / rows)


def _with_labels(figures: Array, words: Array, others: Array) -> Extent:
    """The box around the figures, and around the words at either side that keep to their rows."""
    body = Extent(*figures[:, :2].min(axis=0).tolist(), *figures[:, 2:].max(axis=0).tolist())
    y, word_y = np.sort(_middle_heights(figures)), _middle_heights(words)
    rows = y[np.diff(y, prepend=-np.inf) > LEVEL]
    neighbours = others[(others[:, 3] > body.top) & (others[:, 1] < body.bottom)]
    is_beside = (word_y > body.top) & (word_y < body.bottom)
    is_level = np.abs(word_y[:, None] - y).min(axis=1) < 0.4
    wall = neighbours[neighbours[:, 2] <= body.left, 2]
    on_left = (words[:, 2] <= body.left) & (
        words[:, 0] > (np.median(wall) if len(wall) > 2 else body.left - WIDEST_GUTTER)
    )
    on_right = (words[:, 0] >= body.right) & (not np.count_nonzero(neighbours[:, 0] >= body.right) > 2)
    for side in (is_beside & on_left, is_beside & on_right):
        labelled = (np.abs(word_y[side & is_level, None] - rows) < LEVEL).any(axis=0)
        labels = words[side & is_level]
        if labelled.mean() >= LABELLED and np.mean(is_level[side]) >= LABELLED and not _is_prose(labels, words, body):
            body = body._replace(left=min(body.left, labels[:, 0].min()), right=max(body.right, labels[:, 2].max()))
    return body


def _is_prose(labels: Array, words: Array, body: Extent) -> bool:
    """Prose at a table's right goes on above its heads or below it, from the same margin."""
    margin, y = np.quantile(labels[:, 0], 0.1), _middle_heights(words)
    beyond = ((y < body.top) & (y > body.top - PROSE_REACH)) | ((y > body.bottom) & (y < body.bottom + PROSE_REACH))
    return bool(margin > body.right and np.count_nonzero(beyond & (np.abs(words[:, 0] - margin) < FLUSH)) > PROSE_LINES)


def _with_sparse_columns(body: Extent, loose: Array, words: Array, rows: Array) -> Extent:
    """A size that is printed once for several rows, or the last step of a staircase, stands alone beside a table."""
    beside = loose[
        (loose[:, 1] > body.top - LEVEL) & (loose[:, 3] < body.bottom + LEVEL) & (loose[:, 3] - loose[:, 1] > 0.6)
    ]
    # Several that stand under one another, level with its rows, may be further off.
    is_level = (np.abs(_middle_heights(beside)[:, None] - rows) < LEVEL).any(axis=1)
    is_column = (is_level & (beside[:, None, 0] < beside[:, 2]) & (beside[:, 0] < beside[:, None, 2])).sum(axis=1) > 1
    reach = np.where(is_level & is_column, WIDEST_GUTTER, NEAR)
    beside = beside[(beside[:, 2] > body.left - reach) & (beside[:, 0] < body.right + NEAR)]
    left, right = beside[:, 0].min(initial=body.left), beside[:, 2].max(initial=body.right)
    words = words[(words[:, 1] > body.top) & (words[:, 3] < body.bottom)]
    # Among the lines of prose at a table's right, a few words always pass for figures.
    is_in_prose = np.count_nonzero((words[:, 0] > body.right) & (words[:, 0] < right)) > 2 * len(beside)
    return body._replace(left=left, right=body.right if is_in_prose else right)


def _merged(bodies: list[Extent]) -> list[Extent]:
    """Bodies that overlap are one, as the steps of a staircase are."""
    done: list[Extent] = []
    for body in sorted(bodies, key=lambda body: body.left - body.right):
        while overlapping := next((other for other in done if _overlap(body, other)), None):
            done.remove(overlapping)
            body = Extent(*map(min, body[:2], overlapping[:2]), *map(max, body[2:], overlapping[2:]))
        done.append(body)
    return done


def _overlap(one: Extent, other: Extent) -> bool:
    """Or stand so close side by side that only a rule can be between them."""
    shared = min(one.bottom, other.bottom) - max(one.top, other.top)
    is_abreast = shared > 0.8 * max(one.bottom - one.top, other.bottom - other.top)
    return shared > 0 and max(one.left, other.left) - min(one.right, other.right) < (RULED_GUTTER if is_abreast else 0)
