"""Times edits at the desk, from the key to the new verdicts on the screen, on a synthetic scan of 500 figures.

python -m benchmarks.editing
"""

import shutil
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

import frictiondb
from tests.charts import HEADS, pipe_row
from tests.desk.desks import desk_on
from tests.typesetting import Table, typeset

BORES, FLOWS, ROUNDS = (3.068, 4.026, 5.047, 6.065), range(100, 660, 10), 10
_SAVED = "() => document.getElementById('saved').textContent === 'Saved'"


def chart() -> Table:
    heads = [HEADS[0], *(f"{bore} in {head}" for bore in BORES for head in HEADS[1:])]
    rows = [[str(flow), *(text for bore in BORES for text in pipe_row(flow, bore)[1:])] for flow in FLOWS]
    return Table("", ["Hazen-Williams friction loss, C = 140, by inside diameter"], heads, rows)


def timed(page: Page, key: str, typed: str = "") -> float:
    page.keyboard.type(typed)
    start = time.perf_counter()
    page.keyboard.press(key)
    while not page.evaluate(_SAVED):
        time.sleep(0.01)
    return time.perf_counter() - start


def timed_edits(page: Page) -> dict[str, list[float]]:
    """Each is undone before the next, but for the last kind: the search takes longer where many figures are wrong."""
    page.locator('td[data-row="5"][data-column="2"]').click()
    times: dict[str, list[float]] = {"type a wrong figure": [], "drop a row": [], "undo": []}
    for _ in range(ROUNDS):
        for name, key, typed in (("type a wrong figure", "Enter", "7.77"), ("drop a row", "Alt+x", "")):
            times[name].append(timed(page, key, typed))
            times["undo"].append(timed(page, "Control+z"))
    return times | {f"type {ROUNDS} wrong figures in a run": [timed(page, "Enter", "7.77") for _ in range(ROUNDS)]}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        scan, db = Path(folder) / "chart.png", Path(folder) / "a.db"
        typeset(chart(), gap=1.5)[0].save(scan)
        summary = frictiondb.ingest(scan, db)
        print(f"{sum(summary.verdicts.values())} figures, {summary.by_formula} checked by formula")
        with desk_on(db) as desk:
            page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
            page.goto(desk.url)
            page.get_by_role("link", name=scan.name, exact=True).click()
            page.get_by_label("Your name").fill("a benchmark")
            for name, seconds in timed_edits(page).items():
                print(f"{name}: median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s")


if __name__ == "__main__":
    main()
