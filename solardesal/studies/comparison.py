"""Every plant for one site and one demand."""

import itertools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from solardesal.costing.currency import in_dollars
from solardesal.files import AnyPath
from solardesal.flowsheets.catalogue import all_plants, find_plant
from solardesal.flowsheets.inputs import Inputs
from solardesal.optimiser.cases import WeatherSource, given_inputs, make_case, weather_for, with_reliability
from solardesal.results.result import FORMAT, Result, presenter
from solardesal.studies.shared_inputs import refuse_unequal_terms, refuse_unused, share_of
from solardesal.studies.side_by_side import helpers_for, optimise_all
from solardesal.studies.standing import is_baseline, supply_of

if TYPE_CHECKING:
    from pathlib import Path

    import pandas as pd

_PERFORMANCE = ("land_m2", "heat_kwh_per_m3", "electricity_kwh_per_m3", "co2_kg_per_m3")


@dataclass(frozen=True)
class Failure:
    """A plant with no design, and why. It has no `supply` if it refused its inputs."""

    plant: str
    reason: str
    status: str = "failed"
    supply: str | None = None

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, "plant": self.plant, "status": self.status, "reason": self.reason}


class Comparison(list[Result | Failure]):
    """Results from the cheapest, then any baseline, and then failures."""

    @property
    def results(self) -> list[Result]:
        return [row for row in self if isinstance(row, Result)]

    def records(self) -> list[dict[str, Any]]:
        rows: list[dict[str, Any]] = []
        for row in self:
            money, made = (row.economics, row.performance) if isinstance(row, Result) else ({}, {})
            figures = {name: money.get(name) for name in ("lcow", "capital", "payback_years")}
            figures |= {name: made.get(name) for name in _PERFORMANCE}
            supply, reason = (supply_of(row.inputs), None) if isinstance(row, Result) else (row.supply, row.reason)
            standing = {"supply": supply, "is_baseline": is_baseline(row.plant)}
            rows.append({"plant": row.plant, **figures, **standing, "reason": reason})
        return rows

    def table(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.records()).set_index("plant")

    def report(self, path: AnyPath) -> None:
        """Write one HTML page that needs no other file."""
        presenter("pages").write_comparison(self, path)

    def export(self, path: AnyPath) -> "list[Path]":
        """Write `table()` to a .csv or .xlsx file, and return that file in a list."""
        return presenter("export").write_tables({"comparison": self.table()}, path)

    def _repr_html_(self) -> str:
        return presenter("pages").comparison_card(self)


def compare(
    plants: Iterable[str] | str | None = None,
    weather: WeatherSource = None,
    capacity: float | None = None,
    objective: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    progress: Callable[[str, int, int], None] | None = None,
    reliability: float | None = None,
    workers: int | None = None,
) -> Comparison:
    """Optimise each of `plants`, all by default, on the same terms, and rank them by LCOW.

    The other arguments are those of `optimize`. An override goes to every plant on which it has an effect, except that
    a baseline keeps its own supply.

    Args:
        progress: called before each plant with its name, the number of plants before it and the number in all.
        workers: local processes; 1 solves in this one. By default four or more plants get a process for each core.
            The `model` of a result from another process is made, by solving again, when it is first asked for.
    """
    names = list(dict.fromkeys([plants] if isinstance(plants, str) else plants or all_plants()))
    given = given_inputs(weather, capacity, objective, with_reliability(overrides, reliability))
    given = in_dollars(given, (key for name in names for key, _ in find_plant(name).inputs.fields()))
    refuse_unequal_terms(names, given.items())
    shares = {name: share_of(name, given) for name in names}
    refuse_unused(names, given, shares.values())
    places = itertools.count()

    def starting(name: str) -> None:
        if progress is not None:
            progress(name, next(places), len(names))

    outcomes: dict[str, Result | Exception] = {name: share.fault for name, share in shares.items() if share.fault}
    with helpers_for(able := [name for name in names if name not in outcomes], workers) as pool:
        year = weather_for(Inputs.parse({k: entry for k, entry in given.items() if k.startswith("weather.")}), weather)
        own = {name: {k: v for k, v in shares[name].taken.items() if not k.startswith("weather.")} for name in able}
        cases = {name: make_case(name, year, overrides=own[name]) for name in able}
        for name in outcomes:
            starting(name)
        outcomes |= optimise_all(list(cases.values()), pool, starting)

    results = [outcome for name in names if isinstance(outcome := outcomes[name], Result)]
    for result in results:
        if prices := [key for key in given if key not in shares[result.plant].taken and "_usd" in key]:
            result.warnings.append(f"{result.plant} does not pay {' or '.join(prices)}, which another plant does.")
    results.sort(key=lambda result: (is_baseline(result.plant), result.economics.lcow))
    supplies = {name: supply_of(case.inputs.flat()) for name, case in cases.items()}
    failed = (name for name in names if not isinstance(outcomes[name], Result))
    return Comparison([*results, *(Failure(name, str(outcomes[name]), supply=supplies.get(name)) for name in failed)])
