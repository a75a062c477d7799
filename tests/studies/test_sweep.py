"""Sweeps in this process: their points, their answers and their refusals."""

import math
import shutil
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from cases import PVLIB_DATA
from scipy import stats

import solardesal as sd
from solardesal.flowsheets.catalogue import OURS
from solardesal.studies.sweeps import years
from solardesal.studies.sweeps.points import Points
from solardesal.studies.sweeps.progress import progress_bar
from solardesal.studies.sweeps.rows import FIGURES

RATE, PV, SALT, PRICE = "finance.discount_rate", "cost.pv_usd_per_kw", "feed.salinity_g_per_kg", "finance.water_price"
MIAMI, GREENSBORO = PVLIB_DATA / "12839.tm2", PVLIB_DATA / "723170TYA.CSV"


def sweep(vary, plant="pv-ro", **options):
    return sd.sweep(plant, vary, **{"workers": 1, "progress": False} | options)


def draws(key, given, samples=1000, seed=0):
    points = Points([sd.flowsheets.catalogue.OURS["pv-ro"].inputs], {key: given}, samples, seed)
    return [points[number][key] for number in range(samples)]


@pytest.fixture(scope="module")
def best():
    return sd.optimize("pv-ro")


def test_each_point_of_a_grid_is_the_optimum_found_alone():
    rows = sweep({PV: np.array([800, 2400]), SALT: "30, 40"}, capacity=500)
    assert rows[[PV, SALT]].to_numpy().tolist() == [[800, 30], [800, 40], [2400, 30], [2400, 40]]
    for _, row in rows.iloc[1:].iterrows():
        alone = sd.optimize("pv-ro", capacity=500, overrides={PV: row[PV], SALT: row[SALT]})
        assert (row.status, row.lcow) == ("optimal", pytest.approx(alone.economics.lcow, rel=2e-4))
        assert row["design.pv_kw"] == pytest.approx(alone.design.pv_kw, rel=0.03)
        assert row.water_m3_per_year == pytest.approx(500 * 365)


@pytest.mark.parametrize(("plant", "case"), [("pv-ro", {"demand.reliability": 0.99}), ("md", {"power.off_grid": True})])
def test_a_point_on_a_kink_or_near_a_cliff_does_not_depend_on_the_one_before(plant, case):
    rows = sweep({RATE: [0.05, 0.07]}, plant, overrides=case)
    assert rows.lcow[1] == pytest.approx(sd.optimize(plant, overrides=case | {RATE: 0.07}).economics.lcow, rel=1e-8)


def test_a_model_is_built_once_for_all_its_prices_even_on_threads(monkeypatch):
    kind = OURS["pv-ro"].load()
    built, build = [], kind.build
    monkeypatch.setattr(kind, "build", lambda plant: built.append(plant) or build(plant))
    sweep({PV: [1500, 1700], SALT: [34, 36]})
    assert len(built) == 2
    with ThreadPoolExecutor(3) as threads:
        rows = sweep({PV: [1500, 1600, 1700, 1800]}, executor=threads, workers=None)
        assert threads.submit(len, built).result() == 3  # and the executor is left running
    assert (rows.lcow.diff().dropna() > 0).all()


def test_a_failed_point_is_a_row_with_its_reason(capsys):
    rows = sweep({SALT: [35, 95], "design.pressure_bar": [60, 10]}, progress=True)
    assert list(rows.status) == ["optimal", "failed", "failed", "failed"]
    assert rows.lcow.isna().tolist() == [False, True, True, True]
    assert "design.pressure_bar" in rows.reason[1]
    assert SALT in rows.reason[2]
    printed = capsys.readouterr()
    assert "4/4 points, 3 failed" in printed.err
    assert "points" not in printed.out


def test_sites_are_screened(best):
    rows = sweep({"weather.file": [GREENSBORO, MIAMI]})
    assert list(rows["weather.file"]) == [str(GREENSBORO), str(MIAMI)]
    alone = sd.optimize("pv-ro", GREENSBORO)
    assert list(rows.lcow) == pytest.approx([alone.economics.lcow, best.economics.lcow], rel=2e-4)


