"""The base of every plant: one flowsheet, built for one whole-number choice, with its decisions."""

import contextlib
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Self

import pandas as pd
from idaes.core import FlowsheetBlock
from pyomo.core.base.units_container import UnitsError
from pyomo.environ import ConcreteModel, Expression, Objective, TransformationFactory, Var, units

from solardesal.aliases import Records
from solardesal.costing.ledger import Ledger
from solardesal.errors import SolveError
from solardesal.flowsheets.assembly.accounts import Accounts
from solardesal.flowsheets.assembly.decisions import Count, Decision
from solardesal.flowsheets.assembly.model_state import ModelState
from solardesal.flowsheets.price_checks import price_distance
from solardesal.flowsheets.solving.flowsheet import solve_elastic, solve_flowsheet, solve_on_last_fits
from solardesal.flowsheets.solving.global_search import Verdict
from solardesal.flowsheets.solving.payback import shorten_payback
from solardesal.property_packages.seawater import PRODUCT_DENSITY
from solardesal.solver import Ipopt
from solardesal.solver.evaluation import number_of
from solardesal.unit_models.base import parameter
from solardesal.unit_models.limits import BINDING, add_limit, limits_of, margin, set_limit
from solardesal.unit_models.water.water_maker import WaterMakerData
from solardesal.unit_models.year_fit import fits_of
from solardesal.weather import Weather

# A fit has some of the hours' ripples in it, and would hold a design in one while prices moved its optimum away.
_SAME_FITS = 0.12  # the distance in prices after which the search is run again
_CLEARLY = 0.005


