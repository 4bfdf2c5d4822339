"""Times the build beside bare SQLite, the help text, and ten times the work."""

import math
import re
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path

from frictiondb._stages.ingest.builtin import transcripts
from tests import typesetting


def command(*words):
    return [sys.executable, "-m", "frictiondb", *map(str, words)]


def run(*words):
    """The seconds that the command takes."""
    start = time.perf_counter()
    subprocess.run(command(*words), capture_output=True, check=True)
    return time.perf_counter() - start


def family(pid):
    children = (child for path in Path(f"/proc/{pid}/task").glob("*/children") for child in path.read_text().split())
    return [pid, *(member for child in children for member in family(child))]


def memory(*words):
    """The peak MB of the command and its workers together, with what they share counted once. It needs Linux."""
    peak = 0
    with subprocess.Popen(command(*words), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(OSError):  # One has just ended.
                rollups = "".join(Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in family(process.pid))
                peak = max(peak, sum(map(int, re.findall(r"^Pss: +(\d+)", rollups, re.MULTILINE))))
            time.sleep(0.02)
    return peak / 1024 if peak and not process.returncode else math.nan


def growth(what, small, large, *options):
    """Ingests a file and one of ten times its size. Watching memory takes time, so each is run twice."""
    seconds = [run("ingest", path, *options, "--db", f"{path}.timed.db") for path in (small, large)]
    peaks = [memory("ingest", path, *options, "--db", f"{path}.watched.db") for path in (small, large)]
    print(f"{what}: {seconds[0]:.1f} s and {peaks[0]:.0f} MB", end="; ")
    print(f"ten times as much: {seconds[1] / seconds[0]:.1f} and {peaks[1] / peaks[0]:.1f} times that", flush=True)


def bare(db, copy):
    """The seconds to put the same cells into a table with no index or constraint."""
    with closing(sqlite3.connect(db)) as source, closing(sqlite3.connect(copy)) as target:
        rows = (cursor := source.execute("select * from cells")).fetchall()
        start = time.perf_counter()
        target.execute(f"create table cells ({', '.join(column[0] for column in cursor.description)})")
        target.executemany(f"insert into cells values ({', '.join('?' * len(rows[0]))})", rows)
        target.commit()
        return time.perf_counter() - start, len(rows)


def cells(folder):
    """Gives the database of the five books, and one with ten copies of each."""
    once, tenfold = folder / "once.db", folder / "tenfold.db"
    print(f"--help: {sorted(run('--help') for _ in range(5))[2]:.2f} s")
    seconds = run("build", "--db", once)
    total = 0
    for book, path in transcripts().items():
        copies = [folder / f"{book}-{copy}.txt" for copy in range(10)]
        for count, copy in enumerate(copies):
            copy.write_bytes(path.read_bytes() + b"\n" * count)
        total += run("ingest", *copies, "--book", book, "--db", tenfold)
    floor, count = sorted(bare(once, folder / f"bare{attempt}.db") for attempt in range(3))[1]
    print(f"bare executemany of {count:,} cells: {floor:.2f} s")
    print(f"build: {seconds:.1f} s, {seconds / floor:.1f} times that")
    print(f"memory of all the build's processes: {memory('build', '--db', folder / 'again.db'):.0f} MB")
    print(f"ten times the cells: {total:.1f} s, {total / seconds:.1f} times the build", flush=True)
    return once, tenfold


def pages(folder):
    sheets = [typesetting.typeset(typesetting.scobey_table(12, 4 + at), misprints=2, seed=at)[0] for at in range(20)]
    for count in (2, 20):
        sheets[0].save(folder / f"{count}.tif", save_all=True, append_images=sheets[1:count])
    growth("2 synthetic pages", folder / "2.tif", folder / "20.tif")


def text(folder):
    """The most damaged book, and ten copies of it in one file."""
    book = "scobey-cfs"
    for copies in (1, 10):
        (folder / f"{copies}.txt").write_bytes(transcripts()[book].read_bytes() * copies)
    growth(book, folder / "1.txt", folder / "10.txt", "--book", book)
