"""The compiled loop behind `hourly.account`. Design, rating and replay all run it.

It runs several years side by side, one in each lane. They share their rules and differ in their sizes. Every array
whose last axis is the lanes is taken with `read`.
"""

import numpy as np

from solardesal.hourly.compiled import compiled, inlined
from solardesal.hourly.lanes import WIDTH, Lanes, add, first, greater, in_all, in_any, lesser, pick, read, spread, write

POWER_BLOCK, PV, BATTERY, GRID = range(4)  # what a maker may run on
WATER, HEAT, POWER, MADE, FEED, BRINE, STANDBY, BUFFER = range(8)  # a machine's rates, and the size of its buffer
# 1 over: its water, that and later makers' water, its heat, its power less what it makes, and its feed
PER_WATER, PER_WATER_ONWARD, PER_HEAT, PER_NET, PER_FEED, RATES = range(8, 14)
TURNDOWN, START_HOURS, START_HEAT, SUPPLY, UPSTREAM = range(5)  # its rules
ON, WARMING, HEAT_OWED, BUFFERED, BRINE_OUT = range(5)  # its state
STORE, LOSS, BACKUP_SHARE, PER_TRACE, STORE_EFFICIENCY, BATTERY_SIZE, BATTERY_EFFICIENCY, TANK = range(8)
FIELD, ARRAY, PUMPS, DEMAND = range(8, 12)  # the sizes go on with the factors on the series
# What is added up over each day; a load for each machine follows. Then the tank's extremes, and a mark of the state.
BACKUP, TRACE, METER, IMPORTS, METER_PREMIUM, IMPORT_PREMIUM, DELIVERED, MADE_WATER, LOADS = range(9)
LOWEST, HIGHEST, MARK = range(3)
COLUMNS = 13  # the buses' columns of `Hours`

_PATIENCE, _MAX_PASSES = 5, 20
_RAMP = 0.15  # of full load: the width of a smoothed step
_OUTLOOK_HOURS = 3  # a machine that pays to start does so only if these next hours bring enough heat
STANDBY_RESERVE_HOURS = 16.0  # makers leave this much standby energy in the battery
_BACKUP_LEVEL = 0.25  # with a tank, fuel is burnt only to keep it this full
_CYCLE_HOURS = 4.0  # a maker held below its turndown by a full tank stops and starts, storing this many hours' output
_PLENTY = 1e30
_UNMET, _MAY_MEET, _DONE = 0.0, 1.0, 2.0  # whether a lane's pass began where its last one ended, or it has finished


@inlined
def _in_hour(series: np.ndarray, hour: int) -> Lanes:
    """A series has a column for each lane, or one for all."""
    return read(series, (hour,)) if series.shape[1] > 1 else spread(series[hour, 0])


@inlined
def _step_up(amount: Lanes, least: float, smooth: bool) -> Lanes:
    """1 where `amount` reaches `least`, and 0 below it."""
    if smooth and least > 0:
        return lesser(greater(0.5 + (amount - least) * (1 / min(_RAMP, least)), 0.0), 1.0)
    return pick(amount >= least, 1.0, 0.0)


