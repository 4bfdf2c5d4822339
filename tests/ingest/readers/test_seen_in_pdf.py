"""In a PDF, what is seen is what counts."""

import re

import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from tests import typesetting
from tests.charts import FLOWS, HEADS, PLANTED, TITLE, figures_of, pipe_row, small_chart
from tests.pdfs import PITCH, TOP, drawn, plain, set_chart

LINES = small_chart()


def watermark(canvas):
    set_chart(canvas, LINES)
    canvas.setFillGray(0.8)
    canvas.setFont("Helvetica", 50)
    canvas.rotate(30)
    canvas.drawString(380, 400, "DRAFT 2024")


def picture_behind(canvas):
    canvas.drawImage(ImageReader(Image.new("L", (300, 100), 235)), 60, TOP - 8 * PITCH, 330, 75)
    set_chart(canvas, LINES)


def painted_out(canvas, r, c, x, y, text):
    if (r, c) == (4, 2):
        canvas.drawRightString(x, y, "77.77")
        canvas.setFillGray(1)
        canvas.rect(x - 40, y - 3, 42, 12, stroke=0, fill=1)
        canvas.setFillGray(0)


def white_text(canvas, r, c, x, y, text):
    canvas.setFillGray(1)
    canvas.drawString(x + 1, y, "8")
    canvas.setFillGray(0)


def spaced(canvas, r, c, x, y, text):
    return r > 1 and not canvas.drawRightString(x, y, text, charSpace=2.5)


def turned_heads(canvas):
    set_chart(canvas, [*LINES[:1], *[[]] * 6, *LINES[2:]])
    canvas.rotate(90)
    for column, head in enumerate(HEADS):
        canvas.drawString(TOP - 6 * PITCH, -(150 + 95 * column), head)


def footnotes(canvas, r, c, x, y, text):
    if r in (3, 8) and c == 2:
        canvas.setFont("Helvetica", 6)
        canvas.drawString(x, y + 4, "1")
        canvas.setFont("Helvetica", 10)


def lying_map():
    """Its 9 is mapped to 7."""
    pdfmetrics.registerFont(TTFont("Own", str(typesetting.FONTS / "DejaVuSans.ttf")))
    content = plain(LINES, lambda canvas, *_: canvas.setFont("Own", 10))
    changed, count = re.subn(rb"<39> <0039>", b"<39> <0037>", content)
    assert count == 1
    return changed


def continued(canvas):
    set_chart(canvas, LINES[:5], top=120)
    canvas.showPage()
    set_chart(canvas, LINES[5:])


FEATURES = {
    "watermark": lambda: drawn(watermark),
    "picture behind": lambda: drawn(picture_behind),
    "painted out": lambda: plain(LINES, painted_out),
    "white text": lambda: plain(LINES, white_text),
    "spaced digits": lambda: plain(LINES, spaced),
    "turned heads": lambda: drawn(turned_heads),
    "raised footnotes": lambda: plain(LINES, footnotes),
    "lying map": lying_map,
    "continued with no heads": lambda: drawn(continued),
}


@pytest.mark.parametrize("feature", FEATURES)
def test_an_awkward_page_gives_what_a_person_sees(stored, feature):
    found = stored(FEATURES[feature](), "a.pdf")
    assert (found.printed, found.flagged, found.laws) == (figures_of(LINES), [PLANTED], {"Hazen-Williams"})
    assert found.summary.unread == 0


def test_exponents_and_built_up_fractions(stored):
    def put(canvas, r, c, x, y, text):
        if r == 0:
            return False
        canvas.drawRightString(x - 8, y, text)
        canvas.setFont("Helvetica", 6)
        if c == 0:
            canvas.drawString(x - 7, y + 3.5, "3")
            canvas.drawString(x - 7, y - 2.5, "4")
        else:
            canvas.drawString(x - 8, y + 4, "-3")
        return True

    found = stored(plain([["Size", "Factor"], *([str(n), f"{n}.25 x 10"] for n in range(1, 7))], put), "a.pdf")
    assert found.printed == [text for n in range(1, 7) for text in (f"{n}.75", f"0.00{n}25")]


def test_a_pasted_chart_is_read_beside_a_live_one(stored):
    rows = [pipe_row(flow, 6.065) for flow in FLOWS]
    page, _ = typesetting.typeset(typesetting.Table("", ["Inside diameter 6.065 in"], HEADS, rows), gap=2)

    def both(canvas):
        set_chart(canvas, LINES)
        canvas.drawImage(ImageReader(page), 60, 100, page.width / 3, page.height / 3)

    found = stored(drawn(both), "a.pdf")
    assert (found.printed, found.flagged) == ([*figures_of(LINES), *(text for row in rows for text in row)], [PLANTED])


def test_tables_of_unequal_length_side_by_side_keep_their_own_captions(stored):
    def both(canvas):
        for left, size, flows in ((20, 4.026, FLOWS), (420, 6.065, FLOWS[:7])):
            lines = [[TITLE.replace("4.026", str(size))], HEADS[::2], *(pipe_row(q, size)[::2] for q in flows)]
            set_chart(canvas, lines, left)

    found = stored(drawn(both, (950, 792)), "a.pdf")
    assert found.rows("select diameter, count(*) from pipe_flows group by 1") == [(4.026, 12), (6.065, 7)]
    assert (found.flagged, found.summary.verdicts["missing"]) == ([], 0)
