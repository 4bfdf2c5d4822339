"""Downloads: a printed table in any format, and CSV of a whole table of the database or a whole query.

Datasette's own CSV stops a query at 1,000 rows and does not say so.
"""

import asyncio
import csv
import io
import sqlite3
from collections.abc import Iterable, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from datasette.utils import InvalidSql, sqlite_timelimit, validate_sql_select
from datasette.utils.asgi import AsgiStream, NotFound, Response

from ..db.dictionary import dictionary
from ..db.inert import inert
from ..db.printed_tables import finding
from ..db.printed_tables.model import VIEWS
from ..db.schema import BINARY_TABLES
from .canned import QUERIES
from .exports import FORMATS, exported, format_of
from .responses import ask

#: A query's answer is held in memory, and is refused past this many characters.
LARGEST_ANSWER = 100_000_000
_BATCH = 2000
_TYPE = "text/csv; charset=utf-8"


def downloadable() -> list[str]:
    return [name for name in dictionary() if name not in BINARY_TABLES]


def _as_csv(rows: Iterable[Sequence[object]]) -> str:
    csv.writer(text := io.StringIO()).writerows(
        (value.hex() if isinstance(value, bytes) else inert(value) for value in row) for row in rows
    )
    return text.getvalue()


def _headers(name: str) -> dict[str, str]:
    return {"content-disposition": f'attachment; filename="{name}.csv"', "x-frictiondb-csv": "whole"}


async def printed_table(datasette: Any, request: Any) -> Any:
    number, suffix = int(request.url_vars["id"]), request.url_vars["suffix"]
    view, style = request.args.get("view", "cleaned"), format_of(suffix)
    if style is None or view not in VIEWS:
        raise NotFound(f"A table can be had as {', '.join(FORMATS)}, in the view {' or '.join(VIEWS)}")
    tables = await ask(datasette, finding.tables_holding, number, view)
    if not tables:
        raise NotFound(f"There is no table {number}")
    try:
        content = await asyncio.to_thread(exported, tables, style)
    except ValueError as error:
        return Response.text(str(error), status=400)
    headers = {"content-disposition": f'attachment; filename="table-{number}-{view}{suffix}"'}
    return Response(content, headers=headers, content_type=FORMATS[style].media_type)


async def table(datasette: Any, request: Any) -> Any:
    """With no time limit, and sent as it is read."""
    name = request.url_vars["name"]
    if name not in downloadable():
        raise NotFound(f"No table is named {name}")

    async def stream(writer: Any) -> None:
        uri = f"{Path(datasette.get_database('friction').path).as_uri()}?immutable=1"
        with closing(sqlite3.connect(uri, uri=True, check_same_thread=False)) as connection:
            order = f" ORDER BY {sort}" if (sort := dictionary()[name].sort) else ""
            cursor = await asyncio.to_thread(connection.execute, f'SELECT * FROM "{name}"{order}')
            await writer.write(_as_csv([[column[0] for column in cursor.description]]))
            while text := await asyncio.to_thread(lambda: _as_csv(cursor.fetchmany(_BATCH))):
                await writer.write(text)

    return AsgiStream(stream, headers=_headers(name), content_type=_TYPE)


async def query(datasette: Any, request: Any) -> Any:
    name = request.url_vars.get("name")
    sql = QUERIES[name]["sql"] if name else request.args.get("sql", "")

    class Parameters(dict[str, str]):
        def __missing__(self, key: str) -> str:
            return str(request.args.get(key, ""))

    def run(connection: sqlite3.Connection) -> str:
        with (
            sqlite_timelimit(connection, datasette.sql_time_limit_ms),
            closing(connection.execute(sql, Parameters())) as cursor,
        ):
            names = [column[0] for column in cursor.description]
            parts = [] if request.args.get("_header") == "off" else [_as_csv([names])]
            size = 0
            while rows := cursor.fetchmany(200):
                parts.append(_as_csv(rows))
                if (size := size + len(parts[-1])) > LARGEST_ANSWER:
                    raise InvalidSql("the answer is too large")
        return "".join(parts)

    try:
        validate_sql_select(sql)
        text = await datasette.get_database("friction").execute_fn(run)
    except (InvalidSql, sqlite3.Error) as error:
        cause = "it ran past the time limit" if str(error) == "interrupted" else error
        return Response.text(f"No rows are given, since {cause}. Whole tables are under download/.", status=400)
    return Response(text, headers=_headers(name or "query"), content_type=_TYPE)
