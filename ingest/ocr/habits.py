"""The first reader's habits on one page: digits that it takes for others there, as its witnesses show."""

from collections import Counter
from collections.abc import Sequence

from ..tokens import Reading
from . import rapidocr, tesseract
from .cells import Crop
from .points import digits_of

#: So many cells make a habit. One witness alone must have this confidence to count.
HABIT, SURE = 2, 0.9
#: The most confidence that is left to a reading with a digit that is habitually wrong.
DOUBTED = 0.5


def confusions(crops: Sequence[Crop]) -> list[tuple[str, str]]:
    """Each digit as read, with the one that the witnesses see there."""
    counts: Counter[tuple[str, str]] = Counter()
    for first, *others in (crop.readings for crop in crops):
        said = {reading.reader: reading for reading in others}
        if rapidocr.NAME not in said or tesseract.NAME not in said:
            continue
        own, seen = digits_of(first.text), digits_of(said[rapidocr.NAME].text)
        is_firm = digits_of(said[tesseract.NAME].text) == seen and said[rapidocr.NAME].confidence >= SURE
        if own and seen and len(own) == len(seen) and is_firm:
            counts.update({(read, other) for read, other in zip(own, seen, strict=True) if read != other})
    return [pair for pair, count in counts.items() if count >= HABIT]


def without_certainty(reading: Reading, read: str, other: str) -> Reading:
    """It can no longer tell the one digit from the other."""
    if read not in reading.text:
        return reading
    rows = [list(row) for row in reading.distances]
    for row in (row for row in rows if not row[int(read)]):
        row[int(other)] = 0.0
    return reading._replace(confidence=min(reading.confidence, DOUBTED), distances=tuple(map(tuple, rows)))
