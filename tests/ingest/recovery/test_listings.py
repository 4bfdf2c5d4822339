"""Synthetic listings, damaged as OCR damages them: what is recovered, and that nothing is invented."""

import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import controls
from frictiondb._stages.ingest.books import load_book
from frictiondb._stages.ingest.readers.text import read_lines
from frictiondb._stages.ingest.tokens import Source
from tests.audits import SOUND, audit_text, cells_of, excerpt, flagged, kinds
from tests.listings import manning_rows, scobey_page, scobey_pages, scobey_row, text_of

NAMES = ["q", "v", "hv", "h"]


def split(lines, rng):
    return [part for line in lines for part in re.sub(" ", lambda _: rng.choice(" " * 9 + "\n"), line).split("\n")]


def merged(lines, rng):
    return "".join(line + rng.choice(" \n\n") for line in lines).split("\n")


def interleaved(lines, rng):
    """The end of a line comes after the start of the next."""
    out, tail = [], []
    for words in map(str.split, lines):
        cut = rng.randint(1, 3)
        out += [" ".join(words[:cut]), " ".join(tail)]
        keep = len(words) - rng.choice([0, 2, 3])
        out.append(" ".join(words[cut:keep]))
        tail = words[keep:]
    return [*out, " ".join(tail)]


def points_lost(lines, rng):
    return [re.sub(r"\.", lambda _: rng.choice(["."] * 25 + [" ", "", ":", "-", "*"]), line) for line in lines]


def lettered(lines, rng):
    letters = {"0": "C", "1": "l", "6": "b", "8": "a"}
    return [re.sub("[0168]", lambda m: letters[m[0]] if rng.random() < 0.06 else m[0], line) for line in lines]


def ruled(lines, rng):
    return [re.sub(" ", lambda _: rng.choice([" "] * 20 + [" -- ", " _.-- ", "--- "]), line) for line in lines]


def run_together(lines, rng):
    return [re.sub(r"(?<=\d) (?=\d)", lambda _: rng.choice([" "] * 40 + [""]), line) for line in lines]


DAMAGE = [interleaved, run_together, points_lost, lettered, ruled, split, merged]


def assert_founded(result, text, inches):
    """Every sound cell is the true figure, and rests on a stretch of text of its own."""
    lines, used = text.split("\n"), set()
    sound = [cell for cell in cells_of(result) if cell.verdict in SOUND]
    for cell in sound:
        true = float(scobey_row(cell.argument, inches)[NAMES.index(cell.name)])
        assert cell.value == pytest.approx(true, abs=1e-9), cell
        assert lines[cell.line - 1][cell.start :].startswith(cell.raw)
        stretch = {(cell.line, cell.start + at) for at in range(len(cell.raw))}
        assert not stretch & used
        used |= stretch
    return sound


pipes = st.sampled_from([5, 7, 9, 11, 27, 30])
seeds = st.integers(0, 10**6)


@settings(max_examples=30)
@given(
    inches=pipes, seed=seeds, damage=st.sets(st.sampled_from(DAMAGE), min_size=1, max_size=4), captions=st.booleans()
)
def test_a_damaged_listing_is_recovered(inches, seed, damage, captions):
    rng, pages = random.Random(seed), []
    for page in scobey_pages(inches, inches**2 / 50, 3):
        body = page[1:-1]
        for harm in (harm for harm in DAMAGE if harm in damage):
            body = harm(body, rng)
        pages.append([page[0], *body, page[-1]] if captions else body)
    result = audit_text(text_of(pages), "scobey-cfs")
    assert len(assert_founded(result, text_of(pages), inches)) >= 0.92 * 3 * 60 * 4
    assert len(result.tables) == 3


@settings(max_examples=15)
@given(inches=pipes, seed=seeds, lost=st.sets(st.integers(0, 19), min_size=1, max_size=6))
def test_lost_lines_are_never_filled_from_their_neighbours(inches, seed, lost):
    rng, first = random.Random(seed), inches**2 / 50
    pages = scobey_pages(inches, first, 3)
    kept = [line for at, line in enumerate(pages[1][1:-1]) if at not in lost]
    pages[1][1:-1] = split(lettered(points_lost(kept, rng), rng), rng)
    gone = {round(first + (60 + block * 20 + line) * 0.01, 2) for line in lost for block in range(3)}
    result = audit_text(text_of(pages), "scobey-cfs")
    assert_founded(result, text_of(pages), inches)
    assert [cell.verdict for cell in cells_of(result) if round(cell.argument, 2) in gone] == ["missing"] * len(gone) * 4


@settings(max_examples=15)
@given(order=st.lists(st.integers(0, 5), min_size=2, max_size=8), captions=st.booleans())
def test_pages_may_come_in_any_order_twice_or_not_at_all(order, captions):
    pages = scobey_pages(9, 1.0, 6, caption=captions)
    result = audit_text(text_of([pages[at] for at in order]), "scobey-cfs")
    absent = max(order) - min(order) + 1 - len(set(order))
    verdicts = [cell.verdict for cell in cells_of(result)]
    assert (verdicts.count("confirmed"), verdicts.count("missing")) == (240 * len(order), 240 * absent)
    assert (kinds(result).count("absent page"), kinds(result).count("repeated page")) == (
        absent,
        len(order) - len(set(order)),
    )


