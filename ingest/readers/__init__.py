"""A file becomes lines of positioned tokens."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ..checksums import checksum
from ..errors import SourceError
from ..tokens import DecimalMark, GridLine, Line, Origin, Source
from .archives import archive_tables, explained
from .decoding import decode
from .delimited import delimited_rows, find_delimiter
from .html import read_html
from .limits import MAX_BYTES, MAX_CELLS, within
from .notation import find_mark, with_plain_numbers
from .other_formats import refuse_other_formats
from .pictures import unread_drawings
from .rows import Fields, field_lines
from .split_figures import with_figures_joined
from .text import read_lines

#: Text is taken for OCR if more than this share of its figures have a letter or a stray mark among their digits.
DAMAGED = 0.005

_HTML = re.compile(r"\s*(?:<\?xml[^>]*>\s*)?<(?:!doctype html|html|head|body|meta|!--)|<t[dh][\s>]", re.IGNORECASE)
_MISREAD = re.compile(r"[\d.]*\d[\d.]*[OoIlSsBZC$:;!][\d.]*|[OoIlSBZC$]\.?\d[\d.]+|\d+\.\d*\.[\d.]*")
#: As a gradient is written.
_RATIO = re.compile(r"1:[1-9]\d*")


class Choices(NamedTuple):
    """What the user has settled about a file. None leaves it to be worked out."""

    decimal: DecimalMark | None = None
    origin: Origin | None = None
    encoding: str | None = None
    #: Those of the desk, as JSON.
    corrections: str | None = None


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


class _Content(NamedTuple):
    lines: Sequence[Line]
    #: Whether the format is one that programs write.
    is_data: bool
    grid_lines: Sequence[GridLine] = ()
    text: str = ""
    delimiter: str | None = None


def read_source(path: Path, choices: Choices | None = None) -> Source:
    """Any file that has no pages. Its format is told by its content; its name only settles a doubt."""
    saved, choices = read_bytes(path), choices or Choices()
    try:
        content = _read(saved, path.suffix.lower(), choices.encoding)
        mark = choices.decimal or find_mark(content.lines, content.delimiter)
    except ValueError as error:
        raise SourceError(f"{path}: {error}") from error
    lines, damaged = content.lines, _is_damaged(content.lines)
    if content.is_data or not damaged or mark == "comma":
        lines = with_plain_numbers(lines, mark)
    return Source(
        name=path.name,
        sha256=checksum(saved),
        lines=tuple(lines),
        origin=choices.origin or (Origin.DIGITAL if content.is_data and not damaged else Origin.TEXT),
        grid_lines=tuple(content.grid_lines),
        text=content.text,
        decimal=mark,
        unread=tuple((None, sentence) for sentence in unread_drawings(saved)),
    )


def _read(saved: bytes, suffix: str, encoding: str | None) -> _Content:
    refuse_other_formats(saved, suffix)
    if saved.startswith(b"\xd0\xcf\x11\xe0"):
        from .old_workbook import read_tables

        return _from_fields(explained(lambda: read_tables(saved), "Excel 97 workbook"), ",")
    if saved.startswith(b"PK\x03\x04") or suffix in (".xlsx", ".xlsm", ".ods", ".docx"):
        # A program writes a point, but ODS and Word hold the text as a person's settings showed it.
        return _from_fields(archive_tables(saved), "," if b"xl/workbook.xml" in saved else None)
    text = decode(saved, encoding)
    if _HTML.match(text) or (suffix not in (".md", ".txt") and _HTML.search(text[:1_000_000].replace("<!--", ""))):
        tables, preformatted = read_html(text)
        content = _from_fields(tables)
        if any(line.slots for line in content.lines) or not preformatted.strip():
            return content
        return _from_text(preformatted, is_data=True)
    by_name = suffix in (".csv", ".tsv", ".tab")
    if delimiter := find_delimiter(text, by_name):
        return _from_fields([delimited_rows(text, delimiter)], delimiter)
    return _from_text(text, is_data=by_name)


def _from_fields(tables: Sequence[Sequence[Fields]], delimiter: str | None = None) -> _Content:
    grid_lines = field_lines(map(with_figures_joined, tables))
    return _Content([each.line for each in grid_lines], True, grid_lines, delimiter=delimiter)


def _from_text(text: str, is_data: bool) -> _Content:
    if len(text) > 2 * MAX_CELLS:
        for count, _ in enumerate(re.finditer(r"[^\s|]+", text)):
            within(count, MAX_CELLS, "words and figures")
    return _Content(read_lines(text), is_data, text=text)


def _is_damaged(lines: Sequence[Line]) -> bool:
    texts = [token.text for line in lines[:: 1 + len(lines) // 5000] for token in line.tokens]
    figures = [text for text in texts if len(text) < 20 and (text[-1].isdigit() or text[0].isdigit())]
    counts = Counter(figures)
    misread = sum(counts[text] for text in counts if _MISREAD.fullmatch(text) and not _RATIO.fullmatch(text))
    return misread > max(2, DAMAGED * len(figures))
