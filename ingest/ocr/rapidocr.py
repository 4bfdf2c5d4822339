"""RapidOCR's rapidocr, run on single cells. Its detector is not needed, and takes most of RapidOCR's time."""

import os
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from ..errors import EngineError
from . import Pixels

NAME = "rapidocr"
#: The height of the model's input. Crops are narrowed a little, which costs it nothing and saves time.
HEIGHT, NARROWED = 48, 0.75
FIGURE_CHARACTERS = "0123456789.,"


@cache
def _model() -> tuple[Any, list[str]]:
    """The session, and the character of each output; the first is the blank."""
    # Unless told before it loads, ONNX Runtime stores an identifier of the machine and reports its use to its maker.
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    import onnxruntime

    package = find_spec("rapidocr")
    models = sorted(Path(package.origin).parent.glob("models/*_rec_*.onnx")) if package and package.origin else []
    if not models:
        raise EngineError("RapidOCR's recognition model was not found; install rapidocr again.")
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    session = onnxruntime.InferenceSession(str(models[-1]), options, providers=["CPUExecutionProvider"])
    return session, ["", *session.get_modelmeta().custom_metadata_map["character"].splitlines(), " "]


def read(crops: Sequence[Pixels], figures_only: bool = True) -> list[tuple[str, float]]:
    """The text of each crop, and the probability of its least likely character."""
    if not crops:
        return []
    session, characters = _model()
    allowed = [at for at, c in enumerate(characters) if not figures_only or c in ("", *FIGURE_CHARACTERS)]
    found = []
    for crop in crops:
        width = min(4000, max(24, round(NARROWED * crop.shape[1] * HEIGHT / crop.shape[0] / 8) * 8))
        image = cv2.resize(crop, (width, HEIGHT), interpolation=cv2.INTER_LINEAR).astype(np.float32) / 127.5 - 1
        (chances,) = session.run(None, {session.get_inputs()[0].name: np.broadcast_to(image, (1, 3, *image.shape))})[0]
        if figures_only:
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
