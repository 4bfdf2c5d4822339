"""Synthetic friction charts whose meaning is known, for fitting the weights of the search.

They vary in layout, units, law and bore, and above all in how much their heads and captions say.
"""

import math
import random
from collections.abc import Sequence
from typing import NamedTuple

from frictiondb._stages.ingest.formulas.units import UNITS

G, VISCOSITY, INCH = 9.80665, 1.13e-6, 0.0254
#: Nominal sizes in inches, with their bores in schedule 40.
SCHEDULE_40 = {1: 1.049, 1.5: 1.61, 2: 2.067, 3: 3.068, 4: 4.026, 6: 6.065, 8: 7.981, 10: 10.02}
METRIC_BORES = (25, 32.6, 40, 51.4, 80, 100, 130.8, 150, 200, 300)
ROUND_STEPS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9)
#: The velocities between which a chart is printed, in m/s.
SLOWEST, FASTEST = 0.3, 4.5

#: Each quantity's words, and then its letters.
NAMES = {
    "flow": (("Flow", "Discharge", "Capacity", "Durchfluss", "Caudal", "Débit"), ("Q",)),
    "velocity": (("Velocity", "Vel.", "Geschwindigkeit", "Vitesse"), ("V", "v", "w")),
    "velocity_head": (("Velocity head", "Vel. head"), ("hv", "V²/2g")),
    "friction_slope": (("Friction loss", "Loss of head", "Head", "Druckverlust", "Gradient"), ("J", "hf", "S", "R")),
    "diameter": (("Diameter", "Pipe size", "Inside diameter", "Diámetro"), ("D", "d")),
}
#: Words that no words file lists, as any unseen chart has some.
STRANGE = ("Passing", "Swiftness", "Expended", "Rating", "Duty")
#: How each unit is printed, by system and quantity.
PRINTED_UNITS = {
    "customary": {
        "flow": {"gal/min": "gpm", "ft3/s": "cfs", "ft3/min": "cu ft per min", "impgal/min": "Imp. gal/min"},
        "velocity": {"ft/s": "ft/s"},
        "velocity_head": {"ft": "ft"},
        "friction_slope": {"ft/100ft": "ft per 100 ft", "psi/100ft": "psi/100 ft", "ft/1000ft": "ft/1000 ft"},
        "diameter": {"in": "in."},
    },
    "metric": {
        "flow": {"L/s": "l/s", "m3/h": "m³/h", "L/min": "l/min"},
        "velocity": {"m/s": "m/s"},
        "velocity_head": {"m": "m"},
        "friction_slope": {"m/km": "m/km", "m/100m": "m/100 m", "Pa/m": "Pa/m", "mbar/m": "mbar/m"},
        "diameter": {"mm": "mm"},
    },
}
#: What a head gives, with how often a chart is headed so.
STYLES = {"word and unit": 4, "letter and unit": 2, "unit": 2, "word": 2, "letter": 1, "strange and unit": 1}
LAYOUTS = ("one pipe", "long list", "sizes across", "losses across")


class Series(NamedTuple):
    quantity: str
    unit: str
    figures: set[float]


class Chart(NamedTuple):
    #: As the rows of a spreadsheet, the caption first.
    rows: list[list[str]]
    series: list[Series]
    bores_m: list[float]


class _Pipe(NamedTuple):
    size: float
    bore_m: float


