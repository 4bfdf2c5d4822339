"""`frictiondb tables`: each table comes back in its printed shape, in each format."""

import csv
import io
import json
import re
import shutil
from html import escape, unescape
from pathlib import Path

import openpyxl
import pytest

import frictiondb
from tests.charts import FLOWS, PLANTED, TITLE, as_csv, pipe_row, small_chart
from tests.db.test_reviews import FIXTURES
from tests.pdfs import drawn, plain, set_chart
from tests.servers import serving

FORMATS = {"json": ".json", "csv": ".csv", "xlsx": ".xlsx", "html": ".html", "markdown": ".md"}
ROWS = small_chart()[2:]
#: What the planted figure should be.
RIGHT = pipe_row(300)[2]
PAGE = (
    f"<h2>{TITLE}</h2><table><tr><th rowspan=2>Flow (gpm)<th colspan=2>In the pipe"
    "<tr><th>Velocity (ft/s)<th>Loss (ft/100 ft)"
    + "".join("<tr><td>" + "<td>".join(row) for row in ROWS)
    + "</table><p>Note: for clean water.</p>"
)
WORDS = [["Pipe", "Joint"], ["Clay", "Socket"], ["Steel", "Weld"]]
HOSTILE = ["=SUM(A1:A9)", "@SUM(B1)", "+cmd|' /C calc'!A0", "-A1+B1", "<script>alert(x)</script>", "[a](http://b.c)"]


def html_table(rows):
    return "<table>" + "".join("<tr><td>" + "<td>".join(map(escape, row)) for row in rows) + "</table>"


def texts(table):
    return [[cell.text for cell in line] for line in table.lines()]


