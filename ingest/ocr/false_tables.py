"""Diagrams and equations can look like tables until they are read."""

import re
from dataclasses import replace

from . import figure_reader
from .cells import Crop, CutPage

#: A figure is read if it has this confidence.
READ = 0.6
#: A table has so many such figures, in two rows at least; and if it has under the second, they are this share of it.
FEWEST, MANY, SHARE = 3, 40, 0.45

#: A figure may have a unit after it, but no word before it. A word that starts with O can seem to start with 0.
_STARTS_AS_FIGURE = re.compile(rf"(?!\.?0{figure_reader.WORD})[-+$.]*\d")


def without_false_tables(page: CutPage) -> CutPage:
    """The body of each table has had its first reading. One that is dropped with some figures in it is recorded."""
    false, unread = set(), list(page.unread)
    for table in {row.table for row, _ in page.rows if row.table is not None}:
        rows = [crops for row, crops in page.rows if row.table == table and row.role == "body"]
        crops = [crop for crops in rows for crop in crops if not crop.blot and not _is_words(crop)]
        figures = [crop for crop in crops if _is_figure(crop)]
        is_table = (
            len(figures) >= max(FEWEST, SHARE * len(crops)) and sum(any(map(_is_figure, own)) for own in rows) > 1
        )
        if is_table or len(figures) >= MANY or len(crops) >= 2 * MANY:
            continue
        false.add(table)
        if len(figures) >= FEWEST:
            x0, y0, x1, y1 = zip(*(crop.box for crop in crops), strict=True)
            unread.append(
                ((min(x0), min(y0), max(x1), max(y1)), "Figures stand here, too few or too unclear for a table.")
            )
    rows_left = [(row, crops) for row, crops in page.rows if row.table not in false]
    return replace(page, rows=rows_left, unread=tuple(unread))


def _is_words(crop: Crop) -> bool:
    return crop.readings[0].text.startswith("§") and crop.image.shape[1] > 1.5 * crop.image.shape[0]


def _is_figure(crop: Crop) -> bool:
    """Any upright stroke is read as a 1."""
    if crop.blot:
        return False
    _, text, _, confidence, _ = crop.readings[0]
    is_likely = confidence >= READ or sum(map(str.isdecimal, text)) > 2
    return is_likely and re.fullmatch(r"[-+$]?[\d.,/ ]*\d[^§]{0,8}§?", text) is not None and text != "1"


def with_heads_out_of_bodies(page: CutPage) -> CutPage:
    """The first rows of a table are heads if they have words and no figure. A rule drawn with I passes for a 1."""
    rows, begun = [], set()
    for row, crops in page.rows:
        if row.role == "body" and row.table not in begun:
            texts = [crop.readings[0].text for crop in crops if crop.readings]
            words = [text for text in texts if figure_reader.WORD in text]
            has_figure = any(text != "1" and _STARTS_AS_FIGURE.match(text) for text in texts)
            if words and not has_figure:
                row = row._replace(role="head")
            else:
                begun.add(row.table)
        rows.append((row, crops))
    return replace(page, rows=rows)
