import numpy as np
import pytest
from cases import C, flowsheet
from CoolProp.CoolProp import PropsSI
from coolprop_liquids import coolprop
from idaes.core.util.exceptions import InitializationError
from pyomo.environ import value
from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock

from solardesal.property_packages import LiquidParameterBlock, WorkingFluidParameterBlock
from solardesal.testing import check_unit
from solardesal.unit_models import Boiler, FeedPump, MEDParallelFeed, Recuperator, Turbine


def cycle_unit(kind, fluid, flow, bar, celsius, liquid=None):
    fs = flowsheet()
    fs.fluid, fs.liquid = WorkingFluidParameterBlock(fluid=fluid), LiquidParameterBlock(liquid=liquid or "water")
    fs.unit = unit = kind(property_package=fs.fluid, **({"heating_property_package": fs.liquid} if liquid else {}))
    unit.keep_alive = fs.keep_alive
    fix(unit.properties_in[0], flow, bar, celsius)
    return unit


def fix(state, flow, bar, celsius):
    state.flow_mass.fix(flow)
    state.pressure.fix(bar * 1e5)
    state.temperature.fix(celsius + C)


# The expected figures are Soliman et al.'s (2021) cycles, recomputed with CoolProp.
@pytest.mark.parametrize(
    ("inlet", "exhaust_bar", "kw", "exhaust"),
    [
        (("steam", 1.436, 50.85, 450), 0.335, 1163.6, (71.65, 0.9288)),
        (("toluene", 8.611, 3.434, 160), 0.2719, 610.0, (103.9, 1)),
    ],
)
def test_turbine(inlet, exhaust_bar, kw, exhaust):
    turbine = cycle_unit(Turbine, *inlet)
    turbine.outlet.pressure.fix(exhaust_bar * 1e5)
    outlet = turbine.properties_out[0]
    temperature, dryness = outlet.temperature, outlet.vapor_frac
    check_unit(turbine, lambda unit: -unit.power / 0.95)
    assert turbine.power.value / 1000 == pytest.approx(kw, rel=3e-3)
    assert temperature.value - C == pytest.approx(exhaust[0], abs=0.3)
    assert value(dryness) == pytest.approx(exhaust[1], abs=2e-3)


def test_a_wet_exhaust_is_named():
    turbine = cycle_unit(Turbine, "steam", 1, 100, 330)
    turbine.outlet.pressure.fix(1e4)
    with pytest.raises(InitializationError, match="wettest exhaust"):
        turbine.initialize()


@pytest.mark.parametrize(
    ("inlet", "bar", "kw", "celsius"),
    [(("steam", 1.436, 0.335, 71.65), 50.85, 9.892, 72.31), (("toluene", 8.611, 0.2719, 70), 3.434, 4.430, 70.15)],
)
def test_pump(inlet, bar, kw, celsius):
    pump = cycle_unit(FeedPump, *inlet)
    pump.outlet.pressure.fix(bar * 1e5)
    temperature = pump.properties_out[0].temperature
    check_unit(pump, lambda unit: unit.electricity)
    assert pump.electricity.value / 1000 == pytest.approx(kw, rel=3e-3)
    assert temperature.value - C == pytest.approx(celsius, abs=0.05)


def test_recuperator():
    unit = cycle_unit(Recuperator, "toluene", 8.611, 3.434, 70.15)
    fix(unit.properties_hot_in[0], 8.611, 0.2719, 103.9)
    check_unit(unit, lambda unit: 0)
    outlets = [state[0].temperature.value - C for state in (unit.properties_hot_out, unit.properties_out)]
    assert outlets == pytest.approx([76.91, 90.07], abs=0.3)
    assert unit.heat_duty.value == pytest.approx(324.1e3, rel=5e-3)


