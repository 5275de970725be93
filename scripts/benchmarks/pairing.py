"""One pairing of two long polynomials: against the dictionary reference, and as the lengths grow."""

import random
import runpy
import tracemalloc
from pathlib import Path

from measure import Terms, cpu_seconds, pairing, random_terms, with_multiple

REFERENCE = Path(__file__).parents[2] / "tests" / "shortening" / "reference.py"


def cases(terms: int) -> dict[str, tuple[Terms, Terms]]:
    rng = random.Random(terms)
    first, second = (random_terms(rng, terms, 8, 12) for _ in range(2))
    # In one variable with no gaps, half of all classes pass the bound on M: the worst case.
    dense = tuple(random_terms(rng, terms, 1, terms - 1) for _ in range(2))
    return {
        "random": (first, second),
        "hidden multiple": (first, with_multiple(rng, first, second)),
        "dense": dense,
    }


def peak_megabytes(first: Terms, second: Terms) -> float:
    """What Python and NumPy allocate during the pairing; FLINT holds only the two polynomials."""
    call = pairing(first, second)
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def main() -> None:
    best_saving = runpy.run_path(str(REFERENCE))["best_saving"]
    small, large = cases(1000), cases(10_000)
    print("Pairing two polynomials with no unknown to split them (processor time)")
    for name, (first, second) in small.items():
        ours = cpu_seconds(pairing(first, second))
        plain = cpu_seconds(lambda: best_saving({0: first}, {0: second}), runs=1)  # noqa: B023
        print(f"  {name}, 1,000 terms: {1000 * ours:.1f} ms; dictionaries {plain:.1f} s", end="; ")
        print(f"{plain / ours:.0f} times faster (target 20)")
        longer = cpu_seconds(pairing(*large[name]), runs=2)
        print(f"  {name}, 10,000 terms: {1000 * longer:.0f} ms", end=", ")
        print(f"{longer / ours:.0f} times as long (at most 100)", end="; ")
        print(f"peak {peak_megabytes(*large[name]):.0f} MB (at most 1,000)")
