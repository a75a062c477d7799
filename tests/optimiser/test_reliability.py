"""Water when it is wanted: a demand through the year, a tank, and a reliability."""

import numpy as np
import pytest
from cases import PVLIB_DATA, random_case, random_demand, random_options
from plant_checks import best_of_other_starts, check_tank

import solardesal as sd
from solardesal.flowsheets.catalogue import OURS

SUMMER_PEAK = [1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1]


def without_weather(inputs):
    return {key: entry for key, entry in inputs.items() if not key.startswith("weather.")}


@pytest.fixture(scope="module")
def best(miami):
    return sd.optimize("pv-ro", miami, reliability=0.99)


def test_a_plain_tank_confirms_the_reliability(best):
    check_tank(best)
    assert best.performance.reliability == pytest.approx(0.99, abs=1e-3)
    assert best.design.tank_m3 > 0
    assert best.economics.lcow_by_unit["tank"] > 0


@pytest.mark.parametrize("plant", [name for name in OURS if name != "pv-ro"])
def test_every_plant_is_sized_for_a_reliability(plant, miami):
    check_tank(sd.simulate(plant, miami, reliability=0.95, overrides={"demand.monthly": SUMMER_PEAK}))


def test_a_distiller_is_optimised_with_its_tank(miami):
    pins = {"design.effects": 12}
    yearly, firm = (sd.optimize("med", miami, overrides=pins, reliability=share) for share in (None, 0.99))
    check_tank(firm)
    assert firm.economics.lcow > 1.1 * yearly.economics.lcow
    assert firm.design.tank_m3 < yearly.performance.tank_needed_m3


def test_cost_rises_with_reliability(best, miami):
    low, full = (sd.optimize("pv-ro", miami, reliability=share) for share in (0.95, 1))
    check_tank(full)
    assert low.economics.lcow < best.economics.lcow < full.economics.lcow
    assert full.performance.days_short == 0


@pytest.mark.parametrize(
    ("name", "factor"),
    [
        ("tank_m3", 0.5),
        ("tank_m3", 1.5),
        ("pv_kw", 0.95),
        ("pv_kw", 1.05),
        ("storage_hours", 0.9),
        ("nameplate_m3_per_day", 1.05),
    ],
)
def test_pinning_a_size_never_lowers_the_cost(best, miami, name, factor):
    pinned = sd.optimize("pv-ro", miami, reliability=0.99, overrides={f"design.{name}": factor * best.design[name]})
    check_tank(pinned)
    assert pinned.economics.lcow > best.economics.lcow * (1 - 1e-3)


def test_a_larger_field_beside_a_smaller_plant_is_not_passed_over(miami):
    """The cost's valley runs that way, across the coordinates of the fit."""
    best = sd.optimize("steam-med", miami, reliability=0.99)
    pins = {"design.effects": best.design.effects, "design.aperture_m2": 1.03 * best.design.aperture_m2}
    pinned = sd.optimize("steam-med", miami, reliability=0.99, overrides=pins)
    assert pinned.economics.lcow > best.economics.lcow * (1 - 1e-3)


def test_the_last_of_the_promise_is_not_bought_with_dear_temperatures():
    """The true hours need a little more field here, and the other decisions could make up for it at 2 % of the cost."""
    inputs = random_case("md", 20017) | random_demand("md", 20017) | {"field.type": "evacuated_tube"}
    best = sd.optimize("md", overrides=inputs)
    check_tank(best)
    assert min(best_of_other_starts(best, starts=1)) > best.economics.lcow * (1 - 1e-3)


def test_only_delivered_water_is_paid_for(best):
    priced = sd.optimize("pv-ro", overrides=best.inputs | {"finance.water_price": 9})
    assert priced.cash_flow.water_sales[1] == pytest.approx(9 * priced.hourly.delivered_m3.sum(), rel=1e-3)


