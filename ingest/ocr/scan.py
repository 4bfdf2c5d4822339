"""Reads a cut page: a first look at every cell, and a second at those that stay in doubt."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from ingest.figures import parse_figure
from ingest.layout.page_lines import BLOT, Entry, ReadRow, is_body, is_figure, page_lines
from ingest.ocr import points, recognizer, tesseract, typeface
from ingest.ocr.cells import Crop, CutPage
from ingest.tokens import TEXT_LAYER, Line, Reading, Spot

Box = tuple[float, float, float, float]

#: Tesseract's readings of at least this confidence teach the first glyphs, before any formula has a say.
TEACHES = 0.6
#: With fewer confirmed cells than this, those first glyphs are kept.
ENOUGH_CONFIRMED = 40
#: In a vote, a reading counts for this much plus its confidence. Tesseract is the least sure on worn type.
STANDING = {tesseract.NAME: 0.2, recognizer.NAME: 0.5, typeface.NAME: 0.7, TEXT_LAYER: 0.1}
LEAD = 4.0

_FRACTION = re.compile(r"(\d+[ -])?[1-9]\d?/(2|4|8|16|32|64)\W?")


class Word(NamedTuple):
    """A word of a PDF's hidden text."""

    text: str
    box: Box


class _Figure(NamedTuple):
    """A crop that should hold a figure, and its place in its column."""

    crop: Crop
    column: points.Column
    at: int


class Scan:
    def __init__(self, page: CutPage, layer: Sequence[Word] = ()) -> None:
        self._page = page
        rows = [[crop for crop in crops if not crop.blot] for crops, _ in page.rows]
        found = tesseract.read_lines([[crop.image for crop in crops] for crops in rows], page.height)
        for crops, texts in zip(rows, found, strict=True):
            for crop, (text, confidence) in zip(crops, texts, strict=True):
                crop.readings.append(Reading(tesseract.NAME, text, None, confidence))
        self._figures = self._find_figures()
        self._inks = {id(f.crop): typeface.normalised(f.crop.image, page.height) for f in self._figures}
        for figure in self._figures:
            first = figure.crop.readings.pop()
            _note(figure, first.reader, first.text, first.confidence)
            if words := [word.text for word in layer if _holds(figure.crop.box, word.box)]:
                _note(figure, TEXT_LAYER, "".join(words), 0.5)
        self._read_by_glyphs(self._figures, lambda figure: figure.crop.readings[0].confidence >= TEACHES)

    def _find_figures(self) -> list[_Figure]:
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
                column = points.Column(texts, [crop.shape for crop in crops])
                figures += [_Figure(crops[at], column, at) for at in _plain_places(texts)]
        return figures

    def _read_by_glyphs(self, figures: Sequence[_Figure], teaches: Callable[[_Figure], bool]) -> None:
        known = [(self._inks[id(f.crop)], points.digits_of(_text(f.crop))) for f in self._figures if teaches(f)]
        face = typeface.Typeface([(ink, digits) for ink, digits in known if digits])
        for figure, found in zip(figures, face.read([self._inks[id(f.crop)] for f in figures]), strict=True):
            readings = figure.crop.readings
            readings[:] = [reading for reading in readings if reading.reader != typeface.NAME]
            # It has nothing to say of a cell in which another reader sees a digit that it never learned.
            if found.digits and set(points.digits_of(readings[0].text) or "") <= face.digits:
                _note(figure, typeface.NAME, found.digits, found.confidence, found.distances)

    def look_again(self, sound: Collection[Box], doubtful: Collection[Box]) -> None:
        """Reread the cells that disagree with their formula, and those that the readers so far differ on."""
        figures = [f for f in self._figures if f.crop.box in doubtful or not _is_settled(f.crop, f.crop.box in sound)]
        if len(sound) >= ENOUGH_CONFIRMED:
            self._read_by_glyphs(figures, lambda figure: figure.crop.box in sound)
        for figure, (text, chance) in zip(figures, recognizer.read([f.crop.image for f in figures]), strict=True):
            _note(figure, recognizer.NAME, text, chance)

    def lines(self) -> tuple[Line, ...]:
        return page_lines(
            [
                ReadRow([Entry(_text(c), c.slot, Spot(c.box, tuple(c.readings)), c.bay) for c in crops], table)
                for crops, table in self._page.rows
            ]
        )


def _plain_places(texts: list[str]) -> list[int]:
    """Fractions and marked lengths are left as Tesseract read them, since the other readers know only digits."""
    marked = {at for at, figure in enumerate(map(parse_figure, texts)) if figure and figure.mark}
    marked = marked if 3 * len(marked) > len(texts) else set()
    return [at for at, text in enumerate(texts) if at not in marked and not _FRACTION.fullmatch(text)]


def _is_settled(crop: Crop, sound: bool) -> bool:
    own = [reading.figure for reading in crop.readings if reading.reader != TEXT_LAYER]
    return None not in own and len(set(own)) == 1 and (sound or len(own) > 1)


def _holds(box: Box, word: Box) -> bool:
    return box[0] <= (word[0] + word[2]) / 2 <= box[2] and box[1] <= (word[1] + word[3]) / 2 <= box[3]


def _note(
    figure: _Figure, reader: str, text: str, confidence: float, distances: tuple[tuple[float, ...], ...] = ()
) -> None:
    """Add a reading. The same digits get the same point, from the first reader that saw one."""
    readings, digits = figure.crop.readings, points.digits_of(text)
    plain = figure.column.figure(figure.at, text)
    same = [at for at, other in enumerate(readings) if other.figure and points.digits_of(other.figure) == digits]
    if same and (any("." in readings[at].text for at in same) or "." not in text):
        plain = readings[same[0]].figure
    for at in same:
        readings[at] = readings[at]._replace(figure=plain)
    readings.append(Reading(reader, text, plain, round(confidence, 3), distances))


def _text(crop: Crop) -> str:
    """What the readers so far make of a crop, by vote."""
    if crop.blot:
        return BLOT
    votes: defaultdict[str, float] = defaultdict(float)
    for reading in crop.readings:
        if reading.figure:
            votes[reading.figure] += STANDING[reading.reader] + reading.confidence
    for reading in (reading for reading in crop.readings if reading.figure and reading.distances and len(votes) > 1):
        # The page's own glyphs count for more, the further they put the cell from what the others read.
        lead = min(reading.distance(figure) or 0.0 for figure in votes if figure != reading.figure)
        votes[reading.figure or ""] += LEAD * lead
    return max(votes, key=lambda figure: votes[figure]) if votes else crop.readings[0].text or "?"
