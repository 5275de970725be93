"""What shortening gains our own integrator."""

import time

from killing.deadline import within
from killing.metrics.geometry import Geometry
from killing.metrics.kinds import DeterminingSystem
from killing.metrics.loading import metric
from reduction.integration import integrate

CAP = 30
CASES = [
    *(
        (name, 1)
        for name in ("kimura", "schwarzschild", "kerr", "taub_nut", "barnes", "goedel", "de_sitter_static")
    ),
    *((name, 2) for name in ("kimura", "schwarzschild", "goedel", "melvin")),
]


def attempt(name: str, rank: int, shorten: bool) -> tuple[float, int]:
    """The seconds taken from the equations on, and the number of solutions."""
    system = DeterminingSystem(Geometry(metric(name)), rank=rank)
    forms = list(system.equations.values())
    start = time.process_time()
    basis = integrate(forms, system.all_unknowns, shorten=shorten).basis()
    return time.process_time() - start, len(basis)


def best(name: str, rank: int, shorten: bool) -> tuple[float, int | None]:
    try:
        return min(within(CAP, attempt, name, rank, shorten) for _ in range(3))
    except TimeoutError:
        return CAP, None


def main() -> None:
    print(f"The integrator with shortening off and on (processor time, best of 3, cap {CAP} s)")
    for name, rank in CASES:
        (off, found_off), (on, found_on) = (best(name, rank, shorten) for shorten in (False, True))
        times = f"off {off:6.3f} s, on {on:6.3f} s; off/on {off / on:5.2f}"
        print(f"  {f'{name}, rank {rank}':26}{times}; solutions {found_off} and {found_on}")
