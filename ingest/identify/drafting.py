"""Turns a plan and a law into the columns and formulas of a description."""

import re
from typing import Any

from ..formulas.units import conversion
from .laws import Form, Law, Unknown
from .plans import DRIVERS, Plan

_LETTERS = {
    "flow": "q",
    "velocity": "v",
    "friction_slope": "loss",
    "velocity_head": "hv",
    "diameter": "d",
    "area": "area",
}
_PLACEHOLDER = re.compile(r"\{(\w+)(?::([^}]+))?\}")
#: Publishers differ on what water weighs, and on g.
_WEIGHTS = {
    "psi": Unknown("psi_per_ft", 0.4315, 0.4345, (0.433, 0.4335, 1 / 2.31, 0.434, 0.433527504), "psi/ft"),
    "Pa": Unknown("kpa_per_m", 9.77, 9.82, (9.81, 9.80665, 9.8, 9.79), "kPa/m"),
}
_GRAVITY = {
    "ft": Unknown("g", 32.1, 32.25, (32.2, 32.174, 32.16), "ft/s2"),
    "m": Unknown("g", 9.79, 9.82, (9.81, 9.80665, 9.8), "m/s2"),
}


class Draft:
    """Raises LookupError if some column cannot be reached from the arguments."""

    def __init__(self, plan: Plan, law: Law | None) -> None:
        self.plan, self.law = plan, law
        self.coefficient = law.coefficient.name if law else "coefficient"
        #: The numbers that the formulas need and no column gives.
        self.unknowns: dict[str, Unknown] = {}
        self.across: set[str] = set()
        self.names = self._names()
        self._known = {plan.roles[at].quantity: (self.names[at], plan.roles[at].unit) for at in plan.arguments}
        if plan.across.quantity in DRIVERS:
            name = f"{_LETTERS[plan.across.quantity]}_across"
            self._known[plan.across.quantity] = name, plan.across.unit
            self._need(Unknown(name, 1e-9, 1e9, (), plan.across.unit), across=True)
        self._driver = next((quantity for quantity in self._known if quantity in DRIVERS), None)
        self.formulas = {
            self.names[at]: self._formula(at)
            for at, role in enumerate(plan.roles)
            if role.quantity and at not in plan.arguments
        }

    def _names(self) -> list[str]:
        names: list[str] = []
        for at, role in enumerate(self.plan.roles):
            name = self.coefficient if role.quantity == "coefficient" else _LETTERS.get(role.quantity or "", "column")
            names.append(f"{name}_{at + 1}" if name in names or name == "column" else name)
        return names

    def _need(self, unknown: Unknown, across: bool = False) -> str:
        self.unknowns[unknown.name] = unknown
        if across:
            self.across.add(unknown.name)
        return unknown.name

    def _formula(self, at: int) -> str:
        role = self.plan.roles[at]
        return self._get(role.quantity or "", role.unit or "", at)

    def _get(self, quantity: str, unit: str, user: int) -> str:
        """A quantity for the formula of a column: an argument, the first column that holds it, or worked out."""
        repeating, roles = self.plan.shape.repeating, self.plan.roles
        holders = [at for at, role in enumerate(roles) if role.quantity == quantity]
        holders = [at for at in holders if user in repeating or at not in repeating]
        # A loss in feet or metres is worked first, and a pressure from it.
        first = min(holders, key=lambda at: _weight(roles[at].unit) is not None, default=user)
        if quantity in self._known:
            name, own = self._known[quantity]
        elif first != user:
            name, own = self.names[first], roles[first].unit
        elif quantity == "diameter":
            own = "in" if self.plan.system == "US" else "mm"
            low, high = (0.02, 400.0) if own == "in" else (0.5, 1e4)
            name = self._need(Unknown("d", low, high, (), own), self.plan.across.quantity == "diameter")
        else:
            form = self._form(quantity, unit)
            filled = _PLACEHOLDER.sub(lambda found: self._fill(found, user), form.template)
            return self._converted(filled, form.unit, unit)
        if own != unit and _weight(own) is _weight(unit):
            return f"{name}[{unit}]"
        return self._converted(name, own or unit, unit)

    def _form(self, quantity: str, unit: str) -> Form:
        length = unit if unit in _GRAVITY else "ft" if self.plan.system == "US" else "m"
        if quantity == "area":
            return Form(quantity, f"{length}2", f"circle_area({{diameter:{length}}})")
        if quantity == "velocity_head":
            return Form(quantity, length, f"velocity_head({{velocity:{length}/s}}, {self._need(_GRAVITY[length])})")
        if self._driver is None:
            raise LookupError(quantity)
        if quantity == "friction_slope" or self._driver == "friction_slope":
            form = self.law and (self.law.slope if quantity == "friction_slope" else self.law.inverse)
            if not self.law or not form:
                raise LookupError(quantity)
            if form.quantity == quantity:
                for constant in self.law.constants:
                    self._need(constant)
                return form
        if quantity == "flow":
            return Form(quantity, f"{length}3/s", f"pipe_flow({{velocity:{length}/s}}, {{diameter:{length}}})")
        return Form(quantity, f"{length}/s", f"pipe_velocity({{flow:{length}3/s}}, {{diameter:{length}}})")

    def _fill(self, found: re.Match[str], user: int) -> str:
        if found[1] != "c":
            text = self._get(found[1], found[2], user)
            is_argument = found.string[found.start() - 1] in "( " and found.string[found.end() :][:1] in ",)"
            alone = is_argument and found.string[: found.start()].rstrip()[-1:] in "(,"
            return text if alone or re.fullmatch(r"\w+(\[[^\]]*\]|\([^()]*\))?", text) else f"({text})"
        if self.law and "coefficient" not in self._known:
            # With no diameter in it, a coefficient must take up the change from one size to the next.
            sized = self.plan.across.quantity == "diameter" and "{diameter" not in self.law.slope.template
            self._need(self.law.coefficient, sized or self.plan.across.quantity == "coefficient")
        return self.coefficient

    def _converted(self, text: str, source: str, target: str) -> str:
        factor, weights = conversion(source, target), (_weight(source), _weight(target))
        if weights[0] is not weights[1]:
            for weight, sign in zip(weights, (-1, 1), strict=True):
                if weight:
                    factor /= conversion("m/m", weight.unit or "") ** sign
                    text = f"{text} {'*' if sign > 0 else '/'} {self._need(weight)}"
        return text if abs(factor - 1) < 1e-9 else f"{factor:.9g} * {text}"

    def columns(self) -> list[dict[str, Any]]:
        return [
            {
                "name": name,
                "quantity": role.quantity,
                "unit": role.unit,
                "across": at in self.plan.shape.repeating,
                "formula": self.formulas.get(name),
            }
            for at, (name, role) in enumerate(zip(self.names, self.plan.roles, strict=True))
        ]


def _weight(unit: str | None) -> Unknown | None:
    """What turns a head of water into this unit of pressure."""
    top = (unit or "").partition("/")[0]
    return _WEIGHTS["psi"] if top == "psi" else _WEIGHTS["Pa"] if top in ("Pa", "kPa", "bar") else None
