"""Site works, staff, engineering and embodied CO2 on whole plants, against sums made by hand from their results."""

import pytest
from plant_checks import check_result

import solardesal as sd

HALF = {"design.effects": 6}


@pytest.fixture(scope="module")
def med(miami):
    return sd.simulate("med", miami, overrides=HALF)


@pytest.fixture(scope="module")
def ro(miami):
    return sd.simulate("grid-ro", miami, capacity=10_000)


def test_the_intake_carries_cooling_water_and_only_the_feed_is_dosed(med):
    check_result(med, units=True)
    drawn = med.streams.flow_kg_per_s["med.inlet"] * 86.4 / med.performance.capacity_factor
    feed = med.design.nameplate_m3_per_day / med.design.recovery
    assert med.performance.intake_m3_per_day == pytest.approx(drawn)
    assert drawn > 2 * feed
    costs = med.costs
    assert 1.19 * costs.capital_usd["intake"] == pytest.approx(
        (3624 * (drawn / 24) ** 0.8888 + 6.545 * drawn) * 797.9 / 603.1, rel=1e-3
    )
    chemicals = costs.first_year_usd["pretreatment"] - 0.025 * costs.capital_usd["pretreatment"]
    assert chemicals == pytest.approx(0.011 * 365_000 / med.design.recovery, rel=5e-3)


def test_a_well_saves_the_filters_and_costs_more_to_sink(ro, miami):
    well = sd.simulate("grid-ro", miami, capacity=10_000, overrides={"feed.source": "beach_well"})
    assert well.costs.capital_usd["intake"] > ro.costs.capital_usd["intake"]
    assert well.costs.capital_usd["pretreatment"] < 0.2 * ro.costs.capital_usd["pretreatment"]


def test_ro_chemicals_are_within_the_published_range(ro):
    works = ro.costs.loc[["intake", "pretreatment", "post_treatment"]]
    assert 0.024 < (works.first_year_usd - 0.025 * works.capital_usd).sum() / 3.65e6 < 0.35  # Ettouney et al. (2002)
    assert ro.inputs["cost.ro_chemicals_usd_per_m3"] == ro.inputs["cost.ro_treatment_usd_per_m3_per_day"] == 0


def test_a_steam_plant_has_shifts_and_draws_its_cooling_water(miami):
    result = sd.simulate("csp-ro", miami)
    assert result.performance.staff_people > 5 + 3.6
    assert result.costs.first_year_usd["staff"] == pytest.approx(34_000 * result.performance.staff_people)
    heat = result.performance.boiler_kw - result.performance.gross_power_kw
    cooling = result.performance.intake_m3_per_day - result.design.nameplate_m3_per_day / result.design.recovery
    assert cooling == pytest.approx(heat / (4.0 * 8) * 86.4, rel=0.1)  # seawater warmed by 8 K


def test_staff_is_an_input_and_the_footer_follows(ro, miami):
    def run(people):
        return sd.simulate("grid-ro", miami, 10_000, overrides={"staff.people": people, "project.engineering_share": 0})

    two, none = run(2), run(0)
    assert two.economics.lcow - none.economics.lcow == pytest.approx(2 * 34_000 / 3.65e6)
    assert {"labour", "engineering and civil works"} <= set(none.cost_items.left_out) & set(ro.cost_items.included)
    assert {"intake", "pretreatment", "post-treatment", "chemicals"} <= set(none.cost_items.included)
    assert sd.rate(ro, overrides={"staff.people": 2}).costs.first_year_usd["staff"] == pytest.approx(68_000)


def test_engineering_is_paid_once_on_every_unit(med):
    capital = med.costs.capital_usd
    assert capital["field"] == pytest.approx((297 + 60 + 16) * med.design.aperture_m2)
    assert capital["engineering"] == pytest.approx(0.19 * capital.drop("engineering").sum())


def test_a_rating_keeps_the_works_and_the_staff(med):
    rated = sd.rate(med, overrides={"feed.temperature_c": 32})
    kept = ["intake", "pretreatment", "post_treatment", "staff"]
    assert list(rated.costs.capital_usd[kept]) == pytest.approx(list(med.costs.capital_usd[kept]))
    assert rated.performance.staff_people == pytest.approx(med.performance.staff_people)


def test_each_escalation_acts_on_its_own_costs(ro, miami):
    rises = {"labour": 0.03, "electricity": -0.02, "chemicals": 0.05, "maintenance": 0.01}
    inputs = {f"finance.{kind}_escalation": rise for kind, rise in rises.items()} | {"cost.ro_labour_usd_per_m3": 0.1}
    result = sd.simulate("grid-ro", miami, 10_000, overrides=inputs)
    check_result(result)

    def worth(rise):
        return sum(((1 + rise) / 1.08) ** year for year in range(1, 21))

    first, capital, later = ro.costs.first_year_usd, ro.costs.capital_usd, result.costs.present_usd
    assert later["staff"] == pytest.approx(first["staff"] * worth(0.03))
    assert later["grid"] == pytest.approx(first["grid"] * worth(-0.02))
    upkeep = 0.025 * capital["post_treatment"]
    assert later["post_treatment"] == pytest.approx(
        capital["post_treatment"] + upkeep * worth(0.01) + 36_500 * worth(0.05)
    )
    unpaid = sd.simulate("grid-ro", miami, 10_000, overrides=inputs | {"cost.ro_labour_usd_per_m3": 0})
    assert later["ro"] - unpaid.costs.present_usd["ro"] == pytest.approx(365_000 * worth(0.03))


def test_embodied_co2_is_spread_over_the_lifetime(miami):
    factors = {
        "collector_kg_co2_per_m2": 100,
        "store_kg_co2_per_kwh": 10,
        "pv_kg_co2_per_kw": 600,
        "battery_kg_co2_per_kwh": 80,
    }
    inputs = HALF | {"power.off_grid": True} | {f"project.{key}": x for key, x in factors.items()}
    result = sd.simulate("med", miami, overrides=inputs)
    design, made = result.design, result.performance
    store_kwh = design.storage_hours * made.heat_kwh_per_m3 * design.nameplate_m3_per_day / 24
    kg = 100 * design.aperture_m2 + 10 * store_kwh + 600 * design.pv_kw + 80 * made.battery_kwh
    assert made.co2_kg_per_m3 == pytest.approx(kg / 20 / 365_000, rel=1e-3)


def test_with_tax_the_plant_breaks_even_at_its_lcow(ro, miami):
    taxed = {"finance.tax_rate": 0.3, "finance.depreciation_years": 10, "project.decommissioning_share": 0.2}
    result = sd.simulate("grid-ro", miami, 10_000, overrides=taxed)
    check_result(result)
    priced = sd.simulate("grid-ro", miami, 10_000, overrides=taxed | {"finance.water_price": result.economics.lcow})
    assert priced.economics.irr == pytest.approx(0.08)
    assert result.economics.lcow > ro.economics.lcow
    assert {"tax", "decommissioning"} <= set(result.cost_items.included)