def boiler(fluid, bar, feed_c, vapour_c, liquid, hot_c, return_c):
    unit = cycle_unit(Boiler, fluid, 1.436, bar, feed_c, liquid)
    unit.properties_out[0].temperature.fix(vapour_c + C)
    unit.heating_inlet.temperature.fix(hot_c + C)
    unit.heating_inlet.pressure.fix(15e5)
    unit.heating_outlet.temperature.fix(return_c + C)
    return unit


def test_steam_boiler():
    check_unit(unit := boiler("steam", 50.85, 72.31, 450, "solar_salt", 550, 290), lambda unit: 0)
    assert unit.heat_duty.value == pytest.approx(4321e3, rel=1e-3)
    assert unit.heating_inlet.flow_mass[0].value == pytest.approx(10.96, rel=3e-3)


@pytest.mark.parametrize(
    "case", [(30, 150, 300, "therminol_vp1", 370, 200), (3.434, 90, 160, "therminol_vp1", 350, 131)]
)
def test_pinch_and_area_agree_with_a_fine_profile(case):
    bar, feed_c, vapour_c, liquid, hot_c, return_c = case
    unit = boiler("toluene", *case)
    unit.min_pinch.fix(1)
    check_unit(unit, lambda unit: 0)
    ends = [PropsSI("H", "T", t + C, "P", bar * 1e5 * (1 - 1e-4), "Toluene") for t in (feed_c, vapour_c)]
    cold = PropsSI("T", "H", np.linspace(*ends, 2001), "P", bar * 1e5, "Toluene")
    oil = np.linspace(return_c, hot_c, 200) + C
    enthalpies = [coolprop("H", liquid, t, 15e5) for t in oil]
    difference = np.interp(np.linspace(enthalpies[0], enthalpies[-1], 2001), enthalpies, oil) - cold
    assert min(approach.value for approach in unit.approach.values()) == pytest.approx(difference.min(), abs=0.5)
    conductance = sum(value(unit.zone_area[zone] * unit.coefficient[zone]) for zone in unit.zone_area)
    assert conductance == pytest.approx(unit.heat_duty.value * (1 / difference).mean(), rel=0.03)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (("steam", 50.85, 72, 450, "solar_salt", 455, 290), "pinch in the superheater"),
        (("steam", 50.85, 72, 350, "therminol_vp1", 390, 212), "pinch in the evaporator"),
        (("toluene", 3.434, 90, 160, "therminol_vp1", 350, 95), "pinch in the economiser"),
        (("steam", 50.85, 72, 350, "therminol_vp1", 390, 100), "temperatures cross"),
    ],
)
def test_each_zone_keeps_its_pinch(case, message):
    with pytest.raises(InitializationError, match=message):
        boiler(*case).initialize()


@pytest.mark.parametrize(("fluid", "enthalpy"), [("steam", 2463e3), ("toluene", 3.2e5)])
def test_med_condenses_an_exhaust(fluid, enthalpy):
    fs = flowsheet()
    fs.seawater, fs.fluid = SeawaterParameterBlock(), WorkingFluidParameterBlock(fluid=fluid)
    fs.med = med = MEDParallelFeed(property_package=fs.seawater, heating_property_package=fs.fluid, number_effects=4)
    given = {
        "temperature_heating": 72 + C,
        "capacity": 500,
        "recovery": 0.4,
        "condenser_rise": 5,
        "preheater_approach": 3,
    }
    given |= {"temperature_brine[1]": 67 + C, "temperature_brine[4]": 40 + C}
    for name, number in given.items():
        med.find_component(name).fix(number)
    med.heating_inlet.enth_mass.fix(enthalpy)
    med.inlet.temperature.fix(25 + C)
    med.inlet.pressure.fix(101325)
    med.salinity_feed.fix(0.035)
    check_unit(med, lambda unit: -0.054 * unit.heat_duty)
    name = {"steam": "Water"}.get(fluid, fluid)
    assert med.heating_outlet.enth_mass[0].value == pytest.approx(PropsSI("H", "T", 72 + C, "Q", 0, name), abs=100)
