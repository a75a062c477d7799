"""Payback as a plant's objective."""

from typing import Any

from pyomo.environ import Constraint, Var, value

from solardesal.errors import NeverPaysError
from solardesal.flowsheets.solving.flowsheet import solve_flowsheet
from solardesal.flowsheets.solving.global_search import WIN
from solardesal.flowsheets.solving.trust_region import Checkpoint


def shorten_payback(plant: Any) -> None:
    """Go on from the least LCOW, which is also the least break-even price: if that design never pays, none does."""
    fs, finance, money = plant.fs, plant.inputs.finance, plant.ledger.mapped(value)
    if (years := money.payback(finance.water_price, finance.lifetime_years, for_good=True)) is None:
        least = money.break_even_price(finance.lifetime_years)
        raise NeverPaysError(
            f"No design pays back within {finance.lifetime_years} years at {finance.water_price:g} USD/m3. The "
            f"break-even price is {least:.4g} USD/m3: set finance.water_price above that, or minimise the LCOW.",
            violation=least * 1e-9,  # nearer to an answer than any broken limit
        )
    fs.payback_years = Var(initialize=years, bounds=(years / 100, None))
    fs.paid_back = Constraint(expr=plant.ledger.break_even_price(fs.payback_years) == finance.water_price)
    fs.objective.set_value(fs.payback_years)
    first, lcow, cheapest = years, money.lcow(finance.lifetime_years), Checkpoint(plant.model)
    for _ in range(5):  # again whenever the payback moves ahead of a replacement or the end of the loan
        plant.verdict = solve_flowsheet(plant.model, plant.solver, near=True)
        found, money = fs.payback_years.value, plant.ledger.mapped(value)
        before, years = years, money.payback(finance.water_price, finance.lifetime_years, for_good=True) or found
        fs.payback_years.set_value(years, skip_validation=True)
        if money.events_by(years) == money.events_by(before):
            break
        fs.paid_back.set_value(plant.ledger.break_even_price(fs.payback_years) == finance.water_price)
    # If it pays later, or has only found a ripple with cheaper water, the two optima are closer than either is located.
    if years > first or (money.lcow(finance.lifetime_years) < lcow and years > (1 - WIN) * first):
        cheapest.restore()
