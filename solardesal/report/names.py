"""Plants, sites and files by the names that a client would know them by."""

import re
from collections.abc import Iterable
from typing import Any

from solardesal.report.assumptions import entry_named
from solardesal.report.labels import file_name, printable, sentence_case
from solardesal.results.result import Result, change_paths

# The words of which plants' names are made.
_PROCESSES = {
    "med": "multi-effect distillation",
    "msf": "multi-stage flash distillation",
    "md": "membrane distillation",
    "ro": "reverse osmosis",
    "tvc": "thermal vapour compression",
    "mvc": "mechanical vapour compression",
    "still": "solar stills",
}
_SUPPLIES = {
    "pv": "photovoltaics",
    "csp": "concentrating solar power",
    "grid": "the grid",
    "steam": "a solar steam cycle",
    "orc": "a solar organic Rankine cycle",
}
_FOLDERS = re.compile(r"""(?<![^\s'"(])(?:[A-Za-z]:|~|\.{1,2})?[/\\](?:[^\s/\\]+[/\\])+""")


def plant_name(plant: str) -> str:
    """A name that is not made of known words gives way to the plant's own description.

    >>> plant_name("pv-ro"), plant_name("med-tvc")
    ('Reverse osmosis on photovoltaics', 'Multi-effect distillation with thermal vapour compression')
    """
    parts = plant.split("-")
    processes, supplies = ([known[part] for part in parts if part in known] for known in (_PROCESSES, _SUPPLIES))
    if not processes or len(processes) + len(supplies) < len(parts):
        return entry.description if (entry := entry_named(plant)) else plant
    return sentence_case(" on ".join(filter(None, (" with ".join(processes), " and ".join(supplies)))))


def title(results: Iterable[Result], otherwise: str) -> str:
    """`project.title`, if the case has one."""
    return printable(next((text for result in results if (text := result.inputs.get("project.title"))), otherwise))


def site_name(result: Result) -> str | None:
    """`project.site_name`, or failing that the name in the weather file."""
    site = result.weather and result.inputs.get("field.design_point_dni_w_per_m2") is None and result.weather.site
    in_file = site.name if site and any(letter.isalpha() for letter in site.name) else None
    return printable(result.inputs.get("project.site_name") or in_file or "") or None


def without_folders(text: str, results: Iterable[Result] = ()) -> str:
    """A message with the results' own files, and any other path, cut to the file's name.

    >>> without_folders("/home/ana/sites/a.csv has no DNI, in W/m2/h.")
    'a.csv has no DNI, in W/m2/h.'
    """

    def cut(path: str) -> str:
        nonlocal text
        text = text.replace(path, file_name(path))
        return path

    for result in results:
        change_paths(dict(result.inputs), None, cut)
    return _FOLDERS.sub("", text)


def shareable(result: Result) -> dict[str, Any]:
    """`to_dict` with no folder of this machine in it, and without the copy of a fetched year."""
    saved = result.to_dict()
    saved.pop("weather_record", None)
    change_paths(saved["inputs"], saved["tables"], file_name)
    notes = [without_folders(note, [result]) for note in result.warnings]
    return saved | {"warnings": notes, "solver": without_folders(result.solver)}
