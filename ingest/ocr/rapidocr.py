"""RapidOCR's recognizer, run on single cells. Its detector is not needed, and takes most of RapidOCR's time."""

from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from . import Pixels
from .sessions import open_session

NAME = "rapidocr"
#: By name, so that an upgrade of the package cannot change the reader unseen.
MODEL = "PP-OCRv6_rec_small.onnx"
#: The height of the model's input. Crops are narrowed a little, which costs it nothing and saves time.
HEIGHT, NARROWED = 48, 0.75
FIGURE_CHARACTERS = "0123456789.,"


@cache
def _model() -> tuple[Any, list[str], list[int]]:
    """The session; the character of each output, of which the first is the blank; and those that a figure has."""
    session = open_session(model_path())
    characters = ["", *session.get_modelmeta().custom_metadata_map["character"].splitlines(), " "]
    return session, characters, [at for at, character in enumerate(characters) if character in ("", *FIGURE_CHARACTERS)]


def model_path() -> Path:
    package = find_spec("rapidocr")
    return Path(package.origin if package and package.origin else "").parent / "models" / MODEL


def read(crops: Sequence[Pixels]) -> list[tuple[str, float]]:
    """The text of each crop, and the probability of its least likely character."""
    if not crops:
        return []
    session, characters, allowed = _model()
    found = []
    for crop in crops:
        width = min(4000, max(24, round(NARROWED * crop.shape[1] * HEIGHT / crop.shape[0] / 8) * 8))
        image = cv2.resize(crop, (width, HEIGHT), interpolation=cv2.INTER_LINEAR).astype(np.float32) / 127.5 - 1
        (chances,) = session.run(None, {session.get_inputs()[0].name: np.broadcast_to(image, (1, 3, *image.shape))})[0]
        # A 5 that looks like S must become a digit. Were the blank to win there, it would vanish.
        seen = chances.argmax(axis=1)
        chances = chances[:, allowed]
        chances[(seen > 0) & (seen < len(characters) - 1), 0] = 0
        best = chances.argmax(axis=1)
        # A character may last for several steps, and is as likely as the best of them.
        starts = np.flatnonzero(np.diff(best, prepend=-1))
        peaks = np.maximum.reduceat(chances.max(axis=1), starts)
        read = [(characters[allowed[best[start]]], peak) for start, peak in zip(starts, peaks, strict=True)]
        likely = [float(peak) for character, peak in read if character.strip(".,")]
        found.append(("".join(character for character, _ in read), min(likely, default=0.0)))
    return found
