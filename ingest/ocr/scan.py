"""Reads a cut page: a first look at every cell, and a second at those that stay in doubt."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from ..figures import parse_figure
from ..geometry.page_lines import BLOT, Entry, ReadRow, is_body, is_figure, page_lines
from ..tokens import TEXT_LAYER, Box, Line, Reading, Spot
from . import points, rapidocr, tesseract, typeface
from .cells import Crop, CutPage

#: Tesseract's readings of at least this confidence teach the first glyphs, before any formula has a say.
TEACHES = 0.6
#: With fewer confirmed cells than this, those first glyphs are kept.
ENOUGH_CONFIRMED = 40
#: In a vote, a reading counts for this much plus its confidence. Tesseract is the least sure on worn type.
STANDING = {tesseract.NAME: 0.2, rapidocr.NAME: 0.5, typeface.NAME: 0.7, TEXT_LAYER: 0.1}
LEAD = 4.0

_FRACTION = re.compile(r"(\d+[ -])?[1-9]\d?/(2|4|8|16|32|64)\W?")


class Word(NamedTuple):
    """A word of a PDF's hidden text."""

    text: str
    box: Box


class Scan:
    def __init__(self, page: CutPage, layer: Sequence[Word] = ()) -> None:
        self._page = page
        crops = [crop for crops, _ in page.rows for crop in crops if not crop.blot]
        for crop, (text, confidence) in zip(crops, tesseract.read([c.image for c in crops], page.height), strict=True):
            crop.readings.append(Reading(tesseract.NAME, text, None, confidence))
            if crop.fraction:
                _read_fraction(crop)
        #: The crops that should hold a figure, by column from the top.
        self._columns = self._find_figures()
        self._figures = [crop for column in self._columns for crop in column]
        self._inks = {crop.box: typeface.normalised(crop.image, page.height) for crop in self._figures}
        for crop in self._figures:
            if words := [word.text for word in layer if _holds(crop.box, word.box)]:
                crop.readings.append(Reading(TEXT_LAYER, "".join(words), None, 0.5))
        self._read_by_glyphs(self._figures, lambda crop: crop.readings[0].confidence >= TEACHES)
        self._place_points()

    def _find_figures(self) -> list[list[Crop]]:
        columns = defaultdict(list)
        for table in {table for _, table in self._page.rows if table is not None}:
            rows = [crops for crops, of in self._page.rows if of == table]
            body = [at for at, crops in enumerate(rows) if is_body([_text(crop) for crop in crops])]
            for at in range(body[0], body[-1] + 1) if body else ():
                # Between the first row of figures and the last, a full row is one however badly it was read.
                texts = [_text(crop) for crop in rows[at]]
                if at in body or 4 * sum(map(is_figure, texts)) >= len(texts) > 2:
                    for crop in (crop for crop in rows[at] if not crop.blot):
                        columns[table, crop.slot].append(crop)
        figures = []
        for crops in columns.values():
            texts = [_text(crop) for crop in crops]
            wide = sum(
                crop.image.shape[1] > 1.3 * self._page.height or _text(crop) in tuple("234567890") for crop in crops
            )
            if 3 * sum(map(is_figure, texts)) >= len(texts) and 3 * wide >= len(texts):
                figures.append([crops[at] for at in _plain_places(texts) if not crops[at].fraction])
        return figures

    def _read_by_glyphs(self, crops: Sequence[Crop], teaches: Callable[[Crop], bool]) -> None:
        known = [(self._inks[crop.box], points.digits_of(_text(crop))) for crop in self._figures if teaches(crop)]
        face = typeface.Typeface([(ink, digits) for ink, digits in known if digits])
        for crop, found in zip(crops, face.read([self._inks[crop.box] for crop in crops]), strict=True):
            crop.readings[:] = [reading for reading in crop.readings if reading.reader != typeface.NAME]
            # It has nothing to say of a cell in which another reader sees a digit that it has not learned.
            if found.digits and set(filter(str.isdigit, crop.readings[0].text)) <= face.digits:
                confidence = round(found.confidence, 3)
                crop.readings.append(Reading(typeface.NAME, found.digits, None, confidence, found.distances))

    def _place_points(self) -> None:
        for crops in self._columns:
            texts = [[reading.text for reading in crop.readings] for crop in crops]
            column = points.Column(texts, [crop.shape for crop in crops])
            for at, crop in enumerate(crops):
                figures = {digits: column.figure(at, digits) for digits in map(points.digits_of, texts[at]) if digits}
                crop.readings[:] = [
                    r._replace(figure=figures.get(points.digits_of(r.text) or "")) for r in crop.readings
                ]

    def look_again(self, sound: Collection[Box], doubtful: Collection[Box]) -> None:
        """Reread the cells that disagree with their formula, and those that two readers do not yet agree on."""
        crops = [crop for crop in self._figures if crop.box in doubtful or not _is_settled(crop, crop.box in sound)]
        if crops and len(sound) >= ENOUGH_CONFIRMED:
            self._read_by_glyphs(crops, lambda crop: crop.box in sound)
        for crop, (text, chance) in zip(crops, rapidocr.read([crop.image for crop in crops]), strict=True):
            crop.readings.append(Reading(rapidocr.NAME, text, None, round(chance, 3)))
            _doubt_stems(crop)
        self._place_points()

    def lines(self) -> tuple[Line, ...]:
        return page_lines(
            [
                ReadRow([Entry(_text(c), c.slot, Spot(c.box, tuple(c.readings)), c.rules_before) for c in crops], table)
                for crops, table in self._page.rows
            ]
        )


