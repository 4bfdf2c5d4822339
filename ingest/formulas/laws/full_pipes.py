"""Friction in pipes that run full."""

from .. import channels, friction
from ..law import Constant, Form, Law
from .constants import G_FEET, G_METRES
from .open_channels import chezy_by

_SLOPE = "friction_slope:m/m"
_C = Constant("C", 35, 175, (100, 120, 130, 140, 150, 110, 90, 80, 145, 135, 155, 160, 60), symbols=("c", "chw"))
_N = Constant("n", 0.007, 0.06, (0.013, 0.012, 0.011, 0.01, 0.009, 0.015, 0.014, 0.017, 0.02, 0.025), symbols=("n",))
_CS = Constant("Cs", 0.24, 0.42, (0.345, 0.37, 0.31, 0.267), symbols=("cs",))
_STRICKLER = Constant("K", 25, 140, (70, 75, 80, 85, 90, 95, 100, 110, 120), symbols=("k", "ks", "kst"))
_FAIR_WHIPPLE_HSIAO = (
    (0.000859, 1.75, "smooth pipe"),
    (0.0008695, 1.75, "smooth pipe"),
    (0.002021, 1.88, "galvanised steel"),
)
#: The fire service's, from booster hose to 6-inch supply hose.
_HOSE = Constant(
    "c", 1e-3, 5e3, (2.0, 1100, 150, 80, 24, 15.5, 8, 0.8, 0.677, 0.34, 0.2, 0.1, 0.08, 0.05), per_group=True
)
_F = Constant("f", 0.008, 0.08, (0.02, 0.025, 0.03, 0.04), symbols=("f",))
_ROUGHNESSES = (
    *(0.045, 0.0015, 0.04572, 0.046, 0.001524, 0.15, 0.1524, 0.26, 0.25908, 0.03, 0.06, 0.6, 1.5, 1e-5),
    *(0.007, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0),
)
_VISCOSITIES = (1.0, 1.004, 1.13, 1.31, 1.14, 1.141, 1.307, 1.12, 1.122, 1.124, 1.1306)
_DARCY = (
    Constant("roughness", 1e-5, 10, _ROUGHNESSES, "mm", ("roughness",)),
    Constant("nu", 0.28, 2.0, _VISCOSITIES, "mm2/s", ("viscosity",)),
    G_METRES,
)
_BLASIUS = (
    "0.3164 / (1e6 * {velocity:m/s} * {diameter:m} / nu)^0.25 * velocity_head({velocity:m/s}, g_si) / {diameter:m}"
)
_ZETA = Constant("a", 0.003, 0.012, (0.005, 0.01))
_M = Constant("m", 1e-15, 1e18, per_group=True)
_X = Constant("x", 1.6, 2.1, (2.0, 1.85))
_Y = Constant("y", 0.9, 5.6, (1.25,))
_PRONY = (Constant("a", 1e-15, 1e9, per_group=True), Constant("b", 1e-15, 1e9, per_group=True))
_FAHRENHEIT = Constant("temperature", 32, 212, (50, 60), "°F", ("temperature",))


def _hazen_by_flow(k: str, a: str, b: str, units: str, *constants: Constant) -> tuple[Form, Form]:
    """Loss = k (Q / C)^a / d^b, in these units of loss, flow and diameter. Makers of pipe write 100 Q / C."""
    loss, flow, bore = units.split()
    c, variant = ("(C / 100)", "100 Q / C") if loss == "ft/100ft" else ("C", "Q / C")
    variant = f"in the form {k} ({variant})^{a} / d^{b}"
    slope = f"{k} * ({{flow:{flow}}} / {c})^{a} / {{diameter:{bore}}}^{b}"
    inverse = f"{c} * ({{friction_slope:{loss}}} * {{diameter:{bore}}}^{b} / {k})^(1 / {a})"
    return (
        Form(f"friction_slope:{loss}", slope, (_C, *constants), variant),
        Form(f"flow:{flow}", inverse, (_C, *constants), variant),
    )


def _by_radius(k: str, length: str, coefficient: Constant, radius: str, slope: str, variant: str) -> tuple[Form, Form]:
    """V = k R^radius S^slope, where `k` holds the coefficient."""
    unit_slope = f"{k} * ({{diameter:{length}}} / 4)^{radius}"
    return (
        Form(_SLOPE, f"({{velocity:{length}/s}} / ({unit_slope}))^(1 / {slope})", (coefficient,), variant),
        Form(f"velocity:{length}/s", f"{unit_slope} * {{friction_slope:m/m}}^{slope}", (coefficient,), variant),
    )


