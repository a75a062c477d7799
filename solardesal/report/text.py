"""A result as tables for a terminal."""

from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from rich import box
from rich.console import Group
from rich.table import Table
from rich.text import Text

from solardesal.report import answers, lead, listings
from solardesal.report.labels import number
from solardesal.report.rounding import currency_of
from solardesal.report.standings import Standings
from solardesal.results.result import Result
from solardesal.studies.comparison import Comparison
from solardesal.studies.reproduction import VERDICTS, Reproduction

_SHORT_HEADINGS = {
    "lcow": "LCOW",
    "capital": "capital",
    "payback_years": "payback",
    "days_short": "days short",
    "land_m2": "land",
    "heat_kwh_per_m3": "heat",
    "electricity_kwh_per_m3": "power",
    "co2_kg_per_m3": "CO2",
}


def table(title: str, rows: Mapping[str, Any]) -> Table:
    """Names and their figures."""
    shown = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, min_width=48)
    shown.add_column(Text(f"\n{title}"))
    shown.add_column(justify="right")
    for name, figure in rows.items():
        shown.add_row(Text(name), Text(number(figure)))
    return shown


def records(title: str, rows: Sequence[Mapping[str, Any]]) -> Table:
    """Rows that share their keys."""
    shown = Table(
        box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, title=Text(f"\n{title}", "bold"), title_justify="left"
    )
    for name in rows[0]:
        is_text, widest = all(isinstance(row[name], str) for row in rows), max(len(number(row[name])) for row in rows)
        shown.add_column(
            name, justify="left" if is_text else "right", overflow="fold", min_width=None if is_text else widest
        )
    for row in rows:
        shown.add_row(*(Text(number(figure)) for figure in row.values()))
    return shown


def reproduction(study: Reproduction) -> Group:
    """Printed figures beside computed ones, with what each verdict means."""
    saved = study.to_dict()
    tables = [records(title, rows) for title, rows in (saved["comparisons"] | saved["tables"]).items()]
    used = {row.verdict for rows in study.comparisons.values() for row in rows}
    key = "\n".join(f"{verdict}: {meaning}" for verdict, meaning in VERDICTS.items() if verdict in used)
    return Group(Text(study.paper, style="bold"), *tables, Text(f"\n{key}"))


def _paragraphs(lines: Sequence[str], strong: str | None = None) -> list[Text]:
    """`strong` is set in bold, and so is each line that heads a list."""
    heads = {line for line, after in pairwise(lines) if after.startswith("- ") and not line.startswith("- ")}
    return [Text(line, style="bold" if line == strong or line in heads else "") for line in lines]


def _columns(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]], numeric: Container[int]) -> Table:
    """Rows of text. The columns whose places are in `numeric` are set to the right, and never folded."""
    shown = Table(
        box=box.SIMPLE_HEAD,
        padding=(0, 1, 0, 0),
        pad_edge=False,
        show_edge=False,
        title=Text(f"\n{title}", "bold"),
        title_justify="left",
    )
    for place, name in enumerate(headings):
        is_number = place in numeric
        shown.add_column(
            Text(lead.plain(name).replace(", ", "\n")),
            justify="right" if is_number else "left",
            overflow="fold",
            no_wrap=is_number,
        )
    for row in rows:
        shown.add_row(*(Text(lead.plain(cell)) for cell in row))
    return shown


def ranking(comparison: Comparison) -> Group:
    """The verdict, the plants from the cheapest with any baseline below, then their supplies, basis and warnings."""
    standings = Standings(comparison)
    cash, keys = standings.currency, standings.columns
    parts: list[Any] = _paragraphs(lead.comparison_lead(standings), lead.plain(standings.verdict()))
    headings = ["plant", *(f"{_SHORT_HEADINGS[key]}, {cash.label(key)[1]}" for key in keys)]
    for title, group in (("Plants, cheapest first", standings.ranked), ("Baseline, not ranked", standings.baselines)):
        if rows := [[row["plant"], *(standings.cell(row, key) for key in keys)] for row in group]:
            parts.append(_columns(title, headings, rows, range(1, len(headings))))
    return Group(*parts, *_paragraphs(lead.comparison_notes(standings)))


def _bullets(title: str, lines: Sequence[str]) -> list[Text]:
    return _paragraphs(["", title, *(f"- {line}" for line in lines)]) if lines else []


def _money(result: Result) -> list[Table]:
    money, cash = result.economics, currency_of(result)
    shares = {name: f"{x * cash.per_dollar:.3f}" for name, x in {**money.lcow_by_unit, "total": money.lcow}.items()}
    priced = result.inputs["finance.water_price"] is not None
    totals = {name: x for name, x in money.items() if name != "lcow" and not isinstance(x, dict) and (priced or x)}
    tables = [table(f"LCOW by unit, {cash.code}/m3", shares), table("Economics", totals)]
    if "cost_split" in money:
        tables.append(records("Cost splits", [{"split": name, **costs} for name, costs in money.cost_split.items()]))
    return tables


def summary(result: Result) -> Group:
    """The summary with which a report opens, and then the figures in full, under the keys that Python knows them by."""
    parts: list[Any] = _paragraphs(lead.result_lead(result), lead.plain(answers.answer(result)))
    parts.append(table("Design" + " point" * (result.status == "rated"), result.design))
    if sizes := [(row.name, row.figure, row.unit) for row in listings.equipment_rows(result)]:
        parts.append(_columns("Equipment", ["item", "size", "unit"], sizes, [1]))
    if limits := listings.limit_costs(result):
        rows = [(row.limit, row.key, row.value, row.effect) for row in limits]
        parts.append(_columns("What each limit costs", ["limit", "input", "value", "if eased"], rows, [1, 2]))
    parts += _bullets("Other limits reached" if limits else "Limits reached", listings.other_limits(result))
    parts += [*_money(result), table("Performance", listings.performance(result))]
    if "exergy_by_unit" in result.tables:
        parts.append(records("Exergy", result.tables["exergy_by_unit"]))
    parts.append(table("Checks", {name: f"{error:.1e}" for name, error in result.checks.items()}))
    parts.append(Text(f"\nCosts included: {', '.join(result.cost_items.included)}."))
    return Group(*parts, *_bullets("Every warning in full", result.warnings), Text(f"\nSolver: {result.solver}"))
