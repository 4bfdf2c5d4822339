"""Bores from the published tables of each standard, in the unit of its sizes."""

import numpy as np
import pytest

from frictiondb._stages.ingest.formulas.bores import STANDARDS


@pytest.mark.parametrize(
    ("standard", "size", "unit", "bore"),
    [
        ("schedule 40", 12, "in", 11.938),
        ("standard weight", 12, "in", 12.0),
        ("schedule 80", 12, "in", 11.374),
        ("extra strong", 12, "in", 11.75),
        ("schedule 160", 2, "in", 1.687),
        ("copper type K", 1, "in", 0.995),
        ("copper type M", 0.75, "in", 0.811),
        ("PVC class 200", 2, "in", 2.149),
        ("EN 1057", 28, "mm", 25),
        ("SDR 11", 63, "mm", 51.4),
    ],
)
def test_a_bore(standard, size, unit, bore):
    assert STANDARDS[standard].bores(np.array([size]), unit)[0] == pytest.approx(bore, rel=0.0015)


def test_a_size_that_a_standard_lacks_has_no_bore():
    assert np.isnan(STANDARDS["schedule 40"].bores(np.array([2.2]), "in")[0])
