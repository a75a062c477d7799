"""A built MED or MSF in another sea."""

import pytest
from cases import C, med_design
from pyomo.environ import Objective, value
from test_msf import msf_design

from solardesal.flowsheets.solving.flowsheet import solve_flowsheet
from solardesal.property_packages import WorkingFluidParameterBlock
from solardesal.solver import Ipopt
from solardesal.unit_models import MEDParallelFeed
from solardesal.unit_models.equipment import hold
from solardesal.unit_models.limits import add_limit


def med_on_exhaust():
    fs = med_design().flowsheet()
    fs.del_component("unit")
    fs.fluid = WorkingFluidParameterBlock(fluid="steam")
    fs.unit = med = MEDParallelFeed(property_package=fs.seawater, heating_property_package=fs.fluid)
    med.keep_alive = fs.keep_alive
    given = {"capacity": 1000, "recovery": 0.4, "condenser_rise": 6, "preheater_approach": 3, "salinity_feed": 0.035}
    given |= {"temperature_brine[1]": 67 + C, "temperature_brine[8]": 36 + C, "temperature_heating": 72 + C}
    for name, number in given.items():
        med.find_component(name).fix(number)
    med.heating_inlet.enth_mass.fix(2.5e6)
    med.inlet.temperature.fix(25 + C)
    med.inlet.pressure.fix(101325)
    return med


DESIGNS = {
    "med on steam": med_design,
    "med on water": lambda: med_design(liquid="water", heating_c=78, has_preheaters=False),
    "med on exhaust": med_on_exhaust,
    "msf on water": lambda: msf_design(12, heater_rise=12, liquid="water"),
    "msf once through": lambda: msf_design(12, layout="once_through"),
}
DECISIONS = ("capacity", "recovery", "temperature_brine", "condenser_rise", "preheater_approach", "heater_rise")


def built(unit):
    """Solve the design, and then hold its equipment and controls in place of its specifications."""
    unit.initialize()
    unit.hold_design_point()
    giving_way = hold(unit, unit.equipment(), unit.controls())
    for name in (*DECISIONS, "recycle_ratio", "temperature_heating", "blend_fraction"):
        if unit.component(name) is not None:
            unit.component(name).unfix()
    (unit.heating_inlet.pressure if unit.condensing else unit.heating_outlet.temperature).unfix()
    add_limit(unit, "nameplate", "the nameplate", 100 * (1 - unit.capacity / unit.capacity.value) + 1e-4)
    unit.model().giving_way = Objective(expr=1 + giving_way)
    return unit


def rated(unit, sea_c=25, salinity=0.035):
    unit.inlet.temperature.fix(sea_c + C)
    unit.salinity_feed.fix(salinity)
    solve_flowsheet(unit.model())
    return unit.capacity.value


@pytest.mark.parametrize("name", DESIGNS)
def test_a_built_distiller_follows_the_sea(name):
    unit = built(DESIGNS[name]())
    area, heat, intake = value(unit.area_total), unit.heat_duty.value, unit.flow_intake.value
    assert Ipopt().freedom(unit)[0] == len(unit.held.given)
    assert rated(unit) == pytest.approx(1000, rel=1e-4)
    assert unit.heat_duty.value == pytest.approx(heat, rel=1e-4)

    assert 600 < rated(unit, sea_c=35) < rated(unit, sea_c=30) < 980
    assert rated(unit, sea_c=15) == pytest.approx(1000, rel=1e-4)
    assert unit.flow_intake.value < 0.7 * intake or not unit.rejects_water
    assert rated(unit, salinity=0.025) == pytest.approx(1000, rel=1e-4)
    assert 800 < rated(unit, salinity=0.045) < 1000
    assert 0.045 / (1 - unit.recovery.value) < 0.07 + 1e-6
    assert value(unit.area_total) == pytest.approx(area, rel=1e-6)
