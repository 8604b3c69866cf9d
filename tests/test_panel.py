import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sigmar import InputError, Panel


def dated(times):
    return Panel(np.ones((len(times), 1, 2)), times=times)


def test_both_layouts_refuse_an_empty_list_of_variables(panel):
    wide = panel.to_frame()
    long = wide.stack().rename("x").reset_index()
    with pytest.raises(InputError, match="variables= is empty"):
        Panel.from_frame(wide, variables=[])
    with pytest.raises(InputError, match="variables= is empty"):
        Panel.from_frame(long, variable="variable", value="x", variables=[])


def test_both_layouts_round_trip(panel):
    wide = panel.to_frame()
    long = wide.stack().rename("x").reset_index()
    for copy in (
        Panel.from_frame(wide),
        Panel.from_frame(long, variable="variable", value="x"),
    ):
        pd.testing.assert_frame_equal(copy.to_frame(), wide)


def test_shuffled_rows_give_sorted_labels(panel):
    long = (
        panel.to_frame()
        .stack()
        .rename("x")
        .reset_index()
        .sample(frac=1, random_state=0)
    )
    copy = Panel.from_frame(long, variable="variable", value="x")
    expected = panel.select(
        units=sorted(panel.units), variables=sorted(panel.variables)
    )
    pd.testing.assert_frame_equal(copy.to_frame(), expected.to_frame())


def test_a_panel_cannot_be_changed_from_outside():
    values = np.ones((3, 1, 2), dtype=int)
    panel = Panel(values)
    values[0] = 5
    frame = panel.to_wide()
    frame.iloc[0, 0] = 7
    assert (panel.values == 1).all()
    with pytest.raises(ValueError, match="read-only"):
        panel.values[0] = 5


def test_transformations_of_some_variables(panel):
    levels = panel.with_values(np.exp(panel.values))
    mixed = levels.log(variables=["gdp", "cpi"]).diff(4, variables="gdp")
    assert_allclose(
        mixed.values[:, 0], panel.values[4:, 0] - panel.values[:-4, 0], atol=1e-12
    )
    assert_allclose(mixed.values[:, 1], panel.values[4:, 1], atol=1e-12)
    assert_allclose(mixed.values[:, 2], levels.values[4:, 2])
    assert str(mixed.times[0]) == "1946Q1"


def test_select_includes_both_ends(panel):
    part = panel.select(
        units=["Fiji", "Peru"], variables="cpi", start="1950Q2", end=1951
    )
    assert part.shape == (7, 1, 2)
    assert_allclose(part.values[0, 0], panel.values[21, 1, [3, 0]])


@pytest.mark.parametrize(
    ("times", "following"),
    [
        ([1990, 1995], "2000"),
        (["9", "10", "11"], "12"),
        ([1990.25, 1990.5, 1990.75], "1991"),
        (["1999Q3", "1999Q4"], "2000Q1"),
        (["1999-11", "1999-12"], "2000-01"),
        (["2023-12-31", "2024-01-31"], "2024-02-29"),
        (["2024-05-15", "2024-08-15", "2024-11-15"], "2025-02-15"),
        (["2021-01-01", "2022-01-01", "2023-01-01"], "2024-01-01"),
        (["2024-01-01", "2024-01-08"], "2024-01-15"),
        (pd.bdate_range(end="2024-03-08", periods=12).date, "2024-03-11"),
    ],
)
def test_dates_continue(times, following):
    assert (
        dated(times).followed_by(np.ones((1, 1, 2))).times.astype(str)[0] == following
    )


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ([1, 2, 4], "gap between 2 and 4"),
        (["1990Q1", "1990Q3", "1990Q4"], "gap between 1990Q1 and 1990Q3"),
        (["2020-01-31", "2020-02-29", "2020-04-30"], "gap between 2020-02-29"),
        (["2020-01-01", "2020-01-02", "2020-01-04"], "gap between 2020-01-02"),
        (pd.bdate_range("2020-01-01", periods=20).delete(13), "gap between 2020-01-17"),
        ([3, 2, 1], "must rise"),
        ([1, 1, 2], "appears twice"),
        ([1, None, 3], "missing"),
        (["spring", "summer"], "Cannot read the times 'spring'"),
        (["2020-13", "2020-14"], "not a date"),
    ],
)
def test_bad_dates(times, message):
    with pytest.raises(InputError, match=message):
        dated(times)


@pytest.mark.parametrize(("value", "word"), [(np.nan, "missing"), (np.inf, "infinite")])
def test_a_bad_value_is_located(panel, value, word):
    values = panel.values.copy()
    values[5, 1, 2] = value
    with pytest.raises(InputError, match=f"{word}.*'cpi' in 'Laos' at 1946Q2"):
        panel.with_values(values)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: Panel(p.values[:, 0]), r"shape \(T, k, n\)"),
        (lambda p: Panel(p.values * 1j), "real numbers"),
        (lambda p: Panel(np.ma.masked_greater(p.values, 2)), "missing"),
        (lambda p: Panel(p.to_frame()), "from_frame"),
        (lambda p: Panel(p.values, units=list("abc")), "4 units but 3"),
        (lambda p: Panel(p.values, units=list("abca")), "repeat 'a'"),
        (lambda p: Panel(p.values.T, times=p.times), "axes must be"),
        (lambda p: p.select(units="peru"), "Did you mean 'Peru'"),
        (lambda p: p.select(start="2100Q1"), "runs from 1945Q1"),
        (lambda p: p.select(start="soon"), "runs from 1945Q1"),
        (lambda p: p.log(), "zero or negative"),
        (lambda p: p.with_values(0 * p.values).standardize(), "constant"),
        (lambda p: Panel.from_frame(p.to_frame(), time="year"), "no column 'year'"),
        (lambda p: Panel.from_frame(p.to_frame().assign(name="x")), "'name' holds 'x'"),
        (lambda p: Panel.from_frame(p.to_frame(), variable="gdp"), "both variable"),
        (lambda p: Panel.from_frame(pd.concat([p.to_frame()] * 2)), "duplicate.*Peru"),
    ],
)
def test_bad_input(panel, call, message):
    with pytest.raises(InputError, match=message):
        call(panel)


def test_xarray_round_trip(panel):
    array = panel.to_xarray()
    assert array.sel(unit="Laos", variable="cpi")[5] == panel.values[5, 1, 2]
    for data in (array, array.T[..., ::-1], array.to_dataset("variable")):
        pd.testing.assert_frame_equal(
            Panel.from_xarray(data).to_frame(), panel.to_frame()
        )
    one = Panel.from_xarray(array.sel(variable="cpi").rename(unit="geo"), unit="geo")
    assert one.variables.tolist() == ["cpi"]
    assert not Panel.from_xarray(Panel(panel.values).to_xarray()).labelled
    with pytest.raises(InputError, match=r"'geo'.*unit="):
        Panel.from_xarray(array.rename(unit="geo"))


def test_a_ragged_frame_can_be_cut_while_it_is_read(panel):
    ragged = panel.to_frame().drop(index=(panel.times[0], "Chad"))
    assert Panel.from_frame(ragged, start="Q2 1945").shape == (299, 3, 4)
    assert Panel.from_frame(ragged, trim="units").shape == (300, 3, 3)
    assert Panel.from_frame(ragged, units=["Fiji", "Peru"]).units.tolist() == [
        "Fiji",
        "Peru",
    ]
