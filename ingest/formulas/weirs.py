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