def _darcy_by(factor: str, laminar_below: int, variant: str) -> Form:
    reynolds = "1e6 * {velocity:m/s} * {diameter:m} / nu"
    f = f"{factor}({reynolds}, roughness / {{diameter:mm}}, {laminar_below})"
    return Form(_SLOPE, f"{f} * velocity_head({{velocity:m/s}}, g_si) / {{diameter:m}}", _DARCY, variant)


def _power_law(moving: str) -> tuple[Form, ...]:
    one, sized = f"{{{moving}:*}}", "m / {diameter:*}^y"
    said, shared = f"loss = m × {moving}^x", _M._replace(per_group=False)
    return (
        Form("friction_slope:*", f"power_law_head({one}, m, x)", (_X, _M), said),
        Form("friction_slope:*", f"power_law_head({one}, m, x)", (_X._replace(per_group=True), _M), said),
        Form("friction_slope:*", f"power_law_head({one}, {sized}, x)", (_X, _Y, shared), f"{said} / d^y"),
        Form(f"{moving}:*", "power_law_velocity({friction_slope:*}, m, x)", (_X, _M), said),
        Form(f"{moving}:*", f"power_law_velocity({{friction_slope:*}}, {sized}, x)", (_X, _Y, shared), f"{said} / d^y"),
    )