def test_a_fixed_design_costs_what_an_annuity_says(best):
    rows = sweep({RATE: [0.02, 0.08, 0.15]}, fixed_design=True)
    assert set(rows.status) == {"rated"}
    assert list(rows["design.pv_kw"]) == pytest.approx([best.design.pv_kw] * 3, rel=1e-9)
    annuity = rows[RATE] / (1 - (1 + rows[RATE]) ** -20)
    expected = (best.economics.capital * annuity + best.economics.operating_cost_per_year) / 365_000
    assert list(rows.lcow) == pytest.approx(list(expected), rel=1e-4)


def test_a_saved_design_makes_less_water_at_a_duller_site(best, tmp_path):
    best.save(tmp_path / "best.json")
    sites = {"weather.file": [MIAMI, GREENSBORO]}
    rows = sweep(sites, tmp_path / "best.json", fixed_design=True)
    assert rows.water_m3_per_year[0] == pytest.approx(365_000, rel=1e-4)
    assert rows.water_m3_per_year[1] < 0.95 * 365_000
    assert list(rows.capital) == pytest.approx([best.economics.capital] * 2)
    assert list(sweep(sites, fixed_design=best.design).lcow) == pytest.approx(list(rows.lcow))


def test_a_case_file_gives_the_base_and_a_varied_key_overrides_it(tmp_path):
    (tmp_path / "case.toml").write_text(
        'format = 1\nplant = "pv-ro"\ndemand.capacity_m3_per_day = 200\nfinance.discount_rate = 0.2\n'
    )
    [row] = sweep({RATE: [0.08]}, tmp_path / "case.toml").itertuples()
    assert row.lcow == pytest.approx(sd.optimize("pv-ro", capacity=200).economics.lcow)


def test_lists_may_be_set_and_varied(tmp_path):
    summer, flat = [1] * 5 + [3] * 3 + [1] * 4, [1] * 12
    options = {"overrides": {"power.price_factors": np.ones(24)}, "out": tmp_path / "rows.csv", "plant": "grid-ro"}
    rows = sweep({"demand.monthly": [flat, np.array(summer)]}, **options)
    assert list(rows["demand.monthly"]) == [tuple(flat), tuple(summer)]
    assert list(rows.days_short) == [0, 92]  # a steady plant is short on every day of June, July and August
    as_text = ",".join(f'"{",".join(map(str, shape))}"' for shape in (flat, summer))
    pd.testing.assert_frame_equal(sweep({"demand.monthly": as_text}, **options), rows)


def test_a_site_replaces_the_weather_of_a_case_file(tmp_path, monkeypatch):
    asked = []
    monkeypatch.setattr(years, "weather_for", lambda inputs, *_: asked.append(inputs.weather) or sd.read_weather())
    (case := tmp_path / "case.toml").write_text('format = 1\nplant = "grid-ro"\nweather.file = "gone.epw"\n')
    rows = sweep({RATE: [0.05]}, case, overrides={"weather.site": "30,30"})
    assert (rows.status[0], [(year.file, year.site) for year in asked]) == ("optimal", [(None, "30,30")])


def test_a_notebook_gets_one_line_of_progress(monkeypatch, capsys):
    shown = []

    def display(content, **_):
        shown.append(line := [content])
        return SimpleNamespace(update=lambda content, **_: line.append(content))

    shell = SimpleNamespace(kernel=object())
    ipython = SimpleNamespace(get_ipython=lambda: shell, display=SimpleNamespace(display=display))
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    with progress_bar(3, 0, 0, shown=True) as advance:
        for has_failed in (False, True, False):
            advance(has_failed)
    [line] = shown
    assert line[-1]["text/plain"].endswith("3/3 points, 1 failed")
    assert capsys.readouterr().err == ""


