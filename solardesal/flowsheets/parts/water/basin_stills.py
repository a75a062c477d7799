"""A field of basin stills as a part of a plant."""

import dataclasses
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from solardesal.errors import InputError
from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Decision
from solardesal.flowsheets.inputs import Inputs, decision
from solardesal.flowsheets.parts.solar.washing import washing_of
from solardesal.flowsheets.parts.water.maker import Maker
from solardesal.property_packages.algebra import ATMOSPHERE, ZERO_C, unit
from solardesal.settings import Section, setting

if TYPE_CHECKING:
    import pandas as pd

_TYPICAL_DEPTH = 0.02  # m
_SALT_DIFFUSIVITY = 1.47e-9  # m2/s, as in WaterTAP. No equation uses it, but IDAES's diagnostics need a value
_LARGE_FIELD_M2 = 1e6
_UNPRICED = ("insulation_m", "insulation_w_per_m_k", "glass_m", "basin_absorptivity")


class StillSettings(Section):
    method: Literal["transient", "documented"] = setting(
        "transient", "Method for the yield: WaterTAP-REFLO's documented batch, or a transient year"
    )
    basin_length_m: float = setting(0.6, "Side of one square still; basins are priced by area", 0.1, 10)
    blowdown_g_per_kg: float | None = setting(
        None, "Salinity at which a basin is drained; if not given, it evaporates until it is dry", 2, 267
    )
    irradiance_threshold_w_per_m2: float = setting(0.0, "Irradiance below this counts as none", 0, 500)
    insulation_m: float = setting(
        0.005, "Thickness of the insulation under the basin; the cost does not change with it", 1e-4, 0.5
    )
    insulation_w_per_m_k: float = setting(0.033, "Conductivity of the insulation", 0.005, 5)
    glass_m: float = setting(0.004, "Thickness of the glass cover", 1e-4, 0.02)
    basin_absorptivity: float = setting(0.65, "Share of the light that the liner absorbs", 0.1, 1)


class StillDecisions(Section):
    depth_m: float | None = decision(
        "Depth to which a basin is filled; a shallower filling would not cover a real basin", 0.01, 0.15
    )
    area_m2: float | None = decision("Area of all the basins", 0.1, 1e10)


def _per_water(g_per_kg: float) -> float:
    """Salinity per kg of water, as the still takes it, from salinity per kg of brine."""
    return g_per_kg / (1 - g_per_kg / 1000)


