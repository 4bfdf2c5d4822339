"""Whatever a stage loses must be reported. Parts of the result are taken away at random to show that it is."""

import io
import random
from dataclasses import replace

import pytest

from frictiondb._stages.ingest.tasks import auditing
from tests import pdfs, typesetting
from tests.charts import HEADS, TITLE, as_csv, small_chart


def scan(lines):
    page, _ = typesetting.typeset(typesetting.Table("", [TITLE], HEADS, lines[2:]), gap=2)
    page.save(out := io.BytesIO(), "PNG")
    return out.getvalue()


FORMS = {
    "a.csv": as_csv,
    "a.txt": lambda lines: "\n".join("".join(f"{text:>20}" for text in line) for line in lines),
    "a.pdf": pdfs.plain,
    "a.png": scan,
}


def without_part(table, rng, part):
    row, column = rng.randrange(len(table.rows)), rng.randrange(len(table.columns))

    def is_lost(r, c):
        return {"cell": (r, c) == (row, column), "row": r == row, "column": c == column, "table": True}[part]

    rows = [
        own._replace(cells=[None if is_lost(r, c) else cell for c, cell in enumerate(own.cells)])
        for r, own in enumerate(table.rows)
    ]
    return replace(table, rows=rows)


@pytest.mark.parametrize("name", FORMS)
def test_whatever_is_taken_from_the_result_is_reported(stored, monkeypatch, name):
    seen, unread = [], auditing.unread
    monkeypatch.setattr(auditing, "unread", lambda *arguments: seen.append(arguments) or unread(*arguments))
    assert stored(FORMS[name](small_chart()), name).summary.unread == 0
    source, (table,), heads, bodies = seen[-1]
    rng = random.Random(name)
    for part in ("cell", "row", "column", "table") * 10:
        damaged = without_part(table, rng, part)
        # A stage that drops a row may as well forget that it was ever in the body.
        lost = [line for line in unread(source, [damaged], heads, rng.choice((bodies, set()))) if line.lost]
        assert len(lost) == sum(None in row.cells for row in damaged.rows), part


def test_what_was_not_read_is_shown_and_fails_the_check(cli, tmp_path):
    lines = small_chart()
    del lines[6]  # The planted error.
    (tmp_path / "whole.csv").write_text(as_csv([*lines, ["Total", "1", "2"]]))
    assert cli("check", "whole.csv", "--fail-on-errata").exit_code == 0
    cli("describe", "whole.csv", "--out", "a.toml")
    (tmp_path / "more.csv").write_text(
        as_csv([*lines, [""], ["Other"], ["a", "b", "c", "d"], *[["1", "7", "4", "2"]] * 2])
    )
    result = cli("check", "more.csv", "--book", "a.toml", "--fail-on-errata", "--report", "a.html")
    assert (result.exit_code, "No errata" in result.stdout) == (3, False)
    assert "Not read: more.csv, line 17" in result.stdout
    assert "Not read: more.csv, line 17" in (tmp_path / "a.html").read_text()
