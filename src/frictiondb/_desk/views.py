"""What the desk's pages show, as questions to the database."""

import sqlite3
from collections.abc import Mapping
from typing import Any

from frictiondb._stages.db import reviews
from frictiondb._stages.db.printed import Record, context, records, understood_table
from frictiondb._stages.db.printed_tables import finding
from frictiondb._stages.ingest.builtin import builtin_names
from frictiondb._stages.ingest.corrections import parse_corrections
from frictiondb._stages.ingest.figures import parse_figure
from frictiondb._stages.ingest.verdicts import OPEN

FILTERS = ("source", "book", "quantity", "verdict", "blame")
#: The browser is given so many cells at a time.
BATCH = 20
#: A page shows so many of its tables, and so many rows of each.
TABLES, ROWS = 20, 60


def sources(connection: sqlite3.Connection) -> list[Record]:
    """The latest first, each with the cells that wait for a person."""
    query = (
        f"SELECT source, count(*) FROM errata WHERE review_id IS NULL AND verdict IN {tuple(map(str, OPEN))} GROUP BY 1"
    )
    waiting = dict(connection.execute(query).fetchall())
    found = records(connection, "SELECT * FROM sources ORDER BY builtin, id DESC")
    return [source | {"open": waiting.get(source["name"], 0)} for source in found]


def find_page(connection: sqlite3.Connection, sha256: str, number: int | None) -> Record | None:
    """With no number, its first that has a table."""
    query = """
        SELECT pages.*, sources.name AS source, sha256, builtin,
            EXISTS (SELECT 1 FROM page_images WHERE page_id = pages.id) AS has_image
        FROM pages JOIN sources ON sources.id = source_id WHERE sha256 = ?1 AND (?2 IS NULL OR number = ?2)
        ORDER BY book IS NULL, number LIMIT 1
    """
    return next(iter(records(connection, query, sha256, number)), None)


def page_view(connection: sqlite3.Connection, page: Record, first: int) -> dict[str, Any]:
    """`first` is the position of the first table to show."""
    ids = [
        table for (table,) in connection.execute("SELECT id FROM tables WHERE page_id = ? ORDER BY id", [page["id"]])
    ]
    stored = finding.stored_on_page(connection, page["id"])
    on_page = "table_id IN (SELECT id FROM tables WHERE page_id = ?)"
    others = """
        SELECT number FROM pages WHERE source_id = ? AND (
            book IS NOT NULL
            OR number IS NOT NULL AND id IN (SELECT page_id FROM page_images UNION SELECT page_id FROM printed_tables)
        )
    """
    return {
        "page": page,
        "corrections": parse_corrections(page["corrections"]),
        "is_described": page["named"] or page["book"] in builtin_names(),
        "numbers": [number for (number,) in connection.execute(f"{others} ORDER BY 1", [page["source_id"]])],
        "tables": [_table_view(connection, each, ids) for each in stored[first : first + TABLES]],
        "next_tables": first + TABLES if len(stored) > first + TABLES else None,
        "boxes": records(connection, f"SELECT * FROM cells WHERE {on_page} AND x0 IS NOT NULL", page["id"]),
        "counts": records(
            connection,
            f"SELECT verdict, checked_by, count(*) AS cells FROM cells WHERE {on_page} GROUP BY 1, 2",
            page["id"],
        ),
        "findings": records(connection, "SELECT * FROM findings WHERE page_id = ?", page["id"]),
        "unread": records(connection, "SELECT * FROM skipped_lines WHERE page_id = ? AND lost LIMIT 200", page["id"]),
        "open": count_open(connection, {"source": page["source"]}),
    }


def _table_view(connection: sqlite3.Connection, stored: finding.Stored, ids: list[int]) -> Record:
    """What it was understood to be is given by the position on the page, which is how corrections name it."""
    return {
        "stored": stored,
        "printed": finding.shown(connection, stored, "printed", range(ROWS)),
        "understood": {ids.index(each): understood_table(connection, each) for each in stored.understood},
    }


def _filters(given: Mapping[str, str]) -> dict[str, list[str]]:
    return {"verdict": list(map(str, OPEN))} | {name: [given[name]] for name in FILTERS if given.get(name)}


def count_open(connection: sqlite3.Connection, given: Mapping[str, str]) -> int:
    return reviews.count_open(connection, _filters(given))


def queue(connection: sqlite3.Connection, given: Mapping[str, str], skipped: int) -> dict[str, Any]:
    cells = reviews.open_cells(connection, _filters(given), BATCH + skipped)
    return {"left": count_open(connection, given), "addresses": [cell["address"] for cell in cells]}


def reading_of(cell: Record) -> str | None:
    """The figure that accepting the cell would say that the page prints."""
    first = parse_figure(cell["raw_text"] or "")
    return cell["printed"] or (first.text if first else None)


def cell_view(connection: sqlite3.Connection, cell: Record) -> dict[str, Any]:
    understood = understood_table(connection, cell["table_id"])
    cause = records(connection, "SELECT * FROM findings WHERE id = ?", cell["finding_id"])
    return {
        "cell": cell,
        "reading": reading_of(cell),
        "table": understood.table,
        "column": understood.column_of(cell),
        "printed": finding.around(connection, cell),
        "lines": [_marked(line, cell) for line in context(connection, cell)],
        "readings": records(connection, "SELECT * FROM readings WHERE cell_id = ?", cell["id"]),
        "finding": cause[0] | {"open": len(of_finding(connection, cell))} if cause else None,
    }


def _marked(line: Record, cell: Record) -> Record:
    """With its text in three parts, of which the second is the cell's."""
    text, own, place = line["text"], cell["raw_text"] or "", cell["address"].rpartition("-")[2]
    start = -1
    if line["line"] == cell["line"] and own:
        start = int(place) - 1 if place.isdecimal() and text.startswith(own, int(place) - 1) else text.find(own)
    return line | {"parts": (text, "", "") if start < 0 else (text[:start], own, text[start + len(own) :])}


def of_finding(connection: sqlite3.Connection, cell: Record) -> list[Record]:
    """The cells of its finding that nobody has reviewed."""
    return records(
        connection,
        "SELECT * FROM cells WHERE finding_id = ? AND review_id IS NULL AND NOT repeated",
        cell["finding_id"],
    )
