"""One synthetic chart, saved in every way, must give the same cells."""

import csv
import io
import re
import zipfile
from html import escape
from pathlib import Path

import openpyxl
import pytest

import frictiondb
from frictiondb._stages.ingest.readers import limits
from tests.audits import SHARED, needs_shared
from tests.charts import as_csv, chart

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
QUERY = "select quantity, unit, printed, value, replace(verdict, 'suspect', 'misprint') from cells order by id"


@pytest.fixture
def cells(tmp_path, sql):
    def run(name, content, query=QUERY, **options):
        (path := tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        (db := tmp_path / "a.db").unlink(missing_ok=True)
        frictiondb.ingest(path, db, **options)
        return sql(db, query)

    return run


def figures(lines, change):
    return [[change(text) if re.fullmatch(r"[\d.]+", text) else text for text in line] for line in lines]


def german(text):
    return re.sub(r"^(\d+)(\d{3})\b", r"\1.\2", text.replace(".", ","))


def workbook(*sheets, formats=True):
    book = openpyxl.Workbook()
    book.active.append(["Notes on these charts"])
    for lines in sheets:
        sheet = book.create_sheet()
        for r, line in enumerate(lines, 3):
            for c, text in enumerate(line, 2):
                is_number = re.fullmatch(r"[\d.]+", text)
                cell = sheet.cell(r, c, float(text) if is_number else text or None)
                if is_number and formats:
                    cell.number_format = "#,##0" + "." * ("." in text) + "0" * len(text.partition(".")[2])
        sheet.merge_cells("B3:D3")
    book.save(out := io.BytesIO())
    return out.getvalue()


def page(lines):
    def row(line):
        spans = re.findall(r"([^\t]*)((?:\t(?=\t|$))*)(?:\t|$)", "\t".join(line))[:-1]
        return "".join(f"<TD colspan={1 + len(more)}>&nbsp;<b>{escape(text)}</b>" for text, more in spans)

    rows = "\n".join(f"<tr>{row(line)}" for line in lines[1:])
    return f"<html><script>1</script><table><tr><td><h2>{lines[0][0]}</h2>\n<table>\n{rows}\n</table></table>"


def fixed(lines, gap="   ", edge=""):
    widths = [max(len(line[at]) for line in lines[1:]) for at in range(len(lines[-1]))]
    rows = [
        edge + gap.join(text.rjust(width) for text, width in zip(line, widths, strict=True)) + edge
        for line in lines[1:]
    ]
    rule = re.sub(r"[^|+]", "-", rows[-1]).replace("|", "+")
    heads = len(lines) - 21
    return "\n".join([lines[0][0], "", *[rule] * bool(edge), *rows[:heads], rule, *rows[heads:], rule, ""])


def boxes(lines):
    found = [(word[0], 100 + 14 * word.start(), 50) for word in re.finditer(r"\S+", lines[0][0])]
    for r, line in enumerate(lines[1:]):
        for c, text in enumerate(line):
            left = 450 + 400 * c - 14 * len(text)
            found += [(word[0], left + 14 * word.start(), 150 + 40 * r) for word in re.finditer(r"\S+", text)]
    return [(escape(text), x, y, 14 * len(text), 22) for text, x, y in found]


def hocr(lines):
    words = "".join(
        f"<span class='ocrx_word' title='bbox {x} {y} {x + w} {y + h}'><b>{t}</b></span>\n"
        for t, x, y, w, h in boxes(lines)
    )
    return f"<html><body><div class='ocr_page' title='image \"a.png\"; bbox 0 0 4000 1500'>{words}</div></body></html>"


def alto(lines):
    words = "".join(
        f'<String CONTENT="{t}" HPOS="{x}" VPOS="{y}" WIDTH="{w}" HEIGHT="{h}"/>' for t, x, y, w, h in boxes(lines)
    )
    return f'<?xml version="1.0"?><alto xmlns="urn:a"><Page WIDTH="4000" HEIGHT="1500">{words}</Page></alto>'


def quoted(lines):
    csv.writer(out := io.StringIO(), quoting=csv.QUOTE_ALL).writerows(
        [text.replace(" (", "\n(") for text in line] for line in lines
    )
    return out.getvalue()


SAVED = {
    "bom.csv": lambda lines: as_csv(lines).replace("\n", "\r\n").encode("utf-8-sig"),
    "utf16.tsv": lambda lines: as_csv(lines, "\t").encode("utf-16"),
    "mac.csv": lambda lines: as_csv(lines).replace("\n", "\r"),
    "german.csv": lambda lines: as_csv([["Größe"], *figures(lines, german)], ";").encode("cp1252"),
    "german.txt": lambda lines: as_csv(figures(lines, german), "\t"),
    "quoted-commas.csv": lambda lines: as_csv(figures(lines, german)),
    "declared.csv": lambda lines: "sep=|\n" + as_csv(lines, "|"),
    "thousands.csv": lambda lines: as_csv(figures(lines, lambda text: re.sub(r"^(\d+)(\d{3})\b", r"\1,\2", text))),
    "spaces.csv": lambda lines: as_csv(figures(lines, lambda text: re.sub(r"^(\d+)(\d{3})\b", "\\1\xa0\\2", text))),
    "upper.CSV": lambda lines: as_csv(lines).upper(),
    "padded.csv": lambda lines: "".join(f",{', '.join(line)},,\n,,,\n" for line in lines),
    "notes.csv": lambda lines: as_csv([["Sheet", "3"], *lines, [""], ["Note 1: for water at 60 F"]]),
    "totals.csv": lambda lines: as_csv([*lines, ["Total", *["98765.4"] * (len(lines[-1]) - 1)]]),
    "no-zeros.csv": lambda lines: as_csv(figures(lines, lambda text: f"{float(text):g}")),
    "wrapped.csv": quoted,
    "commas.txt": as_csv,
    "book.xlsx": workbook,
    "general.xlsx": lambda lines: workbook(lines, formats=False),
    "page.htm": page,
    "page.xls": page,
    "pre.html": lambda lines: f"<html><body>\n<pre>{fixed(lines)}</pre>",
    "fixed.txt": fixed,
    "ruled.txt": lambda lines: fixed(lines, " | ", "|"),
    "dos.txt": lambda lines: fixed(lines, " | ", "|").translate(str.maketrans("|+-", "│┼─")).encode("cp437"),
    "words.hocr": hocr,
    "words.xml": alto,
}


@pytest.fixture(scope="module")
def clean_cells():
    """By layout, so that each clean file is read once."""
    return {}


@pytest.mark.parametrize(("name", "layout"), [(name, ("grid", "columns")[at % 2]) for at, name in enumerate(SAVED)])
def test_a_file_as_people_save_it_gives_the_cells_of_a_clean_one(cells, clean_cells, name, layout):
    made = chart("hazen_makers", layout=layout)
    clean = clean_cells[layout] = clean_cells.get(layout) or cells("clean.csv", as_csv(made.lines))
    assert [cell[2] for cell in clean] == [text for row in made.rows for text in row]
    if name in ("no-zeros.csv", "general.xlsx"):  # They were saved without trailing zeros, and no figure gains a digit.
        clean = [(*cell[:2], f"{float(cell[2]):g}", *cell[3:]) for cell in clean]
    assert cells(name, SAVED[name](made.lines)) == clean


def test_a_cell_keeps_its_own_text_and_place(cells):
    lines, query = chart(errors=0).lines, "select page, line, raw_text, printed from cells where printed = '2.52'"
    assert cells("a.csv", SAVED["german.csv"](lines), query) == [(None, 4, "2,52", "2.52")]
    assert cells("a.csv", quoted(lines), query) == [(None, 6, "2.52", "2.52")]
    assert cells("a.htm", page(lines), query) == [(None, 4, "2.52", "2.52")]
    assert cells("a.xlsx", workbook(lines, lines), query) == [(2, 5, "2.52", "2.52"), (3, 5, "2.52", "2.52")]


def test_only_an_original_file_shows_a_misprint(cells):
    lines, query = chart().lines, "select distinct verdict from errata"
    assert cells("a.csv", as_csv(lines), query) == [("misprint",)]
    assert cells("a.csv", as_csv(lines), query, origin="ocr") == cells("a.hocr", hocr(lines), query) == [("suspect",)]
    assert cells("a.txt", fixed(lines), query, origin="digital") == [("misprint",)]


@pytest.mark.parametrize(("half", "ditto"), [("1 1/2", '""""'), ("1½", '"'), ("1-1/2", "do."), ('"1 1/2"""', "")])
def test_fractions_and_ditto_marks(cells, half, ditto):
    rows = [(d, q, 0.4085 * q / d**2) for d in (1.5, 2) for q in (10, 20, 30, 40, 50)]
    text = "".join(f"{ditto if q > 10 else half if d < 2 else d},{q},{v:.2f}\n" for d, q, v in rows)
    query = "select diameter_m, verdict from cells where quantity = 'velocity'"
    found = cells("a.csv", f"Diameter (in),Flow (gpm),Velocity (ft/s)\n{text}", query)
    assert found == [(0.0381, "confirmed")] * 5 + [(0.0508, "confirmed")] * 5


def test_an_ambiguous_comma_names_the_option_that_settles_it(cells):
    text = "a;b\n1;1,250\n2;2,375\n3;4,125\n"
    with pytest.raises(frictiondb.SourceError, match=r"a.csv: line 2: 1,250 may be 1250 or 1.250.*--decimal"):
        cells("a.csv", text)
    assert [cells("a.csv", text, decimal=mark)[1][3] for mark in ("point", "comma")] == [1250, 1.25]


def repacked(content, name, change):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member.endswith(name) else old.read(member))
    return out.getvalue()


