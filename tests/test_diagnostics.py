import numpy as np
import pytest
from scipy.signal import lfilter

import sigmar

TESTS = [
    "diagonal",
    "kronecker",
    "equal_variances",
    "serial_correlation",
    "normality",
    "cross_correlation",
]


def fitted(design, noise=None, method="joint", **changes):
    parts = {
        "A": design.A,
        "B": design.B,
        "C": 0.3 * np.eye(3),
        "W": design.W,
    } | changes
    X = sigmar.simulate(sigmar.Parameters.of(**parts), 600, noise=noise, seed=0)
    factors = {"factors": 0} if method == "joint" else {}  # or they would mend a fault
    return sigmar.SIGMAR(X, design.W).fit(method=method, **factors)


def shared_shock(rng, shape):
    shocks = rng.normal(size=shape)
    shocks[:, 0, 1] += shocks[:, 2, 0]
    return shocks


@pytest.mark.filterwarnings("ignore::sigmar.IdentificationWarning")
@pytest.mark.parametrize("method", ["joint", "qmle", "bc"])
def test_true_hypotheses_stand(design, method):
    fit = fitted(design, method=method)
    for name in TESTS if method == "joint" else TESTS[:3]:
        assert getattr(fit, f"test_{name}")().pvalue > 0.001, name
    assert (
        fitted(design, method=method, C=np.zeros((3, 3))).test_network().pvalue > 0.001
    )


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("network", {}),
        ("diagonal", {"C": 0.3 * np.tri(3) / 2}),
        ("kronecker", {"S": 0.2 * np.eye(12, k=5)}),
        ("equal_variances", {"cov": np.linspace(1, 2, 12)}),
        (
            "serial_correlation",
            {
                "noise": lambda rng, s: lfilter(
                    [1, 0, 0.3], 1, rng.normal(size=s), axis=0
                )
            },
        ),
        ("normality", {"noise": lambda rng, s: rng.exponential(size=s)}),
        ("cross_correlation", {"noise": shared_shock}),
    ],
)
@pytest.mark.filterwarnings("ignore::sigmar.SpecificationWarning")
def test_false_hypotheses_fall(design, name, fault):
    assert getattr(fitted(design, **fault), f"test_{name}")().pvalue < 1e-6


def test_a_symmetric_network_is_reported():
    W = np.array([[0, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0]])
    truth = sigmar.Parameters.of(
        A=np.eye(2), B=0.5 * np.eye(3), C=[[0.3, 0.5], [-0.5, 0.3]], W=W
    )
    model = sigmar.SIGMAR(sigmar.simulate(truth, 2000, seed=0), W)
    with pytest.warns(sigmar.IdentificationWarning, match="symmetric"):
        assert sigmar.check_network(W)
    with pytest.warns(sigmar.IdentificationWarning) as caught:
        qmle = model.fit(method="qmle")
    assert "symmetric" in str(caught[0].message)
    assert "second maximum" in str(caught[1].message)
    assert "symmetric" in str(qmle.summary())
    joint = model.fit()  # the lags resolve it
    assert (abs(joint.C - truth.C) < 3 * joint.stderr("C")).all(axis=None)
    assert (joint.stderr("C") < 0.1).all(axis=None)


def test_a_sound_fit_raises_no_doubt(panel, network):
    assert sigmar.check_network(network) == []
    assert sigmar.SIGMAR(panel, network).fit().check_identification() == []


@pytest.mark.filterwarnings("ignore::sigmar.ConvergenceWarning")
def test_nearly_singular_information_is_reported(panel, network):
    values = panel.values.copy()
    values[:, 1] = values[:, 0] + 0.01 * values[:, 1]
    fit = sigmar.SIGMAR(values, network).fit(noise="separable")
    with pytest.warns(sigmar.IdentificationWarning, match="singular"):
        fit.check_identification()


def test_tests_that_cannot_be_made_say_so(panel, network):
    with pytest.raises(sigmar.InputError, match="T > kn"):
        sigmar.SIGMAR(panel.values[:13], network).fit(shrinkage=100).test_kronecker()
    with pytest.raises(sigmar.InputError, match="0 restrictions"):
        sigmar.SIGMAR(panel.values[:, :1], network).fit().test_diagonal()
