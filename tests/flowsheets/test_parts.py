"""Plants from parts, on one account of heat, power and water."""

import importlib
import logging
import random
import re
import runpy
import sys

import numpy as np
import pytest
from cases import ROOT
from CoolProp.CoolProp import PropsSI
from idaes.core import FlowsheetBlock, UnitModelCostingBlock, declare_process_block_class
from plant_checks import check_result, check_tank
from pyomo.environ import ConcreteModel, Constraint, Var, units, value
from pyomo.network import Arc
from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock

import solardesal as sd
from solardesal.costing import SolarDesalCosting, add_costs
from solardesal.flowsheets import catalogue, parts, solve_flowsheet
from solardesal.flowsheets.catalogue import OURS
from solardesal.testing import check_unit
from solardesal.unit_models import Battery, HeatedWaterMakerData, LiftPump, PVArray, WaterMakerData, add_limit, evaluate


@pytest.fixture
def plant_of(monkeypatch):
    def register(*listed):
        monkeypatch.setitem(catalogue.PLANTS, "own", sd.flowsheets.PlantDesign("own", "A plant of a test", listed))
        return "own"

    return register


@pytest.fixture(scope="module")
def mvc():
    sys.path.append(str(ROOT / "examples"))
    yield importlib.import_module("mvc")
    del catalogue.PLANTS["mvc"], sys.modules["mvc"]


def check_electricity(result):
    """In each hour, what is made, bought and taken from the battery is what is used or spilled."""
    hours = result.hourly
    net = hours.get("pv_kw", 0) + hours.get("turbine_kw", 0) + hours.grid_kw - hours.electricity_kw
    net = (net - hours.get("spilled_power_kw", 0)).to_numpy()
    stored = np.diff(hours.get("battery_kwh", np.zeros(len(hours))))
    assert stored == pytest.approx(np.where(net > 0, 0.88 * net, net)[1:], abs=1e-6 * hours.electricity_kw.max())


def test_each_plant_is_a_short_list():
    files = (ROOT / "solardesal" / "flowsheets" / "plants" / f"{name.replace('-', '_')}.py" for name in OURS)
    assert max(len(file.read_text().splitlines()) for file in files) < 30


@pytest.mark.parametrize("plant", OURS)
def test_every_plant_runs_off_the_grid(plant, miami):
    result = sd.simulate(plant, miami, overrides={"power.off_grid": True})
    check_result(result)
    check_electricity(result)
    assert not result.hourly.grid_kw.any()
    assert "grid" not in result.economics.lcow_by_unit
    assert result.performance.solar_share_of_power == 1


def test_the_grid_is_paid_for_what_crosses_the_meter_at_each_hours_price(miami):
    factors = [0.5] * 8 + [1] * 10 + [3] * 4 + [0.5] * 2
    result = sd.simulate("msf", miami, overrides={"power.source": "pv", "power.price_factors": factors})
    check_electricity(result)
    grid, price = result.hourly.grid_kw, 0.07 * np.tile(factors, 365)
    bill = 0.95 * (price * (grid.clip(lower=0) + 0.5 * grid.clip(upper=0))).sum()
    assert result.costs.first_year_usd["grid"] == pytest.approx(bill, rel=5e-3)
    own = 1 - grid.clip(lower=0).sum() / result.hourly.electricity_kw.sum()
    assert (result.performance.solar_share_of_power, result.performance.solar_share_of_heat) == pytest.approx((own, 1))


def test_salt_never_borrows_heat_from_later_sun(shared_weather):
    result = sd.simulate("csp-ro", shared_weather("piedmont-pvgis.csv"))
    hours = result.hourly
    check_electricity(result)
    net = hours.field_kw + hours.trace_heat_kw - hours.spilled_kw - hours.storage_loss_kw - hours.load_kw
    assert np.diff(hours.stored_kwh) == pytest.approx(net.to_numpy()[1:], abs=1e-6)
    assert hours.stored_kwh.min() >= 0
    assert hours.trace_heat_kw.sum() > 0
    assert (hours.electricity_kw >= hours.trace_heat_kw).all()


def test_a_cycle_can_have_a_backup_heater(miami):
    result = sd.simulate("csp-ro", miami, overrides={"backup.enabled": True, "backup.min_solar_fraction": 0.8})
    check_result(result)
    assert result.hourly.backup_kw.sum() / result.hourly.load_kw.sum() == pytest.approx(0.2, abs=0.01)


