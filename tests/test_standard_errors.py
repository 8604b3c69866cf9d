import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag
from statsmodels.tools.numdiff import approx_fprime

import sigmar
from sigmar.algebra import normalize, vec


def test_one_variable_matches_spreg(spatial):
    model, spreg = spatial
    fit, plain = model.fit(method="qmle"), {"kind": "gaussian", "correction": False}
    assert_allclose(fit.stderr("C", **plain), spreg["se_rho"], rtol=1e-6)
    assert_allclose(fit.first_step.stderr("Phi", **plain), spreg["se_Phi"], rtol=1e-6)
    joint = model.fit(noise="scalar", shrinkage=0)
    assert_allclose(joint.stderr("C", **plain), spreg["se_rho"], rtol=1e-6)
    assert_allclose(joint.stderr("Phi", **plain), spreg["se_Phi"], rtol=1e-6)


@pytest.mark.parametrize("noise", ["scalar", "diagonal", "separable"])
def test_the_block_formulas_equal_dense_finite_differences(noise):
    """The information of a normal VAR, and the scores, by numerical derivatives."""
    design = sigmar.random_design(2, 3, nonzeros=2, seed=3)
    X = sigmar.simulate(
        design, 3001, noise=lambda rng, shape: rng.standard_t(6, shape), seed=0
    )
    free, y, x, T = design.S != 0, vec(X[1:]), vec(X[:-1]), 3000
    fit = sigmar.SIGMAR(X, design.W, intercept=False).fit(
        noise=noise, support=free, shrinkage=0
    )
    found, variances = fit.parameters, fit.parameters.cov.diagonal()
    noise_part = {
        "scalar": variances[:1],
        "diagonal": variances,
        "separable": [*variances[::2], *found.cov[1, :2] / variances[0]],
    }[noise]
    theta = np.r_[
        found.A.ravel()[1:], found.B.ravel(), found.C.ravel(), found.S[free], noise_part
    ]

    def matrices(theta):
        A, B, C, entries, v = np.split(theta, [3, 12, 16, 18])
        A, B = normalize(np.r_[found.A[0, 0], A].reshape(2, 2), B.reshape(3, 3))
        S = np.zeros((6, 6))
        S[free] = entries
        if noise == "separable":
            cov = block_diag(*(d * np.array([[1, v[3]], v[3:]]) for d in v[:3]))
        else:
            cov = np.diag(v * np.ones(6))
        return sigmar.Parameters.of(
            A=A, B=B, C=C.reshape(2, 2), S=S, W=design.W, cov=cov
        )

    def derivative(function):
        return approx_fprime(
            theta, lambda t: np.ravel(function(matrices(t))), centered=True
        ).T

    def logliks(p):
        u, cov = y - x @ p.Pi.T, p.reduced_form.cov
        return (
            -(np.linalg.slogdet(cov)[1] + np.sum(u @ np.linalg.inv(cov) * u, axis=1))
            / 2
        )

    precision = np.linalg.inv(found.reduced_form.cov)
    dPi, dcov = derivative(lambda p: p.Pi), derivative(lambda p: p.reduced_form.cov)
    information = dPi @ np.kron(precision, x.T @ x) @ dPi.T
    information += T / 2 * dcov @ np.kron(precision, precision) @ dcov.T
    inverse, scores = np.linalg.inv(information), derivative(logliks)

    for name in ("A", "B", "C", "S", "Phi", "Pi"):
        d = derivative(lambda p, name=name: getattr(p, name))
        gaussian = (
            fit.stderr(name, kind="gaussian", correction=False).to_numpy().ravel()
        )
        assert_allclose(
            gaussian, np.sqrt(np.diag(d.T @ inverse @ d)), rtol=1e-5, atol=1e-10
        )
        # The sandwich uses the observed curvature, which differs by O(1/√T).
        sandwich = np.linalg.norm(d.T @ inverse @ scores, axis=1)
        assert_allclose(
            fit.stderr(name).to_numpy().ravel(), sandwich, rtol=0.05, atol=1e-10
        )


def test_the_first_steps_two_formulas_agree_under_normality(design):
    first = (
        sigmar.SIGMAR(sigmar.simulate(design, 4000, seed=0), design.W)
        .fit(method="qmle")
        .first_step
    )
    for name in ("C", "Phi", "Pi"):
        assert_allclose(
            first.stderr(name), first.stderr(name, kind="gaussian"), rtol=0.1
        )


@pytest.mark.filterwarnings("ignore:The likelihood has a second maximum")
@pytest.mark.parametrize("seed", range(6))
def test_one_variable_has_standard_errors_under_the_default(seed):
    design = sigmar.random_design(1, 8, seed=seed)
    fit = sigmar.SIGMAR(sigmar.simulate(design, 150, seed=seed), design.W).fit()
    assert 0.01 < fit.stderr("C").iloc[0, 0] < 0.2


def test_standard_errors_follow_the_units_of_measurement(panel, network):
    d = np.array([[1e9], [1], [1e-4]])
    fit, other = (
        sigmar.SIGMAR(panel.values * scale, network).fit() for scale in (1, d)
    )
    assert_allclose(other.stderr("C") * d.T / d, fit.stderr("C"), rtol=1e-5)


