"""Runs every kernel once, so that no request waits for the compiler."""

from annuitas.engine.analysis.yields import implied_force
from annuitas.engine.interest.curve import flat_curve
from annuitas.engine.mortality.lives import Life, Lives
from annuitas.engine.mortality.models import gompertz
from annuitas.engine.pricing.annuity import Annuity, Sale, price_all
from annuitas.engine.pricing.contract import Contract
from annuitas.engine.pricing.explain import expected_flows, explain
from annuitas.services.solvency import warm_solvency
from annuitas.store.catalog import built_in_index


def warm_up() -> None:
    built_in_index()
    _warm_pricing()
    warm_solvency()


def _warm_pricing() -> None:
    lives = Lives((Life(65.0, gompertz(88.0, 10.0)),), year=2026)
    annuity = Annuity(lives, Contract(), flat_curve(0.04))
    price_all([(annuity, Sale())] * 3)
    explain(annuity, annuity.price(Sale()))
    flows, _ = expected_flows(annuity)
    lives.survival(flows.time)
    annuity.curve.discount(flows.time)
    implied_force(flows.time, flows.amount, 1.0)
