"""A sweep as one HTML page."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from solardesal.files import AnyPath, write_atomically
from solardesal.report import answers, sweep_plots
from solardesal.report.canvas import data_address
from solardesal.report.labels import listed, printable, sentence_case
from solardesal.report.names import plant_name, without_folders
from solardesal.report.pages import _render
from solardesal.report.rounding import rounded
from solardesal.report.study_table import Table
from solardesal.report.sweep_findings import Findings, plain_records
from solardesal.report.sweep_labels import currency_in, input_heading, value_names, value_text
from solardesal.report.targets import PAGE, check_target
from solardesal.studies.standing import is_baseline
from solardesal.studies.sweeps.points import PLANT
from solardesal.studies.sweeps.spread import water_notes
from solardesal.studies.sweeps.winners import win_shares

_ROWS_SHOWN, _TEXTS_SHOWN = 100, 6
_WATER = sweep_plots.WATER
_WORDS = {PLANT: "Plant", "winner": "Cheapest", "runner_up": "Next", "ruled_out": "Ruled out", "years": "Years"}
_AS_FIGURE = {
    "runner_up_lcow": ("Its LCOW", "lcow"),
    "baseline_lcow": ("Baseline's LCOW", "lcow"),
    "p50_m3_per_year": ("P50 water", _WATER),
    "p90_m3_per_year": ("P90 water", _WATER),
}


class SweepPage:
    """The sentences and tables of the page."""

    def __init__(self, found: Findings) -> None:
        self.found, self.cash = found, currency_in(found.base, found.keys)
        self._names = {}
        for key in found.keys:
            values = [] if found.rows[key].dtype.kind == "f" else found.rows[key].dropna().unique()
            self._names[key] = dict(zip(values, value_names(key, values), strict=True))

    def title(self) -> str:
        kind = "a Monte Carlo study" if self.found.is_sample else "a study of cases"
        return printable(self.found.base.get("project.title") or f"Solar desalination: {kind}")

    def subtitle(self) -> str:
        plants = listed([f"{plant_name(plant)} ({plant})" for plant in self.found.plants if plant])
        return " ".join(f"{printable(text)}." for text in (self.found.base.get("project.site_name"), plants) if text)

    def answer(self) -> str:
        found, cash, costs = self.found, self.cash, self.found.solved["lcow"]
        if costs.empty:
            return "No point has a design."
        noun = "draws" if found.is_sample else "cases"
        if found.missing:
            return f"The {noun} are priced in the dollars of different years, so their costs cannot be compared."
        if found.winners is not None:
            count = len(found.winners)
            wins = [f"{plant} in {round(share * count):,}" for plant, share in win_shares(found.winners).items()]
            text = f"The cheapest plant is {listed(wins)} of the {count:,} {noun}."
            text = text if wins else "No plant can be ranked."
        elif found.is_sample:
            low, middle, high = map(cash.price, costs.quantile([0.1, 0.5, 0.9]))
            text = f"The median cost of water is {middle}, and eight draws in ten lie between {low} and {high}."
        else:
            low, high = cash.price(costs.min()), cash.price(costs.max())
            span = f"is {low}" if low == high else f"runs from {low} to {high}"
            text = f"Over the {len(costs):,} {noun} that solved, the cost of water {span}."
        if found.water is not None and len(found.water) == 1:
            p50, p90 = (rounded(float(found.water[f"{share}_m3_per_year"].iloc[0])) for share in ("p50", "p90"))
            text += f" The plant makes over {p50} m³ in half the years (P50), and over {p90} m³ in nine of ten (P90)."
        points = f"of the {len(found.rows):,} points"
        text += f" A limit is broken at {found.breaking:,} {points}." * bool(found.breaking)
        return text + f" There is no answer for {found.failed:,} {points}." * bool(found.failed)

    def basis(self) -> dict[str, str]:
        found, solved = self.found, self.found.solved
        method = "The plant is optimised afresh at each point, as if its values were known before it was designed."
        if found.is_rated:
            method = "One built plant is rated at every point, with all its equipment held."
        lines = {"Method": method.replace("One built", "Each built" if PLANT in found.rows else "One built")}
        lines["Varied"] = "; ".join(f"{input_heading(key)}: {self._range(key)}" for key in found.keys) + "."
        if solved.empty:
            return lines
        firm = solved["reliability"].notna() if "reliability" in solved else pd.Series([False])
        lines["Basis"] = " ".join(
            ["Reliability. Only water that is delivered when it is wanted is counted."] * bool(firm.any())
            + ["Yearly total. No tank is paid for, and no day's supply is assured."] * (not firm.all())
        )
        if baselines := [plant for plant in found.plants if is_baseline(plant)] if PLANT in found.rows else []:
            lines["Baseline"] = f"{listed(baselines)} is the usual choice, and is shown but not ranked."
        if found.supplies:
            lines["Supply"] = sentence_case("; ".join(found.supplies)) + "."
        lacking: dict[str, dict[str, None]] = {}
        for plant, text in zip(solved.get(PLANT, [""] * len(solved)), solved["costs_left_out"], strict=True):
            for item in answers.costs_among(text.split("; ") if text else []):
                lacking.setdefault(item, {})[plant] = None
        if lacking:
            count = solved[PLANT].nunique() if PLANT in solved else 1
            items = [item + f" (only of {listed([*own])})" * (len(own) < count) for item, own in lacking.items()]
            lines["Costs left out"] = answers.left_out(items)
        money = listed([code.replace("_", " of ") for code in solved["currency"].unique()])
        return lines | {"Prices": f"They are in {money}, and are screening estimates, not quotations."}

    def _range(self, key: str) -> str:
        values = self.found.rows[key]
        if values.dtype.kind in "if" and values.nunique() > _TEXTS_SHOWN:
            return f"{rounded(float(values.min()), 4)} to {rounded(float(values.max()), 4)}"
        names = [self._cell(key, entry) for entry in values.unique()]
        return listed(names) if len(names) <= 2 * _TEXTS_SHOWN else f"{len(names):,} values"

    def _cell(self, key: str, entry: Any) -> str:
        if key in self._names:
            return self._names[key].get(entry) or value_text(key, entry)
        return entry or "-" if isinstance(entry, str) else self.cash.figure(_AS_FIGURE.get(key, (key, key))[1], entry)

    def _heading(self, key: str) -> str:
        if key in _AS_FIGURE:
            return f"{_AS_FIGURE[key][0]}, {self.cash.label(_AS_FIGURE[key][1])[1]}"
        return input_heading(key) if key in self._names else _WORDS.get(key) or self.cash.heading(key)

    def _table(self, title: str, frame: pd.DataFrame, notes: Sequence[str] = ()) -> Table:
        keys = [key for key in frame if (frame[key].notna() & (frame[key] != "")).any()]
        rows = [[self._cell(key, row[key]) for key in keys] for row in plain_records(frame.head(_ROWS_SHOWN))]
        cut = [f"These are the first {_ROWS_SHOWN} of {len(frame):,}."] * (len(frame) > _ROWS_SHOWN)
        numeric = [place for place, key in enumerate(keys) if frame[key].dtype.kind in "if"]
        return Table(title, [*map(self._heading, keys)], rows, numeric, " ".join([*notes, *cut]))

    def findings(self) -> list[Table]:
        """The tables that come before the plots."""
        found, tables = self.found, []
        if found.winners is not None and not found.is_sample:
            note = "A plant is ruled out where it has no design, or breaks a limit."
            tables.append(
                self._table("Winners", found.winners, [note] * bool((found.winners["ruled_out"] != "").any()))
            )
        if found.water is not None:
            water = found.water.drop(columns="failed")
            tables.append(self._table("Water over the weather years", water, water_notes(found.water)))
        for plant in found.plants:
            rows = [
                [self.cash.heading(name), *("never" if x is None else self.cash.figure(name, x) for x in row.values())]
                for name, row in found.spread_of(plant).items()
                if name in self._figures()
            ]
            note = "A tenth of the draws fall below P10, and a tenth above P90."
            note += " For water, investors call the lower figure P90." * found.is_rated
            title = "Percentiles" + f": {plant}" * (PLANT in found.rows)
            tables += [Table(title, ["", "P10", "P50", "P90"], rows, [1, 2, 3], note)] if rows else []
        return tables

    def _figures(self) -> list[str]:
        own = (_WATER, "reliability") if self.found.is_rated else ("land_m2",)
        return [
            key for key in ("lcow", "capital", *own, "co2_kg_per_m3", "payback_years", "npv") if key in self.found.rows
        ]

    def points(self) -> Table:
        rows = self.found.rows
        frame = rows[[*self.found.keys, *[PLANT] * (PLANT in rows), *self._figures()]]
        return self._table("The points", frame, ["A dash is a point with no design, or a figure that does not apply."])

    def limits_broken(self) -> list[str]:
        total = len(self.found.solved)
        return [
            f"{sentence_case(limit)}, at {n:,} of {total:,} points." for limit, n in self.found.limits_broken().items()
        ]

    def texts(self, column: str) -> list[str]:
        """The commonest reasons or warnings, each with its number of points."""
        counts, others = self.found.commonest(column, _TEXTS_SHOWN)
        lines = [f"At {count:,}: {self._without_folders(text)}" for text, count in counts.items()]
        return lines + [f"{others:,} more points have others, which are in the sweep's rows."] * bool(others)

    def _without_folders(self, text: str) -> str:
        for key in ("weather.file", "demand.file", "power.price_file"):
            for path in filter(None, [self.found.base.get(key), *self._names.get(key, ())]):
                text = text.replace(path, value_text(key, path))
        return without_folders(text)

    def base(self) -> dict[str, str]:
        return {key: value_text(key, entry) for key, entry in self.found.base.items()}


def write_sweep(rows: pd.DataFrame, path: AnyPath) -> None:
    """Write a page for the rows that `sweep` or `load_sweep` gives. It needs no other file."""
    check_target(path, PAGE)
    found = Findings(rows)
    pictures = [(data_address(plot), caption) for plot, caption in sweep_plots.chosen(found)]
    write_atomically(
        path, _render("sweep.html", page=SweepPage(found), pictures=pictures, has_base="base" in rows.attrs)
    )
