"""Whatever a user adds to a plant is used, or refused with the reason."""

import random
import runpy

import numpy as np
import pytest
from cases import ROOT
from idaes.core import declare_process_block_class
from idaes.models.unit_models import Heater
from pyomo.common.config import ConfigValue
from pyomo.environ import units
from watertap.unit_models.pressure_changer import Pump

import solardesal as sd
from solardesal.costing import add_costs
from solardesal.dispatch import ELECTRICITY, HEAT, WATER, Demand, Duty, Generator, Source, Store
from solardesal.flowsheets import catalogue, parts
from solardesal.report import plots
from solardesal.unit_models import PVArray, SolarDesalUnitData, parameter, variable

DAILY, ALWAYS = units.m**3 / units.day, np.ones(8760)


@pytest.fixture(autouse=True)
def _own_plants_forgotten(monkeypatch):
    monkeypatch.setattr(catalogue, "PLANTS", dict(catalogue.PLANTS))


def plant(*listed):
    sd.register_plant("own", "A plant of a test", parts=listed)
    return "own"


class Adding(parts.Part):
    def __init__(self, *components):
        self.listed = components

    def components(self):
        return self.listed


@declare_process_block_class("Bought")
class BoughtData(SolarDesalUnitData):
    """Its flow costs 0.3 USD a kWh, or a m3."""

    CONFIG = SolarDesalUnitData.CONFIG()
    CONFIG.declare("per", ConfigValue())

    @staticmethod
    def default_costing_method(block):
        add_costs(block, None, variable=0.3 * units.USD_2023 * block.unit_model.flow / block.unit_model.config.per[0])

    def build(self):
        super().build()
        self.flow = variable("kW" if self.config.per[0] is units.kWh else "m**3/day", "Mean flow", 1.0)


class Buying(parts.Part):
    def __init__(self, bus, size, **options):
        self.bus, self.size, self.options = bus, size, options

    def build(self):
        self.fs.bought = Bought(per=[units.m**3 if self.bus == WATER else units.kWh])  # noqa: F821

    def components(self):
        return [Generator("bought", self.bus, self.size, output=self.fs.bought.flow, **self.options)]


@pytest.mark.parametrize(
    ("example", "name", "plain", "size", "column"),
    [
        ("small_wind", "wind-ro", "pv-ro", "wind_kw", "wind_kw"),
        ("rock_bed", "rock-med", "med", "rocks_kwh", "rocks_kwh"),
    ],
)
def test_an_example_s_component_is_optimised_rated_plotted_and_listed(example, name, plain, size, column, miami):
    runpy.run_path(str(ROOT / "examples" / f"{example}.py"))
    options = {"reliability": 0.98, "overrides": {"design.effects": 10} if plain == "med" else {}}
    best, without = (sd.optimize(each, miami, **options) for each in (name, plain))
    assert best.economics.lcow < 0.995 * without.economics.lcow
    options["overrides"] |= {f"design.{size}": 2 * best.design[size]}
    assert best.economics.lcow < 1.003 * sd.optimize(name, miami, **options).economics.lcow
    item = column.rpartition("_")[0]
    assert best.costs.capital_usd[item] == pytest.approx(best.design[size] * (2000 if item == "wind" else 2))
    assert best.table("buses").peak[item] == pytest.approx(best.design[size]) == best.hourly[column].max()
    assert f"design.{size}" in best.table("equipment").index
    assert sd.rate(best).performance.reliability == pytest.approx(0.98, abs=1e-3)
    assert sd.rate(best, overrides={f"design.{size}": 0}).limits_broken[0]["key"] == "demand.reliability"
    labels = [text for axes in plots.week(best).axes for text in axes.get_legend_handles_labels()[1]]
    assert item.title() in labels


def test_a_rating_in_another_year_has_that_year_s_wind(miami):
    runpy.run_path(str(ROOT / "examples" / "small_wind.py"))
    calm, built = sd.read_weather(), sd.simulate("wind-ro", miami)
    calm.data["wind_m_per_s"] *= 0.5
    assert sd.rate(built).hourly.wind_kw.mean() > 5 * sd.rate(built, calm).hourly.wind_kw.mean()
    assert built.table("electricity").power_kw["wind"] == pytest.approx(built.hourly.wind_kw.mean())
    assert len((ROOT / "examples" / "small_wind.py").read_text().splitlines()) <= 40


