"""What holds whatever the pipe is made of."""

from .. import continuity, outlets
from ..law import Form, Law
from .constants import G_FEET, PSI_PER_FOOT

IDENTITIES = (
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
        "Loss in a length",
        "the loss in the length",
        (),
        (
            Form("head_loss:m", "{friction_slope:m/m} * {length:m}"),
            Form("pressure_loss:kPa", "{friction_slope:kPa/m} * {length:m}"),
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
)
