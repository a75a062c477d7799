"""The steam ejector, or thermocompressor, of an MED."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.environ import Constraint, Expression, value

from solardesal.costing.ejector import cost_ejector
from solardesal.property_packages.algebra import ZERO_C, Quantity, si, unit
from solardesal.unit_models.base import SolarDesalUnitData, evaluate, guess, parameter, variable
from solardesal.unit_models.equipment import Control, Equipment
from solardesal.unit_models.limits import add_limit

SteamEjector: Any  # defined by the decorator

COMPRESSION_RANGE = (1.81, 6.0)
MOTIVE_RANGE_BAR = (1.0, 35.0)
MAX_MOTIVE_RATIO = 4.0
_BEST_MOTIVE_KPA = 1500.0
_CHOKED_STEAM = 0.667 / 461.526**0.5  # kg/s for each m2 and Pa, times the root of the kelvins; heat capacity ratio 1.3


@si("Pa", "Pa", "Pa", "K", returns="")
def motive_ratio(motive: Quantity, suction: Quantity, discharge: Quantity, temperature: Quantity) -> Quantity:
    """Motive steam over the vapour that it draws in, from the three pressures and the vapour's temperature.

    This is El-Dessouky's fit to Power's data, read at second hand in WaterTAP's documentation. It holds over
    `COMPRESSION_RANGE` and `MOTIVE_RANGE_BAR`, up to `MAX_MOTIVE_RATIO`. Its pressure factor is least at 15 bar and
    then rises, which is not physical, so the factor is held at its least above that.

    >>> round(motive_ratio(10e5, 12_350, 31_200, 273.15 + 50), 3)
    1.439
    """
    below = _BEST_MOTIVE_KPA - motive / 1000
    kilopascals, celsius = _BEST_MOTIVE_KPA - (below + (below**2 + 1) ** 0.5) / 2, temperature - ZERO_C
    pressure_factor = 3e-7 * kilopascals**2 - 9e-4 * kilopascals + 1.6101
    temperature_factor = 2e-8 * celsius**2 - 6e-4 * celsius + 1.0047
    lift = (discharge / 1000) ** 1.19 / (suction / 1000) ** 1.04
    return 0.296 * lift * (motive / suction) ** 0.015 * pressure_factor / temperature_factor


@si("Pa", "K", returns="kg/s/m**2")
def choked_flux(pressure: Quantity, temperature: Quantity) -> Quantity:
    """The flow of steam through each square metre of a choked nozzle's throat, as an ideal gas."""
    return _CHOKED_STEAM * pressure / temperature**0.5


