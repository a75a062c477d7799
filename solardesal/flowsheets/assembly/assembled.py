"""A plant that is built from parts. Nothing here asks what kind of part any is."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, ClassVar

import pandas as pd
from pyomo.environ import Block, Expression, value

from solardesal.aliases import Expr, Records
from solardesal.costing.ledger import Ledger
from solardesal.costing.project import Footprint
from solardesal.dispatch.components import ELECTRICITY, Generator
from solardesal.flowsheets.assembly.accounts import ledger_form
from solardesal.flowsheets.assembly.connections import as_flow
from solardesal.flowsheets.assembly.hourly_account import HourlyAccount
from solardesal.flowsheets.assembly.loads import Load
from solardesal.flowsheets.assembly.part import Part, Stage, leaders
from solardesal.flowsheets.assembly.plant import Plant
from solardesal.flowsheets.assembly.replay import column_of, replayed
from solardesal.flowsheets.assembly.wiring import components_in, refuse_unconnected
from solardesal.property_packages.algebra import unit
from solardesal.weather import Weather


class AssembledPlant(Plant):
    """Its parts are built by stage, joined in the opposite order, and tied to one `HourlyAccount`, `fs.account`."""

    declared: ClassVar[Sequence[Part]] = ()
    has_account = is_reusable = True
    _hours: pd.DataFrame | None = None  # the replay, while its figures are being worked out

    def __init__(self, inputs: Any, weather: Weather, count: int | None) -> None:
        self.parts = [part.chosen(inputs).bound(self) for part in self.declared]
        self.is_reusable = self.is_reusable and all(part.is_ours for part in self.parts)
        self.held_at_typical: list[Expr] = []  # variables that a simulation fixes in place of a size
        self.is_steady = False  # at a design point
        self.is_sized_for_water = self.meets_demand = True
        super().__init__(inputs, weather, count)

    def at_stage(self, stage: Stage) -> list[Any]:
        return [part for part in self.parts if part.stage is stage]

    makers = property(lambda self: self.at_stage(Stage.MAKER))
    heat = property(lambda self: next(iter(leaders(self.parts, Stage.HEAT)), None))
    block = property(lambda self: next(iter(leaders(self.parts, Stage.BLOCK)), None))
    power = property(lambda self: leaders(self.parts, Stage.POWER)[0])

    @property
    def sells_power(self) -> bool:
        return self.block is not None and self.block.sells_power

    @property
    def knows_its_feed(self) -> bool:
        """False if a maker has no seawater ports, so that nothing can be sized on its feed or its brine."""
        return all(maker.rated_intake is not None for maker in self.makers)

    @property
    def runs_all_year(self) -> bool:
        """Whether nothing ever makes the plant stop."""
        return self.inputs.demand.reliability is None and not self._supplies()

    # Building

    def build(self) -> None:
        for part in self.parts:
            if part.stage <= Stage.MAKER:
                part.build()

    def _begin_build(self) -> None:
        self.fs.sizing = Block()

    def _finish_units(self) -> None:
        for part in self.parts:
            if part.stage > Stage.MAKER:
                part.build()
        for part in reversed(self.parts):
            part.join()
        for part in self.parts:
            part.finish()
        self.power.wire()
        fs, loop = self.fs, self.fs.loop if self.heat is not None and self.heat.is_hourly else None
        declared = [item for part in self.parts for item in (*part.components(), *part.other_water)]
        fs.account = HourlyAccount(
            makers=[*(maker.load for maker in self.makers), *(item for item in declared if isinstance(item, Load))],
            components=components_in(self.units, [item for item in declared if not isinstance(item, Load)]),
            loop=loop,
            switchboard=fs.switchboard,
            block=self.block and self.block.load,
            freeze_heater=fs.component("freeze_heater"),
            tank=fs.component("tank"),
            demand_shape=self._demand_shape(),
            water_used=sum(part.water_used for part in self.parts),
            index=self.weather.data.index,
            is_steady=self.is_steady,
        )
        refuse_unconnected(fs.account, self.units, [item for pair in self.returns for item in pair])
        fs.product = Expression(expr=fs.account.product, doc="Mean water for the demand, while in service")
        for load in fs.account.loads:
            if fs.account.leads_the_loop(load):
                loop.turndown.fix(load.turndown)  # type: ignore[union-attr]

    def _demand_shape(self) -> Any:
        return self.inputs.demand.shape(utc_offset_h=self.weather.utc_offset_h)

    def _finish_model(self) -> None:
        for part in self.parts:
            part.close()

    @property
    def product(self) -> Any:
        return self.fs.product

    @property
    def made(self) -> Any:
        """The mean water that the makers give, before the plant uses any."""
        return self.fs.account.made

    @property
    def electricity(self) -> Any:
        """What the units draw, as a mean."""
        return sum(item.electricity for item in self.units if hasattr(item, "electricity"))

    def footprint(self) -> Footprint:
        rows = sum(item.land_area / unit("m**2") for item in self.units if hasattr(item, "land_area"))
        grid = self.fs.account.meter
        return Footprint(
            rows + sum(part.land_m2 for part in self.parts),
            0.0 if grid is None else grid.meter.net / unit("W") / 1000,
            sum(part.fuel_kw for part in self.parts),
            **self.solar_sizes(),
        )

    # Money

    def set_prices(self) -> None:
        super().set_prices()
        for part in self.parts:
            part.set_prices()

    def unit_ledger(self) -> Ledger:
        return next(filter(None, (part.ledger() for part in self.parts)), None) or super().unit_ledger()

    def with_other_products(self, money: Ledger) -> Ledger:
        for part in self.parts:
            money = part.with_other_products(money)
        return money

    def solved_ledger(self) -> Ledger:
        money = super().solved_ledger()
        for part in self.parts:
            money = part.solved_ledger(money)
        return money

    def economics(self, money: Ledger) -> dict[str, Any]:
        return {name: entry for part in self.parts for name, entry in part.economics(money).items()}

    # Solving

    def _supplies(self) -> list[Any]:
        """The parts whose size decides how many hours the makers run."""
        return [part for part in (self.heat, self.power) if getattr(part, "limits_the_hours", False)]

    def drop_demand(self) -> None:
        """A plant of given size makes what it makes."""
        fs, self.meets_demand = self.fs, False
        fs.account.is_enforced = False
        for item in (fs.sizing.component("demand"), fs.account.find_component("limits.reliability")):
            if item is not None:
                item.deactivate()

    def hold_typical_sizes(self) -> None:
        supplies = self._supplies()
        if all(maker.size.fixed for maker in self.makers) and not self.is_steady:
            if supplies and not supplies[0].size.fixed:
                del supplies[0]  # it is sized to the demand
            else:
                self.drop_demand()
        for supply in supplies:
            if not supply.size.fixed:
                supply.hold_typical_size()
        for part in self.parts:
            part.hold_typical_sizes()
        if self.meets_demand and self.fs.component("tank") is not None:
            self.fs.account.limits.reliability.deactivate()
            self.power.size_by("firm_demand", self.fs.account.firm_yield == 1)

    def drop_sizing(self) -> None:
        self.drop_demand()
        self.fs.sizing.deactivate()
        for item in self.held_at_typical:
            item.unfix()
        for item in self.held_in_rating:
            item.fix()
        super().drop_sizing()

    def starting_flow(self, maker: Any) -> float:
        """A maker's typical share of the demand, in kg/s."""
        return maker.typical_share * (self.inputs.demand.reliability or 1) * self.demand_kg_per_s

    @contextmanager
    def _sized_from(self, start: Mapping[str, float]) -> Iterator[None]:
        """Units take their starting size from what is fixed: each maker's share of the demand, and any given size."""
        held = [item.variable for name, item in self.decisions.items() if item.is_size and name in start]
        if self.meets_demand and self.is_sized_for_water:
            for maker in self.makers:
                maker.product_flow.set_value(self.starting_flow(maker))
                held.append(maker.product_flow)
        held = [item for item in held if not item.fixed]
        try:
            for item in held:
                item.fix()
            yield
        finally:
            for item in held:
                item.unfix()

    def _start(self, start: Mapping[str, float]) -> None:
        for part in self.parts:
            part.begin()
        with self._sized_from(start):
            self.prepare()
        self._prepare_site()
        free = (item.variable for item in self.decisions.values() if item.is_built and not item.variable.fixed)
        self.fs.account.sized = [variable.parent_block() for variable in free]
        self.fs.account.prepare()

    def prepare(self) -> None:
        if self.heat is not None and self.heat.is_hourly:
            return self.heat.prepare_loop(self._prepare_loads)
        for turn in range(1 if self.runs_all_year else 4):
            if turn:
                self.fs.account.estimate()
            if self.heat is None:
                self._prepare_loads()
            else:
                self.heat.prepare_loop(self._prepare_loads)

    def _prepare_loads(self) -> None:
        for part in (*self.makers, *self.at_stage(Stage.BLOCK)):
            if getattr(part, "heat_from", None) != "cycle":  # the cycle prepares the maker that it heats
                part.prepare()
        self._prepare_site()

    def _prepare_site(self) -> None:
        for part in self.parts:
            if part.stage not in (Stage.BLOCK, Stage.MAKER):
                part.prepare()

    def set_weather(self, weather: Weather) -> None:
        """Move every unit to another year. It raises `NotImplementedError` if one must be built again."""
        for item in self.units:
            item.set_weather(weather)
        self.weather, self.fs.account.config.index = weather, weather.data.index
        if self.inputs.demand.file is not None and self.as_built is None:  # `restart` takes the new case's own
            self.fs.account.config.demand_shape = self._demand_shape()
        if self.fs.account.loop is not None:
            self.fs.loop.take_air()

    @classmethod
    def built_for(cls, inputs: Any) -> dict[str, Any] | None:
        """Only our own parts are known to take another case whole."""
        parts = [part.chosen(inputs) for part in cls.declared]
        is_ours = all(part.is_ours and part.can_restart for part in parts)
        if not is_ours or getattr(inputs.cost, "basis", "default") != "default":
            return None
        movable = ("weather.", "demand.monthly", "demand.file", "demand.column", "demand.capacity_m3_per_day")
        kept = {key: entry for key, entry in inputs.structure().items() if not key.startswith(movable)}
        return ledger_form(inputs) | kept | {key: own for part in parts for key, own in part.built_for(inputs).items()}

    def restart(self, inputs: Any, weather: Weather) -> None:
        super().restart(inputs, weather)
        self.fs.account.months, self.fs.account.config.demand_shape = {}, self._demand_shape()
        for part in self.parts:
            part.restart()

    # Reporting

    def replay(self) -> pd.DataFrame:
        in_service = self.inputs.finance.availability if self.fs.component("tank") is None else 1.0
        hours = replayed(self.fs.account, in_service)
        self._starts = hours.attrs.pop("starts_per_year")
        for part in self.parts:
            hours = part.hourly(hours)
        return hours

    def starts(self, load: Load) -> float:
        """How often a load starts in a year, as last replayed."""
        return self._starts[load.name]

    def year_and_figures(self) -> tuple[pd.DataFrame, dict[str, Any]]:
        hours = self._hours = self.replay()
        try:
            return hours, self.performance()
        finally:
            self._hours = None

    def performance(self) -> dict[str, Any]:
        hours, m3_per_hour = self.replay() if self._hours is None else self._hours, value(self.product) / 24
        on_grid = self.fs.account.meter is not None  # there it is the figure that is paid for
        kilowatts = value(self.fs.account.total_use) / 1000 if on_grid else float(hours["electricity_kw"].mean())
        figures = {
            "water_m3_per_year": 8760 * self.inputs.finance.availability * m3_per_hour,
            "electricity_kwh_per_m3": kilowatts / m3_per_hour,
        }
        if len(self.makers) > 1:
            figures["capacity_factor"] = value(self.made / self.fs.account.rated_water)
            if self.heat is not None:
                figures["heat_kwh_per_m3"] = float(hours["load_kw"].mean()) / m3_per_hour
        figures["starts_per_year"] = max(self.starts(maker.load) * (maker.load.shape is None) for maker in self.makers)
        return figures | {name: entry for part in self.parts for name, entry in part.figures(hours).items()}

    def tables(self, money: Ledger) -> dict[str, Records]:
        return {name: rows for part in self.parts for name, rows in part.tables(money).items()}

    def checks(self, hourly: pd.DataFrame, water_m3: float) -> dict[str, float]:
        found = super().checks(hourly, water_m3)
        for item in (account := self.fs.account).all_of(Generator, ELECTRICITY):  # what is paid for is what is used
            if (given := hourly.get(column_of(item))) is not None:
                gap = abs(given.to_numpy().clip(0).mean() * 1000 - value(as_flow(item, item.output)))
                found["hourly_replay_error"] = max(found["hourly_replay_error"], gap / value(account.rated_power))
        for part in self.parts:
            found = part.checks(found)
        return {name: float(error) for name, error in found.items()}

    def warnings(self) -> list[str]:
        notes = super().warnings()[len(self.weather.warnings) * self.is_steady :]
        own = [note for part in self.parts for note in part.warnings()]
        return own + notes if self.is_steady else notes + own
