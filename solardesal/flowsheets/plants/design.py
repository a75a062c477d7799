"""A plant as a list of parts, and the inputs that those add up to. Nothing heavy is imported here."""

import copy
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from pydantic import create_model

from solardesal.costing.defaults import costs_of
from solardesal.errors import InputError
from solardesal.flowsheets.assembly.part import Part, Stage, leaders
from solardesal.flowsheets.inputs import Inputs, cost_section
from solardesal.flowsheets.parts.power.supply import GridPower
from solardesal.flowsheets.plants.common import common_parts
from solardesal.flowsheets.price_checks import refuse_unused
from solardesal.settings import Section

if TYPE_CHECKING:
    from solardesal.flowsheets.assembly.plant import Plant


class PlantDesign:
    """A kind of plant: its name, a sentence about it, and its parts.

    A plant with no power supply in its list gets the grid. Every plant gets the parts of `parts.common`.

    >>> from solardesal.flowsheets.parts import ReverseOsmosis, SolarPower
    >>> design = PlantDesign("my-ro", "RO on PV", [SolarPower(), ReverseOsmosis()])
    >>> "design.pv_kw" in dict(design.inputs.fields())
    True

    Args:
        is_baseline: true for a plant that `compare` shows beside its ranking rather than in it.
    """

    def __init__(self, name: str, description: str, parts: Sequence[Part], is_baseline: bool = False) -> None:
        self.name, self.description, self.is_baseline, self.listed = name, description, is_baseline, list(parts)
        for part in (part for part in self.listed if not isinstance(part, Part)):
            remedy = f"Write {part.__name__}(), with the brackets" if isinstance(part, type) else "Give only parts"
            raise InputError(f"The plant {name} lists {part!r}, which is not a part. {remedy}.")
        self.parts = arranged(self.listed)
        _refuse_rivals(name, self.parts)
        makers = [part for part in self.parts if part.stage is Stage.MAKER]
        if not makers or len({part.name for part in makers}) < len(makers):
            raise InputError(f"The plant {name} needs at least one water maker, and a different name for each.")
        if sum(part.count is not None for part in self.parts) > 1:
            raise InputError(f"The plant {name} has two whole-number decisions. Give all but one a value, as count=.")
        for part in self.parts:
            part.check_joins(self.parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.name, self.description, self.listed, self.is_baseline)

    @cached_property
    def inputs(self) -> type[Inputs]:
        return with_parts(Inputs, self.parts, self.parts)

    @property
    def model(self) -> str:
        """What the plant is made of, as text."""
        return repr(self.listed)

    def load(self) -> "type[Plant]":
        return self._kind

    @cached_property
    def _kind(self) -> "type[Plant]":
        from solardesal.flowsheets.assembly.assembled import AssembledPlant

        count = next((part.count for part in self.parts if part.count), None)
        return type(self.name, (AssembledPlant,), {"declared": self.parts, "count": count})


def _refuse_rivals(plant: str, parts: Sequence[Part]) -> None:
    """Parts that would each build the same units, or take the same inputs."""
    groups = [leaders(parts, stage) for stage in (Stage.HEAT, Stage.BLOCK, Stage.POWER)]
    groups += [[part for part in parts if isinstance(part, type(usual))] for usual in common_parts()]
    for group in (group for group in groups if len(group) > 1):
        raise InputError(
            f"The plant {plant} has both {' and '.join(type(part).__name__ for part in group)}, which do the same job. "
            "Keep one. A further source or store is a part of your own, with `components`."
        )


def arranged(listed: Sequence[Part]) -> list[Part]:
    """Copies of the parts in the order of their building, with the usual ones added and shared names told apart."""
    power = [] if leaders(listed, Stage.POWER) else [GridPower()]
    parts = [copy.copy(part) for part in sorted([*listed, *power, *common_parts()], key=lambda part: part.stage)]
    for part in parts:
        part.meet(parts)
    claims = Counter(name for part in parts if part.stage is Stage.MAKER for name in part.decision_names())
    for part in parts:
        if part.stage is Stage.MAKER:
            part.shared_names = frozenset(name for name, count in claims.items() if count > 1)
    return parts


class _PartsInputs(Inputs):
    checked_parts: ClassVar[Sequence[Part]] = ()
    is_all_parts: ClassVar[bool] = False  # if not, only the built model knows which prices count

    def check(self) -> None:
        super().check()
        for part in self.checked_parts:
            part.check(self)
        if (used := self.costs_used()) is not None:
            refuse_unused(self, used)

    def costs_used(self) -> list[str] | None:
        if not self.is_all_parts:
            return None
        starts = (
            *(cost.key for cost in costs_of("plant")),
            *(s for p in self.checked_parts for s in p.prices_used(self)),
        )
        return [key for key in type(self.cost).model_fields if key.startswith(starts)]


def with_parts(base: type[Inputs], parts: Sequence[Part], checked: Sequence[Part]) -> type[Inputs]:
    """Inputs with the parts' sections added. A later part's input replaces an earlier one's, but not one of `base`."""
    sections: dict[str, dict[str, Any]] = {}
    for part in parts:
        for name, section in part.sections().items():
            fields = {part.key(key) if name == "design" else key: field for key, field in section.model_fields.items()}
            sections.setdefault(name, {}).update(fields)
    groups = dict.fromkeys(group for part in parts for group in part.cost_groups)
    defaults = {key: number for part in parts for key, number in part.cost_defaults.items()}
    paper = next((part.paper for part in parts if part.paper), None)
    sections["cost"] = dict(cost_section(*groups, paper=paper, **defaults).model_fields)

    merged: dict[str, Any] = {}
    for name, fields in sections.items():
        own = type(base.model_fields[name].default) if name in base.model_fields else Section
        section = _extended(own, {key: field for key, field in fields.items() if key not in own.model_fields}, name)
        merged[name] = section, section()
    bases = (_PartsInputs,) if base is Inputs else (base, _PartsInputs)
    inputs = create_model("PlantInputs", __base__=bases, **merged)
    inputs.checked_parts, inputs.is_all_parts = checked, base is Inputs  # type: ignore[attr-defined]
    return inputs


@cache
def with_usual_inputs(base: type[Inputs]) -> type[Inputs]:
    """The inputs of a `SolarHeatPlant`, with those of the parts that every plant has."""
    if issubclass(base, _PartsInputs):
        return base
    parts = [*common_parts(), GridPower()]
    return with_parts(base, parts, parts)


def _extended(section: type[Section], fields: Mapping[str, Any], name: str) -> type[Section]:
    added: dict[str, Any] = {key: (field.annotation, field) for key, field in fields.items()}
    return create_model(name.title(), __base__=section, **added)