FULL_PIPES = (
    Law(
        "Hazen-Williams",
        "Hazen-Williams",
        (friction.hazen_williams_slope, friction.hazen_williams_velocity),
        (
            Form(_SLOPE, "hazen_williams_slope({velocity:ft/s}, {diameter:ft}, C)", (_C,)),
            Form("velocity:ft/s", "hazen_williams_velocity({friction_slope:m/m}, {diameter:ft}, C)", (_C,)),
            *_hazen_by_flow("0.2083", "1.852", "4.8655", "ft/100ft gal/min in"),
            *_hazen_by_flow("0.2083", "1.85", "4.8655", "ft/100ft gal/min in"),
            *_hazen_by_flow("10.44", "1.85", "4.8655", "ft/ft gal/min in"),
            *_hazen_by_flow("4.52", "1.85", "4.87", "psi/ft gal/min in"),
            *_hazen_by_flow("4.727", "1.852", "4.871", "ft/ft ft3/s ft"),
            *_hazen_by_flow("10.67", "1.852", "4.8704", "m/m m3/s m"),
            *_hazen_by_flow("10.67", "1.852", "4.87", "m/m m3/s m"),
            *_hazen_by_flow("10.67", "1.85", "4.87", "m/m m3/s m"),
            *_by_radius("1.318 * C", "ft", _C, "0.63", "0.54", "in the form V = 1.318 C R^0.63 S^0.54"),
            *_by_radius("0.849 * C", "m", _C, "0.63", "0.54", "in the form V = 0.849 C R^0.63 S^0.54"),
            *_hazen_by_flow(
                "k",
                "a",
                "b",
                "m/m m3/s m",
                Constant("a", 1.845, 1.858, (1.852, 1.85, 1 / 0.54)),
                Constant("b", 4.86, 4.88, (4.87, 4.8655, 4.871)),
                Constant("k", 10.2, 11.1, (10.67,)),
            ),
        ),
        coefficient="C",
        is_named_by_letter=True,
        tidy="pipe",
    ),
    Law(
        "Manning",
        "Manning's formula",
        (friction.manning_slope, friction.manning_velocity, channels.manning_c),
        (
            Form(_SLOPE, "manning_slope({velocity:m/s}, {diameter:m}, n)", (_N,)),
            Form("velocity:m/s", "manning_velocity({friction_slope:m/m}, {diameter:m}, n)", (_N,)),
            *_by_radius("1.486 / n", "ft", _N, "(2 / 3)", "0.5", "with the constant 1.486"),
            *_by_radius("1.49 / n", "ft", _N, "(2 / 3)", "0.5", "with the constant 1.49"),
            *chezy_by("manning_c({hydraulic_radius:ft}, n)", _N),
        ),
        is_named_by_letter=True,
        coefficient="n",
        tidy="pipe",
    ),
    Law(
        "Strickler",
        "Strickler's formula",
        (),
        _by_radius("K", "m", _STRICKLER, "(2 / 3)", "0.5", ""),
        is_rare=True,
        coefficient="K",
        tidy="pipe",
    ),
    Law(
        "Scobey",
        "Scobey's formula",
        (friction.scobey_slope, friction.scobey_slope_si),
        (
            Form("friction_slope:ft/1000ft", "scobey_slope({velocity:ft/s}, {diameter:in}, Cs)", (_CS,)),
            Form("velocity:ft/s", "Cs * sqrt({friction_slope:ft/1000ft}) * {diameter:in}^0.625", (_CS,)),
        ),
        coefficient="Cs",
        tidy="pipe",
    ),
    Law(
        "Kutter",
        "Kutter's formula",
        (friction.kutter_c, friction.kutter_velocity, friction.kutter_slope),
        (
            Form(_SLOPE, "kutter_slope({velocity:ft/s}, {diameter:ft}, n)", (_N,)),
            Form("velocity:ft/s", "kutter_velocity({friction_slope:m/m}, {diameter:ft}, n)", (_N,)),
            *chezy_by("kutter_c({friction_slope:m/m}, 4 * {hydraulic_radius:ft}, n)", _N),
            Form("chezy_c", "kutter_c(0.001, 4 * {hydraulic_radius:ft}, n)", (_N,), "at a slope of 0.001"),
        ),
        is_named_by_letter=True,
        coefficient="n",
        tidy="pipe",
    ),
    Law(
        "Darcy-Weisbach",
        "Darcy-Weisbach",
        (friction.darcy_slope, friction.darcy_velocity, friction.altshul_factor, friction.churchill_factor),
        (
            Form(_SLOPE, "darcy_slope({velocity:m/s}, {diameter:m}, roughness / 1000, nu / 1e6, g_si)", _DARCY),
            Form(
                "velocity:m/s",
                "darcy_velocity({friction_slope:m/m}, {diameter:m}, roughness / 1000, nu / 1e6, g_si)",
                _DARCY,
            ),
            _darcy_by("colebrook_factor", 2300, "with laminar flow below Re = 2,300"),
            _darcy_by("colebrook_factor", 0, "with no laminar range"),
            _darcy_by("swamee_jain_factor", 2000, "with Swamee and Jain's factor"),
            _darcy_by("haaland_factor", 2000, "with Haaland's factor"),
            _darcy_by("altshul_factor", 2300, "with Altshul's factor"),
            _darcy_by("churchill_factor", 0, "with Churchill's factor"),
            Form(_SLOPE, _BLASIUS, _DARCY[1:], "with Blasius's factor for smooth pipe"),
        ),
        coefficient="roughness",
        is_named_by_letter=True,
        is_for_any_liquid=True,
        tidy="pipe",
    ),
    Law(
        "Darcy-Weisbach with a fixed factor",
        "Darcy-Weisbach",
        (),
        (
            Form(_SLOPE, "f * velocity_head({velocity:m/s}, g_si) / {diameter:m}", (_F, G_METRES)),
            Form("velocity:m/s", "sqrt(2 * g_si * {friction_slope:m/m} * {diameter:m} / f)", (_F, G_METRES)),
        ),
        coefficient="f",
        tidy="pipe",
    ),
    Law(
        "Weisbach",
        "Weisbach's formula",
        (friction.weisbach_slope,),
        (
            Form(
                _SLOPE,
                "weisbach_slope({velocity:ft/s}, {diameter:ft}, a, b)",
                (Constant("a", 0.008, 0.03, (0.0144, 0.01439)), Constant("b", 0.004, 0.04, (0.01716, 0.017155))),
            ),
            Form("friction_factor", "0.0144 + 0.01716 / sqrt({velocity:ft/s})"),
        ),
        tidy="pipe",
    ),
    Law(
        "Darcy",
        "Darcy's coefficient",
        (friction.darcy_coefficient,),
        (
            Form(
                _SLOPE,
                "4 * darcy_coefficient({diameter:ft}, a) * velocity_head({velocity:ft/s}, g) / {diameter:ft}",
                (_ZETA, G_FEET),
            ),
            Form(
                "velocity:ft/s",
                "spouting_velocity({friction_slope:m/m} * {diameter:ft}"
                " / (4 * darcy_coefficient({diameter:ft}, a)), g)",
                (_ZETA, G_FEET),
            ),
            Form("friction_factor", "darcy_coefficient({diameter:ft}, a)", (_ZETA,)),
            Form("friction_factor", "4 * darcy_coefficient({diameter:ft}, a)", (_ZETA,), "as f = 4 ζ"),
        ),
        coefficient="a",
        tidy="pipe",
    ),
    Law(
        "Cox",
        "Cox's formula",
        (friction.cox_slope,),
        (Form(_SLOPE, "cox_slope({velocity:ft/s}, {diameter:in})"),),
        tidy="pipe",
    ),
    Law(
        "Flamant",
        "Flamant's formula",
        (friction.flamant_slope,),
        (
            Form(
                _SLOPE,
                "flamant_slope({velocity:m/s}, {diameter:m}, b)",
                (Constant("b", 0.0001, 0.0004, (0.00023, 0.000185, 0.00014), symbols=("b",)),),
            ),
        ),
        is_rare=True,
        coefficient="b",
        tidy="pipe",
    ),
    Law(
        "Shevelev",
        "Shevelev's formula",
        (friction.shevelev_slope, friction.shevelev_plastic_slope),
        (
            Form(_SLOPE, "shevelev_slope({velocity:m/s}, {diameter:m})"),
            Form(
                _SLOPE, "shevelev_slope({velocity:m/s}, {diameter:m}, 0)", (), "in its form for rough flow throughout"
            ),
            Form(_SLOPE, "shevelev_plastic_slope({velocity:m/s}, {diameter:m})", (), "in its form for plastic pipe"),
        ),
        has_unlike_forms=True,
        tidy="pipe",
    ),
    Law(
        "Fair-Whipple-Hsiao",
        "Fair, Whipple and Hsiao's formula",
        (),
        tuple(
            Form(_SLOPE, f"{k} * {{flow:m3/s}}^{a} / {{diameter:m}}^{a + 3}", (), f"in its form for {pipe}")
            for k, a, pipe in _FAIR_WHIPPLE_HSIAO
        ),
        is_rare=True,
        has_unlike_forms=True,
        tidy="pipe",
    ),
    Law(
        "Laminar flow",
        "the laminar formula",
        (friction.laminar_slope,),
        (
            Form(
                _SLOPE,
                "laminar_slope({velocity:ft/s}, {diameter:in}, temperature)",
                (_FAHRENHEIT,),
            ),
            Form(
                "velocity:ft/s", "{friction_slope:m/m} / laminar_slope(1, {diameter:in}, temperature)", (_FAHRENHEIT,)
            ),
        ),
        coefficient="temperature",
        tidy="pipe",
    ),
    Law(
        "Hose loss",
        "the formula for hose",
        (friction.hose_loss,),
        (
            Form("friction_slope:psi/100ft", "hose_loss({flow:gal/min}, c)", (_HOSE,)),
            Form("friction_slope:psi/100ft", "hose_loss({flow:gal/min}, 2, 1)", (), "the underwriters' 2 Q² + Q"),
        ),
        subjects=("hose",),
        coefficient="c",
        kind="empirical",
        tidy="pipe",
    ),
    Law(
        "Power law",
        "the power law",
        (friction.power_law_head, friction.power_law_velocity),
        (*_power_law("velocity"), *_power_law("flow")),
        coefficient="m",
        kind="empirical",
        tidy="pipe",
    ),
    Law(
        "Prony's form",
        "a V² + b V",
        (friction.prony_head,),
        (
            Form("friction_slope:*", "prony_head({velocity:*}, a, b)", _PRONY, "loss = a V² + b V"),
            Form("friction_slope:*", "prony_head({flow:*}, a, b)", _PRONY, "loss = a Q² + b Q"),
        ),
        kind="empirical",
        tidy="pipe",
    ),
)

