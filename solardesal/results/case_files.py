"""Case files in TOML and saved results in JSON. Nothing heavy is imported here."""

import functools
import json
import os
import tomllib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import fields
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from solardesal.costing.defaults import COSTS
from solardesal.errors import InputError
from solardesal.files import AnyPath, read_text, syntax_remedy
from solardesal.flowsheets.catalogue import find_plant
from solardesal.flowsheets.inputs import Inputs
from solardesal.release import FIRST_VERSION
from solardesal.results.origin import SavedInputs
from solardesal.results.result import FORMAT, UNSAVED, Figures, Result, change_paths
from solardesal.settings import allowed

if TYPE_CHECKING:
    from solardesal.weather import Weather

_SUGGESTED = {"demand.reliability": 0.99}


def is_file(name: AnyPath | Result) -> bool:
    """Whether this names a file, or is a result, rather than a plant."""
    return not isinstance(name, str) or name.lower().endswith((".toml", ".json")) or os.sep in name


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, entry in pairs:
        if key in found:
            raise ValueError(f"{key} is given twice")
        found[key] = entry
    return found


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, entry in table.items():
        yield from _flattened(entry, f"{prefix}{key}.") if isinstance(entry, dict) else [(prefix + key, entry)]


def _document(path: AnyPath, text: str, is_json: bool) -> dict[str, Any]:
    """A case with its inputs by dotted key under `inputs`, which is also how a result holds them."""
    try:
        document = json.loads(text, object_pairs_hook=_once_each) if is_json else tomllib.loads(text)
        if not is_json:
            head = {key: document.pop(key) for key in ("format", "plant") if key in document}
            document = head | {"inputs": _once_each(list(_flattened(document)))}
    except (ValueError, RecursionError) as error:
        remedy = syntax_remedy(text, error)
        raise InputError(f"{path} is not valid {'JSON' if is_json else 'TOML'}: {error}. {remedy}") from None
    if not isinstance(document, dict):
        raise InputError(f"{path} holds a list, as compare prints. Save one result to a file of its own.")
    if isinstance(version := document.get("format"), bool) or version != FORMAT:
        remedy = (
            "Upgrade solardesal to read it"
            if type(version) is int and version > FORMAT
            else f"Give the number {FORMAT}, at its top"
        )
        raise InputError(f"{path}: format is {'missing' if version is None else repr(version)}. {remedy}.")
    if not isinstance(document.get("plant"), str) or not isinstance(document.get("inputs"), dict):
        raise InputError(f'{path} names no plant, or holds no inputs. Put a line such as plant = "med" at its top.')

    def found(file: str) -> str:
        beside = Path(path).parent / file
        # What --json prints has the path as it was typed, and the shell may have put that output anywhere.
        return file if is_json and not beside.exists() and Path(file).exists() else os.fspath(beside)

    change_paths(document["inputs"], document.get("tables"), found)
    return document


class SavedAnswer(NamedTuple):
    """What a new run of the same case is compared with."""

    release: str
    status: str
    lcow: float


