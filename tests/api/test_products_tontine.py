import numpy as np
import pytest
from scipy.stats import binom

from tests.support.plain import discount_of
from tests.support.retirees import COUPLE, LAW, WOMAN, survival
from tests.support.service import ok, refusal

CURVE = {"type": "segments", "segments": [{"until_years": 10, "rate": 0.02}, {"rate": 0.05}]}


def post(client, **changes):
    request = {**WOMAN, "interest": CURVE, "stake": 1000, "members": 400, **changes}
    return client.post("/v1/products/tontine", json=request)


def columns(answer):
    return {name: np.array([row[name] for row in answer["items"]]) for name in answer["items"][0]}


@pytest.mark.parametrize("design", ["flat", "natural"])
def test_the_pool_pays_out_exactly_the_stakes(client, design):
    answer = ok(post(client, design=design, max_age=100))
    rows, (discount, _) = columns(answer), discount_of(CURVE)
    assert rows["year"].tolist() == list(range(1, 30))
    assert rows["pool_payout"] @ discount(rows["year"]) == pytest.approx(400 * 1000)
    alive = survival(WOMAN)(rows["year"])
    assert answer["annuity_payout"] == pytest.approx(1000 / (alive @ discount(rows["year"])))
    assert rows["survivors"] == pytest.approx(400 * alive)


def test_a_natural_tontine_pays_as_an_annuity_while_a_member_is_expected(client):
    answer = ok(post(client, design="natural"))
    rows = columns(answer)
    some = rows["survivors"] >= 1
    assert 0 < some.sum() < len(some)
    assert rows["payout"][some] == pytest.approx(answer["annuity_payout"])
    assert rows["payout"][~some] == pytest.approx(rows["pool_payout"][~some])


@pytest.mark.parametrize("members", [1, 2, 7, 400, 100_000, 100_000_000])
@pytest.mark.parametrize("versus", [0, 0.8, 1.2])
def test_percentiles_are_those_of_the_other_survivors(client, members, versus):
    rows = columns(ok(post(client, members=members, survivors_vs_expected=versus)))
    alive = np.minimum(versus * survival(WOMAN)(rows["year"]), 1)
    assert rows["survivors"] == pytest.approx(members * alive)
    for name, level in [("p5", 0.95), ("p95", 0.05)]:
        others = binom.ppf(level, members - 1, alive)
        assert rows[name] == pytest.approx(rows["pool_payout"] / (1 + others), rel=1e-12)


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"lives": COUPLE["lives"]}, "/lives"),
        ({"max_age": 71}, "/max_age"),
        ({"members": 0}, "/members"),
        ({"members": 2.5}, "/members"),
        ({"interest": None}, "/interest"),
        ({"mortality": {**LAW, "modal_age": 40, "dispersion": 2}}, "/lives/0/age"),
    ],
)
def test_refusals(client, changes, pointer):
    assert refusal(post(client, **changes))["pointer"] == pointer
