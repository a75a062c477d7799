"""The commands that design plants."""

import functools
import os
import sys
from collections.abc import Callable
from contextlib import ExitStack, redirect_stdout
from typing import Annotated, Any

import typer

import solardesal
from solardesal.cli.options import (
    AsJson,
    Capacity,
    Objective,
    Plant,
    Plugins,
    Reliability,
    Settings,
    SitePoint,
    WeatherFiles,
    overrides,
    show,
)
from solardesal.errors import InputError, SolveError
from solardesal.files import check_writable
from solardesal.report.targets import PAGE, TABLES, check_target

app = typer.Typer()

Report = Annotated[str | None, typer.Option(metavar="FILE.html", help="Write a report: one page that works offline.")]
Save = Annotated[str | None, typer.Option(metavar="FILE.json", help="Save the result, to load, rate or run again.")]
Export = Annotated[
    str | None, typer.Option(metavar="FILE.xlsx|FILE.csv", help="Write the tables: a sheet, or a CSV file, for each.")
]


def check_outputs(report: str | None, export: str | None, weather: list[str] | None) -> None:
    for path, suffixes in ((report, PAGE), (export, TABLES)):
        if path is not None:
            check_target(path, suffixes)
            if os.path.realpath(path) in map(os.path.realpath, weather or ()):
                raise InputError(f"{path} is the weather file. Give another path to write to.")


def deliver(
    outcome: Any, printing: Callable[[], None], report: str | None, export: str | None, save: str | None = None
) -> None:
    """Print an outcome and write its files. Each is tried whatever becomes of the others, so that none is lost."""

    def write_tables() -> None:
        print("Wrote", ", ".join(map(str, outcome.export(export))), file=sys.stderr)

    def write_report() -> None:
        with redirect_stdout(sys.stderr):
            outcome.report(report)
            print("Wrote", report)

    with ExitStack() as steps:  # which runs them from the last to the first
        for path, write in ((report, write_report), (export, write_tables), (save, lambda: outcome.save(save))):
            if path is not None:
                steps.callback(write)
        printing()
        sys.stdout.flush()


def _run_and_show(
    run: Callable[[], Any],
    weather: list[str] | None,
    as_json: bool,
    save: str | None,
    report: str | None,
    export: str | None,
) -> None:
    if save is not None:
        check_writable(save)
    check_outputs(report, export, weather)
    with redirect_stdout(sys.stderr):  # IDAES and Pyomo log to standard output
        result = run()
    from solardesal.report.text import summary  # only now, so that an input error does not wait for pandas

    deliver(result, lambda: show(result.to_dict(), as_json, lambda: summary(result)), report, export, save)


def _add_plant_command(name: str, purpose: str) -> None:
    @app.command(name, help=purpose)
    def command(
        plant: Plant,
        weather: WeatherFiles = None,
        site: SitePoint = None,
        capacity: Capacity = None,
        reliability: Reliability = None,
        objective: Objective = None,
        settings: Settings = None,
        as_json: AsJson = False,
        save: Save = None,
        report: Report = None,
        export: Export = None,
        plugins: Plugins = None,
    ) -> None:
        given = overrides(settings, site=site, reliability=reliability)
        run = functools.partial(getattr(solardesal, name), plant, weather, capacity, objective, given)
        _run_and_show(run, weather, as_json, save, report, export)


_add_plant_command("optimize", "Find the best design of a plant.")
_add_plant_command("simulate", "Size a plant to the demand, with typical values for decisions that are not pinned.")


@app.command()
def rate(
    file: Annotated[str, typer.Argument(help="A saved result, or a case file that gives the plant's sizes.")],
    weather: WeatherFiles = None,
    site: SitePoint = None,
    capacity: Annotated[float | None, typer.Option(metavar="M3_PER_DAY", help="Mean daily demand to serve.")] = None,
    reliability: Annotated[float | None, typer.Option(help="Share of the demand to serve on time.")] = None,
    settings: Settings = None,
    as_json: AsJson = False,
    save: Save = None,
    report: Report = None,
    export: Export = None,
    plugins: Plugins = None,
) -> None:
    """Find what a built plant makes in another year or another sea, with all its equipment held."""
    given = overrides(settings, site=site, reliability=reliability)
    _run_and_show(
        lambda: solardesal.rate(file, weather, given, capacity=capacity), weather, as_json, save, report, export
    )


def _ranking(rows: Any) -> Any:
    """A fault in the weather stops many plants alike, so it is given once, at the end, with its remedy."""
    from rich.console import Group
    from rich.text import Text

    from solardesal.report.text import ranking

    stopped: dict[str, list[str]] = {}
    for row in rows:
        if "Set weather." in (reason := getattr(row, "reason", "")):
            stopped.setdefault(reason, []).append(row.plant)
    others = type(rows)(row for row in rows if getattr(row, "reason", "") not in stopped)
    lines = (Text(f"\nNo design for {', '.join(plants)}: {reason}", "bold") for reason, plants in stopped.items())
    return Group(ranking(others), *lines)


@app.command()
def compare(
    plants: Annotated[list[str] | None, typer.Argument(help="The plants. Default: all.")] = None,
    weather: WeatherFiles = None,
    site: SitePoint = None,
    capacity: Capacity = None,
    reliability: Reliability = None,
    objective: Objective = None,
    settings: Settings = None,
    as_json: AsJson = False,
    report: Report = None,
    export: Export = None,
    workers: Annotated[int | None, typer.Option(help="Local processes; 1 is serial. Default: one a core.")] = None,
    plugins: Plugins = None,
) -> None:
    """Optimise every plant for one site and demand, and rank them."""

    def progress(name: str, done: int, total: int) -> None:
        print(f"[{done + 1}/{total}] Optimising {name}", file=sys.stderr, flush=True)

    check_outputs(report, export, weather)
    with redirect_stdout(sys.stderr):
        given = overrides(settings, site=site, reliability=reliability)
        rows = solardesal.compare(plants, weather, capacity, objective, given, progress, workers=workers)
    deliver(rows, lambda: show([row.to_dict() for row in rows], as_json, lambda: _ranking(rows)), report, export)
    if not rows.results:
        raise SolveError("No plant has a design. Each one's reason is given above.")
