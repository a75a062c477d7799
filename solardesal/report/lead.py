"""The summary with which a report opens, as plain text: for `print(result)` and the top of the command line."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence

from solardesal.report import answers, names
from solardesal.report.concerns import Concern, Rank, concerns, limits_broken, split
from solardesal.report.labels import listed, printable
from solardesal.report.listings import figure_rows
from solardesal.report.standings import Standings
from solardesal.results.result import Result

_ASCII = str.maketrans({"²": "2", "³": "3", "₂": "2", "°": None})  # a console's code page may lack these
_WIDTH = 100


def plain(text: str) -> str:
    return printable(text).translate(_ASCII)


def _labelled(lines: Mapping[str, str]) -> list[str]:
    return [f"{name}: {text}" for name, text in lines.items()]


def _section(title: str, lines: Iterable[str]) -> list[str]:
    bullets = [f"- {line}" for line in lines]
    return ["", title, *bullets] if bullets else []


def _concern_lines(found: Sequence[Concern], plants: int = 1) -> list[str]:
    """One plant's concerns come with their details. Those of several are a line each, naming the plants."""
    shown, minor = split(found)
    lines = []
    for item in shown:
        details = item.details if plants == 1 else [f"({listed(item.plants)})"] * (len(item.plants) < plants)
        lines.append(" ".join([*["Important:"] * (item.rank is Rank.SERIOUS), item.says, *details]))
    count = sum(len(item.details) or 1 for item in minor)
    folded = f"{count} minor {'note is' if count == 1 else 'notes are'} left out of this summary."
    return _section("Warnings", [*lines, *[folded] * bool(count)])


def result_lead(result: Result) -> list[str]:
    """Paragraphs, with an empty one between sections."""
    figures = [f"{name}: {figure} {unit}".rstrip() + "." for name, figure, unit in answers.headline_figures(result)]
    lines = [
        *filter(None, [names.title([result], "")]),
        answers.subtitle(result),
        "",
        answers.answer(result),
        *_section("LIMITS BROKEN", limits_broken(result)),
        "",
        *filter(None, (" ".join(figures[1:3]), " ".join(figures[3:]))),
        *_labelled(answers.basis(result)),
        *_concern_lines(concerns([result])),
    ]
    return [*map(plain, lines)]


def comparison_lead(standings: Standings) -> list[str]:
    lines = [*filter(None, [names.title(standings.results, "")]), standings.subtitle(), "", standings.verdict()]
    return [*map(plain, lines)]


def comparison_notes(standings: Standings) -> list[str]:
    supplies = [f"{supply}: {', '.join(plants)}" for supply, plants in standings.supplies().items()]
    supplies += [f"{row['supply']}: {row['plant']} (the baseline)" for row in standings.baselines]
    lines = [
        *_section("Supply of electricity", supplies),
        *_section("No design", _labelled(standings.failures)),
        "",
        *_labelled(standings.basis()),
        *_concern_lines(concerns(standings.results), len(standings.results)),
    ]
    return [*map(plain, lines)]


def result_text(result: Result) -> str:
    """The summary, and then the design."""
    design = (plain(f"{row.name}: {row.figure} {row.unit}".rstrip()) for row in figure_rows(result, result.design))
    lines = [*result_lead(result), *_section("Design" + " point" * (result.status == "rated"), design)]
    return "\n".join(textwrap.fill(line, _WIDTH, subsequent_indent="  ", break_on_hyphens=False) for line in lines)
