"""Office files and forms are read as their own programs show them."""

import copy
import datetime
import io
import zipfile

import docx
import openpyxl
import pytest
import xlwt
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

import frictiondb
from frictiondb._stages.ingest.readers import read_source
from frictiondb._stages.ingest.readers.number_formats import shown
from tests.charts import TITLE, as_csv, figures_of, small_chart
from tests.offices import ods_of, ods_row, word
from tests.pdfs import plain

LINES = small_chart()
FIGURES = figures_of(LINES)
W = nsdecls("w")


@pytest.fixture
def read(tmp_path):
    """The fields of each line."""

    def run(content, name):
        (path := tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return [[token.text for token in line.tokens] for line in read_source(path).lines]

    return run


def saved(document):
    document.save(out := io.BytesIO())
    return out.getvalue()


def rewritten(content, change):
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return out.getvalue()


def workbook(change=lambda sheet: None):
    book = openpyxl.Workbook()
    for line in LINES:
        book.active.append(line)
    change(book.active)
    return saved(book)


@pytest.mark.parametrize(
    "unseen",
    [
        "<w:moveFrom {}><w:r><w:t>77</w:t></w:r></w:moveFrom>",
        "<w:del {}><w:r><w:delText>77</w:delText></w:r></w:del>",
        "<w:r {}><w:rPr><w:strike/></w:rPr><w:t>77</w:t></w:r>",
        "<w:r {}><w:rPr><w:dstrike/></w:rPr><w:t>77</w:t></w:r>",
        "<w:r {}><w:rPr><w:vanish/></w:rPr><w:t>77</w:t></w:r>",
    ],
)
def test_word_text_that_is_moved_deleted_struck_out_or_hidden_does_not_join_a_figure(read, unseen):
    content = word(LINES, lambda table: table.cell(2, 1).paragraphs[0]._p.append(parse_xml(unseen.format(W))))
    assert read(content, "a.docx") == LINES


@pytest.mark.parametrize("tag", ["ins", "moveTo"])
def test_word_text_that_a_tracked_change_brings_is_read(read, tag):
    def bring(table):
        table.cell(2, 1).text = ""
        table.cell(2, 1).paragraphs[0]._p.append(parse_xml(f"<w:{tag} {W}><w:r><w:t>3.78</w:t></w:r></w:{tag}>"))

    assert read(word(LINES, bring), "a.docx") == LINES


def test_a_footnote_mark_that_a_style_raises_is_no_digit(stored):
    document = docx.Document(io.BytesIO(word(LINES)))
    base, mark = (document.styles.add_style(name, WD_STYLE_TYPE.CHARACTER) for name in ("Raised", "Mark"))
    base.font.superscript, mark.base_style = True, base
    document.tables[0].cell(2, 1).paragraphs[0].add_run("1", mark)
    result = stored(saved(document), "a.docx")
    assert (result.printed, result.values("select printed from cells where note is not null")) == (FIGURES, ["3.78"])


def test_a_word_table_with_another_in_a_cell_is_read_and_so_is_that(read):
    inner = [["Size", "Bore"], ["4", "4.026"], ["6", "6.065"]]

    def nest(table):
        nested = table.cell(0, 0).add_table(3, 2)
        for row, line in zip(nested.rows, inner, strict=True):
            row.cells[0].text, row.cells[1].text = line

    assert read(word(LINES, nest), "a.docx") == [*LINES, *inner]


def test_a_word_table_in_a_text_box_is_read_once(read):
    def box(table):
        spaces = f'{W} xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006"'
        copies = "".join(f"<mc:{tag}><w:txbxContent/></mc:{tag}>" for tag in ("Choice", "Fallback"))
        paragraph = parse_xml(f"<w:p {spaces}><w:r><mc:AlternateContent>{copies}</mc:AlternateContent></w:r></w:p>")
        for content in paragraph.xpath(".//w:txbxContent"):
            content.append(copy.deepcopy(table._tbl))
        table._tbl.getparent().replace(table._tbl, paragraph)

    assert read(word(LINES, box), "a.docx") == LINES


def test_a_caption_in_a_section_of_an_open_document_is_read(stored):
    caption = f"<office:text><text:section><text:p>{TITLE}</text:p></text:section>".encode()
    content = rewritten(
        ods_of("".join(map(ods_row, LINES[1:]))),
        lambda xml: xml.replace(b"<office:spreadsheet>", caption).replace(b"/office:spreadsheet", b"/office:text"),
    )
    result = stored(content, "a.odt")
    assert (result.printed, result.values("select title from tables")) == (FIGURES, [TITLE])


def struck_in_xlsx():
    def strike(sheet):
        sheet["B4"] = CellRichText(TextBlock(InlineFont(strike=True), "77"), "3.78")
        sheet["D5"], sheet["D5"].font = 77, Font(strike=True)

    return workbook(strike)


def struck_in_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet", cell_overwrite_ok=True)
    for r, line in enumerate(LINES):
        for c, text in enumerate(line):
            sheet.write(r, c, text)
    sheet.write_rich_text(3, 1, [("77", xlwt.easyfont("struck_out on")), ("3.78", xlwt.easyfont(""))])
    sheet.write(4, 3, 77, xlwt.easyxf("font: struck_out on"))
    return saved(book)


def struck_in_ods():
    """By either of two properties, and by the style that a column gives its cells."""
    styles = "".join(
        f'<style:style style:name="{name}">'
        f'<style:text-properties style:text-line-through-{name}="{value}"/></style:style>'
        for name, value in (("style", "solid"), ("type", "single"))
    )
    columns = '<table:table-column table:number-columns-repeated="3"/>'
    columns += '<table:table-column table:default-cell-style-name="style"/>'
    rows = "".join(ods_row([*line, "77"] if len(line) == 3 else line) for line in LINES)
    for name, figure in (("style", "3.78"), ("type", "5.04")):
        rows = rows.replace(figure, f'<text:span text:style-name="{name}">77</text:span>{figure}')
    return ods_of(columns + rows, styles)


def struck_in_html():
    page = "<table>" + "".join("<tr><td>" + "<td>".join(line) for line in LINES)
    struck = '<span style="text-decoration: line-through">77</span>'
    return page.replace("3.78", "<del>77</del><s>77</s>3.78").replace("5.04", f"{struck}5.04")


@pytest.mark.parametrize("make", [struck_in_xlsx, struck_in_xls, struck_in_ods, struck_in_html])
def test_what_is_struck_out_is_not_read(read, make):
    assert read(make(), f"a.{make.__name__.rpartition('_')[2]}")[-len(LINES) :] == LINES


@pytest.mark.parametrize(("name", "make"), [("a.xlsx", workbook), ("a.docx", lambda: word(LINES))])
def test_strict_open_xml_is_read(read, name, make):
    def strict(xml):
        for part in (b"spreadsheetml", b"wordprocessingml", b"officeDocument", b"drawingml"):
            xml = xml.replace(
                b"http://schemas.openxmlformats.org/%s/2006/" % part, b"http://purl.oclc.org/ooxml/%s/" % part
            )
        return xml

    assert read(rewritten(make(), strict), name)[-len(LINES) :] == LINES


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (0.4321, "[>=10]0;[>=1]0.0;0.00", "0.43"),
        (4.321, "[>=10]0;[>=1]0.0;0.00", "4.3"),
        (43.21, "[>=10]0;[>=1]0.0;0.00", "43"),
        (0.4321, "[Red][<1]0.000;0.0", "0.432"),
        (-4.321, "0.00;[Red]-0.0", "-4.3"),
        (-4.321, "0.00;(0.00)", "-4.32"),
        (0, '0.00;-0.00;"-"', "-"),
        (0, "0.00;-0.00;", ""),
        (2.675, "0.00", "2.68"),
        (2.5, "0.0#", "2.5"),
        (4.321, '0.0 "ft/100 ft"', "4.3"),
        (0.0432, "0.0%", "4.3%"),
        (1.25, "# ??/??", "1 1/4"),
    ],
)
def test_a_number_is_read_as_its_format_shows_it(value, number_format, text):
    assert shown(value, number_format) == text


