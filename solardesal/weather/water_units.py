"""The unit of volume or flow in the heading of a demand table."""

import functools
import re
from dataclasses import dataclass

from solardesal.errors import InputError
from solardesal.weather.cells import tidy
from solardesal.weather.quantities import BRACKETS

_US_GALLON, _IMPERIAL_GALLON, _CUBIC_FOOT = 0.003785411784, 0.00454609, 0.3048**3  # m3, all exact
_GALLON, _LITRE, _METRE = "gal(?:lon)?s?", "lit(?:re|er|ro)s?", "met(?:re|er)s?"
# Patterns match a unit in lower case without spaces. Nobody meters a town in millilitres, so "ml" is megalitres.
_VOLUMES_M3 = {
    f"m3|cbm|cum|cu(?:bic)?{_METRE}|cubicm|kl|kilo{_LITRE}|t|tonnes?": 1.0,
    f"l|ltrs?|{_LITRE}": 1e-3,
    f"ml|mega{_LITRE}|dam3": 1e3,
    f"mm3|mcm|hm3|gl|giga{_LITRE}": 1e6,
    f"(?:us)?{_GALLON}(?:us)?": _US_GALLON,
    "kgal": 1e3 * _US_GALLON,
    "mgal|mg": 1e6 * _US_GALLON,
    f"(?:imp|imperial|uk|i){_GALLON}|{_GALLON}(?:imp|imperial|uk)|ig": _IMPERIAL_GALLON,
    "mig": 1e6 * _IMPERIAL_GALLON,
    "ft3|cuft|cf|cubicf(?:ee|oo)t": _CUBIC_FOOT,
    "af|acre?f(?:ee|oo)?t": 43560 * _CUBIC_FOOT,
    "kg": 1e-3,
}
_TIMES_S = {
    "s|sec|seconds?": 1,
    "min|minutes?": 60,
    "h|hrs?|hours?|hora|heure": 3600,
    "d|days?|dia|día|j|jour|24h": 86400,
    "a|y|yr|years?|annum": 365 * 86400,
}
_SCALES = {"thousands?(?:of)?|x?1,?000s?|000s?|103|k(?=m3)": 1e3, "millions?(?:of)?|106": 1e6}
_SHORT = {"mld": "ml/d", "kld": "kl/d", "mgd": "mgal/d", "migd": "mig/d", "gpd": "gal/d", "gph": "gal/h"}
_SHORT |= {"gpm": "gal/min", "igpd": "ig/d", "igpm": "ig/min", "lps": "l/s", "lpm": "l/min", "lph": "l/h"}
_SHORT |= {"lpd": "l/d", "cfs": "cf/s", "cmd": "m3/d", "cmh": "m3/h", "cms": "m3/s", "tpd": "t/d", "tph": "t/h"}
_RELATIVE = r"%|per ?cent(?:age)?|per unit|p ?u|fraction|share|ratio|factor|multiplier|relative|index|normali[sz]ed"
_SHAPE = re.compile(rf"|1|(?:{_RELATIVE})(?: of .*)?")
# The number or letter of a zone is no part of the unit: "Zone 10 L/s" is not in tens, nor "DMA G L/s" in gigalitres.
_PLACE = r"(?<![a-z])(?:zone|zona|dma|district|sector|area|meter|well|pump|tank|station|site|line|plant|node|no\.?|#)"
_PREFIX = r"(?:1000|[km])[ _]+[a-z]"  # but in "Plant 1000 m3", it may be
_NAME = re.compile(rf"{_PLACE}[ _#-]*(?!{_PREFIX})(?:\d+|(?<![a-z])[a-km-su-z](?![ _]?[3³^]))(?![^\W_])", re.I)
_DOUBTFUL = re.compile(rf"{_PLACE}[ _#-]+{_PREFIX}|\b10[36]\b|\b(?:1,?000|[kmg])[)\]]? ?[(\[]|\b[kmg][ _]l\b", re.I)
# Words that change a unit from outside its brackets.
_MODIFIER = re.compile(
    r"\b(?:x|in|demand|water|flow|volume) ?10|[*\N{MULTIPLICATION SIGN}] ?10|000|10[\^³⁶]|\de\d|hundred|billion"
    r"|\b(?:[kmg]|mil|mio|mn|kilo|mega|giga|imp|imperial|uk|us|hourly)\b",
    re.IGNORECASE,
)
_NOTE = re.compile(
    r"total|mean|average|avg|net|gross|daily|hourly|measured|metered|forecast|estimated?|zone|(?:19|20)\d\d"
)
_UNIT_LIKE = re.compile(r"\b(?:m3|ft3|gal(?:lon)?s?|lit(?:re|er)s?|barrels?|bbl|[kmg]wh?|per|thousands?|millions?)\b")


