"""The parts that every plant has."""

from solardesal.flowsheets.assembly.part import Part
from solardesal.flowsheets.parts.site.brine import BrineDisposal
from solardesal.flowsheets.parts.site.delivery import Delivery
from solardesal.flowsheets.parts.site.lifts import Lifts
from solardesal.flowsheets.parts.site.site_works import SiteWorks, Staffing
from solardesal.flowsheets.parts.solar.washing import Washes


def common_parts() -> list[Part]:
    return [
        Lifts(),
        Washes(),
        Delivery(),
        BrineDisposal(),
        SiteWorks(),
        Staffing(),
    ]
