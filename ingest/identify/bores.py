"""Proposes the bores that a table's sizes may stand for, and gives a draft one set of them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..formulas import Array
from ..formulas.bores import COMMON_STANDARDS, UNNAMED_METRIC, Standard, is_standard_bore
from ..formulas.units import conversion
from .context import Context
from .draft import Draft, Variable
from .implied_bores import ImpliedBores, by_continuity, by_stated_law
from .physics import NARROWEST, WIDEST
from .sizes import Sizes, find_sizes, likely_unit, named_standards, sized_by

#: A standard is tried only if it has this share of the sizes.
MOST_SIZES = 0.7
#: A formula can list the bores of no more sizes than this.
MOST_LISTED = 24
#: A bore is a standard one if it is within this share of it.
SAME_BORE = 0.001


class Bores(NamedTuple):
    #: The key of weights.toml for how they are known.
    sign: str
    #: Rows by groups, or any shape that broadcasts to it.
    values: Array
    unit: str
    standard: Standard | None = None
    #: How a description works them out from a column, if it can.
    formula: str | None = None
    remark: str = ""


def with_each_bore(draft: Draft, context: Context) -> Iterator[Draft]:
    """A draft for each set of bores that the page allows and continuity does not rule out, the likeliest first."""
    sizes = find_sizes(draft, context)
    given = sizes.bore or sizes.name
    draft.sized_by = sized_by(context, sizes) if given else None
    if not draft.has_flow:
        yield draft
        return
    unit = (given.unit if given else None) or likely_unit(draft)
    offered = list(_by_words(draft, sizes, context))
    draft.standard = next(
        (each.standard.name for each in offered if each.sign == "bore_of_named_standard" and each.standard), None
    )
    seen: list[Bores] = []
    for bores in _by_figures(draft, given, unit, offered, context):
        if not any(_are_same(bores, other) for other in seen):
            seen.append(bores)
            yield _with_bores(draft, sizes, bores)
    if all(each.sign == "bore_worked_back" for each in seen):
        yield draft.copy(signs={"bore_unknown": 1})


def _are_same(one: Bores, other: Bores) -> bool:
    return bool(np.allclose(one.values * conversion(one.unit, other.unit), other.values, rtol=1e-4, equal_nan=True))


def _by_words(draft: Draft, sizes: Sizes, context: Context) -> Iterator[Bores]:
    name, bore, outside, wall = sizes
    if bore:
        yield Bores("bore_stated", bore.values, bore.unit or "", formula=bore.name)
    elif outside and wall:
        formula = f"{outside.name} - 2 * {wall.name}" + (
            f"[{outside.unit}]" if wall.unit not in (None, outside.unit) else ""
        )
        remark = "The bore is the outside diameter less two walls."
        yield Bores(
            "bore_stated", draft.evaluate(draft.expression(formula)).round(6), outside.unit or "", None, formula, remark
        )
    if name is None:
        return
    yield from _by_schedule_or_sdr(draft, name)
    named = named_standards(context, name.unit)
    is_stated = bool(bore or (outside and wall))
    for each in _by_standards("bore_of_named_standard", name, named):
        # Beside a stated bore, a standard serves only to give it more exactly.
        if not is_stated or (
            bore and bore.unit == name.unit and np.allclose(each.values, bore.values, rtol=0.01, equal_nan=True)
        ):
            yield each
    if not is_stated:
        if draft.sized_by != "outside" or name.unit != "mm":
            yield Bores("bore_as_size", name.values, name.unit or "", formula=name.name)
        is_open = not named and draft.sized_by != "bore"
        others = UNNAMED_METRIC if name.unit == "mm" and draft.sized_by == "outside" else COMMON_STANDARDS
        yield from _by_standards("bore_of_common_standard", name, [each for each in others if is_open])


def _by_standards(sign: str, size: Variable, standards: list[Standard]) -> Iterator[Bores]:
    for standard in standards:
        bores = standard.bores(size.values, size.unit).round(4)
        if np.isfinite(bores).sum() >= MOST_SIZES * np.isfinite(size.values).sum() > 0:
            formula = standard.formula(size.name) if standard.unit == size.unit else None
            yield Bores(sign, bores, size.unit or "", standard, formula)


def _by_schedule_or_sdr(draft: Draft, size: Variable) -> Iterator[Bores]:
    """Where the schedule or the SDR changes from column to column, or from row to row."""
    for series in (each for quantity in ("schedule", "sdr") for each in draft.with_quantity(quantity)):
        if series.quantity == "sdr" and size.unit in ("mm", "in"):
            formula = f"{'metric_sdr_bore' if size.unit == 'mm' else 'sdr_bore'}({size.name}, {series.name})"
            yield Bores(
                "bore_stated",
                draft.evaluate(draft.expression(formula)).round(4),
                size.unit,
                None,
                formula,
                "The bores are those of each SDR.",
            )
        elif size.unit == "in":
            formula = f"schedule_bore({size.name}, {series.name})"
            yield Bores(
                "bore_stated",
                draft.evaluate(draft.expression(formula)),
                "in",
                None,
                formula,
                "The bores are those of each schedule.",
            )


def _by_figures(
    draft: Draft, size: Variable | None, unit: str, offered: list[Bores], context: Context
) -> Iterator[Bores]:
    """Flows and velocities choose among those that are offered. With losses alone, a law must."""
    is_stated = any(each.sign == "bore_stated" for each in offered)
    known = [each.values * conversion(each.unit, unit) for each in offered]
    implied = by_continuity(draft, size, unit)
    if implied is None:
        yield from offered[:1]
        if not is_stated and (implied := by_stated_law(draft, size, unit, context)):
            yield from (each for each, values in zip(offered, known, strict=True) if implied.admit(values))
            yield from _if_possible(Bores("bore_worked_back", implied.plainest(known), unit), implied, size, context)
        yield from offered
        return
    agreeing = [each for each, values in zip(offered, known, strict=True) if implied.admit(values)]
    yield from agreeing
    sign = "bore_contradicted" if is_stated else "bore_by_continuity"
    yield from _if_possible(Bores(sign, implied.plainest(known), unit), implied, size, context)
    yield from offered[:1]


def _if_possible(bores: Bores, implied: ImpliedBores, size: Variable | None, context: Context) -> Iterator[Bores]:
    """A bore is near its size, unless that was only a guess or may have been misread."""
    if size is None:
        yield bores
        return
    ratios = (bores.values / size.values)[np.isfinite(bores.values / size.values)]
    is_near = len(ratios) > 0 and np.mean((ratios > NARROWEST) & (ratios < WIDEST)) > 0.6
    may_be_misread = context.is_scanned and not context.is_vouched and not size.columns and implied.are_usual
    if (is_near or may_be_misread) and not (size.is_per_row and implied.count > MOST_LISTED):
        yield bores


def _with_bores(blank: Draft, sizes: Sizes, bores: Bores) -> Draft:
    draft = blank.copy(signs={bores.sign: 1})
    if bores.sign in ("bore_by_continuity", "bore_worked_back") and _are_odd(bores):
        draft.count("bore_odd")
    draft.is_bore_sure = bores.sign not in ("bore_as_size", "bore_of_common_standard", "bore_worked_back")
    draft.is_bore_sure |= bores.sign == "bore_as_size" and draft.sized_by == "bore"
    draft.standard = (
        bores.standard.name if bores.standard and bores.sign == "bore_of_named_standard" else draft.standard
    )
    draft.remarks += [bores.remark] if bores.remark else []
    name, stated, outside, _ = (each and draft.named(each.name) for each in sizes)
    bore = draft.named(bores.formula or "")
    given, name = stated or name, name or stated
    for other in (each for each in draft.with_quantity("diameter") if each is not bore and each.is_known):
        other.quantity = "nominal_size" if other is name else "outside_diameter" if other is outside else None
        other.is_assumed, other.is_guess = False, other.is_guess and bool(other.columns)
    if bore is None:
        bore = _add_bore(draft, given, bores)
    if name and name is not bore:
        draft.rename(name, draft.free_name("size"))
    if not draft.named("d"):
        draft.rename(bore, "d")
    bore.is_assumed = bores.sign != "bore_stated" or bore.is_assumed
    return draft


def _are_odd(bores: Bores) -> bool:
    """Whether most are neither round nor standard. A bore that is free to be anything can make up for a wrong unit."""
    values = np.unique(bores.values[np.isfinite(bores.values)])
    is_round = np.isclose(values, [float(f"{value:.2g}") for value in values]) | np.isclose(values % 25, 0)
    is_plain = is_round | is_standard_bore(values * conversion(bores.unit, "m"), SAME_BORE)
    return 2 * int(is_plain.sum()) < len(values)


def _add_bore(draft: Draft, size: Variable | None, bores: Bores) -> Variable:
    if np.ndim(bores.values) < 2 or size is None:
        return draft.add_parameter("bore", np.ravel(bores.values), quantity="diameter", unit=bores.unit)
    formula = bores.formula
    if formula is None:
        pairs = dict(zip(size.values.ravel().tolist(), bores.values[:, 0].tolist(), strict=True))
        listed = (f"{own:g}, {bore:.6g}" for own, bore in pairs.items() if np.isfinite(own + bore))
        formula = f"by_size({size.name}, {', '.join(listed)})"
    return draft.add_worked("bore", formula, "diameter", bores.unit)
