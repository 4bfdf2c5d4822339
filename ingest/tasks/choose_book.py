"""Tells whether a source is one of the built-in books, when nobody says."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..books import load_book
from ..books.description import Book
from ..builtin import builtin_names
from ..figures import looks_like_figure
from ..fitting.sheet import Sheet
from ..layout.lines import holds_figures
from ..layout.wording import mentions
from ..tokens import Line, Source
from .auditing import find_sheets, printed_for

#: A long source is judged by this many lines from each of three places.
SAMPLE_LINES = 150
#: The share of the sample's figures that a book's formulas must bear out.
RECOGNISED = 0.25
#: With this share, no other book is tried.
PLAINLY = 0.6
#: The shares of a table, and of each of its columns, that must agree.
TABLE_AGREES, COLUMN_AGREES = 0.55, 0.4


def choose_book(source: Source) -> Book | None:
    """The book whose formulas its figures follow, if it also has that book's own words or its own constants."""
    sample = _sample(source)
    lines = filter(holds_figures, sample.lines)
    figures = sum(looks_like_figure(token.text) for line in lines for token in line.tokens)
    words = " ".join(line.text for line in sample.lines if not holds_figures(line) or line.role)
    best, most = None, RECOGNISED * figures
    for book in map(load_book, builtin_names()):
        is_worded = any(mentions(words, phrase) for phrase in book.known_by)
        if not is_worded and not (book.made == "computer" and _has_listing_width(sample, book)):
            continue
        sheets = [sheet for sheet in find_sheets(sample, book, printed_for(sample, book))[0] if _follows(sheet)]
        score = sum(sheet.votes(sheet.spec.derived).sum() for sheet in sheets if is_worded or _has_own_constant(sheet))
        if score > most:
            best, most = book, score
        if most > PLAINLY * figures:
            break
    return best


def _sample(source: Source) -> Source:
    if len(source.lines) <= 3 * SAMPLE_LINES:
        return source
    lines = _some_lines(source.lines)
    numbers = {line.number for line in lines}
    # The rules between a text's lines have no tokens, and so are not among them.
    others = {line.number for line in source.lines} - numbers
    text = "\n".join("" if number in others else own for number, own in enumerate(source.text.split("\n"), 1))
    grid_lines = tuple(each for each in source.grid_lines if each.line.number in numbers)
    return replace(source, lines=tuple(lines), grid_lines=grid_lines, text=text)


def _some_lines(lines: Sequence[Line]) -> list[Line]:
    dense = [at for at, line in enumerate(lines) if len(line.tokens) > 2 and holds_figures(line)] or [0]
    starts = [max(0, dense[len(dense) * part // 4] - SAMPLE_LINES // 2) for part in (1, 2, 3)]
    return [lines[at] for at in sorted({at for start in starts for at in range(len(lines))[start:][:SAMPLE_LINES]})]


def _has_listing_width(sample: Source, book: Book) -> bool:
    """Seeking a machine's listing is slow, and it fills its page: a source with no such wide lines is not one."""
    least = 2 * min(len(table.columns) for table in book.table)
    return any(len(line.tokens) >= least for line in sample.lines if holds_figures(line))


def _follows(sheet: Sheet) -> bool:
    """Velocity and its head agree in any pipe's table, so every column must have its part."""
    columns = ((sheet.agrees(name).sum(), sheet.legible(name).sum()) for name in sheet.spec.derived)
    return sheet.agreement() > TABLE_AGREES and all(
        agreeing >= COLUMN_AGREES * legible for agreeing, legible in columns
    )


def _has_own_constant(sheet: Sheet) -> bool:
    """Whether its figures follow the very coefficient that the book's description gives."""
    name = sheet.spec.coefficient or ""
    value = sheet.spec.parameters[name].value if name in sheet.spec.parameters else None
    return value is not None and bool(np.allclose(sheet.values[name], value))
