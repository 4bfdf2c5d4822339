"""One plan tried with one law."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ..books.description import TableSpec
from ..fitting.sheet import Sheet, read_sheet
from ..formulas import Array
from ..formulas.units import UNITS, conversion
from ..layout.table_kinds import outline, with_rows
from .bores import standard_bores
from .drafting import Draft
from .fitting import Fit, Fitter, Offer
from .labels import read_label, stated_value
from .laws import POWER_LAW, Law
from .plans import Plan, group_labels, stated_across
from .survey import Survey

#: How many agreeing figures one unexplained digit is worth, in choosing between fits.
DIGIT = 0.3
#: The most rows that a fit is made on, spread over the table.
MOST_ROWS = 150


class Trial:
    """Raises LookupError or ValueError if the law cannot be applied to the plan."""

    def __init__(self, survey: Survey, plan: Plan, law: Law | None, like: "Trial | None" = None) -> None:
        """`like` is a trial of the same plan, whose figures need not be laid out again."""
        self.survey, self.plan, self.law = survey, plan, law
        self.draft = Draft(plan, law)
        order = (
            "across",
            "g_si",
            self.draft.coefficient,
            "a",
            "b",
            "x",
            "y",
            "nu",
            "d",
            "psi_per_ft",
            "kpa_per_m",
            "g",
            "k",
        )
        names = sorted(self.draft.unknowns, key=lambda name: order.index(name) if name in order else 0)
        if law and law.name == POWER_LAW:  # Its coefficient is whatever the exponents leave over.
            names.sort(key=lambda name: name == law.coefficient.name)
        self.unknowns = {name: self.draft.unknowns[name] for name in names}
        self.sheet = self._sheet(TableSpec.model_validate(self.document()), like)
        self.fitter = Fitter(self.sheet, self.unknowns)
        self.stated = {name: self._stated(name) for name in self.unknowns}
        self.fit = self.fitter.start({name: self._first_guess(name) for name in self.unknowns})

    def document(self) -> dict[str, Any]:
        """The table as a description has it, with its unknowns still to be filled in."""
        columns, shape = self.draft.columns(), self.plan.shape
        for at, (column, members) in enumerate(zip(columns, shape.members, strict=True)):
            values = self.survey.values[:, members]
            if self.survey.worded[members[0]]:
                column["kind"] = "text"
            elif at in self.plan.arguments:
                column["carry"] = column["quantity"] in ("diameter", "coefficient") and bool(np.isnan(values).any())
            elif (large := values[values >= 1000]).size > 2 and np.mean(large % 10 == 0) > 0.8:
                column["made"] = "slide-rule"  # Rounded to so many figures, with zeros to fill the places.
        parameters = {
            name: {"unit": unknown.unit, "across": name in self.draft.across, "value": 1.0}
            for name, unknown in self.unknowns.items()
        }
        layout = {"layout": shape.layout, "blocks": shape.groups if shape.layout == "blocks" else None}
        widest = not self.survey.block.slotted and self.survey.width != self.survey.block.width()
        blanks = (self.survey.block.slotted and self.survey.leaves_blanks) or widest
        return {"name": "trial", **layout, "blanks": blanks, "columns": columns, "parameters": parameters}

    def _sheet(self, spec: TableSpec, like: "Trial | None") -> Sheet:
        if like and like.draft.names == self.draft.names and like.sheet.spec.arguments == spec.arguments:
            return replace(like.sheet, table=replace(like.sheet.table, spec=spec))
        empty = outline(self.survey.block, spec)
        if empty and self.plan.shape.layout == "blocks" and self.plan.separate:
            empty = replace(empty, spec=spec.model_copy(update={"separate": True}))
        tables = with_rows(empty) if empty else []
        if not tables or (self.plan.shape.repeating and tables[0].groups != self.plan.shape.groups):
            raise LookupError("the block is not of this shape")
        sheet = read_sheet(tables[0])
        count = len(sheet.printed)
        return sheet.take(np.unique(np.linspace(0, count - 1, min(count, MOST_ROWS)).astype(int)).tolist())

    def _stated(self, name: str) -> list[Offer]:
        """The values that the heads and captions give an unknown."""
        survey, unit = self.survey, self.unknowns[name].unit or ""
        if name in self.draft.across:
            series = stated_across(survey, self.plan.shape)
            if name == "d":
                said = {u for labels in group_labels(survey, self.plan.shape) for u in labels[-1].units}
                return self._bores([(values, said) for values in series], unit)
            return [Offer(values, 0) for values in series if name != "m"]
        if name == "d":
            labels = [label for label in survey.captions if label.unit_of("diameter") or label.quantity == "diameter"]
            labels += [survey.everything] * (survey.everything.is_inside or not labels)
            labels.sort(key=lambda label: not label.is_inside)
            said_of = {
                n: set(label.units)
                for label in labels
                for n in _sizes(label.text) or label.numbers[: 2 * (label.quantity == "diameter")]
            }
            return self._bores([(np.array([size]), said) for size, said in said_of.items()][:4], unit)
        value = stated_value(self.law.symbols, survey.everything.text) if self.law else None
        if value and name == self.draft.coefficient:
            return [Offer(np.array([value * scale]), 0) for scale in ((1, 25.4, 304.8, 1000) if unit == "mm" else (1,))]
        return []

    def _bores(self, series: list[tuple[Array, set[str]]], unit: str) -> list[Offer]:
        offers = []
        for values, said in series:
            lengths = [own for own in sorted(said) if UNITS[own].dimension == "length"]
            usual = "m" if unit == "mm" and np.nanmax(values) < 5 else unit
            for own in [own for own in lengths if own in ("in", "mm")] or [usual, *lengths]:
                factor = round(conversion(own, unit), 12)
                offers.append(Offer(values * factor, 0))
                bores = standard_bores(values, own) if own in ("in", "mm") else []
                offers += [Offer(inside * factor, 1) for inside in bores]
        return sorted(offers, key=lambda offer: offer.cost)

    def _first_guess(self, name: str) -> Array:
        unknown = self.unknowns[name]
        usual = unknown.usual[0] if unknown.usual else float(np.sqrt(unknown.low * unknown.high))
        guess = np.full(self.plan.shape.groups if name in self.draft.across else 1, float(usual))
        for offer in self.stated[name][:1]:
            guess = np.where((offer.values >= unknown.low) & (offer.values <= unknown.high), offer.values, guess)
        return guess

    @property
    def loose(self) -> int:
        """How many figures agree at all."""
        return int(np.count_nonzero(self.fitter.reaches(self.fit.values)[-1] <= 1))

    def settle(self) -> bool:
        """Give the unknowns their plainest values. False if the table does not fix them."""
        anchor = next((name for name in self.unknowns if name == "d" or name.endswith("_across")), None)
        quantities = {role.quantity for role in self.plan.roles}
        # From loss alone, a smaller pipe cannot be told from a rougher one. Something else must fix one of the two.
        fixed = anchor is None or (anchor == "d" and ({"flow", "velocity"} <= quantities or "area" in quantities))
        starts: list[Fit | None] = [self.fit] * (fixed or self.draft.coefficient not in self.unknowns)
        for name in [] if starts else filter(None, (anchor, self.draft.coefficient)):
            if name == anchor or anchor == "d":
                starts += [self.fitter.pinned(self.fit, name, offer, slack=0.15) for offer in self.stated[name]]
        if fixed and anchor:
            starts += [next(filter(None, (self.fitter.pinned(self.fit, anchor, o) for o in self.stated[anchor])), None)]
        fits = [self.fitter.simplified(start, self.stated) for start in starts if start]
        self.fit = max(fits, key=lambda fit: fit.merit - DIGIT * fit.cost, default=self.fit)
        return bool(fits)

    @property
    def score(self) -> float:
        cost = self.fit.cost + self.plan.doubt
        if self.law:
            named = re.search(self.law.words, self.survey.everything.text) is not None
            cost += 3 * (self.law.name == POWER_LAW) + 0.2 * bool(self.law.variant) - 12 * named
        return self.fit.merit - DIGIT * cost - self.plan.handicap


def _sizes(text: str) -> list[float]:
    """The figures that stand before a unit of pipe size, or after a word for it."""
    number = r"((?:\d+[ -])?\d+/\d+|\d*\.?\d+)"
    found = re.findall(rf"\b(?:dia(?:meter)?|i ?d|d|bore|dn|size)(?: ?(?:of|=|in|inch|inches|mm))* ?{number}", text)
    found += re.findall(rf"(?<![\d./]){number} ?(?:in|inch|inches|mm)\b", text)
    return [size for number in found for size in read_label(number).numbers]
