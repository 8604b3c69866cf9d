import numpy as np
import pytest
from numpy.testing import assert_allclose

import sigmar
from sigmar.estimation.moments import second_moments
from sigmar.estimation.qmle.concentrated_likelihood import first_step


def test_one_variable_matches_spreg(spatial):
    model, spreg = spatial
    fit = model.fit(method="qmle")
    for result in (fit, fit.first_step):
        assert_allclose(result.C, [[spreg["rho"]]], rtol=0, atol=1e-6)
        assert_allclose(result.Phi, spreg["Phi"], rtol=0, atol=1e-6)
        assert abs(result.loglik - spreg["loglik"]) < 1e-6
    assert abs(fit.first_step.sigma2 - spreg["sigma2"]) < 1e-6


def test_the_papers_panel_has_two_maxima(gvar):
    fit = sigmar.SIGMAR(gvar.panel, gvar.network, intercept=False).fit(method="qmle")
    heights = [loglik for loglik, _ in fit.first_step.maxima]
    assert_allclose(heights, [-7122.877, -7136.593], rtol=0, atol=1e-3)
    assert_allclose(np.diag(fit.C), [0.4133, 0.8023, 0.7187, 0.6182, 0.7136], atol=1e-4)


@pytest.mark.filterwarnings("ignore::sigmar.IdentificationWarning")
def test_rolling_forecasts_of_the_papers_panel(gvar):
    times, errors = gvar.panel.times, []
    for t in range(118, 162):  # 2009Q1 to 2019Q4
        window = gvar.panel.select(start=times[max(t - 120, 0)], end=times[t - 1])
        network = sigmar.datasets.recent_network(gvar.networks, times[t].year - 1)
        fit = sigmar.SIGMAR(window, network, intercept=False).fit(method="qmle")
        errors.append(fit.forecast(1).mean.values[0] - gvar.panel.values[t])
    assert abs(np.mean(np.square(errors)) - 0.494) < 1e-3


def test_errors_fall_like_one_over_root_T():
    design, lengths = sigmar.random_design(4, 6, seed=1), [500, 2000, 8000]

    def errors(T, seed):
        X = sigmar.simulate(design, T, seed=[T, seed])
        fit = sigmar.SIGMAR(X, design.W).fit(method="qmle")
        return [
            np.linalg.norm(getattr(fit, M) - getattr(design, M)) for M in ("C", "Pi")
        ]

    means = [np.mean([errors(T, seed) for seed in range(12)], axis=0) for T in lengths]
    assert_allclose(np.polyfit(np.log(lengths), np.log(means), 1)[0], -0.5, atol=0.1)


@pytest.mark.parametrize("seed", range(6))
def test_the_default_starts_find_what_many_more_find(seed):
    design = sigmar.random_design(4, 6, seed=seed)
    moments = second_moments(sigmar.simulate(design, 80, seed=seed))
    many = first_step(moments, design.W, starts=60)
    assert_allclose(first_step(moments, design.W).loglik, many.loglik)


def test_strong_feedback_stays_on_the_near_side_of_the_wall(design):
    strong = sigmar.Parameters.of(
        A=np.eye(2), B=np.zeros((4, 4)), C=0.95 * np.eye(2), W=design.W
    )
    moments = second_moments(sigmar.simulate(strong, 2000, seed=0))
    assert_allclose(
        first_step(moments, design.W, starts=1).C.diagonal(), 0.95, atol=0.02
    )


def test_cvxpy_gives_the_same_fit(panel, network):
    model = sigmar.SIGMAR(panel, network)
    for delta in (0, None):
        ours, theirs = (
            model.fit(method="qmle", delta=delta, solver=s) for s in ("admm", "cvxpy")
        )
        assert_allclose(theirs.Pi, ours.Pi, atol=1e-5)
        assert theirs.n_params == ours.n_params


@pytest.mark.parametrize("dates", [8, 12, 13, 14])
def test_too_few_dates(panel, network, dates):
    with pytest.raises(sigmar.InputError, match=f"T > kn.*15 dates.*has {dates}"):
        sigmar.SIGMAR(panel.values[:dates], network).fit(method="qmle")


def test_a_budget_that_swallows_everything_is_reported(panel, network):
    with pytest.warns(sigmar.IdentificationWarning, match="B is zero"):
        fit = sigmar.SIGMAR(panel, network).fit(method="qmle", delta=100)
    assert not fit.Pi.to_numpy().any()


@pytest.mark.filterwarnings("ignore::sigmar.IdentificationWarning")
def test_unstandardised_data_that_distort_C_are_reported():
    data = sigmar.datasets.load_pwt()
    with pytest.warns(sigmar.DataWarning, match="standardize"):
        assert sigmar.SIGMAR(data.panel, data.network).fit(method="qmle").converged