ENTITY = '<!DOCTYPE a [<!ENTITY e "1">]>'
REFUSED = {
    "entity.xml": (lambda: ENTITY + '<alto><Page><String CONTENT="&e;"/></Page></alto>', "declares XML entities"),
    "entity.xlsx": (
        lambda: repacked(workbook([["1"]]), "sheet2.xml", lambda xml: ENTITY.encode() + xml),
        "XML entities",
    ),
    "deep.xml": (lambda: "<alto>" + "<a>" * 200, "limit of 100 elements"),
    "deep.html": (lambda: "<table><tr><td>" * 200, "limit of 100 tables"),
    "cut.xml": (lambda: alto(chart().lines)[:900], "damaged ALTO"),
    "cut.xlsx": (lambda: workbook(chart().lines)[:900], "damaged XLSX"),
    "unsaved.xlsx": (lambda: workbook([["x"], ["1", "=B4*2"]]), "no saved value"),
    "old.xls": (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "damaged Excel 97 workbook"),
    "wide.csv": (lambda: ("1.5," * 1001 + "\n") * 3, "limit of 1,000 columns"),
    "open.csv": (lambda: 'q,"v\n' + "1.5,2.5\n" * 5, "line 1: a quotation mark is not closed"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_file_is_named_with_its_cause_and_the_batch_goes_on(cli, tmp_path, sql, name):
    make, cause = REFUSED[name]
    (tmp_path / name).write_bytes(content if isinstance(content := make(), bytes) else content.encode())
    (tmp_path / "good.csv").write_text(as_csv(chart().lines))
    result = cli("ingest", name, "good.csv")
    assert result.exit_code == 1
    assert re.search(rf"^Error: {name}: .*{cause}", result.stderr, re.MULTILINE)
    assert sql(tmp_path / "friction.db", "select source, count(*) from cells") == [("good.csv", 60)]


def test_size_is_refused_before_reading(cells, tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(frictiondb.SourceError, match="limit of 100,000,000 bytes"):
        frictiondb.check(path)
    with (
        zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a", "w") as member,
    ):
        for _ in range(301):
            member.write(bytes(1_000_000))
    with pytest.raises(frictiondb.SourceError, match="bytes unpacked"):
        cells("bomb.xlsx", out.getvalue())


@needs_shared
def test_the_example_descriptions_audit_their_real_files():
    def verdicts(name, example, **options):
        return frictiondb.check(SHARED / "real" / name, book=EXAMPLES / example, **options).summary.verdicts

    assert verdicts("pumps-and-hydraulics.htm", "weir.toml")["confirmed"] == 21 * 9
    runoff = verdicts("nrcs-runoff.pdf", "nrcs-runoff.toml", pages="31")
    assert (runoff["confirmed"], sum(runoff.values())) == (39 * 11, 39 * 11 + 2)
    stacks = verdicts("steam-p250.png", "stacks.toml")
    assert stacks["confirmed"] + stacks["repaired"] > 0.9 * sum(stacks.values()) > 240


def test_the_order_of_the_columns_does_not_hide_an_error(cells):
    lines, query = chart(system="SI").lines, "select printed, verdict from errata"
    assert cells("a.csv", as_csv(line[::-1] for line in lines), query) == cells("a.csv", as_csv(lines), query) != []


def test_a_lone_blank_is_missing_and_wide_digits_are_digits(cells):
    text = as_csv(chart(errors=0).lines).replace("5.04", "").replace("3.78", "３．７８")
    assert cells("a.csv", text, "select value, verdict from errata") == [(5.04, "missing")]


def test_hocr_of_a_skewed_page_or_with_no_boxes_for_its_words(cells):
    def tilted(box):
        x0, y0, x1, y1 = map(int, box.groups())
        return f"bbox {x0 + (1500 - y0) // 40} {y0 + x0 // 40} {x1 + (1500 - y0) // 40} {y1 + x0 // 40}'>"

    lines = chart(layout="grid").lines
    clean = cells("clean.csv", as_csv(lines))
    assert cells("a.hocr", re.sub(r"bbox ([1-9]\d*) (\d+) (\d+) (\d+)'>", tilted, hocr(lines))) == clean
    spans = (
        f"<span class='ocr_line' title='bbox 0 {40 * at} {14 * len(text)} {40 * at + 22}'>{text}</span>"
        for at, text in enumerate(fixed(lines).splitlines())
        if text.strip("- ")
    )
    assert cells("b.hocr", f"<div class='ocr_page'>{''.join(spans)}</div>") == clean


def test_a_number_in_prose_raises_no_doubt_about_the_decimal_mark(cells):
    found = cells("a.txt", "Losses in every 1,000 feet of the main\n1 7\n2 31\n3 12\n")
    assert [cell[3] for cell in found] == [1, 7, 2, 31, 3, 12]
