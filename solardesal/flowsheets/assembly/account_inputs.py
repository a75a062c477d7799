"""From a flowsheet's variables to the hourly account's inputs, by way of pure numbers that a fit can vary."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from pyomo.environ import log, value

from solardesal.hourly.account import HeatBus, Machine, PowerBus, Supply, WaterBus, Year
from solardesal.hourly.variants import Series
from solardesal.property_packages.algebra import unit
from solardesal.unit_models.solar.solar_field import temperatures_c
from solardesal.unit_models.year_fit import Coordinate, store_coordinate, store_hours

_PV_SHIFT, _TANK_SHIFT = 0.02, 0.25  # of the rated power, and days: sizes below these matter little
RATES = ("water", "heat", "power", "made", "feed", "brine")
STORES = ("store", "battery")
_YEARLY_GRAINS = {"field": 0.03, **dict.fromkeys(STORES, 0.05)}
_GRAIN, _GRAINS = 0.01, {"tank": 0.03, "store": 0.02, "cold": 0.03, "span": 0.03, "loss": 0.1, "pumps": 0.03}


class Scales(NamedTuple):
    """What 1 stands for on each bus."""

    heat: float = 1.0
    power: float = 1.0
    water: float = 1.0


def _shifted(ratio: Any, shift: float) -> Coordinate:
    return Coordinate(log(ratio + shift), math.log(shift), confined=True)


def _unshifted(coordinate: Any, shift: float) -> Any:
    return np.maximum(np.exp(coordinate) - shift, 0.0)


def _slight(expression: Any, lowest: float = 0.0) -> Coordinate:
    return Coordinate(expression, lowest, linear=True)


def rates_of(account: Any) -> dict[tuple[str, str], Any]:
    """Each load's flows at full load, by its name and their kind, leaving out those that it does not have."""
    found: dict[tuple[str, str], Any] = {}
    for load in account.loads:
        takers = any(other.feed_from is load for other in account.loads)
        flows = (
            load.nameplate if load is not account.block else None,
            load.heated and load.heated.heat_duty,
            load.power if load.consumers else None,
            load.made if load.generators else None,
            load.feed_from and load.intake,
            load.brine if takers else None,
        )
        found |= {(load.name, kind): flow for kind, flow in zip(RATES, flows, strict=True) if flow is not None}
    return found


def coordinates_of(account: Any) -> dict[str, Coordinate]:
    """Every pure number that the year depends on. Each bus is measured against its own rated load."""
    loop, pv, battery, rates = account.loop, account.pv, account.battery, rates_of(account)
    found: dict[str, Coordinate] = {}

    def add_shares(total: Any, *kinds: str) -> None:
        flows = {key: flow for key, flow in rates.items() if key[1] in kinds}
        found.update({" ".join(key): _slight(flow / total) for key, flow in flows.items() if len(flows) > 1})

    if loop is not None:
        field, store = loop.config.field, loop.config.storage
        cold, span = field.temperature_coordinates()
        found |= {
            "field": Coordinate(log(loop.field_ratio), confined=True),
            "store": store_coordinate(store.storage_hours / unit("hour")),
            "loss": _slight(10 * store.heat_loss / store.heat_load),
            "cold": cold._replace(linear=True),
            "span": span._replace(linear=True),
        }
        add_shares(account.rated_heat, "heat")
        if loop.config.backup is not None:
            found["backup"] = Coordinate(loop.backup_share, 0.0, confined=True)
        if loop.config.relief is not None:
            found["relief"] = loop.config.relief.coordinate
    if account.config.switchboard is not None:
        power = account.rated_power
        add_shares(power, "power", "made")
        if account.field_pumps is not None and battery is not None:  # they bear on the yield as the array does
            pumping = _shifted(account.field_pumps.electricity / power, _PV_SHIFT)
            found["pumping"] = pumping._replace(linear=True, two_sided=True)
        elif account.field_pumps is not None:
            found["pumps"] = _slight(account.field_pumps.electricity / power)
        if pv is not None:
            found["pv"] = _shifted(pv.power / power, _PV_SHIFT)
        if battery is not None:
            found["battery"] = store_coordinate(battery.energy_capacity / power / unit("hour"))
        if (block := account.block) is not None:
            # What it offers is measured against what the makers take, so that a fit's samples keep the two matched.
            taken = sum(load.power for load in account.loads if load is not block)
            found["offer"] = _slight((block.made - block.power - block.spare) / taken, -math.inf)
        if loop is not None and loop.is_traced and account.grid is not None:
            found["trace"] = _slight(log(account.rated_heat / power), -math.inf)
    for load in account.loads:
        if load.feed_from is not None:
            brine = load.feed_from.brine
            found[f"{load.name} feed"] = Coordinate(log(load.intake / brine), confined=True, follows_design=True)
            found[f"{load.name} buffer"] = store_coordinate(24 * load.buffer.volume / brine / unit("day"))
    if (tank := account.config.tank) is not None:
        add_shares(account.rated_water, "water")
        usable = account.rated_water * account.share_kept * account.availability
        found["nameplate"] = Coordinate(log(usable / account.demand), confined=True)
        found["tank"] = _shifted(tank.volume / account.demand / unit("day"), _TANK_SHIFT)
    return {name: _as_sampled(account, name, item) for name, item in found.items()}


