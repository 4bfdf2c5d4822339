"""A source that comes with no description: its grids become series, and each gets the witnesses that hold."""

import tomllib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import zip_longest

from ..books import parse_book
from ..books.description import Book
from ..builtin import builtin_names
from ..corrections import TableCorrection
from ..errors import DescriptionError
from ..fitting.grid_tables import grid_sheet
from ..fitting.sheet import Sheet
from ..fitting.shifted_rows import with_shifted_rows_moved
from ..grids import find_tables, grids_of
from ..grids.grid import Grid
from ..identify.describing import Document, bare_description, describe_grid
from ..identify.writing import book_text
from ..printed.table import PrintedTable
from ..quiet import quietly
from ..results import Audit
from ..series.arrangements import arrange
from ..tokens import Line, Source
from .auditing import audit, judge
from .given_facts import given_facts

#: After a second look that changes no more readings than this, a table is not described anew.
FEW_CHANGES = 2

#: A table, the name of its source, and what a person has said of it.
Undescribed = tuple[Grid, str, TableCorrection | None]
#: Maps as `map` does, and may share the tables among processes.
Spread = Callable[[Callable[[Undescribed], Document], Sequence[Undescribed]], Iterable[Document]]

_NO_TABLE = {"arrangement": [], "columns": [{"name": "column_1"}]}


def audit_as(source: Source, book: Book | None, before: Grid | None = None, spread: Spread = map) -> Audit:
    """By a description, or with none. `before` is the table that ends the page before."""
    return audit(source, book) if book else _worked_out(source, find_tables(source), before, spread)


def audit_printed(
    blank: Source, printed: Sequence[PrintedTable], book: Book | None = None, before: Grid | None = None
) -> Audit:
    """From printed tables alone, with no file. `blank` gives the source's name, checksum, page and origin."""
    lines = {line.number: line for table in printed for line in (*table.caption, *table.notes)}
    rows: dict[int, Line] = {}
    for line in (row.line for table in printed for row in table.rows):
        # A person may have split one line of the source between two rows, or two tables.
        tokens = rows[line.number].tokens if line.number in rows else ()
        rows[line.number] = line._replace(tokens=tokens + line.tokens)
    lines |= rows
    source = replace(blank, lines=tuple(lines[number] for number in sorted(lines)))
    return audit(source, book, printed) if book else _worked_out(source, printed, before, map)


def grids_as_said(printed: Sequence[PrintedTable]) -> list[Grid]:
    """Each reads down or across as it seems to, unless a person has said which."""
    return [
        grid if table.reads_across is None else replace(grid, reads_across=table.reads_across)
        for table in printed
        for grid in grids_of([table])
    ]


def _worked_out(source: Source, printed: Sequence[PrintedTable], before: Grid | None, spread: Spread) -> Audit:
    grids = arrange(grids_as_said(printed), before)
    corrected = given_facts(grids, source.corrections)
    tables = list(spread(_described, [(grid, source.name, corrected.get(at)) for at, grid in enumerate(grids)]))
    book = parse_book(book_text(source.name, tables or [_NO_TABLE]), source.name)
    return _judged(source, book, grids, printed)


def laid_out_again(first: Source, source: Source, book: Book, before: Grid | None) -> Audit:
    """The audit of a page after a second look. Its description stands, unless that look has changed much."""
    printed = find_tables(source)
    earlier, grids = (arrange(grids_of(tables), before) for tables in (find_tables(first), printed))
    texts = [[token.text for line in each.lines for token in line.tokens] for each in (first, source)]
    changed = sum(one != other for one, other in zip_longest(*texts))
    # One misreading can keep a short column from finding its formula.
    lacks_formula = any(column.curve and not column.formula for table in book.table for column in table.columns)
    is_reshaped = [len(grid.columns) for grid in earlier] != [len(grid.columns) for grid in grids]
    if is_reshaped or changed > FEW_CHANGES or (changed and lacks_formula):
        return _worked_out(source, printed, before, map)
    return _judged(source, book, grids, printed)


@quietly()
def _described(undescribed: Undescribed) -> Document:
    """Should a fit fail, or the description contradict itself, the figures are still kept, and it is said."""
    grid, source, correction = undescribed
    try:
        table = describe_grid(grid, correction)
        parse_book(book_text(source, [table]), source)
    except (DescriptionError, ValueError, ArithmeticError):
        return bare_description(grid)
    return table


def _judged(source: Source, book: Book, grids: Sequence[Grid], printed: Sequence[PrintedTable]) -> Audit:
    """A table whose columns a person has named counts as described."""
    named = {at for at, table in given_facts(grids, source.corrections).items() if table.columns}
    worked_out = {table.name for at, table in enumerate(book.table) if at not in named}
    return replace(judge(source, book, _sheets(grids, book), [], worked_out), printed=tuple(printed))


def _sheets(grids: Sequence[Grid], book: Book) -> list[Sheet]:
    sheets = (grid_sheet(grid, spec) for grid, spec in zip(grids, book.table, strict=False))
    return [with_shifted_rows_moved(sheet) for sheet in sheets if sheet]


def joined(source: str, descriptions: Sequence[str]) -> str:
    """One description for a file from those of its pages. A built-in one stands as it is, if it is the only one."""
    distinct = list(dict.fromkeys(descriptions))
    if len(distinct) == 1:
        return distinct[0]
    documents = [document for document in map(tomllib.loads, distinct) if document["name"] not in builtin_names()]
    tables = [table for document in documents for table in document["table"]]
    return book_text(source, tables) if tables else max(distinct, key=descriptions.count)