def test_a_workbook_applies_a_format_with_conditions(read):
    def set_number(sheet):
        sheet["B4"], sheet["B4"].number_format = 3.7812, "[>=100]0;[>=10]0.0;0.00"

    assert read(workbook(set_number), "a.xlsx")[1:] == LINES


def old_workbook_with(value, style=""):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Pipe")
    for r, line in enumerate(LINES):
        for c, text in enumerate(line):
            sheet.write(r, c, text)
    sheet.write(20, 1, value, xlwt.easyxf(num_format_str=style))
    return saved(book)


def test_an_old_workbook_whose_formulas_were_never_worked_out_says_so(read):
    with pytest.raises(frictiondb.SourceError, match="Pipe!B21 has no saved value"):
        read(old_workbook_with(xlwt.Formula("2*A3")), "a.xls")


@pytest.mark.parametrize("date", [1e9, datetime.date(1962, 5, 1)])
def test_a_date_does_not_stop_an_old_workbook_and_is_no_figure(stored, date):
    assert list(filter(None, stored(old_workbook_with(date, "yyyy-mm-dd"), "a.xls").printed)) == FIGURES


@pytest.mark.parametrize("parted", ["<td>.", ".<td>"])
def test_figures_that_are_aligned_on_the_point_in_two_cells_are_whole(read, parted):
    heads = "<tr><th>{}<th colspan=2>{}<th colspan=2>{}".format(*LINES[1])
    rows = "".join("<tr><td>" + "<td>".join(line).replace(".", parted) for line in LINES[2:])
    assert read(f"<table>{heads}{rows}</table>", "a.html") == LINES[1:]


