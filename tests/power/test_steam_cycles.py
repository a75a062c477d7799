"""Turbines that follow their size, reheat, feed heating, the air-cooled condenser, and what they cost."""

import pytest
from cases import C, flowsheet
from closed_cycles import SEGS_VI, closed_cycle, gross_efficiency
from CoolProp.CoolProp import PropsSI
from pyomo.environ import value
from pyomo.util.check_units import assert_units_consistent

from solardesal.property_packages import LiquidParameterBlock, WorkingFluidParameterBlock
from solardesal.property_packages.rankine import Efficiencies, Layout, rankine
from solardesal.testing import check_unit
from solardesal.unit_models import AirCooledCondenser, Boiler, ExtractionTurbine, FeedHeaters, FeedPump, Turbine
from solardesal.unit_models.power.turbine_curves import organic_efficiency, steam_efficiency


def steam_unit(kind, *inlet, **options):
    fs = flowsheet()
    fs.steam, fs.salt = WorkingFluidParameterBlock(fluid="steam"), LiquidParameterBlock(liquid="solar_salt")
    packages = {"property_package": fs.steam} | ({"heating_property_package": fs.salt} if kind is Boiler else {})
    if kind is AirCooledCondenser:
        packages = {"heating_property_package": fs.steam}
    fs.unit = unit = kind(**packages, **options)
    unit.keep_alive = fs.keep_alive
    if inlet:
        fix(unit.inlet, *inlet)
    return unit


def fix(port, flow, bar, kj_per_kg=None):
    for variable, number, scale in (
        (port.flow_mass, flow, 1),
        (port.pressure, bar, 1e5),
        (port.enth_mass, kj_per_kg, 1e3),
    ):
        if number is not None:
            variable.fix(number * scale)


@pytest.mark.parametrize(("megawatts", "reopt"), [(0.5, 0.525), (3, 0.612), (15, 0.78)])
def test_steam_efficiency_against_reopt(megawatts, reopt):
    assert steam_efficiency(1e6 * megawatts) == pytest.approx(reopt, abs=0.01)


@pytest.mark.parametrize("kilowatts", [10e3, 30e3, 60e3])
def test_steam_efficiency_against_sun_and_smith(kilowatts):
    slope, intercept = 1.315 - 1.6347e-3 * 100 - 0.36798 * 0.08, -437.77 + 29.007 * 100 + 10.359 * 0.08
    assert steam_efficiency(1000 * kilowatts) == pytest.approx(kilowatts / (slope * kilowatts + intercept), abs=0.01)


def test_a_small_organic_turbine_beats_a_small_steam_one():
    assert steam_efficiency(170e3) < 0.52 < 0.75 < organic_efficiency(170e3) < 0.8


def test_a_turbine_finds_its_own_efficiency_and_warns_when_small():
    turbine = steam_unit(Turbine, None, 40, 3214, efficiency_follows_size=True)
    turbine.outlet.pressure.fix(1e4)
    turbine.rated_power.fix(170e3)
    check_unit(turbine, lambda unit: -unit.power / 0.95)
    drop = 3214e3 - PropsSI("H", "P", 1e4, "S", PropsSI("S", "H", 3214e3, "P", 40e5, "Water"), "Water")
    assert 170e3 / (0.95 * drop * turbine.inlet.flow_mass[0].value) == pytest.approx(0.507, abs=1e-3)
    assert "used at 170.0 kW" in turbine.warnings()[0]


def test_segs_vi():
    fs = closed_cycle(**SEGS_VI)
    assert_units_consistent(fs.model())
    assert gross_efficiency(fs) == pytest.approx(0.376, abs=0.02)
    assert max(error for unit in fs.parts for error in unit.balance_errors()) < 1e-7


def test_reheat_against_coolprop():
    fs = closed_cycle(inlet_c=480, bar=80, condensing_c=41.51, layout=Layout(0, True, 7e5), generator=1)

    def expansion(high, low):
        enthalpy, entropy = (PropsSI(what, "T", 480 + C, "P", high, "Water") for what in "HS")
        return enthalpy, enthalpy - 0.85 * (enthalpy - PropsSI("H", "P", low, "S", entropy, "Water"))

    (first, cold), (second, exhaust) = expansion(80e5, 7e5), expansion(0.92 * 7e5, 0.08e5)
    heat = first - (173.85e3 + 8.06e3 / 0.75) + second - cold
    assert gross_efficiency(fs) == pytest.approx((first - cold + second - exhaust) / heat, abs=2e-4)


