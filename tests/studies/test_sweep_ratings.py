"""Sweeps of one built plant."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from cases import PVLIB_DATA, ROOT

import solardesal as sd

SEA, FILE, DEMAND = "feed.temperature_c", "weather.file", "demand.capacity_m3_per_day"
MIAMI, GREENSBORO, SAND_POINT = (PVLIB_DATA / name for name in ("12839.tm2", "723170TYA.CSV", "703165TY.csv"))
RELEASED = ROOT / "tests" / "released" / "9e76ccb"


def rated(plant, vary, **options):
    return sd.sweep(plant, vary, **{"fixed_design": True, "workers": 1, "progress": False} | options)


@pytest.fixture(scope="module")
def firm():
    return sd.optimize("pv-ro", GREENSBORO, reliability=0.95)


def test_every_draw_of_the_sea_is_rated_with_the_capital_unmoved():
    built = sd.simulate("med", overrides={"design.effects": 6})
    rows = rated("med", {SEA: "normal(25,2)"}, samples=12, fixed_design=built.design).sort_values(SEA)
    assert set(rows.status) == {"rated"}
    assert list(rows.capital) == pytest.approx([built.economics.capital] * 12, rel=1e-6)
    assert (rows.water_m3_per_year.diff().dropna() < 1).all()  # a warmer sea never gives an MED more water
    alone = sd.rate(built, overrides={SEA: rows[SEA].iloc[-1]})
    assert rows.water_m3_per_year.iloc[-1] == pytest.approx(alone.performance.water_m3_per_year, rel=1e-4)


def test_years_give_the_ratings_of_a_plant_built_in_its_own_and_p90_is_the_lower_figure(firm):
    years = [MIAMI, GREENSBORO, SAND_POINT]
    rows = rated("pv-ro", {FILE: years}, weather=GREENSBORO, reliability=0.95)
    alone = [sd.rate(firm, year).performance for year in years]
    assert list(rows.reliability) == pytest.approx([year.reliability for year in alone], rel=1e-4)
    assert list(rows.capital) == pytest.approx([firm.economics.capital] * 3, rel=1e-6)
    assert ["demand.reliability is 0.95" in text for text in rows.limits_broken] == [False, False, True]
    worst, middle, _ = sorted(year.water_m3_per_year for year in alone)
    [water] = sd.studies.dependable_water(rows).itertuples()
    assert (water.p50_m3_per_year, water.years) == (pytest.approx(middle, rel=1e-4), 3)
    assert water.p90_m3_per_year == pytest.approx(worst + 0.2 * (middle - worst), rel=1e-4)


def test_nine_years_in_ten_exceed_p90_for_each_value_of_another_input():
    rows = pd.DataFrame(
        {FILE: f"{year}.epw", SEA: sea, "status": "rated", "water_m3_per_year": sea * year}
        for year in range(101)
        for sea in (10, 20)
    )
    water = sd.studies.dependable_water(rows)
    assert water.to_numpy().tolist() == [[10, 500, 100, 101, 0], [20, 1000, 200, 101, 0]]
    with pytest.raises(sd.InputError, match="--fixed-design"):
        sd.studies.dependable_water(rows.assign(status="optimal"))


def test_a_greater_demand_is_served_less_reliably(firm):
    rows = rated(firm, {DEMAND: [800, 1000, 1300]})
    assert rows.reliability[0] > rows.reliability[1] == pytest.approx(firm.performance.reliability, rel=1e-4)
    assert rows.reliability[2] < rows.reliability[1]
    assert list(rows.capital) == pytest.approx([firm.economics.capital] * 3, rel=1e-6)


def test_a_worker_needs_neither_the_design_year_nor_the_demand_file(tmp_path):
    class Elsewhere(ThreadPoolExecutor):
        def submit(self, function, job, task):
            def without_the_files():
                folder.rename(hidden := folder.with_name("hidden"))
                try:
                    return function(job, task)
                finally:
                    hidden.rename(folder)

            (future := super().submit(without_the_files)).result()
            return future

    (folder := tmp_path / "files").mkdir()
    days = pd.date_range("2023-01-01", periods=365)
    pd.DataFrame({"date": days, "demand_m3": 100.0 + days.month}).to_csv(folder / "demand.csv", index=False)
    options = {"weather": shutil.copy(GREENSBORO, folder), "overrides": {"demand.file": folder / "demand.csv"}}
    with Elsewhere(1) as executor:
        rows = rated("grid-ro", {SEA: [25]}, executor=executor, workers=None, **options)
    assert rows.water_m3_per_year[0] == pytest.approx(36_500 + sum(days.month), rel=1e-4), rows.reason[0]


def test_a_result_of_the_first_release_is_rated_as_rate_does_it():
    [row] = rated(RELEASED / "pv-ro.json", {SEA: [28]}).itertuples()
    assert row.lcow == pytest.approx(sd.rate(RELEASED / "pv-ro.json", overrides={SEA: 28}).economics.lcow, rel=1e-6)
    assert "designed by solardesal 0.1.0" in row.warnings


def test_simulated_rows_of_the_first_release_are_never_mixed_with_ratings(tmp_path):
    whole = (RELEASED / "sweep-fixed.csv").read_bytes()
    (out := tmp_path / "rows.csv").write_bytes(whole)
    with pytest.warns(sd.ModelWarning, match="simulations, not ratings"):
        assert set(rated("pv-ro", {SEA: [24, 25]}, out=out).status) <= {"solved", "failed"}
    assert out.read_bytes() == whole
    out.write_bytes(part := b"".join(whole.splitlines(keepends=True)[:2]))
    with pytest.warns(sd.ModelWarning, match="solved again"):
        assert list(rated("pv-ro", {SEA: [24, 25]}, out=out).status) == ["rated"] * 2
    assert (tmp_path / "rows-0.1.0.csv").read_bytes() == part
