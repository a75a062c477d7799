"""What the user chose for a result, apart from what was derived from that. Nothing heavy is imported here.

A result's `inputs` hold both. Its `origin` has:

- `derived`: each input that the user did not give, with the value that it then had. One that has since been edited in
  the saved file counts as chosen.
- `local_prices`: the prices that were given in another currency, under their own keys.
- `checksums`: of the weather, and of each file that an input names.
"""

import contextlib
from collections.abc import Collection, Mapping
from typing import Any

from solardesal.compat.old_results import accepted_today, derived_in
from solardesal.errors import InputError
from solardesal.flowsheets.catalogue import find_plant
from solardesal.flowsheets.input_files import FILES
from solardesal.flowsheets.inputs import Inputs, Origin
from solardesal.flowsheets.price_checks import is_same

_SIZING_LOSSES = (".non_equilibrium_k", ".vapour_loss_k", ".min_stage_approach_k")


class SavedInputs:
    """The inputs of a result. A plant that `is_built` keeps the losses that its areas were sized with."""

    def __init__(self, plant: str, inputs: Mapping[str, Any], origin: Any, release: str, is_built: bool) -> None:
        self._plant, self._inputs, self._release = plant, inputs, release
        self._origin = Origin(derived_in(plant, inputs, release), {}, {}) if origin is None else _checked(origin)
        self._given = self._origin.chosen_among(inputs)
        if is_built:
            self._given |= {key: entry for key, entry in inputs.items() if key.endswith(_SIZING_LOSSES)}
        self.chosen = accepted_today(plant, self._given, release, is_built)

    def notes(self, overridden: Collection[str], reads_weather: bool) -> list[str]:
        """Warnings of all that is no longer as it was for the result, other than what the caller overrides."""
        notes = []
        if idle := [key for key in self._given if key not in self.chosen]:
            notes.append(f"These saved inputs have no effect on this plant, and are dropped: {', '.join(idle)}.")
        with contextlib.suppress(InputError):  # the caller's own changes may mend it; if not, the caller meets it again
            inputs = find_plant(self._plant).inputs.parse(self.chosen)
            changed = self._changed_files(inputs, reads_weather)
            notes += [
                f"{inputs.flat()[key] or 'The weather'} does not hold what it held when this result was made. "
                f"Its present content is used for {key}."
                for key in changed
                if key not in overridden
            ]
            explained = {*overridden, *idle, *(mean for file, mean in FILES.items() if file in changed)}
            notes += self._corrected_defaults(inputs.flat(), explained)
        return notes

    def _changed_files(self, inputs: Inputs, reads_weather: bool) -> list[str]:
        then, now = self._origin.checksums, dict(inputs.origin.checksums)
        if reads_weather and "weather.file" in then and inputs.weather.site is None:  # a fetched year is saved whole
            from solardesal.weather import read_weather
            from solardesal.weather.content import checksum

            with contextlib.suppress(InputError):
                options = inputs.weather.model_dump(exclude={"file"}, exclude_none=True)
                now["weather.file"] = checksum(read_weather(inputs.weather.file, **options))
        return [key for key in then if now.get(key, then[key]) != then[key]]

    def _corrected_defaults(self, now: Mapping[str, Any], explained: Collection[str]) -> list[str]:
        saved = {key: entry for key, entry in self._inputs.items() if key in now and key not in self.chosen}
        moved = [key for key, entry in saved.items() if key not in explained and not is_same(entry, now[key])]
        changes = ", ".join(f"{key} ({_shown(saved[key])} to {_shown(now[key])})" for key in moved)
        note = (
            f"These defaults of solardesal {self._release} have been corrected, and today's are used: {changes}. "
            "To keep an old value, set it yourself."
        )
        return [note] if moved else []


def _checked(origin: Any) -> Origin:
    entries = [origin.get(name) if isinstance(origin, dict) else None for name in Origin._fields]
    if not all(isinstance(entry, dict) for entry in entries):
        raise InputError("The saved result's origin is malformed. Delete that entry, or run the case again.")
    return Origin._make(entries)


def _shown(entry: Any) -> str:
    return "unset" if entry is None else f"{entry:.4g}" if isinstance(entry, float) else str(entry)
