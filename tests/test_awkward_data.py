"""Data that must fit as they are, and data that must be refused or doubted."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from sigmar import (
    MAR,
    SIGMAR,
    DataWarning,
    IndividualAR,
    InputError,
    Network,
    Panel,
    StationarityWarning,
)

pytestmark = pytest.mark.filterwarnings("ignore::sigmar.IdentificationWarning")
METHODS = ["joint", "qmle", "bc"]


@pytest.mark.parametrize("method", METHODS)
def test_dividing_the_network_by_ten_multiplies_C_by_ten(panel, network, method):
    whole, tenth = (
        SIGMAR(panel, network.to_frame() / d).fit(method=method) for d in (1, 10)
    )
    assert_allclose(tenth.C, 10 * whole.C, atol=1e-3)
    assert_allclose(tenth.Pi, whole.Pi, atol=1e-4)


@pytest.mark.parametrize(
    ("case", "method"),
    list(product(["island", "two units", "integers", "one variable"], METHODS)),
)
def test_awkward_data_fit(panel, network, method, case):
    W = network.to_frame()
    if case == "island":
        W.loc["Fiji"] = W["Fiji"] = 0.0
    elif case == "one variable":
        panel = panel.select(variables="gdp")
    elif case == "two units":
        panel = panel.select(units=["Chad", "Peru"]).renamed(
            ["São Tomé 1", "St. Kitts"]
        )
        W = Network.from_edges([tuple(panel.units)], directed=False)
    else:
        panel = panel.with_values((10 * panel.values).astype(int))
    fit = SIGMAR(panel, W).fit(method=method)
    assert fit.converged
    assert np.var(fit.reduced_resid.values) < np.var(panel.values)
    assert str(panel.units[0]) in str(fit.summary())


@pytest.mark.parametrize("grow", [lambda t: 0.2 * t, lambda t: np.exp(t / 50)])
def test_a_trend_gets_a_warning(panel, network, grow):
    values = panel.values.copy()
    values[:, 1] += grow(np.arange(len(panel)))[:, None]
    with pytest.warns(StationarityWarning, match=r"of 'cpi' trend.*diff\(\)"):
        SIGMAR(panel.with_values(values), network)


def test_a_transposed_array(panel, network):
    with pytest.raises(InputError, match=r"transposed: values.swapaxes\(1, 2\)"):
        SIGMAR(panel.values.swapaxes(1, 2), network.weights)
    with pytest.raises(InputError, match=r"Too few periods.*transposed"):
        MAR(panel.values.T)
    with pytest.warns(DataWarning, match="transposed"):
        MAR(np.random.default_rng(0).normal(size=(10, 2, 60)))


def test_too_many_series_are_refused_at_once():
    with pytest.raises(InputError, match=r"40,000 series.*\d GB"):
        MAR(Panel(np.ones((2, 2, 20_000))))


def test_an_explosive_fit_names_the_variable_to_difference():
    shocks = np.random.default_rng(0).normal(size=(200, 2, 4))
    for t in range(1, 200):
        shocks[t, 1] += 1.02 * shocks[t - 1, 1]
    panel = Panel(shocks, variables=["calm", "wild"])
    with pytest.warns(StationarityWarning) as caught:
        IndividualAR(panel).fit()
    assert "of 'wild' cannot be told from random walks" in str(caught[-1].message)
