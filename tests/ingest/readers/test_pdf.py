"""Born-digital PDFs, scans inside PDFs, and both in one file."""

import io
import re

import numpy as np
import pypdfium2
import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

import frictiondb
from tests.typesetting import manning_table, typeset

WIDTH, HEIGHT = 612, 792


def table_with_misprint():
    table = manning_table(12)
    table.rows[4][3] = "99.99"
    return table


def set_text(canvas, table, twice=False):
    canvas.setFont("Helvetica", 9)
    for r, row in enumerate([table.heads, *table.rows]):
        for c, text in enumerate(row):
            for shift in (0, 0.3) if twice else (0,):
                canvas.drawRightString(130 + 55 * c + shift, 600 - 14 * r, text)


ROTATIONS = {
    "plain": (0, 90, 180, 270),
    "moved box": (0, 90),
    "cropped": (180, 270),
    "bold by doubling": (0,),
    "text turned": (0, 90),
}


@pytest.mark.parametrize(("form", "rotation"), [(form, each) for form in ROTATIONS for each in ROTATIONS[form]])
def test_born_digital_text_is_read_exactly_and_its_boxes_fit_its_image(tmp_path, sql, form, rotation):
    canvas, table = Canvas(buffer := io.BytesIO(), (WIDTH, HEIGHT)), table_with_misprint()
    if form == "text turned":
        canvas.transform(0, 1, -1, 0, 700, 0)
    set_text(canvas, table, twice=form == "bold by doubling")
    canvas.save()
    document = pypdfium2.PdfDocument(buffer.getvalue())
    document[0].set_rotation(rotation)
    if form in ("moved box", "cropped"):
        (document[0].set_mediabox if form == "moved box" else document[0].set_cropbox)(50, 300, 580, 700)
    document.save(tmp_path / "a.pdf")
    db = tmp_path / "a.db"
    assert frictiondb.ingest(tmp_path / "a.pdf", db).book == "durham-manning"
    assert [raw for (raw,) in sql(db, "select raw_text from cells order by id")] == [
        t for row in table.rows for t in row
    ]
    assert sql(db, "select printed, verdict from cells where verdict != 'confirmed'") == [("99.99", "misprint")]
    assert sql(db, "select count(*) from readings") == [(0,)]
    page = Image.open(io.BytesIO(sql(db, "select image from page_images")[0][0]))
    blank = page.copy()
    for x0, y0, x1, y1 in sql(db, "select x0, y0, x1, y1 from cells"):
        box = (int(x0 * page.width) - 1, int(y0 * page.height) - 1, int(x1 * page.width) + 2, int(y1 * page.height) + 2)
        assert page.crop(box).getextrema()[0] < 128
        blank.paste(255, box)
    assert sum(blank.histogram()[:128]) < sum(page.histogram()[:128]) / 10  # Only the heads are left.


def scan_page(canvas, page, truths, hidden):
    """An image of a page, under invisible text that reads as `hidden` says."""
    canvas.setPageSize(size := (page.width / 3, page.height / 3))
    canvas.drawImage(ImageReader(page), 0, 0, *size)
    for truth in truths:
        text = canvas.beginText(truth.x * size[0] - 2.2 * len(truth.printed), (1 - truth.y) * size[1] - 3)
        text.setTextRenderMode(3)
        text.setFont("Helvetica", 8)
        text.textOut(hidden(truth.printed))
        canvas.drawText(text)
    canvas.showPage()


def test_a_hidden_text_layer_is_one_more_reading_and_proves_nothing(tmp_path, sql):
    table, canvas = table_with_misprint(), Canvas(str(tmp_path / "a.pdf"))
    # The layer puts the page's misprint right, and gets a sound figure wrong.
    swaps = {"99.99": manning_table(12).rows[4][3], table.rows[7][5]: "111.11"}
    scan_page(canvas, *typeset(table), lambda text: swaps.get(text, text))
    canvas.save()
    frictiondb.ingest(tmp_path / "a.pdf", db := tmp_path / "a.db")
    assert sql(db, "select printed, verdict from cells where verdict not in ('confirmed', 'repaired')") == [
        ("99.99", "misprint")
    ]
    query = "select printed from readings join cells on cells.id = cell_id where reader = 'text layer' and text = ?"
    assert sql(db, query, "111.11") == [(table.rows[7][5],)]


