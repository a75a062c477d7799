"""A model that is kept for later cases must give a new model's answer, and must leave earlier results alone."""

import copy

import pytest
from cases import PVLIB_DATA
from plant_checks import check_result, check_tank
from pyomo.environ import Constraint, Var, value

import solardesal as sd
from solardesal.flowsheets.assembly.plant import Plant
from solardesal.flowsheets.catalogue import OURS
from solardesal.optimiser.cache import MODELS
from solardesal.optimiser.cases import make_case, solve_case
from solardesal.optimiser.search import Memory
from solardesal.property_packages import seawater
from solardesal.unit_models.site.staff import StaffData

GREENSBORO = PVLIB_DATA / "723170TYA.CSV"
PINS = {"msf": {"design.stages": 12}} | {name: {"design.effects": 6} for name in OURS if "med" in name}
OTHER = {"finance.discount_rate": 0.03, "cost.staff_labour_usd_per_year": 20_000, "demand.monthly": [1] * 6 + [2] * 6}


@pytest.fixture
def builds(monkeypatch):
    """The plants that are built from here on, with nothing kept from before."""
    built, build = [], Plant.__init__

    def counted(plant, *arguments):
        built.append(plant)
        build(plant, *arguments)

    monkeypatch.setattr(Plant, "__init__", counted)
    MODELS.clear()
    return built


def values(model):
    return {item.name: (item.value, item.fixed, item.bounds) for item in model.component_data_objects(Var)}


@pytest.mark.parametrize(
    ("plant", "reliability", "inputs"),
    [
        *((plant, None, {}) for plant in OURS if plant not in ("still", "md", "pv-ro", "grid-ro")),
        ("pv-ro", 0.99, {}),
        ("md", None, {"field.type": "fresnel", "power.off_grid": True}),
        ("csp-ro", None, {"cycle.cooling": "air", "cycle.air_c": 30}),
        ("grid-ro", None, {"feed.monthly_temperature_c": [20] * 6 + [28] * 6}),
    ],
)
def test_a_kept_model_gives_the_answer_of_a_new_one(plant, reliability, inputs, miami, builds):
    inputs = inputs | PINS.get(plant, {})
    cold = sd.optimize(plant, miami, overrides=inputs, reliability=reliability)
    MODELS.clear()
    sd.optimize(plant, GREENSBORO, 1300, overrides=inputs | OTHER, reliability=reliability)
    before = sum(built.optimised for built in builds)
    kept = sd.optimize(plant, miami, overrides=inputs, reliability=reliability)
    assert sum(built.optimised for built in builds) == before
    assert kept.economics.lcow == pytest.approx(cold.economics.lcow, rel=1e-6)
    assert dict(kept.design) == pytest.approx(dict(cold.design), rel=1e-3, abs=1e-4)
    assert (kept.warnings, kept.active_limits) == (cold.warnings, cold.active_limits)
    (check_result if reliability is None else check_tank)(kept)


def test_a_model_that_has_been_looked_at_is_never_used_again(miami, builds):
    first = sd.optimize("pv-ro", miami)
    before = values(first.model)
    second = sd.optimize("pv-ro", GREENSBORO, 3000)
    assert second.model is not first.model
    assert values(first.model) == before
    assert len(builds) == 2


@pytest.mark.parametrize(("plant", "reliability"), [("med", None), ("grid-ro", 0.99)])
def test_a_model_that_is_first_looked_at_after_another_case_is_still_its_own(plant, reliability, miami, builds):
    def optimum(*case):
        return sd.optimize(plant, *case, overrides=PINS.get(plant), reliability=reliability)

    expected = values(optimum(miami).model)
    first, second = optimum(miami), optimum(GREENSBORO, 1300)
    assert len(builds) == 2
    model = first.model
    assert model is first.model is not second.model
    assert values(model) == expected
    assert value(model.fs.costing.LCOW) == pytest.approx(first.economics.lcow, rel=1e-9)
    assert value(second.model.fs.costing.LCOW) == pytest.approx(second.economics.lcow, rel=1e-9)
    for row in model.component_data_objects(Constraint, active=True):
        if row.equality:
            assert value(row.expr.args[0]) == pytest.approx(value(row.expr.args[1]), rel=1e-6, abs=1e-5), row.name
    assert model.fs.account.replay().water_m3.sum() == pytest.approx(
        first.hourly.water_m3.sum() / (1 if reliability else first.inputs["finance.availability"])
    )
    sd.flowsheets.solve_flowsheet(model, near=True)
    assert value(model.fs.costing.LCOW) == pytest.approx(first.economics.lcow, rel=1e-3)


