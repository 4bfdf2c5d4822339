"""Figures that are aligned on their point by being set in two cells: the whole part, and then the decimals."""

import re
from collections import defaultdict
from collections.abc import Sequence

from .rows import Field, Fields

_WHOLE = re.compile(r"[-−]?[\d, ]*[.,·]?")
_DECIMALS = re.compile(r"[.,·]?\d+\W{0,2}")
_MARKS = (".", ",", "·")


def with_figures_joined(rows: Sequence[Fields]) -> Sequence[Fields]:
    if len(rows) < 3:
        return rows
    by_slot: defaultdict[int, dict[int, str]] = defaultdict(dict)
    for at, row in enumerate(rows):
        for field in row:
            if field.text.strip():
                by_slot[field.slot][at] = field.text.strip()
    rights = {slot for slot in by_slot if _holds_decimals(by_slot[slot], by_slot.get(slot - 1, {}))}
    rights -= {slot + 1 for slot in rights}
    return [_joined(row, rights) for row in rows] if rights else rows


def _holds_decimals(right: dict[int, str], left: dict[int, str]) -> bool:
    """Every cell of the column is the end of a figure, so it has no head, though the column before it has one."""
    for at, text in right.items():
        whole = left.get(at, "")
        if not (_DECIMALS.fullmatch(text) and _WHOLE.fullmatch(whole)) or text.startswith(_MARKS) == whole.endswith(
            _MARKS
        ):
            return False
    return len(right) > 1 and any(at < min(right) for at in left if not _WHOLE.fullmatch(left[at]))


def _joined(row: Fields, rights: set[int]) -> Fields:
    joined: list[Field] = []
    for field in (field for field in row if field.text.strip()):
        if field.slot not in rights:
            joined.append(field)
        elif joined and joined[-1].slot == field.slot - 1:
            joined[-1] = joined[-1]._replace(text=joined[-1].text.strip() + field.text.strip())
        else:
            joined.append(field._replace(slot=field.slot - 1))
    return joined
