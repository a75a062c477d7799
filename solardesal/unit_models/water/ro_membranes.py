"""The membranes of reverse osmosis: their permeabilities, and how warmth and age change them."""

from typing import NamedTuple

from solardesal.property_packages.algebra import Quantity, exp, si


class Membrane(NamedTuple):
    """A new spiral-wound element at 25 C, and the way in which it is run.

    The permeabilities are those with which WaterTAP's `ReverseOsmosis1D`, on sodium chloride and in the channel
    below, meets the element's data sheet.
    """

    element: str
    water_l_per_m2_h_bar: float
    salt_l_per_m2_h: float
    max_pressure_bar: float
    max_brine_g_per_kg: float  # an assumption
    inlet_m_per_s: float  # an assumption; brackish vessels are staged, so their water runs faster and further


MEMBRANES = {
    "seawater": Membrane("FilmTec SW30HRLE-400", 1.31, 0.054, 83.0, 70.0, 0.2),
    "brackish": Membrane("FilmTec BW30-400", 3.39, 0.168, 41.0, 35.0, 0.25),
}
CHANNEL_HEIGHT = 0.71e-3  # m, a spacer of 28 thousandths of an inch
SPACER_POROSITY = 0.85  # WaterTAP's RO flowsheet
TEMPERATURE_RANGE_C = (10.0, 40.0)  # an assumption
AGE_RANGE_YEARS = (0.0, 7.0)  # an assumption


@si("K", returns="")
def warmth_factor(temperature: Quantity) -> Quantity:
    """Either permeability over its value at 25 C: the usual correction, read at second hand in RO calculators.

    >>> round(warmth_factor(308.15), 2)
    1.33
    """
    return exp(2640.0 * (1 / 298.15 - 1 / temperature))


@si("year", returns="")
def water_ageing(age: Quantity) -> Quantity:
    """Water permeability over that of a new element. Designers allow 7 % a year (read at second hand).

    >>> round(water_ageing(3), 2)
    0.8
    """
    return 0.93**age


@si("year", returns="")
def salt_ageing(age: Quantity) -> Quantity:
    """Salt permeability over that of a new element. Designers allow 10 % a year (read at second hand).

    >>> round(salt_ageing(3), 2)
    1.33
    """
    return 1.1**age
