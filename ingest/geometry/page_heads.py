"""The heads over a table on a page: where they end, their phrases, and the columns that each stands over."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..formulas import Array
from .body_limits import rule_cover
from .chunks import extents, find_chunks, within
from .head_spans import Extent as Column
from .head_spans import columns_under, spread_heads
from .marks import GAP, Marks, Members, Piece
from .table_extents import Extent
from .turned_words import in_upright_chains

# Lengths are in digit heights.
#: Heads reach no further above the body, and have no taller space among them unless rules run through it.
HIGHEST, TALLEST_SPACE = 30.0, 4.2
#: The lowest stands no further above the body.
ABOVE_BODY = 7.0
#: They may stand so far outside the figures. A caption is centred on the table to within as much.
OVERHANG = 3.0
#: A gap this wide parts two heads wherever it is; a narrower one only between columns.
PHRASE = 1.25
#: The words of a caption may be as far apart as this.
CAPTION_SPACE = 1.5
#: The small type of a head is at least this tall.
SMALLEST_LETTER = 0.27
#: A head is turned if this share of its marks are in such chains.
MOSTLY_TURNED = 0.35

#: A rule runs right across a table if it covers this share of it.
RIGHT_ACROSS = 0.93

Tier = list[Piece]


def find_heads(marks: Marks, body: Extent, columns: Sequence[Column], free: Members) -> list[Tier]:
    """From the top down. Only `free` marks are taken."""
    size = marks.height
    frame = _frame_top(marks, body)
    zone = within(marks, -np.inf, body.top - HIGHEST * size, np.inf, body.top)
    zone = np.intersect1d(zone, free)
    # Dashes and the bars of = join a phrase, as specks must not.
    zone = zone[
        ((marks.boxes[zone, 2:] - marks.boxes[zone, :2]).max(axis=1) > SMALLEST_LETTER * size) | marks.turned[zone]
    ]
    turned = _turned_heads(marks, zone, body, columns)
    level = np.setdiff1d(zone, np.concatenate([zone[:0], *(piece.members for piece in turned)]))
    phrases = [part for chunk in find_chunks(marks, level, PHRASE) for part in _parted(marks, chunk, columns)]
    phrases = [own for own in phrases if _is_over(marks, own, body) and _is_lettering(marks, own)]
    tiers: list[Tier] = []
    floor = body.top
    ceiling = min([frame, *(marks.boxes[piece.members, 1].min() for piece in turned)])
    for line in _lines_upwards(marks, phrases):
        boxes = extents(marks, line)
        whole = boxes if _is_row_of_heads(marks, boxes, columns) else _joined(boxes, CAPTION_SPACE * size)
        is_prose = whole[0, 0] < columns[0][1] and whole[0, 2] - whole[0, 0] > 0.8 * (body.right - body.left)
        is_framed = boxes[:, 3].max() > ceiling and not is_prose
        if not is_framed and _ends_heads(
            marks, whole, body, columns, floor, has_heads=any(map(len, tiers[:1])) or ceiling < floor
        ):
            break
        tiers.insert(0, _spanned(marks, line, boxes, columns))
        floor = boxes[:, 1].min()
    return _with_turned(marks, tiers, turned)


def _frame_top(marks: Marks, body: Extent) -> float:
    """How far up the rules between the columns reach."""
    tops = [
        rule.top
        for rule in marks.rules
        if body.left < rule.x < body.right and rule.top < body.top < rule.bottom + OVERHANG * marks.height
    ]
    # One rule may seem to run on, through the stems of letters above it.
    return max(sorted(tops)[len(tops) > 2] if tops else body.top, body.top - HIGHEST * marks.height)


def _is_over(marks: Marks, phrase: Members, body: Extent) -> bool:
    return bool(
        marks.boxes[phrase, 0].min() < body.right + marks.height
        and marks.boxes[phrase, 2].max() > body.left - marks.height
    )


def _parted(marks: Marks, chunk: Members, columns: Sequence[Column]) -> list[Members]:
    """Heads that stand close are parted in a gutter, by a gap that is wider than those between their words."""
    boxes = marks.boxes[chunk]
    reach = np.maximum.accumulate(boxes[:-1, 2])
    gaps, middles = (boxes[1:, 0] - reach) / marks.height, (boxes[1:, 0] + reach) / 2
    in_column = np.array([any(start < middle < end for start, end in columns) for middle in middles], dtype=bool)
    spaces = gaps[in_column & (gaps > 0.3)]
    widest_space = 1.25 * np.median(spaces) if len(spaces) else 0
    is_wide: dict[int, bool] = {}
    for (_, left), (right, _) in pairwise(columns):
        inside = np.flatnonzero((middles >= left) & (middles <= right) & (gaps > 0.3))
        if len(inside) and boxes[0, 0] < left and boxes[:, 2].max() > right:
            widest = int(inside[gaps[inside].argmax()])
            is_wide[widest + 1] = gaps[widest] > max(GAP, widest_space)
    parts = np.split(chunk, list(is_wide))
    if len(parts) > 2 and _stand_over_columns(extents(marks, parts), columns):
        return parts
    return np.split(chunk, [cut for cut in is_wide if is_wide[cut]])


def _stand_over_columns(line: Array, columns: Sequence[Column]) -> bool:
    """Whether nearly all of these phrases are centred over one column each, and reach over no other."""
    edges = np.array(columns)
    pitch = (edges[-1, 1] - edges[0, 0]) / len(edges)
    apart = np.abs(line[:, ::2].mean(axis=1)[:, None] - edges.mean(axis=1)).min(axis=1)
    covered = ((line[:, :1] < edges[:, 1]) & (line[:, 2:3] > edges[:, 0])).sum(axis=1)
    return bool(np.mean((apart < 0.2 * pitch) & (covered == 1)) >= 0.85)


def _is_row_of_heads(marks: Marks, line: Array, columns: Sequence[Column]) -> bool:
    """Whether rules part its phrases, or most columns have one to themselves."""
    y, edges = line[:, 1::2].mean(), np.array(columns)
    ruled = sum(rule.top <= y <= rule.bottom and line[0, 2] <= rule.x <= line[-1, 0] for rule in marks.rules)
    over = (line[:, :1] < edges[:, 1]) & (line[:, 2:3] > edges[:, 0])
    own = np.count_nonzero(over[over.sum(axis=1) == 1].sum(axis=0) == 1)
    return bool(
        2 * ruled >= len(line) > 1 or own >= 0.7 * max(len(columns), len(line)) or _stand_over_columns(line, columns)
    )


def _joined(line: Array, gap: float) -> Array:
    """The boxes of a line's phrases, with those that only a wide space parts taken as one."""
    groups = np.split(line, 1 + np.flatnonzero(line[1:, 0] - line[:-1, 2] > gap))
    return np.array([(*own[:, :2].min(axis=0), *own[:, 2:].max(axis=0)) for own in groups])


