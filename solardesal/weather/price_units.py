"""The currency and the unit of energy in the heading of a price table."""

import re
from dataclasses import dataclass

from solardesal.errors import InputError
from solardesal.weather.cells import tidy

_KWH = {"k": 1.0, "kilo": 1.0, "m": 1e3, "mega": 1e3}
_ENERGY = re.compile(r"(?<![a-z])(k|m|kilo|mega) ?(?:wh(?:r|el?)?|watt ?hours?)(?![a-z])")
_CODES = """usd eur gbp chf nok sek dkk isk pln czk huf ron bgn try uah rub aud nzd cad mxn brl clp ars cop pen jpy cny
    krw twd hkd sgd myr idr php thb vnd inr pkr bdt lkr aed sar qar omr kwd bhd jod ils egp mad tnd dzd zar nad kes
    ngn cve"""
_DOLLARS = "usd", "aud", "cad", "nzd", "sgd", "hkd", "twd", "nad", "mxn", "clp", "ars", "cop"  # all are written $
_SIGNS = {"€": "eur", "£": "gbp", "₹": "inr", "us$": "usd", "a$": "aud", "au$": "aud", "c$": "cad", "ca$": "cad"}
_SIGNS |= {"nz$": "nzd", "r$": "brl", "mx$": "mxn", "euro": "eur", "euros": "eur", "dollar": "$", "dollars": "$"}
_CURRENCIES = {code: code for code in (*_CODES.split(), "$")} | _SIGNS
# Each hundredth, and the currency that it belongs to if the heading names none.
_HUNDREDTHS = {"¢": "$", "p": "gbp", "pence": "gbp", "eurocent": "eur", "eurocents": "eur", "paise": "inr"}
_HUNDREDTHS |= dict.fromkeys(("c", "ct", "cts", "cent", "cents", "öre", "øre", "ore"), "")
_WORDS = re.compile(r"(?<![a-z])(?:us|au?|ca?|nz|r|mx)\$|[^\W\d_]+|\d+|[$€£¢₹()\[\]]")
_FILLERS = {"per", "pro", "por", "je", "in", "price", "prices", "tariff", "rate", "cost", "(", ")", "[", "]"}


@dataclass(frozen=True)
class PriceUnit:
    """A price times `factor` is in whole units of the currency for a kWh.

    `currency` is a code, or "$" for dollars of no stated country, or None if the heading names none that is known.
    `doubt` is the word that stands where the currency should, if it is not known.
    """

    currency: str | None
    factor: float
    doubt: str = ""


def unit_of(heading: str) -> PriceUnit | None:
    """None if the heading does not say what amount of energy the price is for.

    >>> unit_of("Spain [€/MWh]"), unit_of("price_p_per_kwh").factor, unit_of("Price (EUR)")
    (PriceUnit(currency='EUR', factor=0.001, doubt=''), 0.01, None)
    """
    text = tidy(heading[:200].replace("€".encode().decode("cp1252"), "€").replace("Â", "")).replace("_", " ")
    text = re.sub(r"\b(zone|area|node|hub|band|tariff) [cp]\b(?! ?/| per)|^[cp]:", " ", text)  # a name, not cents
    if not (energies := list(_ENERGY.finditer(text))):
        return None
    before, after = (_WORDS.findall(part) for part in (text[: energies[0].start()], text[energies[0].end() :]))
    # Only the words next to the energy count: a zone may be called "C" or "MAD".
    near = _money_at_start(before[::-1]) or _money_at_start(after)
    named = {_CURRENCIES[word] for word in near if word in _CURRENCIES}
    if "$" in named:
        named = named - {"$"} or {word for word in (*before, *after) if word in _DOLLARS} or named
    is_scaled = re.search(r"\b(?:10+|000|thousands?|x ?10+) ?(?:[km]wh|[$€£]|[a-z]{3} ?(?:/|per))|\bx ?10+\b", text)
    if len({match[1][0] for match in energies}) > 1 or len(named) > 1 or is_scaled:
        raise InputError(
            f"has the heading {heading[:60]!r}, whose unit is not clear. End it with one such as (USD/kWh)."
        )
    hundredths = [_HUNDREDTHS[word] for word in near if word in _HUNDREDTHS]
    currency = next(iter([*named, *hundredths]), "").upper() or None
    unknown = re.search(r"\b(fils|baisas?|halalas?|mills?)\b", text)
    unknown = unknown or re.search(r"([^\W\d_]+) ?/ ?$", text[: energies[0].start()])
    doubt = unknown[1] if unknown and unknown[1] not in (*near, *_FILLERS) else ""
    return PriceUnit(None if doubt else currency, (0.01 if hundredths else 1.0) / _KWH[energies[0][1]], doubt)


def _money_at_start(words: list[str]) -> list[str]:
    """The currency and the hundredth that the words begin with. A bracket ends them."""
    found: list[str] = []
    for word in words:
        is_hundredth = word in _HUNDREDTHS and not (found and len(word) == 1 and found[0] not in "$€")
        if word in _CURRENCIES or is_hundredth:
            found.append(word)
        elif found and word == "us":
            found.append("usd")
        elif found or word not in _FILLERS:
            break
    return found
