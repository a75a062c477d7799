"""Plants whose cycle follows its size, is cooled by air, or is sized for both water and power."""

import pytest
from plant_checks import check_result

import solardesal as sd

BOTH = {"demand.capacity_m3_per_day": 5000, "design.effects": 8}


def sold_kwh(result):
    return -result.hourly.grid_kw.clip(upper=0).sum() * result.inputs["finance.availability"]


def test_a_small_turbine_gets_mild_steam_and_a_low_efficiency(miami):
    result = sd.optimize("csp-ro", miami)
    assert result.performance.gross_power_kw < 500
    assert result.performance.cycle_efficiency < 0.22
    assert result.design.turbine_inlet_c < 430
    assert "the hottest steam for a turbine of this size" in result.active_limits
    assert (result.design.feed_heaters, result.design.reheats) == (0, 0)


def test_a_given_efficiency_holds_and_pinned_steam_is_warned_of(miami):
    pins = {"cycle.turbine_efficiency": 0.85, "design.turbine_inlet_c": 530, "design.turbine_inlet_bar": 80}
    result = sd.simulate("csp-ro", miami, overrides=pins)
    assert result.performance.turbine_efficiency == 0.85
    assert any("usually built for no more than" in warning for warning in result.warnings)


def test_a_plant_with_the_size_and_steam_of_segs_vi(miami):
    """Salt stands for its oil. Witte et al.'s model of it gives 37.6 % at 35 MW."""
    steam = {"turbine_inlet_c": 371, "turbine_inlet_bar": 100, "condensing_c": 41.5, "field_outlet_c": 390}
    inputs = {f"design.{name}": figure for name, figure in steam.items()} | {"cycle.generator_efficiency": 0.97}
    result = sd.simulate("csp-ro", miami, 10_000, overrides=inputs | {"demand.net_power_kw": 32_000})
    check_result(result)
    assert result.performance.gross_power_kw == pytest.approx(35_000, rel=0.05)
    assert result.performance.cycle_efficiency == pytest.approx(0.376, abs=0.02)
    assert (result.table("exergy_by_unit").destroyed_kw > 0).all()
    assert result.performance.power_kwh_per_year == pytest.approx(sold_kwh(result), rel=5e-3)
    assert result.hourly.grid_kw.min() == pytest.approx(-32_000, rel=0.03)


def test_air_cooling_takes_the_years_air_and_is_rated_in_another(miami):
    result = sd.simulate("csp-ro", miami, overrides={"cycle.cooling": "air"})
    air, beam = miami.column("air_c"), miami.column("dni")
    assert result.design.condensing_c == pytest.approx((air * beam).sum() / beam.sum() + 20, abs=1e-3)
    hot = sd.rate(result, overrides={"cycle.air_c": 42})
    assert hot.economics.capital == pytest.approx(result.economics.capital)
    assert 0.85 < hot.performance.cycle_efficiency / result.performance.cycle_efficiency < 0.96


@pytest.mark.parametrize(("kilowatts", "share"), [(25_000, "condenser_steam_share"), (5000, "bypass_steam_share")])
def test_a_distiller_and_a_turbine_each_meet_their_own_demand(miami, kilowatts, share):
    result = sd.simulate("steam-med", miami, overrides=BOTH | {"demand.net_power_kw": kilowatts})
    check_result(result)
    made = result.performance
    assert (made.water_m3_per_year, made.net_power_kw) == pytest.approx((5000 * 365, kilowatts))
    assert made[share] > 0.1
    assert made.power_kwh_per_year == pytest.approx(sold_kwh(result), rel=5e-3)
    assert any("bypasses the turbine" in warning for warning in result.warnings) == ("bypass" in share)
    if "condenser" in share:
        again = sd.rate(result).performance
        assert (again.water_m3_per_year, again.net_power_kw) == pytest.approx((5000 * 365, kilowatts), rel=5e-3)


@pytest.mark.parametrize(
    ("plant", "inputs", "message"),
    [
        ("csp-ro", {"cycle.air_c": 30}, "until cycle.cooling is air"),
        ("csp-ro", {"cycle.power_price_usd_per_kwh": 0.1}, "without demand.net_power_kw"),
        ("csp-ro", {"demand.net_power_kw": 100, "power.off_grid": True}, "off the grid"),
        ("csp-ro", {"demand.net_power_kw": 100, "power.pv_share": 0.3}, "Drop power.pv_share"),
        ("csp-ro", {"design.extraction_bar": 5}, "no feed heaters and no reheat"),
        ("steam-med", {"cycle.cooling": "air"}, "call for a condenser"),
        ("steam-med", {"design.tail_condensing_c": 40}, "call for a condenser"),
    ],
)
def test_an_input_with_no_effect_is_refused(miami, plant, inputs, message):
    with pytest.raises(sd.InputError, match=message):
        sd.simulate(plant, miami, overrides=inputs)


def test_unwanted_power_does_not_lead_to_a_boiler_that_freezes_its_salt():
    point = {"field.design_point_dni_w_per_m2": 800, "design.effects": 6, "cycle.power_price_usd_per_kwh": 0}
    best = sd.optimize("steam-med", overrides=point)
    assert best.design.turbine_inlet_bar == pytest.approx(33.47, abs=0.02)  # where water boils at 240 C
    pinned = sd.simulate("steam-med", overrides=point | {"design.turbine_inlet_bar": 10})
    assert any("60 K below the freezing point" in warning for warning in pinned.warnings)


def test_a_cold_sea_does_not_deepen_the_vacuum_without_end(miami):
    result = sd.simulate("csp-ro", miami, overrides={"feed.temperature_c": 18})
    exhaust = sd.rate(result, overrides={"feed.temperature_c": 8}).table("cycle").pressure_bar["turbine.outlet"]
    assert exhaust == pytest.approx(0.0425, abs=1e-4)  # 1.25 inches of mercury is 0.0423 bar


def test_the_turbine_is_bypassed_so_that_a_cold_sea_does_not_starve_the_distiller(miami):
    """With so small an expansion, a cooler exhaust would overload the generator."""
    pins = {"turbine_inlet_c": 110, "condensing_c": 78, "effects": 12, "last_effect_c": 36, "condenser_rise_k": 7}
    result = sd.simulate("orc-med", miami, overrides={f"design.{name}": figure for name, figure in pins.items()})
    cold = sd.rate(result, overrides={"feed.temperature_c": 10}).performance
    assert cold.gross_power_kw <= 1.0501 * result.performance.gross_power_kw
    assert cold.cycle_flow_kg_per_s > 0.9 * result.performance.cycle_flow_kg_per_s