class Plant(Accounts):
    """A subclass adds units and decisions in `build`, starts them in `prepare`, and reads the results."""

    count: ClassVar[Count | None] = None
    has_account: ClassVar[bool] = False  # whether `fs.account` runs its hours
    is_reusable = False  # whether `set_weather` and its units' `set_sea` change all that needs it
    models_built: ClassVar[int] = 0  # by this process
    rival: float | None = None  # a score to beat; a solve that clearly loses to it stops early
    is_screened = True  # whether an optimisation looks for other optima than the nearest
    verdict = Verdict()  # of the last search

    def __init__(self, inputs: Any, weather: Weather, count: int | None) -> None:
        self.inputs, self.weather, self.number = inputs, weather, count
        self.model = ConcreteModel()
        self.model.fs = self.fs = FlowsheetBlock(dynamic=False)
        self.decisions: dict[str, Decision] = {}
        self.returns: list[tuple[Any, Any]] = []  # pairs of ports that close a loop without an Arc
        self.as_built: ModelState | None = None  # if it may be kept for another case
        self.uses, self._searched_at = 0, inputs  # how many other cases it has taken
        Plant.models_built += 1
        self.solver = Ipopt()
        self.optimised = False
        self.keeps_limits = True  # if not, a solve leaves broken limits broken
        self.also_designed: dict[str, float] = {}  # entries of the design that are not decisions
        self.described: dict[str, float] | None = None  # the design, once a rating has freed the decisions
        self.equipment_from: Plant | None = None  # the plant as built, when this is its model in a rating
        self.held_in_rating: list[Any] = []  # variables that are sized, but are not any unit's equipment
        self.judged: list[Any] = []  # limits that a rating checks but does not steer by
        if not self.has_account:
            because = "in a plant that replays its own hours. Make the plant from parts"
            inputs.require_unset("demand.reliability", "demand.lift", "feed.lift", "feed.monthly", because=because)
        self._begin_build()
        self.build()
        self._finish_units()
        TransformationFactory("network.expand_arcs").apply_to(self.model)
        if getattr(inputs.cost, "basis", "default") == "default":
            self._add_costing()
        self._finish_model()
        self._units = self.units
        self._limit_footprint()
        self._count_money()

    def _begin_build(self) -> None:
        pass

    def _finish_units(self) -> None:
        pass

    def _finish_model(self) -> None:
        pass

    def limited(self, figure: str) -> Any:
        """`land_m2`, `co2_kg_per_m3` or `capital`, as an expression without units that a limit may be put on."""
        project, finance, per_day = self.inputs.project, self.inputs.finance, units.m**3 / units.day
        if figure == "capital":
            return sum(self.ledger.capital.values())
        if figure == "land_m2":
            return self.footprint().land_m2(project)
        water = 365 * finance.availability * units.convert(self.product, per_day) / per_day
        return self.footprint().kg_co2_per_year(project, finance) / water

    def _limit_footprint(self) -> None:
        fs, project = self.fs, self.inputs.project
        if (land := getattr(project, "max_land_m2", None)) is not None:
            fs.max_land = parameter("", "Most land allowed, in m2", 1.0)
            set_limit(fs.max_land, "project.max_land_m2", land)
            add_limit(fs, "land", "the largest area of land", 100 * (1 - self.limited("land_m2") / fs.max_land))
        if (co2 := getattr(project, "max_co2_kg_per_m3", None)) is not None:
            fs.max_co2 = parameter("", "Most CO2 allowed, in kg for each m3", 1.0, bounds=None)
            set_limit(fs.max_co2, "project.max_co2_kg_per_m3", co2)
            add_limit(fs, "co2", "the highest emission of CO2", 100 * (fs.max_co2 - self.limited("co2_kg_per_m3")))
        if (capital := getattr(project, "max_capital", None)) is not None:
            fs.max_capital = parameter("", "Most capital allowed, in USD", 1.0)
            set_limit(fs.max_capital, "project.max_capital", capital)
            fs.project_capital = Expression(expr=0.0, doc="All the project's capital, in USD")
            add_limit(fs, "capital", "the largest capital cost", 100 * (1 - fs.project_capital / fs.max_capital))

    def _count_money(self) -> None:
        super()._count_money()
        if (capital := self.fs.component("project_capital")) is not None:  # new terms give it other items
            capital.set_value(self.limited("capital"))

    def build(self) -> None:
        """Add the units, fix their inputs, fill `decisions`, and meet the demand."""
        raise NotImplementedError

    def prepare(self) -> None:
        """Estimate and scale the units from the decisions' current values."""
        raise NotImplementedError

    def hold_typical_sizes(self) -> None:
        """For a simulation: use up the freedom that the demand leaves among the unpinned sizes."""

    def performance(self) -> dict[str, float]:
        raise NotImplementedError

    def replay(self) -> pd.DataFrame:
        """The year hour by hour, with `water_m3` among its columns, computed without the flowsheet's fits."""
        raise NotImplementedError

    def year_and_figures(self) -> tuple[pd.DataFrame, dict[str, float]]:
        """`replay` and `performance` together."""
        figures = self.performance()
        return self.replay(), figures

    def tables(self, money: Ledger) -> dict[str, Records]:
        """Tables that only this plant has, such as `profile`."""
        return {}

    @property
    def demand_in_service(self) -> float:
        """The mean output in m3/d that meets the demand, given that the plant is sometimes out of service."""
        return self.inputs.demand.capacity_m3_per_day / self.inputs.finance.availability

    @property
    def demand_kg_per_s(self) -> float:
        return self.demand_in_service * PRODUCT_DENSITY / 86400

    def pinned(self, name: str) -> Any:
        return getattr(self.inputs.design, name)

    def solve(self, optimise: bool, start: Mapping[str, float]) -> None:
        """Optimise the unpinned decisions, beginning at `start`, or hold them at typical values."""
        self.begin(optimise, start)
        self.finish(near=bool(start))

    def begin(self, optimise: bool, start: Mapping[str, float]) -> None:
        """The first half of `solve`, which needs no solver."""
        self.optimised = optimise
        for name, decision in self.decisions.items():
            variable, pinned = decision.variable, self.pinned(name)
            if (number := start.get(name, decision.typical) if pinned is None else pinned) is not None:
                variable.set_value(decision.to_model(number), skip_validation=True)
            variable.fixed = pinned is not None or (not optimise and decision.typical is not None)
            if not variable.fixed:
                low, high = map(decision.to_model, self.inputs.design.range_of(name))
                variable.bounds = max(low, variable.lb or low), min(high, variable.ub or high)
        if not optimise:
            self.hold_typical_sizes()
        self._start(start)
        self.ready_costs()

    def _start(self, start: Mapping[str, float]) -> None:
        self.prepare()

    def drop_sizing(self) -> None:
        """For a rating: let go of the demand, and of every equation that sizes equipment."""
        for item in self.units:
            if isinstance(item, WaterMakerData):
                item.product_flow.unfix()
                for control in item.controls():
                    if control.quantity.is_variable_type():
                        control.quantity.unfix()

    def set_weather(self, weather: Weather) -> None:
        raise NotImplementedError

    def take_prices(self, inputs: Any) -> None:
        """Take inputs that differ from the plant's only in money, or in what has been put in its units already."""
        self.inputs, self.uses = inputs, self.uses + 1
        if self.fs.component("costing") is not None:
            self.set_prices()
        self._take_terms()

    def reprice(self, inputs: Any) -> Self:
        """Solve again, from the last solution, for inputs that differ only as `same_model` allows."""
        self.take_prices(inputs)
        self.resume()
        return self

    def resume(self, is_beaten: Callable[[], bool] | None = None) -> None:
        """Solve again after `take_prices`: if they have changed little, on the hourly fits that it has."""
        is_plain = self.optimised and self.keeps_limits and self.fs.objective.expr is self._lcow
        is_near = price_distance(self._searched_at, self.inputs) < _SAME_FITS and not self.verdict.is_contested
        with contextlib.suppress(SolveError):
            if is_plain and is_near and solve_on_last_fits(self.model, self.solver, is_beaten):
                return
        self.solve_again(is_beaten)

    def solve_again(self, is_beaten: Callable[[], bool] | None = None) -> None:
        self.ready_costs()
        self.finish(True, is_beaten)

    @classmethod
    def built_for(cls, inputs: Any) -> dict[str, Any] | None:
        """The inputs that `restart` cannot change; None for a plant that cannot be restarted at all."""
        return None

    def keep_as_built(self) -> None:
        self.as_built = ModelState(self.model)
        self.as_built.leave_out(self.fs.costing)

    def restart(self, inputs: Any, weather: Weather) -> None:
        """Become what a new plant for this case would be. It raises `NotImplementedError` if a unit cannot."""
        assert self.as_built is not None
        self.as_built.restore(self.model)
        self.solver.forget()
        for fit in fits_of(self.model):
            fit.forget_prices()
        for item in self.units:
            item.forget_estimate()
        self.set_weather(weather)
        self.take_prices(inputs)

    def start_for(self, inputs: Any) -> dict[str, float]:
        """This design as a start for other inputs, with its sizes in proportion to their demand."""
        ratio = inputs.demand.capacity_m3_per_day / self.inputs.demand.capacity_m3_per_day
        sizes = [name for name, decision in self.decisions.items() if decision.is_size]
        return {name: figure * (ratio if name in sizes else 1) for name, figure in self.design().items()}

    def ready_costs(self) -> None:
        """Start the costs from the sizes, and aim at the LCOW if the plant is optimised."""
        fs = self.fs
        if (costing := fs.component("costing")) is not None:
            try:
                costing.initialize()
            except (UnitsError, ValueError):  # an estimate below zero, such as of cooling water, has no real cost
                for item in self.model.component_data_objects(Var):
                    if not item.fixed and item.has_lb() and item.value is not None and item.value < item.lb:
                        item.set_value(item.lb + 0.01 * (item.lb - item.value))
                costing.initialize()
        for name in ("paid_back", "payback_years"):
            fs.del_component(name)
        if self.optimised:
            self.aim_at_lcow()

    def aim_at_lcow(self) -> None:
        if self.fs.component("objective") is None:
            self.fs.objective = Objective(expr=self._lcow)
        elif self.fs.objective.expr is not self._lcow:
            self.fs.objective.set_value(self._lcow)

    def finish(self, near: bool, is_beaten: Callable[[], bool] | None = None) -> None:
        """The second half of `solve`. The arguments are those of `solve_flowsheet`."""
        self._searched_at = self.inputs
        if not self.keeps_limits:
            solve_elastic(self.model, self.solver)
            return
        is_racing = self.rival is not None and self.optimised and self.inputs.objective == "lcow"
        is_beaten = self._loses if is_racing else is_beaten
        screen = self.optimised and self.is_screened
        self.verdict = solve_flowsheet(self.model, self.solver, near=near, is_beaten=is_beaten, screen=screen)
        if self.optimised and self.inputs.objective == "payback":
            shorten_payback(self)

    def _loses(self) -> bool:
        return self.rival is not None and self.score - self.rival > _CLEARLY * abs(self.rival)

    @property
    def score(self) -> float:
        """What was minimised."""
        return number_of(self.fs.objective.expr)

    def design(self) -> dict[str, float]:
        """Every decision. Pinned ones are as given, and those at the end of their range exactly there."""
        if self.described is not None:
            return dict(self.described)
        chosen: dict[str, Any] = ({self.count.name: self.number} if self.count else {}) | self.also_designed
        for name, decision in self.decisions.items():
            ends = [end for end in self.inputs.design.range_of(name) if abs(decision.value - end) < 1e-6]
            is_pinned = self.pinned(name) is not None and decision.variable.fixed
            chosen[name] = self.pinned(name) if is_pinned else next(iter(ends), decision.value)
        return chosen

    def binding_limits(self) -> list[Any]:
        known = self.solver.bodies()
        return [limit for limit in limits_of(self.model) if margin(limit, known=known) < BINDING]

    def active_limits(self) -> list[str]:
        """The limits that the design touches, and the ends of ranges at which a free decision stopped."""
        binding = [limit.doc for limit in self.binding_limits()]
        for name, decision in self.decisions.items() if self.described is None else ():
            variable = decision.variable
            for end, bound in (("lowest", variable.lb), ("highest", variable.ub))[decision.kind == "option" :]:
                if not variable.fixed and abs(variable.value - bound) < BINDING * min(abs(bound), 1.0) + 1e-6:
                    binding.append(f"the {end} design.{name} ({(bound - decision.offset) / decision.scale:g})")
        return binding

    def balance_errors(self) -> tuple[float, float]:
        """The worst gaps in mass and in energy."""
        mass, energy = zip(*(unit.balance_errors() for unit in self.units), strict=True)
        return max(mass), max(energy)

    def checks(self, hourly: pd.DataFrame, water_m3: float) -> dict[str, float]:
        """Relative errors, computed apart from the constraints."""
        mass, energy = self.balance_errors()
        years = max(round(len(hourly) / 8760), 1)
        replay = abs(float(hourly.get("delivered_m3", hourly["water_m3"]).sum()) / years / water_m3 - 1)
        return {"hourly_replay_error": replay, "mass_balance_error": mass, "energy_balance_error": energy}

    def warnings(self) -> list[str]:
        own = (warning for unit in self.units for warning in unit.warnings())
        return [*self.weather.warnings, *self.inputs.demand.warnings(self.weather.utc_offset_h), *own]
