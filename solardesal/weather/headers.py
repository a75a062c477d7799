"""The site, as the rows above a table give it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from solardesal.errors import InputError
from solardesal.weather.air import MAST_M
from solardesal.weather.cells import is_empty, is_number, tidy
from solardesal.weather.columns import Columns
from solardesal.weather.headings import rank, unit_in_cells
from solardesal.weather.inputs import WeatherInputs
from solardesal.weather.quantities import BRACKETS, QUANTITIES, bare, unaccented
from solardesal.weather.site_cells import angle, height_parts, metres_in, zone_hours, zone_in_notes, zone_named
from solardesal.weather.table import Header, Row
from solardesal.weather.year import Site

Entry = tuple[str, str, int]  # a label, its cell and their row

_LABELS = {
    "latitude": "latitude?|lat",
    "longitude": "longitude?|long?|lng",
    "elevation_m": "elevation|elevacion|elev|altitude?|altura",
    "offset_h": "utc ?offset",
    "stamp_zone_h": "time ?zone|tz|zona horaria",
    "local_zone_h": "local ?time ?zone",
}
_LABEL_NOTE = re.compile(r"(?:in )?(?:(?:deg|degrees?|dd)? ?[nsew]?|h|hours?|seconds|minutes)")
_AXES = "latitude", "longitude"
_MISSING_HEIGHTS = (-999, -999.9, -9999, 9999)


def _field(label: str) -> tuple[str, str] | None:
    """The part of the site that a label names, and what the label adds, such as a unit."""
    text = re.sub(r"^\W*(?:site |station )?", "", unaccented(label).replace("_", " "))
    for field, names in _LABELS.items():
        if match := re.match(rf"(?:{names})\b", text):
            rest = text[match.end() :]
            outside = re.sub(r"[^a-z ]", "", BRACKETS.sub("", rest)).strip()
            if _LABEL_NOTE.fullmatch(outside) or (field == "elevation_m" and metres_in(outside.removeprefix("in "))):
                return field, re.sub(r"^in |[()\[\]:]", "", rest.strip()).strip()
    return None


def _header(entries: Iterable[Entry], name: str = "") -> Header:
    """The first readable cell for each part of the site. One that cannot be read is noted: it may not be needed."""
    header = Header(name=name)
    named = [(*said, cell, row) for label, cell, row in entries if not is_empty(cell) and (said := _field(label))]
    place = "".join(cell for field, _, cell, _ in named if field in ("latitude", "longitude"))
    decimal_mark = "," if "," in place else "." if "." in place else ""
    found: dict[str, float] = {}
    for field, note, cell, row in sorted(named, key=lambda entry: list(_LABELS).index(entry[0])):
        number, fault = None, f"row {row} has {cell.strip()[:40]!r} for the"
        if field in ("latitude", "longitude"):
            number = angle(cell, field, note)
        elif field != "elevation_m":
            number = zone_hours(cell, found.get("longitude"), note)
            header.zone = header.zone or zone_named(cell)
        elif (parts := height_parts(cell, decimal_mark)) and parts[0] not in _MISSING_HEIGHTS:
            if metres := metres_in(unit := parts[1] or note):
                number = parts[0] * metres
            else:
                header.height_unit = unit
        if number is None:
            header.unreadable.setdefault("stamp_zone_h" if field == "offset_h" else field, fault)
        else:
            found.setdefault(field, number)
    if "offset_h" in found:  # the stamps keep this offset all year, and a zone's name then gives the site's own time
        if header.zone and "stamp_zone_h" in found:
            found.setdefault("local_zone_h", found["stamp_zone_h"])
        found["stamp_zone_h"], header.zone = found.pop("offset_h"), None
    for field, number in found.items():
        setattr(header, field, number)
        header.unreadable.pop(field, None)
    return header


def _site_row(row: int, labels: str, cells: list[str], name: str) -> Header:
    """The header of a weather station's year."""
    header = _header([(label, cell, row) for label, cell in zip(labels.split(), cells, strict=False)], name)
    return replace(header, wind_height_m=MAST_M)


