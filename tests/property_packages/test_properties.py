import numpy as np
import pytest
from cases import C, flowsheet
from CoolProp.CoolProp import PropsSI
from coolprop_liquids import COOLPROP_NAMES, coolprop
from hypothesis import given
from hypothesis import strategies as st
from idaes.models.unit_models import Heater
from pyomo.environ import TerminationCondition, value
from pyomo.util.check_units import assert_units_consistent
from watertap.core.solvers import get_solver
from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock

from solardesal.property_packages import LIQUIDS, LiquidParameterBlock, seawater


@pytest.mark.parametrize(
    ("name", "low", "high"), [("water", 1, 200), ("therminol_vp1", 12.1, 396.9), ("solar_salt", 300.1, 599.9)]
)
def test_liquids_are_within_half_a_percent_of_coolprop(name, low, high):
    liquid, pressure, temperatures = LIQUIDS[name], 2e6, np.linspace(low, high, 40) + C
    theirs = {key: np.array([coolprop(key, name, t, pressure) for t in temperatures]) for key in "CDH"}
    np.testing.assert_allclose(liquid.heat_capacity(temperatures), theirs["C"], rtol=5e-3)
    np.testing.assert_allclose(liquid.density(temperatures), theirs["D"], rtol=5e-3)
    np.testing.assert_allclose(np.diff(liquid.enthalpy(temperatures, pressure)), np.diff(theirs["H"]), rtol=5e-3)
    if liquid.vapour_pressure_fit:
        boiling = [PropsSI("P", "T", t, "Q", 0, COOLPROP_NAMES[name]) for t in temperatures[1:]]
        np.testing.assert_allclose(liquid.vapour_pressure(temperatures[1:]), boiling, rtol=5e-3)


def heater(liquid, inlet_c, pressure, duty):
    fs = flowsheet()
    fs.liquid = LiquidParameterBlock(liquid=liquid)
    fs.heater = Heater(property_package=fs.liquid)
    fs.heater.inlet.flow_mass.fix(2)
    fs.heater.inlet.temperature.fix(inlet_c + C)
    fs.heater.inlet.pressure.fix(pressure)
    fs.heater.heat_duty.fix(duty)
    return fs


def test_package_works_in_an_idaes_unit():
    fs = heater(
        "solar_salt",
        300,
        1e5,
        2 * (coolprop("H", "solar_salt", 500 + C, 1e5) - coolprop("H", "solar_salt", 300 + C, 1e5)),
    )
    assert_units_consistent(fs)
    fs.heater.initialize()
    assert fs.heater.outlet.temperature[0].value - C == pytest.approx(500, abs=0.1)


@pytest.mark.parametrize(
    "case",
    [("solar_salt", 300, 1e5, -3e5), ("therminol_vp1", 380, 2e6, 3e5), ("water", 90, 1e5, 3e5)],
    ids=["freezes", "overheats", "boils"],
)
def test_limits_make_a_model_infeasible(case):
    assert get_solver().solve(heater(*case)).solver.termination_condition == TerminationCondition.infeasible


@pytest.fixture(scope="module")
def watertap_state():
    fs = flowsheet()
    fs.seawater = SeawaterParameterBlock()
    fs.state = fs.seawater.build_state_block([0], defined_state=True)
    _ = fs.state[0].enth_mass_phase, fs.state[0].dens_mass_phase, fs.state[0].boiling_point_elevation_phase
    return fs.state[0], fs.model()


@given(st.floats(10 + C, 120 + C), st.floats(0, 0.12), st.floats(1e4, 7e6))
def test_seawater_agrees_with_watertap(watertap_state, temperature, salinity, pressure):
    state, _ = watertap_state
    state.temperature.value, state.pressure.value = temperature, pressure
    state.mass_frac_phase_comp["Liq", "TDS"].value = salinity
    state.dens_mass_solvent.value = value(state.eq_dens_mass_solvent.expr.args[1])
    ours = {
        "enth_mass_phase": seawater.enthalpy(temperature, salinity)
        + seawater.compression_enthalpy(temperature, salinity, pressure),
        "dens_mass_phase": seawater.density(temperature, salinity),
        "boiling_point_elevation_phase": seawater.boiling_point_elevation(temperature, salinity),
    }
    for name, number in ours.items():
        assert number == pytest.approx(value(state.component(f"eq_{name}")["Liq"].expr.args[1]), rel=1e-10)


@given(st.floats(20 + C, 120 + C))
def test_steam_agrees_with_coolprop(temperature):
    pressure = PropsSI("P", "T", temperature, "Q", 1, "Water")
    theirs = PropsSI("H", "T", temperature + 1, "P", pressure, "Water")
    assert seawater.vapour_enthalpy(temperature, temperature + 1) == pytest.approx(theirs, rel=5e-4)
