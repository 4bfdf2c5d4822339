"""What a reader hands on: a source as lines of positioned tokens."""

from dataclasses import dataclass
from typing import NamedTuple


class Token(NamedTuple):
    """A stretch of one line, untouched."""

    text: str
    line: int
    start: int
    #: The column that the format puts it in, from 0. Plain text marks no columns.
    slot: int | None = None
    #: The stretch covers several cells and cannot be shared out, so it is evidence for none.
    smudged: bool = False

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class Line(NamedTuple):
    number: int
    text: str
    tokens: tuple[Token, ...]
    #: How many columns the format marks on this line; 0 in plain text.
    slots: int = 0


@dataclass(frozen=True)
class Source:
    name: str
    sha256: str
    #: The lines that are not blank, in reading order.
    lines: tuple[Line, ...]
