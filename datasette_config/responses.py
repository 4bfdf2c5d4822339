"""What every page does: ask its questions in Datasette's threads, and hand the answers to a template."""

import sqlite3
from collections.abc import Callable
from typing import Any, TypeVar
from urllib.parse import urlencode
from weakref import WeakKeyDictionary

from datasette.utils.asgi import Response

from .rendering import whole_number

Answer = TypeVar("Answer")

_kept: WeakKeyDictionary[Any, dict[object, Any]] = WeakKeyDictionary()


async def ask(datasette: Any, query: Callable[..., Answer], *arguments: object) -> Answer:
    database = datasette.get_database("friction")
    answer: Answer = await database.execute_fn(lambda connection: query(connection, *arguments))
    return answer


async def ask_once(datasette: Any, query: Callable[[sqlite3.Connection], Answer]) -> Answer:
    """The snapshot never changes."""
    kept = _kept.setdefault(datasette, {})
    if query not in kept:
        kept[query] = await ask(datasette, query)
    answer: Answer = kept[query]
    return answer


def _titles(connection: sqlite3.Connection) -> dict[str, str]:
    return dict(connection.execute("SELECT name, coalesce(title, name) FROM books ORDER BY name").fetchall())


async def render(datasette: Any, request: Any, template: str, status: int = 200, **values: object) -> Any:
    def changed(**changes: object) -> str:
        """This page's query with some of it changed."""
        query = {name: request.args[name] for name in request.args} | changes
        return "?" + urlencode({name: value for name, value in query.items() if value})

    values |= {"root": datasette.setting("base_url"), "changed": changed, "titles": await ask_once(datasette, _titles)}
    return Response.html(await datasette.render_template(f"site/{template}.html", values, request), status=status)


def part_number(request: Any) -> int:
    return max(1, whole_number(request.args.get("page")))
