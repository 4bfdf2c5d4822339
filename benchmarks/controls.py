"""Shows that a recovered figure rests on the text: when the text is made irrelevant, almost nothing is recovered.

python -m benchmarks.controls
"""

import random
from collections import defaultdict
from dataclasses import replace

import numpy as np

from frictiondb._stages.ingest.books import load_book
from frictiondb._stages.ingest.builtin import transcripts
from frictiondb._stages.ingest.readers import read_source
from frictiondb._stages.ingest.readers.text import read_lines
from frictiondb._stages.ingest.recovery.page_texts import find_page_texts
from frictiondb._stages.ingest.recovery.recover import recover_listing
from frictiondb._stages.ingest.tasks.auditing import audit, judge
from frictiondb._stages.ingest.verdicts import TRUSTED


def cells(result):
    """(table, argument, column name, cell) for every cell."""
    for table in result.tables:
        for at, row in enumerate(table.rows):
            for column, cell in zip(table.columns, row.cells, strict=True):
                yield table, table.number(table.spec.regular, at, None), column.spec.name, cell


def wrong_pipe(source, book, baseline):
    """Align every page against the nearest other size. Returns (passed as sound, cells whose figures differ)."""
    spec = book.table[0]
    right = {
        (table.number("d", 0, None), argument, name): cell.value for table, argument, name, cell in cells(baseline)
    }
    sizes = sorted({size for size, _, _ in right})
    page_texts = find_page_texts(source.lines, spec)
    true_size, resized = {}, []
    for page_text in page_texts:
        size = float(page_text.sheet.values["d"])
        other = min((other for other in sizes if other != size), key=lambda other: abs(other - size))
        # A hair's difference keeps apart two pipes that are given the same wrong size.
        other += 1e-9 * size
        true_size[other] = size
        resized.append(replace(page_text, sheet=page_text.sheet.with_values({"d": np.asarray(other)})))
    result = judge(source, book, recover_listing(resized, source.lines), [])
    differing = [
        cell.verdict in TRUSTED
        for table, argument, name, cell in cells(result)
        if table.line and right.get((true_size[table.number("d", 0, None)], argument, name), cell.value) != cell.value
    ]
    return sum(differing), len(differing)


def unrelated_column(source, book, baseline, column, shuffled, seed=0):
    """Overwrite one column, with random digits in the same form or with the same page's figures `shuffled`."""
    rng, edits, replaced = random.Random(seed), defaultdict(list), {}
    by_table = defaultdict(list)
    for table, argument, name, cell in cells(baseline):
        if name == column and cell.token and not cell.token.smudged:
            by_table[table.line, table.number("d", 0, None)].append((argument, cell))
    for (line, size), found in by_table.items():
        places = max(len((cell.printed or "").partition(".")[2]) for _, cell in found)
        figures = [f"{cell.value:.{places}f}" for _, cell in found]
        if shuffled:
            unrelated = rng.sample(figures, len(figures))
        else:
            unrelated = ["".join(rng.choice("0123456789") if c != "." else c for c in figure) for figure in figures]
        for (argument, cell), figure, text in zip(found, figures, unrelated, strict=True):
            edits[cell.token.line].append((cell.token.start, cell.token.end, text))
            replaced.setdefault((size, argument), []).append((line, float(text) != float(figure)))
    lines = {line.number: line.text for line in source.lines}
    for number, changes in edits.items():
        for start, end, text in sorted(changes, reverse=True):
            lines[number] = f"{lines[number][:start]} {text} {lines[number][end:]}"
    text = "\n".join(lines.get(number, "") for number in range(1, max(lines) + 1))
    differ = {key for key, copies in replaced.items() if all(differs for _, differs in copies)}
    result = audit(replace(source, lines=read_lines(text)), book)
    passed = {
        (table.number("d", 0, None), argument)
        for table, argument, name, cell in cells(result)
        if name == column and cell.verdict in TRUSTED
    }
    return len(passed & differ), len(differ)


def main():
    book, source = load_book("scobey-cfs"), read_source(transcripts()["scobey-cfs"])
    baseline = audit(source, book)
    distinct = [
        cell.verdict in TRUSTED
        for table in baseline.tables
        for row in table.rows
        for cell in row.cells
        if table.line and not row.repeated
    ]
    trials = {"as it stands": (sum(distinct), len(distinct)), "wrong pipe size": wrong_pipe(source, book, baseline)}
    for column in ("v", "hv", "h"):
        trials[f"{column} replaced by random digits"] = unrelated_column(source, book, baseline, column, shuffled=False)
        trials[f"{column} shuffled within its page"] = unrelated_column(source, book, baseline, column, shuffled=True)
    print(f"{'scobey-cfs':32}{'confirmed or repaired':>22}{'of':>8}")
    for name, (passed, total) in trials.items():
        print(f"{name:32}{passed:22,}{total:8,}{passed / total:9.2%}")


if __name__ == "__main__":
    main()
