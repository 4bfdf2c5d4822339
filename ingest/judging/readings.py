"""Tells a misprint from a misread, by what independent readers make of the same cell."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence

from ..figures import format_figure, parse_figure
from ..glyphs import as_figure
from ..results import Cell, CheckedRow
from ..tokens import TEXT_LAYER, Reading
from ..verdicts import Verdict
from .confusions import DIGITS

#: A lone reading counts as legible from this confidence.
CLEAR = 0.6
#: Worn type can look like another digit to every reader. So a misprint must also stand nearly as far from the right
#: digit as the page's sound digits do; or, where no glyphs were learned, be read with this confidence by all.
DISTINCT, CERTAIN = 0.55, 0.9
#: The page's own glyphs overrule the other readers if they put the cell this far from what those read.
OVERRULES = 0.25
#: This many cells of a page with the same wrong digit are put down to the type.
WORN_SORT = 4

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
    """A figure within tolerance is confirmed only if that is how it was first read, spaces by the point aside."""
    readings = cell.token.spot.readings if cell.token and cell.token.spot else ()
    first = parse_figure(re.sub(r" ?([.,]) ?", r"\1", readings[0].text)) if readings else None
    if not readings or (first and first.text == cell.printed):
        return cell
    reason = f"First read as {readings[0].text or 'nothing'}. Readings: {_said(readings)}. {cell.reason}"
    confidence = _either([reading for reading in readings if reading.figure == cell.printed])
    return cell._replace(verdict=Verdict.REPAIRED, reason=reason, confidence=confidence)


def _point_was_read(figure: str, readings: Sequence[Reading]) -> bool:
    """The right digits with a wrong point are a misprint only if two readers saw the point there."""
    return sum(reading.text == figure for reading in readings) > 1


def _is_on_the_page(figure: str, readings: Sequence[Reading], right: float, admits: Admits) -> bool:
    """Whether the readings prove that the page has this figure, and not a sound one badly printed."""
    agreeing = [reading for reading in readings if reading.figure == figure]
    digits = figure.replace(".", "").lstrip("0")
    if len(agreeing) < 2 or (
        f"{right:.{max(0, len(digits) - 1)}e}".replace(".", "").startswith(digits)
        and not _point_was_read(figure, agreeing)
    ):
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
    sure = [reading.confidence for reading in agreeing if as_figure(reading.text.replace(",", "")) == figure]
    return len(sure) > 1 and sum(sorted(sure)[-2:]) >= 2 * CERTAIN


def _with_lost_point(figure: str, right: float) -> str | None:
    """The digits with a point among them, if they are then the right figure to their last place."""
    for at in range(len(figure) - 1, -1, -1) if figure.isdigit() and len(figure) > 1 else ():
        if float(pointed := f"{figure[:at]}.{figure[at:]}") == round(right, len(figure) - at):
            return pointed
    return None


def _repaired(unread: Cell, printed: str, reason: str, witnesses: Sequence[Reading]) -> Cell:
    confidence = _either(witnesses)
    return unread._replace(
        printed=printed, value=float(printed), verdict=Verdict.REPAIRED, reason=reason, confidence=confidence
    )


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
        # Nor does the first reader alone stand against a second look that is certain.
        outvoted |= sound == [readings[0]] and any(reading.confidence >= CERTAIN for reading in against)
        if not outvoted or any((reading.distance(figure) or 0) >= OVERRULES for reading in sound):
            return _repaired(unread, printed, f"{evidence} The reading that agrees stands.", sound)
    if len(against) > 1 and (printed := _with_lost_point(figure, unread.computed)):
        reason = f"{evidence} Every digit is there; only the point is lost."
        return _repaired(unread, printed, reason, against)
    if disproved:
        return unread._replace(printed=figure, verdict=Verdict.MISPRINT, reason=f"The page prints {figure}. {evidence}")
    if len(against) > 1 or any(reading.confidence >= CLEAR for reading in against):
        reason = f"{evidence} The readings are not clear enough to show whose error it is."
        return unread._replace(printed=figure, verdict=Verdict.SUSPECT, reason=reason)
    return unread._replace(reason=f"No reading is clear. {evidence}")


def with_worn_type_excused(tables: Sequence[list[CheckedRow]]) -> list[list[CheckedRow]]:
    """The same digit for the same other one, again and again, is a damaged sort or a hairline that did not print."""
    tables = [[row._replace(cells=list(row.cells)) for row in rows] for rows in tables]
    slips = defaultdict(list)
    for row in (row for rows in tables for row in rows):
        for at, cell in enumerate(row.cells):
            if cell and cell.verdict in (Verdict.MISPRINT, Verdict.SUSPECT) and cell.printed and cell.value is not None:
                right = format_figure(cell.value, len(cell.printed.partition(".")[2]), cell.printed[0] != ".")
                changed = {pair for pair in zip(right, cell.printed, strict=False) if pair[0] != pair[1]}
                if len(changed) == 1 and len(right) == len(cell.printed):
                    slips[changed.pop()].append((row, at, cell))
    for (digit, read), found in slips.items():
        for row, at, cell in found if len(found) >= WORN_SORT else ():
            reason = f"{cell.reason} This page has {read} for {digit} in {len(found)} cells, so the type may be worn."
            row.cells[at] = cell._replace(verdict=Verdict.SUSPECT, reason=reason)
    return tables
