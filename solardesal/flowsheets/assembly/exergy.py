"""A solved plant's exergy and thermoeconomic tables."""

from collections.abc import Mapping
from typing import Any

from pyomo.environ import value

from solardesal.aliases import Records
from solardesal.costing.thermoeconomics import Transfer, cost_rates, destruction
from solardesal.flowsheets.assembly.streams import Stream, streams_of
from solardesal.property_packages.exergy import Surroundings

_BUS = "switchboard"  # where electricity is pooled, so that every use of it pays one price
_GJ_PER_KWH = 0.0036
_WASTES = ("brine", "cooling_outlet")


def _specific(stream: Stream, around: Surroundings) -> float:
    state = stream.state
    if hasattr(state, "fluid"):
        return around.of_fluid(state.fluid, state.enth_mass.value, state.solved().entropy)
    if stream.salinity is not None:
        return around.of_seawater(stream.temperature, state.pressure.value, stream.salinity)
    return around.of_liquid(state.params.liquid, stream.temperature, state.pressure.value)


def transfers_of(plant: Any, around: Surroundings, made_kw: Mapping[str, float]) -> list[Transfer]:
    """Matter, sunlight and electricity, as means in service. `made_kw` is each unit's useful electricity."""
    streams, fs = streams_of(plant), plant.fs
    arriving = {stream.destination.name: stream.name for stream in streams if stream.destination is not None}
    transfers = []
    for stream in streams:
        # What a unit leaves of a stream that it takes exergy from keeps that stream's cost per exergy.
        port = stream.source if stream.is_branch else stream.port
        spends = port.local_name in ("heating_outlet", "hot_outlet")
        spends = spends and port.parent_block() is not fs.component("condenser")  # which has no other output
        like = arriving[port.name.replace("outlet", "inlet")] if spends else None
        if port.parent_block() is fs.turbine or port is fs.boiler.component("reheat_outlet"):
            like = arriving[fs.turbine.inlet.name]
        kw = sum(stream.flows.values()) * _specific(stream, around) / 1000
        source, destination = stream.units
        transfers.append(Transfer(stream.name, source, destination, kw, port.local_name in _WASTES, like))

    beam = fs.field.dni.value if plant.is_steady else float(plant.weather.column("dni").mean())
    transfers.append(
        Transfer("sunlight", None, "field", beam * fs.field.aperture_area.value * around.of_sunlight() / 1000)
    )
    if (heater := fs.component("backup")) is not None:  # a fuel's exergy is near its lower heating value
        transfers.append(Transfer("fuel", None, "backup", heater.fuel.value / 1000))
    transfers += [Transfer(f"{name}.power", name, _BUS, kw) for name, kw in made_kw.items()]
    if "pv" in made_kw:  # counted from its terminals
        transfers.append(Transfer("pv.input", None, "pv", made_kw["pv"]))
    drawn = {part.local_name: value(part.electricity) / 1000 for part in plant.units if hasattr(part, "electricity")}
    uses = [Transfer(f"{name}.electricity", _BUS, name, kw) for name, kw in drawn.items()]
    if plant.sells_power:
        uses.append(Transfer("net power", _BUS, None, sum(made_kw.values()) - sum(drawn.values())))
    largest = max(uses, key=lambda use: use.kw)
    return transfers + [use if use is largest else use._replace(priced_as=largest.name) for use in uses]


def exergy_tables(transfers: list[Transfer], usd_per_hour: Mapping[str, float]) -> dict[str, Records]:
    """`usd_per_hour` is each unit's cost for an hour in service."""
    rates = cost_rates(transfers, {**usd_per_hour, _BUS: 0.0})
    by_unit = [
        {"unit": name, "destroyed_kw": destruction(transfers, name), "usd_per_hour": cost}
        for name, cost in usd_per_hour.items()
    ]
    by_stream = [
        {
            "stream": item.name,
            "from": item.source,
            "to": item.destination,
            "exergy_kw": item.kw,
            "usd_per_hour": rate,
            "usd_per_gj": rate / item.kw / _GJ_PER_KWH if abs(item.kw) > 1e-9 else 0.0,
        }
        for item, rate in zip(transfers, rates, strict=True)
    ]
    return {"exergy_by_unit": by_unit, "exergy_by_stream": by_stream}
