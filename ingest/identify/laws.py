"""The friction formulas that are tried, in the forms that publishers use.

In a template, `{velocity:ft/s}` is that quantity in that unit, and `{c}` is the coefficient.
"""

from typing import NamedTuple


class Unknown(NamedTuple):
    name: str
    low: float
    high: float
    #: Values that are often used, the likeliest first.
    usual: tuple[float, ...]
    unit: str | None = None


class Form(NamedTuple):
    quantity: str
    unit: str
    template: str


class Law(NamedTuple):
    name: str
    #: A pattern for the words by which a caption names it, and one for the names of its coefficient.
    words: str
    symbols: str
    coefficient: Unknown
    slope: Form
    #: Gives velocity or flow from the slope.
    inverse: Form | None
    #: How this form differs from the law's first.
    variant: str = ""
    constants: tuple[Unknown, ...] = ()


def _slope(template: str, unit: str = "m/m") -> Form:
    return Form("friction_slope", unit, template)


_HAZEN = Law(
    "Hazen-Williams",
    "hazen|williams",
    "c|chw",
    Unknown("C", 35, 175, (100, 120, 130, 140, 150)),
    _slope("hazen_williams_slope({velocity:ft/s}, {diameter:ft}, {c})"),
    Form("velocity", "ft/s", "hazen_williams_velocity({friction_slope:m/m}, {diameter:ft}, {c})"),
)


def _hazen(k: str, a: str, b: str, units: str, scale: str = "") -> Law:
    """Loss = k (Q / C)^a / d^b, in these units of loss, flow and diameter."""
    loss, flow, bore = units.split()
    slope = _slope(f"{k} * ({scale}{{flow:{flow}}} / {{c}})^{a} / {{diameter:{bore}}}^{b}", loss)
    share = "{c} / 100" if scale else "{c}"
    inverse = Form("flow", flow, f"{share} * ({{friction_slope:{loss}}} * {{diameter:{bore}}}^{b} / {k})^(1 / {a})")
    return _HAZEN._replace(slope=slope, inverse=inverse, variant=f"in the form {k} ({scale[:4]}Q / C)^{a} / d^{b}")


def _hazen_velocity(k: str, length: str) -> Law:
    radius = f"({{diameter:{length}}} / 4)^0.63"
    return _HAZEN._replace(
        slope=_slope(f"({{velocity:{length}/s}} / ({k} * {{c}} * {radius}))^(1 / 0.54)"),
        inverse=Form("velocity", f"{length}/s", f"{k} * {{c}} * {radius} * {{friction_slope:m/m}}^0.54"),
        variant=f"in the form V = {k} C R^0.63 S^0.54",
    )


_MANNING = Law(
    "Manning",
    "manning",
    "n",
    Unknown("n", 0.007, 0.04, (0.013, 0.012, 0.011, 0.01, 0.009, 0.015)),
    _slope("manning_slope({velocity:m/s}, {diameter:m}, {c})"),
    Form("velocity", "m/s", "manning_velocity({friction_slope:m/m}, {diameter:m}, {c})"),
)


def _manning(k: str) -> Law:
    radius = "({diameter:ft} / 4)^(2 / 3)"
    return _MANNING._replace(
        slope=_slope(f"({{velocity:ft/s}} * {{c}} / ({k} * {radius}))^2"),
        inverse=Form("velocity", "ft/s", f"{k} / {{c}} * {radius} * sqrt({{friction_slope:m/m}})"),
        variant=f"with the constant {k}",
    )


_VISCOSITY = Unknown("nu", 0.28, 2.0, (1.0, 1.004, 1.13, 1.31, 1.14, 1.307, 1.12, 1.122, 1.124, 1.1306), "mm2/s")
_DARCY = Law(
    "Darcy-Weisbach",
    "darcy|weisbach|colebrook|moody|swamee|haaland",
    "e|ε|k|ks|roughness",
    Unknown("roughness", 1e-5, 10, (0.045, 0.0015, 0.04572, 0.046, 0.001524, 0.15, 0.1524, 0.26, 0.25908, 1e-5), "mm"),
    _slope("darcy_slope({velocity:m/s}, {diameter:m}, {c} / 1000, nu / 1e6, g_si)"),
    Form("velocity", "m/s", "darcy_velocity({friction_slope:m/m}, {diameter:m}, {c} / 1000, nu / 1e6, g_si)"),
    constants=(_VISCOSITY, Unknown("g_si", 9.8, 9.816, (9.81, 9.80665, 9.81456, 9.8), "m/s2")),
)


