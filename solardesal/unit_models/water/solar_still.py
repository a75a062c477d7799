"""A field of basin stills."""

import dataclasses
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from idaes.core import declare_process_block_class
from pyomo.common.config import ConfigValue, In
from pyomo.environ import Constraint, Expression, Param, log, units, value

from solardesal.costing.still import cost_solar_still
from solardesal.errors import InputError, ModelWarning
from solardesal.hourly.still_design import TRANSIENT_ONLY, StillDesign
from solardesal.hourly.still_documented import StillBatch, still_batch
from solardesal.hourly.still_transient import StillYear, still_year
from solardesal.property_packages.algebra import exp, unit
from solardesal.unit_models.base import SolarDesalUnitData, evaluate, guess, parameter, variable
from solardesal.unit_models.equipment import Control, Equipment
from solardesal.unit_models.year_fit import Coordinate, YearFit
from solardesal.weather import Weather, read_weather

SolarStill: Any  # defined by the decorator

METHODS = ("documented", "transient")
_COLUMNS = {"irradiance_col": "ghi", "temperature_col": "air_c", "wind_velocity_col": "wind_m_per_s"}
_USUAL_HEADINGS = ("GHI", "Tdry", "Wspd")  # REFLO's defaults, which stand for whatever the file calls these
_WATER = "Liq", "H2O"


