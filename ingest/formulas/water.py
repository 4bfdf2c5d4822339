"""Water at atmospheric pressure, by the IAPWS formulations."""

import numpy as np

_CELSIUS = (0, 5, 10, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90, 100)
_VISCOSITY = (1.792, 1.518, 1.306, 1.139, 1.003, 0.893, 0.801, 0.658, 0.553, 0.474, 0.413, 0.364, 0.325, 0.294)
_DENSITY = (999.8, 1000.0, 999.7, 999.1, 998.2, 997.0, 995.6, 992.2, 988.0, 983.2, 977.8, 971.8, 965.3, 958.4)


def viscosity(celsius: float) -> float:
    """Kinematic, in mm²/s.

    >>> round(viscosity(15.56), 2)
    1.12
    """
    return float(np.exp(np.interp(celsius, _CELSIUS, np.log(_VISCOSITY))))


def specific_gravity(celsius: float) -> float:
    """
    >>> round(specific_gravity(80), 3)
    0.972
    """
    return float(np.interp(celsius, _CELSIUS, _DENSITY)) / 1000
