"""Tables as print and transcribers set them, and text that only looks like a table."""

import pytest

from frictiondb._stages.ingest.entries import Kind, read_entry
from tests.charts import FLOWS, as_csv, flows_of, pipe_row, small_chart

PROSE = """Water, as we saw in Chapter 2, weighs 62.4 lb. per cubic foot, and, at 32°, 62.42.
  v = 0.97 (2 g h)^0.5          (12)
  Q = 3.33 L h^1.5              (13)
In 1854, 1856, and 1857, Darcy, Bazin, and others, tried pipes of 1, 2, and 3 inches.
"""
CONTENTS = "CONTENTS\n\n" + "".join(f"Of {word} ........  {9 + 17 * at}\n" for at, word in enumerate("abcdefgh"))


@pytest.mark.parametrize(
    ("text", "figures"),
    [
        ("=17.1=", ["17.1"]),
        ("_4.05_", ["4.05"]),
        ("105.", ["105"]),
        ("12.5 . . . .", ["12.5"]),
        ("$1,250", ["1,250"]),
        ("8¹⁄₂", ["8 1/2"]),
        ("1 : 20", ["1", "20"]),
        ("50 to 100", ["50", "100"]),
        ("2' 6\"", ["2", "6"]),
        ("·0724", [".0724"]),
        ("1.78E−03", ["0.00178"]),
        ("1.78 × 10⁻³", ["0.00178"]),
        ("–8.40", ["-8.40"]),
        ("4.0[126]", ["4.0"]),
        ("1.37¹", ["1.37"]),
    ],
)
def test_a_figure_is_read_through_what_stands_around_it(text, figures):
    assert [part.text for part in read_entry(text).parts] == figures


@pytest.mark.parametrize("text", ["NA", "N/A", "<0.10", "—", ". . .", "∞", "Too fast", "h3/h2"])
def test_a_label_or_a_placeholder_is_no_figure(text):
    assert read_entry(text).kind in (Kind.PLACEHOLDER, Kind.BLANK, Kind.WORDS)


def boxed(unit="in feet.  "):
    rows = ("  {:>8}   ||{:>9} |{:>8}  ||{:>9} |{:>8}".format(*pipe_row(q, 4), *pipe_row(q, 6)[1:]) for q in FLOWS)
    return f"""FRICTION OF WATER IN PIPES, FOR EACH 100 FEET OF LENGTH.

  -----------++---------------------++--------------------
   Gallons   ||       4 Inch.       ||      6 Inch.
   per       |+----------+----------++----------+---------
   minute.   ||Veloc. in | Friction ||Veloc. in | Friction
             ||Pipe per  | Loss     ||Pipe per  | Loss
             ||second.   |{unit}||second.   |{unit}
  -----------++----------+----------++----------+---------
{chr(10).join(rows)}
  -----------++----------+----------++----------+---------
"""


def test_heads_of_several_tiers_with_old_wording_and_a_unit_in_the_caption(stored):
    found = stored(boxed())
    assert (found.flows, found.flagged) == (flows_of((4, 6), FLOWS), [])


def test_a_loss_in_pounds_is_not_stored_as_feet(stored):
    found = stored(boxed("in pounds."))
    assert set(found.values("select unit from cells where quantity = 'friction_slope'")) == {"psi/100ft"}


def test_a_book_gives_the_same_cells_as_its_table_cut_out(stored):
    alone = stored(boxed()).printed
    index = "INDEX\n\n" + "".join(f"  {word * 5},    {200 - 13 * at}\n" for at, word in enumerate("abcdefgh"))
    assert stored("\n".join([CONTENTS, PROSE * 20, boxed(), PROSE * 20, index])).printed == alone
    assert len(alone) == 5 * len(FLOWS)


def test_a_remark_across_a_row_neither_splits_the_table_nor_is_illegible(stored):
    lines = small_chart()
    lines.insert(8, ["Velocities below this line are not advised"])
    lines[-1][1:] = ["N/A", "—"]
    summary = stored(as_csv(lines), "a.csv").summary
    assert (summary.tables, summary.verdicts["illegible"], summary.verdicts["missing"], summary.unread) == (1, 0, 0, 0)


def test_units_and_footnotes_in_the_cells_are_kept_apart_from_the_figures(stored):
    title, _, *rows = small_chart()
    rows = [[f"{q} gpm", f"{v} ft/s", loss + "b" * (at == 2)] for at, (q, v, loss) in enumerate(rows)]
    found = stored(as_csv([title, ["Flow", "Velocity", "Loss (ft/100 ft)"], *rows]), "a.csv")
    assert (found.laws, found.flagged) == ({"Hazen-Williams"}, ["9.99"])
    assert found.rows("select printed, note from cells where note is not null") == [(pipe_row(200)[2], "b")]
