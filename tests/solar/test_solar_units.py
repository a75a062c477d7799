import dataclasses
import math

import pytest
from cases import C, flowsheet
from coolprop_liquids import coolprop
from idaes.core import UnitModelCostingBlock
from idaes.core.util.exceptions import InitializationError
from pyomo.environ import value

from solardesal.costing import SolarDesalCosting
from solardesal.hourly import pv_power, stationary_heat, trough_heat
from solardesal.hourly.stationary import COLLECTORS
from solardesal.property_packages import LiquidParameterBlock
from solardesal.testing import check_unit
from solardesal.unit_models import BackupHeater, ParabolicTroughField, PVArray, StationaryCollectorField, ThermalStorage


def liquid_unit(kind, liquid, inlet_c, **options):
    fs = flowsheet()
    fs.liquid = LiquidParameterBlock(liquid=liquid)
    fs.unit = unit = kind(property_package=fs.liquid, **options)
    unit.keep_alive = fs.keep_alive
    unit.inlet.temperature.fix(inlet_c + C)
    unit.inlet.pressure.fix(15e5)
    return unit


def field(**options):
    unit = liquid_unit(ParabolicTroughField, "therminol_vp1", 293, **options)
    unit.outlet.temperature.fix(391 + C)
    unit.aperture_area.fix(21120)
    return unit


def store(liquid="solar_salt", hot_c=391, cold_c=300, **options):
    unit = liquid_unit(ThermalStorage, liquid, hot_c, **options)
    unit.inlet.flow_mass.fix(30)
    unit.temperature_cold.fix(cold_c + C)
    unit.storage_hours.fix(6)
    return unit


def test_field_at_a_design_point():
    check_unit(unit := field(), lambda unit: unit.heat_duty)
    # An hour of SAM's Tucson run, near noon in June, gives 14.304 MW from 955 W/m2 at an incidence of about 9 degrees.
    unit.dni.fix(955)
    unit.incidence_angle.fix(math.radians(9))
    unit.initialize()
    assert unit.heat_duty.value == pytest.approx(14.304e6, rel=0.02)


def test_field_on_a_year(miami):
    check_unit(unit := field(weather=miami), lambda unit: 21120 * trough_heat(miami).mean())
    rise = coolprop("H", "therminol_vp1", 391 + C, 15e5) - coolprop("H", "therminol_vp1", 293 + C, 15e5)
    assert unit.inlet.flow_mass[0].value * rise == pytest.approx(unit.heat_duty.value, rel=5e-3)


def test_field_finds_its_outlet_temperature(miami):
    unit = field(weather=miami)
    unit.outlet.temperature.unfix()
    unit.inlet.flow_mass.fix(10)
    unit.initialize()
    expected = trough_heat(miami, 293, unit.outlet.temperature[0].value - C).mean()
    assert unit.heat_per_area.value == pytest.approx(expected, rel=1e-4)


def test_field_with_no_sun_says_so():
    unit = field()
    unit.dni.fix(5)
    with pytest.raises(InitializationError, match="loses all the heat"):
        unit.initialize()


@pytest.mark.parametrize("case", [("water", 150, 75), ("therminol_vp1", 380, 290), ("solar_salt", 550, 300.1)])
def test_store(case):
    liquid, hot_c, cold_c = case
    check_unit(unit := store(*case), lambda unit: -unit.heat_loss)
    hot, cold = (coolprop("H", liquid, t + C, 15e5) for t in (hot_c, cold_c))
    held = unit.volume.value * coolprop("D", liquid, hot_c + C, 15e5) * (hot - cold)
    assert held == pytest.approx(6 * 3600 * unit.heat_load.value, rel=5e-3)
    diameter = (4 * unit.volume.value / math.pi) ** (1 / 3)
    assert unit.heat_loss.value == pytest.approx(0.4 * 1.5 * math.pi * diameter**2 * (hot_c + cold_c - 50), rel=1e-3)


def test_store_of_given_volume_with_a_backup_inlet():
    unit = store(has_backup_inlet=True)
    unit.storage_hours.unfix()
    unit.volume.fix(200)
    for member, number in (("flow_mass", 10), ("temperature", 380 + C), ("pressure", 15e5)):
        getattr(unit.backup_inlet, member).fix(number)
    check_unit(unit, lambda unit: -unit.heat_loss)
    assert unit.outlet.flow_mass[0].value == pytest.approx(40)


def test_store_cost_depends_on_the_medium():
    def per_kwh(*case):
        unit = store(*case)
        unit.flowsheet().costing = costing = SolarDesalCosting()
        unit.costing = UnitModelCostingBlock(flowsheet_costing_block=costing)
        costing.set_costs({"storage_delivery_usd_per_kw": 0, "storage_tanks_usd_per_m3": 2000})
        unit.initialize()
        return value(unit.costing.capital_cost / unit.energy_capacity) * 3.6e6

    assert per_kwh("solar_salt", 391, 293) == pytest.approx(70, rel=0.02)  # SAM's
    assert per_kwh("water", 170, 72) < per_kwh("solar_salt", 391, 293) < per_kwh("therminol_vp1", 391, 293)


def test_backup_heater():
    unit = liquid_unit(BackupHeater, "water", 70)
    unit.inlet.flow_mass.fix(2)
    unit.outlet.temperature.fix(120 + C)
    unit.heat_capacity.fix(5e5)
    check_unit(unit, lambda unit: 0.9 * unit.fuel)
    rise = coolprop("H", "water", 120 + C, 15e5) - coolprop("H", "water", 70 + C, 15e5)
    assert unit.fuel.value == pytest.approx(2 * rise / 0.9, rel=5e-3)


def test_too_much_fixed_is_named():
    unit = field()
    unit.inlet.flow_mass.fix(3)
    with pytest.raises(InitializationError, match="Unfix 1"):
        unit.initialize()


def test_stationary_field_gives_its_rating_at_the_test_flow():
    bare = dataclasses.replace(COLLECTORS["flat_plate"], piping_loss_w_per_m2_k=0)
    unit = liquid_unit(StationaryCollectorField, "water", 60, collector=bare)
    unit.aperture_area.fix(100)
    unit.inlet.flow_mass.fix(1.53)
    check_unit(unit, lambda unit: unit.heat_duty)
    assert unit.heat_per_area.value == pytest.approx(0.689 * 1000 - 3.85 * (60 - 25), rel=1e-3)


def test_stationary_field_on_a_year(miami):
    unit = liquid_unit(StationaryCollectorField, "water", 70, collector="evacuated_tube", weather=miami)
    unit.aperture_area.fix(100)
    unit.outlet.temperature.fix(140 + C)
    check_unit(unit, lambda unit: 100 * stationary_heat(miami, 70, 140, collector="evacuated_tube").mean())
    assert "hold to 130 C" in unit.warnings()[0]


def test_pv_array(miami):
    fs = flowsheet()
    fs.pv = PVArray(weather=miami)
    fs.pv.power.fix(1e4)
    check_unit(fs.pv, None)
    assert fs.pv.peak_power.value * pv_power(miami).sum() == pytest.approx(1e4 * 8760)
