"""A page image becomes positioned tokens, and a doubtful cell gets a second look."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

#: Rows by columns: grey from 0 (black) to 255, or a mask in which ink is not 0.
Pixels: TypeAlias = NDArray[Any]
