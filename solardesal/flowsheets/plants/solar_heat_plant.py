"""`SolarHeatPlant`: a base class for plants whose `build` adds its own units, laid over the parts."""

from typing import Any

from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.assembled import AssembledPlant
from solardesal.flowsheets.assembly.decisions import Decision
from solardesal.flowsheets.assembly.solar_loop import Relief
from solardesal.flowsheets.inputs import Inputs
from solardesal.flowsheets.parts.solar.solar_heat import SolarHeat
from solardesal.flowsheets.parts.water.maker import Maker
from solardesal.flowsheets.plants.design import arranged, with_usual_inputs
from solardesal.weather import Weather


class _AddedMaker(Maker):
    """Stands for the maker that the subclass has added, and will prepare, itself."""

    def adopt(self, maker: Any, heated: Any, turndown: float) -> None:
        self.unit, self.name = maker, maker.local_name
        self.decide(nameplate_m3_per_day=Decision(maker.capacity, None))
        rules = self.operation() if hasattr(self.inputs, self.name) else {}
        self.load = m.Load(maker, **rules | {"turndown": turndown}, heated=heated, running=heated.capacity_factor)

    def join(self) -> None:
        self.load.generators = [
            item for item in self.plant.units if hasattr(item, "rated_power") and hasattr(item, "power")
        ]
        self.plant.is_sized_for_water = self.product_flow.fixed
        self.product_flow.unfix()

    def sections(self) -> dict[str, Any]:
        return {}

    def prepare(self) -> None:
        pass


class SolarHeatPlant(AssembledPlant):
    """`build` calls `add_field_and_store`, adds a load and `maker`, which makes the water, then calls `close_loop`.

    `prepare` starts the subclass's own units, inside `fs.loop.prepare`. A list of parts is usually simpler.
    """

    declared = arranged([SolarHeat(), _AddedMaker("maker")])
    is_reusable = False  # its `build` may read any input
    maker: Any

    def __init__(self, inputs: Inputs, weather: Weather, count: int | None) -> None:
        complete = with_usual_inputs(type(inputs))
        super().__init__(inputs if complete is type(inputs) else complete.parse(inputs.chosen()), weather, count)

    @property
    def at_design_point(self) -> bool:
        return not self.heat.is_hourly

    @property
    def has_backup(self) -> bool:
        return self.heat.has_backup

    def build(self) -> None:
        raise NotImplementedError

    def add_field_and_store(self, medium: str) -> None:
        self.heat.medium = medium
        self.heat.build()

    def close_loop(self, load: Any, hot_c: float, turndown: float, relief: Relief | None = None) -> None:
        """Join the load, and add the sizes and the field's outlet, typically at `hot_c`, to the decisions."""
        self.makers[0].adopt(self.maker, load, turndown)
        self.heat.hot_c = hot_c
        self.heat.close_loop(load)
        if relief is not None:
            self.fs.loop.config.relief = relief

    def prepare(self) -> None:
        self.fs.loop.prepare()

    def _start(self, start: Any) -> None:
        for _ in range(1 + self.inputs.is_off_grid):  # the first pass sizes the array, which changes the hours
            super()._start(start)
