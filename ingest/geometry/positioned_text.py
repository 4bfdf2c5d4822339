"""Lays out text that comes with its positions, as a born-digital PDF's does."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ..formulas import Array
from ..tokens import Box, Line, Spot
from .marks import Marks, Piece, Rule, rules_left_of
from .page_lines import Entry, ReadRow, is_body, page_lines
from .rows_and_columns import find_rows

#: A gap of this many digit heights between characters is a space.
SPACE = 0.2
#: And one of this many parts two heads.
PHRASE = 1.05


def placed_lines(
    texts: Sequence[tuple[str, Box]],
    size: tuple[float, float],
    digit_height: float,
    lines: Sequence[Box] = (),
    turns: int = 0,
    skewed: bool = False,
) -> tuple[Line, ...]:
    """`texts` are characters or words, and `lines` are rules, in fractions of a page of this `size`.

    A digit takes up the share `digit_height` of its box. The text is turned clockwise by `turns` quarters.
    Words from the OCR of a scan may be `skewed`.
    """
    if not texts:
        return ()
    given = np.array([box for _, box in texts], dtype=float)
    boxes = _upright(given, size, turns)
    figures = np.array([text[:1].isdigit() for text, _ in texts])
    heights = boxes[:, 3] - boxes[:, 1]
    height = digit_height * float(np.median(heights[figures] if figures.any() else heights))
    if not height > boxes[:, 2:].max() / 2000:
        return ()
    boxes = _level(boxes, height) if skewed else boxes
    drawn = _upright(np.array(lines, dtype=float).reshape(-1, 4), size, turns)
    rules = [Rule((x0 + x1) / 2, y0, y1) for x0, y0, x1, y1 in drawn.tolist() if x1 - x0 < height / 3 < (y1 - y0) / 3]
    none = np.zeros(len(boxes), dtype=bool)
    leaders = np.array([set(text) <= set("._…") for text, _ in texts])
    marks = Marks(boxes, leaders, none, _joined(rules, height), height)

    def entry(piece: Piece) -> Entry:
        members = piece.members[np.argsort(boxes[piece.members, 0], kind="stable")]
        gaps = np.append(boxes[members[1:], 0] - boxes[members[:-1], 2], 0)
        text = "".join(texts[at][0] + " " * bool(gap > SPACE * height) for at, gap in zip(members, gaps, strict=True))
        x0, y0, x1, y1 = (
            np.clip([*given[members, :2].min(axis=0), *given[members, 2:].max(axis=0)], 0, 1).round(5).tolist()
        )
        return Entry(text, piece.slot, Spot((x0, y0, x1, y1)), rules_left_of(marks, piece))

    rows = find_rows(marks)
    worded = [not is_body([entry(piece).text for piece in row.pieces]) for row in rows]
    columns: defaultdict[int | None, dict[int | None, tuple[float, float]]] = defaultdict(dict)
    for row in (row for row, is_head in zip(rows, worded, strict=True) if not is_head):
        for members, slot in row.pieces:
            left, right = columns[row.table].get(slot, (np.inf, -np.inf))
            columns[row.table][slot] = min(left, boxes[members, 0].min()), max(right, boxes[members, 2].max())
    pieces = (
        _as_phrases(row.pieces, marks, columns[row.table]) if is_head and row.table is not None else row.pieces
        for row, is_head in zip(rows, worded, strict=True)
    )
    return page_lines([ReadRow(list(map(entry, own)), row.table) for row, own in zip(rows, pieces, strict=True)])


def _as_phrases(pieces: list[Piece], marks: Marks, columns: dict[int | None, tuple[float, float]]) -> list[Piece]:
    """A head is often wider than its figures. Each stays whole, over the one column that it covers."""
    if not pieces or not columns:
        return pieces
    members = np.concatenate([piece.members for piece in pieces])
    members = members[np.argsort(marks.boxes[members, 0], kind="stable")]
    gaps = marks.boxes[members[1:], 0] - marks.boxes[members[:-1], 2]
    phrases = []
    for phrase in np.split(members, np.flatnonzero(gaps > PHRASE * marks.height) + 1):
        left, right = marks.boxes[phrase[0], 0], marks.boxes[phrase[-1], 2]
        overlaps = {slot: min(right, end) - max(left, start) for slot, (start, end) in columns.items()}
        covered = [slot for slot, overlap in overlaps.items() if overlap > 0]
        if len(covered) == 1 or len(phrase) == len(members):
            phrases.append(Piece(phrase, max(overlaps, key=lambda slot: overlaps[slot])))
        else:
            parts = (Piece(piece.members[np.isin(piece.members, phrase)], piece.slot) for piece in pieces)
            phrases += [part for part in parts if len(part.members)]
    return phrases


def _upright(boxes: Array, size: tuple[float, float], turns: int) -> Array:
    width, height = size
    boxes = boxes * (width, height, width, height)
    for _ in range(turns):
        boxes = np.column_stack([boxes[:, 1], width - boxes[:, 2], boxes[:, 3], width - boxes[:, 0]])
        width, height = height, width
    return boxes


def _level(boxes: Array, height: float) -> Array:
    """Turned by the angle, up to about 5 degrees, at which their middles gather most tightly into rows."""
    x, y = (boxes[:, 0] + boxes[:, 2]) / 2, (boxes[:, 1] + boxes[:, 3]) / 2

    def gathered(slope: float) -> float:
        levels = 4 * (y - slope * x) / height
        return float(np.sum(np.convolve(np.bincount((levels - levels.min()).astype(int)), (1, 2, 1)) ** 2))

    slope = max(sorted(np.linspace(-0.09, 0.09, 181).tolist(), key=abs), key=gathered)
    moved = boxes + np.column_stack([slope * y, -slope * x] * 2)
    level: Array = moved - np.tile(np.minimum(0, moved[:, :2].min(axis=0)), 2)
    return level


def _joined(rules: list[Rule], height: float) -> list[Rule]:
    """A rule is often drawn cell by cell, or as the two sides of a thin box."""
    joined: list[Rule] = []
    for rule in sorted(rules):
        if joined and rule.x - joined[-1].x < height / 3:
            joined[-1] = Rule(joined[-1].x, min(joined[-1].top, rule.top), max(joined[-1].bottom, rule.bottom))
        else:
            joined.append(rule)
    return joined
