"""The audit of some files as one self-contained HTML page."""

import base64
from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader

from frictiondb._claims import extent_of_check, without_errata
from frictiondb._files import write_whole
from frictiondb._results import Summary
from frictiondb._stages.datasette_config import rendering
from frictiondb._stages.db import connect
from frictiondb._stages.db.crops import crop
from frictiondb._stages.db.printed import printed_table, records

#: A report shows the scan of this many errata, and this many rows of each table.
CROPS = 200
ROWS = 2000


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
