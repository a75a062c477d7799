"""A battery between a photovoltaic array and its loads."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from idaes.core import declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.common.config import ConfigValue
from pyomo.environ import Constraint, Expression, log, value
from pyomo.network import Port

from solardesal.costing.solar import cost_battery
from solardesal.dispatch.components import ELECTRICITY, Component, Store
from solardesal.hourly.storage_dispatch import dispatch, smooth_share
from solardesal.property_packages.algebra import unit
from solardesal.unit_models.base import SolarDesalUnitData, evaluate, guess, parameter, variable
from solardesal.unit_models.equipment import Equipment
from solardesal.unit_models.year_fit import Coordinate, YearFit, store_coordinate, store_hours

Battery: Any  # defined by the decorator


@declare_process_block_class("Battery")
class BatteryData(SolarDesalUnitData):
    """Takes an array's power at `inlet` and gives it to a load, or a `Switchboard`, at `outlet`.

    Without `shape`, an `HourlyAccount` runs it along with the rest of the plant. With `shape`, the array's hours on any
    scale, it runs one steady load by itself: the array serves the load, then charges the battery, then spills.

        capacity_factor = dispatch(supply_ratio, storage_hours)        power_in = supply_ratio * rated_power
        power_out = capacity_factor * rated_power

    Fix `storage_hours`, `rated_power`, and `supply_ratio` or `power_in`; solve with `solve_flowsheet`.
    """

    CONFIG = SolarDesalUnitData.CONFIG()
    CONFIG.declare("shape", ConfigValue(description="The supply in each hour of the year, as a pandas Series"))

    reported = ("storage_hours", "rated_power", "supply_ratio", "capacity_factor")
    default_costing_method = staticmethod(cost_battery)

    def build(self) -> None:
        super().build()
        self.storage_hours = variable("hour", "Usable energy over the rated load", 12.0)
        self.rated_power = variable("W", "Rated load", 1e5)
        self.power_in = variable("W", "Mean supply", 1e5)
        self.efficiency = parameter("", "Round trip (an assumption)", 0.88, bounds=(0, 1))
        self.energy_capacity = Expression(expr=self.storage_hours * self.rated_power, doc="Usable energy")
        self.inlet = Port(initialize={"power": self.power_in})
        if self.config.shape is None:  # its losses are then part of the switchboard's `unused`
            self.outlet = Port(initialize={"power": self.power_in})
        else:
            self._build_own_dispatch()

    def _build_own_dispatch(self) -> None:
        self._shape = self.config.shape.to_numpy() / self.config.shape.mean()
        self.supply_ratio = variable("", "Mean supply over the rated load", 0.9, bounds=(1e-3, None))
        self.capacity_factor = variable("", "Mean load served over the rated load", 0.7, bounds=(1e-3, None))
        self.turndown = parameter("", "Least share of its rating at which the load runs (an assumption)", 0.3)
        self.power_out = Expression(expr=self.capacity_factor * self.rated_power, doc="Mean load served")
        self.outlet = Port(initialize={"power": self.power_out})
        self.supply = Constraint(expr=self.power_in == self.supply_ratio * self.rated_power)
        self.year_fit = YearFit()
        self.year_fit.define(
            self._share_served,
            [Coordinate(log(self.supply_ratio), confined=True), store_coordinate(self.storage_hours / unit("hour"))],
            [self.capacity_factor],
            short="the demand: the array and the battery cannot supply enough power",
            over="the demand exactly: these sizes make more water than is asked for",
        )

    def _share_served(self, log_ratio: float, size: float) -> list[float]:
        return [smooth_share(self._shape * math.exp(log_ratio), store_hours(size), **self._options)]

    def bus_components(self) -> list[Component]:
        if self.config.shape is not None or not self.inlet.arcs():
            raise ConfigurationError(f"Build {self.name} without a shape, and join a PVArray to its inlet.")
        return [Store(self.local_name, ELECTRICITY, self.energy_capacity, efficiency=self.efficiency)]

    def equipment(self) -> list[Equipment]:
        return [
            Equipment("energy_kwh", self.energy_capacity, "kWh", "the battery's usable energy"),
            Equipment("converter_kw", self.rated_power, "kW", "the battery's converter"),
        ]

    def set_weather(self, weather: Any) -> None:
        if self.config.shape is not None:
            raise NotImplementedError

    @property
    def _options(self) -> dict[str, Any]:
        return {"turndown": self.turndown.value, "efficiency": self.efficiency.value}

    def estimate(self) -> None:
        arrays = [arc.source.parent_block() for arc in self.inlet.arcs()]
        for array in arrays:
            guess(self.power_in, array.power)
        if self.config.shape is None:
            return
        if self.power_in.fixed or any(array.peak_power.fixed for array in arrays):
            guess(self.supply_ratio, self.power_in / self.rated_power)
        evaluate(self.supply)
        guess(self.capacity_factor, max(self.year_fit.recentre()[0], 0.05))

    def specifications(self) -> Iterable[Any]:
        return self.storage_hours, self.rated_power, self.power_in if self.config.shape is None else self.supply_ratio

    def replay(self) -> pd.DataFrame:
        """The year hour by hour, in kW and kWh, without the fit."""
        supply, load = self._shape * self.power_in.value / 1000, self.rated_power.value / 1000
        hours = dispatch(supply, load, max(self.storage_hours.value, 0.0) * load, **self._options)
        columns = {"pv_kw": supply, "spilled_kw": hours.spilled, "stored_kwh": hours.level, "load_kw": hours.served}
        return pd.DataFrame(columns, index=self.config.shape.index)

    def balance_errors(self) -> tuple[float, float]:
        """What went into the cells, less the loss, against what came out."""
        if self.config.shape is None:
            return 0.0, 0.0  # the account checks the balance of all its hours
        hours = self.replay()
        surplus = (hours.pv_kw - hours.load_kw - hours.spilled_kw).to_numpy()
        kept = np.where(surplus > 0, value(self.efficiency), 1.0) * surplus
        return 0.0, abs(
            float(kept[1:].sum() - hours.stored_kwh.iloc[-1] + hours.stored_kwh.iloc[0]) / hours.pv_kw.sum()
        )
