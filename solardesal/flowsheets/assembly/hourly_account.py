"""The block that ties a flowsheet to the hourly account of its heat, electricity and water."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from idaes.core import ProcessBlockData, declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.common.config import Bool, ConfigValue
from pyomo.environ import Block, Constraint, Expression, exp, value

from solardesal.errors import InfeasibleError
from solardesal.flowsheets.assembly.account_inputs import STORES, Scales, coordinates_of, rates_of, year_of
from solardesal.flowsheets.assembly.account_replay import replayed, replayed_year
from solardesal.flowsheets.assembly.loads import Load
from solardesal.hourly.account import Year
from solardesal.hourly.account_loop import STANDBY_RESERVE_HOURS
from solardesal.hourly.variants import Totals, Variants, mean_of
from solardesal.property_packages.algebra import unit
from solardesal.solver.scaling import scale_from_values
from solardesal.unit_models.base import evaluate, guess, parameter, variable
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.power.battery import BatteryData
from solardesal.unit_models.power.grid import GridData
from solardesal.unit_models.power.pv_array import PVArrayData
from solardesal.unit_models.year_fit import YearFit
from solardesal.weather import HOURS

HourlyAccount: Any  # defined by the decorator

_RULES = {
    "turndown": ("", "Least share of its rating at which it runs"),
    "start_hours": ("hour", "Time after each start in which it makes nothing"),
    "start_heat_hours": ("hour", "Heat that each start takes, over its rated heat"),
    "standby_share": ("", "Electricity while idle, over that used at full load"),
    "generator_standby_share": ("", "Electricity while idle, over that made at full load"),
}
_SMOOTHING = 1e-3
# About the length of a ripple, either way. A wider blur would understate the yield by more than 0.01 %.
_BLUR = {"store": 0.035, "battery": 0.02, "field": 0.013, "pv": 0.006}
_ALONG_STORES = np.linspace(-1, 1, 8)
_ALONG_SUPPLIES = _ALONG_STORES[[2, 7, 1, 4, 3, 6, 0, 5]]
_STENCIL_TOLERANCE = 1e-3  # of the last step towards a firm yield, whose error is far smaller than that step
_A_WATT = 1e-3 * unit("W")  # keeps a plant that uses no electricity from dividing by zero


@declare_process_block_class("HourlyAccount")
class HourlyAccountData(ProcessBlockData):
    """Runs the plant through the year, and sets what only the hours can tell.

    It frees and sets each maker's capacity factor, a heater's fuel, and what crosses the grid's meter. It finds the PV
    array, the battery and the grid from the Arcs on `switchboard`. With a `tank`, it limits the design to those that
    serve `demand` with `reliability`. Add it after the units and the Arcs, and solve with `solve_flowsheet`.

    Attributes:
        product: the mean water for the demand while the plant is in service, in m3/d.
        rated_use, mean_use: the electricity that the loads use, at full load and on average.
        total_use: on the grid, `mean_use` with standby and trace heating.
        firm_yield: with a tank, the multiple of `demand` that is served with that reliability.
        months: factors on a load's rates in each month, by its name and the kind of rate.
    """

    CONFIG = ProcessBlockData.CONFIG()
    CONFIG.declare("makers", ConfigValue([], list, "Water makers, or a Load for each, in the order they are served"))
    CONFIG.declare("loop", ConfigValue(description="The SolarLoop that heats them, or None"))
    CONFIG.declare("switchboard", ConfigValue(description="The Switchboard that powers them, or None"))
    CONFIG.declare("block", ConfigValue(description="The Load of a power block that drives them, or None"))
    CONFIG.declare("freeze_heater", ConfigValue(description="A FreezeHeater, for a loop of salt with no grid"))
    CONFIG.declare("tank", ConfigValue(description="A WaterTank; without one, all the water made is taken"))
    CONFIG.declare("demand_shape", ConfigValue(description="The demand in each hour, on any scale; level by default"))
    CONFIG.declare("water_used", ConfigValue(0, description="Product that the plant itself uses, as a mean flow"))
    CONFIG.declare("index", ConfigValue(description="The year's hours, where no field or array gives them"))
    CONFIG.declare("is_steady", ConfigValue(False, Bool, "Whether every hour is alike, as at a design point"))

    is_enforced = True  # whether the reliability is promised, rather than only reported
    _shape: tuple[Any, np.ndarray] | None = None

    def build(self) -> None:
        super().build()
        if not self.config.makers:
            raise ConfigurationError(f"{self.name} has no makers. Pass a list of water makers.")
        self.loads = [item if isinstance(item, Load) else Load(item) for item in self.config.makers]
        self.block = self.config.block
        self.loads += [self.block] if self.block else []
        self.months: dict[tuple[str, str], np.ndarray] = {}
        self._follow_arcs()
        self.kinds_of_rate = frozenset(rates_of(self))
        self._build_totals()
        self.rules = Block([load.name for load in self.loads])
        for load in self.loads:
            self._add_rules(load)
        if self.loop is not None:
            self.loop.hand_over(self)
        if self.grid is not None:
            self._build_meter()
        if self.config.tank is not None and not self.config.is_steady:
            self._add_demand()
        self.coordinates = coordinates_of(self)
        if not self.config.is_steady:
            self._build_fit()

    # The units that it runs, which belong to the flowsheet and so are not kept as attributes

    @property
    def loop(self) -> Any:
        return self.config.loop

    def _supply(self, kind: type) -> Any:
        return next((item for item in self._supplies if isinstance(item, kind)), None)

    pv = property(lambda self: self._supply(PVArrayData))
    battery = property(lambda self: self._supply(BatteryData))
    grid = property(lambda self: self._supply(GridData))
    field_pumps = property(lambda self: next(iter(self._fields), None))

    @property
    def has_cliffs(self) -> bool:
        """With a solar loop and no grid, a lack of either heat or power can stop the plant for good."""
        return self.loop is not None and self.battery is not None

    def _follow_arcs(self) -> None:
        self._supplies, self._fields, board = list[Any](), list[Any](), self.config.switchboard
        if board is None:
            return
        board.unused.unfix()
        self._supplies = [port.parent_block() for port in board.joined(board.config.supplies).values()]
        if (battery := self.battery) is not None:
            if battery.config.shape is not None or not battery.inlet.arcs():
                raise ConfigurationError(f"Build {battery.name} without a shape, and join a PVArray to its inlet.")
            self._supplies += [arc.source.parent_block() for arc in battery.inlet.arcs()]
        kinds = [
            next((k for k in (PVArrayData, BatteryData, GridData) if isinstance(x, k)), None) for x in self._supplies
        ]
        if None in kinds or len(set(kinds)) < len(kinds) or not kinds:
            raise ConfigurationError(f"{board.name} takes one PVArray, Battery or Grid of each, joined by Arcs.")
        wired = [port.parent_block() for port in board.joined(board.config.loads).values()]
        placed = {id(item) for load in self.loads for item in load.consumers}
        if unwired := placed - {*map(id, wired)}:
            name = next(item.name for load in self.loads for item in load.consumers if id(item) in unwired)
            raise ConfigurationError(f"{name} uses electricity. Join its power_inlet to {board.name} by an Arc.")
        self._fields = [item for item in wired if hasattr(item, "aperture_area")][:1]
        self.loads[0].followers += [item for item in wired if id(item) not in placed and item is not self.field_pumps]

    def leads_the_loop(self, load: Load) -> bool:
        return self.loop is not None and load.heated is self.loop.config.load

    @property
    def index(self) -> Any:
        if self.loop is not None:
            return self.loop.config.field.config.weather.data.index
        given = pd.RangeIndex(HOURS) if self.config.index is None else self.config.index
        return given if self.pv is None else self.pv.per_kw.index

    @property
    def hours(self) -> int:
        return len(self.index)

    @property
    def demand_shape(self) -> np.ndarray:
        given, hours = self.config.demand_shape, self.hours
        if self._shape is None or self._shape[0] is not given or len(self._shape[1]) != hours:
            shape = np.ones(hours) if given is None else np.asarray(given)
            self._shape = given, np.resize(shape, hours) / shape.mean()
        return self._shape[1]

    def _build_totals(self) -> None:
        makers = [load for load in self.loads if load is not self.block]
        pumps = 0 if self.field_pumps is None else self.field_pumps.electricity
        self.rated_heat = Expression(expr=sum(load.heated.heat_duty for load in self.loads if load.heated))
        self.rated_use = Expression(expr=sum(load.power for load in self.loads) + _A_WATT)
        self.rated_power = Expression(expr=self.rated_use + sum(load.made for load in self.loads))
        self.mean_use = Expression(expr=sum(load.power * load.running for load in self.loads if load.consumers) + pumps)
        makers = [load for load in makers if load.nameplate is not None]
        self.has_one_maker = len(makers) == 1
        self.rated_water = Expression(expr=sum(load.nameplate for load in makers))
        self.made = Expression(expr=sum(load.nameplate * load.running for load in makers))
        self.product = Expression(expr=self.made - self.config.water_used, doc="Mean water for the demand")
        self.share_kept = Expression(expr=self.product / self.made if makers else 1.0)

    def _add_rules(self, load: Load) -> None:
        """Only the rules that can have an effect become variables."""
        wanted = {
            "turndown": not self.leads_the_loop(load) and load.shape is None,
            "start_hours": load.shape is None,
            "start_heat_hours": load.heated is not None,
            "standby_share": self.config.switchboard is not None and load.shape is None and load is not self.block,
            "generator_standby_share": self.config.switchboard is not None and bool(load.generators),
        }
        for name, (units, meaning) in _RULES.items():
            if wanted[name] and not self.config.is_steady:
                self.rules[load.name].add_component(name, parameter(units, meaning, getattr(load, name)))

    @property
    def standby(self) -> Any:
        """The electricity that the loads use while all are idle."""
        rules = ((self.rules[load.name], load) for load in self.loads)
        pairs = (
            (rule.component(f"{kind}standby_share"), flow)
            for rule, load in rules
            for kind, flow in (("", load.power), ("generator_", load.made))
        )
        return sum(share * flow for share, flow in pairs if share is not None)

    @property
    def standby_reserve(self) -> Any:
        """What the makers leave in a battery, in W h as a power."""
        return STANDBY_RESERVE_HOURS * self.standby

    def _build_meter(self) -> None:
        grid, made = self.grid, sum(item.power for load in self.loads for item in load.generators)
        self.makes_power = self.pv is not None or any(load.generators for load in self.loads)
        self.extra_use = variable("W", "Standby, trace heating, and the sea's seasons", 0.0, bounds=None)
        pv = 0 if self.pv is None else self.pv.power
        self.total_use = Expression(expr=self.mean_use + self.extra_use)
        self.power_balance = Constraint(expr=grid.power == self.total_use - made - pv)
        grid.exports.fixed = not self.makes_power
        if self.config.is_steady:
            self.extra_use.fix(0)
            if self.makes_power:
                grid.imports.fix(0)

    def _add_demand(self) -> None:
        self.demand = parameter("m**3/day", "Mean demand", 1000.0)
        self.availability = parameter("", "Share of the time in service, spread evenly over the hours", 1.0)
        self.reliability = parameter("", "Least share of the demand that is served when it is wanted", 0.99)
        self.firm_yield = variable("", "Multiple of the demand that is served so", 1.0)
        add_limit(self, "reliability", "the reliability", 100 * (self.firm_yield - 1))

    def _build_fit(self) -> None:
        """`_outputs` holds, by name, a variable and what it is measured against; `_measured` gives the same."""
        loop, grid, heater = self.loop, self.grid, self.config.freeze_heater
        positive = {load.name: load.running for load in self.loads}
        signed: dict[str, tuple[Any, Any]] = {}
        if loop is not None and loop.config.backup is not None:
            signed["backup"] = loop.fuel_share, 1
        if heater is not None:
            signed["trace"] = heater.heat_duty, self.rated_heat
        if grid is not None:
            signed["extra"] = self.extra_use, self.rated_power
            if self.makes_power:
                signed["imports"] = grid.imports, self.rated_power
            if grid.config.price_factors is not None:
                signed["import premium"] = grid.import_premium, self.rated_power
                signed["export premium"] = grid.export_premium, self.rated_power
        if self.config.tank is not None:
            positive["firm"] = self.firm_yield
        self._positive, self._signed, self._tries = positive, signed, 0
        for item in (*positive.values(), *(item for item, _ in signed.values())):
            item.unfix()

        lacking = [name for name, has in (("heat", loop), ("power", self.battery)) if has is not None]
        suppliers = {"heat": "the field and the store", "power": "the array and the battery"}
        causes = ", or ".join(f"{suppliers[name]} cannot supply enough {name}" for name in lacking)
        self.year_fit = YearFit()
        self.year_fit.is_shared = True
        self.year_fit.has_cliffs = self.has_cliffs
        if self.config.tank is not None:
            self.year_fit.is_rough, self.year_fit.promised = True, list(positive).index("firm")
        self.year_fit.define(
            self._smooth,
            list(self.coordinates.values()),
            [*positive.values(), *(exp(item / scale) for item, scale in signed.values())],
            exact=self._exact,
            shortfall=self._shortfall,
            sample=self._sample,
            short=f"the demand: {causes or 'these sizes cannot make enough water'}",
            over="the demand exactly: these sizes make more water than is asked for",
        )

    def _year(self, point: Any, smooth: bool) -> Year:
        return year_of(self, dict(zip(self.coordinates, point, strict=True)), Scales(), smooth)

    def _smooth(self, *point: float) -> list[float]:
        return self._sample([point])[0]

    def _sample(self, points: Sequence[Sequence[float]], smooth: bool = True) -> list[list[float]]:
        """The outputs at each point."""
        year = self._year(np.array(points).T[:, :, None], smooth)
        variants = Variants(year, len(points), self._price_factors)
        found = self._measured(year, totals := variants.totals()) | {"firm": np.ones((len(points), 1))}
        if "firm" in self._positive and self.is_enforced:
            tolerance = _STENCIL_TOLERANCE if len(points) > 1 else 1e-4 if smooth else 1e-5
            found["firm"] = variants.firm_yields(self.reliability.value, totals, tolerance)
        positive = [np.maximum(found[name], 1e-3) for name in self._positive]
        return np.hstack(positive + [np.exp(found[name]) for name in self._signed]).tolist()

    def _exact(self, *point: float) -> list[float]:
        """A reliability is a promise about the true hours. Without one, the smooth year serves wherever it is within
        0.1 % of the true one, so that the cost does not jump with each start. It is averaged over slightly different
        sizes, which irons out the ripples that are left."""
        self._tries, exact = 0, np.array(self._sample([point], smooth=False)[0])
        if self.config.tank is not None:
            return exact.tolist()
        here, widths = np.array(point), np.array([_BLUR.get(name, 0.0) for name in self.coordinates])
        widths = np.minimum(widths, here - self.year_fit.lowest)
        shares = np.array([_ALONG_STORES if name in STORES else _ALONG_SUPPLIES for name in self.coordinates])
        smooth = np.mean(self._sample(here + shares.T * widths), axis=0) if widths.any() else self._smooth(*point)
        return np.clip(smooth, exact * (1 - _SMOOTHING), exact * (1 + _SMOOTHING)).tolist()

    @property
    def _price_factors(self) -> np.ndarray | None:
        return None if self.grid is None else self.grid.config.price_factors

    def _measured(self, year: Year, run: Totals) -> dict[str, np.ndarray]:
        """The means of runs. A maker's mean load is that which gives its water at the rates of the flowsheet."""
        found = {"backup": run.backup, "trace": run.trace}
        for place, load in enumerate(self.loads):
            factors = self.months.get((load.name, "made" if load is self.block else "water"), 1.0)
            found[load.name] = (run.load[place] * factors).sum(axis=1, keepdims=True)
        if self.grid is None:
            return found

        def rated(load: Load, kind: str, monthly: Any) -> np.ndarray:
            return np.atleast_2d(monthly / self.months.get((load.name, kind), 1.0)).max(axis=1, keepdims=True)

        steady = mean_of(year.power.pumps) - mean_of(year.power.pv)
        for load, machine in zip(self.loads, (*year.makers, year.block), strict=False):
            if load is self.block:  # its `power` is what it offers
                net = -rated(load, "made", np.add(machine.power, machine.made))
            else:
                net = rated(load, "power", machine.power) - rated(load, "made", machine.made)
            steady = steady + net * found[load.name]
        premiums = {"import premium": run.import_premium, "export premium": run.import_premium - run.grid_premium}
        return found | {"extra": run.grid - steady, "imports": run.imports} | premiums

    def _shortfall(self) -> float:
        """If the true hours miss the reliability, lower the fitted yield until the next solution makes up for it."""
        if self.config.tank is None or not self.is_enforced or self.limits.reliability.slack.value > 1e-4:
            return 0.0
        year, wanted = replayed_year(self)[0], self.reliability.value
        hours = year.run()
        if hours.delivered.sum() >= (wanted - 1e-12) * year.water.demand.sum():
            return 0.0
        amount = max(math.log(self.firm_yield.value / year.firm_yield(wanted)), 0.0) + 3e-5 * 3**self._tries
        self._tries += 1
        self.year_fit.coefficient[self.year_fit.promised, 0].value -= amount
        return amount

    def firm_yield_slope(self) -> float:
        """The derivative of `firm_yield` with respect to the reliability, at these sizes."""
        year, wanted = self._year(self.year_fit.point(), smooth=True), self.reliability.value
        step = min(max((1 - wanted) / 4, 2e-4), 0.02)  # wide, to span the kinks of single dark spells
        low, high = wanted - step, min(wanted + step, 1.0)
        return (year.firm_yield(high) - year.firm_yield(low)) / (high - low)

    def estimate(self) -> None:
        """Start what it sets, from one run at the current sizes. With a tank, that is a run at the firm yield."""
        if not self.config.is_steady:
            if self.config.tank is not None and value(self.share_kept) <= 0:
                raise InfeasibleError(
                    "The collectors give so little that washing them would use all the plant's water. Choose others, "
                    "lower their temperatures, or wash them less often"
                )
            year = self._year(self.year_fit.point(), smooth=True)
            if (tank := self.config.tank) is not None and self.is_enforced:
                if not tank.volume.fixed:  # a dark winter needs a seasonal tank, and a start without one is hopeless
                    year, larger = year.with_workable_tank(self.reliability.value)
                    guess(tank.volume, larger * tank.volume.value)
                year = year.with_demand(year.firm_yield(self.reliability.value, tolerance=0.01))
            found = self._measured(year, Variants(year, price_factors=self._price_factors).totals())
            for load in self.loads:
                guess(load.running, max(found[load.name].item(), 0.05))
            for name, (item, scale) in self._signed.items():
                guess(item, found[name].item() * value(scale))
            if self.config.tank is not None and value(self.share_kept) <= 0:
                raise InfeasibleError(
                    "No design with this tank meets the reliability: a plant large enough for the darkest weeks would "
                    "use all its water for washing. It needs a larger design.tank_m3"
                )
        if (grid := self.grid) is not None:
            evaluate(self.power_balance)
            guess(grid.exports, grid.imports - grid.power)
            grid.estimate()

    def prepare(self) -> None:
        """Estimate and scale the account, the switchboard and the grid. Prepare the other units first."""
        self.estimate()
        if (board := self.config.switchboard) is not None:
            board.estimate()
        self.scale()
        if not self.config.is_steady:
            self.year_fit.recentre(0)

    def scale(self) -> None:
        """Flows of electricity pass through zero, so they are scaled by the plant's rating."""
        for block in (self, self.config.switchboard, self.grid, self.config.freeze_heater):
            if block is not None:
                scale_from_values(block, {"W": 0.1 * value(self.rated_power)})

    initialize = prepare

    def replay(self) -> pd.DataFrame:
        """The design hour by hour, in kW, kWh and m3, computed from its sizes without the fits."""
        return replayed(self)