def tables_of(name, content, **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return frictiondb.tables(name, **options)


@pytest.fixture(autouse=True)
def page(cli):
    Path("chart.html").write_text(PAGE)


def sheet_of(content):
    return openpyxl.load_workbook(io.BytesIO(content)).worksheets[0]


def test_json_has_the_rows_columns_and_spans_of_the_page(cli):
    (table,) = json.loads(cli("tables", "chart.html", "--format", "json", "--view", "printed").stdout)
    heads, body = ([cell for cell in table["cells"] if cell["is_head"] is wanted] for wanted in (True, False))
    assert (table["title"], table["notes"]) == (TITLE, ["Note: for clean water."])
    assert [[cell[name] for name in ("row", "column", "rows", "columns", "text")] for cell in heads] == [
        [0, 0, 2, 1, "Flow (gpm)"],
        [0, 1, 1, 2, "In the pipe"],
        [1, 1, 1, 1, "Velocity (ft/s)"],
        [1, 2, 1, 1, "Loss (ft/100 ft)"],
    ]
    wanted = {(r, c): text for r, row in enumerate(ROWS, 2) for c, text in enumerate(row)}
    assert {(cell["row"], cell["column"]): cell["text"] for cell in body} == wanted
    assert [(cell["text"], cell["verdict"]) for cell in body if cell["verdict"] != "confirmed"] == [
        (PLANTED, "misprint")
    ]
    assert len({cell["address"] for cell in body}) == len(body) and not Path("friction.db").exists()


@pytest.mark.parametrize(
    ("style", "marked"),
    [
        ("json", f'"text": "{RIGHT}"[^}}]*"is_computed": true'),
        ("csv", f'{RIGHT},"Column 3: Computed, not read'),
        ("html", rf'title="Computed, not read[^"]*">\[{RIGHT}\]'),
        ("markdown", rf"{RIGHT} \(computed\)"),
    ],
)
def test_the_cleaned_view_is_the_default_and_marks_what_was_computed(cli, style, marked):
    assert re.search(marked, cli("tables", "chart.html", "--format", style).stdout)


def test_a_workbook_has_merged_heads_numbers_with_their_decimals_and_reasons(cli):
    cli("tables", "chart.html", "--out", "a.xlsx", "--view", "printed")
    sheet = sheet_of(Path("a.xlsx").read_bytes())
    assert (sheet["A1"].value, sorted(map(str, sheet.merged_cells.ranges))) == (TITLE, ["A2:A3", "B2:C2"])
    body = [cell for row in sheet["A4:C15"] for cell in row]
    assert [cell.value for cell in body] == [float(text) for row in ROWS for text in row]
    assert [cell.number_format for cell in body] == ["0", "0.00", "0.00"] * len(ROWS)
    (flagged,) = (cell for cell in body if cell.comment or cell.fill.fill_type)
    assert flagged.value == float(PLANTED) and re.match(f"Misprint: .*{RIGHT}", flagged.comment.text)
    computed = sheet_of(frictiondb.export_tables(frictiondb.tables("chart.html"), "xlsx"))[flagged.coordinate]
    assert (computed.value, computed.number_format, computed.font.italic) == (float(RIGHT), '"["0.00"]"', True)


@pytest.mark.parametrize("view", ["printed", "cleaned"])
def test_text_stays_text_in_every_format(view):
    rows = [[text, *row] for text, row in zip(HOSTILE, ROWS, strict=False)]
    page = f"<h2>{HOSTILE[0]}</h2>{html_table([[HOSTILE[1], *small_chart()[1]], *rows])}<p>{HOSTILE[2]}</p>"
    found = tables_of("a.html", page, view=view)
    files = {style: frictiondb.export_tables(found, style) for style in FORMATS}
    assert set(HOSTILE) <= {cell["text"] for cell in json.loads(files["json"])[0]["cells"]}
    fields = {field for row in csv.reader(io.StringIO(files["csv"].decode())) for field in row}
    assert {f"'{text}" for text in HOSTILE[:4]} <= fields and not any(map(re.compile("[-=+@]").match, fields))
    cells = [cell for row in sheet_of(files["xlsx"]).iter_rows() for cell in row]
    assert set(HOSTILE) <= {cell.value for cell in cells} and "f" not in {cell.data_type for cell in cells}
    assert b"<script" not in files["html"] and all(text in unescape(files["html"].decode()) for text in HOSTILE)
    assert rb"\<script\>" in files["markdown"] and rb"\[a\](http\://b.c)" in files["markdown"]


@pytest.mark.parametrize(
    ("printed", "cleaned", "in_a_workbook"),
    [("1 1/2", "1.5", 1.5), ("12,500", "12500", 12500), ("=7=", "7", 7), ("N/A", "N/A", "N/A"), ("4-6", "4-6", "4-6")],
)
def test_a_figure_keeps_its_notation_as_printed_and_is_plain_when_cleaned(printed, cleaned, in_a_workbook):
    lines = [["Item", "Weight (lb)"], ["Tee", "3"], ["Elbow", printed], ["Cap", "20"], ["Plug", "0.25"]]
    as_printed, as_cleaned = (tables_of("a.csv", as_csv(lines), view=view) for view in ("printed", "cleaned"))
    assert (texts(as_printed[0])[2][1], texts(as_cleaned[0])[2][1]) == (printed.strip("="), cleaned)
    assert sheet_of(frictiondb.export_tables(as_printed, "xlsx"))["B3"].value == in_a_workbook


def test_a_decimal_comma_stays_as_printed_and_is_a_number_in_a_workbook():
    lines = [[text.replace(".", ",") for text in line] for line in small_chart()]
    found = tables_of("a.csv", as_csv(lines, ";"), view="printed")
    assert texts(found[0]) == lines[1:] and texts(frictiondb.tables("a.csv")[0])[1] == ROWS[0]
    assert sheet_of(frictiondb.export_tables(found, "xlsx"))["B3"].value == float(ROWS[0][1])


def test_blocks_side_by_side_stay_side_by_side():
    lines = [small_chart()[1] * 2, *(left + right for left, right in zip(ROWS[:6], ROWS[6:], strict=True))]
    (table,) = tables_of("a.csv", as_csv([[TITLE], *lines]), view="printed")
    assert texts(table) == lines and sum(len(cell.figures) for cell in table.cells) == 3 * len(FLOWS)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.html", html_table(WORDS)),
        ("a.csv", as_csv(WORDS)),
        ("a.md", "| Pipe | Joint |\n|---|---|\n| Clay | Socket |\n| Steel | Weld |\n"),
    ],
)
def test_a_file_with_only_a_table_of_words_comes_out_whole(cli, name, content):
    assert list(map(texts, tables_of(name, content))) == [WORDS]
    assert [cli("tables", name, "--out", f"out{suffix}").exit_code for suffix in FORMATS.values()] == [0] * 5
    refused = cli("ingest", name)
    assert (refused.exit_code, "`frictiondb tables` gives" in refused.stderr) == (1, True)


def test_tables_that_are_not_understood_are_stored_whole_beside_one_that_is(cli):
    odd = [
        ["Lot", "Code", "Count"],
        ["A", "007", "31"],
        ["B", "x-9", "2"],
        ["C", "12/25", "977"],
        ["Total", "", "1010"],
    ]
    Path("a.html").write_text(html_table(WORDS) + PAGE + html_table(odd))
    cli("ingest", "a.html")
    Path("a.html").unlink()
    first, _, last = frictiondb.tables("a.html", view="printed")
    assert (texts(first), texts(last)) == (WORDS, odd)
    assert re.search(r'class="unchecked total">1010', cli("tables", "a.html", "--format", "html").stdout)


