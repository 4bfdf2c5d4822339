"""Each law is found on a small table that was worked here, apart from the product, and shows a planted error."""

import math

import pytest

from tests.charts import as_csv


def kutter(radius, slope=0.001, n=0.025):
    a = 41.65 + 0.00281 / slope
    return (a + 1.811 / n) / (1 + a * n / radius**0.5)


def colebrook(reynolds, roughness):
    root = 7
    for _ in range(40):
        root = -2 * math.log10(roughness / 3.7 + 2.51 * root / reynolds)
    return root**-2


def wet_share(depth):
    angle = 2 * math.acos(1 - 2 * depth)
    return (angle - math.sin(angle)) / (2 * math.pi)


WHOLE, TENTHS = range(2, 14), [at / 10 for at in range(2, 14)]
SPEED, LOSS = "Velocity, feet per second", "Loss of head, feet per 100 feet"
HEAD, CFS, RADIUS = "Head in feet", "Discharge, cubic feet per second", "Hydraulic radius in feet"

#: What the reason calls it: the caption, the heads, the arguments and the law.
CASES = {
    "Weisbach's formula": (
        "Friction in a 6-inch pipe, by Weisbach",
        (SPEED, LOSS),
        WHOLE,
        lambda v: (0.0144 + 0.01716 / v**0.5) * 200 * v * v / 64.4,
    ),
    "Darcy's coefficient": (
        "Friction in a 6-inch pipe, by Darcy",
        (SPEED, LOSS),
        WHOLE,
        lambda v: 0.02 * (1 + 1 / 6) * 200 * v * v / 64.4,
    ),
    "Cox's formula": (
        "Friction in a 6-inch pipe, by Cox",
        (SPEED, LOSS),
        WHOLE,
        lambda v: 100 * (4 * v * v + 5 * v - 2) / (1200 * 6),
    ),
    "Flamant's formula": (
        "Friction in a 6-inch pipe, by Flamant",
        (SPEED, LOSS),
        WHOLE,
        lambda v: 100 * 0.00092 * (0.3048 * v) ** 1.75 / 0.1524**1.25,
    ),
    "the formula for hose": (
        "Friction in 100 feet of fire hose",
        ("Gallons per minute", "Loss in pounds"),
        range(100, 700, 50),
        lambda q: 2 * (q / 100) ** 2 + q / 100,
    ),
    "the nozzle formula": (
        "Discharge of a 1-inch smooth nozzle",
        ("Pressure, psi", "Gallons per minute"),
        range(20, 140, 10),
        lambda p: 29.84 * p**0.5,
    ),
    "the orifice formula": (
        "Discharge of a 6-inch orifice",
        (HEAD, CFS),
        WHOLE,
        lambda h: 0.61 * math.pi / 16 * (64.34 * h) ** 0.5,
    ),
    "√(2 g h)": ("Theoretical velocity", (HEAD, SPEED), WHOLE, lambda h: (64.4 * h) ** 0.5),
    "the weight of water": ("Water", (HEAD, "Pounds per square inch"), range(10, 130, 10), lambda h: 0.433 * h),
    "Francis's formula": ("Francis weir, per foot of length", (HEAD, CFS), TENTHS, lambda h: 3.33 * h**1.5),
    "Cipolletti's formula": ("Cipolletti weir, per foot of length", (HEAD, CFS), TENTHS, lambda h: 3.367 * h**1.5),
    "the V-notch formula": ("Flow through a 90° V-notch", (HEAD, CFS), TENTHS, lambda h: 2.49 * h**2.48),
    "c * h^p": ("Free flow in a measuring flume", (HEAD, CFS), TENTHS, lambda h: 3.07 * h**1.53),
    "Kutter's formula": ("Kutter's formula, n = 0.025", (RADIUS, "Chezy's c"), WHOLE, kutter),
    "Manning's formula": ("Manning's formula, n = 0.02", (RADIUS, "Chezy's c"), WHOLE, lambda r: 74.3 * r ** (1 / 6)),
    "Bazin's formula for channels": (
        "Channels by Bazin, m = 1.54",
        (RADIUS, "Chezy's c"),
        WHOLE,
        lambda r: 157.6 / (1 + 1.54 / r**0.5),
    ),
    "the geometry of a part-full pipe": (
        "Circular sewers",
        ("Ratio of depth to diameter", "Proportional area"),
        [at / 100 for at in range(8, 100, 8)],
        wet_share,
    ),
    "Colebrook's equation": (
        "Moody's table for smooth pipe",
        ("Reynolds number", "Friction factor"),
        [4000 * 2**at for at in range(12)],
        lambda reynolds: colebrook(reynolds, 0),
    ),
}


def reason_for_planted_error(stored, title, heads, rows):
    right = rows[6][-1]
    rows[6][-1] = f"{float(right) * 1.1:#.4g}"
    found = stored(as_csv([[title], heads, *rows]), "a.csv")
    ((printed, computed, reason),) = found.rows("select printed, computed, reason from errata")
    assert (printed, computed) == (rows[6][-1].rstrip("."), pytest.approx(float(right), rel=0.003))
    return reason


@pytest.mark.parametrize("name", CASES)
def test_a_law(stored, name):
    title, heads, arguments, law = CASES[name]
    assert name in reason_for_planted_error(stored, title, heads, [[str(x), f"{law(x):#.4g}"] for x in arguments])


def test_low_pressure_gas_is_checked_and_is_no_pipe_flow(stored):
    cases = [(d, yards) for d in (1, 2) for yards in (10, 20, 30, 50, 80, 100)]
    rows = [[str(d), str(yards), f"{1350 * (0.5 * d**5 / (0.4 * yards)) ** 0.5:#.4g}"] for d, yards in cases]
    heads = ["Diameter in inches", "Length in yards", "Cubic feet per hour"]
    assert "Pole's formula" in reason_for_planted_error(stored, "Discharge of gas in pipes", heads, rows)
    assert stored(as_csv([["Discharge of gas in pipes"], heads, *rows]), "a.csv").flows == []
