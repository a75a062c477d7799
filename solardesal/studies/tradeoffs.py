"""The front of least LCOW against CO2, land, reliability or capital. Each point is an optimum under one limit."""

import contextlib
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from solardesal.aliases import Records
from solardesal.errors import InputError, SolveError
from solardesal.files import AnyPath
from solardesal.optimiser.cases import Case, WeatherSource, make_case, solve_case, with_reliability
from solardesal.results.result import FORMAT, Result, presenter
from solardesal.studies.standing import supply_of
from solardesal.studies.sweeps.points import plain, whole_number
from solardesal.studies.sweeps.progress import progress_bar

if TYPE_CHECKING:
    from pathlib import Path

    import pandas as pd
    from matplotlib.figure import Figure

    from solardesal.optimiser.search import Memory


class Aim(NamedTuple):
    """What is traded against cost: the input that limits it, its name in a result, and 1 if less is better.

    The front ends where a further 1 % of the figure would cost `steepest` per cent of the least LCOW.
    """

    key: str
    figure: str
    words: str
    sense: int = 1
    steepest: int = 10

    def of(self, result: Result) -> float:
        return (result.performance | result.economics)[self.figure]


AIMS = {
    "co2": Aim("project.max_co2_kg_per_m3", "co2_kg_per_m3", "CO2"),
    "land": Aim("project.max_land_m2", "land_m2", "land"),
    "reliability": Aim("demand.reliability", "reliability", "reliability", -1),
    "capital": Aim("project.max_capital", "capital", "capital", steepest=100),  # it is most of the LCOW already
}
_RELIABILITIES = (0.99, 0.9, 0.999, 0.95, 0.8, 0.98, 0.995)  # the first few serve for a short front
_NARROWEST = 5e-4  # a front that spans less than this share of the figure is one point
_INSIDE = 0.02  # of the span: the last limit keeps this far from the end, beyond which there may be no design
_NIL = 1e-4  # a figure below this is zero
_SAME = 1e-4  # an optimum's LCOW is located to about this share of itself
_FIGURES = ("lcow", "capital", "land_m2", "co2_kg_per_m3", "reliability", "payback_years")


class Step(NamedTuple):
    """A limit and its optimum, or why it has none. The cheapest design of all has no limit."""

    limit: float | None
    result: Result | None
    reason: str | None = None


@dataclass(frozen=True, repr=False)
class Tradeoff:
    """`steps` run from the loosest limit to the tightest. A design that another beats on both counts is left out."""

    plant: str
    against: str
    steps: list[Step]
    notes: list[str]

    @property
    def aim(self) -> Aim:
        return AIMS[self.against]

    @property
    def results(self) -> list[Result]:
        """The designs on the front, from the cheapest."""
        return [step.result for step in self.steps if step.result is not None]

    def records(self) -> Records:
        """A row for each step. `extra_cost_share` is its LCOW's rise over the cheapest design's, as a fraction."""
        least = self.results[0].economics.lcow
        names = dict.fromkeys((self.aim.figure, *_FIGURES))
        names = {name: None for name in names if any(_figures(one).get(name) is not None for one in self.results)}
        decisions = {name: None for result in self.results for name in result.design}
        rows = []
        for limit, result, reason in self.steps:
            figures, design = (_figures(result), result.design) if result else ({}, {})
            row = {"limit": limit} | {name: figures.get(name) for name in names}
            row["extra_cost_share"] = (figures["lcow"] - least) / abs(least) if result else None
            rows.append(row | {f"design.{name}": design.get(name) for name in decisions} | {"reason": reason})
        return rows

    def table(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.records()).rename_axis("point")

    def to_dict(self) -> dict[str, Any]:
        """As `--json` prints it."""
        head = {"format": FORMAT, "plant": self.plant, "against": self.against, "key": self.aim.key}
        warnings = [[] if step.result is None else step.result.warnings for step in self.steps]
        points = [row | {"warnings": own} for row, own in zip(self.records(), warnings, strict=True)]
        return head | {"currency": self.results[0].economics.currency, "points": points, "notes": self.notes}

    def plot(self) -> "Figure":
        """The front, as a matplotlib figure."""
        return presenter("tradeoff_plots").front(self)

    def report(self, path: AnyPath) -> None:
        """Write one HTML page that needs no other file."""
        presenter("tradeoff_page").write_tradeoff(self, path)

    def export(self, path: AnyPath) -> "list[Path]":
        """Write `table()` to a .csv or .xlsx file, and return that file in a list."""
        return presenter("export").write_tables({"tradeoff": self.table()}, path)

    def __repr__(self) -> str:
        return presenter("tradeoff_page").as_text(self)

    def _repr_html_(self) -> str:
        return presenter("tradeoff_page").card(self)


