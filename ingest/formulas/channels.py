"""Open channels by Chezy's formula, V = c √(R S), and round pipes that run part full."""

import numpy as np

from . import Floats


def chezy_velocity(c: Floats, radius: Floats, slope: Floats) -> Floats:
    """V = c √(R S), with the hydraulic radius R in the unit of length that c was measured in.

    >>> round(chezy_velocity(100.0, 4.0, 0.0004), 2)
    4.0
    """
    return c * (radius * slope) ** 0.5


def bazin_c(radius_ft: Floats, m: Floats) -> Floats:
    """Chezy's c in feet by Bazin (1897): 157.6 / (1 + m / √R). m runs from 0.109 for cement to 3.17 for rough earth.

    >>> round(bazin_c(4.0, 0.29))
    138
    """
    c: Floats = 157.6 / (1 + m / radius_ft**0.5)
    return c


def darcy_bazin_c(radius_ft: Floats, a: Floats, b: Floats) -> Floats:
    """Chezy's c in feet by Darcy and Bazin (1865): √(2 g / (a (1 + b / R))), with g = 32.2.

    >>> round(darcy_bazin_c(1.0, 0.00294, 0.1))
    141
    """
    return (64.4 / (a * (1 + b / radius_ft))) ** 0.5


def manning_c(radius_ft: Floats, n: Floats) -> Floats:
    """Chezy's c in feet by Manning: 1.486 R^(1/6) / n.

    >>> round(manning_c(1.0, 0.013), 1)
    114.3
    """
    return 1.486 * radius_ft ** (1 / 6) / n


def _wetted_angle(depth_ratio: Floats) -> Floats:
    angle: Floats = 2 * np.arccos(1 - 2 * depth_ratio)
    return angle


def part_full_area(depth_ratio: Floats) -> Floats:
    """The share of a round pipe's area that is wet at this share of its depth: (θ - sin θ) / 2π.

    >>> round(float(part_full_area(0.25)), 4)
    0.1955
    """
    angle = _wetted_angle(depth_ratio)
    share: Floats = (angle - np.sin(angle)) / (2 * np.pi)
    return share


def part_full_radius(depth_ratio: Floats) -> Floats:
    """Its hydraulic radius, as a share of the full pipe's: 1 - sin θ / θ.

    >>> round(float(part_full_radius(0.25)), 4)
    0.5865
    """
    angle = _wetted_angle(depth_ratio)
    share: Floats = 1 - np.sin(angle) / angle
    return share


def part_full_velocity(depth_ratio: Floats, power: Floats = 2 / 3) -> Floats:
    """Its velocity, as a share of the full pipe's, where that goes as a power of R: 2/3 by Manning, 1/2 by Chezy.

    >>> round(float(part_full_velocity(0.25)), 3)
    0.701
    """
    return part_full_radius(depth_ratio) ** power


def part_full_flow(depth_ratio: Floats, power: Floats = 2 / 3) -> Floats:
    """Its discharge, as a share of the full pipe's.

    >>> round(float(part_full_flow(0.25)), 3)
    0.137
    """
    return part_full_area(depth_ratio) * part_full_velocity(depth_ratio, power)
