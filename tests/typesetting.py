"""Synthetic page images with known contents, in the typefaces that Matplotlib ships."""

import io
import math
import random
from pathlib import Path
from typing import NamedTuple

import cv2
import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from tests.listings import manning_rows, scobey_row

FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
TYPEFACES = ["DejaVuSerif", "DejaVuSansMono", "STIXGeneral", "cmr10", "cmtt10", "cmss10", "STIXGeneralBol"]


class Table(NamedTuple):
    book: str
    caption: list[str]
    heads: list[str]
    rows: list[list[str]]


class Truth(NamedTuple):
    """A cell's middle, as fractions of the page; what is printed there; and "sound", "misprint" or "blotted"."""

    x: float
    y: float
    printed: str
    kind: str


def manning_table(rows=24, diameters=(101.6, 355.6, 711.2)):
    heads = ["Grade %", *["Q", "V"] * len(diameters), "Grade %"]
    body = manning_rows(diameters, [0.2 + at / 50 for at in range(rows)])
    return Table("durham-manning", ["Capacity of concrete pipes", "n = 0.013"], heads, body)


def scobey_table(rows=16, inches=9):
    body = [[x for block in range(3) for x in scobey_row(1.3 + (block * rows + r) / 100, inches)] for r in range(rows)]
    return Table("scobey-cfs", [f"D = {inches}.0 INCHES"], ["Q", "V", "HV", "H"] * 3, body)


def usbr_table(rows=16, millimetres=425):
    def row(flow):
        velocity = flow / (3.1416 * millimetres**2 / 4e6)
        slope = (velocity * 0.0104473 / 0.345) ** 2 / (millimetres / 1000) ** 1.25
        return [x.lstrip("0") for x in (f"{flow:.4f}", f"{velocity:.3f}", f"{velocity**2 / 19.62:.3f}", f"{slope:.6f}")]

    body = [[x for block in range(3) for x in row(0.1 + (block * rows + r) * 0.0025)] for r in range(rows)]
    return Table("usbr-1978", [f"D = {millimetres} MILLIMETERS", "CS = .345"], ["Q", "V", "HV", "H"] * 3, body)


def hazen_table(rows=24, inches=14):
    def three(value):
        return f"{value:.{max(0, min(3, 2 - math.floor(math.log10(value * 2))))}f}"

    body = []
    for gallons in range(400_000, 400_000 + 200_000 * rows, 200_000):
        flow = gallons / 646_317
        velocity = flow / (math.pi * inches**2 / 576)
        losses = [1000 * (velocity / (1.3183 * c * (inches / 48) ** 0.63)) ** (1 / 0.54) for c in (140, 120, 100, 80)]
        body.append(
            [f"{gallons:,}", f"{flow:.3f}", f"{velocity:.2f}", f"{velocity**2 / 64.4:.2f}", *map(three, losses)]
        )
    heads = ["Gallons", "Cu. Ft.", "Velocity", "Head", "c=140", "c=120", "c=100", "c=80"]
    caption = [f"{inches}-INCH PIPE.", "Loss of Head in Feet per 1000 feet of length."]
    return Table("williams-hazen-1911", caption, heads, body)


def misprinted(figure, rng):
    """One digit changed: not the last, which a hand-made book may be out in anyway."""
    at = rng.choice([at for at, c in enumerate(figure[:-1]) if c.isdigit()][: 2 if "," in figure else None][-2:])
    return figure[:at] + rng.choice([d for d in "123456789" if abs(int(d) - int(figure[at])) > 1]) + figure[at + 1 :]


