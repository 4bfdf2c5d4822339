"""Writes a source into the database, inside the caller's transaction."""

from sqlalchemy import Connection, Table, delete, func, insert, select
from sqlalchemy.dialects.sqlite import insert as upsert

from db.records import Records
from db.schema import Base, Book, Source


def load(connection: Connection, records: Records, recipe: str, builtin: bool, replace: bool) -> int:
    """Returns the source's id. An earlier reading of the same file goes; with `replace`, so does any of its name."""
    name, sha256 = records.source["name"], records.source["sha256"]
    connection.execute(delete(Source).where(Source.sha256 == sha256))
    if builtin or replace:
        drop_namesakes(connection, name, sha256, builtin)
    connection.execute(upsert(Book).values(records.book).on_conflict_do_update(["name"], set_=records.book))
    tables = Base.metadata.sorted_tables
    bases = {t.name: connection.scalar(select(func.max(t.c.id))) or 0 for t in tables if "id" in t.c}
    source_id = bases["sources"] + 1
    connection.execute(insert(Source).values(id=source_id, builtin=builtin, recipe=recipe, **records.source))
    for table in tables:
        if records.rows.get(table.name):
            # Straight to the driver: SQLAlchemy's handling of each value would double the time.
            connection.exec_driver_sql(_insert(table, bases), records.rows[table.name])
    _drop_empty_books(connection)
    return source_id


def drop_namesakes(connection: Connection, name: str, sha256: str, builtin: bool = False) -> bool:
    """Remove the other files of this name. Built-in ones and users' own never displace each other."""
    others = delete(Source).where(Source.name == name, Source.sha256 != sha256, Source.builtin == builtin)
    dropped = connection.execute(others).rowcount > 0
    _drop_empty_books(connection)
    return dropped


def _drop_empty_books(connection: Connection) -> None:
    connection.execute(delete(Book).where(Book.name.not_in(select(Source.book))))


def _insert(table: Table, bases: dict[str, int]) -> str:
    """An INSERT that shifts each id, and each reference to one, past those in use."""
    values = []
    for column in table.columns:
        target = next((key.column for key in column.foreign_keys), column)
        values.append(f"? + {bases[target.table.name]}" if target.name == "id" else "?")
    names = ", ".join(f'"{column.name}"' for column in table.columns)
    return f'INSERT INTO "{table.name}" ({names}) VALUES ({", ".join(values)})'