def _darcy(factor: str, laminar_below: int, variant: str) -> Law:
    reynolds = "1e6 * {velocity:m/s} * {diameter:m} / nu"
    friction = f"{factor}({reynolds}, {{c}} / {{diameter:mm}}, {laminar_below})"
    slope = _slope(f"{friction} * velocity_head({{velocity:m/s}}, g_si) / {{diameter:m}}")
    return _DARCY._replace(slope=slope, inverse=None, variant=variant)


#: Each law's forms. The first shows whether the others are worth trying.
FAMILIES: tuple[tuple[Law, ...], ...] = (
    (
        _HAZEN,
        _hazen("0.2083", "1.852", "4.8655", "ft/100ft gal/min in", "100 * "),
        _hazen("0.2083", "1.85", "4.8655", "ft/100ft gal/min in", "100 * "),
        _hazen("10.44", "1.85", "4.8655", "ft/ft gal/min in"),
        _hazen("4.52", "1.85", "4.87", "psi/ft gal/min in"),
        _hazen("4.727", "1.852", "4.871", "ft/ft ft3/s ft"),
        _hazen("10.67", "1.852", "4.8704", "m/m m3/s m"),
        _hazen("10.67", "1.852", "4.87", "m/m m3/s m"),
        _hazen("10.67", "1.85", "4.87", "m/m m3/s m"),
        _hazen_velocity("1.318", "ft"),
        _hazen_velocity("0.849", "m"),
        _hazen("k", "a", "b", "m/m m3/s m")._replace(
            constants=(
                Unknown("a", 1.845, 1.858, (1.852, 1.85, 1 / 0.54)),
                Unknown("b", 4.86, 4.88, (4.87, 4.8655, 4.871)),
                Unknown("k", 10.2, 11.1, (10.67,)),
            )
        ),
    ),
    (_MANNING, _manning("1.486"), _manning("1.49")),
    (
        Law(
            "Scobey",
            "scobey",
            "cs|c s",
            Unknown("Cs", 0.24, 0.42, (0.345, 0.37, 0.31, 0.267)),
            _slope("scobey_slope({velocity:ft/s}, {diameter:in}, {c})", "ft/1000ft"),
            Form("velocity", "ft/s", "{c} * sqrt({friction_slope:ft/1000ft}) * {diameter:in}^0.625"),
        ),
    ),
    (
        _MANNING._replace(
            name="Kutter",
            words="kutter",
            slope=_slope("kutter_slope({velocity:ft/s}, {diameter:ft}, {c})"),
            inverse=Form("velocity", "ft/s", "kutter_velocity({friction_slope:m/m}, {diameter:ft}, {c})"),
        ),
    ),
    (
        _DARCY,
        _darcy("colebrook_factor", 2300, "with laminar flow below Re = 2,300"),
        _darcy("colebrook_factor", 0, "with no laminar range"),
        _darcy("swamee_jain_factor", 2000, "with Swamee and Jain's factor"),
        _darcy("haaland_factor", 2000, "with Haaland's factor"),
    ),
    (
        Law(
            "Darcy-Weisbach with a fixed factor",
            "darcy|weisbach",
            "f",
            Unknown("f", 0.008, 0.08, (0.02,)),
            _slope("{c} * velocity_head({velocity:m/s}, 9.80665) / {diameter:m}"),
            Form("velocity", "m/s", "sqrt(2 * 9.80665 * {friction_slope:m/m} * {diameter:m} / {c})"),
        ),
    ),
    (
        Law(
            "Laminar flow",
            "laminar",
            "t|temperature",
            Unknown("temperature", 32, 212, (50, 60), "°F"),
            _slope("laminar_slope({velocity:ft/s}, {diameter:in}, {c})"),
            Form("velocity", "ft/s", "{friction_slope:m/m} / laminar_slope(1, {diameter:in}, {c})"),
        ),
    ),
)

POWER_LAW = "Power law"


def power_law(moving: str, unit: str, loss_unit: str, bore_unit: str | None) -> Law:
    """Loss = m × (velocity or flow)^x, in the table's own units; over d^y where the diameter changes down the page."""
    m = f"{{c}} / {{diameter:{bore_unit}}}^y" if bore_unit else "{c}"
    return Law(
        POWER_LAW,
        "power law|exponential",
        "m",
        Unknown("m", 1e-15, 1e18, (1.0,)),
        _slope(f"power_law_head({{{moving}:{unit}}}, {m}, x)", loss_unit),
        Form(moving, unit, f"power_law_velocity({{friction_slope:{loss_unit}}}, {m}, x)"),
        f"loss = m × {moving}^x" + " / d^y" * bool(bore_unit),
        (Unknown("x", 1.6, 2.1, (2.0, 1.85)), *[Unknown("y", 0.9, 5.6, (1.25,))] * bool(bore_unit)),
    )
