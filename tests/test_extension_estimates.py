"""Larger models against peers, a general optimiser, and the basic model."""

import numpy as np
import pandas as pd
import pytest
from conftest import PEERS
from numpy.testing import assert_allclose
from scipy.linalg import block_diag, solve_discrete_lyapunov
from scipy.optimize import minimize

import sigmar
from sigmar.algebra import vec
from sigmar.designs import random_network
from sigmar.estimation.bias_correction.lasso_path import fit_corrected
from sigmar.estimation.joint.fit import fit_joint
from sigmar.estimation.joint.options import JointOptions
from sigmar.estimation.moments import Moments
from sigmar.estimation.qmle.concentrated_likelihood import first_step
from sigmar.estimation.qmle.projection import project
from sigmar.estimation.structure import Structure

PLAIN = {"shrinkage": 0, "drift": 0, "tails": np.inf}


def peer_panel(name):
    return sigmar.Panel.from_frame(pd.read_csv(PEERS / f"panel_{name}.csv"), time="t")


@pytest.mark.parametrize(
    ("package", "method"), [("mavats", "lse"), ("mavats", "mle"), ("tensorts", "lse")]
)
def test_two_lags_match_the_peers(peer, package, method):
    theirs = peer(package)["two_lags"][method]
    fit = sigmar.MAR(peer_panel("two_lags"), lags=2, intercept=False).fit(method=method)
    assert_allclose(fit.reduced_form.coefs, theirs["kron_BA"], atol=1e-6)
    assert_allclose(fit.forecast(4).mean.values, theirs["forecast"], atol=1e-6)
    assert_allclose(np.sum(fit.resid.values**2), theirs["rss"], rtol=1e-8)
    assert_allclose(np.abs(fit.matrix("B", lag=2)), np.abs(theirs["B"][1]), atol=1e-6)
    if method == "mle":
        assert_allclose(fit.loglik, theirs["loglik"], rtol=1e-9)


@pytest.mark.parametrize("package", ["mavats", "tensorts"])
def test_two_terms_match_the_peers(peer, package):
    theirs = peer(package)["two_terms"]["lse"]
    fit = sigmar.MAR(peer_panel("two_terms"), rank=2, intercept=False).fit()
    assert_allclose(fit.Pi, theirs["kron_BA_sum"], atol=1e-6)
    assert_allclose(fit.forecast(4).mean.values, theirs["forecast"], atol=1e-6)
    A, B = (
        np.array([fit.matrix(name, term=t).to_numpy().ravel() for t in (1, 2)])
        for name in "AB"
    )
    assert_allclose(A @ A.T, np.eye(2), atol=1e-12)
    assert abs(B[0] @ B[1]) < 1e-12 and B[0] @ B[0] > B[1] @ B[1]


def test_the_spatial_dynamic_panel_matches_spreg(spatial, peer):
    model, theirs = spatial[0], peer("spreg")["sdpd"]
    fit = sigmar.SpatialDynamicPanel(model.panel, model.network, intercept=False).fit()
    for name, (matrix, lag) in {
        "rho": ("C", 0),
        "own_lag": ("A", 1),
        "W_lag": ("C", 1),
    }.items():
        assert_allclose(fit.matrix(matrix, lag=lag), theirs[name], atol=1e-6)
        errors = fit.stderr(matrix, lag=lag, kind="gaussian", correction=False)
        assert_allclose(errors, theirs[f"se_{name}"], rtol=1e-6)
    assert_allclose(fit.loglik, theirs["loglik"], rtol=1e-9)
    assert_allclose(fit.variances, theirs["sigma2"], rtol=1e-6)
    assert_allclose(
        fit.network_effects().iloc[0],
        pd.Series(theirs["multipliers"])[["direct", "indirect", "total"]],
        atol=1e-6,
    )
    assert (fit.B == np.eye(8)).all(axis=None)


