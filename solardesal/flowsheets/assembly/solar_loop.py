"""The loop of liquid that joins a field, a store and a load, and its dispatch through the year."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from idaes.core import ProcessBlockData, declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.common.config import Bool, ConfigValue
from pyomo.environ import Constraint, Expression, Reals, value

from solardesal.dispatch.components import HEAT, Component, Duty, Generator
from solardesal.flowsheets.assembly.hourly_account import HourlyAccount
from solardesal.flowsheets.assembly.loads import Load
from solardesal.property_packages.algebra import ZERO_C, unit
from solardesal.solver.scaling import scale_from_values
from solardesal.unit_models.base import evaluate, guess, parameter, variable
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.year_fit import Coordinate

SolarLoop: Any  # defined by the decorator

PRESSURE_MARGIN = 2e5  # Pa above the vapour pressure at the field's outlet
_SETTLED = 0.01  # a change in the capacity factor between two estimates
_WARMEST_AIR_C = 60.0


class Relief(NamedTuple):
    """Another source that is used first. `profile` gives, for its coordinate, the share of each hour's load left."""

    coordinate: Coordinate
    profile: Callable[[float], np.ndarray]


@declare_process_block_class("SolarLoop")
class SolarLoopData(ProcessBlockData):
    """Closes the loop field -> storage -> load, whose units are joined by Arcs.

    The load's return goes back to the cold tank and the field, and the loop is held 2 bar above boiling. An
    `HourlyAccount` sets the load's capacity factor, and so the heat that the field spills. The loop makes an account of
    its own, `account`, unless it is given to one that also runs the rest of the plant.

        capacity_factor = account(field_ratio, storage_hours, standing loss, temperatures) = solar_share + fuel_share
        solar_share * heat_load = field.heat_duty - storage.heat_loss

    What is left to fix is the field's outlet temperature, `storage_hours`, the load's own design, and two of the
    aperture, `field_ratio`, the load's nameplate and its mean output. Solve with `solve_flowsheet`.
    """

    CONFIG = ProcessBlockData.CONFIG()
    CONFIG.declare("field", ConfigValue(description="A solar field, built with a weather year"))
    CONFIG.declare("storage", ConfigValue(description="A ThermalStorage"))
    CONFIG.declare("load", ConfigValue(description="A unit with heating ports, heat_duty and capacity_factor"))
    CONFIG.declare("backup", ConfigValue(description="A BackupHeater joined to the store's backup_inlet, or None"))
    CONFIG.declare("relief", ConfigValue(description="A Relief, or None"))
    CONFIG.declare("has_account", ConfigValue(True, Bool, "False if an HourlyAccount is to be given this loop"))

    @property
    def parts(self) -> tuple[Any, Any, Any, Any]:
        return self.config.field, self.config.storage, self.config.load, self.config.backup

    def build(self) -> None:
        super().build()
        field, store, load, backup = self.parts
        if any(part is None for part in (field, store, load)) or field.config.weather is None:
            raise ConfigurationError(f"{self.name} needs a field that has a weather year, a storage and a load.")
        self.field_ratio = variable("", "Mean heat available over the rated load", 0.7, bounds=(1e-3, None))
        self.solar_share = variable("", "Mean solar heat served over the rated load", 0.6, bounds=(1e-4, None))
        self.turndown = parameter("", "Least share of its rating at which the load runs (an assumption)", 0.3)
        self.solar_fraction = Expression(expr=self.solar_share / load.capacity_factor)
        if backup is not None or self.config.has_account:
            self.backup_share = parameter("", "Share of each hour's shortfall made up by fuel", 0.0, bounds=(0, 1))
        for item in (field.defocus_fraction, store.capacity_factor, load.capacity_factor):
            item.unfix()
        self.take_air()

        (cold, hot), returned = field.ends, load.heating_ends[1].temperature
        links = {
            "field_inlet": (cold.temperature, returned),
            "cold_tank": (store.temperature_cold, returned),
            "pressure": (cold.pressure, hot.pressure_sat + PRESSURE_MARGIN * unit("Pa")),
            "store_in_step": (store.capacity_factor, load.capacity_factor),
            "solar_share": (self.solar_share, load.capacity_factor),
        }
        if backup is not None:
            self.fuel_share = variable("", "Mean heat from the heater over the rated load", 0.1, bounds=None)
            links |= {
                "solar_share": (self.solar_share, load.capacity_factor - self.fuel_share),
                "heater_inlet": (backup.ends[0].temperature, returned),
                "heater_pressure": (backup.ends[0].pressure, cold.pressure),
                "heater_outlet": (backup.ends[1].temperature, hot.temperature),
                "heater_rating": (backup.heat_capacity, store.heat_load),
            }
            self._limit_fuel()
        self.links = Constraint(list(links), rule=lambda _, name: links[name][0] == links[name][1])
        self.field_size = Constraint(
            expr=self.field_ratio == field.aperture_area * field.heat_per_area / store.heat_load
        )
        if self.config.has_account:
            self.account = HourlyAccount(makers=[Load(load)], loop=self)

    def _limit_fuel(self) -> None:
        field, store, _, backup = self.parts
        self.turndown.fix(0)  # the heater keeps the load running, so any solar heat is of use
        backup.within_rating.deactivate()  # it is rated for the whole load
        for free in (*(state.flow_mass for state in (*backup.ends, store.properties_backup[0])), backup.fuel):
            free.domain, free.bounds = Reals, (None, None)  # an idle heater must not sit on a bound
        # With no heater the units' own balances imply this.
        self.solar_heat = Constraint(expr=self.solar_share * store.heat_load == field.heat_duty - store.heat_loss)
        self.min_solar_fraction = parameter("", "Least solar share of the heat", 0.5, bounds=(0, 1))
        add_limit(self, "solar", "the least solar fraction", 100 * (self.solar_fraction - self.min_solar_fraction))

    def take_air(self) -> None:
        """Put the year's mean air temperature around the store."""
        self.config.storage.temperature_air.fix(self.config.field.config.weather.data["air_c"].mean() + ZERO_C)

    def follow_year(self) -> None:
        """Start what the field gives and the store loses, as they stand, from the year that they now have."""
        field, store = self.config.field, self.config.storage
        field.estimate_means()
        evaluate(self.field_size, field.electricity_used, store.standing_loss)

    @property
    def is_traced(self) -> bool:
        """Whether the liquid would freeze in air, so that an empty store must be kept warm."""
        return self.config.field.liquid.min_c > _WARMEST_AIR_C

    def bus_components(self, freeze_heater: Any, has_grid: bool) -> list[Component]:
        """A liquid that can freeze is kept warm by the grid if there is one, and otherwise by fuel."""
        field, store, _, backup = self.parts
        found = [*field.bus_components(), *store.bus_components()]
        if backup is not None:
            rules = {"duty": Duty.FOR_THE_TANK, "share": self.backup_share, "most_share": 1 - self.min_solar_fraction}
            found.append(Generator("backup", HEAT, output=self.fuel_share, **rules))
        if self.is_traced:
            burnt = None if freeze_heater is None else freeze_heater.heat_duty
            found.append(Generator("trace_heat", HEAT, output=burnt, duty=Duty.FOR_LOSSES, electricity=1.0 * has_grid))
        return found

    def hand_over(self, account: Any) -> None:
        """Let this account run the loop, in place of the loop's own."""
        if self.component("account") is not None and self.account is not account:
            self.del_component("account")
        self._accounts = [account]

    @property
    def year_fit(self) -> Any:
        return self._accounts[0].year_fit

    def prepare(self, prepare_load: Callable[[], None] | None = None) -> None:
        """Estimate and scale the loop and its units together, without a solver.

        `prepare_load` stands in for the load's own `prepare`, where that depends on units beyond it.
        """
        field, store, load, backup = self.parts
        (cold, hot), supply = field.ends, load.heating_ends[0]
        for turn in range(3):
            running = load.capacity_factor.value
            evaluate(self.links)
            for state in (supply, store.ends[0]):
                guess(state.temperature, hot.temperature)
                guess(state.pressure, cold.pressure)
            (prepare_load or load.prepare)()
            evaluate(self.links)
            fuel_share = 1 - value(self.solar_fraction)
            guess(cold.flow_mass, supply.flow_mass * (1 - fuel_share))
            field.estimate()
            guess(store.ends[0].flow_mass, supply.flow_mass * (1 - fuel_share))
            if backup is not None:
                for state in (backup.ends[0], store.properties_backup[0]):
                    guess(state.flow_mass, supply.flow_mass * fuel_share)
                    guess(state.pressure, cold.pressure)
                guess(store.properties_backup[0].temperature, hot.temperature)
                backup.prepare()
            store.prepare()
            guess(field.aperture_area, self.field_ratio * store.heat_load / field.heat_per_area)
            evaluate(self.field_size)
            self._accounts[0].estimate()
            if turn and abs(load.capacity_factor.value / running - 1) < _SETTLED:
                break
        guess(cold.flow_mass, store.ends[0].flow_mass)
        guess(field.heat_duty, cold.flow_mass * (hot.enth_mass - cold.enth_mass))
        guess(field.defocus_fraction, 1 - field.heat_duty / (field.aperture_area * field.heat_per_area))
        evaluate(field.mass_balance, field.electricity_used, self.links)
        for block in (field, self):
            scale_from_values(block)
        if self.component("account") is not None:
            self.year_fit.recentre()

    initialize = prepare

    def replay(self) -> pd.DataFrame:
        """The design hour by hour, in kW and kWh, computed from its sizes and temperatures without the fits."""
        field, hours = self.config.field, self._accounts[0].replay()
        names = ("field_kw", "spilled_kw", "storage_loss_kw", "stored_kwh", "backup_kw", "load_kw", "trace_heat_kw")
        heat = [name for name in names if name in hours]
        return hours[heat].assign(electricity_kw=field.hourly().electricity * field.aperture_area.value / 1000)
