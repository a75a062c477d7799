"""What every way of disposing of brine shares, and the two that return it as a liquid: an outfall and wells."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.environ import Constraint, Expression, units, value

from solardesal.costing.brine import OUTFALL_MAX_M3_PER_DAY, cost_injection_wells, cost_outfall
from solardesal.costing.trains import repeats
from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import ZERO_C, unit
from solardesal.unit_models.base import SolarDesalUnitData, evaluate, parameter, variable
from solardesal.unit_models.equipment import Equipment
from solardesal.unit_models.limits import add_limit
from solardesal.unit_models.water.water_maker import SALT, WATER

Outfall: Any  # defined by the decorator
InjectionWells: Any

_M3_PER_DAY = unit("m**3/day")
_BORE_AT_1_M3_PER_DAY = 2.2e-3  # m: REFLO's 5.329 inches for a million US gallons a day
_DEPTH_RANGE_M = (760.0, 3050.0)
_SPARE_FLOW = 0.5  # a pipe passes this much more than its design flow under a higher head (an assumption)


class BrineDisposalData(SolarDesalUnitData):
    """Takes `flow_water` and `flow_salt`, as means. `capacity` is the peak flow: the mean over `capacity_factor`.

    With WaterTAP's seawater package as its `property_package`, the brine enters at `inlet`, and `outlet` is what leaves
    the plant for good. Without one it has no ports, so that a plant can tie it to the sum of several streams.
    """

    def build(self) -> None:
        super().build()
        if self.config.property_package is None:
            self.water_taken = variable("kg/s", "Mean flow of water", 10.0)
            self.salt_taken = variable("kg/s", "Mean flow of salt", 0.7)
        else:
            self._build_ports()
        self.capacity = variable("m**3/day", "Peak flow of brine", 1000.0, bounds=(1e-9, None))
        self.capacity_factor = parameter("", "Mean flow over peak flow", 1.0, bounds=(1e-6, None))
        total = self.flow_water + self.flow_salt
        self.salinity = Expression(expr=self.flow_salt / total, doc="Salinity of the brine")
        volume = total / seawater.density((ZERO_C + 25) * unit("K"), self.salinity)
        self.flow_vol = Expression(expr=units.convert(volume, _M3_PER_DAY), doc="Mean flow of brine, at 25 C")
        self.peak_flow = Constraint(expr=self.capacity == self.flow_vol / self.capacity_factor)

    def _build_ports(self) -> None:
        brine = self.add_stream("inlet", "properties_in", inlet=True)
        if SALT not in brine.params.get_phase_component_set():
            raise ConfigurationError(f"{self.name} needs WaterTAP's SeawaterParameterBlock as its property_package.")
        left = self.add_stream("outlet", "properties_out", inlet=False)
        self.water_balance = Constraint(expr=self.build_water_outlet() == self.flow_water)
        self.salt_balance = Constraint(expr=left.flow_mass_phase_comp[SALT] == self.flow_salt)
        self.unchanged = Constraint(
            list(self._outlets),
            ["temperature", "pressure"],
            rule=lambda _, port, name: self._outlets[port].component(name) == brine.component(name),
        )

    def build_water_outlet(self) -> Any:
        """Return the flow in which the brine's water leaves, adding a port for it if it has its own."""
        return self._outlets["outlet"].flow_mass_phase_comp[WATER]

    @property
    def flow_water(self) -> Any:
        return self._inlets["inlet"].flow_mass_phase_comp[WATER] if self._inlets else self.water_taken

    @property
    def flow_salt(self) -> Any:
        return self._inlets["inlet"].flow_mass_phase_comp[SALT] if self._inlets else self.salt_taken

    def estimate(self) -> None:
        evaluate(self.peak_flow, *((self.water_balance, self.salt_balance, self.unchanged) if self._inlets else ()))

    def specifications(self) -> Iterable[Any]:
        conditions = (item for brine in self._inlets.values() for item in (brine.temperature, brine.pressure))
        return [*conditions, self.flow_water, self.flow_salt, self.capacity_factor]

    def enthalpy_flow(self, state: Any, phase: str) -> float:
        return 0.0  # the brine's heat goes to the surroundings with it, and is not followed

    def hold_area(self, area: Any, needed: Any, what: str) -> None:
        """For a rating: `area` no longer follows the brine, and the brine may need no more than that."""
        self.sizing.deactivate()
        add_limit(self, "area", f"the brine that {what} can dry", 100 * (1 - needed / area) + 1e-4)


