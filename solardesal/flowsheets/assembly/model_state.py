"""Everything in a model that solving it changes, so that the model can be put back or another made like it."""

from typing import Any

from pyomo.core.expr.numvalue import native_types
from pyomo.environ import Constraint, Param, Suffix, Var

from solardesal.internals import members_of, own_bounds, put_back
from solardesal.solver.structure import components_of, suffixes_of


class ModelState:
    """Values, bounds, what is fixed, which constraints are active, and the scaling factors."""

    def __init__(self, model: Any) -> None:
        found: dict[type, list[Any]] = {Var: [], Param: [], Constraint: [], Suffix: []}
        for component in components_of(model, active_only=False):
            if (kind := component.ctype) is Suffix:
                found[kind].append(component)
            elif kind in found and (kind is not Param or component.mutable):
                found[kind].extend(members_of(component))
        self._variables = [(item, item.value, item.fixed, own_bounds(item)) for item in found[Var]]
        self._parameters = [(item, item(exception=False)) for item in found[Param]]
        self._rows = [(row, row.active) for row in found[Constraint]]
        self._factors = [(suffix, list(suffix.items())) for suffix in found[Suffix]]

    def leave_out(self, block: Any) -> None:
        """Forget the fixed variables in this block, so that they keep whatever values they are given later."""
        inside = {id(item) for item in block.component_data_objects(Var) if item.fixed}
        self._variables = [entry for entry in self._variables if id(entry[0]) not in inside]

    def restore(self, model: Any) -> None:
        """Put back the model that this was taken from, but for its parameters."""
        for entry in self._variables:
            put_back(*entry)
        for row, is_active in self._rows:
            if row.active != is_active:
                _switch(row, is_active)
        for suffix in suffixes_of(model):
            suffix.clear()
        for suffix, factors in self._factors:
            for item, factor in factors:
                suffix.set_value(item, factor, expand=False)

    def copy_to(self, model: Any) -> None:
        """Give this state to a new model that was built from the same inputs."""
        kinds = (Var, Param, Constraint)
        own = {item.name: item for item in model.component_data_objects(kinds) if hasattr(item, "name")}
        for item, number, is_fixed, bounds in self._variables:
            if (twin := own.get(item.name)) is not None:
                twin.set_value(number, skip_validation=True)
                twin.fixed = is_fixed
                for set_bound, bound in zip((twin.setlb, twin.setub), bounds, strict=True):
                    if type(bound) in native_types:  # any other is an expression, which the build has given it
                        set_bound(bound)
        for item, number in self._parameters:
            if number is not None and (twin := own.get(item.name)) is not None:
                twin.set_value(number)
        for row, is_active in self._rows:
            if (twin := own.get(row.name)) is not None:
                _switch(twin, is_active)
        for suffix, factors in self._factors:
            if (block := model.find_component(suffix.parent_block().name)) is not None:
                if block.component(suffix.local_name) is None:
                    block.add_component(suffix.local_name, Suffix(direction=suffix.direction))
                block.component(suffix.local_name).update(
                    (own[item.name], factor) for item, factor in factors if item.name in own
                )


def _switch(row: Any, is_active: bool) -> None:
    (row.activate if is_active else row.deactivate)()
