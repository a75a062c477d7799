"""The plants by name. A plant's model is imported only when it is run."""

import functools
import importlib
import importlib.metadata
import os
import re
import sys
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from solardesal.errors import InputError, ModelWarning
from solardesal.flowsheets.assembly.part import Part
from solardesal.flowsheets.inputs import Inputs
from solardesal.flowsheets.plants.design import PlantDesign, with_usual_inputs

if TYPE_CHECKING:
    from solardesal.flowsheets.assembly.plant import Plant


@dataclass(frozen=True)
class Entry:
    """A plant that is written as a class. One that is made from parts is a `PlantDesign`, which serves alike."""

    description: str
    inputs: type[Inputs]
    model: "str | type[Plant]"  # the class, or module:class
    is_baseline: bool = False

    def load(self) -> "type[Plant]":
        if not isinstance(self.model, str):
            return self.model
        module, _, name = self.model.partition(":")
        return getattr(importlib.import_module(module), name)


# The files of `plants`, in the order in which they are listed.
_BUILT_IN = (
    "med",
    "med_tvc",
    "msf",
    "still",
    "steam_med",
    "orc_med",
    "pv_ro",
    "csp_ro",
    "ro_med",
    "md",
    "ro_md",
    "grid_ro",
)
_DESIGNS = (importlib.import_module(f"solardesal.flowsheets.plants.{name}").PLANT for name in _BUILT_IN)
OURS: dict[str, PlantDesign] = {design.name: design for design in _DESIGNS}
PLANTS: dict[str, Entry | PlantDesign] = dict(OURS)
PLUGINS = "SOLARDESAL_PLUGINS"  # the environment's list of files that register plants


def register_plant(
    name: str,
    description: str,
    inputs: type[Inputs] | None = None,
    model: "str | type[Plant] | None" = None,
    parts: Sequence[Part] | None = None,
) -> None:
    """Make a plant of your own available to `optimize`, `rate`, `compare`, `sweep` and the rest.

    Give its `parts`; or, for a plant that is written as a class, its `inputs` and its `model`. It takes the place of a
    built-in plant of the same name, with a warning.
    """
    if not re.fullmatch(r"[\w-]+", name):
        raise InputError(f"A plant cannot be named {name!r}. Use letters, digits and hyphens.")
    if parts is not None and inputs is None and model is None:
        PLANTS[name] = PlantDesign(name, description, parts)
    elif parts is None and isinstance(inputs, type) and model is not None:
        has_loop = {"field", "storage"} <= set(inputs.model_fields) if isinstance(model, str) else model.has_account
        PLANTS[name] = Entry(description, with_usual_inputs(inputs) if has_loop else inputs, model)
    else:
        raise InputError(f"The plant {name} needs parts=[...], or else both an inputs class and a model.")
    if name in OURS:
        warnings.warn(f"Your plant {name} takes the place of the built-in one.", ModelWarning, stacklevel=2)


@functools.cache
def _load_plugins(files: str) -> None:
    for point in importlib.metadata.entry_points(group="solardesal.plants"):
        point.load()
    for file in map(Path, filter(None, files.split(os.pathsep))):
        if not file.is_file() or file.suffix != ".py":
            raise InputError(f"The plug-in {file} is not a Python file. Check the path.")
        if (folder := str(file.resolve().parent)) not in sys.path:
            sys.path.append(folder)
        try:
            module = importlib.import_module(file.stem)
        except Exception as error:
            raise InputError(f"The plug-in {file} failed ({type(error).__name__}: {error}). Correct it.") from error
        if Path(module.__file__ or "").resolve() != file.resolve():
            raise InputError(f"The plug-in {file} has the name of another module. Rename it.")


def all_plants() -> dict[str, Entry | PlantDesign]:
    """Ours, and those that plug-ins and installed packages register."""
    _load_plugins(os.environ.get(PLUGINS, ""))
    return PLANTS


def find_plant(name: str) -> Entry | PlantDesign:
    if name not in all_plants():
        raise InputError(f"There is no plant {name!r}. Use {', '.join(PLANTS)}, or a case file that ends in .toml.")
    return PLANTS[name]