@pytest.mark.parametrize("stage", [parts.Stage.POWER, parts.Stage.SITE, parts.Stage.HEAT])
def test_a_second_array_lowers_the_bill_by_what_it_makes(stage, miami):
    class Roof(parts.Part):
        def build(self):
            self.fs.roof = PVArray(weather=self.plant.weather)
            self.fs.roof.peak_power.fix(8e4)

        def prepare(self):
            self.fs.roof.prepare()

    Roof.stage = stage
    alone, both = sd.simulate("grid-ro", miami), sd.simulate(plant(Roof(), parts.ReverseOsmosis()), miami)
    made = 80 * sd.hourly.pv_power(miami)
    assert (alone.hourly.grid_kw - both.hourly.grid_kw).to_numpy() == pytest.approx(made.to_numpy(), abs=1e-3)
    saved = alone.costs.first_year_usd["grid"] - both.costs.first_year_usd["grid"]
    assert saved == pytest.approx(0.95 * made.sum() * both.inputs["cost.electricity_usd_per_kwh"], rel=1e-3)


@pytest.mark.parametrize(
    ("bus", "size", "maker", "column"),
    [
        (ELECTRICITY, 60 * units.kW, lambda: [parts.SolarPower(), parts.ReverseOsmosis()], "bought_kw"),
        (HEAT, 1 * units.MW, lambda: [parts.SolarHeat(), parts.MultiEffect(count=8)], "bought_kw"),
        (WATER, 100 * DAILY, lambda: [parts.SolarPower(), parts.ReverseOsmosis()], "bought_m3"),
    ],
)
def test_a_generator_on_any_bus_is_paid_for_what_the_hours_take(bus, size, maker, column, miami):
    duty = {} if bus == WATER else {"duty": Duty.FOR_THE_TANK}
    result = sd.simulate(plant(*maker(), Buying(bus, size, **duty)), miami, reliability=0.99)
    hours = result.hourly
    assert hours[column].sum() > 0
    # Water by the hour is net of availability and washing, and a power is that of a plant in service.
    assert result.costs.first_year_usd["bought"] == pytest.approx(
        0.3 * hours[column].sum() * (bus == WATER or 0.95), 0.01
    )
    assert result.performance.water_m3_per_year == pytest.approx(hours.delivered_m3.sum(), rel=2e-3)
    assert bus == WATER or result.performance.solar_fraction < 1


@pytest.mark.parametrize("reliability", [None, 0.95])
def test_a_spring_leaves_less_for_the_makers(reliability, miami):
    spring = Adding(Source("spring", WATER, 200 * DAILY, ALWAYS))
    result = sd.simulate(plant(spring, parts.ReverseOsmosis()), miami, reliability=reliability)
    usual = sd.simulate("grid-ro", miami, reliability=reliability)
    assert usual.design.nameplate_m3_per_day - result.design.nameplate_m3_per_day == pytest.approx(200, rel=5e-3)
    assert result.performance.water_m3_per_year == pytest.approx(usual.performance.water_m3_per_year, rel=2e-3)


def test_a_village_s_lights_are_bought_in_their_own_hours(miami):
    evening = 1.0 * (np.arange(8760) % 24 >= 18)
    result = sd.simulate(plant(Adding(Demand("lights", ELECTRICITY, 40 * units.kW, evening)), parts.ReverseOsmosis()))
    usual = sd.simulate("grid-ro", miami)
    assert (result.hourly.grid_kw - usual.hourly.grid_kw).to_numpy() == pytest.approx(40 * evening, abs=1e-3)
    assert result.model.fs.grid.imports.value - usual.model.fs.grid.imports.value == pytest.approx(1e4, rel=1e-4)


class Foreign(parts.Part):
    def __init__(self, kind):
        self.kind = kind

    def build(self):
        unit = self.fs.foreign = self.kind(property_package=self.fs.seawater)
        unit.inlet.flow_mass_phase_comp[0, "Liq", "H2O"].fix(10)
        unit.inlet.flow_mass_phase_comp[0, "Liq", "TDS"].fix(1e-3)
        unit.inlet.temperature.fix(298.15)
        unit.inlet.pressure.fix(1e5)
        if self.kind is Pump:
            unit.outlet.pressure.fix(21e5)
            unit.efficiency_pump.fix(0.8)
            unit.initialize(outlvl=40)


