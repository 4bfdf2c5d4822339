"""Fixed-width text: columns that are marked only by the figures standing under one another."""

import re
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from ..figures import parse_figure
from ..tokens import Line, Token

HEAD_LINES = 4
LONGEST_LINE = 2000

_ENTRY = re.compile(r"\d+ \d+/\d+\S*|\S+")
_PHRASE = re.compile(r"\S+(?: \S+)*")
_RULE = re.compile(r"[\s=_+─═-]+")

Span = tuple[int, int]


def with_columns(lines: Sequence[Line]) -> list[Line]:
    if not any("  " in line.text and not line.slots for line in lines):
        return list(lines)
    done: list[Line] = []
    for is_row, group in groupby(lines, key=_is_row):
        run = list(group)
        columns = _columns(run) if is_row else None
        if columns is None:
            done += run
            continue
        heads: list[Line] = []
        while done and len(heads) < HEAD_LINES and not done[-1].slots:
            above = done[-1]
            if not _RULE.fullmatch(above.text):
                if not (head := _head(above, columns)) or (heads and heads[0].number - above.number > 2):
                    break
                heads.insert(0, head)
            done.pop()
        done += [*heads, *(_in_columns(line, list(_ENTRY.finditer(line.text)), columns) for line in run)]
    return done


def _is_row(line: Line) -> bool:
    if line.slots or len(line.text) > LONGEST_LINE or not any(map(str.isdigit, line.tokens[0].text[:4])):
        return False
    figures = sum(
        parse_figure(token.text.replace(",", ".", token.text.count(",") == 1)) is not None for token in line.tokens
    )
    return 2 * figures >= len(line.tokens) and sum(map(str.isalpha, line.text)) < 8


def _columns(run: list[Line]) -> list[Span] | None:
    """The stretches between gutters, if each holds at most one entry of every line."""
    if len(run) < 3 or 2 * sum("  " in line.text.rstrip() for line in run) < len(run):
        return None
    spans = [[entry.span() for entry in _ENTRY.finditer(line.text)] for line in run]
    inked = np.zeros(max(len(line.text) for line in run) + 2, dtype=np.int8)
    for start, end in {span for line in spans for span in line}:
        inked[start + 1 : end + 1] = 1
    edges = np.flatnonzero(np.diff(inked))
    for line in spans:
        if len(set(np.searchsorted(edges, [start for start, _ in line], "right").tolist())) < len(line):
            return None
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True)) if len(edges) > 2 else None


def _slot(span: Span, columns: list[Span]) -> int:
    """The first column that it stands over, or else the nearest."""
    return min(range(len(columns)), key=lambda at: max(0, columns[at][0] + 1 - span[1], span[0] + 1 - columns[at][1]))


def _head(line: Line, columns: list[Span]) -> Line | None:
    phrases = list(_PHRASE.finditer(line.text))
    words = list(_ENTRY.finditer(line.text))
    if len(words) == len(columns) == len({_slot(word.span(), columns) for word in words}) and len(phrases) > 1:
        phrases = words
    if len(phrases) < 2 and not (_slot(phrases[0].span(), columns) and len(columns) > 4):
        return None
    if len(phrases) == len(columns):
        tokens = (Token(phrase[0], line.number, phrase.start(), at) for at, phrase in enumerate(phrases))
        return line._replace(tokens=tuple(tokens), slots=len(columns))
    return _in_columns(line, phrases, columns)


def _in_columns(line: Line, entries: list[re.Match[str]], columns: list[Span]) -> Line:
    tokens = []
    for slot, group in groupby(entries, key=lambda entry: _slot(entry.span(), columns)):
        members = list(group)
        tokens.append(Token(line.text[members[0].start() : members[-1].end()], line.number, members[0].start(), slot))
    return line._replace(tokens=tuple(tokens), slots=len(columns))
