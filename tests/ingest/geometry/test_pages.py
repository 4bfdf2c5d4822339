"""Synthetic page images with the features that real ones have, read with no description."""

import io

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from frictiondb._stages.ingest.judging.readings import weigh, with_unsure_set_aside
from frictiondb._stages.ingest.results import Cell, CheckedRow
from frictiondb._stages.ingest.tokens import Reading, Spot, Token
from frictiondb._stages.ingest.verdicts import Verdict
from tests.charts import HEADS, PLANTED, TITLE, figures_of, small_chart
from tests.typesetting import FONTS, Table, typeset

LINES = small_chart()
FONT = ImageFont.truetype(FONTS / "DejaVuSerif.ttf", 30)


def chart_page(rows=LINES[2:], heads=HEADS, caption=(TITLE,), **options):
    page, truths = typeset(Table("", list(caption), heads, rows), gap=4, **options)
    return page, [round(truth.y * page.height) for truth in truths[:: len(heads)]]


def saved(page, kind="PNG", **options):
    page.save(out := io.BytesIO(), kind, **options)
    return out.getvalue()


def banded(change, rows):
    page, middles = chart_page()
    grey = np.array(page, float)
    for middle in middles[rows]:
        grey[middle - 22 : middle + 22, 100:-100] = change(grey[middle - 22 : middle + 22, 100:-100])
    return saved(Image.fromarray(grey.astype(np.uint8)))


def with_prose_beside():
    page, _ = chart_page()
    wide = Image.new("L", (page.width + 600, page.height), 255)
    wide.paste(page)
    for line in range(14):
        words = ("pipes of 12 inches were laid", "in 1854, and in the next", "year 3000 feet more of")[line % 3]
        ImageDraw.Draw(wide).text((page.width - 30, 230 + 37 * line), words, 0, FONT)
    return saved(wide)


def with_turned_heads():
    page, middles = chart_page(heads=[" " * 16] * 3, caption=[TITLE, *[""] * 6])
    columns = np.flatnonzero((np.array(page)[middles[0] - 9 : middles[0] + 9] < 99).any(axis=0))
    for head, right in zip(HEADS, columns[np.diff(columns, append=10**6) > 60], strict=True):
        word = Image.new("L", (270, 40), 255)
        ImageDraw.Draw(word).text((0, 0), head, 0, FONT)
        page.paste(word.transpose(Image.ROTATE_90), (int(right) - 50, middles[0] - 310))
    return saved(page)


def turned_by_its_tag():
    exif = Image.Exif()
    exif[0x0112] = 6
    return saved(chart_page()[0].transpose(Image.ROTATE_90), "TIFF", exif=exif)


PAGES = {
    "shaded rows": lambda: banded(lambda band: 0.7 * band, slice(None, None, 2)),
    "reversed rows": lambda: banded(lambda band: 255 - 0.85 * band, slice(4, 6)),
    "prose beside": with_prose_beside,
    "turned heads": with_turned_heads,
    "an uncompressed TIFF with an orientation": turned_by_its_tag,
    "WebP": lambda: saved(chart_page()[0], "WEBP"),
}


@pytest.mark.parametrize("feature", PAGES)
def test_a_page_gives_its_table_and_nothing_else(stored, feature):
    found = stored(PAGES[feature](), "page")
    assert (found.printed, found.flagged, found.laws) == (figures_of(LINES), [PLANTED], {"Hazen-Williams"})


def test_signs_degrees_dollars_fractions_and_ranges_are_read(stored):
    rows = [
        [f"{21 + n}°", f"+{103 + 7 * n}", f"−{n + 2}.5", f"${n + 3}.25", f"{n + 1}½", f"{n + 2}0 to {n + 3}5"]
        for n in range(7)
    ]
    found = stored(saved(chart_page(rows, ["Heat", "Rise", "Fall", "Cost", "Size", "Range"], ["Sundries"])[0]), "page")
    assert found.printed[:7] == ["21", "103", "-2.5", "3.25", "1.5", "20", "35"]
    assert len(found.printed) == 49


def test_a_minus_sign_is_not_repaired_away(stored):
    rows = [row[:] for row in LINES[2:]]
    rows[8][1] = f"−{rows[8][1]}"
    assert stored(saved(chart_page(rows)[0]), "page").flagged == [PLANTED, f"-{LINES[10][1]}"]


def test_a_page_that_gave_no_table_can_be_drawn(cli, tmp_path):
    page = Image.new("L", (1200, 500), 255)
    for line, text in enumerate(
        ["There is no table on this page,", "but only some words about one.", "12.5      37.2      48.9"]
    ):
        ImageDraw.Draw(page).text((100, 100 + 60 * line), text, 0, FONT)
    page.save(tmp_path / "a.png")
    assert "no table was found" in cli("ingest", "a.png").stderr
    for db in ("friction.db", "absent.db"):
        assert cli("draw", "a.png", "--db", db, "--out", "out.png").exit_code == 0
        assert (0xD8, 0x1B, 0x8C) in {
            colour for _, colour in Image.open("out.png").crop((0, 200, 1200, 290)).getcolors(10**5)
        }


def cell(text, verdict, *readings, computed=None):
    spot = Spot((0, 0, 1, 1), tuple(Reading(reader, read, read, confidence) for reader, read, confidence in readings))
    return Cell(Token(text, 1, 0, spot=spot), None, text, computed, float(text), verdict, "")


def test_a_reading_that_no_reader_bears_out_is_illegible_and_spoils_a_misprint_in_its_row():
    argument = cell("17", Verdict.UNCHECKED, ("figures", "17", 0.4), ("rapidocr", "11", 0.5))
    misprint = cell("4.85", Verdict.MISPRINT, ("figures", "4.85", 1), ("rapidocr", "4.85", 1), computed=7.5)
    row = with_unsure_set_aside(CheckedRow(1, {}, [argument, misprint]), arguments=[0])
    assert [(each.verdict, each.printed) for each in row.cells] == [("illegible", None), ("suspect", "4.85")]


def test_a_figure_cut_short_is_not_repaired():
    unread = cell("12", Verdict.ILLEGIBLE, ("figures", "12", 1), ("rapidocr", "12", 1), computed=1.23)
    assert weigh(unread, lambda text: text == "1.23").verdict == "suspect"


def test_two_engines_that_agree_with_the_formula_stand():
    readings = (("figures", "483", 0.6), ("rapidocr", "485", 0.9), ("tesseract", "485", 0.8), ("glyphs", "483", 1))
    assert weigh(cell("483", Verdict.ILLEGIBLE, *readings, computed=485.1), lambda text: text == "485").printed == "485"


def test_a_point_in_a_figure_that_is_sound_without_it_may_be_a_speck():
    readings = [(reader, "4.52", 1) for reader in ("figures", "rapidocr", "tesseract")]
    assert weigh(cell("4.52", Verdict.ILLEGIBLE, *readings, computed=451.99), lambda text: False).verdict == "suspect"
    assert weigh(cell("4.52", Verdict.ILLEGIBLE, *readings, computed=45.2), lambda text: False).verdict == "misprint"
