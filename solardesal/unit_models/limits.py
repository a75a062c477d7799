"""Design limits: inequalities with a sentence each, so that a result can say which ones bind."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from pyomo.core.expr.visitor import identify_variables
from pyomo.environ import Block, Constraint, Var

from solardesal.solver.evaluation import number_of
from solardesal.solver.structure import blocks_of

BINDING = 1e-3  # a limit binds when its margin is under this
NEGLIGIBLE = 1e-3  # and it is broken when its margin is this far below zero


def add_limit(block: Any, name: str, description: str, *margins: Any, design_only: bool = False) -> None:
    """Require each margin to be at least zero, as `block.limits.<name>`.

    Write a margin as a pure number for which 0.001 is negligible: kelvins, g/kg or per cent. Its `slack` is fixed at
    zero; `solve_flowsheet` frees it to find out which limit rules a case out. `design_only` marks a rule for sizing
    equipment, such as a least temperature approach, which a built plant need not keep while it runs.
    """
    if block.component("limits") is None:
        block.limits = Block()
    limit = Block(doc=description)
    block.limits.add_component(name, limit)
    limit.design_only = design_only
    limit.slack = Var(initialize=0.0, bounds=(0, None))
    limit.slack.fix()
    limit.holds = Constraint(range(len(margins)), rule=lambda _, index: margins[index] + limit.slack >= 0)


def limits_of(model: Any) -> Iterator[Any]:
    """The active limits anywhere in a model; `doc` is each one's description."""
    for block in blocks_of(model):
        if block.parent_component().local_name == "limits":
            yield from block.component_data_objects(Block, active=True, descend_into=False)


def margin(limit: Any, fixed_only: bool = False, known: Mapping[int, float] | None = None) -> float:
    """How far the model is inside a limit; negative outside. `fixed_only` passes over margins that can still move.

    `known` holds rows' bodies that are worked out already, by the id of the row.
    """
    rows = [row for row in limit.holds.values() if not fixed_only or row.body.is_fixed()]
    margins = [known[id(row)] if known and id(row) in known else number_of(row.body) for row in rows]
    return min(margins, default=math.inf) - limit.slack.value


class LimitInput(NamedTuple):
    """The input behind a limit. Its value is `(variable - offset) / scale`."""

    variable: Any
    key: str
    scale: float
    offset: float

    @property
    def value(self) -> float:
        return (self.variable.value - self.offset) / self.scale


def set_limit(variable: Any, key: str, number: float, scale: float = 1.0, offset: float = 0.0) -> None:
    """Fix the variable behind a limit from the input `key`, so that a result can name that input."""
    variable.fix(number * scale + offset)
    block = variable.parent_block()
    block.limit_inputs = [*getattr(block, "limit_inputs", ()), LimitInput(variable, key, scale, offset)]


def input_of(limit: Any) -> LimitInput | None:
    """The input that sets a limit, if `set_limit` named one."""
    for variable in identify_variables(next(iter(limit.holds.values())).body):
        for given in getattr(variable.parent_block(), "limit_inputs", ()):
            if given.variable is variable:
                return given
    return None


def reached(limit: Any, given: LimitInput) -> float:
    """The value of its input at which the model, as it stands, would just keep a limit."""
    variable, start = given.variable, given.variable.value
    try:
        for _ in range(8):  # Newton's method; most margins are linear in their input
            here, gap = variable.value, margin(limit)
            variable.set_value(here + (step := 1e-6 * (abs(here) or 1.0)), skip_validation=True)
            slope = (margin(limit) - gap) / step
            variable.set_value(here - gap / slope if slope else here, skip_validation=True)
        return given.value
    finally:
        variable.set_value(start, skip_validation=True)
