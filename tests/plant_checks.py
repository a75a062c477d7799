"""The checks that every plant's result must pass."""

import contextlib
import json
import random

import pytest
from pyomo.core.base.units_container import UnitsError
from pyomo.util.check_units import assert_units_consistent

import solardesal as sd
from solardesal.costing import finance
from solardesal.flowsheets.catalogue import find_plant
from solardesal.optimiser.cases import make_case
from solardesal.solver import Ipopt


def check_result(result, units=False):
    inputs, money = result.inputs, result.economics
    water = 365 * inputs["demand.capacity_m3_per_day"]
    assert result.performance.water_m3_per_year == pytest.approx(water)
    assert result.hourly.water_m3.sum() == pytest.approx(water, rel=5e-3)
    assert max(result.checks.mass_balance_error, result.checks.energy_balance_error) < 1e-6
    assert sum(money.lcow_by_unit.values()) == pytest.approx(money.lcow, rel=1e-8)
    flows = result.cash_flow
    spent = -(flows.net - flows.get("water_sales", 0))
    expected = finance.lcow(spent[0], spent[1:], flows.water_m3[1:], inputs["finance.discount_rate"])
    assert money.lcow == pytest.approx(expected, rel=1e-9)
    if inputs.get("cost.basis", "default") == "default":
        costing = result.model.fs.costing
        assert money.lcow == pytest.approx(costing.LCOW(), rel=1e-9)
        if not {"degradation", "escalation"} & set(result.cost_items.included):  # WaterTAP's sums have neither
            for owner, share in costing.lcow_by_unit().items():
                assert money.lcow_by_unit[owner] == pytest.approx(share, rel=1e-7)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False)) == result.to_dict()
    if units:
        assert_units_consistent(result.model)


def check_pinning(best, weather, name, number, count=None):
    """Pinning a decision elsewhere is honoured and is no cheaper, beyond the 0.01 % that starts make uncertain.

    `count` names a whole number to hold where it is, which saves building the plant for its neighbours.
    """
    pins = {f"design.{count}": best.design[count]} if count else {}
    pinned = sd.optimize(best.plant, weather, overrides={**best.inputs, **pins, f"design.{name}": number})
    assert pinned.design[name] == number
    assert pinned.economics.lcow > best.economics.lcow * (1 - 1e-4)
    check_result(pinned)


def best_of_other_starts(best, starts=0, executable=None):
    """The LCOWs reached at the same count from seeded starts, or by another solver from the typical design."""
    case, kind = make_case(best.plant, best.weather, overrides=best.inputs), find_plant(best.plant).load()
    found = []
    for seed in range(starts or 1):
        plant, chance = (
            kind(case.inputs, case.weather, best.design[kind.count.name] if kind.count else None),
            random.Random(seed),
        )
        start = {}
        for name, decision in plant.decisions.items() if starts else ():
            if decision.typical is not None:  # temperatures lie between the typical and the best, or a little beyond
                between = decision.typical + chance.uniform(0, 1.1) * (best.design[name] - decision.typical)
                low, high = case.inputs.design.range_of(name)
                start[name] = min(
                    max(between if name.endswith("_c") else between * chance.uniform(0.6, 1.4), low), high
                )
        if "storage_hours" in start:
            start["storage_hours"] = chance.uniform(1, 40)
        plant.solver = Ipopt(executable=executable)
        # A start that is not physical makes a cost complex, which Pyomo reports as a fault of units.
        with contextlib.suppress(sd.SolveError, UnitsError):
            plant.solve(True, start)
            found.append(plant.score)
    return found


def free_starts(plant):
    """Inputs by which starting and standing by cost nothing."""
    return {key: 0 for key, _ in find_plant(plant).inputs.fields() if ".start_" in key or ".standby_" in key}


def check_tank(result):
    """A plain tank, filled with the result's water, must give its reliability and end the year as it began."""
    hours, size, wanted = result.hourly, result.design.tank_m3, result.inputs["demand.reliability"]
    level = start = hours.tank_m3.iloc[-1]
    served = spilled = 0
    for made, demand in zip(hours.water_m3, hours.demand_m3, strict=True):
        drawn = min(level + made, demand)
        served, level = served + drawn, level + made - drawn
        spilled, level = spilled + max(level - size, 0), min(level, size)
    total, years = hours.demand_m3.sum(), len(hours) / 8760
    assert served / total == pytest.approx(result.performance.reliability, abs=1e-6)
    assert 1 - served / total <= 1.1 * (1 - wanted) + 1e-6
    assert max(spilled, abs(level - start)) < 1e-6 * total
    assert total == pytest.approx(365 * years * result.inputs["demand.capacity_m3_per_day"])
    assert result.performance.water_m3_per_year == pytest.approx(served / years, rel=1e-3)
