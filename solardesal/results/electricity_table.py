"""A solved flowsheet's electric lines, as plain numbers."""

from typing import TYPE_CHECKING

from pyomo.environ import value
from pyomo.network import Arc

from solardesal.aliases import Records

if TYPE_CHECKING:
    from solardesal.flowsheets.assembly.plant import Plant


def electricity_table(plant: "Plant") -> Records:
    """Each Arc that carries power, and each generator. Powers are means in service; the grid's is net of exports."""
    lines = [
        (arc.source.parent_block(), arc.destination.parent_block(), arc.source.power)
        for arc in plant.fs.component_data_objects(Arc, descend_into=False)
        if "power" in arc.source.vars
    ]
    if plant.has_account and (board := plant.fs.account.config.switchboard) is not None:
        lines += [(item, board, item.power) for load in plant.fs.account.loads for item in load.generators]
    return [
        {"from": source.local_name, "to": destination.local_name, "power_kw": value(watts) / 1000}
        for source, destination, watts in lines
    ]
