"""A table as a person sees it. Nothing is known yet of what its figures mean."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ..figures import parse_figure
from ..formulas import Array
from ..printed.table import joined_words
from ..tokens import Line, Token


class Head(NamedTuple):
    """One line of the words over a column."""

    text: str
    #: Which line of the heads it is on, and how many columns it spans.
    tier: int
    width: int = 1
    #: It is a figure, as an argument across the top is.
    is_figure: bool = False


@dataclass(frozen=True)
class GridColumn:
    #: From the top down.
    heads: tuple[Head, ...]
    #: One for each row. In a column of figures each is a figure, a ditto mark or a damaged figure.
    tokens: tuple[Token | None, ...]
    is_words: bool = False
    #: By row: the words that stand in place of a figure, or "" for leaders and dashes.
    remarks: Mapping[int, str] = field(default_factory=dict)
    #: Where a cell holds several figures: how they go together, and which of them this column has, from 0.
    joint: str | None = None
    part: int = 0
    #: All that is printed over it, as it is printed. `heads` change as an arrangement is undone, and this does not.
    printed_head: str = ""
    #: It is printed only on an earlier page, from which this table runs on sideways.
    is_borrowed: bool = False

    @cached_property
    def head(self) -> str:
        return joined_words(head.text for head in self.heads)

    @cached_property
    def values(self) -> Array:
        """NaN where there is no figure."""
        figures = (parse_figure(token.text) if token and not self.is_words else None for token in self.tokens)
        return np.array([figure.value if figure else np.nan for figure in figures], dtype=float)

    @cached_property
    def unit(self) -> str | None:
        """The one that its cells give."""
        units = [token.unit for token in self.tokens if token and token.unit]
        return max(units, key=units.count) if units else None

    def take(self, rows: Sequence[int]) -> Self:
        remarks = {at: self.remarks[row] for at, row in enumerate(rows) if row in self.remarks}
        return replace(self, tokens=tuple(self.tokens[row] for row in rows), remarks=remarks)

    def followed_by(self, other: "GridColumn") -> Self:
        remarks = {**self.remarks, **{len(self.tokens) + row: text for row, text in other.remarks.items()}}
        return replace(self, tokens=self.tokens + other.tokens, remarks=remarks)


@dataclass(frozen=True, kw_only=True)
class Grid:
    columns: tuple[GridColumn, ...]
    #: For each row, the title of the section that it is in.
    sections: tuple[str | None, ...]
    #: As it is printed.
    title: str = ""
    #: The lines above it, the nearest last; and the notes below.
    caption: tuple[Line, ...] = ()
    notes: tuple[Line, ...] = ()
    #: The source's own lines, by which what gave no cell is accounted for.
    head_lines: tuple[Line, ...] = ()
    body_lines: tuple[Line, ...] = ()
    #: Words within the table that hold for all of it, such as a section's title.
    subtitle: str = ""
    #: The title of the section of a printed table that it is, if it is only one.
    section: str | None = None
    #: Each line is a quantity, named at its left.
    reads_across: bool = False
    #: The caption of the table before, if this one has its heads and no title of its own.
    earlier_caption: tuple[Line, ...] = ()
    #: The arrangements that have been undone, and how many blocks stood side by side.
    arrangement: tuple[str, ...] = ()
    blocks: int = 1

    @property
    def height(self) -> int:
        return len(self.sections)

    @property
    def figure_columns(self) -> list[GridColumn]:
        return [column for column in self.columns if not column.is_words]

    def take(self, rows: Sequence[int]) -> Self:
        columns = tuple(column.take(rows) for column in self.columns)
        numbers = {token.line for column in columns for token in column.tokens if token}
        return replace(
            self,
            columns=columns,
            sections=tuple(self.sections[row] for row in rows),
            body_lines=tuple(line for line in self.body_lines if line.number in numbers),
        )

    def followed_by(self, other: "Grid") -> Self:
        """With the rows of a grid of the same columns under its own."""
        return replace(
            self,
            columns=tuple(own.followed_by(more) for own, more in zip(self.columns, other.columns, strict=True)),
            sections=self.sections + other.sections,
            head_lines=_each_once(self.head_lines + other.head_lines),
            body_lines=_each_once(self.body_lines + other.body_lines),
            notes=other.notes,
        )

    def without_blanks(self) -> Self:
        """Without the rows that have no figure, and the columns that have nothing."""
        grid = self.take([row for row in range(self.height) if any(each.tokens[row] for each in self.figure_columns)])
        return replace(grid, columns=tuple(column for column in grid.columns if any(column.tokens)))

    def undone(self, arrangement: str) -> Self:
        return self if arrangement in self.arrangement else replace(self, arrangement=(*self.arrangement, arrangement))


def _each_once(lines: Sequence[Line]) -> tuple[Line, ...]:
    return tuple({line.number: line for line in lines}.values())
