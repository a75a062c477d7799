"""A slow, plain year, written from `docs/hours.md`. It shares no code with the loop but the kinds of component."""

from collections import defaultdict
from math import inf

import numpy as np

from solardesal.dispatch import ELECTRICITY, HEAT, WATER, Bus, Converter, Demand, Duty, Generator, Source, Store, Supply


def per(amount, rate):
    return amount / rate if rate > 0 else inf


class Reference:
    def __init__(self, year):
        self.year, self.owed = year, 0.0
        self.level = {store.name: store.size * (store.bus == WATER) for store in year.all_of(Store)}
        self.makers = [item for item in year.all_of(Converter) if item.offer is None]
        self.drivers = [item for item in year.all_of(Converter) if item.offer is not None]
        self.on, self.warming, self.heat_owed, self.buffer = (defaultdict(float) for _ in range(4))

    def state(self):
        kept = self.level, self.on, self.warming, self.heat_owed, self.buffer
        return [self.owed, *(number for numbers in kept for number in numbers.values())]

    def run(self):
        """Each hour's record, from the first year that repeats the last; None if none does."""
        for _ in range(5):
            before, hours = self.state(), [self.hour(hour) for hour in range(self.year.hours)]
            if len(before) == len(self.state()) and np.allclose(before, self.state(), rtol=0, atol=1e-12):
                return {key: np.array([hour[key] for hour in hours]) for key in hours[0]}
        return None

    def stores(self, bus):
        return self.year.all_of(Store, bus)

    def generators(self, bus, duty):
        return [item for item in self.year.all_of(Generator, bus) if item.duty == duty]

    def capacity(self, item):
        size = inf if item.size is None else item.size
        return size if item.ceiling is None else size * item.ceiling[self.now]

    def drawable(self, bus):
        return sum(min(self.level[item.name], inf if item.rate is None else item.rate) for item in self.stores(bus))

    def room_in(self, item):
        return min((item.size - self.level[item.name]) / item.efficiency, inf if item.rate is None else item.rate)

    def firm(self, bus):
        return sum(map(self.capacity, self.generators(bus, Duty.ALWAYS)))

    def lack(self, bus):
        return max(0, -self.net[bus] - self.drawable(bus) - self.firm(bus))

    def offer(self, bus, supply=Supply.GENERATORS):
        standby = sum(item.standby for item in self.year.all_of(Converter))
        reserve = min(16 * standby, sum(item.size for item in self.stores(bus))) * (bus == ELECTRICITY)
        levels = [self.net[bus], self.drawable(bus) - reserve, self.firm(bus)]
        return max(sum(levels[:supply]), 0) + self.driven * (bus == ELECTRICITY)

    def wanted(self, maker):
        ceiling = 1 if maker.ceiling is None else maker.ceiling[self.now]
        if not self.year.all_of(Demand, WATER) or not maker.water:
            return ceiling
        room = sum(map(self.room_in, self.stores(WATER))) - self.net[WATER]
        later = sum(item.water for item in self.makers[self.makers.index(maker) :])
        return min(ceiling, max(room / later, (-self.net[WATER] - self.drawable(WATER)) / maker.water, 0))

    def allowed(self, bus, rate, supply, wanted, water):
        load, promised = per(self.offer(bus, supply), rate), self.lack(bus)
        for item in self.generators(bus, Duty.FOR_THE_TANK) if supply == Supply.GENERATORS and rate > 0 else ():
            tanks = self.stores(WATER)
            to_level = sum(item.tank_level * tank.size - self.level[tank.name] for tank in tanks) - self.net[WATER]
            called = min(wanted, per(to_level, water)) if self.year.all_of(Demand, WATER) else wanted
            load += min(item.share * max(called - load, 0), max(self.capacity(item) - promised, 0) / rate)
            promised = max(promised - self.capacity(item), 0)
        return load

    def operate(self, unit, wanted, on_heat, on_rest):
        name, least, was = unit.name, unit.turndown, self.on[unit.name]
        running = float(min(on_heat, on_rest) >= least)
        if unit.start_heat_hours:
            ahead = [(self.now + step) % self.year.hours for step in (1, 2, 3)]
            coming = sum(x.size * max(x.profile[hour], 0) for x in self.year.all_of(Source, HEAT) for hour in ahead)
            fired = (min(x.share, per(self.capacity(x), unit.heat)) for x in self.generators(HEAT, Duty.FOR_THE_TANK))
            outlook = on_heat + 3 * sum(fired) + (per(coming, unit.heat) if on_heat > 0 else 0)
            running *= 1 if outlook >= unit.start_heat_hours + 2 * least else was
        duty = min(wanted / max(least, 1e-3), 1)
        on = self.on[name] = running * duty * min(min(on_heat, on_rest) / 1e-3, 1)
        starts = max(on - was, 0) + running * duty * (1 - duty) / 4
        warming = min(self.warming[name] + starts * unit.start_hours, on * unit.start_hours)
        owed = min(self.heat_owed[name] + starts * unit.start_heat_hours, on * unit.start_heat_hours)
        paid, waited = min(owed, on_heat), min(warming, 1)
        self.warming[name], self.heat_owed[name] = warming - waited, owed - paid
        load = min(on_heat - paid, min(on_rest, wanted) * (1 - waited)) * running if running else 0
        self.net[HEAT] -= (load + paid) * unit.heat
        self.net[ELECTRICITY] -= (1 - on * (1 - waited)) * unit.standby
        return load

    def hour(self, hour):
        year, found, load, brine = self.year, {}, {}, {}
        self.now, self.driven, self.net = hour, 0.0, dict.fromkeys(Bus, 0.0)
        net = self.net
        for item in year.all_of(Store):
            net[item.bus] -= (item.loss or 0) if item.bus == HEAT else min(item.loss or 0, self.level[item.name])
        for item in year.all_of(Source):
            net[item.bus] += item.size * item.profile[hour]
        pumped = [item for item in year.all_of(Source) if item.auxiliary]
        needed = sum(item.auxiliary.size * item.auxiliary.profile[hour] for item in pumped)
        net[ELECTRICITY] -= needed
        if missing := min(self.lack(ELECTRICITY), needed):
            net[ELECTRICITY] += missing
            for item in pumped:
                net[item.bus] -= max(item.size * item.profile[hour], 0) * missing / needed
        net[HEAT] -= self.owed
        self.owed = self.lack(HEAT)
        net[HEAT] += self.owed
        for item in self.generators(HEAT, Duty.FOR_LOSSES):
            found[item.name] = min(self.owed, self.capacity(item))
            self.owed -= found[item.name]
            net[ELECTRICITY] -= found[item.name] * item.electricity
        for item in year.all_of(Demand):
            net[item.bus] -= item.size * item.profile[hour]

        lead = self.makers[0]
        for unit in self.drivers:
            need = self.wanted(lead)
            is_lacking = need > 0 and self.offer(ELECTRICITY, min(lead.supply, Supply.SOURCES)) < need * lead.power
            wanted = float(unit.sells or is_lacking)
            on_heat = self.allowed(HEAT, unit.heat, Supply.GENERATORS, wanted, lead.water)
            load[unit.name] = self.operate(unit, wanted, on_heat, inf)
            self.driven += load[unit.name] * unit.offer
        for unit in self.makers:
            wanted, name, uses = self.wanted(unit), unit.name, unit.power - unit.made
            feed = self.buffer[name] + brine[unit.upstream] if unit.upstream else inf
            on_rest = min(self.allowed(ELECTRICITY, uses, unit.supply, wanted, unit.water), per(feed, unit.feed))
            on_heat = self.allowed(HEAT, unit.heat, Supply.GENERATORS, wanted, unit.water)
            load[name] = self.operate(unit, wanted, on_heat, on_rest)
            from_sources = max(net[ELECTRICITY], 0) * (unit.supply >= Supply.SOURCES)
            taken = min(max(load[name] * uses - from_sources, 0), self.driven)
            self.driven -= taken
            net[ELECTRICITY] += taken - load[name] * uses
            net[WATER] += load[name] * unit.water
            brine[name] = load[name] * unit.brine
            if unit.upstream:
                left = max(feed - load[name] * unit.feed, 0)
                self.buffer[name] = min(left, unit.buffer)
                brine[unit.upstream] = left - self.buffer[name]
        for unit in reversed(self.drivers):
            unused = 0 if unit.sells else min(self.driven / unit.offer, load[unit.name])
            load[unit.name] -= unused
            self.driven -= unused * unit.offer
            net[HEAT] += unused * unit.heat
            net[ELECTRICITY] += load[unit.name] * (unit.made - unit.power)
        net[ELECTRICITY] += self.driven

        for bus in Bus:
            found |= self.balance(bus)
        return found | load | self.level

    def balance(self, bus):
        net, found = self.net[bus], {}
        generators = [item for item in self.year.all_of(Generator, bus) if item.duty != Duty.FOR_LOSSES]
        for item in self.stores(bus):
            drawn = min(max(-net, 0), self.level[item.name], inf if item.rate is None else item.rate)
            self.level[item.name] -= drawn
            net += drawn
        for item in generators:
            least = item.least_load * self.capacity(item) if item.least_load else 0
            found[item.name] = max(min(-net, self.capacity(item)), least) if net < -1e-10 else 0
            net += found[item.name]
        for item in self.stores(bus):
            taken = min(max(net, 0), self.room_in(item))
            self.level[item.name] += taken * item.efficiency
            net -= taken
        for item in (item for item in generators if item.meter):
            exported = min(max(net, 0), self.capacity(item))
            found[item.name] -= exported
            net -= exported
        return found | {f"{bus.name} unmet": max(-net, 0)}
