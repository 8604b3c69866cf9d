"""Common factors: the estimates, their errors and tests, and what results do with them."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from conftest import PEERS
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize
from scipy.stats import multivariate_normal
from statsmodels.tools.numdiff import approx_fprime

import sigmar
from sigmar import IdentificationWarning, InputError
from sigmar.algebra import unvec, vec
from sigmar.cli.main import main
from sigmar.designs import random_network
from sigmar.estimation.coefficients import as_blocks
from sigmar.estimation.common_shocks import ShockCovariance
from sigmar.estimation.structure import Structure
from sigmar.inference import factor_information
from sigmar.inference.covariance import Sample
from sigmar.inference.directions import covariance_of_C

N = 10
RING = 0.7 * np.roll(np.eye(N), 1, axis=1) + 0.3 * np.roll(np.eye(N), -1, axis=1)
LOADINGS = np.linspace(0.4, 1.0, 2 * N)


def process(c, loadings=LOADINGS):
    cov = np.eye(2 * N) + np.outer(loadings, loadings)
    A = [[0.5, 0.1], [0.0, 0.3]]
    return sigmar.Parameters.of(A=A, B=np.eye(N), C=c * np.eye(2), W=RING, cov=cov)


@pytest.fixture(scope="module")
def X():
    return sigmar.simulate(process(0.3), 400, seed=0)


@pytest.fixture(scope="module")
def fit(X):
    return sigmar.SIGMAR(X, RING).fit(factors=1)


@pytest.mark.parametrize(("factors", "name"), [(0, "no_factor"), (1, "random_factor")])
@pytest.mark.filterwarnings("ignore::sigmar.SpecificationWarning")
def test_the_reference_maximum(peer, factors, name):
    reference = peer("spatial_factor")
    X = pd.read_csv(PEERS / "panel_spatial_factor.csv").to_numpy()[:, None, 1:]
    model = sigmar.SpatialDynamicPanel(X, reference["W"], star_lags=0)
    fit = model.fit(factors=factors)
    own = fit.variances.iloc[0, 0] - np.sum(fit.loadings.iloc[0] ** 2)
    found = [fit.C.iloc[0, 0], fit.A.iloc[0, 0], own, fit.loglik]
    expected = [reference[name][key] for key in ("rho", "gamma", "sigma2", "loglik")]
    assert_allclose(found, expected, atol=1e-5, rtol=0)


def test_a_general_optimiser_agrees_on_a_model_with_every_extension():
    n = 5
    Ws = [random_network(n, seed=0) ** 3, random_network(n, seed=1) ** 3]
    Ws = [W / W.sum(axis=1, keepdims=True) for W in Ws]
    rng = np.random.default_rng(0)
    z = rng.normal(size=300)
    truth = sigmar.Parameters.of(
        A=0.4 * np.eye(2),
        B=np.eye(n),
        C=[0.2 * np.eye(2), 0.1 * np.eye(2)],
        W=Ws,
        cov=np.kron(np.eye(n), [[1, 0.5], [0.5, 1]]) + 0.8,
        exog=np.ones((2 * n, 1)),
    )
    X = sigmar.simulate(truth, 300, exog=z, seed=0)
    networks = dict(zip("ab", Ws, strict=True))
    model = sigmar.SpatialDynamicPanel(X, networks, exog=z)
    fit = model.fit(noise="separable", factors=1)

    y = vec(X)
    regressors = np.column_stack([np.ones(299), z[1:]])
    annihilator = np.eye(299) - regressors @ np.linalg.pinv(regressors)

    def neg_loglik(theta):
        A, C1, C2, D1, D2 = theta[:20].reshape(5, 2, 2)
        root = np.array([[1, 0], theta[20:22]])
        own = np.kron(np.diag(np.exp(theta[22:27])), root @ root.T)
        Sigma = own + np.outer(theta[27:], theta[27:])
        G = np.eye(2 * n) - np.kron(Ws[0], C1) - np.kron(Ws[1], C2)
        Phi = np.kron(np.eye(n), A) + np.kron(Ws[0], D1) + np.kron(Ws[1], D2)
        e = annihilator @ (y[1:] @ G.T - y[:-1] @ Phi.T)
        density = multivariate_normal(cov=Sigma).logpdf(e).mean()
        return -density - np.linalg.slogdet(G)[1]

    start = np.r_[truth.A.ravel(), truth.Cs.ravel(), np.zeros(8), 0.5, 0.9, np.zeros(5)]
    general = minimize(neg_loglik, np.r_[start, np.full(10, 0.9)], tol=1e-7)
    assert_allclose(fit.loglik, -299 * general.fun, atol=1e-4, rtol=0)
    assert_allclose(fit.parameters.Cs.ravel(), general.x[4:12], atol=1e-3)


@pytest.mark.parametrize("noise", ["scalar", "diagonal", "separable"])
def test_the_covariance_of_C_against_numerical_derivatives(noise):
    """The Gaussian information of the reduced form, with every parameter in it."""
    n, m = 6, 12
    design = sigmar.random_design(2, n, nonzeros=0, seed=0)
    rng = np.random.default_rng(0)
    loadings = rng.normal(size=(m, 2))
    y = vec(sigmar.simulate(design, 60, seed=0))
    x = y[:-1]

    def own_blocks(theta):
        if noise == "scalar":
            return theta * np.tile(np.eye(2), (n, 1, 1))
        if noise == "diagonal":
            return theta.reshape(n, 2, 1) * np.eye(2)
        V = np.array([[1, theta[0]], theta[:2]])
        return theta[2:, None, None] * V

    of_noise = {
        "scalar": np.array([1.5]),
        "diagonal": rng.uniform(1, 2, m),
        "separable": np.r_[0.4, 2, rng.uniform(1, 2, n)],
    }[noise]

    def reduced_form(theta):
        C, A, B, Lambda, rest = np.split(theta, np.cumsum([4, 4, n * n, 2 * m]))
        G_inverse = np.linalg.inv(np.eye(m) - np.kron(design.W, unvec(C, 2)))
        Sigma = ShockCovariance(Lambda.reshape(m, 2), own_blocks(rest)).dense()
        Pi = G_inverse @ np.kron(unvec(B, n), unvec(A, 2))
        return np.ravel([Pi, G_inverse @ Sigma @ G_inverse.T])

    theta = np.r_[
        vec(design.C), vec(design.A), vec(design.B), loadings.ravel(), of_noise
    ]
    Omega = np.linalg.inv(reduced_form(theta).reshape(2, m, m)[1])
    jacobian = approx_fprime(theta, reduced_form, centered=True)
    of_mean, of_cov = jacobian.reshape(2, m * m, -1)
    information = of_mean.T @ np.kron(Omega, x.T @ x) @ of_mean
    information += len(x) / 2 * of_cov.T @ np.kron(Omega, Omega) @ of_cov
    expected = np.linalg.pinv(information, rcond=1e-11, hermitian=True)[:4, :4]

    cov = ShockCovariance(loadings, own_blocks(of_noise))
    sample = Sample(y[1:], x, as_blocks(design), design.W, noise, Structure(), cov)
    assert_allclose(covariance_of_C(sample, "gaussian"), expected, rtol=1e-4, atol=1e-9)


@pytest.mark.filterwarnings("ignore::sigmar.SpecificationWarning")
def test_a_factor_removes_the_bias_of_C(X, fit):
    without = sigmar.SIGMAR(X, RING).fit(noise="diagonal")
    assert (np.diag(without.C) > 0.3 + 3 * np.diag(without.stderr("C"))).all()
    assert (abs(np.diag(fit.C) - 0.3) < 3 * np.diag(fit.stderr("C"))).all()
    assert_allclose(fit.loadings["factor 1"], LOADINGS, atol=0.25)


@pytest.mark.filterwarnings("ignore::sigmar.SpecificationWarning")
def test_the_network_is_tested_beyond_the_factors(fit):
    model = sigmar.SIGMAR(sigmar.simulate(process(0), 400, seed=0), RING)
    without, chosen = model.fit(noise="diagonal"), model.fit()
    assert without.test_network().pvalue < 1e-6
    assert without.test_cross_correlation().pvalue < 1e-6
    assert chosen.test_network().pvalue > 0.01
    assert chosen.test_cross_correlation().pvalue > 0.01
    assert fit.test_network().pvalue < 1e-6
    assert fit.test_diagonal().pvalue > 0.01
    assert fit.test_kronecker().pvalue > 0.01


def test_the_chosen_number_repeats_the_fit_and_none_is_the_default(X, fit):
    chosen = sigmar.SIGMAR(X, RING).fit(factors="auto")
    assert chosen.n_factors == 1
    assert_array_equal(chosen.Pi, fit.Pi)

    model = sigmar.SIGMAR(
        sigmar.simulate(process(0.3, 0 * LOADINGS), 400, seed=0), RING
    )
    none = model.fit(factors="auto")
    assert "none found" in none.summary().as_text()
    assert_allclose(none.Pi, model.fit().Pi, atol=1e-10)
    assert none.loadings.shape == (20, 0) and none.factors.shape == (399, 0)


def test_units_of_measurement_do_not_matter(X, fit):
    d = np.array([1e6, 1e-3])
    rescaled = sigmar.SIGMAR(X * d[:, None], 5 * RING).fit(factors=1)
    units = d[:, None] / d / 5
    assert_allclose(rescaled.C / units, fit.C, atol=1e-6)
    assert_allclose(rescaled.stderr("C") / units, fit.stderr("C"), rtol=1e-4)
    assert_allclose(rescaled.loadings / np.tile(d, N)[:, None], fit.loadings, atol=1e-6)
    assert_allclose(rescaled.factors, fit.factors, atol=1e-5)


@pytest.mark.parametrize("name", ["C", "A", "Pi"])
def test_the_formulas_agree_with_the_bootstrap(X, name):
    fit = sigmar.SpatialDynamicPanel(X, RING, star_lags=0).fit(factors=1)
    bootstrap = fit.stderr(name, kind="bootstrap", replications=50).to_numpy()
    for kind in ("sandwich", "gaussian"):
        ratios = fit.stderr(name, kind=kind).to_numpy() / bootstrap
        assert 0.8 < np.median(ratios) < 1.25


def test_the_paths_follow_the_true_factor():
    rng = np.random.default_rng(0)
    f = rng.normal(size=300)
    shocks = unvec(np.outer(f, LOADINGS) + rng.normal(size=(300, 2 * N)), 2)
    X = sigmar.simulate(
        process(0.3, 0 * LOADINGS), 300, noise=lambda rng, shape: shocks, burn=0
    )
    fit = sigmar.SIGMAR(X, RING).fit(factors=1)
    assert np.corrcoef(fit.factors["factor 1"], f[1:])[0, 1] > 0.9


@pytest.mark.filterwarnings("ignore::sigmar.SpecificationWarning")
def test_with_drift_and_tails_the_parts_add_up_to_the_reported_covariance():
    g7 = sigmar.datasets.load_pwt(variables=["gdp", "employment"])
    fit = sigmar.SMAR(g7.panel).fit(noise="diagonal", factors=2, drift=0.02, tails=5)
    own = fit.parameters.cov - fit.loadings.to_numpy() @ fit.loadings.to_numpy().T
    assert_allclose(own, np.diag(own.diagonal()), atol=1e-10)
    signal = fit.loadings.to_numpy().T @ np.linalg.solve(own, fit.loadings)
    assert abs(signal[0, 1]) < 1e-8 and signal[0, 0] > signal[1, 1]
    without = sigmar.SMAR(g7.panel).fit(noise="diagonal", drift=0.02, tails=5)
    assert fit.n_params - without.n_params == 27


def test_responses_and_shares_of_the_factors(fit):
    form = fit.reduced_form
    impact = np.linalg.solve(fit.parameters.G, fit.loadings["factor 1"])
    responses = fit.factor_responses(2).select(("common", "factor 1"))
    assert_allclose(responses.iloc[2], form.coefs[0] @ form.coefs[0] @ impact)

    two_steps = form.cov + form.coefs[0] @ form.cov @ form.coefs[0].T
    explained = np.sum(responses.iloc[:2] ** 2, axis=0)
    shares = fit.factor_shares(2)
    assert list(shares.shocks) == ["factor 1", "own shocks"]
    assert_allclose(shares.values[1, :, 0], explained / two_steps.diagonal())


@pytest.mark.parametrize("by", ["series", "unit", "variable"])
def test_the_history_lists_common_shocks_apart_and_adds_up(fit, by):
    history = fit.historical_decomposition(by=by)
    total = vec(history.baseline.values) + history.values.sum(axis=2)
    assert_allclose(total, vec(fit.panel.values[1:]), atol=1e-9)
    assert "common" in str(history.shocks[-1])
    first_date = fit.factor_responses(0).values[0, :, 0] * fit.factors.iloc[0, 0]
    assert_allclose(history.values[0, :, -1], first_date)
    assert len(history.to_frame()) == history.values.size
    history.plot()


def test_summary_plots_and_pickling(fit):
    assert "1 as asked" in fit.summary().as_text()
    assert len(fit.plot_factors().axes) == 3  # the path, the heatmap and its scale
    fit.factor_responses(3).plot()
    fit.factor_shares(3).plot()
    assert_array_equal(pickle.loads(pickle.dumps(fit)).factors, fit.factors)


@pytest.mark.parametrize(
    "orders", [{"lags": 2}, {"rank": 2}, {"restrict": {"B": "sparse"}}], ids=str
)
def test_larger_models_take_factors(X, fit, orders):
    larger = sigmar.SIGMAR(X, RING, **orders).fit(factors=1)
    assert_allclose(larger.C, fit.C, atol=0.05)


def test_entries_of_S_are_found_beside_a_factor():
    S = np.zeros((2 * N, 2 * N))
    S[3, 8] = S[12, 1] = 0.3
    X = sigmar.simulate(replace(process(0.3), Ss=S[None]), 500, seed=0)
    fit = sigmar.SIGMAR(X, RING).fit(factors=1, criterion="bic")
    real = S != 0
    errors = fit.stderr("S").to_numpy()[real]
    assert (abs(fit.S.to_numpy()[real] - 0.3) < 3 * errors).all()
    assert np.count_nonzero(fit.S.to_numpy()[~real]) <= 2


def test_a_uniform_network_is_warned_of(X):
    uniform = (1 - np.eye(N)) / (N - 1)
    with pytest.warns(IdentificationWarning) as caught:
        sigmar.SIGMAR(X, uniform).fit(factors=1)
    assert any("nearly uniform" in str(each.message) for each in caught)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"factors": -1}, "factors"),
        ({"factors": 1.5}, "factors"),
        ({"factors": True}, "factors"),
        ({"factors": "many"}, "auto"),
        ({"factors": 15}, "at most 14"),
        ({"factors": 1, "method": "qmle"}, 'method="joint" can'),
        ({"factors": "auto", "method": "bc"}, 'method="joint" can'),
    ],
)
def test_bad_options(X, options, message):
    with pytest.raises(InputError, match=message):
        sigmar.SIGMAR(X, RING).fit(**options)


def test_a_fit_without_factors_names_the_option(panel, network):
    fit = sigmar.SIGMAR(panel, network).fit(factors=0)
    for method in (fit.plot_factors, fit.factor_responses, fit.factor_shares):
        with pytest.raises(InputError, match="factors=1"):
            method()


def test_too_many_values_of_the_factors_name_the_bootstrap(X, monkeypatch):
    monkeypatch.setattr(factor_information, "MAX_FACTOR_VALUES", 10)
    fit = sigmar.SIGMAR(X, RING).fit(factors=1)
    with pytest.raises(InputError, match="bootstrap"):
        fit.stderr("C")
    assert "bootstrap" in fit.summary().as_text()


def test_the_command_line_takes_factors(capsys):
    assert main(["fit", "--example", "pwt", "--factors", "1"]) == 0
    assert "1 as asked" in capsys.readouterr().out
    assert main(["fit", "--example", "pwt", "--factors", "many"]) != 0


@pytest.mark.filterwarnings("ignore::sigmar.SpecificationWarning")
def test_a_model_without_S_is_tested_without_it():
    design = sigmar.random_design(3, 6, seed=0)
    X = sigmar.simulate(design, 400, seed=1)
    gmar = sigmar.GMAR(X, design.W).fit(noise="diagonal")
    free = sigmar.SIGMAR(X, design.W).fit(noise="diagonal")
    assert gmar.test_network().statistic != pytest.approx(free.test_network().statistic)
    assert gmar.test_network().statistic == pytest.approx(491.9, abs=0.1)


def test_a_uniform_network_that_absorbs_the_factor_is_warned_of():
    uniform = (1 - np.eye(8)) / 7
    truth = sigmar.Parameters.of(
        A=[[0.4]], B=np.eye(8), C=[[0.0]], W=uniform, cov=np.eye(8) + 0.25
    )
    model = sigmar.SIGMAR(sigmar.simulate(truth, 300, seed=1), uniform)
    with pytest.warns(IdentificationWarning, match="nearly uniform"):
        assert model.fit().n_factors == 0


@pytest.mark.filterwarnings("ignore:The likelihood has a second maximum")
def test_correlation_within_units_is_not_silently_taken_for_factors():
    cov = np.kron(np.eye(N), [[1, 0.7], [0.7, 1]])
    X = sigmar.simulate(replace(process(0.3), cov=cov), 150, seed=0)
    with pytest.warns(sigmar.SpecificationWarning, match="within each unit.*separable"):
        sigmar.SIGMAR(X, RING).fit(noise="diagonal", factors=1)
    assert sigmar.SIGMAR(X, RING).fit(factors="auto", noise="separable").n_factors == 0


@pytest.mark.filterwarnings("ignore::sigmar.SpecificationWarning")
def test_the_summary_says_when_a_factor_is_not_common(fit):
    assert "no stronger" not in fit.summary().as_text()
    assert "of its own" not in fit.summary().as_text()

    X = sigmar.simulate(process(0.3, 0 * LOADINGS), 400, seed=0)
    needless = sigmar.SpatialDynamicPanel(X, RING).fit(factors=1, noise="scalar")
    assert "no stronger than noise" in " ".join(needless.summary().as_text().split())

    variances = np.r_[1e-4, np.ones(2 * N - 1)]
    cov = np.diag(variances) + np.outer(LOADINGS, LOADINGS)
    X = sigmar.simulate(replace(process(0), cov=cov), 400, seed=0)
    heywood = sigmar.SMAR(X).fit(factors=1, shrinkage=0)
    assert "v1 in u1 next to no shock" in " ".join(heywood.summary().as_text().split())


def test_three_units_of_one_variable_leave_nothing_for_a_factor(X):
    with pytest.raises(InputError, match="at most 0"):
        sigmar.SIGMAR(X[:, :1, :3], RING[:3, :3]).fit(factors=1)


def test_a_backtest_on_the_command_line_uses_factors_or_refuses_them(capsys):
    command = ["backtest", "--example", "pwt", "--test-start", "2017", "--models"]
    scores = []
    for option in ([], ["--factors", "1"]):
        assert main([*command, "NetworkAR", *option]) == 0
        scores.append(capsys.readouterr().out.partition("Mean squared")[2])
    assert scores[0] != scores[1]
    assert main([*command, "MAR", "--factors", "1"]) != 0
