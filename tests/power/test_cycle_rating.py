"""A closed cycle of built units, in another sea and at another load."""

import math

import pytest
from cases import C
from closed_cycles import SEGS_VI, built_cycle, gross_efficiency
from CoolProp.CoolProp import PropsSI
from pyomo.environ import value

from solardesal.flowsheets.solving.flowsheet import solve_flowsheet

DESIGNS = {
    "steam": {"inlet_c": 500, "bar": 60},
    "toluene": {"liquid": "therminol_vp1", "hot_c": 350, "return_c": 220, "inlet_c": 280, "bar": 15},
}


@pytest.mark.parametrize("fluid", DESIGNS)
def test_a_built_cycle_in_its_own_sea_and_in_a_warmer_one(fluid):
    fs = built_cycle(fluid=fluid, **DESIGNS[fluid])
    power = fs.turbine.power.value
    solve_flowsheet(fs.model())
    assert fs.turbine.power.value == pytest.approx(power, rel=1e-4)
    assert fs.condenser.temperature_heating.value - C == pytest.approx(40, abs=0.01)

    fs.condenser.temperature_sea.fix(35 + C)
    solve_flowsheet(fs.model())
    assert fs.condenser.temperature_heating.value - C == pytest.approx(50, abs=0.5)
    name, inlet_c, high = {"steam": "Water"}.get(fluid, fluid), DESIGNS[fluid]["inlet_c"], 1e5 * DESIGNS[fluid]["bar"]
    enthalpy, entropy = (PropsSI(what, "T", inlet_c + C, "P", high, name) for what in "HS")
    low = PropsSI("P", "T", fs.condenser.temperature_heating.value, "Q", 0, name)
    drop = enthalpy - PropsSI("H", "P", low, "S", entropy, name)
    assert fs.turbine.power.value == pytest.approx(10 * drop * 0.85 * 0.95, rel=1e-3)


def test_the_pressure_slides_by_the_ellipse_law_and_the_efficiency_falls():
    fs = built_cycle()
    inlet, outlet = fs.turbine.ends
    inlet.flow_mass.fix(5)
    solve_flowsheet(fs.model())
    high, low = inlet.pressure.value, outlet.pressure.value
    density, design_density = (PropsSI("D", "T", 500 + C, "P", p, "Water") for p in (high, 60e5))
    assert (high * density / (60e5 * design_density)) ** 0.5 == pytest.approx(0.5, rel=1e-3)
    ideal = PropsSI("H", "P", low, "S", PropsSI("S", "T", 500 + C, "P", high, "Water"), "Water")
    efficiency = value(inlet.enth_mass - outlet.enth_mass) / (inlet.enth_mass.value - ideal)
    assert efficiency == pytest.approx(0.85 * 0.959, abs=2e-3)  # SAM's eta_pl(0.5) is 0.959


def test_the_cooling_water_is_throttled_to_keep_the_exhaust_dry():
    fs = built_cycle()
    fs.turbine.min_dryness.fix(value(fs.turbine.dryness) + 0.015)
    cooling = value(fs.condenser.flow_cooling)
    fs.turbine.inlet.flow_mass.fix(10)
    fs.condenser.temperature_sea.fix(15 + C)
    solve_flowsheet(fs.model())
    assert value(fs.turbine.dryness - fs.turbine.min_dryness) == pytest.approx(-0.02, abs=1e-4)
    assert value(fs.condenser.flow_cooling) < 0.9 * cooling


def test_a_regenerative_cycle_gives_its_design_back_and_slides_at_part_load():
    fs = built_cycle(**SEGS_VI)
    efficiency, reheat, feed = gross_efficiency(fs), fs.turbine.extraction.pressure, fs.boiler.ends[0].temperature
    feed_k = feed.value
    solve_flowsheet(fs.model())
    assert (gross_efficiency(fs), reheat.value) == pytest.approx((efficiency, 18.58e5), rel=1e-4)
    fs.turbine.inlet.flow_mass.fix(0.5 * SEGS_VI["flow"])
    solve_flowsheet(fs.model())
    assert reheat.value / fs.turbine.inlet.pressure[0].value == pytest.approx(0.1858, rel=1e-3)
    assert feed.value < feed_k - 20
    assert 0.85 < gross_efficiency(fs) / efficiency < 0.97


def test_an_air_cooled_condenser_follows_the_air():
    fs = built_cycle(air=True, condensing_c=45)
    solve_flowsheet(fs.model())
    assert fs.condenser.temperature_heating.value - C == pytest.approx(45, abs=0.01)
    capacity_rate = fs.condenser.heat_duty.value / 17  # W/K of the air, which rises to within 3 K of the steam
    fs.condenser.temperature_air.fix(40 + C)
    solve_flowsheet(fs.model())
    thinner = (25 + C) / (40 + C)
    effectiveness = 1 - math.exp(-math.log(20 / 3) / thinner)
    difference = fs.condenser.heat_duty.value / (effectiveness * thinner * capacity_rate)
    assert fs.condenser.temperature_heating.value - C == pytest.approx(40 + difference, abs=0.01)
