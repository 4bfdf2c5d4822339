"""Reads a cut page: a first look at every cell, and a second, by other readers, at those that stay in doubt."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..entries import Kind, read_entry
from ..geometry.page_lines import BLOT, Entry, ReadRow
from ..tokens import TEXT_LAYER, Box, Character, Reading, Spot
from . import Pixels, figure_reader, points, rapidocr, typeface
from .cells import Crop, CutPage
from .false_tables import with_heads_out_of_bodies, without_false_tables
from .habits import confusions, is_the_witnesses, without_certainty, without_habit
from .lettering import is_remark, read_words, wording
from .vote import SURE, Fits, give_figures, voted

#: A first reading that is not sure gets a second look at once. So many of the others get one too, as a check on the
#: first reader.
SAMPLE = 24
#: With fewer cells that a formula or a curve bears out, the page's digits are learned from those read with confidence.
ENOUGH_SOUND = 40
#: They are learned from no more cells than this.
MOST_TEACHERS = 400


class Doubts(NamedTuple):
    """What an audit says of a page's cells, by their boxes."""

    sound: set[Box]
    #: Those at fault, with their rows' arguments.
    doubtful: set[Box]
    #: Which figures would lie on a cell's curve, and which would agree with its formula.
    on_curve: dict[Box, Fits]
    by_formula: dict[Box, Fits]


