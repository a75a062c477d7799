"""One plant's cases in a sweep with a fixed design, where every point is a rating."""

import functools
from collections.abc import Mapping
from typing import Any

from solardesal.errors import InputError
from solardesal.files import AnyPath
from solardesal.flowsheets.inputs import Inputs, merged
from solardesal.optimiser.cases import make_rating_case
from solardesal.optimiser.rating_cases import rating_inputs
from solardesal.results.result import Result
from solardesal.studies.shared_inputs import Share
from solardesal.studies.sweeps.plant_cases import PLACES, Base, PlantCases
from solardesal.studies.sweeps.points import Points, Values, plain
from solardesal.studies.sweeps.rows import Row
from solardesal.studies.sweeps.tasks import Built, Task
from solardesal.studies.sweeps.years import Years

_RELIABILITY = "demand.reliability"
_SIZING = ("objective", "demand.net_power_kw")
_DEMAND = ("demand.capacity_m3_per_day", "demand.monthly", "demand.file")


def _as_pins(design: Mapping[str, Any]) -> Values:
    return {f"design.{key.removeprefix('design.')}": plain(entry) for key, entry in design.items()}


class BuiltCases(PlantCases):
    """The plant is built for the base case, in that case's own weather.

    Attributes:
        pins: its design by dotted key; None until the base case has been optimised.
    """

    is_rated = True

    def __init__(
        self, name: str, base: Base, points: Points, is_shared: bool, design: Mapping[str, Any] | None
    ) -> None:
        super().__init__(name, base, points, is_shared)
        if design is not None:  # a decision that the call itself sets comes before the given one
            chosen = {key: base.given[key] for key in self.decisions if base.given.get(key) is not None}
            self.pins = _as_pins(design) | chosen
        self._running = self.own(merged(self._saved, self._given)).taken

    def refuse_idle_inputs(self) -> None:
        has_reliability = _RELIABILITY in self.varied or self._running.get(_RELIABILITY) is not None
        for key in self.varied:
            if key in _SIZING:
                raise InputError(f"{key} is varied, but has no effect on a fixed design. Drop it, or --fixed-design.")
            if key in _DEMAND and not has_reliability:
                raise InputError(
                    f"{key} is varied, but has no effect on a fixed design that meets only the year's total. "
                    "Give --reliability, or drop --fixed-design."
                )
        has_site = self.base.weather is not None or any(self.base_inputs.get(place) for place in PLACES)
        if self.pins is None and self.moves and not has_site:
            raise InputError("The fixed design needs one site to be designed for. Give it with --weather.")

    @functools.cached_property
    def base_task(self) -> Task:
        """The optimisation that finds the design."""
        return self._optimising(self.own(self.base_inputs), self.base_years)

    def take_design(self, row: Row) -> None:
        """From the base case's optimum, or from any row that was rated on it."""
        pins = {key: row[key] for key in self.decisions if row.get(key) not in (None, "")}
        if self.base_inputs.get(_RELIABILITY) is None:
            pins.pop("design.tank_m3", None)  # a point with a reliability of its own was rated with an empty one
        self.pins = pins

    def built(self) -> Built:
        return Built(self.base_task.inputs | (self.pins or {}), self.base_task.year, self._running)

    def _changes(self, share: Share) -> Values:
        return {key: share.taken[key] for key in self.varied if key in share.taken}

    def share(self, values: Values) -> Share:
        return self.own(merged(self._running, values))

    def inputs(self, share: Share) -> Inputs:
        return rating_inputs(self.name, self.built().built_for, self._running, self._changes(share))[1]

    def task(self, values: Values) -> Task:
        share, built = self.share(values), self.built()
        year, changes = self.years.packed(self.inputs(share).weather), self._changes(share)
        return Task(self.name, changes, year, built, self._demands(built.built_for, share.taken))

    def own_mark(self) -> str:
        try:
            built = self.own(self.base_inputs).taken | (self.pins or {})
            design = self.mark_of(self.entry.inputs.parse(built), built, self.base_years)
        except InputError as error:
            if self._is_shared:
                return super().own_mark()  # its points will be rows that give the reason
            raise InputError(f"The case that the fixed design is made for cannot be run: {error}") from None
        return repr((super().own_mark(), "rated", design))


class ExistingCases(BuiltCases):
    """A result, or a case file that gives a plant's equipment. As in `rate`, the call's own inputs are changes."""

    def __init__(self, name: str, base: Base, points: Points, source: Result | AnyPath) -> None:
        super().__init__(name, base, points, False, source.design if isinstance(source, Result) else {})
        self.refuse_set_and_varied()
        first = {key: entry for key, entry in points[0].items() if key.startswith("weather.")}
        case = make_rating_case(source, first.get("weather.file") or base.weather, base.given | first)
        self._built_for, self._running = case.built_for, case.chosen_conditions()
        self._design_years = Years(case.design_weather, is_read=True)
        self.years = self.years if first else Years(case.weather, is_read=True)
        year = self._design_years.packed(case.built_for.weather)
        self._built = Built(case.built_for.chosen(), year, self._running, case.sizes, (*case.notes,), case.needs_sizes)

    def built(self) -> Built:
        return self._built

    def own_mark(self) -> str:
        design = self.mark_of(self._built_for, self._built.built_for, self._design_years)
        return repr((PlantCases.own_mark(self), "rated", design, sorted(self._built.sizes.items())))
