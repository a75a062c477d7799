"""The layout and the time convention of each file format.

pvlib's readers want each file as its publisher wrote it, and cannot name a faulty row; the tests compare with them.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from solardesal.errors import InputError
from solardesal.weather import headers, notes
from solardesal.weather.air import MAST_M, PRESSURE, pressure_place, wind_height_m
from solardesal.weather.archives import ZIP, unpacked
from solardesal.weather.cells import numbers, whole_column
from solardesal.weather.columns import Columns
from solardesal.weather.headings import unit_in_cells, unit_in_heading
from solardesal.weather.inputs import WeatherInputs
from solardesal.weather.json_tables import MAX_JSON_BYTES, json_rows
from solardesal.weather.layout import EAST_WIND, choose_columns, find_headings, guess_headings
from solardesal.weather.quantities import QUANTITIES, plain
from solardesal.weather.sheets import workbook_rows
from solardesal.weather.stamps import DAY, days_since_1970, read_stamps
from solardesal.weather.table import HEADER_ROWS, Header, Row, Stamps, Table
from solardesal.weather.text import decode, is_json, split_rows

_TMY2_SITE = re.compile(
    r"\s*\d{5} (.{1,60}?)\s+(-?\d+) ([NS])\s*(\d+)\s+(\d+) ([EW])\s*(\d+)\s+(\d+)\s+(-?\d+)\s*", re.I
)
# Zero-based character positions in a TMY2 row after its leading space, and the unit of the whole number there.
_TMY2_TIME = {"year": (0, 2), "month": (2, 4), "day": (4, 6), "hour": (6, 8)}
_TMY2_FIELDS = {
    "ghi": (16, 20, 1),
    "dni": (22, 26, 1),
    "dhi": (28, 32, 1),
    "air_c": (66, 70, 0.1),
    "wind_m_per_s": (94, 97, 0.1),
}
_TMY2_PRESSURE = slice(83, 87)
_WIND = "wind_m_per_s"
_EPW_FIELDS = {"year": 0, "month": 1, "day": 2, "hour": 3, "minute": 4}
_EPW_FIELDS |= {"air_c": 6, PRESSURE: 9, "ghi": 13, "dni": 14, "dhi": 15, "wind_m_per_s": 21}


def parse(raw: bytes, options: WeatherInputs) -> Table:
    """Recognise a file's format by its content, and read it."""
    if (raw := unpacked(raw)).startswith(ZIP):
        rows = workbook_rows(raw, options.sheet, lambda start: find_headings(start, options) is not None)
        return parse_rows(rows, options)
    if options.sheet:
        raise InputError("is not a workbook, so weather.sheet has no effect. Leave it out.")
    if is_json(raw):
        if len(raw) > MAX_JSON_BYTES:
            raise InputError(f"is JSON of more than {MAX_JSON_BYTES // 10**6} MB. Cut it to one year, or give CSV.")
        return parse_rows(json_rows(decode(raw, any_line_length=True).read()), options)
    text = decode(raw)
    start = list(islice(text, 20))
    lines = chain(start, text)
    for place, line in enumerate(start, 1):
        if site := _TMY2_SITE.fullmatch(line[:200]):
            _refuse_column_names(options, "TMY2")
            return _tmy2(site, islice(enumerate(lines, 1), place, None))
    return parse_rows(split_rows(lines), options)


