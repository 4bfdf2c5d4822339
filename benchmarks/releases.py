"""Times this checkout beside an earlier commit, in turn and on the same files.

python -m benchmarks.releases [COMMIT]

The real files are those of ../shared, which are kept outside this repository.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.scans import SHARED

ROOT = Path(__file__).parents[1]
CODE = [ROOT / "src", *(ROOT / "src/frictiondb/_stages").glob("[a-z]*")]
FIRST_RELEASE = "686f708"
#: A shared machine changes speed from minute to minute, so the two take turns and the medians are given.
ROUNDS = 3


def seconds(code, words, folder):
    """`code` is the folder to import from, or None for the installed checkout."""
    environment = os.environ | ({"PYTHONPATH": f"{code}{os.pathsep}{code / 'src'}"} if code else {})
    (folder / "friction.db").unlink(missing_ok=True)
    start = time.perf_counter()
    command = [sys.executable, "-m", "frictiondb", *map(str, words)]
    subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True)
    return time.perf_counter() - start


def main(commit=FIRST_RELEASE):
    shared = SHARED.parent
    compared = {
        "build": ["build"],
        **{name: ["check", shared / "corpus" / name] for name in ("ellis-small.txt", "smallpipes.txt")},
        "nine synthetic scans": ["ingest", *(path for path in sorted(SHARED.iterdir()) if path.suffix != ".csv")],
    }
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(earlier := folder / "earlier", filter="data")
        subprocess.run([sys.executable, "-m", "compileall", "-q", earlier, *CODE], check=True)
        print(f"{'seconds':28}{commit:>10}{'now':>8}{'times as fast':>15}")
        for task, words in compared.items():
            rounds = [[seconds(code, words, folder) for code in (earlier, None)] for _ in range(ROUNDS)]
            before, now = map(median, zip(*rounds, strict=True))
            ratios = sorted(old / new for old, new in rounds)
            spread = f"({ratios[0]:.2f} to {ratios[-1]:.2f})"
            print(f"{task:28}{before:10.1f}{now:8.1f}{median(ratios):15.2f} {spread}", flush=True)
        for book in ("britannica-hydraulics.txt", "pumps-and-hydraulics.htm"):
            print(f"{book:38}{seconds(None, ['ingest', shared / 'real' / book], folder):8.1f}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
