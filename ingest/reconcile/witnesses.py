"""Tells a misprint from a misread, by what independent readers make of the same cell."""

from collections.abc import Callable, Sequence

from ingest.figures import format_figure, parse_figure
from ingest.layout.glyphs import as_figure
from ingest.reconcile.confusions import DIGITS
from ingest.results import Cell
from ingest.tokens import TEXT_LAYER, Reading
from ingest.verdicts import Verdict

#: A lone reading counts as legible from this confidence.
CLEAR = 0.6
#: Worn type can look like another digit to every reader. So a misprint must also stand nearly as far from the right
#: digit as the page's sound digits do; or, where no glyphs were learned, be read with this confidence by all.
DISTINCT, CERTAIN = 0.55, 0.9
#: The page's own glyphs overrule the other readers if they put the cell this far from what those read.
OVERRULES = 0.25

#: Whether a figure is within tolerance.
Admits = Callable[[str | None], bool]


def _said(readings: Sequence[Reading]) -> str:
    return ", ".join(f"{reading.reader} {reading.figure or reading.text or 'nothing'}" for reading in readings)


def _either(readings: Sequence[Reading]) -> float:
    """The chance that not all of these are wrong."""
    doubt = 1.0
    for reading in readings:
        doubt *= 1 - min(reading.confidence, 0.99)
    return round(1 - doubt, 4)


def confirm(cell: Cell) -> Cell:
    """A figure within tolerance is confirmed only if that is how it was first read."""
    readings = cell.token.spot.readings if cell.token and cell.token.spot else ()
    first = parse_figure(readings[0].text) if readings else None
    if not readings or (first and first.text == cell.printed):
        return cell
    reason = f"First read as {readings[0].text or 'nothing'}. Readings: {_said(readings)}. {cell.reason}"
    confidence = _either([reading for reading in readings if reading.figure == cell.printed])
    return cell._replace(verdict=Verdict.REPAIRED, reason=reason, confidence=confidence)


def _is_on_the_page(figure: str, readings: Sequence[Reading], right: float, admits: Admits) -> bool:
    """Whether the readings prove that the page has this figure, and not a sound one badly printed."""
    agreeing = [reading for reading in readings if reading.figure == figure]
    if len(agreeing) < 2:
        return False
    rounded = format_figure(right, len(figure.partition(".")[2]), figure[0] != ".")
    changed = (
        figure[:at] + digit + figure[at + 1 :] for at, own in enumerate(figure) if own.isdigit() for digit in DIGITS
    )
    sound = [rounded, *filter(admits, changed)]
    for reading in (reading for reading in readings if reading.distances):
        distances = [distance for other in sound if (distance := reading.distance(other)) is not None]
        if reading not in agreeing or (distances and min(distances) < DISTINCT):
            return False
        if distances and rounded != figure:
            return True
    if rounded == figure or (len(figure) < len(rounded) and figure.replace(".", "") in rounded.replace(".", "")):
        return False  # A faint digit leaves nothing to compare.
    return sum(as_figure(r.text.replace(",", "")) == figure and r.confidence >= CERTAIN for r in agreeing) > 1


def weigh(unread: Cell, admits: Admits) -> Cell:
    """Judge a cell whose likeliest reading disagrees. `unread` is the cell as illegible, with what it should be."""
    assert unread.token and unread.token.spot and unread.computed is not None
    readings, likeliest = unread.token.spot.readings, parse_figure(unread.token.text)
    figure = likeliest.text if likeliest else ""
    sound = [reading for reading in readings if admits(reading.figure)]
    own = [reading for reading in readings if reading.reader != TEXT_LAYER]
    against = [reading for reading in own if reading.figure == figure]
    evidence = f"Readings: {_said(readings)}; {unread.reason}."
    disproved = _is_on_the_page(figure, own, unread.computed, admits) and not set(sound) & set(own)
    if not disproved and len({reading.figure for reading in sound}) == 1 and (printed := sound[0].figure):
        # A reading that can barely tell the two figures apart is no vote between them.
        firm = [(d := reading.distance(printed)) is None or d >= OVERRULES for reading in against]
        outvoted = sum(firm) > 1 or any((reading.distance(printed) or 0) >= DISTINCT for reading in against)
        if not outvoted or any((reading.distance(figure) or 0) >= OVERRULES for reading in sound):
            return unread._replace(
                printed=printed,
                value=float(printed),
                verdict=Verdict.REPAIRED,
                reason=f"{evidence} The reading that agrees stands.",
                confidence=_either(sound),
            )
    if disproved:
        return unread._replace(printed=figure, verdict=Verdict.MISPRINT, reason=f"The page prints {figure}. {evidence}")
    if len(against) > 1 or any(reading.confidence >= CLEAR for reading in against):
        reason = f"{evidence} The readings are not clear enough to show whose error it is."
        return unread._replace(printed=figure, verdict=Verdict.SUSPECT, reason=reason)
    return unread._replace(reason=f"No reading is clear. {evidence}")