MOODY_TABLE = (
    Law(
        "Colebrook",
        "Colebrook's equation",
        (friction.colebrook_factor,),
        (
            Form("friction_factor", "colebrook_factor({reynolds_number}, {relative_roughness})"),
            Form(
                "friction_factor",
                "colebrook_factor({reynolds_number}, {relative_roughness}, 0)",
                (),
                "with no laminar range",
            ),
            Form(
                "friction_factor", "colebrook_factor({reynolds_number}, {relative_roughness}) / 4", (), "as Fanning's f"
            ),
            Form("friction_factor", "colebrook_factor({reynolds_number}, 0)", (), "for smooth pipe"),
        ),
    ),
    Law(
        "Swamee and Jain",
        "Swamee and Jain's factor",
        (friction.swamee_jain_factor,),
        (Form("friction_factor", "swamee_jain_factor({reynolds_number}, {relative_roughness})"),),
    ),
    Law(
        "Haaland",
        "Haaland's factor",
        (friction.haaland_factor,),
        (Form("friction_factor", "haaland_factor({reynolds_number}, {relative_roughness})"),),
    ),
)

GAS = (
    Law(
        "Pole",
        "Pole's formula",
        (friction.pole_flow,),
        (
            Form(
                "flow:ft3/h",
                "pole_flow(h, {diameter:in}, {length:yd}, 1)",
                (Constant("h", 0.01, 100),),
                "with h the pressure over the gravity",
            ),
            Form(
                "flow:ft3/h",
                "pole_flow({head:in}, {diameter:in}, {length:yd}, s)",
                (Constant("s", 0.05, 3, (0.4, 0.45, 0.6), symbols=("s", "gravity")),),
            ),
        ),
        subjects=("gas",),
        kind="empirical",
    ),
)
