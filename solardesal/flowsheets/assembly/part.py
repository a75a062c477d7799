"""What a part of a plant declares, and what the plant asks of it."""

import copy
from collections.abc import Mapping, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import TYPE_CHECKING, Any, ClassVar, Self

from solardesal.costing.defaults import costs_of
from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Count, Decision
from solardesal.flowsheets.inputs import Inputs
from solardesal.settings import Section

if TYPE_CHECKING:
    import pandas as pd

    from solardesal.aliases import Records
    from solardesal.costing.ledger import Ledger
    from solardesal.flowsheets.assembly.assembled import AssembledPlant


class Stage(IntEnum):
    """Parts are built in this order."""

    HEAT = 0
    BLOCK = 1
    MAKER = 2
    SITE = 3
    POWER = 4
    MONEY = 5


class Part:
    """One piece of a plant. It owns its inputs, units, decisions, limits and figures.

    The part in a `PlantDesign` only declares. Each built plant works on a copy, which `bound` ties to it. Every method
    here is optional.
    """

    stage: ClassVar[Stage] = Stage.SITE
    name = ""
    count: Count | None = None  # a whole-number decision, whose value is `plant.number`
    cost_groups: Sequence[str] = ()  # the groups of the cost table that it may use
    cost_defaults: ClassVar[Mapping[str, float]] = {}  # prices whose defaults differ in a plant with this part
    paper: str | None = None  # another cost basis that it offers
    shared_names: frozenset[str] = frozenset()  # decisions that another maker has too
    other_water: Sequence[Any] = ()  # a `Load` for each of its units that makes water but is not a maker
    can_restart = True  # whether `restart` and its units' `set_weather` take it to another site and demand
    plant: "AssembledPlant"

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{key}={entry!r}' for key, entry in vars(self).items())})"

    # Declaring

    def sections(self) -> dict[str, type[Section]]:
        """Its inputs, by the section that they go in. Those under "design" pin its decisions."""
        return {}

    def meet(self, parts: Sequence["Part"]) -> None:
        """Take note of the plant's other parts, before any input is declared."""

    def check_joins(self, parts: Sequence["Part"]) -> None:
        """Refuse a list of parts that lacks what this one needs."""

    def check(self, inputs: Inputs) -> None:
        """Refuse inputs that contradict each other or would have no effect."""

    def prices_used(self, inputs: Any) -> list[str]:
        """How the keys of the costs that it pays with these inputs start. A price that no part uses is refused."""
        return [cost.key for cost in costs_of(*self.cost_groups)]

    def chosen(self, inputs: Inputs) -> "Part":
        """The part to build, where an input chooses among several."""
        return self

    def decision_names(self) -> list[str]:
        return list(self.sections().get("design", Section).model_fields)

    def key(self, name: str) -> str:
        """A decision's name among the `design.` inputs: with this part's name before it, if two makers have it."""
        return f"{self.name}_{name}" if name in self.shared_names else name

    # Building

    def bound(self, plant: Any) -> Self:
        part = copy.copy(self)
        part.plant = plant
        return part

    @property
    def fs(self) -> Any:
        return self.plant.fs

    @property
    def inputs(self) -> Any:
        """The plant's inputs. Their class is made from its parts, so it is known only at run time."""
        return self.plant.inputs

    def pinned(self, name: str) -> Any:
        return self.plant.pinned(self.key(name))

    def decide(self, **decisions: Decision) -> None:
        self.plant.decisions |= {self.key(name): decision for name, decision in decisions.items()}

    def set_typical(self, name: str, number: float) -> None:
        self.decide(**{name: replace(self.plant.decisions[self.key(name)], typical=number)})

    def size_by(self, name: str, equation: Any) -> None:
        """Add an equation that sizes equipment, as `fs.sizing.<name>`. A rating drops it."""
        self.fs.sizing.add_component(name, m.Constraint(expr=equation))

    def build(self) -> None:
        """Add its units and decisions. Parts of earlier stages are built already."""

    def join(self) -> None:
        """Join its units to those of other parts. Every part is built, and those of later stages are joined."""

    def finish(self) -> None:
        """Add units that are sized on the flows of the others, and that use no electricity. Every part is joined."""

    def close(self) -> None:
        """Add what rests on `fs.account` or on the costing blocks."""

    @property
    def water_used(self) -> Any:
        """The mean flow of product water that it uses, as a Pyomo expression in m3/d, with units."""
        return 0

    @property
    def cooling_water(self) -> list[tuple[Any, Any]]:
        """What it draws from the intake other than for a water maker: each rated flow in m3/d, with its mean load."""
        return []

    @property
    def land_m2(self) -> Any:
        """Land that it takes beyond its units' own `land_area`, as a pure number."""
        return 0

    @property
    def fuel_kw(self) -> Any:
        """The mean fuel that it burns, as a pure number."""
        return 0

    # Solving

    def hold_typical_sizes(self) -> None:
        """For a simulation: fix what neither the demand nor a typical value settles."""

    def built_for(self, inputs: Any) -> dict[str, Any]:
        """Whatever it makes of the demand and the weather that `restart` cannot change."""
        return {}

    def restart(self) -> None:
        """Take the demand and the weather of another case. Its variables are back as they were built."""

    def begin(self) -> None:
        """Set starting values that do not depend on the plant's size."""

    def prepare(self) -> None:
        """Estimate and scale its units, without a solver. It is called several times, as the sizes settle."""

    def set_prices(self) -> None:
        """Put its own prices in the model. It is called again whenever only money has changed."""

    def ledger(self) -> "Ledger | None":
        """The units' money, if this part gives the cost basis in use."""
        return None

    def with_other_products(self, money: "Ledger") -> "Ledger":
        """The project's money, less what this part earns besides water."""
        return money

    # Reporting

    def solved_ledger(self, money: "Ledger") -> "Ledger":
        """The money that the result reports, as plain numbers."""
        return money

    def hourly(self, hours: "pd.DataFrame") -> "pd.DataFrame":
        """The replayed year, with its own columns added."""
        return hours

    def figures(self, hours: "pd.DataFrame") -> dict[str, Any]:
        """Its entries in a result's `performance`."""
        return {}

    def economics(self, money: "Ledger") -> dict[str, Any]:
        return {}

    def tables(self, money: "Ledger") -> "dict[str, Records]":
        return {}

    def checks(self, found: dict[str, float]) -> dict[str, float]:
        """The plant's relative errors, with its own taken in."""
        return found

    def warnings(self) -> list[str]:
        return []
