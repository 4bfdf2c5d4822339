import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import frictiondb
from frictiondb._cli import main
from tests.audits import excerpt
from tests.listings import scobey_page, text_of

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize(
    ("book", "first", "last"),
    [
        ("scobey-cfs", 1, 160),
        ("usbr-1978", 87, 92),
        ("durham-manning", 190, 230),
        ("redwood-1911", 354, 385),
        ("williams-hazen-1911", 780, 820),
        ("williams-hazen-1911", 3004, 3055),
    ],
)
def test_ingest_recognises_a_built_in_layout(cli, sql, book, first, last):
    Path("some.txt").write_text("\n".join(excerpt(book, first, last)), encoding="utf-8")
    result = cli("ingest", "some.txt")
    assert result.exit_code == 0
    assert book in result.stdout
    query = "select book, source, avg(verdict = 'confirmed') > 0.9 from cells"
    assert sql("friction.db", query) == [(book, "some.txt", 1)]


def test_a_table_with_no_known_formula_is_stored_unchecked(cli, sql):
    Path("prices.txt").write_text("Size\tPrice\n1\t4.50\n2\t3.10\n3\t9.75\n")
    result = cli("ingest", "prices.txt")
    assert "unchecked" in result.stdout
    assert sql("friction.db", "select book, verdict, count(*) from cells group by 1, 2") == [("prices", "unchecked", 6)]


def test_one_bad_file_is_one_line_and_does_not_lose_the_others(cli, sql):
    Path("good.txt").write_text(text_of([scobey_page(7, 1.0)]))
    Path("prose.txt").write_text("There is no table here.")
    Path("folder").mkdir()
    result = cli("ingest", "absent.txt", "prose.txt", "folder", "good.txt")
    assert result.exit_code == 1
    assert [line for line in result.stderr.splitlines() if line.startswith("Error")] == [
        "Error: absent.txt: No such file or directory",
        "Error: prose.txt: no table was found",
        "Error: folder: Is a directory",
    ]
    assert sql("friction.db", "select count(*) from cells") == [(240,)]


def test_letters_that_the_terminal_lacks_are_escaped(tmp_path):
    (tmp_path / "prices.csv").write_text("Größe,Price\n1,4.50\n2,3.10\n3,9.75\n", encoding="utf-8")
    command = [sys.executable, "-m", "frictiondb", "check", tmp_path / "prices.csv"]
    run = subprocess.run(command, capture_output=True, check=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert rb"Gr\xf6\xdfe" in run.stdout


def test_a_failed_ingest_leaves_no_database(cli):
    assert cli("ingest", "absent.txt").exit_code == 1
    assert not Path("friction.db").exists()


def test_build_ends_with_a_summary_for_each_book(cli, built_copy):
    result = cli("build", "--db", built_copy)
    assert result.exit_code == 0
    assert "Nothing changed" in result.stdout
    assert [line.split()[0] for line in result.stdout.splitlines()[2:7]] == [
        "durham-manning",
        "redwood-1911",
        "scobey-cfs",
        "usbr-1978",
        "williams-hazen-1911",
    ]


def test_errata_formats_agree_and_filters_apply(cli, built):
    options = ["errata", "--db", built, "--book", "redwood-1911", "--verdict", "suspect", "--quantity", "area"]
    (found,) = json.loads(cli(*options, "--format", "json").stdout)
    assert (found["line"], found["raw_text"], found["value"]) == (1325, "3.637", 3.687)
    (row,) = csv.DictReader(io.StringIO(cli(*options, "--format", "csv").stdout))
    assert row["address"] == found["address"]
    assert "line 1325" in cli(*options).stdout


def test_errata_come_worst_first_and_say_when_they_are_cut(cli, built):
    verdicts = [erratum.verdict for erratum in frictiondb.errata(built)]
    assert list(dict.fromkeys(verdicts)) == ["suspect", "illegible", "missing", "repaired"]
    assert f"The worst 50 of {len(verdicts):,}" in cli("errata", "--db", built).stderr


def test_errata_csv_cannot_start_a_spreadsheet_formula(cli, built):
    rows = csv.DictReader(io.StringIO(cli("errata", "--db", built, "--format", "csv").stdout))
    texts = [row["raw_text"] for row in rows]
    assert any(text.startswith("'--") for text in texts)
    assert not any(text.startswith(("=", "@", "--")) for text in texts)


def test_a_misspelt_book_is_not_a_clean_bill_of_health(cli, built):
    result = cli("errata", "--db", built, "--book", "redwood")
    assert result.exit_code == 1
    assert "redwood-1911" in result.stderr


COMMANDS = main.commands | {
    f"{group} {name}": command
    for group in ("review", "sources")
    for name, command in main.commands[group].commands.items()
}


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_and_option_is_documented(name):
    usage, command = (DOCS / "usage.md").read_text(encoding="utf-8"), COMMANDS[name]
    assert f"Example: frictiondb {name}" in command.help
    assert f"frictiondb {name}" in usage
    assert [flag for option in command.params for flag in option.opts if flag[0] == "-" and flag not in usage] == []


def test_the_whole_python_api_is_documented():
    page = (DOCS / "schema-and-api.md").read_text(encoding="utf-8")
    assert [name for name in frictiondb.__all__ if f"`{name}" not in page] == []
