"""What each source, store and generator did in the replayed year."""

from typing import TYPE_CHECKING

from solardesal.aliases import Records

if TYPE_CHECKING:
    import pandas as pd

_UNITS = {"kw": "kW", "kwh": "kWh", "m3": "m3"}


def bus_table(hourly: "pd.DataFrame") -> Records:
    """The mean and the peak of each component's column: what a source offers, a store holds or a generator gives."""
    rows = []
    for column, (kind, bus) in hourly.attrs.get("components", {}).items():
        (name, _, ending), hours = column.rpartition("_"), hourly[column].to_numpy()
        unit = "m3/h" if ending == "m3" and kind != "store" else _UNITS[ending]
        rows.append({"component": name, "bus": bus, "kind": kind, "unit": unit})
        rows[-1] |= {"mean": float(hours.mean()), "peak": float(hours.max())}
    return rows
