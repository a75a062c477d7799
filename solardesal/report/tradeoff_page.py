"""A trade-off as a page, as a notebook's card, and as text."""

import textwrap
from typing import Any

from solardesal.files import AnyPath, write_atomically
from solardesal.report import answers
from solardesal.report.concerns import concerns, split
from solardesal.report.lead import plain
from solardesal.report.names import plant_name, site_name, without_folders
from solardesal.report.rounding import currency_of, percent, rounded
from solardesal.report.study_table import Table
from solardesal.report.targets import PAGE, check_target
from solardesal.results.result import Result
from solardesal.studies.tradeoffs import Tradeoff

_FIGURES = ("capital", "land_m2", "co2_kg_per_m3", "payback_years")
_WIDTH = 100


def _share(fraction: float) -> str:
    return f"{rounded(100 * fraction, 2)} %"


class TradeoffPage:
    """The sentences and tables that every form shares."""

    def __init__(self, tradeoff: Tradeoff) -> None:
        self.tradeoff, self.aim, self.results = tradeoff, tradeoff.aim, tradeoff.results
        self.cash, self.words = currency_of(self.results[0]), self.aim.words.replace("CO2", "CO₂")

    def subtitle(self) -> str:
        site, plant = site_name(self.results[0]), self.tradeoff.plant
        return (
            f"{site}. " * bool(site) + f"{plant_name(plant)} ({plant}): the least cost of water against {self.words}."
        )

    def _amount(self, result: Result) -> str:
        figure = self.aim.figure
        return f"{self.cash.figure(figure, self.aim.of(result))} {self.cash.label(figure)[1]}".strip()

    def _saved(self, result: Result) -> float:
        return 1 - self.aim.of(result) / self.aim.of(self.results[0])

    def answer(self) -> str:
        first, last = self.results[0], self.results[-1]
        has = f"serves {self._amount(first)} of the demand on time"
        has = has if self.aim.sense < 0 else f"its {self.words} is {self._amount(first)}"
        text = f"The cheapest design gives water at {answers.cost_of(first)}, and {has}."
        if last is first:
            return text
        change = f"Serving {self._amount(last)}"
        change = change if self.aim.sense < 0 else f"Cutting that by {_share(self._saved(last))}"
        extra = (last.economics.lcow - first.economics.lcow) / abs(first.economics.lcow)
        return f"{text} {change} adds {_share(extra)} to the cost, which is then {answers.cost_of(last)}."

    def basis(self) -> dict[str, str]:
        first, lines = self.results[0], answers.basis(self.results[0])
        demand = f"The demand is {answers.demand_of(first)}."
        if "reliability" in first.performance:
            water = "Reliability. Each design has the tank that it needs, and only delivered water is counted."
            water += f" The aim is to serve {percent(first.inputs['demand.reliability'])} on time." * (
                self.aim.sense > 0
            )
            lines["Basis"] = f"{water} {demand}"
        elif answers.is_yearly_total(first):
            lines["Basis"] = f"Yearly total. No tank is paid for, and no day's supply is assured. {demand}"
        return lines | {"Supply": lines["Supply"].partition(" The sun gives")[0]}

    def notes(self) -> list[str]:
        failures = [
            f"A limit of {step.limit:,.10g} has no design. {without_folders(step.reason, self.results)}"
            for step in self.tradeoff.steps
            if step.reason is not None
        ]
        return [note.replace("CO2", "CO₂") for note in (*self.tradeoff.notes, *failures)]

    def _own_figure(self, amount: float) -> str:
        """With more digits on a short front, whose designs would otherwise all look alike."""
        figure, first, last = self.aim.figure, self.aim.of(self.results[0]), self.aim.of(self.results[-1])
        if self.aim.sense < 0 or not 0 < first - last < 0.05 * first:
            return self.cash.figure(figure, amount)
        return rounded(amount * (self.cash.per_dollar if figure == "capital" else 1.0), 5)

    def front(self) -> Table:
        rows, own = [row for row in self.tradeoff.records() if row["reason"] is None], self.aim.figure
        keys = [key for key in _FIGURES if key != own and key in rows[0]]
        has_saving = self.aim.sense > 0 and len(rows) > 1
        headings = ["Design", self.cash.heading(own), *["Saved"] * has_saving, self.cash.heading("lcow"), "Extra cost"]
        cells = [
            [
                str(place),
                self._own_figure(row[own]),
                *([_share(self._saved(result))] if has_saving else []),
                f"{row['lcow'] * self.cash.per_dollar:,.3f}",
                _share(row["extra_cost_share"]),
                *(self.cash.figure(key, row[key]) for key in keys),
            ]
            for place, (row, result) in enumerate(zip(rows, self.results, strict=True), 1)
        ]
        headings += map(self.cash.heading, keys)
        return Table("The front", headings, cells, list(range(1, len(headings))))

    def designs(self) -> Table:
        """A row for each decision that changes along the front."""
        rows = [
            [self.cash.heading(name), *(self.cash.figure(name, result.design.get(name)) for result in self.results)]
            for name in self.results[0].design
        ]
        places = list(range(1, len(self.results) + 1))
        moving = [row for row in rows if len(set(row[1:])) > 1 or len(places) == 1]
        note = "Sizes and settings that are the same in every design are left out." * (len(moving) < len(rows))
        return Table("How the design changes", ["Design", *map(str, places)], moving, places, note)

    def closing_lines(self) -> list[str]:
        warnings = [f"Warning: {item.says}" for item in split(concerns(self.results))[0]]
        return [*self.notes(), *(f"{name}: {text}" for name, text in self.basis().items()), *warnings]


def _page(template: str, tradeoff: Tradeoff) -> str:
    from solardesal.report.canvas import data_address
    from solardesal.report.pages import _render

    return _render(template, page=TradeoffPage(tradeoff), address=data_address(tradeoff.plot()))


def write_tradeoff(tradeoff: Tradeoff, path: AnyPath) -> None:
    check_target(path, PAGE)
    write_atomically(path, _page("tradeoff.html", tradeoff))


def card(tradeoff: Tradeoff) -> str:
    return _page("tradeoff_card.html", tradeoff)


def as_text(tradeoff: Tradeoff) -> str:
    page = TradeoffPage(tradeoff)
    opening, closing = (
        [textwrap.fill(plain(line), _WIDTH, subsequent_indent="  ") for line in lines]
        for lines in ([page.subtitle(), page.answer()], page.closing_lines())
    )
    return "\n".join([*opening, "", plain_table(page.front()), "", *closing])


def plain_table(table: Table) -> str:
    rows = [[*map(plain, row)] for row in (table.headings, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)


def for_terminal(tradeoff: Tradeoff) -> Any:
    from rich.console import Group
    from rich.text import Text

    from solardesal.report.text import _columns

    page = TradeoffPage(tradeoff)
    tables = [_columns(*table[:4]) for table in (page.front(), page.designs()) if table.rows]
    closing = Text("\n".join(["", *map(plain, page.closing_lines())]))
    return Group(Text(plain(page.subtitle())), Text(plain(page.answer()), style="bold"), *tables, closing)
