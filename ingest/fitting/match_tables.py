"""Decides which of a book's kinds of table each printed table is."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..books.description import TableSpec
from ..layout.lists import find_list
from ..layout.other_views import cut_at_sections, with_last_head_as_row, without_empty_columns
from ..layout.table import Table
from ..layout.table_kinds import outline, with_rows, wording_fit
from ..layout.views import View, views_of
from ..layout.wording import statements
from ..printed.table import PrintedTable
from ..tokens import Line
from .parameters import fit_parameters
from .sheet import Sheet, read_sheet

#: With this share of its figures agreeing, a table is what the description says whatever its heads read.
CONVINCING = 0.6
#: And it must have this many of them, for a few figures can be fitted to anything.
ENOUGH = 6


class _Match(NamedTuple):
    view: View
    #: One; or one for each block, if they are separate tables.
    sheets: list[Sheet]


def match_lists(lines: Sequence[Line], specs: Sequence[TableSpec]) -> list[Sheet]:
    sheets = []
    for spec in specs:
        if spec.layout == "list" and (table := find_list(lines, spec)):
            sheets.append(fit_parameters(read_sheet(table)))
            lines = [line for line in lines if line not in table.body]
    return sheets


def match_tables(tables: Sequence[PrintedTable], specs: Sequence[TableSpec]) -> list[Sheet]:
    matches: list[_Match] = []
    for view in views_of(tables):
        whole = _in_turn([view], specs, matches[-1:])
        parts = _in_turn(cut_at_sections(view), specs, matches[-1:]) if any(line.role for line in view.body) else []
        matches += parts if _are_tables(parts, whole) else whole
    return [sheet for match in matches for sheet in match.sheets]


def _in_turn(views: Sequence[View], specs: Sequence[TableSpec], earlier: Sequence[_Match]) -> list[_Match]:
    """Each table may take its heads and its parameters from the one before it."""
    matches = list(earlier)
    for view in views:
        if match := _best_view(view, specs, matches[-1] if matches else None):
            matches.append(_with_rows_among_heads(match) if view.tiers else match)
    return matches[len(earlier) :]


def _are_tables(parts: Sequence[_Match], whole: Sequence[_Match]) -> bool:
    """Whether a table's sections are tables of their own: more figures then agree, or a title states a parameter."""
    if not whole or _agreeing(parts) != _agreeing(whole):
        return _agreeing(parts) >= _agreeing(whole)
    titles = [(line.number, line.text) for line in whole[0].view.body if line.role]
    parameters = whole[0].sheets[0].spec.parameters.values()
    is_stated = any(statements(each.heading, titles, each.unit) for each in parameters if not each.across)
    return bool(parts) and is_stated


def _agreeing(matches: Sequence[_Match]) -> int:
    return sum(int(sheet.votes(sheet.spec.derived).sum()) for match in matches for sheet in match.sheets)


def _best_view(view: View, specs: Sequence[TableSpec], above: _Match | None) -> _Match | None:
    """The first view that follows a description's formulas, or failing that the first that fits one at all."""
    match = _under_heads(view, specs, above)
    if (match is None or not all(map(_is_settled, match.sheets))) and (closed := without_empty_columns(view)):
        other = _under_heads(closed, specs, above)
        return other if other and (match is None or all(map(_is_settled, other.sheets))) else match
    return match


def _under_heads(view: View, specs: Sequence[TableSpec], above: _Match | None) -> _Match | None:
    """A table that goes on under a new title does not repeat its heads."""
    views, previous = [view], above.sheets[-1] if above else None
    if above and not view.tiers and not view.is_loose and view.width() == above.view.width():
        views.insert(0, replace(view, tiers=above.view.tiers))
    return next((_Match(each, sheets) for each in views if (sheets := _match(each, specs, previous))), None)


def _with_rows_among_heads(match: _Match) -> _Match:
    """A line of figures that was taken for a head is a row, if it follows the formulas of the rows below it."""
    sheet, view = match.sheets[0], with_last_head_as_row(match.view)
    derived = sheet.spec.derived
    if not derived or view is None:
        return match
    longer = _Match(view, _match(view, [sheet.spec], sheet))
    if _agreeing([longer]) <= _agreeing([match]):
        return match
    first = longer.sheets[0]
    follows = first.votes(derived)[0] >= CONVINCING * max(1, first.voters(derived)[0])
    return _with_rows_among_heads(longer) if follows else match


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
