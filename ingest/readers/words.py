"""hOCR and ALTO: somebody else's OCR, with a box for each word."""

import io
import math
import re
from collections.abc import Iterator
from functools import lru_cache
from html.parser import HTMLParser
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from ..tokens import Box
from . import read_bytes
from .decoding import decode
from .html import feed
from .limits import MAX_CELLS, MAX_NESTING, within

_BBOX = re.compile(r"\bbbox" + r"\s+(-?[\d.]+)" * 4)


class WordPage(NamedTuple):
    #: The page's own box and its words', in the file's unit.
    box: Box
    words: list[tuple[str, Box]]

    def fractions(self) -> tuple[list[tuple[str, Box]], tuple[float, float]]:
        """The words, with boxes as fractions of the page, and its size. A page of no stated size ends at its words."""
        words = [word for text, box in self.words if box[0] < box[2] and box[1] < box[3] for word in _split(text, box)]
        left, top = self.box[:2]
        width, height = (max([self.box[at], *(box[at] for _, box in words)]) - self.box[at - 2] for at in (2, 3))
        if width <= 0 or height <= 0:
            return [], (1, 1)
        scaled = [
            (text, ((x0 - left) / width, (y0 - top) / height, (x1 - left) / width, (y1 - top) / height))
            for text, (x0, y0, x1, y1) in words
        ]
        return scaled, (width, height)


def _split(text: str, box: Box) -> Iterator[tuple[str, Box]]:
    """Both formats allow one box for a whole line, which is then shared out by its characters."""
    step = (box[2] - box[0]) / max(1, len(text))
    for word in re.finditer(r"\S+", text):
        yield word[0], (box[0] + step * word.start(), box[1], box[0] + step * word.end(), box[3])


def read_pages(path: Path) -> list[WordPage]:
    status = path.stat()
    return _read(path, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=1)
def _read(path: Path, changed: int, size: int) -> list[WordPage]:
    """Kept, since each page is asked for by itself."""
    text = decode(read_bytes(path))
    pages = _alto(text) if re.search(r"<(?:\w+:)?alto[\s>]", text[:16384]) else _hocr(text)
    within(sum(len(page.words) for page in pages), MAX_CELLS, "words")
    return pages


def _box(numbers: list[str | None], line: str) -> Box:
    try:
        a, b, c, d = (float(number or 0) for number in numbers)
    except ValueError as error:
        raise ValueError(f"the box of {line} is not four numbers") from error
    if not all(math.isfinite(number) and abs(number) < 1e9 for number in (a, b, c, d)):
        raise ValueError(f"the box of {line} is off the page")
    return a, b, c, d


def _alto_box(element: Element, what: str) -> Box:
    x, y, width, height = _box([element.get(name) for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT")], what)
    return x, y, x + width, y + height


def _alto(text: str) -> list[WordPage]:
    pages: list[WordPage] = []
    depth = 0
    #: The box of the open line, and those of its words that have none of their own.
    line: Box = (0, 0, 0, 0)
    loose: list[str] = []
    try:
        for event, element in ElementTree.iterparse(io.StringIO(text.lstrip()), ("start", "end")):
            depth += 1 if event == "start" else -1
            within(depth, MAX_NESTING, "elements within elements")
            tag = element.tag.rpartition("}")[2]
            if event == "end":
                if tag == "TextLine" and loose:
                    pages[-1].words.append((" ".join(loose), line))
                    loose = []
                element.clear()
            elif tag == "Page":
                pages.append(WordPage(_box(["0", "0", element.get("WIDTH"), element.get("HEIGHT")], "a page"), []))
            elif tag == "TextLine":
                line = _alto_box(element, "a line")
            elif tag == "String" and pages and element.get("WIDTH") is None:
                loose.append(element.get("CONTENT", "").strip())
            elif tag == "String" and pages:
                word = element.get("CONTENT", "").strip()
                pages[-1].words.append((word, _alto_box(element, repr(word))))
    except DefusedXmlException as error:
        raise ValueError("it declares XML entities, which are not expanded") from error
    except ParseError as error:
        raise ValueError(f"damaged ALTO: {error}") from error
    return pages


class _Hocr(HTMLParser):
    def __init__(self, by_words: bool) -> None:
        super().__init__()
        self._classes = {"ocrx_word", "ocr_word"} if by_words else {"ocr_line", "ocrx_line"}
        self._by_words = by_words
        self.pages: list[WordPage] = []
        #: The open word: its box, its tag, how many such tags are open within it, and its text so far.
        self._word: tuple[Box, str] | None = None
        self._depth, self._text = 0, ""
        #: Of a word's alternatives, <ins> is the likeliest and each <del> a rejected one.
        self._is_rejected = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        named = dict(attrs)
        classes, found = (named.get("class") or "").split(), _BBOX.search(named.get("title") or "")
        if self._word:
            self._depth += tag == self._word[1]
            self._is_rejected |= tag == "del"
        elif "ocr_page" in classes or (found and self._classes & set(classes) and self.pages):
            box = _box(list(found.groups()) if found else [None] * 4, f"line {self.getpos()[0]}")
            if "ocr_page" in classes:
                self.pages.append(WordPage(box, []))
            else:
                self._word, self._depth, self._text = (box, tag), 1, ""

    def handle_data(self, data: str) -> None:
        if self._word and not self._is_rejected:
            self._text += data.strip() if self._by_words else data.strip("\n")

    def handle_endtag(self, tag: str) -> None:
        self._is_rejected &= tag != "del"
        if self._word and tag == self._word[1]:
            self._depth -= 1
            if not self._depth:
                self.pages[-1].words.append((self._text, self._word[0]))
                self._word = None


def _hocr(text: str) -> list[WordPage]:
    reader = _Hocr(by_words=re.search(r"""class=['"]?[\w ]*ocrx?_word""", text) is not None)
    feed(reader, text)
    return reader.pages