PROSE = [
    "The loss of head in a pipe depends upon its length and its bore, and upon the rough-",
    "ness of its walls, as the experiments of the last chapter have shown in",
    "several ways.",
]


@pytest.mark.parametrize("name", ["a.txt", "a.pdf"])
def test_prose_above_a_table_is_a_paragraph(name):
    lines = [*([line] for line in PROSE), [""], [""], [f"Table 3. {TITLE}"], [""], *small_chart()[1:]]
    text = "".join(f"{line[0] if len(line) == 1 else ''.join(f'{each:>20}' for each in line)}\n" for line in lines)
    (table,) = tables_of(name, text if name == "a.txt" else plain(lines))
    assert (table.title, table.caption) == (f"Table 3. {TITLE}", (" ".join(PROSE).replace("- ", ""),))


def test_a_line_between_two_tables_is_shown_once():
    first, second = tables_of("a.html", PAGE + PAGE.replace(TITLE, "Table 2. The same again"))
    assert (first.notes, second.caption) == (("Note: for clean water.",), ())


def test_pages_can_be_chosen_from_a_stored_source(cli):
    def two_pages(canvas):
        for number in (1, 2):
            set_chart(canvas, [[f"Table {number}. {TITLE}"], *small_chart()[1:]])
            canvas.showPage()

    Path("a.pdf").write_bytes(drawn(two_pages))
    cli("ingest", "a.pdf")
    assert [(each.page, each.title) for each in frictiondb.tables("a.pdf", pages="2")] == [(2, f"Table 2. {TITLE}")]


@pytest.mark.parametrize("book", ["durham-manning", "redwood-1911", "usbr-1978", "williams-hazen-1911"])
def test_a_book_comes_back_with_each_of_its_cells_once(built, sql, book):
    found = [each.address for table in frictiondb.tables(book, built) for cell in table.cells for each in cell.figures]
    assert sorted(found) == [
        each for (each,) in sql(built, "select address from cells where book = ? order by 1", book)
    ]


@pytest.mark.parametrize("name", ["0001.sqlite", "0002.sqlite"])
def test_a_source_that_a_release_stored_is_shown_and_exported(cli, sql, name):
    db = shutil.copy(FIXTURES / name, "friction.db")
    for source in ("a.txt", "synthetic.png"):
        cells = [cell for table in frictiondb.tables(source, view="printed") for cell in table.cells]
        stored = sql(db, "select address, printed from cells where source = ? order by 1", source)
        assert (
            sorted((cell.figure.address, cell.figure.printed and cell.text) for cell in cells if cell.figure) == stored
        )
    with serving("--db", db) as site:
        routes = ["/tables/1", f"/cells/{stored[0][0]}", *(f"/tables/2{suffix}" for suffix in FORMATS.values())]
        assert [route for route in routes if site.get(route).status_code != 200] == []
    assert Path(db).read_bytes() == (FIXTURES / name).read_bytes()


def test_the_site_gives_the_same_files_as_the_command(cli):
    cli("ingest", "chart.html")
    cli("sources", "cite", "chart.html", "--title", "Acme <b>chart", "--citation", "Acme Pipe Co., 1962")
    with serving("--db", "friction.db") as site:
        page = site.get("/tables/1?view=printed").text
        assert 'colspan="2">In the pipe' in page and 'rowspan="2">Flow (gpm)' in page
        for style, suffix in FORMATS.items():
            route = f"/tables/1{suffix}?view=printed"
            own = frictiondb.export_tables(frictiondb.tables("chart.html", view="printed"), style)
            given = site.get(route).content
            assert route in page
            assert list(sheet_of(given).values) == list(sheet_of(own).values) if style == "xlsx" else given == own
        assert [site.get(route).status_code for route in ("/tables/9.csv", "/tables/1.doc")] == [404, 404]
        assert all(text in site.get("/books/chart").text for text in ("Acme &lt;b&gt;chart", "Acme Pipe Co., 1962"))


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        (["none.csv"], 1, "none.csv: there is no such file"),
        (["prose.txt"], 1, "prose.txt: no table was found"),
        (["chart.html", "--out", "a.doc"], 2, "give --format"),
        (["chart.html", "--out", "chart.html"], 1, "chart.html"),
    ],
)
def test_what_cannot_be_done_is_explained(cli, words, code, message):
    Path("prose.txt").write_text("\n".join(PROSE))
    result = cli("tables", *words)
    assert (result.exit_code, message in result.stderr, Path("chart.html").read_text()) == (code, True, PAGE)
