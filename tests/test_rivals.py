import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

import sigmar
from sigmar.algebra import vec


@pytest.mark.parametrize(
    ("method", "tolerance"), [("proj", 1e-9), ("lse", 1e-7), ("mle", 1e-7)]
)
def test_the_mar_matches_mavats_and_tensorts(mar_panel, peer, method, tolerance):
    fit = sigmar.MAR(mar_panel, intercept=False).fit(method=method)
    mavats, tensorts = (peer(name)["mar1"][method] for name in ("mavats", "tensorts"))
    for other in (mavats, tensorts):
        assert_allclose(fit.Pi, other["kron_BA"], rtol=0, atol=tolerance)
        assert_allclose(np.sum(fit.resid.values**2), other["rss"], rtol=1e-9)
    assert_allclose(
        fit.forecast(4).mean.values, mavats["forecast"], rtol=0, atol=tolerance
    )
    for ours, theirs in {"A": "se_A", "B": "se_B", "Pi": "se_kron_BA"}.items():
        assert_allclose(fit.stderr(ours), mavats[theirs], rtol=0, atol=1e-7)
    if method == "mle":
        assert_allclose(fit.loglik, mavats["loglik"], rtol=0, atol=1e-6)
        assert_allclose(
            fit.reduced_form.cov,
            np.kron(mavats["Sigma_col"], mavats["Sigma_row"]),
            atol=1e-7,
        )


def test_the_stacked_var_matches_statsmodels(mar_panel, peer):
    fit, other = (
        sigmar.StackedVAR(mar_panel, intercept=False).fit(),
        peer("statsmodels_var"),
    )
    forecast = fit.forecast(4, level=0.9)
    pairs = {
        "Phi": fit.Pi,
        "se_Phi": fit.stderr("Pi"),
        "sigma_u": fit.reduced_form.cov,
        "forecast": vec(forecast.mean.values),
        "forecast_lower90": vec(forecast.lower.values),
        "forecast_upper90": vec(forecast.upper.values),
    }
    for name, ours in pairs.items():
        assert_allclose(ours, other[name], rtol=0, atol=1e-9)
    assert_allclose(fit.loglik, other["loglik"], rtol=1e-11)
    assert_allclose(
        fit.test_serial_correlation(10).pvalue, other["whiteness_adjusted"]["pvalue"]
    )


def test_individual_models_are_separate_regressions(panel):
    ar, var = (
        model(panel, lags=2).fit()
        for model in (sigmar.IndividualAR, sigmar.IndividualVAR)
    )
    laos = panel.values[:, :, 2]
    assert_allclose(
        var.forecast(3).mean.values[:, :, 2], sm.tsa.VAR(laos).fit(2).forecast(laos, 3)
    )
    assert_allclose(
        ar.forecast(3).mean.values[:, 1, 2],
        sm.tsa.AutoReg(laos[:, 1], 2).fit().forecast(3),
    )
    assert np.count_nonzero(ar.Pi) == 12


@pytest.mark.filterwarnings("ignore::sigmar.StationarityWarning")  # the GVAR's bias
def test_a_gvar_with_lagged_stars_and_an_island(panel, network):
    W = network.weights.copy()
    W[3] = 0
    fit, X = sigmar.GVAR(panel, W, star_lags=2).fit(), panel.values
    stars = X @ W[0]
    regressors = sm.add_constant(
        np.hstack([X[1:-1, :, 0], stars[2:], stars[1:-1], stars[:-2]])
    )
    assert_allclose(
        fit.resid.values[:, 0, 0],
        sm.OLS(X[2:, 0, 0], regressors).fit().resid,
        atol=1e-10,
    )
    assert not fit.Psi.loc["Fiji"].any(axis=None)


@pytest.mark.parametrize("method", ["joint", "bc", "qmle"])
def test_smar_and_gmar_are_restrictions(panel, network, method):
    gmar, smar = (
        sigmar.GMAR(panel, network).fit(method=method),
        sigmar.SMAR(panel).fit(method=method),
    )
    assert not gmar.S.any(axis=None) and gmar.C.all(axis=None)
    assert not smar.C.any(axis=None) and smar.S.any(axis=None)


@pytest.mark.filterwarnings("ignore::sigmar.SpecificationWarning")
def test_with_neither_term_sigmar_is_the_mar(panel):
    neither = sigmar.SMAR(panel).fit(
        noise="scalar", lam=np.inf, shrinkage=0, tails=None
    )
    assert_allclose(neither.Pi, sigmar.MAR(panel).fit().Pi, atol=1e-7)


@pytest.mark.parametrize(
    "name", ["IndividualAR", "IndividualVAR", "GVAR", "MAR", "SMAR", "GMAR"]
)
def test_fewer_dates_than_series(name):
    W = sigmar.designs.random_network(12, seed=0)
    truth = sigmar.Parameters.of(
        A=np.eye(3), B=0.3 * np.eye(12), C=0.1 * np.eye(3), W=W
    )
    X, model = sigmar.simulate(truth, 30, seed=0), getattr(sigmar, name)
    fit = (model(X, W) if model.needs_network else model(X)).fit()
    assert np.isfinite(fit.bic)
    assert name in str(fit.summary())
    with pytest.raises(sigmar.InputError, match="Too few periods"):
        sigmar.StackedVAR(X).fit()


def test_every_model_has_the_same_interface(any_fit, panel):
    assert_allclose(
        any_fit.fitted.values + any_fit.reduced_resid.values, panel.values[1:]
    )
    assert any_fit.converged and any_fit.aic < any_fit.bic
    assert "Residual diagnostics" in str(any_fit.summary())
    lower, upper = any_fit.conf_int("Pi", kind="bootstrap", replications=3)
    assert (lower <= upper).all(axis=None)
