import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyomo.environ import ConcreteModel, Var, value

from solardesal import InputError
from solardesal.costing import finance
from solardesal.costing.ledger import Flow, Ledger
from solardesal.costing.live import as_variables
from solardesal.costing.project import Finance, Footprint, Project, whole_project


@pytest.mark.parametrize(("rate", "years", "expected"), [(0.06, 25, 0.757525), (0.08, 20, 0.843828), (0, 20, 0.654414)])
def test_lcow_of_worked_cases(rate, years, expected):
    costs, water = [4e5 + 0.35 * 3.285e6] * years, [3.285e6] * years
    assert finance.lcow(12e6, costs, water, rate) == pytest.approx(expected, abs=1e-6)


@given(st.floats(0, 0.5), st.integers(1, 100))
def test_an_annuity_breaks_even_at_its_own_rate_in_its_last_year(rate, years):
    capital = sum(100 / (1 + rate) ** year for year in range(1, years + 1))
    assert finance.npv(capital, [100] * years, rate) == pytest.approx(0, abs=1e-8)
    assert finance.irr(capital, [100] * years) == pytest.approx(rate, abs=1e-6)
    assert finance.discounted_payback(capital * 1.001, [100] * years, rate) is None


def test_payback_is_interpolated():
    assert finance.discounted_payback(250, [100] * 5, 0) == pytest.approx(2.5)
    assert finance.discounted_payback(150, [110, 121], 0.1) == pytest.approx(1.5)


def test_a_missing_or_double_irr_is_none():
    assert finance.irr(100, [-5] * 10) is None
    assert finance.irr(100, [230, -132]) is None  # both 10 and 20 %


@pytest.mark.parametrize("arguments", [([1], [1], 8), ([1, 1], [1], 0.08), ([], [], 0.08), ([float("nan")], [1], 0)])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(InputError):
        finance.lcow(100, *arguments)


# Rate, years, escalation; then alpha, lambda, eq. 3, eq. 5, eq. 2 in year-1 prices and with falling output, and eq. 8.
@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ((0.06, 25, 0), (0.078227, 1, 0.757525, 0.757525, 0.757525, 0.795386, 0.617884)),
        ((0.08, 20, 0.03), (0.101852, 1.285125, 0.843828, 0.978340, 0.960682, 1.012190, 0.654414)),
        ((0.05, 20, 0.05), (0.080243, 1.604852, 0.764889, 1.050237, 1.014184, 1.080887, 0.654414)),
        ((0, 20, 0.03), (0.05, 1.383824, 0.654414, 0.835489, 0.816474, 0.865277, 0.654414)),
    ],
)
def test_papapetrous_methods(terms, expected):
    (rate, years, rise), water = terms, 3.285e6
    cost = 4e5 + 0.35 * water
    flows = [Flow("plant", 4e5, item="fixed_costs"), Flow("plant", 0.35 * water)]
    plant = Ledger({"plant": 12e6}, flows, Flow("sales", water), water, rate, "USD")
    ageing = Finance(discount_rate=rate, lifetime_years=years, cost_escalation=rise, degradation=0.01)
    ours = (
        finance.amortisation_factor(rate, years),
        finance.escalation_factor(rate, years, rise),
        finance.simplified_cost(12e6, cost, water, rate, years),
        finance.simplified_cost(12e6, cost, water, rate, years, rise),
        finance.lcow(12e6, [cost * (1 + rise) ** year for year in range(years)], [water] * years, rate),
        whole_project(plant, Footprint(0, 0), Project(engineering_share=0), ageing).lcow(years),
        finance.undiscounted_cost(12e6, cost, water, years),
    )
    assert ours == pytest.approx(expected, abs=1e-6)


def test_a_cost_at_the_end_does_not_hide_the_irr():
    cash = [20] * 9 + [-30]
    assert finance.npv(100, cash, rate := finance.irr(100, cash)) == pytest.approx(0, abs=1e-9)
    assert rate > 0


def simple_plant(rate):
    flows = [Flow("plant", 4e5, item="fixed_costs", kind="labour"), Flow("plant", 9e5, kind="electricity")]
    return Ledger({"plant": 12e6}, [*flows, Flow("plant", 1e5)], Flow("sales", 3e6), 3e6, rate, "USD")


