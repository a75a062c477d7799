import numpy as np
import pytest
from idaes.core.base.costing_base import register_idaes_currency_units
from plant_checks import check_result
from pyomo.environ import units

import solardesal as sd
from solardesal.costing import finance
from solardesal.costing.defaults import PLANT_COST_INDEX
from solardesal.optimiser.cases import make_case, solve_case
from solardesal.optimiser.search import Memory
from solardesal.studies import rachid

PROJECT = {"engineering_share": 0.25, "permitting_share": 0.02, "land_usd_per_m2": 10, "replacement_share": 0.1}
PROJECT |= {"replacement_years": 8, "residual_share": 0.05, "carbon_price_usd_per_t": 50, "carbon_credit_usd_per_t": 20}
PROJECT |= {"grant_share": 0.1, "subsidy_usd_per_m3": 0.3}
FINANCE = {"cost_escalation": 0.02, "degradation": 0.01, "debt_share": 0.6, "debt_rate": 0.04, "debt_years": 12}
EVERYTHING = {f"project.{key}": x for key, x in PROJECT.items()} | {f"finance.{key}": x for key, x in FINANCE.items()}


@pytest.fixture(scope="module")
def plain(miami):
    return sd.simulate("med", miami)


def test_every_item_against_a_hand_calculation(plain, miami):
    result = sd.simulate("med", miami, overrides=EVERYTHING | {"finance.water_price": 16})
    check_result(result)
    equipment, year = plain.economics.capital / 1.19, np.arange(1, 21)
    capital = 1.27 * equipment + 10 * plain.design.aperture_m2 * 15 / 8.2 * 1.1
    water, fixed = 365_000 * 0.99 ** (year - 1), 0.025 * equipment + plain.costs.first_year_usd["staff"]
    per_m3 = (plain.economics.operating_cost_per_year - fixed) / 365_000
    tonnes = water * plain.performance.electricity_kwh_per_m3 * 0.475e-3
    costs = (fixed + per_m3 * water) * 1.02**year + 50 * tonnes - 20 * (1.7e-3 * water - tonnes) - 0.3 * water
    costs += 0.1 * equipment * np.isin(year, [8, 16]) - 0.05 * capital * (year == 20)
    costs += 0.54 * capital * 0.04 / (1 - 1.04**-12) * (year <= 12)
    money, equity = result.economics, 0.36 * capital
    assert money.capital == pytest.approx(capital)
    assert money.lcow == pytest.approx(finance.lcow(equity, costs, water, 0.08))
    assert money.npv == pytest.approx(result.cash_flow.cumulative_discounted[20])
    assert finance.npv(equity, 16 * water - costs, money.irr) == pytest.approx(0, abs=1e-6 * equity)
    assert money.payback_years == pytest.approx(finance.discounted_payback(equity, 16 * water - costs, 0.08), abs=0.03)
    assert result.cost_items.left_out == [
        "water storage",
        "pumping to the users",
        "decommissioning",
        "tax",
        "pipelines beyond the site",
    ]
    assert {"land", "carbon", "debt"} <= set(plain.cost_items.left_out)


def test_a_loan_at_the_discount_rate_costs_nothing(plain, miami):
    result = sd.simulate("med", miami, overrides={"finance.debt_share": 0.7, "finance.debt_rate": 0.08})
    assert result.economics.lcow == pytest.approx(plain.economics.lcow)


@pytest.mark.parametrize(("price", "effects"), [(11.5, 11), (11.5, 12), (14.5, 12)])
def test_payback_among_replacements_and_a_loan(miami, price, effects):
    inputs = EVERYTHING | {"finance.water_price": price, "design.effects": effects}
    cheap, quick = (
        sd.optimize("med", miami, objective=goal, overrides=inputs).economics for goal in ("lcow", "payback")
    )
    assert quick.payback_years <= cheap.payback_years
    assert cheap.lcow <= quick.lcow


