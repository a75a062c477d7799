"""Tables with the hours of the day, or the months, across the top."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from solardesal.errors import InputError
from solardesal.weather.cells import is_empty, is_number, tidy
from solardesal.weather.stamps import MONTHS
from solardesal.weather.table import HEADER_ROWS, Row
from solardesal.weather.text import check_row_count
from solardesal.weather.time_columns import is_time, time_headings

_HOUR = re.compile(
    r"(?:h[a-z]{0,3}[ _]?)?(\d\d?)(?:[:.]00?){0,2} ?(?:([ap])m|h)?(?: ?(?:-|to) ?\d\d?(?::\d\d)? ?[apmh]*)?"
)


def hour_named(label: str) -> int | None:
    """An hour's number, or the start of a range.

    >>> [hour_named(label) for label in ("7", "H24", "07:00 - 08:00", "12 am", "7:30")]
    [7, 24, 7, 0, None]
    """
    if not (match := _HOUR.fullmatch(tidy(label).replace("\N{EN DASH}", "-"))):
        return None
    return int(match[1]) % 12 + 12 * (match[2] == "p") if match[2] else int(match[1])


def month_named(label: str) -> int | None:
    """From 1 to 12."""
    text = tidy(label)
    if re.fullmatch(r"0?[1-9]|1[0-2]", text):
        return int(text)
    return MONTHS.index(text[:3]) + 1 if text[:3] in MONTHS and text.rstrip(".").isalpha() else None


def as_list(rows: Iterator[Row]) -> Iterator[Row]:
    """With a row for each cell of such a table, under the headings Hour and Month. Other tables pass unchanged."""
    start = list(islice(rows, HEADER_ROWS))
    found = ((place, across) for place, (_, cells) in enumerate(start[:-1]) if (across := _across(cells)))
    if not (grid := next(found, None)):
        yield from chain(start, rows)
        return
    place, (part, lead, labels) = grid
    number, headings = start[place][0], start[place][1][:lead]
    yield from start[:place]
    yield number, [" ".join(headings)]  # the corner may hold the unit
    if lead == 1 and not time_headings(headings):
        has_months = any(month_named(cells[0]) for _, cells in start[place + 1 :])
        headings = ["Hour" if part == "Month" else "Month" if has_months else "Date"]
    yield number, [*headings, part, ""]
    for count, (number, cells) in enumerate(chain(start[place + 1 :], rows)):
        check_row_count(count * len(labels))
        if len(cells) > len(start[place][1]) and is_number(cells[len(start[place][1])]):
            raise InputError(f"row {number} has more cells than there are headings. Look for decimal commas.")
        for label, cell in zip(labels, cells[lead:], strict=False):
            if label != 25 or not is_empty(cell):  # only the day on which summer time ends has a 25th hour
                yield number, [*cells[:lead], str(label), cell]


def _across(cells: list[str]) -> tuple[str, int, list[int]] | None:
    """What a row of headings counts, the number of columns before those, and the count under each."""
    for lead in range(1, min(len(cells) - 11, 6)):
        if is_number(cells[lead - 1]) or is_time(cells[lead - 1]):
            break
        hours, months = list(map(hour_named, cells[lead : lead + 26])), list(map(month_named, cells[lead : lead + 12]))
        for first, last in (1, 25), (1, 24), (0, 23):
            if [*hours, None][: last - first + 2] == [*range(first, last + 1), None]:
                return "Hour", lead, list(range(first, last + 1))
        if months == list(range(1, 13)) and hours[12:13] != [13]:
            return "Month", lead, list(range(1, 13))
    return None
