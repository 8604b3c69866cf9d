from unittest.mock import patch

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from sklearn.linear_model import Lasso

import sigmar
from sigmar.algebra import contract_units, unvec, vec
from sigmar.designs import random_network
from sigmar.estimation.bias_correction.corrected_least_squares import (
    alternate_corrected,
)
from sigmar.estimation.bias_correction.lasso_path import fit_corrected
from sigmar.estimation.coefficients import Blocks
from sigmar.estimation.log_determinant import log_determinant
from sigmar.estimation.moments import second_moments
from sigmar.estimation.structure import Terms

both_corrections = pytest.mark.parametrize("correction", ["model", "instruments"])


@both_corrections
def test_its_sparse_part_solves_the_lasso(panel, network, correction):
    model = sigmar.SIGMAR(panel, network, intercept=False)
    fit = model.fit(method="bc", lam=0.05, correction=correction)
    x = vec(panel.values[:-1])
    z = vec(panel.values[1:]) @ fit.parameters.G.T - x @ np.kron(fit.B, fit.A).T
    lasso = Lasso(0.05, fit_intercept=False, tol=1e-14, max_iter=100_000).fit(x, z)
    S = cp.Variable((12, 12))
    cost = cp.sum_squares(z - x @ S.T) / (2 * len(x)) + 0.05 * cp.sum(cp.abs(S))
    cp.Problem(cp.Minimize(cost)).solve(
        solver="CLARABEL", tol_gap_abs=1e-12, tol_gap_rel=1e-12
    )
    assert np.count_nonzero(fit.S) > 5
    assert_allclose(fit.S, lasso.coef_, atol=1e-7)
    assert_allclose(fit.S, S.value, atol=1e-6)


@both_corrections
def test_it_is_consistent(design, correction):
    X = sigmar.simulate(design, 200_000, seed=0)
    fit = sigmar.SIGMAR(X, design.W).fit(method="bc", correction=correction)
    assert_allclose(fit.C, design.C, atol=0.02)


@pytest.mark.parametrize("lam", [np.inf, 0.05, "auto"])
def test_the_default_is_a_fixed_point_of_the_papers_formula(panel, design, lam):
    W = design.W
    fit = sigmar.SIGMAR(panel.values, W, intercept=False).fit(method="bc", lam=lam)
    found = fit.parameters
    X = panel.values
    stars = np.hstack(X[1:] @ W.T)
    rest = np.hstack(X[1:] - unvec(vec(X[:-1]) @ found.Phi.T, 3))
    T = len(X) - 1

    sigma2 = found.cov[0, 0]
    if found.S.any():
        sigma2 += 2 * fit.tuning["lam"] * np.abs(found.S).sum() / 12
    Sigma_u = sigma2 * np.linalg.inv(found.G.T @ found.G)
    numerator = rest @ stars.T / T - contract_units(Sigma_u, W)
    denominator = stars @ stars.T / T - contract_units(Sigma_u, W.T @ W)
    assert_allclose(numerator @ np.linalg.inv(denominator), found.C, atol=1e-6)


@pytest.mark.parametrize("n_networks", [1, 2])
def test_without_S_it_maximises_the_likelihood(panel, design, n_networks):
    networks = {"first": design.W, "second": np.roll(np.eye(4), 1, axis=1)}
    networks = dict(list(networks.items())[:n_networks])
    fit = sigmar.GMAR(panel.values, networks, intercept=False).fit(method="bc")
    y = vec(panel.values)

    def objective(theta):
        Phi = np.kron(theta[:16].reshape(4, 4), theta[16:25].reshape(3, 3))
        Cs = theta[25:].reshape(-1, 3, 3)
        G = np.eye(12) - sum(map(np.kron, networks.values(), Cs))
        residuals = y[1:] @ G.T - y[:-1] @ Phi.T
        return 6 * np.log(np.mean(residuals**2)) - np.linalg.slogdet(G)[1]

    # From C = 0, BFGS can step over the singularity boundary, so it starts at the truth.
    absent = np.zeros(9 * (n_networks - 1))
    start = np.r_[design.B.ravel(), design.A.ravel(), design.C.ravel(), absent]
    general = minimize(objective, start, tol=1e-7)
    assert_allclose(fit.parameters.Cs.ravel(), general.x[25:], atol=1e-4)


@pytest.mark.parametrize("lam", [np.inf, 0.1, 0.01])
def test_no_cycle_raises_the_objective_or_crosses_the_boundary(lam):
    truth = sigmar.Parameters.of(
        A=0.02 * np.eye(2), B=np.eye(3), C=0.95 * np.eye(2), W=np.roll(np.eye(3), 1, 1)
    )
    moments = second_moments(sigmar.simulate(truth, 60, seed=0))
    terms = Terms(2, truth.W)
    log_det = log_determinant(truth.W)
    blocks = Blocks(np.eye(2), np.eye(3), np.zeros((2, 2)), np.zeros((6, 6)))
    values = []
    for _ in range(30):  # one at a time, so that no jump is tried
        run = alternate_corrected(moments, terms, log_det, blocks, lam, 0, 1)
        blocks = run.blocks
        values += run.values
        assert np.linalg.det(terms.G(blocks.C)) > 0
    assert np.diff(values).max() < 1e-12


