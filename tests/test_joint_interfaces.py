"""The joint estimator works through its interfaces, with implementations it has not seen."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

import sigmar
from sigmar.algebra import vec
from sigmar.designs import random_network
from sigmar.estimation.joint.adaptation import Adaptation
from sigmar.estimation.joint.fit import fit_adaptive, fit_joint
from sigmar.estimation.joint.latent import LatentState, WorkingFit, alternate_with_state
from sigmar.estimation.joint.options import JointOptions
from sigmar.estimation.joint.shrinkage import NO_SHRINKAGE
from sigmar.estimation.log_determinant import LogDeterminant, log_determinant
from sigmar.estimation.moments import regression_data, second_moments
from sigmar.estimation.noise_model import NoiseModel
from sigmar.estimation.spatial_weights import (
    FixedWeights,
    Observations,
    SpatialWeights,
    star_rows,
)
from sigmar.estimation.star_moments import StarMoments
from sigmar.estimation.structure import Structure

K, N, DATES = 2, 4, 161
PLAIN = JointOptions(lam=np.inf, shrinkage=NO_SHRINKAGE, drift=0, tails=np.inf)


class MeanLogDeterminant(LogDeterminant):
    def __init__(self, networks):
        self.parts = [log_determinant(W) for W in networks]

    def value(self, C):
        return np.mean([part(C) for part in self.parts])

    def derivatives(self, C):
        gradients, hessians = zip(*(p.derivatives(C) for p in self.parts), strict=True)
        return np.mean(gradients, axis=0), np.mean(hessians, axis=0)

    def max_step(self, C, step):
        return min(part.max_step(C, step) for part in self.parts)


class TwoNetworksInTurn(SpatialWeights):
    """One network for half of the dates to explain, and then another."""

    def __init__(self, early, late):
        self.networks = [early, late]
        self.reference = late
        self.by_date = np.array([early] * (DATES // 2 + 1) + [late] * (DATES // 2))

    def spatial_lag(self, X):
        return np.einsum("tij,taj->iat", self.by_date, X)

    def moments(self, data, clean):
        y, x = (clean(rows)[0] for rows in regression_data(data.X))
        stars = star_rows(self, data).transpose(2, 0, 1)
        s, means = clean(stars.reshape(len(stars), -1))
        s = s.reshape(len(y), N, -1)
        found = StarMoments(
            own_star=np.einsum("tia,tib->iab", y.reshape(len(y), N, K), s) / len(stars),
            star_star=np.einsum("tia,tib->iab", s, s) / len(stars),
            star_x=np.einsum("tia,tb->iab", s, x) / len(stars),
            means=means.reshape(N, -1),
        )
        return replace(data.moments(clean), stars=found)

    def log_determinant(self, scales):
        return MeanLogDeterminant([W / scales for W in self.networks])


def centre(rows):
    return rows - rows.mean(axis=0), rows.mean(axis=0)


def fit_with(weights, X, options):
    data = Observations(X, options.structure)
    return fit_adaptive(data, weights.moments(data, centre), weights, options)


def test_a_network_that_changes_is_fitted_by_the_same_updates():
    weights = TwoNetworksInTurn(random_network(N, seed=0), random_network(N, seed=1))
    A = np.array([[0.5, 0.1], [0.0, 0.3]])
    C = np.array([[0.4, 0.1], [-0.1, 0.3]])
    D = np.array([[-0.2, 0.0], [0.1, 0.2]])
    rng = np.random.default_rng(0)
    y = np.zeros((DATES, K * N))
    for t in range(1, DATES):
        Phi = np.kron(np.eye(N), A) + np.kron(weights.by_date[t - 1], D)
        G = np.eye(K * N) - np.kron(weights.by_date[t], C)
        y[t] = np.linalg.solve(G, 1 + Phi @ y[t - 1] + rng.normal(size=K * N))
    X = y.reshape(DATES, N, K).swapaxes(1, 2)
    stars = X @ weights.by_date.swapaxes(1, 2)

    def residuals(theta):
        A, C, D = theta.reshape(3, K, K)
        return X[1:] - A @ X[:-1] - C @ stars[1:] - D @ stars[:-1]

    def neg_loglik(theta):
        C = theta.reshape(3, K, K)[1]
        Gs = [np.eye(K * N) - np.kron(W, C) for W in weights.networks]
        jacobian = np.linalg.slogdet(Gs)[1].mean()
        return np.log(residuals(theta).var(axis=0)).sum() / 2 - jacobian

    general = minimize(neg_loglik, np.ravel([A, C, D]), tol=1e-9).x
    structure = Structure(star_lags=1, identity=True)
    found = fit_with(weights, X, replace(PLAIN, structure=structure))[0].parameters

    assert_allclose(np.ravel([found.A, found.C, found.Ds[0, 0]]), general, atol=1e-5)
    assert_allclose(found.intercept, vec(residuals(general).mean(axis=0)), atol=1e-4)


@pytest.mark.parametrize("star_lags", [0, 1])
def test_star_variables_formed_by_date_give_the_fixed_fit(star_lags):
    design = sigmar.random_design(K, N, seed=1)
    X = sigmar.simulate(design, DATES, seed=1) * [[100], [1]]
    options = JointOptions(
        structure=Structure(star_lags=star_lags), drift=0.01, tails=5
    )
    by_date, _ = fit_with(TwoNetworksInTurn(design.W, design.W), X, options)
    fixed, _ = fit_with(FixedWeights(design.W), X, options)

    assert_allclose(by_date.parameters.Pi, fixed.parameters.Pi, atol=1e-6)
    assert_allclose(by_date.parameters.intercept, fixed.parameters.intercept, atol=1e-6)


class OneMatrixForAllUnits(NoiseModel):
    name = "shared"
    correlated = True

    def fit(self, R):
        return np.broadcast_to(R.mean(axis=0), R.shape)

    def n_parameters(self, k, n):
        return k * (k + 1) // 2

    def directions(self, Omega):
        raise NotImplementedError  # only standard errors ask


def test_a_new_noise_model_is_one_class():
    design = sigmar.random_design(K, N, nonzeros=0, seed=2)
    X = sigmar.simulate(design, DATES, seed=2)

    def neg_loglik(theta):
        A, C = theta.reshape(2, K, K)
        E = X[1:] - A @ X[:-1] - C @ X[1:] @ design.W.T
        V = np.cov(np.hstack(E - E.mean(axis=0)), bias=True)
        G = np.eye(K * N) - np.kron(design.W, C)
        return N / 2 * np.linalg.slogdet(V)[1] - np.linalg.slogdet(G)[1]

    options = replace(
        PLAIN, noise=OneMatrixForAllUnits(), structure=Structure(identity=True)
    )
    found = fit_joint(second_moments(X), design.W, options).parameters
    general = minimize(neg_loglik, np.ravel([design.A, design.C]), tol=1e-9).x
    assert_allclose(np.ravel([found.A, found.C]), general, atol=1e-5)


@dataclass(frozen=True)
class WorstDateLeftOut(LatentState):
    """Gives next to no weight to the date with the largest residuals."""

    moments: object
    date: int | None = None

    def updated(self, data, fit):
        residuals, _ = centre(fit.residuals(data))
        date = int(np.square(residuals).sum(axis=1).argmax())
        if date == self.date:
            return None
        variances = np.where(np.arange(len(residuals)) == date, 1e12, 1.0)
        clean = Adaptation(0.0, np.inf, variances, self.moments).clean
        return WorstDateLeftOut(fit.weights.moments(data, clean), date)

    def score(self, data, parameters):
        raise NotImplementedError  # only results ask


def test_a_new_latent_state_uses_the_same_loop():
    design = sigmar.random_design(K, N, nonzeros=0, seed=3)
    X = sigmar.simulate(design, DATES, seed=3)
    X[-1] += 30
    weights = FixedWeights(design.W)
    moments = weights.with_stars(second_moments(X))
    start = WorkingFit.start(moments, weights, PLAIN)
    fit, state = alternate_with_state(Observations(X), WorstDateLeftOut(moments), start)

    def C_of(fit):
        return fit.scales.parameters(fit.problem, fit.base.blocks).C

    without = fit_joint(second_moments(X[:-1]), design.W, PLAIN).parameters.C
    assert state.date == DATES - 2
    assert_allclose(C_of(fit), without, atol=0.01)
    assert np.abs(C_of(start) - without).max() > 0.1
