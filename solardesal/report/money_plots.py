"""Plots of cost, cash and sensitivity."""

import math

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from solardesal.report.canvas import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    RED,
    SKY,
    SMALL,
    NoDataError,
    bars,
    legend,
    literal,
    name_rows,
    panels,
    rows_of,
)
from solardesal.report.labels import unit_name, words
from solardesal.report.rounding import Currency, currency_of, years
from solardesal.results.result import Result
from solardesal.studies.comparison import Comparison
from solardesal.studies.sensitivity import Sensitivity, sensitivity


def lcow_by_unit(result: Result) -> Figure:
    """Each unit's share of the LCOW. Credits are negative."""
    cash, money = currency_of(result), result.economics
    shares = {unit_name(name): share * cash.per_dollar for name, share in money.lcow_by_unit.items()}
    digits = max(0, 2 - math.floor(math.log10(max(map(abs, shares.values()), default=0) or 1)))
    return bars(shares, f"Share of an LCOW of {cash.price(money.lcow)}", min(digits, 3))


def cash_flow(result: Result) -> Figure:
    """Each year's net cash and its running total, plain and discounted. Without a price there are no water sales."""
    rows = rows_of(result, "cash_flow")
    year, net, discounted = (np.array([row[key] for row in rows]) for key in ("year", "net", "cumulative_discounted"))
    cash = currency_of(result)
    size, word = (1e6, "Million") if abs(net.cumsum()).max() * cash.per_dollar >= 1e6 else (1e3, "Thousand")
    scale, unit = size / cash.per_dollar, f"{word} {cash.code}"
    figure, (axes,) = panels()
    axes.bar(year, net / scale, color=SKY, label="Net in the year")
    axes.plot(year, net.cumsum() / scale, "--", color=GREY, label="Cumulative")
    axes.plot(year, discounted / scale, color=BLUE, label="Cumulative, discounted")
    if (payback := result.economics.payback_years) is not None:
        axes.plot(payback, 0, "o", color=RED, label=f"Payback, {years(payback)}")
    axes.axhline(0, color=INK, linewidth=0.8)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.set(xlabel="Year", ylabel=unit if "water_sales" in rows[0] else f"{unit}, with no water sales")
    legend(axes, 2)
    return figure


def tornado(study: Result | Sensitivity) -> Figure:
    """The LCOW with each main input lowered and raised. Given a result, it runs `sensitivity` first."""
    found = sensitivity(study) if isinstance(study, Result) else study
    cash = Currency(*found.currency)
    middle = found.lcow * cash.per_dollar
    figure, (axes,) = panels(1.1 + 0.38 * len(found.swings))
    for row, swing in enumerate(found.swings):
        for end, colour, place in ((swing.low, BLUE, row - 0.17), (swing.high, ORANGE, row + 0.17)):
            change = 0.0 if end.lcow is None else end.lcow * cash.per_dollar - middle
            if end.lcow is not None:
                axes.barh(place, change, 0.34, middle, color=colour)
            axes.annotate(
                end.label if end.lcow is not None else f"{end.label}: missing",
                (middle + change, place),
                (-3 if change < 0 else 3, 0),
                textcoords="offset points",
                ha="right" if change < 0 else "left",
                va="center",
                size=SMALL,
                color=RED if end.lcow is None else INK,
            )
    name_rows(axes, [words(swing.name) for swing in found.swings])
    reach = 1.6 * cash.per_dollar * max((swing.reach(found.lcow) for swing in found.swings), default=0.0) or 1.0
    axes.axvline(middle, color=INK, linewidth=0.8)
    axes.set(xlabel=cash.heading("lcow"), xlim=(middle - reach, middle + reach))
    axes.xaxis.set_major_locator(MaxNLocator(5))
    key = [Patch(color=BLUE, label="Input lowered"), Patch(color=ORANGE, label="Input raised")]
    figure.legend(handles=key, loc="outside upper right", ncols=2, frameon=False, fontsize=SMALL)
    return figure


def ranking(comparison: Comparison) -> Figure:
    """Each plant's LCOW, stacked by unit with credits to the left of zero. A plant with no design has no bar."""
    if not comparison.results:
        raise NoDataError("No plant has a design to draw. See each one's reason.")
    cash = currency_of(comparison.results[0])
    shares: list[dict[str, float]] = [
        row.economics.lcow_by_unit if isinstance(row, Result) else {} for row in comparison
    ]
    owners = _main_owners(shares)
    stacks = {unit_name(owner): [plant.get(owner, 0.0) for plant in shares] for owner in owners}
    if any(rest := [sum(share for owner, share in plant.items() if owner not in owners) for plant in shares]):
        stacks["All else"] = rest
    figure, (axes,) = panels(max(1.0 + 0.3 * len(comparison) + 0.05 * len(stacks), 3.0))
    costs, credits = np.zeros((2, len(comparison)))
    for number, (name, stack) in enumerate(stacks.items()):
        amounts = cash.per_dollar * np.array(stack)
        colour = matplotlib.colormaps["tab20"]((2 * number + number // 10) % 20)  # the strong ones first
        starts = np.where(amounts < 0, credits, costs)
        axes.barh(range(len(shares)), amounts, 0.65, starts, color=colour, label=literal(name))
        costs, credits = costs + amounts.clip(min=0), credits + amounts.clip(max=0)
    for place, row in enumerate(comparison):
        total = cash.figure("lcow", row.economics.lcow) if isinstance(row, Result) else "no design"
        axes.annotate(total, (costs[place], place), (3, -3), textcoords="offset points", size=SMALL)
    name_rows(axes, [row["plant"] + " (baseline)" * row["is_baseline"] for row in comparison.records()])
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.set(xlabel=cash.heading("lcow"), xlim=(1.1 * credits.min(), 1.15 * costs.max()))
    figure.legend(loc="outside upper center", ncols=4, frameon=False, fontsize=SMALL, columnspacing=1.2)
    return figure


def _main_owners(shares: list[dict[str, float]]) -> list[str]:
    """The credits and the largest parts of any plant's cost: as many as have colours that can be told apart."""
    weights: dict[str, float] = {}
    for plant in shares:
        for owner, share in plant.items():
            weights[owner] = max(weights.get(owner, 0.0), abs(share) / (sum(map(abs, plant.values())) or 1.0))
    credits = {owner for plant in shares for owner, share in plant.items() if share < 0}
    return sorted(weights, key=lambda owner: (owner not in credits, -weights[owner]))[:15]