def test_a_watertap_pump_draws_its_work_from_the_bus(miami):
    result, usual = sd.simulate(plant(parts.ReverseOsmosis(), Foreign(Pump)), miami), sd.simulate("grid-ro", miami)
    assert result.hourly.grid_kw.mean() - usual.hourly.grid_kw.mean() == pytest.approx(10 / 997 * 2000 / 0.8, rel=2e-3)


@declare_process_block_class("Stray")
class StrayData(SolarDesalUnitData):
    default_costing_method = None


class Straying(parts.Part):
    def __init__(self, flow):
        self.flow = flow

    def build(self):
        self.fs.stray = Stray()  # noqa: F821
        self.fs.stray.add_component(self.flow, parameter("W", "A flow", 1e4))


@pytest.mark.parametrize(
    ("part", "reason"),
    [
        (Straying("power"), "stray makes electricity, but is on no bus"),
        (Straying("heat_duty"), "stray takes or gives heat, but is on no bus"),
        (Foreign(Heater), "foreign takes or gives heat, but is on no bus"),
        (Adding(Store("pit", HEAT, 1 * units.kWh)), "pit needs a solar loop"),
        (Adding(Store("pond", WATER, 1 * units.m**3)), "pond needs a reliability"),
        (Adding(Source("grid", ELECTRICITY, 1 * units.kW, ALWAYS)), "grid needs a name of its own"),
        (Adding(Source("wind", ELECTRICITY, 100, ALWAYS)), "wind is not in W"),
        (Adding(Source("wind", ELECTRICITY, 1 * units.kW, ALWAYS[:24])), "24 values for a year of 8760"),
        (Adding(Source("wind", ELECTRICITY, 1 * units.kW, np.nan * ALWAYS)), "finite number for each hour"),
        (Adding(Generator("diesel", ELECTRICITY, 1 * units.kW)), "Nothing pays for the generator diesel"),
        (Adding("wind"), "not a component"),
        (parts.SolarPower, r"Write SolarPower\(\)"),
    ],
)
def test_what_cannot_be_used_is_refused_by_name(part, reason, miami):
    with pytest.raises(sd.InputError, match=reason):
        sd.simulate(plant(parts.ReverseOsmosis(), part), miami)


def random_list(draw):
    feed = draw.choice(["sea", "sea", "ro.brine", "med.brine", "still.brine"])
    makers = [
        parts.ReverseOsmosis,
        lambda: parts.ReverseOsmosis(feed=feed, name="polisher"),
        lambda: parts.MultiEffect(count=6, heat=draw.choice(["supply", "supply", "cycle"])),
        lambda: parts.MultiStageFlash(count=16),
        lambda: parts.MembraneDistiller(feed=feed),
        lambda: parts.BasinStills(feed=feed),
    ]
    others = [
        *[parts.SolarHeat] * 3,
        lambda: parts.SolarHeat(draw.choice(["solar_salt", "therminol_vp1", "water"])),
        parts.SolarPower,
        parts.GridPower,
        lambda: draw.choice([parts.PowerBlock, parts.Cogeneration])(draw.choice(["steam", "toluene"])),
        draw.choice([parts.ZhengCosts, parts.SolimanCosts]),
        lambda: Adding(Source("spring", WATER, 50 * DAILY, ALWAYS), Store("cell", ELECTRICITY, 200 * units.kWh)),
    ]
    listed = [make() for make in draw.sample(makers, draw.randint(1, 2)) + draw.sample(others, draw.randint(0, 3))]
    return draw.sample(listed, len(listed))


def test_every_list_of_parts_runs_or_is_refused_with_the_reason(miami):
    ran = 0
    for seed in range(SEEDS := 250):
        draw = random.Random(seed)
        try:
            listed, reliability = random_list(draw), draw.choice([None, 0.9])
            papers = [part.paper for part in listed if part.paper and draw.random() < 0.5]
            basis = {"cost.basis": papers[0]} if papers else {}
            result = sd.simulate(plant(*listed), miami, reliability=reliability, overrides=basis)
        except (sd.InputError, sd.InfeasibleError):
            continue
        except Exception as error:
            raise AssertionError(f"seed {seed}") from error
        assert result.hourly.delivered_m3.sum() == pytest.approx(365_000 * (reliability or 1), rel=5e-3), seed
        ran += 1
    assert ran > SEEDS / 15
