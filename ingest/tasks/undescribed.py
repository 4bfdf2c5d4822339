"""A source that comes with no description: its grids become series, and each gets the witnesses that hold."""

import tomllib
from collections.abc import Sequence

from ..books import builtin_names, parse_book
from ..books.description import Book
from ..fitting.grid_tables import grid_sheet
from ..fitting.sheet import Sheet
from ..fitting.shifted_rows import with_shifted_rows_moved
from ..grids import find_grids
from ..identify.describing import describe_grid
from ..identify.writing import book_text
from ..results import Audit
from ..series.arrangements import arrange
from ..tokens import Source
from .auditing import audit, judge

_NO_TABLE = {"arrangement": [], "columns": [{"name": "column_1"}]}


def audit_as(source: Source, book: Book | None) -> Audit:
    """By a description, or with none."""
    return audit(source, book) if book else judge(source, *own_sheets(source), [])


def own_sheets(source: Source) -> tuple[Book, list[Sheet]]:
    """A description made for the source, and its tables laid out by it."""
    grids = arrange(find_grids(source))
    book = parse_book(book_text(source.name, [describe_grid(grid) for grid in grids] or [_NO_TABLE]), source.name)
    sheets = (grid_sheet(grid, spec) for grid, spec in zip(grids, book.table, strict=False))
    return book, [with_shifted_rows_moved(sheet) for sheet in sheets if sheet]


def joined(source: str, descriptions: Sequence[str]) -> str:
    """One description for a file from those of its pages. A built-in one stands as it is, if it is the only one."""
    distinct = list(dict.fromkeys(descriptions))
    if len(distinct) == 1:
        return distinct[0]
    documents = [document for document in map(tomllib.loads, distinct) if document["name"] not in builtin_names()]
    tables = [table for document in documents for table in document["table"]]
    return book_text(source, tables) if tables else max(distinct, key=descriptions.count)
