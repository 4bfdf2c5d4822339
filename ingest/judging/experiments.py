"""A table of experiments gives the Hazen-Williams c beside the velocity, radius and slope that it was found from.

Each is a range, whose ends need not all come from one experiment. So the formula can bear a c out, and never fault it.
"""

import numpy as np

from ..fitting.sheet import Sheet
from ..formulas import Array
from ..formulas.friction import hazen_williams_velocity
from ..formulas.units import UNITS, conversion

#: Such a c is worked by slide rule, from figures that are then printed to two or three digits.
SCATTER = 0.03

_UNITS = {"velocity": "ft/s", "hydraulic_radius": "ft", "friction_slope": "ft/ft"}


def found_coefficients(sheet: Sheet) -> dict[int, Array]:
    """By column: the c that the same end of its row's other ranges gives. Empty for any other table."""
    ranges = {column.quantity: column for column in sheet.spec.columns if column.kind == "range" and not column.across}
    if not ranges.keys() >= {"hazen_williams_c", *_UNITS}:
        return {}
    ends = []
    for quantity, unit in _UNITS.items():
        own = ranges[quantity].unit
        if own not in UNITS or UNITS[own].dimension != UNITS[unit].dimension:
            return {}
        printed = sheet.printed[:, sheet.index[ranges[quantity].name]] * conversion(own, unit)
        ends.append(np.where(np.isnan(printed), printed[:, :1], printed))  # A single figure holds for both ends.
    velocity, radius, slope = ends
    with np.errstate(all="ignore"):
        found = velocity / hazen_williams_velocity(slope, 4 * radius, 1.0)
    return dict(zip(sheet.index[ranges["hazen_williams_c"].name], found.T, strict=True))