def _plain_places(texts: list[str]) -> list[int]:
    """Fractions and marked lengths are left as Tesseract read them, since the other readers know only digits."""
    marked = {at for at, figure in enumerate(map(parse_figure, texts)) if figure and figure.mark}
    marked = marked if 3 * len(marked) > len(texts) else set()
    return [at for at, text in enumerate(texts) if at not in marked and not _FRACTION.fullmatch(text)]


def _read_fraction(crop: Crop) -> None:
    """Whoever reads a fraction there has the text. Digits run together, as 112 for 1 1/2, must not pass."""
    ((text, chance),) = rapidocr.read([crop.image], figures_only=False)
    crop.readings.append(Reading(rapidocr.NAME, text, None, round(chance, 3)))
    # The space before the numerator is often lost.
    texts = [re.sub(r"(?<=\d)(\d/(?:2|4|8)(?!\d))", r" \1", reading.text) for reading in reversed(crop.readings)]
    crop.settled = next((text for text in texts if _FRACTION.search(text)), "?" if crop.slot is not None else texts[0])


def _doubt_stems(crop: Crop) -> None:
    """The glyphs find a 1 in the stem of a worn 4. Where both engines see more than a stem, they have no say."""
    first, second = (points.digits_of(reading.text) for reading in (crop.readings[0], crop.readings[-1]))
    for at, reading in enumerate(crop.readings) if first == second else ():
        pairs = zip(reading.text, first, strict=True) if first and len(first) == len(reading.text) else ()
        if reading.distances and {own for own, other in pairs if own != other} == {"1"}:
            crop.readings[at] = reading._replace(confidence=0.0, distances=())


def _is_settled(crop: Crop, sound: bool) -> bool:
    own = [reading.figure for reading in crop.readings if reading.reader != TEXT_LAYER]
    # A tolerance does not vouch for the last digits of a figure, so two readers must.
    if None in own or len(set(own)) > 1 or len(own) < 2:
        return False
    # With no formula to bear it out, a point must have been read. Where none was, it may have been lost.
    return sound or "." in crop.readings[0].text


def _holds(box: Box, word: Box) -> bool:
    return box[0] <= (word[0] + word[2]) / 2 <= box[2] and box[1] <= (word[1] + word[3]) / 2 <= box[3]


def _text(crop: Crop) -> str:
    """What the readers so far make of a crop, by vote."""
    if crop.blot:
        return BLOT
    if crop.settled:
        return crop.settled
    votes: defaultdict[str, float] = defaultdict(float)
    for reading in crop.readings:
        if reading.figure:
            votes[reading.figure] += STANDING[reading.reader] + reading.confidence
    for reading in (reading for reading in crop.readings if reading.figure and reading.distances and len(votes) > 1):
        # The page's own glyphs count for more, the further they put the cell from what the others read.
        lead = min(reading.distance(figure) or 0.0 for figure in votes if figure != reading.figure)
        votes[reading.figure or ""] += LEAD * lead
    return max(votes, key=lambda figure: votes[figure]) if votes else crop.readings[0].text or "?"
