"""Membrane distillation: one module against the pilot tests, and the unit."""

import dataclasses

import pytest
from cases import C, distiller
from md_cases import CALIBRATED_ON, PILOT
from pyomo.environ import Objective, value

import solardesal as sd
from solardesal.flowsheets import solve_flowsheet
from solardesal.property_packages import seawater, seawater_transport
from solardesal.solver import Ipopt
from solardesal.studies import md_module
from solardesal.testing import check_unit
from solardesal.unit_models import MembraneDistillation, add_limit, hold
from solardesal.unit_models.water.md_channel import MODULES
from solardesal.unit_models.water.md_estimate import one_pass

DESIGN = {"capacity": 1000, "recovery": 0.5, "temperature_top": 78 + C, "temperature_cooled": 30 + C}
DESIGN |= {"flow_module": 750, "cooling_rise": 5}


def md_design(liquid="water", module="AS26", **changes):
    md = distiller(MembraneDistillation, 88, liquid, module=module)
    md.cooling_inlet.temperature.fix(25 + C)
    md.cooling_inlet.pressure.fix(101325)
    md.salinity_cooling.fix(0.035)
    for name, number in (DESIGN | changes).items():
        md.component(name).fix(number)
    if liquid:
        md.heating_outlet.temperature.fix(80 + C)
    return md


@pytest.mark.parametrize("point", PILOT, ids=str)
def test_a_module_meets_the_pilot_tests(point):
    test, (flux, heat), fitted = md_module(*point), PILOT[point], point[1:] in CALIBRATED_ON
    assert test.flux_l_per_m2_h == pytest.approx(flux, rel=0.03 if fitted else 0.10)
    assert test.heat_kwh_per_m3 == pytest.approx(heat, rel=0.03 if fitted else 0.15)


@pytest.mark.parametrize(("module", "preheated", "drop"), [("AS7", 65.6, 406), ("AS26", 74.4, 302)])
def test_preheating_and_pressure_drop(module, preheated, drop):
    """The fits' evaporator outlets are not tested: for AS7 they do not close its energy balance."""
    test = md_module(module, 80, 25, 1100, 35)
    assert test.condenser_out_c == pytest.approx(preheated, abs=1)
    assert test.pressure_drop_mbar == pytest.approx(drop, rel=0.15)


def test_eight_cells_are_enough():
    coarse, fine = (one_pass(MODULES["AS26"], 80 + C, 25 + C, 0.12, 0.1, cells) for cells in (8, 40))
    assert coarse.distillate[-1] == pytest.approx(fine.distillate[-1], rel=0.005)


def test_transport_properties_against_coolprop():
    from CoolProp.CoolProp import PropsSI

    for name, ours in ("V", seawater_transport.viscosity), ("L", seawater_transport.conductivity):
        assert ours(60 + C, 0.07) == pytest.approx(
            PropsSI(name, "T", 60 + C, "P", 2e5, "INCOMP::MITSW[0.07]"), rel=0.01
        )
    boiling = 60 + C + seawater.boiling_point_elevation(60 + C, 0.07)
    lowered = seawater_transport.water_activity(0.07) * seawater.saturation_pressure(boiling)
    assert lowered == pytest.approx(seawater.saturation_pressure(60 + C), rel=0.006)


def test_bad_arguments_are_named_and_untested_ones_warn():
    for arguments, message in (
        ({"module": "AS24"}, "Use AS7 or AS26"),
        ({"evaporator_in_c": 353.15}, "evaporator_in_c is 353.15"),
        ({"feed_l_per_h": float("nan")}, "feed_l_per_h is nan"),
        ({"evaporator_in_c": 30, "condenser_in_c": 40}, "must be the hotter"),
    ):
        with pytest.raises(sd.InputError, match=message):
            md_module(**arguments)
    with pytest.raises(sd.InputError, match="area_m2 is -1"):
        dataclasses.replace(MODULES["AS7"], area_m2=-1)
    with pytest.raises(sd.InfeasibleError, match="makes no water"):
        md_module("AS26", 35, 30, 400, 140)
    with pytest.warns(sd.ModelWarning, match="condenser inlet is 38.0 C, against 20 to 30"):
        md_module(condenser_in_c=38)


