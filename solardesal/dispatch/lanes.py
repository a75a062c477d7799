"""The numbers that the hourly loop works on: plain floats when it runs uncompiled, and otherwise vectors of eight.

Each hour waits on the hour before, so one year leaves most of a core idle. Eight variants of the year, one in each lane
of the processor's vector registers, take little longer than one, and each gets the very result that floats would.

Code that uses `Lanes` is ordinary arithmetic, with `min` and `max`. Its one rule is that it cannot branch on a number,
since the lanes may disagree: it uses `where`, or asks `in_all` of them. With `NUMBA_DISABLE_JIT=1` the functions here
run as they are written. Otherwise `dispatch.vectors` gives Numba their vector forms.
"""

from types import SimpleNamespace
from typing import Any, TypeAlias

import numpy as np
from numba import config

WIDTH = 1 if config.DISABLE_JIT else 8  # type: ignore[attr-defined]
Lanes: TypeAlias = float


def where(condition: bool, if_so: Lanes, if_not: Lanes) -> Lanes:
    return if_so if condition else if_not


def in_all(condition: bool) -> bool:
    return condition


def spread(number: float) -> Lanes:
    """One number in every lane."""
    return number


def first(lanes: Lanes) -> float:
    """The number in the first lane."""
    return lanes


def in_hour(profiles: np.ndarray, row: Lanes, hour: int) -> Lanes:
    """`profiles[row, hour]`, where each lane may have a row of its own."""
    return profiles.item(int(row), hour)


def rows(table: np.ndarray) -> Any:
    """The rows of a structured array, whose fields are attributes. A field with a value for each lane is `Lanes`."""
    names = table.dtype.names or ()
    return [SimpleNamespace(**{name: row[name].item() for name in names}) for row in table]


def read(array: np.ndarray, row: int, column: int) -> Lanes:
    """`array[row, column]`, for an array whose third axis is the lanes."""
    return array.item(row, column, 0)


def write(array: np.ndarray, row: int, column: int, lanes: Lanes) -> None:
    """The opposite of `read`."""
    array[row, column, 0] = lanes
