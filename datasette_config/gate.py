"""What holds for every route, Datasette's included: no writing, cache headers, and CSV that is whole and inert."""

import csv
import io
import re
import secrets
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qs, unquote

from datasette.utils.asgi import Response

from ..db.inert import inert
from .downloads import downloadable

Message = dict[str, Any]
Send = Callable[[Message], Awaitable[None]]

MAX_AGE = 300
_CHUNK = 65536
_TABLE = re.compile(r"friction/([^/.]+)\.(csv|json)")
_WHOLE = re.compile(rb"(?:(?:_stream=on|_size=max|_dl=on)&?)+")


class _BrokenOff(BaseException):
    """No `Exception`, which Datasette would catch and answer with a second response."""


class Gate:
    def __init__(self, datasette: Any, prefix: str) -> None:
        self._datasette, self._app, self._prefix = datasette, datasette.app(), prefix
        # A snapshot never changes, so one tag serves for every answer.
        self._tag = f'W/"{secrets.token_hex(8)}"'.encode()

    async def start(self) -> None:
        """Does beforehand what the first request would wait for."""
        await self._datasette.client.get(f"{self._prefix}health")

    def close(self) -> None:
        self._datasette.executor.shutdown(wait=False, cancel_futures=True)

    async def __call__(self, scope: Message, receive: Any, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        raw = scope["raw_path"].decode("latin-1").partition("?")[0]
        path = (raw[len(self._prefix) :] if f"{raw}/".startswith(self._prefix) else raw).strip("/")
        # Datasette would put the prefix before a path that has it already.
        scope = scope | {"path": unquote(f"/{path}"), "raw_path": f"/{path}".encode("latin-1")}
        cached = path != "health"
        send = self._with_headers(send, cached)
        if scope["method"] not in ("GET", "HEAD"):
            status = 204 if scope["method"] == "OPTIONS" else 405
            allowed = {"allow": "GET, HEAD, OPTIONS", "access-control-allow-headers": "*"}
            await Response("" if status == 204 else "This site is read-only.", status, allowed).asgi_send(send)
        elif cached and self._tag in dict(scope["headers"]).get(b"if-none-match", b""):
            await Response("", 304).asgi_send(send)
        else:
            await self._pass_on(path, scope, receive, send)

    async def _pass_on(self, path: str, scope: Message, receive: Any, send: Send) -> None:
        query = _completed(path, scope["query_string"])
        table = _TABLE.fullmatch(path)
        if table and table[2] == "csv" and table[1] in downloadable() and _WHOLE.fullmatch(query):
            route = f"/download/{table[1]}.csv"  # The same rows, many times faster.
            scope = scope | {"path": route, "raw_path": route.encode()}
        elif path.startswith("friction/") and path.endswith(".csv"):
            send = _Guard(send)
        # Left unfinished, the answer has no last chunk, and the client reports that.
        with suppress(_BrokenOff):
            await self._app(scope | {"query_string": query}, receive, send)

    def _with_headers(self, send: Send, cached: bool) -> Send:
        async def sending(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = {name.lower(): value for name, value in message.get("headers", [])}
                headers |= {b"access-control-allow-origin": b"*", b"x-content-type-options": b"nosniff"}
                target = headers.get(b"location", b"")
                if target.startswith(b"/") and not (target + b"/").startswith(self._prefix.encode()):
                    headers[b"location"] = self._prefix.encode() + target[1:]  # Datasette forgets it now and then.
                if cached and message["status"] in (200, 304) and b"set-cookie" not in headers:
                    headers |= {b"cache-control": f"public, max-age={MAX_AGE}".encode(), b"etag": self._tag}
                else:
                    headers[b"cache-control"] = b"no-store"
                message = message | {"headers": list(headers.items())}
            await send(message)

        return sending


def _completed(path: str, query: bytes) -> bytes:
    """A table's CSV is all of it unless a page is asked for, and its JSON has facets only if they are."""
    table, names = _TABLE.fullmatch(path), parse_qs(query.decode("latin-1"))
    if table and table[2] == "csv" and names.get("_size", ["max"]) == ["max"] and not {"_next", "_stream"} & set(names):
        return (query + b"&_stream=on").lstrip(b"&")
    if table and table[2] == "json" and not any(name.startswith(("_facet", "_nofacet")) for name in names):
        return (query + b"&_nofacet=1").lstrip(b"&")
    return query


class _Guard:
    """Datasette sends its CSV a row at a time. If it fails on the way, it writes the error and ends as if whole."""

    def __init__(self, send: Send) -> None:
        self._send, self._active, self._rows = send, False, io.StringIO()
        self._writer = csv.writer(self._rows)

    async def __call__(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = dict(message["headers"])
            self._active = message["status"] == 200 and b"html" not in headers.get(b"content-type", b"")
            self._active &= headers.get(b"x-frictiondb-csv") is None
        elif self._active:
            row = message.get("body", b"").decode()
            if row and not row.endswith("\r\n"):
                raise _BrokenOff
            self._writer.writerows(map(inert, fields) for fields in csv.reader(io.StringIO(row, newline="")))
            if message.get("more_body") and self._rows.tell() < _CHUNK:
                return
            message = message | {"body": self._rows.getvalue().encode()}
            self._rows.seek(0)
            self._rows.truncate()
        await self._send(message)
