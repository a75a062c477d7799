"""Models that are kept from one optimisation to the next, since building and compiling take longer than solving.

A model is put back as it was built before it is used again, and is started in the same way. So its answer is that of
a new model, whatever it solved before.
"""

import json
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

from solardesal.flowsheets.assembly.model_state import ModelState
from solardesal.flowsheets.assembly.plant import Plant
from solardesal.solver import Ipopt
from solardesal.weather import Weather

_KEPT = 6  # enough for the counts that one search tries; each takes about 30 MB
_Key = tuple[type[Plant], int | None, str]


def _key_of(kind: type[Plant], inputs: Any, count: int | None) -> _Key | None:
    """What two cases must share for one model to serve both. None for a plant whose models cannot be kept."""
    built_for = kind.built_for(inputs)
    return None if built_for is None else (kind, count, json.dumps(built_for, sort_keys=True))


class _Kept(NamedTuple):
    key: _Key
    plant: Plant


class Shelf:
    """A model is either on the shelf or in use, never both, so threads may share a shelf."""

    def __init__(self) -> None:
        self._kept: list[_Kept] = []
        self._lock = threading.Lock()

    def clear(self) -> None:
        with self._lock:
            self._keep_only([])

    def plant_for(self, kind: type[Plant], inputs: Any, weather: Weather, count: int | None) -> Plant:
        """A plant for this case that has not been started: a kept one if any fits, and otherwise a new one."""
        if (key := _key_of(kind, inputs, count)) is None:
            return kind(inputs, weather, count)
        if (plant := self._take(lambda kept: kept.key == key)) is not None:
            try:
                plant.restart(inputs, weather)
                return plant
            except NotImplementedError:  # a unit is built for one year
                _retire(plant)
        plant = kind(inputs, weather, count)
        plant.keep_as_built()
        return plant

    def put(self, plant: Plant) -> None:
        if plant.as_built is not None and (key := _key_of(type(plant), plant.inputs, plant.number)) is not None:
            with self._lock:
                self._keep_only([*(kept for kept in self._kept if kept.key != key), _Kept(key, plant)][-_KEPT:])

    def own_model(self, plant: Plant) -> Callable[[], Any]:
        """Makes a model that stands where this solved plant stands now, and that no later case will change.

        That is the plant's own, taken off the shelf for good, unless it has been used since.
        """
        state, inputs, weather, account = ModelState(plant.model), plant.inputs, plant.weather, plant.fs.account
        months, starts = account.months, plant.restarts

        def model() -> Any:
            if self._take(lambda kept: kept.plant is plant and plant.restarts == starts):
                return _retire(plant).model
            twin = type(plant)(inputs, weather, plant.number)
            twin.aim_at_lcow()
            twin.fs.account.months = months
            state.copy_to(twin.model)
            return twin.model

        return model

    def _keep_only(self, wanted: list[_Kept]) -> None:
        for kept in self._kept:
            if not any(kept is other for other in wanted):
                _retire(kept.plant)
        self._kept = wanted

    def _take(self, fits: Callable[[_Kept], bool]) -> Plant | None:
        with self._lock:
            place = next((place for place, kept in enumerate(self._kept) if fits(kept)), None)
            return None if place is None else self._kept.pop(place).plant


def _retire(plant: Plant) -> Plant:
    """A result may hold on to the plant, but need not hold its compiled problem, which is the larger part."""
    plant.solver = Ipopt()
    return plant


SHELF = Shelf()
