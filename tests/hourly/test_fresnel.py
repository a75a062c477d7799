"""The linear Fresnel field, and the soiling of all collectors."""

import dataclasses

import pandas as pd
import pytest
from cases import SITE_FILES, C, flowsheet
from plant_checks import check_result
from pyomo.environ import value

import solardesal as sd
from solardesal.hourly import FresnelCollector, FresnelYear, TroughCollector, Washing, fresnel_heat, stationary_heat
from solardesal.hourly.stationary import COLLECTORS
from solardesal.property_packages import LiquidParameterBlock
from solardesal.property_packages.liquids import SOLAR_SALT
from solardesal.testing import check_unit
from solardesal.unit_models import FresnelField

# Monthly field output in kWh/m2 from SAM's FresnelPhysicalIph (PySAM 7.1.1) with no limit on the load, by site and by
# inlet and outlet temperature. The cases to 525 C are on solar salt, and the others on Therminol VP-1.
SAM_FRESNEL = {
    ("Tucson", 293, 525): [35.1, 46.3, 74.2, 97.1, 112.2, 114.3, 79.7, 78.2, 76.0, 62.0, 41.4, 29.9],
    ("Phoenix", 293, 525): [27.2, 38.9, 60.9, 86.3, 105.8, 105.7, 92.4, 86.7, 74.2, 57.2, 31.5, 24.3],
    ("Tucson", 293, 391): [35.1, 47.0, 75.6, 99.6, 115.3, 117.3, 81.8, 80.5, 77.7, 63.4, 41.9, 29.7],
    ("Phoenix", 293, 391): [26.9, 39.3, 62.1, 88.6, 108.8, 108.6, 95.2, 89.2, 75.8, 58.3, 31.7, 24.3],
    ("Tucson", 120, 220): [42.6, 53.7, 83.7, 108.0, 124.6, 126.1, 90.1, 88.6, 85.5, 71.3, 49.0, 36.6],
    ("Phoenix", 120, 220): [33.1, 46.1, 69.8, 97.2, 118.0, 117.4, 104.3, 98.0, 84.1, 66.2, 38.7, 30.4],
}


@pytest.mark.parametrize("case", SAM_FRESNEL, ids=str)
def test_a_year_against_sam(case, shared_weather):
    """SAM's output is before the heat that keeps salt from freezing is paid, so only the hours of output count."""
    weather, temperatures = sd.read_weather(shared_weather(SITE_FILES[case[0]])), case[1:]
    heat = fresnel_heat(weather, *temperatures) / 1000 if case[2] < 500 else None
    if heat is None:
        heat = pd.Series(FresnelYear(weather).output(*temperatures, SOLAR_SALT).heat.clip(0), weather.data.index) / 1000
    assert heat.sum() == pytest.approx(sum(SAM_FRESNEL[case]), rel=0.05)
    assert list(heat.groupby(heat.index.month).sum()) == pytest.approx(SAM_FRESNEL[case], rel=0.10)


def test_the_axis_decides_which_modifier_a_low_sun_meets(miami):
    """December's noon sun is 49 degrees to the south: along a north-south field, and across an east-west one."""
    beam = dataclasses.replace(miami, data=miami.data.assign(dni=1000.0))
    noon = miami.sun["apparent_zenith"].iloc[-240:-216].argmin() - 240
    along, across = (FresnelYear(beam, FresnelCollector(axis_azimuth_deg=axis)).absorbed[noon] for axis in (0, 90))
    assert (along, across) == pytest.approx((565 * 0.55, 565 * 0.865), rel=0.03)


