"""A witness: the page's own digits, learned from cells that are already known, and slid along the others."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from . import Pixels

NAME = "glyphs"
#: Crops are scaled until a digit is this tall. A template is taller, to hold old-style numerals.
HEIGHT, TEMPLATE_HEIGHT = 16, 21
#: The examples that a digit needs, and the digits that a page needs, before anything is read.
EXAMPLES, DIGITS_NEEDED = 3, 8
#: How many known cells it is tried on, and the share of a digit that it may get wrong there.
TRIAL, MOST_FAILURES = 80, 0.45
#: The chance of ink where there is no digit, and the least that a template allows of either ink or paper.
BACKGROUND, FLOOR = 0.13, 0.03
#: Templates may overlap by this many pixels.
OVERLAP = 3
#: A mark that fits its best template less well than this share of the usual is no digit.
RESEMBLANCE = 0.12
#: The distance from a digit that could have worn down to this one counts for this much.
WORN = 0.65


def normalised(crop: Pixels, height: float) -> Pixels:
    """Ink from 0 to 1, at the size that templates have."""
    scaled = cv2.resize(crop, None, fx=HEIGHT / height, fy=HEIGHT / height, interpolation=cv2.INTER_AREA)
    return np.clip((240 - scaled.astype(np.float32)) / 180, 0, 1)


def _cut(ink: Pixels, digits: int) -> list[tuple[int, int, int]] | None:
    """(left, right, middle row) of each digit, if the ink falls into just so many."""
    dark = ink > 0.5
    edges = np.flatnonzero(np.diff(np.concatenate([[False], dark.any(axis=0), [False]]))).reshape(-1, 2)
    found = []
    for left, right in edges.tolist():
        rows = np.flatnonzero(dark[:, left:right].any(axis=1))
        if rows[-1] - rows[0] > 0.5 * HEIGHT:
            found.append((left, right, int(rows[0] + rows[-1] + 1) // 2))
    return found if len(found) == digits and all(right - left < HEIGHT for left, right, _ in found) else None


def _lies_within(ink: Pixels, other: Pixels) -> bool:
    reach = cv2.dilate((other > 0.3).view(np.uint8), np.ones((1, 2), np.uint8)).view(bool)
    return bool(np.count_nonzero((ink > 0.5) & ~reach) < 0.06 * np.count_nonzero(ink > 0.5))


class Decoded(NamedTuple):
    digits: str = ""
    #: For each digit, how far it stands from each of 0 to 9: 1 is as far as a sound one usually does, 0 not at all.
    distances: tuple[tuple[float, ...], ...] = ()
    #: Some ink as tall as a stroke is part of no digit, so one may have been missed.
    incomplete: bool = False

    @property
    def confidence(self) -> float:
        nearest = (sorted(row)[1] for row in self.distances)  # The nearest of all is the digit itself.
        return max(0.0, min(0.1 if self.incomplete else 1.0, *nearest)) if self.digits else 0.0


class Typeface:
    def __init__(self, known: Sequence[tuple[Pixels, str]]) -> None:
        """From normalised crops and the digits that each holds."""
        examples: dict[str, list[tuple[Pixels, int]]] = {}
        for ink, digits in known:
            padded = np.pad(ink, HEIGHT)
            for digit, (left, right, middle) in zip(digits, _cut(ink, len(digits)) or (), strict=False):
                x, y = (left + right) // 2 + HEIGHT // 2, middle + HEIGHT - TEMPLATE_HEIGHT // 2
                examples.setdefault(digit, []).append((padded[y : y + TEMPLATE_HEIGHT, x : x + HEIGHT], right - left))
        #: For each digit: what each pixel of ink earns, what the template costs, and what it usually earns in all.
        self._templates: dict[str, tuple[Pixels, float, float]] = {}
        for digit, seen in examples.items():
            if len(seen) >= EXAMPLES:
                width = min(HEIGHT, int(np.quantile([width for _, width in seen], 0.7)) + 2)
                images = np.array([image for image, _ in seen])[:, :, (HEIGHT - width) // 2 :][:, :, :width]
                chance = np.clip(cv2.GaussianBlur(images.mean(axis=0), (3, 3), 0.45), FLOOR, 1 - FLOOR)
                paper = np.log((1 - chance) / (1 - BACKGROUND))
                weights = (np.log(chance / BACKGROUND) - paper).astype(np.float32)
                usual = float(np.median((images * weights).sum(axis=(1, 2))) + paper.sum())
                self._templates[digit] = (weights, float(paper.sum()), usual)
        means = {digit: np.mean([image for image, _ in seen], axis=0) for digit, seen in examples.items()}
        self._names = list(self._templates)
        self._widths = np.array([weights.shape[1] for weights, _, _ in self._templates.values()], dtype=int)
        self._usual = np.array([usual for _, _, usual in self._templates.values()])
        #: By how much each digit usually beats each other template.
        self._leads = np.ones((len(self._names),) * 2)
        for at, digit in enumerate(self._names):
            some = [np.pad(image, 2) for image, _ in examples[digit][:25]]
            gains = self._at(self._gains(some), [some[0].shape[1] // 2 + 3] * len(some))
            self._leads[at] = np.maximum(
                np.median(gains[:, at : at + 1] - gains, axis=0), 0.05 * abs(self._usual[at]) + 1e-6
            )
            # Wear only takes ink away, so it can make a 3 of an 8 but not an 8 of a 3.
            self._leads[at] /= [WORN if _lies_within(means[digit], means[other]) else 1 for other in self._names]

        #: The digits that it can be trusted with: those that it mostly reads back from the cells that it was shown.
        self.digits = set(self._names) if len(self._names) >= DIGITS_NEEDED else set()
        sample = known[:: len(known) // TRIAL + 1]
        tried, failed = Counter[str](), Counter[str]()
        for (_, digits), found in zip(sample, self.read([ink for ink, _ in sample]), strict=True):
            tried.update(digits)
            lined_up = len(digits) == len(found.digits)
            failed.update(digit for at, digit in enumerate(digits) if not lined_up or found.digits[at] != digit)
        self.digits = {digit for digit in self.digits if failed[digit] <= MOST_FAILURES * tried[digit] + 1}
        self.digits = self.digits if len(self.digits) >= DIGITS_NEEDED else set()

    def read(self, crops: Sequence[Pixels]) -> list[Decoded]:
        if not self.digits or not crops:
            return [Decoded()] * len(crops)
        return [self._decode(crop, gains) for crop, gains in zip(crops, self._gains(crops), strict=True)]

    def _gains(self, crops: Sequence[Pixels]) -> list[Pixels]:
        """For each crop, what each template earns at each left edge, counted from 3 pixels before the crop."""
        tall = max(TEMPLATE_HEIGHT, *(crop.shape[0] for crop in crops))
        starts = np.cumsum([0, *(crop.shape[1] + 3 + HEIGHT for crop in crops)]).tolist()
        strip = np.zeros((tall, starts[-1] + HEIGHT), np.float32)
        for crop, start in zip(crops, starts, strict=False):
            strip[: crop.shape[0], start + 3 : start + 3 + crop.shape[1]] = crop
        gains = np.array(
            [
                cv2.matchTemplate(strip, weights, cv2.TM_CCORR).max(axis=0)[: starts[-1]] + cost
                for weights, cost, _ in self._templates.values()
            ]
        )
        return [gains[:, start : stop - HEIGHT] for start, stop in pairwise(starts)]

    def _at(self, gains: Sequence[Pixels], middles: Sequence[int]) -> Pixels:
        """The most that each template earns within two pixels of each middle."""
        edges = np.arange(-2, 3) - self._widths[:, None] // 2
        rows = np.arange(len(self._names))[:, None]
        near = [part[rows, np.clip(edges + x, 0, part.shape[1] - 1)] for part, x in zip(gains, middles, strict=True)]
        best: Pixels = np.array(near).max(axis=2)
        return best

    def _decode(self, crop: Pixels, gains: Pixels) -> Decoded:
        """The templates that together explain most ink without overlapping."""
        peaks = gains > RESEMBLANCE * np.abs(self._usual)[:, None]
        peaks[:, 1:] &= gains[:, 1:] >= gains[:, :-1]
        peaks[:, :-1] &= gains[:, :-1] > gains[:, 1:]
        xs, digits = np.nonzero(peaks.T)
        lefts, rights, earned = xs.tolist(), (xs + self._widths[digits]).tolist(), gains[digits, xs].tolist()
        # For each x: the best total of the chains that leave room for a digit there, and the last peak of that chain.
        best, previous, reached = [(0.0, -1)] * (gains.shape[1] + HEIGHT + 1), [], 0
        for peak, (left, right, gain) in enumerate(zip(lefts, rights, earned, strict=True)):
            best[left], reached = max(best[reached : left + 1]), left
            total, before = best[left]
            previous.append(before)
            free = max(left + 1, right - OVERLAP)
            best[free] = max(best[free], (total + gain, peak))
        chain: list[int] = []
        peak = max(best)[1]
        while peak >= 0:
            chain.insert(0, peak)
            peak = previous[peak]
        if not chain:
            return Decoded()
        read = digits[chain]
        rivals = self._at([gains] * len(chain), [(lefts[i] + rights[i]) // 2 for i in chain])
        distances = np.ones((len(chain), 10))
        distances[:, [int(name) for name in self._names]] = (
            rivals[np.arange(len(chain)), read][:, None] - rivals
        ) / self._leads[read]
        unexplained = crop.sum(axis=0)
        for i in chain:
            unexplained[max(0, lefts[i] - 4) : max(0, rights[i] - 2)] = 0
        text = "".join(self._names[digit] for digit in read)
        return Decoded(text, tuple(map(tuple, distances.tolist())), bool(unexplained.max() > 0.35 * HEIGHT))
