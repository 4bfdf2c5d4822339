"""The remarks of several rows, which OCR piles on the first of them because a brace stands before each."""

import re
from collections.abc import Sequence

from ..tokens import Token
from .dittos import is_ditto
from .table import Column, Row

_BRACED = re.compile(r"(?:^|(?<=\s))\{\s(?:(?!\s\{\s).)+")


def with_remarks_spread(columns: Sequence[Column], rows: Sequence[Row]) -> list[Row]:
    """Each goes to its own row, if just so many rows below have none. A line of ditto marks alone is no row."""
    if columns[-1].spec.kind != "text":
        return list(rows)
    spread = [row for row in rows if not _is_empty(row)]
    for at, row in enumerate(spread):
        remarks = _pieces(row.tokens[-1])
        below = spread[at + 1 : at + len(remarks)]
        if below and len(below) == len(remarks) - 1 and not any(other.tokens[-1] for other in below):
            for step, remark in enumerate(remarks):
                own = spread[at + step]
                spread[at + step] = own._replace(tokens=(*own.tokens[:-1], remark))
    return spread


def _is_empty(row: Row) -> bool:
    tokens = [token for token in row.tokens if token]
    return len(tokens) == 1 and is_ditto(tokens[0].text)


def _pieces(token: Token | None) -> list[Token]:
    if token is None:
        return []
    return [token._replace(text=found[0], start=token.start + found.start()) for found in _BRACED.finditer(token.text)]
