"""The registry of laws. Descriptions, identification, look-up and the site's SQL functions all draw on it."""

from . import channels, continuity, friction, outlets, weirs
from .law import Constant, Form, Law

G_FEET = Constant("g", 32.1, 32.25, (32.2, 32.174, 32.16), "ft/s2")
G_METRES = Constant("g_si", 9.79, 9.82, (9.81, 9.80665, 9.81456, 9.8), "m/s2")
PSI_PER_FOOT = Constant("psi_per_ft", 0.4315, 0.4345, (0.433, 0.4335, 1 / 2.31, 0.434, 0.433527504), "psi/ft")
KPA_PER_METRE = Constant("kpa_per_m", 9.77, 9.82, (9.81, 9.80665, 9.8, 9.79), "kPa/m")

_SLOPE = "friction_slope:m/m"
_C = Constant("C", 35, 175, (100, 120, 130, 140, 150, 110, 90, 80, 145, 135, 155, 160, 60), symbols="c|chw")
_N = Constant("n", 0.007, 0.06, (0.013, 0.012, 0.011, 0.01, 0.009, 0.015, 0.014, 0.017, 0.02, 0.025), symbols="n")
_CS = Constant("Cs", 0.24, 0.42, (0.345, 0.37, 0.31, 0.267), symbols="cs|c s")
_F = Constant("f", 0.008, 0.08, (0.02, 0.025, 0.03, 0.04), symbols="f")
_ROUGHNESSES = (0.045, 0.0015, 0.04572, 0.046, 0.001524, 0.15, 0.1524, 0.26, 0.25908, 0.03, 0.06, 0.6, 1.5, 1e-5)
_VISCOSITIES = (1.0, 1.004, 1.13, 1.31, 1.14, 1.141, 1.307, 1.12, 1.122, 1.124, 1.1306)
_DARCY = (
    Constant("roughness", 1e-5, 10, _ROUGHNESSES, "mm", "e|ε|k|ks|roughness"),
    Constant("nu", 0.28, 2.0, _VISCOSITIES, "mm2/s"),
    G_METRES,
)
_ZETA = Constant("a", 0.003, 0.012, (0.005, 0.01))
_M = Constant("m", 1e-15, 1e18, per_group=True)
_X = Constant("x", 1.6, 2.1, (2.0, 1.85))
_Y = Constant("y", 0.9, 5.6, (1.25,))
_PRONY = (Constant("a", 1e-15, 1e9, per_group=True), Constant("b", 1e-15, 1e9, per_group=True))
_BAZIN_M = Constant("m", 0.05, 4, (0.109, 0.29, 0.833, 1.54, 2.35, 3.17), symbols="m|gamma")
_DISCHARGE_C = Constant("c", 0.5, 1.02, (1.0, 0.97, 0.98, 0.61, 0.62, 0.6, 0.9), symbols="c|cd|coefficient")
_FRANCIS_C = Constant("c", 3.0, 3.6, (3.33, 10 / 3, 3.31))
_RADIUS_POWER = Constant("p", 0.5, 0.7, (2 / 3, 0.5, 0.63))
_CHANNEL = "hydraulic (?:mean )?(?:radius|depth)|channel|canal|ditch|chezy|kutter|bazin"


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


def _chezy_by(c: str, *constants: Constant) -> tuple[Form, ...]:
    """Chezy's c in feet and in metres, and the velocity that follows from it."""
    velocity = f"chezy_velocity({c}, {{hydraulic_radius:ft}}, {{friction_slope:m/m}})"
    return (
        Form("chezy_c", c, constants),
        Form("chezy_c", f"sqrt(0.3048) * {c}", constants, "in metres"),
        Form("velocity:ft/s", velocity, constants),
    )


def _over_a_weir(template: str, *constants: Constant) -> tuple[Form, ...]:
    """For the whole crest, and for a unit of its length."""
    return (
        Form("flow:ft3/s", template.replace("LENGTH", "{weir_length:ft}"), constants),
        Form("weir_discharge:ft3/s/ft", template.replace("LENGTH", "1"), constants),
    )


