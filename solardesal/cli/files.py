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
def init(plant: Annotated[str, typer.Argument(help="A plant's name.")], plugins: Plugins = None) -> None:
    """Print a case file with every input, its unit, default and range."""
    from solardesal.results.case_files import template

    print(template(plant), end="")
