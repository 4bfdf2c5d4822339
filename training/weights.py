"""Fits the weights by which the search scores an interpretation, on synthetic charts.

python -m training.weights [--charts N] [--out FILE]

The model is a conditional logit: among the rivals for one chart, the right ones should score highest.
Each weight is drawn towards its value in prior_weights.toml, which it keeps if no chart bears on it.
"""

import argparse
import csv
import tempfile
import tomllib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from frictiondb._stages.ingest.formulas import Array
from frictiondb._stages.ingest.formulas.units import UNITS
from frictiondb._stages.ingest.grids import find_grids
from frictiondb._stages.ingest.identify import scoring
from frictiondb._stages.ingest.identify.context import context_of
from frictiondb._stages.ingest.identify.meanings import Meaning
from frictiondb._stages.ingest.identify.search import Interpretation, Search
from frictiondb._stages.ingest.readers import read_source
from frictiondb._stages.ingest.series.arrangements import arrange
from training.charts import Chart, ChartMaker

PRIOR_FILE = Path(__file__).with_name("prior_weights.toml")
#: The standard deviation of each weight about its prior value.
SPREAD = 0.5
#: One chart in so many is kept out of the fit, to measure it.
HELD_OUT = 4
#: A wrong meaning costs as much as so many right ones earn.
WRONG = 10
#: A bore is right if it is within this share of the true one.
SAME_BORE = 0.01
NEWTON_STEPS = 25


class Contest(NamedTuple):
    """The rivals for one chart: a row of signs for each, and which of them are the most nearly right."""

    signs: Array
    is_best: Array


def merit(rival: Interpretation, chart: Chart) -> int:
    """One for each right meaning and for the right bores, and much less for each wrong one."""
    marks = []
    for variable, meaning in zip(rival.blank.open_variables, rival.proposal.meanings, strict=True):
        figures = set(variable.values[np.isfinite(variable.values)].tolist())
        if meaning.quantity and meaning.unit:
            true = [Meaning(each.quantity, each.unit) for each in chart.series if figures <= each.figures]
            marks.append(any(map(meaning.is_same, true)))
    for bore in rival.draft.with_quantity("diameter")[-1:]:
        if bore.unit in UNITS:
            metres = np.ravel(bore.given)[:, None] * UNITS[bore.unit].si
            marks.append(bool((np.abs(metres / chart.bores_m - 1).min(axis=1) < SAME_BORE).all()))
    return sum(1 if is_right else -WRONG for is_right in marks)


def contests(seeds: range, names: Sequence[str]) -> Iterator[Contest]:
    """A chart whose rivals are all as good as one another teaches nothing, and is left out."""
    with tempfile.TemporaryDirectory() as folder, np.errstate(all="ignore"):
        file = Path(folder, "chart.csv")
        for chart in (ChartMaker(seed).chart() for seed in seeds):
            with file.open("w", newline="", encoding="utf-8") as stream:
                csv.writer(stream).writerows(chart.rows)
            for grid in arrange(find_grids(read_source(file))):
                rivals = Search(grid, context_of(grid), {}, None).rivals(is_thorough=True)
                merits = np.array([merit(rival, chart) for rival in rivals])
                if len(set(merits)) > 1:
                    signs = np.array([[rival.signs.get(name, 0) for name in names] for rival in rivals], dtype=float)
                    yield Contest(signs, merits == merits.max())


def fit(found: Sequence[Contest], prior: Array) -> Array:
    """The most probable weights, by Newton's method."""
    weights = prior.copy()
    for _ in range(NEWTON_STEPS):
        gradient, curvature = (prior - weights) / SPREAD**2, np.eye(len(prior)) / SPREAD**2
        for signs, is_best in found:
            scores = signs @ weights
            chances, among_best = _chances(scores), _chances(np.where(is_best, scores, -np.inf))
            centred = signs - chances @ signs
            gradient += among_best @ centred
            curvature += centred.T @ (chances[:, None] * centred)
        weights += np.linalg.solve(curvature, gradient)
    return weights


def _chances(scores: Array) -> Array:
    odds: Array = np.exp(scores - scores.max())
    return odds / odds.sum()


def won(found: Sequence[Contest], weights: Array) -> int:
    return sum(bool(is_best[np.argmax(signs @ weights)]) for signs, is_best in found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--charts", type=int, default=800)
    parser.add_argument("--out", type=Path, default=scoring.WEIGHTS_FILE)
    arguments = parser.parse_args()
    stated = tomllib.loads(PRIOR_FILE.read_text(encoding="utf-8"))
    scoring.weights().update(stated)  # The rivals are proposed by the prior weights, so that a run can be repeated.
    prior, found = np.array(list(stated.values())), list(contests(range(arguments.charts), list(stated)))
    held_out = found[::HELD_OUT]
    weights = fit([each for at, each in enumerate(found) if at % HELD_OUT], prior)
    print(f"{len(found)} charts have rivals of unequal merit, and {len(held_out)} of them were held out.")
    print(f"The best rival wins in {won(held_out, prior)} by the prior, and in {won(held_out, weights)} by the fit.")
    lines = [f"{name} = {weight:.2f}" for name, weight in zip(stated, weights, strict=True)]
    head = "# Written by `python -m training.weights`. training/prior_weights.toml says what each sign is."
    arguments.out.write_text("\n".join([head, *lines, ""]), encoding="utf-8")


if __name__ == "__main__":
    main()
