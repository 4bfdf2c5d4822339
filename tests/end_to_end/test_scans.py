"""Synthetic pages through the real engines, and the real command."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

import frictiondb
from frictiondb._stages.ingest.geometry.marks import Marks, cells_of
from frictiondb._stages.ingest.readers import images
from tests.audits import SHARED, needs_shared
from tests.typesetting import FONTS, hazen_table, manning_table, scobey_table, score, turned, typeset, usbr_table, worn

CELLS = "select x0, y0, x1, y1, printed, verdict from cells"
READERS = ("figures", "glyphs", "rapidocr", "tesseract")
PROSE = [
    "The velocities in the table below were measured in pipes of 3 to 12 inches,",
    "laid straight and true, and the reader is warned that a drain which sags",
    "will carry far less. In 1854 the author had 200 rods of it taken up again,",
    "and found not one length in ten that was as clear as when it was put down.",
]


@pytest.fixture
def read(tmp_path, sql):
    """Ingests a page, and gives its score and the database."""

    def run(page, truths, name="page.png", book=None, **saving):
        page.save(tmp_path / name, **saving)
        summary = frictiondb.ingest(tmp_path / name, tmp_path / "a.db", book=book)
        cells = sql(tmp_path / "a.db", CELLS)
        return {**score(cells, truths), "book": summary.book, "found": len(cells)}

    return run


def faultless(truths, book, misprints=0):
    cells = sum(truth.kind != "blotted" for truth in truths)
    counts = {"cells": cells, "read": cells, "misprints": misprints, "named": misprints}
    return {**counts, "hidden": 0, "accused": 0, "invented": 0, "book": book, "found": len(truths)}


@pytest.mark.parametrize(
    ("table", "typeface", "rules"),
    [
        (manning_table(16), "cmss10", "|-"),
        (scobey_table(), "cmtt10", ""),
        (usbr_table(), "DejaVuSansMono", ""),
        (hazen_table(16), "DejaVuSerif", "|"),
    ],
    ids=lambda value: getattr(value, "book", None),
)
def test_a_page_of_a_built_in_layout_in_a_size_that_the_book_lacks(read, table, typeface, rules):
    page, truths = worn(*typeset(table, typeface, rules=rules, misprints=3, blots=2), "clean", skew=1.5)
    assert read(page, truths) == faultless(truths, table.book, misprints=3)


@pytest.mark.parametrize("wear", ["photocopy", "faded", "photograph"])
def test_a_worn_page_hides_no_misprint_and_invents_nothing(read, wear):
    result = read(*worn(*typeset(scobey_table(), "STIXGeneral", 38, "|", misprints=4, blots=2), wear, skew=-2.5))
    assert result["read"] >= 0.97 * result["cells"]
    assert result["named"] >= 3
    assert (result["hidden"], result["accused"], result["invented"]) == (0, 0, 0)


def test_the_glyphs_do_not_take_a_faded_4_for_the_1_that_the_formula_wants(read):
    clean = typeset(scobey_table(), "cmr10", 38, "|", 0.8, misprints=4, blots=1, seed=2091)
    page, truths = turned(*worn(*clean, "faded", skew=-2.474532819195419, seed=2091), 1)
    assert any(truth[2:] == ("4.33", "misprint") for truth in truths)  # For 1.33.
    assert read(page, truths)["hidden"] == 0


@pytest.mark.parametrize("quarters", [1, 2])
def test_a_turned_page_gives_the_same_cells_with_boxes_as_supplied(read, quarters):
    page, truths = turned(*typeset(manning_table(12), misprints=1), quarters)
    assert read(page, truths) == faultless(truths, "durham-manning", misprints=1)


def test_reading_a_scan_leaves_none_of_the_files_that_the_engines_telemetry_keeps(tmp_path, sql):
    typeset(manning_table(8), misprints=1)[0].save(tmp_path / "a.png")
    (home := tmp_path / "home").mkdir()
    environment = {"PATH": os.environ["PATH"], "HOME": str(home), "TMPDIR": str(home)}
    subprocess.run([sys.executable, "-m", "frictiondb", "ingest", "a.png"], cwd=tmp_path, env=environment, check=True)
    assert ("rapidocr",) in sql(tmp_path / "friction.db", "select distinct reader from readings")
    assert list(home.iterdir()) == []


@pytest.mark.parametrize("scale", [1, 2])
def test_dot_matrix_print(read, scale):
    solid, truths = typeset(scobey_table(10), "DejaVuSansMono", 40, misprints=2)
    page, pitch = Image.new("L", (solid.width * scale, solid.height * scale), 255), 4 * scale
    for y, x in np.argwhere(np.array(solid.reduce(4)) < 150).tolist():
        ImageDraw.Draw(page).circle(((x + 0.5) * pitch, (y + 0.5) * pitch), scale, 0)
    result = read(page, truths)
    assert result["read"] >= 0.99 * result["cells"]
    assert (result["book"], result["hidden"], result["accused"]) == ("scobey-cfs", 0, 0)


def test_a_0_in_two_halves_at_the_edge_of_its_column_is_kept_whole():
    halves = np.array([[80, 0, 86, 20], [90, 0, 96, 20], [98, 16, 102, 20], [104, 0, 117, 20], [30, 0, 33, 20]], float)
    marks = Marks(halves, np.arange(5) == 2, np.zeros(5, bool), [], 20, [], False, np.zeros(5, bool))
    (cell,) = cells_of(marks, np.array([4, 0, 1, 2, 3]), 10, [(50, 60)])
    assert cell.members.tolist() == [0, 1, 2, 3]  # The last mark is a piece of a rule.


def test_the_table_is_found_among_prose(read):
    page, truths = typeset(manning_table(12), prose=PROSE)
    assert read(page, truths) == faultless(truths, "durham-manning")


def test_narrow_columns_parted_only_by_rules(read):
    page, truths = typeset(scobey_table(12), "DejaVuSerif", rules="|", gap=0.3)
    assert read(page, truths) == faultless(truths, "scobey-cfs")


def test_an_empty_column_and_a_row_with_one_value_shift_nothing(read, sql, tmp_path):
    table = hazen_table(14)
    for row in table.rows:
        row[5] = ""
    table.rows[6][1:] = [""] * 7
    page, truths = typeset(table, rules="|")
    assert read(page, truths)["read"] == len(truths)
    query = "select coefficient, count(*) from pipe_flows where verdict in ('confirmed', 'repaired') group by 1"
    assert sql(tmp_path / "a.db", query) == [(80, 13), (100, 13), (140, 13)]


def test_raised_points(read):
    table = scobey_table(12)
    page, truths = typeset(table._replace(rows=[[text.replace(".", "·") for text in row] for row in table.rows]))
    truths = [truth._replace(printed=truth.printed.replace("·", ".")) for truth in truths]
    assert read(page, truths) == faultless(truths, "scobey-cfs")


def test_a_long_decimal_that_lost_its_point_is_never_off_by_a_power_of_ten(read, sql, tmp_path):
    table = usbr_table(12)
    true = float(table.rows[5][3])
    table.rows[5][3] = table.rows[5][3].lstrip(".")
    read(*typeset(table, "DejaVuSansMono"))
    query = "select value, verdict from cells where raw_text like ?"
    assert sql(tmp_path / "a.db", query, f"%{table.rows[5][3]}") == [(true, "repaired")]


@pytest.mark.parametrize("stacked", [False, True])
def test_a_fraction_is_read(read, sql, tmp_path, stacked):
    rows = [[str(size), f"{size * 1.37:.2f}", f"{size * 2.91:.2f}"] for size in range(11, 21)]
    rows[4][0] = "1   " if stacked else "1½"
    page, truths = typeset(manning_table()._replace(heads=["Size", "Price", "Weight"], rows=rows), size=40)
    place = truths[12]
    x, y = place.x * page.width + 14, place.y * page.height
    if stacked:
        pen, small = ImageDraw.Draw(page), ImageFont.truetype(FONTS / "DejaVuSerif.ttf", 24)
        pen.text((x, y - 12), "1", 0, small, "mm")
        pen.text((x, y + 12), "2", 0, small, "mm")
        pen.line((x - 8, y, x + 8, y), 0, 1)
    read(page, truths)
    query = "select printed from cells where ? between y0 and y1 order by x0 limit 1"
    assert sql(tmp_path / "a.db", query, place.y)[0][0] == "1.5"


def test_a_5_that_looks_like_s_is_not_dropped(read, sql, tmp_path):
    table = scobey_table(12)
    true = next(row[3] for row in table.rows if row[3].startswith("5"))
    page, truths = typeset(table._replace(rows=[[f"S{t[1:]}" if t == true else t for t in row] for row in table.rows]))
    read(page, truths)
    place = next(truth for truth in truths if truth.printed[0] == "S")
    query = "select value from cells where ? between x0 and x1 and ? between y0 and y1"
    assert sql(tmp_path / "a.db", query, place.x, place.y) == [(float(true),)]


def test_every_reading_is_kept_and_the_page_can_be_drawn(read, cli, sql, tmp_path):
    page, truths = typeset(manning_table(), misprints=1)
    read(page, truths)
    query = "select reader, figure from readings join cells on cells.id = cell_id where verdict = 'misprint'"
    (misprint,) = (truth for truth in truths if truth.kind == "misprint")
    assert sorted(sql("a.db", query)) == [(reader, misprint.printed) for reader in READERS]
    assert cli("draw", "page.png", "--db", "a.db", "--out", "out.png").exit_code == 0
    x, y = misprint.x * page.width, misprint.y * page.height
    drawn = Image.open("out.png").crop((x - 70, y - 25, x + 70, y + 25))
    assert (0xD5, 0, 0) in {colour for _, colour in drawn.getcolors(10**5)}
    assert "there is no page 2" in cli("draw", "page.png", "--db", "a.db", "--page", 2).stderr
    for own in ("a.db", "page.png"):
        before = Path(own).read_bytes()
        assert "will not be written over" in cli("draw", "page.png", "--db", "a.db", "--out", own).stderr
        assert Path(own).read_bytes() == before


@pytest.mark.parametrize("mode", ["I;16", "RGBA", "P", "CMYK", "exif"])
def test_any_kind_of_image_gives_the_same_pixels(tmp_path, mode):
    page, _ = typeset(manning_table(3))
    if mode == "exif":
        exif = Image.Exif()
        exif[0x0112] = 6
        page.transpose(Image.ROTATE_90).save(tmp_path / "a", "JPEG", exif=exif, quality=95)
    elif mode == "RGBA":
        Image.merge("RGBA", [*Image.new("RGB", page.size).split(), page.point(lambda v: 255 - v)]).save(
            tmp_path / "a", "PNG"
        )
    else:
        deep = page.convert("I").point(lambda v: v * 257) if mode == "I;16" else page
        deep.convert(mode).save(tmp_path / "a", "TIFF")
    assert abs(images.read_page(tmp_path / "a", 1).astype(int) - page).max() < 40


@needs_shared
@pytest.mark.parametrize(("folder", "pattern"), [("scans", "usbr-*.heavy.tif"), ("real", "french-*216.png")])
def test_the_outside_scorer(tmp_path, folder, pattern):
    files = sorted((SHARED / folder).glob(pattern))
    for file in files:
        frictiondb.ingest(file, tmp_path / "a.db")
    command = [sys.executable, SHARED / "score_scans.py", tmp_path / "a.db", SHARED / folder]
    heads, *rows = map(
        str.split, subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    )
    pages = [
        dict(zip(heads, map(int, row[1:]), strict=True)) for row in rows if row[0] in {Path(f).stem for f in files}
    ]
    assert len(pages) == 1
    assert all(page["read"] >= 0.96 * page["cells"] and page["hidden"] == page["invented"] == 0 for page in pages)
    assert not any(page["accused"] for page in pages)
