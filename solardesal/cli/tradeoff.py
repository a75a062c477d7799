"""The command that trades the cost of water against something else."""

import sys
from contextlib import redirect_stdout
from typing import Annotated

import typer

import solardesal
from solardesal.cli.options import (
    AsJson,
    Capacity,
    Plant,
    Plugins,
    Reliability,
    Settings,
    SitePoint,
    WeatherFiles,
    overrides,
    show,
)
from solardesal.cli.plants import Export, Report, check_outputs, deliver

app = typer.Typer()


@app.command()
def tradeoff(
    plant: Plant,
    against: Annotated[str, typer.Option(metavar="co2|land|reliability|capital", help="What to trade against cost.")],
    points: Annotated[int | None, typer.Option(help="How many designs to find. Default: 7.")] = None,
    limits: Annotated[
        str | None, typer.Option(metavar="A,B,C", help="Your own limits: kg of CO2 per m3, m2, a fraction, or USD.")
    ] = None,
    weather: WeatherFiles = None,
    site: SitePoint = None,
    capacity: Capacity = None,
    reliability: Reliability = None,
    settings: Settings = None,
    as_json: AsJson = False,
    report: Report = None,
    export: Export = None,
    plugins: Plugins = None,
) -> None:
    """Find the least cost of water at each of a series of limits on CO2, land, reliability or capital."""
    check_outputs(report, export, weather)
    given = overrides(settings, site=site, reliability=reliability)
    with redirect_stdout(sys.stderr):
        front = solardesal.tradeoff(plant, against, weather, capacity, given, points=points, limits=limits)

    from solardesal.report.tradeoff_page import for_terminal

    deliver(front, lambda: show(front.to_dict(), as_json, lambda: for_terminal(front)), report, export)
