"""Finding one column of demand or prices, and its dates, among the rows of a table."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice, zip_longest

import numpy as np

from solardesal.errors import InputError
from solardesal.weather.archives import ZIP, unpacked
from solardesal.weather.cells import is_empty, is_number, settled_numbers, tidy
from solardesal.weather.columns import TOTAL, Columns, columns_named
from solardesal.weather.grids import as_list
from solardesal.weather.quantities import BRACKETS, bare
from solardesal.weather.sheets import workbook_rows
from solardesal.weather.site_cells import zone_hours, zone_in_notes
from solardesal.weather.stamps import written_stamps
from solardesal.weather.table import HEADER_ROWS, Row, Stamps
from solardesal.weather.text import MAX_COLUMNS, decode, delimiter_of, is_json, split_rows
from solardesal.weather.time_columns import is_time, time_columns, time_headings

_TIME = re.compile(r"(year|month|week|weekday|day|hour|minute|time|date)(of(year|week|day))?|doy|index|row|id|no|n")
_SYMBOLS = re.compile("[%$€£¢]")


@dataclass(frozen=True)
class Subject:
    """What a table is read for.

    Attributes:
        noun, column_input, example: for messages, its name, the input that chooses its column, and a good heading.
        is_named: whether a heading says that its column holds the subject.
        is_other: whether a heading says that its column holds something else.
        is_no_reading, no_readings: which numbers count as empty cells, and what they are called.
        years_are_alike: whether one year's readings may fill a long gap in another.
    """

    noun: str
    column_input: str
    example: str
    is_named: Callable[[str], bool]
    is_other: Callable[[str], bool]
    is_no_reading: Callable[[np.ndarray], np.ndarray]
    no_readings: str
    years_are_alike: bool


@dataclass
class Column:
    """A table's numbers in its own unit, with NaN for an empty cell.

    Attributes:
        heading: with any row of units beneath it, and any sign such as % or $ that its cells carry.
        titles: the lines above the headings, the nearest first.
        stamps: None if the table has no dates. `labels` then has the cells of its `month` and `hour` columns.
        zone_h: the standard time of stamps that carry no offset, if the file names it.
    """

    heading: str
    titles: list[str]
    rows: np.ndarray
    values: np.ndarray
    stamps: Stamps | None
    zone_h: float | None
    labels: dict[str, list[str]]
    warnings: list[str]


def read_column(raw: bytes, subject: Subject, wanted: str | None) -> Column:
    """`wanted` is a heading, a column's number, or a zone's name in a table that lists several zones in turn."""
    rows, delimiter = _rows(unpacked(raw, subject.noun), subject)
    rows = as_list(row for row in rows if not TOTAL.match(tidy(row[1][0])) or not any(map(is_number, row[1])))
    start = list(islice(rows, HEADER_ROWS))
    if any(len(cells) > MAX_COLUMNS for _, cells in start):
        raise InputError(f"has more than {MAX_COLUMNS} columns. Keep the dates and the {subject.noun}.")
    first, width = _first_data(start)
    titles, headings = _headings([cells for _, cells in start[:first]], width)
    sample = start[(first + len(start)) // 2][1]
    times = time_columns(headings, sample, None, daily=True)
    known = {} if times else time_headings(headings)
    labels = {
        part: known[key] for part, key in (("hour", "time"), ("hour", "hour"), ("month", "month")) if key in known
    }
    places = [place for place in range(len(headings)) if place not in (*times.values(), *labels.values())]
    keys = times | {str(place): place for place in (*places, *labels.values())}
    table = Columns(headings, keys, chain(start[first:], rows), has_units=False)
    stamps = written_stamps(table)

    chosen = _named(headings, places, wanted)
    keep, zone = _one_zone(table, places, stamps, subject, None if chosen else wanted)
    if wanted and not chosen and not zone:
        names = _listed(headings, places)
        raise InputError(f"has no column {wanted[:60]!r}. Set {subject.column_input} to one of: {names}.")
    place, warnings = _choose(table, headings, chosen or places, subject, is_told=bool(chosen))
    cells = table.text(str(place))
    if zone and stamps:
        cells, stamps = [cells[index] for index in np.flatnonzero(keep)], replace(stamps, seconds=stamps.seconds[keep])
    if symbols := sorted(set(_SYMBOLS.findall("".join(cells)))):
        cells = [_SYMBOLS.sub("", cell) for cell in cells]
    if len(symbols) > 1:
        raise InputError(f"has both {symbols[0]} and {symbols[1]} among its numbers. Give them all in one unit.")
    values, doubts = settled_numbers(cells, table.rows[keep], subject.noun, delimiter)
    heading = " ".join(filter(None, [zone, headings[place].strip(), *symbols]))
    texts = {part: table.text(str(place)) for part, place in labels.items()}
    zone_h = _named_zone(table.headings.get("date", ""), titles)
    return Column(heading, titles[::-1], table.rows[keep], values, stamps, zone_h, texts, warnings + doubts)


def _rows(raw: bytes, subject: Subject) -> tuple[Iterator[Row], str | None]:
    """The rows and their delimiter, which is None for a workbook and empty for a file of one column."""
    if raw.startswith(ZIP):
        return workbook_rows(raw, None, lambda start: len(start) >= 100, f"the {subject.noun}"), None
    if is_json(raw):
        raise InputError("is JSON. Save the table as CSV or xlsx.")
    lines = decode(raw)
    start = list(islice(lines, HEADER_ROWS))
    filled = [line for line in start if line.strip()]
    first = next((index for index, line in enumerate(filled) if is_number(line)), 0)
    # Under a single heading, "12,5" is one number.
    headed = first > 0 and "," not in BRACKETS.sub("", filled[first - 1])
    alone = all(is_number(line) for line in filled[-20:]) and (headed or not all("," in line for line in filled[-20:]))
    delimiter = "" if alone else delimiter_of(start)
    return split_rows(chain(start, lines), delimiter or ";"), delimiter


def _is_figure(cell: str) -> bool:
    return is_number(_SYMBOLS.sub("", cell))


def _is_data(cell: str) -> bool:
    return _is_figure(cell) or is_time(cell)


def _first_data(start: list[Row]) -> tuple[int, int]:
    """The place of the first row of data, and the width of the data."""
    usual = zip_longest(*(cells for _, cells in start[len(start) // 2 :]), fillvalue="")
    filled = [place for place, cells in enumerate(usual) if sum(map(_is_data, cells)) > len(cells) / 4]

    def is_data_row(cells: list[str], width: int) -> bool:
        cell = cells[filled[0]] if len(cells) >= width else ""
        return _is_data(cell) or bool(re.fullmatch(r"nan|n/?a|null|-?inf(inity)?|#n/a|#\S+[!?]", tidy(cell)))

    found = (index for index, (_, cells) in enumerate(start) if filled and is_data_row(cells, filled[-1] + 1))
    if (first := next(found, None)) is None:
        raise InputError("has no column of numbers. Give one number for each day or each hour of a year.")
    while first and filled[0] < filled[-1] and is_data_row(start[first - 1][1], filled[0] + 1):
        first -= 1  # over dates that have nothing after them
    return first, filled[-1] + 1


def _headings(above: list[list[str]], width: int) -> tuple[list[str], list[str]]:
    """The text of the rows above the headings, and the headings with any row of units beneath them."""
    *titles, headings = above or [[]]
    unit = (
        r"[(\[].*[)\]]|.{0,20}(?:/|\bper\b).{1,8}|%|-|.{0,10}(?:m3|gal\w*|lit[re]+s?)|[kmg]?l|m[li]?g?d|gp[mdh]|cfs|lps"
    )
    only_units = any(re.fullmatch(unit, tidy(cell)) and not re.search("date|fecha", tidy(cell)) for cell in headings)
    if titles and only_units and sum(map(bool, titles[-1])) >= max(sum(map(bool, headings)), width - 1):
        pairs = zip_longest(titles.pop(), headings, fillvalue="")
        headings = [f"{name} ({unit.strip(' ()[]')})" if unit.strip() else name for name, unit in pairs]
    return [" ".join(cells)[:1000] for cells in titles], headings + [""] * (width - len(headings))


def _named_zone(date_heading: str, titles: list[str]) -> float | None:
    """From a heading such as "Time (CET/CEST)", or else from the titles."""
    names = [note.partition("/")[0] for note in BRACKETS.findall(date_heading) if note[:1].isalpha()]
    zones = [*(zone_hours(name, None) for name in names), zone_in_notes(titles)]
    return next((hours for hours in zones if hours is not None), None)


def _named(headings: list[str], places: list[int], wanted: str | None) -> list[int]:
    found = [place for place in columns_named(headings, wanted or "") if place in places]
    by_number = [place for place in places if tidy(wanted or "") == f"column {place + 1}"]
    return found or by_number


def _listed(headings: list[str], places: list[int]) -> str:
    """As `_named` takes them. A heading that is empty or not alone gives way to its column's number."""
    names = [
        " ".join(headings[place].split())[:60] if headings.count(headings[place]) == 1 else "" for place in places[:12]
    ]
    names = [name or f"column {place + 1}" for name, place in zip(names, places, strict=False)]
    return ", ".join(names + ["..."] * (len(places) > 12))


