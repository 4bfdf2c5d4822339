"""The one measure by which interpretations are compared: the weighted sum of the signs for and against each."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

#: How often each sign is there. A few, such as the share of the figures that agree, are measures and not counts.
Signs = Mapping[str, float]

WEIGHTS_FILE = Path(__file__).with_name("weights.toml")


@cache
def weights() -> dict[str, float]:
    return tomllib.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))


def score(signs: Signs) -> float:
    return sum(weights()[sign] * amount for sign, amount in signs.items())
