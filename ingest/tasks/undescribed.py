"""A source that comes with no description: its grids become series, and each gets the witnesses that hold."""

import tomllib
from collections.abc import Callable, Iterable, Sequence
from itertools import zip_longest

from ..books import parse_book
from ..books.description import Book
from ..builtin import builtin_names
from ..corrections import TableCorrection, parse_corrections
from ..errors import DescriptionError
from ..fitting.grid_tables import grid_sheet
from ..fitting.sheet import Sheet
from ..fitting.shifted_rows import with_shifted_rows_moved
from ..grids import find_grids
from ..grids.grid import Grid
from ..identify.describing import Document, bare_description, describe_grid
from ..identify.writing import book_text
from ..results import Audit
from ..series.arrangements import arrange
from ..tokens import Source
from .auditing import audit, judge

#: After a second look that changes no more readings than this, a table is not described anew.
FEW_CHANGES = 2

#: A table, the name of its source, and what a person has said of it.
Undescribed = tuple[Grid, str, TableCorrection | None]
#: Maps as `map` does, and may share the tables among processes.
Spread = Callable[[Callable[[Undescribed], Document], Sequence[Undescribed]], Iterable[Document]]

_NO_TABLE = {"arrangement": [], "columns": [{"name": "column_1"}]}


def audit_as(source: Source, book: Book | None, before: Grid | None = None, spread: Spread = map) -> Audit:
    """By a description, or with none. `before` is the table that ends the page before."""
    if book:
        return audit(source, book)
    grids = arrange(find_grids(source), before)
    corrected = parse_corrections(source.corrections).tables
    tables = list(spread(_described, [(grid, source.name, corrected.get(at)) for at, grid in enumerate(grids)]))
    book = parse_book(book_text(source.name, tables or [_NO_TABLE]), source.name)
    return _judged(source, book, grids)


def laid_out_again(first: Source, source: Source, book: Book, before: Grid | None) -> Audit:
    """The audit of a page after a second look. Its description stands, unless that look has changed much."""
    earlier, grids = (arrange(find_grids(each), before) for each in (first, source))
    texts = [[token.text for line in each.lines for token in line.tokens] for each in (first, source)]
    changed = sum(one != other for one, other in zip_longest(*texts))
    # One misreading can keep a short column from finding its formula.
    lacks_formula = any(column.curve and not column.formula for table in book.table for column in table.columns)
    is_reshaped = [len(grid.columns) for grid in earlier] != [len(grid.columns) for grid in grids]
    if is_reshaped or changed > FEW_CHANGES or (changed and lacks_formula):
        return audit_as(source, None, before)
    return _judged(source, book, grids)


def _described(undescribed: Undescribed) -> Document:
    """Should the heads lead to a description that contradicts itself, the figures are still kept, and it is said."""
    grid, source, correction = undescribed
    try:
        table = describe_grid(grid, correction)
        parse_book(book_text(source, [table]), source)
    except DescriptionError:
        return bare_description(grid)
    return table


def _judged(source: Source, book: Book, grids: Sequence[Grid]) -> Audit:
    """A table whose columns a person has named counts as described."""
    named = {at for at, table in parse_corrections(source.corrections).tables.items() if table.columns}
    worked_out = {table.name for at, table in enumerate(book.table) if at not in named}
    return judge(source, book, _sheets(grids, book), [], worked_out)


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
