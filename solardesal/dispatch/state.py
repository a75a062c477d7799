"""What the hourly loop knows of each bus and component. `dispatch.components` explains the fields that they share.

A field of `Lanes` may differ between the variants of a year, and an `int` may not. Flows are means over the hour, so
they are also amounts. A field that ends in `profile`, `ceiling` or `prices` is a row of `Plant.profiles`.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solardesal.dispatch.lanes import Lanes

PLENTY = 1e30  # stands for an amount with no limit


class BusState:
    has_demand: int
    size: Lanes  # of all its stores
    reserve: Lanes  # what converters leave in the stores
    owed: Lanes  # losses that it could not make good, which come first in the next hour
    # At the start of this hour:
    level: Lanes  # in all its stores
    drawable: Lanes  # what the stores can give
    room: Lanes  # what the stores can take
    firm: Lanes  # what the generators that may always run can give
    # So far in this hour:
    spare: Lanes  # all that was given to it, less all that was taken; below zero, stores or generators must make it up
    offered: Lanes  # by drivers, and not yet taken
    used: Lanes  # by demands, auxiliaries and converters
    made: Lanes  # by converters
    spilled: Lanes
    unmet: Lanes


class DemandState:
    bus: int
    size: Lanes
    profile: Lanes


class SourceState:
    bus: int
    has_auxiliary: int
    size: Lanes
    profile: Lanes
    auxiliary_size: Lanes
    auxiliary_profile: Lanes
    output: Lanes  # on offer in this hour


class StoreState:
    bus: int
    size: Lanes
    loss: Lanes
    efficiency: Lanes
    rate: Lanes
    level: Lanes
    lost: Lanes  # in this hour


class GeneratorState:
    bus: int
    duty: int
    has_meter: int
    size: Lanes
    least_load: Lanes
    share: Lanes
    tank_level: Lanes
    electricity: Lanes
    ceiling: Lanes
    prices: Lanes
    capacity: Lanes  # in service in this hour
    output: Lanes  # in this hour
    exported: Lanes  # in this hour


class ConverterState:
    supply: int
    upstream: int  # its place among the converters, or -1
    sells: int
    # This month's rates at full load:
    water: Lanes
    heat: Lanes
    power: Lanes
    made: Lanes
    offer: Lanes
    feed: Lanes
    brine: Lanes
    standby: Lanes
    water_onward: Lanes  # its own water and that of all later converters
    # Its settings:
    turndown: Lanes
    start_hours: Lanes
    start_heat_hours: Lanes
    buffer: Lanes
    ceiling: Lanes
    # What it carries from hour to hour:
    on: Lanes  # the share of the hour
    warming: Lanes  # hours of its start that are still to pass
    heat_owed: Lanes  # of its start's heat, in hours of the rated heat
    buffered: Lanes  # brine that waits for it
    # In this hour:
    load: Lanes
    starts: Lanes
    brine_left: Lanes  # of its own brine, what no later converter has taken


class Plant(NamedTuple):
    """`converters` holds `makers`, which are all but the drivers, and then `drivers`."""

    buses: Sequence[BusState]
    demands: Sequence[DemandState]
    sources: Sequence[SourceState]
    stores: Sequence[StoreState]
    generators: Sequence[GeneratorState]
    converters: Sequence[ConverterState]
    makers: Sequence[ConverterState]
    drivers: Sequence[ConverterState]
    profiles: np.ndarray  # a row of hourly values for each
    is_smooth: bool
