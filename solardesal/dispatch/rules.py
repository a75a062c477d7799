"""How a plant is run in an hour. `docs/hours.md` states the same rules in words, under the same names."""

from solardesal.dispatch.compiled import inlined
from solardesal.dispatch.components import ELECTRICITY, HEAT, WATER, Duty, Supply
from solardesal.dispatch.lanes import Lanes, in_all, in_hour, spread, where
from solardesal.dispatch.state import PLENTY, BusState, ConverterState, Plant

STANDBY_RESERVE_HOURS = 16.0  # converters leave this much of their standby in the stores of electricity: one night's
OUTLOOK_HOURS = 3  # a converter that pays heat to start looks this far ahead
CYCLE_HOURS = 4.0  # a maker that a full tank holds below its turndown stops and starts once in this time
RAMP = 0.15  # of full load: the width of a step from off to on, where the year is smoothed
TRICKLE = 1e-3  # of full load: with less than this, a converter that has no turndown is only partly on


@inlined
def take(bus: BusState, amount: Lanes) -> None:
    bus.spare -= amount
    bus.used += amount


@inlined
def give(bus: BusState, amount: Lanes) -> None:
    bus.spare += amount
    bus.made += amount


@inlined
def load_for(amount: Lanes, rate: Lanes) -> Lanes:
    """The load that this amount is enough for. A converter that has no such flow is not limited by it."""
    return where(rate > 0, amount / max(rate, 1 / PLENTY), PLENTY)


@inlined
def shortfall(bus: BusState) -> Lanes:
    """What the bus lacks after its stores and its firm generators have given all they can."""
    return max(-(bus.spare + bus.drawable + bus.firm), 0.0)


# Before the converters run


@inlined
def run_auxiliaries(plant: Plant, needed: Lanes) -> None:
    """The sources' own electricity comes first. If some is lacking, they all lose that share of their output."""
    power = plant.buses[ELECTRICITY]
    take(power, needed)
    lacking = min(shortfall(power), needed)
    if in_all(lacking == 0):
        return
    take(power, -lacking)
    for source in plant.sources:
        if source.has_auxiliary:
            missed = max(source.output, 0.0) * lacking / max(needed, 1 / PLENTY)
            plant.buses[source.bus].spare -= missed
            plant.buses[source.bus].spilled += missed


@inlined
def keep_warm(plant: Plant) -> None:
    """Heat that is lost while the stores are empty comes from a generator with that duty, or else from later hours."""
    heat = plant.buses[HEAT]
    heat.spare -= heat.owed
    lacking = shortfall(heat)
    heat.spare += lacking
    for generator in plant.generators:
        if generator.duty == Duty.FOR_LOSSES:
            generator.output = min(lacking, generator.capacity)
            lacking -= generator.output
            take(plant.buses[ELECTRICITY], generator.output * generator.electricity)
    heat.owed = lacking


# What limits a converter's load


@inlined
def wanted_load(plant: Plant, maker: ConverterState, hour: int) -> Lanes:
    """Makers share the room in nearly full tanks by nameplate, but none holds back while the demand goes short."""
    water, ceiling = plant.buses[WATER], in_hour(plant.profiles, maker.ceiling, hour)
    if not water.has_demand:
        return ceiling
    share_of_room = load_for(water.room - water.spare, maker.water_onward)
    for_the_demand = load_for(-water.spare - water.drawable, maker.water)
    return min(ceiling, max(max(share_of_room, for_the_demand), 0.0))


@inlined
def on_offer(bus: BusState, supply: int) -> Lanes:
    """What a converter may take, other than from generators that are kept for the tank."""
    if supply == Supply.DRIVERS:
        return bus.offered
    amount = bus.spare
    if supply >= Supply.STORES:
        amount += bus.drawable - bus.reserve
    if supply >= Supply.GENERATORS:
        amount += bus.firm
    return bus.offered + max(amount, 0.0)


@inlined
def topped_up(plant: Plant, bus: int, rate: Lanes, allowed: Lanes, wanted: Lanes, water_rate: Lanes) -> Lanes:
    """A generator that is kept for the tank raises the `allowed` load towards that which keeps its level there."""
    water = plant.buses[WATER]
    promised = shortfall(plant.buses[bus])  # to earlier converters
    for generator in plant.generators:
        if generator.bus == bus and generator.duty == Duty.FOR_THE_TANK:
            called = wanted
            if water.has_demand:
                called = min(
                    wanted, load_for(generator.tank_level * water.size - water.level - water.spare, water_rate)
                )
            left, promised = max(generator.capacity - promised, 0.0), max(promised - generator.capacity, 0.0)
            allowed += min(generator.share * max(called - allowed, 0.0), load_for(left, rate))
    return allowed


