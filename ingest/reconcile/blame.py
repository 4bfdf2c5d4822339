"""Where a row's argument is misread every other cell looks wrong, so the argument is tried first."""

import numpy as np

from ingest.figures import parse_figure
from ingest.layout.glyphs import as_figure
from ingest.reconcile.sheet import Sheet
from ingest.reconcile.solving import densest, intervals, simplest

#: How far outside the column's own range an argument is looked for.
REACH = 100.0


def blame_arguments(sheet: Sheet) -> None:
    """Change `sheet.arguments` wherever that explains a row with less change than faulting its other cells."""
    derived = sheet.spec.derived
    names = [name for name in sheet.spec.arguments if sheet.spec.column[name].kind == "figure"]
    voters = sheet.voters(derived)
    for at in np.flatnonzero(sheet.votes(derived) < voters).tolist():
        row = sheet.take([at])
        wrong = int(voters[at] - row.votes(derived)[0])
        options = []
        for name in names:
            if name == sheet.spec.regular and sheet.table.rows[at].argument is not None:
                continue
            if sheet.spec.column[name].carry and sheet.texts[sheet.index[name][0]][at] is None:
                continue
            # Changing the argument is itself one change, unless it is unreadable or out of order anyway.
            cost = 1.0 if _in_order(sheet, name, at, float(row.arguments[name][0, 0])) else 0.0
            for value in _offers(sheet, name, at) if wrong > cost * max(1, voters[at] / 2) else ():
                left = int(voters[at] - row.votes(derived, {name: value})[0])
                changes = left + cost + 0.5 * (not _in_order(sheet, name, at, value))
                if changes < wrong and left <= voters[at] / 2 and _breaks_nothing(row, name, value):
                    options.append((changes, name, value))
        if options:
            _, name, value = min(options, key=lambda option: option[0])
            sheet.arguments[name][at] = value
            sheet.carried(name, sheet.arguments[name])


def _breaks_nothing(row: Sheet, name: str, value: float) -> bool:
    """Whether every figure that bears out the argument as read does so too with the new value."""
    return not any((row.agrees(other) & ~row.agrees(other, {name: value})).any() for other in row.spec.dependants(name))


def _in_order(sheet: Sheet, name: str, at: int, value: float) -> bool:
    """Whether a value lies between its neighbours, as far as they rise or fall steadily."""
    column = sheet.arguments[name][:, 0]
    around = [(row, float(column[row])) for row in range(max(0, at - 2), min(len(column), at + 3)) if row != at]
    around = [(row, other) for row, other in around if not np.isnan(other)]
    if np.isnan(value) or len(around) < 2:
        return not np.isnan(value)
    before = np.sign(np.diff([other for _, other in around]))
    after = np.sign(np.diff([other for _, other in sorted([*around, (at, value)])]))
    return bool(abs(before.sum()) < len(before) or abs(after.sum()) == len(after))


def _offers(sheet: Sheet, name: str, at: int) -> list[float]:
    """What the argument may be: its own text with the point restored, or what the rest of the row implies."""
    column = sheet.index[name][0]
    text = as_figure(sheet.texts[column][at] or "")
    digits, places = text.replace(".", ""), int(sheet.places[at, column])
    texts = [text, text.lstrip("."), f"{digits[:-places]}.{digits[-places:]}" if places else digits]
    offers = [figure.value for figure in map(parse_figure, texts) if figure]
    others = sheet.arguments[name][sheet.arguments[name] > 0]
    if len(others):
        row = sheet.take([at])
        low, high = float(others.min()) / REACH, float(others.max()) * REACH
        found = [intervals(row, name, witness, low, high) for witness in sheet.spec.dependants(name)]
        starts, ends = (np.concatenate([pair[end].ravel() for pair in found]) for end in (0, 1))
        if (value := densest(starts, ends)) is not None:
            most_places = int(sheet.places[max(0, at - 2) : at + 3, column].max())
            offers.append(round(simplest(value, starts, ends, slack=len(starts) // 5), most_places))
    return offers
