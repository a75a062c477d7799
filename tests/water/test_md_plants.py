"""The plants `md` and `ro-md`."""

import pytest
from plant_checks import check_pinning, check_result

import solardesal as sd


def test_md_is_optimised_and_rated(miami):
    check_result(best := sd.optimize("md", miami), units=True)
    assert not [limit for limit in best.active_limits if "design." in limit]
    assert 55 < best.performance.heat_kwh_per_m3 < 100  # the range of the pilot AS26 on seawater
    check_pinning(best, miami, "recovery", 0.5)
    same, warm = (sd.rate(best, overrides={"feed.temperature_c": celsius}) for celsius in (25, 35))
    assert same.performance.water_m3_per_year == pytest.approx(365_000, rel=1e-3)
    assert 0.8 < warm.performance.water_m3_per_year / 365_000 < 0.95


def test_ro_md_concentrates_the_ros_brine_and_cools_with_the_sea(miami):
    check_result(result := sd.simulate("ro-md", miami), units=True)
    streams, figures = {row["stream"]: row for row in result.tables["streams"]}, result.performance
    assert streams["md.cooling_inlet"]["salinity_g_per_kg"] == pytest.approx(35)
    fed = streams["ro.brine"]["salinity_g_per_kg"]
    assert figures.md_brine_g_per_kg == pytest.approx(fed / (1 - result.design.md_recovery))
    assert fed < figures.brine_g_per_kg < figures.md_brine_g_per_kg
    let_out = streams["md.brine"]["flow_kg_per_s"] + streams["md_buffer.overflow"]["flow_kg_per_s"]
    assert figures.brine_t_per_year == pytest.approx(let_out * 86.4 * 365 * 0.95, rel=1e-3)


def test_contradictions_are_refused():
    for given, message in (
        ({"design.top_brine_c": 70, "design.heating_inlet_c": 65}, "must be above design.top_brine_c"),
        ({"md.max_brine_g_per_kg": 30}, "must be above feed.salinity_g_per_kg"),
        ({"md.module": "AS24"}, "AS26 or AS7"),
    ):
        with pytest.raises(sd.InputError, match=message):
            sd.optimize("md", overrides=given)