@declare_process_block_class("Outfall")
class OutfallData(BrineDisposalData):
    """A near-shore outfall, through which brine and spent cooling water return to the sea by gravity.

        capacity = flow of the inlet / capacity_factor

    Fix the inlet, and `capacity_factor` if the flow is not steady.

    >>> from idaes.core import FlowsheetBlock
    >>> from pyomo.environ import ConcreteModel
    >>> from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.sea = SeawaterParameterBlock()
    >>> m.fs.outfall = outfall = Outfall(property_package=m.fs.sea)
    >>> outfall.flow_water.fix(9.3); outfall.flow_salt.fix(0.7); outfall.capacity_factor.fix(0.5)
    >>> outfall.initialize()
    >>> round(outfall.capacity.value, -1)   # m3/d
    1650.0
    """

    reported = ("capacity", "salinity")
    default_costing_method = staticmethod(cost_outfall)

    def equipment(self) -> list[Equipment]:
        return [Equipment("most_flow_m3_per_day", self.capacity, "m**3/day", "the outfall", True, _SPARE_FLOW)]

    def warnings(self) -> list[str]:
        if (flow := self.capacity.value) > OUTFALL_MAX_M3_PER_DAY:
            return [f"The cost of an outfall holds to {OUTFALL_MAX_M3_PER_DAY:,.0f} m3/d, and is used at {flow:,.0f}."]
        return []


@declare_process_block_class("InjectionWells")
class InjectionWellsData(BrineDisposalData):
    """Deep wells, through which brine is pumped into rock below any fresh water. The rock is assumed to take it.

        number_wells = smooth_max(1, capacity / max_well_flow)
        bore = 2.2 mm x (flow of one well in m3/d)^0.5
        electricity = flow of the inlet x injection_pressure / pump_efficiency

    Fix the inlet, and `capacity_factor` if the flow is not steady.

    >>> from idaes.core import FlowsheetBlock
    >>> from pyomo.environ import ConcreteModel
    >>> from watertap.property_models.seawater_prop_pack import SeawaterParameterBlock
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.sea = SeawaterParameterBlock()
    >>> m.fs.wells = wells = InjectionWells(property_package=m.fs.sea)
    >>> wells.flow_water.fix(93); wells.flow_salt.fix(7)
    >>> wells.initialize()
    >>> round(wells.number_wells(), 2), round(wells.bore(), 2)   # m
    (1.0, 0.2)
    """

    reported = ("capacity", "number_wells", "depth", "bore", "electricity")
    default_costing_method = staticmethod(cost_injection_wells)

    def build(self) -> None:
        super().build()
        self.depth = parameter("m", "Depth of a well (REFLO's default)", 762.0)
        self.max_well_flow = parameter("m**3/day", "Most that one well takes (that of a 24 inch bore)", 76_000.0)
        self.injection_pressure = parameter("Pa", "Pressure at the head of a well (REFLO's default)", 5e5)
        self.pump_efficiency = parameter("", "Efficiency of pumps and motors (an assumption)", 0.75, bounds=(0, 1))
        self.electricity = variable("W", "Mean electricity", 1e4)
        self.number_wells = Expression(expr=repeats(self.capacity, self.max_well_flow), doc="Number of wells")
        each = self.capacity / self.number_wells / _M3_PER_DAY
        self.bore = Expression(expr=_BORE_AT_1_M3_PER_DAY * unit("m") * each**0.5, doc="Bore of a well")
        hydraulic = units.convert(self.flow_vol * self.injection_pressure, unit("W"))
        self.pumping = Constraint(expr=self.electricity == hydraulic / self.pump_efficiency)

    def estimate(self) -> None:
        super().estimate()
        evaluate(self.pumping)

    def equipment(self) -> list[Equipment]:
        return [Equipment("most_flow_m3_per_day", self.capacity, "m**3/day", "the injection wells", True, _SPARE_FLOW)]

    def warnings(self) -> list[str]:
        (low, high), depth = _DEPTH_RANGE_M, value(self.depth)
        if not low <= depth <= high:
            return [f"The cost of an injection well holds from {low:g} to {high:g} m deep, and is used at {depth:g} m."]
        return []
