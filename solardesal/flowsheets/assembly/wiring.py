"""Puts every unit of a plant on its bus, and refuses one that cannot be put on any."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import pyomo.environ as pyomo
from idaes.core import UnitModelBlockData
from pyomo.environ import Expression, Var, units
from pyomo.network import Arc, Port

from solardesal.aliases import Block
from solardesal.dispatch.components import ELECTRICITY, Component
from solardesal.errors import InputError
from solardesal.flowsheets.assembly.connections import declared_by, owners_of
from solardesal.unit_models.base import SolarDesalUnitData
from solardesal.unit_models.power.switchboard import Switchboard
from solardesal.unit_models.water.water_maker import WaterMakerData

if TYPE_CHECKING:
    from solardesal.flowsheets.assembly.hourly_account import HourlyAccountData


def foreign_units(block: Block) -> Iterator[Block]:
    """WaterTAP's and IDAES's units, other than those inside one of ours, which accounts for them."""
    for child in block.component_data_objects(pyomo.Block, descend_into=False):
        if isinstance(child, UnitModelBlockData) and not isinstance(child, SolarDesalUnitData):
            yield child
        elif not isinstance(child, SolarDesalUnitData):
            yield from foreign_units(child)


def components_in(own_units: Sequence[Block], declared: Sequence[Component]) -> list[Component]:
    """Those of the units themselves, and then those that parts declare, which replace their units' own."""
    replaced = {*map(id, owners_of(declared))}
    return [*(x for item in own_units if id(item) not in replaced for x in declared_by(item)), *declared]


def wire_switchboard(fs: Block, own_units: Sequence[Block]) -> None:
    """Add `fs.switchboard`, joined to every unit that uses electricity and every supply whose outlet is still free."""
    foreign = list(foreign_units(fs))
    for item in foreign:
        _give_power_inlet(item)
    loads = [item for item in (*own_units, *foreign) if item.component("power_inlet") is not None]
    outlets = (item.component("outlet") for item in own_units if any(x.bus == ELECTRICITY for x in declared_by(item)))
    supplies = [port.parent_block() for port in outlets if port is not None and not port.arcs()]
    names = {"supplies": [item.local_name for item in supplies], "loads": [item.local_name for item in loads]}
    board = fs.switchboard = Switchboard(**names)
    lines = {item.local_name: (item.outlet, board.component(item.local_name)) for item in supplies}
    lines |= {item.local_name: (board.component(item.local_name), item.power_inlet) for item in loads}
    fs.lines = Arc(list(lines), rule=lambda _, name: dict(zip(("source", "destination"), lines[name], strict=True)))


def _give_power_inlet(item: Block) -> None:
    """Its use is its own `electricity`, if it has been given one, and otherwise its mechanical work."""
    work = (
        item.find_component("control_volume.work")
        if item.component("work_mechanical") is None
        else item.work_mechanical
    )
    if item.component("electricity") is None and work is not None:
        item.electricity = Expression(expr=units.convert(next(iter(work.values())), units.W))
    if (used := item.component("electricity")) is not None and item.component("power_inlet") is None:
        if used.is_indexed() or str(units.get_units(used)) not in ("W", "kg*m**2/s**3"):
            raise InputError(f"The electricity of {item.local_name} is not one mean flow in W. Give it as one.")
        item.power_inlet = Port(initialize={"power": used})


def refuse_unconnected(account: "HourlyAccountData", own_units: Sequence[Block], returns: Sequence[Port]) -> None:
    """Name a unit whose heat, electricity or water the hours would never see. `returns` close loops without an Arc."""
    loads = [item for load in account.loads for item in (load.unit, load.heated, *load.generators) if item is not None]
    counted = {*map(id, (*loads, *owners_of(account.on_buses), *(x.parent_block() for x in returns)))}
    heated = (getattr(item.config, "loads", ()) for item in own_units if id(item) in counted)  # through a manifold
    counted |= {id(item) for items in heated for item in items}
    for item in (*own_units, *foreign_units(account.parent_block())):
        if id(item) not in counted and (flow := _unseen_flow(item)):
            raise InputError(
                f"{item.local_name} {flow}, but is on no bus. Return a component for it from its part's `components`, "
                "or make it the unit of a water maker."
            )


def _unseen_flow(item: Block) -> str | None:
    """Heat that a unit takes from one stream and gives to another stays within the loop or the cycle that it is in."""
    if isinstance(item, WaterMakerData):
        return "makes water"
    if not isinstance(item, SolarDesalUnitData):
        heat = item.find_component("control_volume.heat")
        is_heated = heat is not None and not all(flow.fixed and flow.value == 0 for flow in heat.values())
        return "takes or gives heat" if is_heated else None
    if getattr(item.component("power"), "ctype", None) in (Var, Expression):
        return "makes electricity"
    ports = [port for port in item.component_objects(Port, descend_into=False) if "power" not in port.vars]
    is_piped = any(port.arcs() for port in ports)
    return "takes or gives heat" if item.component("heat_duty") is not None and not is_piped else None