def test_the_figures_outvote_the_caption():
    page = scobey_page(13, 2.0, cs=0.37)
    page[-1] = page[-1].replace("13.", "18.")
    result = audit_text(text_of([["CS = 0.345"], page]), "scobey-cfs")
    assert not flagged(result)
    assert {constant.name: (constant.stated, constant.fitted) for constant in result.tables[0].constants}.items() >= {
        "d": (18, 13),
        "cs": (0.345, 0.37),
    }.items()
    assert kinds(result) == ["heading", "heading"]


def test_copies_of_a_page_corroborate_each_other():
    page = scobey_page(7, 1.0)
    true = page[5].split()[3]
    damaged = [line.replace(true, f"{true[:-1]}#") for line in page]
    assert [cell.verdict for cell in flagged(audit_text(text_of([damaged]), "scobey-cfs"))] == ["illegible"]
    (cell,) = flagged(audit_text(text_of([damaged, page]), "scobey-cfs"))
    assert (cell.verdict, cell.printed) == ("repaired", true)


def test_a_confusion_is_believed_only_once_the_source_has_shown_it():
    def verdicts(times):
        text = text_of(scobey_pages(7, 1.0, 4))
        spots = [match.end() - 1 for match in re.finditer(r"\d\.\d8(?= I)", text)][:times]
        assert len(spots) == times
        result = audit_text("".join("3" if at in spots else c for at, c in enumerate(text)), "scobey-cfs")
        return result, [cell.verdict for cell in flagged(result)]

    assert verdicts(2)[1] == ["suspect"] * 2
    result, found = verdicts(12)
    assert found == ["repaired"] * 12
    assert [(row.printed, row.read) for row in result.confusions if row.printed != row.read] == [("8", "3")]


@pytest.mark.parametrize("reading", ["1.2", "12", "1.?", "1.2?9"])
def test_a_digit_that_was_not_read_is_not_supplied(reading):
    page = scobey_page(7, 1.0)
    page[10] = page[10].replace(" 1.29 ", f" {reading} ")
    (cell,) = flagged(audit_text(text_of([page]), "scobey-cfs"))
    assert (cell.raw, cell.value) == (reading, 1.29)
    assert (cell.verdict == "repaired") == (reading == "1.2?9")


def test_any_regular_table_is_recovered_not_only_blocks():
    """One column of rows, another formula, another step."""
    book = """
        name = "weir"
        made = "computer"
        [[table]]
        name = "francis"
        parameters.length = { range = [0.1, 100] }
        columns = [
            { name = "h", regular = true },
            { name = "q", formula = "3.33 * length * h^1.5" },
            { name = "gallons", formula = "448.83 * q" },
        ]
    """
    rng = random.Random(1)
    heads = [0.25 + 0.05 * at for at in range(120)]
    lines = [f"{h:.2f} {3.33 * 4 * h**1.5:.3f} {448.83 * 3.33 * 4 * h**1.5:.1f}" for h in heads]
    del lines[50]
    cells = cells_of(audit_text("\n".join(split(merged(points_lost(lines, rng), rng), rng)), book))
    assert [cell.verdict for cell in cells if cell.argument == pytest.approx(heads[50])] == ["missing"] * 3
    assert sum(cell.verdict in SOUND for cell in cells) >= 0.98 * 357


def test_a_grid_in_plain_text_is_recovered_through_split_lines():
    rows = manning_rows([100, 355.6, 900], [1 + at / 50 for at in range(40)])
    lines = [" ".join(row) for row in rows]
    lines[10:20] = split(points_lost(lines[10:20], random.Random(3)), random.Random(4))
    cells = cells_of(audit_text("\n".join(lines), "durham-manning"))
    assert [cell.printed for cell in cells] == [figure.replace(",", "") for row in rows for figure in row]
    assert {cell.verdict for cell in cells} == set(SOUND)


@pytest.fixture(scope="module")
def two_pipes():
    """Badly interleaved pages of two pipes so alike that many of their figures are the same."""
    lines = excerpt("scobey-cfs", 10644, 11200) + excerpt("scobey-cfs", 13977, 14881)[11200:]
    source, book = Source("test.txt", "0" * 64, read_lines("\n".join(lines))), load_book("scobey-cfs")
    return source, book, controls.audit(source, book)


def test_pages_aligned_against_the_wrong_pipe_yield_almost_nothing(two_pipes):
    passed, differing = controls.wrong_pipe(*two_pipes)
    assert differing > 2000
    assert passed < differing / 100


@pytest.mark.parametrize("column", ["v", "hv", "h"])
def test_a_column_of_unrelated_figures_yields_almost_nothing(two_pipes, column):
    passed, differing = controls.unrelated_column(*two_pipes, column, shuffled=False)
    assert differing > 1000
    assert passed < differing / 100