@inlined
def _operate(
    rule: tuple[float, float, float],
    state: tuple[Lanes, Lanes, Lanes],
    wanted: Lanes,
    heat: Lanes,
    other: Lanes,
    outlook: Lanes,
    smooth: bool,
) -> tuple[tuple[Lanes, Lanes, Lanes], Lanes, Lanes, Lanes, Lanes]:
    """Run a machine for an hour. All are shares of its full load: what is `wanted`, and what heat and all else allow.

    Returns its new state, its load, the heat spent on starting, its starts, and the share of the hour on standby.
    """
    (least, start_hours, start_heat), (was_on, warming, owed), possible = rule, state, lesser(heat, other)
    if in_all((was_on == 1) & (warming + owed == 0) & (lesser(possible, wanted) >= least + _RAMP)):  # the usual hour
        return state, lesser(possible, wanted), spread(0.0), spread(0.0), spread(0.0)
    running = _step_up(possible, least, smooth)
    if start_heat > 0:
        running *= was_on + (1 - was_on) * _step_up(outlook, start_heat + 2 * least, smooth)
    duty = pick(wanted >= max(least, 1e-3), 1.0, wanted * (1 / max(least, 1e-3)))
    on = running * duty * lesser(possible * 1e3, 1.0)
    starts = greater(on - was_on, 0.0) + running * duty * (1 - duty) / _CYCLE_HOURS
    warming = lesser(warming + starts * start_hours, on * start_hours)
    owed = lesser(owed + starts * start_heat, on * start_heat)
    paid, waited = lesser(owed, heat), lesser(warming, 1.0)
    load = running * lesser(heat - paid, lesser(other, wanted) * (1 - waited))
    return (on, warming - waited, owed - paid), load, paid, starts, 1 - on * (1 - waited)


