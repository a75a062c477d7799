"""The second pass of a reverse-osmosis train, in closed form."""

from typing import Any

from pyomo.environ import Block, Constraint, Expression, log

from solardesal.property_packages import seawater
from solardesal.property_packages.algebra import unit
from solardesal.unit_models.base import parameter, variable
from solardesal.unit_models.water.ro_membranes import MEMBRANES, salt_ageing, water_ageing

POLARISATION = 1.2  # an assumption: the most that designers allow
OSMOTIC_PA = 810e5  # for each unit of mass fraction: van 't Hoff's law for dilute sodium chloride at 25 C
_MEAN_FRICTION = 1.5e5 * unit("Pa")  # an assumption: half of the loss along two stages
_DENSITY = seawater.PRODUCT_DENSITY * unit("kg/m**3")


def add_second_pass(train: Any, salinity_in: Any) -> Any:
    """Add `train.second_pass`, brackish membranes that treat first-pass permeate of this salinity.

    Its feed is so dilute that the flux is nearly even, so each part of the membrane passes the same share of the salt
    beside it, and the balance along the vessels can be integrated:

        passage = B polarisation / (flux + B polarisation)
        salt_returned = (1 - recovery) ** passage
        pressure = flux / A + polarisation * mean osmotic pressure + friction
    """
    stage = train.second_pass = Block()
    element = MEMBRANES["brackish"]
    stage.recovery = parameter("", "Permeate over feed of the second pass (an assumption)", 0.9)
    stage.flux = parameter("kg/m**2/hour", "Mean flux of the second pass (an assumption)", 34.0)
    stage.water_permeability = parameter("m/s/Pa", "When new, at 25 C", element.water_l_per_m2_h_bar / 3.6e11)
    stage.salt_permeability = parameter("m/s", "When new, at 25 C", element.salt_l_per_m2_h / 3.6e6)
    stage.salt_returned = variable("", "Share of the salt fed that leaves in the concentrate", 0.98)
    stage.pressure_rise = variable("Pa", "Pressure that the pump of the second pass adds", 15e5)

    velocity = stage.flux / (3600 * unit("s/hour")) / _DENSITY
    leak = stage.salt_permeability * train.warmth * salt_ageing(train.age) * POLARISATION
    stage.salt_balance = Constraint(expr=stage.salt_returned == (1 - stage.recovery) ** (leak / (velocity + leak)))
    mean_salinity = -salinity_in * log(1 - stage.recovery) / stage.recovery
    stage.water_transport = Constraint(
        expr=stage.pressure_rise
        == velocity / (stage.water_permeability * train.warmth * water_ageing(train.age))
        + POLARISATION * OSMOTIC_PA * unit("Pa") * mean_salinity
        + _MEAN_FRICTION
    )
    stage.work = Expression(expr=stage.pressure_rise / _DENSITY / train.pump.efficiency_pump[0], doc="Per kg fed")
    return stage
