"""Latitudes, longitudes, heights and time zones as headers write them. None is what cannot be read."""

import re
from datetime import datetime
from zoneinfo import ZoneInfo

from solardesal.weather.cells import tidy
from solardesal.weather.units import unit_spelled

_NUMBER = r"\d+(?:[.,]\d*)?(?:e[+-]?\d\d?)?|[.,]\d+"
_COMPASS = {
    "latitude": {"n": 1, "north": 1, "norte": 1, "s": -1, "south": -1, "sur": -1},
    "longitude": {"e": 1, "east": 1, "este": 1, "w": -1, "west": -1, "oeste": -1},
}
_DEGREES = re.compile(r"(?:decimal |dec )?(?:degrees?|deg|grados|dd)\.?|(?<=\d)d(?= ?\d)|(?<=\d) ?min\b|(?<=\d) ?sec\b")
# Some abbreviations stand for several zones; the longitude chooses.
_ABBREVIATIONS: dict[str, tuple[float, ...]] = {"ast": (-4, 3), "cst": (-6, 8), "ist": (2, 5.5)}
_ABBREVIATIONS |= {"utc": (0,), "gmt": (0,), "z": (0,), "wet": (0,), "cet": (1,), "wat": (1,), "eet": (2,), "cat": (2,)}
_ABBREVIATIONS |= {"sast": (2,), "eat": (3,), "gst": (4,), "pkt": (5,), "awst": (8,)}
_ABBREVIATIONS |= {"aest": (10,), "clt": (-4,), "est": (-5,), "mst": (-7,), "pst": (-8,), "hst": (-10,)}


def _float(text: str) -> float:
    return float(text.replace(",", "."))


def angle(cell: str, axis: str, note: str = "") -> float | None:
    """Degrees north or east. `note` is what the cell's label adds, such as (°W).

    >>> angle("23°39'S", "latitude"), angle("70,4", "longitude", "deg W")
    (-23.65, -70.4)
    """
    text, note = (
        _DEGREES.sub(" ", re.sub(r"[^ -~]|\?", " ", tidy(part.replace("\N{MASCULINE ORDINAL INDICATOR}", " "))))
        for part in (cell, note)
    )
    signs, words = _COMPASS[axis], re.findall(r"[a-z]+", re.sub(_NUMBER, " ", text))
    parts = [_float(part) for part in re.findall(_NUMBER, text)]
    if not 1 <= len(parts) <= 3 or len(words) > 1 or set(words) - set(signs) or "rad" in note:
        return None
    if any(part % 1 for part in parts[:-1]) or any(part >= 60 for part in parts[1:]) or re.search(r"[.,]\d+[.,]", text):
        return None
    side = words[0] if words else note.strip(" ()[]")
    negative = text.lstrip().startswith("-") or signs.get(side) == -1
    return sum(part / 60**place for place, part in enumerate(parts)) * (-1 if negative else 1)


def height_parts(cell: str, decimal_mark: str = "") -> tuple[float, str] | None:
    """The number and the text after it. With the header's decimal mark known, the other mark groups thousands."""
    text = re.sub(r"(?<=\d)[ '](?=\d{3}\b)", "", tidy(cell))
    if decimal_mark:
        text = re.sub(r"^(\d\d?)\.(?=\d{3})" if decimal_mark == "," else r"^(\d\d?),(?=\d{3})", r"\1", text)
    match = re.fullmatch(rf"([+-]?(?:{_NUMBER}))(\D*)", text)
    return (_float(match[1]), match[2].strip()) if match else None


def metres_in(unit: str) -> float | None:
    """A text with no unit, or with only "above sea level", means metres."""
    known = unit_spelled(unit, "height") or unit_spelled("m" + unit, "height")
    return known.factor if known else None


def zone_named(cell: str) -> ZoneInfo | None:
    """A zone such as Asia/Dubai, in any letter case."""
    if not (name := re.search(r"[A-Za-z]+(?:/[\w+-]+)+", cell[:100])):
        return None
    for spelling in name[0], name[0].title():
        try:
            return ZoneInfo(spelling)
        except (KeyError, ValueError, OSError):
            continue
    return None


def zone_in_notes(lines: list[str]) -> float | None:
    """The hours ahead of UTC in a sentence such as "times are in UTC" or "Time reference: UTC+4"."""
    said = r"\b(?:times?|(?:time ?)?(?:stamps?|zone)|time reference)[ :=(]+(?:(?:are|in) )*"
    found = (re.search(rf"{said}(?:universal time|((?:utc|gmt)\b ?(?:[+-][\d.:]*\d)?))", tidy(line)) for line in lines)
    return next((zone_hours((match[1] or "utc").strip(), None) for match in found if match), None)


def standard_offset_h(zone: ZoneInfo) -> float:
    offsets = [zone.utcoffset(datetime(2021, month, 15)) for month in range(1, 13)]
    return min(offset.total_seconds() for offset in offsets if offset is not None) / 3600


def zone_hours(cell: str, longitude: float | None, note: str = "") -> float | None:
    """Hours ahead of UTC.

    >>> [zone_hours(cell, 50.0) for cell in ("-03:30", "(UTC+04:00) Abu Dhabi", "Asia/Riyadh", "AST")]
    [-3.5, 4.0, 3.0, 3.0]
    """
    if zone := zone_named(cell):
        return standard_offset_h(zone)
    text = tidy(cell)
    per_hour = 3600 if "sec" in note else 60 if "min" in note else 1
    if per_hour > 1:
        return _float(text) / per_hour if re.fullmatch(rf"[+-]?(?:{_NUMBER})", text) else None
    offset = r"([+-]?) ?(?:(\d\d?):(\d\d)(?::00)?|(\d\d)([0-5]\d)|(\d+(?:[.,]\d+)?))"
    if match := re.search(rf"\b(?:utc|gmt|ut) ?{offset}", text) or re.fullmatch(rf"{offset} ?(?:h|hrs?|hours?)?", text):
        hours = _float(match[2] or match[4] or match[6]) + int(match[3] or match[5] or 0) / 60
        return -hours + 0.0 if match[1] == "-" else hours
    choices = _ABBREVIATIONS.get(text, ())
    if len(choices) == 1 or (choices and longitude is not None):
        return float(min(choices, key=lambda hours: abs(hours - (longitude or 0) / 15)))
    return None
