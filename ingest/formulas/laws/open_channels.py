"""Open channels and part-full pipes. Kutter's and Manning's forms for them stand with those for full pipes."""

from .. import channels
from ..law import Constant, Form, Law

_BAZIN_M = Constant("m", 0.05, 4, (0.109, 0.29, 0.833, 1.54, 2.35, 3.17), symbols=("m", "gamma"))
_RADIUS_POWER = Constant("p", 0.5, 0.7, (2 / 3, 0.5, 0.63))


def chezy_by(c: str, *constants: Constant) -> tuple[Form, ...]:
    """Chezy's c in feet and in metres, and the velocity that follows from it."""
    velocity = f"chezy_velocity({c}, {{hydraulic_radius:ft}}, {{friction_slope:m/m}})"
    return (
        Form("chezy_c", c, constants),
        Form("chezy_c", f"sqrt(0.3048) * {c}", constants, "in metres"),
        Form("velocity:ft/s", velocity, constants),
    )


CHANNELS = (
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
        chezy_by("bazin_c({hydraulic_radius:ft}, m)", _BAZIN_M),
        subjects=("channel",),
        coefficient="m",
    ),
    Law(
        "Darcy and Bazin",
        "Darcy and Bazin's formula",
        (channels.darcy_bazin_c,),
        chezy_by("darcy_bazin_c({hydraulic_radius:ft}, a, b)", Constant("a", 0.002, 0.02), Constant("b", 0.03, 9)),
        subjects=("channel",),
    ),
    Law(
        "Part-full section",
        "the geometry of a part-full pipe",
        (channels.part_full_area, channels.part_full_radius),
        (
            Form("area_ratio", "part_full_area({depth_ratio})"),
            Form("area_ratio", "pi / 4 * part_full_area({depth_ratio})", (), "over D²"),
            Form("radius_ratio", "part_full_radius({depth_ratio})"),
            Form("radius_ratio", "part_full_radius({depth_ratio}) / 4", (), "over D"),
        ),
        kind="identity",
    ),
    Law(
        "Part-full pipe",
        "the geometry of a part-full pipe",
        (channels.part_full_velocity, channels.part_full_flow),
        (
            Form("velocity_ratio", "part_full_velocity({depth_ratio}, p)", (_RADIUS_POWER,)),
            Form("flow_ratio", "part_full_flow({depth_ratio}, p)", (_RADIUS_POWER,)),
        ),
        kind="empirical",
    ),
)
