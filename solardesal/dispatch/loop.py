"""The hourly loop, which keeps the books and calls the rules. Design, rating and replay all run it."""

from typing import NamedTuple

import numpy as np

from solardesal.dispatch import rules, vectors  # noqa: F401  (importing `vectors` registers the type)
from solardesal.dispatch.compiled import compiled_loop, inlined
from solardesal.dispatch.components import ELECTRICITY, HEAT, WATER, Duty
from solardesal.dispatch.lanes import Lanes, first, in_all, in_hour, read, rows, spread, where, write
from solardesal.dispatch.state import PLENTY, Plant

#: What is recorded in each hour of each bus, store and converter. A generator's is its output less its exports.
OF_A_BUS = ("used", "made", "spilled", "unmet", "owed")
OF_A_STORE = ("level", "lost")
OF_A_CONVERTER = ("load", "starts", "buffered")
#: What is added up over each day: these for the water bus, each converter's load, and these for each generator.
WATER_SUMS = ("unmet", "made")
GENERATOR_SUMS = ("output", "exported", "output_premium", "export_premium")

_LOWEST, _HIGHEST, _CHECKSUM = range(3)  # of each day: the water stores' extremes, and a checksum of the state
_PATIENCE = 5  # passes after which water stores that still sink are emptied at once
_MAX_PASSES = 20  # after these, any year that does not borrow water is kept


class Books(NamedTuple):
    """What the loop writes in. Each has the lanes as its last axis, but for `hourly`."""

    daily: np.ndarray  # the sums of the present pass, by day
    ends: np.ndarray  # by day
    monthly: np.ndarray  # the sums of the pass that is kept, by month
    lowest: np.ndarray  # the least water in store during that pass
    hourly: np.ndarray  # the first lane's record, by item and hour; empty if none is wanted


@inlined
def open_hour(plant: Plant, hour: int) -> Lanes:
    """Put the sources, the stores and the generators on their buses. Returns the sources' own electricity."""
    for bus in plant.buses:
        bus.level = bus.drawable = bus.room = bus.firm = 0.0
        bus.spare = bus.offered = bus.used = bus.made = bus.spilled = 0.0
    for store in plant.stores:
        bus = plant.buses[store.bus]
        store.lost = store.loss if store.bus == HEAT else min(store.loss, store.level)
        bus.spare -= store.lost
        bus.level += store.level
        bus.drawable += min(store.level, store.rate)
        bus.room += min((store.size - store.level) / store.efficiency, store.rate)
    for generator in plant.generators:
        generator.capacity = generator.size * in_hour(plant.profiles, generator.ceiling, hour)
        if generator.duty == Duty.ALWAYS:
            plant.buses[generator.bus].firm += generator.capacity
    auxiliary = spread(0.0)
    for source in plant.sources:
        source.output = source.size * in_hour(plant.profiles, source.profile, hour)
        plant.buses[source.bus].spare += source.output
        if source.has_auxiliary:
            auxiliary += source.auxiliary_size * in_hour(plant.profiles, source.auxiliary_profile, hour)
    return auxiliary


@inlined
def run_hour(plant: Plant, hour: int) -> None:
    rules.run_auxiliaries(plant, open_hour(plant, hour))
    rules.keep_warm(plant)
    for demand in plant.demands:
        rules.take(plant.buses[demand.bus], demand.size * in_hour(plant.profiles, demand.profile, hour))
    for driver in plant.drivers:
        rules.offer_drive(plant, driver, hour)
    for maker in plant.makers:
        rules.run_maker(plant, maker, hour)
    for place in range(len(plant.drivers) - 1, -1, -1):  # the last to start is the first to turn down
        rules.follow_load(plant, plant.drivers[place])
    plant.buses[ELECTRICITY].spare += plant.buses[ELECTRICITY].offered
    rules.balance(plant)


@inlined
def _add(sums: np.ndarray, row: int, column: int, amount: Lanes) -> int:
    write(sums, row, column, read(sums, row, column) + amount)
    return column + 1


@inlined
def _add_hour(plant: Plant, daily: np.ndarray, day: int, hour: int) -> None:
    water, column = plant.buses[WATER], 0
    for amount in (water.unmet, water.made):
        column = _add(daily, day, column, amount)
    for converter in plant.converters:
        column = _add(daily, day, column, converter.load)
    for generator in plant.generators:
        premium = in_hour(plant.profiles, generator.prices, hour) - 1
        for amount in (generator.output, generator.exported, premium * generator.output, premium * generator.exported):
            column = _add(daily, day, column, amount)


@inlined
def _record_hour(plant: Plant, record: np.ndarray) -> None:
    place = 0
    for bus in plant.buses:
        for amount in (bus.used, bus.made, bus.spilled, bus.unmet, bus.owed):
            record[place], place = first(amount), place + 1
    for store in plant.stores:
        for amount in (store.level, store.lost):
            record[place], place = first(amount), place + 1
    for converter in plant.converters:
        for amount in (converter.load, converter.starts, converter.buffered):
            record[place], place = first(amount), place + 1
    for generator in plant.generators:
        record[place], place = first(generator.output - generator.exported), place + 1


@inlined
def _take_rates(plant: Plant, rates: np.ndarray) -> None:
    """`rates` is a month's, by converter, and then in the order of these fields."""
    onward = spread(0.0)
    for place in range(len(plant.converters) - 1, -1, -1):
        unit = plant.converters[place]
        unit.water, unit.heat, unit.power = read(rates, place, 0), read(rates, place, 1), read(rates, place, 2)
        unit.made, unit.offer, unit.feed = read(rates, place, 3), read(rates, place, 4), read(rates, place, 5)
        unit.brine, unit.standby = read(rates, place, 6), read(rates, place, 7)
        onward += unit.water
        unit.water_onward = where(unit.water > 0, onward, 0.0)


