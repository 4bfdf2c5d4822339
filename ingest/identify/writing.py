"""Writes what was found as a description in TOML."""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

import tomli_w

from ..builtin import builtin_names

LONGEST_NAME = 70


def book_text(source: str, tables: Sequence[Mapping[str, Any]]) -> str:
    name = re.sub(r"[^\w.-]+", "-", PurePath(source).stem).strip(".-")[:LONGEST_NAME] or "untitled"
    if name in builtin_names():
        name += "-copy"
    numbered = [{"name": "", **table} | {"name": f"table {number}"} for number, table in enumerate(tables, 1)]
    return tomli_w.dumps(_plain({"name": name, "table": numbered}))


def _plain(value: Any) -> Any:
    """Without the keys that say nothing, and with whole numbers as such."""
    if isinstance(value, Mapping):
        return {key: _plain(own) for key, own in value.items() if own is not None and own is not False and own != {}}
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else float(f"{value:.10g}")
    return value
