"""What a part of a plant declares, and what the plant asks of it."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum
from typing import TYPE_CHECKING, Any, ClassVar, Self

from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Count, Decision
from solardesal.flowsheets.assembly.further_hooks import FurtherHooks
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


class Part(FurtherHooks):
    """One piece of a plant. It owns its inputs, units, decisions, limits and figures.

    The part in a `PlantDesign` only declares. Each built plant works on a copy, which `bound` ties to it. Every method
    is optional. Those here are all that most parts need, and `FurtherHooks` has the rest.
    """

    stage: ClassVar[Stage] = Stage.SITE
    name = ""
    count: Count | None = None  # a whole-number decision, whose value is `plant.number`
    cost_groups: Sequence[str] = ()  # the groups of the cost table that it may use
    shared_names: frozenset[str] = frozenset()  # decisions that another maker has too
    plant: "AssembledPlant"

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{key}={entry!r}' for key, entry in vars(self).items())})"

    @property
    def is_ours(self) -> bool:
        """Any other part may take the weather or the demand into its model in a way that we cannot see."""
        return type(self).__module__.startswith("solardesal.")

    # Declaring

    def sections(self) -> dict[str, type[Section]]:
        """Its inputs, by the section that they go in. Those under "design" pin its decisions."""
        return {}

    def check(self, inputs: Inputs) -> None:
        """Refuse inputs that contradict each other or would have no effect."""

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

    def components(self) -> Sequence[Any]:
        """Its sources, stores and generators, and a `Load` for any unit that makes water but is not a maker's.

        A unit that has `bus_components` or `electricity` is put on its bus without being listed here.
        """
        return ()

    def close(self) -> None:
        """Add what rests on `fs.account` or on the costing blocks."""

    def prepare(self) -> None:
        """Estimate and scale its units, without a solver. It is called several times, as the sizes settle."""

    def figures(self, hours: "pd.DataFrame") -> dict[str, Any]:
        """Its entries in a result's `performance`."""
        return {}

    def tables(self, money: "Ledger") -> "dict[str, Records]":
        return {}

    def warnings(self) -> list[str]:
        return []


def leaders(parts: Sequence[Part], stage: Stage) -> list[Any]:
    """The parts that do a stage's main job: heat the makers, drive them, or wire the plant. A plant has one at most."""
    job = {Stage.HEAT: "serve", Stage.BLOCK: "sells_power", Stage.POWER: "wire"}[stage]
    return [part for part in parts if part.stage is stage and (job in vars(part) or hasattr(type(part), job))]
