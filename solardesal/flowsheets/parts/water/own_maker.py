"""A part for a water maker of your own, which needs nothing but its unit."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

from pydantic import create_model

from solardesal.errors import InputError
from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.decisions import Decision
from solardesal.flowsheets.inputs import decision
from solardesal.flowsheets.parts.solar.solar_heat import ReturnDesign
from solardesal.flowsheets.parts.water.maker import HeatedSettings, Maker, MakerDesign, MakerSettings
from solardesal.property_packages.algebra import ZERO_C
from solardesal.settings import Section, setting

_TYPICAL_HEATING_C, _TYPICAL_FALL_K = 85.0, 10.0


class Choice(NamedTuple):
    """A decision: the unit's `variable`, which is `key * scale + offset`, chosen between `low` and `high`.

    It is pinned by the input `design.<key>`, and `typical` is its value in `simulate`.
    """

    key: str
    variable: str
    description: str
    typical: float
    low: float
    high: float
    offset: float = 0.0
    scale: float = 1.0


class Given(Choice):
    """An input `<maker>.<key>` that fixes the unit's `variable`. `typical` is its default."""


class WaterMaker(Maker):
    """Any unit that is built on `WaterMakerData`, or with `heat` on `HeatedWaterMakerData`.

    Args:
        unit: its class, as `declare_process_block_class` names it.
        inputs: its decisions and its settings.
        options: further arguments for the unit.
    """

    can_restart = False  # nothing is known of what its unit keeps from one solve to the next

    def __init__(
        self,
        name: str,
        unit: Any,
        inputs: Sequence[Choice] = (),
        feed: str = "sea",
        heat: Literal["supply", "cycle"] | None = None,
        options: dict[str, Any] | None = None,
        **defaults: Any,
    ) -> None:
        super().__init__(name, feed, heat, **defaults)
        self.unit_class, self.declared, self.options = unit, list(inputs), options or {}

    def own_sections(self) -> tuple[type[Section], type[Section]]:
        given: dict[str, Any] = {}
        chosen: dict[str, Any] = {}
        for item in self.declared:
            if isinstance(item, Given):
                given[item.key] = float, setting(item.typical, item.description, item.low, item.high)
            else:
                chosen[item.key] = float | None, decision(item.description, item.low, item.high)
        designs = (ReturnDesign, MakerDesign) if self.heat_from == "supply" else (MakerDesign,)
        return (
            create_model("Settings", __base__=HeatedSettings if self.heat_from else MakerSettings, **given),
            create_model("Design", __base__=designs, **chosen),
        )

    def add_unit(self) -> Any:
        from solardesal.unit_models.water.maker_contract import require_maker

        heating = {"heating_property_package": self.heat.package} if self.heat_from else {}
        maker = self.unit_class(property_package=self.seawater, **heating, **self.options)
        self.fs.add_component(self.name, maker)
        require_maker(maker, is_heated=bool(self.heat_from))
        for item in self.declared:
            if (variable := maker.find_component(item.variable)) is None:
                raise InputError(f"{self.name} has no variable {item.variable!r} for {item.key}. Name one that it has.")
            if isinstance(item, Given):
                m.set_limit(
                    variable, f"{self.name}.{item.key}", getattr(self.settings, item.key), item.scale, item.offset
                )
            else:
                self.decide(**{item.key: Decision(variable, item.typical, item.offset, item.scale)})
        if self.heat_from:
            heating_c = self.heat.typical_c(_TYPICAL_HEATING_C, least_c=0.0)
            self.heat.serve(self, maker, heating_c)
            if self.heat_from == "supply":
                self.decide(return_c=Decision(maker.heating_ends[1].temperature, heating_c - _TYPICAL_FALL_K, ZERO_C))
        return maker

    def own_figures(self) -> dict[str, Any]:
        return {"heat_kwh_per_m3": self.heat_kwh_per_m3(self.unit.heat_duty)} if self.heat_from else {}
