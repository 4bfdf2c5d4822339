"""What the gate says of a table."""

from typing import Literal, NamedTuple

import numpy as np

from ..fitting.sheet import Mask, Sheet


class Doubt(NamedTuple):
    """One test that a table has failed."""

    test: Literal["agreement", "figures", "unit", "bore"]
    #: What was doubted, and then what the user can do about it.
    message: str
    remedy: str
    #: The names of the columns in doubt, and where: an array of rows by groups.
    columns: tuple[str, ...]
    where: Mask
    #: The figures contradict what the page states, so the book may be wrong throughout.
    is_departure: bool = False

    @property
    def is_everywhere(self) -> bool:
        return bool(self.where.all())

    def cells(self, sheet: Sheet) -> Mask:
        """Rows by columns: the figures in doubt, with those whose formulas rest on them."""
        names = {*self.columns, *(other for name in self.columns for other in sheet.spec.dependants(name))}
        cells = np.zeros(sheet.printed.shape, dtype=bool)
        for at, column in enumerate(sheet.table.columns):
            if column.spec.name in names:
                cells[:, at] = self.where.all(axis=1) if column.group is None else self.where[:, column.group]
        return cells


class Ruling(NamedTuple):
    doubts: tuple[Doubt, ...] = ()
    #: A sentence that says how the bore is known.
    ground: str | None = None

    def only(self, *tests: str) -> "Ruling":
        return self._replace(doubts=tuple(doubt for doubt in self.doubts if doubt.test in tests))

    def cells(self, sheet: Sheet) -> Mask:
        doubted = np.zeros(sheet.printed.shape, dtype=bool)
        for doubt in self.doubts:
            doubted |= doubt.cells(sheet)
        return doubted
