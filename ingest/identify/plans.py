"""The ways that a block may be laid out, and what each column may then be, the likeliest first."""

from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from ..formulas import Array
from ..formulas.units import UNITS
from .labels import DIMENSIONS, Label, read_label
from .survey import Survey

MOST_PLANS = 40
DRIVERS = ("flow", "velocity", "friction_slope")

#: The units to try where none is stated.
_USUAL = {
    "US": {
        "flow": ("gal/min", "ft3/s", "Mgal/day", "gal/day"),
        "velocity": ("ft/s",),
        "friction_slope": ("ft/100ft", "ft/1000ft", "psi/100ft", "ft/ft"),
        "velocity_head": ("ft",),
        "diameter": ("in", "ft"),
        "area": ("ft2", "in2"),
    },
    "SI": {
        "flow": ("L/s", "m3/s", "m3/h", "L/min"),
        "velocity": ("m/s",),
        "friction_slope": ("m/100m", "m/km", "m/m", "kPa/100m"),
        "velocity_head": ("m",),
        "diameter": ("mm", "m"),
        "area": ("m2",),
    },
}
#: By the argument: the least and the most power of it that a quantity follows.
_BY_FLOW = {
    "velocity": (0.97, 1.03),
    "flow": (0.97, 1.03),
    "friction_slope": (1.55, 2.1),
    "velocity_head": (1.94, 2.06),
}
_POWERS: dict[str, dict[str, tuple[float, float]]] = {
    "flow": _BY_FLOW,
    "velocity": {"flow": _BY_FLOW["flow"], **_BY_FLOW},
    "friction_slope": {"flow": (0.45, 0.65), "velocity": (0.45, 0.65), "friction_slope": (0.97, 1.03)},
    "diameter": {"flow": (1.97, 2.85), "velocity": (-2.03, 0.85), "friction_slope": (-5.6, -1), "area": (1.97, 2.03)},
}


class Role(NamedTuple):
    quantity: str | None = None
    unit: str | None = None
    #: 0 if its own head says so, and more for each step of guessing.
    doubt: float = 0


class Shape(NamedTuple):
    layout: str
    #: The block's columns that stand for each column of the description.
    members: tuple[tuple[int, ...], ...]
    #: The columns of the description that repeat across a grid.
    repeating: range = range(0)

    @property
    def groups(self) -> int:
        return max(map(len, self.members))


class Plan(NamedTuple):
    shape: Shape
    roles: tuple[Role, ...]
    #: The columns that the others follow from.
    arguments: tuple[int, ...]
    system: str
    #: What changes from one group of a grid to the next.
    across: Role = Role()
    #: Blocks side by side are each a table of their own.
    separate: bool = False
    #: The agreeing figures that it must gain to be preferred.
    handicap: float = 0

    @property
    def doubt(self) -> float:
        return sum(role.doubt for role in (*self.roles, self.across))


def plans(survey: Survey) -> list[Plan]:
    systems = _systems(survey.everything.units)
    found = [plan for shape in _shapes(survey) for system in systems for plan in _plans(survey, shape, system)]
    distinct: dict[Plan, Plan] = {}
    for plan in found:
        distinct.setdefault(plan._replace(system=""), plan)
    return sorted(distinct.values(), key=lambda plan: plan.doubt)[:MOST_PLANS]


def _systems(units: Sequence[str]) -> list[str]:
    us = sum(any(part in unit for part in ("ft", "gal", "psi")) or unit[:2] == "in" for unit in units)
    si = sum(unit != "%" for unit in units) - us
    return ["US", "SI"] if us == si else ["US"] if us > si else ["SI"]


