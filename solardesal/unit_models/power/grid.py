"""A connection to the electricity grid."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import Bool, ConfigValue
from pyomo.environ import Constraint
from pyomo.network import Port

from solardesal.costing.electricity import cost_grid
from solardesal.dispatch.components import ELECTRICITY, Component, Generator, Meter
from solardesal.unit_models.base import SolarDesalUnitData, evaluate, parameter, variable

Grid: Any  # defined by the decorator


@declare_process_block_class("Grid")
class GridData(SolarDesalUnitData):
    """The meter. Its port `outlet` carries `power`, the mean of imports less exports.

        power = imports - exports
        bought = imports + import_premium        sold = exports + export_premium

    The premiums weigh each hour by its price, and are zero at a flat one. Alone, the grid exports nothing. An
    `HourlyAccount` frees `exports`, and sets all of these from the hours.

    >>> from pyomo.environ import ConcreteModel
    >>> from idaes.core import FlowsheetBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.grid = Grid()
    >>> m.fs.grid.power.fix(5e4)
    >>> m.fs.grid.initialize()
    >>> round(m.fs.grid.bought.value)
    50000
    """

    CONFIG = SolarDesalUnitData.CONFIG()
    CONFIG.declare("price_factors", ConfigValue(description="Each hour's price over the flat one; None if it is flat"))
    CONFIG.declare("has_export_price", ConfigValue(True, Bool, "Whether its costing credits the exports"))

    reported = ("imports", "exports")
    default_costing_method = staticmethod(cost_grid)

    def build(self) -> None:
        super().build()
        self.power = variable("W", "Mean imports less exports", 1e4, bounds=None)
        self.imports = variable("W", "Mean imports", 1e4, bounds=None)
        self.exports = parameter("W", "Mean exports", 0.0, bounds=None)
        self.bought = variable("W", "Imports, weighed by each hour's price", 1e4, bounds=None)
        self.sold = variable("W", "Exports, weighed by each hour's price", 0.0, bounds=None)
        premiums: Any = (0, 0)
        if self.config.price_factors is not None:
            self.import_premium = parameter("W", "What dear hours add to the imports", 0.0, bounds=None)
            self.export_premium = parameter("W", "What dear hours add to the exports", 0.0, bounds=None)
            premiums = self.import_premium, self.export_premium
        if self.config.has_export_price:
            self.export_price_share = parameter("", "Price of exports over that of imports (an assumption)", 0.5)
        self.meter = Constraint(expr=self.imports == self.power + self.exports)
        self.purchases = Constraint(expr=self.bought == self.imports + premiums[0])
        self.sales = Constraint(expr=self.sold == self.exports + premiums[1])
        self.outlet = Port(initialize={"power": self.power})

    def bus_components(self) -> list[Component]:
        meter = Meter(self.power, self.exports, self.component("import_premium"), self.component("export_premium"))
        prices = None if self.config.price_factors is None else self.hourly_prices
        return [Generator(self.local_name, ELECTRICITY, output=self.imports, price_factors=prices, meter=meter)]

    def hourly_prices(self) -> Any:
        return self.config.price_factors

    def estimate(self) -> None:
        evaluate(self.meter, self.purchases, self.sales)

    def specifications(self) -> Iterable[Any]:
        return [self.power]
