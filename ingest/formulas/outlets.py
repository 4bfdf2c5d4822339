"""Water under pressure, and its flow from orifices and nozzles."""

from . import Floats
from .continuity import circle_area


def water_pressure(head_ft: Floats, psi_per_ft: Floats = 0.433) -> Floats:
    """Pounds a square inch under a head of water. Books take its weight as 0.433 to 0.434, by its temperature.

    >>> round(water_pressure(100.0), 1)
    43.3
    """
    return psi_per_ft * head_ft


def spouting_velocity(head: Floats, g: Floats) -> Floats:
    """Torricelli's V = √(2 g h), in any consistent units.

    >>> round(spouting_velocity(4.0, 32.16), 2)
    16.04
    """
    return (2 * g * head) ** 0.5


def orifice_flow(head: Floats, diameter: Floats, c: Floats, g: Floats) -> Floats:
    """Q = c A √(2 g h) through a round orifice, in any consistent units. A sharp edge has c near 0.61.

    >>> round(orifice_flow(16.0, 0.5, 0.61, 32.0), 2)
    3.83
    """
    return c * circle_area(diameter) * spouting_velocity(head, g)


def nozzle_flow(pressure_psi: Floats, diameter_in: Floats, c: Floats = 1.0) -> Floats:
    """US gallons a minute from a smooth nozzle: Q = 29.84 c d² √p, which is the orifice formula in firemen's units.

    >>> round(nozzle_flow(100.0, 1.0))
    298
    """
    return 29.84 * c * diameter_in**2 * pressure_psi**0.5
