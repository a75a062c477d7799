"""The weather of a sweep, read where the sweep starts and packed for workers that may share no disk with it."""

import dataclasses
import functools
import hashlib
import pickle
from typing import Any

from solardesal.errors import InputError
from solardesal.flowsheets.inputs import Inputs
from solardesal.optimiser.cases import WeatherSource, weather_for
from solardesal.weather.inputs import WeatherInputs

_KEPT = 8  # years in memory, at under half a megabyte each


class WeatherChangedError(InputError):
    """Not a fault of one point: rows from before and after the change must not be mixed."""


class Years:
    """`source` is as for `optimize`. Any number of files may pass through, since only a few are kept.

    `record` is a saved result's copy of a fetched year. With `is_read`, `source` is the year, whatever is asked for.
    """

    def __init__(self, source: WeatherSource, record: str | None = None, is_read: bool = False) -> None:
        self._source: Any = source
        self._record, self._is_read = record, is_read
        self._digests: dict[WeatherInputs, str] = {}
        self._faults: dict[WeatherInputs, str] = {}
        self._kept = functools.lru_cache(_KEPT)(self._read)

    def packed(self, weather: WeatherInputs) -> bytes:
        """The pickled year."""
        if weather in self._faults:
            raise InputError(self._faults[weather])
        return self._kept(weather)

    def digest(self, weather: WeatherInputs) -> str:
        """A mark of the year's content, whatever its path."""
        if weather not in self._digests:
            self.packed(weather)
        return self._digests[weather]

    def _read(self, weather: WeatherInputs) -> bytes:
        try:
            year = self._source if self._is_read else weather_for(Inputs(weather=weather), self._source, self._record)
        except InputError as error:
            if weather not in self._digests:
                self._faults[weather] = str(error)
                raise
            raise WeatherChangedError(f"The weather changed during the sweep: {error}") from None
        content = repr((year.site, list(year.data), year.data.index[0])).encode() + year.data.to_numpy().tobytes()
        digest = hashlib.sha256(content).hexdigest()
        if self._digests.setdefault(weather, digest) != digest:
            raise WeatherChangedError(f"{weather.file} changed during the sweep. Put it back, and run the sweep again.")
        return pickle.dumps(dataclasses.replace(year))  # without the sun's position, if that was cached
