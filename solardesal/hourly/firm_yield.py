"""The search for the largest demand that a plant serves with a given reliability."""

import math
from collections.abc import Generator


def firm_yield_search(reliability: float, tolerance: float) -> Generator[float, float, float]:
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
        if failed - served < tolerance * served or failed < 1e-6:
            break
        if not max(served * (1 + tolerance / 2), factor / 3) < step < min(failed, 3 * factor):
            stride = 1 + min(0.01 * 3 ** (len(tried) - 1) + 2 * abs(gap), 2.0)
            bracketed = served > 0 and failed < math.inf
            step = (served + failed) / 2 if bracketed else factor / stride if gap > 0 else factor * stride
        factor = step
    return max(served, 1e-6)
