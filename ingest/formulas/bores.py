"""The inside diameters of standard pipe, by which a nominal size in a heading can be understood."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from . import Array, Floats
from .units import UNITS, conversion

# Inches, as ASME B36.10 and ASTM B88 give them.
_NOMINAL = (0.125, 0.25, 0.375, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 24)
_METRIC = (6, 8, 10, 15, 20, 25, 32, 40, 50, 65, 80, 90, 100, 125, 150, 200, 250, 300, 350, 400, 450, 500, 600)
# fmt: off
_OUTSIDE = (0.405, 0.540, 0.675, 0.840, 1.050, 1.315, 1.660, 1.900, 2.375, 2.875, 3.5, 4.0, 4.5, 5.563, 6.625, 8.625,
            10.75, 12.75, 14.0, 16.0, 18.0, 20.0, 24.0)
_SCHEDULE_40 = (0.269, 0.364, 0.493, 0.622, 0.824, 1.049, 1.380, 1.610, 2.067, 2.469, 3.068, 3.548, 4.026, 5.047,
                6.065, 7.981, 10.020, 11.938, 13.124, 15.000, 16.876, 18.812, 22.624)
_SCHEDULE_80 = (0.215, 0.302, 0.423, 0.546, 0.742, 0.957, 1.278, 1.500, 1.939, 2.323, 2.900, 3.364, 3.826, 4.813,
                5.761, 7.625, 9.562, 11.374, 12.500, 14.312, 16.124, 17.938, 21.562)
_COPPER_K = (0.186, 0.305, 0.402, 0.527, 0.745, 0.995, 1.245, 1.481, 1.959, 2.435, 2.907, 3.385, 3.857, 4.805,
             5.741, 7.583, 9.449, 11.315)
_COPPER_L = (0.200, 0.315, 0.430, 0.545, 0.785, 1.025, 1.265, 1.505, 1.985, 2.465, 2.945, 3.425, 3.905, 4.875,
             5.845, 7.725, 9.625, 11.565)
_COPPER_M = (0.200, 0.325, 0.450, 0.569, 0.811, 1.055, 1.291, 1.527, 2.009, 2.495, 2.981, 3.459, 3.935, 4.907,
             5.881, 7.785, 9.701, 11.617)
# fmt: on
#: The walls of standard and extra strong pipe follow schedules 40 and 80 until they are this thick, in inches.
STANDARD_WALL, EXTRA_STRONG_WALL = 0.375, 0.5
#: No pressure-rated plastic pipe has a thinner wall than this, in inches.
THINNEST_WALL = 0.06


def _by_size(nominal_in: Floats, values: tuple[float, ...]) -> Array:
    sizes = np.array(_NOMINAL[: len(values)])
    nearest = np.abs(np.asarray(nominal_in)[..., None] - sizes).argmin(axis=-1)
    return np.where(np.isclose(sizes[nearest], nominal_in), np.array(values)[nearest], np.nan)


def schedule_40_bore(nominal_in: Floats) -> Array:
    """Inches; NaN for a size that is not made.

    >>> float(schedule_40_bore(0.5))
    0.622
    """
    return _by_size(nominal_in, _SCHEDULE_40)


def schedule_80_bore(nominal_in: Floats) -> Array:
    return _by_size(nominal_in, _SCHEDULE_80)


def standard_weight_bore(nominal_in: Floats) -> Array:
    """
    >>> standard_weight_bore(np.array([10, 12])).tolist()
    [10.02, 12.0]
    """
    return np.maximum(schedule_40_bore(nominal_in), _by_size(nominal_in, _OUTSIDE) - 2 * STANDARD_WALL)


def extra_strong_bore(nominal_in: Floats) -> Array:
    """
    >>> extra_strong_bore(np.array([8, 12])).tolist()
    [7.625, 11.75]
    """
    return np.maximum(schedule_80_bore(nominal_in), _by_size(nominal_in, _OUTSIDE) - 2 * EXTRA_STRONG_WALL)


def copper_k_bore(nominal_in: Floats) -> Array:
    return _by_size(nominal_in, _COPPER_K)


def copper_l_bore(nominal_in: Floats) -> Array:
    return _by_size(nominal_in, _COPPER_L)


def copper_m_bore(nominal_in: Floats) -> Array:
    return _by_size(nominal_in, _COPPER_M)


def sdr_bore(nominal_in: Floats, sdr: Floats) -> Array:
    """Plastic pipe in iron pipe sizes. Its SDR is its outside diameter over its least wall, as in ASTM D2241.

    >>> float(sdr_bore(2, 21).round(3))
    2.149
    """
    outside = _by_size(nominal_in, _OUTSIDE)
    bore: Array = outside - 2 * np.maximum(THINNEST_WALL, np.round(outside / sdr, 3))
    return bore


def metric_sdr_bore(outside_mm: Floats, sdr: Floats) -> Array:
    """Millimetres. The wall is the outside diameter over the SDR, taken up to the next tenth of a millimetre.

    >>> float(metric_sdr_bore(63, 11).round(1))
    51.4
    """
    bore: Array = outside_mm - 2 * np.ceil(10 * np.asarray(outside_mm) / sdr - 1e-6) / 10
    return bore


def schedule_40_size(bore_in: Floats) -> Array:
    """The nominal size, in inches, of the pipe that has this bore to within 2%; NaN if none has.

    >>> float(schedule_40_size(1.38))
    1.25
    """
    apart = np.abs(np.asarray(bore_in)[..., None] / np.array(_SCHEDULE_40) - 1)
    return np.where(apart.min(axis=-1) < 0.02, np.array(_NOMINAL)[apart.argmin(axis=-1)], np.nan)


def nominal_millimetres(nominal_in: Floats) -> Array:
    """The DN that a size in inches stands for; NaN if it is none."""
    return _by_size(nominal_in, _METRIC)


def nominal_inches(nominal_mm: Floats) -> Array:
    """The size in inches that a DN stands for; NaN if it is none.

    >>> float(nominal_inches(50))
    2.0
    """
    nearest = np.abs(np.asarray(nominal_mm)[..., None] - np.array(_METRIC)).argmin(axis=-1)
    return np.where(np.isclose(np.array(_METRIC)[nearest], nominal_mm), np.array(_NOMINAL)[nearest], np.nan)


class Standard(NamedTuple):
    """A series of pipes in which each size has one bore."""

    name: str
    #: A pattern for the words by which a page names it.
    words: str
    bore_of: Callable[..., Array]
    #: What that function takes after the size.
    arguments: tuple[float, ...] = ()
    #: That of its sizes and its bores.
    unit: str = "in"

    def bores(self, sizes: Array, unit: str | None) -> Array:
        """In the unit of the sizes. In millimetres, the sizes of an inch standard are its DN."""
        if unit == self.unit:
            return self.bore_of(sizes, *self.arguments)
        if unit == "mm" and not self.arguments:
            return self.bore_of(nominal_inches(sizes)) * conversion("in", "mm")
        return np.full(np.shape(sizes), np.nan)

    def formula(self, size: str) -> str:
        return f"{self.bore_of.__name__}({', '.join((size, *(f'{each:g}' for each in self.arguments)))})"


def _pvc(sdr: float, pressure_class: int) -> Standard:
    """Water mains, irrigation pipe and tubing have the same classes on other outside diameters."""
    others = r"c ?90[05]|\b(?:pip|cts|dips|cpvc)\b"
    words = rf"^(?!.*(?:{others}))(?=.*\bpvc\b).*\b(?:class ?{pressure_class}|sdr ?{sdr:g})\b(?!\.\d)"
    return Standard(f"PVC class {pressure_class}", words, sdr_bore, (sdr,))


#: These are so common that a chart often does not name them.
COMMON_STANDARDS = (
    Standard("schedule 40", r"sch(?:ed|edule)? ?40", schedule_40_bore),
    Standard("schedule 80", r"sch(?:ed|edule)? ?80", schedule_80_bore),
    Standard("copper type L", r"type l\b", copper_l_bore),
)
STANDARDS = {
    standard.name: standard
    for standard in (
        *COMMON_STANDARDS,
        Standard("standard weight", r"(?:standard|std) (?:weight|wall|wt)", standard_weight_bore),
        Standard("extra strong", r"extra (?:strong|heavy)|\bxs\b", extra_strong_bore),
        Standard("copper type K", r"type k\b", copper_k_bore),
        Standard("copper type M", r"type m\b", copper_m_bore),
        *(_pvc(*rating) for rating in ((13.5, 315), (17, 250), (21, 200), (26, 160), (32.5, 125), (41, 100))),
        *(
            Standard(f"SDR {sdr:g}", rf"\bsdr ?{sdr:g}\b(?!\.\d)", metric_sdr_bore, (sdr,), "mm")
            for sdr in (6, 7.4, 9, 11, 13.6, 17, 17.6, 21, 26, 33, 41)
        ),
    )
}
#: The bores of the common standards, in inches.
COMMON_BORES = (*_SCHEDULE_40, *_SCHEDULE_80, *_COPPER_L)


def is_standard_bore(bores_m: Array, within: float) -> Array:
    """Whether each is within this share of the bore of a steel pipe or a copper tube."""
    known = np.array([*COMMON_BORES, *_COPPER_K, *_COPPER_M]) * UNITS["in"].si
    found: Array = np.abs(bores_m[..., None] / known - 1).min(axis=-1) < within
    return found
