"""A solved flowsheet's streams, as plain numbers."""

from typing import Any, NamedTuple

from pyomo.environ import value
from pyomo.network import Arc, Port

from solardesal.aliases import Records
from solardesal.flowsheets.assembly.plant import Plant
from solardesal.property_packages.algebra import ZERO_C


class Stream(NamedTuple):
    """From one unit's port to another's. A feed has no `source`, and a product or a waste no `destination`."""

    source: Any
    destination: Any
    is_branch: bool = False  # it carries only a part of what leaves its source

    @property
    def port(self) -> Any:
        return self.destination if self.source is None or self.is_branch else self.source

    @property
    def name(self) -> str:
        return f"{self.port.parent_block().local_name}.{self.port.local_name}"

    @property
    def units(self) -> list[str | None]:
        return [None if port is None else port.parent_block().local_name for port in self[:2]]

    @property
    def state(self) -> Any:
        return next(iter(self.port.pressure.values())).parent_block()

    @property
    def flows(self) -> dict[str, float]:
        """kg/s by component."""
        state = self.state
        return {
            name: sum(value(state.get_material_flow_terms(phase, name)) for phase in state.params.phase_list)
            for name in state.params.component_list
        }

    @property
    def salinity(self) -> float | None:
        flows = self.flows
        return flows["TDS"] / (sum(flows.values()) or 1.0) if "TDS" in flows else None

    @property
    def temperature(self) -> float:
        state = self.state
        return state.solved().temperature if hasattr(state, "fluid") else state.temperature.value


def streams_of(plant: Plant) -> list[Stream]:
    """Every flow of matter between, into and out of the plant's units."""
    arcs = plant.fs.component_data_objects(Arc, descend_into=False)
    joined = [Stream(arc.source, arc.destination) for arc in arcs] + [
        Stream(out, into, sum(out is other for other, _ in plant.returns) > 1) for out, into in plant.returns
    ]
    used = {id(port) for stream in joined for port in stream[:2]}
    ports = (port for unit in plant.units for port in unit.component_objects(Port, descend_into=False))
    loose = [
        Stream(None, port) if "inlet" in port.local_name else Stream(port, None)
        for port in ports
        if id(port) not in used
    ]
    return [stream for stream in joined + loose if "pressure" in stream.port.vars]


def stream_table(plant: Plant) -> Records:
    """Flows are means over the time in service."""
    return [
        {
            "stream": stream.name,
            "from": stream.units[0],
            "to": stream.units[1],
            "flow_kg_per_s": sum(stream.flows.values()),
            "temperature_c": stream.temperature - ZERO_C,
            "pressure_bar": stream.state.pressure.value / 1e5,
            "salinity_g_per_kg": None if stream.salinity is None else 1000 * stream.salinity,
        }
        for stream in streams_of(plant)
    ]
