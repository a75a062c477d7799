"""The checks that every unit model must pass, for our units and for yours."""

import io
from collections.abc import Callable
from typing import Any

from idaes.core import UnitModelCostingBlock
from idaes.core.util.model_statistics import degrees_of_freedom
from pyomo.environ import Constraint, Var, check_optimal_termination, value
from pyomo.network import Port
from pyomo.util.check_units import assert_units_consistent
from watertap.core.solvers import get_solver

from solardesal.costing import SolarDesalCosting
from solardesal.unit_models.base import relative_gap
from solardesal.unit_models.water.maker_contract import maker_faults
from solardesal.unit_models.water.water_maker import WaterMakerData

_TOLERANCE = 1e-7


def _require(holds: Any, fault: str) -> None:
    if not holds:
        raise AssertionError(fault)


def _fixed(model: Any) -> dict[str, float]:
    return {item.name: item.value for item in model.component_data_objects(Var) if item.fixed}


def _balances(unit: Any, energy_added: Callable[[Any], Any] | None) -> dict[str, list[Any]]:
    """The terms of each balance, from the property packages' own flows, as an IDAES control volume would see them."""
    terms: dict[str, list[Any]] = {"energy": [energy_added(unit)]} if energy_added else {}
    for port in unit.component_objects(Port, descend_into=False):
        if "pressure" in port.vars:
            sign, state = 1 if "inlet" in port.local_name else -1, next(iter(port.pressure.values())).parent_block()
            for phase, component in state.params.get_phase_component_set():
                terms.setdefault(component, []).append(sign * state.get_material_flow_terms(phase, component))
            if energy_added:
                terms["energy"] += [sign * state.get_enthalpy_flow_terms(phase) for phase in state.params.phase_list]
    return terms


def check_unit(unit: Any, energy_added: Callable[[Any], Any] | None) -> None:
    """Check a fully specified unit, alone in a flowsheet, and leave it solved and costed.

    It checks degrees of freedom, initialisation, units of measure, costing, conservation and the report, and raises an
    `AssertionError` that names the fault. Ports whose names hold "inlet" are inlets. A water maker is also checked for
    all that a plant needs of it.

    Args:
        energy_added: gives the unit's heat and work in W, other than through ports; None to skip that balance.
    """
    model, fs = unit.model(), unit.flowsheet()
    if isinstance(unit, WaterMakerData):
        faults = maker_faults(unit, is_heated=unit.component("heating_inlet") is not None)
        _require(not faults, f"It cannot serve as a water maker: {'; '.join(faults)}.")
    _require((freedom := degrees_of_freedom(model)) == 0, f"It has {freedom} degrees of freedom.")
    fixed = _fixed(model)
    unit.initialize()
    _require(_fixed(model) == fixed, "Initialising changed what is fixed.")

    balances = _balances(unit, energy_added)  # which may add properties, so the unit is started again
    fs.costing = SolarDesalCosting()
    unit.costing = UnitModelCostingBlock(flowsheet_costing_block=fs.costing)
    fs.costing.cost_process()
    unit.initialize()
    fs.costing.initialize()
    assert_units_consistent(model)
    _require(degrees_of_freedom(model) == 0, "Its costing adds degrees of freedom.")
    _require(check_optimal_termination(get_solver().solve(model)), "WaterTAP's solver does not converge on it.")
    _require(all(row.active for row in unit.component_data_objects(Constraint)), "A constraint was left inactive.")
    _require(value(fs.costing.total_annualized_cost) > 0, "It costs nothing.")

    for name, terms in balances.items():
        gap = relative_gap([value(term) for term in terms])
        _require(gap < _TOLERANCE, f"The balance of {name} is out by {gap:.2g}.")
    _require(max(unit.balance_errors()) < _TOLERANCE, "Its own balance_errors do not close; see energy_added.")

    unit.report(ostream=(text := io.StringIO()))
    _require(("Stream Table" in text.getvalue()) == bool(balances), "Its report lacks its streams.")
    _require("Unit Performance" in text.getvalue(), "Its report is empty; list variables in `reported`.")
