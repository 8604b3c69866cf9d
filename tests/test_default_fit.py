"""What `fit()` chooses when it has no options, and what it says when it has."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import block_diag

import sigmar
from sigmar import SpecificationWarning, StationarityWarning
from sigmar.cli.main import main
from sigmar.estimation.joint import adaptation
from sigmar.estimation.joint import fit as joint_fit

N = 10
RING = 0.7 * np.roll(np.eye(N), 1, axis=1) + 0.3 * np.roll(np.eye(N), -1, axis=1)
SCALES = np.outer(*2 * [np.random.default_rng(0).uniform(0.5, 2, 2 * N)])
WITHIN = np.kron(np.eye(N), [[1, 0.6], [0.6, 1]])
LOADINGS = np.linspace(0.4, 1.0, 2 * N)
COVARIANCES = {
    ("diagonal", 0): np.eye(2 * N) * SCALES,
    ("separable", 0): WITHIN,
    ("correlated", 0): WITHIN * SCALES,
    ("blocks", 0): block_diag(*([[1, r], [r, 1]] for r in np.linspace(-0.7, 0.7, N))),
    ("diagonal", 1): np.eye(2 * N) + np.outer(LOADINGS, LOADINGS),
    ("correlated", 1): (WITHIN + np.outer(LOADINGS, LOADINGS)) * SCALES,
}


def model_with(cov, T=300):
    A = [[0.5, 0.1], [0.0, 0.3]]
    truth = sigmar.Parameters.of(A=A, B=np.eye(N), C=0.3 * np.eye(2), W=RING, cov=cov)
    return sigmar.SIGMAR(sigmar.simulate(truth, T, seed=0), RING)


@pytest.fixture(scope="module")
def g7():
    data = sigmar.datasets.load_pwt()
    return sigmar.SIGMAR(data.panel, data.network)


@pytest.fixture(scope="module")
def smooth():
    """Each series is a stationary AR(2), and they share a shock."""
    reference = Path(__file__).parent / "reference"
    panel = sigmar.read_panel(reference / "smooth_series.csv")
    return panel, sigmar.read_network(reference / "smooth_ring.csv")


@pytest.mark.parametrize("truth", COVARIANCES, ids=str)
def test_the_true_shocks_are_chosen_and_C_is_recovered(truth):
    model = model_with(COVARIANCES[truth])
    fit = model.fit()
    assert (fit.noise, fit.n_factors) == truth
    assert (abs(fit.C - 0.3 * np.eye(2)) < 3 * fit.stderr("C")).all(axis=None)
    assert f"The data chose {fit.noise} noise" in fit.summary().as_text()

    named = model.fit(noise=fit.noise, factors=fit.n_factors)  # and it does not warn
    assert_array_equal(named.Pi, fit.Pi)


@pytest.mark.parametrize("truth", [("correlated", 0), ("diagonal", 1)], ids=str)
def test_a_rejected_model_warns_with_a_remedy_that_works(truth):
    model = model_with(COVARIANCES[truth])
    noise, n_factors = truth
    remedy = f'Use noise="{noise}"' + (' with factors="auto"' if n_factors else r"\.")
    with pytest.warns(SpecificationWarning, match=remedy):
        fit = model.fit(noise="diagonal")
    assert (fit.noise, fit.n_factors) == ("diagonal", 0)
    assert "SpecificationWarning" in fit.summary().as_text()
    assert not model.fit(noise=noise, factors="auto").warnings


def test_a_needlessly_rich_noise_model_is_not_warned_of():
    assert not model_with(np.eye(2 * N)).fit(noise="blocks").warnings


def test_the_choice_does_not_depend_on_units_or_order():
    model = model_with(COVARIANCES["correlated", 1])
    order = np.random.default_rng(0).permutation(N)
    X = model.panel.values[:, :, order] * [[1e4], [1]]
    fit, other = model.fit(), sigmar.SIGMAR(X, RING[np.ix_(order, order)]).fit()
    assert_allclose(np.diag(other.C), np.diag(fit.C), atol=1e-4)
    assert_allclose(np.diag(other.stderr("C")), np.diag(fit.stderr("C")), rtol=1e-3)


def test_the_g7s_network_effect_is_plausible(g7):
    fit = g7.fit()
    assert fit.converged and not fit.warnings
    assert 0 < fit.C.loc["gdp", "gdp"] < 0.6


def test_converged_means_that_the_weights_have_settled(g7, monkeypatch):
    fit = g7.fit(noise="correlated")
    monkeypatch.setattr(adaptation, "WEIGHT_TOLERANCE", 1e-6)
    further = g7.fit(noise="correlated")
    assert further.tuning == fit.tuning
    assert_allclose(further.weights, fit.weights, atol=0.05)

    monkeypatch.setattr(joint_fit, "MAX_ROUNDS", 2)
    with pytest.warns(sigmar.ConvergenceWarning):
        assert not g7.fit(noise="correlated").converged


def test_the_default_is_stationary_on_smooth_series(smooth):
    panel, network = smooth
    fit = sigmar.SIGMAR(panel, network).fit()
    assert fit.reduced_form.stationary
    assert abs(fit.forecast(48).mean.values).max() < abs(panel.values).max()


def test_an_explosive_fit_is_pulled_back_and_names_a_remedy_that_works(smooth):
    panel, network = smooth
    with pytest.warns(SpecificationWarning) as caught:
        fit = sigmar.SIGMAR(panel, network).fit(noise="diagonal")
    assert "try lags=2" in str(caught[-1].message)
    assert abs(fit.forecast(48).mean.values).max() < abs(panel.values).max()
    bands = fit.irf(40, level=0.9, replications=40)
    assert bands.upper[-1].max() < abs(bands.values).max()

    with warnings.catch_warnings(action="ignore"):
        longer = sigmar.SIGMAR(panel, network, lags=2).fit(noise="diagonal")
    assert longer.reduced_form.stationary
    assert not any("explosive" in str(warning) for warning in longer.warnings)


def test_data_that_wander_are_left_explosive():
    X = np.random.default_rng(0).normal(size=(200, 1, N))
    for t in range(1, 200):
        X[t] += 1.02 * X[t - 1]
    with warnings.catch_warnings(action="ignore"):
        fit = sigmar.SIGMAR(X, RING).fit(drift=0)
    assert isinstance(fit.warnings[-1], StationarityWarning)
    assert "difference" in str(fit.warnings[-1])
    assert not fit.reduced_form.stationary


def test_the_command_line_saves_the_factors(tmp_path):
    assert (
        main(
            ["fit", "--example", "pwt", "--factors", "1", "--out", str(tmp_path / "o")]
        )
        == 0
    )
    assert pd.read_csv(tmp_path / "o" / "loadings.csv").shape == (28, 3)
    assert pd.read_csv(tmp_path / "o" / "factors.csv").shape == (66, 2)


def test_a_backtest_can_skip_dates(panel):
    every, some = (
        sigmar.backtest(
            {"AR": sigmar.IndividualAR},
            panel,
            start="2018Q1",
            stride=stride,
            progress=False,
        )
        for stride in (1, 3)
    )
    assert list(some.errors["origin"].unique()) == list(
        every.errors["origin"].unique()[::3]
    )