@pytest.mark.parametrize(("liquid", "module"), [("water", "AS26"), (None, "AS7")])
def test_the_unit_conserves_and_is_its_modules_on_the_loops_brine(liquid, module):
    check_unit(md := md_design(liquid, module), lambda _: 0)
    water, salt = (md.brine.flow_mass_phase_comp[0, "Liq", name].value for name in ("H2O", "TDS"))
    assert salt / (water + salt) == pytest.approx(0.07)
    loop = md.salinity_loop.value
    alone = md_module(module, 78, 30, 750, loop * seawater.density(25 + C, loop))
    assert value(md.flux) == pytest.approx(alone.flux_l_per_m2_h, rel=1e-6)
    assert value(md.gor) == pytest.approx(alone.gor, rel=1e-6)


def test_a_brine_salinity_can_take_the_place_of_the_recovery():
    (md := md_design()).recovery.unfix()
    md.salinity_brine.fix(0.11)
    md.initialize()
    (weaker := md_design()).initialize()
    assert md.recovery.value == pytest.approx(1 - 35 / 110)
    assert md.heat_duty.value > 1.2 * weaker.heat_duty.value


def test_costs_against_reflo_and_at_scale():
    """REFLO's case has 2167 AS7 modules, at 2.764 million dollars with their membrane, and 0.602 for the rest."""
    (md := md_design(module="AS7")).capacity.unfix()
    md.number_modules.fix(2167)
    check_unit(md, None)
    price = md.flowsheet().costing.md
    for name in ("plates_usd_per_m2", "frame_usd", "pumps_usd", "works_usd"):
        price.component(name).fix(0)

    def capital(modules, train):
        md.number_modules.fix(modules)
        price.train_modules.fix(train)
        return value(md.costing.capital_cost_constraint.expr.args[1])

    assert capital(2167, 1e7) == pytest.approx(2.764e6 + 0.602e6, rel=1e-3)
    assert capital(1e6, 2000) == pytest.approx(500 * capital(2000, 1e7), rel=1e-6)


@pytest.mark.parametrize("liquid", ["water", None])
def test_a_built_unit_follows_the_sea(liquid):
    (md := md_design(liquid)).initialize()
    heat, cooling, modules = md.heat_duty.value, md.flow_cooling.value, md.number_modules.value
    md.hold_design_point()
    md.model().giving_way = Objective(expr=1 + hold(md, md.equipment(), md.controls()))
    for name in DESIGN:
        md.component(name).unfix()
    freed = [md.blend_fraction, md.heating_outlet.temperature] if liquid else [md.heating_inlet.pressure]
    for item in freed:
        item.unfix()
    add_limit(md, "nameplate", "the nameplate", 100 * (1 - md.capacity / 1000) + 1e-4)
    assert Ipopt().freedom(md)[0] == len(md.held.given)

    def rated(sea_c=25, salinity=0.035):
        for port, salt in (md.inlet, md.salinity_feed), (md.cooling_inlet, md.salinity_cooling):
            port.temperature.fix(sea_c + C)
            salt.fix(salinity)
        solve_flowsheet(md.model())
        return md.capacity.value

    assert (rated(), md.heat_duty.value) == pytest.approx((1000, heat), rel=1e-4)
    assert 750 < rated(sea_c=35) < rated(sea_c=30) < 950
    assert rated(sea_c=15) == pytest.approx(1000, rel=1e-4)
    assert md.flow_cooling.value < 0.5 * cooling
    assert rated(salinity=0.025) == pytest.approx(1000, rel=1e-4)
    assert 850 < rated(salinity=0.045) < 980
    assert md.number_modules.value == pytest.approx(modules)
