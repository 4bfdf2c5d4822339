"""Cuts a page image into the crops that the readers are given."""

from dataclasses import dataclass, field

import cv2
import numpy as np

from ..geometry.marks import Marks, Piece, rules_left_of
from ..geometry.rows_and_columns import GridRow, find_rows
from ..tokens import Reading
from . import Pixels, rapidocr
from .fractions import find_fraction, spelled_out
from .ink import Ink, find_ink
from .points import Shape
from .straightening import Straight, straighten

#: The lines above and below a table that are read for its caption. The rest of a page is prose.
ABOVE, BELOW = 11, 2
#: A crop is this many digit heights tall, and has this margin at each side.
TALL, MARGIN = 1.5, 0.2
#: A gap of this many digit heights has room for a point.
ROOM = 0.36
#: The cells that are tried both ways up, when the points do not show which way is right.
SAMPLE = 10
#: A page that reads this well is not tried on its side.
LEGIBLE = 0.55


@dataclass
class Crop:
    image: Pixels
    slot: int | None
    rules_before: int
    box: tuple[float, float, float, float]
    shape: Shape
    blot: bool
    #: It holds a fraction, which has been redrawn.
    fraction: bool
    readings: list[Reading] = field(default_factory=list)
    #: The text of a fraction, which is not put to the vote.
    settled: str | None = None


@dataclass(frozen=True)
class CutPage:
    #: Each row's crops, and the table that it is in.
    rows: list[tuple[list[Crop], int | None]]
    #: The height of a digit in every crop.
    height: float


def cut_page(grey: Pixels) -> CutPage | None:
    """None if nothing on the page is laid out as a table."""
    best: tuple[float, CutPage | None] = (0.0, None)
    for contrary in (False, True):
        page = straighten(grey, contrary)
        if page is None:
            return None
        ink = find_ink(page)
        rows = find_rows(ink.marks)
        if (cut := _cut(page, ink, rows)) is None:
            continue
        as_is, turned = _legibility(cut, ink.marks, rows)
        if turned > max(as_is, best[0]):
            page = page.upside_down()
            ink = find_ink(page)
            best = (turned, _cut(page, ink, find_rows(ink.marks)))
        elif as_is > best[0]:
            best = (as_is, cut)
        if best[0] > LEGIBLE:
            break
    return best[1]


def _cut(page: Straight, ink: Ink, rows: list[GridRow]) -> CutPage | None:
    marks, tabular = ink.marks, [at for at, row in enumerate(rows) if row.table is not None]
    members = [piece.members for at in tabular for piece in rows[at].pieces]
    type_ = np.concatenate([part[~(marks.small | marks.blot)[part]] for part in members] or [np.zeros(0, int)])
    if not len(type_):
        return None
    height = float(np.quantile(marks.boxes[type_, 3] - marks.boxes[type_, 1], 0.6))
    # Old-style numerals reach above and below the line, so a figure is much taller than its usual digit.
    figures = (marks.boxes[part[~(marks.small | marks.blot)[part]]] for part in members)
    extent = float(np.median([boxes[:, 3].max() - boxes[:, 1].min() for boxes in figures if len(boxes) > 1] or [0]))
    height = extent if extent > 1.25 * height else height
    wanted = sorted({near for at in tabular for near in range(max(0, at - ABOVE), min(len(rows), at + BELOW + 1))})
    cut = [([_crop(page, ink, rows[at], piece, height) for piece in rows[at].pieces], rows[at].table) for at in wanted]
    return CutPage(cut, height)


