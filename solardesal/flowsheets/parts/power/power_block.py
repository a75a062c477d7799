"""A Rankine cycle as a part of a plant: a boiler, a turbine, a pump, a condenser, and whatever preheats the feed."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Literal

from pydantic import create_model

from solardesal.costing.ledger import Ledger
from solardesal.errors import InputError
from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Decision
from solardesal.flowsheets.assembly.part import Part, Stage
from solardesal.flowsheets.parts.power import cycle_settings
from solardesal.flowsheets.parts.power.cycle_accounts import CycleAccounts
from solardesal.flowsheets.parts.power.typical_cycle import (
    Usual,
    typical_cycle,
    typical_return,
    usual_extraction,
    usual_layout,
)
from solardesal.property_packages import rankine
from solardesal.property_packages.algebra import ZERO_C, unit
from solardesal.settings import Section

if TYPE_CHECKING:
    import pandas as pd

    from solardesal.aliases import Records
    from solardesal.flowsheets.assembly.loads import Load

_TYPICAL_APPROACH = {"sea": 15.0, "air": 20.0}  # K from the coolant to the condensing steam
_COLDEST_CONDENSER_C = 30.0  # steam at 1.25 inches of mercury, the least back pressure of SAM's trough plant
_DRY_ENOUGH_C = 380.0  # pinned steam below this may be too wet at the pressure that keeps salt from freezing
_TOKEN_RECUPERATOR = 0.06  # an effectiveness just above the least allowed
_TYPICAL_RUNNING = 0.7  # mean load over rated load, for a first idea of the turbine's size


class PowerBlock(CycleAccounts):
    """A cycle with a condenser in the sea or the air, which drives the plant's water makers and follows their load.

    It is rated for all the makers, for the plant's pumps, and for any `demand.net_power_kw`, which is sold. With
    `power.pv_share`, PV serves the makers first. The grid, or off the grid PV and a battery, serves only the
    auxiliaries, in the hours when the cycle cannot.

    Args:
        fluid: "steam", which needs `SolarHeat("solar_salt")`, or "toluene", which needs `SolarHeat("therminol_vp1")`.
    """

    stage = Stage.BLOCK
    cost_groups = ("power",)
    load: "Load | None" = None  # in the hourly dispatch, for a cycle that has hours of its own
    usual_steam = Usual(550.0, 520.0, 80.0)
    has_tail = False

    def __init__(self, fluid: Literal["steam", "toluene"] = "steam") -> None:
        self.fluid_name, self.recuperated = fluid, fluid != "steam"

    @property
    def sells_power(self) -> bool:
        return self.inputs.demand.net_power_kw is not None

    def sections(self) -> dict[str, type[Section]]:
        cycle = cycle_settings.OilSettings if self.recuperated else cycle_settings.CycleSettings
        return {
            "demand": cycle_settings.PowerDemand,
            "cycle": create_model("Cycle", __base__=(cycle_settings.SaleSettings, cycle)),
            "design": cycle_settings.OrcDesign if self.recuperated else cycle_settings.SteamDesign,
            "power": cycle_settings.PvShare,
        }

    def check_joins(self, parts: Sequence[Part]) -> None:
        medium = "therminol_vp1" if self.recuperated else "solar_salt"
        if not any(getattr(part, "medium", None) == medium for part in parts):
            raise InputError(f"A {self.fluid_name} cycle needs the part SolarHeat({medium!r}). Add it to the plant.")
        if any(getattr(part, "heat_from", None) == "supply" for part in parts):
            raise InputError("A maker cannot share a cycle's hot liquid. Use Cogeneration, and heat='cycle'.")

    def check(self, inputs: Any) -> None:
        self.check_cycle(inputs, condensing="design.condensing_c")
        inputs.require_unset("cycle.reference", because="unless the cycle's exhaust heats a distiller")
        if inputs.power.pv_share:
            inputs.require_unset("design.pv_kw", because="while power.pv_share sizes the array")
        if inputs.demand.net_power_kw is None:
            return inputs.require_unset("cycle.cost_split", "cycle.power_price", because="without demand.net_power_kw")
        if inputs.power.pv_share:
            raise InputError("A cycle that sells power runs whatever the PV makes. Drop power.pv_share, or the sale.")
        self.check_sales(inputs)

    def check_cycle(self, inputs: Any, condensing: str) -> None:
        """`condensing` is the key that pins the temperature of the condenser that the sea or the air cools."""
        cycle_settings.check_cycle(inputs)
        if inputs.cycle.cooling == "sea":
            inputs.require_unset("cycle.air_c", because="until cycle.cooling is air")
        inputs.require_rising("feed.temperature_c" if inputs.cycle.cooling == "sea" else "cycle.air_c", condensing)
        if not self.recuperated:
            inputs.require_rising("design.extraction_bar", "design.turbine_inlet_bar")

    def prices_used(self, inputs: Any) -> list[str]:
        return [key for key in super().prices_used(inputs) if inputs.cycle.cooling == "air" or "air_cooler" not in key]

    def check_sales(self, inputs: Any) -> None:
        inputs.require_unset("power.export", because="here: power is sold at cycle.power_price_usd_per_kwh")
        if inputs.objective == "payback":
            inputs.require_unset("cycle.cost_split", because="on a payback, which counts the cash from power sales")
        if inputs.is_off_grid:
            unused = ("cycle.cost_split", "cycle.power_price", "cycle.reference", "demand.net_power_kw")
            inputs.require_unset(*unused, because="off the grid, where no power is sold")

    # Building

    @property
    def rough_m3_per_hour(self) -> float:
        """A first idea of the plant's water at full load."""
        given = getattr(self.inputs.design, "nameplate_m3_per_day", None)
        return (given or self.inputs.demand.capacity_m3_per_day / _TYPICAL_RUNNING) / 24

    @property
    def rough_kw(self) -> float:
        """A first idea of the turbine's rating, from the inputs alone, for makers that use 3 kWh/m3."""
        return 3 * self.rough_m3_per_hour + (self.inputs.demand.net_power_kw or 0)

    @property
    def given_efficiency(self) -> float | None:
        """The turbine's, unless it follows the size. A paper's cost basis comes with that paper's turbine."""
        is_paper = getattr(self.inputs.cost, "basis", "default") != "default"
        return self.inputs.cycle.turbine_efficiency or (rankine.Efficiencies().turbine if is_paper else None)

    def usual_layout(self) -> tuple[int, int]:
        """The numbers of feed heaters and of reheats, where neither is pinned."""
        return usual_layout(self.rough_kw)

    def _choose_layout(self) -> rankine.Layout:
        """A turbine of given efficiency is the user's own, and gets no heaters or reheat unless they are pinned."""
        if self.recuperated:
            return rankine.Layout()
        usual = self.usual_layout() if self.given_efficiency is None else (0, 0)
        names = ("feed_heaters", "reheats")
        counts = [n if self.pinned(name) is None else self.pinned(name) for name, n in zip(names, usual, strict=True)]
        self.plant.also_designed |= dict(zip(names, counts, strict=True))
        if not any(counts):
            because = "in a cycle with no feed heaters and no reheat. Set design.feed_heaters or design.reheats"
            self.inputs.require_unset("design.extraction_bar", because=because)
        elif getattr(self.inputs.cost, "basis", "default") != "default" and counts[0]:
            raise InputError("This cost.basis has no price for feed heaters. Set design.feed_heaters to 0.")
        return rankine.Layout(counts[0], bool(counts[1]), 1e5 * (self.pinned("extraction_bar") or 0))

    def build(self) -> None:
        from solardesal.flowsheets.assembly.rankine_circuit import RankineCircuit

        fs, settings = self.fs, self.inputs.cycle
        fs.working = m.WorkingFluidParameterBlock(fluid=self.fluid_name)
        self.fluid, self.layout, given = fs.working.working_fluid, self._choose_layout(), self.given_efficiency
        self.circuit = RankineCircuit(
            fs, fs.working, fs.liquid, self.layout, self.recuperated, self.has_tail, not given
        )
        m.set_limit(fs.boiler.min_pinch, "cycle.min_pinch_k", settings.min_pinch_k)
        m.set_limit(fs.turbine.min_dryness, "cycle.min_dryness", settings.min_dryness)
        self._start_efficiency()
        fs.turbine.efficiency_generator.fix(settings.generator_efficiency)
        fs.pump.efficiency.fix(settings.pump_efficiency)
        if self.layout.heaters:
            fs.feed_heaters.pump_efficiency.fix(settings.pump_efficiency)
        if self.recuperated:
            self.decide(recuperator_effectiveness=Decision(fs.recuperator.effectiveness, 0.8))
        self._limit_liquid()
        self._limit_steam()

    def _start_efficiency(self) -> None:
        turbine = self.fs.turbine
        turbine.efficiency_isentropic.set_value(self.given_efficiency or turbine.efficiency_at(1000 * self.rough_kw))

    def _limit_liquid(self) -> None:
        field, liquid = self.fs.field, "oil" if self.recuperated else "salt"
        cold, hot = (m.celsius(state.temperature) for state in field.ends)
        field.max_liquid_c = m.parameter("", "Hottest liquid allowed, in C", 565.0)
        field.min_liquid_c = m.parameter("", "Coldest liquid allowed, in C", 290.0)
        for name in ("max_liquid_c", "min_liquid_c"):
            m.set_limit(field.component(name), f"cycle.{name}", getattr(self.inputs.cycle, name))
        m.add_limit(field, "hot", f"the hottest {liquid}", field.max_liquid_c - hot)
        m.add_limit(field, "cold", f"the coldest {liquid}, against freezing", cold - field.min_liquid_c)

    def _steam_margins(self) -> dict[str, Any]:
        """How far the steam is inside what is usual for the turbine's size, in K and in per cent, by its decision."""
        from solardesal.unit_models.power.turbine_curves import highest_steam_pressure, hottest_steam

        inlet, rating = self.fs.turbine.ends[0], self.fs.turbine.rated_power
        margins = {
            "turbine_inlet_c": (hottest_steam(rating) - inlet.temperature) / unit("K"),
            "turbine_inlet_bar": 100 * (1 - inlet.pressure / highest_steam_pressure(rating)),
        }
        return {} if self.recuperated else margins

    def _limit_steam(self) -> None:
        """These limits only steer the optimiser. Steam that is pinned or typical earns a warning instead."""
        for (name, margin), word in zip(
            self._steam_margins().items(), ("hottest", "highest pressure of"), strict=False
        ):
            if self.pinned(name) is None:
                about = f"the {word} steam for a turbine of this size"
                m.add_limit(self.fs.turbine, name, about, margin, design_only=True)
        is_free = self.pinned("turbine_inlet_bar") is None
        if not self.recuperated and is_free and (self.pinned("turbine_inlet_c") or _DRY_ENOUGH_C) >= _DRY_ENOUGH_C:
            about = "a boiler hot enough not to freeze the salt on its tubes"
            m.add_limit(self.fs.turbine, "freezing", about, self._above_freezing, design_only=True)

    @property
    def _above_freezing(self) -> Any:
        """The steam's boiling point over the salt's freezing point, in K. The boiler's tubes are near the first."""
        return self.fs.boiler.ends[1].temperature_sat / unit("K") - ZERO_C - self.fs.liquid.liquid.freezing_c

    def add_condenser(self, decision: str) -> float:
        """Add `fs.condenser`, whose temperature is this decision, and return a typical value for that, in C."""
        fs, settings = self.fs, self.inputs.cycle
        if settings.cooling == "sea":
            fs.condenser = m.Condenser(heating_property_package=fs.working)
            coolant = fs.condenser.temperature_sea
            coolant.fix(self.inputs.feed.temperature_c + ZERO_C)
        else:
            weather = self.plant.weather if settings.air_c is None else None
            fs.condenser = m.AirCooledCondenser(heating_property_package=fs.working, weather=weather)
            coolant = fs.condenser.temperature_air
            if weather is None:
                coolant.fix(settings.air_c + ZERO_C)
                fs.condenser.set_elevation(self.plant.weather.location.elevation_m)
        # A turbine gains nothing from a deeper vacuum than it is built for, so the cooling is then throttled.
        coldest = min(_COLDEST_CONDENSER_C, (self.pinned(decision) or _COLDEST_CONDENSER_C) - 0.01)
        margin = m.celsius(fs.condenser.temperature_heating) - coldest
        m.add_limit(fs.condenser, "vacuum", "the deepest vacuum in the cycle's condenser", margin)
        return max(coolant.value - ZERO_C + _TYPICAL_APPROACH[settings.cooling], _COLDEST_CONDENSER_C)

    @property
    def followers(self) -> list[Any]:
        """The cycle's own users of electricity."""
        return [item for name in ("pump", "feed_heaters", "condenser") if (item := self.fs.component(name)) is not None]

    def join(self) -> None:
        fs, inputs, makers = self.fs, self.inputs, self.plant.makers
        typical_c = self.add_condenser("condensing_c")
        self.close_cycle(fs.condenser, self.pinned("condensing_c") or typical_c)
        fs.turbine.spare_power = m.variable(
            "W", "Rated power beyond what the makers and the cycle use", 1e3, bounds=None
        )
        self.load = m.Load(
            fs.boiler,
            turndown=makers[0].load.turndown,
            start_hours=inputs.cycle.start_hours,
            start_heat_hours=inputs.cycle.start_heat_hours,
            generator_standby_share=inputs.cycle.standby_share,
            followers=self.followers,
            generators=[fs.turbine],
            spare=fs.turbine.spare_power,
            sells=self.sells_power,
        )
        for maker in makers:
            maker.load.supply = m.Supply.SOURCES if inputs.power.pv_share else m.Supply.DRIVERS

    def close_cycle(self, condenser: Any, *condensing_c: float) -> None:
        """Join the circuit through a unit with heating ports, and put the boiler on the loop.

        `condensing_c` holds that unit's typical temperature, and then that of the tail's condenser if there is one.
        """
        fs, self.condenser, self._typical_condensing_c = self.fs, condenser, list(condensing_c)
        self.circuit.close(condenser, fs.condenser if self.has_tail else None)
        self.plant.heat.serve(self, fs.boiler, self._decide_cycle() - 5)

    def _decide_cycle(self) -> float:
        """Declare the cycle's decisions, with values that are typical of its size, and return the field's outlet."""
        fs, condenser, condensing_c = self.fs, self.condenser, self._typical_condensing_c
        parts = self.efficiencies(getattr(self.inputs.design, "recuperator_effectiveness", None) or 0.8)
        if self.given_efficiency is None:  # a better turbine than expected would have a wetter exhaust
            parts = parts._replace(turbine=fs.turbine.efficiency_at(2000 * self.rough_kw))
        hot_c, cycle = typical_cycle(self.fluid, self.inputs, self._usual(), parts, self.layout, condensing_c)
        inlet, returned = fs.turbine.ends[0], typical_return(self.fluid, self.inputs.cycle, hot_c, cycle)
        self.decide(
            turbine_inlet_c=Decision(inlet.temperature, cycle.inlet.temperature - ZERO_C, ZERO_C),
            turbine_inlet_bar=Decision(inlet.pressure, cycle.inlet.pressure / 1e5, scale=1e5),
            condensing_c=Decision(condenser.temperature_heating, condensing_c[0], ZERO_C),
            return_c=Decision(fs.boiler.heating_ends[1].temperature, returned, ZERO_C),
        )
        if self.layout.heaters or self.layout.reheat:
            typical = usual_extraction(cycle.inlet.pressure, cycle.exhaust.pressure)
            self.decide(extraction_bar=Decision(fs.turbine.extraction.pressure, typical / 1e5, scale=1e5))
        return hot_c

    def _usual(self) -> Usual:
        from solardesal.unit_models.power.turbine_curves import highest_steam_pressure, hottest_steam

        if self.recuperated:
            return Usual(350.0, 160.0, 40.0)  # at which pressure toluene enters saturated
        usual, watts = self.usual_steam, 1000 * self.rough_kw / 3  # a third, to be within the limits at the true size
        if self.given_efficiency is not None:
            return usual
        hottest_c, highest_bar = hottest_steam(watts) - ZERO_C, highest_steam_pressure(watts) / 1e5
        return Usual(usual.field_outlet_c, min(usual.inlet_c, hottest_c // 1), min(usual.inlet_bar, highest_bar // 1))

    @property
    def cooling_water(self) -> list[tuple[Any, Any]]:
        if (flow := self.fs.find_component("condenser.flow_cooling")) is None:
            return []
        return [(m.units.convert(flow, m.units.m**3 / m.units.day), self.fs.condenser.capacity_factor)]

    @property
    def _makers_power(self) -> Any:
        return sum(maker.load.power for maker in self.plant.makers)

    def close(self) -> None:
        fs, load, share = self.fs, self.load, self.inputs.power.pv_share
        assert load is not None
        self.size_by("spare_power", load.spare == fs.field.electricity / load.running + self._sold_power)
        self.size_by("turbine", load.made == load.power + load.spare + self._makers_power)
        self.plant.held_in_rating.append(load.spare)
        if share:
            running = sum(maker.load.power * maker.load.running for maker in self.plant.makers) / self._makers_power
            self.size_by("pv_share", load.running == (1 - share) * running)
            self.plant.decisions.pop("pv_kw", None)

    @property
    def _sold_power(self) -> Any:
        return 1000 * (self.inputs.demand.net_power_kw or 0) * unit("W")

    def efficiencies(self, recuperator: float) -> rankine.Efficiencies:
        settings = self.inputs.cycle
        parts = self.fs.turbine.efficiency_isentropic.value, settings.generator_efficiency, settings.pump_efficiency
        return rankine.Efficiencies(*parts, recuperator if self.recuperated else 0.0)

    def cycle_at(self, condensing_k: float) -> rankine.Rankine:
        """The cycle on plain numbers, with the model's current steam and efficiencies."""
        turbine, layout = self.fs.turbine, self.layout
        if layout.heaters or layout.reheat:
            layout = layout._replace(extraction_pressure=turbine.extraction.pressure.value)
        inlet, parts = turbine.ends[0], self.efficiencies(self.recuperated and self.fs.recuperator.effectiveness.value)
        return rankine.rankine(self.fluid, inlet.temperature.value, inlet.pressure.value, condensing_k, parts, layout)

    # Solving

    def hold_typical_sizes(self) -> None:
        for name in (*self._steam_margins(), "freezing"):
            if (limit := self.fs.turbine.limits.component(name)) is not None:
                limit.deactivate()

    def built_for(self, inputs: Any) -> dict[str, Any]:
        if inputs.demand.net_power_kw is not None:
            return {"demand.capacity_m3_per_day": inputs.demand.capacity_m3_per_day}
        return {"usual layout": self.bound(SimpleNamespace(inputs=inputs)).usual_layout()}

    def restart(self) -> None:
        self._start_efficiency()
        self.plant.heat.set_typical("field_outlet_c", max(self.plant.heat.usual_outlet_c, self._decide_cycle()))
        if self.inputs.cycle.air_c is not None and (condenser := self.fs.component("condenser")) is not None:
            condenser.set_elevation(self.plant.weather.location.elevation_m)

    def begin(self) -> None:
        fs, inlet = self.fs, self.fs.turbine.ends[0]
        boiling = self.fluid.saturation_pressure(min(inlet.temperature.value, self.fluid.max_saturation))
        exhaust = self.fluid.saturation_pressure(self.condenser.temperature_heating.value)
        # A start from another design may be liquid, or have its pressures out of order.
        m.guess(inlet.pressure, min(max(inlet.pressure.value, 1.1 * exhaust), boiling))
        if "extraction_bar" in self.plant.decisions:
            extraction = fs.turbine.extraction.pressure
            if not 2 * exhaust < extraction.value < 0.9 * inlet.pressure.value:
                m.guess(extraction, usual_extraction(inlet.pressure.value, exhaust))
        self.circuit.start_states(self.cycle_at(self.condenser.temperature_heating.value))
        if share := getattr(self.inputs.power, "pv_share", 0):
            m.guess(fs.pv_ratio, 0.8 * share)

    def prepare(self) -> None:
        fs, cycle = self.fs, self.cycle_at(self.condenser.temperature_heating.value)  # at the latest efficiency
        m.evaluate(fs.in_step)
        self.circuit.start_states(cycle)
        self.prepare_circuit(cycle)

    def prepare_circuit(self, cycle: rankine.Rankine) -> None:
        """Start the circuit at the flow that the makers and the sale of power need."""
        fs = self.fs
        m.guess(fs.turbine.spare_power, 0.01 * self._makers_power + self._sold_power)
        mean_power = m.value((self._makers_power + self._sold_power) * fs.boiler.capacity_factor)
        self.circuit.prepare(cycle, 1.05 * mean_power / cycle.net_work)
        fs.condenser.prepare()

    # Reporting

    def reference_power(self) -> float:
        return self.cycle_power - self.fs.condenser.electricity.value

    @property
    def net_power_kw(self) -> float:
        """What is sold at full load or, if nothing is, what the makers take."""
        if not self.sells_power:
            return m.value(self._makers_power) / 1000
        fs = self.fs
        return m.value(fs.turbine.spare_power - fs.field.electricity / fs.boiler.capacity_factor) / 1000

    def figures(self, hours: "pd.DataFrame") -> dict[str, Any]:
        turbine, boiler = self.fs.turbine, self.fs.boiler
        return {
            "gross_power_kw": turbine.rated_power.value / 1000,
            "net_power_kw": self.net_power_kw,
            "turbine_efficiency": m.value(turbine.efficiency_isentropic * turbine.part_load),
            "turbine_work_kj_per_kg": m.value(turbine.specific_work) / 1000,
            "cycle_efficiency": turbine.rated_power.value / boiler.heat_duty.value,
            "boiler_kw": boiler.heat_duty.value / 1000,
            "cycle_flow_kg_per_s": m.value(turbine.ends[0].flow_mass / turbine.capacity_factor),
        } | ({"power_kwh_per_year": m.value(self.kwh_sold_per_year)} if self.sells_power else {})

    def tables(self, money: Ledger) -> "dict[str, Records]":
        return self.exergy_tables(money) | {"cycle": self._cycle_table()}

    def _cycle_table(self) -> "Records":
        """The states leaving each unit along the main path, for a T-s diagram."""
        ports = (self.circuit.pipes[name][0] for name in self.circuit.main_pipes)
        states = {
            f"{port.parent_block().local_name}.{port.local_name}": port.pressure[0].parent_block().solved()
            for port in ports
        }
        return [
            {
                "stream": name,
                "fluid": self.fluid.name,
                "temperature_c": state.temperature - ZERO_C,
                "pressure_bar": state.pressure / 1e5,
                "enthalpy_kj_per_kg": state.enthalpy / 1000,
                "entropy_kj_per_kg_k": state.entropy / 1000,
                "vapour_fraction": state.vapour_fraction,
            }
            for name, state in states.items()
        ]

    def warnings(self) -> list[str]:
        from solardesal.unit_models.limits import margin
        from solardesal.unit_models.power.turbine_curves import highest_steam_pressure, hottest_steam

        watts, notes = self.fs.turbine.rated_power.value, super().warnings()
        is_designed = self.fs.turbine.component("held") is None
        if is_designed and any(m.value(room) < -0.5 for room in self._steam_margins().values()):
            notes.append(
                f"A turbine of {watts / 1000:,.0f} kW is usually built for no more than "
                f"{hottest_steam(watts) - ZERO_C:.0f} C and {highest_steam_pressure(watts) / 1e5:.0f} bar, and this "
                "design goes beyond that. Lower design.turbine_inlet_c or design.turbine_inlet_bar."
            )
        if is_designed and not self.recuperated and (short := -m.value(self._above_freezing)) > 0.5:
            notes.append(
                f"The steam boils {short:.0f} K below the freezing point of the salt, which would freeze on the "
                "boiler's tubes. Raise design.turbine_inlet_bar to 34 or more."
            )
        if self.layout.heaters and self.plant.optimised and margin(self.fs.feed_heaters.limits.rise) < 1e-3:
            notes.append("The feed heaters do almost nothing in this design. Try a lower design.feed_heaters.")
        if self.recuperated and self.plant.optimised and self.fs.recuperator.effectiveness.value < _TOKEN_RECUPERATOR:
            cost = self.fs.recuperator.component("costing")
            saving = "" if cost is None else f", and save its {cost.capital_cost.value:,.0f} USD"
            notes.append(
                f"The recuperator does almost nothing in this design. A real plant would leave it out{saving}."
            )
        return notes
