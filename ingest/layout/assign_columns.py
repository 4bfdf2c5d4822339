"""Puts one line's entries into a table's columns."""

import re
from collections.abc import Iterator, Sequence

from ..figures import looks_like_figure
from ..tokens import Token
from .dittos import is_ditto
from .table import Column, Row

Assignment = Sequence[Token | None]

_RANGE = re.compile(r"""\s+(?:to|["“”„–—-])\s+""")
_AFTER_FIGURE = re.compile(r"\s+(?![\d/])")


def assign_columns(columns: Sequence[Column], assignment: Assignment, entries: Sequence[Token]) -> Row:
    """`assignment` holds a token for each printed column. A range, or a figure with words after it, is cut in two."""
    tokens: list[Token | None] = []
    waiting = iter(assignment)
    for column in columns:
        if column.has_slot:
            tokens.append(next(waiting, None))
        else:
            tokens[-1:] = _cut(tokens[-1], _RANGE if column.bound else _AFTER_FIGURE)
    return Row(tuple(tokens), tuple(entries))


def _cut(token: Token | None, separator: re.Pattern[str]) -> tuple[Token | None, Token | None]:
    match = separator.search(token.text) if token else None
    if token is None or match is None:
        return token, None
    rest = token._replace(text=token.text[match.end() :], start=token.start + match.end())
    blank = not any(map(str.isalnum, rest.text)) and not is_ditto(rest.text)
    return token._replace(text=token.text[: match.start()]), None if blank else rest


def as_marked(entries: Sequence[Token], width: int, first_slot: int = 0) -> Assignment:
    """Where the format puts them; from the left, if it marks no columns."""
    assignment: list[Token | None] = [None] * width
    for position, token in enumerate(entries):
        slot = position if token.slot is None else token.slot - first_slot
        if slot < width:
            assignment[slot] = token
    return assignment


def other_assignments(entries: Sequence[Token], width: int) -> Iterator[Assignment]:
    """The ways that a row may have slipped: one gap in it, or a word too many."""
    spare = width - len(entries)
    if spare >= 0:
        for before in range(spare + 1):
            yield [*[None] * before, *entries, *[None] * (spare - before)]
        for gap in range(1, len(entries) if spare else 0):
            yield [*entries[:gap], *[None] * spare, *entries[gap:]]
    elif spare == -1:
        for at in range(width):
            yield [*entries[:at], _joined(entries[at], entries[at + 1]), *entries[at + 2 :]]
        for at in range(width + 1):
            yield [*entries[:at], *entries[at + 1 :]]


def _joined(left: Token, right: Token) -> Token:
    return left._replace(text=left.text + " " * max(1, right.start - left.end) + right.text)


def assign_by_kind(columns: Sequence[Column], entries: Sequence[Token], first_slot: int = 0) -> Row:
    """Assign a row as marked, unless words then stand under figures and it can be moved so that they do not."""
    slots = [column for column in columns if column.has_slot]
    marked = as_marked(entries, len(slots), first_slot)
    if misfit := _misfit(slots, marked):
        others = other_assignments(entries, len(slots)) if len(entries) <= len(slots) else ()
        best = min(others, key=lambda assignment: _rank(slots, assignment), default=marked)
        if _misfit(slots, best) < misfit:
            return assign_columns(columns, best, entries)._replace(shifted=True)
    return assign_columns(columns, marked, entries)


def _rank(slots: Sequence[Column], assignment: Assignment) -> tuple[int, int]:
    """Of assignments that fit equally, the likeliest leaves its blank where a range may be lacking."""
    blanks = sum(token is None and column.spec.kind != "range" for column, token in zip(slots, assignment, strict=True))
    return _misfit(slots, assignment), blanks


def _misfit(slots: Sequence[Column], assignment: Assignment) -> int:
    first = slots[0].spec
    # With a formula to go by, the arithmetic is the better judge of a row that starts with a blank.
    wrong = int(assignment[0] is None and first.kind != "text" and not any(slot.spec.formula for slot in slots))
    for column, token in zip(slots, assignment, strict=True):
        if token is None or column.spec.formula:
            continue
        if column.spec.kind == "text":
            wrong += 2 * looks_like_figure(token.text)
        elif column.spec.kind == "figure" and _RANGE.search(token.text) and looks_like_figure(token.text):
            wrong += 1
        else:
            wrong += not token.text[0].isdigit() and sum(map(str.isalpha, token.text)) > 9
    return wrong
