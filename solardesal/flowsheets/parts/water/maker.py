"""What every water maker's part shares: its feed, its nameplate, and how it starts and stops."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from pydantic import create_model

from solardesal.errors import InputError
from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Decision
from solardesal.flowsheets.assembly.part import Part, Stage, leaders
from solardesal.flowsheets.inputs import Feed, Inputs, decision
from solardesal.property_packages.algebra import ATMOSPHERE, ZERO_C, unit
from solardesal.settings import Section, bounds, setting

if TYPE_CHECKING:
    import pandas as pd

    from solardesal.flowsheets.assembly.loads import Load

_TYPICAL_BUFFER_DAYS = 0.2  # of the plant's demand


class MakerSettings(Section):
    """The defaults are assumptions."""

    turndown: float = setting(0.3, "Least load at which the water maker can run, as a share of its nameplate", 0, 1)
    start_hours: float = setting(0.25, "Time after each start in which no water is made", 0, 12)
    standby_share: float = setting(
        0.01, "Electricity that the idle water maker uses, as a share of its use at full load", 0, 1
    )


class HeatedSettings(MakerSettings):
    """The defaults follow the operating model of the MED at Almeria: 30 minutes to draw the vacuum, 20 more on heat to
    start, and 1 kW of about 10 to hold the vacuum while idle."""

    start_hours: float = setting(0.83, "Time after each start in which no water is made", 0, 12)
    start_heat_hours: float = setting(0.33, "Heat that each start takes, in hours of its heat at full load", 0, 12)
    standby_share: float = setting(
        0.1, "Electricity that the idle water maker uses, as a share of its use at full load", 0, 1
    )


class MakerDesign(Section):
    nameplate_m3_per_day: float | None = decision("Water made at full load", 0.01, 2e7)


class BufferDesign(Section):
    buffer_m3: float | None = decision("Tank for the brine that passes from one water maker to the next", 0, 1e8)


class ShareSettings(Section):
    min_water_share: float = setting(0.1, "Least share of the plant's water that this maker gives", 0.01, 0.99)


def typical_recovery(feed: Feed, settings: Any) -> float:
    most = 1 - feed.salinity_g_per_kg / settings.max_brine_g_per_kg
    return min(max(0.4, 0.8 * most), most)


class Maker(Part):
    """A water maker. A subclass gives `Settings`, `Design` and `add_unit`.

    Args:
        name: of its unit in the flowsheet, and of its section of the inputs.
        feed: "sea" for the plant's own source, or another maker's brine, as "ro.brine".
        heat: for a maker that runs on heat, "supply" for the plant's hot liquid or "cycle" for a turbine's exhaust.
        defaults: other defaults for its settings.
    """

    stage = Stage.MAKER
    Settings: ClassVar[type[Section]] = MakerSettings
    Design: ClassVar[type[Section]] = MakerDesign
    pretreatment: ClassVar[Literal["membranes", "dosing"] | None] = "dosing"  # what the site works do to its feed
    passes_brine_on: ClassVar[bool] = True  # whether another maker can take its brine
    unit: Any
    load: "Load"

    def __init__(
        self, name: str, feed: str = "sea", heat: Literal["supply", "cycle"] | None = None, **defaults: Any
    ) -> None:
        self.name, self.feed_from, self.heat_from, self.defaults = name, feed, heat, defaults
        self.is_first = self.is_alone = True

    # Declaring

    def meet(self, parts: Sequence[Part]) -> None:
        makers = [part for part in parts if part.stage is Stage.MAKER]
        self.is_first, self.is_alone = makers[0] is self, len(makers) == 1

    def check_joins(self, parts: Sequence[Part]) -> None:
        earlier = [f"{part.name}.brine" for part in parts[: parts.index(self)] if part.stage is Stage.MAKER]
        if self.feed_from not in ("sea", *earlier):
            raise InputError(
                f"The feed of {self.name} is {self.feed_from!r}. Give {' or '.join(('sea', *earlier))}; a maker comes "
                "after the one whose brine it takes."
            )
        for part in (part for part in parts if self.feed_from == f"{part.name}.brine" and isinstance(part, Maker)):
            if not part.passes_brine_on:
                raise InputError(
                    f"{self.name} cannot take the brine of {part.name}, which dries it. List {part.name} last."
                )
        needed = {"supply": Stage.HEAT, "cycle": Stage.BLOCK}.get(self.heat_from or "")
        if self.heat_from and not (needed is not None and any(hasattr(x, "serve") for x in leaders(parts, needed))):
            raise InputError(
                f"{self.name} takes its heat from {self.heat_from!r}. Use heat='supply' with a SolarHeat part in the "
                "plant, or heat='cycle' with Cogeneration too."
            )

    def own_sections(self) -> tuple[type[Section], type[Section]]:
        """The classes of its settings and of its decisions."""
        return self.Settings, self.Design

    def sections(self) -> dict[str, type[Section]]:
        settings, design = self.own_sections()
        if not self.is_first:
            settings = create_model("Settings", __base__=(ShareSettings, settings))
        if self.feed_from != "sea":
            design = create_model("Design", __base__=(BufferDesign, design))
        return {self.name: _with_defaults(settings, self.defaults), "design": design}

    def check(self, inputs: Inputs) -> None:
        if self.feed_from != "sea" and "max_brine_g_per_kg" in self.Settings.model_fields:
            inputs.require_rising("feed.salinity_g_per_kg", f"{self.name}.max_brine_g_per_kg")

    def prices_used(self, inputs: Any) -> list[str]:
        return super().prices_used(inputs) + ["tank_"] * (self.feed_from != "sea")

    # Building

    @property
    def settings(self) -> Any:
        return getattr(self.inputs, self.name)

    @property
    def upstream(self) -> "Maker | None":
        """The maker whose brine it takes."""
        if self.feed_from == "sea":
            return None
        return next(maker for maker in self.plant.makers if self.feed_from == f"{maker.name}.brine")

    @property
    def feed(self) -> Feed:
        """Its own feed. Another maker's brine is as salty as that maker's starting recovery makes it."""
        if (upstream := self.upstream) is None:
            return self.inputs.feed
        salinity = upstream.feed.salinity_g_per_kg / (1 - upstream.typical_recovery)
        return self.inputs.feed.model_copy(update={"salinity_g_per_kg": salinity})

    @property
    def typical_recovery(self) -> float:
        chosen = self.plant.decisions.get(self.key("recovery"))
        return (chosen and (self.pinned("recovery") or chosen.typical)) or self.unit.recovery.value

    @property
    def seawater(self) -> Any:
        if self.fs.component("seawater") is None:
            self.fs.seawater = m.SeawaterParameterBlock()
        return self.fs.seawater

    @property
    def heat(self) -> Any:
        """The part that heats it. That has `package`, `typical_c` and `serve`."""
        return self.plant.block if self.heat_from == "cycle" else self.plant.heat

    def add_unit(self) -> Any:
        """Add the unit as `fs.<name>`, fix its settings, declare its decisions, and return it."""
        raise NotImplementedError

    def specify_feed(self, maker: Any) -> None:
        feed = self.feed
        maker.inlet.temperature.fix(feed.temperature_c + ZERO_C)
        maker.inlet.pressure.fix(ATMOSPHERE)
        maker.salinity_feed.fix(feed.salinity_g_per_kg / 1000)

    def build(self) -> None:
        maker = self.unit = self.add_unit()
        self.specify_feed(maker)
        self.decide(nameplate_m3_per_day=Decision(maker.capacity, None))
        self.load = m.Load(maker, **self.operation())
        if (upstream := self.upstream) is not None:
            self._take_brine(upstream)

    def operation(self) -> dict[str, Any]:
        """The arguments of its `Load` that say how it starts and stops."""
        names = ("turndown", "start_hours", "start_heat_hours", "standby_share")
        return {name: getattr(self.settings, name) for name in names if hasattr(self.settings, name)}

    def _take_brine(self, upstream: "Maker") -> None:
        fs, maker = self.fs, self.unit
        for item in (maker.sea.temperature, maker.sea.pressure, maker.salinity_feed):
            item.unfix()
        fs.add_component(f"{self.name}_buffer", buffer := m.BrineBuffer(property_package=self.seawater))
        fs.add_component(f"{self.name}_brine_in", m.Arc(source=upstream.brine_port, destination=buffer.inlet))
        fs.add_component(f"{self.name}_feed", m.Arc(source=buffer.outlet, destination=maker.inlet))
        self.load.feed_from, self.load.buffer = upstream.load, buffer
        self.decide(buffer_m3=Decision(buffer.volume, None, kind="size"))
        self.restart()

    def restart(self) -> None:
        if self.upstream is not None:
            self.set_typical("buffer_m3", _TYPICAL_BUFFER_DAYS * self.inputs.demand.capacity_m3_per_day)

    @property
    def brine_port(self) -> Any:
        """Where the next maker takes its brine: from the unit, or from what another maker has left of it."""
        takers = [item for item in self.plant.makers if hasattr(item, "load") and item.load.feed_from is self.load]
        return takers[-1].load.buffer.overflow if takers else self.unit.brine

    def close(self) -> None:
        if not self.is_first:
            least, share = m.parameter("", "Least share of the plant's water", 0.1), self.water / self.plant.made
            self.unit.min_water_share = least
            m.set_limit(least, f"{self.name}.min_water_share", self.settings.min_water_share)
            about = f"the least share of the water from {self.name}"
            m.add_limit(self.unit, "water_share", about, 100 * (share - least), design_only=True)

    # Its flows, as Pyomo expressions in m3/d of 1000 kg

    @property
    def nameplate(self) -> Any:
        return self.load.nameplate

    @property
    def water(self) -> Any:
        """Its mean output."""
        return self.load.nameplate * self.load.running

    @property
    def rated_intake(self) -> Any:
        """All that it takes in at full load, cooling water included."""
        return self.load.intake

    @property
    def rated_feed(self) -> Any:
        """The part of that which is desalted."""
        return self.nameplate / self.unit.recovery

    @property
    def rated_brine(self) -> Any:
        return self.rated_feed - self.nameplate

    @property
    def share_fed(self) -> Any:
        """Its mean feed over `rated_feed`."""
        return self.load.running

    @property
    def salinity_fed(self) -> Any:
        """The salt in its feed, by mass."""
        return self.unit.salinity_feed

    @property
    def salt_passed(self) -> Any:
        """The mean flow of salt in its product."""
        salt = self.unit.component(self.unit.product_port).flow_mass_phase_comp[0, "Liq", "TDS"]
        return salt * 86.4 * unit("m**3/day") / unit("kg/s")

    def leaves_brine(self, inputs: Any) -> bool:
        """Whether its salt leaves as a liquid."""
        return True

    # Solving

    @property
    def product_flow(self) -> Any:
        """The variable, in kg/s, from which its estimate takes its size."""
        return self.unit.product_flow

    @property
    def size(self) -> Any:
        """The variable that, when pinned, settles how much it can make."""
        return self.unit.capacity

    @property
    def typical_share(self) -> float:
        """Of the plant's water."""
        if not self.is_first:
            return self.settings.min_water_share
        return max(1 - sum(maker.typical_share for maker in self.plant.makers[1:]), 0.01)

    def hold_typical_sizes(self) -> None:
        if not self.is_first and not self.size.fixed:
            self.size_by(f"{self.name}_share", self.water == self.typical_share * self.plant.made)

    def prepare(self) -> None:
        if (buffer := self.load.buffer) is None:
            return self.unit.prepare()
        for arriving, port in ((buffer.inlet.arcs()[0].source, buffer.inlet), (buffer.inlet, self.unit.inlet)):
            for name, member in port.vars.items():
                for index in member:
                    m.guess(member[index], arriving.vars[name][index])
        self.unit.prepare()
        taken, offered = (sum(port.flow_mass_phase_comp.values()) for port in (self.unit.inlet, buffer.inlet))
        m.guess(buffer.share_taken, taken / offered)
        buffer.prepare()

    def figures(self, hours: "pd.DataFrame") -> dict[str, Any]:
        own = {"capacity_factor": m.value(self.load.running)} | self.own_figures()
        if self.is_alone:
            return own
        own |= {"water_share": m.value(self.water / self.plant.made), "starts_per_year": self.plant.starts(self.load)}
        return {f"{self.name}_{name.removeprefix(f'{self.name}_')}": figure for name, figure in own.items()}

    def own_figures(self) -> dict[str, Any]:
        """Its figures. In a plant with several makers, each gets its name before it."""
        return {}

    def heat_kwh_per_m3(self, heat_duty: Any) -> float:
        return m.value(heat_duty / unit("W")) / 1000 / (m.value(self.nameplate) / 24)


def _with_defaults(section: type[Section], defaults: Mapping[str, Any]) -> type[Section]:
    fields = section.model_fields
    if unknown := set(defaults) - set(fields):
        raise InputError(f"The water maker has no setting {min(unknown)!r}. It has {', '.join(fields)}.")
    changed: dict[str, Any] = {
        name: (fields[name].annotation, setting(default, fields[name].description or "", *bounds(fields[name])))
        for name, default in defaults.items()
    }
    return create_model("Settings", __base__=section, **changed) if changed else section
