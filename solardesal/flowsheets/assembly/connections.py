"""Which components a flowsheet has on its buses, and their sizes in each bus's own unit."""

import dataclasses
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from idaes.core import UnitModelBlockData
from pyomo.core.base.units_container import UnitsError
from pyomo.core.expr.visitor import identify_variables
from pyomo.environ import units, value

from solardesal.aliases import Block, Expr
from solardesal.dispatch.components import WATER, Component, Demand, Duty, Generator, Source, Store
from solardesal.errors import InputError
from solardesal.property_packages.algebra import unit


def _converted(item: Component, amount: Expr, wanted: str) -> Expr:
    try:
        return units.convert(amount, unit(wanted))
    except UnitsError:
        raise InputError(f"A size of {item.name} is not in {wanted} or the like. Give it with its units.") from None


def as_flow(item: Component, amount: Expr) -> Expr:
    return _converted(item, amount, "m**3/day" if item.bus == WATER else "W")


def as_stock(item: Store, amount: Expr) -> Expr:
    """In the unit of a flow times hours."""
    return _converted(item, amount, "m**3/day*hour" if item.bus == WATER else "W*hour")


def hours_of(profile: Any, *settings: float) -> np.ndarray:
    return np.asarray(profile(*settings) if callable(profile) else profile, float)


def settled(item: Component) -> Component:
    """The component, once it is known to be usable, with a `mean` if it is a source or a demand."""
    if not isinstance(item, Source | Demand | Store | Generator):
        raise InputError(f"{item!r} is not a component. Give a Source, a Demand, a Store or a Generator.")
    if isinstance(item, Generator):
        if item.output is None and item.duty != Duty.FOR_LOSSES:
            raise InputError(f"Nothing pays for the generator {item.name}. Give it a variable as its output.")
        if item.price_factors is not None and getattr(item.meter, "import_premium", None) is None:
            raise InputError(f"The prices of {item.name} would have no effect. Give it a Meter that has premiums.")
    if not isinstance(item, Source | Demand):
        return item
    if getattr(item, "settings", None) and item.mean is None:
        raise InputError(f"The profile of {item.name} has settings, so its mean varies. Give that as mean=.")
    if item.mean is None:
        hours = hours_of(item.profile).copy()
        if not (hours.ndim == 1 and np.isfinite(hours).all() and hours.mean() >= 0):
            raise InputError(f"The profile of {item.name} needs a finite number for each hour, and no negative mean.")
        item = dataclasses.replace(item, profile=hours, mean=float(hours.mean()) * item.size)
    own = getattr(item, "auxiliary", None)
    return item if own is None else dataclasses.replace(item, auxiliary=settled(own))  # type: ignore[arg-type]


def mean_flow(item: Source | Demand) -> Expr:
    return as_flow(item, item.mean)


def number_for(item: Component, name: str) -> float:
    """A setting that the surrogate does not follow, and so cannot be a decision."""
    if not getattr(setting := getattr(item, name), "is_fixed", lambda: True)():
        raise InputError(f"The {name} of {item.name} cannot be optimised. Fix it.")
    return value(setting)


def owners_of(components: Iterable[Component]) -> Iterator[Block]:
    """The units whose variables give these components' sizes and flows."""
    for item in components:
        for amount in (getattr(item, name, None) for name in ("size", "mean", "output")):
            for variable in identify_variables(amount) if hasattr(amount, "is_expression_type") else ():
                block = variable.parent_block()
                while block is not None:
                    if isinstance(block, UnitModelBlockData):
                        yield block
                    block = block.parent_block()


def declared_by(item: Block) -> list[Component]:
    return item.bus_components() if hasattr(item, "bus_components") else []


def suppliers_of(board: Block) -> list[Block]:
    """The units that Arcs join to a switchboard's supplies, directly or through one another."""
    found = [port.parent_block() for port in board.joined(board.config.supplies).values()]
    for item in found:  # which grows
        inlet = item.component("inlet")
        found += [arc.source.parent_block() for arc in inlet.arcs()] if "power" in getattr(inlet, "vars", ()) else []
    return found
