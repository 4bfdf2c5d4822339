"""A table's figures as arrays, with its formulas ready to run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..books.description import ColumnSpec, Made, TableSpec
from ..entries import read_entry
from ..figures import Figure, parse_figure
from ..formulas import Array, Floats
from ..formulas.expression import Scope
from ..layout.dittos import is_ditto, resolve
from ..layout.table import Table
from ..layout.wording import mark_factor
from .last_places import last_places, with_rounding, with_zeros_restored

Mask = NDArray[np.bool_]
Item = TypeVar("Item")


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


@dataclass(frozen=True, eq=False, kw_only=True)
class Sheet:
    """Arrays are rows by columns, or rows by groups where they hold one column of the description.

    A sheet never changes, and its arrays are read-only. A stage that learns something returns it.
    """

    table: Table
    #: The columns that each name of the description stands for: one, or one for each group of a grid.
    index: Mapping[str, list[int]]
    #: Columns by rows: each entry with its ditto marks resolved, and the figure that it is.
    texts: Sequence[Sequence[str | None]]
    figures: Sequence[Sequence[Figure | None]]
    #: For each column, whether it prints 0.5 rather than .5.
    leading_zero: Sequence[bool]
    #: NaN where there is no figure.
    printed: Array
    #: The column's decimals at each cell, one unit of its last place, and whether it has all those decimals.
    places: NDArray[np.int_]
    unit: Array
    complete: Mask
    #: What the formulas are given: the arguments of each row, and the parameters.
    arguments: Mapping[str, Array]
    values: Mapping[str, Array]
    tolerances: Mapping[str, Tolerance]
    #: For each argument that is itself a rounded result, how far it may be from the true value.
    slack: Mapping[str, Array]
    #: Stage after stage asks what each column should be and where it agrees, so both are kept once they are known.
    _expected: dict[str, Array] = field(default_factory=dict, init=False, repr=False)
    _agrees: dict[str, Mask] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        for array in (self.printed, self.places, self.unit, self.complete, *self.arguments.values()):
            array.flags.writeable = False

    @property
    def spec(self) -> TableSpec:
        return self.table.spec

    def with_values(self, values: Mapping[str, Array]) -> Self:
        return replace(self, values={**self.values, **values})

    def with_arguments(self, arguments: Mapping[str, Array]) -> Self:
        return replace(self, arguments={**self.arguments, **arguments})

    def with_table(self, table: Table, own_places: bool = False) -> "Sheet":
        """The sheet of other rows, with these parameters and tolerances."""
        return replace(read_sheet(table, own_places), values=self.values, tolerances=self.tolerances)

    def take(self, rows: Sequence[int] | slice) -> Self:
        """Some of the rows. Each keeps the last place that its neighbours in the whole table gave it."""
        return replace(
            self,
            table=replace(self.table, rows=tuple(_some(self.table.rows, rows))),
            texts=[_some(column, rows) for column in self.texts],
            figures=[_some(column, rows) for column in self.figures],
            printed=self.printed[rows],
            places=self.places[rows],
            unit=self.unit[rows],
            complete=self.complete[rows],
            arguments={name: values[rows] for name, values in self.arguments.items()},
            slack={name: values[rows] for name, values in self.slack.items()},
        )

    def compute(self, name: str, given: Mapping[str, Floats] | None = None) -> Array:
        """A column or parameter by its formula, with `given` in place of the sheet's own values."""
        scope = Scope({**self.values, **self.arguments}, self.spec.expressions)
        for other, value in (given or {}).items():
            scope[other] = np.asarray(value)
        return scope[name]

    def expected(self, name: str, given: Mapping[str, Floats] | None = None) -> Array:
        if given is None and name in self._expected:
            return self._expected[name]
        expected = self.compute(name, given) + np.zeros((len(self.printed), len(self.index[name])))
        if given is None:
            expected.flags.writeable = False
            self._expected[name] = expected
        return expected

    def margin(self, name: str, value: Array) -> Array:
        units, share = self.tolerances[name]
        # The billionth keeps a figure that is exactly half a unit away from failing on binary rounding.
        margin = (units + 1e-9) * self.unit[:, self.index[name]] + (share + 1e-14) * np.abs(value)
        for other in self.slack.keys() & self.spec.inputs[name]:
            moved = self.expected(name, {other: self.arguments[other] + self.slack[other]})
            margin = margin + np.nan_to_num(np.abs(moved - self.expected(name)))
        return margin

    def agrees(self, name: str, given: Mapping[str, Floats] | None = None) -> Mask:
        if given is None and name in self._agrees:
            return self._agrees[name]
        columns, expected = self.index[name], self.expected(name, given)
        near = np.abs(self.printed[:, columns] - expected) <= self.margin(name, expected)
        agreeing: Mask = near & self.complete[:, columns] & np.isfinite(expected)
        if given is None:
            agreeing.flags.writeable = False
            self._agrees[name] = agreeing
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


def _some(items: Sequence[Item], rows: Sequence[int] | slice) -> Sequence[Item]:
    return items[rows] if isinstance(rows, slice) else [items[row] for row in rows]


