"""A table's figures as arrays, with its formulas ready to run."""

import copy
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ingest.books.description import Made
from ingest.figures import Figure, parse_figure
from ingest.formulas import Array, Floats
from ingest.layout.dittos import is_ditto, resolve
from ingest.layout.table import Table
from ingest.layout.wording import mark_factor
from ingest.reconcile.places import last_places, with_zeros_restored

Mask = NDArray[np.bool_]


class Tolerance(NamedTuple):
    """A figure agrees within so many units of its last place, plus a share of its value."""

    units: float
    share: float


#: Wide enough to recognise a table before its constants are calibrated and its scatter is measured.
ROUGH: dict[Made, Tolerance] = {
    "exact": Tolerance(0.5, 0.0),
    "computer": Tolerance(0.5, 2e-4),
    "hand": Tolerance(1.0, 0.002),
    "slide-rule": Tolerance(1.0, 0.01),
}


class Sheet:
    """Arrays are rows by columns, or rows by groups where they hold one column of the description."""

    def __init__(self, table: Table, like: "Sheet | None" = None, own_places: bool = False) -> None:
        """`like` lends its parameters and tolerances. With `own_places` the rows need not be neighbours."""
        self.table, self.spec = table, table.spec
        self.index: dict[str, list[int]] = {}
        for at, column in enumerate(table.columns):
            self.index.setdefault(column.spec.name, []).append(at)
        #: Columns by rows: each entry with its ditto marks resolved, and the figure that it is.
        self.texts = [self._texts(at) for at in range(len(table.columns))]
        self.figures = [[parse_figure(text) if text else None for text in texts] for texts in self.texts]
        if table.body and table.body[0].tokens[0].place:
            for name in (*self.spec.derived, *filter(None, [self.spec.regular])):
                for at in self.index[name]:
                    self.figures[at] = with_zeros_restored(self.figures[at])
        self.printed = np.array([self._values(at) for at in range(len(table.columns))], dtype=float).T
        decimals = np.array([[f.decimals if f else -1 for f in figures] for figures in self.figures], dtype=int).T
        made = [self.spec.made_of(column.spec.name) for column in table.columns]
        self.places, self.unit, self.complete = last_places(self.printed, decimals, made, own_places)
        self.arguments = {name: self._argument(name) for name in self.spec.arguments}
        self.values: dict[str, Array] = dict(like.values) if like else {}
        self.tolerances: dict[str, Tolerance] = dict(like.tolerances) if like else {}
        for name in self.spec.derived:
            rough, own = ROUGH[self.spec.made_of(name)], self.spec.column[name]
            self.tolerances.setdefault(
                name, rough if own.tolerance is None else Tolerance(own.last_place, own.tolerance)
            )

    def _texts(self, at: int) -> list[str | None]:
        tokens = [row.tokens[at] for row in self.table.rows]
        texts = [token.text if token and not token.smudged else None for token in tokens]
        words = self.table.columns[at].spec.kind == "text"
        above = None
        for row, text in enumerate(texts):
            if text:
                if words or (above and not text[-1].isdigit() and not self.spec.is_listing and is_ditto(text)):
                    texts[row] = resolve(text, above)
                above = texts[row]
        return texts

    def _values(self, at: int) -> list[float]:
        spec = self.table.columns[at].spec
        words = {word.lower(): value for word, value in spec.words.items()}

        def value(text: str | None, figure: Figure | None) -> float:
            if figure:
                return figure.value * mark_factor(figure.mark, spec.unit) if figure.mark else figure.value
            return words.get(text.lower().rstrip("."), np.nan) if text and words else np.nan

        return list(map(value, self.texts[at], self.figures[at]))

    def _argument(self, name: str) -> Array:
        values = self.printed[:, self.index[name][:1]].copy()
        if name == self.spec.regular:
            known = np.array([[np.nan if row.argument is None else row.argument] for row in self.table.rows])
            values = np.where(np.isnan(known), values, known)
        return self.carried(name, values)

    def carried(self, name: str, values: Array) -> Array:
        """`values` with each blank of a column that carries filled from above."""
        if self.spec.column[name].carry:
            for row in range(1, len(values)):
                if self.texts[self.index[name][0]][row] is None:
                    values[row] = values[row - 1]
        return values

    @cached_property
    def leading_zero(self) -> list[bool]:
        """For each column, whether it prints 0.5 rather than .5."""
        starts = [[figure.text[0] for figure in figures if figure] for figures in self.figures]
        return [column.count("0") >= column.count(".") for column in starts]

    def take(self, rows: Sequence[int] | slice) -> Self:
        """Some of the rows, for arithmetic only: its `table`, `texts` and `figures` are still the whole's."""
        part = copy.copy(self)
        part.printed, part.unit, part.complete = self.printed[rows], self.unit[rows], self.complete[rows]
        part.arguments = {name: values[rows] for name, values in self.arguments.items()}
        part.values = dict(self.values)
        return part

    def compute(self, name: str, given: Mapping[str, Floats] | None = None) -> Array:
        """A column or parameter by its formula, with `given` in place of the sheet's own values."""
        known = {**self.values, **self.arguments, **{key: np.asarray(value) for key, value in (given or {}).items()}}

        def lookup(other: str) -> Array:
            if other not in known:
                expression = self.spec.expressions.get(other)
                known[other] = expression(lookup) if expression else np.asarray(np.nan)
            return known[other]

        return lookup(name)

    def expected(self, name: str, given: Mapping[str, Floats] | None = None) -> Array:
        return self.compute(name, given) + np.zeros((len(self.printed), len(self.index[name])))

    def margin(self, name: str, value: Array) -> Array:
        units, share = self.tolerances[name]
        # The billionth keeps a figure that is exactly half a unit away from failing on binary rounding.
        return (units + 1e-9) * self.unit[:, self.index[name]] + (share + 1e-14) * np.abs(value)

    def agrees(self, name: str, given: Mapping[str, Floats] | None = None) -> Mask:
        columns, expected = self.index[name], self.expected(name, given)
        near = np.abs(self.printed[:, columns] - expected) <= self.margin(name, expected)
        agreeing: Mask = near & self.complete[:, columns] & np.isfinite(expected)
        return agreeing

    def legible(self, name: str) -> Mask:
        blank: Mask = np.isnan(self.printed[:, self.index[name]])
        return ~blank

    def votes(self, names: Sequence[str], given: Mapping[str, Floats] | None = None) -> NDArray[np.int_]:
        """How many figures of these columns agree, in each row."""
        return sum((self.agrees(name, given).sum(axis=1) for name in names), np.zeros(len(self.printed), dtype=int))

    def voters(self, names: Sequence[str]) -> NDArray[np.int_]:
        return sum((self.legible(name).sum(axis=1) for name in names), np.zeros(len(self.printed), dtype=int))

    def agreement(self) -> float:
        """The share of the legible figures that agree with their formulas."""
        return float(self.votes(self.spec.derived).sum() / max(1, self.voters(self.spec.derived).sum()))
