"""What a row of a sweep holds, and the frame that the rows make."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from solardesal.cells import cell_text
from solardesal.results.result import Result
from solardesal.studies.standing import supply_of
from solardesal.studies.sweeps.points import PLANT, Points

if TYPE_CHECKING:
    import pandas as pd

Row = dict[str, Any]
FAILED = "failed"
CASE = "case"  # in a sweep over several plants, the number that their rows for the same values share
FIGURES = (
    *("lcow", "capital", "operating_cost_per_year", "payback_years", "npv", "irr", "break_even_price"),
    *("water_m3_per_year", "gor", "heat_kwh_per_m3", "electricity_kwh_per_m3", "solar_fraction", "net_power_kw"),
    *("land_m2", "co2_kg_per_m3", "reliability", "days_short", "solar_share_of_power"),
)
_REPLAY = "hourly_replay_error"
_TEXT = ("currency", "supply", "reason", "active_limits", "limits_broken", "costs_left_out", "warnings")


def columns_of(varied: list[str], decisions: list[str]) -> list[str]:
    return list(dict.fromkeys([*varied, "status", *[CASE] * (PLANT in varied), *FIGURES, *decisions, _REPLAY, *_TEXT]))


def varied_in(rows: "pd.DataFrame") -> list[str]:
    """The keys that were varied, other than the plant."""
    return [key for key in rows.columns[: list(rows.columns).index("status")] if key != PLANT]


def is_sample(rows: "pd.DataFrame") -> bool:
    """Whether the points were drawn at random. A file does not say, but there an input has a new value at each."""
    if "sampled" in rows.attrs:
        return rows.attrs["sampled"]
    cases, keys = rows.drop_duplicates(CASE) if CASE in rows else rows, varied_in(rows)
    drawn = (key for key in keys if cases[key].dtype.kind == "f" and cases[key].is_unique)
    return any(len(keys) > 1 or not cases[key].round(6).equals(cases[key]) for key in drawn) and len(cases) > 2


def _broken(limit: Mapping[str, Any]) -> str:
    if limit["key"] is None:
        return limit["limit"]
    return f"{limit['limit']} reaches {limit['value']:.6g}, where {limit['key']} is {limit['allowed']:.6g}"


def solved_row(result: Result) -> Row:
    from solardesal.results.limit_tables import in_words

    listed = [*map(in_words, result.limits_broken)]  # these have a column of their own
    figures = result.performance | result.economics | result.checks
    return {
        "status": result.status,
        **{name: None if figures.get(name) is None else float(figures[name]) for name in (*FIGURES, _REPLAY)},
        **{f"design.{name}": figure for name, figure in result.design.items()},
        "currency": result.economics.currency,
        "supply": supply_of(result.inputs),
        "active_limits": "; ".join(result.active_limits),
        "limits_broken": "; ".join(map(_broken, result.limits_broken)),
        "costs_left_out": "; ".join(result.cost_items.left_out),
        "warnings": " ".join(note for note in result.warnings if note not in listed),
    }


def failed_row(reason: str) -> Row:
    return {"status": FAILED, "reason": reason}


def frame_of(points: Points, columns: list[str], rows: Mapping[int, list[str]]) -> "pd.DataFrame":
    """From the rows as text, so that the frame is the same whether or not the sweep was resumed."""
    import pandas as pd

    def column(place: int, name: str) -> list[Any]:
        cells = [cell_text(rows[number][place]) for number in range(len(points))]
        if name in points.keys:  # a decision that was varied to None is free, and its cell holds what was chosen
            given = (points[number][name] for number in range(len(points)))
            return [float(cell) if entry is None and cell else entry for entry, cell in zip(given, cells, strict=True)]
        return _typed(name, cells)

    return pd.DataFrame({name: column(place, name) for place, name in enumerate(columns)}).rename_axis("point")


def saved_frame(columns: list[str], rows: Mapping[int, list[str]]) -> "pd.DataFrame":
    """From the file alone, whatever its columns, and however many of its points were solved."""
    import pandas as pd

    numbers = sorted(rows)
    table = {name: [cell_text(rows[number][place]) for number in numbers] for place, name in enumerate(columns)}
    return pd.DataFrame({name: _typed(name, cells) for name, cells in table.items()}, pd.Index(numbers, name="point"))


def _typed(name: str, cells: list[str]) -> list[Any]:
    if name in ("status", *_TEXT):
        return cells
    if name == CASE:
        return [int(cell) for cell in cells]
    if set(cells) <= {"true", "false"}:
        return [cell == "true" for cell in cells]
    try:
        return [float(cell or "nan") for cell in cells]
    except ValueError:  # a varied input that is text
        return cells
