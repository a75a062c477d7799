"""What every format is read into, before any check of its sense."""

from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

import numpy as np

from solardesal.weather.inputs import Convention

Row = tuple[int, list[str]]  # the row's number in the file, and its cells
HEADER_ROWS = 300  # the headings are looked for in so many rows


@dataclass
class Header:
    """What a file says of its site and its clock. None is what it does not say.

    Attributes:
        zone: the zone that the file names, whose daylight saving the stamps may follow.
        units: the text that gives each column's unit, whether or not that unit is known.
        missing_codes: the numbers that the file declares to mean "no reading", by column.
        unreadable: for each field above whose cell could not be read, the start of a sentence that says so.
        height_unit: the unit of the elevation, if it is not known.
        beam_may_be_level: whether the column taken for DNI is headed only "Beam" or the like.
        wind_height_m: the height of the wind speed above the ground.
    """

    latitude: float | None = None
    longitude: float | None = None
    elevation_m: float | None = None
    name: str = ""
    stamp_zone_h: float | None = None
    local_zone_h: float | None = None
    zone: ZoneInfo | None = None
    units: dict[str, str] = field(default_factory=dict)
    missing_codes: dict[str, list[float]] = field(default_factory=dict)
    unreadable: dict[str, str] = field(default_factory=dict)
    height_unit: str = ""
    beam_may_be_level: bool = False
    wind_height_m: float | None = None


@dataclass
class Stamps:
    """The time written on each row.

    Attributes:
        seconds: from 1970, on the file's clock.
        convention: where in its step a row is stamped, if the format settles that.
        zone_h: the clock's offset from UTC, if the stamps themselves carry it.
        delay_s: from a stamp to the instant its irradiance was taken, where the file states that.
        exact: whether the format names each row's very minute, so that an error of one hour can only be the zone's.
    """

    seconds: np.ndarray
    convention: Convention | None = None
    zone_h: float | None = None
    delay_s: int = 0
    exact: bool = False


@dataclass
class Table:
    """A file's columns, in its own units, with NaN for an empty cell. `pressure` is still text."""

    rows: np.ndarray
    values: dict[str, np.ndarray]
    stamps: Stamps
    header: Header
    warnings: list[str] = field(default_factory=list)
    pressure: list[str] | None = None