def sam_header(above: list[Row]) -> Header | None:
    """A row of labels over a row of values. An NSRDB download may be stamped in UTC, and gives its units here."""
    for (_, labels), (row, cells) in pairwise(above):
        fields = {field[0] for field in map(_field, labels[:200]) if field}
        if {"latitude", "longitude"} <= fields and ":" not in "".join(labels) and not any(map(is_number, labels)):
            given = dict(zip(map(bare, labels), map(str.strip, cells), strict=False))
            entries = [(label, cell, row) for label, cell in zip(labels[:200], cells, strict=False)]
            header = _header(entries, given.get("city", "").strip("-"))
            header.wind_height_m = MAST_M if given.get("source", "").upper() in ("TMY2", "TMY3") else None
            for label, cell in given.items():
                for key in QUANTITIES if label.endswith("units") else ():
                    if rank(label.removesuffix("units"), key) is not None and (unit := unit_in_cells([cell], key)):
                        header.units[key] = unit
            return header
    return None


def tmy3_header(above: list[Row]) -> Header | None:
    """Station, name, state, zone, latitude, longitude, elevation."""
    for row, cells in reversed(above):
        if len(cells) >= 7 and not any(map(_field, cells[:7])):
            count = sum(bool(re.match(r"[-+]?\d", tidy(cell))) for cell in (cells[0], *cells[3:7]))
            if count == 5 or (count == 4 and not is_number(cells[1])):
                return _site_row(row, "tz lat lon elev", cells[3:7], cells[1].strip().title())
    return None


def epw_header(row: int, cells: list[str]) -> Header:
    """LOCATION, city, region, country, source, station, latitude, longitude, zone, elevation.

    A comma in a name moves the four numbers along, and some publishers add fields after them.
    """
    name = "".join(cells[1:2]).strip().replace("unknown", "")
    starts = [6, *range(7, min(len(cells), 20) - 3), *([len(cells) - 4] if 5 < len(cells) < 10 else [])]
    readings = [_site_row(row, "lat lon tz elev", cells[start : start + 4], name) for start in starts]

    def faults(header: Header) -> int:
        if header.latitude is None or header.longitude is None:
            return 2
        zone = header.stamp_zone_h or 0
        off_earth = abs(header.latitude) > 90 or abs(header.longitude) > 180 or abs(zone) > 14
        return 2 * off_earth + (abs((zone - header.longitude / 15 + 12) % 24 - 12) > 3.5)

    return readings[0] if len("".join(cells[10:]).strip()) == 0 and len(cells) >= 10 else min(readings, key=faults)


def labelled(above: list[Row]) -> Iterator[Entry]:
    """Each `label: value`, in one cell or two."""
    for row, cells in above:
        cells = cells[:200]
        for cell, following, third in zip(cells, [*cells[1:], ""], [*cells[2:], "", ""], strict=False):
            label, entry, *_ = *re.split(r"[:=]", cell, maxsplit=1), ""
            if entry.strip() and re.match(r"\d+\b", following.strip()) and entry[-1].isdigit() and "." not in entry:
                entry += "." + following.strip()  # split at a decimal comma
            elif not entry.strip():
                has_unit = re.fullmatch(r"\W*(?:[nsew]|m|ft|feet|km|met(?:er|re)s)\W*", tidy(third))
                entry = f"{following} {third}" if has_unit else following
            yield label, entry.strip(), row


