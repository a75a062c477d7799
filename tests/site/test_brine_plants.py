"""Where a plant's brine goes."""

import dataclasses

import pytest
from plant_checks import check_result

import solardesal as sd

POND = {"brine.disposal": "pond", "brine.pond_rain_mm_per_year": 200}


def streams_kg_per_s(result):
    return {row["stream"]: row["flow_kg_per_s"] for row in result.tables["streams"]}


@pytest.mark.parametrize(
    ("plant", "given"), [("grid-ro", {"ro.max_brine_g_per_kg": 90}), ("md", {"heat.source": "bought"})]
)
def test_inland_the_brine_decides_the_recovery(plant, given, miami):
    coast, inland = (sd.optimize(plant, miami, 5000, overrides=given | brine) for brine in ({}, POND))
    check_result(inland, units=True)
    assert inland.design.recovery > coast.design.recovery
    assert inland.performance.brine_t_per_year < 0.95 * coast.performance.brine_t_per_year
    unchanged = sd.optimize(plant, miami, 5000, overrides=given | POND | {"design.recovery": coast.design.recovery})
    assert unchanged.economics.lcow > 1.01 * inland.economics.lcow
    assert inland.performance.land_m2 > inland.performance.pond_m2 > 1e5


def test_the_outfall_takes_brine_and_cooling_water_and_nothing_is_paid_twice(miami):
    result = sd.simulate("med", miami)
    flows, figures = streams_kg_per_s(result), result.performance
    peak_m3_per_day = (flows["med.brine"] + flows["med.cooling_outlet"]) / figures.capacity_factor * 86.4 / 1.025
    assert figures.outfall_m3_per_day == pytest.approx(peak_m3_per_day, rel=3e-3)
    assert not any("on top of" in note for note in result.warnings)

    charged = sd.simulate("med", miami, overrides={"cost.distiller_disposal_usd_per_m3_brine": 0.5})
    brine_per_m3 = figures.brine_t_per_year / 1.041 / figures.water_m3_per_year
    assert charged.economics.lcow - result.economics.lcow == pytest.approx(0.5 * brine_per_m3, rel=0.01)
    assert any("on top of" in note for note in charged.warnings)

    inland = sd.simulate("med", miami, overrides={"brine.disposal": "well"})
    assert inland.performance.outfall_m3_per_day < figures.outfall_m3_per_day
    assert any("cooling water, so it needs a sea" in note for note in inland.warnings)


def test_wells_draw_their_power_from_the_plant(miami):
    sea, deep = (
        sd.simulate("grid-ro", miami, overrides=given)
        for given in ({}, {"brine.disposal": "well", "brine.well_pressure_bar": 36})
    )
    check_result(deep)
    brine_per_m3 = deep.performance.brine_t_per_year / 1.045 / 365_000
    extra = deep.performance.electricity_kwh_per_m3 - sea.performance.electricity_kwh_per_m3
    assert extra == pytest.approx(brine_per_m3 / 0.75, rel=0.01)
    assert "outfall" not in deep.economics.lcow_by_unit


def test_brine_stills_add_their_water_in_their_own_hours(miami):
    check_result(result := sd.optimize("grid-ro", miami, overrides={"brine.disposal": "still"}), units=True)
    assert 0.4 < result.performance.brine_still_water_share < 0.6
    by_hour = result.hourly.water_m3.groupby(result.hourly.index.hour).mean()
    assert by_hour[13] > 3 * by_hour[4]


def test_a_built_pond_limits_the_plant_in_a_duller_year(miami):
    built = sd.optimize("grid-ro", miami, overrides=POND)
    dull = dataclasses.replace(miami, data=miami.data.assign(ghi=0.7 * miami.data.ghi))
    same, held = (sd.rate(built, weather=weather) for weather in (miami, dull))
    assert same.performance.water_m3_per_year == pytest.approx(365_000, rel=1e-4)
    assert held.performance.pond_m2 == pytest.approx(built.performance.pond_m2)
    dried_t = held.performance.pond_m2 * held.performance.pond_evaporation_mm_per_year / 1000
    assert held.performance.brine_t_per_year - held.performance.salt_t_per_year <= dried_t
    assert held.performance.water_m3_per_year < 0.9 * 365_000


@pytest.mark.parametrize(
    ("plant", "given", "message"),
    [
        ("med", {"brine.well_depth_m": 1000}, "until brine.disposal is well"),
        ("med", {"brine.disposal": "pond", "cost.basis": "zheng2020"}, "no price for it"),
        ("still", {"brine.disposal": "pond"}, "run to dryness"),
        ("grid-ro", {"cost.pond_liner_usd_per_m2": 10}, "no effect"),
        ("grid-ro", {"brine.disposal": "pond", "brine.pond_relative_humidity": 60}, "from 0.05 to 1"),
    ],
)
def test_inputs_with_no_effect_are_refused(plant, given, message):
    with pytest.raises(sd.InputError, match=message):
        sd.simulate(plant, overrides=given)


@pytest.mark.parametrize("plant", ["md", "pv-ro", "msf", "ro-med", "steam-med"])
def test_every_plant_pays_the_fee_on_the_volume_of_its_brine(plant, miami):
    free = sd.simulate(plant, miami)
    made, fee = free.performance, {"brine.fee_usd_per_m3": 2.0}
    m3 = made.brine_t_per_year / (0.997 + 0.00076 * made.brine_g_per_kg)  # seawater tables, at 25 C
    for charged in (sd.simulate(plant, miami, overrides=fee), sd.rate(free, overrides=fee)):
        assert charged.economics.lcow - free.economics.lcow == pytest.approx(2 * m3 / 365_000, rel=5e-3)
