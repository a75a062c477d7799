import json

import numpy as np
import pytest
from cases import C, flowsheet
from CoolProp.CoolProp import PropsSI, get_fluid_param_string
from hypothesis import given
from hypothesis import strategies as st
from idaes.models.unit_models import Heater
from pyomo.environ import value
from pyomo.util.check_units import assert_units_consistent

from solardesal.property_packages import FLUIDS, HelmholtzFluid, WorkingFluidParameterBlock
from solardesal.solver import Ipopt

NAMES = {"steam": "Water", "toluene": "Toluene"}


def agree_along_saturation(fluid, name, temperatures):
    for t in temperatures:
        pressure = fluid.saturation_pressure(t)
        assert pressure == pytest.approx(PropsSI("P", "T", t, "Q", 0, name), rel=1e-3)
        liquid, vapour = fluid.point("liquid", t, pressure), fluid.point("vapour", t, pressure)
        for index, key in enumerate("HS"):
            theirs = PropsSI(key, "T", t, "Q", 1, name) - PropsSI(key, "T", t, "Q", 0, name)
            assert vapour[index] - liquid[index] == pytest.approx(theirs, rel=1e-3)


@pytest.mark.parametrize(("fluid", "hottest_c"), [("steam", 345), ("toluene", 300)])
def test_saturation_agrees_with_coolprop(fluid, hottest_c):
    agree_along_saturation(FLUIDS[fluid], NAMES[fluid], np.linspace(20, hottest_c, 30) + C)


@given(st.sampled_from(list(NAMES)), st.floats(0, 1), st.floats(0.01, 1), st.booleans())
def test_differences_agree_with_coolprop(name, height, distance, superheated):
    """From condensate at 20 C to any liquid or vapour that a cycle may hold."""
    fluid, (top_boiling, top) = FLUIDS[name], {"steam": (340, 560), "toluene": (300, 350)}[name]
    boiling = 50 + height * (top_boiling - 50)
    pressure = fluid.saturation_pressure(boiling + C)
    t = C + boiling + distance * ((top if superheated else 40) - boiling)
    ours, datum = fluid.point("vapour" if superheated else "liquid", t, pressure), fluid.point("liquid", 20 + C, 1e5)
    for index, key in enumerate("HS"):
        theirs = PropsSI(key, "T", t, "P", pressure, NAMES[name]) - PropsSI(key, "T", 20 + C, "P", 1e5, NAMES[name])
        assert ours[index] - datum[index] == pytest.approx(theirs, rel=1e-3)


def test_another_fluid_is_a_table():
    table = json.loads(get_fluid_param_string("Isopentane", "JSON"))[0]["EOS"][0]
    (lead, logarithm, modes, *_), terms, critical = table["alpha0"], table["alphar"][0], table["STATES"]["reducing"]
    fluid = HelmholtzFluid(
        *("isopentane", table["molar_mass"], critical["T"], critical["rhomolar"], critical["p"], table["acentric"]),
        ideal=(lead["a1"], lead["a2"], logarithm["a"]),
        modes=tuple(zip(modes["n"], modes["t"], strict=True)),
        terms=tuple(zip(*(terms[key] for key in "ndtl"), strict=True)),
        temperature_range=(275, 500),
    )
    agree_along_saturation(fluid, "Isopentane", np.linspace(290, 440, 8))


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("quality", [-0.2, 0, 0.4, 1, 1.2])
def test_one_state_covers_liquid_wet_and_superheated(name, quality):
    """An IDAES heater, solved from a wet start."""
    fs = flowsheet()
    fs.fluid = WorkingFluidParameterBlock(fluid=name)
    fs.heater = Heater(property_package=fs.fluid)
    liquid, vapour = (PropsSI("H", "P", 3e5, "Q", q, NAMES[name]) for q in (0, 1))
    for member, number in (("flow_mass", 1), ("pressure", 3e5), ("enth_mass", (liquid + vapour) / 2)):
        getattr(fs.heater.inlet, member).fix(number)
    outlet = fs.heater.control_volume.properties_out[0]
    ours = outlet.temperature, outlet.entr_mass, outlet.vapor_frac
    fs.heater.heat_duty.fix((quality - 0.5) * (vapour - liquid) * (0.9 if quality < 0 else 1))
    assert_units_consistent(fs)
    fs.heater.initialize()
    Ipopt().solve(fs)
    theirs = [PropsSI(key, "P", 3e5, "H", outlet.enth_mass.value, NAMES[name]) for key in "TS"]
    assert value(ours[0]) == pytest.approx(theirs[0], abs=0.15)
    assert value(ours[1]) == pytest.approx(theirs[1], abs=1)
    assert value(ours[2]) == pytest.approx(min(max(quality, 0), 1), abs=1e-3)


def test_steam_works_in_an_idaes_unit():
    fs = flowsheet()
    fs.steam = WorkingFluidParameterBlock()
    fs.heater = Heater(property_package=fs.steam)
    for member, number in (("flow_mass", 2), ("pressure", 50.85e5), ("enth_mass", 300e3)):
        getattr(fs.heater.inlet, member).fix(number)
    fs.heater.heat_duty.fix(6032e3)
    temperature = fs.heater.control_volume.properties_out[0].temperature
    fs.heater.initialize()
    assert temperature.value == pytest.approx(PropsSI("T", "H", 3316e3, "P", 50.85e5, "Water"), abs=0.1)
