"""Says what a table was taken to be, as an engineer would: the law, its constants, the fluid and the bore."""

import re
from collections.abc import Iterator

from ..books.description import TableSpec
from ..results import CheckedTable, Finding
from ..verdicts import TRUSTED

#: A summary gives no more formulas than this.
MOST_FORMULAS = 4
#: Of a longer head it gives only the end, which is what tells one column from the next.
LONGEST_HEAD = 48
#: What an engineer calls a law or a constant, where a description has another name.
_USUAL_NAMES = {"Darcy-Weisbach": "Darcy-Weisbach (Colebrook)", "roughness": "k", "nu": "ν"}
_OTHER_FACTORS = re.compile(r"swamee|haaland|altshul|churchill|0\.3164")


def fit_finding(table: CheckedTable, at: int, ground: str | None) -> Finding:
    """`ground` says how its bore is known."""
    spec = table.spec
    if not table.is_understood:
        return Finding("fit", "Its meaning is in doubt, so none is given.", at, table.line)
    if not spec.derived:
        return Finding("fit", f"No formula. {spec.note}".rstrip(), at, table.line)
    checked = [
        cell.verdict in TRUSTED
        for row in table.rows
        for cell, column in zip(row.cells, table.columns, strict=True)
        if cell and cell.token and column.spec.formula
    ]
    is_stated = ground == "The bore is stated."
    parts = [_law(spec) or _relations(table), *_constants(table), *_fluid(table), *_bores(table, is_stated)]
    agreeing = f"{sum(checked):,} of {len(checked):,} figures agree"
    message = f"{', '.join(parts)}; {agreeing}. {'' if is_stated else ground or ''} {spec.note}"
    return Finding("fit", " ".join(message.split()), at, table.line)


def _law(spec: TableSpec) -> str | None:
    has_other_factor = any(_OTHER_FACTORS.search(spec.column[name].formula or "") for name in spec.derived)
    return spec.law if has_other_factor or spec.law is None else _USUAL_NAMES.get(spec.law, spec.law)


def _relations(table: CheckedTable) -> str:
    sentences = [_relation(table, name) for name in table.spec.derived]
    more = f" and {len(sentences) - MOST_FORMULAS} more" if len(sentences) > MOST_FORMULAS else ""
    return "; ".join(sentences[:MOST_FORMULAS]) + more


def _relation(table: CheckedTable, name: str) -> str:
    """With each column called by its head, and each constant that has one value written out."""
    expression = table.spec.expressions[name]
    if not expression.title.startswith("the formula"):
        return f"{_called(table, name)} by {expression.title}"
    words = re.sub(r"[A-Za-z_]\w*", lambda word: _called(table, word[0]), expression.text)
    return f"{_called(table, name)} = {words.replace(' * ', ' × ')}"


def _called(table: CheckedTable, name: str) -> str:
    if column := table.spec.column.get(name):
        head = column.head or ""
        head = head if len(head) <= LONGEST_HEAD else f"…{head[-LONGEST_HEAD:].partition(' ')[2]}"
        return f'"{head}"' if head else name.replace("_", " ")
    parameter, values = table.spec.parameters.get(name), _values(table, name)
    if parameter is None or len(values) == 1:
        return values[0] if parameter else name
    return "the figure across the top" if "across" in name else "a constant of its column"


def _values(table: CheckedTable, name: str | None) -> list[str]:
    if name in table.spec.row_parameters:
        return []
    return ["?" if each.fitted is None else f"{each.fitted:.6g}" for each in table.constants if each.name == name]


def _stated(table: CheckedTable, name: str) -> str:
    parameter = table.spec.parameters[name]
    said = f"{_USUAL_NAMES.get(name, name.removesuffix('_across'))} = {', '.join(_values(table, name))}"
    return " ".join(filter(None, (said, parameter.unit, "(inferred)" * parameter.assumed)))


def _constants(table: CheckedTable) -> Iterator[str]:
    """The coefficient. Gravity and the weight of water are in the description, for those who want them."""
    spec = table.spec
    if spec.coefficient in spec.parameters and _values(table, spec.coefficient):
        yield _stated(table, spec.coefficient or "")
    if spec.law == "Power law" and _values(table, "x"):
        yield _stated(table, "x")


def _fluid(table: CheckedTable) -> Iterator[str]:
    spec = table.spec
    if spec.celsius is not None:
        yield f"{spec.fluid or 'water'} at {spec.celsius:g} °C"
    if _values(table, "nu") and (spec.celsius is None or spec.fluid):
        yield _stated(table, "nu").replace("mm2", "mm²")


def _bores(table: CheckedTable, is_stated: bool) -> Iterator[str]:
    name, unit = table.named("diameter")
    if name in table.spec.parameters and (values := _values(table, name)):
        yield f"{'bore' if len(values) == 1 else 'bores'} {', '.join(values)} {unit}{' (stated)' * is_stated}"
