"""The site's own pages. Each asks its questions in Datasette's threads, and hands the answers to a template."""

import re
import sqlite3
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, TypeVar
from urllib.parse import unquote, urlencode
from weakref import WeakKeyDictionary

from datasette.utils.asgi import NotFound, Response

from ..db import reviews
from ..db.crops import crop
from ..db.lookup import look_up
from ..db.measures import question
from ..db.printed import Record, context, find_cell, printed_table, records
from ..ingest.errors import QuestionError
from . import charts, downloads, overview
from .canned import QUERIES
from .rendering import VIEWS

Answer = TypeVar("Answer")

#: A longer table is shown in parts.
ROWS = 300

_kept: WeakKeyDictionary[Any, dict[object, Any]] = WeakKeyDictionary()


async def _ask(datasette: Any, ask: Callable[..., Answer], *arguments: object) -> Answer:
    answer: Answer = await datasette.get_database("friction").execute_fn(lambda connection: ask(connection, *arguments))
    return answer


async def _ask_once(datasette: Any, ask: Callable[[sqlite3.Connection], Answer]) -> Answer:
    """The snapshot never changes."""
    kept = _kept.setdefault(datasette, {})
    if ask not in kept:
        kept[ask] = await _ask(datasette, ask)
    answer: Answer = kept[ask]
    return answer


async def _page(datasette: Any, request: Any, template: str, status: int = 200, **values: object) -> Any:
    def changed(**changes: object) -> str:
        """This page's query with some of it changed."""
        return "?" + urlencode(
            {
                name: value
                for name, value in ({name: request.args[name] for name in request.args} | changes).items()
                if value
            }
        )

    values |= {"root": datasette.setting("base_url"), "changed": changed}
    return Response.html(await datasette.render_template(f"site/{template}.html", values, request), status=status)


def _number(request: Any) -> int:
    text = request.args.get("page", "")
    return max(1, int(text)) if text.isascii() and text.isdigit() and len(text) < 9 else 1


async def home(datasette: Any, request: Any) -> Any:
    books = await _ask_once(datasette, overview.books)
    return await _page(datasette, request, "home", books=books, queries=QUERIES, downloads=downloads.downloadable())


async def health(datasette: Any) -> Any:
    (found,) = await _ask(
        datasette, records, "SELECT version_num AS format, (SELECT count(*) FROM books) AS books FROM alembic_version"
    )
    return Response.json({"ok": True, **found})


async def lookup(datasette: Any, request: Any) -> Any:
    as_json, given = (
        request.url_vars["json"],
        [request.args.get(name, "").strip() for name in ("diameter", "flow", "slope")],
    )
    try:
        asked = question(*given)
    except QuestionError as error:
        if as_json:
            return Response.json({"ok": False, "error": str(error)}, status=400)
        return await _page(
            datasette, request, "lookup", 400 if any(given) else 200, error=error if any(given) else None
        )
    found = await _ask(datasette, look_up, asked)
    answers = [answer for answer, _ in found]
    if as_json:
        return Response.json({"ok": True, "results": [asdict(answer) for answer in answers]})
    return await _page(
        datasette, request, "lookup", asked=asked, answers=answers, chart=charts.comparison(asked, found)
    )


async def _book(datasette: Any, request: Any) -> Record:
    name = unquote(request.url_vars["name"])
    for found in await _ask_once(datasette, overview.books):
        if found["name"] == name:
            return found
    raise NotFound(f"No book is named {name}")


async def book(datasette: Any, request: Any) -> Any:
    found, page = await _book(datasette, request), _number(request)
    tables = await _ask(datasette, overview.tables, found["name"], page)
    return await _page(datasette, request, "book", book=found, tables=tables, page=page, size=overview.PAGE_SIZE)


async def errata_sheet(datasette: Any, request: Any) -> Any:
    found = await _book(datasette, request)
    return await _page(
        datasette, request, "sheet", book=found, cells=await _ask(datasette, overview.sheet, found["name"])
    )


async def errata(datasette: Any, request: Any) -> Any:
    filters, page = {name: request.args[name] for name in overview.FILTERS if request.args.get(name)}, _number(request)
    values = {
        "errata": await _ask(datasette, overview.errata, filters, page),
        "choices": await _ask_once(datasette, overview.choices),
        "unmatched": (await _ask(datasette, records, "SELECT count(*) AS count FROM unmatched_reviews"))[0]["count"],
    }
    return await _page(datasette, request, "errata", 200, filters=filters, page=page, size=overview.PAGE_SIZE, **values)


async def table(datasette: Any, request: Any) -> Any:
    number, page = int(request.url_vars["id"]), _number(request)
    if not await _ask(datasette, records, "SELECT id FROM tables WHERE id = ?", number):
        raise NotFound(f"There is no table {number}")
    printed = await _ask(datasette, printed_table, number, 1 + (page - 1) * ROWS, ROWS)
    values = {
        "view": request.args["view"] if request.args.get("view") in VIEWS else "cleaned",
        "findings": await _ask(datasette, records, "SELECT * FROM findings WHERE table_id = ?", number),
        "plots": charts.residuals(printed),
        "more": printed.table["rows"] > page * ROWS,
    }
    return await _page(datasette, request, "table", 200, printed=printed, page=page, **values)


async def _cell(datasette: Any, request: Any) -> Record:
    found = await _ask(datasette, find_cell, request.url_vars["address"])
    if found is None:
        raise NotFound("No cell has this address. Its source may have been replaced.")
    return found


def _about(connection: sqlite3.Connection, cell: Record) -> Record:
    (position,) = connection.execute("SELECT position FROM table_rows WHERE id = ?", [cell["row_id"]]).fetchone()
    printed = printed_table(connection, cell["table_id"], max(1, position - 2), 5)
    column = next(column for column in printed.columns if column["id"] == cell["column_id"])
    groups = (None, column["column_group"])
    row = records(
        connection,
        "SELECT name, column_group, cells.unit, coalesce(computed, value) AS fitted FROM cells "
        "JOIN table_columns ON table_columns.id = column_id WHERE row_id = ?",
        cell["row_id"],
    )
    words = set(re.findall(r"\w+", re.sub(r"\[.*?\]", "", column["formula"] or "")))
    image = "SELECT 1 FROM page_images WHERE page_id = ?"
    return {
        "printed": printed._replace(blocks=[[row for block in printed.blocks for row in block]]),
        "part": 1 + (position - 1) // ROWS,
        "column": column,
        "inputs": [
            each for each in row + printed.constants if each["name"] in words and each["column_group"] in groups
        ],
        "has_crop": cell["x0"] is not None and connection.execute(image, [printed.table["page_id"]]).fetchone(),
        "lines": context(connection, cell),
        "readings": records(connection, "SELECT * FROM readings WHERE cell_id = ?", cell["id"]),
        "history": reviews.history(connection, cell),
        "before": records(connection, "SELECT * FROM unreviewed_cells WHERE cell_id = ?", cell["id"]),
        "findings": records(connection, "SELECT * FROM findings WHERE id = ?", cell["finding_id"]),
    }


async def cell(datasette: Any, request: Any) -> Any:
    found = await _cell(datasette, request)
    return await _page(datasette, request, "cell", 200, cell=found, **await _ask(datasette, _about, found))


async def cell_crop(datasette: Any, request: Any) -> Any:
    image = await _ask(datasette, crop, await _cell(datasette, request))
    if image is None:
        raise NotFound("This cell's source has no page image")
    return Response(image, content_type="image/png")
