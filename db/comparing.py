"""A look-up as people are shown it: each book's own pipe of that name, and never another pipe's value."""

import sqlite3
from typing import NamedTuple

from .answers import Amount, Lookup
from .lookup import Answer, look_up
from .pipes import SAME_SIZE, apart, citations
from .questions import Question


class Compared(NamedTuple):
    answers: list[Answer]
    #: The books with pipe tables that have nothing to say of this pipe.
    silent: list[str]
    #: The least and the greatest of the answers.
    spread: tuple[Amount, Amount] | None


def compare(connection: sqlite3.Connection, asked: Question) -> Compared:
    found = look_up(connection, asked._replace(nominal=True))
    if not asked.nominal:
        named = {(each.lookup.book, each.lookup.formula) for each in found}
        by_bore = look_up(connection, asked)
        found += [
            each
            for each in by_bore
            if (each.lookup.book, each.lookup.formula) not in named and _covers(each.lookup, asked)
        ]
    amounts = sorted(filter(None, (best(each.lookup, asked.wanted) for each in found)), key=lambda each: each.value)
    spread = (amounts[0], amounts[-1]) if len(amounts) > 1 else None
    return Compared(found, silent_books(connection, [each.lookup for each in found], asked.options.book), spread)


def _covers(answer: Lookup, asked: Question) -> bool:
    if apart(answer.diameter_m, asked.diameter.si) <= SAME_SIZE:
        return True
    return answer.status == "other size" and f"formula_{asked.wanted}" in answer.in_units


def best(answer: Lookup, name: str) -> Amount | None:
    """By the rows, or else by the formula."""
    return answer.in_units.get(name) or answer.in_units.get(f"formula_{name}")


def silent_books(connection: sqlite3.Connection, found: list[Lookup], only: str | None) -> list[str]:
    others = (book for book in citations(connection, only) if all(answer.book != book for answer in found))
    return [book for book in others if connection.execute("SELECT 1 FROM pipe_flows WHERE book = ?", [book]).fetchone()]