def test_each_page_is_decided_alone_and_ranges_add_up(tmp_path, cli, sql):
    canvas = Canvas("mixed.pdf", (WIDTH, HEIGHT))
    set_text(canvas, manning_table(12, (200, 300, 400)))
    canvas.showPage()
    canvas.drawString(100, 700, "Chapter 2, which has no table.")
    canvas.showPage()
    scan_page(canvas, typeset(manning_table(12))[0], [], None)
    canvas.save()
    pages = "select number, origin, (select count(*) from cells where page = number) from pages order by 1"
    assert cli("ingest", "mixed.pdf", "--pages", "3").exit_code == 0
    assert sql("friction.db", pages) == [(3, "image", 96)]
    assert "no table was found on 1 of 2 pages" in cli("ingest", "mixed.pdf", "--pages", "-2").stdout
    assert sql("friction.db", pages) == [(1, "digital", 96), (2, None, 0), (3, "image", 96)]
    assert "Nothing changed" in cli("ingest", "mixed.pdf").stdout
    assert "there is no page 4; it has 3" in cli("ingest", "mixed.pdf", "--pages", "2-4").stderr


def test_a_page_that_is_there_twice_counts_once(tmp_path, sql):
    canvas = Canvas(str(tmp_path / "a.pdf"))
    for _ in range(2):
        set_text(canvas, table_with_misprint())
        canvas.showPage()
    canvas.save()
    frictiondb.ingest(tmp_path / "a.pdf", db := tmp_path / "a.db")
    counts = [sql(db, f"select count(*) from {table}")[0][0] for table in ("cells", "pipe_flows", "errata")]
    assert counts == [192, 36, 1]
    assert sql(db, "select kind from findings") == [("repeated page",)]


def test_a_page_box_that_is_inherited_places_the_cells_as_its_own_would(tmp_path, sql):
    canvas = Canvas(buffer := io.BytesIO(), (595, 842))
    set_text(canvas, table_with_misprint())
    canvas.save()
    box = re.search(rb"/MediaBox \[.*?\]", own := buffer.getvalue())[0]
    # Moving it also spoils the offsets in the file's index, which viewers put up with.
    inherited = own.replace(box, b"").replace(b"/Type /Pages", b"/Type /Pages " + box)
    found = []
    for name, content in (("own", own), ("inherited", inherited)):
        (tmp_path / f"{name}.pdf").write_bytes(content)
        frictiondb.ingest(tmp_path / f"{name}.pdf", db := tmp_path / f"{name}.db")
        found.append(sql(db, "select x0, y0, x1, y1, printed, verdict from cells"))
    assert found[0] == found[1]


def test_a_scan_that_is_scaled_inside_a_form_is_still_a_scan(tmp_path, sql):
    table, canvas = manning_table(12), Canvas(str(tmp_path / "a.pdf"))

    def through_a_form(image, x, y, *size):
        canvas.beginForm("scan", 0, 0, 1, 1)
        Canvas.drawImage(canvas, image, 0, 0, 1, 1)
        canvas.endForm()
        canvas.saveState()
        canvas.scale(*size)
        canvas.doForm("scan")
        canvas.restoreState()

    canvas.drawImage = through_a_form
    scan_page(canvas, *typeset(table), lambda text: "111.11" if text == table.rows[7][5] else text)
    canvas.save()
    frictiondb.ingest(tmp_path / "a.pdf", db := tmp_path / "a.db")
    assert sql(db, "select origin from pages") == [("image",)]
    assert sql(db, "select count(*) from cells where verdict in ('confirmed', 'repaired')") == [(96,)]


def test_hidden_text_is_no_original_even_if_the_scan_is_drawn_as_outlines(tmp_path, sql):
    table, canvas = manning_table(8), Canvas(str(tmp_path / "a.pdf"))

    def as_outlines(image, *_):
        ink = np.array(image._image) < 128
        for y, row in enumerate(ink):
            for left, right in np.flatnonzero(np.diff(row, prepend=False, append=False)).reshape(-1, 2).tolist():
                canvas.rect(left / 3, (len(ink) - y - 1) / 3, (right - left) / 3, 1 / 3, stroke=0, fill=1)

    canvas.drawImage = as_outlines
    scan_page(canvas, *typeset(table), lambda text: "111.11" if text == table.rows[7][5] else text)
    canvas.save()
    frictiondb.ingest(tmp_path / "a.pdf", db := tmp_path / "a.db")
    assert sql(db, "select count(*) from cells where verdict in ('confirmed', 'repaired')") == [(64,)]
