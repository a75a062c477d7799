"""Every price and rate on a plant's model moves its LCOW, and every `cost.` input that is accepted is on the model."""

import pytest
from pyomo.environ import Param, Var, value

import solardesal as sd
from solardesal.costing.defaults import BY_KEY
from solardesal.flowsheets import solve_flowsheet
from solardesal.flowsheets.catalogue import OURS
from solardesal.optimiser.cases import make_case, solve_case
from solardesal.optimiser.search import Memory

PROJECT = {"land_usd_per_m2": 10, "replacement_share": 0.1, "residual_share": 0.05, "decommissioning_share": 0.03}
PROJECT |= {"carbon_price_usd_per_t": 50, "carbon_credit_usd_per_t": 20, "grant_share": 0.1, "pv_kg_co2_per_kw": 600}
FINANCE = {"cost_escalation": 0.02, "labour_escalation": 0.03, "degradation": 0.01, "debt_share": 0.6, "tax_rate": 0.2}
MONEY = {f"project.{key}": x for key, x in PROJECT.items()} | {f"finance.{key}": x for key, x in FINANCE.items()}
VARIANTS = [
    ("pv-ro", MONEY | {"power.supply": "grid", "finance.water_price": 3, "feed.source": "beach_well"}),
    ("pv-ro", {"cost.pv_usd_per_kw": 900, "demand.reliability": 0.95, "feed.lift_m": 30, "staff.people": 0}),
    ("med", {"heat.source": "bought", "finance.fuel_escalation": 0.02, "design.effects": 4}),
    (
        "med",
        {"field.type": "flat_plate", "backup.enabled": True, "storage.medium": "therminol_vp1", "design.effects": 4},
    ),
    ("csp-ro", {"power.off_grid": True, "cycle.cooling": "air"}),
]


def started(name, overrides, weather):
    """A plant at its starting values. They need not solve its equations for its costs to follow from them."""
    case, kind = make_case(name, weather, overrides=overrides), OURS[name].load()
    plant = kind(case.inputs, case.weather, kind.count and (plant_count(case, kind) or kind.count.typical))
    plant._solve = lambda near: None
    plant.solve(False, {})
    return plant


def plant_count(case, kind):
    return getattr(case.inputs.design, kind.count.name)


def settled_lcow(costing):
    costing.initialize()
    if (pumping := costing.parent_block().find_component("still.costing.pumping_power_required")) is not None:
        costing.parent_block().grid.bought.value = 1000 * pumping.value  # as a solve would carry it to the meter
        costing.initialize()
    return value(costing.LCOW)


@pytest.mark.parametrize(("name", "overrides"), [*((name, {}) for name in OURS), *VARIANTS])
def test_every_fixed_variable_of_the_costing_moves_the_lcow(name, overrides, miami):
    plant = started(name, overrides, miami)
    costing = plant.fs.costing
    if (grid := plant.fs.component("grid")) is not None:  # so that power is both bought and sold
        grid.power.value, grid.bought.value, grid.sold.value = 1e4, 3e4, 2e4
    blocks = costing, *(unit.costing for unit in plant.units if unit.component("costing") is not None)
    items = [item for block in blocks for item in block.component_data_objects(Var) if item.fixed]
    items += [item for block in blocks for item in block.component_objects(Param) if item.mutable]
    assert len(items) > 15
    base, idle = settled_lcow(costing), []
    for item in items:
        before = item.value
        item.set_value(0.01 if before == 0 else before * (1e-3 if "largest" in item.name else 0.9))
        if settled_lcow(costing) == pytest.approx(base, rel=1e-13, abs=0):
            idle.append(item.name)
        item.set_value(before)
    assert idle == []

    inputs = plant.inputs
    accepted = {
        key for key in inputs.costs_used() if not key.startswith("pv_") or "cost.pv_usd_per_kw" not in overrides
    }
    assert accepted - set(plant.costs_used()) == set()
    assert {key for key in plant.costs_used() if key in BY_KEY} <= set(inputs.costs_used())


@pytest.fixture(scope="module")
def best(miami):
    return sd.optimize("pv-ro", miami, overrides={"project.replacement_share": 0.1, "project.residual_share": 0.1})


def test_rate_and_lifetime_on_a_clone_give_the_optimum_for_those_inputs(best, miami):
    model = best.model.clone()
    model.fs.costing.wacc.fix(0.15)
    model.fs.costing.plant_lifetime.fix(35)
    solve_flowsheet(model)
    changed = best.inputs | {"finance.discount_rate": 0.15, "finance.lifetime_years": 35}
    assert value(model.fs.costing.LCOW) == pytest.approx(
        sd.optimize("pv-ro", miami, overrides=changed).economics.lcow, rel=2e-4
    )
    assert value(best.model.fs.costing.LCOW) == pytest.approx(best.economics.lcow)
    for unused in ("electricity_cost", "TIC", "TPEC", "electrical_carbon_intensity"):
        assert model.fs.costing.component(unused) is None


def test_watertaps_parameter_sweep_follows_rate_and_lifetime(miami):
    sweeps = pytest.importorskip("parameter_sweep")
    result = sd.simulate("grid-ro", miami)
    costing, money = result.model.fs.costing, result.economics
    rows, _ = sweeps.parameter_sweep(
        result.model,
        {
            "wacc": sweeps.LinearSample(costing.wacc, 0, 0.1, 2),
            "years": sweeps.LinearSample(costing.plant_lifetime, 10, 30, 2),
        },
        {"lcow": costing.LCOW},
    )
    assert len(rows) == 4
    for rate, years, lcow in rows:
        recovery = rate / (1 - (1 + rate) ** -years) if rate else 1 / years
        assert lcow == pytest.approx((money.capital * recovery + money.operating_cost_per_year) / 365_000, rel=1e-6)


def test_other_prices_and_rates_keep_the_models_expressions(miami):
    memory, taxed = Memory(), {"finance.tax_rate": 0.2}
    solve_case(make_case("grid-ro", miami, overrides=taxed), True, memory)
    model = memory._best.model
    expression = model.fs.costing.LCOW.expr
    changes = {"finance.discount_rate": 0, "finance.lifetime_years": 30, "finance.tax_rate": 0.3}
    changes |= {"project.engineering_share": 0.3, "cost.electricity_usd_per_kwh": 0.2, "finance.water_price": 2}
    for overrides, is_kept in ((changes, True), ({"finance.debt_share": 0.5}, False)):
        again = solve_case(make_case("grid-ro", miami, overrides=overrides), True, memory)
        assert (memory._best.model is model, model.fs.costing.LCOW.expr is expression) == (True, is_kept)
        assert again.economics.lcow == pytest.approx(sd.rerun(again).economics.lcow, rel=1e-6)
