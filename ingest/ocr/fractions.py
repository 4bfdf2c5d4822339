"""Fractions set in small type, which no reader knows, are redrawn at full size as 1/2."""

from collections.abc import Sequence

import cv2
import numpy as np

from . import Pixels


def find_fraction(boxes: Pixels, middle: float, height: float) -> Pixels | None:
    """The boxes of a numerator and its denominator, if the marks hold such a pair."""
    sizes, levels = (boxes[:, 2:] - boxes[:, :2]) / height, (boxes[:, 1::2] - middle) / height
    small = (sizes[:, 1] > 0.42) & (sizes[:, 1] < 0.8) & (sizes[:, 0] > 0.15) & (sizes[:, 0] < 0.8)
    for upper in boxes[small & (levels[:, 1] < 0.2)]:
        for lower in boxes[small & (levels[:, 0] > -0.2)]:
            offset, tall = (lower[0] + lower[2] - upper[0] - upper[2]) / 2 / height, (lower[3] - upper[1]) / height
            between = (boxes[:, 0] < lower[2]) & (boxes[:, 2] > upper[0]) & (sizes > (0.35, 0.85)).all(axis=1)
            slashed = (
                0.45 < offset < 1.1
                and tall > 0.9
                and (between & (boxes[:, 0] < upper[2]) & (boxes[:, 2] > lower[0])).any()
            )
            # The halves of a broken digit are stacked too, but are no taller than a digit.
            if slashed or (abs(offset) < 0.25 and tall > 1.2 and lower[1] >= upper[3] - 1):
                return np.array([upper, lower])
    return None


def spelled_out(line: Pixels, boxes: Pixels, parts: Sequence[Pixels], height: float) -> Pixels:
    """The line with the fraction, whose `parts` stand at `boxes`, replaced."""
    rows, digit = line.shape[0], round(height)
    top, pieces = (rows - digit) // 2, []
    for part in parts:
        large = cv2.resize(part, (round(part.shape[1] * digit / part.shape[0]), digit), interpolation=cv2.INTER_CUBIC)
        pieces.append(np.pad(large, ((top, rows - digit - top), (1, 1)), constant_values=255))
    slash = np.full((rows, round(0.55 * digit)), 255, np.uint8)
    cv2.line(slash, (1, top + digit), (slash.shape[1] - 2, top), (0,), max(1, digit // 10), cv2.LINE_AA)
    space = np.full((rows, round(0.5 * digit)), 255, np.uint8)
    left, right = max(0, int(boxes[:, 0].min()) - 1), int(boxes[:, 2].max()) + 1
    return np.hstack([line[:, :left], space, pieces[0], slash, pieces[1], line[:, right:]])
