"""A solved flowsheet's electric lines, as plain numbers."""

from typing import TYPE_CHECKING

from pyomo.environ import value
from pyomo.network import Arc

from solardesal.aliases import Records
from solardesal.dispatch.components import ELECTRICITY, Demand, Generator, Store
from solardesal.flowsheets.assembly.connections import as_flow, owners_of

if TYPE_CHECKING:
    from solardesal.flowsheets.assembly.plant import Plant


def electricity_table(plant: "Plant") -> Records:
    """Each Arc that carries power, and each other flow to or from the switchboard, as means in service.

    The grid's is net of exports.
    """
    arcs = [arc for arc in plant.fs.component_data_objects(Arc, descend_into=False) if "power" in arc.source.vars]
    lines = [
        (x.source.parent_block().local_name, x.destination.parent_block().local_name, x.source.power) for x in arcs
    ]
    if plant.has_account and (board := (account := plant.fs.account).config.switchboard) is not None:
        name, wired = board.local_name, {id(port.parent_block()) for arc in arcs for port in arc.ports}
        lines += [(item.local_name, name, item.power) for load in account.loads for item in load.generators]
        for item in (item for item in account.on_buses if item.bus == ELECTRICITY and not isinstance(item, Store)):
            if not wired & {*map(id, owners_of([item]))}:
                flow = as_flow(item, item.output if isinstance(item, Generator) else item.mean)
                lines.append((name, item.name, flow) if isinstance(item, Demand) else (item.name, name, flow))
    return [{"from": source, "to": target, "power_kw": value(watts) / 1000} for source, target, watts in lines]
