"""Book descriptions: the built-in ones, which lie beside this file with their transcripts, and users' own."""

import copy
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from ..builtin import FOLDER, builtin_names
from ..errors import DescriptionError
from .description import Book


def load_book(name_or_path: str | Path) -> Book:
    """A built-in book by its name, or any description by its path."""
    if isinstance(name_or_path, str) and name_or_path in builtin_names():
        return _builtin(name_or_path)
    path = Path(name_or_path)
    try:
        content = path.read_bytes()
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        known = ", ".join(builtin_names())
        raise DescriptionError(f"{path}: {error.strerror}, and the built-in books are {known}") from error
    except UnicodeDecodeError as error:
        raise DescriptionError(f"{path}: not UTF-8 at byte {error.start}; save it as UTF-8") from error
    return parse_book(text.replace("\r\n", "\n").replace("\r", "\n"), str(path))


@cache
def _builtin(name: str) -> Book:
    return load_book(FOLDER / f"{name}.toml")


def parse_book(text: str, origin: str) -> Book:
    try:
        document = tomllib.loads(text)
        if "text" in document:
            raise ValueError("text: no such key")
        _inherit(document)
        return Book.model_validate({**document, "text": text})
    except ValidationError as error:
        raise DescriptionError(f"{origin}: {_explain(error)}") from error
    except (ValueError, RecursionError) as error:
        raise DescriptionError(f"{origin}: {error}") from error


def _inherit(document: dict[str, Any]) -> None:
    """Give each table what it takes from the book and from the table that it is `like`."""
    tables, constants = document.get("table"), document.get("constants", {})
    if not isinstance(tables, list) or not isinstance(constants, dict):
        return  # Validation names the fault.
    earlier: dict[str, dict[str, Any]] = {}
    for number, table in enumerate(tables, 1):
        if not isinstance(table, dict) or not isinstance(table.get("parameters", {}), dict):
            return
        like = table.pop("like", None)
        if like is not None and str(like) not in earlier:
            raise ValueError(f"table[{number}].like: no earlier table is named {like!r}")
        base = copy.deepcopy(earlier.get(str(like), {}))
        parameters = {**constants, **base.get("parameters", {}), **table.get("parameters", {})}
        table.update({**base, **table, "parameters": parameters})
        if "made" in document:
            table.setdefault("made", document["made"])
        if isinstance(table.get("columns"), list):
            table["columns"] = [_column(column, base, number) for column in table["columns"]]
        if str(table.get("name")) in earlier:
            raise ValueError(f"table[{number}].name: {table.get('name')!r} is used twice")
        earlier[str(table.get("name"))] = table


def _column(column: Any, base: dict[str, Any], number: int) -> Any:
    if not isinstance(column, str):
        return column
    inherited = base.get("columns")
    for candidate in inherited if isinstance(inherited, list) else ():
        if isinstance(candidate, dict) and candidate.get("name") == column:
            return candidate
    raise ValueError(f"table[{number}].columns: {column!r} is no column of the table named by like")


def _explain(error: ValidationError) -> str:
    """The first fault, by its key. A misspelt key comes first, since it explains the one that is then missing."""
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in fault["loc"]).lstrip(".")
    plain = {"extra_forbidden": "no such key", "missing": "this key is required"}
    return f"{key}: {plain.get(fault['type'], fault['msg'].removeprefix('Value error, '))}"
