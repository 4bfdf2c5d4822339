"""Finds the runs of lines that look like the body of a table, with the words around them."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..figures import looks_like_figure, parse_figure
from ..tokens import Line, Token

#: How far up a caption and its parameter lines reach, and how far down a footing.
CAPTION_LINES = 30
FOOTING_LINES = 2
#: Plain text does not mark its heads, so this many lines above the body are taken for them.
PLAIN_HEAD_LINES = 5

_WORD = re.compile(r"(?<!\S)\W?[A-Za-z]{4}")
_TOTAL = re.compile(r"(?:grand |sub-?)?(?:total|sum|mean|average)s?[.:]*", re.IGNORECASE)
_EQUATION = re.compile(r"[\s$*]*+[A-Za-z]\w*+\s*+=")


@dataclass(frozen=True)
class Block:
    caption: tuple[Line, ...]
    heads: tuple[Line, ...]
    body: tuple[Line, ...]
    footing: tuple[Line, ...] = ()

    @property
    def slotted(self) -> bool:
        return self.body[0].slots > 0

    def width(self, widest: bool = False) -> int:
        """How many columns it has. In plain text, that is the commonest count of words, or the `widest`."""
        if self.slotted:
            # A head shows a column that has lost its figures, but a remark beside the table is no head.
            marked = max(line.slots for line in self.body)
            heads = [token for line in self.heads for token in line.tokens if (token.slot or 0) < marked]
            return 1 + max(token.slot or 0 for token in (*heads, *(line.tokens[-1] for line in self.body)))
        counts = Counter(len(entries(line)) for line in self.body)
        return max(counts) if widest else max(counts, key=lambda count: counts[count] * count)


def without_empty_columns(block: Block) -> Block | None:
    """The block without the columns that have nothing in its body, if it has any."""
    used = sorted({token.slot or 0 for line in block.body for token in entries(line)})
    if not block.slotted or len(used) == block.width():
        return None

    def closed(line: Line) -> Line:
        # A head over an empty column goes to the next one.
        tokens = (t._replace(slot=min(bisect_left(used, t.slot or 0), len(used) - 1)) for t in entries(line))
        return line._replace(tokens=tuple(tokens), slots=len(used))

    heads, body = (tuple(line for line in map(closed, lines) if line.tokens) for lines in (block.heads, block.body))
    return replace(block, heads=heads, body=body)


def entries(line: Line) -> list[Token]:
    """A line's tokens, without leader dots, dashes and rules."""
    return [
        token
        for token in line.tokens
        if token.text.strip(" .-–—_…:~") and (line.slots or token.text not in ("I", "!", "{", "}"))
    ]


def holds_figures(line: Line) -> bool:
    """Whether this is a line of figures, which must end up in a table or be recorded as skipped."""
    if line.role:
        return False
    tokens = entries(line)
    figures = sum(looks_like_figure(token.text) for token in tokens)
    if figures and tokens[0].place:
        # A row of a spreadsheet may have many columns of words.
        return any(parse_figure(token.text) for token in tokens) or 2 * figures >= len(tokens)
    return figures > 0 and 2 * figures >= len(tokens) and not is_wording(line)


def is_total(line: Line) -> bool:
    """Whether a line sums up the rows above it, and so follows no formula of theirs."""
    if not line.tokens or not _TOTAL.fullmatch(line.tokens[0].text):
        return False
    return all(looks_like_figure(token.text) for token in entries(line)[1:])


def is_wording(line: Line) -> bool:
    """Whether a line is a caption, a head or a parameter line, however many figures it has."""
    if line.role:
        return True
    if line.slots and len(line.tokens) > 2:
        return not any(looks_like_figure(token.text) for token in line.tokens)
    letters = sum(map(str.isalpha, line.text))
    if "=" in line.text and (_EQUATION.match(line.text) or (letters > 2 and len(line.tokens) < 7)):
        return True
    if letters < 7:
        return False
    digits = sum(map(str.isdigit, line.text))
    # A badly misread row has many letters too, but they make no words.
    return letters > 3 * digits or (letters > digits and bool(_WORD.search(line.text)))


def find_blocks(lines: Sequence[Line]) -> list[Block]:
    blocks: list[Block] = []
    for words, body in _runs(lines):
        if blocks:
            blocks[-1] = replace(blocks[-1], footing=tuple(words[:FOOTING_LINES]))
        if body:
            heads = _heads(words, body[0])
            caption = words[: len(words) - len(heads)] if body[0].slots else words
            blocks.append(Block(tuple(caption[-CAPTION_LINES:]), tuple(heads), tuple(body)))
    return blocks


def _runs(lines: Sequence[Line]) -> Iterator[tuple[list[Line], list[Line]]]:
    """Each body with the lines between it and the body before. The last has no body."""
    above: list[Line] = []
    body: list[Line] = []
    held: list[Line] = []
    for line in lines:
        if not holds_figures(line) or is_total(line):
            held.append(line)
        elif body and _continues(body[-1], held, line) and not (len(body) == 1 and _are_words_on_a_page(held)):
            body += [*held, line]
            held = []
        else:
            if len(body) == 1 and _is_among_heads(above, body[0], held):
                held = [*above, *body, *held]
            elif body:
                yield above, body
            above, body, held = held, [line], []
    if body:
        yield above, body
    yield held, []


def _is_among_heads(above: list[Line], line: Line, below: list[Line]) -> bool:
    """Heads can be mostly figures. Such a line starts with words, and has other heads on both sides."""
    if _are_words_on_a_page(below):
        return True
    if not (above and below and above[-1].slots and below[0].slots) or looks_like_figure(line.tokens[0].text):
        return False
    return line.number - above[-1].number <= 2 and below[0].number == line.number + 1


def _are_words_on_a_page(lines: list[Line]) -> bool:
    return any(
        line.slots
        and line.tokens[0].spot
        and line.tokens[0].slot
        and is_wording(line)
        and sum(map(str.isalpha, line.text)) > 9
        for line in lines
    )


def _continues(last: Line, between: list[Line], line: Line) -> bool:
    if bool(last.slots) != bool(line.slots):
        return False
    if any(other.role == "head" for other in between):
        return False
    if not line.slots:
        return not any(map(is_wording, between))
    if line.tokens[0].spot and line.slots != last.slots and between:
        return False
    if not between and line.tokens[0].place:
        return line.number == last.number + 1
    if not between:
        return abs(line.slots - last.slots) <= 1 or line.number == last.number + 1
    # A section's title or a row of words has few entries; a new head has many.
    unbroken = line.number - last.number == len(between) + 1
    return unbroken and all(other.slots and len(other.tokens) < max(2, other.slots / 3) for other in between)


def _heads(words: list[Line], first: Line) -> list[Line]:
    if not first.slots:
        return words[-PLAIN_HEAD_LINES:]
    heads: list[Line] = []
    for line in reversed(words):
        if not line.slots or (heads and heads[0].number - line.number > 2):
            break
        heads.insert(0, line)
    return heads
