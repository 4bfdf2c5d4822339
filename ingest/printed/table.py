"""A table as it is printed. It holds no meaning, and no arrangement has been undone."""

from dataclasses import dataclass
from enum import StrEnum

from ..tokens import DecimalMark, Line, Token


class Role(StrEnum):
    """The part that a cell plays in its table."""

    HEAD = "head"
    BODY = "body"
    #: A title within the body, over the rows that follow it.
    SECTION = "section"
    #: A cell of a line of totals or means.
    TOTAL = "total"


@dataclass(frozen=True, kw_only=True)
class PrintedCell:
    #: Both count from 0, at the top left.
    row: int
    column: int
    #: How many rows and columns it spans.
    rows: int = 1
    columns: int = 1
    role: Role = Role.BODY
    #: As it is printed, with the file's own decimal mark. A line feed parts two figures that share the cell.
    text: str
    #: Its place in the source, with all that was read there.
    token: Token | None = None


@dataclass(frozen=True, kw_only=True)
class PrintedTable:
    #: In reading order. An empty place has no cell.
    cells: tuple[PrintedCell, ...]
    title: str = ""
    #: The lines above it, the nearest last and the title's among them; and the notes below it.
    caption: tuple[Line, ...] = ()
    notes: tuple[Line, ...] = ()
    decimal: DecimalMark = "point"

    @property
    def height(self) -> int:
        return max((cell.row + cell.rows for cell in self.cells), default=0)

    @property
    def width(self) -> int:
        return max((cell.column + cell.columns for cell in self.cells), default=0)
