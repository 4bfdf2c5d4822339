"""Audits files through a database that lasts only as long as the job."""

import base64
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader

from frictiondb._files import write_whole
from frictiondb._loading import Request, load_files
from frictiondb._results import Progress, Summary
from frictiondb._stages.datasette_config import rendering
from frictiondb._stages.db import connect, queries
from frictiondb._stages.db.crops import crop
from frictiondb._stages.db.printed import printed_table, records
from frictiondb._stages.ingest.books import load_book
from frictiondb._stages.ingest.errors import SourceError
from frictiondb._stages.ingest.tasks.undescribed import joined
from frictiondb._summaries import extent_of_check, without_errata

#: A report shows the scan of this many errata, and this many rows of each table.
CROPS = 200
ROWS = 2000


@contextmanager
def audited(
    files: Sequence[Path], request: Request, workers: int, progress: Progress
) -> Iterator[tuple[Path, list[Summary | SourceError]]]:
    """The database, and the outcome for each file."""
    with tempfile.TemporaryDirectory(prefix="frictiondb-") as folder:
        db = Path(folder) / "check.db"
        with connect.explained(db):
            db.write_bytes(empty_database())
        yield db, load_files(files, replace(request, db=db), workers, progress)


@cache
def empty_database() -> bytes:
    """Running the migrations takes longer than checking a small table, so it is done once."""
    with tempfile.TemporaryDirectory(prefix="frictiondb-") as folder:
        with connect.writing(path := Path(folder) / "empty.db"):
            pass
        return path.read_bytes()


def description_of(db: Path, source: str) -> str:
    with connect.reading(db) as connection:
        return joined(source, [text or load_book(book or "").text for book, text in queries.descriptions(connection)])


def write_report(db: Path, summaries: Sequence[Summary], failures: Sequence[Exception], out: Path) -> None:
    environment = Environment(loader=FileSystemLoader(rendering.TEMPLATES), autoescape=True)
    rendering.prepare(environment)
    with connect.reading(db) as wrapped:
        connection = connect.driver(wrapped)
        errata = records(connection, "SELECT cells.* FROM errata JOIN cells USING (id) ORDER BY rank, id")
        for cell in sorted(errata[:CROPS], key=lambda cell: cell["id"]):
            cell["crop"] = base64.b64encode(crop(connection, cell) or b"").decode()
        tables = connection.execute("SELECT id FROM tables ORDER BY id").fetchall()
        page = environment.get_template("report.html").render(
            summaries=summaries,
            extent=extent_of_check(summaries),
            if_none=without_errata(summaries),
            failures=failures,
            findings=records(connection, "SELECT message FROM findings WHERE kind != 'fit' ORDER BY id"),
            errata=errata,
            tables=(printed_table(connection, table, rows=ROWS) for (table,) in tables),
            rows=ROWS,
            style=(rendering.STATIC / "frictiondb.css").read_text(encoding="utf-8"),
        )
    write_whole(out, page.lstrip().encode())
