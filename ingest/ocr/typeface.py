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
#: The examples of each digit on which its lead over the others is measured.
MEASURED = 25
#: So many crops are laid side by side and matched together.
AT_ONCE = 25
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
    dark = (ink > 0.5).view(np.uint8)
    edges = np.flatnonzero(np.diff(dark.max(axis=0), prepend=0, append=0)).reshape(-1, 2)
    found = []
    for left, right in edges.tolist() if len(edges) >= digits else ():
        _, top, _, tall = cv2.boundingRect(dark[:, left:right])
        if tall - 1 > 0.5 * HEIGHT:
            found.append((left, right, (2 * top + tall) // 2))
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


class _Example(NamedTuple):
    image: Pixels
    width: int


class _Template(NamedTuple):
    #: What each pixel of ink earns, what the template costs, and what it usually earns in all.
    weights: Pixels
    cost: float
    usual: float


def _examples(known: Sequence[tuple[Pixels, str]]) -> dict[str, list[_Example]]:
    examples: dict[str, list[_Example]] = {}
    for ink, digits in known:
        padded = _padded(ink, HEIGHT)
        for digit, (left, right, middle) in zip(digits, _cut(ink, len(digits)) or (), strict=False):
            x, y = (left + right) // 2 + HEIGHT // 2, middle + HEIGHT - TEMPLATE_HEIGHT // 2
            image = padded[y : y + TEMPLATE_HEIGHT, x : x + HEIGHT]
            examples.setdefault(digit, []).append(_Example(image, right - left))
    return examples


def _padded(ink: Pixels, margin: int) -> Pixels:
    return cv2.copyMakeBorder(ink, margin, margin, margin, margin, cv2.BORDER_CONSTANT, value=(0,))


def _template(seen: Sequence[_Example]) -> _Template:
    width = min(HEIGHT, int(np.quantile([example.width for example in seen], 0.7)) + 2)
    images = np.array([example.image for example in seen])[:, :, (HEIGHT - width) // 2 :][:, :, :width]
    chance = np.clip(cv2.GaussianBlur(images.mean(axis=0), (3, 3), 0.45), FLOOR, 1 - FLOOR)
    paper = np.log((1 - chance) / (1 - BACKGROUND))
    weights = (np.log(chance / BACKGROUND) - paper).astype(np.float32)
    return _Template(weights, float(paper.sum()), float(np.median((images * weights).sum(axis=(1, 2))) + paper.sum()))


class Typeface:
    def __init__(self, known: Sequence[tuple[Pixels, str]]) -> None:
        """From normalised crops and the digits that each holds."""
        examples = {digit: seen for digit, seen in _examples(known).items() if len(seen) >= EXAMPLES}
        self._templates = {digit: _template(seen) for digit, seen in examples.items()}
        self._names = list(self._templates)
        self._widths = np.array([template.weights.shape[1] for template in self._templates.values()], dtype=int)
        self._usual = np.array([template.usual for template in self._templates.values()])
        self._costs = np.array([template.cost for template in self._templates.values()], dtype=np.float32)
        #: The digits that it can be trusted with.
        self.digits: set[str] = set()
        if len(examples) >= DIGITS_NEEDED:
            self._leads = self._usual_leads(examples)
            self.digits = self._read_back(known[:: len(known) // TRIAL + 1])

    def _usual_leads(self, examples: dict[str, list[_Example]]) -> Pixels:
        """By how much each digit usually beats each other template."""
        means = {digit: np.mean([example.image for example in seen], axis=0) for digit, seen in examples.items()}
        leads = np.ones((len(self._names),) * 2)
        for at, digit in enumerate(self._names):
            some = [_padded(example.image, 2) for example in examples[digit][:MEASURED]]
            gains = np.vstack([self._at(own, [some[0].shape[1] // 2 + 3]) for own in self._gains(some)])
            least = 0.05 * abs(self._usual[at]) + 1e-6
            leads[at] = np.maximum(np.median(gains[:, at : at + 1] - gains, axis=0), least)
            # Wear only takes ink away, so it can make a 3 of an 8 but not an 8 of a 3.
            leads[at] /= [WORN if _lies_within(means[digit], means[other]) else 1 for other in self._names]
        return leads

    def _read_back(self, known: Sequence[tuple[Pixels, str]]) -> set[str]:
        """The digits that it mostly gets right in cells that it was shown; none, if those are too few."""
        tried, failed = Counter[str](), Counter[str]()
        for (_, digits), found in zip(known, self._decode_all([ink for ink, _ in known]), strict=True):
            tried.update(digits)
            lined_up = len(digits) == len(found.digits)
            failed.update(digit for at, digit in enumerate(digits) if not lined_up or found.digits[at] != digit)
        trusted = {digit for digit in self._names if failed[digit] <= MOST_FAILURES * tried[digit] + 1}
        return trusted if len(trusted) >= DIGITS_NEEDED else set()

    def read(self, crops: Sequence[Pixels]) -> list[Decoded]:
        return self._decode_all(crops) if self.digits and crops else [Decoded()] * len(crops)

    def _decode_all(self, crops: Sequence[Pixels]) -> list[Decoded]:
        batches = (crops[at : at + AT_ONCE] for at in range(0, len(crops), AT_ONCE))
        return [decoded for batch in batches for decoded in map(self._decode, batch, self._gains(batch))]

    def _gains(self, crops: Sequence[Pixels]) -> list[Pixels]:
        """For each crop, what each template earns at each left edge, counted from 3 pixels before the crop."""
        tall = max(TEMPLATE_HEIGHT, *(crop.shape[0] for crop in crops))
        starts = np.cumsum([0, *(crop.shape[1] + 3 + HEIGHT for crop in crops)]).tolist()
        strip = np.zeros((tall, starts[-1] + HEIGHT), np.float32)
        for crop, start in zip(crops, starts, strict=False):
            strip[: crop.shape[0], start + 3 : start + 3 + crop.shape[1]] = crop
        # One product of matrices slides every template along the strip, at every height.
        windows = np.lib.stride_tricks.sliding_window_view(strip, starts[-1], axis=1)[:, :HEIGHT]
        earned = self._at_every_height(tall) @ windows.reshape(tall * HEIGHT, -1)
        gains = earned.reshape(len(self._names), -1, starts[-1]).max(axis=1) + self._costs[:, None]
        return [gains[:, start : stop - HEIGHT] for start, stop in pairwise(starts)]

    def _at_every_height(self, tall: int) -> Pixels:
        """A row for each template at each height in a window that is so tall."""
        heights = range(tall - TEMPLATE_HEIGHT + 1)
        placed = np.zeros((len(self._names), len(heights), tall, HEIGHT), np.float32)
        for at, template in enumerate(self._templates.values()):
            for top in heights:
                placed[at, top, top : top + TEMPLATE_HEIGHT, : self._widths[at]] = template.weights
        return placed.reshape(-1, tall * HEIGHT)

    def _at(self, gains: Pixels, middles: Sequence[int]) -> Pixels:
        """The most that each template earns within two pixels of each middle."""
        edges = np.array(middles)[:, None, None] + np.arange(-2, 3) - self._widths[:, None] // 2
        rows = np.arange(len(self._names))[:, None]
        best: Pixels = gains[rows, np.minimum(np.maximum(edges, 0), gains.shape[1] - 1)].max(axis=2)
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
        rivals = self._at(gains, [(lefts[i] + rights[i]) // 2 for i in chain])
        distances = np.ones((len(chain), 10))
        distances[:, [int(name) for name in self._names]] = (
            rivals[np.arange(len(chain)), read][:, None] - rivals
        ) / self._leads[read]
        unexplained = crop.sum(axis=0)
        for i in chain:
            unexplained[max(0, lefts[i] - 4) : max(0, rights[i] - 2)] = 0
        text = "".join(self._names[digit] for digit in read)
        return Decoded(text, tuple(map(tuple, distances.tolist())), bool(unexplained.max() > 0.35 * HEIGHT))
