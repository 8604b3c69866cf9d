"""Intervals and bands under shrinkage."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import sigmar
from sigmar import InputError
from sigmar.algebra import vec
from sigmar.analysis.impulse import impacts, responses
from sigmar.estimation.coefficients import as_blocks
from sigmar.estimation.common_shocks import ShockCovariance
from sigmar.inference.covariance import Sample, fitted_covariance
from sigmar.inference.overlooked import _terms_beside_factors, common_shock_terms
from sigmar.inference.posterior import _tapered_sum

pytestmark = pytest.mark.filterwarnings("ignore::sigmar.SigmarWarning")


@pytest.fixture(scope="module")
def look_alikes():
    """The G7's fit as the truth, and default fits to samples of the same length."""
    data = sigmar.datasets.load_pwt()
    truth = sigmar.SIGMAR(data.panel, data.network).fit().parameters
    samples = [sigmar.simulate(truth, 67, seed=seed) for seed in range(15)]
    return truth, [sigmar.SIGMAR(X, truth.W).fit() for X in samples]


@pytest.mark.parametrize("name", ["C", "A", "B", "Kronecker"])
def test_intervals_cover_without_being_far_too_wide(look_alikes, name):
    truth, fits = look_alikes
    true = truth.Phi - truth.S if name == "Kronecker" else getattr(truth, name)
    errors = np.array([fit.matrix(name) - true for fit in fits])
    stderr = np.array([fit.stderr(name) for fit in fits])
    assert np.mean(abs(errors) <= 1.96 * stderr) >= 0.9
    # B's errors are mostly one scale for each sample, too few here to measure their size.
    if name != "B":
        assert np.mean(stderr**2) < 2**2 * np.mean(errors**2)


def test_bands_cover(look_alikes):
    truth, fits = look_alikes
    form = truth.reduced_form
    true = responses(form, impacts(form.cov, truth.G, "generalized", np.eye(28)), 4)
    bands = [fit.irf(4, level=0.9, replications=39) for fit in fits]
    inside = np.array([(each.lower <= true) & (true <= each.upper) for each in bands])
    assert (inside.mean(axis=(0, 2, 3)) > 0.85).all()


def test_in_a_long_sample_the_posterior_is_the_information(design):
    X = sigmar.simulate(design, 20_000, seed=0)
    fit = sigmar.SIGMAR(X, design.W).fit(noise="diagonal", support=design.S)
    for name in ("C", "A", "B", "S", "Pi"):
        assert_allclose(fit.stderr(name), fit.stderr(name, kind="gaussian"), rtol=0.15)


def test_without_shrinkage_there_is_no_posterior(panel, network):
    fit = sigmar.SIGMAR(panel, network).fit(shrinkage=0)
    assert_array_equal(fit.stderr("C"), fit.stderr("C", kind="sandwich"))
    with pytest.raises(InputError, match="sandwich"):
        fit.stderr("C", kind="posterior")
    with pytest.raises(InputError, match='bands="bootstrap"'):
        fit.irf(2, level=0.9, bands="posterior")


def test_the_options_of_bands(panel, network):
    fit = sigmar.SIGMAR(panel, network).fit()
    first, again, other = (
        fit.irf(2, level=0.9, replications=20, seed=seed).upper for seed in (0, 0, 1)
    )
    assert_array_equal(first, again)
    assert not np.array_equal(first, other)

    drawn = fit.irf(1, level=0.8)
    resampled = fit.irf(1, level=0.8, bands="bootstrap", replications=30)
    ratio = np.mean(resampled.upper - resampled.lower) / np.mean(
        drawn.upper - drawn.lower
    )
    assert 0.6 < ratio < 1.4
    for options, message in [
        ({"bands": "bootstrap"}, "level="),
        ({"level": 0.9, "bands": "normal"}, "posterior"),
        ({"level": 0.9, "bands": "posterior", "wild": True}, "wild"),
    ]:
        with pytest.raises(InputError, match=message):
            fit.irf(2, **options)


def test_the_tapered_sum_adds_up_the_responses():
    form = sigmar.random_design(2, 3, lags=2, seed=0).reduced_form
    Theta = responses(form, np.eye(6), 9)
    expected = np.tensordot(1 - np.arange(10) / 10, Theta, 1)
    assert_allclose(_tapered_sum(form.coefs, 10), expected, atol=1e-12)


def test_both_formulas_for_a_weak_common_shock_agree_without_loadings(design):
    y = vec(sigmar.simulate(design, 201, seed=0))
    sample = Sample(y[1:], y[:-1], as_blocks(design), design.W, "correlated")
    nothing = ShockCovariance(np.empty((12, 0)), fitted_covariance(sample).own)
    general = _terms_beside_factors(sample, nothing)
    for found, expected in zip(general, common_shock_terms(sample), strict=True):
        assert_allclose(found, expected, atol=1e-9)
