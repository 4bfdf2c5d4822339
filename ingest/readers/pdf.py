"""PDF pages: PDFium draws them, and pdfplumber gives their characters and rules with positions."""

import io
import logging
import math
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pdfplumber
import pypdfium2
from numpy.typing import NDArray

from ..tokens import Box
from .limits import check_pixels

#: A scan is drawn at its own resolution, within these bounds. A born-digital page is drawn only to be shown.
LEAST_DPI, USUAL_DPI, MOST_DPI, SHOWN_DPI = 150, 300, 600, 130
#: An image smaller than this share of the page is a logo or an ornament.
SMALLEST_SCAN = 0.04

# PDFium must never be called by two threads at once, even for different files.
_ONE_AT_A_TIME = threading.Lock()
# pdfminer logs every oddity of a file that it goes on to read well enough.
logging.getLogger("pdfminer").setLevel(logging.ERROR)


class Character(NamedTuple):
    text: str
    #: Fractions of the page as it is shown, from the top left.
    box: Box


class PdfPage(NamedTuple):
    #: Width and height as shown, in points.
    size: tuple[float, float]
    #: Text that is the page, and text that lies over or under an image of it.
    printed: list[Character]
    hidden: list[Character]
    lines: list[Box]
    #: The quarter turns, clockwise, by which most of the text is turned.
    turns: int
    #: The resolution of its largest image, or None if it has none that could be a scan.
    dpi: float | None


@contextmanager
def _document(path: Path) -> Iterator[Any]:
    try:
        with _ONE_AT_A_TIME, closing(pypdfium2.PdfDocument(path)) as document:
            yield document
    except pypdfium2.PdfiumError as error:
        if "password" in str(error).lower() or "security" in str(error).lower():
            raise ValueError("the PDF is encrypted; save a copy without its password") from error
        raise ValueError("not a PDF, or a damaged one") from error


def count_pages(path: Path) -> int:
    with _document(path) as document:
        return len(document)


def draw_page(path: Path, number: int, dpi: float) -> NDArray[np.uint8]:
    with _document(path) as document:
        page = document[number - 1]
        width, height = page.get_size()
        # A very large sheet is drawn more coarsely. Its images have been checked already.
        scale = min(dpi / 72, math.sqrt(90e6 / max(width * height, 1)))
        return np.array(page.render(scale, grayscale=True).to_numpy()).reshape(math.ceil(height * scale), -1)


def read_page(path: Path, number: int) -> PdfPage:
    with _document(path) as document:
        page = document[number - 1]
        size, images, densest = page.get_size(), 0.0, 0.0
        for image in page.get_objects(filter=[pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]):
            width, height = image.get_px_size()
            check_pixels(width, height)
            if area := _area(image):
                densest, images = max(densest, 72 * math.sqrt(width * height / area)), images + area
        dpi = min(max(densest, LEAST_DPI), MOST_DPI) if images > SMALLEST_SCAN * size[0] * size[1] else None
        if not page.get_textpage().count_chars():
            return PdfPage(size, [], [], [], 0, dpi)
        alone, invisible = _alone(document, number), _is_invisible(page)
    with pdfplumber.open(alone) as plumbed:
        return _with_text(plumbed.pages[0], size, dpi, invisible)


def _area(item: Any) -> float:
    """In square points on the page. PDFium gives an image's place within the form that holds it."""
    area = 1.0
    while item is not None:
        matrix = item.get_matrix()
        area, item = area * abs(matrix.a * matrix.d - matrix.b * matrix.c), item.container
    return area


def _is_invisible(page: Any) -> bool:
    """Whether most of its text is not painted, as the text that OCR adds is not."""
    raw = pypdfium2.raw
    modes = [raw.FPDFTextObj_GetTextRenderMode(text) for text in page.get_objects(filter=[raw.FPDF_PAGEOBJ_TEXT])]
    return 2 * modes.count(raw.FPDF_TEXTRENDERMODE_INVISIBLE) > len(modes)


def _alone(document: Any, number: int) -> io.BytesIO:
    """The visible part of one page as a PDF of its own.

    pdfplumber would go through every page to find this one, and gives up on damage that PDFium mends.
    """
    with closing(pypdfium2.PdfDocument.new()) as copy:
        copy.import_pages(document, [number - 1])
        copy[0].set_mediabox(*document[number - 1].get_bbox())
        copy.save(buffer := io.BytesIO())
    return buffer


def _once_each(characters: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Bold is often faked by printing each character twice. pdfplumber's own remedy misses some on a turned page."""
    seen: set[tuple[str, int, int]] = set()
    for item in characters:
        step = max(item["width"], item["height"], 1e-3) / 12
        x, y = round(item["x0"] / step), round(item["top"] / step)
        if item["text"].strip() and seen.isdisjoint(product([item["text"]], range(x - 1, x + 2), range(y - 1, y + 2))):
            seen.add((item["text"], x, y))
            yield item


def _with_text(page: Any, size: tuple[float, float], dpi: float | None, invisible: bool) -> PdfPage:
    left, top = page.mediabox[:2]

    def box(item: dict[str, Any]) -> Box:
        x0, x1 = ((item[edge] - left) / size[0] for edge in ("x0", "x1"))
        y0, y1 = ((item[edge] - top) / size[1] for edge in ("top", "bottom"))
        return x0, y0, x1, y1

    images = [box(image) for image in page.images] if dpi else []
    items = list(_once_each(page.chars))
    ways = [round(math.atan2(-item["matrix"][1], item["matrix"][0]) / (math.pi / 2)) % 4 for item in items]
    turns = max(Counter(ways).items(), key=lambda way: way[1], default=(0, 0))[0]
    printed: list[Character] = []
    hidden: list[Character] = []
    for item in (item for item, way in zip(items, ways, strict=True) if way == turns):
        x0, y0, x1, y1 = edges = box(item)
        x, y = (x0 + x1) / 2, (y0 + y1) / 2
        if 0 <= x <= 1 and 0 <= y <= 1 and not item["text"].startswith("(cid:"):
            on_image = any(a <= x <= c and b <= y <= d for a, b, c, d in images)
            (hidden if on_image or invisible else printed).append(Character(item["text"], edges))
    return PdfPage(size, printed, hidden, [box(edge) for edge in page.edges], turns, dpi)