@pytest.mark.parametrize("wild", [False, True])
def test_the_bootstrap_agrees_with_the_formula(panel, network, wild):
    fit = sigmar.SIGMAR(panel, network).fit(method="qmle", starts=1)
    ratio = fit.stderr("C", kind="bootstrap", replications=80, wild=wild) / fit.stderr(
        "C"
    )
    assert 0.85 < ratio.mean(axis=None) < 1.15
    assert 0 < fit.stderr("A", replications=80, wild=wild).max(axis=None) < 0.1


@pytest.mark.filterwarnings("ignore::sigmar.SpecificationWarning")
def test_weights_do_not_cancel_the_wild_multipliers(panel, network):
    fit = sigmar.GMAR(panel, network).fit(noise="diagonal", tails=3)
    wild = fit.stderr("C", kind="bootstrap", replications=40, wild=True)
    ratio = wild / fit.stderr("C", kind="sandwich")
    assert 0.8 < ratio.mean(axis=None) < 1.2


def test_replicates_differ_and_do_not_depend_on_the_workers(panel, network):
    fit = sigmar.SIGMAR(panel, network).fit(method="bc")
    one, two, reseeded = (
        fit.bootstrap(
            lambda fit: fit.C[0, 0], replications=4, workers=workers, seed=seed
        )
        for workers, seed in [(1, 0), (2, 0), (1, 1)]
    )
    assert one == two
    assert len({*one, *reseeded}) == 8


def test_intervals_and_their_options(panel, network):
    fit = sigmar.SIGMAR(panel, network).fit()
    lower, upper = fit.conf_int("S", level=0.9)
    assert_allclose(upper - lower, 2 * 1.644854 * fit.stderr("S"), rtol=1e-6)
    assert ((fit.stderr("S") > 0) == (fit.S != 0)).all(axis=None)
    for call, message in [
        (lambda: fit.stderr("D"), "name must be"),
        (lambda: fit.stderr("C", wild=True), "belongs to"),
        (lambda: fit.stderr("C", kind="bootstrap", replications=1), "at least 2"),
        (
            lambda: (
                sigmar.SIGMAR(panel, network)
                .fit(method="bc")
                .stderr("C", kind="gaussian")
            ),
            "bootstrap",
        ),
    ]:
        with pytest.raises(sigmar.InputError, match=message):
            call()


def test_a_summary_survives_a_panel_too_short_for_formulas():
    W = sigmar.designs.random_network(40, seed=0)
    truth = sigmar.Parameters.of(
        A=np.eye(2), B=0.5 * np.eye(40), C=0.3 * np.eye(2), W=W
    )
    fit = sigmar.SIGMAR(sigmar.simulate(truth, 18, seed=1), W).fit()
    assert 'kind="bootstrap"' in str(fit.summary())


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_memory_at_the_size_of_a_full_gvar():
    program = """
import numpy as np, sigmar
W = sigmar.designs.random_network(33, seed=0)
truth = sigmar.Parameters.of(A=np.eye(6), B=0.7 * np.eye(33), C=0.2 * np.eye(6), W=W)
model = sigmar.SIGMAR(sigmar.simulate(truth, 400, seed=0), W)
joint, qmle = model.fit(), model.fit(method="qmle")
for name in ("A", "B", "C", "S", "Pi"):
    joint.stderr(name), joint.stderr(name, kind="gaussian")
qmle.stderr("C"), qmle.first_step.stderr("Phi")
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, check=True
    )
    assert int(done.stdout) < 500_000  # kilobytes


def test_the_products_have_errors_of_their_own():
    design = sigmar.random_design(2, 4, nonzeros=3, seed=0)
    support = design.S != 0

    def fitted(seed, units=(1, 1)):
        X = sigmar.simulate(design, 1000, seed=seed) * np.c_[list(units)]
        options = {"support": support, "shrinkage": 0, "drift": 0, "tails": np.inf}
        return sigmar.SIGMAR(X, design.W).fit(**options)

    fit = fitted(0)
    errors = fit.stderr("Kronecker").to_numpy()
    assert_allclose(fit.matrix("Kronecker"), np.kron(fit.B, fit.A), atol=1e-12)
    assert_allclose(errors[~support], fit.stderr("Phi").to_numpy()[~support])

    draws = [fitted(seed).matrix("Kronecker") for seed in range(60)]
    ratios = errors / np.std(draws, axis=0, ddof=1)
    assert 0.85 < np.median(ratios) < 1.15
    assert ((ratios[support] > 0.7) & (ratios[support] < 1.4)).all()

    # Unlike those of A and B, the t-statistics do not depend on the variables' units.
    other = fitted(0, units=(100, 1))
    t = fit.matrix("Kronecker") / errors
    assert_allclose(other.matrix("Kronecker") / other.stderr("Kronecker"), t, rtol=1e-4)
    fit.plot("Kronecker")
    assert fit.stderr("Kronecker", kind="bootstrap", replications=3).shape == (8, 8)