@compiled
def _run_pass(
    series: tuple[np.ndarray, ...],
    shared: tuple[np.ndarray, ...],
    switches: tuple[bool, ...],
    sizes: np.ndarray,
    rates: np.ndarray,
    ceilings: np.ndarray,
    carried: tuple[np.ndarray, np.ndarray],
    days: tuple[np.ndarray, np.ndarray],
    record: tuple[np.ndarray, np.ndarray],
    hours: int,
) -> bool:
    """Run the hours from what is `carried`, and leave its last values there. True if every lane met its last pass."""
    (field, pv, pumps, demand), (months, order, rules, premiums), (levels, state) = series, shared, carried
    (is_traced, has_grid, block_sells, smooth), (sums, ends), (out, by_machine) = switches, days, record
    store_size, loss, backup_share = read(sizes, (STORE,)), read(sizes, (LOSS,)), read(sizes, (BACKUP_SHARE,))
    battery_size, tank_size = read(sizes, (BATTERY_SIZE,)), read(sizes, (TANK,))
    store_efficiency, battery_efficiency = read(sizes, (STORE_EFFICIENCY,)), read(sizes, (BATTERY_EFFICIENCY,))
    field_factor, pv_factor = read(sizes, (FIELD,)), read(sizes, (ARRAY,))
    pumps_factor, demand_factor = read(sizes, (PUMPS,)), read(sizes, (DEMAND,))
    block, zero, plenty, is_recorded = len(rules) - 1, spread(0.0), spread(_PLENTY), len(out) > 0
    has_field, has_tank, has_block = len(field) > 0, len(demand) > 0, in_any(read(rates, (0, block, POWER)) > 0)
    has_backup, reserve = in_any(backup_share > 0), zero
    for month in range(12):
        for m in range(block + 1):
            reserve += read(rates, (month, m, STANDBY))
    reserve = lesser(STANDBY_RESERVE_HOURS * reserve / 12, battery_size)
    stored, charge, tank, standing = read(levels, (0,)), read(levels, (1,)), read(levels, (2,)), read(levels, (3,))

    for day in order:
        month, lowest, highest = months[day], plenty, zero
        for row in range(sums.shape[1]):
            write(sums, (day, row), zero)
        for hour in range(24 * day, min(24 * day + 24, hours)):
            # The field's pumps come first. Off the grid, heat that they cannot be run for is lost.
            used = _in_hour(pumps, hour) * pumps_factor if len(pumps) else zero
            direct = (_in_hour(pv, hour) * pv_factor if len(pv) else zero) - used
            collected, missed = (_in_hour(field, hour) * field_factor if has_field else zero), zero
            is_out = direct + charge < 0
            if not has_grid and in_any(is_out):
                missed = pick(is_out, greater(collected, 0.0) * (0 - direct - charge) / used, 0.0)
                used, direct = pick(is_out, used + direct + charge, used), pick(is_out, 0 - charge, direct)
            heat = stored + collected - missed - loss
            lacking, heat = greater(0 - heat, 0.0), greater(heat, 0.0)
            trace, cooled = (lacking, zero) if is_traced else (zero, lacking)
            if is_traced:
                used, direct = used + trace * read(sizes, (PER_TRACE,)), direct - trace * read(sizes, (PER_TRACE,))

            due = _in_hour(demand, hour) * demand_factor if has_tank else plenty
            room, urgent = tank_size - tank + due, _BACKUP_LEVEL * tank_size - tank + due
            water = made = heat_used = offered = drive = zero

            # The power block makes its offer before the makers run, and gives back the heat that they leave unused.
            for turn in range(-1 if has_block else 0, block):
                m = block if turn < 0 else turn
                rated_water, rated_heat = read(rates, (month, max(turn, 0), WATER)), read(rates, (month, m, HEAT))
                rated_power, rated_made = read(rates, (month, m, POWER)), read(rates, (month, m, MADE))
                wanted = spread(1.0)
                if len(ceilings):
                    wanted = read(ceilings, (m, hour)) if ceilings.shape[2] > 1 else spread(ceilings[m, hour, 0])
                if has_tank and not (turn < 0 and block_sells):
                    # Makers share the room in a nearly full tank, but none holds back while the demand goes short.
                    shared_room = room * read(rates, (month, max(turn, 0), PER_WATER_ONWARD))
                    unmet_demand = (room - tank_size) * read(rates, (month, max(turn, 0), PER_WATER))
                    share = greater(greater(shared_room, unmet_demand), 0.0)
                    wanted = pick(rated_water > 0, lesser(wanted, share), wanted)
                net, other, upstream = rated_power - rated_made, plenty, int(rules[m, UPSTREAM])
                if turn < 0:
                    supplied = direct if rules[0, SUPPLY] >= PV else 0 - plenty
                    is_needed = (wanted > 0) & (supplied < wanted * read(rates, (month, 0, POWER)))
                    wanted = spread(1.0) if block_sells else pick(is_needed, 1.0, 0.0)
                elif rules[m, SUPPLY] < GRID:
                    spare = direct + charge - reserve if rules[m, SUPPLY] == BATTERY else direct
                    offer = drive + (greater(spare, 0.0) if rules[m, SUPPLY] >= PV else zero)
                    other = pick(net > 0, offer * read(rates, (month, m, PER_NET)), plenty)
                if upstream >= 0:
                    brine = read(state, (m, BUFFERED)) + read(state, (upstream, BRINE_OUT))
                    other = lesser(other, brine * read(rates, (month, m, PER_FEED)))

                was = read(state, (m, ON)), read(state, (m, WARMING)), read(state, (m, HEAT_OWED))
                allowed, outlook, is_heated = plenty, plenty, rated_heat > 0
                if has_field and in_any(is_heated):
                    per_heat = read(rates, (month, m, PER_HEAT))
                    allowed = outlook = greater(heat, 0.0) * per_heat
                    if has_backup:
                        fired = pick(rated_water == 0, wanted, lesser(wanted, urgent / rated_water))
                        allowed += backup_share * greater(fired - allowed, 0.0)
                        outlook = allowed + backup_share * _OUTLOOK_HOURS
                    coming = zero
                    for ahead in range(hour + 1, hour + 1 + _OUTLOOK_HOURS):
                        coming += greater(_in_hour(field, ahead if ahead < hours else ahead % hours), 0.0)
                    outlook += pick(allowed > 0, coming * field_factor * per_heat, 0.0)
                    allowed, outlook = pick(is_heated, allowed, plenty), pick(is_heated, outlook, plenty)

                rule = rules[m, TURNDOWN], rules[m, START_HOURS], rules[m, START_HEAT]
                now, load, warm_up, starts, idle = _operate(rule, was, wanted, allowed, other, outlook, smooth)
                write(state, (m, ON), now[0])
                write(state, (m, WARMING), now[1])
                write(state, (m, HEAT_OWED), now[2])
                if is_recorded:
                    by_machine[0, m, hour], by_machine[1, m, hour] = first(load), first(starts)
                taken, standby = (load + warm_up) * rated_heat, idle * read(rates, (month, m, STANDBY))
                heat, heat_used, used, direct = heat - taken, heat_used + taken, used + standby, direct - standby
                if turn < 0:
                    offered, drive = load, load * rated_power
                    continue
                add(sums, (day, LOADS + m), load)
                if has_block:
                    from_pv = greater(direct, 0.0) if rules[m, SUPPLY] >= PV else zero
                    from_block = lesser(greater(load * net - from_pv, 0.0), drive)
                    drive, direct = drive - from_block, direct + from_block
                direct, used, made = direct - load * net, used + load * rated_power, made + load * rated_made
                water, room, urgent = water + load * rated_water, room - load * rated_water, urgent - load * rated_water
                write(state, (m, BRINE_OUT), load * read(rates, (month, m, BRINE)))
                if upstream >= 0:
                    brine = read(state, (m, BUFFERED)) + read(state, (upstream, BRINE_OUT))
                    left = greater(brine - load * read(rates, (month, m, FEED)), 0.0)
                    buffered = lesser(left, read(rates, (month, m, BUFFER)))
                    write(state, (m, BUFFERED), buffered)
                    write(state, (upstream, BRINE_OUT), left - buffered)
                    if is_recorded:
                        by_machine[2, m, hour] = first(buffered)

            if has_block:
                rated_power, rated_made = read(rates, (month, block, POWER)), read(rates, (month, block, MADE))
                unused = zero if block_sells else pick(rated_power > 0, lesser(drive / rated_power, offered), offered)
                load, given_back = offered - unused, unused * read(rates, (month, block, HEAT))
                heat, heat_used = heat + given_back, heat_used - given_back
                direct += load * rated_made + (drive if block_sells else zero)
                made += load * (rated_power + rated_made)
                add(sums, (day, LOADS + block), load)
                if is_recorded:
                    by_machine[0, block, hour] = first(load)

            backup = pick(backup_share > 0, greater(0 - heat, 0.0), 0.0)
            gain = greater(heat, 0.0) - cooled - stored
            stored += pick(gain > 0, gain * store_efficiency, gain)
            spilled, stored = greater(stored - store_size, 0.0), lesser(stored, store_size)

            charge += pick(direct > 0, direct * battery_efficiency, direct)
            surplus, short = greater(charge - battery_size, 0.0) * (1 / battery_efficiency), greater(0 - charge, 0.0)
            charge = lesser(greater(charge, 0.0), battery_size)
            meter = short - surplus if has_grid else zero

            delivered = lesser(tank + water, due)
            tank = lesser(tank + water - delivered, tank_size)
            lowest, highest = lesser(lowest, tank), greater(highest, tank)

            add(sums, (day, BACKUP), backup)
            add(sums, (day, TRACE), trace)
            add(sums, (day, METER), meter)
            add(sums, (day, IMPORTS), greater(meter, 0.0))
            add(sums, (day, DELIVERED), delivered)
            add(sums, (day, MADE_WATER), water)
            if len(premiums):
                add(sums, (day, METER_PREMIUM), premiums[hour] * meter)
                add(sums, (day, IMPORT_PREMIUM), premiums[hour] * greater(meter, 0.0))
            if is_recorded:  # off the grid only standby can be short, and it is then switched off
                unmet, lost = (zero, zero) if has_grid else (short, surplus)
                out[0, hour], out[1, hour] = first(stored), first(spilled / store_efficiency + missed)
                out[2, hour], out[3, hour], out[4, hour] = first(heat_used), first(backup), first(trace)
                out[5, hour], out[6, hour], out[7, hour] = first(charge), first(lost), first(used - unmet)
                out[8, hour], out[9, hour], out[10, hour] = first(made), first(meter), first(water)
                out[11, hour], out[12, hour] = first(delivered), first(tank)

        mark = stored + 1.1 * charge + 1.3 * tank
        for m in range(block + 1):
            for row in range(BRINE_OUT):
                mark += (1.7 + 0.37 * row) * read(state, (m, row))
        has_met = (standing == _DONE) | ((standing == _MAY_MEET) & (read(ends, (day, MARK)) == mark))
        for row, end in enumerate((lowest, highest, mark)):
            write(ends, (day, row), end)
        if in_all(has_met):  # the rest of this pass repeats the last
            return True

    for row, level in enumerate((stored, charge, tank, pick(has_met, _DONE, standing))):
        write(levels, (row,), level)
    return False


