"""Reads a cut page: a first look at every cell, and a second, by other readers, at those that stay in doubt."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from ..entries import Kind, read_entry
from ..geometry.page_lines import BLOT, Entry, ReadRow
from ..tokens import TEXT_LAYER, UNREADABLE, Box, Character, Reading, Spot
from . import figure_reader, points, rapidocr, tesseract
from .cells import Crop, CutPage
from .false_tables import without_false_tables
from .habits import confusions, without_certainty
from .lettering import is_remark, read_words, wording

#: A first reading with less confidence gets a second look at once.
SURE = 0.9
#: So many of the others get one too, as a check on the first reader.
SAMPLE = 24
#: In a vote, a reading counts for this much plus its confidence. Tesseract is the least sure on worn type.
STANDING = {figure_reader.NAME: 0.6, rapidocr.NAME: 0.3, tesseract.NAME: 0.0, TEXT_LAYER: -0.3}
#: The figure reader counts for up to this much more, the further it puts the cell from what the others read.
LEAD = 2.0
#: A figure that lies on its curve counts for this much more.
ON_ITS_CURVE = 1.0

_DECIMAL = re.compile(r"(?P<sign>[-+]?) ?(?P<money>\$?)(?P<digits>[\d.,]*\d[\d.,]*?)\.?(?P<after>[°%*'\"]*|[¹²³⁴-⁹])")

#: Whether a figure would fit a cell.
Fits = Callable[[float], bool]


class Scan:
    def __init__(self, page: CutPage, layer: Sequence[Character] = ()) -> None:
        self._fits: Mapping[Box, Fits] = {}
        _read_figures([crop for row, crops in page.rows if row.role == "body" for crop in crops])
        self._page = page = without_false_tables(page)
        _read_figures([crop for row, crops in page.rows if row.role == "head" for crop in crops])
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
            self.look_again({crop.box for crop in crops if confused[0] in crop.readings[0].text}, {})
            for crop in crops:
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
            _give_figures(column)

    def look_again(self, doubtful: set[Box], fits: Mapping[Box, Fits]) -> None:
        """Have the other readers read these cells too. `fits` says, for some, which figures lie on their curves."""
        self._fits = fits
        crops = [crop for column in self._columns for crop in column if crop.box in doubtful and not _has_witness(crop)]
        read_words(crops, self._page.height)
        self._ask_rapidocr(crops)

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
        text = BLOT if crop.blot else crop.words if crop.words is not None else _voted(crop, self._fits.get(crop.box))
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


def _has_witness(crop: Crop) -> bool:
    return any(reading.reader == rapidocr.NAME for reading in crop.readings)


def _holds(box: Box, word: Box) -> bool:
    return box[0] <= (word[0] + word[2]) / 2 <= box[2] and box[1] <= (word[1] + word[3]) / 2 <= box[3]


def _give_figures(crops: Sequence[Crop]) -> None:
    """Give each reading of a column its figure. The witnesses know only digits, so the first reader gives the sign."""
    decimals = [_DECIMAL.fullmatch(crop.readings[0].text) for crop in crops]
    texts = [
        [found["digits"] if found else crop.readings[0].text, *(reading.text for reading in crop.readings[1:])]
        for crop, found in zip(crops, decimals, strict=True)
    ]
    column = points.Column(texts, [crop.shape for crop in crops])
    for at, (crop, found) in enumerate(zip(crops, decimals, strict=True)):
        first, entry = crop.readings[0], read_entry(crop.readings[0].text)
        is_whole = entry.kind is Kind.FIGURES and figure_reader.WORD not in first.text
        if is_whole and not found and entry.joint != "list":  # A fraction, a range or a power of ten.
            crop.readings[0] = first._replace(figure=entry.parts[0].text)
            continue
        sign = "-" if found and found["sign"] == "-" else ""
        figures = {}
        for digits in filter(None, map(points.digits_of, texts[at])):
            has_point = column.shows_point(at, digits) or column.is_point_lost(at, digits)
            figures[digits] = sign + (column.figure(at, digits) if has_point else digits)
        if is_whole and found and first.confidence >= SURE and _is_as_read(found["digits"], column, at):
            figures[points.digits_of(found["digits"]) or ""] = entry.parts[0].text.replace(",", "")
        crop.readings[:] = [
            reading._replace(figure=figures.get(points.digits_of(text) or ""))
            for reading, text in zip(crop.readings, texts[at], strict=True)
        ]


def _is_as_read(text: str, column: points.Column, at: int) -> bool:
    """A comma may be a point, and a point may have been lost. Anything else that was read with confidence stands."""
    return "." in text or ("," not in text and not column.is_point_lost(at, text))


def _voted(crop: Crop, fits: Fits | None) -> str:
    """What the readers so far make of a crop. The first reader's text keeps its notes and units if it wins."""
    first = crop.readings[0]
    if not first.text and first.confidence >= SURE:
        return ""
    votes: defaultdict[str, float] = defaultdict(float)
    for reading in (reading for reading in crop.readings if reading.figure):
        votes[reading.figure or ""] += STANDING[reading.reader] + reading.confidence
    if first.figure and len(votes) > 1:
        distances = [first.distance(figure) for figure in votes if figure != first.figure]
        for figure in (figure for figure in votes if first.distance(figure) == 0):  # It cannot tell the two apart.
            votes[figure] += STANDING[first.reader] + first.confidence
        votes[first.figure] += LEAD * min(first.confidence**2 if each is None else each for each in distances)
    for figure in (figure for figure in votes if fits and "/" not in figure and fits(float(figure))):
        votes[figure] += ON_ITS_CURVE
    if not votes:
        return "" if not any(reading.text.strip(" .,-_|") for reading in crop.readings) else UNREADABLE
    best, entry = max(votes, key=lambda figure: votes[figure]), read_entry(first.text)
    return (
        first.text if entry.parts and entry.parts[0].text.replace(",", "") == best and "§" not in first.text else best
    )
