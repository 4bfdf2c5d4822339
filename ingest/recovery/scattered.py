"""Rows whose figures are all in the text, but strewn among padding or changed about with those of the next row."""

from collections.abc import Sequence

from ..tokens import Token

#: So many exact figures of one row, in their order and close together, place it.
EXACT_FIGURES = 3


def scattered_rows(rows: dict[int, Sequence[str]], words: Sequence[Token], reach: int) -> dict[int, list[Token | None]]:
    """`rows` are the figures of the rows that have no text yet, and `words` those that no cell has, in reading order.

    A row's figures lie within `reach` words of one that no other of these rows has.
    """
    owners: dict[str, list[tuple[int, int]]] = {}
    for row, figures in rows.items():
        for place, figure in enumerate(figures):
            owners.setdefault(figure, []).append((row, place))
    found: dict[int, list[Token | None]] = {}
    taken: set[int] = set()
    for at, word in enumerate(words):
        own = owners.get(word.text, [])
        if len(own) == 1 and own[0][0] not in found and at not in taken:
            row, place = own[0]
            places = _in_order(rows[row], place, words, at, reach, taken)
            if len(places) >= EXACT_FIGURES:
                found[row] = [words[places[own]] if own in places else None for own in range(len(rows[row]))]
                taken.update(places.values())
    return found


def _in_order(
    figures: Sequence[str], place: int, words: Sequence[Token], at: int, reach: int, taken: set[int]
) -> dict[int, int]:
    """Where the figures before and after the one at `place` stand among the words."""
    places = {place: at}
    for way, others in ((1, range(place + 1, len(figures))), (-1, range(place - 1, -1, -1))):
        last = at
        for other in others:
            ahead = (near for near in range(last + way, at + way * reach, way) if 0 <= near < len(words))
            match = next((near for near in ahead if words[near].text == figures[other] and near not in taken), None)
            if match is not None:
                places[other] = last = match
    return places


def unswap(tokens: list[Token | None], expected: Sequence[str], width: int) -> None:
    """Where two printed lines were read as one, a cell may have got the figure of the cell below, and that cell its."""
    for upper in range(len(tokens) - width):
        lower = upper + width
        one, other = tokens[upper], tokens[lower]
        if (
            not (one and other)
            or one.line != other.line
            or one.text == expected[upper]
            or other.text == expected[lower]
        ):
            continue
        if one.text == expected[lower] or other.text == expected[upper]:
            tokens[upper], tokens[lower] = other, one