def _shapes(survey: Survey) -> Iterator[Shape]:
    width = survey.width
    for period in (size for size in range(2, width // 2 + 1) if not width % size):
        members = tuple(tuple(range(at, width, period)) for at in range(period))
        repeated = all(survey.heads[at] == survey.heads[at % period] for at in range(width)) and survey.heads[0]
        if repeated or (survey.labels[0].quantity in DRIVERS and all(_same_label(survey, m) for m in members)):
            yield Shape("blocks", members)
            return
    grids = (_grid(survey, lead, period, trail) for lead in range(1, 6) for trail in (0, 1) for period in range(1, 5))
    found = list(islice(filter(None, grids), 2))
    yield from found
    named = len({(label.quantity, label.units[:1]) for label in survey.labels}) > 0.7 * width
    if width <= 6 or (width <= 16 and (named or not found)):
        yield Shape("columns", tuple((at,) for at in range(width)))


def _same_label(survey: Survey, columns: Sequence[int]) -> bool:
    return len({(survey.labels[at].quantity, survey.labels[at].units[:1]) for at in columns}) == 1


def _grid(survey: Survey, lead: int, period: int, trail: int) -> Shape | None:
    end = survey.width - trail
    if end - lead < 2 * period or (end - lead) % period:
        return None
    repeating = [tuple(range(lead + at, end, period)) for at in range(period)]
    first = survey.worded.index(False)
    for columns in repeating:
        own = [_cell_label(survey.labels[at]) for at in columns]
        named = {(label.quantity, label.unit_of(label.quantity)) for label in own if label.quantity}
        if len({quantity for quantity, _ in named}) > 1 or len({unit for _, unit in named if unit}) > 1:
            return None
        powers = [power for at in columns if (power := survey.power(at, first)) is not None]
        apart = np.abs(np.array(powers) / np.median(powers) - 1) > 0.25 if powers and np.median(powers) else []
        if np.count_nonzero(apart) > (len(powers) - 1) // 6 or (len(powers) > 1 and np.any(apart[:1])):
            return None
    members = (*((at,) for at in range(lead)), *repeating, *((at,) for at in range(end, survey.width)))
    return Shape("grid", members, range(lead, lead + period))


def _cell_label(label: Label) -> Label:
    """Over a group of a grid, "2 inch" or "1 %" says what changes across, and not what the cells are."""
    return label._replace(quantity=None) if label.numbers or label.quantity in ("diameter", "coefficient") else label


def _member_label(survey: Survey, shape: Shape, at: int) -> Label:
    columns = shape.members[at]
    if at not in shape.repeating:
        return survey.labels[columns[0]]
    # What every group's lowest head says belongs to the cells.
    for line in reversed(survey.head_lines):
        if all(line[column] for column in columns) and not (label := read_label(line[columns[-1]])).numbers:
            whole = survey.labels[columns[-1]]
            if label.quantity in DIMENSIONS and label.quantity != "diameter":
                return label._replace(units=label.units + whole.units)
    last = survey.labels[columns[-1]]
    if last.quantity == "diameter" or last.quantity not in DIMENSIONS:
        return last._replace(quantity=None)
    said_more = len(last.text.split()) > 2 + len(last.numbers) and (last.numbers or len(shape.repeating) > 1)
    return last if said_more or not last.numbers or "in" in last.units or "mm" in last.units else _cell_label(last)


def _units(survey: Survey, label: Label, quantity: str, system: str, doubt: float = 0) -> list[Role]:
    """Its own unit; or those that the words around it mention; or the usual ones."""
    if quantity not in DIMENSIONS:
        return [Role(quantity if quantity == "coefficient" else None)]
    own = label.unit_of(quantity)
    if own and (quantity != "velocity_head" or own in ("ft", "m")):
        return [Role(quantity, own, doubt)]
    usual = _USUAL[system][quantity]
    mentioned = [unit for unit in survey.everything.units if UNITS[unit].dimension == DIMENSIONS[quantity]]
    if DIMENSIONS[quantity] == "length":
        mentioned = [unit for unit in mentioned if unit == usual[0]]
    elif quantity == "friction_slope" and (part := {"psi", "kPa", "ft", "m"} & set(label.units)):
        # "psi" under a caption that says "per 100 feet".
        lengths = [unit.partition("/")[2] for unit in mentioned] or ["100ft", "100m", "1000ft", "km"]
        if joined := [unit for top in part for length in lengths if (unit := f"{top}/{length}") in UNITS]:
            return [Role(quantity, unit, doubt + (0.1 if mentioned else 1 + at / 2)) for at, unit in enumerate(joined)]
    hinted = [Role(quantity, unit, doubt + 0.1) for unit in mentioned]
    guessed = (Role(quantity, unit, doubt + 1 + at / 2) for at, unit in enumerate(usual) if unit not in mentioned)
    return hinted if hinted and quantity != "diameter" else hinted + list(guessed)


def _plans(survey: Survey, shape: Shape, system: str) -> Iterator[Plan]:
    labels = [_member_label(survey, shape, at) for at in range(len(shape.members))]
    labels = [
        label._replace(quantity="other") if survey.worded[m[0]] else label
        for label, m in zip(labels, shape.members, strict=True)
    ]
    roundest = np.inf
    for arguments in _arguments(survey, shape, labels):
        main = next((at for at, quantity in arguments.items() if quantity in DRIVERS), next(iter(arguments)))
        options = []
        for at, label in enumerate(labels):
            if at in arguments:
                options.append(_units(survey, label, arguments[at], system, doubt=label.quantity is None))
            elif label.quantity:
                kept = label.quantity not in ("diameter", "coefficient")
                options.append(_units(survey, label, label.quantity, system) if kept else [Role()])
            else:
                powers = [survey.power(column, shape.members[main][0]) for column in shape.members[at]]
                options.append(_by_power(survey, label, [p for p in powers if p], arguments[main], system))
        given, digits = list(arguments.values()), survey.digits(shape.members[main][0])
        # A wrong figure hides in a column that is wrongly taken for the argument, so that would seem to fit better.
        handicap = 0.1 * len(survey.values) * (digits > roundest + 0.5)
        roundest = min(roundest, digits) if arguments[main] in DRIVERS else roundest
        for *roles, across in islice(product(*options, _across(survey, shape, given, system)), 5000):
            if _is_sensible(shape, roles, arguments, across):
                yield Plan(shape, tuple(roles), tuple(arguments), system, across, handicap=handicap)


def _arguments(survey: Survey, shape: Shape, labels: list[Label]) -> Iterator[dict[int, str]]:
    lead = range(shape.repeating.start if shape.repeating else len(labels))
    bores = [at for at in lead if labels[at].quantity == "diameter"]
    given = {max(bores, key=lambda at: (labels[at].is_inside, at)): "diameter"} if bores else {}
    given |= {at: "coefficient" for at in lead if labels[at].quantity == "coefficient"}
    drivers = [at for at in lead if labels[at].quantity in DRIVERS]
    first = next((at for at in lead if labels[at].quantity != "other"), None)
    if first is not None and labels[first].quantity is None and not bores:
        yield from ({first: quantity} | given for quantity in (*DRIVERS, *["diameter"] * bool(shape.repeating)))
    if bores and shape.repeating:
        yield given
    # The argument is the column whose figures are clearly rounder, or else the first.
    digits = {at: survey.digits(shape.members[at][0]) for at in drivers}
    rounder = [at for at in drivers if digits[at] < digits[drivers[0]] - 0.5]
    for at in sorted(rounder, key=digits.__getitem__)[:1] + drivers[:1]:
        yield {at: labels[at].quantity or ""} | given


def _by_power(survey: Survey, label: Label, powers: list[float], argument: str, system: str) -> list[Role]:
    power = float(np.median(powers)) if powers else np.nan
    fitting = [quantity for quantity, (low, high) in _POWERS.get(argument, {}).items() if low <= power <= high]
    roles = []
    for at, quantity in enumerate(fitting):
        hinted = quantity != argument and survey.everything.unit_of(quantity) and DIMENSIONS[quantity] != "length"
        roles += _units(survey, label, quantity, system, doubt=0.2 if hinted else 1 + at / 2)
    return roles or [Role()]


def group_labels(survey: Survey, shape: Shape) -> list[list[Label]]:
    """For each line of the heads, what stands over each group of a grid."""
    groups = list(zip(*(shape.members[at] for at in shape.repeating), strict=True))
    return [[read_label(" ".join(line[at] for at in group)) for group in groups] for line in survey.head_lines]


def stated_across(survey: Survey, shape: Shape) -> list[Array]:
    """Each series of values that the heads give, one for each group; NaN where a group's cannot be read."""
    series = []
    for labels in group_labels(survey, shape):
        for end in (-1, 0):
            values = np.array([label.numbers[end] if label.numbers else np.nan for label in labels])
            if len(set(values[~np.isnan(values)])) > max(1, len(values) / 2):
                series.append(values)
    return list({values.tobytes(): values for values in reversed(series)}.values())


def _across(survey: Survey, shape: Shape, given: list[str], system: str) -> list[Role]:
    if not shape.repeating:
        return [Role()]
    numbered = [labels[-1] for labels in group_labels(survey, shape) if labels[-1].numbers]
    label = read_label(" ".join(label.text for label in numbered))
    by_coefficient = [Role("coefficient", None, 0 if "=" in label.text else 0.6)] * ("coefficient" not in given)
    if "diameter" not in given:
        return [Role("diameter"), *by_coefficient] if label.quantity != "coefficient" else by_coefficient
    if set(given) & set(DRIVERS):
        return by_coefficient
    quantities = [label.quantity] if label.quantity in DRIVERS else DRIVERS[::-1]
    return [role for quantity in quantities for role in _units(survey, label, quantity, system)]


def _is_sensible(shape: Shape, roles: Sequence[Role], arguments: dict[int, str], across: Role) -> bool:
    """Something must be left to check, and a guess must not make a column the twin of another."""
    kinds = [role[:2] for role in (*roles[: shape.repeating.stop or None], across) if role.quantity]
    cells = [roles[at].quantity for at in shape.repeating]
    if shape.repeating and (not any(cells) or set(cells) & {*arguments.values(), across.quantity}):
        return False
    twins = len(set(kinds)) < len(kinds)
    return any(role.quantity for at, role in enumerate(roles) if at not in arguments) and not twins
