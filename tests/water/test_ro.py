import numpy as np
import pytest
from plant_checks import check_pinning, check_result

import solardesal as sd
from solardesal.hourly import dispatch


@pytest.fixture(scope="module")
def best(miami):
    return sd.optimize("pv-ro", miami)


def test_the_optimum(best):
    check_result(best, units=True)
    assert 2.5 < best.performance.electricity_kwh_per_m3 < 4.5
    assert best.performance.product_g_per_kg <= 0.5 + 1e-5
    assert best.hourly.stored_kwh.max() == pytest.approx(best.performance.battery_kwh)
    assert best.hourly.pv_kw.sum() > best.hourly.load_kw.sum() + best.hourly.spilled_kw.sum()
    assert best.performance.co2_kg_per_m3 == 0


@pytest.mark.parametrize(
    ("name", "number"), [("pressure_bar", 55), ("recovery", 0.4), ("storage_hours", 0), ("pv_kw", 800)]
)
def test_pinning_never_lowers_the_cost(best, miami, name, number):
    check_pinning(best, miami, name, number)


def test_the_design_simulates_to_the_same_water(best, miami):
    again = sd.simulate("pv-ro", miami, overrides={f"design.{name}": figure for name, figure in best.design.items()})
    assert again.economics.lcow == pytest.approx(best.economics.lcow, rel=1e-4)


def test_a_built_plant_needs_more_pressure_on_a_colder_sea(best, miami):
    pins = {f"design.{name}": figure for name, figure in best.design.items()}
    colder = sd.simulate("pv-ro", miami, overrides=pins | {"feed.temperature_c": 18, "ro.max_brine_g_per_kg": 72})
    assert colder.design.pressure_bar > best.design.pressure_bar
    assert any("replaces design.pressure_bar" in note for note in colder.warnings)


def test_the_grid_is_paid_for_what_crosses_the_meter(miami):
    result = sd.optimize("pv-ro", miami, overrides={"power.supply": "grid"})
    check_result(result)
    grid = result.hourly.grid_kw
    bill = 0.95 * 0.07 * (grid.clip(lower=0).sum() + 0.5 * grid.clip(upper=0).sum())
    assert result.costs.first_year_usd["grid"] == pytest.approx(bill, rel=1e-4)
    assert "the least share of PV" in result.active_limits


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"ro.max_product_g_per_kg": 0.05, "design.second_pass_share": 0}, "product salinity.*second_pass_share"),
        ({"design.pressure_bar": 90}, "membrane pressure"),
        ({"design.pressure_bar": 40, "design.recovery": 0.5}, "osmotic pressure"),
    ],
)
def test_a_broken_limit_is_named(miami, inputs, message):
    with pytest.raises(sd.InfeasibleError, match=message):
        sd.optimize("pv-ro", miami, overrides=inputs)


@pytest.mark.parametrize("share", [0, 0.33])
def test_a_cycle_and_pv_make_the_power_that_is_used(miami, share):
    result = sd.optimize("csp-ro", miami, overrides={"power.pv_share": share})
    check_result(result, units=True)
    hours, rated = result.hourly, result.performance.net_power_kw
    supplied = hours.turbine_kw + hours.get("pv_kw", 0) + hours.grid_kw
    assert supplied.to_numpy() == pytest.approx(hours.electricity_kw.to_numpy(), abs=1e-6)
    from_cycle = hours.turbine_kw.sum() / result.performance.gross_power_kw * rated
    direct = (hours.water_m3 * result.performance.ro_kwh_per_m3 / 0.95).sum() - from_cycle
    assert direct / (365_000 / 0.95 * result.performance.ro_kwh_per_m3) == pytest.approx(share, abs=2e-3)
    assert hours.water_m3.max() <= result.design.nameplate_m3_per_day / 24 * 0.95 * (1 + 1e-9)
    assert 2.5 < result.performance.electricity_kwh_per_m3 < 4.5
    assert (result.table("exergy_by_unit").destroyed_kw > -1e-9).all()


def test_a_battery_loses_its_share():
    hours = dispatch(np.array([3.0, 0.0, 0.0, 0.0]), load=1.0, capacity=5.0, efficiency=0.75)
    assert hours.served.tolist() == pytest.approx([1, 1, 0.5, 0])
