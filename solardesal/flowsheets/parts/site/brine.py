"""Where the brine and the spent cooling water go, which every plant has."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.part import Part, Stage
from solardesal.flowsheets.parts.solar.washing import washing_of
from solardesal.property_packages.algebra import ZERO_C, unit
from solardesal.property_packages.seawater import density
from solardesal.settings import Section, setting

if TYPE_CHECKING:
    import pandas as pd

_PRICES = {"outfall": "outfall_", "well": "injection_", "pond": "pond_", "still": "still_"}
_OF_THE_STILL_PLANT = ("still_chemicals", "still_disposal", "still_fixed")
_STILL_DEPTH = 0.01  # m: the shallowest filling that covers a real basin, which makes the most water


class BrineInputs(Section):
    disposal: Literal["outfall", "well", "pond", "still"] = setting(
        "outfall", "Where the brine goes: to the sea, down deep wells, to evaporation ponds, or to basin stills"
    )
    fee_usd_per_m3: float = setting(0.0, "Fee on each m3 of brine, on top of the works that dispose of it", 0, 1000)
    well_depth_m: float = setting(762.0, "Depth of each injection well", 100, 6000)
    well_pressure_bar: float = setting(5.0, "Pressure at the head of an injection well", 0, 300)
    well_flow_m3_per_day: float = setting(76_000.0, "Largest flow of brine that one injection well takes", 10, 76_000)
    pond_rain_mm_per_year: float | None = setting(None, "Rain on the ponds, which the weather file lacks", 0, 12_000)
    pond_relative_humidity: float | None = setting(
        None, "Mean relative humidity at the ponds, as a fraction; if not given, judged from the nights", 0.05, 1
    )


class BrineDisposal(Part):
    """One unit for all the plant's brine, by `brine.disposal`. Cooling water always returns through an outfall."""

    cost_groups = ("outfall", "injection", "pond", "still")
    declared_makers: Sequence[Any] = ()

    def meet(self, parts: Sequence[Part]) -> None:
        self.declared_makers = [part for part in parts if part.stage is Stage.MAKER]

    def sections(self) -> dict[str, type[Section]]:
        return {"brine": BrineInputs}

    def _has_brine(self, inputs: Any) -> bool:
        return not self.declared_makers or any(maker.leaves_brine(inputs) for maker in self.declared_makers)

    def check(self, inputs: Any) -> None:
        if (basis := getattr(inputs.cost, "basis", "default")) != "default":
            inputs.require_unset("brine.", because=f"while cost.basis is {basis}, which has no price for it")
        if not self._has_brine(inputs):
            inputs.require_unset("brine.", because="on stills that run to dryness. Set their blowdown_g_per_kg")
        for kind in {"well", "pond"} - {inputs.brine.disposal}:
            inputs.require_unset(f"brine.{kind}_", because=f"until brine.disposal is {kind}")
        on_the_year = inputs.brine.disposal in ("pond", "still")
        if on_the_year and getattr(getattr(inputs, "field", None), "design_point_dni_w_per_m2", None) is not None:
            inputs.require_unset("brine.disposal", because="at a design point, which has no weather to dry the brine")

    def prices_used(self, inputs: Any) -> list[str]:
        starts = ("outfall_", _PRICES[inputs.brine.disposal]) if self._has_brine(inputs) else ()
        keys = super().prices_used(inputs)
        return [key for key in keys if key.startswith(starts) and not key.startswith(_OF_THE_STILL_PLANT)]

    # Building

    def build(self) -> None:
        self.sinks: list[Any] = []
        self.loads: list[Any] = []

    def components(self) -> list[Any]:
        return self.loads

    def finish(self) -> None:
        inputs = self.inputs
        if not self.plant.knows_its_feed:
            return inputs.require_unset("brine.", because="for a water maker that has no seawater ports")
        if getattr(inputs.cost, "basis", "default") != "default":
            return
        if inputs.brine.fee_usd_per_m3:
            self._add_fee()
        brine, to_sea = [self._brine()] if self._has_brine(inputs) else [], self._cooling_water()
        if inputs.brine.disposal == "outfall":
            to_sea += brine
        elif brine:
            self._add(*self._inland_unit(), brine)
        if to_sea:
            self._add("outfall", m.Outfall(), to_sea)

    def _add_fee(self) -> None:
        """The brine's volume is that at 25 C."""
        fee, (_, tonnes, salt) = m.BrineFee(), self._brine()
        self.fs.brine_fee = fee
        fee.price.fix(self.inputs.brine.fee_usd_per_m3)
        lighter = 1000 * unit("kg/m**3") / density((ZERO_C + 25) * unit("K"), salt / tonnes)
        fee.volume = m.Constraint(expr=fee.flow == tonnes * lighter)

    def _brine(self) -> tuple[Any, Any, Any]:
        """Its peak flow, its mean flow and its mean salt, in tonnes a day: all that is fed, less all that is made."""
        from solardesal.costing.trains import repeats

        makers = self.plant.makers
        first = [maker for maker in makers if maker.upstream is None]
        fed = [maker.rated_feed * maker.share_fed for maker in first]
        mean = sum(fed) - sum(maker.nameplate * maker.share_fed for maker in makers)
        salt = sum(flow * maker.salinity_fed for flow, maker in zip(fed, first, strict=True))
        salt -= sum(maker.salt_passed for maker in makers)
        peak = sum(maker.rated_brine for maker in first)
        if later := [maker.rated_intake - maker.nameplate for maker in makers if maker.upstream is not None]:
            peak *= repeats(sum(later), peak)  # a maker that empties a buffer may let out more than the first does
        return peak, mean, salt

    def _cooling_water(self) -> list[tuple[Any, Any, Any]]:
        """Likewise for each flow that is drawn from the source only to cool."""
        flows = [flow for part in self.plant.parts for flow in part.cooling_water]
        flows += [
            (maker.rated_intake - maker.rated_feed, maker.load.running)
            for maker in self.plant.makers
            if maker.upstream is None and maker.unit.component("cooling_outlet") is not None and not maker.cooling_water
        ]
        salinity = self.plant.makers[0].salinity_fed
        return [(rated, rated * running, rated * running * salinity) for rated, running in flows]

    def _inland_unit(self) -> tuple[str, Any]:
        from solardesal.hourly import StillDesign

        settings, weather = self.inputs.brine, self.plant.weather
        if settings.disposal == "well":
            return "injection_wells", m.InjectionWells()
        if settings.disposal == "pond":
            rain, humidity = settings.pond_rain_mm_per_year or 0.0, settings.pond_relative_humidity
            return "pond", m.EvaporationPond(weather=weather, rain_mm_per_year=rain, relative_humidity=humidity)
        design = StillDesign(initial_water_depth=_STILL_DEPTH, glass_cleanliness=washing_of(self.inputs).cleanliness)
        return "brine_still", m.BrineStill(weather=weather, design=design)

    def _add(self, name: str, sink: Any, flows: list[tuple[Any, Any, Any]]) -> None:
        self.fs.add_component(name, sink)
        self.sinks.append(sink)
        peak, mean, salt = map(sum, zip(*flows, strict=True))
        in_kg_per_s = unit("kg/s") / (86.4 * unit("m**3/day"))
        sink.capacity_factor.unfix()
        sink.water_sent = m.Constraint(expr=sink.flow_water == (mean - salt) * in_kg_per_s)
        sink.salt_sent = m.Constraint(expr=sink.flow_salt == salt * in_kg_per_s)
        sink.in_step = m.Constraint(expr=sink.capacity_factor == mean / peak)
        settings = self.inputs.brine
        if name == "injection_wells":
            sink.depth.fix(settings.well_depth_m)
            sink.injection_pressure.fix(1e5 * settings.well_pressure_bar)
            sink.max_well_flow.fix(settings.well_flow_m3_per_day)
        elif name == "pond":
            sink.availability.fix(self.inputs.finance.availability)
        elif name == "brine_still":
            sink.share_used = m.variable("", "Share of the distillate that is not spilled", 1.0)
            rates = {"nameplate": sink.flow_vol_product, "running": sink.share_used, "own_power": sink.electricity}
            self.loads = [m.Load(sink, turndown=0.0, shape=sink.hourly_shape, **rates)]

    def set_prices(self) -> None:
        if (pond := self.fs.component("pond")) is not None:
            pond.lifetime.fix(self.inputs.finance.lifetime_years)

    def prepare(self) -> None:
        for sink in self.sinks:
            m.evaluate(sink.water_sent, sink.salt_sent, sink.in_step)
            sink.prepare()
        if (fee := self.fs.component("brine_fee")) is not None:
            m.evaluate(fee.volume)
            fee.prepare()

    # Reporting

    def figures(self, hours: "pd.DataFrame") -> dict[str, Any]:
        if not self.plant.knows_its_feed or getattr(self.inputs.cost, "basis", "default") != "default":
            return {}
        _, mean, salt = (m.value(flow) for flow in self._brine())
        days = 365 * self.inputs.finance.availability
        if not self._has_brine(self.inputs):
            return {"salt_t_per_year": days * salt}
        figures = {"brine_t_per_year": days * mean, "brine_g_per_kg": 1000 * salt / mean}
        if (outfall := self.fs.component("outfall")) is not None:
            figures["outfall_m3_per_day"] = outfall.capacity.value
        if (wells := self.fs.component("injection_wells")) is not None:
            figures["injection_wells"] = m.value(wells.number_wells)
        if (pond := self.fs.component("pond")) is not None:
            figures |= {
                "pond_m2": pond.area_wet.value,
                "pond_evaporation_mm_per_year": 1000 * pond.net_evaporation.value,
            }
        if (still := self.fs.component("brine_still")) is not None:
            share = m.value(still.flow_vol_product * still.share_used / self.plant.made)
            figures |= {"brine_still_m2": still.total_area.value, "brine_still_water_share": share}
        return figures | ({"salt_t_per_year": days * salt} if self.inputs.brine.disposal in ("pond", "still") else {})

    def warnings(self) -> list[str]:
        inputs, notes = self.inputs, []
        if inputs.brine.disposal == "pond" and inputs.brine.pond_rain_mm_per_year is None:
            notes.append(
                "No rain is counted on the ponds, so they may be far too small. Set brine.pond_rain_mm_per_year."
            )
        if inputs.brine.disposal != "outfall" and (outfall := self.fs.component("outfall")) is not None:
            notes.append(
                f"The plant also draws and returns up to {outfall.capacity.value:,.0f} m3/d of cooling water, so it "
                "needs a sea, a lake or a river. An outfall for that water is costed; a cooling tower is not modelled."
            )
        dries = inputs.brine.disposal == "still" or not self._has_brine(inputs)
        is_paid = inputs.brine.fee_usd_per_m3 or any(price for key, price in inputs.cost if "_disposal_" in key)
        if dries and not is_paid:
            notes.append("Cleaning the dry salt out of the stills and carting it away is not costed.")
        if inputs.brine.disposal == "still":
            notes.append(
                "The brine stills are sized on the year's mean. Storing winter's brine for summer is not costed."
            )
        return notes
