"""Files that have pages: PDF, images, hOCR and ALTO. Limits are checked before anything is decoded."""

import re
from pathlib import Path
from typing import Literal

from ..errors import SourceError
from .limits import MAX_PAGES

#: "words" is hOCR or ALTO. A "picture" is one that a document holds, and counts as a page of it.
Kind = Literal["pdf", "image", "words", "picture"]
#: The kinds that may need OCR.
DRAWN: tuple[Kind, ...] = ("pdf", "image", "picture")

_IMAGES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff", b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+")
_WORDS = re.compile(rb"<(?:\w+:)?alto[\s>]|class=['\"]?[\w -]{0,80}?\bocr_page")
_NEWER_IMAGES = re.compile(rb"RIFF....WEBP|....ftyp(?:hei|hev|mif1|msf1)", re.DOTALL)
_SUFFIXES: dict[str, Kind] = {
    ".pdf": "pdf",
    **dict.fromkeys((".png", ".jpg", ".jpeg", ".tif", ".tiff", ".webp", ".heic", ".heif"), "image"),
}


def paged_kind(path: Path) -> Kind | None:
    """By its first bytes; or by its name, so that a damaged scan is reported as one."""
    try:
        with path.open("rb") as file:
            start = file.read(16384)
    except OSError as error:
        raise SourceError(f"{path}: {error.strerror or error}") from error
    if not start:
        raise SourceError(f"{path}: the file is empty")
    if start.startswith(_IMAGES) or _NEWER_IMAGES.match(start):
        return "image"
    if _WORDS.search(start.replace(b"\x00", b"")):
        return "words"
    return "pdf" if b"%PDF-" in start[:1024] else _SUFFIXES.get(path.suffix.lower())


def count_pages(path: Path, kind: Kind) -> int:
    try:
        if kind == "words":
            from . import words

            count = len(words.read_pages(path))
        else:
            from . import images, pdf

            count = pdf.count_pages(path) if kind == "pdf" else images.count_pages(path, MAX_PAGES + 1)
    except ValueError as error:
        raise SourceError(f"{path}: {error}") from error
    if not 0 < count <= MAX_PAGES:
        raise SourceError(f"{path}: it has {f'more than {MAX_PAGES:,} pages; split it' if count else 'no pages'}")
    return count


def parse_range(text: str, count: int) -> list[int]:
    """Page numbers, from 1. Raises ValueError if the text is no range, or names a page past `count`.

    >>> parse_range("2,5-6,9-", 10)
    [2, 5, 6, 9, 10]
    """
    pages: set[int] = set()
    for part in text.split(","):
        first, dash, last = (piece.strip() for piece in part.partition("-"))
        if not (first + last).isdecimal() or not 1 <= int(first or 1) <= int(last or (first if not dash else 10**9)):
            raise ValueError(f"{part.strip()!r} is not a page or a range of pages such as 3-7")
        if int(last or first) > count:
            raise ValueError(f"there is no page {last or first}; it has {count}")
        pages.update(range(int(first or 1), int(last or (count if dash else first)) + 1))
    return sorted(pages)
