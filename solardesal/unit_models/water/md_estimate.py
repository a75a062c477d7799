"""One pass through one membrane distillation module, solved on plain numbers."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import root

from solardesal.errors import InfeasibleError
from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import ZERO_C
from solardesal.unit_models.water import md_channel
from solardesal.unit_models.water.md_channel import Cell, MDModule, Section, Wall, cell_equations

CELLS = 8
_HOUR = 3600.0  # fluxes are searched in kg/m2/h, which are of the size of a kelvin


class Pass(NamedTuple):
    """Profiles from the hot end to the cold, in SI units. Three are at the sections, and three in the cells."""

    evaporator: np.ndarray
    condenser: np.ndarray
    distillate: np.ndarray
    membrane: np.ndarray
    condensate: np.ndarray
    flux: np.ndarray


def one_pass(
    module: MDModule,
    top: float,
    condenser_inlet: float,
    flow: float,
    salinity: float,
    cells: int = CELLS,
    wall: Wall | None = None,
) -> Pass:
    """Solve a module whose evaporator is fed at `top` and whose condenser is fed at `condenser_inlet`, in SI units."""
    wall = wall or Wall(
        module.permeability_kg_per_m2_s_pa, module.gap_conductance_w_per_m2_k, module.wall_conductance_w_per_m2_k
    )
    area = module.area_m2 / cells

    def profiles(unknowns: np.ndarray) -> Pass:
        evaporator, condenser, membrane, condensate, flux = unknowns.reshape(5, cells)
        made = np.append(0, np.cumsum(flux)) * area / _HOUR
        ends = np.append(top, evaporator), np.append(condenser, condenser_inlet)
        return Pass(*ends, made, membrane, condensate, flux / _HOUR)

    def gaps(unknowns: np.ndarray) -> np.ndarray:
        state = profiles(unknowns)
        carried = state.distillate * np.append(0, seawater.water_enthalpy(state.condensate))
        sections = np.array([state.evaporator, state.condenser, state.distillate, carried])
        cell = Cell(area, Section(*sections[:, :-1]), Section(*sections[:, 1:]), *state[3:])
        sides = cell_equations(module, wall, flow, salinity, cell)
        scales = (_HOUR, 1e-3, 1e-3, 1e-3 / area, 1e-3 / area)
        return np.concatenate([(a - b) * scale for (a, b), scale in zip(sides.values(), scales, strict=True)])

    # Start from a balanced counterflow exchanger with an overall coefficient of 300 W/m2/K.
    difference = (top - condenser_inlet) / (1 + 300 * module.area_m2 / (4000 * flow))
    hot = np.linspace(top, condenser_inlet + difference, cells + 1)
    middle = (hot[1:] + hot[:-1]) / 2
    start = [hot[1:], hot[:-1] - difference, middle - 0.2 * difference, middle - 0.6 * difference]
    with np.errstate(all="ignore"):
        found = root(gaps, np.concatenate([*start, np.full(cells, 0.3 * difference)]), tol=1e-12)
    state = profiles(found.x)
    if not (abs(found.fun).max() < 1e-7 and state.distillate[-1] > 0):
        raise InfeasibleError(
            f"The module makes no water between {top - ZERO_C:.0f} and {condenser_inlet - ZERO_C:.0f} C at "
            f"{1000 * salinity:.0f} g/kg. Raise its top temperature or its flow, or lower the salinity."
        )
    return state


def range_warnings(top: float, condenser_inlet: float, flow_l_per_h: float, salinity: float) -> list[str]:
    """One sentence on the conditions that lie outside those of the pilot tests, if any do."""
    conditions = (
        ("top temperature", top - ZERO_C, md_channel.TOP_RANGE_C, "C"),
        ("condenser inlet", condenser_inlet - ZERO_C, md_channel.CONDENSER_RANGE_C, "C"),
        ("flow", flow_l_per_h, md_channel.FLOW_RANGE_L_PER_H, "L/h"),
        ("salinity", 1000 * salinity, (0, 1000 * md_channel.MAX_TESTED_SALINITY), "g/kg"),
    )
    outside = [
        f"its {name} is {used:.1f} {units}, against {low:g} to {high:g}"
        for name, used, (low, high), units in conditions
        if not low - 0.05 <= used <= high + 0.05
    ]
    lead = "The membrane distillation module runs outside the tests on which it was calibrated"
    return [f"{lead}: {'; '.join(outside)}."] if outside else []