def _is_lettering(marks: Marks, phrase: Members) -> bool:
    """Not specks alone, nor what is left of a rule."""
    widths, heights = (marks.boxes[phrase, 2:] - marks.boxes[phrase, :2]).T
    is_letter = (widths < 4 * heights) & (widths > SMALLEST_LETTER * marks.height)
    return bool((~marks.small[phrase] & (is_letter | marks.is_text)).any())


def _lines_upwards(marks: Marks, phrases: list[Members]) -> list[list[Members]]:
    """Phrases that are about level, each line from the left."""
    lines: list[list[Members]] = []
    heights = [float(np.median(marks.boxes[own, 1::2].mean(axis=1))) for own in phrases]
    start = np.inf
    for at in np.argsort(heights)[::-1].tolist():
        if start - heights[at] > 0.6 * marks.height:
            lines.append([])
            start = heights[at]
        lines[-1].append(phrases[at])
    return [sorted(line, key=lambda own: marks.boxes[own[0], 0]) for line in lines]


def _ends_heads(
    marks: Marks, line: Array, body: Extent, columns: Sequence[Column], floor: float, has_heads: bool
) -> bool:
    """Whether a line is no longer a head, but a caption or prose. `floor` is the top of what stands under it."""
    size, bottom = marks.height, line[:, 3].max()
    if floor - bottom > (TALLEST_SPACE if has_heads else ABOVE_BODY) * size:
        return True
    if has_heads and floor < body.top and is_ruled(marks, bottom, floor, body) and len(line) < len(columns):
        return True
    left, right = line[:, 0].min(), line[:, 2].max()
    if len(line) > 1:
        return bool((line[:, 2] - line[:, 0]).max() > 0.8 * (body.right - body.left))
    first, last = columns_under((left, right), columns)
    is_centred = abs(left + right - body.left - body.right) / 2 < (columns[0][1] - columns[0][0]) / 2 + size / 2
    is_centred |= has_heads and rule_cover(marks, bottom, floor, body) > 0.5 and first < len(columns) / 2 < last + 1
    overhangs = left < body.left - OVERHANG * size or right > body.right + OVERHANG * size
    return bool(
        (first == 0 and (last > 0 or overhangs))
        or (is_centred and (last > first or (has_heads and floor - bottom > PHRASE * size)))
    )