def test_a_year_that_is_edited_between_two_cases_is_read_again(miami):
    year = sd.read_weather(miami.data.copy(), latitude=25.8, longitude=-80.27)
    bright = sd.optimize("md", year)
    year.data["dni"] *= 0.7
    assert sd.optimize("md", year).design.aperture_m2 > 1.2 * bright.design.aperture_m2


def test_a_failed_case_leaves_nothing_behind(miami, builds):
    limit = {"project.max_land_m2": 30_000}
    before = sd.optimize("pv-ro", miami, overrides=limit)
    with pytest.raises(sd.InfeasibleError, match="land"):
        sd.optimize("pv-ro", miami, 3000, overrides=limit)
    assert sd.optimize("pv-ro", miami, overrides=limit).economics.lcow == pytest.approx(before.economics.lcow, rel=1e-6)


def test_a_deep_copy_has_a_model_of_its_own(miami):
    result = sd.optimize("grid-ro", miami)
    twin = copy.deepcopy(result)
    assert twin.model is not result.model
    assert value(twin.model.fs.costing.LCOW) == pytest.approx(result.economics.lcow, rel=1e-9)


def test_the_count_is_the_cheapest_of_its_neighbours(miami):
    """Cheap heat and dear tubes put the best count far from where the search begins."""
    inputs = {"cost.trough_field_usd_per_m2": 40, "med.min_effect_approach_k": 1.5}
    best = sd.optimize("med", miami, overrides=inputs)
    assert best.design.effects < 14
    for effects in best.design.effects - 1, best.design.effects + 1:
        try:
            pinned = sd.optimize("med", miami, overrides=inputs | {"design.effects": effects})
        except sd.InfeasibleError:
            continue
        assert pinned.economics.lcow > best.economics.lcow * (1 - 2e-4)


def test_small_steps_of_a_price_follow_the_cold_optimum_across_a_change_of_count(miami):
    memory, found = Memory(), {}
    for price in range(150, 59, -5):
        case = make_case("med", miami, overrides={"cost.trough_field_usd_per_m2": price})
        found[price] = solve_case(case, True, memory, has_tables=False)
    assert found[150].design.effects > found[60].design.effects
    for price in 100, 60:
        cold = sd.optimize("med", miami, overrides={"cost.trough_field_usd_per_m2": price})
        assert found[price].economics.lcow == pytest.approx(cold.economics.lcow, rel=2e-4)


def test_a_store_that_costs_more_than_it_saves_is_left_out(miami):
    """From a typical store, the cost falls to an optimum at 6 hours that is 18 % dearer."""
    inputs = {"cost.storage_reference_usd_per_m3": 3e4, "backup.enabled": True}
    best = sd.optimize("med", miami, overrides=inputs)
    bare = sd.optimize("med", miami, overrides=inputs | {"design.storage_hours": 0})
    assert (best.design.storage_hours, best.inputs["design.storage_hours"]) == (0, None)
    assert best.economics.lcow < bare.economics.lcow * (1 + 2e-4)


def test_the_last_case_does_not_decide_whether_there_is_a_battery(miami):
    memory = Memory()
    for price in 343, 1000, 3000, 2000, 343:
        inputs = {"cost.battery_reference_usd_per_kwh": price}
        warm = solve_case(make_case("pv-ro", miami, overrides=inputs), True, memory)
        cold = sd.optimize("pv-ro", miami, overrides=inputs)
        assert warm.economics.lcow == pytest.approx(cold.economics.lcow, rel=2e-4)
        assert (warm.design.storage_hours < 1) == (price == 3000)