def test_a_yearly_total_says_what_it_leaves_unserved(miami):
    result = sd.simulate("med", miami)
    days = result.hourly.water_m3.to_numpy().reshape(365, 24).sum(axis=1)
    figures, surplus = result.performance, np.cumsum(result.hourly.water_m3 - result.hourly.water_m3.mean())
    assert "reliability" not in figures
    assert (figures.days_short, figures.worst_day_m3) == pytest.approx(((days < 999).sum(), days.min()))
    assert figures.tank_needed_m3 == pytest.approx(surplus.max() - surplus.min())


def test_a_demand_file_gives_the_shape_and_the_mean(miami, tmp_path):
    daily = 100 + 50 * (np.arange(365) > 180)
    (file := tmp_path / "demand.csv").write_text("demand (m3/d)\n" + "\n".join(map(str, daily)))
    result = sd.simulate("grid-ro", miami, reliability=1, overrides={"demand.file": file})
    assert result.hourly.demand_m3.to_numpy().reshape(365, 24).sum(axis=1) == pytest.approx(daily)
    result.save(saved := tmp_path / "result.json")
    assert sd.rerun(saved).economics.lcow == pytest.approx(result.economics.lcow)
    doubled = sd.simulate("grid-ro", miami, 2 * daily.mean(), overrides={"demand.file": file})
    assert doubled.hourly.demand_m3.sum() == pytest.approx(2 * daily.sum())


def test_several_years_are_served_together(best, miami):
    dull = miami.data.assign(**{name: 0.8 * miami.data[name] for name in ("ghi", "dni", "dhi")})
    years = [miami, sd.Weather(dull, miami.site)]
    assert sd.rate(best, years[1]).performance.reliability < 0.97
    both = sd.optimize("pv-ro", years, reliability=0.99)
    check_tank(both)
    assert len(both.hourly) == 2 * 8760
    assert both.design.pv_kw > 1.05 * best.design.pv_kw


def test_a_village_on_a_well(shared_weather):
    village = {
        **{"feed.salinity_g_per_kg": 4, "feed.lift_m": 80, "demand.lift_m": 30, "demand.monthly": SUMMER_PEAK},
        **{"power.off_grid": True, "project.max_land_m2": 20_000},
    }
    result = sd.optimize("pv-ro", shared_weather("tucson-nsrdb.csv"), 200, overrides=village, reliability=0.99)
    check_tank(result)
    assert result.performance.land_m2 <= 20_000
    lifts = 9.80665 / 3600 / 0.81 * (80 / result.design.recovery + 30)  # kWh/m3
    assert result.performance.electricity_kwh_per_m3 - result.performance.ro_kwh_per_m3 == pytest.approx(
        lifts, rel=0.05
    )


def test_land_and_co2_are_limits(best, miami):
    land = 0.93 * best.performance.land_m2
    small = sd.optimize("pv-ro", miami, reliability=0.99, overrides={"project.max_land_m2": land})
    assert small.performance.land_m2 == pytest.approx(land, rel=1e-4)
    assert small.economics.lcow > best.economics.lcow
    on_grid = {"power.off_grid": False, "power.min_pv_share": 0, "project.max_co2_kg_per_m3": 0.3}
    assert sd.optimize("pv-ro", miami, overrides=on_grid).performance.co2_kg_per_m3 <= 0.3 + 1e-4
    with pytest.raises(sd.InfeasibleError, match="the largest area of land"):
        sd.optimize("pv-ro", miami, overrides={"project.max_land_m2": 100})


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"demand.reliability": 99}, "from 0.1 to 1"),
        ({"demand.monthly": "1,2,3"}, "12 numbers"),
        ({"demand.monthly": [0] * 12}, "zero in every month"),
        ({"demand.monthly": [1] * 11 + [-1]}, "12 numbers from 0"),
        ({"design.tank_m3": 5}, "until demand.reliability"),
        ({"demand.file": "nowhere.csv"}, "nowhere.csv"),
        ({"demand.tank_m3": 5}, "Did you mean 'design.tank_m3'"),
        ({"demand.colour": 5}, "lists the inputs"),
    ],
)
def test_bad_inputs_are_named(inputs, message):
    with pytest.raises(sd.InputError, match=message):
        sd.optimize("pv-ro", overrides=inputs)


