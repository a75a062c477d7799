"""The WaterTAP costing package."""

from collections.abc import Mapping
from typing import Any

from idaes.core import declare_process_block_class
from idaes.core.util.exceptions import ConfigurationError
from pyomo.common.config import ConfigValue, In, PositiveFloat
from pyomo.core.expr.visitor import identify_variables
from pyomo.environ import Expr_if, Var, units, value
from pyomo.util.calc_var_value import calculate_variable_from_constraint
from watertap.costing.watertap_costing_package import WaterTAPCostingData

from solardesal.costing.defaults import BY_KEY, COST_YEAR, PLANT_COST_INDEX, Cost, costs_of
from solardesal.costing.electricity import is_wired, warn_of_paying_twice
from solardesal.costing.finance import AVAILABILITY, DISCOUNT_RATE, LIFETIME_YEARS
from solardesal.costing.kinds import kind_of, split_by_kind
from solardesal.costing.ledger import Flow, Ledger
from solardesal.internals import costed_flows, unit_costings, unit_of_flow
from solardesal.solver.scaling import scale_from_values

SolarDesalCosting: Any  # defined by the decorator

_COMMON_YEAR = 365 / 365.25  # a weather year, in Pyomo's years


@declare_process_block_class("SolarDesalCosting")
class SolarDesalCostingData(WaterTAPCostingData):
    """WaterTAP's costing in dollars of `cost_year`, with our defaults. It costs WaterTAP's units as well as ours.

    Attach a `UnitModelCostingBlock` to each unit, then call `cost_process` and `add_LCOW`.
    """

    CONFIG = WaterTAPCostingData.CONFIG()
    CONFIG.declare(
        "cost_year", ConfigValue(COST_YEAR, In(range(min(PLANT_COST_INDEX), 2101)), "The year of the dollars")
    )
    CONFIG.declare("cost_index", ConfigValue(None, PositiveFloat, "The plant cost index of a year after 2023"))

    def set_base_currency_base_period(self) -> None:
        year, index = self.config.cost_year, self.config.cost_index
        if (year > COST_YEAR) != (index is not None):
            raise ConfigurationError(f"Give cost_index with a cost_year after {COST_YEAR}, and with no other.")
        name = f"USD_{year}"
        if index is not None:  # units are global, so each index needs a name of its own
            name += f"_at_{index:.12g}".replace(".", "_")
            if name not in units.pint_registry:
                units.load_definitions_from_strings([f"{name} = 500 / {index:.12g} * USD_CE500"])
        self.base_currency, self.base_period = getattr(units, name), units.year

    def build_global_params(self) -> None:
        super().build_global_params()
        self.set_finance(DISCOUNT_RATE, LIFETIME_YEARS, AVAILABILITY)
        self._upkeep: dict[str, float] = {}
        year, index = self.config.cost_year, self.config.cost_index
        self.set_costs({cost.key: cost.in_year(year, index) for cost in costs_of("plant", "grid")})

        # WaterTAP's form is 0/0 at a rate of zero.
        years, is_zero = self.plant_lifetime / units.year, abs(self.wacc) <= 1e-8
        rate = Expr_if(is_zero, 1.0, self.wacc)
        factor = Expr_if(is_zero, 1 / years, rate / (1 - (1 + rate) ** -years))
        self.capital_recovery_factor_constraint.set_value(self.capital_recovery_factor == factor / units.year)

    def cost_flow(self, flow_expr: Any, flow_type: str) -> None:
        """As in IDAES, except that a unit whose `power_inlet` is joined by an Arc does not buy its electricity."""
        if flow_type == "electricity" and any(map(is_wired, identify_variables(flow_expr))):
            return
        # IDAES asks for a bound of zero, on which a flow that the hourly dispatch may set to nothing would stall Ipopt.
        unbounded = [flow_expr] if flow_expr.is_variable_type() and flow_expr.lb is None else []
        for flow in unbounded:
            flow.setlb(0)
        super().cost_flow(flow_expr, flow_type)
        for flow in unbounded:
            flow.setlb(None)

    def cost_process(self) -> None:
        warn_of_paying_twice(self, [block.unit_model for block in unit_costings(self)])
        super().cost_process()

    def initialize(self) -> None:
        """IDAES starts a unit's three standard costs. This first starts its other variables that have a constraint."""
        for block in unit_costings(self):
            for item in block.component_data_objects(Var, descend_into=False):
                if item.local_name == "variable_operating_cost":
                    item.setlb(None)  # exports may earn more than they cost
                row = block.component(f"{item.local_name}_constraint")
                if row is not None and not item.fixed and not item.local_name.endswith("_cost"):
                    calculate_variable_from_constraint(item, row)
        super().initialize()

    def initialize_build(self) -> None:
        super().initialize_build()
        for block in (self, *unit_costings(self)):
            scale_from_values(block)
            for cost in block.component_data_objects(Var, descend_into=False):
                if cost.local_name.endswith("_cost") and not cost.fixed:
                    cost.setlb(None)  # an equation sets it, and a cost of zero on its bound would stall Ipopt

    def set_finance(self, discount_rate: float, lifetime_years: float, availability: float) -> None:
        """`availability` is the share of a 365-day year that the plant is in service."""
        self.wacc.fix(discount_rate)
        self.plant_lifetime.fix(lifetime_years)
        self.utilization_factor.fix(availability * _COMMON_YEAR)

    def set_costs(self, costs: Mapping[str, float | None]) -> None:
        """Set costs by their keys in the cost table, once the units have their costing blocks. None changes nothing."""
        given = [(BY_KEY[key], price) for key, price in costs.items() if price is not None]
        for cost, price in sorted(given, key=lambda entry: bool(entry[0].flattens)):  # a flat price has the last word
            if cost.group == "plant":
                self._upkeep[cost.key] = price
                self.maintenance_labor_chemical_factor.fix(sum(self._upkeep.values()))
                continue
            others = [(BY_KEY[f"{cost.group}_{name}"], number) for name, number in cost.flattens]
            for row, number in [(cost, price), *others]:
                if (variable := self.variable_of(row)) is not None:
                    variable.fix(number)

    def variable_of(self, cost: Cost) -> Any:
        """The variable that a row of the cost table sets, or None if the model has none."""
        if cost.group == "plant":
            return self.maintenance_labor_chemical_factor
        if cost.key == "electricity_usd_per_kwh":
            return self.component("electricity_cost")
        group = self.component(cost.group)
        return None if group is None else group.component(cost.variable or cost.name)

    @property
    def availability(self) -> Any:
        """The share of a 365-day year that the plant is in service, as an expression."""
        return self.utilization_factor / _COMMON_YEAR

    def _shares(self, *parts: str, name: str = "LCOW") -> dict[str, Any]:
        shares: dict[str, Any] = {}
        for part in parts:
            for owner, share in self.component(f"{name}_component_{part}").items():
                label = owner.rpartition(".")[2]
                shares[label] = shares.get(label, 0) + share * units.m**3 / self.base_currency
        return shares

    def lcow_by_unit(self, name: str = "LCOW") -> dict[str, float]:
        """Each unit's share of the levelised cost: its capital, upkeep, consumables and energy."""
        shares = self._shares("direct_capex", "indirect_capex", "fixed_opex", "variable_opex", name=name)
        return {owner: value(share) for owner, share in shares.items()}

    def ledger(self, flow_rate: Any, price_escalation: float = 0.0, by_kind: bool = False) -> Ledger:
        """Capital and running costs by unit, as Pyomo expressions without units.

        `by_kind` also parts labour, chemicals and energy from the rest of each unit's own running costs.
        """
        water = units.convert(flow_rate, units.m**3 / units.year) * self.utilization_factor * units.year / units.m**3
        rate = self.base_currency / self.base_period
        capital, costs = {}, []
        for block in unit_costings(self):
            owner = block.unit_model.local_name
            if hasattr(block, "capital_cost"):
                bought = units.convert(block.capital_cost, self.base_currency)
                capital[owner] = self.total_investment_factor * bought / self.base_currency
                upkeep = self.maintenance_labor_chemical_factor * bought / rate
                costs.append(Flow(owner, upkeep, item="fixed_costs", kind="maintenance"))
            for name, usual in (("fixed", "maintenance"), ("variable", getattr(block, "variable_kind", ""))):
                if (cost := block.component(f"{name}_operating_cost")) is not None:
                    parts = split_by_kind(cost, self) if by_kind else {}
                    for kind, part in [*parts.items(), (usual, cost - sum(parts.values()))]:
                        costs.append(Flow(owner, units.convert(part, rate) / rate, item=f"{name}_costs", kind=kind))
        for name, flows in costed_flows(self).items():
            for flow in flows:
                owner = name if (unit := unit_of_flow(self, flow)) is None else unit.local_name
                paid = units.convert(flow * self.component(f"{name}_cost"), rate) * self.utilization_factor / rate
                costs.append(Flow(owner, paid, kind=kind_of(name)))
        income = Flow("sales", water * (1 + price_escalation), price_escalation)
        return Ledger(capital, costs, income, water, self.wacc, f"USD_{self.config.cost_year}")
