"""Sets what a table's headings state against what its body shows."""

import math

import numpy as np

from ..books.description import TableSpec
from ..fitting.parameters import groups_of, stated
from ..fitting.sheet import Sheet
from ..layout.wording import Statement
from ..results import CheckedTable, Constant, Finding
from ..verdicts import TRUSTED

#: A summary of a fit gives no more constants and formulas than these.
MOST_CONSTANTS, MOST_FORMULAS = 8, 4
#: A body overrules its heading only if this share of its figures agree.
BORNE_OUT = 0.5


def title_of(sheet: Sheet) -> str:
    title = sheet.spec.title or sheet.table.title or sheet.spec.name
    for name, values in sheet.values.items() if "{" in title else ():
        known = values[~np.isnan(values)]
        ends = dict.fromkeys(f"{value:g}" for value in (known.min(), known.max())) if len(known) else ["?"]
        title = title.replace(f"{{{name}}}", " to ".join(ends))
    return title


def check_headings(sheet: Sheet, table: int) -> tuple[tuple[Constant, ...], list[Finding]]:
    constants, findings = [], []
    is_borne_out = sheet.agreement() >= BORNE_OUT
    for name, parameter in sheet.spec.parameters.items():
        groups = groups_of(sheet.table, name)
        if name in sheet.spec.row_parameters:
            constants += [Constant(name, group, parameter.unit, None, None, None) for group in groups]
        elif parameter.heading or _is_used(sheet.spec, name):
            for group, value in zip(groups, _values(sheet, name, len(groups)), strict=True):
                said = [_nearest(found, value) for found in stated(sheet.table, name, group) if found]
                wrong = [statement for statement in said if is_borne_out and _differs(statement, value)]
                constants.append(_constant(sheet.spec, name, group, value, next(iter(wrong + said), None)))
                findings += [_misread(statement, name, value, table) for statement in wrong]
    return tuple(constants), findings


def _is_used(spec: TableSpec, name: str) -> bool:
    return name in spec.inputs or bool(spec.dependants(name)) or spec.arrangement is not None


def _values(sheet: Sheet, name: str, groups: int) -> list[float]:
    values: list[float] = np.ravel(sheet.compute(name))[:groups].tolist()
    return values


def _constant(spec: TableSpec, name: str, group: int | None, value: float, shown: Statement | None) -> Constant:
    parameter, fitted = spec.parameters[name], None if math.isnan(value) else value
    if shown:
        return Constant(name, group, parameter.unit, shown.value, fitted, shown.line)
    given = parameter.values[group or 0] if parameter.values else parameter.value
    return Constant(name, group, parameter.unit, None if parameter.range else given, fitted, None)


def _misread(statement: Statement, name: str, value: float, table: int) -> Finding:
    message = f'A heading reads "{statement.text}", but the figures follow {name} = {value:.6g}.'
    return Finding("heading", message, table, statement.line)


def _nearest(statements: list[Statement], value: float) -> Statement:
    return min(statements, key=lambda statement: abs(statement.value - value))


def _differs(statement: Statement, value: float) -> bool:
    return abs(statement.value - value) > 0.6 * statement.unit + 1e-5 * abs(value)


def _listed(formulas: list[str]) -> str:
    more = f" and {len(formulas) - MOST_FORMULAS} more" if len(formulas) > MOST_FORMULAS else ""
    return "; ".join(formulas[:MOST_FORMULAS]) + more


def fit_finding(table: CheckedTable, at: int, ground: str | None) -> Finding:
    """What the table was taken to be, and how well that fits. `ground` says how its bore is known."""
    if not table.is_understood:
        return Finding("fit", "Its meaning is in doubt, so none is given.", at, table.line)
    if not table.spec.derived:
        return Finding("fit", f"No formula. {table.spec.note}".rstrip(), at, table.line)
    checked = [
        cell.verdict in TRUSTED
        for row in table.rows
        for cell, column in zip(row.cells, table.columns, strict=True)
        if cell and cell.token and column.spec.formula
    ]
    values: dict[str, list[str]] = {}
    used = set().union(*(table.spec.inputs[name] for name in table.spec.derived))
    for constant in (each for each in table.constants if each.name in used - set(table.spec.row_parameters)):
        values.setdefault(constant.name, []).append("?" if constant.fitted is None else f"{constant.fitted:.6g}")
    titles = (table.spec.expressions[name].title.removeprefix("the formula ") for name in table.spec.derived)
    parts = [table.spec.law or _listed(list(dict.fromkeys(titles)))]
    for name in sorted(values, key=lambda name: name != table.spec.coefficient):
        parameter = table.spec.parameters[name]
        label = "inside diameter" if parameter.quantity == "diameter" else f"{name.removesuffix('_across')} ="
        parts.append(f"{label} {', '.join(values[name])} {parameter.unit or ''}".rstrip())
    agreeing = f"{sum(checked):,} of {len(checked):,} figures agree"
    message = f"{', '.join(parts[: MOST_CONSTANTS + 1])}; {agreeing}. {ground or ''} {table.spec.note}"
    return Finding("fit", " ".join(message.split()), at, table.line)
