"""Plots of the distiller and the power cycle."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from solardesal.property_packages.algebra import ZERO_C
from solardesal.property_packages.working_fluid import PHASES, WorkingFluid
from solardesal.report.canvas import BLUE, GREEN, GREY, ORANGE, RED, SMALL, bars, legend, literal, panels, rows_of
from solardesal.report.labels import heading, name_and_unit, unit_name
from solardesal.results.result import Result


def profile(result: Result) -> Figure:
    """Each effect's or stage's figures, with a panel for each unit of measure."""
    rows = rows_of(result, "profile")
    across, *keys = rows[0]
    by_unit: dict[str, list[str]] = {}
    for key in keys:
        if not isinstance(rows[0][key], str):
            by_unit.setdefault(name_and_unit(key)[1] or key, []).append(key)
    figure, stack = panels(0.8 + 1.15 * len(by_unit), len(by_unit) or 1)
    for axes, (unit, group) in zip(stack, by_unit.items(), strict=False):
        axes.set_prop_cycle(color=[BLUE, ORANGE, GREEN, RED])
        for key in group:
            points = [row[across] for row in rows], [row[key] for row in rows]
            axes.plot(*points, ".-", linewidth=1, markersize=4, label=literal(name_and_unit(key)[0]))
        if len(group) > 1:
            axes.set_ylabel(literal(unit))
            legend(axes)
        else:  # from zero, so that a level profile looks level
            axes.set_ylabel(literal(heading(group[0])).replace(", ", ",\n"))
            axes.update_datalim([(axes.dataLim.x0, 0)])
            axes.margins(y=0.1)
    stack[-1].set_xlabel(literal(heading(across)))
    stack[-1].xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.align_ylabels()
    return figure


def _saturated(fluid: WorkingFluid, temperature: float) -> list[float]:
    """The liquid's and the vapour's entropy, in kJ/kg/K."""
    pressure = fluid.saturation_pressure(temperature)
    return [fluid.point(phase, temperature, pressure).entropy / 1000 for phase in PHASES]


def _path(fluid: WorkingFluid, start: dict[str, Any], end: dict[str, Any]) -> list[tuple[float, float]]:
    """Entropies and temperatures between two states: along the isobar if they share one, and otherwise straight."""
    if abs(end["pressure_bar"] / start["pressure_bar"] - 1) > 1e-3:
        return []
    pressure, ends = start["pressure_bar"] * 1e5, (start["entropy_kj_per_kg_k"], end["entropy_kj_per_kg_k"])
    liquid, vapour = _saturated(fluid, boiling := fluid.saturation_temperature(pressure))
    corners = sorted([*ends, *(entropy for entropy in (liquid, vapour) if min(ends) < entropy < max(ends))])
    entropies = np.unique([np.linspace(low, high, 7) for low, high in pairwise(corners)])[1:-1]
    points = [
        (s, (boiling if liquid <= s <= vapour else fluid.state(pressure, "entropy", 1000 * s).temperature) - ZERO_C)
        for s in entropies.tolist()
    ]
    return points if ends[0] < ends[1] else points[::-1]


def ts_diagram(result: Result) -> Figure:
    """The cycle's states, numbered as the rows of its table, over the fluid's saturation lines."""
    from solardesal.property_packages import FLUIDS

    rows = rows_of(result, "cycle", "fluid", "entropy_kj_per_kg_k", "temperature_c", "pressure_bar")
    figure, (axes,) = panels(3.6)
    states = [(row["entropy_kj_per_kg_k"], row["temperature_c"]) for row in rows]
    if (fluid := FLUIDS.get(rows[0]["fluid"])) is not None:
        coldest, hottest = (end(row["temperature_c"] for row in rows) + ZERO_C for end in (min, max))
        top = min(fluid.max_saturation, hottest + 2 * (hottest - coldest))
        kelvins = np.linspace(max(fluid.temperature_range[0], coldest - 20), top, 40)
        dome = np.array([_saturated(fluid, temperature) for temperature in kelvins.tolist()])
        axes.plot(dome, kelvins - ZERO_C, color=GREY, linewidth=1)[0].set_label(f"Saturated {fluid.name}")
        line = [states[0]]
        for start, end, state in zip(rows, [*rows[1:], rows[0]], [*states[1:], states[0]], strict=True):
            line += [*_path(fluid, start, end), state]
        axes.plot(*zip(*line, strict=True), color=RED, label="Cycle")
    axes.plot(*zip(*states, strict=True), "o", color=RED, markersize=4, label="States")
    # States too close to tell apart share a label.
    near, groups = 0.04 * axes.dataLim.size, dict[tuple[float, float], list[str]]()
    for number, state in enumerate(states, 1):
        place = next((other for other in groups if (abs(np.subtract(other, state)) < near).all()), state)
        groups.setdefault(place, []).append(str(number))
    for place, numbers in groups.items():
        offset, side = ((5, 2), "left") if place[0] > axes.dataLim.intervalx.mean() else ((-5, 2), "right")
        axes.annotate(", ".join(numbers), place, offset, textcoords="offset points", ha=side, size=SMALL + 1)
    axes.margins(x=0.1)
    axes.set(xlabel="Entropy, kJ/kg/K", ylabel="Temperature, °C")
    legend(axes)
    return figure


def exergy(result: Result) -> Figure:
    """The exergy that each unit destroys."""
    rows = rows_of(result, "exergy_by_unit", "unit", "destroyed_kw")
    return bars({unit_name(row["unit"]): row["destroyed_kw"] for row in rows}, "Exergy destroyed, mean kW in service")
