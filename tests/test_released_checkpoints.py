"""Checkpoints that release 0.1.0 wrote under Python 3.11 resume without recomputing.

Each study below was run by that release, into the file of its name. The compiled code of
the functions that they pass is part of each task's name, so those must not be edited.
"""

import shutil
import sys
from functools import partial, wraps
from pathlib import Path

import pandas as pd
import pytest

import sigmar
from sigmar import Panel
from sigmar.studies.fingerprints import fingerprint

RELEASED = Path(__file__).parent / "reference" / "released"
COUNTRIES = ["DEU", "FRA", "ITA"]


def gdp_levels():
    """Levels, since a logarithm's last digit may depend on the processor."""
    data = sigmar.datasets.load_pwt(
        countries=COUNTRIES, variables=["gdp"], growth=False
    )
    return data.panel


def transformed_backtests(checkpoint):
    """Run one window for each way of passing the library's own transformations."""
    transforms = [
        Panel.log,
        Panel.diff,
        Panel.standardize,
        partial(Panel.diff, periods=2),
        partial(Panel.scale, factor=0.001),
        lambda panel: panel.log().diff(),
        # One function twice, since the hash notices which objects are shared.
        partial(compose, Panel.log, Panel.diff, Panel.diff),
    ]
    for transform in transforms:
        sigmar.backtest(
            {"AR": sigmar.IndividualAR},
            gdp_levels(),
            start=2017,
            transform=transform,
            progress=False,
            checkpoint=checkpoint,
        )


def compose(first, second, third, panel):
    return third(second(first(panel)))


def network_backtest(checkpoint):
    weights = [[0, 0.75, 0.25], [0.5, 0, 0.5], [0.25, 0.75, 0]]
    models = {
        "GVAR": partial(sigmar.GVAR, lags=2),
        "own": lambda panel, network: sigmar.GVAR(panel, network).fit(),
    }
    sigmar.backtest(
        models,
        gdp_levels().diff(),
        sigmar.Network(weights, units=COUNTRIES),
        window=65,
        horizons=[1, 2],
        level=0.8,
        transform=Panel.standardize,
        progress=False,
        checkpoint=checkpoint,
    )


def sample_mean(rng, T, scale=2.0):
    return {"mean": scale * rng.normal(size=T).mean(), "label": f"T = {T}"}


def monte_carlo(checkpoint):
    options = {"seed": 7, "progress": False, "checkpoint": checkpoint}
    sigmar.monte_carlo(sample_mean, 2, cases={"T": [5, 50]}, **options)

    # The library's objects are part of a task's name if the experiment encloses them.
    design = sigmar.Parameters.of(
        A=[[0.5]], B=[[1, 0], [0, 1]], C=[[0.25]], W=[[0, 1], [1, 0]]
    )
    sigmar.monte_carlo(
        lambda rng: {"first": sigmar.simulate(design, 5, seed=rng)[0, 0, 0]},
        1,
        **options,
    )


def enclosed_panel(checkpoint):
    panel = gdp_levels().diff().scale(2)
    sigmar.monte_carlo(
        lambda rng: {"draw": rng.choice(panel.values.ravel())},
        1,
        progress=False,
        checkpoint=checkpoint,
    )


same_pandas = pytest.mark.skipif(
    not pd.__version__.startswith("3.1."),
    reason="an object's labels are hashed as this version of pandas pickles them",
)
STUDIES = [
    transformed_backtests,
    pytest.param(network_backtest, marks=same_pandas),
    monte_carlo,
    pytest.param(enclosed_panel, marks=same_pandas),
]


@pytest.mark.skipif(
    sys.version_info[:2] != (3, 11),
    reason="a checkpoint resumes under the version of Python that wrote it",
)
@pytest.mark.parametrize("study", STUDIES)
def test_a_released_checkpoint_resumes(study, tmp_path):
    stored = RELEASED / f"{study.__name__}.csv"
    checkpoint = shutil.copy(stored, tmp_path / "checkpoint.csv")
    study(checkpoint)
    # A task that ran again would have been appended.
    assert checkpoint.read_text() == stored.read_text()


def bias_corrected(rng):
    weights = [[0, 0.75, 0.25], [0.5, 0, 0.5], [0.25, 0.75, 0]]
    model = sigmar.SIGMAR(rng.normal(size=(60, 2, 3)), weights)
    return {"C": model.fit(method="bc").parameters.C[0, 0]}


def test_a_released_bias_correction_is_not_mixed_with_the_present_one(tmp_path):
    stored = RELEASED / "bias_corrected.csv"
    checkpoint = shutil.copy(stored, tmp_path / "checkpoint.csv")
    options = {"seed": 0, "progress": False}
    resumed = sigmar.monte_carlo(bias_corrected, 2, checkpoint=checkpoint, **options)
    afresh = sigmar.monte_carlo(bias_corrected, 2, **options)

    pd.testing.assert_frame_equal(resumed, afresh)
    assert checkpoint.read_text().startswith(stored.read_text())


def test_rewriting_a_function_of_the_library_keeps_its_fingerprint(monkeypatch):
    for function in (Panel.standardize, sigmar.simulate):
        before = fingerprint(function)
        code = function.__code__
        rewritten = code.replace(co_consts=(*code.co_consts, "another constant"))
        monkeypatch.setattr(function, "__code__", rewritten)
        assert fingerprint(function) == before
    assert fingerprint(sigmar.simulate) != fingerprint(sigmar.random_design)


def test_a_wrapper_does_not_pass_for_the_function_that_it_wraps():
    @wraps(Panel.standardize)
    def wrapper(panel):
        return panel.log().standardize()

    assert fingerprint(wrapper) != fingerprint(Panel.standardize)
