"""The base of the units of a Rankine cycle."""

from collections.abc import Iterable
from typing import Any

from idaes.core.util.exceptions import ConfigurationError
from pyomo.environ import Constraint

from solardesal.unit_models.base import SolarDesalUnitData, parameter


class CycleUnitData(SolarDesalUnitData):
    """A working fluid passes from `inlet` to `outlet`. Ports carry mean flows, and ratings are the means over
    `capacity_factor`."""

    #: The phases at the inlet and the outlet.
    phases = ("any", "any")

    def build(self) -> None:
        super().build()
        if not hasattr(self.config.property_package, "working_fluid"):
            raise ConfigurationError(f"{self.name} needs a WorkingFluidParameterBlock as its property_package.")
        self.fluid = self.config.property_package.working_fluid
        inlet = self.add_stream("inlet", "properties_in", inlet=True, phase=self.phases[0])
        outlet = self.add_stream("outlet", "properties_out", inlet=False, phase=self.phases[1])
        self.capacity_factor = parameter("", "Mean load over rated load", 1.0, bounds=(1e-3, None))
        self.mass_balance = Constraint(expr=outlet.flow_mass == inlet.flow_mass)

    @property
    def ends(self) -> tuple[Any, Any]:
        return self._inlets["inlet"], self._outlets["outlet"]

    def specifications(self) -> Iterable[Any]:
        inlet, outlet = self.ends
        return self.capacity_factor, inlet.pressure, inlet.enth_mass, outlet.pressure, inlet.flow_mass
