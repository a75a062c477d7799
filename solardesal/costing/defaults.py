"""Every default cost, with its source. The inputs, the costing blocks and the docs all come from this table."""

import functools
import importlib
import pkgutil

from solardesal.costing import table
from solardesal.costing.table.row import COST_YEAR as COST_YEAR
from solardesal.costing.table.row import PLANT_COST_INDEX as PLANT_COST_INDEX
from solardesal.costing.table.row import Cost as Cost

COSTS: tuple[Cost, ...] = tuple(
    cost
    for file in pkgutil.iter_modules(table.__path__)
    for cost in getattr(importlib.import_module(f"{table.__name__}.{file.name}"), "COSTS", ())
)
BY_KEY = {cost.key: cost for cost in COSTS}


def costs_of(*groups: str) -> list[Cost]:
    return list(_costs_of(groups))


@functools.cache
def _costs_of(groups: tuple[str, ...]) -> tuple[Cost, ...]:
    return tuple(cost for cost in COSTS if cost.group in groups)
