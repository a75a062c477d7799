"""`optimize`, `simulate` and `rate`. Inputs and weather are checked before the modelling libraries are imported."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from solardesal.errors import InfeasibleError, InputError, NeverPaysError, SolveError
from solardesal.files import AnyPath
from solardesal.flowsheets.catalogue import find_plant
from solardesal.flowsheets.inputs import Inputs, merged
from solardesal.optimiser.rating_cases import EQUIPMENT, RatingCase, rating_inputs, split_sizes
from solardesal.optimiser.solving import solving
from solardesal.release import VERSION, changed_answer
from solardesal.results.case_files import CaseFile, SavedAnswer, is_file, load_result
from solardesal.results.result import Deferred, Result

if TYPE_CHECKING:
    import pandas as pd

    from solardesal.flowsheets.assembly.plant import Plant
    from solardesal.optimiser.search import Memory
    from solardesal.weather import Weather

WeatherSource: TypeAlias = "Weather | pd.DataFrame | AnyPath | Sequence[Weather | pd.DataFrame | AnyPath] | None"


@dataclass(frozen=True)
class Case:
    """A plant's name, its checked inputs, and its weather."""

    plant: str
    inputs: Inputs
    weather: "Weather"
    saved_decisions: tuple[str, ...] = ()  # the keys of the design, if the case is read from a saved optimum
    saved_answer: SavedAnswer | None = None  # if the case is that of a saved result, with no input changed
    notes: tuple[str, ...] = ()  # on the saved inputs that were brought up to date


def optimize(
    plant: AnyPath | Result,
    weather: WeatherSource = None,
    capacity: float | None = None,
    objective: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    reliability: float | None = None,
) -> Result:
    """Find the best design of a plant for a weather year and a demand.

    Args:
        plant: its name, such as "med"; or a case file, a result or its file, whose inputs the other arguments override.
        weather: a file, a pandas frame or a `Weather`, or a list of them for several years; Miami by default.
        capacity: mean daily water delivered over the year, in m3/d; 1000 by default.
        objective: what to minimise: "lcow", the default, or "payback", which needs `finance.water_price`.
        overrides: other inputs by dotted key. A `design.` key pins that decision. A result's `chosen` serve.
        reliability: the share of the demand to serve when it is wanted, such as 0.99. A tank then joins the design.
            Without it, the plant meets only the year's total.

    Raises:
        InputError: an input or the weather cannot be used.
        InfeasibleError: a limit, which the message names, rules out every design.
        SolveError: the solver did not converge.
    """
    return solve_case(
        make_case(plant, weather, capacity, objective, with_reliability(overrides, reliability)), optimise=True
    )


def simulate(
    plant: AnyPath | Result,
    weather: WeatherSource = None,
    capacity: float | None = None,
    objective: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    reliability: float | None = None,
) -> Result:
    """As `optimize`, but unpinned decisions take typical values and the plant is sized to the demand.

    With every size pinned the demand is ignored, and the result says how much water that plant makes.
    """
    case = make_case(plant, weather, capacity, objective, with_reliability(overrides, reliability))
    result = solve_case(case, optimise=False)
    if unused := [key for key, entry in result.inputs.items() if key in case.saved_decisions and entry is None]:
        result.warnings.append(
            "This is not the saved optimum: a saved result gives its inputs, not its design. "
            f"To simulate that design, set {', '.join(unused)} to their saved values."
        )
    return result


def with_reliability(overrides: Mapping[str, Any] | None, reliability: float | None) -> dict[str, Any]:
    return _joined(dict(overrides or {}), {"demand.reliability": reliability})


def rate(
    result: Result | AnyPath,
    weather: WeatherSource = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    capacity: float | None = None,
    reliability: float | None = None,
) -> Result:
    """Find what a built plant makes in another year, another sea, or for another demand.

    All its equipment is held, so its capital changes only if a price does. Limits that no way of running it can keep
    are listed in `limits_broken`.

    Args:
        result: a result or its file; or a case file that gives the plant's sizes as `design.` and `equipment.` inputs.
        weather: the year to run it in; by default its own.
        overrides: other inputs by dotted key. `design.` and `equipment.` keys change the plant itself.
        capacity, reliability: the demand that it is to serve, as for `optimize`.
    """
    changes = given_inputs(None, capacity, None, with_reliability(overrides, reliability))
    return rate_case(make_rating_case(result, weather, changes))


