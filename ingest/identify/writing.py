"""Writes what was found as a description in TOML."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

import numpy as np

from ..books import builtin_names
from .laws import POWER_LAW
from .search import Found
from .survey import Survey
from .trial import Trial

Document = dict[str, Any]

_QUANTITIES = {"d": "diameter", "q_across": "flow", "v_across": "velocity", "loss_across": "friction_slope"}


def found_table(found: Found) -> Document:
    trial, document = found.trial, found.trial.document()
    for column in document["columns"]:
        if tolerance := found.tolerances.get(column["name"]):
            column |= {"last_place": tolerance.units if tolerance.units != 0.5 else None, "tolerance": tolerance.share}
    for name, parameter in document["parameters"].items():
        values = [float(f"{value:.7g}") for value in trial.fit.values[name]]
        parameter |= {"value": None, "values": values} if parameter["across"] else {"value": values[0]}
        parameter["quantity"] = _QUANTITIES.get(name)
        if name == trial.draft.coefficient and trial.stated[name] and not (parameter["across"] or parameter["unit"]):
            parameter["heading"] = f"{name} = {{}}"
        if trial.plan.separate and name in ("d", trial.draft.coefficient):
            parameter |= {"range": [trial.unknowns[name].low, trial.unknowns[name].high], "heading": None}
    law = trial.law
    uses = law and trial.draft.coefficient in (*trial.unknowns, *trial.draft.names)
    named = {"law": law.name if law else None, "coefficient": trial.draft.coefficient if uses else None}
    is_pipe = law and (law.name != POWER_LAW or "d" in trial.unknowns)
    rest = {"separate": trial.plan.separate, "tidy": "pipe" if is_pipe else None, "note": _note(found)}
    return {"title": trial.survey.title, **document, **named, **rest}


def _note(found: Found) -> str:
    trial, notes = found.trial, []
    if trial.law and trial.law.variant:
        notes.append(f"It is {trial.law.variant}." if trial.law.name != POWER_LAW else f"Here {trial.law.variant}.")
    if trial.law and trial.law.name == POWER_LAW and "d" not in trial.unknowns and "d" not in trial.draft.names:
        notes.append("Nothing in the table fixes the diameter, so no formula can be named.")
    for rival in found.rivals:
        notes.append(f"{rival.law.name if rival.law else ''} fits as well{_coefficient(rival)}.")
    stated = [offer.values for offer in trial.stated.get("d", ()) if not offer.cost]
    if stated and not any(np.allclose(values, trial.fit.values["d"], rtol=2e-3) for values in stated):
        sizes = ", ".join(f"{value:g}" for value in stated[0])
        notes.append(f"The size is headed {sizes}, which is not the inside diameter that the figures follow.")
    roles = [role for role in (*trial.plan.roles, trial.plan.across) if role.doubt >= 1 and role.unit]
    if guessed := ", ".join(f"{(role.quantity or '').replace('_', ' ')} in {role.unit}" for role in roles):
        notes.append(f"The heads do not say so, but the figures were taken as {guessed}.")
    return " ".join(notes)


def _coefficient(trial: Trial) -> str:
    values = trial.fit.values.get(trial.draft.coefficient)
    return "" if values is None else f", with {trial.draft.coefficient} = {', '.join(f'{v:.4g}' for v in values)}"


def unchecked_table(survey: Survey) -> Document:
    width = min(survey.block.width(widest=True), 100)
    worded = [*survey.worded, *[False] * width]
    columns = [{"name": f"column_{at + 1}", "kind": "text" if worded[at] else None} for at in range(width)]
    return {"title": survey.title, "blanks": True, "columns": columns}


def book_text(source: str, tables: Sequence[Document]) -> str:
    name = re.sub(r"[^\w.-]+", "-", PurePath(source).stem).strip(".-")[:70] or "untitled"
    lines = [f"name = {_value(name + '-copy' * (name in builtin_names()))}"]
    for number, table in enumerate(tables, 1):
        plain = {"name": "", **table, "columns": None, "parameters": None} | {"name": f"table {number}"}
        lines += ["", "[[table]]", *_pairs(plain), "columns = ["]
        lines += [f"    {_value(column)}," for column in table["columns"]] + ["]"]
        if table.get("parameters"):
            lines += ["", "[table.parameters]", *_pairs(table["parameters"])]
    return "\n".join(lines) + "\n"


def _pairs(document: Mapping[str, Any]) -> list[str]:
    return [f"{key} = {_value(value)}" for key, value in document.items() if value is not None and value is not False]


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float):
        return f"{value:.10g}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", " ")
