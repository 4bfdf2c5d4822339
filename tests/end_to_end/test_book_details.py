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


@pytest.mark.parametrize(("line", "others", "last_words"), [(361, 8, "maximum discharge"), (413, 14, "width 4.3'")])
def test_remarks_that_cannot_be_shared_out_are_given_to_no_single_row(built, sql, line, others, last_words):
    query = """select notes from table_rows join tables on tables.id = table_id
               where book = ? and table_rows.line between ? and ? order by table_rows.line"""
    notes = [json.loads(own) for (own,) in sql(built, query, WH, line, line + others)]
    assert notes[0][f"remarks of this row and the next {others}"].endswith(last_words)
    assert [own.get("remarks") for own in notes] == [None] * (1 + others)


@pytest.mark.parametrize(
    ("book", "line", "position", "head"),
    [
        (WH, 785, 2, "Discharge in Gallons. Per 24 Hours."),
        (WH, 785, 6, "Loss of Head in Feet per 1000 feet of length. 0 c=130"),
        (WH, 2268, 5, "Velocity of 1 Foot per Second. Hazen & Williams."),
        (WH, 4116, 4, "(0.405 + 0.00984/h)"),
        ("durham-manning", 287, 5, "200 mm 203.2 mm V (m/s)"),
        ("redwood-1911", 358, 1, "Head in Feet required to produce Velocity."),
        ("redwood-1911", 358, 5, "FRICTION HEAD in Feet Per Mile"),
    ],
)
def test_a_head_is_all_that_the_book_prints_over_its_column(built, sql, book, line, position, head):
    query = """select head from table_columns join tables on tables.id = table_id
               where book = ? and line = ? and table_columns.position = ?"""
    assert sql(built, query, book, line, position) == [(head,)]


def test_a_channels_c_is_borne_out_by_its_row_and_never_replaced(built, sql):
    query = """select printed, computed, value, verdict from cells
               where book = ? and quantity = 'hazen_williams_c' and line = ? order by id"""
    c = 3.34 / (0.168**0.63 * 0.0049**0.54 * 0.001**-0.04)
    assert sql(built, query, WH, 315)[0] == ("135", pytest.approx(c), 135, "confirmed")
    verdicts = """select verdict, count(*) from cells where book = ? and quantity = 'hazen_williams_c'
                  and line between 310 and 430 and value = cast(printed as real) group by 1"""
    assert sql(built, verdicts, WH) == [("confirmed", 117), ("unchecked", 25)]


def test_an_argument_stands_when_the_figures_against_it_are_one_error_and_its_echo(built, sql):
    query = "select verdict from cells where book = 'redwood-1911' and line = 841 and printed = '0.12'"
    assert sql(built, query) == [("confirmed",)]


def test_a_listings_page_runs_on_past_a_row_that_is_garbled_into_letters(built, sql):
    query = "select printed from cells where book = 'scobey-cfs' and line = 9413 and verdict = 'confirmed'"
    assert {("21.98",), ("1.58",)} <= set(sql(built, query))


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
        "select fitted from constants join tables on tables.id = table_id where title = '8-INCH PIPE.' and name = 'age'"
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
