"""The plant `orc-med`."""

from solardesal.flowsheets.parts import Cogeneration, MultiEffect, SolarHeat, SolimanCosts
from solardesal.flowsheets.plants.design import PlantDesign

PLANT = PlantDesign(
    "orc-med",
    "Troughs, an oil store, a toluene cycle and MED",
    [SolarHeat("therminol_vp1"), Cogeneration("toluene"), MultiEffect(heat="cycle"), SolimanCosts()],
)