def is_ruled(marks: Marks, top: float, bottom: float, body: Extent) -> bool:
    """Whether a rule runs right across the table between two heights."""
    return rule_cover(marks, top, bottom, body) > RIGHT_ACROSS


def _spanned(marks: Marks, line: list[Members], boxes: Array, columns: Sequence[Column]) -> Tier:
    """A head takes all the columns between its rules; where it shares them or has none, those that it is
    centred over.
    """
    spread = spread_heads([(left, right) for left, _, right, _ in boxes.tolist()], columns)
    y = float(boxes[:, 1::2].mean())
    rules = sorted(rule.x for rule in marks.rules if rule.top <= y <= rule.bottom)
    bays = np.searchsorted(rules, boxes[:, ::2].mean(axis=1)).tolist()
    of_columns = np.searchsorted(rules, [(start + end) / 2 for start, end in columns])
    tier = []
    for members, bay, span in zip(line, bays, spread, strict=True):
        inside = np.flatnonzero(of_columns == bay).tolist()
        if inside and len(set(of_columns.tolist())) > 1:
            if bays.count(bay) == 1 and (
                len(inside) <= 2 * (span[1] - span[0] + 1) or (span[0] > inside[0] and span[1] < inside[-1])
            ):
                span = inside[0], inside[-1]
            span = min(max(span[0], inside[0]), inside[-1]), max(min(span[1], inside[-1]), inside[0])
        tier.append(Piece(members, *span))
    return tier


def _turned_heads(marks: Marks, zone: Members, body: Extent, columns: Sequence[Column]) -> list[Piece]:
    """For each column, the words over it that run up or down the page."""
    zone = zone[
        (marks.boxes[zone, 2] > body.left - OVERHANG * marks.height)
        & (marks.boxes[zone, 0] < body.right + OVERHANG * marks.height)
    ]
    chained = marks.turned[zone] if marks.is_text else in_upright_chains(marks, zone)
    if not chained.any():
        return []
    x = marks.boxes[zone, ::2].mean(axis=1)
    slots = np.searchsorted(column_edges(marks, columns, body.top - marks.height), x)
    pieces = []
    for slot in np.unique(slots[chained]).tolist():
        # Its words follow one another with no taller space than that between level lines of a head.
        among = np.flatnonzero((slots == slot) & (chained | (not marks.is_text)))
        among = among[marks.boxes[zone[among], 1].argsort()]
        boxes = marks.boxes[zone[among]]
        runs = np.split(
            among, 1 + np.flatnonzero(boxes[1:, 1] - np.maximum.accumulate(boxes[:-1, 3]) > PHRASE * marks.height)
        )
        own = [run for run in runs if chained[run].any()][-1]
        is_near = marks.boxes[zone[own], 3].max() > min(_frame_top(marks, body), body.top - ABOVE_BODY * marks.height)
        if is_near and np.mean(chained[own]) > MOSTLY_TURNED:
            pieces.append(Piece(zone[own], slot, slot, is_turned=True))
    return pieces


def column_edges(marks: Marks, columns: Sequence[Column], y: float) -> Array:
    """Between each two columns: a rule, or else the middle of the gutter."""
    rules = np.array([rule.x for rule in marks.rules if rule.top <= y <= rule.bottom])
    edges = []
    for (_, left), (right, _) in pairwise(columns):
        between = rules[(rules >= left - 0.2 * marks.height) & (rules <= right + 0.2 * marks.height)]
        edges.append(between.mean() if len(between) else (left + right) / 2)
    return np.array(edges)


def _with_turned(marks: Marks, tiers: list[Tier], turned: list[Piece]) -> list[Tier]:
    """The turned heads are a line of their own, under those that stand higher than their feet."""
    if not turned:
        return tiers
    foot = float(np.median([marks.boxes[piece.members, 3].max() for piece in turned]))
    above = sum(marks.boxes[tier[0].members, 3].max() < foot for tier in tiers)
    return [*tiers[:above], turned, *tiers[above:]]