def make_rating_case(
    source: Result | AnyPath, weather: WeatherSource = None, overrides: Mapping[str, Any] | None = None
) -> RatingCase:
    """Check the arguments of `rate`, and read both years."""
    if not is_file(source):
        raise InputError(f"{source!r} is not a result or a file. Optimise the plant with --save, and rate that file.")
    file, given = CaseFile(source), given_inputs(weather := _simplest(weather), None, None, overrides)
    saved, name, record = file.result() if file.is_json else None, file.case()[0], file.weather_record()
    running, notes = file.chosen(given, is_built=True)
    built = running = {**running, **{f"design.{key}": entry for key, entry in (saved.design if saved else {}).items()}}
    if saved is not None and saved.inputs.get("demand.file"):  # the plant was built for what the file held then
        built = built | {"demand.capacity_m3_per_day": saved.inputs.get("demand.capacity_m3_per_day")}
    if saved is not None and saved.status == "rated":
        built = built | {row["key"]: row["value"] for row in saved.tables.get("built_for", ())}
    changes, new_sizes = split_sizes(given)
    (built, sizes), running = split_sizes(built), split_sizes(running)[0]
    moves = weather is not None or any(key.startswith("weather.") for key in changes)
    built_for, inputs = rating_inputs(name, built, for_other_weather(running, weather, changes), changes)
    own, kept = file.weather and _snapshot(file.weather), file.weather_under(changes) if weather is None else None
    year = weather_for(inputs, weather, record) if kept is None else _snapshot(kept)
    if year.source != inputs.weather.file:  # a frame
        inputs = inputs.model_copy(update={"weather": inputs.weather.model_copy(update={"file": year.source})})

    if built_for.weather == inputs.weather and not (moves and own):
        own = year
    elif own is None or (saved is not None and saved.status == "rated"):
        try:
            own = weather_for(built_for, record=record)
        except InputError:
            own = year
            rows = saved.tables.get("equipment", ()) if saved else ()
            sizes = {row["key"]: row["size"] for row in rows if row["key"].startswith(EQUIPMENT)} | sizes
            notes.append("The design's own weather cannot be read, so its capital may differ a little from the saved.")
    if saved is not None and saved.release != VERSION:
        notes.append(
            f"This plant was designed by solardesal {saved.release}. Its decisions are kept, and its other sizes and "
            f"its costs are worked out by the corrected models of {VERSION}."
        )
    return RatingCase(name, built_for, own, sizes | new_sizes, inputs, year, notes, needs_sizes=saved is None)


def rate_case(case: RatingCase) -> Result:
    with solving():
        from solardesal.optimiser.built_plants import rated

        try:
            return rated(case)
        except SolveError as error:
            raise SolveError(f"The plant could not be rated: {str(error).rstrip('.')}. Check its sizes.") from error


def rerun(result: Result | AnyPath) -> Result:
    """Run a result, or a saved one, again as it was run. If its LCOW is now another, a warning says so."""
    result = result if isinstance(result, Result) else load_result(result)
    if result.status == "rated":
        again = rate(result)
        again.warnings.extend(changed_answer(result.release, result.economics.lcow, again.economics.lcow))
        return again
    return solve_case(make_case(result), result.status == "optimal")


def _snapshot(year: "Weather") -> "Weather":
    from solardesal.weather.content import snapshot

    return snapshot(year)


def _simplest(weather: WeatherSource) -> Any:
    return next(iter(weather), None) if isinstance(weather, list | tuple) and len(weather) < 2 else weather


def _is_paths(weather: WeatherSource) -> bool:
    return isinstance(weather, list | tuple) and all(isinstance(year, str | os.PathLike) for year in weather)


def given_inputs(
    weather: WeatherSource, capacity: float | None, objective: str | None, overrides: Mapping[str, Any] | None
) -> dict[str, Any]:
    """The arguments of a call as inputs by dotted key."""
    given = dict(overrides or {})
    arguments: dict[str, Any] = {"demand.capacity_m3_per_day": capacity, "objective": objective}
    if isinstance(weather := _simplest(weather), str | os.PathLike):
        arguments["weather.file"] = os.fspath(weather)
    elif _is_paths(weather):
        first, *more = map(os.fspath, weather)
        arguments |= {"weather.file": first, "weather.more_files": more}
    elif hasattr(type(weather), "summary"):  # a Weather, whose module is not imported until the inputs have passed
        year: Any = weather
        arguments |= {"weather.file": year.source} | {f"weather.{name}": entry for name, entry in year.options.items()}
    return _joined(given, arguments)


def _joined(given: dict[str, Any], arguments: Mapping[str, Any]) -> dict[str, Any]:
    for key, argument in arguments.items():
        if argument is not None:
            if given.get(key) not in (None, argument, [*argument] if isinstance(argument, tuple) else None):
                raise InputError(f"{key} is given twice, as {argument!r} and {given[key]!r}. Give it once.")
            given[key] = argument
    return given


def weather_for(inputs: Inputs, source: WeatherSource = None, record: str | None = None) -> "Weather":
    """The year that the inputs name, unless `source` is a frame or a year already read.

    `record` is a saved result's copy of a fetched year.
    """
    from solardesal.weather import Weather, read_weather
    from solardesal.weather.several_years import join_years
    from solardesal.weather.year import FRAME

    options, given = inputs.weather.model_dump(exclude={"file"}, exclude_none=True), _simplest(source)
    if given is None or isinstance(given, str | os.PathLike) or _is_paths(given):
        return read_weather(inputs.weather.file, record=record, **options)
    if isinstance(given, list | tuple):
        years = [year if isinstance(year, Weather) else read_weather(year, **options) for year in given]
        return join_years(years, FRAME, options)
    if not isinstance(source := given, Weather):
        return read_weather(given, **options)
    if options != dict(source.options) or inputs.weather.file != source.source:
        raise InputError("A weather. input is set for a year that is already read. Pass it to read_weather instead.")
    return _snapshot(source)