@inlined
def _water_in_store(plant: Plant) -> Lanes:
    level = spread(0.0)
    for store in plant.stores:
        if store.bus == WATER:
            level += store.level
    return level


@inlined
def _set_water_in_store(plant: Plant, level: Lanes, is_set: bool) -> None:
    for store in plant.stores:
        if store.bus == WATER:
            store.level = where(is_set, min(max(level, 0.0), store.size), store.level)
            level -= store.level


@inlined
def _checksum(plant: Plant) -> Lanes:
    """Of all that one hour hands to the next. The weights are arbitrary, and keep equal changes from cancelling."""
    total = plant.buses[HEAT].owed
    for store in plant.stores:
        total = 1.1 * total + store.level
    for unit in plant.converters:
        total = 1.1 * total + 1.7 * unit.on + 2.07 * unit.warming + 2.44 * unit.heat_owed + 2.81 * unit.buffered
    return total


@inlined
def _run_pass(plant: Plant, rates: np.ndarray, calendar: np.ndarray, books: Books, standing: Lanes) -> Lanes:
    """Run the days in the calendar's order. Returns 1 in the lanes that have met their last pass, and 0 elsewhere.

    `standing` is 1 in lanes that go on from the end of their last pass, 2 in those that have finished, and else 0.
    """
    hours, has_met = plant.profiles.shape[1] - rules.OUTLOOK_HOURS, standing == 2
    for turn in range(len(calendar)):
        day, lowest, highest = calendar[turn, 0], spread(PLENTY), spread(0.0)
        _take_rates(plant, rates[calendar[turn, 1]])
        for column in range(books.daily.shape[1]):
            write(books.daily, day, column, 0.0)
        for hour in range(24 * day, min(24 * day + 24, hours)):
            run_hour(plant, hour)
            _add_hour(plant, books.daily, day, hour)
            level = _water_in_store(plant)
            lowest, highest = min(lowest, level), max(highest, level)
            if len(books.hourly):
                _record_hour(plant, books.hourly[hour])
        checksum = _checksum(plant)
        has_met = (standing == 2) | ((standing == 1) & (read(books.ends, day, _CHECKSUM) == checksum))
        write(books.ends, day, _LOWEST, lowest)
        write(books.ends, day, _HIGHEST, highest)
        write(books.ends, day, _CHECKSUM, checksum)
        if in_all(has_met):  # the rest of this pass would repeat the last
            break
    return where(has_met, 1.0, 0.0)


@inlined
def _keep_pass(calendar: np.ndarray, books: Books, lowest: Lanes, is_kept: bool) -> None:
    write(books.lowest, 0, 0, where(is_kept, lowest, read(books.lowest, 0, 0)))
    for turn in range(len(calendar)):
        for column in range(books.daily.shape[1]):
            amount = where(is_kept, read(books.daily, calendar[turn, 0], column), 0.0)
            _add(books.monthly, calendar[turn, 1], column, amount)


@compiled_loop
def run_year(
    tables: tuple[np.ndarray, ...],
    drivers: int,
    rates: np.ndarray,
    profiles: np.ndarray,
    calendar: np.ndarray,
    is_smooth: bool,
    books: Books,
) -> None:
    """Run the year again and again, until its stores end as they began.

    A store forgets how it began when it first fills or empties, so a second pass soon meets the first. Water stores
    that would take years to drift that far are moved there at once. Rarely, starts and stops make each year differ from
    the next for ever. The year that is then kept is one that ends with no less water than it began with.

    Args:
        tables: the buses, demands, sources, stores, generators and converters, as `dispatch.state` describes them.
        drivers: how many of the converters, at the end, are drivers.
        rates: the converters' rates, by month.
        profiles: each with its first hours repeated at its end, for the outlook.
        calendar: each day's number and month, in the order in which they are run.
    """
    units = rows(tables[5])
    last = len(units) - drivers
    equipment = rows(tables[0]), rows(tables[1]), rows(tables[2]), rows(tables[3]), rows(tables[4]), units
    plant = Plant(*equipment, units[:last], units[last:], profiles, is_smooth)
    size, drift, standing = plant.buses[WATER].size, spread(0.0), spread(0.0)
    _set_water_in_store(plant, size, standing == 0)
    for passes in range(2 * _MAX_PASSES):
        began = _water_in_store(plant)
        has_met = _run_pass(plant, rates, calendar, books, standing) == 1
        level, low, high = _water_in_store(plant), spread(PLENTY), spread(0.0)
        for day in range(len(calendar)):
            low, high = min(low, read(books.ends, day, _LOWEST)), max(high, read(books.ends, day, _HIGHEST))
        before, drift, turn = drift, level - began, spread(passes)
        is_done = has_met | ((turn >= _MAX_PASSES) & (drift >= 0)) | (turn == 2 * _MAX_PASSES - 1)
        _keep_pass(calendar, books, low, is_done & (standing < 2))
        if in_all(is_done | (standing == 2)):
            return
        is_steady = (low > 0) & (high < size) & (max(drift - before, before - drift) < 0.01 * max(drift, -drift))
        # A full tank does not reset the state while the heat that it turns away stays in a store.
        is_sinking = (low > 0) & (turn >= _PATIENCE) & (max(drift, before) < 0)
        is_moved = (is_steady | is_sinking) & (where(is_done, 2.0, standing) < 2)
        _set_water_in_store(plant, where(drift < 0, level - low, level + size - high), is_moved)
        standing = where(is_done | (standing == 2), 2.0, where(is_moved, 0.0, 1.0))
