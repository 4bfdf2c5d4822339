"""A page image becomes positioned tokens, and a doubtful cell gets a second look."""

from typing import Any, NamedTuple, TypeAlias

from numpy.typing import NDArray

#: Rows by columns: grey from 0 (black) to 255, or a mask in which ink is not 0.
Pixels: TypeAlias = NDArray[Any]


class Word(NamedTuple):
    text: str
    #: From 0 to 1, by its reader's own measure.
    confidence: float
