"""The intake, the treatment of feed and product, and the staff, which every plant has."""

from typing import TYPE_CHECKING, Any, Literal

from solardesal.flowsheets import modelling as m
from solardesal.flowsheets.assembly.part import Part
from solardesal.internals import data_class
from solardesal.settings import Section, setting

if TYPE_CHECKING:
    from collections.abc import Sequence

    import pandas as pd

    from solardesal.flowsheets.parts.water.maker import Maker

_BRACKISH_G_PER_KG = 20.0  # a well that is saltier than this is hardly brackish; an assumption


class SourceInputs(Section):
    source: Literal["open_sea", "beach_well", "brackish_well"] = setting(
        "open_sea", "Where the feed comes from, which decides the intake and the pretreatment"
    )


class StaffInputs(Section):
    people: float | None = setting(
        None, "Staff in full-time equivalents; if not given, it follows the kind and size of the plant", 0, 1e4
    )


def _is_costed(inputs: Any) -> bool:
    return getattr(inputs.cost, "basis", "default") == "default"


class SiteWorks(Part):
    """An intake for all that the plant draws, pretreatment for what it desalts, and post-treatment for its product."""

    cost_groups = ("intake", "pretreatment", "posttreatment")

    def meet(self, parts: "Sequence[Part]") -> None:
        self.treatments = {getattr(part, "pretreatment", None) for part in parts} - {None}

    def sections(self) -> dict[str, type[Section]]:
        return {"feed": SourceInputs}

    def check(self, inputs: Any) -> None:
        if not _is_costed(inputs):
            inputs.require_unset("feed.source", because=f"while cost.basis is {inputs.cost.basis}, which has no intake")

    def prices_used(self, inputs: Any) -> list[str]:
        is_open = inputs.feed.source == "open_sea"
        used = ["posttreatment_", *(("intake_open", "intake_screens", "intake_chem") if is_open else ["intake_wells"])]
        if self.treatments:
            used += ["pretreatment_dosing", "pretreatment_scale", "pretreatment_chemicals"]
        if "membranes" in self.treatments:
            used += ["pretreatment_cartridges", *("pretreatment_filter", "pretreatment_coagulation") * is_open]
        return used

    def build(self) -> None:
        self.works: list[Any] = []

    def _add(self, name: str, works: Any, flows: list[tuple[Any, Any]]) -> None:
        """`flows` pairs each rated flow with the share of the time for which it runs."""
        self.fs.add_component(name, works)
        works.serve(sum(rated for rated, _ in flows), sum(rated * running for rated, running in flows))
        self.works.append(works)

    def finish(self) -> None:
        if not _is_costed(self.inputs):
            return
        if not self.plant.knows_its_feed:
            return self.inputs.require_unset("feed.source", because="for a water maker that has no seawater ports")
        makers, source = self.plant.makers, self.inputs.feed.source
        drawn = [(maker.rated_intake, maker.load.running) for maker in makers if maker.upstream is None]
        drawn += [flow for part in self.plant.parts for flow in part.cooling_water]
        self._add("intake", m.Intake(source=source), drawn)
        name = "pretreatment"
        for kind in ("membranes", "dosing"):
            if feeds := [(maker.rated_feed, maker.load.running) for maker in makers if _treatment(maker) == kind]:
                self._add(name, m.Pretreatment(source=source, for_membranes=kind == "membranes"), feeds)
                name = "dosing"
        self._add("post_treatment", m.PostTreatment(), [(maker.nameplate, maker.load.running) for maker in makers])

    def prepare(self) -> None:
        for works in self.works:
            works.prepare()

    def figures(self, hours: "pd.DataFrame") -> dict[str, Any]:
        return {"intake_m3_per_day": self.fs.intake.flow_rated.value} if self.works else {}

    def warnings(self) -> list[str]:
        feed = self.inputs.feed
        if not self.plant.knows_its_feed:
            return ["The water maker has no seawater ports, so no intake, treatment or brine disposal is costed."]
        if feed.source != "brackish_well" or feed.salinity_g_per_kg <= _BRACKISH_G_PER_KG:
            return []
        return [
            f"feed.source is brackish_well, but the feed has {feed.salinity_g_per_kg:g} g/kg of salt, as the sea does. "
            "Set feed.salinity_g_per_kg to that of the well."
        ]


def _treatment(maker: "Maker") -> str | None:
    """What its feed still needs. Another maker's brine has had that maker's treatment."""
    done = maker.upstream and maker.upstream.pretreatment
    return None if done in ("membranes", maker.pretreatment) else maker.pretreatment


class Staffing(Part):
    """The people who run the plant: `staff.people`, or else as many as its kind and size call for."""

    cost_groups = ("staff",)

    def sections(self) -> dict[str, type[Section]]:
        return {"staff": StaffInputs}

    def check(self, inputs: Any) -> None:
        if not _is_costed(inputs):
            inputs.require_unset("staff.", because=f"while cost.basis is {inputs.cost.basis}, which has its own labour")

    def prices_used(self, inputs: Any) -> list[str]:
        return [] if inputs.staff.people == 0 else ["staff_"]

    def finish(self) -> None:
        if not _is_costed(self.inputs) or (people := self.inputs.staff.people) == 0:
            return
        fs, makers = self.fs, self.plant.makers
        fs.staff = m.Staff()
        if people is not None:
            return fs.staff.people.fix(people)
        heated = [maker.nameplate for maker in makers if maker.load.heated is not None]
        fields = [item.aperture_area for item in self.plant.units if hasattr(item, "aperture_area")]
        turbines = [item.rated_power for item in self.plant.units if isinstance(item, data_class(m.Turbine))]
        sizes = (sum(each) if each else None for each in (heated, fields, turbines))
        fs.staff.follow(sum(maker.nameplate for maker in makers), *sizes)

    def prepare(self) -> None:
        if self.fs.component("staff") is not None:
            self.fs.staff.prepare()

    def figures(self, hours: "pd.DataFrame") -> dict[str, Any]:
        staff = (self.plant.equipment_from or self.plant).fs.component("staff")  # a built plant keeps its staff
        return {} if staff is None else {"staff_people": staff.people.value}