def test_the_cost_year_converts_defaults_but_not_what_is_given(plain, miami):
    register_idaes_currency_units()
    for year, index in PLANT_COST_INDEX.items():
        assert units.convert_value(1, units.USD_2023, getattr(units, f"USD_{year}")) == pytest.approx(index / 797.9)
    old = sd.simulate("med", miami, overrides={"finance.cost_year": 2010})
    assert (old.economics.currency, old.economics.lcow) == (
        "USD_2010",
        pytest.approx(plain.economics.lcow * 550.8 / 797.9),
    )
    assert sd.rerun(old).economics.lcow == pytest.approx(old.economics.lcow)


def test_a_purpose_chooses_the_method_and_warns(plain, miami):
    def run(purpose, **more):
        return sd.simulate("med", miami, overrides={"finance.purpose": purpose, **more})

    simple, supply, bank = (
        run("technologies", **{"finance.cost_escalation": 0.03}),
        run("supply_options"),
        run("investment"),
    )
    assert simple.economics.simplified_cost == pytest.approx(simple.economics.lcow)  # eq. 5 is eq. 2 at steady output
    assert simple.warnings == plain.warnings
    assert [result.economics.method for result in (simple, supply, bank)] == ["simplified_cost", "lcow", "npv"]
    assert any("land should be counted: set project.land_usd_per_m2" in note for note in supply.warnings)
    assert any("finance.water_price" in note for note in bank.warnings)


def test_a_reused_model_gives_what_a_new_one_does(miami):
    memory, pinned = Memory(), {"design.effects": 10}
    first = solve_case(make_case("med", miami, overrides=pinned), True, memory)
    model = memory._best.model
    for change in (
        {"cost.trough_field_usd_per_m2": 150},
        {"finance.discount_rate": 0.02, "project.land_usd_per_m2": 50},
    ):
        again = solve_case(make_case("med", miami, overrides=pinned | change), True, memory)
        assert memory._best.model is model
        assert again.economics.lcow == pytest.approx(sd.rerun(again).economics.lcow, rel=2e-4)
    assert first.model.fs.costing.LCOW() == pytest.approx(first.economics.lcow, rel=1e-9)


def test_rachids_figures():
    rows = rachid.printed_rows()
    computed = [row.computed for row in rows["From the paper's figures"]]
    expected = [  # the reference's values, each with its tolerance
        ([4.33, 3.39, 2.66, 2.08, 1.63], 0.005),
        ([73, 58, 205], 0.5),
        ([383], 0.02 * 383),
        ([316], 1),
        ([701], 0.003 * 701),
        ([93.7, 150], 0.005 * 93.7),
        ([1.23, 1.37, 1.52, 2.14], 0.005),
        ([2.72, 2.95, 3.19, 4.18], 0.01),
        ([0.0513, 0.0822], 0.0005),
        ([0.094, 0.125, 0.156, 0.188], 0.0006),
        ([-16, 7, -3, -8], 1),
        ([13, 42, 78], 0.5),
    ]
    assert computed == [pytest.approx(figure, abs=tolerance) for figures, tolerance in expected for figure in figures]
    assert all(row.computed is None and row.note for row in rows["Cannot be rebuilt"])


def test_cost_benefit_over_rates():
    low, high = rachid.cost_benefit("D", discount_rates=(0.05, 0.15), carbon_usd_per_t=20, land_usd_per_m2=40)
    result = sd.optimize(
        rachid.configuration("D")[0], overrides=rachid.configuration("D")[1] | {"project.land_usd_per_m2": 40}
    )
    assert low["total_water_cost"] == pytest.approx(result.economics.lcow, rel=5e-3)
    saved = 50_000 * 365 * result.performance.electricity_kwh_per_m3 * 100 / 640 * 14.094
    assert low["oil_saved_usd"] == pytest.approx(saved, rel=0.05)
    assert high["break_even_tariff"] > low["break_even_tariff"]
