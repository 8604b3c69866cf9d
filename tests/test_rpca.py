import sys

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose

from sigmar import InputError
from sigmar.numerics.decomposition import robust_pca


def example(shape, noise):
    rng = np.random.default_rng(shape)
    low_rank = np.outer(rng.normal(size=shape[0]), rng.normal(size=shape[1])) / 3
    sparse = rng.choice([-1, 0, 1], shape, p=[0.03, 0.94, 0.03])
    return low_rank + sparse + noise * rng.normal(size=shape)


@pytest.mark.parametrize("shape", [(9, 4), (16, 9), (4, 25), (36, 16)])
@pytest.mark.parametrize(
    ("noise", "budget"), [(0, 0), (0.02, 0), (0.02, 1), (0.2, 0), (0.2, 0.5), (0.2, 1)]
)
def test_admm_agrees_with_cvxpy(shape, noise, budget):
    M = example(shape, noise)
    lam, delta = M.size**-0.25, budget * noise * np.sqrt(M.size)
    L, S = cp.Variable(shape), cp.Variable(shape)
    fits = cp.norm(M - L - S, "fro") <= delta if delta else L + S == M
    problem = cp.Problem(cp.Minimize(cp.normNuc(L) + lam * cp.sum(cp.abs(S))), [fits])
    problem.solve(solver="SCS", eps=1e-10)

    ours = robust_pca(M, lam=lam, delta=delta)
    assert ours.converged
    assert abs(ours.objective - problem.value) < 1e-6
    assert_allclose(ours.low_rank, L.value, rtol=0, atol=1e-5)
    assert_allclose(ours.sparse, S.value, rtol=0, atol=1e-5)


@pytest.mark.parametrize("scale", [1e-8, 1e8])
def test_scaling_the_matrix_scales_the_solution(scale):
    M = example((16, 9), 0.05)
    scaled = robust_pca(scale * M, delta=scale * 0.5)
    assert_allclose(scaled.sparse / scale, robust_pca(M, delta=0.5).sparse, atol=1e-8)


def test_trivial_and_unfinished_solutions():
    assert not robust_pca(np.zeros((3, 3))).low_rank.any()
    assert not robust_pca(example((16, 9), 0.1), max_iter=3).converged


@pytest.mark.parametrize(
    "option", [{"lam": 0}, {"delta": -1}, {"solver": "scs"}, {"tol": np.nan}]
)
def test_bad_options(option):
    with pytest.raises(InputError, match=next(iter(option))):
        robust_pca(np.eye(3), **option)


def test_a_missing_cvxpy_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "cvxpy", None)
    with pytest.raises(InputError, match="pip install cvxpy"):
        robust_pca(np.eye(3), solver="cvxpy")
