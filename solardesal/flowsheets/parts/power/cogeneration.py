"""A Rankine cycle whose exhaust heats a water maker, and whose surplus power is sold."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from pydantic import create_model

from solardesal.errors import InputError
from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Decision
from solardesal.flowsheets.assembly.part import Part
from solardesal.flowsheets.inputs import Demand
from solardesal.flowsheets.parts.power.cycle_settings import DesignPointField, TailDesign
from solardesal.flowsheets.parts.power.power_block import PowerBlock
from solardesal.flowsheets.parts.power.typical_cycle import Usual
from solardesal.property_packages import rankine
from solardesal.property_packages.algebra import ZERO_C, unit
from solardesal.settings import Section

if TYPE_CHECKING:
    import pandas as pd

    from solardesal.flowsheets.parts.water.maker import Maker

_TYPICAL_CONDENSING_C = 72.0
_KWH_PER_M3 = 15.0  # of electricity made on the way to each m3 of distillate, for a first idea of the turbine's size


def is_sized_for_both(inputs: Any) -> bool:
    """Whether there is a demand for power, and one for water too."""
    demand = inputs.demand
    wants_water = demand.capacity_m3_per_day != Demand().capacity_m3_per_day or demand.reliability or demand.file
    return demand.net_power_kw is not None and bool(wants_water or inputs.design.tail_condensing_c)


class Cogeneration(PowerBlock):
    """A cycle that condenses in the maker with `heat="cycle"`. The two start, run and stop together.

    Sized for both water and power, its turbine gets a tail and a condenser for the steam that the maker does not take.
    """

    usual_steam = Usual(550.0, 450.0, 50.85)

    @property
    def sells_power(self) -> bool:
        return True

    def sections(self) -> dict[str, type[Section]]:
        own = super().sections()
        design = create_model("Design", __base__=(TailDesign, own["design"]))
        return {"demand": own["demand"], "field": DesignPointField, "cycle": own["cycle"], "design": design}

    def check_joins(self, parts: Sequence[Part]) -> None:
        super().check_joins(parts)
        if sum(getattr(part, "heat_from", None) == "cycle" for part in parts) != 1:
            raise InputError("Cogeneration needs exactly one water maker with heat='cycle' to condense its exhaust.")

    def check(self, inputs: Any) -> None:
        self.check_cycle(inputs, condensing="design.tail_condensing_c")
        self.check_sales(inputs)
        inputs.require_rising("design.tail_condensing_c", "design.condensing_c")
        if not is_sized_for_both(inputs):
            because = "until both demand.net_power_kw and demand.capacity_m3_per_day call for a condenser"
            inputs.require_unset("design.tail_condensing_c", "cycle.cooling", because=because)
            if inputs.demand.net_power_kw is not None:
                inputs.require_unset("design.nameplate", because="while demand.net_power_kw alone sizes the plant")
        elif getattr(inputs.cost, "basis", "default") != "default":
            raise InputError("This cost.basis has no price for a condenser. Size the plant for water or for power.")
        if inputs.field.design_point_dni_w_per_m2 is None:
            return inputs.require_unset("field.design_point", because="without field.design_point_dni_w_per_m2")
        hourly = (
            key for key, _ in inputs.fields() if key.rpartition(".")[2].startswith(("turndown", "start_", "standby"))
        )
        unused = ("weather.", "storage.", "design.storage", "backup.", "power.", "demand.reliability", "feed.monthly")
        inputs.require_unset(*unused, *hourly, because="at a design point")
        if inputs.cycle.cooling == "air" and inputs.cycle.air_c is None:
            raise InputError("A design point has no weather from which to take the cooling air. Set cycle.air_c.")

    # What its maker uses

    @property
    def package(self) -> Any:
        return self.fs.working

    def typical_c(self, most_c: float, least_c: float) -> float:
        return self.pinned("condensing_c") or min(max(_TYPICAL_CONDENSING_C, least_c), most_c)

    def serve(self, part: "Maker", load: Any, heating_c: float) -> None:
        self.maker, self._condensing_c = part, heating_c

    # Building

    @property
    def rough_kw(self) -> float:
        kilowatts = self.inputs.demand.net_power_kw
        if kilowatts is None:
            return _KWH_PER_M3 * self.rough_m3_per_hour
        return 1.1 * kilowatts + 2 * self.rough_m3_per_hour * self.has_tail

    def usual_layout(self) -> tuple[int, int]:
        return super().usual_layout()[0], 0  # the exhaust is warm enough to stay dry without a reheat

    def build(self) -> None:
        self.has_tail = is_sized_for_both(self.inputs)
        super().build()

    def join(self) -> None:
        fs, cycle, load = self.fs, self.inputs.cycle, self.maker.load
        condensing_c = [self._condensing_c]
        if self.has_tail:
            typical_c = min(self.add_condenser("tail_condensing_c"), self._condensing_c - 1)
            condensing_c.append(self.pinned("tail_condensing_c") or typical_c)
            self.decide(tail_condensing_c=Decision(fs.condenser.temperature_heating, typical_c, ZERO_C))
        self.close_cycle(self.maker.unit, *condensing_c)
        load.heated, load.running, load.generators = fs.boiler, fs.boiler.capacity_factor, [fs.turbine]
        load.followers += self.followers
        load.start_hours = max(load.start_hours, cycle.start_hours)  # they warm up side by side
        load.start_heat_hours += cycle.start_heat_hours
        load.generator_standby_share = cycle.standby_share
        self.plant.is_sized_for_water = self.has_tail or self.inputs.demand.net_power_kw is None

    def close(self) -> None:
        fs = self.fs
        fs.net_power = m.Expression(expr=fs.turbine.power - self.plant.electricity, doc="Mean net electricity")
        about = "the minimum net power, 0 kW"
        m.add_limit(fs, "own_power", about, 100 * fs.net_power / fs.turbine.power, design_only=True)
        if (kilowatts := self.inputs.demand.net_power_kw) is not None:
            self.size_by("net_power", fs.net_power == 1000 * kilowatts * unit("W") * self.maker.unit.capacity_factor)

    # Solving

    def prepare_circuit(self, cycle: rankine.Rankine) -> None:
        maker, kilowatts = self.maker.unit, self.inputs.demand.net_power_kw
        self.maker.prepare()
        if self.has_tail:
            return self.circuit.prepare(cycle, *self._flow_and_tail(cycle))
        if kilowatts is not None:
            gross = maker.heating_flow.value / cycle.exhaust_share * cycle.net_work
            net = max(gross - maker.electricity.value, 0.2 * gross) / maker.capacity_factor.value
            m.guess(maker.capacity, maker.capacity * 1000 * kilowatts / net)
            self.maker.prepare()
        self.circuit.prepare(cycle, maker.heating_flow.value / cycle.exhaust_share)

    def _flow_and_tail(self, cycle: rankine.Rankine) -> tuple[float, float]:
        """The boiler's mean flow and the tail's opening (or, negative, the bypass) that give both heat and power."""
        maker, least = self.maker.unit, self.fs.turbine.min_tail_share.value
        heat = m.value(maker.heat_duty * maker.capacity_factor)
        power = 1030 * self.inputs.demand.net_power_kw * maker.capacity_factor.value + maker.electricity.value
        latent = cycle.cooled_enthalpy - cycle.condensate.enthalpy
        colder = self.cycle_at(self.fs.condenser.temperature_heating.value)
        extra = colder.efficiency * cycle.heat - cycle.net_work  # about what a kg gives in the tail
        work, given = cycle.net_work + least * extra, (cycle.exhaust_share - least) * latent
        if (lacking := power / heat * given - work) > 0:
            gap = lacking / (extra + power / heat * latent)
            return power / (work + gap * extra), gap
        return (power + heat) / (work + given), max(lacking / (work * (1 + power / heat)), -0.8)

    # Reporting

    def reference_power(self) -> float:
        """The reference has the same heat and turbine inlet, and the sea to cool it."""
        boiler, inputs = self.fs.boiler, self.inputs
        cooled = inputs.feed.temperature_c + inputs.cycle.reference_approach_k + ZERO_C
        cycle = self.cycle_at(min(cooled, self.condenser.temperature_heating.value))
        return cycle.efficiency * m.value(boiler.heat_duty * boiler.capacity_factor)

    @property
    def net_power_kw(self) -> float:
        return m.value(self.fs.net_power / self.maker.unit.capacity_factor) / 1000

    def figures(self, hours: "pd.DataFrame") -> dict[str, Any]:
        figures, turbine = super().figures(hours), self.fs.turbine
        if self.has_tail:
            figures["condenser_steam_share"] = m.value(turbine.min_tail_share + turbine.tail_opening)
            figures["bypass_steam_share"] = turbine.bypass_share.value
        return figures

    def warnings(self) -> list[str]:
        notes, demand = super().warnings(), self.inputs.demand
        if self.has_tail and (share := self.fs.turbine.bypass_share.value) > 0.01:
            notes.append(
                f"The distiller needs more steam than the power does, so {share:.0%} of it bypasses the turbine. "
                "The same heat could make more power: raise demand.net_power_kw, or leave it out."
            )
        elif not self.plant.is_sized_for_water and "capacity_m3_per_day" in demand.model_fields_set:
            notes.append(
                "The plant is sized for demand.net_power_kw alone, because demand.capacity_m3_per_day is at its "
                "default. To size it for that much water too, pin design.tail_condensing_c."
            )
        if self.inputs.is_off_grid and (unused := m.value(self.fs.net_power / self.fs.turbine.power)) > 0.5:
            notes.append(
                f"Off the grid, {unused:.0%} of the turbine's power has no use. A plant with no turbine, such as med "
                "with power.off_grid, is likely to cost less."
            )
        return notes