def for_other_weather(saved: dict[str, Any], weather: WeatherSource, changes: Mapping[str, Any]) -> dict[str, Any]:
    """Saved inputs without their weather, if another year is given: their reading options do not apply to that."""
    if weather is None and changes.get("weather.site") is None:
        return saved
    return {key: entry for key, entry in saved.items() if not key.startswith("weather.")}


def make_case(
    plant: AnyPath | Result,
    weather: WeatherSource = None,
    capacity: float | None = None,
    objective: str | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> Case:
    """Check the arguments of `optimize`, and read the weather."""
    file = CaseFile(plant) if is_file(plant) else None
    changes = given_inputs(weather := _simplest(weather), capacity, objective, overrides)
    name, (saved, notes) = (file.case()[0], file.chosen(changes)) if file else (str(plant), ({}, []))
    given = merged(for_other_weather(saved, weather, changes), changes)
    inputs = find_plant(name).inputs.parse(given)
    kept = file.weather_under(changes) if file and weather is None else None
    year = weather_for(inputs, weather, file.weather_record() if file else None) if kept is None else _snapshot(kept)
    if year.source != inputs.weather.file:  # a frame
        inputs = type(inputs).parse(given | {"weather.file": year.source})
    if file is None:
        return Case(name, inputs, year)
    before = {key: field.default for key, field in inputs.fields()} | file.case()[1]
    unchanged = weather is None and all(entry == before[key] for key, entry in inputs.flat().items() if key in changes)
    return Case(name, inputs, year, file.decisions(), file.answer() if unchanged else None, tuple(notes))


def solve_case(case: Case, optimise: bool, memory: "Memory | None" = None, has_tables: bool = True) -> Result:
    """With a `Memory`, the search goes on from the last case's answer. Without tables, the result has no model."""
    with solving():
        from solardesal.optimiser.cache import own_model
        from solardesal.optimiser.search import Memory
        from solardesal.optimiser.seasons import follow_the_sea
        from solardesal.results.checked_result import result_of

        own = memory or Memory()
        try:
            plant, doubts = _solved(find_plant(case.plant).load(), case, optimise, own)
            if case.inputs.feed.monthly_temperature_c is not None:
                follow_the_sea(plant)
        except NeverPaysError:
            raise
        except SolveError as error:
            raise _explained(error, case.inputs.flat(), optimise) from error
        # The result's model may have to be built again, without a payback's equations or a file that has since gone.
        is_plain = case.inputs.objective == "lcow" and not case.inputs.origin.checksums
        if has_tables and not is_plain:
            plant.as_built = None  # so that it never enters the cache
        model = Deferred(own_model(plant)) if has_tables and plant.as_built is not None else None
        result = result_of(plant, case.plant, optimise, doubts, model=model, has_tables=has_tables)
        if memory is None:
            own.put_back()
    result.warnings.extend(case.notes)
    if (saved := case.saved_answer) and saved.status == result.status:
        result.warnings.extend(changed_answer(saved.release, saved.lcow, result.economics.lcow))
    return result


def _solved(kind: "type[Plant]", case: Case, optimise: bool, memory: "Memory") -> "tuple[Plant, list[str]]":
    """A failure that names no limit is put down to the pins, if there are any, and one of them is named."""
    from pyomo.core.base.units_container import UnitsError  # which is how Pyomo reports a cost that is complex

    from solardesal.optimiser.far_limits import name_far_limit
    from solardesal.optimiser.pins import approach_pins

    try:
        return memory.solve(kind, case.inputs, case.weather, optimise)
    except InputError:
        raise
    except (SolveError, ArithmeticError, ValueError, UnitsError) as error:
        is_named = isinstance(error, InfeasibleError) and error.names_a_limit
        if optimise and not is_named:
            name_far_limit(kind, case.inputs, case.weather)
        count = kind.count.name if kind.count else None
        if is_named or not any(pin is not None and name != count for name, pin in case.inputs.design):
            raise
    plant = approach_pins(kind, case.inputs, case.weather)
    if not optimise:
        raise InfeasibleError("The pins do not suit the typical values of the other decisions")
    return plant, []


def _explained(error: SolveError, inputs: dict[str, Any], optimise: bool) -> SolveError:
    pins = ", ".join(key for key, entry in inputs.items() if key.startswith("design.") and entry is not None)
    remedies = [f"change or unpin {pins}"] * bool(pins) + ["relax the limits among the inputs"]
    remedies += ["use optimize, which may find a design that suits this case"] * (not optimise)
    remedy = f"To go on, {', or '.join(remedies)}."
    if isinstance(error, InfeasibleError):
        return InfeasibleError(f"{str(error).rstrip('.')}. {remedy}", error.violation)
    return SolveError(f"The solver did not converge ({str(error).rstrip('.')}). {remedy}")
