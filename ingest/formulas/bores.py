"""The inside diameters of standard pipe, by which a nominal size in a heading can be understood."""

from collections.abc import Callable

import numpy as np

from . import Array, Floats

# Inches, as ASME B36.10 and ASTM B88 give them.
_NOMINAL = (0.125, 0.25, 0.375, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 24)
_METRIC = (6, 8, 10, 15, 20, 25, 32, 40, 50, 65, 80, 90, 100, 125, 150, 200, 250, 300, 350, 400, 450, 500, 600)
# fmt: off
_INSIDE = (
    # Schedule 40
    (0.269, 0.364, 0.493,
     0.622, 0.824, 1.049, 1.380, 1.610, 2.067, 2.469, 3.068, 3.548, 4.026, 5.047, 6.065, 7.981, 10.020,
     11.938, 13.124, 15.000, 16.876, 18.812, 22.624),
    # Schedule 80
    (0.215, 0.302, 0.423,
     0.546, 0.742, 0.957, 1.278, 1.500, 1.939, 2.323, 2.900, 3.364, 3.826, 4.813, 5.761, 7.625, 9.562,
     11.374, 12.500, 14.312, 16.124, 17.938, 21.562),
    # Copper, type L
    (0.200, 0.315, 0.430,
     0.545, 0.785, 1.025, 1.265, 1.505, 1.985, 2.465, 2.945, 3.425, 3.905, 4.875, 5.845, 7.725, 9.625, 11.565),
)
# fmt: on


def _bore(nominal_in: Floats, inside: tuple[float, ...]) -> Array:
    sizes = np.array(_NOMINAL[: len(inside)])
    nearest = np.abs(np.asarray(nominal_in)[..., None] - sizes).argmin(axis=-1)
    return np.where(np.isclose(sizes[nearest], nominal_in), np.array(inside)[nearest], np.nan)


def schedule_40_bore(nominal_in: Floats) -> Array:
    """Inches; NaN for a size that is not made.

    >>> float(schedule_40_bore(0.5))
    0.622
    """
    return _bore(nominal_in, _INSIDE[0])


def schedule_80_bore(nominal_in: Floats) -> Array:
    return _bore(nominal_in, _INSIDE[1])


def copper_l_bore(nominal_in: Floats) -> Array:
    return _bore(nominal_in, _INSIDE[2])


def schedule_40_size(bore_in: Floats) -> Array:
    """The nominal size, in inches, of the pipe that has this bore to within 2%; NaN if none has.

    >>> float(schedule_40_size(1.38))
    1.25
    """
    apart = np.abs(np.asarray(bore_in)[..., None] / np.array(_INSIDE[0]) - 1)
    return np.where(apart.min(axis=-1) < 0.02, np.array(_NOMINAL)[apart.argmin(axis=-1)], np.nan)


#: By a pattern for the words that name each.
STANDARDS: dict[str, Callable[[Floats], Array]] = {
    r"sch(?:ed|edule)? ?40": schedule_40_bore,
    r"sch(?:ed|edule)? ?80|extra (?:strong|heavy)": schedule_80_bore,
    r"type l\b": copper_l_bore,
}
EVERY_BORE = tuple(bore for inside in _INSIDE for bore in inside)


def nominal_millimetres(nominal_in: Floats) -> Array:
    """The DN that a size in inches stands for; NaN if it is none."""
    return _bore(nominal_in, _METRIC)


def nominal_inches(nominal_mm: Floats) -> Array:
    """The size in inches that a DN stands for; NaN if it is none.

    >>> float(nominal_inches(50))
    2.0
    """
    nearest = np.abs(np.asarray(nominal_mm)[..., None] - np.array(_METRIC)).argmin(axis=-1)
    return np.where(np.isclose(np.array(_METRIC)[nearest], nominal_mm), np.array(_NOMINAL)[nearest], np.nan)
