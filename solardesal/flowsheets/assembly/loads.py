"""What the hourly dispatch must know of a water maker or a power block."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solardesal.dispatch.components import Supply
from solardesal.property_packages.algebra import unit

_PER_DAY = 86.4 * unit("m**3/day") / unit("kg/s")  # at 1000 kg/m3


@dataclass(eq=False)
class Load:
    """A unit that starts, runs and stops as one, with whatever runs in step with it.

    For a unit built on `WaterMakerData`, only the first five arguments are of interest.

    Args:
        turndown: the least share of full load at which it runs.
        start_hours: the time after each start in which it makes nothing.
        start_heat_hours: the heat that each start takes, in hours of the rated heat.
        standby_share: electricity used while idle, as a share of that used at full load.
        generator_standby_share: likewise, as a share of that made at full load.
        followers: other units whose `electricity` is used in its hours.
        generators: units whose `power` is made in its hours.
        feed_from: the load whose brine it takes, through `buffer`, a `BrineBuffer`.
        supply: what it may run on; by default, all that the plant has.
        heated: the unit that takes its heat; by default the unit itself, if that has heating ports.
        running: the variable for its mean load; by default the unit's `capacity_factor`.
        nameplate: its water at full load, in m3/d; by default the unit's `capacity`.
        intake: all that it takes in at full load, in m3/d.
        own_power: the unit's electricity at full load, where that is not `electricity / running`.
        shape: gives its largest load in each hour, for a maker that the sun drives directly.
        spare: for a power block, the rated power beyond what it offers to the makers.
        sells: for a power block, whether it runs whenever it has heat.
    """

    unit: Any
    turndown: float = 0.3
    start_hours: float = 0.0
    start_heat_hours: float = 0.0
    standby_share: float = 0.0
    generator_standby_share: float = 0.0
    followers: list[Any] = field(default_factory=list)
    generators: list[Any] = field(default_factory=list)
    feed_from: "Load | None" = None
    buffer: Any = None
    supply: Supply | None = None
    heated: Any = None
    running: Any = None
    nameplate: Any = None
    intake: Any = None
    own_power: Any = None
    shape: Callable[[], np.ndarray | None] | None = None
    spare: Any = None
    sells: bool = False

    def __post_init__(self) -> None:
        if self.heated is None and self.unit.component("heating_inlet") is not None:
            self.heated = self.unit
        if self.running is None:
            self.running = self.unit.capacity_factor
        if self.nameplate is None:
            self.nameplate = self.unit.component("capacity")
        if self.intake is None and hasattr(self.unit, "sea"):
            self.intake = self._rated(self.unit.inlet)

    def _rated(self, port: Any) -> Any:
        return sum(port.flow_mass_phase_comp.values()) * _PER_DAY / self.running

    @property
    def name(self) -> str:
        return self.unit.local_name

    @property
    def brine(self) -> Any:
        """At full load, in m3/d."""
        return self._rated(self.unit.brine)

    @property
    def consumers(self) -> list[Any]:
        return [item for item in (self.unit, *self.followers) if item.component("electricity") is not None]

    @property
    def power(self) -> Any:
        """The electricity that it uses at full load."""
        if self.own_power is not None:
            return self.own_power + sum(item.electricity / self.running for item in self.followers)
        return sum(item.electricity / self.running for item in self.consumers)

    @property
    def made(self) -> Any:
        """The electricity that it makes at full load."""
        return sum(item.power / self.running for item in self.generators)
