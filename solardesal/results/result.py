"""What an optimisation or a simulation returns."""

import copy
import functools
import importlib
import json
import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from solardesal.aliases import Records
from solardesal.errors import InputError
from solardesal.files import AnyPath, write_atomically
from solardesal.flowsheets.input_files import FILES
from solardesal.release import VERSION
from solardesal.results.origin import SavedInputs

if TYPE_CHECKING:
    from pathlib import Path

    import pandas as pd

FORMAT = 1
UNSAVED = ("hourly", "model", "weather", "weather_record")
_PATHS = ("weather.file", "weather.more_files", *FILES)


class Figures(dict[str, Any]):
    """A dictionary whose entries are also attributes."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"There is no {name!r} here, only {', '.join(self)}") from None


def change_paths(inputs: dict[str, Any], tables: Any, change: Callable[[str], str]) -> None:
    """Change, in place, every path among a result's inputs and among those that a rated plant was built for."""

    def changed(entry: Any) -> Any:
        if isinstance(entry, list):
            return [*map(changed, entry)]
        return change(entry) if isinstance(entry, str) and not entry.startswith("<") else entry

    inputs.update({key: changed(inputs[key]) for key in _PATHS if key in inputs})
    rows = tables.get("built_for") if isinstance(tables, dict) else None
    for row in rows if isinstance(rows, list) else ():
        if isinstance(row, dict) and row.get("key") in _PATHS:
            row["value"] = changed(row.get("value"))


def _relative(file: str, folder: str) -> str:
    if os.path.isabs(file) or not os.path.exists(file):
        return file
    try:
        return os.path.relpath(file, folder)
    except ValueError:  # on Windows, no relative path leads to another drive
        return os.path.abspath(file)


class Deferred:
    """A value that is made when it is first wanted."""

    def __init__(self, make: Callable[[], Any]) -> None:
        self.get = functools.cache(make)


def presenter(name: str) -> Any:
    """A module of `report`, for the methods that show a result. It is found at the call: `report` imports this."""
    return importlib.import_module(f"solardesal.report.{name}")


@dataclass(frozen=True, eq=False)
class Result:
    """A converged design. `to_dict` gives everything but `hourly`, `model` and `weather`, as `--json` prints it.

    `release` is the version of solardesal that solved it. A pickled result keeps everything but `model`.
    """

    plant: str
    status: str
    solver: str
    inputs: dict[str, Any] = field(repr=False)
    design: Figures
    performance: Figures
    economics: Figures
    checks: Figures
    active_limits: list[str]
    warnings: list[str]
    cost_items: Figures = field(repr=False)
    tables: dict[str, Records] = field(repr=False)
    hourly: Any = field(default=None, repr=False)  # a pandas frame; None in a result read from a file
    model: Any = field(default=None, repr=False)
    weather: Any = field(default=None, repr=False)
    release: str = VERSION
    limits_broken: Records = field(default_factory=list)  # in a rating: those that no way of running the plant keeps
    weather_record: str | None = field(default=None, repr=False)  # a fetched year, so that a file reruns offline
    origin: dict[str, Any] | None = field(default=None, repr=False)  # see `results.origin`; old files have none

    @property
    def chosen(self) -> dict[str, Any]:
        """The inputs that were given, without the defaults and all else that was derived from them."""
        return SavedInputs(self.plant, self.inputs, self.origin, self.release, is_built=False).chosen

    def __getattribute__(self, name: str) -> Any:
        entry = super().__getattribute__(name)
        return entry.get() if type(entry) is Deferred else entry

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"model": None}  # IDAES's blocks are of classes made at run time, which do not pickle

    def __copy__(self) -> "Result":
        return replace(self)

    def __deepcopy__(self, memo: dict[int, Any]) -> "Result":
        return replace(self, **copy.deepcopy({name: getattr(self, name) for name in vars(self)}, memo))

    def to_dict(self) -> dict[str, Any]:
        saved = {name: entry for name, entry in vars(self).items() if name not in UNSAVED}
        plain = {name: dict(entry) if isinstance(entry, dict) else entry for name, entry in saved.items()}
        record = {} if self.weather_record is None else {"weather_record": self.weather_record}
        return copy.deepcopy({"format": FORMAT, **plain, **record, **self._edited_weather()})

    def _edited_weather(self) -> dict[str, Any]:
        """A year that cannot be read again from its source goes with the result."""
        if self.weather is None:
            return {}
        from solardesal.weather.content import is_as_read, packed

        return {} if is_as_read(self.weather) else {"weather_years": packed(self.weather)}

    def save(self, path: AnyPath) -> None:
        """Write it as JSON, with the paths of its weather and its demand made relative to that file."""
        saved = self.to_dict()
        folder = os.path.dirname(os.path.abspath(path))
        change_paths(saved["inputs"], saved["tables"], lambda file: _relative(file, folder))
        write_atomically(path, json.dumps(saved, indent=2, allow_nan=False) + "\n")

    def report(self, path: AnyPath, tornado: bool = True) -> None:
        """Write one HTML page that needs no other file. The tornado solves the plant three more times."""
        presenter("pages").write_result(self, path, tornado)

    def export(self, path: AnyPath, table: str | None = None) -> "list[Path]":
        """Write every table, or the one named, and return the files.

        `plant.xlsx` gets a sheet for each. `plant.csv` becomes `plant-streams.csv` and so on, unless one is named.
        """
        return presenter("export").write_result(self, path, table)

    def __str__(self) -> str:
        return presenter("lead").result_text(self)

    def _repr_html_(self) -> str:
        return presenter("pages").result_card(self)

    def table(self, name: str) -> "pd.DataFrame":
        """`hourly`, or one of `tables`, as a pandas frame."""
        import pandas as pd

        if name == "hourly" and self.hourly is not None:
            return self.hourly
        if name == "hourly":
            raise InputError("A result read from a file has no hourly table. Get one with solardesal.rerun.")
        if name not in self.tables:
            raise InputError(f"This result has no table {name!r}. It has {', '.join(self.tables)}.")
        frame = pd.DataFrame(self.tables[name])
        return frame.set_index(frame.columns[0]) if len(frame.columns) else frame

    @property
    def streams(self) -> "pd.DataFrame":
        return self.table("streams")

    @property
    def costs(self) -> "pd.DataFrame":
        return self.table("costs")

    @property
    def cash_flow(self) -> "pd.DataFrame":
        return self.table("cash_flow")
