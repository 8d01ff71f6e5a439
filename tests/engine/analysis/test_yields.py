import math

import numpy as np
import pytest

from annuitas.engine.analysis.yields import implied_force


@pytest.mark.parametrize("force", [-1.5, -0.2, 0.0, 1e-9, 0.05, 3.0, 200.0])
@pytest.mark.parametrize("guess", [-50.0, 0.0, 500.0])
def test_the_rate_of_a_geometric_series_is_recovered(force, guess):
    count = 1440
    value = -math.expm1(-force * count / 12) / math.expm1(force / 12) if force else count
    found = implied_force(np.arange(1, count + 1) / 12, np.ones(count), value, guess)
    assert found == pytest.approx(force, rel=1e-11, abs=1e-13)


def test_a_payment_today_only_lowers_what_is_owed():
    found = implied_force(np.array([2.0, 0.0, 1.0]), np.array([121.0, 50.0, 0.0]), 150)
    assert found == pytest.approx(math.log(1.1), rel=1e-13)


@pytest.mark.parametrize(
    ("times", "amounts", "target"),
    [([], [], 1), ([1], [0], 1), ([0], [1], 2), ([0, 1], [1, 1], 1), ([1], [1], 0), ([1], [1], -1)],
)
def test_there_may_be_no_root(times, amounts, target):
    assert implied_force(np.array(times), np.array(amounts), target) is None
