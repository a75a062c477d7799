"""What better dispatch could save: a linear programme with perfect foresight, beside our hour-by-hour rule.

For each optimum, the programme finds the largest multiple of the demand that the same sizes could serve with the same
reliability. It knows the whole year in advance, and has no turndown and no cost of starting, so it is an upper bound.
Our rule is run on the same terms, which isolates the rule, and on its own, which adds what starts really cost.
"""

import sys
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

import solardesal as sd
from solardesal.dispatch.components import ELECTRICITY, HEAT, WATER, Converter, Demand, Generator, Source, Store
from solardesal.flowsheets.assembly.replay import replayed_year

CASES = [("med", {}), ("pv-ro", {}), ("med", {"power.off_grid": True})]
RELIABILITY = 0.99


def best_yield(year):
    """Variables: load, water delivered, and the levels of the tank, the heat store and the battery, by hour."""
    hours, (maker,), (wanted,) = year.hours, year.all_of(Converter), year.all_of(Demand, WATER)
    (tank,), stores, batteries = (year.all_of(Store, bus) for bus in (WATER, HEAT, ELECTRICITY))
    heat, power = (sum(x.size * x.profile for x in year.all_of(Source, bus)) for bus in (HEAT, ELECTRICITY))
    pumps = sum(x.auxiliary.size * x.auxiliary.profile for x in year.all_of(Source) if x.auxiliary)
    efficiency = batteries[0].efficiency if batteries else 1.0
    same, none = sparse.identity(hours, format="csr"), None
    rise = same - same[np.roll(np.arange(hours), 1)]
    demand = sparse.csr_array(wanted.size * wanted.profile[:, None])
    # Columns: load, delivered, tank, store, battery, charging, and the multiple of the demand.
    rows = [
        [-maker.water * same, same, rise, none, none, none, none],
        [none, same, none, none, none, none, -demand],
        [none, -sparse.csr_array(np.ones((1, hours))), none, none, none, none, [[RELIABILITY * demand.sum()]]],
    ]
    limits = [np.zeros(hours), np.zeros(hours), [0.0]]
    is_heated, is_off_grid = bool(stores), not year.all_of(Generator, ELECTRICITY)
    rows.append([maker.heat * same * is_heated, none, none, rise, none, none, none])
    limits.append(heat - stores[0].loss if is_heated else np.zeros(hours))
    spare = power - pumps if is_off_grid else np.zeros(hours)
    rows.append([maker.power * same * is_off_grid, none, none, none, rise, (1 - efficiency) * same, none])
    rows.append([none, none, none, none, rise, -efficiency * same, none])
    limits += [spare, np.zeros(hours)]
    # An empty store may cool, and a battery may owe the field's pumps, as far as the rule lets them.
    run = year.run()
    owed = min(np.cumsum(np.minimum(spare, 0))[:24].min(), 0)
    levels = [(0, 1), (0, None), (0, tank.size), (-run.owed[HEAT].max(), sum(x.size for x in stores))]
    bounds = [bound for bound in [*levels, (owed, sum(x.size for x in batteries)), (0, None)] for _ in range(hours)] + [
        (0, None)
    ]
    goal = np.append(np.zeros(6 * hours), -1)
    answer = linprog(goal, sparse.bmat(rows), np.concatenate(limits), bounds=bounds, method="highs-ipm")
    assert answer.success, answer.message
    return -answer.fun


for plant, inputs in CASES:
    result = sd.optimize(plant, sys.argv[1] if sys.argv[1:] else None, overrides=inputs, reliability=RELIABILITY)
    year = replayed_year(result.model.fs.account)
    free = {"turndown": 0, "start_hours": 0, "start_heat_hours": 0, "standby": 0}
    unbound = year.changed(lambda item, free=free: replace(item, **free) if isinstance(item, Converter) else item)
    bound, ideal = best_yield(year), unbound.firm_yield(RELIABILITY)
    print(
        f"{plant} {inputs}: foresight serves {100 * (bound / ideal - 1):.2f} % more than the rule on the same terms, "
        f"and {100 * (bound / year.firm_yield(RELIABILITY) - 1):.2f} % more than the rule with its starts"
    )