@declare_process_block_class("SteamEjector")
class SteamEjectorData(SolarDesalUnitData):
    """Motive steam expands through a nozzle, draws in vapour, and leaves with it at a pressure between the two.

        flow_motive = motive_ratio(p_motive, p_suction, p_out, T_suction) * flow_suction
        flow_out = flow_motive + flow_suction
        flow_out * h_out = flow_motive * h_motive + flow_suction * h_suction
        flow_motive = capacity_factor * throat_area * 0.667 * p_motive / sqrt(R T_motive)

    Both inlets are taken to be close to saturation. Fix their pressures and enthalpies, the outlet's pressure, and one
    flow or `throat_area`.

    When it is rated the throat is held, so the motive flow follows the motive pressure, which is turned down to keep a
    limit. The same fit gives the motive ratio then; a real ejector does worse far from its design point.

    >>> round(motive_ratio(4e5, 9590, 31_200, 273.15 + 45), 2)
    2.37
    """

    reported = ("motive_ratio", "compression_ratio", "throat_area")
    default_costing_method = staticmethod(cost_ejector)

    def build(self) -> None:
        super().build()
        fluid = getattr(self.config.property_package, "working_fluid", None)
        if fluid is None or fluid.name != "steam":
            raise ConfigurationError(f"{self.name} needs a steam WorkingFluidParameterBlock as its property_package.")
        motive = self.add_stream("motive_inlet", "properties_motive", inlet=True)
        suction = self.add_stream("suction_inlet", "properties_suction", inlet=True)
        mixed = self.add_stream("outlet", "properties_out", inlet=False)
        self.capacity_factor = parameter("", "Mean load over rated load", 1.0, bounds=(1e-3, None))
        self.motive_ratio = variable("", "Motive steam over vapour drawn in", 2.5)
        self.throat_area = variable("m**2", "Area of the nozzle's throat", 1e-3)
        self.compression_ratio = Expression(expr=mixed.pressure / suction.pressure, doc="Outlet over suction pressure")

        ratio = motive_ratio(motive.pressure, suction.pressure, mixed.pressure, suction.temperature_sat)
        self.performance = Constraint(expr=self.motive_ratio == ratio)
        self.entrainment = Constraint(expr=motive.flow_mass == self.motive_ratio * suction.flow_mass)
        self.mass_balance = Constraint(expr=mixed.flow_mass == motive.flow_mass + suction.flow_mass)
        self.energy_balance = Constraint(
            expr=mixed.enth_mass == (self.motive_ratio * motive.enth_mass + suction.enth_mass) / (self.motive_ratio + 1)
        )
        flux = choked_flux(motive.pressure, motive.temperature_sat)
        self.nozzle = Constraint(expr=self.throat_area == motive.flow_mass / self.capacity_factor / flux)

        least, most = COMPRESSION_RANGE
        for name, description, margin in (
            ("least_compression", f"the ejector's least compression ratio, {least:g}", self.compression_ratio - least),
            ("most_compression", f"the ejector's highest compression ratio, {most:g}", most - self.compression_ratio),
        ):
            add_limit(self, name, description, 10 * margin, design_only=True)

    def limit_motive_ratio(self) -> None:
        """Keep an optimiser within the correlation's range of motive ratios, which otherwise only warns."""
        description = f"the ejector's highest ratio of motive steam to vapour, {MAX_MOTIVE_RATIO:g}"
        add_limit(self, "motive_ratio", description, 10 * (MAX_MOTIVE_RATIO - self.motive_ratio), design_only=True)

    @property
    def ends(self) -> tuple[Any, Any, Any]:
        """The states of the motive steam, the vapour drawn in, and their mixture."""
        return self._inlets["motive_inlet"], self._inlets["suction_inlet"], self._outlets["outlet"]

    def estimate(self) -> None:
        motive, suction, mixed = self.ends
        motive.estimate()
        suction.estimate()
        evaluate(self.performance, self.energy_balance)
        if self.throat_area.fixed:
            flux = choked_flux(motive.pressure.value, motive.temperature_sat.value)
            guess(motive.flow_mass, self.throat_area.value * self.capacity_factor.value * flux)
        if mixed.flow_mass.fixed:
            guess(suction.flow_mass, mixed.flow_mass / (1 + self.motive_ratio))
        elif motive.flow_mass.fixed or self.throat_area.fixed:
            guess(suction.flow_mass, motive.flow_mass / self.motive_ratio)
        evaluate(self.entrainment, self.mass_balance, self.nozzle)

    def specifications(self) -> Iterable[Any]:
        motive, suction, mixed = self.ends
        inlets = motive.pressure, motive.enth_mass, suction.pressure, suction.enth_mass
        return self.capacity_factor, *inlets, mixed.pressure, suction.flow_mass

    def equipment(self) -> list[Equipment]:
        return [Equipment("throat_area_m2", self.throat_area, "m**2", "the throat of the ejector's nozzle")]

    def controls(self) -> list[Control]:
        return [Control(self.ends[0].pressure, "the pressure of the motive steam", "fall", 3)]

    def warnings(self) -> list[str]:
        bar = value(self.ends[0].pressure / unit("Pa")) / 1e5
        notes = [
            f"The ejector's correlation holds for a {subject} from {low:g} to {high:g}{measure}, and is used at "
            f"{used:.2f}{measure}."
            for subject, (low, high), used, measure in (
                ("motive pressure", MOTIVE_RANGE_BAR, bar, " bar"),
                ("compression ratio", COMPRESSION_RANGE, value(self.compression_ratio), ""),
                ("ratio of motive steam to vapour", (0, MAX_MOTIVE_RATIO), self.motive_ratio.value, ""),
            )
            if not low - 1e-3 <= used <= high + 1e-3
        ]
        if 100 * bar > _BEST_MOTIVE_KPA + 0.1:
            notes.append("The ejector is given no credit for motive steam above 15 bar, so it may need less steam.")
        return notes
