"""Seeded price requests that mix every feature."""

import random

TABLES = {
    "annuity-2000": "g", "iam-1983": "g", "iam-2012-basic": "g2", "iam-2012-period": "g2",
    "rp-2000": "aa", "pri-2012": "mp-2020", "cpm-2014": "cpm-b", "vbt-2015": "g2",
}  # fmt: skip


def sometimes(rng, chance, **fields):
    return fields if rng.random() < chance else {}


def random_mortality(rng):
    common = sometimes(rng, 0.3, multiplier=rng.choice([0.7, 1.25, 2.5]))
    common |= sometimes(rng, 0.3, age_shift=rng.randint(-3, 4))
    kind = rng.random()
    if kind < 0.12:
        law = {"modal_age": rng.uniform(80, 95), "dispersion": rng.uniform(7, 13)}
        return {"type": "gompertz", **law, **sometimes(rng, 0.5, accident_rate=0.003), **common}
    if kind < 0.2:
        return {"type": "makeham", "a": 0.00022, "b": 2.7e-6, "c": 1.124, **common}
    common |= sometimes(rng, 0.25, fractional="constant_force")
    if kind < 0.28:
        q = [min(0.004 * 1.09**k * rng.uniform(0.8, 1.2), 0.9) for k in range(rng.randint(58, 70))]
        return {"type": "rates", "first_age": 50, "q": q, **common}
    table = rng.choice(list(TABLES))
    improvement = {"scale": TABLES[table], **sometimes(rng, 0.3, to_year=rng.randint(1990, 2040))}
    improvement |= sometimes(rng, 0.2, base_year=2030)
    return {
        "type": "table",
        "table": table,
        **sometimes(rng, 0.6, improvement=improvement),
        **sometimes(rng, 0.2, male_weight=0.4),
        **sometimes(rng, 0.4, years_since_selection=rng.choice([None, 3, 24, 30])),
        **common,
    }


def random_interest(rng):
    level, kind = rng.uniform(0.01, 0.08), rng.random()
    common = sometimes(rng, 0.3, spread=0.0075)
    compounding = sometimes(
        rng, 0.4, compounding=rng.choice(["semiannual", "monthly", "continuous"])
    )
    if kind < 0.35:
        return {"type": "flat", "rate": rng.choice([level] * 6 + [-0.02]), **common, **compounding}
    if kind < 0.6:
        segments = [{"until_years": end, "rate": level + end / 2000} for end in (5, 20.3)]
        segments.append({"rate": level + 0.005})
        shape = {"kind": rng.choice(["spot", "forward"]), "segments": segments}
        return {"type": "segments", **shape, **common, **compounding}
    tenors = [0.25, 1, 2, 5, 10, 30]
    points = [{"tenor_years": t, "rate": level + 0.002 * rank} for rank, t in enumerate(tenors)]
    shape = {"kind": "par"} if kind < 0.8 else compounding
    return {"type": "points", "points": points, **shape, **common}


def random_contract(rng, joint):
    contract = {
        "frequency": rng.choice([1, 2, 4, 12, 12, "continuous"]),
        "timing": rng.choice(["arrears", "advance"]),
        **sometimes(rng, 0.5, deferral_years=rng.choice([1, 5, 0.04, rng.uniform(0, 12)])),
        **sometimes(rng, 0.3, death_before_start=rng.choice(["nothing", "return_of_premium"])),
    }
    starts = {"from": rng.choice(["income_start", "purchase"])}
    fixed = {"type": "fixed", "rate": rng.uniform(-0.005, 0.04), "simple": rng.random() < 0.3}
    cpi = {"type": "cpi", "expected": 0.025, "volatility": 0.02, "floor": 0, "cap": 0.04}
    contract |= sometimes(rng, 0.5, increase=rng.choice([fixed, fixed, cpi]) | starts)
    if rng.random() < 0.3:
        return contract | {"refund": rng.choice(["cash", "installment"])}
    contract |= sometimes(rng, 0.5, certain_years=rng.choice([1, 10, 20]))
    contract |= sometimes(rng, 0.3, term_years=rng.choice([20, 35]))
    reduces_on = rng.choice(["first_death", "primary_death"])
    survivor = {"fraction": rng.choice([0, 0.5, 2 / 3, 1]), "reduces_on": reduces_on}
    return contract | sometimes(rng, 0.8 * joint, survivor=survivor)


def random_request(seed, life_count=None):
    rng = random.Random(seed)
    lives = [
        {
            "age": rng.choice(
                [rng.randint(55, 90), rng.uniform(55, 90), rng.randint(660, 999) / 12]
            ),
            "sex": rng.choice(["male", "female"]),
            **sometimes(rng, 0.2, mortality=random_mortality(rng)),
        }
        for _ in range(life_count or rng.randint(1, 2))
    ]
    basis = {"mortality": random_mortality(rng), "interest": random_interest(rng)}
    basis |= sometimes(rng, 0.4, load=0.03, premium_tax=0.0235, fee=250)
    basis |= sometimes(rng, 0.25, dependence={"type": "frank", "theta": rng.uniform(-10, 10)})
    return {
        "lives": lives,
        "contract": random_contract(rng, len(lives) == 2),
        "basis": basis,
        "valuation_date": rng.choice(["2008-03-01", "2026-07-01"]),
        **rng.choice([{"premium": 100000}, {"annual_income": 12000}]),
    }
