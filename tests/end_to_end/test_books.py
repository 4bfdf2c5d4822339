"""The five built-in books. Expected values come from the books' own text and from arithmetic done here."""

import csv
import json
import math
import subprocess
import sys

import pytest

from frictiondb._stages.ingest.builtin import transcripts
from frictiondb._stages.ingest.layout.lines import holds_figures
from frictiondb._stages.ingest.readers import read_source
from tests.audits import SHARED, SOUND, audit_text, cells_of, excerpt, needs_shared, transcript

BOOKS = list(transcripts())

#: A stretch of each kind of table, a line in it, a figure on that line and another to put in its place.
ALTERATIONS = [
    ("scobey-cfs", 1, 160, 43, "44.93", "47.63"),
    ("scobey-cfs", 1, 160, 58, "0.76", "0.73"),
    ("scobey-cfs", 1, 160, 59, "1.00", "1.45"),
    ("usbr-1978", 55, 195, 182, "2.706", "2.760"),
    ("usbr-1978", 55, 195, 183, ".011115", ".011116"),
    ("usbr-1978", 55, 195, 184, ".0425", ".0452"),
    ("durham-manning", 167, 280, 194, "13.87", "13.88"),
    ("durham-manning", 167, 280, 278, "1.16", "1.61"),
    ("redwood-1911", 354, 385, 377, "5.55", "5.95"),
    ("redwood-1911", 354, 385, 377, "42.24", "42.42"),
    ("redwood-1911", 354, 385, 380, "\t12\t", "\t17\t"),
    ("redwood-1911", 1316, 1380, 1330, "0.866", "0.886"),
    ("redwood-1911", 1316, 1380, 1364, "126", "162"),
    ("redwood-1911", 1448, 1500, 1453, "44.6", "46.4"),
    ("williams-hazen-1911", 780, 818, 785, "0.44", "0.49"),
    ("williams-hazen-1911", 946, 986, 977, "3,500,000", "3,800,000"),
    ("williams-hazen-1911", 433, 476, 466, "157", "175"),
    ("williams-hazen-1911", 1964, 2007, 1990, "1.19", "1.91"),
    ("williams-hazen-1911", 3004, 3055, 3016, "9.79", "9.97"),
]


@pytest.mark.parametrize(("book", "first", "last", "line", "old", "new"), ALTERATIONS)
def test_an_altered_figure_is_flagged_and_its_neighbours_are_not(book, first, last, line, old, new):
    lines = excerpt(book, first, last)
    before = cells_of(audit_text("\n".join(lines), book))
    assert lines[line - 1].count(old) == 1
    lines[line - 1] = lines[line - 1].replace(old, new)
    after = cells_of(audit_text("\n".join(lines), book))
    changed = [(one, other) for one, other in zip(before, after, strict=True) if one.verdict != other.verdict]
    assert [(one.verdict, other.line, other.raw, other.verdict) for one, other in changed] == [
        ("confirmed", line, new.strip(), "suspect")
    ]
    assert changed[0][1].value == pytest.approx(float(old.replace(",", "")), rel=0.012)


@pytest.mark.parametrize(
    ("book", "first", "last", "line", "missing"),
    [
        ("scobey-cfs", 1, 160, 37, 12),
        ("scobey-cfs", 1, 160, 58, 12),
        ("scobey-cfs", 1, 160, 80, 12),
        ("scobey-cfs", 17453, 17761, 17602, None),
        ("usbr-1978", 55, 195, 182, 12),
        ("durham-manning", 167, 280, 200, 14),
        ("williams-hazen-1911", 3004, 3055, 3030, 9),
        ("williams-hazen-1911", 780, 818, 790, 0),
        ("redwood-1911", 354, 385, 370, 0),
    ],
)
def test_a_deleted_line_yields_nothing_confirmed_or_repaired(book, first, last, line, missing):
    lines = excerpt(book, first, last)
    before = cells_of(audit_text("\n".join(lines), book))
    gone = {(cell.argument, cell.diameter, cell.name) for cell in before if cell.line == line}
    assert gone
    lines[line - 1] = ""
    after = [c for c in cells_of(audit_text("\n".join(lines), book)) if (c.argument, c.diameter, c.name) in gone]
    assert {cell.verdict for cell in after} <= {"missing"}
    assert missing is None or len(after) == missing