@compiled
def run_until_periodic(
    series: tuple[np.ndarray, ...],
    shared: tuple[np.ndarray, ...],
    switches: tuple[bool, ...],
    sizes: np.ndarray,
    rates: np.ndarray,
    ceilings: np.ndarray,
    carried: tuple[np.ndarray, np.ndarray],
    days: tuple[np.ndarray, np.ndarray],
    record: tuple[np.ndarray, np.ndarray],
    hours: int,
    totals: np.ndarray,
    tank: np.ndarray,
) -> None:
    """A store forgets how it began on first filling or emptying, so a second pass soon meets the first.

    Rarely, starts and stops around a level of the tank make one year differ from the next for ever. The year that is
    then kept is one that ends with no less water than it began with.

    `carried`, `totals` and `tank` begin as zeros. `totals` gets each month's sums, and the first row of `tank` gets the
    tank's lowest level. `record` gets the first lane's hours, unless it is empty.
    """
    (levels, _), (sums, ends), months = carried, days, shared[0]
    lowest, began, drift, is_finished = tank[0], tank[1], tank[2], tank[3]
    write(levels, (2,), read(sizes, (TANK,)))
    for passes in range(2 * _MAX_PASSES):
        write(tank, (1,), read(levels, (2,)))
        all_met = _run_pass(series, shared, switches, sizes, rates, ceilings, carried, days, record, hours)
        for lane in range(WIDTH):
            if is_finished[lane]:
                continue
            low, high, size, level = _PLENTY, 0.0, sizes[TANK, lane], levels[2, lane]
            for day in range(len(ends)):
                low, high = min(low, ends[day, LOWEST, lane]), max(high, ends[day, HIGHEST, lane])
            before, drift[lane] = drift[lane], level - began[lane]
            is_given_up = passes >= _MAX_PASSES and (drift[lane] >= 0 or passes == 2 * _MAX_PASSES - 1)
            if all_met or levels[3, lane] == _DONE or is_given_up:
                is_finished[lane], levels[3, lane], lowest[lane] = 1.0, _DONE, low
                for day in range(len(sums)):
                    for row in range(sums.shape[1]):
                        totals[lane, months[day], row] += sums[day, row, lane]
                continue
            is_steady = low > 0 and high < size and abs(drift[lane] - before) < 0.01 * abs(drift[lane])
            # A full tank forgets nothing while the heat that it turns away waits in the store.
            is_sinking = low > 0 and passes >= _PATIENCE and max(drift[lane], before) < 0
            if is_steady or is_sinking:  # the tank would take years to drift to empty or to full
                levels[2, lane] = max(level - low, 0.0) if drift[lane] < 0 else level + size - high
            levels[3, lane] = _UNMET if is_steady or is_sinking else _MAY_MEET
        if in_all(read(tank, (3,)) > 0):
            return


@compiled
def interleave(series: tuple[np.ndarray, ...], packed: np.ndarray) -> None:
    """Put one series in each lane, a stretch at a time so that what is written stays in the cache."""
    for start in range(0, len(packed), 256):
        for lane, one in enumerate(series):
            for hour in range(start, min(start + 256, len(packed))):
                packed[hour, lane] = one[hour]
