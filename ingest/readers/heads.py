"""Tells heads that are figures, as across the top of a grid, from rows. Only an undamaged file can be trusted to."""

from collections.abc import Sequence
from itertools import groupby

from ..figures import looks_like_figure, parse_figure
from ..tokens import Line


def with_heads_marked(lines: Sequence[Line]) -> list[Line]:
    done: list[Line] = []
    for slotted, group in groupby(lines, key=lambda line: line.slots > 0):
        run = list(group)
        starts = [_starts_with_figure(line) for line in run]
        rows = [at for at, line in enumerate(run) if any(parse_figure(token.text) for token in line.tokens)]
        if not slotted or not rows or not any(starts):
            done += run
            continue
        # Where most rows start with words, or with a blank, only those above the first figure are heads.
        usual = 2 * sum(starts) > len(rows)
        last, in_head = len(run) - 1 - starts[::-1].index(True), True
        for at, line in enumerate(run):
            first = line.tokens[0]
            worded = not first.slot and sum(map(str.isalpha, first.text)) > 2 and len(line.tokens) > 1
            in_head = at < last and not starts[at] and (in_head or (usual and worded)) and _is_in_order(line)
            # In text, figures with no argument just under the heads are more likely a row that has slipped.
            slipped = at and first.slot and not first.place and starts[min(at + 1, last)]
            done.append(line._replace(role="head") if in_head and (usual or at < 4) and not slipped else line)
    return done


def _starts_with_figure(line: Line) -> bool:
    first = line.tokens[0]
    if first.slot or not (parse_figure(first.text) or looks_like_figure(first.text)):
        return False
    return len(line.tokens) == 1 or any(looks_like_figure(token.text) for token in line.tokens)


def _is_in_order(line: Line) -> bool:
    """The figures over a grid rise or fall, and those of a row seldom do."""
    values = [figure.value for token in line.tokens if (figure := parse_figure(token.text))]
    return values in (sorted(values), sorted(values, reverse=True)) or len(set(values)) <= len(values) / 2
