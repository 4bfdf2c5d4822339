"""Turns the rows of a page, once they are read, into lines such as a text reader gives."""

import re
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from ..figures import looks_like_figure
from ..glyphs import glyphs
from ..tokens import Line, Spot, Token

#: What a blot is to the layout: something that stands in a cell, and is no figure.
BLOT = "█"
#: What a rule drawn with a character is read as.
_RULE_GLYPHS = set("Il1|!iTt[]f/{}JLEX")


class Entry(NamedTuple):
    text: str
    slot: int | None
    spot: Spot
    #: How many rules stand to its left. Columns with the same count have no rule between them.
    rules_before: int = 0


class ReadRow(NamedTuple):
    entries: list[Entry]
    table: int | None


def is_figure(text: str) -> bool:
    """Stricter than in text, since a misread head such as c-140 has a whole row of its like beside it."""
    return looks_like_figure(text) and not (text[0].islower() and text[0] not in "lo" and text[1:2] in "-~ +»«—")


def is_body(texts: Sequence[str]) -> bool:
    solid = [text for text in texts if text != BLOT and not set(text) <= _RULE_GLYPHS - {"1"}]
    return 2 * sum(map(is_figure, solid)) >= max(1, len(solid))


def page_lines(rows: Sequence[ReadRow]) -> tuple[Line, ...]:
    lines: list[Line] = []
    for table, group in groupby(rows, key=lambda row: row.table):
        members = [row.entries for row in group]
        slots = {} if table is None else _slots(members)
        body = [at for at, entries in enumerate(members) if is_body([entry.text for entry in entries])]
        for at, entries in enumerate(members):
            outside = not body or not body[0] <= at <= body[-1]
            if slots and (len(entries) > 1 or not outside):
                line = _slotted(len(lines) + 1, entries, slots, outside)
            else:
                line = _plain(len(lines) + 1, entries)
            lines += [line] if line.tokens else []
    return tuple(lines)


def _slots(rows: list[list[Entry]]) -> dict[int | None, int]:
    """The columns that are real, numbered anew: not rules drawn with a letter, nor stray marks."""
    body = [row for row in rows if is_body([entry.text for entry in row])]
    rules_before = {entry.slot: entry.rules_before for row in rows for entry in row}
    kept, empty = [], []
    for slot in sorted(rules_before, key=lambda slot: slot or 0):
        texts = [entry.text for row in body for entry in row if entry.slot == slot]
        if len(texts) > 3 and sum(len(glyphs(t)) < 2 and set(glyphs(t)) <= _RULE_GLYPHS for t in texts) > 0.7 * len(
            texts
        ):
            continue
        whole = sum((is_figure(text) and len(glyphs(text)) > 1) or text == BLOT for text in texts)
        if 2 * whole > len(texts) or sum(any(map(str.isalnum, text)) for text in texts) > 0.4 * len(body) > 0:
            kept.append(slot)
        elif not texts and sum(len(glyphs(entry.text)) for row in rows for entry in row if entry.slot == slot) > 1:
            empty.append(slot)
    # A head with nothing under it is an empty column, unless rules show that it belongs to the column beside it.
    ruled = len({rules_before[slot] for slot in kept}) > len(kept) / 2
    kept += [slot for slot in empty if not (ruled and rules_before[slot] in {rules_before[other] for other in kept})]
    return {slot: at for at, slot in enumerate(sorted(kept, key=lambda slot: slot or 0))} if len(kept) > 1 else {}


def _slotted(number: int, entries: list[Entry], slots: dict[int | None, int], is_head: bool) -> Line:
    by_slot: dict[int, Entry] = {}
    for entry in entries:
        before = [at for slot, at in slots.items() if (slot or 0) <= (entry.slot or 0)]
        if entry.text and (entry.slot in slots or (is_head and before)):
            beside = by_slot.get(before[-1])
            by_slot[before[-1]] = beside._replace(text=f"{beside.text} {entry.text}") if beside else entry
    text, tokens = "", []
    for slot in range(len(slots)):
        if found := by_slot.get(slot):
            tokens.append(Token(found.text, number, len(text), slot, found.text == BLOT, found.spot))
        text += f"{found.text if found else ''}\t"
    return Line(number, text[:-1], tuple(tokens), len(slots))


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
