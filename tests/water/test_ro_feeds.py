"""Plants with RO on other feeds, and for purer products, than the default's."""

import pytest
from plant_checks import check_result

import solardesal as sd

GULF = {"feed.salinity_g_per_kg": 45, "feed.monthly_temperature_c": [18, 19, 22, 25, 29, 32, 34, 35, 33, 30, 26, 21]}
PURE = {"ro.max_product_g_per_kg": 0.05}


@pytest.fixture(scope="module")
def plain(miami):
    return sd.optimize("grid-ro", miami)


def test_one_pass_serves_the_ocean_at_a_designers_flux(plain):
    assert plain.design.second_pass_share == 0
    assert plain.performance.flux_kg_per_m2_h <= 14 + 1e-6
    assert not [limit for limit in plain.active_limits if "design." in limit]


def test_the_gulf_is_served_in_every_month(miami):
    result = sd.optimize("grid-ro", miami, overrides=GULF)
    check_result(result)
    assert result.performance.flux_kg_per_m2_h <= 14 + 1e-6
    assert 2.5 < result.performance.electricity_kwh_per_m3 < 3.5  # as reported for Rabigh 3
    assert not sd.rate(result).limits_broken


@pytest.mark.parametrize("run", [sd.optimize, sd.simulate])
def test_a_second_pass_comes_unasked_where_one_cannot_meet_the_limit(plain, miami, run):
    result = run("grid-ro", miami, overrides=PURE)
    check_result(result)
    assert 0.8 < result.design.second_pass_share < 1
    assert 0.045 < result.performance.product_g_per_kg <= 0.05 + 1e-6
    assert result.economics.lcow > plain.economics.lcow + 0.05


def test_a_brackish_well_gets_its_own_membranes_and_limits(plain, miami):
    result = sd.optimize("grid-ro", miami, overrides={"feed.source": "brackish_well", "feed.salinity_g_per_kg": 4})
    check_result(result)
    assert 0.7 < result.design.recovery <= 0.8 + 1e-6
    assert 12 < result.design.pressure_bar < 25
    assert result.performance.electricity_kwh_per_m3 < 0.4 * plain.performance.electricity_kwh_per_m3
    assert not [note for note in result.warnings if "membrane" in note]
    saltier = sd.rate(result, overrides={"feed.salinity_g_per_kg": 12})
    assert saltier.economics.capital == pytest.approx(result.economics.capital)
    assert saltier.performance.brine_g_per_kg <= 35 + 1e-3
    assert saltier.performance.water_m3_per_year < 0.9 * 365_000


def test_a_large_plant_costs_about_what_rabigh_4_did(miami):
    result = sd.optimize("grid-ro", miami, 570_000, overrides={"feed.salinity_g_per_kg": 41, "feed.temperature_c": 28})
    assert result.economics.capital == pytest.approx(677e6, rel=0.3)


def test_a_built_plant_does_not_grow_a_second_pass(plain):
    rated = sd.rate(plain, overrides=PURE)
    assert [row["key"] for row in rated.limits_broken] == ["ro.max_product_g_per_kg"]
    assert rated.performance.water_m3_per_year == pytest.approx(365_000, rel=1e-3)
    assert any("design.second_pass_share" in note for note in rated.warnings)


def test_a_permeability_that_is_given_is_not_aged(miami):
    given = {"ro.water_permeability_l_per_m2_h_bar": 1.5, "ro.salt_permeability_l_per_m2_h": 0.05}
    membrane = sd.simulate("grid-ro", miami, overrides=given).model.fs.ro.membrane
    assert 3.6e11 * membrane.A_comp[0, "H2O"].value == pytest.approx(1.5)
    assert 3.6e6 * membrane.B_comp[0, "TDS"].value == pytest.approx(0.05)


def test_a_membrane_that_does_not_suit_the_feed_is_named(miami):
    result = sd.simulate("grid-ro", miami, overrides={"feed.salinity_g_per_kg": 4})
    assert any("ro.membrane to brackish" in note for note in result.warnings)
    with pytest.raises(sd.InputError, match=r"ro\.membrane to seawater"):
        sd.simulate("grid-ro", miami, overrides={"ro.membrane": "brackish"})
