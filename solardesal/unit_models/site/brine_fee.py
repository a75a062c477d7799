"""A fee on the brine that a plant disposes of."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class

from solardesal.costing.brine import cost_brine_fee
from solardesal.unit_models.base import SolarDesalUnitData, parameter, variable

BrineFee: Any  # defined by the decorator


@declare_process_block_class("BrineFee")
class BrineFeeData(SolarDesalUnitData):
    """Charges `price`, in the costing block's currency, on each m3 of `flow`."""

    reported = ("flow",)
    default_costing_method = staticmethod(cost_brine_fee)

    def build(self) -> None:
        super().build()
        self.flow = variable("m**3/day", "Mean volume of brine", 1000.0)
        self.price = parameter("1/m**3", "Fee on each m3", 0.0)

    def estimate(self) -> None:
        pass

    def specifications(self) -> Iterable[Any]:
        return [self.flow]
