"""`annuitas.value` beside its peers, per CPU-second."""

import subprocess
import sys
from functools import partial

import numpy as np

import annuitas
from bench.peers import actuarialmath_factors, heavylight_factors, numpy_factors
from bench.timing import best_seconds, cpu_seconds, report
from bench.workload import BASIS, TABLE, Book, books

ROWS = 100_000
GENERATIONAL = {
    "mortality": {"type": "table", "table": TABLE, "improvement": {"scale": "g2"}},
    "interest": {"type": "curve", "name": "us-treasury"},
}
_MILLION = """
import annuitas
from bench.timing import peak_megabytes
from bench.workload import BASIS, books
annuitas.value(books(1_000_000)[1], BASIS)
print(peak_megabytes())
"""


def value(book: Book, basis: dict = BASIS, threads: int = 1) -> np.ndarray:
    return annuitas.value(book, basis, "2026-08-21", threads)["annuity_factor"]


def _beside_peers(name: str, book: Book) -> None:
    ours, seconds = value(book), cpu_seconds(partial(value, book), 15)
    report(f"{name}: annuitas.value", ROWS / seconds, "a CPU-second")
    for peer, factors, target in (
        ("heavylight", heavylight_factors, 15),
        ("NumPy", numpy_factors, None),
    ):
        np.testing.assert_allclose(factors(book), ours, rtol=1e-12)
        theirs = cpu_seconds(partial(factors, book), 3)
        report(f"{name}: {peer}", ROWS / theirs, "a CPU-second")
        report(f"{name}: against {peer}", theirs / seconds, "times", at_least=target)
    generational = cpu_seconds(partial(value, book, GENERATIONAL), 15)
    report(f"{name}: G2 on the Treasury curve", seconds / generational, "of flat", at_least=0.5)


def _on_two_threads(name: str, book: Book) -> None:
    one, two = (best_seconds(partial(value, book, GENERATIONAL, n), 9) for n in (1, 2))
    report(
        f"{name}: that on two threads, {len(book['age']):,} rows", one / two, "times", at_least=1.7
    )


def main() -> None:
    single, joint = books(ROWS)
    _beside_peers("single", single)
    _beside_peers("joint", joint)
    for rows in (ROWS, 10 * ROWS):
        for name, book in zip(("single", "joint"), books(rows), strict=True):
            _on_two_threads(name, book)

    few = books(10_000)[0]
    whole_ages = few | {"age": np.round(few["age"])}
    np.testing.assert_allclose(actuarialmath_factors(few), value(whole_ages), rtol=1e-10)
    seconds = cpu_seconds(partial(actuarialmath_factors, few), 3)
    report("single: actuarialmath, at whole ages", 10_000 / seconds, "a CPU-second")
    refunds = few | {
        "certain_years": 0,
        "refund": "cash",
        "refund_remaining": 10 * few["annual_income"],
    }
    seconds = cpu_seconds(partial(value, refunds, GENERATIONAL))
    report("single: cash refunds, G2 on the Treasury curve", 10_000 / seconds, "a CPU-second")

    peak = subprocess.run([sys.executable, "-c", _MILLION], capture_output=True, check=True).stdout
    report("a million joint contracts: the whole process's peak", float(peak), "MB", at_most=500)


if __name__ == "__main__":
    main()