def test_percentiles_of_a_sample_are_the_answers_at_the_inputs_percentiles(best):
    """On a fixed design the net present value is linear in the price of water."""
    rows = sweep({PRICE: "uniform(1,4)"}, samples=10, seed=3, fixed_design=best.design)
    per_price = 365_000 * (1 - 1.08**-20) / 0.08
    spread = sd.studies.percentiles(rows)
    prices = spread.loc["npv", ["p10", "p50", "p90"]] / per_price + best.economics.lcow
    assert list(prices) == pytest.approx([1.3, 2.5, 3.7], abs=3 / 10)  # one slice of the sample
    assert spread.loc["payback_years", "p90"] == math.inf  # a third of the prices are below the cost


def test_percentiles_count_failures_and_flatter_nothing():
    rows = pd.DataFrame(np.nan, range(12), FIGURES).assign(status=["optimal"] * 11 + ["failed"], currency="USD_2023")
    rows.loc[:10, "lcow"], rows.loc[:10, "npv"], rows.loc[:7, ["payback_years", "irr"]] = range(11), 1.0, 5.0
    spread = sd.studies.percentiles(rows)
    assert list(spread.loc["lcow"]) == [1, 5, 9, 11, 1]
    assert list(spread.loc["payback_years"])[:3] == [5, 5, math.inf]
    assert "irr" not in spread.index
    rows.loc[0, "currency"] = "USD_2018"
    with pytest.raises(sd.InputError, match="USD_2018 and USD_2023"):
        sd.studies.percentiles(rows)


