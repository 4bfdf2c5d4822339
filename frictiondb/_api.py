"""The Python API. Each function imports its stages when called, so that the package loads at once."""

import os
from collections.abc import Callable, Iterable
from dataclasses import fields
from pathlib import Path

from frictiondb._results import Erratum, Summary
from ingest.errors import FrictionError
from ingest.verdicts import ERRATA

__all__ = ["Erratum", "Summary", "build", "errata", "ingest", "serve"]

DEFAULT_DB = "friction.db"
DEFAULT_PORT = 8001

PathLike = str | os.PathLike[str]
#: Called with what is being done, the steps finished and the steps in all.
Progress = Callable[[str, int, int], None]


def _quiet(doing: str, done: int, total: int) -> None:
    pass


def build(db: PathLike = DEFAULT_DB, *, workers: int = 1, progress: Progress | None = None) -> list[Summary]:
    """Create or refresh the database from the built-in books. Other sources are kept.

    With more than one worker the books are read in other processes, so a script needs its `__main__` guard.
    """
    from frictiondb._loading import load_builtin

    return load_builtin(Path(db), workers, progress or _quiet)


def ingest(
    file: PathLike,
    db: PathLike = DEFAULT_DB,
    *,
    book: PathLike | None = None,
    pages: str | None = None,
    replace: bool = False,
    workers: int = 1,
    progress: Progress | None = None,
) -> Summary:
    """Add a file to the database, creating that if need be.

    `book` is a built-in book's name or the path of a description; without it the book is worked out.
    `pages` is a range such as "3-7,12". With `replace`, other files of the same name are removed.
    With more than one worker, pages are read in other processes, where a crash costs only its page.
    """
    from frictiondb._loading import Request, load_files

    request = Request(Path(db), book if book is None or isinstance(book, str) else Path(book), pages, replace)
    (outcome,) = load_files([Path(file)], request, workers, progress or _quiet)
    if isinstance(outcome, FrictionError):
        raise outcome
    return outcome


def errata(
    db: PathLike = DEFAULT_DB,
    *,
    book: str | None = None,
    source: str | None = None,
    quantity: str | None = None,
    verdicts: Iterable[str] = (),
    limit: int | None = None,
) -> list[Erratum]:
    """The cells that were not read as sound figures, worst first."""
    from db import connect, queries

    wanted = [verdicts] if isinstance(verdicts, str) else list(verdicts)
    names = [field.name for field in fields(Erratum)]
    filters = {name: [value] for name, value in {"book": book, "source": source, "quantity": quantity}.items() if value}
    with connect.reading(Path(db)) as connection:
        # A misspelt filter must not pass for a clean bill of health.
        _check(db, "book", filters.get("book", []), queries.book_names(connection))
        _check(db, "source", filters.get("source", []), queries.source_names(connection))
        _check(db, "verdict among errata", wanted, sorted(ERRATA))
        rows = queries.errata(connection, names, {**filters, "verdict": wanted}, limit)
    return [Erratum(**dict(zip(names, row, strict=True))) for row in rows]


def _check(db: PathLike, what: str, given: list[str], known: list[str]) -> None:
    for value in given:
        if value not in known:
            raise FrictionError(
                f"{os.fspath(db)}: no {what} is named {value!r}; there are {', '.join(known) or 'none'}"
            )


def serve(db: PathLike = DEFAULT_DB, *, port: int = DEFAULT_PORT, ready: Callable[[str], None] | None = None) -> None:
    """Serve a snapshot of the database, read-only on 127.0.0.1, until interrupted. It is built first if absent.

    `ready` is called with the site's address. Port 0 takes any free port.
    """
    from db import connect
    from frictiondb._serving import listen, run

    with listen(port) as listener:
        if not connect.exists(Path(db)):
            build(db)
        run(Path(db), listener, ready)
