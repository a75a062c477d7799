"""The search finds the best plant for any equipment. This is a sample of benchmarks/pins.py, and cases by name."""

import math

import pytest
from idaes.core import FlowsheetBlock
from pyomo.environ import ConcreteModel, Objective, Var, value
from random_designs import TARIFF, coarse_pins, pinned_lcow, random_design_case

import solardesal as sd
from solardesal.flowsheets import catalogue, parts, solve_flowsheet
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.year_fit import Coordinate, YearFit

HEATER = {"backup.enabled": True, "design.effects": 16}
GRID = {"power.supply": "grid", "power.min_pv_share": 0, "cost.electricity_usd_per_kwh": 0.12}


@pytest.mark.parametrize("seed", [0, 3, 6])
def test_no_pin_beats_a_random_optimum_and_its_rating_keeps_every_limit(seed):
    plant, inputs = random_design_case(seed)
    best = sd.optimize(plant, overrides=inputs)
    held = {f"design.{name}": best.design[name] for name in ("effects", "stages") if name in best.design}
    lcow, demand = best.economics.lcow, "demand.capacity_m3_per_day"
    assert lcow < 1.003 * min(pinned_lcow(plant, inputs | held, pin) for pin in coarse_pins(best)[::6])
    assert pinned_lcow(plant, inputs, {demand: inputs[demand] * (1 + 1e-9)}) == pytest.approx(lcow, rel=1e-3)
    assert best.checks.get("probe_margin", 0) >= -1e-3
    assert sd.rate(best).limits_broken == []


@pytest.mark.parametrize(
    ("plant", "site", "inputs", "pin"),
    [
        ("med", "boulder-nsrdb-utc.csv", HEATER | {"demand.reliability": 1}, {"design.tank_m3": 300}),
        ("pv-ro", "phoenix-tmy2-sam.csv", GRID | {"demand.capacity_m3_per_day": 50_000}, {"power.min_pv_share": 0.3}),
        ("pv-ro", "phoenix-tmy2-sam.csv", GRID | {"power.price_factors": TARIFF}, {"design.pv_kw": 370}),
        ("grid-ro", "phoenix-tmy2-sam.csv", {"demand.reliability": 1}, {"design.tank_m3": 0}),
    ],
)
def test_equipment_is_built_only_where_it_pays(plant, site, inputs, pin, shared_weather):
    inputs = inputs | {"weather.file": str(shared_weather(site))}
    assert sd.optimize(plant, overrides=inputs).economics.lcow < 1.003 * pinned_lcow(plant, inputs, pin) < math.inf


def test_the_probe_margin_is_near_what_a_small_move_really_costs(miami):
    """A probe moves the array's ratio to the plant, which then shrinks. So it moves the array less than a pin does."""
    inputs = {"design.storage_hours": 14}
    best = sd.optimize("pv-ro", miami, overrides=inputs)
    moved = (pinned_lcow("pv-ro", inputs, {"design.pv_kw": best.design.pv_kw * times}) for times in (0.95, 1.05))
    assert 0.4 < best.checks.probe_margin / (min(moved) / best.economics.lcow - 1) < 1


def test_an_impossible_case_names_its_limit_and_how_near_it_came(miami):
    with pytest.raises(sd.InfeasibleError, match=r"least share of PV.* reaches 0\.\d+ where power.min_pv_share is 1"):
        sd.optimize("pv-ro", miami, overrides={"power.off_grid": False, "design.pv_kw": 300})
    with pytest.raises(sd.InfeasibleError, match=r"the reliability.* serves 0\.\d+ of the demand on time"):
        sd.optimize("pv-ro", miami, reliability=0.99, overrides={"design.pv_kw": 300})


def test_stills_on_brine_give_in_a_rating_what_they_gave_in_the_design(miami, monkeypatch):
    monkeypatch.setattr(catalogue, "PLANTS", dict(catalogue.PLANTS))
    sd.register_plant(
        "ro-still", "", parts=[parts.SolarPower(), parts.ReverseOsmosis(), parts.BasinStills(feed="ro.brine")]
    )
    rated = sd.rate(best := sd.optimize("ro-still", miami, reliability=0.95))
    assert rated.limits_broken == []
    assert rated.performance.water_m3_per_year == pytest.approx(best.performance.water_m3_per_year, rel=1e-4)


def optimum_of(supply, cost, start):
    """The least cost of sizes, as logarithms, whose `supply` is at least 1. Returns that cost and the true supply."""
    model = ConcreteModel()
    model.fs = fs = FlowsheetBlock(dynamic=False)
    fs.size, fs.supply = Var(range(len(start)), initialize=dict(enumerate(start)), bounds=(-8, 8)), Var(initialize=1)
    fs.fit = YearFit()
    fs.fit.is_rough = True
    coordinates = [Coordinate(size, confined=True, grain=0.004) for size in fs.size.values()]
    fs.fit.define(lambda *sizes: [supply(*map(math.exp, sizes))], coordinates, [fs.supply], short="the supply")
    add_limit(fs, "enough", "the supply", 100 * (fs.supply - 1))
    fs.cost = Objective(expr=cost(*(math.e**size for size in fs.size.values())))
    solve_flowsheet(model)
    return value(fs.cost), supply(*(math.exp(size.value) for size in fs.size.values()))


@pytest.mark.parametrize(
    ("supply", "cost", "start", "least", "tolerance"),
    [
        (lambda a, b: (a * b) ** 0.5, lambda a, b: a + 4 * b, (2, -2), 4.0, 1e-4),
        (lambda a, b: min(a, 2 * b), lambda a, b: a + 4 * b, (1, 1), 3.0, 3e-3),
        (lambda a, b, c: min(a, b) * c**0.01, lambda a, b, c: a + b + 0.001 * c, (0, 0, 0), 1.9609, 3e-3),
        (lambda a: a if a > 2.5 else 1e-6, lambda a: a, (2,), 2.5, 0.02),
        (lambda a: math.floor(300 * a) / 300.5, lambda a: a, (1,), 301 / 300, 4e-3),
    ],
    ids=["smooth", "on a kink", "far along a kink", "at a cliff's edge", "in steps"],
)
def test_the_local_search_ends_at_a_known_optimum_and_the_true_supply_is_enough(supply, cost, start, least, tolerance):
    found, supplied = optimum_of(supply, cost, start)
    assert found == pytest.approx(least, rel=tolerance)
    assert supplied >= 1 - 1e-9
