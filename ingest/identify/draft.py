"""A description in the making: the table's columns and parameters, and what is known of each so far."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..fitting.constants import Offer
from ..formulas import Array
from ..formulas.expression import Expression, compiled
from ..formulas.law import Constant, Law
from ..grids.grid import GridColumn


@dataclass(eq=False, kw_only=True)
class Variable:
    """A column of the description, which stands for one printed column in each group; or a parameter."""

    name: str
    #: Rows by groups, or any shape that broadcasts to it. A column has its printed figures here.
    values: Array
    across: bool = False
    quantity: str | None = None
    unit: str | None = None
    #: Other units that its words leave open, and whether its quantity is only a guess. Arithmetic must settle both.
    other_units: tuple[str, ...] = ()
    is_guess: bool = False
    #: The page does not state its unit; or, of a diameter or a coefficient, its value.
    is_assumed: bool = False
    columns: tuple[GridColumn, ...] = ()
    #: Its words, without the figures that differ from group to group.
    head: str = ""
    #: Those words name the figures across the top, and not this column.
    is_unheaded: bool = False
    #: One unit of each figure's last place.
    last_place: Array = field(default_factory=lambda: np.zeros(()))
    #: What its formula gives, once it has one.
    computed: Array | None = None
    #: Formulas may use it.
    is_known: bool = False
    #: Its further keys in the description.
    keys: dict[str, Any] = field(default_factory=dict)

    @property
    def is_words(self) -> bool:
        return bool(self.columns) and self.columns[0].is_words

    @property
    def is_per_row(self) -> bool:
        """It is a column, or is worked from columns."""
        return bool(self.columns) or "formula" in self.keys

    @property
    def given(self) -> Array:
        """What a formula that uses it is given."""
        return self.values if self.computed is None else self.computed

    @property
    def is_rounded(self) -> bool:
        return bool(self.keys.get("rounded"))

    def settle_unit(self, unit: str | None) -> None:
        """Arithmetic has borne out its quantity, in this unit."""
        self.is_assumed |= unit != self.unit
        self.unit, self.other_units, self.is_guess = unit, (), False


@dataclass(kw_only=True)
class Draft:
    columns: list[Variable]
    groups: int
    parameters: list[Variable] = field(default_factory=list)
    #: What the rows run by, and what the groups do.
    argument: Variable | None = None
    argument_across: Variable | None = None
    #: The bores that the page suggests, while no arithmetic has chosen among them.
    bores: list[Offer] = field(default_factory=list)
    bore_is_stated: bool = False
    #: No word says what its columns are, so their meanings stand only if a named law pins them down.
    is_wordless: bool = False
    law: Law | None = None
    coefficient: str | None = None
    remarks: list[str] = field(default_factory=list)

    @property
    def variables(self) -> list[Variable]:
        return [*self.columns, *self.parameters]

    def named(self, name: str) -> Variable | None:
        return next((variable for variable in self.variables if variable.name == name), None)

    def with_quantity(self, quantity: str) -> list[Variable]:
        """The argument first."""
        found = [variable for variable in self.variables if variable.quantity == quantity]
        return sorted(
            found,
            key=lambda variable: (variable is not self.argument, "formula" in variable.keys and bool(variable.columns)),
        )

    def sources(self, target: Variable) -> list[Variable]:
        """What a formula for this column may use."""
        known = (each for each in self.variables if each.is_known and each is not target and not each.is_words)
        return [each for each in known if target.across or not each.across]

    def free_name(self, stem: str, taken: Iterable[str] = ()) -> str:
        names = {*(variable.name for variable in self.variables), *taken}
        return next(
            name
            for count in range(1, len(names) + 2)
            if (name := stem if count == 1 else f"{stem}_{count}") not in names
        )

    def rename(self, variable: Variable, name: str) -> None:
        for each in (each for each in self.variables if "formula" in each.keys):
            each.keys["formula"] = re.sub(rf"\b{variable.name}\b", name, each.keys["formula"])
        if self.coefficient == variable.name:
            self.coefficient = name
        variable.name = name

    def add_parameter(self, stem: str, values: Array, **fields: Any) -> Variable:
        fields.setdefault("across", np.size(values) > 1)
        parameter = Variable(name=self.free_name(stem), values=values, is_known=True, **fields)
        self.parameters.append(parameter)
        return parameter

    def add_worked(self, stem: str, formula: str, quantity: str | None, unit: str | None) -> Variable:
        """A parameter that each row works out from its arguments, as a length from its feet and inches."""
        values = self.evaluate(self.expression(formula))
        across = np.ndim(values) > 0 and values.shape[-1] > 1
        return self.add_parameter(stem, values, across=across, quantity=quantity, unit=unit, keys={"formula": formula})

    def expression(self, formula: str, constants: Iterable[Constant] = ()) -> Expression:
        units = {each.name: each.unit for each in self.variables} | {each.name: each.unit for each in constants}
        words = set(re.findall(r"\w+", formula))
        return compiled(formula, tuple((name, unit) for name, unit in units.items() if name in words))

    def formulas(self) -> list[Expression]:
        """Those that its columns have so far."""
        return [self.expression(column.keys["formula"]) for column in self.columns if "formula" in column.keys]

    def evaluate(self, expression: Expression, given: Mapping[str, Array] | None = None) -> Array:
        known = {each.name: each.given for each in self.variables if each.name in expression.names} | dict(given or {})
        return expression(known.__getitem__)