def read_sheet(table: Table, own_places: bool = False) -> Sheet:
    """With no parameters yet, and rough tolerances. With `own_places` the rows need not be neighbours."""
    spec = table.spec
    index: dict[str, list[int]] = {}
    for at, column in enumerate(table.columns):
        index.setdefault(column.spec.name, []).append(at)
    texts = [_texts(table, at) for at in range(len(table.columns))]
    figures = [_figures(table, column.spec, own) for column, own in zip(table.columns, texts, strict=True)]
    by_column = zip((column.spec for column in table.columns), texts, figures, strict=True)
    printed = np.array([_values(*column) for column in by_column], dtype=float).T
    decimals = np.array([[figure.decimals if figure else -1 for figure in own] for own in figures], dtype=int).T
    made = [spec.made_of(column.spec.name) for column in table.columns]
    places, unit, complete = last_places(printed, decimals, made, own_places)
    for at, column in enumerate(table.columns):
        unit[:, at] = with_rounding(unit[:, at], printed[:, at], column.spec.significant, column.spec.step)
    return Sheet(
        table=table,
        index=index,
        texts=texts,
        figures=figures,
        leading_zero=[_has_leading_zeros(own) for own in figures],
        printed=printed,
        places=places,
        unit=unit,
        complete=complete,
        arguments={
            name: _argument(table, name, printed[:, index[name]], texts[index[name][0]]) for name in spec.arguments
        },
        values={},
        slack={name: unit[:, index[name]] / 2 for name in spec.arguments if spec.column[name].rounded},
        tolerances={name: _first_tolerance(spec, name) for name in spec.derived},
    )


def _texts(table: Table, at: int) -> list[str | None]:
    tokens = [row.tokens[at] for row in table.rows]
    texts = [token.text if token and not token.smudged else None for token in tokens]
    words = table.columns[at].spec.kind == "text"
    if not words and any(token.place or token.spot for token in tokens[:3] if token):
        texts = [text and _bare(text) for text in texts]
    return texts if table.spec.is_listing else _with_dittos_resolved(texts, words)


def _with_dittos_resolved(printed: Sequence[str | None], are_words: bool) -> list[str | None]:
    texts, above = list(printed), None
    for row, text in enumerate(texts):
        if text:
            if are_words or (above and not text[-1].isdigit() and is_ditto(text)):
                texts[row] = resolve(text, above)
            above = texts[row]
    return texts


def _bare(text: str) -> str:
    """A cell's one figure, without its unit, footnote or power of ten."""
    parts = () if parse_figure(text) else read_entry(text).parts
    return parts[0].text if len(parts) == 1 else text


def _figures(table: Table, column: ColumnSpec, texts: Sequence[str | None]) -> list[Figure | None]:
    figures = [parse_figure(text) if text else None for text in texts]
    from_spreadsheet = table.body and table.body[0].tokens[0].place
    if from_spreadsheet and (column.formula or column.regular or column.curve):
        return with_zeros_restored(figures)
    return figures


def _values(column: ColumnSpec, texts: Sequence[str | None], figures: Sequence[Figure | None]) -> list[float]:
    words = {word.lower(): value for word, value in column.words.items()}
    values = []
    for text, figure in zip(texts, figures, strict=True):
        if figure is None:
            values.append(words.get(text.lower().rstrip("."), np.nan) if text else np.nan)
        elif figure.mark:
            values.append(figure.value * mark_factor(figure.mark, column.unit))
        else:
            values.append(figure.value)
    return values


def _has_leading_zeros(figures: Sequence[Figure | None]) -> bool:
    starts = [figure.text[0] for figure in figures if figure]
    return starts.count("0") >= starts.count(".")


def _argument(table: Table, name: str, printed: Array, texts: Sequence[str | None]) -> Array:
    if name == table.spec.regular:
        known = np.array([[np.nan if row.argument is None else row.argument] for row in table.rows])
        printed = np.where(np.isnan(known), printed, known)
    if (blank := table.spec.column[name].blank) is not None:
        return np.where([[text is None] for text in texts], blank, printed)
    if not table.spec.column[name].carry:
        return printed
    # Words such as "n/a" in place of the figure do not repeat the one above, as a blank does.
    at = next(at for at, column in enumerate(table.columns) if column.spec.name == name)
    remarks = ((row.remarks or {}).get(at) or None for row in table.rows)
    return carried_down(printed, [text or remark for text, remark in zip(texts, remarks, strict=True)])


def carried_down(values: Array, texts: Sequence[str | None]) -> Array:
    """`values` with each that has no text filled from above."""
    filled = values.copy()
    for row in range(1, len(filled)):
        if texts[row] is None:
            filled[row] = filled[row - 1]
    return filled


def _first_tolerance(spec: TableSpec, name: str) -> Tolerance:
    column = spec.column[name]
    if column.tolerance is None:
        return ROUGH[spec.made_of(name)]
    return Tolerance(column.last_place, column.tolerance)
