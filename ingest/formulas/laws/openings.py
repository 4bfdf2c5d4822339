"""Flow through nozzles and orifices, and over weirs and flumes."""

from .. import outlets, weirs
from ..law import Constant, Form, Law
from .constants import G_FEET

_DISCHARGE_C = Constant("c", 0.5, 1.02, (1.0, 0.97, 0.98, 0.61, 0.62, 0.6, 0.9), symbols=("c", "cd", "coefficient"))
_FRANCIS_C = Constant("c", 3.0, 3.6, (3.33, 10 / 3, 3.31))


def _over_a_weir(template: str, *constants: Constant) -> tuple[Form, ...]:
    """For the whole crest, and for a unit of its length."""
    return (
        Form("flow:ft3/s", template.replace("LENGTH", "{weir_length:ft}"), constants),
        Form("weir_discharge:ft3/s/ft", template.replace("LENGTH", "1"), constants),
    )


NOZZLES = (
    Law(
        "Nozzle",
        "the nozzle formula",
        (outlets.nozzle_flow,),
        (Form("flow:gal/min", "nozzle_flow({pressure:psi}, {nozzle_diameter:in}, c)", (_DISCHARGE_C,)),),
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
)

WEIRS = (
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
        subjects=("weir",),
        tidy="weir",
    ),
    Law(
        "Cipolletti",
        "Cipolletti's formula",
        (weirs.cipolletti_discharge,),
        _over_a_weir("cipolletti_discharge({head:ft}, LENGTH, c)", Constant("c", 3.3, 3.45, (3.367, 3.3667, 3.37))),
        subjects=("trapezoid",),
        tidy="weir",
    ),
    Law(
        "Bazin",
        "Bazin's formula",
        (weirs.bazin_discharge,),
        (Form("weir_discharge:ft3/s/ft", "bazin_discharge({head:ft}, {weir_height:ft}, g)", (G_FEET,)),),
        subjects=("weir",),
        tidy="weir",
    ),
    Law(
        "Rectangular weir",
        "the weir formula",
        (),
        _over_a_weir("c * LENGTH * {head:ft}^1.5", Constant("c", 2.3, 4.2)),
        subjects=("weir",),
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
        subjects=("notch",),
        kind="empirical",
    ),
    Law(
        "Parshall flume",
        "Parshall's formula",
        (weirs.parshall_discharge,),
        (Form("flow:ft3/s", "parshall_discharge({head:ft}, {weir_length:ft})"),),
        subjects=("flume",),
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
        subjects=("flume",),
        kind="empirical",
    ),
)
