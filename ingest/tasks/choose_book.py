"""Works out what a source's tables are, when nobody says."""

import tomllib
from collections.abc import Sequence
from dataclasses import replace

from ..books import builtin_names, load_book, parse_book
from ..books.description import Book
from ..figures import looks_like_figure
from ..fitting.sheet import Sheet
from ..identify.search import identify
from ..identify.survey import Survey
from ..identify.writing import Document, book_text, found_table, unchecked_table
from ..layout.blocks import Block, entries, find_blocks, holds_figures
from ..tokens import Line, Origin, Source
from .auditing import find_sheets

#: A long source is judged by this many lines from each of three places.
SAMPLE_LINES = 150
#: The share of the sample's figures that a book's formulas must bear out.
RECOGNISED = 0.25
#: With this share, no other book is tried.
PLAINLY = 0.6
#: Formulas are sought for no more tables than this in one text or page.
MOST_TABLES = 300


def choose_book(source: Source) -> Book:
    """The built-in book whose formulas its figures follow; failing that, a description made for it."""
    sample = replace(source, lines=tuple(_sample(source.lines)))
    lines = filter(holds_figures, sample.lines)
    figures = sum(looks_like_figure(token.text) for line in lines for token in line.tokens)
    best, most = None, RECOGNISED * figures
    for book in map(load_book, builtin_names()):
        if (score := _borne_out(sample, book)) > most:
            best, most = book, score
        if most > PLAINLY * figures:
            break
    if best and (source.origin is not Origin.DIGITAL or len(sample.lines) < len(source.lines)):
        return best
    own = _described(source)
    # A file that a program wrote is taken for a built-in book only if its own description does no better.
    return best if best and most >= _borne_out(source, own) else own


def _sample(lines: Sequence[Line]) -> Sequence[Line]:
    if len(lines) <= 3 * SAMPLE_LINES:
        return lines
    dense = [at for at, line in enumerate(lines) if len(line.tokens) > 2 and holds_figures(line)] or [0]
    starts = [max(0, dense[len(dense) * part // 4] - SAMPLE_LINES // 2) for part in (1, 2, 3)]
    return [lines[at] for at in sorted({at for start in starts for at in range(len(lines))[start:][:SAMPLE_LINES]})]


def _borne_out(sample: Source, book: Book) -> int:
    sheets, _ = find_sheets(sample, book)
    return sum(int(sheet.votes(sheet.spec.derived).sum()) for sheet in sheets if _follows(sheet))


def _follows(sheet: Sheet) -> bool:
    """Velocity and its head agree in any pipe's table, so every column must have its part."""
    columns = ((sheet.agrees(name).sum(), sheet.legible(name).sum()) for name in sheet.spec.derived)
    return sheet.agreement() > 0.55 and all(agreeing >= 0.4 * legible for agreeing, legible in columns)


def _described(source: Source) -> Book:
    tables: list[Document] = []
    previous: Block | None = None
    for block in find_blocks(source.lines):
        if len(block.body) < 2 or max(len(entries(line)) for line in block.body) < 2:
            continue
        if not block.heads and previous and previous.width() == block.width():
            block = replace(block, heads=previous.heads)  # A table that goes on under a new title.
        survey, previous = Survey(block), block
        found = identify(survey) if len(tables) < MOST_TABLES else None
        table = found_table(found) if found else unchecked_table(survey)
        if len(tables) < MOST_TABLES or (table := {**table, "title": None}) not in tables:
            tables.append(table)
    nothing = {"columns": [{"name": "column_1"}, {"name": "column_2"}]}
    return parse_book(book_text(source.name, tables or [nothing]), source.name)


def joined(source: str, descriptions: Sequence[str]) -> str:
    """One description for a file from those of its pages. A built-in one stands as it is, if it is the only one."""
    distinct = list(dict.fromkeys(descriptions))
    if len(distinct) == 1:
        return distinct[0]
    documents = [document for document in map(tomllib.loads, distinct) if document["name"] not in builtin_names()]
    tables = [table for document in documents for table in document["table"]]
    return book_text(source, tables) if tables else max(distinct, key=descriptions.count)