class CaseFile:
    """A case file, a saved result, or a result itself. A file is read once, since a pipe cannot be read again."""

    def __init__(self, path: AnyPath | Result) -> None:
        self._result = path if isinstance(path, Result) else None
        if isinstance(path, Result):
            self.is_json, self._document = True, dict(vars(path))
            return
        text = read_text(path)
        self.is_json = text.lstrip().startswith("{") or os.fspath(path).lower().endswith(".json")
        self._path, self._document = path, _document(path, text, self.is_json)

    def case(self) -> tuple[str, dict[str, Any]]:
        return self._document["plant"], self._document["inputs"]

    def chosen(self, overridden: Collection[str] = (), is_built: bool = False) -> tuple[dict[str, Any], list[str]]:
        """The inputs that the user chose, and warnings of what has changed since a result was made from them."""
        (plant, inputs), release = self.case(), self.release()
        if release is None:
            return dict(inputs), []
        saved = SavedInputs(plant, inputs, self._document.get("origin"), release, is_built)
        return saved.chosen, saved.notes(overridden, reads_weather=self.weather is None)

    @functools.cached_property
    def weather(self) -> "Weather | None":
        """The year that a result holds. A file holds one only if that cannot be read again from its source."""
        if (years := self._document.get("weather_years")) is None:
            return None if self._result is None else self._result.weather
        from solardesal.weather.content import unpacked

        own = Inputs.parse({key: entry for key, entry in self.case()[1].items() if key.startswith("weather.")}).weather
        return unpacked(years, own.file, own.model_dump(exclude={"file"}, exclude_none=True))

    def weather_under(self, changes: Mapping[str, Any]) -> "Weather | None":
        """That year, unless these changes to the inputs call for the weather to be read."""
        saved = self.case()[1]
        moved = [key for key, entry in changes.items() if key.startswith("weather.") and entry != saved.get(key)]
        if not moved:
            return self.weather
        if self.weather is not None and not {"weather.file", "weather.site"} & set(moved):
            from solardesal.weather.content import is_as_read

            if not is_as_read(self.weather):
                raise InputError(f"{moved[0]} cannot apply to the result's own edited year. Give the weather too.")
        return None

    def decisions(self) -> tuple[str, ...]:
        """The keys of the design in a saved optimum. Other files have none."""
        design = self._document.get("design") if self._document.get("status") == "optimal" else None
        return tuple(f"design.{name}" for name in design) if isinstance(design, dict) else ()

    def release(self) -> str | None:
        """The release that made a saved result. A case file has none."""
        return None if (answer := self.answer()) is None else answer.release

    def answer(self) -> SavedAnswer | None:
        """What a saved result found. A case file has none."""
        economics = self._document.get("economics")
        if not isinstance(economics, dict) or not isinstance(lcow := economics.get("lcow"), float):
            return None
        return SavedAnswer(str(self._document.get("release", FIRST_VERSION)), str(self._document.get("status")), lcow)

    def result(self) -> Result:
        if self._result is not None:
            return self._result
        parts, saved = {}, {"release": FIRST_VERSION, "limits_broken": []} | self._document
        for field in fields(Result):
            if field.name not in (*UNSAVED, "origin"):
                kind: Any = getattr(field.type, "__origin__", field.type)
                if not isinstance(entry := saved.get(field.name), dict if kind is Figures else kind):
                    raise InputError(
                        f"{self._path} is not a whole result: {field.name} is missing or malformed. Run the case again."
                    )
                parts[field.name] = kind(entry)
        return Result(
            **parts, weather=self.weather, weather_record=self.weather_record(), origin=self._document.get("origin")
        )

    def weather_record(self) -> str | None:
        """A saved result's copy of the year that was fetched for it."""
        return record if isinstance(record := self._document.get("weather_record"), str) else None


def read_case(path: AnyPath) -> tuple[str, dict[str, Any]]:
    """The plant's name and the inputs, from a case file or a saved result."""
    return CaseFile(path).case()


def load_result(path: AnyPath) -> Result:
    """A result from `Result.save` or `--json`. It has no `hourly` or `model`; `rerun` gives those."""
    return CaseFile(path).result()


def template(plant: str) -> str:
    """A case file with every input commented out at its default, and a reliability."""
    entry, units = find_plant(plant), {f"cost.{cost.key}": cost.units for cost in COSTS}
    suggested = _SUGGESTED if "design.tank_m3" in dict(entry.inputs.fields()) else {}
    lines = [
        f"# {entry.description}. Remove a # to set an input; its unit is in its name or its note.",
        "# Paths are relative to this file. Setting a key under [design] pins that decision.",
        f"format = {FORMAT}",
        f"plant = {json.dumps(plant)}",
    ]
    for section, inputs in groupby(entry.inputs.fields(), lambda item: item[0].rpartition(".")[0]):
        lines += [f"\n[{section}]"] * bool(section)
        for key, field in inputs:
            default = "..." if field.default is None else json.dumps(field.default)
            unit = f", in {units[key]}" if units.get(key) else ""
            name = key.rpartition(".")[2]
            line = f"{name} = {suggested[key]}" if key in suggested else f"# {name} = {default}"
            lines += [f"## {field.description}{unit}: {allowed(field)}", line]
    return "\n".join(lines) + "\n"
