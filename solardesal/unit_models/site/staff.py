"""The people who run a plant."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.environ import Constraint, units

from solardesal.costing.site_works import cost_staff
from solardesal.property_packages.algebra import unit
from solardesal.unit_models.base import SolarDesalUnitData, evaluate, parameter, variable

Staff: Any  # defined by the decorator

_REFERENCE = 94_152  # m3/d, the RO plant to which the IAEA's DEEP gives 35 people


@declare_process_block_class("Staff")
class StaffData(SolarDesalUnitData):
    """Full-time equivalents, so that a small plant may have part of one person.

        people = 35 (nameplate / 94,152 m3/d)^0.5 (1 + 0.5 thermal share)
                 + aperture / 25,000 m2 + (5 + 0.3 per MW, with a power cycle)

    Fix `people`, or call `follow` with the plant's sizes.

    >>> from idaes.core import FlowsheetBlock
    >>> from pyomo.environ import ConcreteModel, units
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.staff = Staff()
    >>> m.fs.staff.follow(nameplate=1000 * units.m**3 / units.day)
    >>> m.fs.staff.estimate()
    >>> round(m.fs.staff.people.value, 1)
    3.6
    """

    reported = ("people",)
    default_costing_method = staticmethod(cost_staff)

    def build(self) -> None:
        super().build()
        self.people = variable("", "Staff, in full-time equivalents", 5.0)

    def follow(self, nameplate: Any, thermal_nameplate: Any = None, aperture: Any = None, turbine: Any = None) -> None:
        """Make the staff follow the plant. Each size carries its units; leave out those that the plant lacks.

        Args:
            nameplate: the rated output of all the water makers.
            thermal_nameplate: the part of that which is distilled.
            aperture: the area of the solar collectors, which are washed and mended.
            turbine: the rated power of a Rankine cycle, which is attended round the clock.
        """
        self.people_at_reference = parameter("", "Staff of an RO plant of 94,152 m3/d", 35.0)
        self.scale_exponent = parameter("", "Exponent of the nameplate in that staff (an assumption)", 0.5)
        size = units.convert(nameplate, unit("m**3/day")) / unit("m**3/day") / _REFERENCE
        people = self.people_at_reference * size**self.scale_exponent
        if thermal_nameplate is not None:
            self.thermal_extra = parameter("", "Further staff of a distiller, as a share of an RO's", 0.5)
            people *= 1 + self.thermal_extra * units.convert(thermal_nameplate / nameplate, units.dimensionless)
        if aperture is not None:
            self.aperture_per_person = parameter("m**2", "Collectors that one person tends (an assumption)", 25_000.0)
            people += units.convert(aperture, unit("m**2")) / self.aperture_per_person
        if turbine is not None:
            self.shift_people = parameter("", "People who fill one post for all 8760 hours", 5.0)
            self.people_per_power = parameter("1/MW", "Further staff of a power cycle (an assumption)", 0.3)
            people += self.shift_people + self.people_per_power * units.convert(turbine, unit("MW"))
        self.staffing = Constraint(expr=self.people == people)

    def estimate(self) -> None:
        if self.component("staffing") is not None:
            evaluate(self.staffing)

    def specifications(self) -> Iterable[Any]:
        return [self.people]
