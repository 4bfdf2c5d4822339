"""From files to the database: the one place that knows every stage."""

import gc
import hashlib
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from sqlalchemy import Connection

import ingest
from db import connect, queries, schema
from db.load import drop_namesakes, load
from db.records import Records, flatten
from frictiondb._results import Summary
from ingest.books import builtin_names, load_book, parse_book, transcripts
from ingest.books.description import Book
from ingest.errors import SourceError
from ingest.readers import checksum, read_bytes, read_source
from ingest.recognition import recognise
from ingest.reconcile.auditing import audit
from ingest.verdicts import Verdict


def load_builtin(db: Path, workers: int, progress: Callable[[str, int, int], None]) -> list[Summary]:
    books = transcripts()
    checksums = {name: checksum(read_bytes(path)) for name, path in books.items()}
    with connect.writing(db) as connection:
        stored = {name: queries.find_source(connection, checksums[name]) for name in books}
    stale = [name for name, source in stored.items() if not source or source.recipe != _recipe(load_book(name).text)]
    stale.sort(key=lambda name: -books[name].stat().st_size)
    if stale:
        progress("Reading the built-in books", 0, len(stale))
    for done, records in enumerate(_read_builtin(stale, workers), 1):
        with connect.writing(db) as connection:
            load(connection, records, _recipe(records.source["description"]), builtin=True, replace=False)
        progress(f"Stored {records.source['book']}", done, len(stale))
    with connect.reading(db) as connection:
        return [_summary(connection, checksums[name], name in stale) for name in books]


def _read_builtin(names: list[str], workers: int) -> Iterator[Records]:
    """The largest book is started first and stored last, so that storing the others fills the wait for it."""
    if workers < 2 or len(names) < 2:
        yield from map(_read_transcript, names[1:] + names[:1])
        return
    with ProcessPoolExecutor(min(workers, len(names))) as executor:
        futures = [executor.submit(_read_transcript, name) for name in names]
        for future in futures[1:] + futures[:1]:
            yield future.result()


def _read_transcript(name: str) -> Records:
    return _read(transcripts()[name], load_book(name))


def _read(path: Path, book: Book | None) -> Records:
    with _collector_paused():
        source = read_source(path)
        result = audit(source, book or recognise(source))
        if not result.tables:
            raise SourceError(f"{path}: no table of {book.name} was found" if book else f"{path}: no table was found")
        return flatten(result)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes a million small objects that all live on, and searching them for garbage takes a tenth longer."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def load_file(path: Path, db: Path, named: str | Path | None, replace: bool) -> Summary:
    book = None if named is None else load_book(named)
    sha256 = checksum(read_bytes(path))
    stored = None
    if connect.exists(db):
        with connect.reading(db) as connection:
            stored = queries.find_source(connection, sha256)
    if stored and book is None:
        known = stored.book in builtin_names()
        book = (
            load_book(stored.book) if known else parse_book(stored.description, f"{db}: description of {stored.book}")
        )
    changed = not (stored and book and stored.recipe == _recipe(book.text))
    if changed:
        records = _read(path, book)
        sha256 = records.source["sha256"]
        with connect.writing(db) as connection:
            load(connection, records, _recipe(records.source["description"]), bool(stored and stored.builtin), replace)
    elif replace:
        with connect.writing(db) as connection:
            changed = drop_namesakes(connection, path.name, sha256)
    with connect.reading(db) as connection:
        return _summary(connection, sha256, changed, path.name)


def _summary(connection: Connection, sha256: str, changed: bool, name: str | None = None) -> Summary:
    source = queries.find_source(connection, sha256)
    if source is None:
        raise SourceError(f"{name or sha256}: another program removed it from the database meanwhile")
    counts = queries.verdict_counts(connection, source.id)
    notes = []
    if name and name != source.name:
        notes.append(f"{name} is the same file as {source.name}, which the database already holds.")
    if name and changed and queries.namesakes(connection, source):
        notes.append(f"The database holds another file named {name}. Both are kept; --replace drops your earlier one.")
    if set(counts) <= {Verdict.UNCHECKED, Verdict.ILLEGIBLE}:
        notes.append(f"No formula was found for {source.name}, so its figures are stored unchecked; see --book.")
    return Summary(
        source=source.name,
        book=source.book,
        changed=changed,
        tables=queries.count_of(connection, schema.Table, source.id),
        verdicts={verdict.value: counts.get(verdict, 0) for verdict in Verdict},
        findings=queries.count_of(connection, schema.Finding, source.id),
        skipped_lines=queries.count_of(connection, schema.SkippedLine, source.id),
        notes=tuple(notes),
    )


def _recipe(description: str) -> str:
    """Changes whenever reading the same file again could give other cells."""
    return checksum(_program() + description.encode())


@cache
def _program() -> bytes:
    root = Path(ingest.__file__).parent
    files = sorted([*root.rglob("*.py"), *Path(schema.__file__).parent.glob("*.py")])
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).digest()
