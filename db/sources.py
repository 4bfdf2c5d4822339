"""The files that a database holds: listing them, naming them, and taking one out."""

import re
import sqlite3
from dataclasses import dataclass

from .printed import ADDRESS_DIGITS, records


@dataclass(frozen=True, kw_only=True)
class Source:
    """A file that the database holds."""

    name: str
    #: The book of most of its tables, with its title and citation. None if no table was found.
    book: str | None
    title: str | None
    citation: str | None
    sha256: str
    #: It is one of the transcripts that ship with FrictionDB.
    builtin: bool
    pages: int
    tables: int
    cells: int
    #: The entries of the log of reviews that concern it, withdrawals included.
    reviews: int


_LISTED = f"""
    SELECT sources.name, book, title, citation, sha256, builtin,
        (SELECT count(number) FROM pages WHERE source_id = sources.id) AS pages,
        (SELECT count(*) FROM tables JOIN pages ON pages.id = page_id WHERE source_id = sources.id) AS tables,
        (SELECT count(*) FROM cells WHERE address BETWEEN prefix AND prefix || '~') AS cells,
        (SELECT count(*) FROM reviews WHERE address BETWEEN prefix AND prefix || '~') AS reviews
    FROM (
        SELECT *, substr(sha256, 1, {ADDRESS_DIGITS}) || '-' AS prefix, (
            SELECT tables.book FROM tables JOIN pages ON pages.id = page_id WHERE source_id = sources.id
            GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 1
        ) AS book FROM sources
    ) AS sources LEFT JOIN books ON books.name = book ORDER BY builtin, sources.id DESC
"""
#: A source may be named by the start of its checksum, as the addresses of its cells are.
_CHECKSUM = re.compile(f"[0-9a-f]{{{ADDRESS_DIGITS},}}")


def listed(connection: sqlite3.Connection) -> list[Source]:
    """The user's own first, and of those the latest."""
    return [Source(**row | {"builtin": bool(row["builtin"])}) for row in records(connection, _LISTED)]


def named(connection: sqlite3.Connection, name: str) -> list[Source]:
    """Those with this file name, or else this checksum, or else of this book. The latest is first."""
    every = listed(connection)
    return (
        [source for source in every if source.name == name]
        or [source for source in every if _CHECKSUM.fullmatch(name) and source.sha256.startswith(name)]
        or sorted((source for source in every if source.book == name), key=lambda source: not source.builtin)
    )


def pages_of(connection: sqlite3.Connection, sha256: str) -> list[tuple[int, int | None]]:
    """The id and the number of each."""
    query = "SELECT pages.id, number FROM pages JOIN sources ON sources.id = source_id WHERE sha256 = ? ORDER BY number"
    return connection.execute(query, [sha256]).fetchall()