class ChartMaker:
    def __init__(self, seed: int) -> None:
        self._rng = rng = random.Random(seed)
        self._system = rng.choice(list(PRINTED_UNITS))
        self._units = {quantity: rng.choice(list(own)) for quantity, own in PRINTED_UNITS[self._system].items()}
        self._law = rng.choice(("Hazen-Williams", "Hazen-Williams", "Manning", "Darcy-Weisbach"))
        self._c, self._n = rng.choice((100, 120, 140, 150)), rng.choice((0.011, 0.013))
        self._style = rng.choices(list(STYLES), list(STYLES.values()))[0]
        self._is_nominal = self._system == "customary" and rng.random() < 0.6
        self._series = {quantity: Series(quantity, unit, set()) for quantity, unit in self._units.items()}

    def chart(self) -> Chart:
        layout = self._rng.choice(LAYOUTS)
        pipes = self._pipes(1 if layout == "one pipe" else 3)
        results = self._rng.choice((["velocity"], ["velocity"], ["velocity", "velocity_head"], []))
        results = ["friction_slope"] if layout == "losses across" else [*results, "friction_slope"]
        self._rng.shuffle(results)
        rows = self._across(pipes, results) if layout.endswith("across") else self._down(pipes, results)
        caption = self._caption(pipes[0] if layout == "one pipe" else None, len(results) == 1)
        return Chart([[caption], *rows], list(self._series.values()), [pipe.bore_m for pipe in pipes])

    def _pipes(self, count: int) -> list[_Pipe]:
        if self._system == "metric":
            pipes = [_Pipe(bore, bore / 1000) for bore in METRIC_BORES]
        else:
            pipes = [_Pipe(size, INCH * (bore if self._is_nominal else size)) for size, bore in SCHEDULE_40.items()]
        first = self._rng.randrange(len(pipes) - count + 1)
        return pipes[first : first + count]

    def _down(self, pipes: Sequence[_Pipe], results: Sequence[str]) -> list[list[str]]:
        has_sizes = len(pipes) > 1
        rows = [list(map(self._head, ["diameter"] * has_sizes + ["flow", *results]))]
        for pipe in pipes:
            for flow in self._flows(pipe):
                stub = [self._argument("diameter", pipe.size)] * has_sizes + [self._argument("flow", flow)]
                rows.append(stub + [self._result(quantity, flow, pipe) for quantity in results])
        return rows

    def _across(self, pipes: Sequence[_Pipe], results: Sequence[str]) -> list[list[str]]:
        unit = PRINTED_UNITS[self._system]["diameter"][self._units["diameter"]]
        sizes = [f"{self._argument('diameter', pipe.size)} {unit}" for pipe in pipes for _ in results]
        heads = [self._head(quantity) for quantity in results] * len(pipes)
        rows = [[self._head("flow"), *sizes]] if len(results) == 1 else [["", *sizes], [self._head("flow"), *heads]]
        for flow in sorted({flow for pipe in pipes for flow in self._flows(pipe)}):
            cells = [self._result(quantity, flow, pipe) for pipe in pipes for quantity in results]
            rows.append([self._argument("flow", flow), *cells])
        return rows

    def _flows(self, pipe: _Pipe) -> list[float]:
        flows = (float(f"{step * 10.0**power:.3g}") for power in range(-3, 6) for step in ROUND_STEPS)
        return [flow for flow in flows if SLOWEST < self._velocity(flow, pipe) < FASTEST]

    def _velocity(self, flow: float, pipe: _Pipe) -> float:
        return flow * UNITS[self._units["flow"]].si / (math.pi * pipe.bore_m**2 / 4)

    def _slope(self, velocity: float, bore: float) -> float:
        if self._law == "Hazen-Williams":
            return float((velocity / (0.849 * self._c * (bore / 4) ** 0.63)) ** (1 / 0.54))
        if self._law == "Manning":
            return float((velocity * self._n / (bore / 4) ** (2 / 3)) ** 2)
        f = 0.02
        for _ in range(20):
            f = (-2 * math.log10(0.045e-3 / 3.7 / bore + 2.51 * VISCOSITY / (velocity * bore * math.sqrt(f)))) ** -2
        return f * velocity**2 / (2 * G * bore)

    def _argument(self, quantity: str, value: float) -> str:
        self._series[quantity].figures.add(value)
        return f"{value:g}"

    def _result(self, quantity: str, flow: float, pipe: _Pipe) -> str:
        """To three significant figures, or blank where the flow is too slow or too fast for the pipe."""
        velocity = self._velocity(flow, pipe)
        if not SLOWEST < velocity < FASTEST:
            return ""
        in_si = {"velocity": velocity, "velocity_head": velocity**2 / (2 * G)}
        value = in_si.get(quantity, self._slope(velocity, pipe.bore_m)) / UNITS[self._units[quantity]].si
        text = f"{value:.{max(0, 2 - math.floor(math.log10(value)))}f}"
        self._series[quantity].figures.add(float(text))
        return text

    def _head(self, quantity: str) -> str:
        words, letters = NAMES[quantity]
        names = {"word": words, "letter": letters, "strange": STRANGE, "unit": ("",)}[self._style.split()[0]]
        unit = PRINTED_UNITS[self._system][quantity][self._units[quantity]] if self._style.endswith("unit") else ""
        return f"{self._rng.choice(names)} {unit}".strip()

    def _caption(self, only_pipe: _Pipe | None, has_loss_alone: bool) -> str:
        rng, printed = self._rng, PRINTED_UNITS[self._system]
        parts = [rng.choice(("Friction loss in pipe", "Flow of water in pipes", "Table 4"))]
        if has_loss_alone and rng.random() < 0.8:
            parts = [f"Friction loss in {printed['friction_slope'][self._units['friction_slope']]}"]
        if only_pipe and rng.random() < 0.8:
            parts.append(f"{only_pipe.size:g} {printed['diameter'][self._units['diameter']]} pipe")
        if self._is_nominal and rng.random() < 0.6:
            parts.append("schedule 40")
        constants = {"Hazen-Williams": f"C = {self._c}", "Manning": f"n = {self._n}", "Darcy-Weisbach": "k = 0.045 mm"}
        parts += rng.choice(([], [self._law], [constants[self._law]], [self._law, constants[self._law]]))
        return ", ".join(parts)
