"""A comparison as a reader wants it: the ranking, the baseline beside it, and what is not alike between the plants."""

import re
from typing import Any

from solardesal.report import answers
from solardesal.report.labels import listed
from solardesal.report.names import plant_name, site_name, without_folders
from solardesal.report.rounding import Currency, currency_of, percent, rounded
from solardesal.results.result import Result
from solardesal.studies.comparison import Comparison

_FIGURES = (
    *("lcow", "capital", "payback_years", "days_short", "land_m2"),
    *("heat_kwh_per_m3", "electricity_kwh_per_m3", "co2_kg_per_m3"),
)


class Standings:
    """`ranked` and `baselines` hold the records of the plants with a design, each with its `result`."""

    def __init__(self, comparison: Comparison) -> None:
        self.results = comparison.results
        self.currency = currency_of(self.results[0]) if self.results else Currency()
        by_plant = {result.plant: result for result in self.results}
        solved: list[dict[str, Any]] = []
        self.failures: dict[str, str] = {}
        for row in comparison.records():
            if (result := by_plant.get(row["plant"])) is None:
                self.failures[row["plant"]] = _first_sentence(without_folders(row["reason"], self.results))
            else:
                solved.append({**row, "days_short": result.performance.get("days_short"), "result": result})
        solved.sort(key=lambda row: row["lcow"])
        self.ranked = [row for row in solved if not row["is_baseline"]]
        self.baselines = [row for row in solved if row["is_baseline"]]
        self.columns = [key for key in _FIGURES if any(row.get(key) is not None for row in solved)]

    def subtitle(self) -> str:
        site = self.results and site_name(self.results[0])
        return f"{site}. " * bool(site) + "Each plant is optimised for the same site and demand."

    def verdict(self) -> str:
        if not self.results:
            return "No plant has a design."
        best, *others = (row["result"] for row in self.ranked or self.baselines)
        wanted = best.inputs.get("demand.reliability")
        terms = f"with {percent(wanted)} served on time" if wanted else "met only as a yearly total"
        place = "cheapest" if others else "only plant in the ranking"
        text = f"For a demand of {answers.demand_of(best)}, {terms}, the {place} is {_named(best)}, "
        text += f"at {answers.cost_of(best)}."
        if others:
            text += f" Next is {_named(others[0])}, at {self.currency.price(others[0].economics.lcow)}."
        for row in self.baselines if self.ranked else ():
            text += f" The baseline, {_named(row['result'])}, costs {self.currency.price(row['lcow'])}"
            text += _against(best, row["lcow"])
        return text

    def cell(self, row: dict[str, Any], key: str) -> str:
        is_priced = row["result"].inputs["finance.water_price"] is not None
        never = key == "payback_years" and row[key] is None and is_priced
        return "never" if never else self.currency.figure(key, row[key])

    def supplies(self) -> dict[str, list[str]]:
        """The plants of the ranking, by their supply."""
        found: dict[str, list[str]] = {}
        for row in self.ranked:
            found.setdefault(row["supply"], []).append(row["plant"])
        return found

    def basis(self) -> dict[str, str]:
        if not self.results:
            return {}
        first, supplies = self.results[0], self.supplies()
        water = "Reliability. Each plant has the tank that it needs, and only delivered water is counted."
        if answers.is_steady(first):
            water = "A design point in steady sun. A real site makes far less."
        elif answers.is_yearly_total(first):
            water = (
                "Yearly total. No plant pays for a tank or has to meet any one day's demand, which favours those with "
                "many days short."
            )
        lines = {"Basis": water}
        if len(supplies) > 1:
            lines["Supply"] = "The plants' supplies differ, so the ranking compares supplies as well as processes."
            if len({answers.is_off_grid(row["result"]) for row in self.ranked}) > 1:
                lines["Supply"] += " Some buy electricity from the grid, while others pay for their own."
        elif supplies:
            lines["Supply"] = f"Every plant in the ranking has the same supply: {next(iter(supplies))}."
        return lines | {"Weather": answers.weather_basis(first), "Costs left out": self._left_out()}

    def _left_out(self) -> str:
        lacking: dict[str, list[str]] = {}
        for result in self.results:
            for item in answers.costs_among(result.cost_items.left_out):
                lacking.setdefault(item, []).append(result.plant)
        return answers.left_out(
            [item + f" (for {listed(plants)})" * (len(plants) < len(self.results)) for item, plants in lacking.items()]
        )


def _named(result: Result) -> str:
    name = plant_name(result.plant)
    name = name[:1].lower() + name[1:] if name[1:2].islower() else name
    return name if name == result.plant else f"{name} ({result.plant})"


def _against(best: Result, baseline: float) -> str:
    if baseline <= 0 or best.economics.lcow <= 0:
        return "."
    ratio = best.economics.lcow / baseline
    gap = f"{rounded(100 * abs(ratio - 1), 2)} % {'more' if ratio > 1 else 'less'}"
    return f"; {best.plant} costs {gap if ratio < 2 else f'{rounded(ratio, 2)} times as much'}."


def _first_sentence(reason: str) -> str:
    return re.split(r"(?<=\.) (?=[A-Z])|\n", reason.strip())[0]
