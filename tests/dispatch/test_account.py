"""The compiled hourly account, against balances and loops worked out here."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solardesal.hourly.account import (
    HeatBus,
    Hours,
    Machine,
    PowerBus,
    Supply,
    WaterBus,
    Year,
    tank_needed,
)
from solardesal.hourly.variants import Series, Variants

HOURS = 24 * 30


def sunshine(chance):
    hour = np.arange(HOURS) % 24
    return np.pi * np.sin((hour - 6) / 12 * np.pi).clip(0) * np.repeat(chance.uniform(0.05, 1.6, HOURS // 24), 24)


def random_year(seed):
    chance = np.random.default_rng(seed)
    sun, on_grid, has_block = sunshine(chance), chance.random() < 0.5, chance.random() < 0.3

    def rules():
        return {name: chance.uniform(0, most) for name, most in [("turndown", 0.6), ("start_hours", 1.5)]}

    supply = Supply.POWER_BLOCK if has_block else Supply.GRID if on_grid else Supply.BATTERY
    makers = [Machine(water=1, power=1, brine=1.2, standby=0.02, supply=supply, **rules())]
    if not has_block:
        second = {"feed": chance.uniform(0.5, 2), "upstream": 0, "buffer": chance.uniform(0, 9), "supply": supply}
        makers.append(Machine(water=0.3, heat=1, power=0.2, start_heat_hours=0.3, **second, **rules()))
    block = Machine(heat=1, power=1, made=0.03, start_heat_hours=0.2, **rules()) if has_block else Machine()
    heat = HeatBus(
        sun - 0.01, chance.uniform(0, 20), 0.02, chance.choice([0, 0.7]), chance.random() < 0.5, 3.0 * on_grid
    )
    power = PowerBus(sun * chance.uniform(0, 1.5), 0.02 * sun, chance.uniform(0, 15) * (not on_grid), 0.85, on_grid)
    water = WaterBus(chance.uniform(0.3, 1.2, HOURS), chance.uniform(0, 60))
    return Year(HOURS, makers, heat, power, water, block)


@given(st.integers(0, 10_000))
def test_every_bus_balances_in_every_hour(seed):
    year = random_year(seed)
    hours = year.run()
    heat = (
        year.heat.supply + hours.backup + hours.trace - year.heat.standing_loss - hours.heat_used - hours.heat_spilled
    )
    assert np.diff(hours.heat_level) == pytest.approx(heat[1:], abs=1e-9)
    power = year.power.pv + hours.power_made + hours.grid - hours.power_used - hours.power_spilled
    assert np.diff(hours.battery_level) == pytest.approx(np.where(power > 0, 0.85 * power, power)[1:], abs=1e-9)
    assert np.diff(hours.tank_level) == pytest.approx((hours.water - hours.delivered)[1:], abs=1e-9)
    assert hours.water.sum() >= hours.delivered.sum() * (1 - 1e-9)  # no water is borrowed from the year before
    for level, size in ((hours.battery_level, year.power.capacity), (hours.tank_level, year.water.capacity)):
        assert -1e-12 <= level.min() <= level.max() <= size + 1e-12
    assert (hours.delivered <= year.water.demand + 1e-12).all()
    assert -1e-12 <= hours.load.min() <= hours.load.max() <= 1 + 1e-12
    assert year.power.has_grid or not hours.grid.any()
    assert not year.heat.is_traced or hours.heat_level.min() > -1e-12  # nothing is borrowed from later sun
    if len(year.makers) > 1:  # the second maker never takes brine that the first has not made
        spare = 1.2 * hours.load[:, 0] - year.makers[1].feed * hours.load[:, 1]
        assert (np.diff(hours.buffer_level[:, 1]) <= spare[1:] + 1e-9).all()


def test_the_tank_ends_the_year_as_it_began_unless_no_year_repeats():
    runs = [random_year(seed).run() for seed in range(500)]
    assert np.mean([hours.water.sum() == pytest.approx(hours.delivered.sum(), rel=1e-9) for hours in runs]) > 0.98


def test_makers_share_the_water_that_is_let_go():
    year = Year(3, [Machine(water=3, ceiling=[1, 1, 0]), Machine(water=1, ceiling=[1, 0.5, 0])])
    hours = year.run()
    assert year.water_by_maker(hours).tolist() == [[3, 3, 0], [1, 0.5, 0]]
    assert year.water_by_maker(hours._replace(water=np.array([2, 3.5, 0]))).tolist() == [[1.5, 3, 0], [0.5, 0.5, 0]]


def test_a_start_costs_its_time_and_its_heat():
    sun = np.tile([5.0] * 6 + [0.0] * 18, 3)
    maker = Machine(water=1, heat=1, power=1, turndown=0.3, start_hours=1.5, start_heat_hours=0.4, standby=0.1)
    hours = Year(72, [maker], HeatBus(sun)).run()
    assert hours.water[:7].tolist() == [0, 0.5, 1, 1, 1, 1, 0]
    assert (hours.starts.sum(), hours.heat_used.sum()) == pytest.approx((3, 3 * (4.5 + 0.4)))
    assert hours.grid.sum() == pytest.approx(3 * (4.5 + 0.1 * 19.5))


def test_a_maker_does_not_start_for_a_trickle():
    sun = np.tile([0.35] + [0.0] * 23, 3)
    hours = Year(72, [Machine(water=1, heat=1, turndown=0.3, start_heat_hours=0.4)], HeatBus(sun)).run()
    assert hours.starts.sum() == 0


def test_an_empty_store_of_salt_is_heated_in_the_hour_that_it_needs_it():
    sun = np.tile([4.0, 0, 0, 0, 0, 0], 2)
    hours = Year(12, [Machine(heat=1)], HeatBus(sun, 5, 0.5, is_traced=True, power_per_trace=2)).run()
    assert hours.trace[:6].tolist() == pytest.approx([0, 0, 0, 0.5, 0.5, 0.5])
    assert hours.grid.tolist() == pytest.approx(2 * hours.trace)


def test_fuel_is_burnt_only_to_keep_the_tank_from_running_dry():
    sun, demand = np.tile([2.0] * 12 + [0.0] * 12, 4), WaterBus(np.full(96, 0.4), 50)
    hours = Year(96, [Machine(water=1, heat=1)], HeatBus(sun, backup_share=1), water=demand).run()
    assert (hours.backup.sum(), hours.delivered.sum()) == pytest.approx((0, 96 * 0.4))


@pytest.mark.parametrize("reliability", [0.9, 0.99, 1])
@pytest.mark.parametrize("seed", range(4))
def test_the_firm_yield_is_just_served(seed, reliability):
    chance = np.random.default_rng(seed)
    water = WaterBus(np.full(HOURS, chance.uniform(0.2, 2)), 30 * (seed > 0))
    year = Year(HOURS, [Machine(water=1, heat=1)], HeatBus(sunshine(chance), 20), water=water)
    firm = year.firm_yield(reliability)
    served = [
        (at := year.with_demand(firm * step)).run().delivered.sum() / at.water.demand.sum() for step in (0.999, 1.001)
    ]
    assert served[0] >= reliability - 1e-9 > served[1]


def test_the_tank_needed_is_just_enough():
    made = sunshine(np.random.default_rng(0))
    demand, needed = np.full(HOURS, made.mean()), tank_needed(made, np.ones(HOURS))

    def served(tank):
        return Year(HOURS, [Machine(water=1, ceiling=made)], water=WaterBus(demand, tank)).run().delivered.sum()

    assert served(needed) == pytest.approx(made.sum(), rel=1e-9)
    assert served(0.99 * needed) < made.sum() * (1 - 1e-5)


def resized(year, factors, shapes):
    """One variant, or with columns for the factors and the shape, all of them."""
    water, buffer, field, store, pv, battery, tank = factors
    fields = [year.heat.supply, np.roll(year.heat.supply, 48)]
    is_one = np.ndim(shapes) == 0
    supply = field * fields[shapes] if is_one else Series(fields, shapes, field)
    array = pv * year.power.pv if is_one else Series([year.power.pv], 0, pv)
    return replace(
        year,
        makers=[maker._replace(water=water * maker.water, buffer=buffer * maker.buffer) for maker in year.makers],
        heat=year.heat._replace(supply=supply, capacity=store * year.heat.capacity),
        power=year.power._replace(pv=array, capacity=battery * year.power.capacity),
        water=year.water._replace(capacity=tank * year.water.capacity),
    )


def variants_of(year, count, spread, chance, prices=None):
    factors, shapes = chance.uniform(1 - spread, 1 + spread, (7, count, 1)), chance.integers(0, 2, (count, 1))
    alone = [resized(year, factors[:, place, 0], shapes[place, 0]) for place in range(count)]
    return Variants(resized(year, factors, shapes), count, prices), alone


@given(st.integers(0, 10_000), st.booleans(), st.integers(2, 11))
def test_variants_each_give_what_they_give_alone(seed, smooth, count):
    chance = np.random.default_rng(seed)
    prices = sunshine(chance)
    variants, years = variants_of(replace(random_year(seed), smooth=smooth), count, 0.5, chance, prices)
    together = variants.totals()
    for place, year in enumerate(years):
        hours, means = Hours(*Variants(year).first_by_hour()), [column[place, 0] for column in together[:8]]
        imports, served = hours.grid.clip(0), (hours.delivered.sum() + hours.tank_level.min()) / year.water.demand.sum()
        flows = hours.backup, hours.trace, hours.grid, imports, hours.grid * (prices - 1), imports * (prices - 1)
        assert means == pytest.approx([*map(np.mean, flows), served, hours.water.mean()], rel=1e-9, abs=1e-12)
        assert together.load[:, place].sum(axis=1) == pytest.approx(hours.load.mean(axis=0), rel=1e-9, abs=1e-12)


def test_the_firm_yields_of_a_few_variants_are_those_found_alone():
    variants, years = variants_of(random_year(3), 8, 0.5, np.random.default_rng(1))
    alone = [year.firm_yield(0.95) for year in years]
    assert variants.firm_yields(0.95, variants.totals(), 1e-5).ravel() == pytest.approx(alone, rel=1e-12)


@pytest.mark.parametrize("spread", [0.02, 0.3])
@pytest.mark.parametrize("reliability", [0.9, 0.99, 1.0])
@pytest.mark.parametrize("seed", [2, 3, 5])
def test_the_firm_yields_of_many_variants_are_close_beside_their_spread(seed, reliability, spread):
    year = replace(random_year(seed), smooth=True)
    year = year.with_demand(year.firm_yield(reliability))
    variants, years = variants_of(year, 30, spread, np.random.default_rng(seed))
    alone = np.log([year.firm_yield(reliability) for year in years])
    found = np.log(variants.firm_yields(reliability, variants.totals(), 1e-5).ravel())
    assert np.sqrt(np.mean((found - alone) ** 2)) < 0.05 * alone.std()


def test_a_whole_year_ends_as_it_began_wherever_its_first_pass_starts():
    """The passes start in the sunniest weeks, which here are in July. Every hour is checked against the one before."""
    season = 1 + 0.6 * np.sin(np.linspace(-np.pi / 2, 1.5 * np.pi, 8760))
    sun, water = season * np.resize(sunshine(np.random.default_rng(0)), 8760), WaterBus(np.full(8760, 0.62), 100)
    hours = Year(8760, [Machine(water=1, heat=1, turndown=0.3)], HeatBus(sun, 8), water=water).run()
    assert hours.tank_level - np.roll(hours.tank_level, 1) == pytest.approx(hours.water - hours.delivered, abs=1e-9)
    assert (hours.tank_level.min(), hours.tank_level.max()) == pytest.approx((0, 100))


def test_a_series_of_the_wrong_length_is_refused():
    with pytest.raises(ValueError, match="24 values for a year of 48"):
        Year(48, [Machine(water=1, heat=1)], HeatBus(np.ones(24))).run()
