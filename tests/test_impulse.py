import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import sigmar
from sigmar.algebra import vec
from sigmar.analysis.impulse import impacts, responses, variance_shares
from sigmar.analysis.spillover import average_effects


@pytest.fixture(scope="module")
def var(mar_panel):
    return sigmar.StackedVAR(mar_panel, intercept=False).fit()


@pytest.fixture(scope="module")
def fit(panel, network):
    return sigmar.SIGMAR(panel, network).fit()


@pytest.fixture(scope="module")
def gvar_fit(panel, network):
    return sigmar.GVAR(panel, network, star_lags=1).fit()


def test_responses_and_shares_match_statsmodels(var, peer):
    other = peer("statsmodels_var")
    assert_allclose(var.irf(4, kind="unit").values, other["irf"], rtol=0, atol=1e-9)
    assert_allclose(
        var.irf(4, kind="orthogonalized").values, other["orth_irf"], rtol=0, atol=1e-9
    )
    assert_allclose(
        var.fevd(4, kind="orthogonalized").values.swapaxes(0, 1),
        other["fevd"],
        rtol=0,
        atol=1e-9,
    )


@pytest.mark.parametrize("horizon", [10, 11])
def test_spillovers_match_frequency_connectedness(var, peer, horizon):
    ours, other = (
        var.spillovers(horizon),
        peer("connectedness")[f"ma_terms_0_to_{horizon - 1}"],
    )
    assert_allclose(ours.table / 100, other["table"], rtol=0, atol=1e-9)
    assert_allclose(ours.total, other["total"], rtol=1e-10)
    assert_allclose(
        [ours.to_others, ours.from_others], [other["to"], other["from"]], rtol=1e-9
    )


def test_network_effects_match_spreg(spatial, peer):

    model, other = spatial[0], peer("spreg")["sdpd"]
    multiplier = np.linalg.inv(np.eye(8) - other["rho"] * model.network.weights)
    expected = [other["multipliers"][name] for name in ("direct", "indirect", "total")]
    assert_allclose(average_effects(multiplier, 8).ravel(), expected, rtol=1e-9)
    total = model.fit(method="qmle").network_effects()["total"]
    assert_allclose(total, 1 / (1 - spatial[1]["rho"]), rtol=1e-6)


def test_a_structural_response_is_the_gap_between_two_paths(fit):
    calm = np.random.default_rng(0).normal(size=(12, 3, 4))
    hit = calm.copy()
    hit[3, 1, [0, 2]] += 1
    paths = [
        sigmar.simulate(fit.parameters, 12, noise=lambda rng, shape, e=e: e, burn=0)
        for e in (hit, calm)
    ]
    irf = fit.irf(8, kind="structural", shock=(["Peru", "Laos"], "cpi"))
    assert_allclose(irf.select(), vec(paths[0] - paths[1])[3:], atol=1e-12)
    assert irf.shocks.tolist() == [("Peru + Laos", "cpi")]


def test_a_generalised_group_shock_moves_the_weighted_average(fit):
    irf = fit.irf(0, shock=({"Peru": 3, "Laos": 1}, "gdp"), size=2)
    assert_allclose(
        irf.select(units=["Peru", "Laos"], variables="gdp").to_numpy() @ [0.75, 0.25], 2
    )


def test_equation_responses_match_the_gvar_toolbox(peer):
    other = {name: np.array(rows) for name, rows in peer("gvar_toolbox").items()}
    coefs = np.array([other["F1"], other["F2"]])
    form = sigmar.ReducedForm(coefs, np.zeros(11), other["Sigma"])
    oil = np.eye(11)[:, [2]]
    gaps = {}
    for kind in ("equation", "generalized", "structural"):
        impact = impacts(form.cov, other["G"], kind, oil)
        path = responses(form, impact, 12)[:, :, 0]
        gaps[kind] = np.abs(path - other["girf_oil"]).max()
    assert gaps["equation"] < 1e-6
    assert min(gaps["generalized"], gaps["structural"]) > 0.01


def simulate_futures(form, G, steps, paths):
    """Draw forecast errors as [step, path, series], with the equations' errors."""
    rng = np.random.default_rng(0)
    u = rng.multivariate_normal(np.zeros(len(G)), form.cov, size=(steps, paths))
    y = u.copy()
    for step in range(1, steps):
        y[step] += y[step - 1] @ form.coefs[0].T
    return y, u @ G.T


@pytest.mark.parametrize("size", [None, -2])
@pytest.mark.parametrize(
    ("units", "weights"),
    [("Peru", {1: 1}), ({"Peru": 3, "Laos": 1}, {1: 0.75, 7: 0.25})],
)
def test_an_equation_response_is_a_regression_on_the_error(
    gvar_fit, units, weights, size
):
    paths = 100_000
    G = np.eye(12) - gvar_fit.matrix("Psi").to_numpy()
    y, e = simulate_futures(gvar_fit.reduced_form, G, 3, paths)
    average = e[0][:, list(weights)] @ list(weights.values())
    slopes = average @ y / (average @ average)
    errors = y.std(axis=1) / np.sqrt(average @ average)

    irf = gvar_fit.irf(2, kind="equation", shock=(units, "cpi"), size=size)
    per_unit = irf.values[:, :, 0] / (average.std() if size is None else size)
    assert (np.abs(per_unit - slopes) < 4 * errors).all()


