"""Figures rounded to what a screening estimate knows, and money in the case's own currency."""

import math
from typing import Any, NamedTuple

from solardesal.report.labels import NOISE, name_and_unit
from solardesal.results.result import Result

_SHARES = (
    "irr",
    "recovery",
    "reliability",
    "share",
    "fraction",
    "efficiency",
    "capacity_factor",
    "of_heat",
    "of_power",
)
_TOTALS = ("USD", "USD/year")


def rounded(figure: Any, digits: int = 3) -> str:
    """Three significant figures. Counts and text stay as they are.

    >>> [rounded(x) for x in (41463.1, 999.7, 9.4223, 12.0, 0.012345, -4e-9, 1234, None)]
    ['41,500', '1,000', '9.42', '12', '0.0123', '0', '1,234', '-']
    """
    if isinstance(figure, int) and not isinstance(figure, bool):
        return f"{figure:,}"
    if not isinstance(figure, float) or not math.isfinite(figure):
        return "-" if figure is None else str(figure)
    near = 0.0 if abs(figure) < NOISE else float(f"{figure:.{digits}g}")
    return f"{near:,.{digits + 6}f}".rstrip("0").rstrip(".") if abs(near) < 1000 else f"{near:,.0f}"


def percent(share: float) -> str:
    """One decimal, or as many more as it takes to keep a share that is nearly whole from reading as whole.

    >>> [percent(x) for x in (0.14612, 0.99009, 0.9996, 1.0)]
    ['14.6 %', '99 %', '99.96 %', '100 %']
    """
    decimals = max(1, -math.floor(math.log10(100 * (1 - share)) + 1e-6)) if NOISE < 1 - share < 0.01 else 1
    return f"{round(100 * share, decimals) + 0.0:,g} %"


def years(span: float) -> str:
    return f"{span:.1f} years"


def _price(amount: float) -> str:
    """As `rounded`, but with its cents."""
    return f"{amount:.2f}" if 0.1 <= abs(amount) < 9.995 else rounded(float(amount))


def _total(amount: float) -> str:
    return f"{rounded(amount / 1e6)} M" if abs(amount) >= 999_500 else rounded(float(round(amount)))


class Currency(NamedTuple):
    """The money that a case is shown in. Every method takes dollars, in which the model counts.

    >>> Currency().total(15_583_210.0), Currency("EUR", 0.9).price(6.3129)
    ('15.6 M USD', '5.68 EUR/m³')
    """

    code: str = "USD"
    per_dollar: float = 1.0

    def price(self, dollars: float, per: str = "m³") -> str:
        return f"{_price(dollars * self.per_dollar)} {self.code}/{per}"

    def total(self, dollars: float) -> str:
        return f"{_total(dollars * self.per_dollar)} {self.code}"

    def label(self, key: str) -> tuple[str, str]:
        """The name and the unit with which `figure` shows a key."""
        name, unit = name_and_unit(key)
        return name, "" if key.endswith(_SHARES) else unit.replace("USD", self.code)

    def heading(self, key: str) -> str:
        return ", ".join(filter(None, self.label(key)))

    def figure(self, key: str, entry: Any) -> str:
        """
        >>> [Currency().figure(*pair) for pair in [("irr", 0.14612), ("payback_years", 9.4312), ("npv", -52_345.0)]]
        ['14.6 %', '9.4', '-52,300']
        """
        if key.endswith(_SHARES) and isinstance(entry, int | float):
            return percent(entry)
        if not isinstance(entry, float):
            return rounded(entry)
        if "USD" in (unit := name_and_unit(key)[1]):
            return (_total if unit in _TOTALS else _price)(entry * self.per_dollar)
        if unit == "m³":  # less than a litre is what a solver leaves of nothing
            return rounded(round(entry, 3))
        if key in ("latitude", "longitude"):
            return f"{entry:.2f}"
        return f"{entry:.1f}" if unit == "years" else rounded(entry)


def currency_of(result: Result) -> Currency:
    rate = result.inputs.get("finance.exchange_rate")
    return Currency() if rate is None else Currency(result.inputs["finance.currency"], rate)
