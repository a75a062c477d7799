"""The plant `med-tvc`."""

from solardesal.flowsheets.parts import MultiEffectTvc, SolarHeat
from solardesal.flowsheets.plants.design import PlantDesign

PLANT = PlantDesign(
    "med-tvc", "A solar field, a two-tank store, and MED with a steam ejector", [SolarHeat(), MultiEffectTvc()]
)
