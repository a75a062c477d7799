"""Costing methods of the units that dispose of brine."""

from typing import Any

from solardesal.costing.blocks import add_costs, prices
from solardesal.costing.still import basin_capital
from solardesal.property_packages.algebra import unit

OUTFALL_MAX_M3_PER_DAY = 200_000.0


def cost_outfall(blk: Any) -> None:
    """The capital follows the peak flow, in m3/d.

        capital = a flow^b

    It holds to 200,000 m3/d. A pipeline to the shore is not included.
    """
    price = prices(blk, "outfall")
    add_costs(blk, price.usd * (blk.unit_model.capacity / unit("m**3/day")) ** price.exponent)


def cost_brine_fee(blk: Any) -> None:
    """The unit's own `price` on each m3 of brine."""
    fee = blk.unit_model
    add_costs(blk, None, variable=fee.price * blk.costing_package.base_currency * fee.flow)


def cost_injection_wells(blk: Any) -> None:
    """The capital of each well follows its depth and its bore.

        capital = a + depth * (b + c * bore)

    It holds from 760 to 3050 m. The pump's electricity is paid for too.
    """
    wells, price = blk.unit_model, prices(blk, "injection")
    each = price.well_usd + wells.depth * (price.depth_usd_per_m + price.bore_usd_per_m2 * wells.bore)
    add_costs(blk, wells.number_wells * each)
    blk.costing_package.cost_flow(wells.electricity, "electricity")


def cost_evaporation_pond(blk: Any) -> None:
    """Clearing, dikes, liner, fence and road on the whole area, each a power of one pond's acres, and new liners.

    The land is not included, since a plant pays for all of its land at `project.land_usd_per_m2`.
    """
    pond, price = blk.unit_model, prices(blk, "pond")
    acres = pond.acres_per_pond
    liner = pond.land_area * price.liner_usd_per_m2 * acres**0.1516
    works = (
        price.clearing_usd_per_m2
        + price.dikes_usd_per_m2 * acres**-0.369
        + price.fence_usd_per_m2 * acres**-0.423
        + price.road_usd_per_m2 * acres**-0.424
    )
    add_costs(blk, liner + pond.land_area * works, fixed=price.liner_replacement_share * liner)


def cost_brine_still(blk: Any) -> None:
    """Basins, pumps, tanks and labour, as for the plant `still`. Its pumps' electricity is paid.

    The stills' own share for upkeep is left out, since the plant pays maintenance and insurance on all its units.
    """
    still, price = blk.unit_model, prices(blk, "still")
    add_costs(blk, basin_capital(price, still.total_area), price.labour_usd_per_m2_year * still.total_area)
    blk.costing_package.cost_flow(still.electricity, "electricity")