@needs_shared
@pytest.mark.parametrize("book", BOOKS)
def test_a_transcript_is_its_full_text_with_lines_blanked_and_gives_the_same_cells(book):
    full = (SHARED / "sources" / f"{book}.txt").read_text(encoding="utf-8")
    assert all(kept in ("", line) for kept, line in zip(transcript(book).split("\n"), full.split("\n"), strict=True))
    if book in ("redwood-1911", "durham-manning"):  # The others take too long to read twice more.
        assert cells_of(audit_text(full, book)) == cells_of(audit_text(transcript(book), book))


@needs_shared
def test_the_outside_scorer_finds_nothing_unfounded_or_wrong_and_no_failed_case(built):
    run = subprocess.run([sys.executable, SHARED / "score_books.py", built], capture_output=True, text=True, check=True)
    _, *rows = csv.reader(run.stdout.splitlines(), delimiter=" ", skipinitialspace=True)
    assert [(row[0], *row[-2:]) for row in rows] == [(book, "0", "0") for book in BOOKS]


@pytest.mark.parametrize(
    ("book", "least"),
    [("usbr-1978", 31500), ("williams-hazen-1911", 24500), ("durham-manning", 10300), ("redwood-1911", 6000)],
)
def test_most_of_each_book_is_sound(built, sql, book, least):
    assert sql(built, "select count(*) from cells where book = ? and verdict in (?, ?)", book, *SOUND)[0][0] >= least


def test_93_percent_of_the_scobey_pages_present_are_recovered(built, sql):
    query = """select avg(verdict in ('confirmed', 'repaired')) from cells join tables on tables.id = table_id
               where cells.book = 'scobey-cfs' and tables.line is not null and not cells.repeated"""
    assert sql(built, query)[0][0] >= 0.93


def test_every_sound_scobey_figure_is_right_by_independent_arithmetic(built, sql):
    query = """select c.diameter_m / 0.0254, q.value, c.value from cells c join cells q using (row_id)
               where c.book = 'scobey-cfs' and q.quantity = 'flow' and c.quantity = 'velocity'
               and c.verdict in (?, ?)"""
    errors = [abs(velocity - flow * 576 / math.pi / d**2) for d, flow, velocity in sql(built, query, *SOUND)]
    assert len(errors) > 20000
    assert max(errors) < 0.0051


@pytest.mark.parametrize("book", BOOKS)
def test_every_line_of_figures_is_in_a_table_or_skipped(built, sql, book):
    figures = {line.number for line in read_source(transcripts()[book]).lines if holds_figures(line)}
    used = {line for (line,) in sql(built, "select line from cells where book = ?", book)}
    query = "select line from skipped_lines join pages on pages.id = page_id where book = ?"
    left = figures - used - {line for (line,) in sql(built, query, book)}
    # What is left must be heads that are made of figures.
    first_lines = {line for (line,) in sql(built, "select line from tables where book = ?", book)}
    assert all(first_lines & {line + 1, line + 2, line + 3} for line in left)


@pytest.mark.parametrize("book", BOOKS)
def test_no_stretch_of_text_supports_two_cells(built, sql, book):
    lines, reached = transcript(book).split("\n"), {}
    found = sql(built, "select address, raw_text from cells where book = ? and verdict in (?, ?)", book, *SOUND)
    for line, column, raw in sorted((*map(int, address.split("-")[1:]), raw) for address, raw in found):
        assert column > reached.get(line, 0)
        assert lines[line - 1][column - 1 :].startswith(raw)
        reached[line] = column + len(raw) - 1


@pytest.mark.parametrize(
    ("book", "kind", "line", "words"),
    [
        ("scobey-cfs", "heading", 10658, "d = 21"),
        ("scobey-cfs", "absent page", None, "25.44 to 26.57"),
        ("scobey-cfs", "repeated page", 9875, "26.58 to 27.71"),
        ("usbr-1978", "heading", 1387, "d = 600"),
        ("usbr-1978", "heading", 288, "factor = 0.8266"),
        ("usbr-1978", "constant", None, "k = 0.0104473 "),
        ("usbr-1978", "run", 1194, "12 figures"),
        ("usbr-1978", "lost columns", 3615, "33 rows"),
        ("durham-manning", "run", 938, "2438.4"),
        ("durham-manning", "cut-off line", 279, "stops short"),
        ("redwood-1911", "run", 391, "TWELVE - INCH"),
        ("redwood-1911", "recurring figure", 359, "30 tables have 0.64"),
        ("williams-hazen-1911", "heading", 3168, "9.55"),
        ("williams-hazen-1911", "shifted rows", 543, "543 to 562"),
    ],
)
def test_a_cause_is_one_finding(built, sql, book, kind, line, words):
    found = sql(built, "select message from findings where book = ? and kind = ? and line is ?", book, kind, line)
    assert sum(words in message for (message,) in found) == 1


