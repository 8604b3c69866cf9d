import numpy as np
import pandas as pd
import pytest

import sigmar


def test_results_do_not_depend_on_the_workers(design, capsys):
    def experiment(rng, T):
        fit = sigmar.SIGMAR(sigmar.simulate(design, T, seed=rng), design.W).fit()
        return {"loglik": fit.loglik}

    serial, parallel = (
        sigmar.monte_carlo(experiment, 2, cases={"T": [60, 90]}, workers=w)
        for w in (1, 2)
    )
    pd.testing.assert_frame_equal(serial, parallel, check_exact=True)
    assert serial["loglik"].nunique() == 4
    assert "4/4" in capsys.readouterr().err


def test_a_failure_names_its_case():
    with pytest.raises(ZeroDivisionError, match=r"repetition 0 of the case \(x=0\)"):
        sigmar.monte_carlo(
            lambda rng, x: {"y": 1 / x}, 1, cases={"x": [1, 0]}, progress=False
        )


@pytest.mark.parametrize("options", [{"cases": {"T": 5}}, {"workers": 0}, {"seed": -1}])
def test_bad_options(options):
    with pytest.raises(sigmar.InputError):
        sigmar.monte_carlo(dict, 1, **options)


@pytest.mark.parametrize("cases", [[1], [{"T": 5}], "T", 5, np.arange(3)])
def test_cases_must_be_a_mapping(cases):
    with pytest.raises(sigmar.InputError, match="cases must map each setting"):
        sigmar.monte_carlo(dict, 1, cases=cases)


@pytest.mark.parametrize("cases", [None, {}, []])
def test_no_settings_make_one_case(cases):
    runs = sigmar.monte_carlo(lambda rng: {"x": 1}, 2, cases=cases, progress=False)
    assert runs["repetition"].tolist() == [0, 1]
