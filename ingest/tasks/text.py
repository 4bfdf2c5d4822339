"""A file that needs no OCR of ours, or one page of hOCR or ALTO, from its path to its audit."""

from dataclasses import replace
from pathlib import Path

from ..books.description import Book
from ..builtin import builtin_names
from ..readers import Choices, read_source, words
from ..readers.notation import on_page
from ..results import Audit
from ..tokens import Character, Origin, Source
from .choose_book import choose_book
from .undescribed import Spread, audit_as


def audit_text(path: Path, blank: Source, book: Book | None, choices: Choices, spread: Spread = map) -> Audit:
    """`blank` names the source, and the page if it has pages."""
    if blank.page:
        source = _page_of_words(path, blank, choices)
    else:
        source = replace(
            read_source(path, choices), name=blank.name, sha256=blank.sha256, corrections=blank.corrections
        )
    book = book or choose_book(source)
    if book and book.name in builtin_names() and choices.origin is None:
        source = replace(source, origin=Origin.TEXT)  # Those books are paper, so any file of one is a transcript.
    return audit_as(source, book, spread=spread)


def _page_of_words(path: Path, blank: Source, choices: Choices) -> Source:
    # Geometry brings in OpenCV, which plain text need not wait for.
    from ..geometry.page_lines import left_out, page_lines
    from ..geometry.positioned_text import placed_text

    texts, size = words.read_pages(path)[(blank.page or 1) - 1].fractions()
    rows, unread = placed_text([Character(*word) for word in texts], size, digit_height=0.9, skewed=True)
    origin = choices.origin or Origin.TEXT
    source = replace(blank, grid_lines=page_lines(rows), origin=origin, unread=unread + left_out(rows))
    return on_page(source, choices.decimal)
