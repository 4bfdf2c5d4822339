"""Decides which of a book's kinds of table each printed table is."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..books.description import TableSpec
from ..layout.lists import find_list
from ..layout.table import Table
from ..layout.table_kinds import outline, with_rows, wording_fit
from ..layout.views import View, other_views, view_of, with_last_head_as_row
from ..printed.table import PrintedTable
from ..tokens import Line
from .parameters import fit_parameters
from .sheet import Sheet, read_sheet

#: With this share of its figures agreeing, a table is what the description says whatever its heads read.
CONVINCING = 0.6
#: And it must have this many of them, for a few figures can be fitted to anything.
ENOUGH = 6


def match_lists(lines: Sequence[Line], specs: Sequence[TableSpec]) -> list[Sheet]:
    sheets = []
    for spec in specs:
        if spec.layout == "list" and (table := find_list(lines, spec)):
            sheets.append(fit_parameters(read_sheet(table)))
            lines = [line for line in lines if line not in table.body]
    return sheets


def match_tables(tables: Sequence[PrintedTable], specs: Sequence[TableSpec]) -> list[Sheet]:
    sheets: list[Sheet] = []
    above: View | None = None
    for view in filter(None, map(view_of, tables)):
        if found := _best_view(view, above, specs, sheets[-1] if sheets else None):
            above, own = _with_rows_among_heads(*found)
            sheets += own
    return sheets


def _best_view(
    view: View, above: View | None, specs: Sequence[TableSpec], previous: Sheet | None
) -> tuple[View, list[Sheet]] | None:
    """The first view that follows a description's formulas, or failing that the first that fits one at all."""
    first = None
    for own in (view, *other_views(view)):
        # A table that goes on under a new title does not repeat its heads.
        goes_on = [replace(own, tiers=above.tiers)] if above and not own.tiers and own.width == above.width else []
        for each in (*goes_on, own):
            if sheets := _match(each, specs, previous):
                if all(map(_is_settled, sheets)):
                    return each, sheets
                first = first or (each, sheets)
                break
    return first


def _with_rows_among_heads(view: View, sheets: list[Sheet]) -> tuple[View, list[Sheet]]:
    """A line of figures that was taken for a head is a row, if it follows the formulas of the rows below it."""
    spec = sheets[0].spec
    while spec.derived and (longer := with_last_head_as_row(view)) and (others := _match(longer, [spec], sheets[0])):
        votes, voters = others[0].votes(spec.derived), others[0].voters(spec.derived)
        if votes.sum() <= sheets[0].votes(spec.derived).sum() or votes[0] < CONVINCING * voters[0]:
            break
        view, sheets = longer, others
    return view, sheets


def _is_settled(sheet: Sheet) -> bool:
    """Whether it follows its formulas, if it has any, with every parameter known."""
    needed = (values for name, values in sheet.values.items() if sheet.spec.dependants(name))
    return not sheet.spec.derived or (sheet.agreement() >= CONVINCING and not any(np.isnan(v).any() for v in needed))


def _match(view: View, specs: Sequence[TableSpec], previous: Sheet | None) -> list[Sheet]:
    """The kind of table that its figures follow, or failing that the first that its words fit."""
    by_wording: list[Sheet] = []
    for found, lacking, empty in _outlines(view, _likeliest_first(specs, previous)):
        has_formulas = bool(empty.spec.derived)
        if (lacking and not has_formulas) or not (tables := with_rows(view, empty)):
            continue
        hints = previous.values if previous and previous.spec is empty.spec else None
        sheets = [fit_parameters(read_sheet(table), hints) for table in tables]
        if _is_convincing(max(sheets, key=Sheet.agreement), lacks_words=bool(lacking)):
            return sheets
        if found and not has_formulas:
            return by_wording or sheets
        if not by_wording and not lacking and (found or len(sheets[0].table.rows) > 1):
            by_wording = sheets
    return by_wording


def _likeliest_first(specs: Sequence[TableSpec], previous: Sheet | None) -> Sequence[TableSpec]:
    """Tables that were worked out from a source are described one by one, so the next is the likeliest."""
    if previous is None or any(spec.note is None and spec.derived for spec in specs):
        return specs
    after = 1 + next(at for at, spec in enumerate(specs) if spec is previous.spec)
    return [*specs[after:], *specs[:after]]


def _outlines(view: View, specs: Sequence[TableSpec]) -> list[tuple[int, int, Table]]:
    """The view as each kind that is as wide, after the phrases that it has and lacks. The best worded is first."""
    tables = [table for spec in specs if spec.layout != "list" and (table := outline(view, spec))]
    fits = [(*wording_fit(table), table) for table in tables]
    return sorted(fits, key=lambda fit: (fit[1] > 0, fit[1] - fit[0]))


def _is_convincing(sheet: Sheet, lacks_words: bool) -> bool:
    return sheet.agreement() >= CONVINCING and (not lacks_words or sheet.votes(sheet.spec.derived).sum() >= ENOUGH)
