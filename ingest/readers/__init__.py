"""A file becomes lines of positioned tokens."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..checksums import checksum
from ..errors import SourceError
from ..tokens import Line, Origin, Source
from .aligned import with_columns
from .decoding import decode
from .delimited import find_delimiter, read_delimited
from .heads import with_heads_marked
from .html import read_html
from .limits import MAX_BYTES, MAX_CELLS, within
from .notation import DecimalMark, find_mark, with_plain_numbers
from .text import read_lines

#: Text is taken for OCR if more than this share of its figures have a letter or a stray mark among their digits.
DAMAGED = 0.005

_HTML = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html|head|body|meta|!--)|<t[dh][\s>]", re.IGNORECASE)
_MISREAD = re.compile(r"[\d.]*\d[\d.]*[OoIlSsBZC$:;!][\d.]*|[OoIlSBZC$]\.?\d[\d.]+|\d+\.\d*\.[\d.]*")


class Choices(NamedTuple):
    """What the user has settled about a file. None leaves it to be worked out."""

    decimal: DecimalMark | None = None
    origin: Origin | None = None


def read_bytes(path: Path) -> bytes:
    try:
        within(path.stat().st_size, MAX_BYTES, "bytes")
        content = path.read_bytes()
    except OSError as error:
        raise SourceError(f"{path}: {error.strerror or error}") from error
    except ValueError as error:
        raise SourceError(f"{path}: {error}; split it") from error
    if not content:
        raise SourceError(f"{path}: the file is empty")
    return content


def read_source(path: Path, choices: Choices | None = None) -> Source:
    """Any file that has no pages. Its format is told by its content; its name only settles a doubt."""
    content, (decimal, origin) = read_bytes(path), choices or Choices()
    try:
        lines, is_data, delimiter = _read(content, path.suffix.lower())
        damaged = _is_damaged(lines)
        mark = decimal or find_mark(lines, delimiter)
    except ValueError as error:
        raise SourceError(f"{path}: {error}") from error
    if is_data or not damaged or mark == "comma":
        lines = with_plain_numbers(lines, mark)
    if is_data or not damaged:
        lines = with_heads_marked(lines)
    origin = origin or (Origin.DIGITAL if is_data and not damaged else Origin.TEXT)
    return Source(path.name, checksum(content), tuple(lines), origin)


def _read(content: bytes, suffix: str) -> tuple[list[Line], bool, str | None]:
    """The lines, whether the format is one that programs write, and its delimiter."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("an Excel 97 workbook, or one with a password; save it as XLSX or CSV")
    if content.startswith(b"PK\x03\x04") or suffix in (".xlsx", ".xlsm"):
        from .workbook import read_workbook

        return read_workbook(content), True, ","
    text = decode(content)
    if _HTML.match(text) or (suffix not in (".md", ".txt") and _HTML.search(text[:1_000_000].replace("<!--", ""))):
        lines, preformatted = read_html(text)
        if any(line.slots for line in lines) or not preformatted.strip():
            return lines, True, None
        return with_columns(read_lines(preformatted)), True, None
    by_name = suffix in (".csv", ".tsv", ".tab")
    if delimiter := find_delimiter(text, by_name):
        return read_delimited(text, delimiter), True, delimiter
    if len(text) > 2 * MAX_CELLS:
        for count, _ in enumerate(re.finditer(r"[^\s|]+", text)):
            within(count, MAX_CELLS, "words and figures")
    return with_columns(read_lines(text)), by_name, None


def _is_damaged(lines: Sequence[Line]) -> bool:
    texts = [token.text for line in lines[:: 1 + len(lines) // 5000] for token in line.tokens]
    figures = [text for text in texts if len(text) < 20 and (text[-1].isdigit() or text[0].isdigit())]
    return sum(bool(_MISREAD.fullmatch(text)) for text in figures) > max(2, DAMAGED * len(figures))
