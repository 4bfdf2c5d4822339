"""The inside diameters of standard pipe, by which a nominal size in a heading can be understood."""

import numpy as np

from ..formulas import Array

# Inches, as ASME B36.10 and ASTM B88 give them.
_NOMINAL = (0.375, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 24)
_METRIC = (10, 15, 20, 25, 32, 40, 50, 65, 80, 90, 100, 125, 150, 200, 250, 300, 350, 400, 450, 500, 600)
# fmt: off
_INSIDE = (
    # Schedule 40
    (0.493, 0.622, 0.824, 1.049, 1.380, 1.610, 2.067, 2.469, 3.068, 3.548, 4.026, 5.047, 6.065, 7.981, 10.020,
     11.938, 13.124, 15.000, 16.876, 18.812, 22.624),
    # Schedule 80
    (0.423, 0.546, 0.742, 0.957, 1.278, 1.500, 1.939, 2.323, 2.900, 3.364, 3.826, 4.813, 5.761, 7.625, 9.562,
     11.374, 12.500, 14.312, 16.124, 17.938, 21.562),
    # Copper, type L
    (0.430, 0.545, 0.785, 1.025, 1.265, 1.505, 1.985, 2.465, 2.945, 3.425, 3.905, 4.875, 5.845, 7.725, 9.625, 11.565),
)
# fmt: on


def standard_bores(nominal: Array, unit: str) -> list[Array]:
    """For each standard, the inside diameters of these sizes in inches or millimetres; NaN where it has none."""
    sizes, scale = (_NOMINAL, 1.0) if unit == "in" else (_METRIC, 25.4)
    tables = (dict(zip(sizes, inside, strict=False)) for inside in _INSIDE)
    found = (np.array([round(scale * table.get(size, np.nan), 4) for size in nominal.tolist()]) for table in tables)
    return [bores for bores in found if not np.isnan(bores).all()]
