"""What a built plant makes under other conditions. It is the design's own model, with its equipment held."""

import calendar
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from pyomo.environ import Objective, Var, value

from solardesal.aliases import Records
from solardesal.errors import InputError, SolveError
from solardesal.flowsheets.assembly.coordinates import rates_of
from solardesal.flowsheets.assembly.plant import Plant
from solardesal.flowsheets.solving.flowsheet import solve_elastic
from solardesal.property_packages.algebra import ZERO_C
from solardesal.results.equipment_table import equipment_of
from solardesal.results.limit_tables import broken_limit
from solardesal.solver import Ipopt
from solardesal.solver.scaling import scale_from_values
from solardesal.unit_models import Control, WaterMakerData, add_limit, hold
from solardesal.unit_models.base import SolarDesalUnitData
from solardesal.unit_models.limits import NEGLIGIBLE, limits_of, margin
from solardesal.unit_models.year_fit import fits_of
from solardesal.weather import Weather

_OUTPUT_WEIGHT = 1e-4  # output is worth less than the first control to give way, so it never makes one move
_STEPS = (1, 4, 12)  # tries at the way from the design's conditions to the new ones
_FROZEN = ("capital_cost", "fixed_operating_cost")


def _owner(component: Any) -> Any:
    """The plant's unit that a component belongs to, or None."""
    found, block = None, component.parent_block()
    while block is not None:
        found, block = block if isinstance(block, SolarDesalUnitData) else found, block.parent_block()
    return found


def hold_equipment(plant: Plant, finds_settings: bool = False) -> None:
    """Turn a model that stands at its design point into one that is rated about that point.

    With `finds_settings`, the set points are only typical ones, and move as far as is needed to reach the nameplate.
    """
    fs, cost = plant.fs, 0
    plant.drop_sizing()
    settings: dict[int, list[Control]] = {}
    declares = {id(item) for item in plant.units if item.equipment() or item.controls()}
    for name, decision in plant.decisions.items():
        variable, owner = decision.variable, _owner(decision.variable)
        is_nameplate = isinstance(owner, WaterMakerData) and variable is owner.capacity
        has_controls = owner is not None and bool(owner.controls() or not isinstance(owner, WaterMakerData))
        variable.fixed = owner is None or (decision.is_built and id(owner) not in declares and not is_nameplate)
        if not variable.fixed and not decision.is_built and not (id(owner) in declares and has_controls):
            settings.setdefault(id(owner), []).append(Control(variable, f"design.{name}", "either", 3))
        if decision.is_built and not is_nameplate:
            variable.setlb(None)  # an equation holds it, and a size of zero on its bound would stall Ipopt
    for item in plant.units:
        item.hold_design_point()
        built = item.equipment()
        controls = [*item.controls(), *settings.get(id(item), ())]
        if finds_settings:
            controls = [control if control.may == "hold" else control._replace(may="either") for control in controls]
        cost += hold(item, built, controls)
        for size in (entry.size for entry in built if not entry.is_rating and entry.size.is_variable_type()):
            size.setlb(None)
            size.unfix()
        if isinstance(item, WaterMakerData):
            share = item.capacity / (item.capacity.value * item.capacity.get_units())
            add_limit(item.held, "nameplate", "the nameplate", 100 * (1 - share) + 1e-4)
            cost += (10 if finds_settings else _OUTPUT_WEIGHT) * (1 - share)
    for limit in list(limits_of(plant.model)):
        if limit.design_only or _owner(limit) is None:  # a limit on the whole year is judged, not steered by
            limit.deactivate()
            plant.judged += [] if limit.design_only else [limit]
    for objective in list(plant.model.component_data_objects(Objective, active=True)):
        objective.deactivate()
    fs.giving_way = Objective(expr=0.01 + cost)  # a solve scales this to 1, which keeps the lightest weights in sight
    plant.solver = Ipopt({"mu_init": 1e-7})  # a larger barrier would push the controls off their set points
    for fit in fits_of(plant.model):
        fit.is_flat = True


