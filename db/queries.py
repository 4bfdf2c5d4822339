"""Questions that the command line and the Python API ask."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, column, func, select, table

from db.schema import Book, Cell, Finding, Page, PageImage, SkippedLine, Source, Table


class StoredPage(NamedTuple):
    number: int | None
    book: str | None
    named: bool
    recipe: str
    description: str | None


class StoredSource(NamedTuple):
    id: int
    name: str
    builtin: bool
    pages: dict[int | None, StoredPage]


def find_source(connection: Connection, sha256: str) -> StoredSource | None:
    row = connection.execute(select(Source.id, Source.name, Source.builtin).where(Source.sha256 == sha256)).first()
    if row is None:
        return None
    query = select(Page.number, Page.book, Page.named, Page.recipe, Page.description).where(Page.source_id == row.id)
    pages = {page.number: StoredPage(*page) for page in connection.execute(query.order_by(Page.number))}
    return StoredSource(row.id, row.name, row.builtin, pages)


def namesakes(connection: Connection, source: StoredSource) -> int:
    """How many other files of this name the database holds."""
    return connection.scalar(select(func.count()).where(Source.name == source.name, Source.id != source.id)) or 0


def verdict_counts(connection: Connection, source_id: int) -> dict[str, dict[str, int]]:
    """By book and verdict."""
    tables = select(Table.id).join(Page).where(Page.source_id == source_id)
    query = select(Cell.book, Cell.verdict, func.count()).where(Cell.table_id.in_(tables))
    counts: dict[str, dict[str, int]] = {}
    for book, verdict, count in connection.execute(query.group_by(Cell.book, Cell.verdict)):
        counts.setdefault(book, {})[verdict] = count
    return counts


def count_of(connection: Connection, model: type[Finding | SkippedLine | Table], source_id: int) -> int:
    return connection.scalar(select(func.count()).select_from(model).join(Page).where(Page.source_id == source_id)) or 0


def page_picture(connection: Connection, source: str, number: int) -> tuple[bytes, list[tuple[Any, ...]]] | None:
    """A page's image, with (column, row, x0, y0, x1, y1, verdict) for each cell; from the latest file of this name."""
    query = select(Page.id, PageImage.image).join(PageImage).join(Source).where(Source.name == source)
    page = connection.execute(query.where(Page.number == number).order_by(Source.id.desc())).first()
    if page is None:
        return None
    cells = select(Cell.column_id, Cell.row_id, Cell.x0, Cell.y0, Cell.x1, Cell.y1, Cell.verdict).join(Table)
    cells = cells.where(Table.page_id == page.id, Cell.x0.is_not(None)).order_by(Cell.id)
    return page.image, [tuple(cell) for cell in connection.execute(cells)]


def book_names(connection: Connection) -> list[str]:
    return list(connection.scalars(select(Book.name).order_by(Book.name)))


def source_names(connection: Connection) -> list[str]:
    return list(connection.scalars(select(Source.name).distinct().order_by(Source.name)))


def errata(
    connection: Connection, fields: Sequence[str], filters: Mapping[str, Sequence[str]], limit: int | None
) -> list[tuple[Any, ...]]:
    """Rows of the `errata` view, worst first, in which each filtered column has one of the given values."""
    view = table("errata", *(column(name) for name in {*fields, *filters, "severity", "departure", "id"}))
    query = select(*(view.c[name] for name in fields)).limit(limit)
    query = query.where(*(view.c[name].in_(values) for name, values in filters.items() if values))
    order = (view.c.severity, view.c.departure.desc(), view.c.id)
    return [tuple(row) for row in connection.execute(query.order_by(*order))]
