"""Addresses and reviews, when a new reading of a page puts its cells elsewhere."""

import pytest

from tests.charts import PLANTED, as_csv, small_chart
from tests.pdfs import plain

REVIEW = "insert into reviews values (1, ?, 'a', null, 'figure', ?, null, 'a reviewer', '', 'Plain on the page.')"


@pytest.fixture
def moved(cli, sql, tmp_path):
    """Stores a file as an older reading might have left it, with a review; reads it again; gives the reviewed cell."""

    def run(name, content, older):
        (tmp_path / name).write_bytes(content)
        cli("ingest", name)
        ((address,),) = sql("friction.db", f"update cells set {older} where printed = ? returning address", PLANTED)
        sql("friction.db", REVIEW, address, PLANTED)
        for _ in range(2):
            sql("friction.db", "update pages set recipe = 'older'")
            cli("ingest", name)
        assert sql("friction.db", "select former from former_addresses") == [(address,)]
        return sql("friction.db", "select raw_text, verdict from cells where review_id = 1")

    return run


def test_a_box_that_took_in_a_stamp_and_had_its_middle_on_another_cell(moved):
    older = """
        y0 = y0 - 0.04, raw_text = 'D' || raw_text, printed = null,
        address = substr(address, 1, 16) || cast(500 * (x0 + x1) as int) || '-' || cast(500 * (y0 + y1 - 0.04) as int)
    """
    assert moved("a.pdf", plain(small_chart()), older) == [(PLANTED, "misprint")]


def test_a_figure_in_text_that_was_thought_to_start_elsewhere(moved):
    older = "address = substr(address, 1, 13) || line || '-99'"
    assert moved("a.txt", as_csv(small_chart(), "\t").encode(), older) == [(PLANTED, "misprint")]
