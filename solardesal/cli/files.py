"""The commands that check and write input files."""

import sys
from typing import Annotated

import typer

import solardesal
from solardesal.cli.options import AsJson, Plugins, Settings, SitePoint, overrides, show
from solardesal.errors import InputError

app = typer.Typer()


@app.command()
def weather(
    file: Annotated[str | None, typer.Argument(help="A weather year.")] = None,
    site: SitePoint = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Check a weather file, or fetch the year for a site, and print its totals."""
    from solardesal.report.text import table

    given = overrides(settings, site=site)
    if file is None and "weather.site" not in given:
        raise InputError("There is no weather to check. Give a file, or --site LAT,LON.")
    if other := [key for key in given if not key.startswith("weather.")]:
        raise InputError(f"{other[0]} has no effect on reading weather. Set only keys that start with weather.")
    year = solardesal.read_weather(file, **{key.removeprefix("weather."): entry for key, entry in given.items()})  # type: ignore[arg-type]
    for warning in year.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    show(year.summary(), as_json, lambda: table("Weather", year.summary()))


@app.command()
def demand(
    file: Annotated[str, typer.Argument(help="A table of the demand in each day or hour.")],
    settings: Settings = None,
    utc_offset_h: Annotated[
        float | None, typer.Option("--utc-offset", metavar="HOURS", help="The site's standard time, for stamps in UTC.")
    ] = None,
    plot: Annotated[str | None, typer.Option(metavar="FILE.png", help="Draw the year; also .svg or .pdf.")] = None,
    as_json: AsJson = False,
) -> None:
    """Check a demand file, and print what was read from it and what was mended."""
    from solardesal.report.labels import printable
    from solardesal.report.text import table
    from solardesal.weather import read_demand

    given = overrides(settings)
    if other := [key for key in given if key != "demand.column"]:
        raise InputError(f"{other[0]} has no effect on reading the demand. Set only demand.column.")
    year = read_demand(file, utc_offset_h, column=given.get("demand.column"))
    if plot is not None:
        from solardesal.report.demand_plot import save_demand_plot

        save_demand_plot(year, plot)
    for warning in year.warnings:
        print(f"Warning: {printable(warning)}", file=sys.stderr)
    summary = year.summary()
    rows = summary | {"column": printable(year.column)[:60] or "no heading"}
    show(summary | {"is_shape": year.is_shape, "warnings": year.warnings}, as_json, lambda: table("Demand", rows))


@app.command()
def init(plant: Annotated[str, typer.Argument(help="A plant's name.")], plugins: Plugins = None) -> None:
    """Print a case file with every input, its unit, default and range."""
    from solardesal.results.case_files import template

    print(template(plant), end="")
