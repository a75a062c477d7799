"""Finding the headings of a table, and choosing the columns that matter."""

import difflib
import re

from solardesal.errors import InputError
from solardesal.weather.cells import tidy
from solardesal.weather.columns import columns_named
from solardesal.weather.headings import IN_PLANE, names_other_quantity, rank, resembles
from solardesal.weather.inputs import WeatherInputs
from solardesal.weather.quantities import IRRADIANCES, QUANTITIES, bare, gives_ghi, plain
from solardesal.weather.sheets import INDEX_HEADING
from solardesal.weather.table import Row
from solardesal.weather.text import MAX_COLUMNS
from solardesal.weather.time_columns import time_columns

_TILTED = re.compile(r"tilt|inclin|poa|gti|^g.?\(i\)|^g_?.k$|^glb$")
EAST_WIND = "wind to the east"  # with this, the column of wind speed holds only the wind to the north
_WIND_COMPONENTS = ("u10", "v10"), ("u10m", "v10m"), ("uwind", "vwind")


def find_headings(start: list[Row], options: WeatherInputs) -> int | None:
    """The place of the first row that names two of the quantities. Failing that, the last comment that does."""
    comment = None
    for place, (_, cells) in enumerate(start):
        words = [cell for cell in cells[:MAX_COLUMNS] if cell and not cell[0].isdigit()]
        if sum(bool(_matches(words, key, options, level=True)) for key in QUANTITIES) >= 2:
            if not cells[0].startswith("#"):
                return place
            comment = place
    return comment


def guess_headings(start: list[Row]) -> int | None:
    """The place of the last row of three or more words above the first rows of numbers."""
    counts = [sum(tidy(cell).lstrip("-")[:1].isdigit() for cell in cells[:MAX_COLUMNS]) for _, cells in start]
    worded = [place for place, (_, cells) in enumerate(start[:-2]) if len(cells) >= 3 and not counts[place]]
    return next((place for place in worded if min(counts[place + 1 : place + 3]) >= 3), None)


def _matches(headings: list[str], key: str, options: WeatherInputs, level: bool) -> list[int]:
    if name := getattr(options, QUANTITIES[key].column_input):
        return columns_named(headings, name)
    ranks = {place: sure for place, heading in enumerate(headings) if (sure := rank(heading, key, level)) is not None}
    best = min(ranks.values(), default=None)
    return [place for place, sureness in ranks.items() if sureness == best]


def choose_columns(
    headings: list[str], sample: list[str], options: WeatherInputs, slope: float | None
) -> tuple[dict[str, int], list[str]]:
    """The place of each quantity and of each part of the time, and warnings.

    `sample` is a row of data, and `slope` is that of the plane which the file's header names.
    """
    places: dict[str, int] = {}
    warnings = []
    chosen = {key: name for key, quantity in QUANTITIES.items() if (name := getattr(options, quantity.column_input))}
    components = next((pair for pair in _WIND_COMPONENTS if set(pair) <= set(map(bare, headings))), None)
    for key in sorted(QUANTITIES, key=lambda key: key not in chosen):  # the user's choice comes first
        remedy = QUANTITIES[key].column_input
        if key == "bhi" and key not in chosen and {"ghi", "dni"} <= set(places):
            continue
        found = _matches(headings, key, options, slope == 0)
        if key in chosen and not found:
            raise _no_column(repr(chosen[key]), chosen[key], remedy, headings)
        if key in chosen and found[0] in places.values():
            raise InputError(f"has {headings[found[0]]!r} for two quantities. Check weather.{remedy}.")
        if key == "wind_m_per_s" and key not in chosen and components:
            east, north = (columns_named(headings, name)[0] for name in components)
            if found in ([], [north]):
                found, places[EAST_WIND] = [north], east
        if not (found := [place for place in found if place not in places.values()]):
            found = _resembling(headings, key, places)
            warnings += [f"The weather file's {headings[place][:40]!r} is taken as its DNI." for place in found]
        if len(found) > 1:
            first, second = (headings[place][:40] for place in found[:2])
            raise InputError(
                f"has two columns for {key}, {first!r} and {second!r}. Remove one, or name the right one with "
                f"weather.{remedy}."
            )
        if found:
            places[key] = found[0]
    _refuse_lacking(headings, places, slope)
    named = columns_named(headings, options.time_column) if options.time_column else [None]
    if not named:
        raise _no_column(repr(options.time_column), str(options.time_column), "time_column", headings)
    ordered = {key: places[key] for key in (*QUANTITIES, EAST_WIND) if key in places}
    return ordered | time_columns(headings, sample, named[0]), warnings


def _resembling(headings: list[str], key: str, taken: dict[str, int]) -> list[int]:
    """DNI under an unknown heading is taken, since the sun can check it. Nothing can check a wind."""
    found = [
        place
        for place, heading in enumerate(headings)
        if resembles(heading, key) and place not in taken.values() and rank(heading, "bhi") is None
    ]
    if found and key != "dni":
        raise _no_column(f"for {key}", key, QUANTITIES[key].column_input, [headings[place] for place in found])
    return found


def _refuse_lacking(headings: list[str], places: dict[str, int], slope: float | None) -> None:
    tilted = [headings[places[key]] for key in IRRADIANCES if key in places and slope]
    tilted = [heading for heading in tilted if plain(heading) in IN_PLANE]
    if not gives_ghi(places):
        tilted = [heading for heading in headings if _TILTED.search(tidy(heading))]
        if not tilted or any(re.search("ghi|hor", plain(name)) for name in _offered(headings)):
            raise _no_column("for ghi", "ghi", "ghi_column", headings)
    if tilted:
        raise InputError(
            f"has irradiance only on a tilted or tracking plane ({tilted[0][:40]!r}). Get the series for a level "
            "plane, with a slope of 0: GHI, or the beam and the diffuse."
        )
    if "air_c" not in places:
        error = _no_column("for air_c", "air temperature", "air_column", headings)
        raise InputError(f"{error} If the file has no air temperature, as CAMS's have none, add a column of it.")


def _offered(headings: list[str]) -> list[str]:
    """The headings that it is safe to suggest."""
    named = [heading.strip() for heading in headings[:MAX_COLUMNS] if heading.strip() and heading != INDEX_HEADING]
    return [name[:60] for name in named if not names_other_quantity(name) and not _TILTED.search(tidy(name))]


def _no_column(what: str, like: str, remedy: str, headings: list[str]) -> InputError:
    named = _offered(headings)
    named.sort(key=lambda heading: -difflib.SequenceMatcher(None, plain(like), plain(heading)).ratio())
    return InputError(f"has no column {what}. Set weather.{remedy} to its heading; the nearest are {named[:3]}.")
