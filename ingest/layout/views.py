"""A printed table as lines that a description can be laid over, and the other ways in which it may have to be taken.

The finder knows nothing of what a table means, so it may count a column too many or put a line on the wrong side of
the heads. The description's formulas then decide between these views.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..figures import looks_like_figure
from ..printed.table import PrintedCell, PrintedRow, PrintedTable, Role, joined_words
from ..readers.notation import with_plain_numbers
from ..tokens import Line, Token
from .lines import entries
from .wording import plain


@dataclass(frozen=True)
class View:
    printed: PrintedTable
    #: The cells of each line of heads. They are those of an earlier table, if this one goes on from it.
    tiers: tuple[tuple[PrintedCell, ...], ...]
    #: Each token's slot is its column. It has none in text whose entries only follow one another.
    body: tuple[Line, ...]
    width: int

    @cached_property
    def heads(self) -> tuple[Line, ...]:
        return tuple(self._in_notation([_line(cells, self.width) for cells in self.tiers]))

    @cached_property
    def caption(self) -> tuple[Line, ...]:
        return self._in_notation(self.printed.caption)

    @cached_property
    def notes(self) -> tuple[Line, ...]:
        return self._in_notation(self.printed.notes)

    @cached_property
    def own_heads(self) -> list[str]:
        """For each column, the words that start over it."""
        return [
            " ".join(plain(token.text) for line in self.heads for token in line.tokens if token.slot == column)
            for column in range(self.width)
        ]

    @cached_property
    def printed_heads(self) -> list[str]:
        """For each column, all that is printed over it."""
        cells = [cell for tier in self.tiers for cell in tier]
        return [
            joined_words(cell.text for cell in cells if cell.column <= column <= cell.last_column)
            for column in range(self.width)
        ]

    def _in_notation(self, lines: Sequence[Line]) -> tuple[Line, ...]:
        return tuple(with_plain_numbers(lines, "comma") if self.printed.decimal == "comma" else lines)


def view_of(printed: PrintedTable) -> View | None:
    """The table just as it was found, without its totals. None if it has no figures."""
    rows = [row for row in printed.body_rows if row.role is not Role.TOTAL]
    if not any(any(map(str.isnumeric, cell.text)) for row in rows for cell in row.cells):
        return None
    width = printed.width if _has_columns(rows) else 0
    body = tuple(_line(row.cells, width) for row in rows)
    return View(printed, tuple(row.cells for row in printed.head_rows), body, printed.width)


def _has_columns(rows: Sequence[PrintedRow]) -> bool:
    """Whether anything but their order tells the entries' columns: the format, a place on a page, or a gap in a row."""
    return any(
        cell.column > at or cell.token is None or cell.token.is_field or cell.token.spot
        for row in rows
        if row.role is Role.BODY
        for at, cell in enumerate(row.cells)
    )


def _line(cells: Sequence[PrintedCell], slots: int) -> Line:
    """A cell that no source has, as when a person types it, stands on the line of its neighbours."""
    number = next((cell.token.line for cell in cells if cell.token), -1 - cells[0].row)
    tokens = tuple(
        (cell.token or Token(cell.text, number, -1 - cell.column))._replace(slot=cell.column if slots else None)
        for cell in cells
    )
    return Line(number, "\t".join(token.text for token in tokens), tokens, slots)


def other_views(view: View) -> Iterator[View]:
    """What to try if no description fits the table as it was found."""
    if closed := _without_empty_columns(view):
        yield closed
    counts = Counter(len(entries(line)) for line in view.body)
    usual = max(counts, key=lambda count: counts[count] * count)
    if not view.body[0].slots and usual < view.width:
        yield replace(view, width=usual)  # Some lines have a word too many, or have run into the next.


def _without_empty_columns(view: View) -> View | None:
    used = sorted({token.slot or 0 for line in view.body for token in entries(line)})
    if not view.body[0].slots or len(used) == view.width:
        return None

    def closed(column: int) -> int:
        """A head over an empty column goes to the next one."""
        return min(bisect_left(used, column), len(used) - 1)

    def moved(cell: PrintedCell) -> PrintedCell:
        first = closed(cell.column)
        return replace(cell, column=first, columns=max(1, bisect_left(used, cell.last_column + 1) - first))

    body = tuple(
        line._replace(tokens=tuple(each._replace(slot=closed(each.slot or 0)) for each in own), slots=len(used))
        for line in view.body
        if (own := entries(line))
    )
    return replace(view, tiers=tuple(tuple(map(moved, tier)) for tier in view.tiers), body=body, width=len(used))


def with_last_head_as_row(view: View) -> View | None:
    """None unless that line of heads is mostly figures."""
    if not view.tiers or 2 * sum(looks_like_figure(cell.text) for cell in view.tiers[-1]) < len(view.tiers[-1]):
        return None
    return replace(view, tiers=view.tiers[:-1], body=(_line(view.tiers[-1], view.body[0].slots), *view.body))