class BasinStills(Maker):
    """Stills make water when the sun lets them. What a full tank cannot take is spilled."""

    Settings, Design = StillSettings, StillDecisions
    cost_groups = ("still",)
    passes_brine_on = False
    pretreatment = None
    can_restart = False  # its yield is part of how it is built
    _compared: tuple[float, tuple[Any, list[str]]] | None = None
    cost_defaults: ClassVar = {"maintenance_share": 0.0, "insurance_share": 0.0}  # its own fixed cost covers upkeep

    def __init__(self, name: str = "still", **defaults: Any) -> None:
        super().__init__(name, **defaults)

    def check(self, inputs: Inputs) -> None:
        settings, name = getattr(inputs, self.name), self.name
        if settings.method == "documented":
            because = "by the documented method, which has no calendar"
            inputs.require_unset("demand.reliability", "power.off_grid", "weather.more_files", because=because)
        if (blowdown := settings.blowdown_g_per_kg) is not None:
            if settings.method == "documented":
                raise InputError(
                    f"{name}.blowdown_g_per_kg is set, but the documented method runs to dryness. Drop one."
                )
            if blowdown < (least := 1.05 * inputs.feed.salinity_g_per_kg):
                raise InputError(
                    f"{name}.blowdown_g_per_kg is {blowdown:g}. Give at least {least:g}, 5 % above the feed."
                )

    @property
    def is_transient(self) -> bool:
        return self.settings.method == "transient"

    @property
    def feed(self) -> Any:
        """The yield is worked out before the plant is solved, so brine is taken to be as salty as its maker allows."""
        most = self.upstream and getattr(self.upstream.settings, "max_brine_g_per_kg", None)
        return self.inputs.feed.model_copy(update={"salinity_g_per_kg": most}) if most else super().feed

    def _yield_arguments(self) -> dict[str, Any]:
        settings, feed = self.settings, self.feed
        blowdown = settings.blowdown_g_per_kg and _per_water(settings.blowdown_g_per_kg)
        transient_only = {"blowdown_salinity": blowdown, "feed_temperature_c": feed.temperature_c}
        return {
            "input_weather_file_path": self.plant.weather,
            "initial_salinity": _per_water(feed.salinity_g_per_kg),
            "initial_water_depth": self.pinned("depth_m") or _TYPICAL_DEPTH,
            "length_basin": settings.basin_length_m,
            "irradiance_threshold": settings.irradiance_threshold_w_per_m2,
            "insulation_thickness": settings.insulation_m,
            "insulation_conductivity": settings.insulation_w_per_m_k,
            "glass_thickness": settings.glass_m,
            "basin_absorptivity": settings.basin_absorptivity,
            "glass_cleanliness": washing_of(self.inputs).cleanliness,
            **(transient_only if self.is_transient else {}),
        }

    def build(self) -> None:
        from idaes.core import MaterialFlowBasis
        from pyomo.common.log import LoggingIntercept
        from watertap.property_models.multicomp_aq_sol_prop_pack import MCASParameterBlock

        from solardesal.costing.still import cost_still_field
        from solardesal.property_packages.seawater import SALT_MOLAR_MASS

        fs = self.fs
        with LoggingIntercept(module="pyomo.core"):  # Pyomo remarks on how WaterTAP declares these parameters
            fs.brine = MCASParameterBlock(
                solute_list=["TDS"],
                mw_data={"TDS": SALT_MOLAR_MASS},
                diffusivity_data={("Liq", "TDS"): _SALT_DIFFUSIVITY},
                material_flow_basis=MaterialFlowBasis.mass,
            )
        still = self.unit = m.SolarStill(
            property_package=fs.brine, method=self.settings.method, water_yield_calculation_args=self._yield_arguments()
        )
        fs.add_component(self.name, still)
        still.default_costing_method = cost_still_field
        still.inlet.temperature.fix(self.feed.temperature_c + ZERO_C)
        still.inlet.pressure.fix(ATMOSPHERE)
        water, salt = (still.inlet.flow_mass_phase_comp[0, "Liq", name] for name in ("H2O", "TDS"))
        fs.feed_salinity = m.Constraint(expr=salt == water * still.design.initial_salinity / 1000)
        still.electricity = m.variable("W", "Mean electricity of the pumps", 1e3)
        still.land_area = m.Expression(expr=still.total_area)
        still.share_used = m.variable("", "Share of the output that is not spilled", 1.0)
        if self.is_transient:
            self.decide(depth_m=Decision(still.initial_water_depth, _TYPICAL_DEPTH, kind="store"))
        self.decide(area_m2=Decision(still.total_area, None))
        per_day = 86.4 * unit("m**3/day") / unit("kg/s")
        self.load = m.Load(
            still,
            turndown=0.0,
            nameplate=self.product_flow * per_day,
            intake=(water + salt) * per_day,
            running=still.share_used,
            own_power=still.electricity,
            shape=still.hourly_shape,
        )

    def close(self) -> None:
        super().close()
        still = self.unit
        pumping = m.units.convert(still.costing.pumping_power_required, unit("W"))
        still.pumping = m.Constraint(expr=still.electricity == pumping)
        if (upstream := self.upstream) is not None:
            spare = 100 * (1 - self.rated_feed / (upstream.rated_brine * upstream.share_fed))
            m.add_limit(still, "brine", f"the brine that {upstream.name} gives to {self.name}", spare, design_only=True)

    @property
    def product_flow(self) -> Any:
        return self.unit.outlet.flow_mass_phase_comp[0, "Liq", "H2O"]

    @property
    def size(self) -> Any:
        return self.unit.total_area

    @property
    def rated_feed(self) -> Any:
        return self.rated_intake

    @property
    def share_fed(self) -> Any:
        return 1  # the basins are filled even while their distillate is spilled

    @property
    def salinity_fed(self) -> Any:
        flows = self.unit.inlet.flow_mass_phase_comp
        return flows[0, "Liq", "TDS"] / sum(flows.values())

    @property
    def salt_passed(self) -> Any:
        return 0

    def leaves_brine(self, inputs: Any) -> bool:
        return getattr(inputs, self.name).blowdown_g_per_kg is not None

    @property
    def typical_recovery(self) -> float:
        return self.unit.design.recovery

    def begin(self) -> None:
        if self.plant.optimised and not self.is_transient and (self.pinned("depth_m") is None or self.size.fixed):
            raise InputError(
                f"The documented method leaves nothing to optimise but the area. Use {self.name}.method=transient, "
                "pin design.depth_m alone, or use simulate."
            )
        self.plant.also_designed[self.key("depth_m")] = self.unit.design.initial_water_depth

    def prepare(self) -> None:
        still = self.unit
        if self.product_flow.fixed:  # the plant fixes what is to be used, and the stills make more
            self.product_flow.fix(self.plant.starting_flow(self) / still.share_used.value)
        still.estimate()
        m.evaluate(self.fs.feed_salinity)
        still.prepare()
        m.evaluate(still.costing.pumping_power_required_constraint, still.pumping)

    @property
    def _other_method(self) -> tuple[Any, list[str]]:
        """The same still by the method that did not size it, and why there is no answer if there is none."""
        depth = self.plant.design()[self.key("depth_m")]
        if self._compared is None or self._compared[0] != depth:  # other prices move the depth
            self._compared = depth, self._by_other_method(depth)
        return self._compared[1]

    def _by_other_method(self, depth: float) -> tuple[Any, list[str]]:
        from solardesal.hourly import still_batch, still_year

        weather = self.plant.weather
        design = dataclasses.replace(self.unit.design, initial_water_depth=depth)
        if not self.is_transient:
            return still_year(weather, dataclasses.replace(design, feed_temperature_c=self.feed.temperature_c)), []
        try:
            batch = still_batch(weather, design)
        except InputError:
            return None, ["The documented method gives no yield to compare: its batch never dries."]
        return batch, [f"For comparison only: {warning.partition(' Use method')[0]}" for warning in batch.warnings]

    def figures(self, hours: "pd.DataFrame") -> dict[str, Any]:
        return {name: figure for name, figure in super().figures(hours).items() if name != "capacity_factor"}

    def own_figures(self) -> dict[str, Any]:
        still, (other, _) = self.unit, self._other_method
        yields = [m.value(still.water_yield), other and other.daily_yield]
        transient, documented = yields if self.is_transient else yields[::-1]
        return {
            "solar_fraction": 1.0,
            "transient_yield_kg_per_m2_day": transient,
            "documented_yield_kg_per_m2_day": documented,
            "stills": still.number_stills.value,
            "batches_per_year": m.value(still.number_zld_cycles),
        }

    def hourly(self, hours: "pd.DataFrame") -> "pd.DataFrame":
        """By the documented method, which has no calendar, the one batch is spread evenly over the year."""
        if self.is_transient:
            return hours.assign(**{name: column.to_numpy() for name, column in self.unit.calculation.hourly.items()})
        return hours.assign(water_kg_per_m2=m.value(self.unit.water_yield) / 24)

    def checks(self, found: dict[str, float]) -> dict[str, float]:
        if not self.is_transient:  # that method has neither a year to replay nor a balance of energy
            return {"mass_balance_error": found["mass_balance_error"]}
        return found | {"energy_balance_error": max(found["energy_balance_error"], self.unit.calculation.energy_error)}

    def warnings(self) -> list[str]:
        notes = list(self._other_method[1])
        if changed := [name for name in _UNPRICED if getattr(self.settings, name) != getattr(StillSettings(), name)]:
            notes.append(
                f"{self.name}.{changed[0]} changes the yield but not the cost. Set cost.still_unit_usd to suit."
            )
        if (area := self.unit.total_area.value) > _LARGE_FIELD_M2:
            notes.append(
                f"The basins cover {area / 1e6:,.1f} km2. The mains that carry water across that land are not costed."
            )
        return notes
