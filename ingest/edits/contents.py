"""What becomes of a cell's text when it is typed over, cut in two or joined. Its first reading is always kept."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..entries import read_entry
from ..figures import parse_figure
from ..printed.table import PrintedCell, Role, joined_words
from ..tokens import Reading, Spot, Token, Typed, box_around
from .actions import Axis

#: Where a text may be cut, the surest first: at a bar, a line's end, a space, and the dash of a range.
_GAPS = tuple(map(re.compile, (r"\s*\|\s*", r"\s*\n\s*", r"\s+", r"(?<=\d)[-–—](?=[\d.])")))


def typed_over(token: Token, text: str, edit: int) -> Token:
    """The readers have no further say in it."""
    first = token.typed or Typed(edit, token.raw or "", token.spot.readings if token.spot else ())
    spot = token.spot and Spot(token.spot.box)
    kept = Token(text, token.line, token.start, token.slot, spot=spot, place=token.place, facts=token.facts)
    return kept._replace(typed=first._replace(edit=edit))


def cut(cell: PrintedCell, axis: Axis) -> tuple[PrintedCell, PrintedCell] | None:
    """Its two halves, still in its place. None if it shows no gap to cut at."""
    gap = _gap(cell.text, is_head=cell.role is Role.HEAD)
    if gap is None or cell.token is None:
        return None
    is_words = read_entry(cell.text).parts == ()
    if axis == "rows" and is_words and not set(gap[0]) & set("|\n"):
        return None  # A label is not cut for a row of figures.
    texts = cell.text[: gap.start()], cell.text[gap.end() :]
    share = (gap.start() + gap.end()) / 2 / len(cell.text) if axis == "columns" else 0.5
    halves = []
    for side, text in enumerate(texts):
        token = cell.token._replace(text=text, start=cell.token.start + side * gap.end(), original=cell.token.raw)
        spot = token.spot and _half(token.spot, side, share, axis)
        halves.append(replace(cell, text=text, token=token._replace(spot=spot, facts=())))
    return halves[0], halves[1]


def _gap(text: str, is_head: bool = False) -> re.Match[str] | None:
    """The last of the surest kind; or in a head, that nearest its middle."""
    for pattern in _GAPS:
        if gaps := [gap for gap in pattern.finditer(text) if gap.start() > 0 and gap.end() < len(text)]:
            return min(gaps, key=lambda gap: abs(gap.start() + gap.end() - len(text))) if is_head else gaps[-1]
    return None


def _half(spot: Spot, side: int, share: float, axis: Axis) -> Spot:
    box, low = list(spot.box), int(axis == "rows")
    box[low + 2 * (1 - side)] = round(box[low] + share * (box[low + 2] - box[low]), 5)
    readings = tuple(Reading(*each[:2], _figure_of_half(each.text, side), each.confidence) for each in spot.readings)
    return Spot((box[0], box[1], box[2], box[3]), readings)


def _figure_of_half(reading: str, side: int) -> str | None:
    """A reader that saw no gap has read neither half."""
    gap = _gap(reading)
    return _lone_figure(reading[gap.end() :] if side else reading[: gap.start()]) if gap else None


def _lone_figure(text: str) -> str | None:
    parts = read_entry(text).parts
    return parts[0].text if len(parts) == 1 else None


def joined(cells: Sequence[PrintedCell], axis: Axis) -> PrintedCell:
    """As the first of them, with the text of all."""
    tokens = [cell.token for cell in cells if cell.token]
    if len(cells) == 1 or not tokens:
        return cells[0]
    text, raw = _together([cell.text for cell in cells], axis), " ".join(token.raw or "" for token in tokens).strip()
    spots = [token.spot for token in tokens if token.spot]
    readings = _read_together(spots, axis)
    spot = Spot(box_around(each.box for each in spots), readings) if spots else None
    token = tokens[0]._replace(text=text, spot=spot, original=raw, smudged=any(each.smudged for each in tokens))
    if edits := [each.typed.edit for each in tokens if each.typed]:
        token = typed_over(token._replace(typed=Typed(0, raw, readings)), text, max(edits))
    return replace(cells[0], text=text, token=token)


def _together(texts: Sequence[str], axis: Axis) -> str:
    """The pieces of a figure that was taken for two columns close up.

    >>> [_together(texts, "columns") for texts in (["12", ".5"], ["1.2", "3.4"], ["1", "3/16"], ["Dis-", "charge"])]
    ['12.5', '1.2 3.4', '1 3/16', 'Discharge']
    """
    closed = "".join(texts)
    return closed if axis == "columns" and "/" not in closed and parse_figure(closed) else joined_words(texts)


def _read_together(spots: Sequence[Spot], axis: Axis) -> tuple[Reading, ...]:
    by_reader: dict[str, list[Reading]] = {}
    for reading in (reading for spot in spots for reading in spot.readings):
        by_reader.setdefault(reading.reader, []).append(reading)
    readings = []
    for reader, own in by_reader.items():
        texts = [each.text for each in own]
        figure = _lone_figure(_together(texts, axis)) if len(own) == len(spots) else None
        readings.append(Reading(reader, " ".join(texts), figure, min(each.confidence for each in own)))
    return tuple(readings)