def _figures(result: Result) -> dict[str, Any]:
    return result.performance | result.economics


def tradeoff(
    plant: AnyPath,
    against: str,
    weather: WeatherSource = None,
    capacity: float | None = None,
    overrides: Mapping[str, Any] | None = None,
    reliability: float | None = None,
    *,
    points: int | None = None,
    limits: Iterable[float] | str | None = None,
    progress: bool = True,
) -> Tradeoff:
    """Find the least LCOW at each of a series of limits on CO2, land, reliability or capital.

    Args:
        plant, weather, capacity, overrides, reliability: the case, as for `optimize`.
        against: "co2", "land", "reliability" or "capital".
        points: how many designs to find; 7 by default. They run from the cheapest design to the one at which a further
            1 % would add 10 % to the LCOW (100 % for capital), or to no net CO2. Reliabilities run from 0.8 to 0.999.
        limits: the limits to use instead, in kg of CO2 for each m3, in m2, as a fraction, or in USD.
        progress: whether to show a bar on standard error.

    Raises:
        InputError: an input or the weather cannot be used.
        SolveError: the case has no design. One limit that has none is a row with its reason, not an error.
    """
    if (aim := AIMS.get(against)) is None:
        raise InputError(f"There is no trade-off against {against!r}. Use {', '.join(AIMS)}.")
    given = with_reliability({key: plain(entry) for key, entry in (overrides or {}).items()}, reliability)
    if given.get(aim.key) is not None:
        raise InputError(f"{aim.key} is set, but the trade-off varies it. Drop it, or list its values with --limits.")
    if given.get("objective", "lcow") != "lcow":
        raise InputError("objective has no effect on a trade-off, whose points have the least LCOW. Drop it.")
    if limits is not None and points is not None:
        raise InputError("Both a number of points and their limits are given. Give one or the other.")
    count = whole_number("points", 7 if points is None else points, 2, 100)
    start = _RELIABILITIES[0] if against == "reliability" else None
    base = make_case(plant, weather, capacity, "lcow", given | {aim.key: start})
    chosen = None if limits is None else _checked(base, aim, limits)
    if start is not None:
        chosen = chosen or _reliabilities(count)
    steps, notes = _solve(base, aim, chosen, count, progress)
    if limits is not None and start is None and any(step.result is None for step in steps):
        notes += _end_note(base, aim, steps[0].result)
    front = _undominated(steps, aim)
    if against == "co2" and (supply := supply_of(base.inputs.flat())) in ("grid", "own cycle and grid"):
        notes.append(f"Every design keeps the plant's supply ({supply}). With power.off_grid, it buys no electricity.")
    if dropped := [f"{step.limit:,.10g}" for step in steps if step.limit is not None and step not in front]:
        notes.append(f"A limit of {' or '.join(dropped)} gives no other design than one that is listed.")
    return Tradeoff(base.plant, against, front, notes)


def _limited(base: Case, aim: Aim, limit: Any) -> Case:
    return replace(base, inputs=base.inputs.parse(base.inputs.chosen() | {aim.key: limit}), saved_answer=None)


def _checked(base: Case, aim: Aim, limits: Any) -> list[float]:
    """From the loosest."""
    listed = limits.split(",") if isinstance(limits, str) else limits if isinstance(limits, Iterable) else [limits]
    found = {_limited(base, aim, plain(limit)).inputs.flat()[aim.key] for limit in listed}
    if not found or None in found:
        raise InputError("A limit is missing. List them as numbers, such as 0.9,0.95,0.99.")
    return sorted(found, key=lambda limit: -aim.sense * limit)


def _reliabilities(count: int) -> list[float]:
    """
    >>> _reliabilities(3), _reliabilities(8)
    ([0.9, 0.99, 0.999], [0.8, 0.9062, 0.956, 0.9794, 0.9903, 0.9955, 0.9979, 0.999])
    """
    if count <= len(_RELIABILITIES):
        return sorted(_RELIABILITIES[:count])
    return sorted({round(1 - 0.2 * 0.005 ** (place / (count - 1)), 4) for place in range(count)})


