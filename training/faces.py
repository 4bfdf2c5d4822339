"""The typefaces of Debian's font packages, as glyphs that can be set side by side."""

import re
import string
import subprocess
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from fontTools.ttLib import TTFont
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont, features

#: Glyphs are drawn with a capital this many pixels tall.
CAPITAL = 40
#: The share of the crops that is set in old-style numerals.
OLD_STYLE_SHARE = 0.3
CHARACTERS = string.digits + string.ascii_letters + ".,-–—−+°$%/'\"×*†‡()<:=“”′″"

_NOT_TEXT = re.compile(
    "math|symbol|dingbat|d050|initial|keyboard|outline|size|integral|variant|nonuni|chorus|z003|dunh", re.I
)
_SLANTED = re.compile("ital|obli|slant|[a-z]I\\.|_R?[BZ]?I\\.|(bi|ti|it|sl|ci|si|io|bl)\\.", re.I)
#: The "modern" faces of nineteenth-century books, and their kin.
_BOOK_FACES = re.compile("oldstandard|lmroman|cmun[rb][mx]|century|schola|bonum|c059|didot|berenis|bookman", re.I)

Ink = NDArray[np.float32]


class Glyph(NamedTuple):
    #: From 0 (paper) to 1.
    ink: Ink
    #: From the pen, on the baseline, to its top left corner; and how far the pen then moves.
    left: float
    top: float
    advance: float

    def scaled(self, across: float, down: float) -> "Glyph":
        size = (max(1, round(self.ink.shape[1] * across)), max(1, round(self.ink.shape[0] * down)))
        ink = cv2.resize(self.ink, size, interpolation=cv2.INTER_AREA)
        return Glyph(ink, self.left * across, self.top * down, self.advance * across)


class Face(NamedTuple):
    glyphs: dict[str, Glyph]
    #: Its lining numerals, for fractions and raised marks.
    lining: dict[str, Glyph]
    old_style: bool
    weight: float


def load_faces() -> tuple[list[Face], NDArray[np.float64]]:
    """Every usable face of the packages in fonts.txt, and how often each is to be drawn."""
    if not features.check("raqm"):
        raise SystemExit("Pillow cannot reach old-style numerals here; install libfribidi0.")
    faces = []
    for package in (Path(__file__).parent / "fonts.txt").read_text().split():
        listed = subprocess.run(["dpkg", "--listfiles", package], capture_output=True, text=True, check=True).stdout
        paths = sorted({Path(name).resolve() for name in listed.split("\n") if name.endswith((".otf", ".ttf"))})
        own = [face for path in paths if not _NOT_TEXT.search(path.name) for face in _faces(path)]
        # A package with many weights of one design must not crowd out the others.
        counts = Counter(face.old_style for face in own)
        faces += [face._replace(weight=face.weight / counts[face.old_style] ** 0.6) for face in own]
    weights, old_style = np.array([face.weight for face in faces]), np.array([face.old_style for face in faces])
    weights[old_style] *= OLD_STYLE_SHARE / weights[old_style].sum()
    weights[~old_style] *= (1 - OLD_STYLE_SHARE) / weights[~old_style].sum()
    return faces, weights


def _faces(path: Path) -> list[Face]:
    known = TTFont(path, lazy=True).getBestCmap() or {}
    if any(ord(character) not in known for character in string.digits + string.ascii_letters + ".,-/"):
        return []
    font = ImageFont.truetype(path, 100)
    font = font.font_variant(size=100 * CAPITAL / -font.getbbox("H", anchor="ls")[1])
    glyphs = {character: _glyph(font, character, []) for character in CHARACTERS if ord(character) in known}
    lining, old = (
        {digit: _glyph(font, digit, [style, "tnum"]) for digit in string.digits} for style in ("lnum", "onum")
    )
    weight = (0.2 if _SLANTED.search(path.name) else 1.0) * (3.0 if _BOOK_FACES.search(path.name) else 1.0)
    found = [] if _is_old_style(lining) else [Face(glyphs | lining, lining, False, weight)]
    if _is_old_style(old):
        found.append(Face(glyphs | old, lining, True, weight))
    return found


def _is_old_style(digits: dict[str, Glyph]) -> bool:
    return digits["9"].top + len(digits["9"].ink) > 0.15 * CAPITAL


def _glyph(font: ImageFont.FreeTypeFont, character: str, styles: list[str]) -> Glyph:
    left, top, right, bottom = font.getbbox(character, anchor="ls", features=styles)
    image = Image.new("L", (max(1, int(right - left)), max(1, int(bottom - top))))
    ImageDraw.Draw(image).text((-left, -top), character, 255, font, anchor="ls", features=styles)
    return Glyph(np.asarray(image, np.float32) / 255, left, top, font.getlength(character, features=styles))
