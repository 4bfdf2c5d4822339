"""Runs of exact figures, which place a stretch of a page's text beyond doubt."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ..glyphs import glyphs
from ..tokens import Line, Token

_WORD = re.compile(r"\S+")


class ExactRun(NamedTuple):
    exact: int
    words: list[Token]
    #: The cell of the first word. Words and cells then go in step.
    cell: int


def words_of(line: Line) -> Sequence[Token]:
    return _words_in(line.tokens) if line.slots else line.tokens


@lru_cache(maxsize=1 << 13)
def _words_in(cells: tuple[Token, ...]) -> Sequence[Token]:
    return [
        Token(word[0], token.line, token.start + word.start(), token.slot)
        for token in cells
        for word in _WORD.finditer(token.text)
    ]


@lru_cache(maxsize=1 << 16)
def key(text: str) -> str:
    """What two printings of one figure have in common."""
    return text.replace(",", "").lstrip("0") or "0"


def without_rules(words: Sequence[Token], shortest: int) -> list[Token]:
    """The words that are not too slight to be a figure, where the shortest figure has so many characters."""
    least = min(2, shortest)
    return [
        word
        for word in words
        if (len(text := word.text) >= least and (text[-1].isdigit() or text[0].isdigit())) or len(glyphs(text)) >= least
    ]


def find_exact_runs(keys: Sequence[str], lines: Sequence[list[Token]], length: int) -> Iterator[ExactRun]:
    """Runs with at least `length` exact figures, grown from pairs that occur only once among the keys."""
    pairs: dict[tuple[str, str], int | None] = {}
    for cell, pair in enumerate(pairwise(keys)):
        pairs[pair] = None if pair in pairs else cell
    for words in lines:
        texts = [key(word.text) for word in words]
        at = floor = 0
        while at < len(words) - 1:
            if (found := pairs.get((texts[at], texts[at + 1]))) is not None:
                offset = found - at
                span = range(max(floor, -offset), min(len(words), len(keys) - offset))
                exact = {i for i in span if texts[i] == keys[i + offset]}
                first, last = _furthest(exact, at, -1), _furthest(exact, at, 1)
                count = len(exact.intersection(range(first, last + 1)))
                if count >= length:
                    yield ExactRun(count, words[first : last + 1], first + offset)
                    at, floor = last, last + 1
            at += 1


def _furthest(exact: set[int], at: int, step: int) -> int:
    """Steps over single misread words."""
    while at + step in exact or at + 2 * step in exact:
        at += step if at + step in exact else 2 * step
    return at
