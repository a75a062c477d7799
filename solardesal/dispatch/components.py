"""The kinds of component that a bus takes. Nothing heavy is imported here.

In a flowsheet, each size and flow is a Pyomo expression with units. In a `Year`, it is a number in one unit for each
bus, with stores in that unit times hours; or a column of numbers, with a row for each variant of the year.
"""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias, TypeVar

from solardesal.aliases import Expr
from solardesal.errors import InputError

Amount: TypeAlias = Any  # a Pyomo expression, a number or a column
Profile: TypeAlias = Any  # a value for each hour; in a flowsheet, also a function that gives those
Kind = TypeVar("Kind")


class Bus(IntEnum):
    HEAT = 0
    ELECTRICITY = 1
    WATER = 2


HEAT, ELECTRICITY, WATER = Bus


class Supply(IntEnum):
    """The electricity that a converter may run on. Each level includes those before it."""

    DRIVERS = 0
    SOURCES = 1
    STORES = 2
    GENERATORS = 3
    POWER_BLOCK, PV, BATTERY, GRID = 0, 1, 2, 3  # their usual cases


class Duty(IntEnum):
    """When a generator may run."""

    ALWAYS = 0  # whenever the sources and the stores fall short
    FOR_THE_TANK = 1  # as far as is needed to keep the water stores at its `tank_level`
    FOR_LOSSES = 2  # only to make good the losses of a heat bus that is empty


@dataclass(frozen=True, eq=False)
class Component:
    """Its `name` heads its column of the hours and its row of the tables."""

    name: str
    bus: Bus


@dataclass(frozen=True, eq=False)
class Demand(Component):
    """Takes `size` times `profile` in each hour, before any converter runs.

    Args:
        mean: in a flowsheet, the mean of that product, if the flowsheet has a variable for it.
    """

    size: Amount
    profile: Profile
    _: KW_ONLY
    mean: Expr = None


@dataclass(frozen=True, eq=False)
class Source(Component):
    """Offers `size` times `profile` in each hour. What is not taken or stored is spilled.

    Args:
        mean: in a flowsheet, the mean of that product, if the flowsheet has a variable for it.
        auxiliary: the electricity that it needs in order to run, as for a field's pumps.
        settings: in a flowsheet, a `Coordinate` for each argument of a `profile` that is a function.
    """

    size: Amount
    profile: Profile
    _: KW_ONLY
    mean: Expr = None
    auxiliary: Demand | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Store(Component):
    """Holds up to `size` of what is spare, and gives it back when its bus is short.

    Args:
        loss: the steady flow that it loses.
        efficiency: the share of what goes in that comes back.
        rate: the largest flow in or out; unlimited by default.
    """

    size: Amount
    _: KW_ONLY
    loss: Amount = None
    efficiency: Amount = 1.0
    rate: Amount = None


class Meter(NamedTuple):
    """The variables of a connection that trades both ways. A premium is a flow times its price factor less 1."""

    net: Expr
    exports: Expr
    import_premium: Expr = None
    export_premium: Expr = None


@dataclass(frozen=True, eq=False)
class Generator(Component):
    """Gives what is called for, from its least load up to its `size`, which is unlimited by default.

    Args:
        output: in a flowsheet, the variable for its mean flow, which the hours set and its costing pays for.
        least_load: the share of its size below which it does not run. What it then makes in excess is spare.
        duty: when it may run.
        share, tank_level: with `Duty.FOR_THE_TANK`, the share of each hour's shortfall that it makes up, and the share
            of the water stores that it keeps full.
        electricity: what it uses for each unit of its output, with `Duty.FOR_LOSSES`.
        ceiling: the share of its size that is in service in each hour.
        price_factors: each hour's price over the flat one.
        meter: makes it take its bus's surplus. In a flowsheet it is a `Meter`; in a `Year`, anything true.
        most_share: if a limit of the flowsheet caps its share of the loads' use, that share, for the screen to heed.
    """

    size: Amount = None
    _: KW_ONLY
    output: Expr = None
    least_load: Amount = 0.0
    duty: Duty = Duty.ALWAYS
    share: Amount = 1.0
    tank_level: Amount = 0.25
    electricity: Amount = 0.0
    ceiling: Profile = None
    price_factors: Profile = None
    meter: Any = None
    most_share: Expr = None

    def __post_init__(self) -> None:
        if self.duty == Duty.FOR_LOSSES and self.bus != HEAT:
            raise InputError(f"{self.name} is not on the heat bus, so its duty cannot be FOR_LOSSES. Choose another.")
        only_for = {"electricity": Duty.FOR_LOSSES, "share": Duty.FOR_THE_TANK, "tank_level": Duty.FOR_THE_TANK}
        for name, duty in only_for.items():
            is_default = isinstance(given := getattr(self, name), float) and given == getattr(Generator, name)
            if self.duty != duty and not is_default:
                raise InputError(f"The {name} of {self.name} has no effect until its duty is {duty.name}. Drop it.")


@dataclass(frozen=True, eq=False)
class Converter:
    """Takes from some buses and gives to others. In a flowsheet, a `Load` stands for it.

    The arguments from `water` to `standby` are rates at full load: one number, or one for each month.

    Args:
        water: water made.
        heat: heat used; negative for heat that it gives.
        power: electricity used.
        made: electricity made in step with the load, as by a turbine whose exhaust heats a distiller.
        offer: makes it a driver, such as a power block, which offers this electricity and runs as far as it is taken.
        feed: brine taken from the converter named `upstream`.
        brine: brine given to a converter downstream.
        standby: electricity used while it is idle or starting.
        turndown: the least share of full load at which it runs.
        start_hours: the time after each start in which it makes nothing.
        start_heat_hours: the heat that each start takes, in hours of the rated heat.
        supply: the electricity that it may run on.
        buffer: the size of the tank in which its feed waits.
        ceiling: its largest load in each hour.
        sells: makes a driver run whenever it can, and give to the bus whatever is not taken.
    """

    name: str
    _: KW_ONLY
    water: Amount = 0.0
    heat: Amount = 0.0
    power: Amount = 0.0
    made: Amount = 0.0
    offer: Amount = None
    feed: Amount = 0.0
    brine: Amount = 0.0
    standby: Amount = 0.0
    turndown: float = 0.0
    start_hours: float = 0.0
    start_heat_hours: float = 0.0
    supply: Supply = Supply.GENERATORS
    upstream: str | None = None
    buffer: Amount = 0.0
    ceiling: Profile = None
    sells: bool = False


AnyComponent: TypeAlias = Source | Demand | Store | Generator | Converter


def all_of(components: Iterable[object], kind: type[Kind], bus: Bus | None = None) -> list[Kind]:
    """Those of one kind, in order, on this bus or on any."""
    return [item for item in components if isinstance(item, kind) and bus in (None, getattr(item, "bus", None))]
