"""Tells heads that are figures, as across the top of a grid, from rows. Only an undamaged file can be trusted to."""

from collections.abc import Sequence
from itertools import groupby

from ..figures import looks_like_figure, parse_figure
from ..tokens import Line

#: Where few rows start with a figure, heads are sought only among so many first lines.
TOP_LINES = 4


def with_heads_marked(lines: Sequence[Line]) -> list[Line]:
    done: list[Line] = []
    for is_slotted, group in groupby(lines, key=lambda line: line.slots > 0):
        run = list(group)
        done += _marked(run) if is_slotted else run
    return done


def _marked(run: list[Line]) -> list[Line]:
    starts = [_starts_with_figure(line) for line in run]
    rows = sum(any(parse_figure(token.text) for token in line.tokens) for line in run)
    if not rows or not any(starts):
        return run
    # Where most rows start with words, or with a blank, only those above the first figure are heads.
    is_usual = 2 * sum(starts) > rows
    last = max(at for at, start in enumerate(starts) if start)
    marked, in_head = list(run), True
    for at, line in enumerate(run[: last if is_usual else min(last, TOP_LINES)]):
        in_head = not starts[at] and (in_head or (is_usual and _has_label(line))) and _is_in_order(line)
        if in_head and not (at and starts[at + 1] and _may_have_slipped(line)):
            marked[at] = line._replace(role="head")
    return marked


def _has_label(line: Line) -> bool:
    first = line.tokens[0]
    return not first.slot and sum(map(str.isalpha, first.text)) > 2 and len(line.tokens) > 1


def _may_have_slipped(line: Line) -> bool:
    """In text, figures with no argument just under the heads are more likely a row that has lost it."""
    return bool(line.tokens[0].slot) and not line.tokens[0].place


def _starts_with_figure(line: Line) -> bool:
    first = line.tokens[0]
    if first.slot or not (parse_figure(first.text) or looks_like_figure(first.text)):
        return False
    return len(line.tokens) == 1 or any(looks_like_figure(token.text) for token in line.tokens)


def _is_in_order(line: Line) -> bool:
    """The figures over a grid rise or fall, and those of a row seldom do."""
    values = [figure.value for token in line.tokens if (figure := parse_figure(token.text))]
    return values in (sorted(values), sorted(values, reverse=True)) or len(set(values)) <= len(values) / 2
