"""The works and the staff as units, and the prices that follow size, against their sources' own figures."""

import pytest
from idaes.core import FlowsheetBlock, UnitModelCostingBlock
from pyomo.environ import ConcreteModel, units, value
from watertap.costing import WaterTAPCosting

from solardesal.costing import SolarDesalCosting
from solardesal.costing.ranges import range_warnings
from solardesal.property_packages import LiquidParameterBlock
from solardesal.testing import check_unit
from solardesal.unit_models import Battery, Intake, PostTreatment, Pretreatment, PVArray, Staff, ThermalStorage

PER_DAY = units.m**3 / units.day


def alone(make):
    model = ConcreteModel()
    model.fs = FlowsheetBlock(dynamic=False)
    model.fs.unit = make(model.fs)
    model.fs.unit.kept = [model]
    return model.fs.unit


def costed(unit, package=None):
    unit.flowsheet().costing = package = SolarDesalCosting() if package is None else package
    unit.costing = UnitModelCostingBlock(flowsheet_costing_block=package)
    return unit


def capital(unit):
    return value(unit.costing.capital_cost_constraint.expr.args[1])


@pytest.mark.parametrize("kind", [Intake, Pretreatment, PostTreatment])
def test_works_pass_the_harness(kind):
    works = alone(lambda _: kind())
    works.flow_rated.fix(2500)
    works.flow_mean.fix(2000)
    check_unit(works, None)


def test_staff_passes_the_harness():
    staff = alone(lambda _: Staff())
    staff.follow(2000 * PER_DAY, 1000 * PER_DAY, 50_000 * units.m**2, 1e7 * units.W)
    check_unit(staff, None)
    assert staff.people.value == pytest.approx(35 * (2000 / 94_152) ** 0.5 * 1.25 + 2 + 5 + 3)
    assert staff.costing.fixed_operating_cost.value == pytest.approx(34_000 * staff.people.value)


NOT_FILTERS = {f"pretreatment_{name}_usd_per_m3_per_day": 0 for name in ("coagulation", "cartridges", "dosing")}


@pytest.mark.parametrize(
    ("make", "others", "published"),
    [  # WaterTAP's correlations, in dollars of 2023 per m3/d with engineering
        (Intake, {"intake_screens_usd_per_m3_per_day": 0}, {200: 158, 2500: 119, 25_000: 92, 100_000: 79}),
        (lambda: Intake(source="beach_well"), {}, {2500: 180, 25_000: 149}),
        (Pretreatment, NOT_FILTERS, {200: 1060, 2500: 373, 25_000: 144, 100_000: 81}),
    ],
)
def test_capital_is_that_of_the_published_correlations(make, others, published):
    works = costed(alone(lambda _: make()))
    works.flowsheet().costing.set_costs(others)
    for flow, price in published.items():
        works.flow_rated.fix(flow)
        assert 1.19 * capital(works) / flow == pytest.approx(
            price, rel=0.06
        )  # the price levels off near the largest train


def test_works_beyond_the_range_are_repeated_and_those_below_it_warn():
    wells = costed(alone(lambda _: Intake(source="brackish_well")))
    wells.flow_rated.fix(300_000)
    assert 1.19 * capital(wells) == pytest.approx(10 * 4731.6 * (30_000 / 24) ** 0.9196 * 797.9 / 603.1, rel=1e-3)
    assert range_warnings(wells.costing) == []
    wells.flow_rated.fix(50)
    assert range_warnings(wells.costing) == [
        "The cost of wells is taken to hold from 1,000 m3/d, and is used at 50.0 m3/d."
    ]


def test_only_membranes_on_the_open_sea_need_media_filters():
    def cost(**options):
        return capital(costed(alone(lambda _: Pretreatment(**options))))

    assert cost() > 5 * cost(source="beach_well") > 5 * cost(for_membranes=False)
    assert cost(for_membranes=False) == cost(for_membranes=False, source="beach_well")


def test_pv_with_engineering_costs_what_sam_says_at_each_size(miami):
    array = costed(alone(lambda _: PVArray(weather=miami)))
    for kw, total in {8: 3160, 540: 1756, 100_000: 1121}.items():
        array.peak_power.fix(1000 * kw)
        assert 1.19 * capital(array) / kw == pytest.approx(total, rel=0.01)
        assert range_warnings(array.costing) == []
    array.peak_power.fix(2000)
    assert "from 8 to 100,000 kW" in range_warnings(array.costing)[0]

    array.flowsheet().costing.set_costs({"pv_usd_per_kw": 900, "pv_scale_exponent": -0.218})
    assert (capital(array), range_warnings(array.costing)) == (pytest.approx(1800), [])


def test_a_battery_with_engineering_costs_what_sam_says_at_each_size(miami):
    battery = costed(alone(lambda _: Battery(shape=miami.data["ghi"])))
    for kw, usable_kwh, total in [(5, 10, 1308), (300, 960, 483), (60_000, 192_000, 407)]:
        battery.rated_power.fix(1000 * kw)
        battery.storage_hours.fix(usable_kwh / kw)
        assert 1.19 * capital(battery) / usable_kwh == pytest.approx(total, rel=0.04)


def store(liquid, hot_c, cold_c):
    def make(fs):
        fs.liquid = LiquidParameterBlock(liquid=liquid)
        return ThermalStorage(property_package=fs.liquid)

    unit = alone(make)
    unit.inlet.temperature.fix(hot_c + 273.15)
    unit.temperature_cold.fix(cold_c + 273.15)
    costed(unit).flowsheet().costing.set_costs({"storage_delivery_usd_per_kw": 0})
    return unit


def test_water_tanks_follow_the_danish_catalogue():
    unit = store("water", 90, 40)
    unit.flowsheet().costing.set_costs({"storage_pressure_usd_per_m3_bar": 0, "storage_water_usd_per_kg": 0})
    for volume, euros in {600: 368, 1500: 240, 3000: 173}.items():  # for one tank, in 2015
        unit.volume.fix(volume)
        assert capital(unit) / volume == pytest.approx(2 * euros * 1.11 * 797.9 / 556.8, rel=0.12)


@pytest.mark.parametrize(("hot_c", "usd_per_kwh"), [(391, 62), (525, 32), (574, 22)])
def test_large_salt_stores_are_near_sams(hot_c, usd_per_kwh):
    unit = store("solar_salt", hot_c, 292)
    unit.volume.fix(15_000)
    assert capital(unit) / value(unit.volume * unit.energy_density / 3.6e6) == pytest.approx(usd_per_kwh, rel=0.25)
    unit.flowsheet().costing.set_costs({"storage_tanks_usd_per_m3": 700, "storage_solar_salt_usd_per_kg": 0})
    assert capital(unit) == pytest.approx(700 * 15_000)


@pytest.mark.parametrize(
    ("package", "ratio"),
    [
        (lambda: SolarDesalCosting(cost_year=2010), 550.8 / 797.9),
        (lambda: SolarDesalCosting(cost_year=2026, cost_index=850.5), 850.5 / 797.9),
        (lambda: SolarDesalCosting(cost_year=2026, cost_index=900), 900 / 797.9),
        (WaterTAPCosting, 603.1 / 797.9),
    ],
)
def test_the_plant_cost_index_moves_works_but_not_pv(package, ratio, miami):
    for make, moved in ((Intake, ratio), (lambda: PVArray(weather=miami), 1)):
        then, now = (costed(alone(lambda _, make=make: make()), chosen) for chosen in (package(), None))
        assert capital(then) == pytest.approx(moved * capital(now))
