"""A result keeps what was chosen apart from what was derived, and knows its weather and its demand by their content."""

import json
import random

import pandas as pd
import pytest

import solardesal as sd
from solardesal.flowsheets.catalogue import OURS
from solardesal.optimiser.cases import make_case
from solardesal.results.result import Figures, Result

SUN = ["ghi", "dni", "dhi"]
EUROS = {"finance.currency": "EUR", "finance.exchange_rate": 0.8, "cost.staff_labour_eur_per_year": 24_000}
# Each of these makes us derive other inputs, or is one that we may derive.
CHOICES = [
    {"finance.cost_year": 2010},
    {"finance.cost_year": 2026, "finance.cost_index": 830.0},
    {"cost.basis": "zheng2020"},
    {"cost.basis": "soliman2021"},
    {"feed.monthly_temperature_c": [20, 20, 21, 22, 24, 26, 28, 29, 27, 25, 23, 21]},
    {"feed.temperature_c": 22.0},
    {"project.engineering_share": 0.19},
    {"demand.capacity_m3_per_day": 1000.0},
    {"demand.file": "town.csv"},
    {"demand.reliability": 0.95},
    {"power.off_grid": True},
    {"finance.exchange_rate": 0.9},
    {"cost.staff_labour_usd_per_year": 45_000.0},
    EUROS,
]


def write_demand(name, values, unit="m3/d"):
    days = pd.date_range("2021-01-01", periods=365).strftime("%Y-%m-%d")
    pd.DataFrame({"day": days, f"demand ({unit})": values}).to_csv(name, index=False)
    return {"demand.file": name}


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def inputs_or_refusal(*arguments, **options):
    try:
        return make_case(*arguments, **options).inputs.flat()
    except sd.InputError as error:
        return str(error)


@pytest.mark.parametrize("plant", OURS)
def test_a_saved_result_with_an_override_is_its_case_with_that_override(plant):
    """Nothing is solved: equal inputs give equal answers."""
    write_demand("town.csv", 700)
    draw, fields, compared = random.Random(plant), dict(OURS[plant].inputs.fields()), 0
    numbers = [{key: 0.9 * field.default} for key, field in fields.items() if isinstance(field.default, float)]
    for _ in range(30):
        given = {key: x for choice in draw.sample(CHOICES, 2) + draw.sample(numbers, 1) for key, x in choice.items()}
        if isinstance(inputs_or_refusal(plant, overrides=given), str):
            continue
        inputs, figures = make_case(plant, overrides=given).inputs, [Figures(lcow=1.0)] * 4
        origin = inputs.origin._asdict()
        Result(plant, "solved", "", inputs.flat(), *figures, [], [], Figures(), {}, origin=origin).save("result.json")
        with open("case.json", "w") as file:
            json.dump({"format": 1, "plant": plant, "inputs": given}, file)
        for change in (*draw.sample(CHOICES, 4), draw.choice(numbers)):
            saved, case = (inputs_or_refusal(name, overrides=change) for name in ("result.json", "case.json"))
            assert saved == case, (given, change)
            compared += isinstance(case, dict)
    assert compared > 10


def test_a_saved_result_is_solved_and_rated_in_another_cost_year():
    sd.optimize("grid-ro").save("best.json")
    change = {"finance.cost_year": 2010}
    named = sd.optimize("grid-ro", overrides=change)
    assert named.chosen == change
    assert sd.optimize("best.json", overrides=change).economics.lcow == pytest.approx(named.economics.lcow)
    assert sd.rate("best.json", overrides=change).economics.lcow == pytest.approx(named.economics.lcow, rel=3e-3)


def test_an_input_that_is_edited_in_a_saved_result_counts_as_chosen():
    saved = sd.simulate("grid-ro", overrides=EUROS).to_dict()
    saved["inputs"] |= {"finance.discount_rate": 0.03, "cost.staff_labour_usd_per_year": 1.0}
    with open("edited.json", "w") as file:
        json.dump(saved, file)
    inputs = make_case("edited.json").inputs
    assert (inputs.finance.discount_rate, inputs.cost.staff_labour_usd_per_year) == (0.03, 1.0)


def test_a_rating_sees_an_edit_to_the_weather_and_a_result_does_not():
    year = sd.read_weather()
    best = sd.simulate("pv-ro", year)
    before = sd.rate(best, year).performance.water_m3_per_year
    year.data[SUN] *= 0.5
    assert sd.rate(best, year).performance.water_m3_per_year < 0.7 * before
    assert sd.rate(best).performance.water_m3_per_year == pytest.approx(before)


@pytest.mark.parametrize("years", [1, 2])
def test_a_result_on_edited_weather_is_saved_with_that_weather(years):
    weather = [sd.read_weather() for _ in range(years)]
    weather[-1].data[SUN] *= 0.6
    best = sd.simulate("pv-ro", weather, reliability=0.95)
    best.save("best.json")
    assert sd.rate("best.json").performance.reliability == pytest.approx(0.95, abs=1e-3)
    assert sd.rerun("best.json").economics.lcow == pytest.approx(best.economics.lcow)
    rows = sd.sweep("best.json", {"finance.discount_rate": [0.08]}, fixed_design=True, workers=1, progress=False)
    assert rows.reliability[0] == pytest.approx(0.95, abs=1e-3)
    with pytest.raises(sd.InputError, match="edited year"):
        sd.rate("best.json", overrides={"weather.elevation_m": 900})
    assert "weather_years" not in sd.simulate("grid-ro").to_dict()


def test_a_saved_result_says_that_its_weather_file_has_changed(miami):
    site = {"weather.latitude": 25.8, "weather.longitude": -80.3}
    miami.data.to_csv("site.csv")
    sd.simulate("pv-ro", "site.csv", overrides=site).save("best.json")
    assert not any("does not hold" in note for note in sd.rate("best.json").warnings)
    miami.data.assign(air_c=miami.data.air_c + 1).to_csv("site.csv")
    for again in (sd.rate, sd.simulate, sd.rerun):
        assert any("site.csv does not hold" in note for note in again("best.json").warnings)


def test_a_rating_follows_an_edited_demand_file_and_a_saved_result_says_so():
    best = sd.simulate("pv-ro", reliability=0.95, overrides=write_demand("town.csv", 1000))
    best.save("best.json")
    assert sd.rate(best).performance.reliability == pytest.approx(0.95, abs=1e-3)
    write_demand("town.csv", [500] * 182 + [1500] * 183)
    assert sd.rate(best, capacity=1000).performance.reliability < 0.85
    write_demand("town.csv", 2000)
    rated = sd.rate("best.json")
    assert rated.performance.reliability < 0.6
    assert rated.economics.capital == pytest.approx(best.economics.capital)
    assert any("town.csv does not hold" in note for note in rated.warnings)


def test_rate_takes_a_capacity_and_a_reliability(python):
    sd.simulate("pv-ro", reliability=0.95).save("best.json")
    rated = sd.rate("best.json", capacity=1500, reliability=0.9)
    assert rated.hourly.demand_m3.sum() == pytest.approx(1500 * 365)
    assert [row["allowed"] for row in rated.limits_broken] == [0.9]
    done = python("-m", "solardesal", "rate", "best.json", "--capacity", 1500, "--reliability", 0.9, "--json")
    assert json.loads(done.stdout)["performance"]["reliability"] == pytest.approx(rated.performance.reliability)
