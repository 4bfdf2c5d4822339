"""Runs the real `frictiondb desk` on loopback."""

import re
import subprocess
import sys
import time
from contextlib import contextmanager
from typing import NamedTuple

import httpx


class Desk(NamedTuple):
    #: With its token.
    url: str
    client: httpx.Client

    def bring(self, name, content):
        """The job's last state."""
        return self.wait(self.client.post("/files", params={"name": name}, content=content).json())

    def wait(self, job):
        while job["state"] == "reading":
            time.sleep(0.05)
            job = self.client.get("/job").json()
        return job


@contextmanager
def desk_on(db):
    """It ends by being killed, so whatever it has called saved must be on the disk."""
    command = [sys.executable, "-m", "frictiondb", "desk", "--db", str(db), "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            url = re.search(r"http://\S+", process.stdout.readline())[0]
            with httpx.Client(base_url=url.partition("?")[0], timeout=30, trust_env=False) as client:
                client.get(url).raise_for_status()
                yield Desk(url, client)
        finally:
            process.kill()
