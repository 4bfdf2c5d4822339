"""A chart that was pasted into a document as a picture is one of its pages."""

import base64
import io
import zipfile
from functools import cache
from pathlib import Path

import docx
import openpyxl
import pytest
from PIL import Image

import frictiondb
from frictiondb._stages.ingest.readers.pictures import pictures_in
from tests.charts import HEADS, PLANTED, figures_of, pipe_row, small_chart
from tests.ingest.geometry.test_pages import chart_page, saved
from tests.offices import ods, word

#: The document's own table, which is of another pipe than its picture.
LIVE = [
    ["Hazen-Williams, C = 140, inside diameter 6.065 in"],
    HEADS,
    *(pipe_row(q, 6.065) for q in range(200, 900, 100)),
]
LOGO, PHOTO = (saved(Image.new("L", size, 200)) for size in ((120, 60), (600, 400)))


@cache
def scan():
    return saved(chart_page()[0])


def word_with(pictures, lines=LIVE):
    document = docx.Document(io.BytesIO(word(lines))) if lines else docx.Document()
    for picture in pictures:
        document.add_picture(io.BytesIO(picture))
    document.save(out := io.BytesIO())
    return out.getvalue()


def word_with_picture():
    return word_with([LOGO, scan()])


def with_members(content, members):
    with zipfile.ZipFile(out := io.BytesIO(content), "a") as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return out.getvalue()


def workbook_with(pictures):
    book = openpyxl.Workbook()
    for picture in pictures:
        book.active.add_image(openpyxl.drawing.image.Image(io.BytesIO(picture)))
    book.save(out := io.BytesIO())
    return out.getvalue()


def html_with(pictures):
    return b"".join(b'<p><img alt="" src="data:image/png;base64,%s">' % base64.b64encode(each) for each in pictures)


def ods_with(pictures):
    return with_members(ods(LIVE), {f"Pictures/{at}.png": each for at, each in enumerate(pictures)})


@pytest.mark.parametrize("holding", [word_with, workbook_with, html_with, ods_with])
def test_pictures_are_found_in_order_and_a_logo_is_none(tmp_path, holding):
    (path := tmp_path / "a").write_bytes(holding([PHOTO, LOGO, scan(), PHOTO]))
    assert pictures_in(path) == [PHOTO, scan()]


def test_a_document_with_a_table_and_a_picture_goes_through_every_command(cli, sql):
    Path("a.docx").write_bytes(word_with_picture())
    assert cli("ingest", "a.docx").exit_code == 0
    query = "select printed from cells where page is ? order by id"
    for page, lines in ((None, LIVE), (1, small_chart())):
        assert [text for (text,) in sql("friction.db", query, page)] == figures_of(lines)
    assert "Nothing changed" in cli("ingest", "a.docx").stdout
    assert [table.page for table in frictiondb.tables("a.docx")] == [None, 1]
    assert cli("draw", "a.docx", "--out", "a.png").exit_code == 0 and Image.open("a.png").width > 500
    assert "Its piece of the scan" in cli("review", "--reviewer", "a reviewer", input="=\n\n").stdout
    sql("friction.db", "update pages set recipe = 'older'")
    assert frictiondb.ingest("a.docx").changed
    assert sql("friction.db", "select printed, page from cells where review_id") == [(PLANTED, 1)]
    checked = frictiondb.check("a.docx", report="a.html")
    assert checked.description.count("[[table]]") == 2
    assert [Path("a.html").read_text().count(mark) for mark in ('<table class="printed">', 'class="crop"')] == [2, 1]


def test_a_document_that_has_only_a_picture_is_read(stored):
    assert stored(word_with([scan()], lines=None), "a.docx").flagged == [PLANTED]


def test_a_picture_with_no_table_or_no_engine_does_not_stop_the_documents_own(stored, monkeypatch):
    result = stored(word_with([PHOTO]), "a.docx")
    assert result.printed == figures_of(LIVE) and "no table was found on 1 of 1 pictures" in result.summary.notes[-1]

    def no_engine(*_):
        raise frictiondb.EngineError("Tesseract was not found.")

    monkeypatch.setattr("frictiondb._stages.ingest.tasks.page.audit_page", no_engine)
    result = stored(word_with_picture(), "a.docx")
    assert result.printed == figures_of(LIVE)
    assert any("This picture could not be read" in note for note in result.summary.notes)


def test_a_drawing_that_is_not_read_is_named(stored):
    result = stored(with_members(word(LIVE), {"word/media/image1.emf": bytes(30_000)}), "a.docx")
    assert (result.summary.unread, any("image1.emf was not read" in note for note in result.summary.notes)) == (1, True)
