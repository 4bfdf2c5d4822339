"""What reconciling hands on: an audit of one source."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .books.description import Book, ColumnSpec, TableSpec
from .formulas import Array
from .formulas.units import to_si
from .printed.table import PrintedTable
from .tokens import Box, Line, Origin, Token
from .verdicts import FROM_FORMULA, Verdict


class Cell(NamedTuple):
    #: None where the source lacks the cell.
    token: Token | None
    unit: str | None
    printed: str | None
    computed: float | None
    value: float | None
    verdict: Verdict
    reason: str
    #: For a repair, the chance that the page holds `printed`.
    confidence: float | None = None
    #: Set where `computed` is no formula's.
    checked_by: Literal["curve"] | None = None
    #: For a suspect figure, whose error it most likely is.
    blame: str | None = None


class CheckedColumn(NamedTuple):
    spec: ColumnSpec
    #: Which repeat of a grid's across columns it belongs to.
    group: int | None
    head: str
    #: "from" or "to", for the two ends of a range.
    bound: str | None
    #: A figure agrees within this many units of its last place, plus `tolerance_share` of its value.
    tolerance_units: float | None
    tolerance_share: float | None
    #: Root-mean-square relative departure of the confirmed figures from the formula, rounding included.
    scatter: float | None


class CheckedRow(NamedTuple):
    line: int | None
    #: The row's words, by the name of their column.
    notes: dict[str, str]
    cells: list[Cell | None]
    #: Another copy of this page has the row, read at least as well.
    repeated: bool = False


class Constant(NamedTuple):
    name: str
    group: int | None
    unit: str | None
    stated: float | None
    #: What the body of the table agrees with, and so what the formula was given.
    fitted: float | None
    line: int | None


@dataclass(frozen=True)
class CheckedTable:
    spec: TableSpec
    title: str
    line: int | None
    columns: tuple[CheckedColumn, ...]
    rows: list[CheckedRow]
    constants: tuple[Constant, ...]
    #: Each parameter and argument, as an array of rows by groups.
    numbers: dict[str, Array]
    #: Rows by columns: how far a figure may be from the computed one.
    margins: Array
    #: The decimals that the column prints at each cell.
    decimals: NDArray[np.int_]
    #: The position of the table that this is a second copy of.
    repeat_of: int | None = None
    #: What a copy of it on another page would have in common with it, if its parameters are known.
    signature: str | None = None
    #: Rows by columns: the figures that the gate keeps out of the tidy tables, and those of them to which it denies
    #: their quantity too. None if it has kept none out.
    withheld: NDArray[np.bool_] | None = None
    unnamed: NDArray[np.bool_] | None = None
    #: False if the gate doubts all of it.
    is_understood: bool = True

    @cached_property
    def at_fault(self) -> list[tuple[int, int, Cell]]:
        """The cells that are wrong, unreadable or lacking, each after its row and column."""
        return [
            (r, c, cell)
            for r, row in enumerate(self.rows)
            for c, cell in enumerate(row.cells)
            if cell and cell.verdict in FROM_FORMULA
        ]

    def number(self, name: str | None, row: int, group: int | None) -> float | None:
        if name not in self.numbers:
            return None
        parameter = self.spec.parameters.get(name)
        if group is None and parameter and parameter.across:
            return None
        value = self.numbers[name].item(row, group or 0)
        return value if value == value else None

    def named(self, quantity: str) -> tuple[str | None, str | None]:
        """The name and unit of the parameter or argument that is this quantity."""
        for name in self.numbers:
            spec = self.spec.parameters.get(name) or self.spec.column[name]
            if spec.quantity == quantity:
                return name, spec.unit
        return None, None

    def diameters_m(self, group: int | None) -> list[float | None]:
        """The inside diameter that applies in each row."""
        name, unit = self.named("diameter")
        rows = range(len(self.rows))
        per_row = name in self.spec.column or name in self.spec.row_parameters
        metres = [to_si(self.number(name, row, group), unit) for row in (rows if per_row else rows[:1])]
        return metres if per_row else metres * len(rows)


class Finding(NamedTuple):
    """One cause, however many cells it touches."""

    kind: str
    message: str
    table: int | None = None
    line: int | None = None
    #: The positions of each cell's table, row and column.
    cells: tuple[tuple[int, int, int], ...] = ()


class SkippedLine(NamedTuple):
    line: int
    text: str
    reason: str
    box: Box | None = None
    #: A figure of a table may have been lost with it. A total or a page number is no loss.
    lost: bool = True


class Confusion(NamedTuple):
    printed: str
    read: str
    times: int
    rate: float


@dataclass(frozen=True)
class Audit:
    source: str
    sha256: str
    page: int | None
    origin: Origin
    book: Book
    tables: list[CheckedTable]
    findings: list[Finding]
    skipped: list[SkippedLine]
    confusions: list[Confusion]
    #: The heads and rows of the tables, as the source has them.
    lines: list[Line]
    #: If a description fitted no table: which came nearest, and why it failed.
    nearest: str | None = None
    #: The tables as they are printed, in reading order.
    printed: tuple[PrintedTable, ...] = ()
