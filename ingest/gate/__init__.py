"""The gate: the last test of what a table was taken to mean.

It sees only the description and the figures, and knows nothing of how the description was found.
"""

import numpy as np

from ..fitting.sheet import Mask, Sheet
from .agreement import departures
from .bores import rule_on_bores
from .hydraulics import impossible_figures
from .pipes import Pipes
from .ruling import Doubt, Ruling
from .units import unsure_units


def gate(sheet: Sheet, sound: Mask) -> Ruling:
    """`sound` marks, by row and column, the figures that agree with their formulas."""
    with np.errstate(all="ignore"):
        pipes = Pipes(sheet, sound)
        doubts: list[Doubt] = list(departures(pipes))
        # A column that has slipped also rises by the wrong power. One fault is reported once.
        pipes = pipes.without(doubts)
        doubts += impossible_figures(pipes) or unsure_units(pipes)
        ground = None
        if sheet.spec.tidy == "pipe":
            ground, about_bores = rule_on_bores(pipes.without(doubts))
            doubts += about_bores
    return Ruling(tuple(doubts), ground)
