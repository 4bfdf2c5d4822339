"""Works out which book a source is from, when nobody says."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from ingest.books import builtin_names, load_book, parse_book
from ingest.books.description import Book
from ingest.figures import looks_like_figure
from ingest.layout.blocks import entries, find_blocks, holds_figures
from ingest.reconcile.auditing import find_sheets
from ingest.tokens import Line, Source

#: A long source is judged by this many lines from each of three places.
SAMPLE_LINES = 150
#: The share of the sample's figures that a book's formulas must bear out.
RECOGNISED = 0.25
#: With this share, no other book is tried.
PLAINLY = 0.6


def recognise(source: Source) -> Book:
    """The built-in book whose formulas its figures follow; failing that, a description that checks nothing."""
    sample = replace(source, lines=tuple(_sample(source.lines)))
    lines = filter(holds_figures, sample.lines)
    figures = sum(looks_like_figure(token.text) for line in lines for token in line.tokens)
    best, most = None, RECOGNISED * figures
    for book in map(load_book, builtin_names()):
        if (score := _borne_out(sample, book)) > most:
            best, most = book, score
        if most > PLAINLY * figures:
            break
    return best or _unchecked(source)


def _sample(lines: Sequence[Line]) -> Sequence[Line]:
    if len(lines) <= 3 * SAMPLE_LINES:
        return lines
    dense = [at for at, line in enumerate(lines) if len(line.tokens) > 2 and holds_figures(line)] or [0]
    starts = [max(0, dense[len(dense) * part // 4] - SAMPLE_LINES // 2) for part in (1, 2, 3)]
    return [lines[at] for at in sorted({at for start in starts for at in range(len(lines))[start:][:SAMPLE_LINES]})]


def _borne_out(sample: Source, book: Book) -> int:
    sheets, _ = find_sheets(sample, book)
    return sum(int(sheet.votes(sheet.spec.derived).sum()) for sheet in sheets if sheet.agreement() > 0.55)


def _unchecked(source: Source) -> Book:
    name = re.sub(r"[^\w.-]+", "-", PurePath(source.name).stem).strip(".-")[:70] or "untitled"
    text = f"name = {json.dumps(name + '-unchecked' * (name in builtin_names()), ensure_ascii=False)}\n"
    blocks = [block for block in find_blocks(source.lines) if len(block.body) > 1 and len(entries(block.body[0])) > 1]
    for width in sorted({min(block.width(widest=True), 100) for block in blocks} or {2}):
        columns = ", ".join(f'{{ name = "column_{at}" }}' for at in range(1, width + 1))
        text += f'\n[[table]]\nname = "{width} columns"\nblanks = true\ncolumns = [{columns}]\n'
    return parse_book(text, source.name)
