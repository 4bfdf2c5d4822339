"""Flow over weirs."""

from . import Floats


def bazin_discharge(head_ft: Floats, height_ft: Floats, g: Floats = 32.17, approach: Floats = 0.55) -> Floats:
    """Cubic feet a second over one foot of sharp-edged weir without end contractions.

    Q = (0.405 + 0.00984 / h) (1 + 0.55 (h / (p + h))²) h √(2 g h), with head h and height of weir p.
    Bazin's formula as Williams and Hazen (1911) give it; they find it too high below a head of 0.2 foot.

    >>> round(bazin_discharge(6.0, 30.0), 2)
    48.67
    """
    coefficient = (0.405 + 0.00984 / head_ft) * (1 + approach * (head_ft / (height_ft + head_ft)) ** 2)
    return coefficient * head_ft * (2 * g * head_ft) ** 0.5


def francis_discharge(head_ft: Floats, length_ft: Floats, contractions: Floats = 0.0, c: Floats = 3.33) -> Floats:
    """Cubic feet a second over a rectangular weir, by Francis: Q = c (L - 0.1 n h) h^1.5, with n end contractions.

    >>> round(francis_discharge(1.0, 4.0, 2.0), 2)
    12.65
    """
    return c * (length_ft - 0.1 * contractions * head_ft) * head_ft**1.5


def cipolletti_discharge(head_ft: Floats, length_ft: Floats, c: Floats = 3.367) -> Floats:
    """Cubic feet a second over Cipolletti's weir, whose sloping sides make up for the contractions: Q = c L h^1.5.

    >>> round(cipolletti_discharge(0.25, 2.0), 3)
    0.842
    """
    return c * length_ft * head_ft**1.5


def v_notch_discharge(head_ft: Floats, c: Floats = 2.54, power: Floats = 2.5) -> Floats:
    """Cubic feet a second through a V-notch, Q = c h^2.5. At 90° Thomson has c = 2.54, and Cone 2.49 h^2.48.

    >>> round(v_notch_discharge(0.5), 3)
    0.449
    """
    return c * head_ft**power


def parshall_discharge(head_ft: Floats, throat_ft: Floats) -> Floats:
    """Cubic feet a second through a Parshall flume of 1 to 8 feet, in free flow: Q = 4 W h^(1.522 W^0.026).

    >>> round(parshall_discharge(0.5, 1.0), 2)
    1.39
    """
    return 4 * throat_ft * head_ft ** (1.522 * throat_ft**0.026)
