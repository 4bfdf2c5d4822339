"""Reads the crops that hold words: captions, heads, labels and remarks."""

import re
from collections.abc import Sequence

from ..entries import ANGLE, Kind, read_entry
from ..tokens import Reading
from . import figure_reader, tesseract
from .cells import Crop

#: From this confidence the figure reader's figures stand, among words too.
SURE = 0.7
#: Among figures, only a reading with this confidence shows that a cell holds words.
LEGIBLE = 0.5


def read_words(crops: Sequence[Crop], height: float) -> None:
    """Adds Tesseract's reading to each. A turned head is read both ways up."""
    level = [crop for crop in crops if not crop.turned_lines]
    lines = [line for crop in crops for way in crop.turned_lines for line in way]
    found = iter(tesseract.read([*(crop.image for crop in level), *lines], height))
    for crop in level:
        text, confidence = next(found)
        crop.readings.append(Reading(tesseract.NAME, text, None, confidence))
    for crop in (crop for crop in crops if crop.turned_lines):
        ways = [[next(found) for _ in way] for way in crop.turned_lines]
        best = max(ways, key=lambda way: sum(confidence * len(text) for text, confidence in way))
        text = re.sub(r"(?<=[a-z])- (?=[a-z])", "", " ".join(text for text, _ in best))
        crop.readings.append(Reading(tesseract.NAME, text, None, min((each for _, each in best), default=0.0)))


def wording(crop: Crop) -> str:
    """Tesseract's words, with the figure reader's figures where the two line up: it alone knows 1½ and old style."""
    said = {reading.reader: reading for reading in crop.readings}
    words, figures = said[tesseract.NAME].text, said.get(figure_reader.NAME)
    if angle := _angle(crop):
        return angle
    if figures is None or not any(map(str.isdigit, figures.text)):
        return words
    if figure_reader.WORD not in figures.text:
        is_word = said[tesseract.NAME].confidence > max(SURE, figures.confidence) and re.search("[A-Za-z=]", words)
        return words if is_word or (figures.confidence < LEGIBLE / 2 and words) else figures.text
    leading = re.fullmatch(rf"([\d ./]*\d)[- ]*{figure_reader.WORD}[^\d]*", figures.text)
    rest = re.fullmatch(r"\S{1,5}?(?: \S{1,3}?)??([- ]+[A-Za-z]{2,}\b.*)", words)
    if leading and rest and ("/" in leading[1] or (figures.confidence >= SURE and not words[0].isdigit())):
        return leading[1] + rest[1]
    return words


def _angle(crop: Crop) -> str | None:
    """Its degrees and minutes, if a reader sees them and the first sees the sign of minutes."""
    has_minutes = crop.readings[0].text.endswith("'")
    return next((each.text for each in crop.readings if has_minutes and ANGLE.fullmatch(each.text)), None)


def is_remark(crop: Crop) -> bool:
    """Whether a crop in a column of figures plainly holds something else."""
    first, words = crop.readings[0], next(each for each in crop.readings if each.reader == tesseract.NAME)
    if _angle(crop):
        return True
    if figure_reader.WORD not in first.text and first.text != '"':
        return False
    entry = read_entry(wording(crop))
    if entry.kind is Kind.WORDS:
        return words.confidence >= LEGIBLE and sum(map(str.isalpha, words.text)) > 2
    has_unit = entry.kind is Kind.FIGURES and entry.parts[0].unit is not None and words.confidence >= LEGIBLE
    return has_unit or entry.kind in (Kind.PLACEHOLDER, Kind.DITTO)