@dataclass(frozen=True)
class WaterUnit:
    """So many m3 in so many seconds. `seconds` is None for a volume, which is the water of one row."""

    m3: float
    seconds: int | None
    assumes_us_gallons: bool = False

    def __str__(self) -> str:
        per = {None: " in each row", 1: "/s", 60: "/min", 3600: "/h", 86400: "/d"}.get(self.seconds, "/year")
        return {1: "m3", 1e-3: "L", 1e3: "ML"}.get(self.m3, f"{self.m3:.6g} m3") + per


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=m)(?:â³|\?|\ufffd)", "3", text, flags=re.I)  # a superscript that a code page has spoiled
    return re.findall(r"[^\W_]+|%", re.sub(r"\^|\*\*", "", tidy(text)).replace("/", " per "))


@functools.lru_cache(maxsize=1000)
def unit_spelled(text: str) -> WaterUnit | None:
    """The unit that the whole text spells.

    >>> unit_spelled("ML/d"), unit_spelled("thousand m³").m3
    (WaterUnit(m3=1000.0, seconds=86400, assumes_us_gallons=False), 1000.0)
    """
    letters = "".join(_words(text))
    letters = _SHORT.get(letters, letters).replace("/", "per")
    for scale_pattern, scale in {"": 1.0, **_SCALES}.items():
        for volume_pattern, m3 in _VOLUMES_M3.items():
            for time_pattern, seconds in {"": None, **_TIMES_S}.items():
                per = f"(?:per|p|a)?(?:{time_pattern})1?" if seconds else ""
                if re.fullmatch(f"(?:{scale_pattern})(?:{volume_pattern}){per}", letters):
                    gallons = m3 in (_US_GALLON, 1e3 * _US_GALLON, 1e6 * _US_GALLON) and "us" not in _words(text)
                    return WaterUnit(scale * m3, seconds, gallons)
    return None


def unit_of(heading: str) -> WaterUnit | None:
    """The unit at the end of a heading or in its brackets, or None if it gives none. An unknown unit is refused."""
    text = BRACKETS.sub(lambda note: " " if _is_note(note[1]) else note[0], _NAME.sub("zone", heading[:200]))
    for note in BRACKETS.finditer(text):
        rest = f"{text[: note.start()]} {text[note.end() :]}"
        alters = _UNIT_LIKE.search(" ".join(_words(rest))) or _MODIFIER.search(rest)
        if (unit := unit_spelled(note[1])) and not alters and not any(map(unit_spelled, BRACKETS.findall(rest))):
            return unit
    words = _words(re.sub(r"[ _](?:19|20)\d\d\s*$", "", text))
    is_doubtful = bool(_DOUBTFUL.search(text)) and not unit_spelled(text)
    for start in () if is_doubtful else range(len(words))[-8:]:
        unit = unit_spelled(" ".join(words[start:]))
        if unit and not _UNIT_LIKE.search(" ".join(words[:start])) and not _ends_in_scale(words[:start]):
            return unit
    if is_doubtful or BRACKETS.search(text) or _UNIT_LIKE.search(re.sub(_RELATIVE, "", " ".join(words))):
        raise InputError(
            f"has the heading {heading[:60]!r}, whose unit is not known. End the heading with a unit such as (m3), "
            "(m3/d), (m3/h), (L/s), (ML/d) or (US gallons), or with none if the numbers give only the shape."
        )
    return None


def is_relative(heading: str, is_title: bool = False) -> bool:
    """Whether a heading says that its numbers are shares or factors. A title may use such words for other things.

    >>> [is_relative(text) for text in ("Demand (p.u.)", "% of peak", "Demand (2022)")]
    [True, True, False]
    """
    notes = [" ".join(_words(note)) for note in BRACKETS.findall(heading[:200]) if note.strip()]
    lead = "(?:in|as|as a) " if is_title else ""
    said = re.search(rf"(?<!\S){lead}(?:{_RELATIVE})s?(?!\S)", " ".join(_words(heading[:200])))
    return bool(said) or any(map(_SHAPE.fullmatch, notes))


def _is_note(text: str) -> bool:
    return any(pattern.fullmatch(" ".join(_words(text))) for pattern in (_SHAPE, _NOTE))


def _ends_in_scale(words: list[str]) -> bool:
    """As in "100 m3" or "M m3"; a year or a name is no scale."""
    return bool(words and re.fullmatch(r"x?10+s?|\de\d|[kmx]|mil|mio|mn|hundreds?|billions?", words[-1]))
