"""One page, from its file to its audit. It touches nothing else, so any worker can run it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np

from ..books import builtin_names
from ..books.description import Book
from ..fitting.misread_arguments import with_arguments_mended
from ..fitting.tolerances import with_tolerances
from ..geometry.positioned_text import placed_lines
from ..judging.comparison import Comparison
from ..ocr import Pixels
from ..ocr.cells import cut_page
from ..ocr.scan import TEACHES, Scan, Word
from ..ocr.straightening import thickened
from ..readers import Choices, images, pdf
from ..readers.heads import with_heads_marked
from ..readers.notation import on_page
from ..readers.paged_files import Kind
from ..results import Audit
from ..tokens import Box, Origin, Source
from .auditing import audit, find_sheets
from .choose_book import choose_book

#: The longer side of the stored image of a page, in pixels.
STORED_SIDE = 2400
#: The share of a character's box, in a PDF, that a digit takes up.
PDF_DIGIT = 0.7
#: With fewer confident readings than this, a page whose type is in pieces is read again with its ink spread.
LEGIBLE = 0.4


class PageAudit(NamedTuple):
    audit: Audit
    #: The page as supplied, as a JPEG or a PNG.
    image: bytes


def use_one_thread() -> None:
    """Pages are read side by side instead. Call it before forking: a child hangs on threads that it did not inherit."""
    cv2.setNumThreads(1)


def audit_page(path: Path, kind: Kind, blank: Source, book: Book | None, choices: Choices) -> PageAudit | None:
    """`blank` names the source and the page. None if it has no table; ValueError if it cannot be read."""
    number = blank.page or 1
    if kind == "image":
        return _audit_scan(images.read_page(path, number), (), blank, book)
    page = pdf.read_page(path, number)
    lines = placed_lines(page.printed, page.size, PDF_DIGIT, page.lines, page.turns)
    lines = tuple(with_heads_marked(on_page(lines, choices.decimal)))
    source = replace(blank, lines=lines, origin=choices.origin or Origin.DIGITAL)
    if any(line.slots for line in lines) and (result := audit(source, book or choose_book(source))).tables:
        return PageAudit(result, _encoded(pdf.draw_page(path, number, pdf.SHOWN_DPI)))
    if page.dpi is None and any(character.text.isdigit() for character in page.printed):
        return None
    # A scan, or figures drawn as outlines.
    layer = [Word(*character) for character in page.hidden]
    return _audit_scan(pdf.draw_page(path, number, page.dpi or pdf.USUAL_DPI), layer, blank, book)


def _audit_scan(grey: Pixels, layer: Sequence[Word], blank: Source, book: Book | None) -> PageAudit | None:
    use_one_thread()
    result = _read(grey, layer, blank, book)
    if _legibility(result) < LEGIBLE and (thick := thickened(grey)) is not None:
        result = max(result, _read(thick, layer, blank, book), key=_legibility)
    return PageAudit(result, _encoded(grey)) if result else None


def _legibility(result: Audit | None) -> float:
    """The share of the cells whose first reading was a confident one."""
    cells = (cell for table in result.tables for row in table.rows for cell in row.cells) if result else ()
    readings = [cell.token.spot.readings for cell in cells if cell and cell.token and cell.token.spot]
    return sum(bool(own) and own[0].confidence >= TEACHES for own in readings) / max(1, len(readings))


def _read(grey: Pixels, layer: Sequence[Word], blank: Source, book: Book | None) -> Audit | None:
    cut = cut_page(grey)
    if cut is None:
        return None
    scan = Scan(cut, layer)
    source = replace(blank, lines=scan.lines(), origin=Origin.IMAGE)
    guess = book or choose_book(source)
    sound, doubtful = _sort_cells(source, guess)
    scan.look_again(sound, doubtful)
    source = replace(source, lines=scan.lines())
    result = audit(source, book or (guess if sound and guess.name in builtin_names() else choose_book(source)))
    return result if result.tables else None


def _sort_cells(source: Source, book: Book) -> tuple[set[Box], set[Box]]:
    """The cells that agree with their formula so far, and those that do not."""
    sound: set[Box] = set()
    doubtful: set[Box] = set()
    sheets, _ = find_sheets(source, book)
    for sheet in map(with_arguments_mended, with_tolerances(sheets)):
        agrees = Comparison(sheet).agrees
        for row, laid in enumerate(sheet.table.rows):
            for column, token in enumerate(laid.tokens):
                name = sheet.table.columns[column].spec.name
                if token and token.spot and name in (*sheet.spec.derived, *sheet.spec.arguments):
                    (sound if agrees[row, column] else doubtful).add(token.spot.box)
    return sound, doubtful


def _encoded(grey: Pixels) -> bytes:
    if max(grey.shape) <= 1.5 * STORED_SIDE and np.isin(grey[::7, ::7], (0, 255)).all():
        return cv2.imencode(".png", grey, [cv2.IMWRITE_PNG_BILEVEL, 1])[1].tobytes()
    if (scale := STORED_SIDE / max(grey.shape)) < 1:
        grey = cv2.resize(grey, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    return cv2.imencode(".jpg", grey, [cv2.IMWRITE_JPEG_QUALITY, 70])[1].tobytes()