def _in_sentences(above: list[Row]) -> Iterator[Entry]:
    """As NASA POWER, Solargis, CAMS and renewables.ninja write the site and the zone."""
    for row, cells in above:
        line = tidy(" ".join(cells[:200]))
        for label, number in re.findall(
            r"\b(latitude|longitude|lat|lon)[ :=\"]+(-?\d+(?:[.,]\d+)?\W{0,2}(?:[nsew]\b)?)", line
        ):
            yield label, number.strip(" ,;"), row
        if height := re.match(r"\W*elevation from .*= *(.+)", line):
            yield "elevation", height[1], row
        if (zone_h := zone_in_notes([line])) is not None:
            yield "time zone", str(zone_h), row
        if zone := re.search(r"local_time in (\S+)", " ".join(cells[:200])):
            yield "local time zone", zone[1], row


def labelled_header(above: list[Row]) -> Header:
    """As PVGIS writes it, and people do."""
    entries = list(labelled(above))
    names = (cell for label, cell, _ in entries if bare(label) in ("sitename", "nombredelsitio"))
    header = _header(entries, next(names, "")[:80])
    spoken = _header(_in_sentences(above))
    for field in "latitude", "longitude", "elevation_m", "stamp_zone_h", "local_zone_h":
        is_open = getattr(header, field) is None and (field not in header.unreadable or spoken.longitude is not None)
        if is_open and getattr(spoken, field) is not None:
            setattr(header, field, getattr(spoken, field))
            header.unreadable.pop(field, None)
    return header


def site_places(headings: list[str]) -> dict[str, int]:
    """The columns of latitude and longitude, if the table has both."""
    places = {said[0]: place for place, said in enumerate(map(_field, headings[:200])) if said}
    return {axis: places[axis] for axis in _AXES} if set(_AXES) <= set(places) else {}


def site_from_columns(header: Header, columns: Columns) -> None:
    """Give a header that has no site the one in the table's own columns, as ERA5 writes it."""
    for axis in _AXES if header.latitude is None and header.longitude is None else ():
        if axis in columns and (cells := [cell for cell in set(columns.cells(axis)) if not is_empty(cell)]):
            note = BRACKETS.findall(columns.headings[axis].lower())
            angles = [angle(cell, axis, "".join(note)) for cell in cells]
            if len(read := sorted(x for x in angles if x is not None)) < len(angles) or read[-1] - read[0] > 0.05:
                header.unreadable[axis] = "has several places, or text, in its column of"
            else:
                setattr(header, axis, read[0] - 360 * (axis == "longitude" and read[0] > 180))


def site_given(header: Header, options: WeatherInputs) -> tuple[Header, list[str]]:
    """The header under the user's options, and warnings of the cells that cannot be read but can be done without."""
    given = options.model_dump(include={*_AXES, "elevation_m"}, exclude_none=True)
    header, warnings = replace(header, **given), []
    faults = {name: fault for name, fault in header.unreadable.items() if name not in given}
    for name in "latitude", "longitude":
        if name in faults:
            raise InputError(f"{faults[name]} {name}. Write it in decimal degrees, or set weather.{name}.")
    if "elevation_m" in faults:
        if header.height_unit:
            raise InputError(
                f"gives its elevation in {header.height_unit[:40]!r}, a unit that is not known. "
                "Set weather.elevation_m."
            )
        warnings.append(
            f"The weather file's {faults['elevation_m']} elevation; 0 is taken. weather.elevation_m sets it."
        )
    if "stamp_zone_h" in faults and options.utc_offset_h is None and not options.time_zone:
        warnings.append(f"The weather file's {faults['stamp_zone_h']} time zone, which is passed over.")
    if (header.latitude is None) != (header.longitude is None):
        has, lacks = ("longitude", "latitude") if header.latitude is None else ("latitude", "longitude")
        raise InputError(f"has a {has} but no {lacks}. Set weather.{lacks}.")
    stamp_zone = header.stamp_zone_h if options.utc_offset_h is None else 0.0
    for zone in stamp_zone, header.local_zone_h:  # a site checks its own ranges
        Site(header.latitude or 0.0, header.longitude or 0.0, zone or 0.0, header.elevation_m or 0.0)
    return header, warnings
