"""The point where a plant's supplies of electricity meet its loads."""

from collections.abc import Iterable, Sequence
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import ConfigValue
from pyomo.environ import Constraint
from pyomo.network import Port

from solardesal.unit_models.base import SolarDesalUnitData, evaluate, guess, parameter, variable

Switchboard: Any  # defined by the decorator


@declare_process_block_class("Switchboard")
class SwitchboardData(SolarDesalUnitData):
    """Has a port for each name in `supplies` and in `loads`. Join each to a unit's `outlet` or `power_inlet`.

        sum(supplied) = sum(drawn) + unused

    `unused` is zero unless an `HourlyAccount` frees it. It is then what is spilled, lost in a battery, or spent on
    standby and trace heating.

    >>> from pyomo.environ import ConcreteModel
    >>> from idaes.core import FlowsheetBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.board = board = Switchboard(supplies=["pv", "grid"], loads=["ro"])
    >>> board.pv.power.fix(3e4); board.ro.power.fix(5e4)
    >>> board.initialize()
    >>> round(board.grid.power.value)
    20000
    """

    CONFIG = SolarDesalUnitData.CONFIG()
    CONFIG.declare("supplies", ConfigValue([], list, "A name for each port that brings electricity"))
    CONFIG.declare("loads", ConfigValue([], list, "A name for each port that takes electricity"))

    reported = ("unused",)
    default_costing_method = None

    def build(self) -> None:
        super().build()
        self.supplied = variable("W", "Mean supply", 1e4, self.config.supplies, bounds=None)
        self.drawn = variable("W", "Mean load", 1e4, self.config.loads, bounds=None)
        self.unused = parameter("W", "Supplied but not drawn", 0.0, bounds=None)
        self.balance = Constraint(expr=self.unused == sum(self.supplied.values()) - sum(self.drawn.values()))
        for name, power in (*self.supplied.items(), *self.drawn.items()):
            self.add_component(name, Port(initialize={"power": power}))

    def joined(self, names: Sequence[str]) -> dict[str, Any]:
        """The ports at the far end of the Arcs on these ports."""
        arcs = ((name, arc) for name in names for arc in self.component(name).arcs())
        return {name: arc.source if arc.destination.parent_block() is self else arc.destination for name, arc in arcs}

    def estimate(self) -> None:
        for name, port in self.joined([*self.supplied, *self.drawn]).items():
            guess(self.component(name).power, port.power)
        evaluate(self.balance)

    def specifications(self) -> Iterable[Any]:
        return [*self.drawn.values(), *self.supplied.values()]
