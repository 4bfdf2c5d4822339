import re

import numpy as np
import pint
import pytest

from frictiondb._stages.ingest.books import load_book, parse_book
from frictiondb._stages.ingest.errors import DescriptionError
from frictiondb._stages.ingest.formulas.expression import Expression
from frictiondb._stages.ingest.formulas.units import UNITS

GOOD = """
name = "mine"
[[table]]
name = "areas"
parameters.k = { value = 2 }
columns = [{ name = "d", unit = "in" }, { name = "a", formula = "k * d[ft]^2" }]
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('name = "mine"', "", "name: this key is required"),
        ('name = "mine"', 'name = "mine"\nmade = "abacus"', "made: Input should be"),
        ("formula =", "fromula =", "table[1].columns[2].fromula: no such key"),
        ("value = 2", 'value = "two"', "table[1].parameters.k.value: "),
        ("value = 2", "range = [3, 1]", "table[1].parameters.k: range must rise"),
        ("value = 2", 'heading = "k ="', "table[1].parameters.k.heading[1]: needs one {}"),
        ("k * d", "j * d", "formula of a: unknown name 'j'"),
        ("k * d", "a * d", "formula of a: goes round in a circle"),
        ("[ft]", "[ft/s]", "formula of a: cannot convert in (length) to ft/s"),
        ("k *", "sqrt(k, 2) *", "formula of a: sqrt takes (x)"),
        ('name = "areas"', 'name = "areas"\nlayout = "grid"', "layout: a grid needs columns with across"),
        ('name = "areas"', 'name = "areas"\nlike = "other"', "table[1].like: no earlier table"),
        ("value = 2 }", "value = 2", "line 5"),
    ],
)
def test_a_fault_is_named_by_its_key(old, new, message):
    with pytest.raises(DescriptionError) as error:
        parse_book(GOOD.replace(old, new), "mine.toml")
    assert str(error.value).startswith("mine.toml: ")
    assert message in str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_description_may_be_saved_by_notepad(tmp_path, encoding):
    (tmp_path / "mine.toml").write_bytes(GOOD.replace("\n", "\r\n").encode(encoding))
    assert load_book(tmp_path / "mine.toml").text == GOOD


def test_an_unknown_book_lists_the_built_in_ones():
    with pytest.raises(DescriptionError, match=r"usbr-1987: .* usbr-1978"):
        load_book("usbr-1987")


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').getcwd()",
        "x.real",
        "(lambda: 1)()",
        "[x for x in (1, 2)]",
        "'a' * 9",
        "x if x else 1",
        "open(x)",
        "sqrt(x=1)",
        "x; x",
        "1j",
        "(" * 150 + "x",
        "x+" * 300 + "x",
    ],
)
def test_an_expression_is_arithmetic_and_nothing_else(text):
    with pytest.raises(ValueError, match=r"."):
        Expression(text, {"x": None})


def test_a_tower_of_powers_overflows_instead_of_running():
    assert Expression("9^9^9^9^9", {})(lambda name: np.array(0.0)) == np.inf


def test_units_agree_with_pint():
    registry = pint.UnitRegistry()
    registry.define("acreft = 43560 * ft**3")
    registry.define("Mimpgal = 1e6 * imperial_gallon")
    registry.define("impgal = imperial_gallon")
    registry.define("ksc = kilogram_force / cm**2")
    registry.define("milin = inch / 1000")
    for name, unit in UNITS.items():
        text = re.sub(r"\bin(?![a-z])", "inch", name.replace("acre-ft", "acreft").replace("%", "percent"))
        text = re.sub(r"/(\d+)(\w+)", r"/(\1*\2)", re.sub(r"(?<=[a-z])([23])", r"**\1", text))
        if unit.dimension == "slope" and name.startswith(("psi", "Pa", "daPa", "kPa", "MPa", "mbar", "bar", "ksc")):
            text += " / (mH2O / m)"
        if unit.dimension == "flow" and name.split()[-1].startswith(("kg", "t/", "lb")):
            text += " / (1000 * kg / m**3)"
        if name[0].isdigit():
            text = text.replace(" ", " * ", 1)
        quantity = registry.Quantity(1) * registry.parse_expression(text)
        assert unit.si == pytest.approx(quantity.to_base_units().magnitude, rel=3e-6 if "rod" in name else 1e-9), name
