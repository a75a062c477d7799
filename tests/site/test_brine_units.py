"""The four ways of disposing of brine."""

import dataclasses

import pytest
from cases import C, flowsheet
from pyomo.environ import value
from scipy.optimize import brentq
from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock

import solardesal as sd
from solardesal.hourly import StillDesign, pond_evaporation, still_year
from solardesal.property_packages import seawater
from solardesal.testing import check_unit
from solardesal.unit_models import BrineStill, EvaporationPond, InjectionWells, Outfall


def disposal(kind, m3_per_day, salinity=0.067, given=(), **options):
    fs = flowsheet()
    fs.seawater = SeawaterParameterBlock()
    fs.unit = unit = kind(property_package=fs.seawater, **options)
    unit.keep_alive = fs.keep_alive
    flow = m3_per_day * seawater.density(25 + C, salinity) / 86400
    unit.flow_water.fix(flow * (1 - salinity))
    unit.flow_salt.fix(flow * salinity)
    unit.inlet.temperature.fix(25 + C)
    unit.inlet.pressure.fix(101325)
    for name, number in dict(given).items():
        unit.component(name).fix(number)
    check_unit(unit, None)
    return unit


def test_an_outfall_is_sized_on_its_peak_flow():
    """WaterTAP's correlation gives 247 dollars of 2023 for each of 25,000 m3/d, with 19 % for engineering."""
    outfall = disposal(Outfall, 10_000, given={"capacity_factor": 0.4})
    assert outfall.costing.capital_cost.value == pytest.approx(247 * 25_000 / 1.19, rel=3e-3)
    assert not outfall.warnings()
    outfall.capacity.value = 3e5
    assert "holds to 200,000" in outfall.warnings()[0]


def test_wells_against_reflo_and_at_scale():
    one = disposal(InjectionWells, 5000, given={"depth": 1524})
    assert (one.costing.capital_cost.value, value(one.bore)) == pytest.approx((8.43e6, 6.1 * 0.0254), rel=0.02)
    assert one.electricity.value == pytest.approx(5000 / 86400 * 5e5 / 0.75)
    ten = disposal(InjectionWells, 192_300, given={"max_well_flow": 19_230})
    assert (value(ten.number_wells), ten.costing.capital_cost.value) == pytest.approx((10, 65.1e6), rel=0.02)


@pytest.mark.parametrize("activity", [1, 0.75])
def test_penman_against_the_balance_that_it_linearises(activity, miami):
    """In steady air, find the surface temperature at which evaporation and convection carry off the net radiation."""
    steady = dataclasses.replace(miami, data=miami.data.assign(ghi=400.0, air_c=30.0, wind_m_per_s=4.0))
    vapour, wind_function = 0.4 * 4.246, 2.6 * (0.5 + 0.536 * 3)  # kPa; mm a day for each kPa
    radiation = (0.92 * 400 - 5.67e-8 * 303.15**4 * (0.34 - 0.14 * vapour**0.5)) * 86400 / 2.43e6

    def evaporation(surface_c):
        return wind_function * (activity * seawater.saturation_pressure(surface_c + C) / 1000 - vapour)

    surface_c = brentq(lambda t: evaporation(t) + 0.0679 * wind_function * (t - 30) - radiation, 0, 60)
    assert pond_evaporation(steady, activity, 0.4).iloc[0] == pytest.approx(evaporation(surface_c), rel=0.02)


def test_a_desert_evaporates_more_than_a_humid_coast_and_most_in_summer(miami, shared_weather):
    phoenix = sd.read_weather(shared_weather("phoenix-tmy2-sam.csv"))
    desert = pond_evaporation(phoenix, relative_humidity=0.36)
    assert desert.sum() > pond_evaporation(phoenix).sum() > 1.15 * pond_evaporation(miami).sum()
    months = desert.groupby(desert.index.month).sum()
    assert months.idxmax() in (6, 7)
    assert months[12] < 0.3 * months.max()


def test_a_ponds_land_and_cost_against_reflo(miami):
    """REFLO's Phoenix pond has 9917 m2 of water on 17,751 m2, and costs 446,300 dollars with land at 2.50 a m2."""
    pond = disposal(EvaporationPond, 30, 0.01, weather=miami)
    water = value(pond.flow_water) * 365 * 86400
    assert pond.area_wet.value == pytest.approx(1.2 * water / pond_evaporation(miami).sum(), rel=1e-4)
    pond.area_wet.value = 9917
    capital = value(pond.costing.capital_cost_constraint.expr.args[1])
    assert (value(pond.land_area), capital + 2.50 * 17_751) == pytest.approx((17_751, 446_300), rel=2e-3)


def test_a_pond_holds_its_salt_and_cannot_outrun_the_rain(miami):
    pond = disposal(EvaporationPond, 5000, 0.15, weather=miami)
    salt_depth = value(pond.flow_salt) * 25 * 365 * 86400 / 1500 / value(pond.area_needed)
    assert salt_depth + value(pond.seasonal_rise) == pytest.approx(1.84, rel=0.01)
    assert value(pond.acres_per_pond) == pytest.approx(100, rel=1e-3)
    with pytest.raises(sd.InputError, match="1500 mm of rain, so a pond would never dry"):
        disposal(EvaporationPond, 100, weather=miami, rain_mm_per_year=1500)


def test_a_brine_still_dries_its_brine_at_the_years_yield(miami):
    still = disposal(BrineStill, 100, 0.1, weather=miami)
    assert value(still.water_yield) == pytest.approx(
        still_year(miami, StillDesign(1000 / 9, 0.01)).daily_yield, rel=0.01
    )
    assert still.distillate.flow_mass_phase_comp[0, "Liq", "H2O"].value == pytest.approx(value(still.flow_water))
    assert still.total_area.value * value(still.water_yield) == pytest.approx(1100 * value(still.flow_vol_product))