@pytest.mark.parametrize("on_a_year", [False, True])
def test_the_unit(on_a_year, miami):
    fs = flowsheet()
    fs.salt = LiquidParameterBlock(liquid="therminol_vp1" if on_a_year else "solar_salt")
    fs.field = field = FresnelField(property_package=fs.salt, weather=miami if on_a_year else None)
    field.inlet.temperature.fix(293 + C)
    field.inlet.pressure.fix(15e5)
    field.outlet.temperature.fix((391 if on_a_year else 525) + C)
    field.aperture_area.fix(22_574)
    check_unit(field, lambda unit: unit.heat_duty)
    expected, tolerance = (fresnel_heat(miami).mean(), 1e-6) if on_a_year else (0.522 * 950, 0.03)  # SAM's design point
    assert field.heat_per_area.value == pytest.approx(expected, rel=tolerance)
    assert field.costing.capital_cost.value == pytest.approx(22_574 * (150 + 20))
    assert value(field.land_area) == pytest.approx(1.6 * 22_574)


def test_bad_inputs_are_named(miami):
    for make, message in (
        (lambda: FresnelCollector(peak_optical_efficiency=57), "peak_optical_efficiency is 57.*at most 1"),
        (lambda: FresnelCollector(transverse_modifier=(1, 0)), "needs ten factors"),
        (lambda: fresnel_heat(miami, 220, 120), "outlet must be the hotter"),
        (lambda: Washing(washes_per_year=0), "washes_per_year is 0"),
    ):
        with pytest.raises(sd.InputError, match=message):
            make()


def test_soiling_is_the_mean_of_a_daily_loss_and_is_not_counted_twice(miami):
    rarely = Washing(washes_per_year=5, soiling_per_day=0.004)
    assert rarely.cleanliness == pytest.approx(sum(0.996 ** (day + 0.5) for day in range(73)) / 73, rel=1e-3)
    assert Washing().soiled(TroughCollector()) == TroughCollector()
    assert rarely.soiled(FresnelCollector()).peak_optical_efficiency == pytest.approx(0.565 * 0.867 / 0.97, rel=2e-3)
    clean, dirty = (COLLECTORS["flat_plate"], Washing().soiled(COLLECTORS["flat_plate"]))
    # The losses stay as they were, so 3 % less light costs more than 3 % of the heat.
    assert 0.90 < stationary_heat(miami, collector=dirty).sum() / stationary_heat(miami, collector=clean).sum() < 0.96


@pytest.mark.parametrize("plant", ["md", "csp-ro"])
def test_fresnel_rows_go_where_troughs_do(plant, miami):
    troughs, rows = (sd.simulate(plant, miami, overrides={"field.type": kind}) for kind in ("trough", "fresnel"))
    check_result(rows)
    assert 0.55 < rows.performance.field_kwh_per_m2_year / troughs.performance.field_kwh_per_m2_year < 0.8
    assert rows.model.fs.field.costing.capital_cost.value == pytest.approx(170 * rows.design.aperture_m2)


def test_washing_costs_water_and_dirt_costs_heat(miami):
    plates = {"field.type": "flat_plate"}
    usual, rare = (sd.simulate("md", miami, overrides=plates | {"washing.washes_per_year": n}) for n in (12, 2))
    figures = usual.performance
    assert figures.washing_m3_per_year == pytest.approx(12 * 0.7 / 1000 * usual.design.aperture_m2)
    made = 365 * 0.95 * figures.capacity_factor * usual.design.nameplate_m3_per_day
    assert made == pytest.approx(365_000 + figures.washing_m3_per_year)
    assert rare.performance.field_kwh_per_m2_year < 0.8 * figures.field_kwh_per_m2_year


@pytest.mark.parametrize(
    ("plant", "given", "message"),
    [
        ("med", {"field.type": "fresnel", "field.row_spacing_m": 20}, "no effect while field.type is fresnel"),
        ("csp-ro", {"field.fresnel_optical_efficiency": 0.6}, "no effect while field.type is trough"),
        ("med", {"cost.fresnel_field_usd_per_m2": 200}, "no effect"),
        ("steam-med", {"field.type": "fresnel", "cost.basis": "soliman2021"}, "prices only troughs"),
        ("pv-ro", {"washing.washes_per_year": 4}, "no collectors or stills"),
    ],
)
def test_inputs_with_no_effect_are_refused(plant, given, message):
    with pytest.raises(sd.InputError, match=message):
        sd.simulate(plant, overrides=given)
