"""A sweep, checked before any work: its plants, its points, their weather, and a mark that tells it from any other."""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from solardesal.costing.currency import in_dollars
from solardesal.errors import InputError
from solardesal.files import AnyPath
from solardesal.flowsheets.catalogue import find_plant
from solardesal.optimiser.cases import WeatherSource, given_inputs
from solardesal.optimiser.rating_cases import EQUIPMENT
from solardesal.release import VERSION
from solardesal.results.case_files import CaseFile, is_file
from solardesal.results.result import Result
from solardesal.studies.shared_inputs import Share, refuse_unequal_terms, refuse_unused
from solardesal.studies.sweeps.built_cases import BuiltCases, ExistingCases
from solardesal.studies.sweeps.plant_cases import PLACES, Base, PlantCases
from solardesal.studies.sweeps.points import PLANT, Points, Values
from solardesal.studies.sweeps.rows import CASE, FAILED, Row, columns_of
from solardesal.studies.sweeps.tasks import Task

Plants: TypeAlias = Result | AnyPath | Sequence[AnyPath]


def _listed(plant: Plants) -> list[Any]:
    plants: list[Any] = list(dict.fromkeys(plant)) if isinstance(plant, list | tuple) else [plant]
    if not plants:
        raise InputError("There is no plant to sweep. Name one or more, such as med or pv-ro.")
    if len(plants) > 1 and (file := next(filter(is_file, plants), None)) is not None:
        raise InputError(
            f"{file} is a case of its own, but several plants must share one. Name the plants, and give the inputs "
            "with --set."
        )
    return plants


def _edited_year(file: CaseFile, changes: Values) -> WeatherSource:
    """A result's own year, if the sweep is to keep to it and it cannot be read again from its source."""
    if (year := file.weather_under(changes)) is None:
        return None
    from solardesal.weather.content import is_as_read

    return None if is_as_read(year) else year


class Plan:
    """The arguments are those of `sweep`, with `given` holding the call's own inputs by dotted key.

    Attributes:
        plants: each plant's cases, by its name.
        mark: differs between any two sweeps whose rows could differ. It ends with the release, after a hyphen.
    """

    def __init__(
        self,
        plant: Plants,
        vary: Mapping[str, Any],
        weather: WeatherSource,
        given: Values,
        samples: int | None,
        seed: int | None,
        fixed_design: bool | Mapping[str, Any],
    ) -> None:
        first, *others = _listed(plant)
        if not isinstance(fixed_design, bool) and not (isinstance(fixed_design, Mapping) and fixed_design):
            raise InputError("fixed_design is neither true, false nor a design. Give one, such as result.design.")
        if others and not isinstance(fixed_design, bool):
            raise InputError("fixed_design is one plant's design. For several plants, give fixed_design=True.")
        file = CaseFile(first) if is_file(first) else None
        name, record = (file.case()[0], file.weather_record()) if file else (str(first), None)
        names, self.is_rated = [name, *others], bool(fixed_design)
        kinds = [find_plant(name).inputs for name in names]
        self.points = points = Points(kinds, vary, samples, seed)
        saved, self._notes = file.chosen({*given, *points.keys}, self.is_rated) if file else ({}, [])
        if file and weather is None and (year := _edited_year(file, given | points[0])) is not None:
            weather, given = year, given_inputs(year, None, None, given)
        if others:  # each plant is to take the prices that it knows, under their own keys
            given = in_dollars(given, (key for kind in kinds for key, _ in kind.fields()))
        base = Base(saved, weather, given, record)

        self.plants: dict[str, PlantCases]
        is_whole = file is not None and file.is_json
        if fixed_design is True and (is_whole or any(key.startswith(EQUIPMENT) for key in base.saved)):
            self.plants = {name: ExistingCases(name, base, points, file.result() if file and is_whole else first)}
            self._notes = []  # a rating brings its own
        else:
            moves = weather is not None or any(key.startswith("weather.") for key in (*given, *points.keys))
            if isinstance(first, Result) and not moves:  # its year may have come from a frame
                base = base._replace(weather=first.weather, given=given_inputs(first.weather, None, None, given))
            design = None if isinstance(fixed_design, bool) else fixed_design
            self.plants = {
                name: BuiltCases(name, base, points, bool(others), design)
                if fixed_design
                else PlantCases(name, base, points, bool(others))
                for name in names
            }
        for cases in self.plants.values():
            cases.refuse_idle_inputs()
        if others:
            refuse_unequal_terms(names, [*given.items(), *points.listed()])
            self.points = points.for_each(names)
        decisions = [key for cases in self.plants.values() for key in cases.decisions]
        self.columns = columns_of(self.points.keys, decisions)
        self.mark = self._check_points(given)

    def _point(self, number: int) -> tuple[PlantCases, Values]:
        values = self.points[number]
        return self.plants[values.pop(PLANT, next(iter(self.plants)))], values

    def plant_at(self, number: int) -> PlantCases:
        return self._point(number)[0]

    def task(self, number: int) -> Task:
        cases, values = self._point(number)
        return cases.task(values)

    def row(self, number: int, outcome: Row) -> Row:
        """A point's values with its outcome."""
        if self._notes and outcome["status"] != FAILED:
            outcome = outcome | {"warnings": " ".join([*self._notes, outcome["warnings"]]).strip()}
        return self.points[number] | {CASE: number // len(self.plants)} | outcome

    def base_inputs(self) -> Values:
        """The inputs of the base case that are not at their defaults."""
        return {key: entry for cases in self.plants.values() for key, entry in cases.chosen_in_base().items()}

    def _check_points(self, given: Values) -> str:
        """Refuse a sweep, or one site of it, that has no valid point. Returns the mark."""
        plants = [cases.own_mark() for cases in self.plants.values()]
        mark = hashlib.sha256(repr((plants, self.is_rated, self.points.sampled)).encode())
        faults: dict[tuple[Any, ...], InputError] = {}
        valid: set[tuple[Any, ...]] = set()
        for number in self.points.in_solving_order():
            cases, values = self._point(number)
            mark.update(repr((number, values)).encode())
            site, share = tuple(map(values.get, PLACES)), cases.share(values)
            try:
                mark.update(cases.mark_of(cases.inputs(share), share.taken, cases.years).encode())
            except InputError as error:
                faults.setdefault(site, error)
            else:
                valid.add(site)
        if fault := next((fault for site, fault in faults.items() if site not in valid), None):
            raise InputError(str(fault))
        if len(self.plants) > 1:
            keys = [key for key in (*given, *self.points.keys) if key != PLANT and not key.startswith("weather.")]
            refuse_unused(list(self.plants), keys, self._shares())
        return f"s{mark.hexdigest()[:12]}-{VERSION}"  # the letter stops a spreadsheet from taking it for a number

    def _shares(self) -> Iterator[Share]:
        for number in range(len(self.points)):
            cases, values = self._point(number)
            yield cases.share(values)
