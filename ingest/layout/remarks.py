"""The remarks of several rows, which OCR piles on the first of them."""

import re
from collections.abc import Sequence
from itertools import takewhile

from ..tokens import Token
from .dittos import is_ditto
from .table import Column, Row
from .wording import plain

#: No remark beside one row is longer than this. Over rows that have none, such a text is theirs too.
LONGEST_REMARK = 150

_BRACE = re.compile(r"(?:^|(?<=\s))\{\s")
#: A new remark also shows by a capital straight after a figure, with no full stop between.
_BRACE_OR_CAPITAL = re.compile(rf"{_BRACE.pattern}|(?:(?<=\d )|(?<=\d['\"] ))(?=[A-Z][a-z])")


def with_remarks_spread(columns: Sequence[Column], rows: Sequence[Row]) -> list[Row]:
    """Each goes to its own row, if the rows below have none. A line of ditto marks alone is no row."""
    spec = columns[-1].spec
    if spec.kind != "text":
        return list(rows)
    spread = [row for row in rows if not _is_empty(row)]
    for at, row in enumerate(spread):
        if (pile := row.tokens[-1]) is None:
            continue
        below = takewhile(lambda other: not other.tokens[-1], spread[at + 1 :])
        room = 1 + sum(other.section == row.section for other in below)
        if remarks := _remarks(pile, room):
            for step, remark in enumerate(remarks):
                spread[at + step] = _with_last(spread[at + step], remark)
        elif room > 1 and len(pile.text) > LONGEST_REMARK:
            notes = {f"{spec.name} of this row and the next {room - 1}": plain(pile.text)}
            spread[at] = _with_last(row, None)._replace(notes=notes)
    return spread


def _with_last(row: Row, token: Token | None) -> Row:
    return row._replace(tokens=(*row.tokens[:-1], token))


def _is_empty(row: Row) -> bool:
    tokens = [token for token in row.tokens if token]
    return len(tokens) == 1 and is_ditto(tokens[0].text)


def _remarks(pile: Token, room: int) -> list[Token]:
    """Empty unless braces part it. A capital is a weaker sign, and counts only if it gives each row just one."""
    braced, finer = _pieces(pile, _BRACE), _pieces(pile, _BRACE_OR_CAPITAL)
    is_sure = len(finer) == room or len(finer) == len(braced) < room
    return finer if len(braced) > 1 and is_sure else []


def _pieces(token: Token, opening: re.Pattern[str]) -> list[Token]:
    starts = [found.start() for found in opening.finditer(token.text)]
    return [
        token._replace(text=token.text[start:stop].rstrip(), start=token.start + start)
        for start, stop in zip(starts, [*starts[1:], None], strict=False)
    ]
