"""The plant `csp-ro`."""

from solardesal.flowsheets.parts import PowerBlock, ReverseOsmosis, SolarHeat
from solardesal.flowsheets.plants.design import PlantDesign

PLANT = PlantDesign(
    "csp-ro",
    "Troughs, a salt store, a steam cycle and RO",
    [SolarHeat("solar_salt"), PowerBlock("steam"), ReverseOsmosis()],
)
