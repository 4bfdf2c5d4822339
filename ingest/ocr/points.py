"""Puts the point into a reading. Readers lose it and take specks for it, so the pixels and the column have a say."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from ingest.layout.glyphs import LOOK_ALIKES, glyphs

#: The cells above and below that show how large a figure should be.
NEIGHBOURS = 3
POINTED = 0.75

_FOLD = str.maketrans(LOOK_ALIKES | {"C": "0", "Q": "0", "D": "0", "|": "1", "!": "1", "]": "1"})
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(, ?\d{3})+")
_LAST_MARK = re.compile(r"[.,:·*°-]\s*([^\s.,:·*°-]+)[\s.,:·*°-]*$")


class Shape(NamedTuple):
    """What the pixels of a cell show."""

    #: For each dot that could be a point, the width of the figure to its right, in digits.
    dots: tuple[float, ...] = ()
    #: A dot stands before the first digit, and a dash.
    leading_dot: bool = False
    dash: bool = False


def digits_of(text: str) -> str | None:
    """The digits of a reading, or None if anything in it may be a digit that was not read."""
    digits = glyphs(text.translate(_FOLD))
    return digits if digits.isascii() and digits.isdigit() and len(digits) < 16 else None


def _read_decimals(text: str, digits: str) -> int | None:
    if _THOUSANDS.fullmatch(text.strip(" .")):
        return 0
    match = _LAST_MARK.search(text)
    return min(len(digits), len(glyphs(match[1]))) if match else None


def _offers(text: str, digits: str, shape: Shape) -> tuple[int | None, set[int]]:
    """The decimals by the reader, and by the pixels."""
    seen = {min(len(digits) - 1, max(1, round(width))) for width in shape.dots if len(digits) > 1}
    return _read_decimals(text, digits), seen | ({len(digits)} if shape.leading_dot else set())


def _likely(text: str, shape: Shape) -> tuple[int, float] | None:
    """A cell's decimals and the logarithm of its size, as far as it shows them by itself."""
    if (digits := digits_of(text)) is None:
        return None
    read, seen = _offers(text, digits, shape)
    decimals = min(seen, default=0) if read is None else read
    return decimals, math.log10(max(int(digits), 0.5)) - decimals


class Column:
    def __init__(self, texts: Sequence[str], shapes: Sequence[Shape]) -> None:
        self._shapes = shapes
        # One dash is a scratch; a column has signs only if several figures do.
        signs = sum(shape.dash and text.startswith(("-", "−", "—")) for text, shape in zip(texts, shapes, strict=True))
        self._signed = signs >= max(2, len(texts) / 10)
        self._likely = [_likely(text, shape) for text, shape in zip(texts, shapes, strict=True)]
        # Where nearly every figure has a point, one that shows none has lost it, and is no guide to the others.
        pointed = [likely if likely and likely[0] else None for likely in self._likely]
        if sum(map(bool, pointed)) > POINTED * sum(map(bool, self._likely)):
            self._likely = pointed

    def figure(self, at: int, text: str) -> str | None:
        """A reading of one of the cells, as a plain figure."""
        if (digits := digits_of(text)) is None:
            return None
        shape = self._shapes[at]
        read, seen = _offers(text, digits, shape)
        around = [
            found
            for other in sorted(range(max(0, at - 2 * NEIGHBOURS), at + 2 * NEIGHBOURS + 1), key=lambda i: abs(i - at))
            if other != at and other < len(self._likely) and (found := self._likely[other])
        ][: 2 * NEIGHBOURS]
        usual = {decimals for decimals, _ in around if sum(decimals == other for other, _ in around) * 3 > len(around)}
        if read in seen and read < len(digits) and len(seen) == 1 and not (usual == {0} and read == 3):
            decimals = read  # The reader and the pixels agree, so it is on the page, right or wrong.
        elif read is not None and read in usual:
            decimals = read
        else:
            offers = {read or 0} | usual | (seen if read or any(usual) else set())
            size = sorted(size for _, size in around)[len(around) // 2] if around else 0.0
            decimals = min(
                offers, key=lambda d: (d > len(digits), abs(math.log10(max(int(digits), 0.5)) - d - size), d)
            )
        decimals = min(decimals, len(digits))
        figure = f"{digits[: len(digits) - decimals]}.{digits[len(digits) - decimals :]}".rstrip(".")
        return "-" * (self._signed and shape.dash) + figure
