"""How a result's LCOW moves with its main inputs, one at a time, on the plant's own model."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from solardesal.costing.defaults import BY_KEY
from solardesal.errors import SolarDesalError, SolveError
from solardesal.flowsheets.catalogue import find_plant
from solardesal.optimiser.cases import make_case, make_rating_case, rate, solve_case
from solardesal.optimiser.search import Memory
from solardesal.optimiser.seasons import follow_the_sea
from solardesal.optimiser.solving import solving
from solardesal.results.result import Result
from solardesal.weather import Weather

NEGLIGIBLE = 1e-3  # of the LCOW: ten times the accuracy to which an optimum is located
_PRICE_STEP, _SUN_STEP = 0.2, 0.1
_FINANCE_STEPS = {"finance.discount_rate": 0.02, "finance.lifetime_years": 5}
_GROUPS = {"power": "power block", "distiller": "distiller running", "backup": "heater and fuel"}
_GROUPS |= dict.fromkeys(("intake", "pretreatment", "posttreatment"), "site works")
_GROUPS |= {name: name.upper() for name in ("med", "msf", "pv", "ro")}


class Move(NamedTuple):
    """Other values for some inputs, and a factor on the sunlight."""

    label: str
    inputs: Mapping[str, Any]
    sun: float = 1.0


class Trials(NamedTuple):
    """How a result's LCOW is found after a move, and what is done to its plant in other sunlight, in words."""

    lcow_with: Callable[[Move], float]
    in_other_sun: str
    costs_used: Sequence[str]  # keys of the cost table


class Point(NamedTuple):
    """One end of a swing: its LCOW, or None and the reason."""

    label: str
    lcow: float | None
    reason: str | None = None


class Swing(NamedTuple):
    """An input, or a group of prices that move together, lowered and raised."""

    name: str
    keys: tuple[str, ...]
    low: Point
    high: Point

    def reach(self, lcow: float) -> float:
        """The furthest that a solved end lies from `lcow`."""
        return max((abs(end.lcow - lcow) for end in (self.low, self.high) if end.lcow is not None), default=0.0)


@dataclass(frozen=True)
class Sensitivity:
    """`swings` run from the widest. `negligible` names those that move the LCOW by under 0.1 %."""

    lcow: float
    method: str
    swings: list[Swing]
    negligible: list[str]
    currency: tuple[str, float] = ("USD", 1.0)  # to show it in, with its rate; the LCOWs are in dollars


def _moves(inputs: Mapping[str, Any], used: Sequence[str]) -> Iterator[tuple[str, list[Move]]]:
    for key, step in _FINANCE_STEPS.items():
        ends = round(inputs[key] - step, 12), round(inputs[key] + step, 12)
        labels = [f"{100 * end:g} %" if key.endswith("rate") else f"{end} years" for end in ends]
        name = key.removeprefix("finance.").removesuffix("_years").replace("_", " ")
        yield name, [Move(label, {key: end}) for label, end in zip(labels, ends, strict=True)]
    groups: dict[str, list[str]] = {}
    for key in used:
        if "usd" in key and inputs.get(f"cost.{key}"):
            group = key.partition("_")[0]
            groups.setdefault(f"{_GROUPS.get(group, group)} prices", []).append(f"cost.{key}")
    if inputs.get(sale := "cycle.power_price_usd_per_kwh"):
        groups["power sale price"] = [sale]
    for name, keys in groups.items():
        steps = -_PRICE_STEP, _PRICE_STEP
        yield name, [Move(f"{100 * step:+g} %", {key: inputs[key] * (1 + step) for key in keys}) for step in steps]
    if inputs.get("field.design_point_dni_w_per_m2") is None:
        yield "sunlight", [Move(f"{100 * step:+g} %", {}, 1 + step) for step in (-_SUN_STEP, _SUN_STEP)]


def _in_other_sun(weather: Weather, factor: float) -> Weather:
    data = weather.data
    return replace(
        weather, data=data.assign(**{key: data[key] * factor for key in ("ghi", "dni", "dhi") if key in data})
    )


def _designed_again(result: Result) -> Trials:
    kind, optimise = find_plant(result.plant).load(), result.status == "optimal"
    held = {f"design.{kind.count.name}": result.design[kind.count.name]} if kind.count else {}
    base, memory = make_case(result, overrides=held), Memory()
    with solving():
        plant, _ = memory.solve(kind, base.inputs, base.weather, optimise)
        if base.inputs.feed.monthly_temperature_c is not None:
            follow_the_sea(plant)

    def lcow_with(move: Move) -> float:
        if move.sun == 1:
            return plant.recosted(base.inputs.parse({**base.inputs.flat(), **move.inputs}))
        return solve_case(replace(base, weather=_in_other_sun(base.weather, move.sun)), optimise, memory).economics.lcow

    redone = "re-optimised" if optimise else "simulated again, its free sizes following the demand"
    counts = "".join(f", with its {key.removeprefix('design.')} kept at {number}" for key, number in held.items())
    return Trials(lcow_with, redone + counts, plant.costs_used())


def _rated_again(result: Result) -> Trials:
    case = make_rating_case(result)

    def lcow_with(move: Move) -> float:
        year = None if move.sun == 1 else _in_other_sun(case.weather, move.sun)
        return rate(result, year, move.inputs).economics.lcow

    used = case.inputs.costs_used()
    if used is None:  # only the model of a plant that is written as a class can tell
        used = [key for key in BY_KEY if result.inputs.get("cost.basis", "default") == "default"]
    return Trials(lcow_with, "rated again, with the same equipment", used)


def sensitivity(result: Result) -> Sensitivity:
    """Move each group of prices by 20 %, the discount rate by 2 points, the life by 5 years, and sunlight by 10 %.

    The design is held while money moves. For other sunlight the plant is designed again as the result was, or, if the
    result is a rating, rated again with the same equipment.

    Raises:
        SolveError: solving the unchanged case again does not give the result's LCOW.
    """
    lcow, trials = result.economics.lcow, (_rated_again if result.status == "rated" else _designed_again)(result)
    if not math.isclose(again := trials.lcow_with(Move("", {})), lcow, rel_tol=NEGLIGIBLE):
        raise SolveError(f"The same case now gives {again:.4g} USD/m3, not {lcow:.4g}. Run it afresh.")

    def solved(move: Move) -> Point:
        try:
            return Point(move.label, trials.lcow_with(move))
        except SolarDesalError as error:
            return Point(move.label, None, str(error))

    swings = [
        Swing(name, tuple(low.inputs), solved(low), solved(high))
        for name, (low, high) in _moves(result.inputs, trials.costs_used)
    ]
    slight = [
        swing.name
        for swing in swings
        if swing.reach(lcow) <= NEGLIGIBLE * abs(lcow) and None not in (swing.low.lcow, swing.high.lcow)
    ]
    method = "The design is held while prices, the rate and the lifetime move."
    if any(swing.name == "sunlight" for swing in swings):
        method += f" For sunlight, every hour's irradiance is scaled and the plant is {trials.in_other_sun}."
    shown = sorted((swing for swing in swings if swing.name not in slight), key=lambda swing: -swing.reach(lcow))
    currency = result.inputs.get("finance.currency", "USD"), result.inputs.get("finance.exchange_rate") or 1.0
    return Sensitivity(lcow, method, shown, slight, currency)
