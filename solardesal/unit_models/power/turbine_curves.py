"""How a turbine's efficiency and its steam follow its size and its load. Sizes are rated electricity, in W."""

from typing import NamedTuple

from solardesal.property_packages.algebra import ZERO_C, Quantity, polynomial, si


class SizeCurve(NamedTuple):
    """A smooth step from the value for very small machines to that for very large ones, half way at `middle_kw`."""

    small: float
    large: float
    middle_kw: float
    steepness: float = 1.0

    def at(self, watts: Quantity) -> Quantity:
        return self.large - (self.large - self.small) / (1 + (watts / (1000 * self.middle_kw)) ** self.steepness)


# Steam: within 0.01 of REopt's three size classes, taken at 0.5, 3 and 15 MW, and of Sun and Smith's (2015) regression
# for condensing turbines, read at second hand and taken at 100 and 0.08 bar for 10, 30 and 60 MW.
_STEAM = SizeCurve(0.50, 0.89, 6500, 1.1)
# An organic vapour needs far larger blades for the same power, and so loses less when small. This is an assumption.
_ORGANIC = SizeCurve(0.60, 0.88, 60, 0.6)
# These two are assumptions. They pass the 450 C and 51 bar of the 1 MW turbine of Soliman et al. (2021).
_HOTTEST_STEAM_C, _HIGHEST_STEAM_BAR = SizeCurve(400, 565, 2000), SizeCurve(40, 140, 5000, 1.1)

#: The sizes, in kW, over which the efficiencies and the default cost are taken to hold.
STEAM_RANGE_KW, ORGANIC_RANGE_KW = (500.0, 300_000.0), (100.0, 20_000.0)
LOAD_RANGE = (0.2, 1.1)


@si("W", returns="")
def steam_efficiency(rating: Quantity) -> Quantity:
    """The isentropic efficiency of a steam turbine at its design point.

    >>> [round(steam_efficiency(megawatts * 1e6), 2) for megawatts in (0.5, 3, 15, 100)]
    [0.52, 0.62, 0.78, 0.87]
    """
    return _STEAM.at(rating)


@si("W", returns="")
def organic_efficiency(rating: Quantity) -> Quantity:
    """The isentropic efficiency of the turbine of an organic Rankine cycle at its design point."""
    return _ORGANIC.at(rating)


@si("W", returns="K")
def hottest_steam(rating: Quantity) -> Quantity:
    """The hottest steam for which a turbine of this size is usually built."""
    return _HOTTEST_STEAM_C.at(rating) + ZERO_C


@si("W", returns="Pa")
def highest_steam_pressure(rating: Quantity) -> Quantity:
    """The highest pressure for which a steam turbine of this size is usually built."""
    return 1e5 * _HIGHEST_STEAM_BAR.at(rating)


def part_load_factor(load: Quantity) -> Quantity:
    """Isentropic efficiency over that at the design point, at `load` times the design's mass flow.

    This is Patnode's (2006) curve for SEGS VI, read in SAM's source. We take it to hold over `LOAD_RANGE`.
    """
    return 1 - polynomial(load, (0.191, -0.409, 0.218))
