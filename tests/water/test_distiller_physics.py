"""Forward feed, the losses of stages, the limits on tubes, and the ejector."""

import pytest
from cases import C, distiller, flowsheet, med_design
from CoolProp.CoolProp import PropsSI
from distiller_cases import ALMERIA, REFLO_TVC, almeria, calibrate_almeria, med_with_ejector
from idaes.core.util.exceptions import ConfigurationError, InitializationError
from pyomo.environ import value
from pyomo.util.check_units import assert_units_consistent
from test_msf import msf_design

from solardesal.property_packages import LiquidParameterBlock, WorkingFluidParameterBlock, seawater
from solardesal.testing import check_unit
from solardesal.unit_models import MEDForwardFeed, MEDParallelFeed, SteamEjector, SteamGenerator, heat_transfer
from solardesal.unit_models.water.steam_ejector import motive_ratio

BY_TEMPERATURE = {"has_flat_non_equilibrium": False, "has_flat_vapour_loss": False}


def solved(unit):
    unit.initialize()
    return unit


def heat_lost(unit):
    return -0.054 * unit.heat_duty


def steam(name, *state):
    return PropsSI(name, *state, "Water")


def test_forward_feed_balances_and_saves_heat():
    forward = med_design(12, kind=MEDForwardFeed, has_flat_vapour_loss=False)
    forward.vent_fraction.fix(0.01)
    check_unit(forward, heat_lost)
    salinities = [entry.value for entry in forward.salinity.values()]
    assert salinities == sorted(salinities)
    assert salinities[-1] == pytest.approx(0.035 / 0.6)
    assert value(forward.gor) > value(solved(med_design(12)).gor)


def test_almeria_calibrated_on_one_point_meets_the_others():
    first, *others = ALMERIA.values()
    calibration = calibrate_almeria(first)
    for point in others:
        distillate, heat, _, _ = almeria(point, **calibration)
        assert (distillate, heat) == pytest.approx((1, 1), abs=0.1)


def test_the_saturation_lost_to_a_pressure_drop_agrees_with_coolprop():
    for celsius in (30, 70, 110):
        pressure = steam("P", "T", celsius + C, "Q", 1)
        lost = celsius + C - steam("T", "P", pressure - 50, "Q", 1)
        assert heat_transfer.saturation_lost(celsius + C, 50) == pytest.approx(lost, rel=0.025)


@pytest.mark.parametrize("layout", ["recirculation", "once_through"])
def test_stage_losses_grow_as_the_stages_cool(layout):
    msf = msf_design(12, heater_rise=12, layout=layout, **BY_TEMPERATURE)
    check_unit(msf, heat_lost)
    losses = [
        value(brine - msf.temperature_condensing[i] - seawater.boiling_point_elevation(brine, msf.salinity[i]))
        for i, brine in list(msf.temperature_brine.items())[1:]
    ]
    assert losses[-1] > 3 * losses[0]
    assert not msf.warnings()
    flat = solved(msf_design(12, heater_rise=12, layout=layout))
    assert value(msf.area_total) > 1.05 * value(flat.area_total)
    assert "probably too low" in flat.warnings()[0]


def test_longer_tubes_take_more_pumping():
    thrifty, thirsty = (solved(msf_design(heater_rise=rise)) for rise in (7, 10))
    for msf in (thrifty, thirsty):
        msf.pressure_rise_intake.fix(0)
    assert solved(thrifty).electricity.value > 1.2 * solved(thirsty).electricity.value


def test_calcium_sulphate_gives_its_check_values():
    allowed = [900 * seawater.sulphate_saturation_salinity(celsius + C) for celsius in (40, 50, 60, 70, 80)]
    assert allowed == pytest.approx([139.0, 104.6, 79.9, 62.8, 51.4], rel=1e-3)


@pytest.mark.parametrize(
    ("options", "limit", "warning"),
    [
        ({"top_c": 69.9, "recovery": 0.49}, "calcium sulphate", "may scale"),
        ({"effects": 16, "top_c": 66, "last_c": 31, "rise": 3, "recovery": 0.49}, "wetting", "keep them wet"),
    ],
)
def test_tubes_warn_or_limit_and_forward_feed_spares_them(options, limit, warning):
    assert warning in solved(med_design(**options)).warnings()[0]
    with pytest.raises(InitializationError, match=limit):
        solved(med_design(has_tube_limits=True, **options))
    assert not solved(med_design(kind=MEDForwardFeed, has_tube_limits=True, **options)).warnings()


