"""The tables of Markdown, which state their cells. One text may have them among tables that are only laid out."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from ..readers.text import read_line
from ..tokens import DecimalMark, GridLine, Line, Span, Token
from .text_tables import text_grid_lines

_BAR = re.compile(r"(?<!\\)\|")
_UNDER_HEADS = re.compile(r"\s*+\|?(?:\s*+:?-++:?\s*+\|)++(?:\s*+:?-++:?)?\s*")
_DRAWN_RULE = re.compile(r"(?=.*[-=_]{4})[\s|+=_-]+")
_LINE_BREAK = re.compile(r"<br ?/?>", re.IGNORECASE)


def lines_of_text(text: str, mark: DecimalMark) -> list[GridLine]:
    """Every line that is not blank or a rule. Outside Markdown's tables, the layout shows where the cells are."""
    lines, stated = text.split("\n"), []
    for run in list(_tables(lines)):
        # These are numbered below zero, to keep them apart from the tables that the layout shows.
        stated += [_cells(read_line(at + 1, lines[at]), -1 - run.start, at == run.start + 2) for at in run]
        lines[run.start : run.stop] = [""] * len(run)
    others = text_grid_lines("\n".join(lines), mark)
    return sorted([*others, *(line for line in stated if line.spans)], key=lambda line: line.line.number)


def _tables(lines: Sequence[str]) -> Iterator[range]:
    """Runs of lines with bars, of which only the second is a rule. A table that is drawn with bars has more rules."""
    for has_bar, group in groupby(range(len(lines)), key=lambda at: "|" in lines[at]):
        run = list(group)
        if not has_bar or len(run) < 3 or not _UNDER_HEADS.fullmatch(lines[run[1]]):
            continue
        others = [*lines[max(0, run[0] - 1) : run[1]], *lines[run[2] : run[-1] + 2]]
        is_drawn = any(_DRAWN_RULE.fullmatch(line) and "+" in line for line in others)
        is_even = len(_BAR.findall(lines[run[0]])) == lines[run[1]].count("|") > 1
        if is_even and not is_drawn and not any(_UNDER_HEADS.fullmatch(line) and "---" in line for line in others[:2]):
            yield range(run[0], run[-1] + 1)


def _cells(line: Line, table: int, is_under_rule: bool) -> GridLine:
    if not line.slots:
        line = line._replace(tokens=(Token(line.text, line.number, 0, 0),) if line.tokens else ())
    return GridLine(line, tuple(map(_span, line.tokens)), table, ruled=is_under_rule)


def _span(token: Token) -> Span:
    slot = token.slot or 0
    if (
        "<" not in token.text
        or len(lines := [own for each in _LINE_BREAK.split(token.text) if (own := each.strip())]) < 2
    ):
        return Span(token, slot, slot)
    return Span(token._replace(text=" ".join(lines), original=token.text), slot, slot, tuple(lines))
