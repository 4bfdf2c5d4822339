"""Sets what a table's headings state against what its body shows."""

import math

import numpy as np

from ..books.description import TableSpec
from ..fitting.parameters import groups_of, stated
from ..fitting.sheet import Sheet
from ..layout.wording import Statement
from ..results import Constant, Finding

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
