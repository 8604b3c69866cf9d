"""The peak memory of a large fit, measured in a fresh process."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import pandas as pd
from timing import sample

import sigmar
from sigmar.algebra import Array


def stages(X: Array, W: Array) -> list[dict[str, object]]:
    rows = []
    clock = [time.perf_counter()]

    def record(stage: str) -> None:
        clock.append(time.perf_counter())
        bytes_per_unit = 1 if sys.platform == "darwin" else 1024
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_per_unit
        rows.append(
            {"stage": stage, "seconds": clock[-1] - clock[-2], "peak GB": peak / 1e9}
        )

    fit = sigmar.SIGMAR(X, W).fit()
    record("default fit")
    fit.forecast(4)
    record("forecast")
    fit.stderr("C")
    record("standard errors of C")
    return rows


def measure() -> pd.DataFrame:
    # A forked child would inherit this process's peak; those of a fork server do not.
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pd.DataFrame(
            pool.submit(stages, *sample(10, 200, 1000)).result()
        ).assign(k=10, n=200, T=1000)
