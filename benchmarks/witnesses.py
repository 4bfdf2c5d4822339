"""Controls for the witnesses that need no law: their false alarms, and the planted errors that they find.

python -m benchmarks.witnesses

Every table is synthetic, of 20 rows, with four significant figures.
"""

import math
import random
import timeit
import tracemalloc
from functools import partial
from statistics import median

import numpy as np

from frictiondb._stages.ingest.fitting.curves import fit_curve
from frictiondb._stages.ingest.readers.text import read_lines
from frictiondb._stages.ingest.tasks.undescribed import audit_as
from frictiondb._stages.ingest.tokens import Source
from frictiondb._stages.ingest.verdicts import Verdict

TABLES, ROWS = 100, 20
HYDRAULIC = {"flow", "velocity", "friction_slope", "weir_discharge"}
SHAPES = (
    lambda x, a: 100 / (1 + math.exp(3 - x / (3 + a))),
    lambda x, a: math.log(1 + a * x) + 0.2 * x,
    lambda x, a: math.exp(0.1 * a * x) + a,
    lambda x, a: x**1.3 / (a + 0.05 * x),
)


def audited(rows, above="x  y"):
    text = "\n".join([above, *("".join(f"{entry:>12}" for entry in row) for row in rows)])
    return audit_as(Source("control.txt", "0", read_lines(text), text=text), None)


def figures(values):
    return [[str(x), f"{value:#.4g}".rstrip(".")] for x, value in enumerate(values, 1)]


def smooth(rng):
    shape, a = rng.choice(SHAPES), rng.uniform(0.5, 2)
    return [shape(x, a) for x in range(1, ROWS + 1)]


def flagged(audit):
    """The first figure of each row that has one."""
    rows = (row.cells for table in audit.tables for row in table.rows)
    return [cells[0].printed for cells in rows if any(cell and cell.verdict is Verdict.SUSPECT for cell in cells)]


def false_alarms(rng):
    kinds = {
        "exact": lambda: smooth(rng),
        **{
            f"measured to {share:.1%}": lambda s=share: [v * rng.gauss(1, s) for v in smooth(rng)]
            for share in (0.005, 0.02, 0.08)
        },
        "random": lambda: [rng.uniform(1, 100) for _ in range(ROWS)],
    }
    for name, values in kinds.items():
        count = sum(len(flagged(audited(figures(values())))) for _ in range(TABLES))
        print(f"{name}: {count} false alarms in {TABLES * ROWS:,} figures", flush=True)


def planted(rng):
    for digit in range(3):
        found = 0
        for _ in range(TABLES):
            row = rng.choice(rows := figures(smooth(rng)))
            first = next(at for at, mark in enumerate(row[1]) if mark in "123456789")
            at = [at for at in range(first, len(row[1])) if row[1][at] != "."][digit]
            other = rng.choice([mark for mark in "0123456789"[digit == 0 :] if mark != row[1][at]])
            row[1] = row[1][:at] + other + row[1][at + 1 :]
            found += row[0] in flagged(audited(rows))
        print(f"an error in digit {digit + 1}: {found} of {TABLES} found", flush=True)


def meanings(rng):
    kinds = {
        "logarithms": ("No.  Log", lambda n, a: [f"{math.log10(n):.4f}"]),
        "squares": ("No.  Square  Root", lambda n, a: [str(n * n), f"{n**0.5:.3f}"]),
        "prices": ("Size  Price  Freight", lambda n, a: [f"{a * n:.2f}", f"{0.04 * a * n**1.85:.2f}"]),
    }
    for name, (heads, rest) in kinds.items():
        given = 0
        for trial in range(TABLES // 5):
            start, step, a = rng.randint(1, 50), rng.choice((1, 2, 5, 10)), rng.uniform(0.2, 3)
            rows = [[str(n), *rest(n, a)] for n in range(start, start + ROWS * step, step)]
            tables = audited(rows, "".join(f"{head:>12}" for head in heads.split()) * (trial % 2)).tables
            given += any(column.spec.quantity in HYDRAULIC for table in tables for column in table.columns)
        print(f"{name}: {given} of {TABLES // 5} tables, half of them headless, get a hydraulic meaning", flush=True)


def growth():
    times, peaks = [], []
    for count in (1000, 10_000):
        x = np.arange(1.0, count + 1)
        y = np.round(x**1.3 / (2 + x / count), 2)
        y[::97] *= 1.2
        fit = partial(fit_curve, x, y, np.full(count, 0.01))
        times.append(median(timeit.repeat(fit, number=1, repeat=5)))
        tracemalloc.start()
        fit()
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    print(f"the curve through 1,000 figures: {times[0]:.2f} s and {peaks[0]:.1f} MB", end="; ")
    print(f"ten times as many: {times[1] / times[0]:.1f} and {peaks[1] / peaks[0]:.1f} times that")


if __name__ == "__main__":
    for control in (false_alarms, planted, meanings):
        control(random.Random(1))
    growth()