def _walk(plant: Plant, start: Iterable[tuple[Any, float]], moves: list[tuple[Any, float, float]], rounds: int) -> None:
    """Solve with each of `moves` taken from its first value to its second, in smaller steps if need be."""
    start = list(start)
    for steps in _STEPS:
        for variable, number in start:
            variable.set_value(number, skip_validation=True)
        if plant.has_account and (loop := plant.fs.account.loop) is not None:
            loop.follow_year()  # or the first run of the hours would have the design year's sun and air
        try:
            for step in range(1, steps + 1):
                for item, first, last in moves:
                    item.set_value(last if step == steps else first + (last - first) * step / steps)
                solve_elastic(plant.model, plant.solver, flat_rounds=rounds if step == steps else 1)
            return
        except SolveError as error:
            failure = error
    for item, _, last in moves:
        item.set_value(last)
    raise SolveError(f"The equipment has no steady way to run under these conditions ({failure})")


def _settings(plant: Plant) -> list[str]:
    return [name for name, decision in plant.decisions.items() if not decision.is_built]


def _require_sizes(plant: Plant, sizes: Mapping[str, float]) -> None:
    """A store may be given by its decision, in hours, or by its equipment."""
    missing = [plant.count.name] if plant.count and plant.pinned(plant.count.name) is None else []
    for name, decision in plant.decisions.items():
        own_keys = f"equipment.{decision.variable.parent_block().local_name}_"
        is_given = not decision.is_size and any(key.startswith(own_keys) for key in sizes)
        if decision.is_built and decision.kind != "option" and plant.pinned(name) is None and not is_given:
            missing.append(name)
    if missing:
        raise InputError(f"A plant is rated from its sizes. Give {', '.join(f'design.{name}' for name in missing)}.")


def as_built(kind: type[Plant], inputs: Any, weather: Weather, sizes: Mapping[str, float], needs_sizes: bool) -> Plant:
    """The plant at its design point. `sizes` are `equipment.` inputs, which replace what its decisions would give."""
    count = (getattr(inputs.design, kind.count.name) or kind.count.typical) if kind.count else None
    plant = kind(inputs, weather, count)
    plant.keeps_limits = False
    if needs_sizes:
        _require_sizes(plant, sizes)
    plant.solve(False, {})
    known = equipment_of(plant)
    if unknown := set(sizes) - set(known):
        raise InputError(f"This plant has no {min(unknown)}. Its equipment is {', '.join(known)}.")
    changed = {key: size for key, size in sizes.items() if abs(size - known[key][1].installed) > 1e-6 * max(size, 1e-3)}
    if changed:
        plant.described = plant.design()
        hold_equipment(
            plant, finds_settings=needs_sizes and any(plant.pinned(name) is None for name in _settings(plant))
        )
        params = {key: known[key][0].held.size[known[key][1].name] for key in changed}
        free = [(item, item.value) for item in plant.model.component_data_objects(Var) if not item.fixed]
        _walk(plant, free, [(params[key], params[key].value, size) for key, size in changed.items()], rounds=4)
    return plant


