"""The readers' habits on one page: digits that they take for others there."""

from collections import Counter
from collections.abc import Mapping, Sequence

from ..figures import parse_figure
from ..tokens import Box, Reading
from . import rapidocr, tesseract
from .cells import Crop
from .points import digits_of
from .vote import Fits

#: So many cells make a habit. One witness alone must have this confidence to count.
HABIT, SURE = 2, 0.9
#: The most confidence that is left to a reading with a digit that is habitually wrong.
DOUBTED = 0.5

#: A digit as the first reader reads it, and as the engines do.
Habit = tuple[str, str]


def confusions(crops: Sequence[Crop]) -> list[Habit]:
    counts: Counter[Habit] = Counter()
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


def is_the_witnesses(habit: Habit, crops: Sequence[Crop], agrees: Mapping[Box, Fits]) -> bool:
    """Whether the formula, in cell after cell where they differ so, sides with the first reader."""
    sides: Counter[bool] = Counter()
    for crop in (crop for crop in crops if crop.box in agrees):
        first = crop.readings[0]
        witness = next(
            (each for each in crop.readings if each.reader == rapidocr.NAME and _shows(each, first, *habit)), None
        )
        figures = [parse_figure(each.figure or "") for each in (first, witness) if each]
        verdicts = [agrees[crop.box](figure.value) for figure in figures if figure]
        if len(verdicts) == 2 and verdicts[0] != verdicts[1]:
            sides[verdicts[0]] += 1
    return sides[True] > HABIT * (1 + sides[False])


def _shows(reading: Reading, first: Reading, read: str, other: str) -> bool:
    own, seen = digits_of(first.text) or "", digits_of(reading.text) or ""
    return len(own) == len(seen) and (read, other) in zip(own, seen, strict=True)


def without_habit(reading: Reading, first: Reading, read: str, other: str) -> Reading:
    """A general engine that shows its habit here has no say."""
    if reading.reader in (rapidocr.NAME, tesseract.NAME) and _shows(reading, first, read, other):
        return reading._replace(figure=None, confidence=0.0)
    return reading