def test_every_extension_at_once_against_a_general_optimiser():
    """The penalised likelihood, written out from the data with dense matrices."""
    design = sigmar.random_design(
        2, 4, nonzeros=0, lags=2, star_lags=1, rank=2, networks=2, seed=1
    )
    X, z = (
        sigmar.simulate(design, 400, seed=0),
        np.random.default_rng(0).normal(size=(400, 1)),
    )
    h = {"C": 5.0, "A": 10.0, "B_diagonal": 2.0, "B_offdiagonal": 30.0}
    model = sigmar.SIGMAR(
        X, dict(zip("ab", design.Ws, strict=True)), lags=2, star_lags=1, rank=2, exog=z
    )
    fit = model.fit(lam=np.inf, shrinkage=h, drift=0, tails=np.inf)
    y, Ws, found = vec(X), design.Ws, fit.parameters
    v = fit._estimate.joint.scales.variables
    simple = np.linalg.qr(np.array([np.eye(4), *Ws]).reshape(3, -1).T)[0]
    off, weights = (
        1 - np.eye(2),
        np.where(np.eye(4), h["B_diagonal"], h["B_offdiagonal"]).ravel(),
    )
    shapes = [found.As.shape, found.Bs.shape, found.Cs.shape, found.Ds.shape]

    def unpack(theta):
        parts = np.split(theta, np.cumsum([np.prod(shape) for shape in shapes])[:-1])
        return [part.reshape(shape) for part, shape in zip(parts, shapes, strict=True)]

    def objective(theta):
        As, Bs, Cs, Ds = unpack(theta)
        G = np.eye(8) - sum(map(np.kron, Ws, Cs))
        Phis = [sum(map(np.kron, B, A)) for A, B in zip(As, Bs, strict=True)]
        Phis[0] = Phis[0] + sum(map(np.kron, Ws, Ds[0]))
        r = y[2:] @ G.T - y[1:-1] @ Phis[0].T - y[:-2] @ Phis[1].T
        shared = np.column_stack([np.ones(398), z[2:]])
        e = r - shared @ np.linalg.lstsq(shared, r, rcond=None)[0]
        charge = h["C"] * np.sum((Cs * off * v / v[:, None]) ** 2)
        for Phi in Phis:
            R = (Phi.reshape(4, 2, 4, 2).swapaxes(1, 2) * v / v[:, None]).reshape(16, 4)
            charge += h["A"] / 4 * np.sum((R * off.ravel()) ** 2)
            charge += weights @ np.sum((R - simple @ simple.T @ R) ** 2, axis=1)
        return (
            np.log(e.var(axis=0)).sum() / 2
            - np.linalg.slogdet(G)[1]
            + charge / (2 * 398)
        )

    ours = np.concatenate([found.As, found.Bs, found.Cs, found.Ds], axis=None)
    start = ours + np.random.default_rng(0).normal(0, 0.02, len(ours))
    general = minimize(objective, start, tol=1e-7)
    assert_allclose(objective(ours), general.fun, atol=1e-8)
    assert_allclose(unpack(general.x)[2], found.Cs, atol=1e-3)


@pytest.mark.parametrize("method", ["joint", "qmle", "bc"])
def test_the_defaults_spelt_out_give_the_basic_model(panel, network, method):
    free = (
        {"A": np.ones((3, 3)), "B": np.ones((4, 4)), "C": np.ones((3, 3))}
        if method == "joint"
        else {}
    )
    basic = sigmar.SIGMAR(panel, network).fit(method=method)
    spelt = sigmar.SIGMAR(
        panel, {"only": network}, lags=1, star_lags=0, rank=1, restrict=free
    ).fit(method=method)
    assert_allclose(spelt.Pi, basic.Pi, atol=1e-8)
    assert spelt.n_params == basic.n_params


def test_a_constant_regressor_is_the_intercept(panel, network):
    basic = sigmar.SIGMAR(panel, network).fit(**PLAIN)
    other = sigmar.SIGMAR(panel, network, intercept=False, exog=np.ones(300)).fit(
        **PLAIN
    )
    assert_allclose(other.Pi, basic.Pi, atol=1e-7)
    assert_allclose(other.matrix("exog")["x1"], basic.parameters.intercept, atol=1e-7)
    assert_allclose([other.loglik, other.n_params], [basic.loglik, basic.n_params])
    assert_allclose(
        other.forecast(3, exog=np.ones(3)).upper.values,
        basic.forecast(3).upper.values,
        atol=1e-6,
    )


@pytest.mark.filterwarnings("ignore::sigmar.SpecificationWarning")
def test_the_largest_rank_is_the_unrestricted_model(panel, network):
    two = panel.select(variables=["gdp", "cpi"])
    assert_allclose(
        sigmar.MAR(two, lags=2, rank=4).fit().reduced_form.coefs,
        sigmar.StackedVAR(two, lags=2).fit().reduced_form.coefs,
        atol=1e-8,
    )
    full = sigmar.GMAR(two, network, rank=4).fit(noise="scalar", **PLAIN)
    assert_allclose(full.C, sigmar.SIGMAR(two, network).fit(method="qmle").C, atol=1e-6)