def parse_rows(rows: Iterator[Row], options: WeatherInputs) -> Table:
    """Read an EPW file, or any table with headings."""
    start = list(islice(rows, HEADER_ROWS))
    if not start:
        raise InputError("is empty. Give a whole year of weather.")
    labels = [plain(cells[0]) for _, cells in start]
    if "location" in labels and "dataperiods" in labels:
        _refuse_column_names(options, "EPW")
        end = labels.index("dataperiods") + 1
        return _epw(start[labels.index("location")], start[:end], chain(start[end:], rows))
    if (place := find_headings(start, options)) is None and (place := guess_headings(start)) is None:
        raise InputError(
            "is not a weather file: no row names columns of irradiance (GHI) and air temperature. Give a "
            "SAM/NSRDB, TMY2, TMY3, EPW or PVGIS file, or a table with headings."
        )
    above, headings = start[:place], start[place][1]
    sample = start[min(place + 5, len(start) - 1)][1]
    places, warnings = choose_columns(headings, sample, options, notes.slope_of_plane(above))
    extras = headers.site_places(headings) | {PRESSURE: pressure_place(headings)}
    places |= {key: extra for key, extra in extras.items() if extra is not None}
    columns = Columns(headings, places, chain(start[place + 1 :], rows))
    values = columns.values()
    if EAST_WIND in columns:
        values[_WIND] = np.hypot(numbers(columns.text(EAST_WIND), columns.rows, EAST_WIND), values[_WIND])
    stamps, undated = read_stamps(columns)
    if header := headers.sam_header(above):
        if "month" in columns and "hour" in columns:
            # In SAM's format a row is the instant it names or, with no minute, the hour it begins.
            stamps.exact = "minute" in columns or bool((stamps.seconds % 3600).any())
            stamps.convention = stamps.convention or ("middle" if stamps.exact else "start")
    else:
        header = headers.tmy3_header(above) or headers.labelled_header(above)
        beam = "" if options.dni_column else plain(columns.headings.get("dni", ""))
        header.beam_may_be_level = beam.startswith(("beam", "direct")) and "norm" not in beam
    headers.site_from_columns(header, columns)
    if wind := columns.headings.get(_WIND):
        said = [line for _, line in notes.legend(above, wind)]
        header.wind_height_m = wind_height_m(wind, *said) or header.wind_height_m
    notes.settle_clock(stamps, header, above, columns.headings)
    header.missing_codes = notes.missing_codes(above, headings, columns.headings)
    header.units = notes.model_units(columns.headings, values) | header.units
    header.units |= notes.legend_units(above, columns.headings)
    for key in values:
        if unit := unit_in_heading(columns.headings[key], key) or unit_in_cells(columns.beneath[key], key):
            header.units[key] = unit
    pressure = columns.text(PRESSURE) if PRESSURE in columns else None
    return Table(columns.rows, values, stamps, header, warnings + undated, pressure)


def _refuse_column_names(options: WeatherInputs, format_name: str) -> None:
    for name in ("time_column", *(quantity.column_input for quantity in QUANTITIES.values())):
        if getattr(options, name):
            raise InputError(f"is {format_name}, which has no headings, so weather.{name} has no effect. Leave it out.")


def _epw(location: Row, above: list[Row], rows: Iterable[Row]) -> Table:
    """A row is the step that ends at its stamp, in local standard time. PVGIS writes UTC under a local zone."""
    header, rows = headers.epw_header(*location), iter(rows)
    start = list(islice(rows, 25))
    width = max(int(np.median([len(cells) for _, cells in start] or [0])), 22)
    columns = Columns(["field"] * width, _EPW_FIELDS, chain(start, rows))
    stamps, _ = read_stamps(columns)
    stamps.convention = "end"
    if (delay := notes.irradiance_delay_s(above)) is not None:
        stamps.convention, stamps.delay_s, stamps.zone_h, header.stamp_zone_h = "middle", delay, 0.0, None
    return Table(columns.rows, columns.values(), stamps, header, pressure=columns.text(PRESSURE))


def _tmy2(site: re.Match[str], lines: Iterable[tuple[int, str]]) -> Table:
    """Fixed-width rows, each the hour that ends at its stamp, in local standard time."""
    name, zone, north, lat_degrees, lat_minutes, east, lon_degrees, lon_minutes, elevation = site.groups()
    latitude = (int(lat_degrees) + int(lat_minutes) / 60) * (1 if north in "Nn" else -1)
    longitude = (int(lon_degrees) + int(lon_minutes) / 60) * (1 if east in "Ee" else -1)
    header = Header(latitude, longitude, float(elevation), name[:22].strip().title(), float(zone), wind_height_m=MAST_M)
    filled = {row: text for row, line in lines if (text := line.strip(" \t\n\x1a`"))}
    rows, texts = list(filled), list(filled.values())
    if not rows:
        raise InputError("has a TMY2 header but no rows under it. Give a whole year.")
    for row, text in filled.items():
        if len(text) != 141:
            raise InputError(f"row {row} is not a TMY2 row of 142 characters. Restore the original file.")
    digits = np.frombuffer("".join(texts).encode("ascii", "replace"), np.uint8).reshape(-1, 141) - ord("0")

    def field(label: str, start: int, end: int) -> np.ndarray:
        if (digits[:, start:end] <= 9).all():  # several times quicker
            return digits[:, start:end] @ 10.0 ** np.arange(end - start)[::-1]
        read = whole_column if label in _TMY2_TIME else numbers
        return read([text[start:end] for text in texts], rows, label)

    year, month, day, hour = (field(part, *span) for part, span in _TMY2_TIME.items())
    values = {key: field(key, start, end) * unit for key, (start, end, unit) in _TMY2_FIELDS.items()}
    seconds = days_since_1970(year, month, day, rows) * DAY + hour.astype(np.int64) * 3600
    pressure = [text[_TMY2_PRESSURE] for text in texts]
    return Table(np.array(rows), values, Stamps(seconds, "end"), header, pressure=pressure)