@declare_process_block_class("SolarStill")
class SolarStillData(SolarDesalUnitData):
    """Square basin stills, with the ports, names and arguments of WaterTAP-REFLO's `SolarStill`. Uses MCAS properties.

        outlet water = recovery * inlet water          waste = the rest of the water, and all of the salt
        total_area = outlet water / water_yield        number_stills = total_area / length_basin^2

    `water_yield` is computed on building, from `water_yield_calculation_args`: `input_weather_file_path` (a path or a
    `Weather`), the three `_col` names, and any field of `solardesal.hourly.StillDesign`. `calculation` then holds the
    details. Fix the inlet. With `method="transient"`, `initial_water_depth` is a fixed variable that can be freed.
    """

    CONFIG = SolarDesalUnitData.CONFIG()
    CONFIG.declare("water_yield_calculation_args", ConfigValue({}, dict, "Weather, filling and materials"))
    CONFIG.declare("method", ConfigValue("documented", In(METHODS), "REFLO's one batch, or the whole year"))

    reported = ("total_area", "number_stills", "annual_water_yield", "length_zld_cycle", "deposition_rate")
    follows_the_sea = False
    default_costing_method = staticmethod(cost_solar_still)

    def build(self) -> None:
        super().build()
        feed = self.add_stream("inlet", "properties_in", inlet=True)
        product = self.add_stream("outlet", "properties_out", inlet=False)
        waste = self.add_stream("waste", "properties_waste", inlet=False)
        self._solutes = [("Liq", name) for name in feed.params.component_list if name != "H2O"]
        self.dens_mass_salt = Param(initialize=2.16, units=unit("g/cm**3"), doc="Density of dried salt")
        self.total_area = variable("m**2", "Area of all basins", 1000.0)
        self.number_stills = variable("", "Number of stills", 100.0)
        self._build_yield()

        fed, made, left = (state.flow_mass_phase_comp for state in (feed, product, waste))
        self.eq_water = Constraint(expr=made[_WATER] == self.design.recovery * fed[_WATER])
        if self.design.recovery < 1:
            self.eq_brine = Constraint(expr=left[_WATER] == fed[_WATER] - made[_WATER])
        else:
            left[_WATER].fix(0)
        for solute in self._solutes:
            made[solute].fix(0)
        self.eq_salt = Constraint(self._solutes, rule=lambda _, *solute: left[solute] == fed[solute])
        self.eq_conditions = Constraint(
            list(self._outlets),
            ["temperature", "pressure"],
            rule=lambda _, port, name: self._outlets[port].component(name) == feed.component(name),
        )

        def expression(doc: str, quantity: Any, to_units: str) -> Expression:
            return Expression(expr=units.convert(quantity, unit(to_units)), doc=doc)

        self.area_single_still = Expression(expr=self.length_basin**2, doc="Area of one still")
        self.eq_total_area = Constraint(
            expr=self.total_area == units.convert(made[_WATER] / self.water_yield, unit("m**2"))
        )
        self.eq_number_stills = Constraint(expr=self.number_stills == self.total_area / self.area_single_still)
        year, dry_salt = 365 * units.day, sum(left[solute] for solute in self._solutes) / self.dens_mass_salt
        self.length_zld_cycle = expression("Length of a batch", 1 / self.number_zld_cycles, "day")
        self.annual_water_yield = expression("Yield a year", self.water_yield * year / feed.dens_mass_phase["Liq"], "m")
        self.flow_vol_salt = expression("Salt, as a dry volume", dry_salt, "m**3/s")
        self.deposition_rate = expression("Salt, as a depth", self.flow_vol_salt / self.total_area, "cm/day")
        self.yield_per_still = expression("Yield of one still", self.water_yield * self.area_single_still, "kg/s")
        self.evaporation_rate = expression("Evaporation", self.water_yield / product.dens_mass_phase["Liq"], "mm/day")
        self.flow_vol_in = expression("Feed", feed.flow_vol_phase["Liq"], "m**3/s")
        self.flow_vol_product = expression("Distillate", product.flow_vol_phase["Liq"], "m**3/day")

    def _build_yield(self) -> None:
        arguments = self.config.water_yield_calculation_args
        self._years: dict[float, StillYear] = {}
        self._batch: StillBatch | None = None
        self.design, daily_yield, cycles = StillDesign(), 2.5, 40.0  # REFLO's placeholders, for the user to set
        self.method = self.config.method
        if arguments or self.method == "transient":
            self._weather, self.design, self.method = self._understand(**arguments)
            if self.method == "transient":
                calculation: Any = self._year_at(self.design.initial_water_depth)
            else:
                calculation = self._batch = still_batch(self._weather, self.design)
            daily_yield, cycles = calculation.daily_yield, calculation.cycles_per_year
            _warn([*self._weather.warnings, *calculation.warnings])

        self.length_basin = Param(
            initialize=self.design.length_basin, mutable=True, units=units.m, doc="Side of a still"
        )
        if self.method == "documented":
            self.water_yield = Param(initialize=daily_yield, mutable=True, units=unit("kg/m**2/day"), doc="Mean yield")
            self.number_zld_cycles = Param(initialize=cycles, mutable=True, units=unit("1/year"), doc="Batches a year")
            return
        self.water_yield = variable("kg/m**2/day", "Mean yield", daily_yield)
        self.initial_water_depth = parameter("m", "Depth of a filling", self.design.initial_water_depth)
        per_batch = daily_yield / cycles / self.design.initial_water_depth * unit("kg/m**3/day*year")
        self.number_zld_cycles = Expression(expr=self.water_yield / (per_batch * self.initial_water_depth))
        self.year_fit = YearFit()
        self.year_fit.define(
            self._yield_at,
            [Coordinate(log(self.initial_water_depth / units.m), log(0.001), confined=True, grain=0.3)],
            [self.water_yield / unit("kg/m**2/day")],
            short="the demand: this area cannot make enough water",
            over="the demand exactly: this area makes more water than is asked for",
        )
        self.year_fit.recentre()

    def _understand(
        self, input_weather_file_path: Any = None, method: str | None = None, **given: Any
    ) -> tuple[Weather, StillDesign, str]:
        method = method or self.config.method
        columns = {ours: heading for theirs, ours in _COLUMNS.items() if (heading := given.pop(theirs, None))}
        known = [field.name for field in dataclasses.fields(StillDesign)]
        if method not in METHODS:
            raise InputError(f"method is {method!r}. Use {' or '.join(METHODS)}.")
        if unknown := set(given) - set(known):
            raise InputError(f"The still has no argument {min(unknown)!r}. It takes {', '.join([*_COLUMNS, *known])}.")
        if method == "documented" and (unused := [name for name in TRANSIENT_ONLY if given.get(name) is not None]):
            raise InputError(f'The documented method has no use for {unused[0]}. Drop it, or use method="transient".')
        if (weather := input_weather_file_path) is None:
            raise InputError("The still has no weather. Give input_weather_file_path in water_yield_calculation_args.")
        design = StillDesign(**given)
        if not isinstance(weather, Weather):
            weather = read_weather(
                weather, columns={k: name for k, name in columns.items() if name not in _USUAL_HEADINGS}
            )
        return weather, design, method

    def _year_at(self, depth: float) -> StillYear:
        depth = min(round(depth, 9), 1.0)
        if depth not in self._years:
            self._years[depth] = still_year(self._weather, dataclasses.replace(self.design, initial_water_depth=depth))
        return self._years[depth]

    def _yield_at(self, log_depth: float) -> list[float]:
        return [self._year_at(exp(log_depth)).daily_yield]

    def hourly_shape(self) -> np.ndarray | None:
        """Each hour's output over the mean; None for the documented method, which has no calendar."""
        if self.method != "transient":
            return None
        hours = self._year_at(self.initial_water_depth.value).hourly["water_kg_per_m2"]
        return hours.to_numpy() / hours.mean()

    def set_weather(self, weather: Weather) -> None:
        raise NotImplementedError  # the yield is part of how the still is built

    def set_sea(self, temperature: float, salinity: float) -> None:
        raise NotImplementedError

    def calculate_daily_water_yield(self, **arguments: Any) -> tuple[float, float]:
        """Yield in kg/m2/d and batches a year, for arguments as in `water_yield_calculation_args`."""
        weather, design, method = self._understand(**arguments)
        calculation = still_year(weather, design) if method == "transient" else still_batch(weather, design)
        _warn(calculation.warnings)
        return calculation.daily_yield, calculation.cycles_per_year

    @property
    def calculation(self) -> StillYear | StillBatch | None:
        """The details behind `water_yield`; for the transient method, with `hourly` and `monthly` tables."""
        return self._year_at(self.initial_water_depth.value) if self.method == "transient" else self._batch

    def estimate(self) -> None:
        fed, made = self.properties_in[0].flow_mass_phase_comp, self.properties_out[0].flow_mass_phase_comp
        self.evaluate_properties()  # a feed may be given in moles
        if self.method == "transient":
            guess(self.water_yield, self.year_fit.recentre()[0])
        if self.total_area.fixed:
            guess(made[_WATER], self.total_area * self.water_yield / 86400)
        if made[_WATER].fixed or self.total_area.fixed:
            guess(fed[_WATER], made[_WATER] / self.design.recovery)
        brine = [self.eq_brine] if self.design.recovery < 1 else []
        evaluate(self.eq_water, *brine, self.eq_salt, self.eq_conditions, self.eq_total_area, self.eq_number_stills)

    def evaluate_properties(self) -> None:
        for state in (*self._inlets.values(), *self._outlets.values()):
            if state.is_property_constructed("flow_mol_phase_comp"):  # MCAS defines it only implicitly
                for (phase, name), moles in state.flow_mol_phase_comp.items():
                    guess(moles, state.flow_mass_phase_comp[phase, name] / state.params.mw_comp[name])
        super().evaluate_properties()

    def specifications(self) -> Iterable[Any]:
        inlet = [item for member in self.properties_in[0].define_state_vars().values() for item in member.values()]
        return [self.initial_water_depth, *inlet] if self.method == "transient" else inlet

    def initialize_build(self, *args: Any, **kwargs: Any) -> None:
        super().initialize_build(*args, **kwargs)
        _warn(self._salinity_warnings())

    def _salinity_warnings(self) -> list[str]:
        feed, assumed = self.properties_in[0], self.design.initial_salinity
        salt = 1000 * sum(feed.flow_mass_phase_comp[solute].value for solute in self._solutes)
        # Per kg of water, as the calculation means it, or per litre of brine.
        readings = (
            salt / (feed.flow_mass_phase_comp[_WATER].value or 1e-30),
            salt / (1000 * value(self.flow_vol_in) or 1e-30),
        )
        if self.calculation is None or any(abs(reading - assumed) <= 0.05 * assumed + 0.1 for reading in readings):
            return []
        return [
            f"The inlet of {self.name} holds {readings[0]:.4g} g of salt a kg of water, but its yield was computed for "
            f"an initial_salinity of {assumed:g}. Make the two agree."
        ]

    def equipment(self) -> list[Equipment]:
        return [Equipment("basin_area_m2", self.total_area, "m**2", "the basins")]

    def controls(self) -> list[Control]:
        """The basins are always filled to the same depth, and make whatever the weather allows."""
        return [Control(self.initial_water_depth, "the depth of a filling")] if self.method == "transient" else []

    def warnings(self) -> list[str]:
        return (self.calculation.warnings if self.calculation else []) + self._salinity_warnings()

    def enthalpy_flow(self, state: Any, phase: str) -> float:
        return 0.0  # MCAS has no enthalpy; the transient method's balance is `calculation.energy_error`


def _warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, ModelWarning, stacklevel=3)
