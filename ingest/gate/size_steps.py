"""Whether a row of sizes can be bores. At one flow, the loss falls about as the fifth power of the bore."""

import numpy as np

from ..formulas import Array
from .pipes import Pipes, Series

#: At one velocity, the loss goes as a power of the bore that lies between these.
STEEPEST, FLATTEST = -1.7, -0.8
#: A pipe's loss typically lies within this share of the line between the next smaller pipe and the next larger.
#: A bore that is out by 1% moves it by 5%.
SMOOTH = 0.05
#: Only losses that are printed to this share of their value are used.
FINE = 0.05
#: The power of the velocity, where no pipe has entries enough to show it.
USUAL_POWER = 1.85
#: Metric plastic pipe is named by these outside diameters, in millimetres, and no pipe by such bores.
OUTSIDE_DIAMETERS = (63, 110, 140, 160, 180, 280, 315, 355, 560, 630, 710)


def are_outside_diameters(size: Series) -> bool:
    return size.spec.unit == "mm" and bool(np.isin(np.round(1000 * size.values), OUTSIDE_DIAMETERS).any())


def losses_follow_sizes(pipes: Pipes, bore: Series) -> bool:
    """Nominal sizes step unevenly beside their bores, so losses that are set against them do not fall smoothly."""
    bores, levels = _loss_levels(pipes, bore)
    if len(bores) == 2:  # Two points lie on any line, so only a law with a usual coefficient can tie them.
        return pipes.by_law is not None and pipes.is_coefficient_usual
    if len(bores) < 3:
        return False
    between = levels[:-2] + (levels[2:] - levels[:-2]) * (bores[1:-1] - bores[:-2]) / (bores[2:] - bores[:-2])
    power = np.median(np.diff(levels) / np.diff(bores))
    return bool(STEEPEST < power < FLATTEST and np.median(np.abs(levels[1:-1] - between)) < SMOOTH)


def _loss_levels(pipes: Pipes, bore: Series) -> tuple[Array, Array]:
    """In logarithms: each bore, and its loss at a velocity of 1 m/s."""
    loss, speed = pipes.first("friction_slope"), pipes.speed
    if not (loss and speed):
        return np.zeros(0), np.zeros(0)
    usable = (loss.slack < FINE * loss.values) & (speed.slack < FINE * speed.values) & (bore.values > 0) & pipes.open
    x, y = np.log(speed.values), np.log(loss.values)
    rises = np.concatenate([np.zeros(0), *(np.diff(y[own]) / np.diff(x[own]) for own in pipes.each_pipe(usable))])
    power = np.median(rises[np.isfinite(rises)]) if np.isfinite(rises).any() else USUAL_POWER
    bores, numbers = np.unique(bore.values[usable], return_inverse=True)
    levels = np.bincount(numbers, (y - power * x)[usable]) / np.bincount(numbers)
    return np.log(bores), levels
