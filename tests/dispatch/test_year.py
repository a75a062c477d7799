"""The compiled year, against a plain loop, balances and hours that are worked out here."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference_loop import Reference

import solardesal as sd
from solardesal.dispatch import ELECTRICITY, HEAT, WATER, Bus, Converter, Demand, Duty, Generator, Source, Store, Supply
from solardesal.dispatch.tables import Choice
from solardesal.dispatch.year import Year, tank_needed

HOURS = 24 * 30
GRID = Generator("grid", ELECTRICITY, meter=True)


def sunshine(chance, hours=HOURS):
    hour = np.arange(hours) % 24
    return np.pi * np.sin((hour - 6) / 12 * np.pi).clip(0) * np.repeat(chance.uniform(0.05, 1.6, hours // 24), 24)


def random_year(seed, hours=HOURS):
    """Up to two of every kind on every bus, with every option drawn at random."""
    chance = np.random.default_rng(seed)
    draw, found = chance.uniform, []

    def maybe(setting, otherwise=None):
        return setting if draw() < 0.35 else otherwise

    def rules():
        return {"turndown": draw(0, 0.6), "start_hours": draw(0, 1.5), "standby": draw(0, 0.03)}

    for bus, scale in zip(Bus, (1, 1, 0.1), strict=True):
        for n in range(chance.integers(bus != WATER, 3)):
            sun = sunshine(chance, hours)
            pumps = Demand(f"pumps {n}", ELECTRICITY, 0.02, sun) if bus == HEAT else None
            found.append(
                Source(f"{bus.name} source {n}", bus, scale * draw(0.2, 1), sun - 0.01 * (bus == HEAT), auxiliary=pumps)
            )
        for n in range(chance.integers(bus == WATER, 3)):
            options = {
                "loss": maybe(draw(0, 0.03)),
                "efficiency": maybe(draw(0.7, 1), 1.0),
                "rate": maybe(draw(0.2, 2)),
            }
            found.append(Store(f"{bus.name} store {n}", bus, draw(0, 15), **options))
        for n in range(chance.choice([0, 0, 1, 2])):
            held = maybe({"duty": Duty.FOR_THE_TANK, "share": draw(0.2, 1), "tank_level": draw()}, {})
            options = {"least_load": maybe(0.3, 0.0), "ceiling": maybe(1.0 * (draw(size=hours) > 0.1))}
            found.append(Generator(f"{bus.name} generator {n}", bus, scale * draw(0.1, 1), **options, **held))
    found += maybe([Generator("trace", HEAT, duty=Duty.FOR_LOSSES, electricity=0.1)], [])
    found += maybe([replace(GRID, size=maybe(draw(0.5, 2)), price_factors=draw(-1, 3, hours))], [])
    found += maybe([Demand("lights", ELECTRICITY, 0.02, draw(size=hours))], [])
    drivers = chance.choice([0, 0, 1, 2])
    for n in range(drivers):
        found.append(Converter(f"driver {n}", heat=0.7, offer=0.6, made=0.03, sells=maybe(True, False), **rules()))
    supply = Supply(chance.integers(0 if drivers else 1, 4))
    found.append(Converter("first", water=1, power=1, brine=1.2, supply=supply, **rules()))
    second = {"feed": draw(0.5, 2), "upstream": "first", "buffer": draw(0, 9), "made": maybe(0.3, 0.0)}
    found += maybe([], [Converter("second", water=0.3, heat=1, power=0.2, start_heat_hours=0.3, **second, **rules())])
    return Year(hours, [*found, Demand("town", WATER, 1, draw(0.3, 1.2, hours))])


def test_the_loop_agrees_with_a_plain_one_that_follows_the_docs():
    compared = 0
    for seed in range(60):
        if (plain := Reference(year := random_year(seed, 24 * 8)).run()) is not None:
            hours, compared = year.run(), compared + 1
            ours = hours.output | hours.load | hours.level | {f"{bus.name} unmet": hours.unmet[bus] for bus in Bus}
            assert {name for name in plain if not np.allclose(ours[name], plain[name], atol=1e-8)} == set(), seed
    assert compared > 45


@given(st.integers(0, 10_000))
def test_every_bus_balances_in_every_hour(seed):
    year = random_year(seed)
    hours = year.run()
    for bus in Bus:
        given = sum(hours.output[item.name] for kind in (Source, Generator) for item in year.all_of(kind, bus))
        net = (given + hours.made[bus] - hours.served(bus) - hours.spilled[bus])[1:] + np.diff(hours.owed[bus])
        for store in year.all_of(Store, bus):
            level, rise = hours.level[store.name], np.diff(hours.level[store.name])
            net -= np.where(rise > 0, rise / store.efficiency, rise) + hours.lost[store.name][1:]
            assert -1e-12 <= level.min() <= level.max() <= store.size + 1e-9
        # A least load can put back, at a loss, what the store gave earlier in the same hour.
        is_cycled = any(item.least_load for item in year.all_of(Generator, bus))
        is_cycled &= any(store.efficiency < 1 for store in year.all_of(Store, bus))
        assert net.min() > -1e-9 if is_cycled else net == pytest.approx(0, abs=1e-9)
    assert all(-1e-12 <= load.min() <= load.max() <= 1 + 1e-12 for load in hours.load.values())
    for second in (item for item in year.all_of(Converter) if item.upstream):  # it takes no brine that was not made
        spare = 1.2 * hours.load["first"] - second.feed * hours.load["second"]
        assert (np.diff(hours.buffered["second"]) <= spare[1:] + 1e-9).all()


def test_the_same_source_text_runs_uncompiled(python, tmp_path, monkeypatch):
    years = [replace(random_year(seed, 24 * 5), is_smooth=seed > 2) for seed in range(6)]
    (file := tmp_path / "years").write_bytes(pickle.dumps(years))
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    script = "import pickle, sys; print([y.firm_yield(0.9) for y in pickle.load(open(sys.argv[1], 'rb'))])"
    done = python("-c", script, file)
    assert eval(done.stdout or "0") == pytest.approx([year.firm_yield(0.9) for year in years], rel=1e-9), done.stderr


def lossless(year):
    kept = {"efficiency": 1.0, "loss": None}
    return year.changed(lambda x: replace(x, **kept) if x in year.all_of(Store, WATER) else x)


def test_the_tank_ends_the_year_as_it_began_unless_no_year_repeats():
    def gain(year):
        hours = year.run()
        given = sum(hours.output[item.name] for kind in (Source, Generator) for item in year.all_of(kind, WATER))
        return (given + hours.made[WATER] - hours.served(WATER) - hours.spilled[WATER]).sum()

    gains = np.array([gain(lossless(random_year(seed))) for seed in range(500)])
    assert gains.min() > -1e-9  # no water is borrowed from the year before
    assert np.mean(gains < 1e-9) > 0.98


def test_makers_share_the_water_that_is_not_counted():
    year = Year(3, [Converter("a", water=3, ceiling=[1, 1, 0]), Converter("b", water=1, ceiling=[1, 0.5, 0])])
    hours = year.run()
    assert [*map(list, year.water_by_converter(hours).values())] == [[3, 3, 0], [1, 0.5, 0]]
    hours.made[WATER] = np.array([2, 3.5, 0])
    assert [*map(list, year.water_by_converter(hours).values())] == [[1.5, 3, 0], [0.5, 0.5, 0]]


def field(*day, days=3):
    return Source("field", HEAT, 1, np.tile(day, days))


def test_a_start_costs_its_time_and_its_heat():
    rules = {"turndown": 0.3, "start_hours": 1.5, "start_heat_hours": 0.4, "standby": 0.1}
    hours = Year(72, [Converter("m", water=1, heat=1, power=1, **rules), field(*[5] * 6, *[0] * 18), GRID]).run()
    assert hours.made[WATER][:7].tolist() == [0, 0.5, 1, 1, 1, 1, 0]
    assert (hours.starts["m"].sum(), hours.used[HEAT].sum()) == pytest.approx((3, 3 * (4.5 + 0.4)))
    assert hours.output["grid"].sum() == pytest.approx(3 * (4.5 + 0.1 * 19.5))


def test_a_maker_does_not_start_for_a_trickle():
    maker = Converter("m", water=1, heat=1, turndown=0.3, start_heat_hours=0.4)
    assert Year(72, [maker, field(0.35, *[0] * 23)]).run().starts["m"].sum() == 0


def test_an_empty_store_of_salt_is_heated_in_the_hour_that_it_needs_it():
    heater, store = Generator("trace", HEAT, duty=Duty.FOR_LOSSES, electricity=2), Store("salt", HEAT, 5, loss=0.5)
    output = Year(18, [Converter("m", heat=1), field(4, 0, 0, 0, 0, 0), store, heater, GRID]).run().output
    assert output["trace"][:6].tolist() == pytest.approx([0, 0, 0, 0.5, 0.5, 0.5])
    assert output["grid"].tolist() == pytest.approx(2 * output["trace"])


def served_from(*components, demand, tank, hours=HOURS):
    return Year(hours, [*components, Demand("town", WATER, demand, np.ones(hours)), Store("tank", WATER, tank)])


def test_fuel_is_burnt_only_to_keep_the_tank_from_running_dry():
    plant = Converter("m", water=1, heat=1), field(*[2] * 12, *[0] * 12), Generator("b", HEAT, duty=Duty.FOR_THE_TANK)
    hours = served_from(*plant, demand=0.4, tank=50, hours=72).run()
    assert (hours.output["b"].sum(), hours.unmet[WATER].sum()) == pytest.approx((0, 0))


def test_a_generator_keeps_its_least_load_and_stops_when_it_is_out_of_service():
    diesel = Generator("diesel", ELECTRICITY, 10, least_load=0.4, ceiling=[1, 1, 1, 0])
    hours = Year(4, [Converter("m", water=1, power=1), diesel, Store("battery", ELECTRICITY, 2)]).run()
    assert (hours.output["diesel"].tolist(), hours.level["battery"].tolist()) == ([4, 0, 0, 0], [2, 1, 0, 0])
    assert (hours.spilled[ELECTRICITY].tolist(), hours.load["m"].tolist()) == ([1, 0, 0, 0], [1, 1, 1, 0])


def test_two_halves_of_a_source_or_a_store_are_the_whole():
    sun = sunshine(np.random.default_rng(0))

    def water(parts):
        pieces = [(Source(f"f{n}", HEAT, 1 / parts, sun), Store(f"s{n}", HEAT, 8 / parts)) for n in range(parts)]
        return Year(HOURS, [Converter("m", water=1, heat=1, turndown=0.3), *sum(pieces, ())]).run().made[WATER]

    assert water(2) == pytest.approx(water(1))


@pytest.mark.parametrize("reliability", [0.9, 0.99, 1])
@pytest.mark.parametrize("seed", range(4))
def test_the_firm_yield_is_just_served(seed, reliability):
    chance = np.random.default_rng(seed)
    plant = Converter("m", water=1, heat=1), Source("field", HEAT, 1, sunshine(chance)), Store("store", HEAT, 20)
    year = served_from(*plant, demand=chance.uniform(0.2, 2), tank=30 * (seed > 0))
    runs = [year.with_demand(year.firm_yield(reliability) * step).run() for step in (0.999, 1.001)]
    less, more = (hours.served(WATER).sum() / hours.used[WATER].sum() for hours in runs)
    assert less >= reliability - 1e-9 > more


def test_the_tank_needed_is_just_enough():
    made = sunshine(np.random.default_rng(0))
    needed = tank_needed(made, np.ones(HOURS))

    def served(tank):
        return served_from(Converter("m", water=1, ceiling=made), demand=made.mean(), tank=tank).run().served(WATER)

    assert served(needed).sum() == pytest.approx(made.sum(), rel=1e-9)
    assert served(0.99 * needed).sum() < made.sum() * (1 - 1e-5)


def variants_of(year, count, spread, chance):
    """All of them as one year with columns, and each as a year of its own."""
    factors = {item.name: chance.uniform(1 - spread, 1 + spread, (count, 1)) for item in year.components}
    shifts = chance.integers(0, 2, (count, 1))

    def resized(item, place=None):
        factor = factors[item.name] if place is None else factors[item.name][place, 0]
        if isinstance(item, Converter):
            return replace(item, water=factor * item.water, buffer=factor * item.buffer)
        if isinstance(item, Source) and item.bus == HEAT:
            shapes = [item.profile, np.roll(item.profile, 48)]
            item = replace(item, profile=Choice(shapes, shifts) if place is None else shapes[shifts[place, 0]])
        return item if item.size is None or isinstance(item, Demand) else replace(item, size=factor * item.size)

    return year.changed(resized).variants(count), [year.changed(lambda x, n=n: resized(x, n)) for n in range(count)]


@given(st.integers(0, 10_000), st.booleans(), st.integers(2, 11))
def test_variants_each_give_what_they_give_alone(seed, is_smooth, count):
    variants, years = variants_of(
        replace(random_year(seed), is_smooth=is_smooth), count, 0.5, np.random.default_rng(seed)
    )
    together = variants.totals()
    for place, year in enumerate(years):
        hours = year.variants().first_by_hour()
        least = sum(hours["level"][store.name] for store in year.all_of(Store, WATER)).min()
        served = 1 + (least - hours["unmet"][WATER].sum()) / hours["used"][WATER].sum()
        pairs = [(together.served, served), (together.water_made, hours["made"][WATER].mean())]
        pairs += [(load.sum(axis=1), hours["load"][name].mean()) for name, load in together.load.items()]
        for item in year.all_of(Generator):
            sums, net = together.generators[item.name], hours["output"][item.name]
            premium = 0 if item.price_factors is None else item.price_factors - 1
            pairs += [(sums["output"] - sums["exported"], net.mean())]
            pairs += [(sums["output_premium"] - sums["export_premium"], (premium * net).mean())]
        assert [column[place].item() for column, _ in pairs] == pytest.approx([mean for _, mean in pairs], abs=1e-10)


def solar_year(seed):
    chance = np.random.default_rng(seed)
    maker = Converter("m", water=1, heat=1, power=0.2, turndown=0.3, start_hours=0.8, start_heat_hours=0.3)
    supply = Source("field", HEAT, 1, sunshine(chance)), Store("store", HEAT, chance.uniform(2, 20), loss=0.02), GRID
    return served_from(maker, *supply, demand=0.7, tank=chance.uniform(10, 60))


def test_the_firm_yields_of_a_few_variants_are_those_found_alone():
    variants, years = variants_of(solar_year(3), 8, 0.5, np.random.default_rng(1))
    alone = [year.firm_yield(0.95) for year in years]
    assert variants.firm_yields(0.95, variants.totals(), 1e-5, np.arange(8)).ravel() == pytest.approx(alone, rel=1e-12)


@pytest.mark.parametrize("spread", [0.02, 0.3])
@pytest.mark.parametrize("reliability", [0.9, 0.99, 1.0])
@pytest.mark.parametrize("seed", [2, 3, 5])
def test_the_firm_yields_of_many_variants_are_close_beside_their_spread(seed, reliability, spread):
    year = replace(solar_year(seed), is_smooth=True)
    year = year.with_demand(year.firm_yield(reliability))
    variants, years = variants_of(year, 30, spread, np.random.default_rng(seed))
    alone = np.log([year.firm_yield(reliability) for year in years])
    found = np.log(variants.firm_yields(reliability, variants.totals(), 1e-5, np.arange(30)).ravel())
    assert np.sqrt(np.mean((found - alone) ** 2)) < 0.05 * alone.std()


def test_a_whole_year_ends_as_it_began_wherever_its_first_pass_starts():
    """The passes start in the sunniest weeks, which here are in July. Every hour is checked against the one before."""
    season = 1 + 0.6 * np.sin(np.linspace(-np.pi / 2, 1.5 * np.pi, 8760))
    sun = Source("field", HEAT, 1, season * np.resize(sunshine(np.random.default_rng(0)), 8760))
    plant = Converter("m", water=1, heat=1, turndown=0.3), sun, Store("store", HEAT, 8)
    hours = served_from(*plant, demand=0.62, tank=100, hours=8760).run()
    level = hours.level["tank"]
    assert level - np.roll(level, 1) == pytest.approx(hours.made[WATER] - hours.served(WATER), abs=1e-9)
    assert (level.min(), level.max()) == pytest.approx((0, 100))


@pytest.mark.parametrize(
    ("components", "reason"),
    [
        (lambda: [field(*[1] * 8)], "24 values for a year of 48"),
        (lambda: [GRID, GRID], "Two components are named grid"),
        (lambda: [Converter("block", offer=1)], "nothing to drive"),
        (lambda: [Converter("a", upstream="b"), Converter("b")], "cannot take the brine of b"),
        (lambda: [Generator("g", HEAT, least_load=0.3)], "Give it a size"),
        (lambda: [Generator("g", HEAT, share=0.3)], "no effect until its duty is FOR_THE_TANK"),
    ],
)
def test_a_list_that_cannot_be_run_is_refused(components, reason):
    with pytest.raises(sd.InputError, match=reason):
        Year(48, components()).run()
