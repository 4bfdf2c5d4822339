"""Questions that the command line and the Python API ask."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, column, func, select, table

from db.schema import Book, Cell, Finding, SkippedLine, Source, Table


class StoredSource(NamedTuple):
    id: int
    name: str
    book: str
    builtin: bool
    recipe: str
    description: str


def find_source(connection: Connection, sha256: str) -> StoredSource | None:
    query = select(Source.id, Source.name, Source.book, Source.builtin, Source.recipe, Source.description)
    row = connection.execute(query.where(Source.sha256 == sha256)).first()
    return StoredSource(*row) if row else None


def namesakes(connection: Connection, source: StoredSource) -> int:
    """How many other files of this name the database holds."""
    return connection.scalar(select(func.count()).where(Source.name == source.name, Source.id != source.id)) or 0


def verdict_counts(connection: Connection, source_id: int) -> dict[str, int]:
    tables = select(Table.id).where(Table.source_id == source_id)
    query = select(Cell.verdict, func.count()).where(Cell.table_id.in_(tables)).group_by(Cell.verdict)
    return {verdict: count for verdict, count in connection.execute(query)}  # noqa: C416


def count_of(connection: Connection, model: type[Finding | SkippedLine | Table], source_id: int) -> int:
    return connection.scalar(select(func.count()).where(model.source_id == source_id)) or 0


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
