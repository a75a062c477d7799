"""The defaults of the releases whose saved results do not say which inputs were chosen.

The files in `defaults` are records: never edit them. Each lists its plants in order, and a plant may leave out a
default that is the same as that of the first plant to have it.
"""

import functools
import json
from importlib.resources import files
from typing import Any

from solardesal.release import FIRST_VERSION

RECORDED = (FIRST_VERSION, "0.2.0")


@functools.cache
def record_of(release: str) -> dict[str, dict[str, Any]]:
    return json.loads(files(__package__).joinpath("defaults", f"{release}.json").read_text(encoding="utf-8"))


def defaults_of(release: str, plant: str) -> dict[str, Any]:
    """By dotted key, leaving out unset inputs. Keys that this plant did not take are among them."""
    plants = record_of(release)
    entries = [*reversed(plants.values()), plants.get(plant, {"defaults": {}})]
    return {key: default for entry in entries for key, default in entry["defaults"].items() if default is not None}


def first_defaults(plant: str) -> dict[str, Any]:
    return defaults_of(FIRST_VERSION, plant)