@inlined
def load_on_heat(plant: Plant, converter: ConverterState, wanted: Lanes, water_rate: Lanes) -> Lanes:
    allowed = load_for(on_offer(plant.buses[HEAT], Supply.GENERATORS.value), converter.heat)
    return topped_up(plant, HEAT.value, converter.heat, allowed, wanted, water_rate)


@inlined
def load_on_power(plant: Plant, maker: ConverterState, wanted: Lanes) -> Lanes:
    net = maker.power - maker.made
    allowed = load_for(on_offer(plant.buses[ELECTRICITY], maker.supply), net)
    if maker.supply < Supply.GENERATORS:
        return allowed
    return topped_up(plant, ELECTRICITY.value, net, allowed, wanted, maker.water)


@inlined
def heat_outlook(plant: Plant, converter: ConverterState, on_heat: Lanes, hour: int) -> Lanes:
    """The hours at full load that there is heat for: now, and in the next few hours if there is any now."""
    coming, outlook = spread(0.0), on_heat
    for source in plant.sources:
        if source.bus == HEAT:
            for ahead in range(hour + 1, hour + 1 + OUTLOOK_HOURS):
                coming += source.size * max(in_hour(plant.profiles, source.profile, ahead), 0.0)
    for generator in plant.generators:
        if generator.bus == HEAT and generator.duty == Duty.FOR_THE_TANK:
            outlook += OUTLOOK_HOURS * min(generator.share, load_for(generator.capacity, converter.heat))
    return outlook + where(on_heat > 0, load_for(coming, converter.heat), 0.0)


# Starting, running and stopping


@inlined
def reaches(amount: Lanes, least: Lanes, is_smooth: bool) -> Lanes:
    """1 where `amount` reaches `least`, and 0 below it. Smoothed, it is a ramp about that step."""
    step = where(amount >= least, 1.0, 0.0)
    if not is_smooth:
        return step
    return where(least > 0, min(max(0.5 + load_for(amount - least, min(least, RAMP)), 0.0), 1.0), step)


@inlined
def operate(plant: Plant, unit: ConverterState, wanted: Lanes, on_heat: Lanes, on_rest: Lanes, hour: int) -> None:
    """Set a converter's load from the load that is wanted, and the loads that its heat and all else allow.

    It pays here for its heat, its start and its standby.
    """
    possible, least = min(on_heat, on_rest), unit.turndown
    if in_all((unit.on == 1) & (unit.warming + unit.heat_owed == 0) & (min(possible, wanted) >= least + RAMP)):
        unit.load, unit.starts = min(possible, wanted), 0.0  # the usual hour, for which the rest would give the same
        take(plant.buses[HEAT], unit.load * unit.heat)
        return
    running = reaches(possible, least, plant.is_smooth)
    if not in_all((unit.start_heat_hours == 0) | (unit.on == 1) | (running == 0)):
        worth = reaches(heat_outlook(plant, unit, on_heat, hour), unit.start_heat_hours + 2 * least, plant.is_smooth)
        running *= where(unit.start_heat_hours > 0, unit.on + (1 - unit.on) * worth, 1.0)
    duty = min(wanted / max(least, TRICKLE), 1.0)  # below its turndown, it runs for this share of the hour
    on = running * duty * min(possible * (1 / TRICKLE), 1.0)
    unit.starts = max(on - unit.on, 0.0) + running * duty * (1 - duty) * (1 / CYCLE_HOURS)
    warming = min(unit.warming + unit.starts * unit.start_hours, on * unit.start_hours)
    owed = min(unit.heat_owed + unit.starts * unit.start_heat_hours, on * unit.start_heat_hours)
    paid, waited = min(owed, on_heat), min(warming, 1.0)
    unit.on, unit.warming, unit.heat_owed = on, warming - waited, owed - paid
    unit.load = running * min(on_heat - paid, min(on_rest, wanted) * (1 - waited))
    take(plant.buses[HEAT], (unit.load + paid) * unit.heat)
    take(plant.buses[ELECTRICITY], (1 - on * (1 - waited)) * unit.standby)


