"""One spiral-wound air-gap module: what it is made of, and the equations of one cell along its channels.

The functions take plain numbers in SI units or Pyomo expressions, so that the unit and its estimate share them.
"""

import math
from dataclasses import dataclass, fields
from typing import NamedTuple

from solardesal.errors import InputError
from solardesal.property_packages import seawater
from solardesal.property_packages import seawater_transport as transport
from solardesal.property_packages.algebra import ZERO_C, Quantity, si

# The conditions under which the two pilot modules were tested.
TOP_RANGE_C = (60.0, 80.0)
CONDENSER_RANGE_C = (20.0, 30.0)
FLOW_RANGE_L_PER_H = (400.0, 1100.0)
MAX_TESTED_SALINITY = 0.128  # 140 g/L

METERING_TEMPERATURE = ZERO_C + 25  # K, at which a flow in litres or a salinity per litre is stated
_REFERENCE_FLOW = 0.213  # kg/s: 750 L/h of seawater
_REFERENCE_SALINITY = 0.0342  # 35 g/L
_FRICTION_EXPONENT = 1.75  # of the pressure drop with flow (an assumption: that of a smooth turbulent channel)


@dataclass(frozen=True)
class MDModule:
    """A membrane distillation module. An evaporator channel has a membrane on each of its two faces.

    The channel's thickness and its spacer's porosity are assumptions. The three transfer coefficients are calibrated.
    """

    name: str
    area_m2: float  # of membrane
    channel_length_m: float
    permeability_kg_per_m2_s_pa: float  # of the membrane and the gap in series, to vapour
    gap_conductance_w_per_m2_k: float  # of the membrane and the gap in series, to heat
    wall_conductance_w_per_m2_k: float  # of the condensate and the foil on which it forms
    pressure_drop_pa: float  # through both channels, for 750 L/h of seawater
    channel_thickness_m: float = 0.002
    spacer_porosity: float = 0.8

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)[1:]):
            most = 1 if name == "spacer_porosity" else math.inf
            if not 0 < (number := getattr(self, name)) < most:
                raise InputError(f"{name} is {number:g}. Give a positive number{', below 1' if most == 1 else ''}.")

    @si("", "kg/s", "K", "", returns="W/m**2/K")
    def film_coefficient(self, flow: Quantity, temperature: Quantity, salinity: Quantity) -> Quantity:
        """From the brine in a spacer-filled channel to its wall: Nu = 0.2 Re^0.57 Pr^0.4.

        This is the heat-transfer analogue of the Sherwood number in WaterTAP's membrane distillation channel.
        """
        porosity, thickness = self.spacer_porosity, self.channel_thickness_m
        diameter = 2 * porosity * thickness / (1 + 4 * (1 - porosity))
        section = self.area_m2 / (2 * self.channel_length_m) * thickness * porosity
        viscosity, conductivity = (f(temperature, salinity) for f in (transport.viscosity, transport.conductivity))
        reynolds = flow / section * diameter / viscosity
        prandtl = viscosity * seawater.heat_capacity(temperature, salinity) / conductivity
        return 0.2 * reynolds**0.57 * prandtl**0.4 * conductivity / diameter

    @si("", "kg/s", "", returns="Pa")
    def pressure_drop(self, flow: Quantity, salinity: Quantity) -> Quantity:
        """Through both channels."""

        def friction(mass_flow: Quantity, salt: Quantity) -> Quantity:
            viscous = transport.viscosity(METERING_TEMPERATURE, salt) ** (2 - _FRICTION_EXPONENT)
            return mass_flow**_FRICTION_EXPONENT * viscous / seawater.density(METERING_TEMPERATURE, salt)

        return self.pressure_drop_pa * friction(flow, salinity) / friction(_REFERENCE_FLOW, _REFERENCE_SALINITY)


# Aquastill's modules, with a partial vacuum in the gap, as tested at the Plataforma Solar de Almeria.
# Each is calibrated on two points of WaterTAP-REFLO's fits to those tests, by benchmarks/md_calibration.py.
MODULES = {
    "AS7": MDModule("AS7", 7.2, 1.5, 1.938e-6, 335.8, 875.5, 20_300.0),
    "AS26": MDModule("AS26", 25.92, 2.7, 2.627e-6, 384.0, 1258.0, 13_300.0),
}


def find_module(module: str | MDModule) -> MDModule:
    if isinstance(module, MDModule):
        return module
    if not isinstance(module, str) or module not in MODULES:
        raise InputError(f"There is no membrane distillation module {module!r}. Use {' or '.join(MODULES)}.")
    return MODULES[module]


class Wall(NamedTuple):
    """What lies between the two channels, as in `MDModule`."""

    permeability: Quantity
    gap_conductance: Quantity
    wall_conductance: Quantity


class Section(NamedTuple):
    """The state at one place along a module."""

    evaporator: Quantity  # the temperature of the brine that evaporates
    condenser: Quantity  # the temperature of the brine that is being preheated
    distillate: Quantity  # the flow made between the hot end and here
    distillate_heat: Quantity  # the enthalpy that this flow carries


class Cell(NamedTuple):
    """The length of a module between two sections."""

    area: Quantity
    hot_end: Section
    cold_end: Section
    membrane: Quantity  # the temperature of the surface that evaporates
    condensate: Quantity  # the temperature of the surface that condenses
    flux: Quantity


def cell_equations(
    module: MDModule, wall: Wall, flow: Quantity, salinity: Quantity, cell: Cell
) -> dict[str, tuple[Quantity, Quantity]]:
    """The two sides of each equation of a cell, by name. `flow` and `salinity` are those that enter the module."""
    ends = hot, cold = cell.hot_end, cell.cold_end
    evaporator, condenser, made = ((hot[item] + cold[item]) / 2 for item in range(3))
    concentrated = salinity * flow / (flow - made)

    brine_pressure = transport.water_activity(concentrated) * seawater.saturation_pressure(cell.membrane)
    driving_pressure = brine_pressure - seawater.saturation_pressure(cell.condensate)
    conducted = wall.gap_conductance * (cell.membrane - cell.condensate)
    evaporating = cell.flux * seawater.latent_heat(cell.membrane) + conducted
    crossing = cell.area * (evaporating + cell.flux * seawater.water_enthalpy(cell.membrane))

    left = [flow - end.distillate for end in ends]
    carried = [m * seawater.enthalpy(end.evaporator, salinity * flow / m) for m, end in zip(left, ends, strict=True)]
    recovered = flow * (seawater.enthalpy(hot.condenser, salinity) - seawater.enthalpy(cold.condenser, salinity))
    hot_film = module.film_coefficient(flow - made, evaporator, concentrated)
    cold_resistance = 1 / wall.wall_conductance + 1 / module.film_coefficient(flow, condenser, salinity)
    return {
        "vapour_transfer": (cell.flux, wall.permeability * driving_pressure),
        "evaporator_film": (evaporating, hot_film * (evaporator - cell.membrane)),
        "condenser_film": (recovered / cell.area, (cell.condensate - condenser) / cold_resistance),
        "evaporator_energy": (carried[0] - carried[1], crossing),
        "condenser_energy": (recovered + cold.distillate_heat - hot.distillate_heat, crossing),
    }
