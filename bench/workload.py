"""The books on which the engine and its peers are compared."""

from typing import Any

import numpy as np

RATE = 0.045
TABLE = "iam-2012-period"
BASIS = {"mortality": {"type": "table", "table": TABLE}, "interest": {"type": "flat", "rate": RATE}}
Book = dict[str, Any]


def books(rows: int) -> tuple[Book, Book]:
    """Monthly in arrears: one of single lives, and the same with a partner each."""
    rng = np.random.default_rng(2012)
    single = {
        "age": rng.uniform(55, 85, rows),
        "sex": rng.choice(["male", "female"], rows),
        "annual_income": rng.uniform(6000, 60000, rows),
        "certain_years": rng.choice([0, 5, 10, 20], rows),
    }
    partner = {
        "age_2": rng.uniform(55, 85, rows),
        "survivor_fraction": rng.choice([0.5, 0.75, 1], rows),
        "sex_2": np.where(single["sex"] == "male", "female", "male"),
        "reduces_on": "first_death",
    }
    return single, single | partner
