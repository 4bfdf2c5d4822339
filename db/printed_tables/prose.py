"""Joins the lines above and below a table into the paragraphs that a reader sees."""

import re
from collections.abc import Iterator, Sequence

from ...ingest.printed.table import PrintedTable, joined_words
from ...ingest.tokens import Line
from .texts import without_emphasis

#: A line that is shorter than this share of the longest ends its paragraph, unless the next goes on in small letters.
FULL_LINE = 0.7
#: In characters. Prose is not set in lines that are shorter than this.
SHORTEST_MEASURE = 40
#: On a page, a space of more than this share of a line's height parts two paragraphs.
PARAGRAPH_SPACE = 0.9

_FOOTNOTE = re.compile(r"[*†‡§•]|notes?\b[.:]", re.IGNORECASE)
_TAG = re.compile(r"</?[a-zA-Z][^<>]{0,40}>")


def paragraphs(lines: Sequence[Line], title: str) -> Iterator[str]:
    """Without the lines of the title, which is shown apart."""
    of_title = _lines_of_title(lines, _letters(title))
    lines = [line for line in lines if line.number not in of_title and _text(line) and not _is_page_number(line)]
    measure = max(SHORTEST_MEASURE, *(len(_text(line)) for line in lines), 0)
    found: list[list[str]] = []
    for line, above in zip(lines, [None, *lines], strict=False):
        if not (above and _goes_on(above, line, measure)):
            found.append([])
        found[-1].append(_text(line))
    return map(joined_words, found)


def notes_before(table: PrintedTable, following: PrintedTable) -> list[Line]:
    """The lines under a table that are its own: those before the next table's title, or else only its footnotes."""
    of_title = _lines_of_title(following.caption, _letters(following.title))
    if of_title:
        return [line for line in table.notes if line.number < min(of_title)]
    is_footnote = bool(table.notes) and _FOOTNOTE.match(_text(table.notes[0]))
    return [line for line in table.notes if is_footnote or line not in following.caption]


def _is_page_number(line: Line) -> bool:
    return line.text.strip().isdecimal() and any(token.spot for token in line.tokens)


def _text(line: Line) -> str:
    """A text file's headings and rules are marked by signs that are no part of its words."""
    is_from_text = bool(line.tokens) and not (line.tokens[0].place or line.tokens[0].spot)
    text = " ".join(line.text.split())
    return without_emphasis(re.sub(r"^#+ |^[-=_~ ]+$", "", text)) if is_from_text else text


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, _TAG.sub("", text)))


def _lines_of_title(lines: Sequence[Line], title: str) -> set[int]:
    """The last run of lines that spells it. Another line may well be a part of it, as a page number is."""
    texts = [_letters(line.text) for line in lines]
    for first in reversed(range(len(lines))) if title else ():
        for stop in range(first + 1, len(lines) + 1):
            if (run := "".join(texts[first:stop])) == title:
                return {line.number for line in lines[first:stop]}
            if not title.startswith(run):
                break
    return {line.number for line, text in zip(lines, texts, strict=True) if text and text in title}


def _goes_on(above: Line, line: Line, measure: int) -> bool:
    """In a document or a workbook, each line is a paragraph or a cell already."""
    if line.number != above.number + 1 or not (above.tokens and line.tokens) or line.tokens[0].place:
        return False
    upper, lower = above.tokens[0].spot, line.tokens[0].spot
    if upper and lower and not 0 < lower.box[1] - upper.box[1] < (1 + PARAGRAPH_SPACE) * _height(above, line):
        return False
    before, text = _text(above), _text(line)
    if _FOOTNOTE.match(text) or above.text.startswith("#") or (text.isupper() and not before.isupper()):
        return False
    return text[0].islower() or len(before) >= FULL_LINE * measure


def _height(*lines: Line) -> float:
    return max(token.spot.box[3] - token.spot.box[1] for line in lines for token in line.tokens if token.spot)
