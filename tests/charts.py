"""Synthetic friction charts with planted errors. Their arithmetic is written apart from the product's."""

import math
import random
from typing import NamedTuple

FOOT, INCH, GPM = 0.3048, 0.0254, 3.785411784e-3 / 60


def hazen(v, d, c=150):
    return (v / (0.849 * c * (d / 4) ** 0.63)) ** (1 / 0.54)


def hazen_makers(v, d, c=140):
    return 0.002083 * (100 / c) ** 1.852 * (v * math.pi * d * d / 4 / GPM) ** 1.852 / (d / INCH) ** 4.8655


def manning(v, d, n=0.013):
    return (v * n / (d / 4) ** (2 / 3)) ** 2


def scobey(v, d, cs=0.345):
    return (v / FOOT / (cs * (d / INCH) ** 0.625)) ** 2 / 1000


def kutter(v, d, n=0.011):
    def speed(s):
        a, radius = 41.65 + 0.00281 / s, d / 4 / FOOT
        return FOOT * (a + 1.811 / n) / (1 + a * n / radius**0.5) * (radius * s) ** 0.5

    return solved(speed, v)


def darcy(v, d, roughness=0.15e-3, viscosity=1.004e-6):
    root = 7
    for _ in range(60):
        root = -2 * math.log10(roughness / d / 3.7 + 2.51 * root * viscosity / (v * d))
    return v * v / (2 * 9.81 * d * root**2)


def power(v, d):
    return 0.41e-3 * (v / FOOT) ** 1.73 / (d / FOOT) ** 1.1


def solved(rising, target, low=1e-9, high=1e3):
    for _ in range(70):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if rising(middle) < target else (low, middle)
    return low


#: By the name that each should be identified as.
LAWS = {
    "hazen": ("Hazen-Williams", hazen, "C = 150"),
    "hazen_makers": ("Hazen-Williams", hazen_makers, "C = 140"),
    "manning": ("Manning", manning, "n = 0.013"),
    "scobey": ("Scobey", scobey, "Cs = 0.345"),
    "kutter": ("Kutter", kutter, "n = 0.011"),
    "darcy": ("Darcy-Weisbach", darcy, "k = 0.15 mm"),
    "power": ("Power law", power, "x = 1.73"),
}


class Units(NamedTuple):
    """The head and the size in SI of each."""

    flow: tuple[str, float]
    velocity: tuple[str, float]
    loss: tuple[str, float]
    bore: tuple[str, float]
    bores: tuple[float, ...]
    flows: tuple[int, ...]


SYSTEMS = {
    "US": Units(
        ("Flow (gpm)", GPM),
        ("Velocity (ft/s)", FOOT),
        ("Head loss (ft/100 ft)", 0.01),
        ("in", INCH),
        (4.026, 5.047, 6.065, 7.981),
        tuple(range(100, 1100, 50)),
    ),
    "SI": Units(
        ("Flow (L/s)", 1e-3),
        ("Velocity (m/s)", 1),
        ("Head loss (m/km)", 0.001),
        ("mm", 0.001),
        (150, 200, 250, 300),
        tuple(range(15, 115, 5)),
    ),
}
LAYOUTS = ("columns", "grid", "long", "slopes", "sizes")


class Chart(NamedTuple):
    title: str
    heads: list[list[str]]
    rows: list[list[str]]
    #: (row, column, the right figure) of each planted error.
    errors: list[tuple[int, int, str]]

    @property
    def lines(self):
        return [[self.title], *self.heads, *self.rows]


def chart(law="hazen", system="US", layout="columns", errors=2, seed=0):
    slope_of, units = LAWS[law][1], SYSTEMS[system]
    (flow, per_q), (speed, per_v), (loss, per_s), (bore, per_d) = units[:4]
    slopes = [at / 1000 / per_s for at in range(2, 32, 2)]

    def by_flow(q, size):
        v = q * per_q / (math.pi * (size * per_d) ** 2 / 4)
        return [f"{v / per_v:.2f}", f"{slope_of(v, size * per_d) / per_s:.3f}"]

    def by_slope(s, size):
        v = solved(lambda v: slope_of(v, size * per_d), s * per_s, 0.01, 50)
        return [f"{v * math.pi * (size * per_d) ** 2 / 4 / per_q:.1f}", f"{v / per_v:.2f}"]

    title, sizes = "Friction in water pipe", units.bores
    if layout == "columns":
        heads, rows = [[flow, speed, loss]], [[str(q), *by_flow(q, sizes[0])] for q in units.flows]
    elif layout == "long":
        heads = [[f"Inside diameter ({bore})", flow, speed, loss]]
        rows = [[f"{size:g}", str(q), *by_flow(q, size)] for size in sizes for q in units.flows[::2]]
    elif layout == "sizes":
        title += f": {flow}, by slope in {loss[11:-1]}"
        heads = [[f"Diameter ({bore})", *(f"{s:g}" for s in slopes[::3])]]
        sizes = [round(sizes[0]) * at for at in range(1, 9)]
        rows = [[f"{size:g}", *(by_slope(s, size)[0] for s in slopes[::3])] for size in sizes]
    else:
        first, pair, arguments, cells = (
            (flow, [speed, loss], units.flows, by_flow) if layout == "grid" else (loss, [flow, speed], slopes, by_slope)
        )
        heads = [["", *(text for size in sizes for text in (f"{size:g} {bore}", ""))], [first, *pair * len(sizes)]]
        rows = [[f"{x:g}", *(text for size in sizes for text in cells(x, size))] for x in arguments]
    rng, planted = random.Random(seed), []
    for row in rng.sample(range(len(rows)), errors):
        column = rng.randrange(2 if layout == "long" else 1, len(rows[row]))
        right = rows[row][column]
        at = [at for at, digit in enumerate(right) if digit.isdigit()][-2]
        rows[row][column] = f"{right[:at]}{(int(right[at]) + rng.randrange(1, 10)) % 10}{right[at + 1 :]}"
        planted.append((row, column, right))
    return Chart(title, heads, rows, planted)


def as_csv(lines, delimiter=","):
    return "".join(delimiter.join(f'"{f}"' if delimiter in f else f for f in line) + "\n" for line in lines)


def pipe_row(gallons, inches=4.026, c=140):
    """Flow, velocity in ft/s and loss in feet per 100 feet, as a maker prints them."""
    speed = gallons * GPM / (math.pi * (inches * INCH) ** 2 / 4)
    return [str(gallons), f"{speed / FOOT:.2f}", f"{100 * hazen_makers(speed, inches * INCH, c):.2f}"]


def flows_of(sizes, flows):
    """As `Stored.flows` gives them."""
    return sorted((size, flow, float(pipe_row(flow, size)[2])) for size in sizes for flow in flows)


TITLE = "Hazen-Williams friction loss, C = 140, inside diameter 4.026 in"
HEADS = ["Flow (gpm)", "Velocity (ft/s)", "Loss (ft/100 ft)"]
FLOWS = range(100, 700, 50)
#: What stands for a sound loss in the middle of a small chart.
PLANTED = "9.99"


def small_chart():
    """Its title, heads and rows, with one planted error."""
    rows = [pipe_row(flow) for flow in FLOWS]
    rows[4][2] = PLANTED
    return [[TITLE], HEADS, *rows]


def figures_of(lines):
    return [text for line in lines[2:] for text in line]
