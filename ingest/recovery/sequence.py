"""Uses a regular argument's equal steps to say what each row's argument is, and which rows are lacking."""

from collections import Counter
from dataclasses import replace

import numpy as np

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
    values = sheet.arguments[name][:, 0].copy()
    # Rows in sequence share an offset. It changes where a line is lost or added.
    offsets = np.round((values - step * np.arange(len(values))) / step, 6)
    same = offsets[1:] == offsets[:-1]
    witnesses = sheet.spec.dependants(name)
    # A misread leading digit can put several rows in a sequence of their own, which their figures do not bear out.
    likely = (sheet.votes(witnesses) > 0) | (offsets == Counter(offsets.tolist()).most_common(1)[0][0])
    steady = np.flatnonzero((np.append(same, False) | np.insert(same, 0, False)) & likely)
    if len(steady) < len(values) / 2:
        return sheet
    known = np.isin(np.arange(len(values)), steady)
    for at in np.flatnonzero(~known).tolist():
        after = int(np.searchsorted(steady, at))
        offers = [round(step * (offsets[steady[i]] + at), 9) for i in (after - 1, after) if 0 <= i < len(steady)]
        row = sheet.take([at])
        votes = [int(row.votes(witnesses, {name: value})[0]) for value in (*offers, values[at])]
        best = int(np.argmax(votes))
        between = len(offers) == 2 and offers[0] == offers[1]
        if best < len(offers) and (votes[best] or between):
            values[at], known[at] = offers[best], True
    rows: list[Row] = []
    settled = known | (2 * sheet.votes(witnesses) > sheet.voters(witnesses))
    for at, old in enumerate(sheet.table.rows):
        gap = (values[at] - values[at - 1]) / step if at and settled[at] and settled[at - 1] else 1
        if abs(gap - round(gap)) < 1e-6 and gap <= (
            LONGEST_GAP_ON_A_PAGE if any(t and t.spot for t in old.tokens) else LONGEST_GAP
        ):
            blank = (None,) * len(old.tokens)
            rows += [Row(blank, argument=round(values[at - 1] + i * step, 9)) for i in range(1, round(gap))]
        rows.append(old._replace(argument=float(values[at])) if known[at] else old)
    return sheet.with_table(replace(sheet.table, rows=tuple(rows)))
