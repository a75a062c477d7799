"""The mark that release 0.1.0 gave to a sweep, by which its files are still known.

That mark covered every input, defaults included, so `defaults/0.1.0.json` keeps that release's plants as they were.
Neither that file nor the recipe here may change.
"""

import contextlib
import hashlib
from operator import attrgetter
from typing import Any

from pydantic import TypeAdapter

from solardesal.compat.old_defaults import record_of
from solardesal.errors import InputError
from solardesal.flowsheets.catalogue import OURS
from solardesal.release import FIRST_VERSION
from solardesal.studies.sweeps.plan import Plan


def first_mark(plan: Plan) -> str | None:
    """None for a sweep that the release could not have run with its own plants and inputs."""
    cases, *others = plan.plants.values()
    plant = record_of(FIRST_VERSION).get(cases.name)
    if plant is None or others or cases.entry is not OURS[cases.name]:
        return None
    defaults, today, writer = plant["defaults"], dict(cases.entry.inputs.fields()), TypeAdapter(dict[str, Any])
    mark = hashlib.sha256(
        repr(([cases.name, plant["model"], FIRST_VERSION], not plan.is_rated, plan.points.sampled)).encode()
    )
    for number, given, years in cases.as_first_run(plan.points):
        if number is not None:
            mark.update(repr((number, plan.points[number])).encode())
        with contextlib.suppress(InputError):  # a point that is not valid added nothing more
            inputs = cases.entry.inputs.parse(given)
            chosen = {key: attrgetter(key)(inputs) for key in given if not key.startswith("weather.")}
            if any(key not in defaults and entry != today[key].default for key, entry in chosen.items()):
                return None
            nested: dict[str, Any] = {}
            for key, default in defaults.items():
                section, _, name = key.rpartition(".")
                (nested.setdefault(section, {}) if section else nested)[name] = chosen.get(key, default)
            mark.update(writer.dump_json(nested) + years.digest(inputs.weather).encode())
    return f"s{mark.hexdigest()[:12]}"
