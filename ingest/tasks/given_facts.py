"""What people have said of each table of a page, and the close rivals that they might choose instead."""

from collections.abc import Sequence

from ..corrections import ColumnCorrection, TableCorrection, parse_corrections
from ..formulas.laws import LAWS
from ..grids.grid import Grid, GridColumn
from ..identify.columns import first_draft
from ..identify.context import context_of
from ..identify.search import Search
from ..quiet import quietly
from ..series.groups import rival_groups
from ..tokens import Fact

#: A rival is offered if its score is within this of the best.
CLOSE = 3.0

#: The meaning of each column of a table's description, by its position.
Rival = dict[int, ColumnCorrection]


def given_facts(grids: Sequence[Grid], corrections: str | None) -> dict[int, TableCorrection]:
    """By the position of each grid. An edit outranks a correction, and a later edit an earlier."""
    given = dict(parse_corrections(corrections).tables)
    for at, grid in enumerate(grids):
        if stated := _latest(grid.columns, of_table=True):
            columns = {**given.get(at, TableCorrection()).columns, **_meanings(grid, stated.statement)}
            given[at] = TableCorrection(columns=columns, law=stated.law, statement=stated.statement)
    return given


def _latest(columns: Sequence[GridColumn], of_table: bool) -> Fact | None:
    facts = (
        fact
        for column in columns
        for token in filter(None, column.tokens)
        for fact in token.facts
        if fact.part == (None if of_table else column.part)
    )
    return max(facts, key=lambda fact: fact.edit, default=None)


@quietly()
def _meanings(grid: Grid, statement: str) -> Rival:
    """A search that is given meanings takes the likeliest grouping of the columns, so they are counted by that."""
    draft = first_draft(grid, rival_groups(grid)[0], context_of(grid, statement))
    facts = {at: _latest(variable.columns, of_table=False) for at, variable in enumerate(draft.columns)}
    return {at: ColumnCorrection(quantity=fact.quantity, unit=fact.unit) for at, fact in facts.items() if fact}


@quietly()
def close_rivals(grid: Grid, given: TableCorrection) -> list[Rival]:
    """The likeliest first, whatever meanings a person has chosen. Empty unless there are two to choose from."""
    law = next((law for law in LAWS if law.name == given.law), None)
    try:
        found = sorted(Search(grid, context_of(grid, given.statement), {}, law).rivals(), key=lambda each: -each.score)
    except (ValueError, ArithmeticError):  # Its description says that nothing could be checked.
        return []
    rivals: list[Rival] = []
    for each in found:
        pairs = zip(each.blank.open_variables, each.proposal.meanings, strict=True)
        rival = {
            each.blank.columns.index(variable): ColumnCorrection(quantity=meaning.quantity, unit=meaning.unit)
            for variable, meaning in pairs
            if variable.columns and meaning.quantity and meaning.unit
        }
        if rival and rival not in rivals and each.blank is found[0].blank and found[0].score - each.score <= CLOSE:
            rivals.append(rival)
    return rivals if len(rivals) > 1 else []
