"""Most of each printed column, and most of each pipe, must agree with its formula."""

from collections.abc import Iterator

import numpy as np

from .diagnosis import diagnose
from .pipes import Entries, Pipes
from .ruling import Doubt

#: Fewer figures than this cannot show that their column is wrong throughout, nor that their pipe is.
LEAST_IN_COLUMN, LEAST_IN_PIPE = 2, 3

REMEDY = "Either the page is wrong throughout there or it was misunderstood, so compare it with its heads and caption."


def departures(pipes: Pipes) -> Iterator[Doubt]:
    """A column that only follows another in its fault is not named again."""
    spec = pipes.spec
    reported: dict[str, np.ndarray] = {}
    for name in sorted(spec.derived, key=lambda name: len(spec.inputs[name])):
        failing = _failing(pipes, name)
        explained = sum((where for other, where in reported.items() if other in spec.inputs[name]), pipes.mask([]))
        failing = [entries for entries in failing if not explained.ravel()[entries].all()]
        if failing:
            is_whole = sum(map(len, failing)) == pipes.tested(name).sum()
            reported[name] = pipes.mask(failing) | is_whole
            yield Doubt("agreement", diagnose(pipes, name, failing, is_whole), REMEDY, (name,), reported[name], True)


def _failing(pipes: Pipes, name: str) -> list[Entries]:
    """The pipes, and then the printed columns, in which most figures disagree."""
    tested, agreeing = pipes.tested(name), pipes.agreeing(name)
    if (agreeing == tested).all():
        return []
    failing = []
    if pipes.first("diameter"):
        own = (entries for entries in pipes.each_pipe(tested) if len(entries) >= LEAST_IN_PIPE)
        failing = [entries for entries in own if _mostly_disagree(agreeing[entries])]
    rest = tested & ~pipes.mask(failing).ravel()
    for group in range(pipes.shape[1]):
        entries = np.flatnonzero(rest & (np.arange(len(rest)) % pipes.shape[1] == group))
        if len(entries) >= LEAST_IN_COLUMN and _mostly_disagree(agreeing[entries]):
            failing.append(entries)
    return failing


def _mostly_disagree(agreeing: np.ndarray) -> bool:
    return bool(2 * agreeing.sum() < len(agreeing))
