"""Turns the rows of a page, once they are read, into lines such as a text reader gives."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from ..entries import Kind, read_entry
from ..glyphs import glyphs
from ..tokens import GridLine, Line, Span, Spot, Token

#: What a blot is to the layout: something that stands in a cell, and is no figure.
BLOT = "█"
#: What a rule drawn with a character is read as.
_RULE_GLYPHS = set("Il1|!iTt[]f/{}JLEX?")
#: A column of words or dirt is real if this share of the rows have something in it.
FILLED = 0.4
#: Single marks in fewer than this share of the rows of a scan are specks, whatever digit they look like.
SPECKS = 0.08


class Entry(NamedTuple):
    text: str
    #: The first and last of the columns that it stands in or over.
    slot: int | None
    last: int | None
    spot: Spot


class ReadRow(NamedTuple):
    entries: list[Entry]
    role: Literal["body", "head", "prose"]
    table: int | None
    ruled: bool


def page_lines(rows: Sequence[ReadRow]) -> tuple[GridLine, ...]:
    lines: list[GridLine] = []
    for table, group in groupby(rows, key=lambda row: row.table):
        members = list(group)
        slots = _slots(members) if table is not None else []
        for row in members:
            entries = [entry for entry in row.entries if entry.text.strip()]
            if slots:
                line = _slotted(len(lines) + 1, row._replace(entries=entries), slots)
            else:
                line = GridLine(_plain(len(lines) + 1, entries))
            if line.line.tokens:
                lines.append(line)
    return tuple(lines)


def _slots(rows: Sequence[ReadRow]) -> list[int]:
    """The columns that are real: not rules drawn with a letter, nor stray marks."""
    body = [row for row in rows if row.role == "body"]
    kept = []
    for slot in sorted({entry.slot or 0 for row in rows for entry in row.entries}):
        texts = [entry.text for row in body for entry in row.entries if entry.slot == slot]
        strokes = sum(len(glyphs(text)) < 2 and set(glyphs(text)) <= _RULE_GLYPHS for text in texts)
        if strokes > 0.7 * len(texts) and (len(texts) > 3 or len(body) > 2 * len(texts)):
            continue
        is_scanned = all(entry.spot.readings for row in body for entry in row.entries if entry.slot == slot)
        if texts and is_scanned and len(texts) < SPECKS * len(body) and all(len(glyphs(text)) < 2 for text in texts):
            continue
        whole = sum(text == BLOT or read_entry(text).kind is Kind.FIGURES for text in texts)
        if not texts or 2 * whole > len(texts) or len(texts) > FILLED * len(body):
            kept.append(slot)
    return kept


def _slotted(number: int, row: ReadRow, slots: list[int]) -> GridLine:
    by_slot: dict[int, Entry] = {}
    for entry in row.entries:
        under = [at for at, slot in enumerate(slots) if (entry.slot or 0) <= slot <= (entry.last or 0)]
        if under and (beside := by_slot.get(under[0])):
            by_slot[under[0]] = beside._replace(
                text=f"{beside.text} {entry.text}", last=max(under[-1], beside.last or 0)
            )
        elif under:
            by_slot[under[0]] = entry._replace(last=under[-1])
    text, spans = "", []
    for slot in range(len(slots)):
        if found := by_slot.get(slot):
            token = Token(found.text, number, len(text), slot, found.text == BLOT, found.spot)
            spans.append(Span(token, slot, found.last or slot))
        text += f"{found.text if found else ''}\t"
    line = Line(
        number, text[:-1], tuple(span.token for span in spans), len(slots), "head" if row.role == "head" else None
    )
    return GridLine(line, tuple(spans), row.table, is_head=row.role == "head", ruled=row.ruled)


def _plain(number: int, entries: list[Entry]) -> Line:
    text, tokens = "", []
    for entry in entries:
        x0, y0, x1, y1 = entry.spot.box
        step = (x1 - x0) / max(1, len(entry.text))
        for match in re.finditer(r"\S+", entry.text):
            # The words of a line were not cut apart, so their boxes are shared out by their letters.
            word, box = match[0], (x0 + step * match.start(), y0, x0 + step * match.end(), y1)
            tokens.append(
                Token(word, number, len(text), None, word == BLOT, entry.spot if word == entry.text else Spot(box))
            )
            text += f"{word} "
    return Line(number, text.rstrip(), tuple(tokens))
