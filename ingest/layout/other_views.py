"""The other ways in which a printed table may be taken.

The finder knows nothing of what a table means. It may count a column too many, or put a line on the wrong side of the
heads, and it cannot tell a section from a new table. A description decides between these views.
"""

from bisect import bisect_left
from dataclasses import replace
from itertools import groupby

from ..figures import looks_like_figure
from ..printed.table import PrintedCell, Role
from ..tokens import Line
from .lines import entries, holds_figures
from .views import View, as_line
from .wording import plain


def without_empty_columns(view: View) -> View | None:
    """None unless some column has nothing in its body."""
    used = sorted({token.slot or 0 for line in view.body if not line.role for token in entries(line)})
    if view.is_loose or len(used) in (0, view.width()):
        return None

    def closed(column: int) -> int:
        """A head over an empty column goes to the next one."""
        return min(bisect_left(used, column), len(used) - 1)

    def moved(cell: PrintedCell) -> PrintedCell:
        first = closed(cell.column)
        return replace(cell, column=first, columns=max(1, bisect_left(used, cell.last_column + 1) - first))

    body = tuple(
        line._replace(tokens=tuple(each._replace(slot=closed(each.slot or 0)) for each in own), slots=len(used))
        for line in view.body
        if (own := entries(line))
    )
    return replace(view, tiers=tuple(tuple(map(moved, tier)) for tier in view.tiers), body=body)


def with_last_head_as_row(view: View) -> View | None:
    """None unless that line of heads is mostly figures."""
    if not view.tiers or 2 * sum(looks_like_figure(cell.text) for cell in view.tiers[-1]) < len(view.tiers[-1]):
        return None
    row = as_line(view.tiers[-1], view.body[0].slots, view.decimal)
    return replace(view, tiers=view.tiers[:-1], body=(row, *view.body))


def with_figure_heads(view: View) -> View:
    """As a grid. If nothing else heads its columns, a first line with no argument is the figures across its top."""
    first = view.body[0]
    has_argument = not first.tokens[0].slot and first.tokens[0].text[0] in "0123456789."
    is_headed = any(len(tier) > view.width() / 2 for tier in view.tiers)
    return view if view.is_loose or has_argument or is_headed else _with_first_line_as_head(view)


def with_misread_heads(view: View) -> View:
    """As a table of figures alone. OCR may take short heads for figures, as "Q" for 0, and the rest for no figures."""
    first = view.body[0]
    return _with_first_line_as_head(view) if first.tokens[0].spot and not holds_figures(first) else view


def _with_first_line_as_head(view: View) -> View:
    first = view.body[0]
    if len(view.body) < 2 or first.role:
        return view
    tier = tuple(
        PrintedCell(row=len(view.tiers), column=token.slot or 0, role=Role.HEAD, text=plain(token.text), token=token)
        for token in first.tokens
    )
    return replace(view, tiers=(*view.tiers, tier), body=view.body[1:])


def cut_at_sections(view: View) -> list[View]:
    """Each section as a table under its own title. The first keeps the caption and the heads."""
    parts: list[View] = []
    titles: tuple[Line, ...] = ()
    for is_title, group in groupby(view.body, key=lambda line: line.role is not None):
        lines = tuple(group)
        if is_title:
            titles = lines
            parts[-1:] = [replace(part, notes=titles) for part in parts[-1:]]
        elif parts:
            caption = (*view.heads, *titles) if view.is_loose else titles  # Loose heads are only lines above the rows.
            parts.append(replace(view, title=plain(titles[-1].text), caption=caption, tiers=(), body=lines))
        else:
            parts.append(replace(view, caption=(*view.caption, *titles), body=lines))
    return parts
