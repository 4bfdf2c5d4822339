"""What every request to the desk must show: its own host and origin, and the token."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "content-security-policy": "default-src 'self'; frame-ancestors 'none'; form-action 'self'; base-uri 'none'",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
}


class Guard:
    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._token = app, token
        self._hosts = {f"{name}:{port}" for name in ("127.0.0.1", "localhost")}
        # A browser sends a host's cookies to all of its ports, so each desk has a name of its own.
        self._cookie = f"frictiondb-desk-{port}"

    def _refusal(self, request: HTTPConnection) -> str | None:
        if request.headers.get("host") not in self._hosts:
            return "The desk answers only at its own address."
        if request.headers.get("origin") not in (None, f"http://{request.headers['host']}"):
            return "The desk answers only its own pages."
        given = (request.query_params.get("token", ""), request.cookies.get(self._cookie, ""))
        if not any(secrets.compare_digest(each.encode(), self._token.encode()) for each in given):
            return "Open the address that `frictiondb desk` printed, with its token."
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return
        if refusal := self._refusal(HTTPConnection(scope)):
            await PlainTextResponse(refusal, 403)(scope, receive, send)
            return

        async def sending(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                headers.setdefault("cache-control", "no-store")
                headers["set-cookie"] = f"{self._cookie}={self._token}; HttpOnly; SameSite=Strict; Path=/"
            await send(message)

        await self._app(scope, receive, sending)
