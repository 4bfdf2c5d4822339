"""Finds the letters of words that run up or down the page."""

import numpy as np

from .marks import Marks, Mask, Members

#: A turned word is a chain of so many marks, each no further from the next than this, in digit heights.
TURNED_MARKS, TURNED_GAP = 4, 0.5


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