@pytest.mark.parametrize(("plant", "key", "limit"), [("grid-ro", "max_capital", 1e4), ("pv-ro", "max_land_m2", 1)])
def test_a_limit_far_out_of_reach_is_named(plant, key, limit, miami):
    with pytest.raises(sd.InfeasibleError, match=r"No design meets.*(capital|land)"):
        sd.optimize(plant, miami, overrides={f"project.{key}": limit})


def test_a_dark_winter_gets_a_seasonal_tank():
    alaska = sd.read_weather(PVLIB_DATA / "703165TY.csv")
    best = sd.optimize("still", alaska, reliability=0.95)
    check_tank(best)
    assert best.design.tank_m3 > 30 * 1000
    with pytest.raises(sd.InfeasibleError, match=r"larger design\.tank_m3"):
        sd.simulate("still", alaska, reliability=0.95)


def test_a_turbine_that_barely_covers_its_pumps_is_optimised_off_the_grid(miami):
    inputs = {"design.effects": 10, "power.off_grid": True}
    check_tank(best := sd.optimize("orc-med", miami, overrides=inputs, reliability=0.98))
    assert best.performance.solar_share_of_power == 1
    ample = {"design.pv_kw": 100, "design.battery_hours": 5}  # far from the edge where the plant cannot start itself
    assert (
        best.economics.lcow < sd.optimize("orc-med", miami, overrides=inputs | ample, reliability=0.98).economics.lcow
    )


def test_an_array_beside_a_turbine_is_not_cut_until_the_plant_cannot_start():
    inputs = {"design.effects": 10, "power.off_grid": True}
    check_tank(best := sd.optimize("steam-med", PVLIB_DATA / "723170TYA.CSV", overrides=inputs, reliability=0.95))
    hours = best.hourly
    idle = hours.electricity_kw[(hours.water_m3 == 0) & (hours.field_kw == 0) & (hours.battery_kwh > 0)]
    assert hours.pv_kw.mean() > 0.99 * idle.median() > 0


def test_a_wild_first_step_is_not_taken_back_to_an_estimate_that_cannot_be_solved():
    inputs = without_weather(random_case("csp-ro", 5015) | random_demand("csp-ro", 5015))
    check_tank(sd.optimize("csp-ro", PVLIB_DATA / "703165TY.csv", overrides=inputs))


def test_collectors_that_would_use_all_the_water_for_washing_are_named():
    inputs = without_weather(
        random_case("med-tvc", 508) | random_demand("med-tvc", 508) | random_options("med-tvc", 508)
    )
    with pytest.raises(sd.InfeasibleError, match="washing them would use all"):
        sd.optimize("med-tvc", PVLIB_DATA / "723170TYA.CSV", overrides=inputs | {"design.effects": 10})


def test_stills_that_start_far_from_their_reliability_reach_it(miami):
    """The typical tank is a tenth of what this area needs, so the first fits are met only with their slack."""
    result = sd.optimize("still", miami, reliability=0.99, overrides={"design.area_m2": 650_000})
    check_tank(result)
    assert result.design.tank_m3 > 20_000


def test_a_full_tank_beside_a_large_store_borrows_no_water_from_the_year_before():
    """Heat that a full tank turns away stays in the store, so the two together can run down for many years."""
    inputs = without_weather(random_case("md", 1024) | random_demand("md", 1024))
    check_tank(sd.optimize("md", PVLIB_DATA / "703165TY.csv", overrides=inputs))


def test_the_tank_balances_in_every_hour_where_no_year_repeats_exactly():
    inputs = without_weather(random_case("orc-med", 3036) | random_demand("orc-med", 3036))
    result = sd.optimize("orc-med", PVLIB_DATA / "703165TY.csv", overrides=inputs)
    check_tank(result)
    level, gained = result.hourly.tank_m3.to_numpy(), (result.hourly.water_m3 - result.hourly.delivered_m3).to_numpy()
    assert level - np.roll(level, 1) == pytest.approx(gained, abs=1e-6)
