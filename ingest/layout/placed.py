"""Lays out text that comes with its positions, as a born-digital PDF's does."""

from collections.abc import Sequence

import numpy as np

from ingest.formulas import Array
from ingest.layout.grid import find_rows
from ingest.layout.marks import Marks, Piece, Rule, bay_of
from ingest.layout.page_lines import Entry, ReadRow, page_lines
from ingest.tokens import Line, Spot

Box = tuple[float, float, float, float]

#: A gap of this many digit heights between characters is a space.
SPACE = 0.2


def placed_lines(
    texts: Sequence[tuple[str, Box]],
    size: tuple[float, float],
    digit_height: float,
    lines: Sequence[Box] = (),
    turns: int = 0,
) -> tuple[Line, ...]:
    """`texts` are characters or words, and `lines` are rules, in fractions of a page of this `size`.

    A digit takes up the share `digit_height` of its box. The text is turned clockwise by `turns` quarters.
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
        return Entry(text, piece.slot, Spot((x0, y0, x1, y1)), bay_of(marks, piece))

    return page_lines([ReadRow([entry(piece) for piece in row.pieces], row.table) for row in find_rows(marks)])


def _upright(boxes: Array, size: tuple[float, float], turns: int) -> Array:
    width, height = size
    boxes = boxes * (width, height, width, height)
    for _ in range(turns):
        boxes = np.column_stack([boxes[:, 1], width - boxes[:, 2], boxes[:, 3], width - boxes[:, 0]])
        width, height = height, width
    return boxes


def _joined(rules: list[Rule], height: float) -> list[Rule]:
    """A rule is often drawn cell by cell, or as the two sides of a thin box."""
    joined: list[Rule] = []
    for rule in sorted(rules):
        if joined and rule.x - joined[-1].x < height / 3:
            joined[-1] = Rule(joined[-1].x, min(joined[-1].top, rule.top), max(joined[-1].bottom, rule.bottom))
        else:
            joined.append(rule)
    return joined
