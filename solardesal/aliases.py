"""Names for types that several layers share. Pyomo's components get their attributes at run time, so they are `Any`."""

from typing import Any, TypeAlias

Block: TypeAlias = Any  # a Pyomo block, such as a unit or a flowsheet
Expr: TypeAlias = Any  # a Pyomo variable or expression
Records: TypeAlias = list[dict[str, Any]]  # a table, with a dictionary for each row