def _optimum(case: Case, memory: "Memory | None") -> "tuple[Result, Memory]":
    """From the last design if there is one. A failure must not depend on that design, so it is tried from cold too."""
    from solardesal.optimiser.search import Memory

    if memory is not None:
        with contextlib.suppress(SolveError):
            return solve_case(case, True, memory), memory
    return solve_case(case, True, memory := Memory()), memory


def _solve(base: Case, aim: Aim, limits: list[float] | None, count: int, shown: bool) -> tuple[list[Step], list[str]]:
    memory: Memory | None = None
    steps, notes, has_free_end = list[Step](), list[str](), aim.sense > 0
    with progress_bar(count if limits is None else len(limits) + has_free_end, 0, 0, shown) as advance:
        if has_free_end:
            cheapest, memory = _optimum(replace(base, saved_answer=None), None)
            steps.append(Step(None, cheapest))
            advance(False)
            if limits is None:
                limits, notes = _span(base, aim, cheapest, count)
                for _ in range(count - 1 - len(limits)):
                    advance(False)
        failure = None
        for limit in limits or ():
            try:
                result, memory = _optimum(_limited(base, aim, limit), memory)
                steps.append(Step(limit, result))
            except SolveError as error:
                steps.append(Step(limit, None, str(error)))
                memory, failure = None, failure or error
            advance(steps[-1].result is None)
    if failure is not None and all(step.result is None for step in steps):
        raise failure
    return steps, notes


def _far_end(base: Case, aim: Aim, cheapest: Result) -> float:
    from solardesal.optimiser.leanest import leanest

    return leanest(base, aim.figure, aim.steepest * abs(cheapest.economics.lcow) / aim.of(cheapest))


def _end_note(base: Case, aim: Aim, cheapest: Result | None) -> list[str]:
    """For a user whose own limit has no design."""
    with contextlib.suppress(SolveError):
        if cheapest is not None and aim.of(cheapest) > _NIL:
            end = float(f"{_far_end(base, aim, cheapest):.4g}")
            return [f"The cost climbs very steeply, or there is no design, below a limit of about {end:,.10g}."]
    return []


def _span(base: Case, aim: Aim, cheapest: Result, count: int) -> tuple[list[float], list[str]]:
    """Evenly spaced limits below the cheapest design's figure, and what the reader should know of their end."""
    if (most := aim.of(cheapest)) < _NIL:
        return [], [f"The cheapest design already has no net {aim.words}, so there is nothing to trade."]
    try:
        least = _far_end(base, aim, cheapest)
        note = f"The front ends near where a further 1 % less {aim.words} would add over {aim.steepest} % to the LCOW."
    except SolveError:
        least = most / 2
        note = f"The end of the front was not found, so the limits run to half the cheapest design's {aim.words}."
    if least > (1 - _NARROWEST) * most:
        return [], [
            f"The cheapest design already has about the least {aim.words} that this plant can have, so there is "
            "nothing to trade. Another supply, another plant or looser limits may do better."
        ]
    if least < -_INSIDE * most:
        least, note = 0.0, f"The front ends at no net {aim.words}. Electricity that is exported counts against it."
    else:
        least += _INSIDE * (most - least)
    step = (most - least) / (count - 1)
    digits = 1 - math.floor(math.log10(step))
    scale = 10.0**digits
    return [round(math.ceil((least + step * place) * scale) / scale, digits) for place in range(count - 1)][::-1], [
        note
    ]


def _undominated(steps: list[Step], aim: Aim) -> list[Step]:
    """Without a design that a tighter limit gave more cheaply, and without repeats where a limit did not bind."""
    kept: list[Step] = []
    for step in steps:
        if (result := step.result) is None:
            kept.append(step)
            continue
        lcow, figure = result.economics.lcow, aim.sense * aim.of(result)
        others = [(item.economics.lcow, aim.sense * aim.of(item)) for _, item, _ in kept if item is not None]
        slack = _SAME * max(abs(figure), 1) / 2
        if not any(cost <= lcow + _SAME * abs(lcow) and own <= figure + slack for cost, own in others):
            kept = [item for item in kept if item.result is None or item.result.economics.lcow < lcow] + [step]
    return kept
