"""A plant's money: its costing block, and the ledger made from that."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

from idaes.core import UnitModelCostingBlock
from pyomo.environ import Constraint, Var, units, value

from solardesal.costing import SolarDesalCosting
from solardesal.costing.defaults import BY_KEY
from solardesal.costing.ledger import Ledger
from solardesal.costing.live import as_variables, drop_unused
from solardesal.costing.project import Footprint, whole_project
from solardesal.costing.ranges import range_warnings
from solardesal.costing.terms import KINDS, Finance
from solardesal.errors import SolveError
from solardesal.flowsheets.price_checks import price_warnings, refuse_unused, replaced_by
from solardesal.internals import unit_costings
from solardesal.property_packages.algebra import unit
from solardesal.solver.evaluation import number_of
from solardesal.solver.structure import blocks_of
from solardesal.unit_models.base import SolarDesalUnitData
from solardesal.unit_models.power.battery import BatteryData
from solardesal.unit_models.power.pv_array import PVArrayData
from solardesal.unit_models.solar.solar_field import SolarFieldData
from solardesal.unit_models.solar.thermal_storage import ThermalStorageData
from solardesal.unit_models.water.solar_still import SolarStillData

# `set_prices` takes the first two, and the LCOW does not depend on the rest.
_NEED_NO_LEDGER = {
    f"finance.{name}"
    for name in ("discount_rate", "lifetime_years", "water_price", "currency", "exchange_rate", "purpose")
}


def ledger_form(inputs: Any) -> dict[str, Any]:
    """The `finance.` and `project.` inputs that decide which terms the ledger has. The rest are variables in it."""
    terms = ((key, entry) for key, entry in inputs.flat().items() if key.startswith(("finance.", "project.")))
    return {key: (type(entry) is float and entry != 0) or entry for key, entry in terms if key not in _NEED_NO_LEDGER}


class Accounts:
    """The part of `Plant` that counts money."""

    fs: Any
    inputs: Any
    terms: Finance  # the `finance.` inputs as the ledger has them: variables, where there is a costing block
    built_capital: dict[str, float] | None = None  # in a rating on a cost basis that has no costing blocks
    _units: list[Any] | None = None  # once all are built

    @property
    def product(self) -> Any:
        """The mean volume flow of water while in service, as a Pyomo component."""
        raise NotImplementedError

    def footprint(self) -> Footprint:
        """Land, and energy bought, as Pyomo expressions without units."""
        raise NotImplementedError

    @property
    def units(self) -> list[Any]:
        if self._units is not None:
            return list(self._units)
        return [block for block in blocks_of(self.fs, active_only=False) if isinstance(block, SolarDesalUnitData)]

    def solar_sizes(self) -> dict[str, Any]:
        """The sizes of the equipment that embodies CO2, under the names of `Footprint`."""

        def total(measure: str, *sizes: tuple[type, str]) -> Any:
            found = (getattr(item, name) for item in self.units for kind, name in sizes if isinstance(item, kind))
            return sum((units.convert(size, unit(measure)) / unit(measure) for size in found), 0.0)

        return {
            "collector_m2": total("m**2", (SolarFieldData, "aperture_area"), (SolarStillData, "total_area")),
            "store_kwh": total("kWh", (ThermalStorageData, "energy_capacity")),
            "pv_kw": total("kW", (PVArrayData, "peak_power")),
            "battery_kwh": total("kWh", (BatteryData, "energy_capacity")),
        }

    def _add_costing(self) -> None:
        finance = self.inputs.finance
        costing = self.fs.costing = SolarDesalCosting(cost_year=finance.cost_year, cost_index=finance.cost_index)
        for item in self.units:
            if getattr(item, "default_costing_method", True) is not None:
                item.costing = UnitModelCostingBlock(flowsheet_costing_block=costing)
        self.set_prices()
        costing.cost_process()
        costing.add_LCOW(self.product)

    def set_prices(self) -> None:
        """Put the inputs' costs and rates in the costing block."""
        costing, finance = self.fs.costing, self.inputs.finance
        costing.set_costs(self.inputs.cost.model_dump(exclude={"basis"}))
        costing.set_finance(finance.discount_rate, finance.lifetime_years, finance.availability)

    @cached_property
    def prices(self) -> list[Any]:
        """The fixed variables of the costing block, which hold its prices and rates."""
        costing = self.fs.component("costing")
        return [] if costing is None else [item for item in costing.component_data_objects(Var) if item.fixed]

    def unit_ledger(self) -> Ledger:
        """The units' money as Pyomo expressions. A plant with another cost basis gives that here."""
        finance = self.inputs.finance
        by_kind = any(getattr(finance, f"{kind}_escalation") is not None for kind in KINDS)
        return self.fs.costing.ledger(self.product, finance.price_escalation, by_kind)

    def with_other_products(self, money: Ledger) -> Ledger:
        """The project's money, less what anything but water earns."""
        return money

    def solved_ledger(self) -> Ledger:
        """The money that a result reports, as plain numbers."""
        return self.ledger.mapped(number_of)

    def _count_money(self) -> None:
        """Make the ledger and the LCOW. Every rate in them is then on the costing block, and nothing else is."""
        vars(self).pop("prices", None)
        self._counted, costing = self.inputs, self.fs.component("costing")
        self.terms, project = self.inputs.finance, self.inputs.project
        if costing is not None:
            years = costing.plant_lifetime / costing.base_period
            own = {"discount_rate": costing.wacc, "lifetime_years": years, "availability": costing.availability}
            self.terms, project = (
                as_variables(costing, "finance", self.terms, **own),
                as_variables(costing, "project", project),
            )
        money = self.unit_ledger()
        if self.built_capital is not None:
            money = replace(money, capital=self.built_capital)
        self.ledger = self.with_other_products(whole_project(money, self.footprint(), project, self.terms))
        self._lcow = self.ledger.lcow(self.terms.lifetime_years)
        if costing is not None:
            costing.LCOW.set_value(self._lcow * costing.base_currency / units.m**3)
            drop_unused(costing)
            refuse_unused(self.inputs, self.costs_used())

    def _take_terms(self) -> None:
        """Put changed `finance.` and `project.` inputs in their variables, or else count the money afresh."""
        costing, before, now = self.fs.component("costing"), self._counted.flat(), self.inputs.flat()
        changed = [key for key in now if key.startswith(("finance.", "project.")) and now[key] != before[key]]
        if costing is None:
            return self._count_money() if changed else None
        variables = {key: costing.find_component(key) for key in changed if key not in _NEED_NO_LEDGER}
        if any(variable is None or not now[key] for key, variable in variables.items()):
            return self._count_money()
        for key, variable in variables.items():
            variable.fix(now[key])
        self._counted = self.inputs
        refuse_unused(self.inputs, self.costs_used())

    def costs_used(self) -> list[str]:
        """The keys of the cost table that this plant pays by. A paper's own basis has none."""
        if (costing := self.fs.component("costing")) is None:
            return []
        on_model = [key for key, cost in BY_KEY.items() if costing.variable_of(cost) is not None]
        return [key for key in on_model if not replaced_by(self.inputs, key)]

    def cost_warnings(self) -> list[str]:
        """Doubtful prices, and costs that are used outside their range."""
        blocks = unit_costings(self.fs.component("costing"))
        return price_warnings(self.inputs, self.costs_used()) + [note for one in blocks for note in range_warnings(one)]

    def recosted(self, inputs: Any) -> float:
        """The LCOW of the solved design as it stands, at other prices and rates."""
        self.inputs = inputs
        if (costing := self.fs.component("costing")) is not None:
            self.set_prices()
            costing.initialize()
            rows = (
                row
                for part in (costing, *unit_costings(costing))
                for row in part.component_data_objects(Constraint, active=True)
            )
            for row in rows:
                if row.equality and not math.isclose(*map(value, row.expr.args), rel_tol=1e-6, abs_tol=1e-6):
                    raise SolveError(f"{row.name} does not hold until the plant is solved again. Use a sweep.")
        self._take_terms()
        return self.solved_ledger().lcow(inputs.finance.lifetime_years)

    def economics(self, money: Ledger) -> dict[str, Any]:
        """Figures that only this plant, or this cost basis, has."""
        return {}
