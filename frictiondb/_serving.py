"""Runs the site on a socket."""

import os
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import uvicorn

from datasette_config.app import site
from db import connect
from ingest.errors import FrictionError

HOST = "127.0.0.1"


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise FrictionError(f"port {port}: {cause}; choose another with --port") from error


def run(db: Path, listener: socket.socket, ready: Callable[[str], None] | None) -> None:
    with _exit_on_terminate(), connect.snapshot(db) as snapshot:
        server = uvicorn.Server(uvicorn.Config(site(snapshot), log_level="warning", lifespan="on"))
        if ready:
            # The socket is listening already, so a request that comes at once just waits its turn.
            ready(f"http://{HOST}:{listener.getsockname()[1]}/")
        server.run(sockets=[listener])


@contextmanager
def _exit_on_terminate() -> Iterator[None]:
    """Uvicorn raises the signal again after it stops, which would kill us before the snapshot is removed."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