def _as_sampled(account: Any, name: str, coordinate: Coordinate) -> Coordinate:
    """A coordinate with the least distance between its samples, and the directions in which they lie."""
    if account.has_cliffs and name.endswith(("cold", " power", " made")):
        coordinate = coordinate._replace(confined=True)  # with heat and power both short, no load is a minor matter
    if account.config.tank is None:  # the cost is so flat in these sizes that ripples would decide a closer slope
        return coordinate._replace(grain=_YEARLY_GRAINS.get(name, coordinate.grain))
    if account.battery is not None and name.endswith(("pumping", " power", " made")):
        return coordinate._replace(grain=_GRAIN, two_sided=True)  # each load bears on the yield as the array does
    if account.has_one_maker:
        coordinate = coordinate._replace(is_size=name == "nameplate", per_size=name in ("field", "store"))
    # A few dark spells decide the yield, and each start in them shows. A one-sided slope would lead the temperatures
    # astray at every step.
    return coordinate._replace(grain=_GRAINS.get(name, _GRAIN), two_sided=name in ("cold", "span"))


def _scaled(shapes: Sequence[np.ndarray], mean: Any, choice: Any = 0) -> Any:
    """The chosen shape with this mean: plain hours for one year, and a `Series` for variants."""
    factor = mean / np.maximum(Series(shapes, choice).mean(), 1e-12)
    return Series(shapes, choice, factor) if np.ndim(factor) else shapes[0] * factor


def _once_each(calculate: Callable[..., Any], *coordinates: Any) -> tuple[list[Any], Any]:
    """What `calculate` gives wherever these coordinates differ, and which of those is each variant's."""
    places: dict[tuple[float, ...], int] = {}
    choice = [places.setdefault(tuple(row), len(places)) for row in np.column_stack(coordinates).tolist()]
    return [calculate(*row) for row in places], np.reshape(choice, np.shape(coordinates[0]))


def year_of(account: Any, point: Mapping[str, Any], scales: Scales, smooth: bool = False) -> Year:
    """The year at these values of `coordinates_of`. A load's share of a bus is 1 unless it is given.

    Where each value is a column, it is the year that `Variants` takes.
    """
    loop, heat, pumps = account.loop, HeatBus(), PowerBus().pumps
    if "pumping" in point:
        point = {"pumps": _unshifted(point["pumping"], _PV_SHIFT), **point}
    if loop is not None:
        outputs, choice = _once_each(
            lambda *pair: loop.config.field.hourly(*temperatures_c(*pair)), point["cold"], point["span"]
        )
        heats, electricities = zip(*outputs, strict=True)
        heat = HeatBus(
            _scaled(heats, scales.heat * np.exp(point["field"]), choice),
            scales.heat * store_hours(point["store"]),
            scales.heat * np.maximum(point["loss"], 0.0) / 10,
            np.maximum(point.get("backup", 0.0), 0.0),
            loop.is_traced,
            np.exp(point["trace"]) * scales.power / scales.heat if "trace" in point else 0.0,
        )
        pumps = _scaled(electricities, scales.power * point["pumps"], choice) if "pumps" in point else pumps
    elif "pumps" in point:
        pumps = _scaled([np.ones(account.hours)], scales.power * point["pumps"])

    power = PowerBus(pumps=pumps, has_grid=account.config.switchboard is None or account.grid is not None)
    if "pv" in point:
        mean = scales.power * _unshifted(point["pv"], _PV_SHIFT)
        power = power._replace(pv=_scaled([account.pv.per_kw.to_numpy()], mean))
    if "battery" in point:
        capacity = scales.power * store_hours(point["battery"])
        power = power._replace(capacity=capacity, efficiency=account.battery.efficiency.value)

    water, nameplate = WaterBus(), scales.water
    if "tank" in point:
        days = _unshifted(point["tank"], _TANK_SHIFT)
        water = WaterBus(scales.water * account.demand_shape, scales.water * 24 * days)
        nameplate *= np.exp(point["nameplate"])

    sizes = {"water": nameplate, "heat": scales.heat, "power": scales.power, "made": scales.power}
    usual = Supply.GRID if power.has_grid else Supply.BATTERY
    machines = [_machine(account, load, point, sizes, usual) for load in account.loads]
    if account.block is None:
        return Year(account.hours, machines, heat, power, water, smooth=smooth)
    *makers, block = machines
    taken = sum(point.get(f"{load.name} power", 0.0) for load in account.loads if load is not account.block)
    net = point[f"{account.block.name} made"] - point[f"{account.block.name} power"]
    spare = scales.power * (net - point["offer"] * taken)
    block = block._replace(power=np.subtract(block.made, block.power) - spare, made=spare)
    return Year(account.hours, makers, heat, power, water, block, account.block.sells, smooth)


def _machine(account: Any, load: Any, point: Mapping[str, Any], sizes: Mapping[str, Any], usual: Supply) -> Machine:
    name, rules, has = load.name, account.rules[load.name], account.kinds_of_rate
    rated = {kind: size * point.get(f"{name} {kind}", 1.0) * ((name, kind) in has) for kind, size in sizes.items()}
    rated |= {"feed": np.exp(point.get(f"{name} feed", 0.0)), "brine": 1.0}
    ceiling = load.shape and load.shape()
    if "relief" in point:
        ceiling = Series(*_once_each(account.loop.config.relief.profile, point["relief"]))
    elif account.config.is_steady:
        ceiling = np.full(account.hours, value(load.running))

    def rule(name: str) -> float:
        return 0.0 if (item := rules.component(name)) is None else item.value

    rated = {kind: rated[kind] * account.months.get((name, kind), 1.0) for kind in RATES}
    return Machine(
        **rated,
        turndown=account.loop.turndown.value if account.leads_the_loop(load) else rule("turndown"),
        start_hours=rule("start_hours"),
        start_heat_hours=rule("start_heat_hours"),
        standby=rule("standby_share") * rated["power"] + rule("generator_standby_share") * rated["made"],
        supply=usual if load.supply is None else load.supply,
        upstream=account.loads.index(load.feed_from) if load.feed_from else -1,
        buffer=store_hours(point[f"{name} buffer"]) if load.feed_from else 0.0,
        ceiling=ceiling,
    )
