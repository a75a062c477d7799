"""The plant `steam-med`."""

from solardesal.flowsheets.parts import Cogeneration, MultiEffect, SolarHeat, SolimanCosts
from solardesal.flowsheets.plants.design import PlantDesign

PLANT = PlantDesign(
    "steam-med",
    "Troughs, a salt store, a steam cycle and MED",
    [SolarHeat("solar_salt"), Cogeneration("steam"), MultiEffect(heat="cycle"), SolimanCosts()],
)