def _crop(page: Straight, ink: Ink, row: GridRow, piece: Piece, height: float) -> Crop:
    marks = ink.marks
    boxes, small, blot = marks.boxes[piece.members], marks.small[piece.members], bool(marks.blot[piece.members].any())
    left, right = boxes[:, 0].min(), boxes[:, 2].max()
    top, bottom = boxes[~small, 1].min(), boxes[~small, 3].max()
    # A broken or blotted figure does not show where its middle is, but its row does.
    middle = (top + bottom) / 2 if 0.8 * height < bottom - top < 1.45 * height or piece.slot is None else row.y
    own = (
        height
        if piece.slot is not None
        else max(0.8 * height, float(np.quantile((boxes[:, 3] - boxes[:, 1])[~small], 0.85)))
    )
    x0, x1, y0 = int(left - MARGIN * own), int(right + MARGIN * own) + 1, round(middle - TALL * own / 2)
    image = ink.crop(piece.members, (x0, y0, x1, y0 + round(TALL * own)))
    if (fraction := find_fraction(boxes, middle, own)) is not None:
        image = spelled_out(
            image, fraction - (x0, y0, x0, y0), [ink.crop(piece.members, box) for box in _whole(fraction)], own
        )
    if own != height:
        image = cv2.resize(image, None, fx=height / own, fy=height / own, interpolation=cv2.INTER_AREA)
    corners = page.to_page @ [[x0, x1, x0, x1], [middle - 0.7 * own] * 2 + [middle + 0.7 * own] * 2, [1] * 4]
    x_low, y_low, x_high, y_high = np.clip([*corners[:2].min(axis=1), *corners[:2].max(axis=1)], 0, 1).round(5).tolist()
    shape = _shape(boxes, small, middle, height)
    return Crop(
        image,
        piece.slot,
        rules_left_of(marks, piece),
        (x_low, y_low, x_high, y_high),
        shape,
        blot,
        fraction is not None,
    )


def _whole(boxes: Pixels) -> list[tuple[int, int, int, int]]:
    return [(int(x0) - 1, int(y0), int(x1) + 1, int(y1)) for x0, y0, x1, y1 in boxes]


def _shape(boxes: Pixels, small: Pixels, middle: float, height: float) -> Shape:
    type_ = boxes[~small]
    left, right = type_[:, 0].min(), type_[:, 2].max()
    dots, leading, dash = [], False, False
    for x0, y0, x1, y1 in boxes[small].tolist():
        x, level = (x0 + x1) / 2, ((y0 + y1) / 2 - middle) / height
        if x < left and x1 - x0 > max(0.25 * height, 1.8 * (y1 - y0)) and abs(level) < 0.2:
            dash = True
        elif x < left:
            leading |= bool(0.2 < level < 0.65 and left - x < 1.1 * height)
        elif x < right and -0.2 < level < 0.65 and not ((type_[:, 0] + 1 < x) & (x < type_[:, 2] - 1)).any():
            after = type_[type_[:, 0] > x - 2]
            # Digits that touch are one mark, so they are counted by width.
            dots.append(float(np.maximum(1, np.round((after[:, 2] - after[:, 0]) / (0.7 * height))).sum()))
    ordered = type_[type_[:, 0].argsort()]
    reach = np.maximum.accumulate(ordered[:-1, 2])
    gaps = (ordered[1:, 0] - reach)[reach < left + height]
    return Shape(tuple(dots), leading, dash, bool(gaps.max(initial=0) < ROOM * height))


def _legibility(cut: CutPage, marks: Marks, rows: list[GridRow]) -> tuple[float, float]:
    """From 0 to 1, as it is and upside down. Points on the baseline settle it without reading anything."""
    low = high = 0
    for piece in (piece for row in rows if row.table is not None for piece in row.pieces):
        boxes, small = marks.boxes[piece.members], marks.small[piece.members]
        levels = (boxes[small, 1] + boxes[small, 3] - boxes[~small, 1].min() - boxes[~small, 3].max()) / 2 / cut.height
        low, high = low + int((levels > 0.25).sum()), high + int((levels < -0.25).sum())
    if max(low, high) > 3 * min(low, high) + 3 * SAMPLE:
        return float(low > high), float(high > low)
    crops = [crop.image for crops, _ in cut.rows for crop in crops if 2 < crop.image.shape[1] / cut.height < 12]
    sample = crops[:: len(crops) // SAMPLE + 1]

    def legibility(images: list[Pixels]) -> float:
        read = rapidocr.read(images, figures_only=False)
        return sum(chance * min(1, len(text) / 3) for text, chance in read) / max(1, len(read))

    return legibility(sample), legibility([image[::-1, ::-1] for image in sample])