def test_tax_gives_the_textbook_fixed_charge_rate():
    """LCOW = (capital x recovery factor x (1 - tax x present value of depreciation) / (1 - tax) + running) / water."""
    terms = Finance(tax_rate=0.3, depreciation_years=10)
    money = whole_project(simple_plant(0.08), Footprint(0, 0), Project(engineering_share=0), terms)
    assert money.lcow(20) == pytest.approx((12e6 * 0.101852 * (1 - 0.3 * 0.671008) / 0.7 + 1.4e6) / 3e6, rel=1e-5)


PROJECT = Project(
    **{"engineering_share": 0.2, "land_usd_per_m2": 10, "replacement_share": 0.1, "replacement_years": 8},
    **{"residual_share": 0.05, "decommissioning_share": 0.08, "grant_share": 0.1, "carbon_credit_usd_per_t": 30},
    pv_kg_co2_per_kw=600,
)
TERMS = Finance(
    **{"tax_rate": 0.25, "depreciation_years": 15, "debt_share": 0.6, "debt_rate": 0.04, "debt_years": 12},
    **{"cost_escalation": 0.01, "labour_escalation": 0.03, "electricity_escalation": -0.02, "degradation": 0.005},
)
FOOTPRINT = Footprint(rows_m2=1e5, grid_kw=300, pv_kw=2000)


def owners_cash(price):
    """The same project as a spreadsheet would have it, a row for each year."""
    capital = 14.4e6 + 1.1e6
    debt = balance = 0.6 * 0.9 * capital
    cash = [debt - 0.9 * capital]
    for year in range(1, 21):
        left = 0.995 ** (year - 1)
        costs = 4e5 * 1.03**year + left * (9e5 * 0.98**year + 1e5 * 1.01**year) + 1.2e6 * (year in (8, 16))
        costs += (0.08 * 12e6 - 0.05 * capital) * (year == 20)
        costs -= 0.03 * (left * (1.7 * 3e6 - 300 * 0.475 * 8760 * 0.95) - 600 * 2000 / 20)
        interest, payment = 0.04 * balance, debt * 0.04 / (1 - 1.04**-12) * (year <= 12)
        balance += interest - payment
        margin = price * 3e6 * left - costs
        cash.append(margin - payment - 0.25 * (margin - interest - 0.9 * 14.4e6 / 15 * (year <= 15)))
    return np.array(cash)


def test_tax_loan_escalations_and_decommissioning_against_a_spreadsheet():
    money = whole_project(simple_plant(0.08), FOOTPRINT, PROJECT, TERMS).mapped(float)
    assert [row["net"] for row in money.cash_flow(20, price=1.3)] == pytest.approx(owners_cash(1.3))
    at_lcow = owners_cash(money.lcow(20))
    assert finance.npv(-at_lcow[0], at_lcow[1:], 0.08) == pytest.approx(0, abs=1e-3)
    cash = owners_cash(1.3)
    assert money.payback(1.3, 20) == pytest.approx(finance.discounted_payback(-cash[0], cash[1:], 0.08), abs=0.03)
    assert money.cash_flow(20)[-1]["cumulative_discounted"] == pytest.approx(-money.cost(20))


@pytest.mark.parametrize(("rate", "years"), [(0.08, 20), (0, 8), (0.03, 16), (0.12, 17), (0.05, 100)])
def test_a_ledger_of_variables_follows_them_past_replacements_and_the_loan(rate, years):
    m = ConcreteModel()
    m.rate, m.years = Var(initialize=0.08), Var(initialize=20)
    terms = as_variables(m, "finance", TERMS, lifetime_years=m.years)
    live = whole_project(simple_plant(m.rate), FOOTPRINT, as_variables(m, "project", PROJECT), terms)
    lcow = live.lcow(m.years)
    m.rate.value, m.years.value, m.finance.tax_rate.value = rate, years, 0.4
    changed = {"lifetime_years": years, "tax_rate": 0.4, "debt_years": min(12, years)}
    afresh = whole_project(simple_plant(rate), FOOTPRINT, PROJECT, TERMS.model_copy(update=changed))
    assert (value(lcow), live.mapped(value).lcow(years)) == pytest.approx([afresh.lcow(years)] * 2, rel=1e-10)
