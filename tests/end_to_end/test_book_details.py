"""Places in the built-in books at which each kind of fault shows, with what their lines hold."""

import json

import pytest

import frictiondb

WH = "williams-hazen-1911"


@pytest.mark.parametrize(
    ("line", "remark"),
    [
        (224, '" Rosemary siphon'),
        (343, "One side vertical, other at 45°; bottom 3.1' wide"),
        (352, "Very smooth wood"),
        (375, "Do. 26 months in use"),
    ],
)
def test_a_remark_is_its_own_rows_and_no_more_than_the_book_has(built, sql, line, remark):
    query = "select notes from table_rows join tables on tables.id = table_id where book = ? and table_rows.line = ?"
    assert [json.loads(notes)["remarks"] for (notes,) in sql(built, query, WH, line)] == [remark]


@pytest.mark.parametrize(
    ("book", "line", "printed", "computed", "value"),
    [
        (WH, 325, "302", 0.302, 302),
        (WH, 543, "1.5", 1.25, 1.25),
        (WH, 819, "1480", 1057.5, 1060),
        ("redwood-1911", 1311, "1480", 1551.3, 1550),
    ],
)
def test_a_wrong_figure_is_flagged_and_rounded_as_its_neighbours_are(built, sql, book, line, printed, computed, value):
    query = "select computed, value from errata where book = ? and line = ? and printed = ? and verdict = 'suspect'"
    assert sql(built, query, book, line, printed) == [(pytest.approx(computed, rel=1e-4), value)]


def test_the_ages_over_the_columns_and_the_flows_in_new_pipe_are_data(built, sql):
    query = (
        "select fitted from constants join tables on tables.id = table_id where title = '8-inch pipe' and name = 'age'"
    )
    assert [age for (age,) in sql(built, query)] == [0, 0, 5, 10, 16, 33, 62]
    assert sql(built, "select count(*) from pipe_flows where coefficient = 130 and flow_unit = 'm3/day'") == [(209,)]


def test_a_listing_gives_the_rows_among_its_padding_and_says_where_it_stops_early(built, sql):
    query = (
        "select printed, verdict from cells where book = 'scobey-cfs' and line between 10441 and 10635 and printed = ?"
    )
    assert sql(built, query, "50.46") == [("50.46", "confirmed")]
    assert sql(
        built, "select raw_text from cells where book = 'scobey-cfs' and line = 2562 and verdict = 'repaired'"
    ) == [("2.1?",)]
    early = sql(built, "select message from findings where book = 'usbr-1978' and kind = 'absent page'")
    assert [message[:3] for (message,) in early] == ["300", "350"]
    assert sql(built, "select message from findings where message like '%typically by%e+0%'") == []


def test_the_errata_lead_with_the_likeliest_errors_of_the_books(built):
    assert {(each.book, each.printed) for each in frictiondb.errata(built, limit=2)} == {(WH, "1480"), (WH, "3.28")}
    assert "scobey-cfs" not in {each.book for each in frictiondb.errata(built, blame="book")}
