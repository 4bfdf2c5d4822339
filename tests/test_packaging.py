"""Installed away from the checkout, the package has all that it needs."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from tests.servers import serving

ROOT = Path(__file__).parents[1]


def test_serve_works_from_any_folder_when_installed_from_a_wheel(tmp_path):
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "wheel", *offline, "--wheel-dir", tmp_path, ROOT], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    subprocess.run([*pip, "install", *offline, "--target", tmp_path / "site", wheel], check=True)
    (tmp_path / "elsewhere").mkdir()
    # With -S the checkout's editable install is out of reach, and only the dependencies are lent.
    path = os.pathsep.join([str(tmp_path / "site"), sysconfig.get_path("purelib")])
    command = (sys.executable, "-S", shutil.which("frictiondb", path=tmp_path / "site" / "bin"))
    with serving(command=command, cwd=tmp_path / "elsewhere", env={**os.environ, "PYTHONPATH": path}) as client:
        assert len(client.get("/friction/books.json?_shape=array").json()) == 5
        assert client.get("/").status_code == 200
    assert (tmp_path / "elsewhere" / "friction.db").exists()
