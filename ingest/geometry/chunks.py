"""Marks that stand together, as a figure or a phrase does, wherever on the page they are."""

from itertools import accumulate

import cv2
import numpy as np

from ..formulas import Array
from .marks import STEP, Marks, Members

#: Only this much above and below its middle does a mark reach out to its neighbours, so that lines stay apart.
REACH = 0.24


def find_chunks(marks: Marks, among: Members, gap: float) -> list[Members]:
    """Each from left to right.

    A narrower `gap`, in digit heights, lies within a chunk unless a rule runs through it.
    """
    if not len(among):
        return []
    step = STEP * marks.height
    boxes = marks.boxes[among] / step
    origin = boxes[:, :2].min(axis=0) - 2 * gap / STEP
    boxes = boxes - np.tile(origin, 2)
    middles = ((boxes[:, :2] + boxes[:, 2:]) / 2).astype(int)
    canvas = np.zeros((int(boxes[:, 3].max()) + 5, int(boxes[:, 2].max() + 2 * gap / STEP)), np.uint8)
    across, down = gap / STEP / 2, round(REACH / STEP)
    for (left, _, right, _), y in zip(boxes.tolist(), middles[:, 1].tolist(), strict=True):
        canvas[y - down : y + down + 1, round(left - across) : round(right + across)] = 1
    for rule in marks.rules:
        x, top, bottom = (np.array(rule) / step - origin[[0, 1, 1]]).astype(int).tolist()
        if 0 <= x < canvas.shape[1] and bottom > 0:
            canvas[max(0, top) : bottom, x] = 0
    labels = cv2.connectedComponents(canvas, connectivity=4)[1]
    own = np.maximum(labels[middles[:, 1], middles[:, 0]], labels[middles[:, 1], middles[:, 0] - 1])
    order = np.lexsort((boxes[:, 0], own))
    return np.split(among[order], np.flatnonzero(np.diff(own[order])) + 1)


def extents(marks: Marks, chunks: list[Members]) -> Array:
    """The box around each."""
    if not chunks:
        return np.zeros((0, 4))
    boxes, starts = marks.boxes[np.concatenate(chunks)], [0, *accumulate(map(len, chunks[:-1]))]
    return np.hstack([np.minimum.reduceat(boxes[:, :2], starts), np.maximum.reduceat(boxes[:, 2:], starts)])


def within(marks: Marks, left: float, top: float, right: float, bottom: float) -> Members:
    """The marks whose middles lie in a box."""
    x, y = ((marks.boxes[:, :2] + marks.boxes[:, 2:]) / 2).T
    return np.flatnonzero((x >= left) & (x <= right) & (y >= top) & (y <= bottom))
