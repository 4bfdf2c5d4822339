"""The first reader: a small network that knows figures and nothing else. `training/` makes it."""

import json
import math
import re
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from typing import Any

import cv2
import numpy as np

from ..engines import FIGURE_MODEL
from ..formulas import Array
from ..tokens import Reading
from . import Pixels
from .sessions import open_session

NAME = "figures"
#: What it says for a word.
WORD = "§"
#: Its input is this many pixels tall, which is this many digit heights.
ROWS, TALL = 32, 1.7
#: Crops whose widths round up to the same multiple of this are read together. None is wider than the second.
WIDTH_STEP, WIDEST = 8, 1600
#: A digit that is this much less likely than the one read, in natural logarithms, stands at distance 1 from it.
PLAINLY_OTHER = 9.0

#: Their places in its alphabet, which starts with "nothing".
DIGITS = slice(1, 11)

_LEVEL = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁄", "0123456789/")
_SMALL_FRACTION = re.compile(r" ?([⁰¹²³⁴-⁹]+⁄\d+)")


@cache
def _model() -> tuple[Any, list[str]]:
    session = open_session(FIGURE_MODEL)
    return session, json.loads(session.get_modelmeta().custom_metadata_map["alphabet"])


def read(crops: Sequence[Pixels]) -> list[Reading]:
    """Each crop is `TALL` digits high. A reading's confidence is the chance of its whole text."""
    scaled = list(map(_scaled, crops))
    widths = [math.ceil(crop.shape[1] / WIDTH_STEP) * WIDTH_STEP for crop in scaled]
    found: dict[int, Reading] = {}
    for width, group in groupby(sorted(range(len(crops)), key=widths.__getitem__), key=widths.__getitem__):
        session, alphabet = _model()
        members = list(group)
        batch = np.full((len(members), 1, ROWS, width), 255, np.float32)
        for row, at in enumerate(members):
            batch[row, 0, :, : scaled[at].shape[1]] = scaled[at]
        logs = session.run(None, {"crops": 1 - batch / 255})[0]
        likeliest = logs.max(axis=2, keepdims=True)
        distances = np.minimum(1.0, (likeliest - logs[:, :, DIGITS]) / PLAINLY_OTHER)
        steps = zip(logs.argmax(axis=2).tolist(), likeliest[:, :, 0].tolist(), distances, strict=True)
        decoded = [_decoded(*own, alphabet) for own in steps]
        chances = _chances(np.exp(logs), [marks for _, marks in decoded])
        for at, (reading, _), chance in zip(members, decoded, chances, strict=True):
            found[at] = reading._replace(confidence=round(chance, 3))
    return [found[at] for at in range(len(crops))]


def _scaled(crop: Pixels) -> Pixels:
    width = min(WIDEST, max(WIDTH_STEP, round(crop.shape[1] * ROWS / crop.shape[0])))
    method = cv2.INTER_AREA if crop.shape[0] > ROWS else cv2.INTER_LINEAR
    return cv2.resize(crop, (width, ROWS), interpolation=method)


def _decoded(
    best: list[int], likeliest: list[float], distances: Array, alphabet: Sequence[str]
) -> tuple[Reading, list[int]]:
    """For each step across the crop: the likeliest mark, how likely it is, and how far each digit is from it."""
    marks, peaks = [], []
    for mark, run in groupby(range(len(best)), key=best.__getitem__):
        if mark:
            marks.append(mark)
        if DIGITS.start <= mark < DIGITS.stop:
            peaks.append(max(run, key=likeliest.__getitem__))
    text = "".join(alphabet[mark] for mark in marks)
    text = _SMALL_FRACTION.sub(lambda fraction: f" {fraction[1].translate(_LEVEL)}", text).strip()
    return Reading(NAME, text, None, 0.0, tuple(map(tuple, distances[peaks].tolist()))), marks


def _chances(chances: Array, texts: Sequence[Sequence[int]]) -> list[float]:
    """For each crop, that its steps spell its marks, however each is drawn out: the forward sum of Graves's CTC."""
    states = np.zeros((len(texts), 2 * max(map(len, texts)) + 1), dtype=int)
    for own, marks in zip(states, texts, strict=True):
        own[1 : 2 * len(marks) : 2] = marks
    may_skip = states[:, 2:] != states[:, :-2]
    reached = np.zeros(states.shape)
    reached[:, 0] = 1
    for step in np.take_along_axis(chances, states[:, None, :], axis=2).swapaxes(0, 1):
        following = reached.copy()
        following[:, 1:] += reached[:, :-1]
        following[:, 2:] += reached[:, :-2] * may_skip
        reached = following * step
    ends = (own[max(0, 2 * len(marks) - 1) : 2 * len(marks) + 1] for own, marks in zip(reached, texts, strict=True))
    return [min(1.0, float(end.sum())) for end in ends]
