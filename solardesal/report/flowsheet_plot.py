"""The flowsheet. Lengths are in inches.

Units stand in a column, with returns to their left and what enters or leaves to their right. Below them is the
switchboard, with its supplies to the left and its loads to the right.
"""

import textwrap
from itertools import count
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyBboxPatch

from solardesal.report.canvas import BLUE, GREEN, GREY, INK, PURPLE, RED, SMALL, Plot, literal, rows_of
from solardesal.report.labels import unit_name
from solardesal.report.links import Line, Link, network, switchboard, undrawn
from solardesal.report.rounding import rounded
from solardesal.results.result import Result

_COLOURS = {"Heat carrier": RED, "Working fluid": PURPLE, "Salt water": GREEN, "Fresh water": BLUE, "Energy": GREY}
_BOX, _GAP, _PORT, _STUB, _LANE, _TEXT = 1.05, 0.46, 0.34, 0.32, 0.92, 2.65
_ROW, _WIRE = 0.32, 0.72  # of the switchboard
Spans = dict[str, tuple[float, float]]  # each unit's top and bottom, measured downwards


def _line(kind: str) -> dict[str, Any]:
    return {"color": _COLOURS[kind], "linestyle": "--" if kind == "Energy" else "-", "linewidth": 1.4}


def _arrow(axes: Any, link: Link, corners: list[tuple[float, float]]) -> None:
    axes.plot(*zip(*corners, strict=True), **_line(link.kind))
    (x0, y0), (x, y) = corners[-2:]
    across, down = (x > x0) - (x < x0), (y > y0) - (y < y0)
    head = {(1, 0): ">", (-1, 0): "<"}.get((across, down), "v")
    axes.plot(x - 0.04 * across, y - 0.04 * down, head, color=_COLOURS[link.kind], markersize=5.5)


def _write(axes: Any, x: float, y: float, lines: list[str], **look: Any) -> None:
    axes.text(x, y, "\n".join(map(literal, lines)), **{"size": SMALL, "color": INK, "va": "center", **look})


def _named_values(link: Link) -> list[str]:
    return [link.name] * (link.kind == "Energy") + link.values


def _draw_outside(axes: Any, links: list[Link], top: float, bottom: float) -> None:
    for number, link in enumerate(links):
        y = (top + bottom) / 2 + _PORT * (number - (len(links) - 1) / 2)
        ends = [(_BOX, y), (_BOX + _STUB, y)]
        _arrow(axes, link, ends if link.destination is None else ends[::-1])
        _write(axes, _BOX + _STUB + 0.06, y - 0.07, [link.name], weight="bold")
        _write(axes, _BOX + _STUB + 0.06, y + 0.07, [", ".join(link.values)])


def _draw_inside(axes: Any, links: list[Link], spans: Spans) -> int:
    """Draw the links between units, and return how many lanes to the left they took."""
    order, straight, taken = list(spans), set[int](), set[tuple[int, int]]()
    for link in links:
        start, end = order.index(str(link.source)), order.index(str(link.destination))
        upper, lower = spans[order[min(start, end)]], spans[order[max(start, end)]]
        if end == start + 1 and start not in straight:
            straight.add(start)
            _arrow(axes, link, [(_BOX / 2, upper[1]), (_BOX / 2, lower[0])])
            _write(axes, _BOX / 2 + 0.1, upper[1] + _GAP / 2, [", ".join(_named_values(link))])
            continue
        gaps = range(min(start, end), max(start, end, min(start, end) + 1))
        lane = next(lane for lane in count() if not any((lane, gap) in taken for gap in gaps))
        taken.update((lane, gap) for gap in gaps)
        x, high, low = -0.25 - lane * _LANE, upper[1] - 0.1 - 0.05 * lane, lower[0] + 0.1 + 0.05 * lane
        corners = [(0.0, high), (x, high), (x, low), (0.0, low)]
        _arrow(axes, link, corners if start < end else corners[::-1])
        _write(axes, x - 0.06, upper[1] + _GAP / 2, _named_values(link), ha="right")
    return len({lane for lane, _ in taken})


def _draw_box(axes: Any, name: str, left: float, top: float, width: float, height: float) -> None:
    axes.add_patch(FancyBboxPatch((left, top), width, height, "round,pad=0,rounding_size=0.06", fc="#eef3f7", ec=INK))
    lines = textwrap.wrap(name, round(11 * width), break_long_words=False) if height > _ROW else [name]
    size = min(SMALL + 1, 108 * width / max(map(len, lines), default=1))
    _write(axes, left + width / 2, top + height / 2, lines, ha="center", weight="bold", size=size)


def _draw_switchboard(axes: Any, sides: tuple[list[Line], list[Line]], left: float, right: float, top: float) -> float:
    """Draw it across the figure from `top`, and return where it ends."""
    middle, height = (left + right) / 2, _ROW * max(map(len, sides))
    width, wire = (right - left) / 2 - _WIRE - 0.1, Link(None, None, "Energy", "", [])
    _write(axes, middle, top, ["Switchboard"], ha="center", weight="bold", size=SMALL + 1)
    top += 0.14
    axes.plot([middle, middle], [top, top + height], color=INK, linewidth=3, solid_capstyle="butt")
    for lines, start, box in ((sides[0], middle - _WIRE, left + 0.1), (sides[1], middle, middle + _WIRE)):
        for number, line in enumerate(lines):
            y = top + height / 2 + _ROW * (number - (len(lines) - 1) / 2)
            _draw_box(axes, " → ".join(line.names), box, y - 0.125, width, 0.25)
            _arrow(axes, wire, [(start, y), (start + _WIRE, y)])
            _write(axes, start + _WIRE / 2 - 0.03, y - 0.09, [f"{rounded(line.power_kw)} kW"], ha="center")
    return top + height


def flowsheet(result: Result) -> Figure:
    """The units, their streams with flow, temperature, pressure and salinity, and the electric lines.

    Flows and powers are means over the time in service.
    """
    rows_of(result, "streams")
    units, links = network(result)
    figure = Plot()
    axes = figure.add_axes((0, 0, 1, 1))
    spans: Spans = {}
    top = 0.0
    for unit in units:
        outside = [link for link in links if {link.source, link.destination} == {unit, None}]
        height = max(0.42, _PORT * len(outside))
        spans[unit] = top, top + height
        _draw_box(axes, unit_name(unit), 0, top, _BOX, height)
        _draw_outside(axes, outside, *spans[unit])
        top += height + _GAP
    lanes = _draw_inside(axes, [link for link in links if None not in link[:2]], spans)
    left, right, bottom = -0.15 - max(lanes, 0.5) * _LANE, _BOX + _STUB + _TEXT, top - _GAP
    if any(sides := switchboard(result)):
        bottom = _draw_switchboard(axes, sides, left, right, bottom + 0.3)
    if others := undrawn(result):
        lines = textwrap.wrap(f"Also built: {', '.join(others)}.", round(15 * (right - left)))
        _write(axes, left + 0.1, bottom + 0.12, lines, va="top")
        bottom += 0.12 + 0.14 * len(lines)
    bottom += 0.4
    axes.set(xlim=(left, right), ylim=(bottom, -0.1))
    axes.set_axis_off()
    figure.set_size_inches(right - left, bottom + 0.1)
    used = {link.kind for link in links} | ({"Energy"} if any(sides) else set())
    key = [Line2D([], [], label=kind, **_line(kind)) for kind in _COLOURS if kind in used]
    axes.legend(handles=key, loc="lower center", ncols=5, frameon=False, fontsize=SMALL - 0.5, columnspacing=0.9)
    return figure
