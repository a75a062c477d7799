"""The works around a plant's water makers: the intake, and the treatment of feed and product."""

from collections.abc import Iterable
from typing import Any

from idaes.core import declare_process_block_class
from pyomo.common.config import Bool, ConfigValue, In
from pyomo.environ import Constraint, value

from solardesal.costing.site_works import cost_intake, cost_posttreatment, cost_pretreatment
from solardesal.unit_models.base import SolarDesalUnitData, evaluate, guess, variable

Intake: Any  # these three are defined by the decorator
Pretreatment: Any
PostTreatment: Any

SOURCES = ("open_sea", "beach_well", "brackish_well")
_MOST_FROM_WELLS = 200_000.0  # m3/d; an assumption


def _source_option() -> ConfigValue:
    return ConfigValue("open_sea", In(SOURCES), "Where the feed comes from")


class WorksData(SolarDesalUnitData):
    """Works that are sized on the flow through them, and that leave its state as it is. They have no ports.

    They list no equipment for a rating, because the pumps of the units that they serve already limit that flow.
    """

    reported = ("flow_rated", "flow_mean")

    def build(self) -> None:
        super().build()
        self.flow_rated = variable("m**3/day", "Rated flow", 2500.0)
        self.flow_mean = variable("m**3/day", "Mean flow while in service", 2500.0)

    def serve(self, rated: Any, mean: Any) -> None:
        """Size the works on these volume flows of the rest of the flowsheet, in m3/d."""
        self.rated_flow_served = Constraint(expr=self.flow_rated == rated)
        self.mean_flow_served = Constraint(expr=self.flow_mean == mean)

    def estimate(self) -> None:
        if self.component("rated_flow_served") is None:
            guess(self.flow_mean, self.flow_rated)
        else:
            evaluate(self.rated_flow_served, self.mean_flow_served)

    def specifications(self) -> Iterable[Any]:
        return self.flow_rated, self.flow_mean


@declare_process_block_class("Intake")
class IntakeData(WorksData):
    """An open intake or wells, for all the water that a plant draws, cooling water included.

    Fix `flow_rated` and `flow_mean`, or tie them to other units with `serve`. The units that draw the water count the
    electricity of its pumps.

    >>> from idaes.core import FlowsheetBlock
    >>> from pyomo.environ import ConcreteModel
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.intake = Intake(source="beach_well")
    >>> m.fs.intake.flow_rated.fix(500_000)
    >>> m.fs.intake.warnings()[0][:42]
    'The wells would have to give 500,000 m3/d.'
    """

    CONFIG = WorksData.CONFIG()
    CONFIG.declare("source", _source_option())

    default_costing_method = staticmethod(cost_intake)

    def warnings(self) -> list[str]:
        if self.config.source == "open_sea" or (flow := value(self.flow_rated)) <= _MOST_FROM_WELLS:
            return []
        return [f"The wells would have to give {flow:,.0f} m3/d. Few aquifers yield that much, so check this one."]


@declare_process_block_class("Pretreatment")
class PretreatmentData(WorksData):
    """The treatment of the water that is desalted, which leaves out cooling water.

    Every feed is dosed against scale. A feed `for_membranes` also passes cartridge filters and, if its `source` is the
    open sea, coagulation and media filters; the ground does that work for a well. Fix `flow_rated` and `flow_mean`, or
    tie them to other units with `serve`.

    >>> from idaes.core import FlowsheetBlock
    >>> from pyomo.environ import ConcreteModel
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.sea, m.fs.well = Pretreatment(), Pretreatment(source="beach_well")
    >>> m.fs.sea.has_media_filters, m.fs.well.has_media_filters
    (True, False)
    """

    CONFIG = WorksData.CONFIG()
    CONFIG.declare("source", _source_option())
    CONFIG.declare("for_membranes", ConfigValue(True, Bool, "Whether the feed goes to membranes, not to a distiller"))

    default_costing_method = staticmethod(cost_pretreatment)

    @property
    def has_media_filters(self) -> bool:
        return self.config.for_membranes and self.config.source == "open_sea"


@declare_process_block_class("PostTreatment")
class PostTreatmentData(WorksData):
    """Dosing of lime, CO2 and chlorine, which makes the product fit to drink and harmless to pipes.

    Fix `flow_rated` and `flow_mean`, or tie them to other units with `serve`.

    >>> from idaes.core import FlowsheetBlock
    >>> from pyomo.environ import ConcreteModel, units
    >>> m = ConcreteModel()
    >>> m.fs = FlowsheetBlock(dynamic=False)
    >>> m.fs.works = PostTreatment()
    >>> m.fs.works.serve(1200 * units.m**3 / units.day, 900 * units.m**3 / units.day)
    >>> m.fs.works.estimate()
    >>> m.fs.works.flow_rated.value
    1200.0
    """

    default_costing_method = staticmethod(cost_posttreatment)