@inlined
def offer_drive(plant: Plant, driver: ConverterState, hour: int) -> None:
    """A driver runs if it sells, or if the first maker lacks power. It offers all that its heat allows."""
    power, leader = plant.buses[ELECTRICITY], plant.makers[0]
    wanted = in_hour(plant.profiles, driver.ceiling, hour)
    if not driver.sells:
        needed = wanted_load(plant, leader, hour)
        is_lacking = on_offer(power, min(leader.supply, Supply.SOURCES.value)) < needed * leader.power
        wanted = where((needed > 0) & is_lacking, wanted, 0.0)
    operate(plant, driver, wanted, load_on_heat(plant, driver, wanted, leader.water), spread(PLENTY), hour)
    power.offered += driver.load * driver.offer


@inlined
def run_maker(plant: Plant, maker: ConverterState, hour: int) -> None:
    """It runs as hard as its heat, power and feed allow. It takes from the sources before it takes from a driver."""
    power, wanted = plant.buses[ELECTRICITY], wanted_load(plant, maker, hour)
    on_rest, brine = load_on_power(plant, maker, wanted), spread(0.0)
    if maker.upstream >= 0:
        brine = maker.buffered + plant.converters[maker.upstream].brine_left
        on_rest = min(on_rest, load_for(brine, maker.feed))
    operate(plant, maker, wanted, load_on_heat(plant, maker, wanted, maker.water), on_rest, hour)

    from_sources = max(power.spare, 0.0) if maker.supply >= Supply.SOURCES else spread(0.0)
    driven = min(max(maker.load * (maker.power - maker.made) - from_sources, 0.0), power.offered)
    power.offered -= driven
    power.spare += driven
    convert(plant, maker)
    if maker.upstream >= 0:
        left = max(brine - maker.load * maker.feed, 0.0)
        maker.buffered = min(left, maker.buffer)
        plant.converters[maker.upstream].brine_left = left - maker.buffered


@inlined
def convert(plant: Plant, converter: ConverterState) -> None:
    """Book a converter's flows at its load, other than its heat."""
    take(plant.buses[ELECTRICITY], converter.load * converter.power)
    give(plant.buses[ELECTRICITY], converter.load * converter.made)
    give(plant.buses[WATER], converter.load * converter.water)
    converter.brine_left = converter.load * converter.brine


@inlined
def follow_load(plant: Plant, driver: ConverterState) -> None:
    """A driver that does not sell turns down by what the makers have left, and so saves that heat."""
    power = plant.buses[ELECTRICITY]
    if not driver.sells:
        unused = min(load_for(power.offered, driver.offer), driver.load)
        driver.load -= unused
        power.offered -= unused * driver.offer
        take(plant.buses[HEAT], -unused * driver.heat)
    power.made += driver.load * driver.offer
    convert(plant, driver)


# After the converters have run


@inlined
def balance(plant: Plant) -> None:
    """A bus that is short draws on its stores, then its generators. A surplus is stored, exported or spilled."""
    for store in plant.stores:
        bus = plant.buses[store.bus]
        drawn = min(max(-bus.spare, 0.0), min(store.level, store.rate))
        store.level -= drawn
        bus.spare += drawn
    for generator in plant.generators:
        if generator.duty != Duty.FOR_LOSSES:
            bus = plant.buses[generator.bus]
            called = where(generator.share > 0, min(-bus.spare, generator.capacity), 0.0)
            least = generator.least_load * generator.capacity
            generator.output = where(called > 1e-9 * least, max(called, least), 0.0)  # rounding does not start it
            bus.spare += generator.output
    for store in plant.stores:
        bus = plant.buses[store.bus]
        taken = min(max(bus.spare, 0.0), min((store.size - store.level) / store.efficiency, store.rate))
        store.level = min(store.level + taken * store.efficiency, store.size)
        bus.spare -= taken
    for generator in plant.generators:
        if generator.has_meter:
            bus = plant.buses[generator.bus]
            generator.exported = min(max(bus.spare, 0.0), generator.capacity)
            bus.spare -= generator.exported
    for bus in plant.buses:
        bus.spilled += max(bus.spare, 0.0)
        bus.unmet = max(-bus.spare, 0.0)
