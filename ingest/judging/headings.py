"""Sets what a table's headings state against what its body shows."""

import math

import numpy as np

from ..fitting.parameters import groups_of, stated
from ..fitting.sheet import Sheet
from ..layout.wording import Statement
from ..results import CheckedTable, Constant, Finding
from ..verdicts import TRUSTED

#: A summary of a fit gives no more constants and formulas than these.
MOST_CONSTANTS, MOST_FORMULAS = 8, 4


def title_of(sheet: Sheet) -> str:
    title = sheet.spec.title or sheet.spec.name
    for name, values in sheet.values.items() if "{" in title else ():
        known = values[~np.isnan(values)]
        ends = dict.fromkeys(f"{value:g}" for value in (known.min(), known.max())) if len(known) else ["?"]
        title = title.replace(f"{{{name}}}", " to ".join(ends))
    return title


def check_headings(sheet: Sheet, table: int) -> tuple[tuple[Constant, ...], list[Finding]]:
    constants, findings = [], []
    borne_out = sheet.agreement() >= 0.5
    for name, parameter in sheet.spec.parameters.items():
        if name in sheet.spec.row_parameters:
            constants += [
                Constant(name, group, parameter.unit, None, None, None) for group in groups_of(sheet.table, name)
            ]
            continue
        is_used = name in sheet.spec.inputs or sheet.spec.dependants(name) or sheet.spec.arrangement is not None
        if not is_used and not parameter.heading:
            continue
        values = np.ravel(sheet.compute(name))
        for group in groups_of(sheet.table, name):
            value = float(values[group or 0])
            said = [_nearest(found, value) for found in stated(sheet.table, name, group) if found]
            wrong = [statement for statement in said if borne_out and _differs(statement, value)]
            shown = next(iter(wrong + said), None)
            given = None if parameter.range else parameter.values[group or 0] if parameter.values else parameter.value
            fitted = None if math.isnan(value) else value
            line = shown.line if shown else None
            constants.append(Constant(name, group, parameter.unit, shown.value if shown else given, fitted, line))
            for statement in wrong:
                message = f'A heading reads "{statement.text}", but the figures follow {name} = {value:.6g}.'
                findings.append(Finding("heading", message, table, statement.line))
    return tuple(constants), findings


def _nearest(statements: list[Statement], value: float) -> Statement:
    return min(statements, key=lambda statement: abs(statement.value - value))


def _differs(statement: Statement, value: float) -> bool:
    return abs(statement.value - value) > 0.6 * statement.unit + 1e-5 * abs(value)


def _listed(formulas: list[str]) -> str:
    more = f" and {len(formulas) - MOST_FORMULAS} more" if len(formulas) > MOST_FORMULAS else ""
    return "; ".join(formulas[:MOST_FORMULAS]) + more


def fit_finding(table: CheckedTable, at: int) -> Finding:
    """What the table was taken to be, and how well that fits."""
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
    parts = [table.spec.law or _listed(list(dict.fromkeys(titles))) or "No formula"]
    for name in sorted(values, key=lambda name: name != table.spec.coefficient):
        parameter = table.spec.parameters[name]
        label = "inside diameter" if parameter.quantity == "diameter" else f"{name.removesuffix('_across')} ="
        parts.append(f"{label} {', '.join(values[name])} {parameter.unit or ''}".rstrip())
    agreeing = f"{sum(checked):,} of {len(checked):,} figures agree"
    message = f"{', '.join(parts[: MOST_CONSTANTS + 1])}; {agreeing}. {table.spec.note}"
    return Finding("fit", message.rstrip(), at, table.line)
