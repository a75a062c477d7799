"""Optima with random equipment, beside designs with one size pinned: `python benchmarks/pins.py FIRST:END [PINS]`.

Each seeded case of tests/random_designs.py is optimised and rated. It is optimised again for a demand that is larger by
a part in a billion, and with each of PINS pins that are drawn from a coarse grid; by default with all of them. A case
that is refused is tried with the pins of the same plant's plain case.
"""

import gc
import math
import random
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from random_designs import coarse_pins, pinned_lcow, random_design_case

import solardesal as sd

DEMAND = "demand.capacity_m3_per_day"


def judged(seed):
    """The seconds taken, what the best pin saves, the change for the nudge, and the limits broken in a rating."""
    gc.set_threshold(1_500_000, 50, 50)
    (plant, inputs), began, count = random_design_case(seed), time.process_time(), int([*sys.argv, 99][2])
    try:
        best, refusal = sd.optimize(plant, overrides=inputs), None
    except sd.SolveError as error:
        best, refusal = sd.optimize(plant, capacity=inputs[DEMAND], reliability=inputs["demand.reliability"]), error
    seconds, pins = time.process_time() - began, coarse_pins(best)
    held = {f"design.{name}": best.design[name] for name in ("effects", "stages") if name in best.design}
    pins = random.Random(seed).sample(pins, min(count, len(pins)))
    least, pin = min(((pinned_lcow(plant, inputs | held, pin), str(pin)) for pin in pins), default=(math.inf, ""))
    if refusal is not None:
        print(
            f"{seed} {plant} is refused, {'WRONGLY' if least < math.inf else 'as are its pins'}: {refusal}", flush=True
        )
        return seconds, math.inf if least < math.inf else math.nan, math.nan, 0, len(pins)
    nudged = pinned_lcow(plant, inputs, {DEMAND: inputs[DEMAND] * (1 + 1e-9)})
    saved, moved = 100 * (1 - least / best.economics.lcow), 100 * abs(nudged / best.economics.lcow - 1)
    broken = sd.rate(best).limits_broken
    print(f"{seed} {plant} {seconds:.1f} s, {pin} saves {saved:.2f} %, nudge {moved:.3f} %", *broken, flush=True)
    return seconds, saved, moved, len(broken), len(pins)


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        seconds, saved, moved, broken, pins = np.array([*pool.map(judged, range(*map(int, sys.argv[1].split(":"))))]).T
    print(
        f"{len(seconds)} cases and {pins.sum():.0f} pins; median {np.median(seconds):.1f} s, most {seconds.max():.0f} s"
    )
    print(f"Refused: {np.isnan(saved).sum()} with their pins, and {np.isposinf(saved).sum()} that a pin solves")
    print(f"A pin saves over 0.3 % in {(saved > 0.3).sum()}; the most is {saved[np.isfinite(saved)].max():.2f} %")
    print(f"The nudge moves the LCOW by over 0.1 % in {(moved > 0.1).sum()}; the most is {np.nanmax(moved):.3f} %")
    print(f"A rating finds a broken limit in {(broken > 0).sum()}")
