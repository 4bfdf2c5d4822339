"""What is dropped from a page as rules, dirt or heads, and what is said of it."""

import numpy as np
import pytest

from frictiondb._stages.ingest.geometry.marks import Piece
from frictiondb._stages.ingest.geometry.page_layout import PageRow
from frictiondb._stages.ingest.geometry.page_lines import Entry, ReadRow, left_out, page_lines
from frictiondb._stages.ingest.ocr.cells import Crop, CutPage
from frictiondb._stages.ingest.ocr.false_tables import with_heads_out_of_bodies
from frictiondb._stages.ingest.ocr.points import Shape
from frictiondb._stages.ingest.tokens import Reading, Spot


def rows_with(last_column, confidence):
    """Twenty rows of two figures, with a third column by row. With no `confidence` they are a PDF's own text."""

    def entry(text, row, slot):
        readings = () if confidence is None else (Reading("figures", text, text, confidence),)
        return Entry(text, slot, slot, Spot((slot / 4, row / 20, (slot + 1) / 4, (row + 1) / 20), readings))

    texts = [[f"{10 + row}", f"{row}.5", last_column.get(row)] for row in range(20)]
    return [
        ReadRow([entry(text, row, slot) for slot, text in enumerate(own) if text], "body", 0, False)
        for row, own in enumerate(texts)
    ]


@pytest.mark.parametrize(("confidence", "reported"), [(0.95, [(0.5, 0.25, 0.75, 0.3)]), (0.2, [])])
def test_a_clear_digit_that_is_dropped_as_a_speck_is_reported(confidence, reported):
    rows = rows_with({5: "7"}, confidence)
    assert {line.line.slots for line in page_lines(rows)} == {2}
    assert [box for box, _ in left_out(rows)] == reported


def test_a_column_of_ones_in_a_pdf_is_no_rule():
    lines = page_lines(rows_with(dict.fromkeys(range(20), "1"), None))
    assert [line.line.tokens[-1].text for line in lines] == ["1"] * 20


@pytest.mark.parametrize(("first_slot", "role"), [(0, "body"), (2, "head")])
def test_a_short_line_of_figures_above_words_is_a_row_if_it_has_an_argument(first_slot, role):
    def row(texts, first=0):
        pieces = [Piece(np.zeros(0, int), first + at) for at in range(len(texts))]
        readings = [[Reading("figures", text, None, 0.99)] for text in texts]
        crops = [
            Crop(np.zeros((9, 9)), piece, (0, 0, 1, 1), Shape(), False, readings=own)
            for piece, own in zip(pieces, readings, strict=True)
        ]
        return PageRow(0, pieces, "body", 0), crops

    rows = [row(["4", "6"], first_slot), row(["§"] * 4), *(row(["2.5"] * 6) for _ in range(3))]
    assert with_heads_out_of_bodies(CutPage(rows, 20, ())).rows[0][0].role == role
