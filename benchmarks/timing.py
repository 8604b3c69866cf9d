"""The samples and the stopwatch that the benchmarks share."""

import time
from collections.abc import Callable

import numpy as np

import sigmar
from sigmar.algebra import Array


def sample(k: int, n: int, T: int, seed: int = 0) -> tuple[Array, Array]:
    """Return T dates from a random design, and its network."""
    design = sigmar.random_design(k, n, seed=seed)
    return np.ascontiguousarray(sigmar.simulate(design, T, seed=seed + 1000)), design.W


def race(*runs: Callable[[], object], budget: float = 1.5) -> list[float]:
    """Return each function's best time in seconds, running them in turn.

    Taking turns exposes all to the same load. There are at least two rounds, so that the
    first pays for imports and compilation, and more while the budget of seconds lasts.
    """
    best = [np.inf] * len(runs)
    start = time.perf_counter()
    rounds = 0
    while rounds < 2 or time.perf_counter() - start < budget:
        for i, run in enumerate(runs):
            before = time.perf_counter()
            run()
            best[i] = min(best[i], time.perf_counter() - before)
        rounds += 1
    return best
