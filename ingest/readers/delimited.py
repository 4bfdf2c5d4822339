"""CSV and TSV, with whichever delimiter makes figures of the fields."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from ..entries import read_entry
from ..tokens import Place
from .limits import MAX_CELLS, within
from .rows import Field

_SAMPLE = 50_000
#: Unless its name says so, a file is delimited only if this share of its lines have a figure for a field.
_LINES_WITH_FIGURES = 0.25
_DECLARED = re.compile(r'"?sep=([,;\t|])"?\n', re.IGNORECASE)
_UNIT = re.compile(r"(?<=\d) [^\W\d][\w/]{0,8}$")
_FIGURE = re.compile(r"[-+]?(?:\d{1,3}(?:[,.' \xa0\u202f]\d{3})+|\d*)(?:[.,]\d+)?(?<=\d)|(?:\d+[ -])?\d+/\d+")
_RUN_TOGETHER = re.compile(r"[\d\s.,;|]*\d[\s,;|][\d\s.,;|]*")


def find_delimiter(text: str, by_name: bool) -> str | None:
    """None if it reads better as plain text. Tabs are plain text too, unless the file's name says otherwise."""
    if declared := _DECLARED.match(text):
        return declared[1]
    sample = text[:_SAMPLE]
    if not by_name and _is_prose(sample):
        return None
    scores: dict[str | None, int] = {}
    for delimiter in ";\t," if by_name else ";,":
        quoted = _with_dittos_quoted(sample, re.escape(delimiter))
        rows = [row for _, row in islice(_records(quoted, delimiter, lenient=True), 20_000) if len(row) > 1]
        # A field in quotation marks may hold a figure on each of several lines.
        fields = [_UNIT.sub("", line.strip()) for row in rows for field in row for line in field.split("\n")[:4]]
        scores[delimiter] = _score(fields) + (_figures_among_marks(fields) if by_name else 0)
    scores[None] = max(0, _score(re.split(r"[\s|│║]+", sample)))
    if not by_name:
        scores[None] += 1  # A tie goes to plain text.
    if max(scores.values()) <= 0:
        return max(";\t,", key=sample.count)
    return max(scores, key=lambda delimiter: scores[delimiter])


def _is_prose(sample: str) -> bool:
    """A book has commas too, and now and then a figure between two of them."""
    lines = [line for line in sample.split("\n") if line.strip()]
    with_figures = sum(any(_FIGURE.fullmatch(field.strip(' "')) for field in re.split("[,;]", line)) for line in lines)
    return with_figures < _LINES_WITH_FIGURES * len(lines)


def _score(fields: Iterable[str]) -> int:
    """A field that is figures run together counts against."""
    return sum(1 if _FIGURE.fullmatch(field) else -bool(_RUN_TOGETHER.fullmatch(field[:200])) for field in fields)


def _figures_among_marks(fields: Iterable[str]) -> int:
    """Those of fields such as "5 (19)" and "1 in 200", which spaces would part too."""
    others = (field for field in fields if not _FIGURE.fullmatch(field) and not re.search(r"[,;|\t]|  ", field))
    return sum(len(read_entry(field).parts) for field in others if not _RUN_TOGETHER.fullmatch(field[:200]))


def _records(text: str, delimiter: str, lenient: bool = False) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(
        io.StringIO(text, newline=None if lenient else "\n"), delimiter=delimiter, skipinitialspace=True
    )
    start = 1
    try:
        for row in reader:
            if not lenient and reader.line_num - start > 1 and any(_holds_rows(field, delimiter) for field in row):
                raise csv.Error("a quotation mark is not closed")
            yield start, row
            start = reader.line_num + 1
    except csv.Error as error:
        if not lenient:
            raise ValueError(f"line {start}: {error}") from error


def _holds_rows(field: str, delimiter: str) -> bool:
    return len(re.findall(rf"(?m)^[\d.]++{re.escape(delimiter)}[\d.]", field)) > 1


def delimited_rows(text: str, delimiter: str) -> list[list[Field]]:
    within(text.count(delimiter), 10 * MAX_CELLS, "fields")
    text = _with_dittos_quoted(text, re.escape(delimiter))
    skipped = 1 if _DECLARED.match(text) else 0
    rows, cells = [], 0
    for line, row in islice(_records(text.replace("\r", " "), delimiter), skipped, None):
        fields = []
        for slot, field in enumerate(row):
            if field:
                fields.append(Field(field, slot, Place(line, slot + 1)))
                line += field.count("\n")
        rows.append(fields)
        cells += len(fields)
        within(cells, MAX_CELLS, "cells")
    return rows


def _with_dittos_quoted(text: str, mark: str) -> str:
    """In a line of bare figures, a lone " is a ditto mark and opens no quotation."""
    bare = re.compile(rf'(?:(?: *" *|[^"a-zA-Z{mark}\n]*+)(?:{mark}|$))++')
    lone = re.compile(rf'(^|{mark}) *" *(?={mark}|$)')
    lines = text.split("\n")
    return "\n".join(lone.sub(r'\1""""', line) if '"' in line and bare.fullmatch(line) else line for line in lines)