def test_bought_heat_is_paid_by_the_kwh(miami):
    waste, bought = (
        sd.optimize(
            "med", miami, overrides={"heat.source": "bought", "heat.price_usd_per_kwh": price, "design.effects": 8}
        )
        for price in (0, 0.03)
    )
    check_result(bought)
    assert {"field", "storage"}.isdisjoint(bought.economics.lcow_by_unit)
    assert bought.cash_flow.variable_costs[1] < waste.cash_flow.variable_costs[1]
    heat = bought.costs.loc["heat"]
    upkeep = 0.025 * heat.capital_usd
    assert heat.first_year_usd == pytest.approx(0.03 * 0.95 * bought.hourly.load_kw.sum() + upkeep, rel=5e-3)
    assert bought.performance.heat_kwh_per_m3 < waste.performance.heat_kwh_per_m3


def test_a_maker_in_series_takes_only_the_brine_that_there_is(miami):
    result = sd.simulate("ro-med", miami)
    check_result(result, units=True)
    hours, streams = result.hourly, result.streams
    assert (hours.ro_water_m3 + hours.med_water_m3).to_numpy() == pytest.approx(hours.water_m3.to_numpy())
    assert ((hours.med_water_m3 > 0) & (hours.ro_water_m3 == 0)).any()  # the buffer lets their hours differ
    assert hours.med_buffer_m3.max() <= result.design.buffer_m3 * (1 + 1e-9)
    assert streams.salinity_g_per_kg["med_buffer.outlet"] == pytest.approx(streams.salinity_g_per_kg["ro.brine"])
    assert streams.flow_kg_per_s["med_buffer.overflow"] > 0
    assert result.performance.med_water_share == pytest.approx(result.inputs["med.min_water_share"])


def test_two_distillers_share_one_field(plant_of, miami):
    distillers = parts.MultiEffect(count=8), parts.MultiStageFlash(count=20, min_water_share=0.4)
    result = sd.simulate(plant_of(parts.SolarHeat(), *distillers), miami)
    check_result(result)
    figures, hours = result.performance, result.hourly
    steady = sum(hours[f"{name}_water_m3"].sum() * figures[f"{name}_heat_kwh_per_m3"] for name in ("med", "msf")) / 0.95
    assert 1 < hours.load_kw.sum() / steady < 1.05  # the rest is spent on starts
    assert {"med_top_brine_c", "msf_top_brine_c"} <= set(result.design)


@pytest.mark.parametrize(
    ("listed", "message"),
    [
        ([parts.SolarPower()], "at least one water maker"),
        ([parts.MultiEffect()], "with a SolarHeat part"),
        ([parts.ReverseOsmosis(feed="med.brine")], "The feed of ro"),
        ([parts.SolarHeat(), parts.MultiEffect(), parts.MultiStageFlash()], "two whole-number decisions"),
        ([parts.SolarHeat(), parts.PowerBlock(), parts.ReverseOsmosis()], "SolarHeat\\('solar_salt'\\)"),
    ],
)
def test_a_list_that_is_no_plant_is_refused(listed, message):
    with pytest.raises(sd.InputError, match=message):
        sd.register_plant("own", "A plant of a test", parts=listed)


def test_a_hybrid_by_hand_pays_for_nothing_twice():
    fs = runpy.run_path(str(ROOT / "examples" / "hybrid_by_hand.py"))["fs"]
    grid = fs.account.replay().grid_kw
    bill = 0.07 * 0.95 * (grid.clip(lower=0).sum() + 0.5 * grid.clip(upper=0).sum())
    paid = value(fs.costing.aggregate_flow_costs["electricity"] * fs.costing.utilization_factor)
    assert paid + fs.grid.costing.variable_operating_cost.value == pytest.approx(bill, rel=5e-3)
    assert value(fs.ro.flow_vol_product + fs.med.flow_vol_product) == pytest.approx(value(fs.account.product))


def test_an_array_that_is_joined_to_nothing_is_warned_of(miami):
    m = ConcreteModel()
    m.fs = fs = FlowsheetBlock(dynamic=False)
    fs.pv, fs.well, fs.costing = PVArray(weather=miami), LiftPump(), SolarDesalCosting()
    for unit in (fs.pv, fs.well):
        unit.costing = UnitModelCostingBlock(flowsheet_costing_block=fs.costing)
    with pytest.warns(sd.ModelWarning, match="fs.well also buys its electricity"):
        fs.costing.cost_process()


