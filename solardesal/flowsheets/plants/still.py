"""The plant `still`."""

from solardesal.flowsheets.parts import BasinStills
from solardesal.flowsheets.plants.design import PlantDesign

PLANT = PlantDesign("still", "Basin stills", [BasinStills()])
