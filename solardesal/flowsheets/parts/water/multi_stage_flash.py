"""Multi-stage flash as a part of a plant."""

import math
from typing import Any, Literal

from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Count, Decision
from solardesal.flowsheets.inputs import Inputs, decision
from solardesal.flowsheets.parts.water.distiller import Distiller, DistillerDesign, DistillerSettings
from solardesal.flowsheets.parts.water.maker import typical_recovery
from solardesal.property_packages.algebra import ZERO_C
from solardesal.settings import setting

_KNOWN_GOR = 9.6  # a design for Aqaba, doi:10.18280/mmep.080609, read as an abstract at second hand
_TYPICAL_COLD_LOSS_K = 1.5  # what a cold stage loses beyond the flat allowance


class MsfSettings(DistillerSettings):
    layout: Literal["recirculation", "once_through"] = setting(
        "recirculation", "Whether the brine is recirculated, or passes through the stages once"
    )
    rejection_stages: int = setting(3, "Number of stages that seawater cools, when the brine is recirculated", 1, 3)
    max_top_brine_c: float = setting(110.0, "Hottest brine allowed, against scale", 40, 125)
    max_heating_c: float = setting(120.0, "Hottest heating fluid allowed, against scale in the brine heater", 45, 150)
    min_stage_approach_k: float = setting(
        2.0, "Least difference between a stage's vapour and its tubes, as at Khubar II", 0.1, 10
    )
    min_stage_drop_k: float = setting(1.0, "Least fall in the brine's temperature in a stage", 0.1, 10)
    non_equilibrium_k: float | None = setting(
        None, "Brine leaves each stage this far above its boiling point; if not given, more as the stages cool", 0, 3
    )
    min_rejection_flow: float = setting(
        0.66,
        "Least seawater in the rejection tubes over the brine in the others, as at Khubar II, against fouling",
        0,
        3,
    )
    brine_depth_m: float = setting(0.3, "Depth of the brine in a stage; deep brine flashes less fully", 0.1, 0.8)


class StagesDesign(DistillerDesign):
    stages: int | None = decision("Number of stages in all", 4, 80)
    recycle_ratio: float | None = decision(
        "Flow of brine through the heater, as a multiple of the flow of distillate", 4, 100
    )
    heater_rise_k: float | None = decision("Rise in the brine's temperature in the heater", 1, 50)


class MultiStageFlash(Distiller):
    Settings, Design, stage_word = MsfSettings, StagesDesign, "stage"
    count = Count("stages", typical=20, first=49)
    cost_groups = ("msf", "distiller")

    def __init__(self, name: str = "msf", feed: str = "sea", heat: Any = "supply", **others: Any) -> None:
        super().__init__(name, feed, heat, **others)

    def check(self, inputs: Inputs) -> None:
        super().check(inputs)
        if getattr(inputs, self.name).layout == "once_through":
            unused = (f"design.{self.key(name)}" for name in ("recovery", "heater_rise_k", "condenser_rise_k"))
            because = f"while {self.name}.layout is once_through"
            own = (f"{self.name}.{name}" for name in ("rejection_stages", "min_rejection_flow", "min_cooling_share"))
            inputs.require_unset(*own, *unused, because=because)
        if getattr(inputs, self.name).non_equilibrium_k is not None:
            inputs.require_unset(f"{self.name}.brine_depth_m", because=f"while {self.name}.non_equilibrium_k is given")

    def add_distiller(self, heating_c: float, **packages: Any) -> Any:
        settings, sea = self.settings, self.feed
        options = {
            "layout": settings.layout,
            "number_rejection_stages": settings.rejection_stages,
            "has_flat_non_equilibrium": settings.non_equilibrium_k is not None,
            "has_flat_vapour_loss": settings.vapour_loss_k is not None,
        }
        self.fs.add_component(self.name, msf := m.MSF(number_stages=self.number, **options, **packages))
        m.set_limit(msf.min_stage_approach, f"{self.name}.min_stage_approach_k", settings.min_stage_approach_k)
        m.set_limit(msf.min_stage_drop, f"{self.name}.min_stage_drop_k", settings.min_stage_drop_k)
        msf.brine_depth.fix(settings.brine_depth_m)
        if settings.non_equilibrium_k is not None:
            msf.non_equilibrium.fix(settings.non_equilibrium_k)
        self._decide_typically(msf, heating_c, typical_recovery(sea, settings))
        return msf

    def build(self) -> None:
        super().build()
        if (msf := self.unit).rejects_water:
            about = "the least flow of seawater in the rejection tubes"
            self.add_design_rule("min_rejection_flow", about, msf.flow_intake / msf.flow_brine[0])

    def _decide_typically(self, msf: Any, heating_c: float, recovery: float) -> None:
        """Typical values keep clear of the limits, and of whatever is pinned."""
        from solardesal.unit_models.water.msf_estimate import flash_scale

        settings, sea = self.settings, self.feed
        top = self.pinned("top_brine_c") or min(settings.max_top_brine_c, heating_c - settings.min_approach_k - 3)
        losses = _TYPICAL_COLD_LOSS_K * (settings.non_equilibrium_k is None)
        span = top - max(settings.min_last_brine_c + 2, sea.temperature_c + 10 + losses)
        rise = self.pinned("heater_rise_k") or span / self.number + settings.min_stage_approach_k + 3.5 + losses
        if not msf.rejects_water:
            span = min(span, top - sea.temperature_c - rise)
        salinity = sea.salinity_g_per_kg / 1000 / (1 - recovery * msf.rejects_water)
        ratio = 1 / (1 - math.exp(-max(span, 5) / flash_scale(top + ZERO_C, salinity)))
        self.decide(
            top_brine_c=Decision(msf.temperature_brine[0], top, ZERO_C),
            recycle_ratio=Decision(msf.recycle_ratio, ratio),
        )
        if self.heat_from == "supply":
            self.decide(return_c=Decision(msf.heating_ends[1].temperature, min(top, heating_c - 1), ZERO_C))
        if msf.rejects_water:
            self.decide(
                recovery=Decision(msf.recovery, recovery),
                heater_rise_k=Decision(msf.heater_rise, rise),
                condenser_rise_k=Decision(msf.condenser_rise, max(top - span - sea.temperature_c - 4 - losses, 1)),
            )

    def tube_temperatures(self) -> Any:
        return self.unit.temperature_tubes

    def own_figures(self) -> dict[str, Any]:
        return super().own_figures() | {"last_stage_c": self.unit.temperature_brine[self.number].value - ZERO_C}

    def warnings(self) -> list[str]:
        notes = super().warnings()
        if self.unit.component("costing") is not None:
            notes.append("MSF's capital cost is an assumption, made from MED's. Do not rank the two on it alone.")
        if (gor := self.unit.gor()) > _KNOWN_GOR:
            notes.append(
                f"A GOR of {gor:.1f} is beyond the {_KNOWN_GOR} of the best MSF design that we have figures for."
            )
        return notes
