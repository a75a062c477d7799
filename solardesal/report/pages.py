"""Results as HTML: whole pages, and the short form that a notebook shows. The templates escape all text."""

import functools
from typing import Any

import jinja2

from solardesal.errors import SolarDesalError
from solardesal.files import AnyPath, write_atomically
from solardesal.release import VERSION
from solardesal.report import answers, concerns, labels, listings, names, rounding
from solardesal.report.assumptions import assumptions, entry_of
from solardesal.report.standings import Standings
from solardesal.report.targets import PAGE, check_target
from solardesal.results.result import Result
from solardesal.studies.comparison import Comparison


def _picture(name: str, *arguments: Any) -> str | None:
    """A plot as an address, or None if there is nothing to draw."""
    from solardesal.report import canvas, plots

    try:
        return canvas.data_address(getattr(plots, name)(*arguments))
    except plots.NoDataError:
        return None


@functools.cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("solardesal.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    for change in (labels.listed, labels.unit_name, labels.words, names.plant_name, names.without_folders):
        templates.filters[change.__name__] = change
    templates.globals.update(answers=answers, concerns=concerns, listings=listings, names=names)
    templates.globals.update(
        picture=_picture, assumptions=assumptions, entry_of=entry_of, currency_of=rounding.currency_of, release=VERSION
    )
    return templates


def _render(template: str, **shown: Any) -> str:
    """A file's name may hold bytes that are not text, which are replaced."""
    return _templates().get_template(template).render(shown).encode(errors="replace").decode()


def _study(result: Result, wanted: bool) -> tuple[Any, str | None]:
    """The sensitivity, or why there is none."""
    if not wanted:
        return None, "It was not asked for."
    if result.weather is None:
        return None, "It needs the weather, which a saved result does not hold."
    from solardesal.studies.sensitivity import sensitivity

    try:
        return sensitivity(result), None
    except SolarDesalError as error:
        return None, str(error)
    except Exception as error:  # a fault in a user's own plant must not lose the rest of the page
        return None, f"{type(error).__name__}: {error}"


def write_result(result: Result, path: AnyPath, tornado: bool = True) -> None:
    check_target(path, PAGE)
    study, absent = _study(result, tornado)
    write_atomically(path, _render("result.html", result=result, study=study, no_study=absent))


def write_comparison(comparison: Comparison, path: AnyPath) -> None:
    check_target(path, PAGE)
    write_atomically(path, _render("comparison.html", comparison=comparison, standings=Standings(comparison)))


def result_card(result: Result) -> str:
    return _render("card.html", result=result, standings=None)


def comparison_card(comparison: Comparison) -> str:
    return _render("card.html", result=None, standings=Standings(comparison))
