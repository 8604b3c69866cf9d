import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.stats import ttest_rel

import sigmar

MODELS = {"AR": sigmar.IndividualAR, "GVAR": sigmar.GVAR}


def race(panel, network, models=MODELS, **options):
    return sigmar.backtest(
        models,
        panel,
        network,
        progress=False,
        **{"window": 100, "start": "2017Q1"} | options,
    )


def test_changing_the_future_cannot_change_a_forecast(panel, network):
    models = MODELS | {"SIGMAR": sigmar.SIGMAR}
    options = {
        "start": "2019Q1",
        "horizons": [1, 2],
        "transform": lambda p: p.diff().standardize(),
    }
    values = panel.values.copy()
    values[-2:] += 50
    before, after = (
        race(data, network, models, **options).errors.set_index("origin")[
            ["forecast", "lower", "upper"]
        ]
        for data in (panel, panel.with_values(values))
    )
    known = before.index < pd.Period("2019Q3")
    assert before[known].equals(after[known])
    assert (before[~known] != after[~known]).all(axis=None)


@pytest.mark.parametrize(
    ("expanding", "lengths"), [(False, [50, 50, 50]), (True, [50, 51, 52])]
)
def test_each_window_gets_its_own_dates_and_network(panel, network, expanding, lengths):
    seen = []

    def spy(window, W):
        seen.append((len(window), str(window.times[-1]), str(W[1])))
        return sigmar.IndividualAR(window)

    options = {"window": 50, "start": "2000Q1", "end": "2000Q3", "expanding": expanding}
    result = race(
        panel, lambda last: (network, last), {"spy": spy}, horizons=[1, 2], **options
    )
    origins = ["1999Q4", "2000Q1", "2000Q2"]
    assert seen == list(zip(lengths, origins, origins, strict=True))
    assert result.msfe()["windows"].tolist() == [3, 2]


def test_the_test_of_accuracy_needs_a_benchmark(panel, network):
    with pytest.raises(sigmar.InputError, match=r"needs a benchmark.*'AR'"):
        race(panel, network).diebold_mariano(None)


def test_the_tables_follow_from_the_errors(panel, network):
    result = race(panel, network)
    errors = result.errors.set_index(["model", "time", "unit", "variable"]).sort_index()
    actual = panel.to_frame().loc[("2018Q2", "Laos"), "cpi"]
    assert errors.loc[("GVAR", "2018Q2", "Laos", "cpi"), "actual"] == actual
    losses = (errors["error"] ** 2).groupby(["model", "time"]).mean().unstack("model")
    table = result.msfe(benchmark="AR").droplevel("horizon")
    assert_allclose(table[["msfe", "se"]].T, [losses.mean(), losses.sem()])
    assert_allclose(
        table.loc["GVAR", "ratio"], losses["GVAR"].mean() / losses["AR"].mean()
    )
    assert_allclose(
        result.diebold_mariano("AR")["p-value"],
        ttest_rel(losses["GVAR"], losses["AR"]).pvalue,
    )
    assert_allclose(
        result.msfe(["unit", "variable"]).loc["AR", "msfe"].mean(), losses["AR"].mean()
    )
    assert 0.8 < result.coverage().loc[("AR", 1), "coverage"] < 0.97
    result.plot().canvas.draw()


def test_a_model_that_peeks_at_the_whole_panel_is_refused(panel, network):
    with pytest.raises(sigmar.InputError, match="window that it was given"):
        race(panel, network, {"cheat": lambda window, W: sigmar.IndividualAR(panel)})


def test_workers_change_nothing(panel, network):
    assert race(panel, network, workers=2).errors.equals(race(panel, network).errors)


def test_failures_are_reported(panel, network):
    def fragile(window, W):
        if window.times[-1].year == 2018:
            raise RuntimeError("not this year")
        return sigmar.IndividualAR(window)

    with pytest.warns(sigmar.DataWarning, match="4 fits failed.*not this year"):
        result = race(panel, network, {"AR": sigmar.IndividualAR, "fragile": fragile})
    assert result.failures["origin"].dt.year.tolist() == [2018] * 4
    assert result.msfe(benchmark="AR").loc[
        ("fragile", 1), ["windows", "ratio"]
    ].tolist() == [8, 1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"network": None}, "'GVAR' need a network"),
        ({"models": [sigmar.MAR]}, "must map names"),
        ({"window": 400, "start": None}, "both to fit and to forecast"),
        ({"horizons": 0}, "horizons"),
        ({"network": lambda last: {}[last]}, "no network for the origin 2016Q4"),
        ({"transform": lambda p: p.with_values(np.tanh(p.values))}, "can be undone"),
    ],
)
def test_bad_options(panel, network, options, message):
    with pytest.raises(sigmar.InputError, match=message):
        race(panel, **{"network": network} | options)