def test_a_column_of_fractions_with_its_own_head_joins_nothing(read):
    lines = [["Size", "Wall"], ["1", ".133"], ["2", ".154"], ["3", ".216"]]
    assert read(as_csv(lines), "a.csv") == lines


def test_a_field_of_a_csv_file_may_hold_two_figures_one_under_the_other(stored):
    rows = "".join(f'{flow},"{speed}\n{loss}"\n' for flow, speed, loss in LINES[2:])
    caption = "Upper figure: velocity in ft/s. Lower figure: head loss in ft per 100 ft."
    assert sorted(stored(f"{caption}\nFlow (gpm),4.026 in bore\n{rows}", "a.csv").printed) == sorted(FIGURES)


def test_figures_that_were_typed_into_a_pdf_form_are_read(stored):
    def in_field(canvas, r, c, x, y, text):
        if is_typed := r > 1 and c == 2:
            place = {"x": x - 28, "y": y - 3, "width": 40, "height": 13}
            canvas.acroForm.textfield(name=f"loss{r}", value=text, fontSize=10, borderWidth=0, **place)
        return is_typed

    assert stored(plain(LINES, in_field), "a.pdf").printed == FIGURES


def archive_of(member):
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr(member, "x")
    return out.getvalue()


OTHER_FORMATS = {
    "Excel 2003 XML": ("a.xls", '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'),
    "LaTeX": ("a.tex", "\\begin{tabular}{rr}\n1 & 2 \\\\\n3 & 4 \\\\\n\\end{tabular}"),
    "Rich Text": ("a.doc", "{\\rtf1\\ansi 1\\cell 2\\cell}"),
    "flat OpenDocument": ("a.fods", '<?xml version="1.0"?><office:document xmlns:office="urn:office">'),
    "GIF": ("a.gif", b"GIF89a" + bytes(40)),
    "DjVu": ("a.djvu", b"AT&TFORM" + bytes(40)),
    "XLSB": ("a.xlsb", archive_of("xl/workbook.bin")),
    "PowerPoint": ("a.pptx", archive_of("ppt/presentation.xml")),
}


@pytest.mark.parametrize("kind", OTHER_FORMATS)
def test_a_format_that_is_not_read_is_refused_by_name(stored, kind):
    name, content = OTHER_FORMATS[kind]
    with pytest.raises(frictiondb.SourceError, match=f"{name}: it is .*{kind}.*; save it as"):
        stored(content, name)
