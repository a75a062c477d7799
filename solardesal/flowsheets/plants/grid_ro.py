"""The plant `grid-ro`."""

from solardesal.flowsheets.parts import GridPower, ReverseOsmosis
from solardesal.flowsheets.plants.design import PlantDesign

PLANT = PlantDesign(
    "grid-ro", "RO on the grid: the usual choice, as a baseline", [GridPower(), ReverseOsmosis()], is_baseline=True
)
