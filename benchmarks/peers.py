"""Our estimators beside other packages, on the same data and at matched accuracy."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from mavats import fit_mar
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import lasso_path
from statsmodels.tsa.api import VAR
from timing import race, sample

import sigmar
from sigmar.algebra import Array, rearrange, vec
from sigmar.numerics.decomposition import robust_pca

SIZES = [(5, 10, 160), (5, 10, 2000), (6, 33, 400), (10, 50, 1000)]
ACCURACY = 1e-8

# A contest's name, our call, the peer's, and the largest difference between the answers.
Contest = tuple[str, Callable[[], object], Callable[[], object], float]


def matched(
    solve: Callable[[float], Array], ours: Array, tolerances: list[float]
) -> tuple[Callable[[], Array], float]:
    """Give the peer the loosest tolerance at which it agrees with us, or else its best."""
    for tol in tolerances:
        gap = float(np.abs(solve(tol) - ours).max())
        if gap < ACCURACY:
            break
    return partial(solve, tol), gap


def lasso_paths(X: Array) -> None:
    """Trace 12 penalties, down to a hundredth of the largest, for each equation."""
    y = vec(X)
    x = np.asfortranarray(y[:-1] - y[:-1].mean(axis=0))
    y = y[1:] - y[1:].mean(axis=0)
    gram = x.T @ x
    cross = y.T @ x
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        for column, Xy in zip(y.T, cross, strict=True):
            alphas = np.abs(Xy).max() / len(x) * np.geomspace(1, 0.01, 12)
            lasso_path(x, column, alphas=alphas, precompute=gram, Xy=Xy)


def contests(X: Array, W: Array) -> Iterator[Contest]:
    yield (
        "default fit",
        lambda: sigmar.SIGMAR(X, W).fit(),
        lambda: lasso_paths(X),
        np.nan,
    )

    def ours() -> sigmar.Results:
        return sigmar.MAR(X, intercept=False).fit(method="lse")

    def mavats(tol: float) -> Array:
        fit = fit_mar(X, method="als", tol=tol, max_iter=5000)
        return np.kron(fit.B, fit.A)

    yield (
        "MAR",
        ours,
        *matched(
            mavats, ours().Pi.to_numpy(), [1e-8, 1e-10, 1e-12, 1e-13, 1e-14, 1e-15]
        ),
    )

    y = np.ascontiguousarray(vec(X))
    first = sigmar.SIGMAR(X, W).first_step()
    gap = float(np.abs(VAR(y).fit(1).coefs[0] - first.Pi.to_numpy()).max())
    yield (
        "first step",
        lambda: sigmar.SIGMAR(X, W).first_step(),
        lambda: VAR(y).fit(1),
        gap,
    )
    yield (
        "first step, one start",
        lambda: sigmar.SIGMAR(X, W).first_step(starts=1),
        lambda: VAR(y).fit(1),
        gap,
    )

    if X.shape[1:] == (5, 10):
        delta = sigmar.SIGMAR(X, W).fit(method="qmle").tuning["delta"]
        split = partial(robust_pca, rearrange(first.Phi.to_numpy(), 5), delta=delta)
        yield (
            "projection",
            split,
            *matched(
                lambda tol: split(solver="cvxpy", tol=tol).low_rank,
                split().low_rank,
                [1e-5, 1e-6, 1e-7, 1e-8, 1e-9],
            ),
        )


def measure() -> pd.DataFrame:
    rows = []
    for k, n, T in SIZES:
        for seed in range(3):
            for name, ours, peer, gap in contests(*sample(k, n, T, seed)):
                times = dict(zip(["ours", "peer"], race(ours, peer), strict=True))
                rows.append(
                    {
                        "contest": name,
                        "k": k,
                        "n": n,
                        "T": T,
                        "design": seed,
                        **times,
                        "difference": gap,
                    }
                )
    return pd.DataFrame(rows)
