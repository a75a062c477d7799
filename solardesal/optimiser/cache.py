"""The one cache of models, since building and compiling a model takes longer than solving it.

A key holds all that a model was built from, and the cache empties itself when any equation or correlation has been
changed. A model is put back as it was built before it is used again, so its answer is that of a new model.
"""

import json
import sys
from collections.abc import Callable, Hashable
from typing import Any

from solardesal.aliases import Block
from solardesal.flowsheets.assembly.model_state import ModelState
from solardesal.flowsheets.assembly.plant import Plant
from solardesal.optimiser.code_watch import CodeWatch, is_our_class
from solardesal.optimiser.solving import LOCK, Solves, solving
from solardesal.solver import Ipopt
from solardesal.weather import Weather

_KEPT = 8  # enough for the counts that one search tries and a rating; each takes about 30 MB


class ModelCache:
    """An entry is either kept here or in use, never both. So threads may share it."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, Any] = {}  # the last used comes last
        self._code, self._looked_at = CodeWatch(), (0, 0)

    def clear(self) -> None:
        with LOCK:
            self._keep_last(0)

    def take(self, key: Hashable | None, only: object = None) -> Any:
        """The entry for this key, or None. With `only`, no other entry is taken."""
        with LOCK:
            self._is_out_of_date()
            return self._kept.pop(key, None) if only is None or self._kept.get(key) is only else None

    def put(self, key: Hashable | None, entry: Any) -> None:
        with LOCK:
            if not self._is_out_of_date() and key is not None:
                _retire(self._kept.pop(key, None))
                self._kept[key] = entry
                self._keep_last(_KEPT)

    def _is_out_of_date(self) -> bool:
        """If so, it is emptied. One look serves for a whole solve, unless that imports more of our code."""
        before, self._looked_at = self._looked_at, (Solves.begun, len(sys.modules))
        if has_changed := before != self._looked_at and self._code.has_changed():
            self._keep_last(0)
        return has_changed

    def _keep_last(self, count: int) -> None:
        while len(self._kept) > count:
            _retire(self._kept.pop(next(iter(self._kept))))


def _retire(entry: Any) -> Any:
    """A result may hold on to a plant, but need not hold its compiled problem, which is the larger part."""
    if isinstance(entry, Plant):
        entry.solver = Ipopt()
    return entry


MODELS = ModelCache()


def key_of(kind: type[Plant], built_for: object) -> Hashable | None:
    """None for a plant with code of the user's own, which may read anything while it is built."""
    is_ours = all(map(is_our_class, kind.__mro__)) and all(part.is_ours for part in getattr(kind, "declared", ()))
    methods = [entry for entry in vars(kind).values() if callable(entry)]  # which the watch on our modules cannot see
    key: Any = kind, *methods, json.dumps(built_for, sort_keys=True)
    return key if is_ours else None


def _design_key(kind: type[Plant], inputs: Any, count: int | None) -> Hashable | None:
    built_for = kind.built_for(inputs)
    return None if built_for is None else key_of(kind, [count, built_for])


def plant_for(kind: type[Plant], inputs: Any, weather: Weather, count: int | None) -> Plant:
    """A plant for this case that has not been started: a kept one if any fits, and otherwise a new one."""
    if (key := _design_key(kind, inputs, count)) is None:
        return kind(inputs, weather, count)
    if (plant := MODELS.take(key)) is not None:
        try:
            plant.restart(inputs, weather)
            return plant
        except NotImplementedError:  # a unit is built for one year
            _retire(plant)
    plant = kind(inputs, weather, count)
    plant.keep_as_built()
    return plant


def keep(plant: Plant) -> None:
    if plant.as_built is not None:
        MODELS.put(_design_key(type(plant), plant.inputs, plant.number), plant)


def own_model(plant: Plant) -> Callable[[], Block]:
    """Makes a model that stands where this solved plant stands now, and that no later case will change.

    That is the plant's own, taken from the cache for good, unless it has been used since.
    """
    state, inputs, weather = ModelState(plant.model), plant.inputs, plant.weather
    months, uses = plant.fs.account.months, plant.uses

    @solving()
    def model() -> Block:
        if plant.uses == uses and MODELS.take(_design_key(type(plant), inputs, plant.number), only=plant):
            return _retire(plant).model
        twin = type(plant)(inputs, weather, plant.number)
        twin.aim_at_lcow()
        twin.fs.account.months = months
        state.copy_to(twin.model)
        return twin.model

    return model
