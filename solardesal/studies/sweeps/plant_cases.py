"""One plant's cases in a sweep that optimises every point."""

import contextlib
import functools
import hashlib
import inspect
import re
from collections.abc import Iterable, Iterator
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from solardesal.errors import InputError
from solardesal.flowsheets.catalogue import OURS, find_plant
from solardesal.flowsheets.input_files import FILES
from solardesal.flowsheets.inputs import Inputs, merged
from solardesal.internals import data_class
from solardesal.optimiser.cases import WeatherSource, for_other_weather
from solardesal.studies.shared_inputs import Share, share_of
from solardesal.studies.sweeps.points import Points, Values
from solardesal.studies.sweeps.tasks import Task
from solardesal.studies.sweeps.years import Years

PLACES = ("weather.file", "weather.site")
_YEAR = (*PLACES, "weather.more_files")


class Base(NamedTuple):
    """A sweep's base case: the inputs from its file, its weather, the call's own inputs, and any fetched year."""

    saved: Values
    weather: WeatherSource
    given: Values
    record: str | None = None


class PlantCases:
    """`is_shared` is true for one of several plants, which leaves out the inputs that do not apply to it."""

    is_rated = False
    pins: Values | None = None

    def __init__(self, name: str, base: Base, points: Points, is_shared: bool) -> None:
        self.name, self.entry, self.base, self._is_shared = name, find_plant(name), base, is_shared
        self._fields = dict(self.entry.inputs.fields())
        self.decisions = [key for key in self._fields if key.startswith("design.")]
        self.varied = [key for key in points.keys if key in self._fields]
        self._read_demand = functools.lru_cache(8)(lambda path: Path(path).read_bytes())
        # As in `optimize`, a case file's reading options belong to its own weather file.
        self._saved, self._given = for_other_weather(base.saved, base.weather, base.given), base.given
        self.base_inputs, self.base_years = merged(self._saved, self._given), Years(base.weather, base.record)
        self.years, self.moves = self.base_years, any(key in PLACES for key in self.varied)
        if self.moves:
            dropped = ("weather.",) if hasattr(type(base.weather), "summary") else _YEAR
            self._saved = {key: entry for key, entry in base.saved.items() if not key.startswith("weather.")}
            self._given = {key: entry for key, entry in base.given.items() if not key.startswith(dropped)}
            self.years = Years(None)

    def refuse_set_and_varied(self) -> None:
        given = self.base.given
        for key in self.varied:
            is_placed = self.base.weather is not None or any(given.get(place) for place in PLACES)
            if given.get(key) not in (None, self._fields[key].default) or (key in PLACES and is_placed):
                raise InputError(f"{key} is both set and varied. Do one or the other.")

    def refuse_idle_inputs(self) -> None:
        self.refuse_set_and_varied()

    def chosen_in_base(self) -> Values:
        """A varied key counts only where it says what a fixed design is built for."""
        known = (key for key in self.base_inputs if key in self._fields and (self.is_rated or key not in self.varied))
        return {key: entry for key in known if (entry := self.base_inputs[key]) != self._fields[key].default}

    def own(self, given: Values) -> Share:
        return share_of(self.name, given) if self._is_shared else Share(given, {}, None)

    def share(self, values: Values) -> Share:
        """The base case's inputs with a point's values, as far as this plant takes them."""
        return self.own(merged(self._saved, self._given | values))

    def inputs(self, share: Share) -> Inputs:
        return self.entry.inputs.parse(share.taken)

    def task(self, values: Values) -> Task:
        """It raises `InputError` for a point that is not valid."""
        return self._optimising(self.share(values), self.years)

    def _optimising(self, share: Share, years: Years) -> Task:
        inputs = self.entry.inputs.parse(share.taken)
        return Task(self.name, share.taken, years.packed(inputs.weather), demands=self._demands(share.taken))

    def _demands(self, *cases: Values) -> dict[str, bytes]:
        return {path: self._read_demand(path) for case in cases for key in FILES if (path := case.get(key))}

    def mark_of(self, inputs: Inputs, keys: Iterable[str], years: Years) -> str:
        """Defaults are left out, so that a release which adds or corrects one still knows the sweep."""
        known = (key for key in sorted(keys) if key in self._fields and not key.startswith("weather."))
        chosen = {key: entry for key in known if (entry := attrgetter(key)(inputs)) != self._fields[key].default}
        demands = [hashlib.sha256(content).hexdigest() for content in self._demands(chosen).values()]
        return repr((chosen, years.digest(inputs.weather), *demands))

    def as_first_run(self, points: Points) -> Iterator[tuple[int | None, Values, Years]]:
        """The cases that release 0.1.0 made of this sweep. It simulated a fixed design, with its decisions pinned."""
        if self.is_rated and self.pins is None:
            yield None, self.base_inputs, self.base_years
        years = Years(None) if self.moves else self.base_years
        for number in points.in_solving_order():
            yield number, self._saved | self._given | (self.pins or {}) | points[number], years

    def own_mark(self) -> str:
        """What names the equations. Ours go by their name and release; another's also by its code and its defaults."""
        if self.entry is OURS.get(self.name):
            return self.name
        model, parts = self.entry.model, getattr(self.entry, "listed", ())
        found = [self.name, re.sub(r" at 0x\w+", "", model) if isinstance(model, str) else model.__name__]
        found += [repr(field.default) for field in self._fields.values()]
        for code in (model, *map(type, parts), *(item for part in parts for item in vars(part).values())):
            code = data_class(code)
            if callable(code) and not getattr(code, "__module__", "").startswith("solardesal."):
                with contextlib.suppress(OSError, TypeError):  # a class typed at a prompt has no source
                    found.append(inspect.getsource(code))
        return repr(found)