def test_a_slip_that_the_book_repeats_is_not_learned_as_the_scanners(built, sql):
    query = "select verdict, count(*) from cells where unit = 'ft/mile' and raw_text = '0.64' group by 1"
    assert sql(built, query) == [("suspect", 30)]


def test_every_kind_of_table_in_each_description_is_found(built, sql):
    from frictiondb._stages.ingest.books import load_book

    for book in BOOKS:
        found = {kind for (kind,) in sql(built, "select kind from tables where book = ?", book)}
        assert found == {table.name for table in load_book(book).table}


def test_stated_and_fitted_constants_are_kept(built, sql):
    query = """select stated, fitted from constants join tables on tables.id = table_id
               where book = ? and name = ? and title like ? order by tables.id limit 1"""
    assert sql(built, query, "scobey-cfs", "d", "21-inch%") == [(71, 21)]
    assert sql(built, query, "usbr-1978", "k", "100-m%") == [(0.010447, 0.0104473)]
    assert sql(built, query, "redwood-1911", "m", "FORTY-EIGHT%") == [(None, pytest.approx(0.0906, rel=0.005))]


def test_experiments_keep_their_words_ranges_and_dittos(built, sql):
    def row(line):
        query = """select notes, name, printed, verdict from cells join table_rows r on r.id = row_id
                   join table_columns c on c.id = column_id where book like 'williams%' and cells.line = ?"""
        found = sql(built, query, line)
        assert {verdict for *_, verdict in found} == {"unchecked"}
        return json.loads(found[0][0]), {name: printed for _, name, printed, _ in found}

    notes, figures = row(257)
    assert notes == {"section": "RIVETED PIPE.", "experimenter": "Darcy", "remarks": "Coated sheet iron"}
    assert (figures["v_from"], figures["v_to"], figures["mean"]) == (".59", "10.01", "142")
    notes, figures = row(394)  # Shifted left by a column.
    assert notes["experimenter"].startswith("Cunningham")
    assert (figures["observations"], figures["s_from"], figures["c_to"]) == ("8", ".088", "79")


def test_the_stray_list_is_skipped(built, sql):
    query = "select count(*) from skipped_lines where line between 4241 and 4296 and reason like '%no table%'"
    assert sql(built, query) == [(55,)]


def test_pipe_flows_give_book_units_and_si(built, sql):
    query = """select formula, coefficient, diameter, flow, slope, diameter_m, flow_m3_s, velocity_m_s, slope_m_m,
               verdict, from_formula from pipe_flows where book like 'williams%' and line = 819 and coefficient = ?"""
    gallon = 0.003785411784
    si = pytest.approx([0.127, 1200 * gallon / 60, 19.61 * 0.3048, 0.409])
    (sound,) = sql(built, query, 100)
    assert (sound[:5], list(sound[5:9]), sound[9:]) == (("Hazen-Williams", 100, 5, 1200, 409), si, ("confirmed", None))
    assert sql(built, query, 60)[0][9:] == ("suspect", "slope")


def test_a_repeated_page_counts_once_in_the_tidy_tables(built, sql):
    where = "book = 'usbr-1978' and diameter_m = 0.375"
    rows = round((0.5575 - 0.0575) / 0.0025) + 1
    assert sql(built, f"select count(*), count(distinct flow) from pipe_flows where {where}") == [(rows, rows)]
    assert sql(built, f"select count(*) from cells where {where}") == [(3 * 4 * rows,)]


def test_weir_discharges(built, sql):
    query = "select discharge, discharge_m3_s_m, from_formula from weir_discharges where head = 0.76 and height = ?"
    assert ("discharge", 2.27) in [(row[2], row[0]) for height in range(2, 9) for row in sql(built, query, height)]
    assert sql(built, "select count(*) from weir_discharges where line < 4080") == [(8400,)]
    (discharge, si, _), *_ = sql(built, query, 2)
    assert si == pytest.approx(discharge * 0.3048**2)
