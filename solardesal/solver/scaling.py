"""Reading and writing the `scaling_factor` suffixes that IDAES and WaterTAP use."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from pyomo.core import Suffix, Var

from solardesal.internals import members_of, pint_unit
from solardesal.solver.problem import Point, Problem
from solardesal.solver.structure import components_of, suffixes_of

KELVINS = 10.0


class Factors(NamedTuple):
    """What the variables, the rows and the objective are multiplied by. The last is negative to maximise."""

    columns: np.ndarray
    rows: np.ndarray
    weight: float


def read_factors(items: Sequence[Any], default: float = np.nan) -> np.ndarray:
    """Each item's `scaling_factor`, or its container's. As in Pyomo, the outermost block's suffix wins."""
    found: dict[int, float] = {}
    for suffix in suffixes_of(items[0].model()) if items else ():
        if suffix.local_name == "scaling_factor":
            for item, factor in suffix.items():
                found.setdefault(id(item), factor)
    own = (found.get(id(item)) or found.get(id(item.parent_component())) or default for item in items)
    return np.fromiter(own, float, len(items))


def _suffix_of(block: Any) -> Any:
    if block.component("scaling_factor") is None:
        block.scaling_factor = Suffix(direction=Suffix.EXPORT)
    return block.scaling_factor


def scale_from_values(block: Any, least: Mapping[str, float] | None = None) -> None:
    """Scale each variable of a block by its current value.

    Temperatures matter by their differences, so they share one factor. A pure number is scaled up by no more than 100,
    since it may be passing through zero. Other variables at zero keep the factor they have. `least` gives, by unit,
    the smallest size to scale by, for other quantities that pass through zero.
    """
    for component in components_of(block):
        if component.ctype is not Var:
            continue
        owner, measure = None, ""
        for variable in members_of(component):
            if variable.parent_component() is not owner:  # a Reference may gather those of several
                owner, factors = variable.parent_component(), None
                measure = _name_of(owner.get_units())
            size = abs(variable.value or 0.0)
            if measure == "K":
                size = KELVINS
            elif measure == "dimensionless":
                size = max(size, 0.01) if size > 1e-4 else 1.0
            elif least:
                size = max(size, least.get(measure, 0.0))
            if size > 1e-12:
                factors = _suffix_of(variable.parent_block()) if factors is None else factors
                factors.set_value(variable, 1 / size, expand=False)


def _name_of(measure: Any) -> str:
    return "dimensionless" if measure is None else _pint_name(pint_unit(measure))


@functools.cache
def _pint_name(measure: Any) -> str:
    """Pint takes longer to write a unit than the rest of scaling takes."""
    return f"{measure:~C}" or "dimensionless"


def variable_factors(point: Point, given: np.ndarray | None = None) -> np.ndarray:
    """The model's own factors; a variable with none is scaled down to 1 if it is larger."""
    factors = abs(read_factors(point.problem.variables)) if given is None else given
    return np.where(np.isnan(factors), 1 / np.maximum(abs(point.values), 1.0), factors)


def given_factors(problem: Problem) -> np.ndarray:
    """The model's own factors for the variables and then the rows; NaN where it has none."""
    return abs(read_factors(problem.variables + problem.rows))


def completed_factors(point: Point, given: np.ndarray | None = None) -> Factors:
    """The model's own factors, and one for whatever has none. Such a row gets a largest derivative of 1."""
    problem = point.problem
    columns, rows = np.split(given_factors(problem) if given is None else given, [len(problem.variables)])
    columns = variable_factors(point, columns)
    largest = point.largest_derivatives(columns)
    return Factors(columns, np.where(np.isnan(rows), 1 / np.where(largest > 0, largest, 1.0), rows), problem.sense)


def requested_factors(point: Point, options: Mapping[str, Any], scale_model: bool = False) -> Factors:
    """The factors that Ipopt's options ask for, or that Pyomo's `scale_model` applies before Ipopt sees the model."""
    problem, by_user = point.problem, options.get("nlp_scaling_method") == "user-scaling"
    columns, rows = np.ones(len(problem.variables)), np.full(len(problem.rows), np.nan)
    if not (by_user or scale_model):
        return Factors(columns, np.ones_like(rows), problem.sense)
    if not options.get("ignore_variable_scaling"):
        columns = abs(read_factors(problem.variables, 1.0))
    if not options.get("ignore_constraint_scaling"):
        rows = abs(read_factors(problem.rows))
    if by_user and np.isnan(rows).any():
        ceiling = float(options.get("nlp_scaling_max_gradient", 100))
        automatic = ceiling / np.maximum(point.largest_derivatives(columns), ceiling)
        rows = np.where(np.isnan(rows), automatic.clip(float(options.get("nlp_scaling_min_value", 1e-8))), rows)
    weight = 1.0 if problem.objective is None else read_factors([problem.objective], 1.0)[0]
    return Factors(columns, np.nan_to_num(rows, nan=1.0), problem.sense * weight)
