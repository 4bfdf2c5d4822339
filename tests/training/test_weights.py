import tomllib

import numpy as np

from frictiondb._stages.ingest.identify import scoring
from training import weights


def test_the_fit_learns_which_sign_marks_the_right_rival():
    contest = weights.Contest(np.array([[1.0, 0, 0], [0, 1, 0]]), np.array([True, False]))
    prior = np.array([0.0, 1.0, 7.0])
    fitted = weights.fit([contest] * 40, prior)
    assert (weights.won([contest], prior), weights.won([contest], fitted)) == (0, 1)
    assert fitted[2] == prior[2]


def test_the_shipped_weights_choose_well_among_the_rivals_of_new_synthetic_charts():
    names = list(tomllib.loads(weights.PRIOR_FILE.read_text(encoding="utf-8")))
    assert names == list(scoring.weights())
    found = list(weights.contests(range(5000, 5012), names))
    assert weights.won(found, np.array(list(scoring.weights().values()))) >= len(found) - 1 > 3
