"""Runs the real `frictiondb serve` on loopback."""

import re
import subprocess
import sys
from contextlib import contextmanager

import httpx


@contextmanager
def serving(*options, command=(sys.executable, "-m", "frictiondb"), **popen):
    """Yields a client for the site."""
    arguments = [*command, "serve", "--port", "0", *map(str, options)]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True, **popen) as process:
        try:
            address = next(filter(None, (re.search(r"http://\S+", line) for line in process.stdout)))[0]
            with httpx.Client(base_url=address, timeout=20, trust_env=False) as client:
                yield client
        finally:
            process.terminate()
            try:
                process.wait(15)
            finally:
                process.kill()
