"""`sweep`."""

from collections.abc import Callable, Generator, Mapping
from concurrent.futures import Executor
from contextlib import closing
from typing import TYPE_CHECKING, Any

from solardesal.errors import SolveError
from solardesal.files import AnyPath
from solardesal.optimiser.cases import WeatherSource, given_inputs, with_reliability
from solardesal.release import VERSION
from solardesal.results.result import presenter
from solardesal.studies.sweeps.built_cases import BuiltCases
from solardesal.studies.sweeps.dispatch import job_for, solve_all
from solardesal.studies.sweeps.journal import Journal, locked
from solardesal.studies.sweeps.plan import Plan, Plants
from solardesal.studies.sweeps.points import plain
from solardesal.studies.sweeps.pools import Pool, check_choice, open_pool
from solardesal.studies.sweeps.progress import progress_bar
from solardesal.studies.sweeps.rows import FAILED, Row, failed_row, frame_of
from solardesal.studies.sweeps.saved import Earlier

if TYPE_CHECKING:
    import pandas as pd


def sweep(
    plant: Plants,
    vary: Mapping[str, Any],
    weather: WeatherSource = None,
    capacity: float | None = None,
    objective: str | None = None,
    overrides: Mapping[str, Any] | None = None,
    *,
    reliability: float | None = None,
    out: AnyPath | None = None,
    samples: int | None = None,
    seed: int | None = None,
    fixed_design: bool | Mapping[str, Any] = False,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: bool = True,
    report: AnyPath | None = None,
) -> "pd.DataFrame":
    """Solve one plant, or several, over a grid, or a Monte Carlo sample, of its inputs. Returns a row for each point.

    Args:
        plant: a name, a case file, or a result or its file; or a list of names, each of which gets every point.
        weather, capacity, objective, overrides, reliability: the base case, as for `optimize`.
        vary: by dotted key, a list of values; text as `--vary` takes it, such as "triangular(150,200,300)"; or a
            frozen scipy distribution.
        out: a CSV file that takes each row as it finishes. If it holds part of this sweep, the rest is added.
            Rows from another release are returned with a warning if they are all there, and else solved again.
        samples: the points of a Latin hypercube, in which a list is a choice among equals. Without it, a grid.
        seed: of that sample; 0 by default.
        fixed_design: rate one built plant at every point, instead of optimising each. True takes the plant of a
            result, or else the base case's optimum. A result's `design` may be given, to be built for the base case.
        workers: local processes; one a core by default, and 1 solves in this process. With `executor`, its size.
        scheduler: the address of a Dask scheduler.
        executor: any `concurrent.futures` executor. It is left running.
        progress: whether to show a bar on standard error.
        report: an HTML page to write, with plots that suit what was varied.

    Raises:
        InputError: an input can never be valid, `out` is not this sweep's to write, or the scheduler does not answer.
        SolveError: the workers are gone, or there is no design to fix. A point that fails is a row, not an error.
    """
    check_choice(workers, scheduler, executor)
    if report is not None:
        targets = presenter("targets")
        targets.check_target(report, targets.PAGE)
    overrides = {key: plain(entry) for key, entry in (overrides or {}).items()}
    given = given_inputs(weather, capacity, objective, with_reliability(overrides, reliability))
    plan = Plan(plant, vary, weather, given, samples, seed, fixed_design)
    with locked(out):
        earlier = None if out is None else Earlier.of(plan, out)
        if earlier and earlier.is_finished:
            frame = earlier.as_saved()
        else:
            journal = Journal(out, plan.columns, plan.mark)
            if earlier:
                earlier.set_aside()
            _fill(journal, plan, earlier, lambda points: open_pool(workers, scheduler, executor, points), progress)
            frame = frame_of(plan.points, journal.columns, journal.rows)
    release = earlier.release if earlier and earlier.is_finished else VERSION
    frame.attrs.update(plant=", ".join(plan.plants), release=release, sampled=plan.points.sampled)
    frame.attrs["base"] = plan.base_inputs()
    if report is not None:
        presenter("sweep_page").write_sweep(frame, report)
    return frame


def _fill(
    journal: Journal, plan: Plan, earlier: Earlier | None, pool_for: Callable[[int], Pool], progress: bool
) -> None:
    """Solve the points that the journal lacks."""
    with journal.opened():
        left = [number for number in plan.points.in_solving_order() if number not in journal.rows]
        saved = {number: dict(zip(journal.columns, cells, strict=True)) for number, cells in journal.rows.items()}
        solved = {number: row for number, row in saved.items() if row["status"] != FAILED}
        for number, row in solved.items():  # a resumed sweep keeps to the very design that it began with
            if isinstance(cases := plan.plant_at(number), BuiltCases) and cases.pins is None:
                cases.take_design(row)
        with progress_bar(len(plan.points), len(saved), len(saved) - len(solved), progress) as advance:
            if left:
                with closing(pool_for(len(left))) as pool, closing(_rows(plan, pool, left)) as rows:
                    for number, row in rows:
                        journal.add(number, plan.row(number, earlier.compared(number, row) if earlier else row))
                        advance(row["status"] == FAILED)


def _rows(plan: Plan, pool: Pool, left: list[int]) -> Generator[tuple[int, Row], None, None]:
    """First the designs that are to be fixed are found. One of several plants that has none fails at every point."""
    job = job_for({name: cases.entry for name, cases in plan.plants.items()}, pool)
    needed = dict.fromkeys(map(plan.plant_at, left))
    unbuilt = [cases for cases in needed if isinstance(cases, BuiltCases) and cases.pins is None]
    reasons: dict[str, str] = {}
    for place, row in list(solve_all(pool, job, range(len(unbuilt)), lambda place: unbuilt[place].base_task)):
        if row["status"] == FAILED:
            reasons[unbuilt[place].name] = f"The base case has no design to fix. {row['reason']}"
        else:
            unbuilt[place].take_design(row)
    if len(reasons) == len(plan.plants):
        raise SolveError(next(iter(reasons.values())))
    lost = {number: reasons[name] for number in left if (name := plan.plant_at(number).name) in reasons}
    yield from ((number, failed_row(reason)) for number, reason in lost.items())
    yield from solve_all(pool, job, plan.points.along_prices([n for n in left if n not in lost]), plan.task)
