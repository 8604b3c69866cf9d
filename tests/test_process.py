import numpy as np
import pytest
from numpy.testing import assert_allclose

import sigmar
from sigmar.algebra import vec

PAIR = {"A": [[1]], "B": 0.5 * np.eye(2), "C": [[0.2]], "W": [[0, 1], [1, 0]]}


def test_simulation_is_seeded(design):
    first, again, other = (sigmar.simulate(design, 20, seed=s) for s in (1, 1, 2))
    assert first.shape == (20, 3, 4)
    assert (first == again).all()
    assert (first != other).all()


def test_simulation_has_the_stated_mean_and_shocks():
    cov = np.array([[1.0, 0.6], [0.6, 4.0]])
    process = sigmar.Parameters.of(**PAIR, intercept=[3, 3], cov=cov)
    y = vec(sigmar.simulate(process, 40_000, seed=0))
    assert_allclose(y.mean(axis=0), 3 / (1 - 0.5 - 0.2), rtol=0.02)
    assert_allclose(
        np.cov((y[1:] @ process.G.T - y[:-1] @ process.Phi.T).T), cov, atol=0.1
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"C": np.eye(2)}, "C must have the shape"),
        ({"W": np.eye(2)}, "diagonal"),
        ({"S": [[np.nan, 0], [0, 0]]}, "S has a missing"),
        ({"cov": [1, -1]}, "positive definite"),
        ({"cov": [[1, 0], [1]]}, "cov must be an array of real numbers"),
        ({"C": [[1.0]]}, "singular"),
        ({"C": [[0.6]]}, "not stationary"),
    ],
)
def test_bad_parameters(change, message):
    with pytest.raises(sigmar.InputError, match=message):
        sigmar.simulate(sigmar.Parameters.of(**PAIR | change), 10)


@pytest.mark.parametrize(
    ("k", "n", "count"), [(3, 4, 10), (4, 6, 20), (5, 10, 30), (1, 3, 3)]
)
def test_designs_follow_the_recipe(k, n, count):
    for seed in range(10):
        design = sigmar.random_design(k, n, seed=seed)
        assert design.reduced_form.spectral_radius < 1
        assert_allclose(np.abs(design.S[design.S != 0]), np.full(count, 0.15))
        assert_allclose(design.W.sum(axis=1), 1)
        assert_allclose(np.abs(np.linalg.eigvals(design.C)).max(), 0.6)
