"""Each plant's optimum at 0.99 beside those with one size pinned: `python benchmarks/pins.py [PLANT]...`.

Every size, store and count is pinned in turn on either side of its optimum, and all else is optimised again.
"""

import sys

import solardesal as sd
from solardesal.flowsheets.catalogue import PLANTS

SIZES = ("_m2", "_m3", "_m3_per_day", "_kw", "_hours")
FACTORS = (0.97, 1.03)  # a pin that is further off costs more than the hours are rough

for plant in sys.argv[1:] or PLANTS:
    best, changes, refused = sd.optimize(plant, reliability=0.99), {}, 0
    counts = {f"design.{name}": best.design[name] for name in ("effects", "stages") if name in best.design}
    pins = [{key: count + step} for key, count in counts.items() for step in (-1, 1)]
    for name, size in best.design.items():
        if name.endswith(SIZES) and size > 1e-3:
            pins += [counts | {f"design.{name}": factor * size} for factor in FACTORS]
    for pin in pins:
        try:
            pinned = sd.optimize(plant, reliability=0.99, overrides=pin)
        except sd.InfeasibleError:
            refused += 1
        else:
            changes[str(pin)] = 100 * (pinned.economics.lcow / best.economics.lcow - 1)
    lowest = min(changes, key=changes.get)
    print(f"| `{plant}` | {len(pins)} | {refused} | {changes[lowest]:+.3f} % |  {lowest}", flush=True)
