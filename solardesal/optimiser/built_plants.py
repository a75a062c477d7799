"""Rating a built plant. Its models are kept, so that the next rating of it is quick."""

import contextlib
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from solardesal.aliases import Records
from solardesal.errors import SolveError
from solardesal.flowsheets.catalogue import find_plant
from solardesal.optimiser.cache import MODELS, key_of
from solardesal.optimiser.rating import RunningPlant, as_built
from solardesal.optimiser.solving import solving
from solardesal.results.checked_result import result_of
from solardesal.results.result import Deferred, Result
from solardesal.unit_models import WaterMakerData
from solardesal.weather.content import checksum, is_same_year

if TYPE_CHECKING:
    from solardesal.optimiser.rating_cases import RatingCase

_MOVABLE = ("weather.", "feed.temperature_c", "feed.salinity_g_per_kg", "feed.monthly_temperature_c")


class _Built:
    def __init__(self, case: "RatingCase") -> None:
        self.plant = as_built(
            find_plant(case.plant).load(), case.built_for, case.design_weather, case.sizes, case.needs_sizes
        )
        self._running: RunningPlant | None = None

    def run(self, case: "RatingCase") -> tuple[RunningPlant, Records]:
        built, running, self._running = self.plant, self._running, None
        if built.inputs != case.built_for:
            built.recosted(case.built_for)
        if running is not None and built.is_reusable and running.plant.inputs.same_model(case.inputs, _MOVABLE):
            try:
                year = running.plant.weather
                running.move_to(case.inputs, year if is_same_year(year, case.weather) else case.weather)
            except NotImplementedError:
                running = None
        else:
            running = None
        running = running or RunningPlant(built, case.inputs, case.weather)
        broken = running.run()
        self._running = running
        return running, broken


def rated(case: "RatingCase") -> Result:
    """The result's `model` is made when it is first asked for, since the kept one goes on to other ratings."""
    content = [case.built_for.structure(), case.sizes, case.needs_sizes, checksum(case.design_weather)]
    if (kept := MODELS.take(key := key_of(find_plant(case.plant).load(), content))) is not None:
        with contextlib.suppress(SolveError):  # a failure must not depend on which rating came before
            return _result(key, kept, case)
    return _result(key, _Built(case), case)


def _result(key: Hashable | None, built: _Built, case: "RatingCase") -> Result:
    running, broken = built.run(case)
    plant, notes = running.plant, list(case.notes)
    for item in plant.units:
        if isinstance(item, WaterMakerData) and not item.equipment():
            notes.append(f"{item.local_name} lists no equipment, so only its nameplate and its settings are held.")

    @solving()
    def own_model() -> Any:
        return _Built(case).run(case)[0].plant.model

    result = result_of(plant, case.plant, False, notes, broken, Deferred(own_model))
    result.inputs.update(case.conditions())
    result.tables["built_for"] = case.differences()
    MODELS.put(key, built)
    return result