def test_an_array_joins_a_battery_by_an_arc(miami):
    m = ConcreteModel()
    m.fs = fs = FlowsheetBlock(dynamic=False)
    fs.pv = PVArray(weather=miami)
    fs.battery = Battery(shape=fs.pv.per_kw)
    fs.line = Arc(source=fs.pv.outlet, destination=fs.battery.inlet)
    sd.flowsheets.modelling.TransformationFactory("network.expand_arcs").apply_to(m)
    for variable, number in ((fs.pv.peak_power, 5e5), (fs.battery.rated_power, 1e5), (fs.battery.storage_hours, 8)):
        variable.fix(number)
    fs.pv.prepare()
    fs.battery.prepare()
    solve_flowsheet(m)
    assert fs.battery.replay().pv_kw.sum() == pytest.approx(500 * fs.pv.per_kw.sum())


@pytest.mark.parametrize(
    ("salinity", "recovery", "condensing_c", "kg_per_s", "kilowatts"),
    [
        (100, 0.5, 82.3, 22.22, 1779),
        (70, 0.5, 83.2, 21.5, 1604),
        (50, 0.45, 84.1, 18.95, 1378),
        (35, 0.5, 84.2, 20.73, 1465),
    ],
)
def test_the_compressor_agrees_with_coolprop(mvc, salinity, recovery, condensing_c, kg_per_s, kilowatts):
    """The cases of WaterTAP's single-stage flowsheet, boiling at 75 C.

    WaterTAP gives superheated steam the enthalpy of saturated steam, so its figures are about the isentropic work.
    """
    m = ConcreteModel()
    m.fs = fs = FlowsheetBlock(dynamic=False)
    fs.seawater = SeawaterParameterBlock()
    unit = fs.mvc = mvc.MVC(property_package=fs.seawater)
    given = [(unit.sea.temperature, 298.15), (unit.sea.pressure, 101325), (unit.salinity_feed, salinity / 1000)]
    given += [(unit.recovery, recovery), (unit.temperature_boiling, 348.15), (unit.temperature_lift, condensing_c - 75)]
    for variable, number in [*given, (unit.capacity, 86.4 * kg_per_s), (unit.max_salinity, 0.25)]:
        variable.fix(number)
    check_unit(unit, None)
    high = PropsSI("P", "T", condensing_c + 273.15, "Q", 1, "Water")
    enthalpy, entropy = (PropsSI(name, "T", 348.15, "P", high / unit.pressure_ratio.value, "Water") for name in "HS")
    isentropic = kg_per_s * (PropsSI("H", "S", entropy, "P", high, "Water") - enthalpy)
    assert unit.compressor_power.value == pytest.approx(isentropic / 0.8, rel=0.01)
    assert 0.8 * unit.compressor_power.value / 1000 == pytest.approx(kilowatts, rel=0.05)


def test_a_users_maker_works_with_every_power_supply(mvc, plant_of, miami):
    assert len((ROOT / "examples" / "mvc.py").read_text().splitlines()) < 80
    best = sd.optimize("mvc", miami, reliability=0.95)
    check_tank(best)
    salty = sd.rate(best, overrides={"feed.salinity_g_per_kg": 45})
    assert salty.economics.capital == pytest.approx(best.economics.capital, rel=1e-6)
    assert salty.performance.electricity_kwh_per_m3 != pytest.approx(best.performance.electricity_kwh_per_m3, rel=1e-3)
    maker = parts.WaterMaker("mvc", mvc.MVC, mvc.INPUTS)
    for supply in ([], [parts.SolarHeat("solar_salt"), parts.PowerBlock()]):
        check_result(sd.simulate(plant_of(*supply, maker), miami))


def cost_by_nameplate(block):
    add_costs(block, 1500 * units.USD_2023 / units.m**3 * units.day * block.unit_model.capacity)


@declare_process_block_class("Humidifier")
class HumidifierData(HeatedWaterMakerData):
    default_costing_method = staticmethod(cost_by_nameplate)

    def build(self):
        super().build()
        self.add_outlets()
        self.heat_use = Constraint(expr=self.heat_duty == 4e5 * units.J / units.kg * self.flow_product)
        self.fans = Constraint(expr=self.electricity == 0.01 * self.heat_duty * self.capacity_factor)
        add_limit(self, "return", "the coldest return", self.heating_ends[1].temperature / units.K - 333.15)

    def estimate(self):
        self.estimate_salinity()
        self.estimate_size([])
        evaluate(self.heat_use, self.fans)
        self.estimate_heating()
        self.estimate_outlets()