@pytest.mark.parametrize(
    ("motive_kpa", "celsius", "suction_kpa", "ratio"),
    [(400, 45, 9.59, 2.374), (1000, 55, 15.76, 1.116), (1500, 50, 12.35, 1.340)],
)
def test_the_ejector_fit_gives_its_check_values(motive_kpa, celsius, suction_kpa, ratio):
    assert motive_ratio(1000 * motive_kpa, 1000 * suction_kpa, 31_200, celsius + C) == pytest.approx(ratio, rel=1e-3)


def test_better_steam_is_not_punished():
    assert motive_ratio(35e5, 12_350, 31_200, 50 + C) == pytest.approx(1.340, rel=0.015)


@pytest.mark.parametrize(("bar", "suction_c"), [(1, 56), (15, 56), (35, 34)])
def test_the_ejector_balances_and_makes_entropy(bar, suction_c):
    fs = flowsheet()
    fs.steam = WorkingFluidParameterBlock()
    fs.unit = ejector = SteamEjector(property_package=fs.steam)
    suction_pa = steam("P", "T", suction_c + C, "Q", 1)
    for port, pressure in ((ejector.motive_inlet, bar * 1e5), (ejector.suction_inlet, suction_pa)):
        port.pressure.fix(pressure)
        port.enth_mass.fix(steam("H", "P", pressure, "Q", 1))
    ejector.outlet.pressure.fix(31_200)
    ejector.outlet.flow_mass.fix(2)
    check_unit(ejector, lambda _: 0)
    motive, suction, mixed = (
        state.flow_mass.value * steam("S", "P", state.pressure.value, "H", state.enth_mass.value)
        for state in ejector.ends
    )
    assert mixed > motive + suction
    # Napier's rule gives the flow of saturated steam through a throat as the pressure in psi over 70, in lb/s/in2.
    napier = bar * 14.504 / 70 * 0.4536 / 0.0254**2
    assert ejector.ends[0].flow_mass.value / ejector.throat_area.value == pytest.approx(napier, rel=0.11)


def test_the_steam_generator_agrees_with_coolprop():
    fs = flowsheet()
    fs.steam, fs.liquid = WorkingFluidParameterBlock(), LiquidParameterBlock(liquid="therminol_vp1")
    fs.unit = kettle = SteamGenerator(property_package=fs.steam, heating_property_package=fs.liquid)
    condensate = steam("H", "T", 70 + C, "Q", 0)
    given = {"inlet.flow_mass": 2, "inlet.pressure": 31_300, "inlet.enth_mass": condensate, "outlet.pressure": 10e5}
    given |= {"heating_inlet.temperature": 250 + C, "heating_inlet.pressure": 5e5, "heating_outlet.temperature": 470}
    for name, number in given.items():
        port, member = name.split(".")
        getattr(kettle.component(port), member).fix(number)
    check_unit(kettle, lambda unit: unit.feed_power)
    assert kettle.heat_duty.value == pytest.approx(2 * (steam("H", "P", 10e5, "Q", 1) - condensate), rel=1e-3)


@pytest.mark.parametrize("case", REFLO_TVC, ids=str)
def test_med_with_an_ejector_is_within_10_percent_of_reflo(case):
    assert med_with_ejector(*case)[0] == pytest.approx(REFLO_TVC[case], rel=0.1)


def test_an_ejector_may_draw_from_a_middle_effect():
    _, fs = med_with_ejector(6, 4, 0.35, 25, 35, suction=4)
    assert_units_consistent(fs)
    assert max(*fs.med.balance_errors(), *fs.ejector.balance_errors()) < 1e-8
    assert fs.med.heating_outlet.flow_mass[0].value == pytest.approx(fs.ejector.motive_inlet.flow_mass[0].value)
    assert fs.med.area_tail_effect.value < 0.8 * fs.med.area_effect.value
    assert fs.ejector.motive_ratio.value < med_with_ejector(6, 4, 0.35, 25, 35)[1].ejector.motive_ratio.value


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        (MEDParallelFeed, {"suction_effect": 9}, "no effect 9"),
        (MEDParallelFeed, {"suction_effect": 8}, "steam WorkingFluidParameterBlock"),
        (MEDForwardFeed, {"feed_split": "equal_flow"}, "Leave out feed_split"),
    ],
)
def test_options_that_cannot_work_are_refused(kind, options, message):
    with pytest.raises(ConfigurationError, match=message):
        distiller(kind, 70, **options)
