"""The hourly dispatch in its simplest case: one store between a varying supply and a steady load."""

from typing import Any, NamedTuple

import numpy as np

from solardesal.dispatch.components import HEAT, Converter, Source, Store
from solardesal.dispatch.year import Year
from solardesal.errors import InputError

_SMOOTHING = 1e-3


class Dispatch(NamedTuple):
    """Hourly means in the unit of the supply; `level` is the store's content at the end of each hour."""

    served: np.ndarray
    spilled: np.ndarray
    level: np.ndarray
    backup: np.ndarray


def dispatch(
    supply: np.ndarray,
    load: float,
    capacity: float,
    standing_loss: float = 0.0,
    turndown: float = 0.0,
    backup_share: float = 0.0,
    smooth: bool = False,
    efficiency: float = 1.0,
    profile: np.ndarray | None = None,
) -> Dispatch:
    """Serve the load first, then charge, then spill; discharge when the supply falls short.

    The store ends the year as it began, to within the remnant that is too small to run the load for an hour. It
    loses heat even when empty: its level then goes below zero, and that heat is put back before the load is served.

    Args:
        supply: power in each hour, in any unit.
        load: the rated load, in that unit.
        capacity: of the store, in that unit times hours.
        standing_loss: the store's steady loss of power.
        turndown: the least share of the rated load at which it can run.
        backup_share: the share of each hour's shortfall that a backup makes up.
        smooth: replace the step at the turndown by a narrow ramp, so that totals are continuous in every input.
        efficiency: the share of what goes into the store that comes back.
        profile: the share of the rated load that is wanted in each hour; all of it by default.

    >>> dispatch(np.array([3.0, 0.0, 0.0]), load=1.0, capacity=1.5).served
    array([1. , 1. , 0.5])
    """
    supply = np.array(supply, dtype=float)
    if not (load > 0 and capacity >= 0 and standing_loss >= 0 and np.isfinite(supply).all()):
        raise InputError("Dispatch needs a finite supply, a positive load, and no negative capacity or loss.")
    if not (0 <= turndown <= 1 and 0 <= backup_share <= 1):
        raise InputError(f"turndown is {turndown:g} and backup_share is {backup_share:g}. Give shares from 0 to 1.")
    if not 0 < efficiency <= 1:
        raise InputError(f"efficiency is {efficiency:g}. Give a share above 0, and at most 1.")
    wanted = np.full_like(supply, load) if profile is None else load * np.asarray(profile, dtype=float)
    store = Store("store", HEAT, capacity, loss=standing_loss, efficiency=efficiency)
    user = Converter("load", heat=load, turndown=turndown, ceiling=wanted / load)
    hours = Year(len(supply), [Source("supply", HEAT, 1.0, supply), store, user], smooth).run()
    served, level = hours.used[HEAT], hours.level["store"] - hours.owed[HEAT]
    return Dispatch(served, hours.spilled[HEAT], level, backup_share * (wanted - served))


def smooth_share(supply: np.ndarray, hours: float, **options: Any) -> float:
    """The mean share of a load of 1 that is served, continuous in every input and within 0.1 % of the exact one."""
    exact, smooth = (dispatch(supply, 1.0, hours, smooth=choice, **options).served.mean() for choice in (False, True))
    return min(max(smooth, exact * (1 - _SMOOTHING)), exact * (1 + _SMOOTHING))