def typeset(table, typeface="DejaVuSerif", size=30, rules="", gap=1.0, misprints=0, blots=0, prose=(), seed=0):
    """A clean page and its truths. `rules` may hold "|" for rules between columns and "-" for those between rows."""
    font = ImageFont.truetype(typeface if "/" in typeface else FONTS / f"{typeface}.ttf", size)
    rng, pitch, margin = random.Random(seed), 1.45 * size, 4 * size
    places = [(r, c) for r, row in enumerate(table.rows) for c, text in enumerate(row) if len(text) > 2]
    # No two in a row or a column, so that each has sound neighbours to be judged by.
    special = {}
    for r, c in rng.sample(places, len(places)):
        if len(special) < misprints + blots and all(r != row and c != column for row, column in special):
            special[r, c] = "misprint" if len(special) < misprints else "blotted"
    widths = [max(font.getlength(row[c]) for row in (table.heads, *table.rows)) for c in range(len(table.heads))]
    edges = margin + np.cumsum([0, *(max(width, size) + gap * size for width in widths)])
    top = margin + pitch * (len(prose) + len(table.caption) + 1)
    page = Image.new(
        "L", (int(edges[-1] + margin), int(top + pitch * (len(table.rows) + 2 + len(prose)) + margin)), 255
    )
    pen, truths = ImageDraw.Draw(page), []
    for at, text in enumerate([*prose, *table.caption]):
        pen.text((margin, margin + at * pitch), text, 0, font, "lm")
    for at, text in enumerate(prose):
        pen.text((margin, top + (len(table.rows) + 2 + at) * pitch), text, 0, font, "lm")
    for r, row in enumerate([table.heads, *table.rows], -1):
        for c, text in ((c, text) for c, text in enumerate(row) if text):
            kind, place = special.get((r, c), "sound"), (edges[c + 1] - gap * size / 2, top + (r + 1) * pitch)
            text = misprinted(text, rng) if kind == "misprint" else text
            pen.text(place, text, 0, font, "rm")
            x0, y0, x1, y1 = pen.textbbox(place, text, font, "rm")
            if kind == "blotted":
                pen.rounded_rectangle((x0 - 2, y0 - 2, x1 + 2, y1 + 2), size / 4, 0)
            if r >= 0:
                truths.append(
                    Truth((x0 + x1) / 2 / page.width, (y0 + y1) / 2 / page.height, text.replace(",", ""), kind)
                )
    bottom = top + (len(table.rows) + 0.5) * pitch
    for x in edges[1:-1] if "|" in rules else ():
        pen.line((x, top - pitch / 2, x, bottom), 0, max(1, size // 15))
    for y in np.arange(top - pitch / 2, bottom + 1, pitch) if "-" in rules else ():
        pen.line((edges[0], y, edges[-1], y), 0, max(1, size // 15))
    return page, truths


def worn(page, truths, wear, skew=0.0, seed=0):
    """`wear` is "clean", "photocopy" (spread ink, two tones), "faded" (lost ink) or "photograph" (dim and soft)."""
    rng, grey = np.random.default_rng(seed), np.asarray(page, np.float32)

    def cloud(scale):
        coarse = rng.normal(size=(page.height // scale + 2, page.width // scale + 2)).astype(np.float32)
        return cv2.resize(coarse, page.size, interpolation=cv2.INTER_CUBIC)

    turn = cv2.getRotationMatrix2D((page.width / 2, page.height / 2), skew, 1)
    grey = cv2.warpAffine(grey, turn, page.size, borderValue=(255,))
    if wear == "photocopy":
        grey = 255.0 * (cv2.GaussianBlur(grey, (0, 0), 1.2) + 14 * cloud(2) > 165)
    elif wear == "faded":
        grey = 255.0 * (cv2.GaussianBlur(grey, (0, 0), 0.8) + 22 * cloud(6) + 10 * cloud(2) > 140)
    elif wear == "photograph":
        light = np.linspace(0.5, 0.95, page.width, dtype=np.float32) + 0.03 * cloud(200)
        grey = (cv2.GaussianBlur(grey, (0, 0), 1.3) * 0.7 + 76) * light + 4 * cloud(1)
    image = grey.clip(0, 255).astype(np.uint8)
    for _ in range(0 if wear == "clean" else image.size // 6000):
        cv2.circle(
            image, (int(rng.integers(page.width)), int(rng.integers(page.height))), int(rng.integers(0, 3)), 30, -1
        )
    result = Image.fromarray(image)
    if wear == "photograph":
        result.save(buffer := io.BytesIO(), "JPEG", quality=45)
        result = Image.open(buffer)
    moved = [turn @ (truth.x * page.width, truth.y * page.height, 1) / page.size for truth in truths]
    return result, [truth._replace(x=float(x), y=float(y)) for truth, (x, y) in zip(truths, moved, strict=True)]


def turned(page, truths, quarters):
    """Clockwise."""
    for _ in range(quarters):
        page, truths = page.transpose(Image.ROTATE_270), [t._replace(x=1 - t.y, y=t.x) for t in truths]
    return page, truths


def score(cells, truths):
    """Counts, as the docs define them. Each cell is (x0, y0, x1, y1, printed, verdict)."""
    tally = dict.fromkeys(("cells", "read", "misprints", "named", "hidden", "accused", "invented"), 0)
    for x, y, true, kind in truths:
        there = [cell for cell in cells if cell[0] is not None and cell[0] <= x <= cell[2] and cell[1] <= y <= cell[3]]
        printed, verdict = (
            min(there, key=lambda cell: abs(cell[1] + cell[3] - 2 * y))[4:] if there else (None, "missing")
        )
        read = printed is not None and printed.lstrip("0") == true.lstrip("0")
        tally["cells"] += kind != "blotted"
        tally["read"] += kind != "blotted" and read
        tally["misprints"] += kind == "misprint"
        tally["named"] += kind == "misprint" and read and verdict == "misprint"
        tally["hidden"] += kind == "misprint" and verdict in ("confirmed", "repaired", "unchecked")
        tally["accused"] += kind == "sound" and verdict == "misprint"
        tally["invented"] += kind == "blotted" and printed is not None
    return tally