def test_a_latin_hypercube_has_one_draw_in_each_slice_and_follows_its_seed():
    found = draws(PV, "uniform(1000, 2000)", 50)
    assert sorted(int((draw - 1000) // 20) for draw in found) == list(range(50))
    assert found == draws(PV, stats.uniform(1000, 1000), 50)
    assert found != draws(PV, "uniform(1000, 2000)", 50, seed=1)


@pytest.mark.parametrize(
    ("text", "mean", "deviation"),
    [
        ("triangular(1000,1200,2000)", 1400, math.sqrt((200**2 + 1000**2 + 800**2) / 36)),
        ("normal(1600,100)", 1600, 100),
        ("normal(1600,100,1600,9000)", 1600 + 100 * math.sqrt(2 / math.pi), 100 * math.sqrt(1 - 2 / math.pi)),
        ("lognormal(1000,1.2)", 1016.76, 186.93),
    ],
)
def test_distributions_have_their_textbook_moments(text, mean, deviation):
    found = draws(PV, text)
    assert statistics.mean(found) == pytest.approx(mean, rel=1e-3)
    assert statistics.stdev(found) == pytest.approx(deviation, rel=0.02)


def test_choices_and_whole_numbers_are_drawn_equally_often():
    assert sorted(draws("finance.lifetime_years", "uniform(20,22)", 30)) == [20] * 10 + [21] * 10 + [22] * 10
    assert sorted(draws("weather.file", 'a(1), "b,c"', 4)) == ["a(1)", "a(1)", "b,c", "b,c"]


@pytest.mark.parametrize(
    ("vary", "options", "words"),
    [
        ({}, {}, "nothing to vary"),
        ({"finance.discount": [0.1]}, {}, "Did you mean 'finance.discount_rate'"),
        ({RATE: "0.05,8"}, {}, "discount_rate is '8'"),
        ({RATE: "0.05,,0.1"}, {}, "value is missing"),
        ({RATE: [0.05, math.nan]}, {}, "is nan"),
        ({RATE: "0.05,0.050"}, {}, "twice"),
        ({"finance.lifetime_years": [20, 20.5]}, {}, "whole number"),
        ({SALT: [90, 95]}, {}, "must be above"),
        ({"weather.file": [MIAMI, "nowhere.epw"]}, {}, "nowhere.epw: cannot be read"),
        ({"weather.file": [MIAMI]}, {"weather": GREENSBORO}, "both set and varied"),
        ({"weather.file": [MIAMI]}, {"fixed_design": True}, "one site"),
        ({RATE: [0.05]}, {"overrides": {RATE: 0.06}}, "both set and varied"),
        ({RATE: [0.05]}, {"overrides": {"feed.salt": 3}}, "no input 'feed.salt'"),
        ({"demand.capacity_m3_per_day": [1, 2]}, {"fixed_design": True}, "no effect.*--reliability"),
        ({"weather.file": [MIAMI]}, {"overrides": {"weather.site": "30,30"}}, "both set and varied"),
        ({"demand.monthly": [1] * 12}, {}, "12 numbers"),
        ({RATE: [0.05]}, {"report": "page.pdf"}, "ends in .html"),
        ({RATE: [0.05]}, {"plant": []}, "no plant"),
        ({RATE: [0.05]}, {"plant": ["med", "case.toml"]}, "must share one"),
        ({RATE: [0.05]}, {"plant": ["med", "msf"], "fixed_design": {"effects": 8}}, "one plant's design"),
        ({"design.effects": [8]}, {"plant": ["pv-ro", "still"]}, "no input 'design.effects'"),
        ({RATE: [0.05]}, {"plant": ["med", "still"], "overrides": {"design.effects": 99}}, "design.effects is 99"),
        ({"power.battery_efficiency": [0.8]}, {"plant": ["med", "grid-ro"]}, "no effect"),
        ({"cost.basis": "default,zheng2020"}, {"plant": ["med", "pv-ro"]}, "not be comparable"),
        ({RATE: "uniform(0.02,0.1)"}, {}, "--samples"),
        ({RATE: "uniform(0.1,0.02)"}, {"samples": 5}, "LOW below HIGH"),
        ({RATE: "gauss(0.1,0.02)"}, {"samples": 5}, "no distribution"),
        ({PV: "normal(100,100)"}, {"samples": 50}, "reaches too far"),
        ({PV: "uniform(0,2000)"}, {"samples": 2}, "reaches too far"),
        ({RATE: [0.05]}, {"seed": 1}, "nothing random"),
        ({RATE: [0.05]}, {"samples": 0}, "samples is 0"),
        ({RATE: [0.05]}, {"workers": 0}, "workers is 0"),
        ({RATE: np.linspace(0, 0.1, 1001), PV: range(1000, 2000)}, {}, "1,001,000 points"),
    ],
)
def test_what_can_never_work_is_refused_before_any_work(vary, options, words, tmp_path):
    with pytest.raises(sd.InputError, match=words) as refusal:
        sweep(vary, out=tmp_path / "rows.csv", **options)
    assert "\n" not in str(refusal.value)
    assert not list(tmp_path.iterdir())


def test_weather_that_changes_under_a_running_sweep_stops_it(tmp_path, monkeypatch):
    class Meddler(ThreadPoolExecutor):
        def submit(self, *call):
            shutil.copy(GREENSBORO, sites[1])
            return super().submit(*call)

    monkeypatch.setattr(years, "_KEPT", 1)
    sites = [shutil.copy(MIAMI, tmp_path / name) for name in "ab"]
    with Meddler(1) as executor, pytest.raises(sd.InputError, match="changed during the sweep"):
        sweep({"weather.file": sites}, executor=executor)


def test_prices_are_solved_along_a_short_path_and_reported_as_given():
    prices = [900, 500, 1100, 700]
    points = Points(
        [sd.flowsheets.catalogue.OURS["pv-ro"].inputs], {PV: prices, SALT: [30, 40], RATE: [0.04, 0.05]}, None, None
    )
    path = [points[number] for number in points.along_prices(points.in_solving_order())]
    assert [point[SALT] for point in path] == [30] * 8 + [40] * 8
    assert len({tuple(point.values()) for point in path}) == 16
    for here, there in pairwise(path[:8]):  # each step is to a neighbour on the grid
        assert abs(here[PV] - there[PV]) / 200 + (here[RATE] != there[RATE]) == 1
    rows = sweep({PV: prices})
    assert list(rows[PV]) == prices
    assert list(rows.lcow.rank()) == [3, 1, 4, 2]


def test_the_start_of_a_sample_is_still_a_fair_sample():
    points = Points([sd.flowsheets.catalogue.OURS["pv-ro"].inputs], {PV: "uniform(400,1200)"}, 320, 0)
    path = points.along_prices(points.in_solving_order())
    assert (sorted(path), sorted(path[:64])) == (list(range(320)), list(range(64)))
    assert path != sorted(path)
