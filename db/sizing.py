"""The smallest of each book's pipes that will carry a flow."""

import sqlite3
from bisect import bisect_left
from collections import defaultdict
from dataclasses import replace

from ..ingest.formulas.continuity import circle_area
from .answers import Lookup
from .lookup import SAME_VALUE, answers
from .materials import choose
from .pipes import SERIES, Pipe, citations, formulas
from .questions import SizeQuestion


def smallest_pipes(connection: sqlite3.Connection, asked: SizeQuestion) -> list[Lookup]:
    """For each book, formula and coefficient that has one large enough."""
    found = []
    for book in citations(connection, asked.options.book):
        for formula in formulas(connection, book):
            for coefficient, bores in _families(connection, book, formula, asked).items():
                pipes = [Pipe(book, formula, bore) for bore in bores]
                found += _smallest(connection, asked, pipes, coefficient)
    return found


def _families(
    connection: sqlite3.Connection, book: str, formula: str | None, asked: SizeQuestion
) -> dict[float | None, list[float]]:
    """The bores for each coefficient. They are one family if it is chosen, or if each size has one of its own."""
    query = f"SELECT DISTINCT diameter_m, coefficient {SERIES} AND diameter_m > 0 AND slope_m_m > 0 ORDER BY 2 DESC, 1"
    pairs = connection.execute(query, (book, formula)).fetchall()
    bores = sorted({bore for bore, _ in pairs})
    if asked.options.material:
        return {None: [bore for bore in bores if choose(connection, Pipe(book, formula, bore), asked.options)]}
    if asked.options.coefficient or len(bores) == len(pairs):
        return {None: bores}
    families = defaultdict(list)
    for bore, coefficient in pairs:
        families[coefficient].append(bore)
    return families


def _smallest(
    connection: sqlite3.Connection, asked: SizeQuestion, pipes: list[Pipe], coefficient: float | None
) -> list[Lookup]:
    def sufficient(pipe: Pipe) -> list[Lookup]:
        found = answers(connection, asked.of_pipe(pipe.bore_m), pipe, coefficient)
        return [each.lookup for each in found if _will_do(each.lookup, asked)]

    if asked.options.coefficient:  # Only some of the sizes may have it, so there is no order to search by.
        at = next((at for at, pipe in enumerate(pipes) if sufficient(pipe)), len(pipes))
    else:
        at = bisect_left(pipes, True, key=lambda pipe: bool(sufficient(pipe)))
    if at == len(pipes):
        return []
    if at > 0:
        return sufficient(pipes[at])
    # A book whose smallest pipe is not printed for so small a flow is no guide to it.
    covering = (answer for answer in sufficient(pipes[0]) if answer.status != "outside range")
    return [
        replace(answer, note=f"{answer.note} The book has no smaller pipe, though one might do.") for answer in covering
    ]


def _will_do(answer: Lookup, asked: SizeQuestion) -> bool:
    """By the book's rows, or else by its formula, or else because it prints a greater flow at no greater slope."""
    if asked.max_velocity and asked.flow.si / circle_area(answer.diameter_m) > asked.max_velocity.si:
        return False
    allowed = asked.slope.si * (1 + SAME_VALUE)
    if slope := answer.slope_m_m or answer.formula_slope_m_m:
        return slope <= allowed
    return any(
        (row.flow_m3_s or 0) >= asked.flow.si and (row.slope_m_m or allowed + 1) <= allowed for row in answer.rows
    )
