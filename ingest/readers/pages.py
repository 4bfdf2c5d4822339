"""Files that have pages: PDF, PNG, JPEG and TIFF. Limits are checked before anything is decoded."""

from pathlib import Path
from typing import Literal

from ingest.errors import SourceError

#: A folio of 12 by 19 inches has 82 million pixels at 600 dpi.
MAX_PIXELS = 150_000_000
MAX_PAGES = 5_000

Kind = Literal["pdf", "image"]

_IMAGES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff", b"II*\x00", b"MM\x00*", b"II+\x00", b"MM\x00+")
_SUFFIXES: dict[str, Kind] = {".pdf": "pdf", **dict.fromkeys((".png", ".jpg", ".jpeg", ".tif", ".tiff"), "image")}


def paged_kind(path: Path) -> Kind | None:
    """By its first bytes; or by its name, so that a damaged scan is reported as one."""
    try:
        with path.open("rb") as file:
            start = file.read(1024)
    except OSError as error:
        raise SourceError(f"{path}: {error.strerror or error}") from error
    if not start:
        raise SourceError(f"{path}: the file is empty")
    if start.startswith(_IMAGES):
        return "image"
    return "pdf" if b"%PDF-" in start else _SUFFIXES.get(path.suffix.lower())


def count_pages(path: Path, kind: Kind) -> int:
    from ingest.readers import images, pdf

    try:
        count = pdf.count_pages(path) if kind == "pdf" else images.count_pages(path, MAX_PAGES + 1)
    except ValueError as error:
        raise SourceError(f"{path}: {error}") from error
    if not 0 < count <= MAX_PAGES:
        raise SourceError(f"{path}: it has {f'more than {MAX_PAGES:,} pages; split it' if count else 'no pages'}")
    return count


def check_pixels(width: float, height: float) -> None:
    if width * height > MAX_PIXELS:
        raise ValueError(f"its image of {width:,.0f} by {height:,.0f} pixels is over the limit of {MAX_PIXELS:,}")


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