class Scan:
    def __init__(self, page: CutPage, layer: Sequence[Character] = ()) -> None:
        self._fits: Mapping[Box, Fits] = {}
        #: The digits that the first reader and its witnesses habitually differ on, and what it read at first.
        self._habits: list[tuple[str, str]] = []
        self._undoubted: dict[Crop, Reading] = {}
        _read_figures([crop for row, crops in page.rows if row.role == "body" for crop in crops])
        self._page = page = with_heads_out_of_bodies(without_false_tables(page))
        _read_figures([crop for row, crops in page.rows if row.role == "head" for crop in crops if not crop.readings])
        columns = self._figure_columns()
        figures = {crop: _is_sure(crop) for column in columns for crop in column}
        sure = [crop for crop in figures if figures[crop]]
        unsure = [*(crop for crop in figures if not figures[crop]), *sure[:: 1 + len(sure) // SAMPLE]]
        worded = [crop for _, crops in page.rows for crop in crops if crop not in figures and not crop.blot]
        read_words([*worded, *unsure], page.height)
        for crop in (*worded, *filter(is_remark, unsure)):
            crop.words = wording(crop)
        #: The crops that should hold a figure, by column from the top.
        self._columns = [[crop for crop in column if crop.words is None] for column in columns]
        for crop in (crop for column in self._columns for crop in column):
            if words := [word.text for word in layer if _holds(crop.box, word.box)]:
                crop.readings.append(Reading(TEXT_LAYER, "".join(words), None, 0.5))
        self._ask_rapidocr([crop for crop in unsure if crop.words is None])
        self._doubt_confusions()

    def _doubt_confusions(self) -> None:
        """In an unfamiliar type the first reader may be sure of the same wrong digit throughout. A sample shows it."""
        crops = [crop for column in self._columns for crop in column]
        for confused in confusions(crops):
            self._ask_witnesses([crop for crop in crops if confused[0] in crop.readings[0].text])
            self._habits.append(confused)
            for crop in crops:
                self._undoubted.setdefault(crop, crop.readings[0])
                crop.readings[0] = without_certainty(crop.readings[0], *confused)

    def _figure_columns(self) -> list[list[Crop]]:
        columns = defaultdict(list)
        for row, crops in self._page.rows:
            for crop in (crop for crop in crops if row.role == "body" and not crop.blot):
                columns[row.table, crop.piece.slot].append(crop)
        return [crops for crops in columns.values() if 2 * sum(map(_starts_with_figure, crops)) > len(crops)]

    def _ask_rapidocr(self, crops: Sequence[Crop]) -> None:
        for crop, (text, chance) in zip(crops, rapidocr.read([crop.image for crop in crops]), strict=True):
            crop.readings.append(Reading(rapidocr.NAME, text, None, round(chance, 3)))
        for column in self._columns:
            give_figures(column)

    def _ask_witnesses(self, crops: Sequence[Crop]) -> None:
        crops = [crop for crop in crops if not _has_witness(crop)]
        read_words(crops, self._page.height)
        self._ask_rapidocr(crops)

    def look_again(self, doubts: Doubts) -> None:
        """Have every other reader read the doubtful cells."""
        sound, doubtful, on_curve, agrees = doubts
        self._fits = {**self._fits, **on_curve}
        figures = [crop for column in self._columns for crop in column]
        crops = [crop for crop in figures if crop.box in doubtful or (crop.box not in sound and not _is_sure(crop))]
        teachers = [crop for crop in figures if crop.box in sound]
        if len(teachers) < ENOUGH_SOUND:
            teachers = [crop for crop in figures if _is_sure(crop) or _is_unanimous(crop)]
        if crops:
            self._read_by_glyphs(crops, teachers)
        self._ask_witnesses(crops)
        for habit in (habit for habit in self._habits if is_the_witnesses(habit, figures, agrees)):
            for crop in (crop for crop in figures if habit[0] in crop.readings[0].text):
                crop.readings[0] = self._undoubted[crop]._replace(figure=crop.readings[0].figure)
                crop.readings[1:] = [without_habit(each, crop.readings[0], *habit) for each in crop.readings[1:]]

    def _read_by_glyphs(self, crops: Sequence[Crop], teachers: Sequence[Crop]) -> None:
        def ink(crop: Crop) -> Pixels:
            return typeface.normalised(crop.image, self._page.height)

        known = [(crop, points.digits_of(text)) for crop in teachers if "/" not in (text := voted(crop, None))]
        face = typeface.Typeface(
            [(ink(crop), digits) for crop, digits in known[:: 1 + len(known) // MOST_TEACHERS] if digits]
        )
        for crop, found in zip(crops, face.read(list(map(ink, crops))), strict=True):
            crop.readings[:] = [reading for reading in crop.readings if reading.reader != typeface.NAME]
            # It has nothing to say of a cell in which another reader sees a digit that it has not learned.
            if found.digits and set(filter(str.isdecimal, crop.readings[0].text)) <= face.digits:
                confidence = round(found.confidence, 3)
                crop.readings.append(Reading(typeface.NAME, found.digits, None, confidence, found.distances))

    @property
    def unread(self) -> tuple[tuple[Box, str], ...]:
        return self._page.unread

    @property
    def legibility(self) -> float:
        """How many of its figures were read with confidence, less those that were not."""
        return sum(2 * crop.readings[0].confidence - 1 for column in self._columns for crop in column)

    def rows(self) -> list[ReadRow]:
        return [
            ReadRow(list(map(self._entry, crops)), row.role, row.table, row.ruled) for row, crops in self._page.rows
        ]

    def _entry(self, crop: Crop) -> Entry:
        text = BLOT if crop.blot else crop.words if crop.words is not None else voted(crop, self._fits.get(crop.box))
        readings = crop.readings
        if crop.words is not None:  # A figure with its unit stands as the readers put it together.
            part = next(iter(read_entry(text).parts), None)
            readings = [readings[-1]._replace(text=text, figure=part and part.text), *readings[:-1]]
        return Entry(text, crop.piece.slot, crop.piece.last, Spot(crop.box, tuple(readings)))


def _read_figures(crops: Sequence[Crop]) -> None:
    crops = [crop for crop in crops if not crop.blot and not crop.turned_lines]
    for crop, reading in zip(crops, figure_reader.read([crop.image for crop in crops]), strict=True):
        if crop.shape.footnote and re.fullmatch(r"[\d.,]{2,}\d", reading.text):
            text = reading.text[:-1] + "⁰¹²³⁴⁵⁶⁷⁸⁹"[int(reading.text[-1])]
            reading = reading._replace(
                text=text, confidence=max(SURE, reading.confidence), distances=reading.distances[:-1]
            )
        elif crop.shape.footnote and re.fullmatch(r"[\d.,]{2,}[⁰¹²³⁴-⁹]", reading.text):
            reading = reading._replace(
                confidence=max(SURE, reading.confidence)
            )  # The engines would take it for a digit.
        crop.readings.append(reading)


def _starts_with_figure(crop: Crop) -> bool:
    return (
        re.match(r"[^§]*\d", crop.readings[0].text) is not None and crop.readings[0].text.count(figure_reader.WORD) < 2
    )


def _is_sure(crop: Crop) -> bool:
    first = crop.readings[0]
    return (
        first.confidence >= SURE and read_entry(first.text).kind in (Kind.FIGURES, Kind.BLANK) and "§" not in first.text
    )


def _is_unanimous(crop: Crop) -> bool:
    return len(crop.readings) > 2 and len({reading.figure for reading in crop.readings}) == 1


def _has_witness(crop: Crop) -> bool:
    return any(reading.reader == rapidocr.NAME for reading in crop.readings)


def _holds(box: Box, word: Box) -> bool:
    return box[0] <= (word[0] + word[2]) / 2 <= box[2] and box[1] <= (word[1] + word[3]) / 2 <= box[3]