@pytest.mark.parametrize("heat", ["field", "bought", "cycle"])
def test_a_users_maker_works_with_every_heat_supply(heat, plant_of, miami):
    supply = (
        [parts.SolarHeat("therminol_vp1"), parts.Cogeneration("toluene")] if heat == "cycle" else [parts.SolarHeat()]
    )
    recovery = parts.Given("recovery", "recovery", "Product over feed", 0.2, 0.1, 0.5)
    maker = parts.WaterMaker("hdh", Humidifier, [recovery], heat="cycle" if heat == "cycle" else "supply")  # noqa: F821
    best = sd.optimize(plant_of(*supply, maker), miami, overrides={"heat.source": "bought"} if heat == "bought" else {})
    check_result(best)
    assert best.performance.heat_kwh_per_m3 == pytest.approx(400 / 3.6)
    assert sd.rate(best).performance.water_m3_per_year == pytest.approx(365_000, rel=5e-3)


@declare_process_block_class("Unfinished")
class UnfinishedData(WaterMakerData):
    def build(self):
        super().build()
        if self.local_name == "in_kilowatts":
            self.del_component("electricity")
            self.del_component("power_inlet")
            self.electricity = Var(units=units.kW)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("in_kilowatts", "`electricity`, its mean use of electricity, is in kW and must be in W"),
        ("empty", "no equation sets its `electricity`.*call `add_outlets`.*no `estimate`.*no `default_costing_method`"),
    ],
)
def test_what_a_maker_lacks_is_named(name, message, plant_of, miami):
    with pytest.raises(sd.InputError, match=message):
        sd.simulate(plant_of(parts.WaterMaker(name, Unfinished)), miami)  # noqa: F821


@pytest.mark.parametrize("plant", ["med", "pv-ro", "still"])
def test_a_clone_is_its_own_model(plant, miami, caplog):
    original = sd.optimize(plant, miami, overrides={"design.effects": 8} if plant == "med" else {}).model
    before = value(original.fs.costing.LCOW)
    with caplog.at_level(logging.WARNING):
        models = original.clone(), original
    assert not caplog.records
    for model in models:
        assert value(original.fs.costing.LCOW) == before
        fs = model.fs
        changes = {"med": "loop.turndown", "pv-ro": "battery.efficiency", "still": "still.initial_water_depth"}
        fs.find_component(changes[plant]).fix(0.05 if plant == "still" else 0.8)
        solve_flowsheet(model)
    assert value(models[0].fs.costing.LCOW) == pytest.approx(value(original.fs.costing.LCOW), rel=1e-6)
    assert value(original.fs.costing.LCOW) != pytest.approx(before, rel=1e-4)


@pytest.mark.parametrize("plant", ["med", "pv-ro"])
def test_what_a_limit_costs_agrees_with_solving_again(plant, miami):
    inputs = {"design.effects": 10} if plant == "med" else {"demand.reliability": 0.97}
    rows = (best := sd.optimize(plant, miami, overrides=inputs)).tables["limits"]
    assert rows
    # Holding optimal sizes changes no slope, and keeps the two searches from ending on different ripples of the hours.
    held = {f"design.{name}": best.design[name] for name in ("storage_hours", "tank_m3") if plant == "pv-ro"}
    for row in sorted(rows, key=lambda row: -abs(row["lcow_per_unit"] * row["value"]))[:2]:
        usual = 0.01 if plant == "med" else 0.03  # with a reliability, the search's noise would swamp a smaller step
        step = row["value"] * (0.003 if row["key"].endswith("_c") else 0.009 if "reliability" in row["key"] else usual)
        case = inputs if "reliability" in row["key"] else inputs | held
        low, high = (
            sd.optimize(plant, miami, overrides=case | {row["key"]: row["value"] + change}).economics.lcow
            for change in (-step, step)
        )
        assert row["lcow_per_unit"] == pytest.approx((high - low) / (2 * step), rel=0.1)


@pytest.mark.parametrize("plant", OURS)
def test_no_impossible_pin_ends_in_a_bare_solver_message(plant, miami):
    fields = dict(OURS[plant].inputs.fields())
    counts = {key: n for key, n in (("design.effects", 8), ("design.stages", 20)) if key in fields}
    typical = sd.simulate(plant, miami, overrides=counts).design
    name = random.Random(plant).choice([name for name in typical if re.search("_(m2|kw|per_day)$", name)])
    with pytest.raises(sd.InfeasibleError, match=f"design.{name}") as caught:
        sd.optimize(plant, miami, overrides=counts | {f"design.{name}": typical[name] / 300})
    assert "Ipopt" not in str(caught.value)
