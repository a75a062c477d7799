"""Members that released classes had, as base classes of today's. Nothing heavy is imported here."""

from collections.abc import Sequence
from typing import Any

from solardesal.compat.importer import deprecate


def _unit_of(account: Any, kind: str) -> Any:
    """The first unit on the account's buses whose class, or a base of that, has this name."""
    from solardesal.flowsheets.assembly.connections import owners_of

    return next((x for x in owners_of(account.on_buses) if kind in (base.__name__ for base in type(x).__mro__)), None)


def _old_unit(name: str, kind: str) -> Any:
    def unit(account: Any) -> Any:
        deprecate(f"solardesal.flowsheets.HourlyAccount.{name}", "its on_buses, or the flowsheet's own unit")
        return _unit_of(account, kind)

    return property(unit)


class ReleasedAccount:
    """`HourlyAccount` knew one unit of each kind, and named their columns alike whatever the units were called."""

    pv, battery = _old_unit("pv", "PVArrayData"), _old_unit("battery", "BatteryData")
    grid, field_pumps = _old_unit("grid", "GridData"), _old_unit("field_pumps", "SolarFieldData")

    def with_released_columns(self: Any, columns: dict[str, Any]) -> dict[str, Any]:
        named = {
            "field_kw": "SolarFieldData",
            "pv_kw": "PVArrayData",
            "battery_kwh": "BatteryData",
            "grid_kw": "GridData",
        }
        always = {"backup_kw": self.loop is not None, "grid_kw": self.is_off_grid, "battery_kwh": self.is_off_grid}
        for column in (column for column in named if column not in columns):
            if (unit := _unit_of(self, named[column])) is not None:
                columns[column] = columns.get(f"{unit.local_name}_{column.rpartition('_')[2]}", 0.0)
        return columns | {column: 0.0 for column, is_there in always.items() if is_there and column not in columns}


class ReleasedPart:
    """Hooks that a part no longer needs. A subclass that gives one still has its effect."""

    other_water: Sequence[Any] = ()  # a `Load` that is not a maker's; now returned from `components`
    land_m2: Any = 0  # as a pure number; now a unit's `land_area`
