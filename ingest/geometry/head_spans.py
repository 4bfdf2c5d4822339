"""Which columns a head stands over, where nothing but its place says so."""

from collections.abc import Sequence

#: From left to right, in any unit.
Extent = tuple[float, float]

#: A head is centred over some columns if it is no further from their middle than this share of one's pitch.
CENTRED = 0.4


def columns_under(extent: Extent, columns: Sequence[Extent]) -> tuple[int, int]:
    """The first and last column that it reaches well into, or else the nearest."""
    overlaps = [min(extent[1], end) - max(extent[0], start) for start, end in columns]
    under = [at for at, (start, end) in enumerate(columns) if overlaps[at] > (end - start) / 3]
    if under:
        return under[0], under[-1]
    nearest = max(range(len(columns)), key=overlaps.__getitem__)
    return nearest, nearest


def spread_heads(heads: Sequence[Extent], columns: Sequence[Extent]) -> list[tuple[int, int]]:
    """For one line of heads, the columns of each. One that straddles columns takes all that it is centred over.

    >>> spread_heads([(12, 18), (32, 38)], [(0, 4), (10, 14), (16, 20), (30, 34), (36, 40)])
    [(1, 2), (3, 4)]
    """
    spans = [columns_under(head, columns) for head in heads]
    pitch = (columns[-1][1] - columns[0][0]) / len(columns)
    for at, (left, right) in enumerate(heads):
        first, last = spans[at]
        start, end = columns[first]
        within_one = (
            first == last and abs(left + right - start - end) / 2 < CENTRED * pitch and right - left < 1.5 * pitch
        )
        if within_one:
            continue
        low = spans[at - 1][1] + 1 if at else min(first, 1)
        high = spans[at + 1][0] - 1 if at + 1 < len(heads) else len(columns) - 1
        if at + 1 < len(heads):  # The columns between two heads are shared out.
            high = max(last, min(high, (last + high + 1) // 2 + 1))
        centred = [
            (one, other)
            for one in range(low, first + 1)
            for other in range(last, high + 1)
            if abs(columns[one][0] + columns[other][1] - left - right) / 2 <= CENTRED * pitch
        ]
        spans[at] = max(centred, key=lambda span: span[1] - span[0], default=(first, last))
    return spans
