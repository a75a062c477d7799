"""A sweep as tables for a terminal."""

from typing import Any

from rich.console import Group
from rich.text import Text

from solardesal.report.sweep_findings import Findings, plain_records
from solardesal.report.sweep_labels import value_names
from solardesal.report.text import records
from solardesal.studies.sweeps.points import PLANT
from solardesal.studies.sweeps.spread import water_notes
from solardesal.studies.sweeps.winners import win_shares

_ROWS_SHOWN, _REASONS_SHOWN = 20, 3
_SHORT = {"water_m3_per_year": "water\nm3/year", "runner_up": "next", "runner_up_lcow": "its\nlcow"}
_SHORT |= {"baseline_lcow": "baseline\nlcow", "ruled_out": "ruled\nout"}
_SHORT |= {"p50_m3_per_year": "P50\nm3/year", "p90_m3_per_year": "P90\nm3/year"}


def _table(title: str, frame: Any) -> Any:
    for key in set(frame) & {"weather.file", "demand.file", "power.price_file"}:
        paths = frame[key].dropna().unique()
        frame = frame.assign(**{key: frame[key].map(dict(zip(paths, value_names(key, paths), strict=True)))})
    rows = [
        {_SHORT.get(key) or key.replace(".", ".\n"): "-" if entry is None else entry for key, entry in row.items()}
        for row in plain_records(frame.head(_ROWS_SHOWN))
    ]
    return records(title if len(frame) <= _ROWS_SHOWN else f"{title}: the first {_ROWS_SHOWN} of {len(frame)}", rows)


def _percentiles(found: Findings) -> tuple[list[Any], list[str]]:
    tables = []
    for plant in found.plants:
        lines = [
            {"figure": name} | {share.upper(): "never" if entry is None else entry for share, entry in row.items()}
            for name, row in found.spread_of(plant).items()
        ]
        solved = found.solved[found.solved[PLANT] == plant] if PLANT in found.rows else found.solved
        title = f"Percentiles of the {len(solved)} points that solved" + f" for {plant}" * (PLANT in found.rows)
        tables += [records(title, lines)] if lines else []
    notes = [f"Money is in {found.rows['currency'].max()}. A tenth of the points fall below P10."]
    notes += ["So the water that nine points in ten exceed, an investor's P90, is under P10."] * found.is_rated
    return tables, notes + ["Failed points are left out, so the true spread may be worse."] * bool(found.failed)


def sweep_summary(found: Findings, file: str) -> Group:
    """The percentiles of a sample or the first points of a grid; any winners or P90 water; and what went wrong."""
    points, rows = len(found.rows), found.rows
    notes = [f"\n{points - found.failed} of {points} points solved and {found.failed} failed. The rows are in {file}."]
    if found.spread is not None:
        tables, more = _percentiles(found)
        notes += more
    else:
        figures = ["water_m3_per_year", "reliability"] if found.is_rated else []
        figures = [name for name in figures if rows[name].notna().any()]
        names = [*found.keys, *[PLANT] * (PLANT in rows), "status", "lcow", "capital", *figures]
        is_mixed = found.solved["currency"].nunique() > 1
        tables = [_table("Points", rows[names + ["currency"] * is_mixed])]
        notes += [f"Money is in {rows['currency'].max()}."] * (not is_mixed and not found.solved.empty)
    if found.winners is not None and found.is_sample:
        shares = [{"plant": plant, "% of draws": 100 * share} for plant, share in win_shares(found.winners).items()]
        tables += [records("Winners", shares)] if shares else []
    elif found.winners is not None:
        unused = ["ruled_out"] * (not (found.winners["ruled_out"] != "").any())
        tables.append(_table("Winners: the cheapest plant", found.winners.drop(columns=unused)))
    if len(found.supplies) > 1:
        notes.append(f"The supplies of electricity differ: {'; '.join(found.supplies)}.")
    if found.water is not None:
        tables.append(_table("Water over the weather years", found.water))
        notes += water_notes(found.water)
    notes += [f"{count} break the limit on {limit}." for limit, count in found.limits_broken().items()]
    for label, column in (("failed", "reason"), ("warned", "warnings")):
        counts, others = found.commonest(column, _REASONS_SHOWN)
        notes += [f"{count} {label}: {text}" for text, count in counts.items()]
        notes += [f"{others} more {label}; see the {column} column."] * bool(others)
    return Group(*tables, Text("\n".join(notes)))