def test_one_heater_against_coolprop():
    fs = closed_cycle(layout=Layout(1, False, 7e5), generator=1)
    enthalpy, entropy = (PropsSI(what, "T", 500 + C, "P", 60e5, "Water") for what in "HS")
    bled, exhaust = (enthalpy - 0.85 * (enthalpy - PropsSI("H", "P", p, "S", entropy, "Water")) for p in (7e5, 7385))
    feed = PropsSI("H", "T", PropsSI("T", "P", 7e5, "Q", 0, "Water") - 5, "P", 60e5, "Water")
    pumped, drain_work = 167.53e3 + 60e5 / 992.2 / 0.75, 53e5 / 902.6 / 0.75
    share = (feed - pumped) / (bled + drain_work - pumped)
    work = enthalpy - share * bled - (1 - share) * exhaust
    assert gross_efficiency(fs) == pytest.approx(work / (enthalpy - feed), abs=2e-4)


def test_the_cycle_on_plain_numbers_agrees_with_the_units():
    layout = Layout(3, True, 15e5)
    fs = closed_cycle(layout=layout)
    cycle = rankine(fs.fluid.working_fluid, 500 + C, 60e5, 40 + C, Efficiencies(), layout)
    net = value(fs.turbine.power - fs.pump.electricity - fs.feed_heaters.electricity)
    assert (net, fs.boiler.heat_duty.value) == pytest.approx((10 * cycle.net_work, 10 * cycle.heat), rel=1e-6)


@pytest.mark.parametrize(("megawatts", "shut"), [(9.5, "bypass_share"), (5, "tail_opening")])
def test_a_tail_meets_both_the_power_and_the_steam(megawatts, shut):
    turbine = steam_unit(ExtractionTurbine, None, 60, 3423, tail=True)
    fix(turbine.outlet, 8, 0.3)
    turbine.tail_outlet.pressure.fix(7e3)
    turbine.power.fix(megawatts * 1e6)
    turbine.min_dryness.fix(0.85)
    check_unit(turbine, lambda unit: -unit.power / 0.95)
    assert turbine.component(shut).value < 1e-4


def test_feed_heaters():
    heaters = steam_unit(FeedHeaters, 10, 60, 200, number_heaters=2)
    fix(heaters.steam_inlet_1, None, None, 2600)
    fix(heaters.steam_inlet_2, None, 10, 2900)
    check_unit(heaters, lambda unit: unit.electricity)
    first, middle, last = (state.temperature.value - C for state in heaters.feed)
    assert (middle, last) == pytest.approx(((first + 174.88) / 2, 174.88), abs=0.02)  # 10 bar boils at 179.88 C


def test_a_pump_with_two_inlets():
    pump = steam_unit(FeedPump, 8, 0.32, 293, side_inlet=True)
    fix(pump.side_inlet, 2, 0.075, 167)
    pump.outlet.pressure.fix(60e5)
    check_unit(pump, lambda unit: unit.electricity)
    assert pump.electricity.value == pytest.approx((8 * 59.68e5 / 977.7 + 2 * 59.925e5 / 992.2) / 0.75, rel=1e-3)


def test_the_fans_agree_with_sam():
    """SAM's routine, by hand: 42 C air, 16 K to the steam, 3 K of approach, and a pressure ratio of 1.0028."""
    condenser = steam_unit(AirCooledCondenser)
    fix(condenser.heating_inlet, 90, None, 2400)
    condenser.temperature_air.fix(42 + C)
    condenser.temperature_heating.fix(58 + C)
    check_unit(condenser, lambda unit: -unit.heat_duty)
    work = 1005 * (42 + C) * (1.0028 ** (287 / 1005) - 1) / 0.8 / 0.98**3
    assert condenser.electricity.value == pytest.approx(condenser.heat_duty.value / (1005 * 13) * work, rel=2e-3)
    assert not condenser.warnings()


@pytest.mark.parametrize(
    ("flow", "bar", "feed", "reheat", "low", "high"),
    [
        (0.15, 95, 170, False, 100e3, 400e3),  # 500 kW
        (95, 120, 1000, True, 90 * 115e3, 290 * 115e3),  # SAM's steam generators at 115 MW, for oil and for salt
    ],
)
def test_what_a_boiler_costs(flow, bar, feed, reheat, low, high):
    boiler = steam_unit(Boiler, flow, bar, feed, reheat=reheat)
    if reheat:
        fix(boiler.reheat_inlet, 0.9 * flow, 30, 3120)
    boiler.properties_out[0].temperature.fix(540 + C)
    boiler.heating_inlet.temperature.fix(565 + C)
    boiler.heating_inlet.pressure.fix(1e5)
    boiler.heating_outlet.temperature.fix(300 + C)
    check_unit(boiler, lambda unit: 0)
    assert low < boiler.costing.capital_cost.value < high
