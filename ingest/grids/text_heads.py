"""The cells of the heads over a table in plain text, in which each character is a box."""

import re
from collections.abc import Sequence
from itertools import groupby

from ..geometry.head_cells import HeadCell, Ruling, Word, find_head_cells
from ..geometry.head_spans import Extent
from ..printed.table import joined_words
from ..tokens import Box, Span, Token
from .text_fields import TextLine, words_of

#: The width of a character and the pitch of the lines, in heights of the type.
CHARACTER, PITCH = 0.8, 1.7

_LEVEL_RULE = re.compile(r"[-=_─━═┄╌+┼╪╫┬┴╤╧╥╨╦╩]{4,}")


def head_tiers(
    lines: Sequence[TextLine], columns: Sequence[Extent], first_row: Sequence[Span] = ()
) -> list[list[Span]]:
    """The cells of each tier, from the top. `lines` include the rules, and `columns` are counted in characters."""
    found = [word for line in lines for phrase in line.phrases for word in words_of(phrase)]
    words = [
        Word(
            _box(own.token.line, own.token.start, own.end), own.entry.is_figure, opens_bracket=own.token.text[0] in "(["
        )
        for own in found
    ]
    scaled = [(CHARACTER * start, CHARACTER * end) for start, end in columns]
    texts = {line.number: line.text for line in lines}

    def span(cell: HeadCell) -> Span:
        tokens = [found[line[0]].token for line in cell.lines]
        own = [
            texts[each.line][each.start : found[line[-1]].end] for each, line in zip(tokens, cell.lines, strict=True)
        ]
        return Span(Token(joined_words(own), tokens[0].line, tokens[0].start), cell.first, cell.last)

    filled = [span.first for span in first_row]
    cells = find_head_cells(
        words, scaled, CHARACTER, _ruling(lines), is_typed=True, over_figures=() if 0 in filled else filled
    )
    return [list(map(span, tier)) for _, tier in groupby(cells, key=lambda cell: cell.tier)]


def _box(number: int, start: float, end: float) -> Box:
    return CHARACTER * start, PITCH * number, CHARACTER * end, PITCH * number + 1


def _ruling(lines: Sequence[TextLine]) -> Ruling:
    upright = [_box(line.number, part.end + 0.5, part.end + 0.5) for line in lines for part in line.compartments[:-1]]
    drawn = (_box(line.number, *rule.span()) for line in lines for rule in _LEVEL_RULE.finditer(line.text))
    return Ruling(upright, [(left, top + 0.5, right, top + 0.5) for left, top, right, _ in drawn])
