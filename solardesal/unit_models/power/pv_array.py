"""A photovoltaic array."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.common.config import ConfigValue, IsInstance
from pyomo.environ import Constraint, value
from pyomo.network import Port

from solardesal.costing.solar import cost_pv_array
from solardesal.dispatch.components import ELECTRICITY, Component, Source
from solardesal.hourly.pv import GROUND_COVER, MODULE_EFFICIENCY, pv_power
from solardesal.hourly.sharing import once
from solardesal.property_packages.algebra import unit
from solardesal.unit_models.base import SolarDesalUnitData, evaluate, guess, parameter, relative_gap, variable
from solardesal.unit_models.equipment import Equipment
from solardesal.weather import Weather

PVArray: Any  # defined by the decorator


@declare_process_block_class("PVArray")
class PVArrayData(SolarDesalUnitData):
    """A PV array, whose `capacity_factor` is the year's mean of `solardesal.hourly.pv_power`.

        power = peak_power * capacity_factor

    Fix `power` or `peak_power`. The port `outlet` carries `power`, and `per_kw` holds each hour's output.
    """

    CONFIG = SolarDesalUnitData.CONFIG()
    CONFIG.declare("weather", ConfigValue(domain=IsInstance(Weather), description="The weather year"))
    CONFIG.declare("array", ConfigValue({}, dict, "Further arguments of pv_power, such as mounting"))

    reported = ("peak_power", "capacity_factor", "power")
    default_costing_method = staticmethod(cost_pv_array)

    def build(self) -> None:
        super().build()
        if self.config.weather is None:
            raise ConfigurationError(f"{self.name} has no weather. Pass what read_weather returns.")
        self.per_kw = self._output(self.config.weather)
        self.peak_power = variable("W", "Rating, direct current", 1e5)
        self.power = variable("W", "Mean output, alternating current", 2e4)
        self.capacity_factor = parameter("", "Mean output over rating", float(self.per_kw.mean()))
        self.output = Constraint(expr=self.power == self.peak_power * self.capacity_factor)
        self.outlet = Port(initialize={"power": self.power})

    @property
    def land_area(self) -> Any:
        """Of the rows and the gaps between them."""
        cover = self.config.array.get("ground_cover", GROUND_COVER)
        return self.peak_power / (1000 * unit("W/m**2") * MODULE_EFFICIENCY * cover)

    def _output(self, weather: Weather) -> Any:
        return once(weather, ("pv", repr(self.config.array)), lambda: pv_power(weather, **self.config.array))

    def set_weather(self, weather: Weather) -> None:
        self.config.weather, self.per_kw = weather, self._output(weather)
        self.capacity_factor.fix(float(self.per_kw.mean()))

    def bus_components(self) -> list[Component]:
        return [Source(self.local_name, ELECTRICITY, self.peak_power, self.hourly_share, mean=self.power)]

    def hourly_share(self) -> Any:
        return self.per_kw

    def equipment(self) -> list[Equipment]:
        return [Equipment("rating_kw", self.peak_power, "kW", "the PV array, direct current")]

    def estimate(self) -> None:
        guess(self.peak_power, self.power / self.capacity_factor)
        evaluate(self.output)

    def specifications(self) -> Iterable[Any]:
        return [self.peak_power]

    def balance_errors(self) -> tuple[float, float]:
        return 0.0, relative_gap([value(self.peak_power) * float(self.per_kw.mean()), -value(self.power)], floor=1.0)
