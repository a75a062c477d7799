"""A result's warnings, ranked and put in a client's words. The result itself keeps them as the models gave them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

from solardesal.report.labels import sentence_case
from solardesal.report.names import without_folders
from solardesal.report.rounding import currency_of, percent, rounded
from solardesal.results.result import Result


class Rank(IntEnum):
    SERIOUS = 0  # it may change the decision
    CAUTION = 1  # it makes a figure less certain
    MINOR = 2  # it records what was done


@dataclass
class Concern:
    """One sentence for the client, with the warnings that it stands for and the plants that have them."""

    rank: Rank
    says: str
    details: list[str] = field(default_factory=list)
    plants: list[str] = field(default_factory=list)


_UNPAID = "does not pay back"
_RANGE = r"\bholds? (?:for|from|to|up to)\b|is used (?:at|for|from)|are used (?:at|from)"
# The first pattern that a warning matches decides. One that matches none is a caution, in its own words.
_RULES = (
    (_UNPAID, Rank.SERIOUS, "The water sells for less than it costs."),
    (r"of the demand on time", Rank.SERIOUS, "The plant is too small for the reliability that was asked for."),
    (r"cannot keep the product", Rank.SERIOUS, "The water is saltier than was asked for."),
    (r"may be far too (?:small|low)", Rank.SERIOUS, ""),
    (r"sun never sets", Rank.SERIOUS, ""),
    (
        r"^Power costs .* sells for",
        Rank.SERIOUS,
        "Electricity is not sold at what it costs to make, and that shifts the cost of water.",
    ),
    (r"differs from the saved|not the saved optimum", Rank.SERIOUS, "This is not the answer that was saved."),
    (r"did not converge", Rank.CAUTION, "A cheaper design may exist."),
    (r"^For comparison only|replaces design\.", Rank.MINOR, ""),
    (r"^For the purpose", Rank.CAUTION, "The costing is not complete enough for its stated purpose."),
    (
        r"29 February|rows are taken as stamped|gives no time zone|not in local time|repeated rows|passed over"
        r"|elevation; 0 is taken|has no wind speed|moved by an hour to fit|runs beyond a year",
        Rank.MINOR,
        "The data files were adjusted in reading.",
    ),
    (
        r"[Tt]he (?:weather|demand) (?:file|years)|The mean (?:air|wind) is",
        Rank.CAUTION,
        "The data for the site have gaps or doubtful values.",
    ),
    (
        rf"\b(?:costs?|price[sd]?)\b.*(?:{_RANGE})",
        Rank.CAUTION,
        "Some equipment is outside the sizes for which prices are known, so its cost is less certain.",
    ),
    (
        r"\b(?:costs?|prices?)\b.* (?:an assumption|assumptions)",
        Rank.CAUTION,
        "Some prices are assumptions. Ask for quotations before relying on them.",
    ),
    (
        rf"{_RANGE}|is beyond the",
        Rank.CAUTION,
        "Some equipment runs outside the conditions for which there are data, so its performance is less certain.",
    ),
)
_BROKEN = "No way of running the plant keeps"  # these are shown from `limits_broken`
_INPUT_KEY = re.compile(r"\b[a-z]{2,}\.[a-z_]{3,}")


def _for_a_client(warning: str, result: Result) -> str:
    """The warning without its later sentences on which input to set."""
    if _UNPAID in warning and (price := result.economics.get("break_even_price")) is not None:
        return f"It breaks even at a water price of {currency_of(result).price(price)}."
    first, *rest = re.split(r"(?<=\.) (?=[A-Z]|[a-z]+\.[a-z])", without_folders(warning, [result]))
    return " ".join([first, *(sentence for sentence in rest if not _INPUT_KEY.search(sentence))])


def concerns(results: Sequence[Result]) -> list[Concern]:
    """The most serious first. Warnings of one kind are one concern, however many plants have them."""
    found: dict[tuple[int, int, str], Concern] = {}
    for result in results:
        for warning in (warning for warning in result.warnings if not warning.startswith(_BROKEN)):
            matches = ((place, *rule[1:]) for place, rule in enumerate(_RULES) if re.search(rule[0], warning))
            place, rank, says = next(matches, (-1, Rank.CAUTION, ""))
            detail = _for_a_client(warning, result)
            concern = found.setdefault((rank, place, says or detail), Concern(rank, says or detail))
            concern.details += [detail] * (bool(says) and detail not in concern.details)
            concern.plants += [result.plant] * (result.plant not in concern.plants)
    return [found[key] for key in sorted(found, key=lambda key: key[:2])]


def split(found: Iterable[Concern]) -> tuple[list[Concern], list[Concern]]:
    """Those to show, and those to fold away."""
    ranked = list(found)
    return [item for item in ranked if item.rank < Rank.MINOR], [item for item in ranked if item.rank is Rank.MINOR]


def limits_broken(result: Result) -> list[str]:
    """A sentence for each limit that no way of running a rated plant keeps."""
    lines = []
    for row in result.limits_broken:
        opening = sentence_case(row["limit"]) + (f", in {row['month']}" if row.get("month") else "")
        if row["key"] is None:
            lines.append(f"{opening}: the plant cannot keep to it.")
            continue
        reached, allowed = (currency_of(result).figure(row["key"], float(row[end])) for end in ("value", "allowed"))
        if reached == allowed:  # rounding must not hide the breach
            scale, sign = (100, " %") if reached == percent(row["value"]) else (1, "")
            reached, allowed = (rounded(float(scale * row[end]), 6) + sign for end in ("value", "allowed"))
        unit = f" {currency_of(result).label(row['key'])[1]}".rstrip()
        lines.append(f"{opening}: the plant reaches {reached}{unit}, against a limit of {allowed}{unit}.")
    return lines