def test_weak_lags_do_not_lead_it_to_a_poor_maximum():
    W = random_network(5, seed=0)
    truth = sigmar.Parameters.of(
        A=np.diag([0.4, 0]), B=np.eye(5), C=np.diag([0.4, 0.8]), W=W
    )
    for seed in range(20):
        model = sigmar.GMAR(sigmar.simulate(truth, 121, seed=seed), W)
        joint = model.fit(noise="scalar", shrinkage=0, drift=0, tails=np.inf)
        assert model.fit(method="bc").loglik > joint.loglik - 1e-6


@pytest.mark.filterwarnings("ignore::sigmar.StationarityWarning")
def test_the_path_stops_before_S_fits_a_short_panel_exactly(panel, design):
    fit = sigmar.SIGMAR(panel.values[:13], design.W).fit(method="bc")
    assert fit.converged
    assert np.abs(fit.parameters.C).max() < 2


@pytest.mark.filterwarnings("ignore::sigmar.StationarityWarning")
@pytest.mark.parametrize("dates", [9, 300])
def test_with_one_variable_it_is_the_qmle(panel, design, dates):
    model = sigmar.SIGMAR(panel.values[:dates, :1], design.W)
    fit = model.fit(method="bc")
    assert_allclose(fit.C, model.first_step().C, atol=1e-7)
    assert not fit.parameters.S.any()


def test_it_fits_fewer_dates_than_series():
    truth = sigmar.Parameters.of(
        A=0.4 * np.eye(5), B=np.eye(10), C=0.4 * np.eye(5), W=np.roll(np.eye(10), 1, 1)
    )
    X = sigmar.simulate(truth, 40, seed=0)
    fit = sigmar.SIGMAR(X, truth.W).fit(method="bc")
    assert fit.converged
    assert_allclose(fit.C, truth.C, atol=0.15)
    assert np.count_nonzero(fit.S) < 25
    assert "Correction" in str(fit.summary())


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_the_units_of_the_data_do_not_matter(panel, network, factor):
    plain, scaled = (
        sigmar.SIGMAR(panel.with_values(panel.values * each), network).fit(method="bc")
        for each in (1, factor)
    )
    assert_allclose(scaled.Pi, plain.Pi, atol=1e-6)


def test_without_a_network_there_is_nothing_to_correct(panel):
    model = sigmar.SMAR(panel)
    fit = model.fit(method="bc")
    assert fit.Pi.equals(model.fit(method="bc", correction="instruments").Pi)
    assert "orrection" not in str(fit.summary())


def test_the_summary_says_what_each_correction_assumes(panel, network):
    model = sigmar.SIGMAR(panel, network)
    default = " ".join(str(model.fit(method="bc").summary()).split())
    other = model.fit(method="bc", correction="instruments").summary()
    assert "uncorrelated and have one variance" in default
    assert "from the lags alone" in " ".join(str(other).split())
    assert "from the lags alone" not in default


@both_corrections
def test_the_bootstrap_keeps_the_correction(panel, network, correction):
    fit = sigmar.SIGMAR(panel, network).fit(method="bc", correction=correction)
    with patch("sigmar.estimation.fit.fit_corrected", wraps=fit_corrected) as spy:
        fit.bootstrap(lambda replicate: replicate.C, replications=2)
    assert {call.kwargs["correction"] for call in spy.call_args_list} == {correction}


def test_the_released_helper_uses_instruments(panel, network, design):
    released = fit_corrected(second_moments(panel.values), design.W).parameters.C
    fit = sigmar.SIGMAR(panel, network).fit(method="bc", correction="instruments")
    assert_allclose(released, fit.C)


def test_the_papers_panel(gvar):
    model = sigmar.GMAR(gvar.panel, gvar.network, intercept=False)
    instruments = model.fit(method="bc", correction="instruments")
    assert_allclose(np.diag(instruments.C), [0.67, 0.83, 0.95, 0.61, 0.81], atol=0.005)
    with pytest.warns(sigmar.SpecificationWarning, match="reject scalar noise"):
        joint = model.fit(noise="scalar", shrinkage=0, drift=0, tails=np.inf)
    assert_allclose(model.fit(method="bc").C, joint.C, atol=1e-5)


@pytest.mark.parametrize(
    ("part", "options", "message"),
    [
        (np.s_[:12], {"correction": "instruments"}, 'T > kn.*method="joint"'),
        (np.s_[:, :1], {"correction": "instruments"}, 'one variable.*="model"'),
        (np.s_[:6, :1], {}, "at least 7 dates, and the panel has 6"),
        (np.s_[:12], {"lam": 0}, "positive lam"),
        (np.s_[:], {"correction": "newton"}, "must be one of.*instruments"),
        (np.s_[:], {"correction": False}, "must be one of.*instruments"),
    ],
)
def test_what_it_cannot_do(panel, network, part, options, message):
    with pytest.raises(sigmar.InputError, match=message):
        sigmar.SIGMAR(panel.values[part], network).fit(method="bc", **options)


@pytest.mark.parametrize("method", ["joint", "qmle"])
def test_other_methods_refuse_a_correction(panel, network, method):
    with pytest.raises(sigmar.InputError, match=r'take .?correction.*method="bc" can'):
        sigmar.SIGMAR(panel, network).fit(method=method, correction="model")
