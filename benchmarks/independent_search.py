"""A derivative-free search on the hourly model, from scattered starts, beside the optimum that Ipopt finds.

It varies every size of field, store, array, battery, tank and nameplate on the true hours, with no fit. The makers'
own designs, such as temperatures, stay those of the optimum. Each trial is scaled until it just keeps the reliability,
and is costed by the plant's own costing blocks with those sizes put in.
"""

import math
import sys
from dataclasses import replace

import numpy as np
from scipy.optimize import differential_evolution

import solardesal as sd
from solardesal.dispatch.components import Converter
from solardesal.flowsheets.assembly.replay import replayed_year

CASES = [("med", 0.99), ("med", 1.0), ("pv-ro", 0.99), ("pv-ro", 1.0), ("csp-ro", 0.95)]
CASES = [(*case, {}) for case in CASES] + [("med", 0.98, {"power.off_grid": True, "design.effects": 10})]
SPREAD = {"tank": 1.5}  # of each size's logarithm; 0.5 for the others


def resized(year, factor):
    """The year with each kind of size multiplied by its factor."""
    kinds = {"field pumps": "field", **{name: name for name in ("field", "storage", "pv", "battery", "tank")}}

    def larger(item):
        if isinstance(item, Converter):
            rates = {name: getattr(item, name) for name in ("water", "heat", "power", "made", "standby", "offer")}
            return replace(item, **{name: factor["nameplate"] * x for name, x in rates.items() if x is not None})
        if item.name not in kinds:
            return item
        times = factor[kinds[item.name]]
        own = {"loss": times ** (2 / 3) * item.loss} if getattr(item, "loss", None) else {}
        own |= {"auxiliary": larger(item.auxiliary)} if getattr(item, "auxiliary", None) else {}
        return replace(item, size=times * item.size, **own)

    return year.changed(larger)


def search(plant, reliability, inputs, weather):
    best = sd.optimize(plant, weather, overrides=inputs, reliability=reliability)
    year = replayed_year(best.model.fs.account)
    sizes = {"nameplate": "nameplate_m3_per_day", "tank": "tank_m3", "field": "aperture_m2", "pv": "pv_kw"}
    sizes["battery"] = "battery_hours"
    sizes["storage" if "aperture_m2" in best.design else "battery"] = "storage_hours"
    sizes = {kind: name for kind, name in sizes.items() if name in best.design}

    def rated(factor):
        pins = {name: best.design[name] * factor[kind] for kind, name in sizes.items()}
        pins |= {name: size / factor["nameplate"] for name, size in pins.items() if name.endswith("_hours")}
        if "membrane_m2" in best.design:
            pins["membrane_m2"] = best.design.membrane_m2 * factor["nameplate"]
        return sd.rate(best, overrides={f"design.{name}": size for name, size in pins.items()})

    def yearly_cost(factor):
        result = rated(factor)
        return result.economics.lcow * result.performance.water_m3_per_year

    # Each kind's cost is a power of its size, measured from the plant itself; the search's answer is rated in full.
    ones = dict.fromkeys(["nameplate", "tank", "field", "pv", "storage", "battery"], 1.0)
    base, curves = yearly_cost(ones), {}
    for kind in sizes:
        low, high = (yearly_cost(ones | {kind: math.exp(step)}) - base for step in (-0.2, 0.2))
        power = math.log(-high / low) / 0.2
        curves[kind] = high / math.expm1(0.2 * power), power

    def firm(logarithms):
        factor = ones | dict(zip(sizes, np.exp(logarithms), strict=True))
        scale = resized(year, factor).firm_yield(reliability)
        return {kind: size / scale if kind in sizes else size for kind, size in factor.items()}

    def cost(logarithms):
        factor = firm([0.0, *logarithms])
        return sum(weight * factor[kind] ** power for kind, (weight, power) in curves.items())

    spread = [(-SPREAD.get(kind, 0.5), SPREAD.get(kind, 0.5)) for kind in list(sizes)[1:]]
    found = differential_evolution(cost, spread, seed=0, popsize=12, maxiter=40, tol=1e-5, polish=False)
    other = rated(firm([0.0, *found.x]))
    print(
        f"{plant} {inputs} at {reliability}: Ipopt {best.economics.lcow:.4f}, "
        f"search {other.economics.lcow:.4f} USD/m3 "
        f"({100 * (other.economics.lcow / best.economics.lcow - 1):+.2f} %), "
        f"serving {other.performance.reliability:.5f}",
        flush=True,
    )


for case in CASES:
    search(*case, sys.argv[1] if sys.argv[1:] else None)
