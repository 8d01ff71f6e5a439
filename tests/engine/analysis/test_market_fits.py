import mpmath
import numpy as np
import pytest

from annuitas.engine.analysis.calibration import Parameter, calibrate
from annuitas.engine.analysis.rate_fit import fit_cir, log_likelihood
from annuitas.engine.interest.cir import Cir


@pytest.mark.parametrize(
    ("process", "gap"),
    [
        (Cir(0.05, 0.5, 0.06), 1 / 365),  # the Bessel function overflows
        (Cir(0.05, 0.5, 0.06), 0.55),
        (Cir(0.05, 0.5, 0.06), 0.3),
        (Cir(0.01, 0.1, 0.3), 1.0),  # the rate can touch 0
        (Cir(0.01, 0.1, 0.3), 1 / 365),
        (Cir(0.05, 50, 0.05), 1.0),  # the Bessel function underflows
        (Cir(0.05, 50, 0.3), 2.0),
    ],
)
def test_the_density_against_mpmath(process, gap):
    mean, speed, volatility = map(mpmath.mpf, process)
    c = 2 * speed / (volatility**2 * -mpmath.expm1(-speed * gap))
    u, v, q = c * 0.04 * mpmath.exp(-speed * gap), c * 0.042, 2 * speed * mean / volatility**2 - 1
    # Cox, Ingersoll and Ross (1985), the transition density.
    density = (
        c * mpmath.exp(-u - v) * (v / u) ** (q / 2) * mpmath.besseli(q, 2 * mpmath.sqrt(u * v))
    )
    found = log_likelihood(process, np.array([gap]), np.array([0.04, 0.042]))
    assert found == pytest.approx(float(mpmath.log(density)), abs=1e-8)


def test_a_simulated_process_is_recovered():
    """Four degrees of freedom make it the squared length of four Ornstein-Uhlenbeck processes."""
    speed, volatility, draws = 0.8, 0.2, np.random.default_rng(1)
    gaps = draws.choice([1, 7, 30, 91], 3000) / 365.25
    point, rates = np.full(4, 0.1), [0.04]
    for gap in gaps:
        spread = volatility / 2 * np.sqrt(-np.expm1(-speed * gap) / speed)
        point = point * np.exp(-speed * gap / 2) + spread * draws.normal(size=4)
        rates.append(point @ point)
    fit = fit_cir(np.cumsum([0, *gaps]), np.array(rates))
    true = Cir(volatility**2 / speed, speed, volatility)
    assert np.all(np.abs(np.subtract(fit.process, true)) < 3 * np.array(fit.standard_errors))
    assert fit.standard_errors.volatility == pytest.approx(volatility / np.sqrt(6000), rel=0.1)
    assert fit.standard_errors.speed == pytest.approx(np.sqrt(2 * speed / gaps.sum()), rel=0.2)


def test_calibrating_a_straight_line_is_ordinary_regression():
    x, y = np.arange(6.0), np.array([3.0, 9.0, 8.0, 17.0, 15.0, 26.0])
    free = [Parameter(0.0, -100, 100, doubt=2.0), Parameter(0.0, -100, 100, doubt=0.1)]
    found = calibrate(lambda values: values[0] * x + values[1], free, y, np.arange(6), 6)
    line, covariance = np.polyfit(x, y, 1, cov=True)
    assert found.values == pytest.approx(line)
    assert found.standard_errors == pytest.approx(np.sqrt(np.diag(covariance)))