def test_with_one_variable_a_star_lag_adds_nothing(spatial):
    model = spatial[0]
    basic, star = (
        sigmar.SIGMAR(model.panel, model.network, star_lags=q).fit(**PLAIN)
        for q in (0, 1)
    )
    assert_allclose(star.Pi, basic.Pi, atol=1e-7)
    assert star.n_params == basic.n_params
    assert abs(np.sum(star.B.to_numpy() * model.network.weights)) < 1e-12
    assert "cannot tell" in " ".join(star.summary().notes)


def test_two_networks_are_equivariant_to_their_order_and_scale():
    design = sigmar.random_design(2, 6, networks=2, star_lags=1, seed=2)
    X, (a, b) = sigmar.simulate(design, 500, seed=0), design.Ws
    first = sigmar.SIGMAR(X, {"a": a, "b": b}, star_lags=1).fit()
    second = sigmar.SIGMAR(X, {"b": b / 10, "a": a}, star_lags=1).fit()
    assert_allclose(second.Pi, first.Pi, atol=1e-4)
    for lag in (0, 1):
        assert_allclose(
            second.matrix("C", lag=lag, network="b"),
            10 * first.matrix("C", lag=lag, network="b"),
            atol=1e-3,
        )


@pytest.mark.parametrize("orders", [{"lags": 2}, {"rank": 2}, {"networks": 2}], ids=str)
def test_each_method_finds_the_truth_in_the_true_moments(orders):
    design = sigmar.random_design(3, 4, nonzeros=0, seed=0, **orders)
    form, p, W = design.reduced_form, len(design.As), np.hstack(design.Ws)
    xx = solve_discrete_lyapunov(
        form.companion, block_diag(form.cov, np.zeros((12 * p - 12,) * 2))
    )
    moments = Moments(
        xx[:12, :12],
        np.hstack(form.coefs) @ xx,
        xx,
        np.zeros(12),
        np.zeros(12 * p),
        10**9,
        3,
        False,
    )
    structure = Structure(p, 0, design.As.shape[1])
    for found in (
        fit_joint(moments, W, JointOptions(lam=np.inf, structure=structure)),
        fit_corrected(moments, W, lam=np.inf, structure=structure),
        fit_corrected(moments, W, lam=np.inf, structure=structure, correction="model"),
        project(first_step(moments, W), moments, W, lam=np.inf, structure=structure),
    ):
        assert_allclose(found.parameters.Phis, design.Phis, atol=1e-5)
        assert_allclose(found.parameters.Cs, design.Cs, atol=1e-5)


@pytest.mark.filterwarnings("ignore::sigmar.SpecificationWarning")
def test_restrictions_hold_exactly_and_are_counted(panel, network):
    pattern = pd.DataFrame(np.tril(np.ones((4, 4))), panel.units, panel.units)
    restrict = {"A": "diagonal", "B": pattern.iloc[::-1, ::-1], "C": "diagonal"}
    fit = sigmar.GMAR(panel, network, lags=2, restrict=restrict).fit(
        noise="diagonal", drift=0, tails=np.inf
    )
    for name, lag, free in [
        ("A", 2, np.eye(3)),
        ("B", 2, pattern),
        ("C", 0, np.eye(3)),
    ]:
        assert ((fit.matrix(name, lag=lag) != 0) == (free != 0)).all(axis=None)
        assert ((fit.stderr(name, lag=lag) != 0) == (free != 0)).all(axis=None)
    assert fit.n_params == 2 * (3 + 10 - 1) + 3 + 12 + 12


def test_sparse_factors_find_their_entries():
    A, B = np.diag([0.9, 0.7, 0.5, 0.6]), 0.6 * np.eye(12)
    A[2, 0], B[1:4, 0] = 0.3, 0.3
    design = sigmar.Parameters.of(
        A=A, B=B, C=0.2 * np.eye(4), W=random_network(12, seed=0)
    )
    fit = sigmar.SIGMAR(
        sigmar.simulate(design, 2000, seed=0),
        design.W,
        restrict={"A": "sparse", "B": "sparse"},
    ).fit()
    for found, truth in [(fit.A.to_numpy(), A), (fit.B.to_numpy(), B)]:
        assert found[truth != 0].all() and np.count_nonzero(found[truth == 0]) <= 1