def _one_zone(
    table: Columns, places: list[int], stamps: Stamps | None, subject: Subject, wanted: str | None
) -> tuple[np.ndarray, str]:
    """Where each time has a row for each of several zones or meters, the rows of the one wanted, and its name."""
    everything = np.ones(table.rows.size, bool)
    if stamps is None or (count := np.unique(stamps.seconds).size) > 0.75 * table.rows.size:
        return everything, ""
    for place in places:
        cells = table.text(str(place))
        names = list(dict.fromkeys(cells))
        if not 1 < len(names) <= min(2 * len(cells) / count, MAX_COLUMNS) or subject.is_named(
            table.headings[str(place)]
        ):
            continue
        numbered = {name: number for number, name in enumerate(names)}
        zones = np.array([numbered[cell] for cell in cells])
        if np.unique(stamps.seconds * len(names) + zones).size < 0.99 * len(cells) or any(map(is_time, names)):
            continue
        if len(found := columns_named(names, wanted or "")) == 1:
            return zones == found[0], f"{names[found[0]].strip()}:"
        raise InputError(
            f"has rows for {len(names)} values of {table.headings[str(place)][:40]!r} at each time. If these are "
            f"places, set {subject.column_input} to one of: {_listed(names, list(range(len(names))))}. If they are "
            "times of day, head their column Hour."
        )
    return everything, ""