def test_an_equation_share_is_what_knowing_that_error_explains(gvar_fit):
    paths = 100_000
    G = np.eye(12) - gvar_fit.matrix("Psi").to_numpy()
    y, e = simulate_futures(gvar_fit.reduced_form, G, 3, paths)
    shares = gvar_fit.fevd(3, kind="equation", normalize=False).values[-1]
    for j in range(12):
        _, unexplained, *_ = np.linalg.lstsq(e[:, :, j].T, y[-1], rcond=None)
        r_squared = 1 - unexplained / np.sum(y[-1] ** 2, axis=0)
        # The standard error of R² is at most 0.77 / √paths.
        assert_allclose(shares[:, j], r_squared, atol=4 * 0.77 / np.sqrt(paths))


def test_every_model_has_equation_shocks(any_fit):
    irf = any_fit.irf(
        2, kind="equation", shock=(["Peru", "Chad"], "gdp"), level=0.9, replications=5
    )
    assert (irf.lower <= irf.values).all() and (irf.values <= irf.upper).all()
    assert (irf.lower < irf.upper)[1:, 0].all()

    # On impact, a shock is the covariance of u with the standardised error.
    u = vec(any_fit.reduced_resid.values)
    e = vec(any_fit.resid.values)
    G = np.linalg.lstsq(u, e, rcond=None)[0].T
    covariances = any_fit.reduced_form.cov @ G.T
    impact = covariances / np.sqrt(np.diag(G @ covariances))
    assert_allclose(any_fit.irf(0, kind="equation").values[0], impact, atol=1e-8)
    shares = variance_shares(any_fit.reduced_form, impact, 3)
    assert_allclose(any_fit.fevd(3, kind="equation").values, shares, atol=1e-8)


def test_without_a_network_equation_shocks_are_generalised(var):
    options = {"shock": ({"u1": 2, "u3": 1}, "v2"), "level": 0.9, "replications": 5}
    pd.testing.assert_frame_equal(
        var.irf(3, kind="equation", **options).to_frame(),
        var.irf(3, **options).to_frame(),
    )
    assert_allclose(var.fevd(3, kind="equation").values, var.fevd(3).values)


@pytest.mark.parametrize(
    ("noise", "uncorrelated"),
    [("scalar", True), ("diagonal", True), ("separable", False)],
)
def test_uncorrelated_equation_shocks_are_structural(
    panel, network, noise, uncorrelated
):
    fit = sigmar.SIGMAR(panel, network).fit(noise=noise)
    equation = fit.irf(3, kind="equation").values
    structural = fit.irf(3, kind="structural").values
    totals = fit.fevd(3, kind="equation", normalize=False).values.sum(axis=2)
    assert np.allclose(equation, structural) == uncorrelated
    assert np.allclose(totals, 1) == uncorrelated


def test_labels_select_the_right_entries(fit):
    irf = fit.irf(3, cumulative=True)
    value = fit.irf(3).values[:, 7, 3].sum()
    assert irf.select(("Chad", "gdp")).loc[3, ("Laos", "cpi")] == pytest.approx(value)
    assert irf.to_frame().loc[
        (3, "Laos", "cpi", "Chad", "gdp"), "response"
    ] == pytest.approx(value)
    shares = fit.fevd(3, by="unit")
    assert shares.to_frame().loc[(3, "Laos", "cpi", "Chad"), "share"] == pytest.approx(
        fit.fevd(3).values[2, 7, 3:6].sum()
    )


def test_generalised_results_ignore_the_order(fit, panel, network):
    other = sigmar.SIGMAR(panel.select(units=panel.units[::-1]), network).fit()
    for by in ("series", "unit", "variable"):
        table = fit.spillovers(6, by=by).table
        assert_allclose(table.sum(axis=1), 100)
        pd.testing.assert_frame_equal(
            other.spillovers(6, by=by).table.reindex_like(table), table, atol=1e-5
        )


@pytest.mark.parametrize("kind", ["structural", "orthogonalized"])
def test_history_adds_up_for_every_model(any_fit, panel, kind):
    parts = any_fit.historical_decomposition(kind=kind, by="variable")
    assert_allclose(
        vec(parts.baseline.values) + parts.values.sum(axis=2),
        vec(panel.values[1:]),
        atol=1e-8,
    )
    assert_allclose(
        any_fit.fevd(5, kind="orthogonalized", normalize=False).values.sum(axis=2), 1
    )


def test_the_long_run_is_the_sum_of_the_responses_with_two_lags(panel):
    fit = sigmar.IndividualVAR(panel, lags=2).fit()
    summed = (
        fit.irf(400, kind="structural", size=1, cumulative=True)
        .values[-1]
        .reshape(4, 3, 4, 3)
    )
    assert_allclose(
        fit.network_effects("long run")["total"],
        summed.sum(axis=2).mean(axis=0).ravel(),
    )


def test_bands_have_the_width_that_the_formula_gives(var):
    irf = var.irf(1, kind="unit", level=0.9, replications=300)
    assert_allclose(
        np.mean((irf.upper - irf.lower)[1] / var.stderr("Pi").to_numpy()),
        2 * 1.645,
        rtol=0.05,
    )
    assert (irf.lower <= irf.values).all() and (irf.values <= irf.upper).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit: fit.irf(4, kind="cholesky"), "kind must be"),
        (lambda fit: fit.irf(4, shock="Peru"), "pair"),
        (lambda fit: fit.irf(4, shock=("gdp", "Peru")), "no variable 'Peru'"),
        (lambda fit: fit.irf(4, replications=10), "level="),
        (lambda fit: fit.irf(4).select(), "Choose one"),
        (lambda fit: fit.fevd(0), "horizon"),
        (lambda fit: fit.spillovers(4, by="country"), "by must be"),
    ],
)
def test_bad_options(fit, call, message):
    with pytest.raises(sigmar.InputError, match=message):
        call(fit)
