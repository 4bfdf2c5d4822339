"""Uses a regular argument's equal steps to say what each row's argument is, and which rows are lacking."""

from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..fitting.sheet import Sheet
from ..formulas import Array
from ..layout.table import Row

#: A longer gap is the table's own, or lost pages; it is not filled with missing rows.
LONGEST_GAP = 60
#: A page image seldom loses a row, so there a gap is more likely a misread argument.
LONGEST_GAP_ON_A_PAGE = 3


def common_step(values: Array) -> float | None:
    """The commonest difference between neighbours, and the smallest of equals."""
    steps = Counter(round(float(step), 9) for step in np.diff(values) if step > 0)
    return max(steps, key=lambda step: (steps[step], -step), default=None)


def follow_sequence(sheet: Sheet) -> Sheet:
    name = sheet.spec.regular
    if name is None or (step := common_step(sheet.arguments[name][:, 0])) is None:
        return sheet
    offsets, steady = _steady_rows(sheet, name, step)
    if len(steady) < len(offsets) / 2:
        return sheet
    values = sheet.arguments[name][:, 0].copy()
    known = np.isin(np.arange(len(values)), steady)
    for at in np.flatnonzero(~known).tolist():
        after = int(np.searchsorted(steady, at))
        offers = [round(step * (offsets[steady[i]] + at), 9) for i in (after - 1, after) if 0 <= i < len(steady)]
        if (offer := _best_offer(sheet.take([at]), name, offers)) is not None:
            values[at], known[at] = offer, True
    witnesses = sheet.spec.dependants(name)
    settled = known | (2 * sheet.votes(witnesses) > sheet.voters(witnesses))
    rows: list[Row] = []
    for at, row in enumerate(sheet.table.rows):
        if at and settled[at] and settled[at - 1]:
            rows += _lacking_rows(row, values[at - 1], values[at], step)
        rows.append(row._replace(argument=float(values[at])) if known[at] else row)
    return sheet.with_table(replace(sheet.table, rows=tuple(rows)))


def _steady_rows(sheet: Sheet, name: str, step: float) -> tuple[Array, NDArray[np.int_]]:
    """Each row's offset from equal steps, which changes where a line is lost or added; and the rows in sequence."""
    values = sheet.arguments[name][:, 0]
    offsets = np.round((values - step * np.arange(len(values))) / step, 6)
    same = offsets[1:] == offsets[:-1]
    # A misread leading digit can put several rows in a sequence of their own, which their figures do not bear out.
    is_borne_out = sheet.votes(sheet.spec.dependants(name)) > 0
    likely = is_borne_out | (offsets == Counter(offsets.tolist()).most_common(1)[0][0])
    return offsets, np.flatnonzero((np.append(same, False) | np.insert(same, 0, False)) & likely)


def _best_offer(row: Sheet, name: str, offers: list[float]) -> float | None:
    """Of the arguments that the rows above and below point to. None if the row is better as it was read."""
    witnesses = row.spec.dependants(name)
    votes = [int(row.votes(witnesses, {name: value})[0]) for value in (*offers, row.arguments[name][0, 0])]
    best = int(np.argmax(votes))
    is_between = len(offers) == 2 and offers[0] == offers[1]
    return offers[best] if best < len(offers) and (votes[best] or is_between) else None


def _lacking_rows(row: Row, before: float, own: float, step: float) -> list[Row]:
    """Those between the argument of the row before and this row's own."""
    steps = (own - before) / step
    longest = LONGEST_GAP_ON_A_PAGE if any(token and token.spot for token in row.tokens) else LONGEST_GAP
    if not (abs(steps - round(steps)) < 1e-6 and steps <= longest):
        return []
    blank = (None,) * len(row.tokens)
    return [Row(blank, argument=round(before + count * step, 9)) for count in range(1, round(steps))]