def test_a_ripple_of_the_hours_holds_neither_a_cold_search_nor_a_warm_one(miami):
    """With dear collectors the best store is near 34 hours, where single starts roughen the cost most."""
    memory = Memory()
    for price in 373.1, 378.354345499, 385.979620339:
        inputs = {"cost.trough_field_usd_per_m2": price}
        found = solve_case(make_case("med", miami, overrides=inputs), True, memory, has_tables=False)
        cold = sd.optimize("med", miami, overrides=inputs)
        assert found.economics.lcow == pytest.approx(cold.economics.lcow, rel=2e-4)


def test_a_long_step_of_a_price_compares_the_counts_again(miami):
    """The first two prices record which way each count's lead would go, and the third is far beyond a tie."""
    memory = Memory()
    for price in 300, 290, 60:
        inputs = {"cost.trough_field_usd_per_m2": price}
        found = solve_case(make_case("med", miami, overrides=inputs), True, memory, has_tables=False)
    cold = sd.optimize("med", miami, overrides=inputs)
    assert found.design.effects == cold.design.effects < 16
    assert found.economics.lcow == pytest.approx(cold.economics.lcow, rel=2e-4)


def test_the_predicted_change_of_a_counts_lead_is_the_true_one(miami):
    def lead(price):
        inputs = {"cost.trough_field_usd_per_m2": price}
        fewer, best = (sd.optimize("med", miami, overrides=inputs | {"design.effects": n}) for n in (15, 16))
        return fewer.economics.lcow / best.economics.lcow - 1

    memory = Memory()
    for price in 290, 300:
        solve_case(make_case("med", miami, overrides={"cost.trough_field_usd_per_m2": price}), True, memory)
    memory._best.take_prices(make_case("med", miami, overrides={"cost.trough_field_usd_per_m2": 200}).inputs)
    assert memory._compared.leads_for(memory._best)[15] == pytest.approx(lead(200), abs=1e-3)
    assert lead(300) - lead(200) > 2e-3


def test_a_search_does_not_stop_on_its_way_out_of_a_wrong_step(miami):
    """The least LCOW is concave in a price, so it cannot lie far above a chord between prices this close."""
    below, here, above = (
        sd.optimize("med", miami, overrides={"cost.trough_field_usd_per_m2": 321.4 + step}).economics.lcow
        for step in (-8, 0, 8)
    )
    assert here == pytest.approx((below + above) / 2, rel=2e-4)


def test_a_count_that_needs_another_share_of_the_brine_is_not_passed_over(miami):
    """In a cold sea the MED is short of brine for cooling, and each effect less lets the RO recover more."""
    inputs = {"feed.salinity_g_per_kg": 42.4, "feed.temperature_c": 12.7, "demand.capacity_m3_per_day": 500}
    best, ten = (sd.optimize("ro-med", miami, overrides=inputs | pin) for pin in ({}, {"design.effects": 10}))
    assert best.economics.lcow < ten.economics.lcow * (1 + 2e-4)


def test_a_changed_correlation_or_class_gives_the_answer_of_a_new_model(miami, monkeypatch):
    def lcows():
        best = sd.optimize("med", miami, overrides={"design.effects": 3, "heat.source": "bought"})
        return best.economics.lcow, sd.rate(best).economics.lcow

    def with_more_staff(staff, *sizes):
        follow(staff, *(size if size is None else 30 * size for size in sizes))

    found, follow, elevation, times = [lcows()], StaffData.follow, seawater.boiling_point_elevation, 1.0
    steeper = (seawater, "boiling_point_elevation", lambda *state: times * elevation(*state))
    for change, times in [(steeper, 2.0), (None, 3.0), ((StaffData, "follow", with_more_staff), 3.0)]:  # noqa: B007
        if change:
            monkeypatch.setattr(*change)
        found.append(lcows())
        MODELS.clear()
        assert found[-1] == pytest.approx(lcows(), rel=1e-7)
        assert found[-1][0] > 1.001 * found[-2][0]
    monkeypatch.undo()
    assert lcows() == pytest.approx(found[0], rel=1e-7)
