import pytest
from hypothesis import given
from hypothesis import strategies as st
from plant_checks import check_result

import solardesal as sd
from solardesal.costing import finance
from solardesal.costing.ledger import annuity


@given(st.integers(1, 200), st.floats(0, 0.3), st.floats(-0.1, 0.1) | st.floats(-2e-6, 2e-6) | st.just(0.0))
def test_annuity_is_the_sum_of_its_years(years, rate, excess):
    total = sum((1 + rate + excess) ** (year - 1) / (1 + rate) ** year for year in range(1, years + 1))
    assert annuity(years, rate, rate + excess) == pytest.approx(total, rel=1e-7)


DEAR_FUEL = {"backup.enabled": True, "cost.backup_fuel_usd_per_kwh": 0.1}  # both optima would burn all of a cheap one


@pytest.mark.parametrize(
    ("plant", "overrides"),
    [
        ("med", {"finance.water_price": 20, "cost.electricity_usd_per_kwh": 0.5}),  # running costs part the optima
        ("med", {"finance.water_price": 12, "finance.price_escalation": 0.08, **DEAR_FUEL}),
        ("msf", {"finance.water_price": 20, "design.stages": 30, "finance.discount_rate": 0}),
    ],
)
def test_each_optimum_wins_on_its_own_measure(plant, overrides, miami):
    cheapest, soonest = (sd.optimize(plant, miami, objective=goal, overrides=overrides) for goal in ("lcow", "payback"))
    check_result(soonest)
    assert cheapest.economics.lcow < soonest.economics.lcow
    assert soonest.economics.payback_years < cheapest.economics.payback_years

    money, rise = soonest.economics, overrides.get("finance.price_escalation", 0)
    sales = overrides["finance.water_price"] * 365_000
    cash = [sales * (1 + rise) ** year - money.operating_cost_per_year for year in range(1, 21)]
    by_years = finance.discounted_payback(money.capital, cash, soonest.inputs["finance.discount_rate"])
    assert money.payback_years == pytest.approx(by_years, abs=0.02)


def test_still(miami):
    result = sd.optimize("still", miami, objective="payback", overrides={"finance.water_price": 40})
    assert result.economics.payback_years == pytest.approx(result.model.fs.payback_years.value, rel=1e-6)


def test_when_nothing_pays_the_break_even_price_is_given(miami):
    terms = {"finance.price_escalation": 0.03}
    with pytest.raises(sd.InfeasibleError, match="No design pays back within 20 years") as failure:
        sd.optimize("med", miami, objective="payback", overrides={**terms, "finance.water_price": 2})
    price = float(str(failure.value).split("break-even price is ")[1].split()[0])
    just = sd.optimize("med", miami, objective="payback", overrides={**terms, "finance.water_price": 1.001 * price})
    assert 19.8 < just.economics.payback_years <= 20
