"""What a release accepted is still accepted, and what it wrote is still read."""

import shutil
import subprocess
import sys

import interface
import pytest
from interface import RELEASED, arguments, read_list, resolve
from numpy.testing import assert_allclose, assert_array_equal

import sigmar
from sigmar.cli.main import main

NAMES = read_list("names.txt")


def positional(words):
    return [word.rstrip("=") for word in words if not word.startswith("*")]


def accepts(new, old):
    """Say whether one list of arguments takes every call that the other did."""
    in_order = positional(new)[: len(positional(old))] == positional(old)
    kept = all(word in new or f"{word}=" in new for word in old)
    optional = all(word.endswith("=") for word in new if word not in old)
    return in_order and kept and optional


@pytest.mark.parametrize("new", ["b= a *c=", "a b *c=", "a b=", "a b= *c= *d"])
def test_a_break_is_noticed(new):
    assert not accepts(new.split(), ["a", "b=", "*c="])


@pytest.mark.parametrize("name", ["sigmar.estimation.nothing", "sigmar.Panel.nothing"])
def test_a_missing_name_is_noticed(name):
    with pytest.raises(AttributeError):
        resolve(name)


@pytest.mark.filterwarnings("error")
def test_released_names_and_arguments_remain():
    broken = {}
    for name, old in NAMES.items():
        try:
            new = arguments(resolve(name))
        except AttributeError:
            broken[name] = "is gone"
        else:
            if not accepts(new, old):
                broken[name] = f"took {old}, and takes {new}"
    assert not broken


def in_a_new_interpreter(lines):
    command = [sys.executable, "-W", "error", "-c", "\n".join(lines)]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


def test_released_names_are_attributes_after_a_bare_import():
    # These two were never loaded by `import sigmar`.
    unloaded = ("sigmar.cli.", "sigmar.inference.information.")
    names = [name for name in NAMES if not name.startswith(unloaded)]
    in_a_new_interpreter(["import sigmar", *names])


def test_released_names_can_be_imported_from_their_modules():
    statements = []
    for name in NAMES:
        module, _, last = name.rpartition(".")
        if module.islower():  # not a class
            statements.append(f"from {module} import {last}")
    in_a_new_interpreter(statements)


def test_a_released_field_can_be_replaced_without_importing_its_class():
    in_a_new_interpreter(
        [
            "import dataclasses, sigmar",
            "from sigmar.estimation.joint.base_fit import BaseFit",
            "from sigmar.estimation.joint.updates import Sweep",
            "assert dataclasses.replace(BaseFit(0, 0, 0), peaks=1).maxima == 1",
            "assert Sweep(0, 0, 0)._replace(strengths=1).shrinkage == 1",
        ]
    )


def test_a_star_import_of_the_command_line_keeps_its_names():
    namespace = {}
    for module in ("commands", "options", "output"):
        exec(f"from sigmar.cli.{module} import *", namespace)
    assert {"MODELS", "run_fit", "spelled", "report_html"} <= namespace.keys()


def test_released_flags_remain():
    today = interface.flags()
    for flag, (count, *choices) in read_list("flags.txt").items():
        assert flag in today
        count_today, *choices_today = today[flag]
        assert count_today == count or (count, count_today) == ("1", "+"), flag
        assert not choices_today or set(choices) <= set(choices_today), flag
        assert choices or not choices_today, flag


def test_the_released_panel_and_network_are_read_whole():
    g7 = sigmar.datasets.load_pwt()
    panel = sigmar.read_panel(RELEASED / "panel.csv")
    panel = panel.select(variables=g7.panel.variables)
    network = sigmar.read_network(RELEASED / "network.csv")

    assert panel.times.equals(g7.panel.times)
    assert panel.units.equals(g7.panel.units)
    assert network.units.equals(g7.network.units)
    assert_allclose(panel.values, g7.panel.values, rtol=1e-12)
    assert_allclose(network.weights, g7.network.weights, rtol=1e-12)


def test_the_command_line_fits_the_released_files(capsys):
    files = [str(RELEASED / "panel.csv"), str(RELEASED / "network.csv")]
    assert main(["fit", *files, "--noise", "separable"]) == 0
    assert "employment" in capsys.readouterr().out


@pytest.mark.skipif(
    sys.version_info[:2] != (3, 11),
    reason="a checkpoint resumes under the version of Python that wrote it",
)
def test_the_released_checkpoint_resumes(tmp_path):
    checkpoint = shutil.copy(RELEASED / "checkpoint.csv", tmp_path / "checkpoint.csv")
    panel = sigmar.datasets.load_pwt(variables=["gdp"]).panel
    race = sigmar.backtest(
        {"ar": sigmar.IndividualAR},
        panel.select(units=["DEU", "FRA", "ITA"]),
        window=64,
        progress=False,
        checkpoint=checkpoint,
    )
    stored = (RELEASED / "checkpoint.csv").read_text()
    rows = [line.split(",") for line in stored.splitlines()]
    forecasts = [float(row[4]) for row in rows if row[2] == "forecast"]

    assert checkpoint.read_text() == stored  # no window was fitted again
    assert_array_equal(race.errors["forecast"], forecasts)
