"""A tank of product water."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class

from solardesal.costing.water import TANK_RANGE_M3, cost_water_tank
from solardesal.dispatch.components import WATER, Component, Store
from solardesal.unit_models.base import SolarDesalUnitData, variable
from solardesal.unit_models.equipment import Equipment

WaterTank: Any  # defined by the decorator


@declare_process_block_class("WaterTank")
class WaterTankData(SolarDesalUnitData):
    """A closed tank, which loses nothing. Over a year all that goes in comes out, so its one variable is `volume`.

    An `HourlyAccount` fills it from the water makers and draws the demand from it, hour by hour.

    >>> from pyomo.environ import ConcreteModel
    >>> from idaes.core import FlowsheetBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.tank = WaterTank()
    >>> m.fs.tank.volume.fix(3000)
    >>> m.fs.tank.equipment()[0].installed
    3000.0
    """

    reported = ("volume",)
    default_costing_method = staticmethod(cost_water_tank)

    def build(self) -> None:
        super().build()
        self.volume = variable("m**3", "Usable volume", 1000.0)

    def estimate(self) -> None:
        pass

    def specifications(self) -> Iterable[Any]:
        return [self.volume]

    def bus_components(self) -> list[Component]:
        return [Store(self.local_name, WATER, self.volume)]

    def equipment(self) -> list[Equipment]:
        return [Equipment("volume_m3", self.volume, "m**3", "the water tank")]

    def warnings(self) -> list[str]:
        if (volume := self.volume.value) <= TANK_RANGE_M3[1]:
            return []
        return [f"The cost of tanks is taken to hold to {TANK_RANGE_M3[1]:,.0f} m3, and is used at {volume:,.0f} m3."]
