"""Relations that hold in any consistent units."""

import math

from . import Floats


def circle_area(diameter: Floats) -> Floats:
    """Area of a full round pipe: A = π D² / 4.

    >>> round(circle_area(26 / 12), 3)
    3.687
    """
    return math.pi * diameter**2 / 4


def pipe_velocity(flow: Floats, diameter: Floats) -> Floats:
    """Mean velocity in a full round pipe, by continuity: V = Q / A.

    >>> round(pipe_velocity(1.0, 4 / 12), 2)
    11.46
    """
    return flow / circle_area(diameter)


def pipe_flow(velocity: Floats, diameter: Floats) -> Floats:
    """Discharge of a full round pipe, by continuity: Q = V A.

    >>> round(pipe_flow(1.0, 10.0), 1)
    78.5
    """
    return velocity * circle_area(diameter)


def velocity_head(velocity: Floats, g: Floats) -> Floats:
    """The head that a velocity stands for: V² / 2g.

    >>> round(velocity_head(5.093, 9.81), 3)
    1.322
    """
    return velocity**2 / (2 * g)