LAWS: tuple[Law, ...] = (
    # What holds whatever the pipe is made of
    Law(
        "Continuity",
        "continuity",
        (continuity.pipe_flow, continuity.pipe_velocity),
        (
            Form("velocity:ft/s", "pipe_velocity({flow:ft3/s}, {diameter:ft})"),
            Form("flow:ft3/s", "pipe_flow({velocity:ft/s}, {diameter:ft})"),
        ),
        kind="identity",
    ),
    Law(
        "Area of a circle",
        "π D² / 4",
        (continuity.circle_area,),
        (Form("area:ft2", "circle_area({diameter:ft})"), Form("hydraulic_radius:ft", "{diameter:ft} / 4")),
        kind="identity",
    ),
    Law(
        "Velocity head",
        "V² / 2g",
        (continuity.velocity_head,),
        (
            Form("velocity_head:ft", "velocity_head({velocity:ft/s}, g)", (G_FEET,)),
            Form("head:ft", "velocity_head({velocity:ft/s}, g)", (G_FEET,)),
        ),
        kind="identity",
    ),
    Law(
        "Head and pressure",
        "the weight of water",
        (outlets.water_pressure,),
        (
            Form("pressure:psi", "water_pressure({head:ft}, psi_per_ft)", (PSI_PER_FOOT,)),
            Form("head:ft", "{pressure:psi} / water_pressure(1, psi_per_ft)", (PSI_PER_FOOT,)),
        ),
        kind="identity",
    ),
    Law(
        "Spouting velocity",
        "√(2 g h)",
        (outlets.spouting_velocity,),
        (
            Form("velocity:ft/s", "spouting_velocity({head:ft}, g)", (G_FEET,)),
            Form("velocity:ft/s", "spouting_velocity({velocity_head:ft}, g)", (G_FEET,)),
        ),
        kind="identity",
    ),
    # Friction in full pipes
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
        words="hazen",
        coefficient="C",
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
            *_chezy_by("manning_c({hydraulic_radius:ft}, n)", _N),
        ),
        words="manning",
        coefficient="n",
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
        words="scobey",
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
            *_chezy_by("kutter_c({friction_slope:m/m}, 4 * {hydraulic_radius:ft}, n)", _N),
            Form("chezy_c", "kutter_c(0.001, 4 * {hydraulic_radius:ft}, n)", (_N,), "at a slope of 0.001"),
        ),
        words="kutter",
        coefficient="n",
        tidy="pipe",
    ),
    Law(
        "Darcy-Weisbach",
        "Darcy-Weisbach",
        (friction.darcy_slope, friction.darcy_velocity),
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
        ),
        words="darcy weisbach|colebrook|moody|swamee|haaland",
        coefficient="roughness",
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
        words="darcy|weisbach",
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
        words="weisbach",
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
        words="darcy",
        coefficient="a",
        tidy="pipe",
    ),
    Law(
        "Cox",
        "Cox's formula",
        (friction.cox_slope,),
        (Form(_SLOPE, "cox_slope({velocity:ft/s}, {diameter:in})"),),
        words=r"\bcox\b",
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
                (Constant("b", 0.0001, 0.0004, (0.00023, 0.000185, 0.00014), symbols="b"),),
            ),
        ),
        words="flamant",
        subject="flamant",
        coefficient="b",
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
                (_FAHRENHEIT := Constant("temperature", 32, 212, (50, 60), "°F", "t|temperature"),),
            ),
            Form(
                "velocity:ft/s", "{friction_slope:m/m} / laminar_slope(1, {diameter:in}, temperature)", (_FAHRENHEIT,)
            ),
        ),
        words="laminar",
        coefficient="temperature",
        tidy="pipe",
    ),
    Law(
        "Hose loss",
        "the formula for hose",
        (friction.hose_loss,),
        (
            Form(
                "friction_slope:psi/100ft", "hose_loss({flow:gal/min}, c)", (Constant("c", 1e-3, 5e3, per_group=True),)
            ),
            Form("friction_slope:psi/100ft", "hose_loss({flow:gal/min}, 2, 1)", (), "the underwriters' 2 Q² + Q"),
        ),
        subject=r"\bhose",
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
    # The Moody table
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
        words="colebrook|moody",
    ),
    Law(
        "Swamee and Jain",
        "Swamee and Jain's factor",
        (friction.swamee_jain_factor,),
        (Form("friction_factor", "swamee_jain_factor({reynolds_number}, {relative_roughness})"),),
        words="swamee",
    ),
    Law(
        "Haaland",
        "Haaland's factor",
        (friction.haaland_factor,),
        (Form("friction_factor", "haaland_factor({reynolds_number}, {relative_roughness})"),),
        words="haaland",
    ),
    # Nozzles and orifices
    Law(
        "Nozzle",
        "the nozzle formula",
        (outlets.nozzle_flow,),
        (Form("flow:gal/min", "nozzle_flow({pressure:psi}, {nozzle_diameter:in}, c)", (_DISCHARGE_C,)),),
        words="nozzle|orifice|jet",
        coefficient="c",
        kind="empirical",
    ),
    Law(
        "Orifice",
        "the orifice formula",
        (outlets.orifice_flow,),
        (Form("flow:ft3/s", "orifice_flow({head:ft}, {nozzle_diameter:ft}, c, 32.17)", (_DISCHARGE_C,)),),
        coefficient="c",
        kind="empirical",
    ),
    # Weirs and flumes
    Law(
        "Francis",
        "Francis's formula",
        (weirs.francis_discharge,),
        (
            *_over_a_weir("francis_discharge({head:ft}, LENGTH, 0, c)", _FRANCIS_C),
            Form(
                "flow:ft3/s",
                "francis_discharge({head:ft}, {weir_length:ft}, 2, c)",
                (_FRANCIS_C,),
                "with two end contractions",
            ),
        ),
        words="francis",
        subject="weir|notch",
        tidy="weir",
    ),
    Law(
        "Cipolletti",
        "Cipolletti's formula",
        (weirs.cipolletti_discharge,),
        _over_a_weir("cipolletti_discharge({head:ft}, LENGTH, c)", Constant("c", 3.3, 3.45, (3.367, 3.3667, 3.37))),
        words="cipp?oll?etti",
        subject="cipp?oll?etti|trapezoid",
        tidy="weir",
    ),
    Law(
        "Bazin",
        "Bazin's formula",
        (weirs.bazin_discharge,),
        (Form("weir_discharge:ft3/s/ft", "bazin_discharge({head:ft}, {weir_height:ft}, g)", (G_FEET,)),),
        words="bazin",
        subject="weir",
        tidy="weir",
    ),
    Law(
        "Rectangular weir",
        "the weir formula",
        (),
        _over_a_weir("c * LENGTH * {head:ft}^1.5", Constant("c", 2.3, 4.2)),
        subject="weir|notch",
        kind="empirical",
        tidy="weir",
    ),
    Law(
        "V-notch",
        "the V-notch formula",
        (weirs.v_notch_discharge,),
        (
            Form(
                "flow:ft3/s",
                "v_notch_discharge({head:ft}, c, p)",
                (Constant("p", 2.4, 2.55, (2.5, 2.48, 2.47)), Constant("c", 0.2, 5, (2.54, 2.5, 2.49), per_group=True)),
            ),
        ),
        subject="notch|triangular",
        kind="empirical",
    ),
    Law(
        "Parshall flume",
        "Parshall's formula",
        (weirs.parshall_discharge,),
        (Form("flow:ft3/s", "parshall_discharge({head:ft}, {weir_length:ft})"),),
        words="parshall",
        subject="flume",
    ),
    Law(
        "Flume rating",
        "the flume's rating",
        (),
        (
            Form(
                "flow:ft3/s",
                "c * {head:ft}^p",
                (Constant("p", 1.4, 2.6, (1.55,), per_group=True), Constant("c", 0.01, 1000, per_group=True)),
            ),
        ),
        subject="flume",
        kind="empirical",
    ),
    # Channels. Kutter and Manning have their forms above.
    Law(
        "Chezy",
        "Chezy's formula",
        (channels.chezy_velocity,),
        (Form("velocity:ft/s", "chezy_velocity({chezy_c}, {hydraulic_radius:ft}, {friction_slope:m/m})"),),
        kind="identity",
    ),
    Law(
        "Bazin for channels",
        "Bazin's formula for channels",
        (channels.bazin_c,),
        _chezy_by("bazin_c({hydraulic_radius:ft}, m)", _BAZIN_M),
        words="bazin",
        subject=_CHANNEL,
        coefficient="m",
    ),
    Law(
        "Darcy and Bazin",
        "Darcy and Bazin's formula",
        (channels.darcy_bazin_c,),
        _chezy_by("darcy_bazin_c({hydraulic_radius:ft}, a, b)", Constant("a", 0.002, 0.02), Constant("b", 0.03, 9)),
        words="darcy and bazin",
        subject=_CHANNEL,
    ),
    Law(
        "Part-full pipe",
        "the geometry of a part-full pipe",
        (channels.part_full_area, channels.part_full_radius, channels.part_full_velocity, channels.part_full_flow),
        (
            Form("area_ratio", "part_full_area({depth_ratio})"),
            Form("area_ratio", "pi / 4 * part_full_area({depth_ratio})", (), "over D²"),
            Form("radius_ratio", "part_full_radius({depth_ratio})"),
            Form("radius_ratio", "part_full_radius({depth_ratio}) / 4", (), "over D"),
            Form("velocity_ratio", "part_full_velocity({depth_ratio}, p)", (_RADIUS_POWER,)),
            Form("flow_ratio", "part_full_flow({depth_ratio}, p)", (_RADIUS_POWER,)),
        ),
        kind="empirical",
    ),
    # Gas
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
                (Constant("s", 0.05, 3, (0.4, 0.45, 0.6), symbols="s|gravity"),),
            ),
        ),
        subject=r"\bgas|acetylene",
        kind="empirical",
    ),
)