def _choose(
    table: Columns, headings: list[str], places: list[int], subject: Subject, is_told: bool
) -> tuple[int, list[str]]:
    """The one column that can hold the subject, and a warning if another might. Every row is looked at."""

    def counts_rows(place: int) -> bool:
        cells = list(map(tidy, islice(table.cells(str(place)), 20)))
        return cells in ([str(count + one) for count in range(20)] for one in (0, 1))

    named = [place for place in places if is_told or subject.is_named(headings[place])]
    places = [place for place in places if place in named or not _TIME.fullmatch(bare(headings[place]))]
    filled = [place for place in places if any(map(_is_figure, set(table.cells(str(place)))))]
    filled = [place for place in filled if place in named or not counts_rows(place)] or filled
    likely = [place for place in named if place in filled]
    if not likely and (empty := [place for place in named if all(map(is_empty, table.cells(str(place))))]):
        raise InputError(f"has no numbers under {_listed(headings, empty)}. Fill it, or set {subject.column_input}.")
    possible = [place for place in filled if place in likely or not subject.is_other(headings[place])]
    if not (pool := likely or possible or filled):
        raise InputError(f"has no column of {subject.noun}. Add one, with a heading such as {subject.example}.")
    if len(pool) > 1:
        raise InputError(
            f"has {len(pool)} columns that could be the {subject.noun}: {_listed(headings, pool)}. Set "
            f"{subject.column_input} to one of them."
        )
    passed = [place for place in (possible if likely else filled) if place != pool[0]]
    if possible and not passed:
        return pool[0], []
    others = f", and not {_listed(headings, passed)}" if passed else ", though its heading suggests something else"
    return pool[0], [
        f"The {subject.noun} file's {_listed(headings, pool)} is taken as the {subject.noun}{others}. "
        f"{subject.column_input} chooses the column."
    ]