class RunningPlant:
    """A second model of a solved plant, for other inputs, in which that plant's equipment and capital are held."""

    def __init__(self, built: Plant, inputs: Any, weather: Weather) -> None:
        self.built, plant = built, type(built)(inputs, weather, built.number)
        self.plant, plant.optimised = plant, False
        plant.described = built.design()
        plant.equipment_from = built
        designed = {item.name: item.value for item in built.model.component_data_objects(Var)}
        own = {item.name: item for item in plant.model.component_data_objects(Var)}
        if unmatched := set(own) - set(designed):
            raise InputError(
                f"These inputs describe another plant, which has {min(unmatched)}. Rate the plant as it is built, or "
                "optimise a new one."
            )
        decided = {id(decision.variable) for decision in plant.decisions.values()}
        given = [(item, item.value) for item in own.values() if item.fixed and id(item) not in decided]
        for name, item in own.items():
            item.set_value(designed[name], skip_validation=True)
        scale_from_values(plant.fs)
        if plant.has_account:
            plant.fs.account.scale()
        if (costing := plant.fs.component("costing")) is not None:
            costing.initialize()
        hold_equipment(plant)
        self._copy_holds()
        self._design = [(item, item.value) for item in plant.model.component_data_objects(Var)]
        for item, number in given:
            if item.fixed and not any(item is kept for kept in plant.held_in_rating):
                item.set_value(number, skip_validation=True)
        self.freeze_capital()

    def _copy_holds(self) -> None:
        """Where sizes were given, the plant as built is itself held, and may already be giving way."""
        for ours, theirs in zip(self.plant.units, self.built.units, strict=True):
            if (held := theirs.component("held")) is not None:
                for name in held.size:
                    ours.held.size[name] = held.size[name].value

    def freeze_capital(self) -> None:
        """Take each unit's capital and fixed cost from the plant as built."""
        plant = self.plant
        for ours, theirs in zip(plant.units, self.built.units, strict=True):
            for name in _FROZEN if ours.component("costing") is not None else ():
                if (row := ours.costing.component(f"{name}_constraint")) is not None:
                    row.deactivate()
                    ours.costing.component(name).fix(theirs.costing.component(name).value, skip_validation=True)
        if plant.fs.component("costing") is None:
            plant.built_capital = self.built.unit_ledger().mapped(value).capital
            plant._count_money()

    def _run_at(self, celsius: float | None, rounds: int) -> None:
        plant = self.plant
        for item in plant.units if celsius is not None else ():
            if item.follows_the_sea:
                item.set_sea(celsius + ZERO_C, plant.inputs.feed.salinity_g_per_kg / 1000)  # type: ignore[operator]
        moves = [(item, first, item.value) for item, first in self._design if item.fixed and item.value != first]
        moves = [move for move in moves if None not in move[1:] and "costing" not in move[0].name]
        _walk(plant, ((item, number) for item, number in self._design if not item.fixed), moves, rounds)

    def _broken(self, limits: Iterable[Any], month: str | None = None) -> Records:
        known = self.plant.solver.bodies()
        return [broken_limit(limit, month) for limit in limits if margin(limit, known=known) < -NEGLIGIBLE]

    def seasons(self) -> tuple[dict[tuple[str, str], np.ndarray], Records]:
        """Each month's rates at full load over those of the warmest, and the limits that any month breaks."""
        plant, temperatures = self.plant, self.plant.inputs.feed.monthly_temperature_c
        rates, found, broken = rates_of(plant.fs.account), {}, dict[str, dict[str, Any]]()
        for celsius in sorted(set(temperatures)):
            self._run_at(celsius, rounds=1)
            found[celsius] = {key: value(flow) for key, flow in rates.items()}
            for row in self._broken(limits_of(plant.model), calendar.month_name[temperatures.index(celsius) + 1]):
                broken[row["limit"]] = max(row, broken.get(row["limit"], row), key=lambda entry: entry["excess"])
        warmest = found[max(temperatures)]
        factors = {key: np.array([found[t][key] / warmest[key] for t in temperatures]) for key in rates if warmest[key]}
        return factors, list(broken.values())

    def run(self) -> Records:
        """Solve for the inputs and the weather that the plant now has, and return the limits that it cannot keep."""
        plant, months, broken = self.plant, dict[tuple[str, str], np.ndarray](), list[dict[str, Any]]()
        if plant.inputs.feed.monthly_temperature_c is not None:
            months, broken = self.seasons()
        if plant.has_account:
            plant.fs.account.months = months
        self._run_at(plant.inputs.feed.temperature_c if months else None, rounds=6)
        return (broken if months else self._broken(limits_of(plant.model))) + self._broken(plant.judged)

    def move_to(self, inputs: Any, weather: Weather) -> None:
        """Take another sea, another year and other prices. It raises `NotImplementedError` if a unit cannot."""
        plant = self.plant
        if inputs.feed != plant.inputs.feed:
            for item in plant.units:
                item.set_sea(inputs.feed.temperature_c + ZERO_C, inputs.feed.salinity_g_per_kg / 1000)
        if weather is not plant.weather:
            plant.set_weather(weather)
        plant.take_prices(inputs)
        self.freeze_capital()
