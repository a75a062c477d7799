"""The block that ties a flowsheet to the hourly dispatch of its heat, electricity and water."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from idaes.core import ProcessBlockData, declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.common.config import Bool, ConfigValue
from pyomo.environ import Block, Constraint, Expression, value

from solardesal.aliases import Expr
from solardesal.compat.old_members import ReleasedAccount
from solardesal.dispatch.components import (
    ELECTRICITY,
    HEAT,
    WATER,
    Bus,
    Component,
    Demand,
    Generator,
    Kind,
    Source,
    Store,
    all_of,
)
from solardesal.dispatch.rules import STANDBY_RESERVE_HOURS
from solardesal.errors import InfeasibleError, InputError
from solardesal.flowsheets.assembly import connections
from solardesal.flowsheets.assembly.connections import as_flow, mean_flow
from solardesal.flowsheets.assembly.coordinates import Ratio, rates_of, ratios_of
from solardesal.flowsheets.assembly.loads import Load
from solardesal.flowsheets.assembly.replay import replayed, replayed_year
from solardesal.flowsheets.assembly.year_surrogate import YearSurrogate
from solardesal.property_packages.algebra import unit
from solardesal.solver.scaling import scale_from_values
from solardesal.unit_models.base import evaluate, guess, parameter, variable
from solardesal.unit_models.limits import add_limit
from solardesal.weather import HOURS

HourlyAccount: Any  # defined by the decorator

_RULES = {
    "turndown": ("", "Least share of its rating at which it runs"),
    "start_hours": ("hour", "Time after each start in which it makes nothing"),
    "start_heat_hours": ("hour", "Heat that each start takes, over its rated heat"),
    "standby_share": ("", "Electricity while idle, over that used at full load"),
    "generator_standby_share": ("", "Electricity while idle, over that made at full load"),
}
_A_WATT = 1e-3 * unit("W")  # keeps a plant that uses no electricity from dividing by zero


def _consumers_among(demands: Sequence[Demand]) -> list[Any]:
    return [item for item in connections.owners_of(demands) if item.component("electricity") is not None]


@declare_process_block_class("HourlyAccount")
class HourlyAccountData(ReleasedAccount, ProcessBlockData):
    """Runs the plant through the year, and sets what only the hours can tell.

    It frees and sets each maker's capacity factor and each generator's output. Its components are those of the `loop`,
    of the `tank`, of the units that Arcs join to the `switchboard`, and any further `components`. With a tank, it
    limits the design to those that serve `demand` with `reliability`. Add it after the units and the Arcs, and solve
    with `solve_flowsheet`.

    Attributes:
        on_buses: all its sources, demands, stores and generators.
        product: the mean water for the demand while the plant is in service, in m3/d.
        rated_use, mean_use: the electricity that the loads use, at full load and on average.
        total_use: on the grid, `mean_use` with standby and trace heating.
        firm_yield: with a tank, the multiple of `demand` that is served with that reliability.
        months: factors on a load's rates in each month, by its name and the kind of rate.
    """

    CONFIG = ProcessBlockData.CONFIG()
    CONFIG.declare("makers", ConfigValue([], list, "Water makers, or a Load for each, in the order they are served"))
    CONFIG.declare("components", ConfigValue((), tuple, "Further sources, demands, stores and generators"))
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
    sized: list[Any] | None = None  # the units whose sizes are free, if not all
    _shape: tuple[Any, np.ndarray] | None = None

    def build(self) -> None:
        super().build()
        if not self.config.makers:
            raise ConfigurationError(f"{self.name} has no makers. Pass a list of water makers.")
        self.loads = [item if isinstance(item, Load) else Load(item) for item in self.config.makers]
        self.block = self.config.block
        self.loads += [self.block] if self.block else []
        self.months: dict[tuple[str, str], np.ndarray] = {}
        self._gather_components()
        self._refuse_idle_components()
        self.kinds_of_rate = frozenset(rates_of(self))
        self._build_totals()
        self.rules = Block([load.name for load in self.loads])
        for load in self.loads:
            self._add_rules(load)
        if self.loop is not None:
            self.loop.hand_over(self)
        if self.meter is not None:
            self._build_meter()
        if self.config.tank is not None and not self.config.is_steady:
            self._add_demand()
        self.ratios = ratios_of(self)
        if not self.config.is_steady:
            self.surrogate = YearSurrogate(self)

    @property
    def loop(self) -> Any:
        return self.config.loop  # it belongs to the flowsheet, and so cannot be kept as an attribute

    def all_of(self, kind: type[Kind], bus: Bus | None = None) -> list[Kind]:
        return all_of(self.on_buses, kind, bus)

    @property
    def meter(self) -> Generator | None:
        """The connection that takes the surplus of electricity, and makes up what is lacking."""
        return next((item for item in self.all_of(Generator) if item.meter), None)

    @property
    def is_off_grid(self) -> bool:
        return self.config.switchboard is not None and self.meter is None

    @property
    def has_cliffs(self) -> bool:
        """With a solar loop and no grid, a lack of either heat or power can stop the plant for good."""
        return self.loop is not None and self.is_off_grid

    def _gather_components(self) -> None:
        config, board = self.config, self.config.switchboard
        suppliers = [] if board is None else connections.suppliers_of(board)
        given = [*map(connections.settled, config.components)]
        counted = {*map(id, connections.owners_of(given))}
        for item in (item for item in suppliers if id(item) not in counted):
            if not (own := connections.declared_by(item)):
                raise ConfigurationError(
                    f"{item.name} is no source, store or generator, so {board.name} cannot take it."
                )
            given += own
        given += [] if config.tank is None or id(config.tank) in counted else config.tank.bus_components()
        has_grid = any(getattr(item, "meter", None) for item in given)
        names = {item.name for item in given}
        of_loop = [] if self.loop is None else self.loop.bus_components(config.freeze_heater, has_grid)
        given = [*(item for item in of_loop if item.name not in names), *given]
        # The meter comes last, so that the plant's own generators are called on before it.
        self.on_buses: list[Any] = sorted(map(connections.settled, given), key=lambda x: bool(getattr(x, "meter", 0)))
        self._place_consumers()

    def _place_consumers(self) -> None:
        """A unit on the switchboard that no load or component accounts for runs in the hours of the first maker."""
        board = self.config.switchboard
        wired = [] if board is None else [port.parent_block() for port in board.joined(board.config.loads).values()]
        for place, item in enumerate(self.on_buses):  # a source that is not wired pays for its own auxiliaries
            own = getattr(item, "auxiliary", None)
            if own and (board is None or not all(x in wired for x in _consumers_among([own]))):
                self.on_buses[place] = dataclasses.replace(item, auxiliary=None)
        if board is None:
            return
        board.unused.unfix()
        if not any(item.bus == ELECTRICITY and not isinstance(item, Demand) for item in self.on_buses):
            raise ConfigurationError(
                f"{board.name} has no supply. Join a PVArray, a Battery or a Grid to it by an Arc."
            )
        placed = [item for load in self.loads for item in load.consumers]
        if unwired := [item for item in placed if item not in wired]:
            raise ConfigurationError(
                f"{unwired[0].name} uses electricity. Join its power_inlet to {board.name} by an Arc."
            )
        placed += _consumers_among(self.demands_for_power)
        self.loads[0].followers += [item for item in wired if item not in placed]

    @property
    def demands_for_power(self) -> list[Demand]:
        """The uses of electricity that have hours of their own, the sources' auxiliaries among them."""
        return [*self.all_of(Demand, ELECTRICITY), *(x.auxiliary for x in self.all_of(Source) if x.auxiliary)]

    def _refuse_idle_components(self) -> None:
        """A component that the hours or the money could not follow would be paid for and then ignored."""
        names = [item.name for item in (*self.on_buses, *self.loads)]
        for item in self.on_buses:
            needs = {
                "a name of its own": names.count(item.name) > 1,
                "a solar loop, since bought heat never runs short": item.bus == HEAT and self.loop is None,
                "a switchboard": item.bus == ELECTRICITY and self.config.switchboard is None,
                "a reliability, since without one all the water is taken as it is made": (
                    item.bus == WATER and self.config.tank is None and not isinstance(item, Source)
                ),
                "to be the part's water_used or a maker's heat": isinstance(item, Demand) and item.bus != ELECTRICITY,
                "to be the only meter, on the bus of electricity": (
                    getattr(item, "meter", None) and (item.bus != ELECTRICITY or item is not self.meter)
                ),
                "a weather year, which a design point lacks": (
                    self.config.is_steady and isinstance(item, Store | Generator) and item is not self.meter
                ),
            }
            for need in (need for need, is_lacking in needs.items() if is_lacking):
                raise InputError(f"The {type(item).__name__.lower()} {item.name} needs {need}. Mend that, or drop it.")

    def may_vary(self, ratio: Ratio) -> bool:
        if ratio.item is None or self.sized is None:
            return not ratio.expression.is_fixed()
        return any(owner is item for owner in connections.owners_of([ratio.item]) for item in self.sized)

    def leads_the_loop(self, load: Load) -> bool:
        return self.loop is not None and load.heated is self.loop.config.load

    @property
    def index(self) -> Any:
        if self.loop is not None:
            return self.loop.config.field.config.weather.data.index
        if self.config.index is not None:
            return self.config.index
        profiles = (item.profile() for item in self.all_of(Source) if callable(item.profile) and not item.settings)
        return next((item.index for item in profiles if isinstance(item, pd.Series)), pd.RangeIndex(HOURS))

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
        pumps = sum(map(mean_flow, self.demands_for_power))
        self.rated_heat = Expression(expr=sum(load.heated.heat_duty for load in self.loads if load.heated))
        self.rated_use = Expression(expr=sum(load.power for load in self.loads) + _A_WATT)
        # Where the loads use no electricity, the other uses give that bus its scale.
        self.has_idle_loads = all(item.electricity.is_fixed() for load in self.loads for item in load.consumers)
        others = pumps if self.has_idle_loads else 0
        self.rated_power = Expression(expr=self.rated_use + sum(load.made for load in self.loads) + others)
        self.mean_use = Expression(expr=sum(load.power * load.running for load in self.loads if load.consumers) + pumps)
        makers = [load for load in makers if load.nameplate is not None]
        self.rated_water = Expression(expr=sum(load.nameplate for load in makers))
        made = sum(load.nameplate * load.running for load in makers)
        if self.config.tank is None:
            made += sum(map(mean_flow, self.all_of(Source, WATER)))
        elif any(
            not isinstance(x, Store) or x.loss is not None or connections.number_for(x, "efficiency") != 1
            for x in self.all_of(Component, WATER)
        ):
            self.other_water = variable(
                "m**3/day", "From sources and generators, less spills and losses", 0.0, bounds=None
            )
            made += self.other_water
        self.made = Expression(expr=made)
        self.product = Expression(expr=self.made - self.config.water_used, doc="Mean water for the demand")
        self.share_kept = Expression(expr=self.product / self.made if makers else 1.0)

    def rated(self, bus: Bus) -> Expr:
        """The loads' flow on a bus while all run in full, against which everything on that bus is measured."""
        return (self.rated_heat, self.rated_power, self.rated_water)[bus]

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
        grid: Any = self.meter
        made = [item.power for load in self.loads for item in load.generators]
        made += map(mean_flow, self.all_of(Source, ELECTRICITY))
        made += [as_flow(item, item.output) for item in self.all_of(Generator, ELECTRICITY) if item is not grid]
        self.makes_power = bool(made)
        self.extra_use = variable("W", "Standby, trace heating, stores' losses, the sea's seasons", 0.0, bounds=None)
        self.total_use = Expression(expr=self.mean_use + self.extra_use)
        self.power_balance = Constraint(expr=grid.meter.net == self.total_use - sum(made))
        grid.meter.exports.fixed = not self.makes_power
        if self.config.is_steady:
            self.extra_use.fix(0)
            if self.makes_power:
                grid.output.fix(0)

    def _add_demand(self) -> None:
        self.demand = parameter("m**3/day", "Mean demand", 1000.0)
        self.availability = parameter("", "Share of the time in service, spread evenly over the hours", 1.0)
        self.usable_water = Expression(expr=self.rated_water * self.share_kept * self.availability)
        self.reliability = parameter("", "Least share of the demand that is served when it is wanted", 0.99)
        self.firm_yield = variable("", "Multiple of the demand that is served so", 1.0)
        add_limit(self, "reliability", "the reliability", 100 * (self.firm_yield - 1))
        self.limits.reliability.nearest = self._served_in_words

    def _served_in_words(self) -> str:
        hours = replayed_year(self).run()
        return f"serves {hours.served(WATER).sum() / hours.used[WATER].sum():.5g} of the demand on time"

    def firm_yield_slope(self) -> float:
        """The derivative of `firm_yield` with respect to the reliability, at these sizes."""
        year, wanted = self.surrogate.at(self.year_fit.point()).year(is_smooth=True), self.reliability.value
        step = min(max((1 - wanted) / 4, 2e-4), 0.02)  # wide, to span the kinks of single dark spells
        low, high = wanted - step, min(wanted + step, 1.0)
        return (year.firm_yield(high) - year.firm_yield(low)) / (high - low)

    def estimate(self) -> None:
        """Start what it sets, from one run at the current sizes. With a tank, that is a run at the firm yield."""
        if not self.config.is_steady:
            self._require_water_to_spare(
                "The collectors give so little that washing them would use all the plant's water. Choose others, "
                "lower their temperatures, or wash them less often"
            )
            self.surrogate.estimate()
            self._require_water_to_spare(
                "No design with this tank meets the reliability: a plant large enough for the darkest weeks would "
                "use all its water for washing. It needs a larger design.tank_m3"
            )
        if (grid := self.meter) is not None:
            evaluate(self.power_balance)
            guess(grid.meter.exports, grid.output - grid.meter.net)
            grid.output.parent_block().estimate()

    def _require_water_to_spare(self, otherwise: str) -> None:
        if self.config.tank is not None and value(self.share_kept) <= 0:
            raise InfeasibleError(otherwise)

    def prepare(self) -> None:
        """Estimate and scale the account, the switchboard and the generators. Prepare the other units first."""
        self.estimate()
        if (board := self.config.switchboard) is not None:
            board.estimate()
        self.scale()
        if not self.config.is_steady:
            self.year_fit.recentre(0)

    def scale(self) -> None:
        """Flows of electricity pass through zero, so they are scaled by the plant's rating."""
        outputs = (item.output for item in self.all_of(Generator) if item.output is not None)
        owners = [block for output in outputs if (block := output.parent_block()) is not self.loop]
        for block in (self, self.config.switchboard, *owners):
            if block is not None:
                scale_from_values(block, {"W": 0.1 * value(self.rated_power)})

    initialize = prepare

    def replay(self) -> pd.DataFrame:
        """The design hour by hour, in kW, kWh and m3, computed from its sizes without the fits."""
        return replayed(self)
