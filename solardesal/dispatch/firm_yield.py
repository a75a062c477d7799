"""The searches for the largest demand that a plant serves with a given reliability."""

import math
from collections.abc import Callable, Generator

import numpy as np

Served = Callable[[np.ndarray, np.ndarray], np.ndarray]  # the shares that these variants serve of these multiples

_GUIDE = np.array([-0.3, -0.1, -0.035, -0.01, 0.01, 0.035, 0.1, 0.3])  # logarithms of multiples of the demand
_LAST_STEP = 0.06  # of the spread of the yields; the error that is left is far smaller than such a step
_GUIDED_STEPS = 5


def firm_yields(served: Served, at_one: np.ndarray, reliability: float, tolerance: float) -> np.ndarray:
    """The firm yield of each variant. `at_one` is the share of the demand itself that each serves.

    Many variants are taken to be the samples of a fit, whose yields matter only beside their spread. `tolerance` is
    for a few variants, and for any of many that are too unlike the first.
    """
    yields, waiting = np.ones(len(at_one)), np.arange(len(at_one))
    if len(at_one) > len(_GUIDE):
        yields, waiting = _guided(served, at_one, reliability)
    yields[waiting] = searched_yields(served, waiting, at_one[waiting], reliability, tolerance)
    return yields


def searched_yields(
    served: Served, which: np.ndarray, at_one: np.ndarray, reliability: float, tolerance: float, least: float = 1e-6
) -> np.ndarray:
    """A search of its own for each of these variants. It gives up on a yield that is under `least`."""
    searches = {place: _search(reliability, tolerance, least) for place in range(len(which))}
    yields, shares = np.array([next(search) for search in searches.values()]), at_one
    while True:
        for (place, search), share in zip(list(searches.items()), shares.tolist(), strict=True):
            try:
                yields[place] = search.send(share)
            except StopIteration as ended:
                yields[place] = ended.value
                del searches[place]
        if not searches:
            return yields
        shares = served(which[list(searches)], yields[list(searches)])


def _guided(served: Served, at_one: np.ndarray, reliability: float) -> tuple[np.ndarray, np.ndarray]:
    """Steer every search by how the first variant's service falls with its demand, since the others are much like it.

    Returns the yields, and the variants for which this has failed.
    """
    curve = np.minimum.accumulate(served(np.zeros(len(_GUIDE), int), np.exp(_GUIDE)))
    waiting = np.arange(len(at_one))
    # Where all is served from an empty tank, the share does not say how near the edge is.
    if not curve[0] > reliability > curve[-1] or reliability > 1 - 1e-6:
        return np.ones(len(at_one)), waiting

    def headroom(shares: np.ndarray) -> np.ndarray:
        return np.interp(-reliability, -curve, _GUIDE) - np.interp(-shares, -curve, _GUIDE)

    tried, left = np.zeros(len(at_one)), headroom(at_one)
    logarithms = left.copy()
    negligible = max(_LAST_STEP * logarithms.std(), 1e-4)
    for _ in range(_GUIDED_STEPS):
        now = headroom(served(waiting, np.exp(logarithms[waiting])))
        moved = logarithms[waiting] - tried[waiting]
        slopes = np.divide(left[waiting] - now, moved, out=np.ones(len(now)), where=moved != 0)
        steps = now / np.where(slopes > 0, slopes.clip(0.1, 10), 0.3)
        tried[waiting], left[waiting] = logarithms[waiting], now
        logarithms[waiting] += steps
        if not len(waiting := waiting[(abs(steps) > negligible) | (abs(now) > 2 * negligible)]):
            break
    return np.exp(logarithms), waiting


def _search(reliability: float, tolerance: float, least: float) -> Generator[float, float, float]:
    """Yields multiples of the demand, from 1, and is sent the share of each that is served. Returns the firm yield.

    It is a generator so that several searches can share each run of the hours.
    """
    tried: list[tuple[float, float]] = []
    factor, served, failed, flat = 1.0, 0.0, math.inf, reliability - 1 - 2e-10
    for _ in range(60):
        gap = reliability - (yield factor) - 1e-10
        tried.append((factor, gap))
        served, failed = (served, factor) if gap > 0 else (factor, failed)
        # Where all is served from an empty tank, the gap does not say how near the edge is.
        telling = [point for point in tried if abs(point[1] - flat) > 2e-10][-2:]
        step = math.nan
        if len(telling) == 2 and telling[0][1] != telling[1][1]:
            (x0, y0), (x1, y1) = telling
            step = x1 - y1 * (x1 - x0) / (y1 - y0)
            if x1 == factor and abs(step - factor) < tolerance * factor:
                return step
        if failed - served < tolerance * served or failed < least:
            break
        if not max(served * (1 + tolerance / 2), factor / 3) < step < min(failed, 3 * factor):
            stride = 1 + min(0.01 * 3 ** (len(tried) - 1) + 2 * abs(gap), 2.0)
            if len(tried) == 1 and 0 < gap < 0.01:  # a plant that never stops may serve what one that does cannot
                stride = reliability / (reliability - gap) + tolerance / 2
            bracketed = served > 0 and failed < math.inf
            step = (served + failed) / 2 if bracketed else factor / stride if gap > 0 else factor * stride
        factor = step
    return max(served, min(failed, least))
