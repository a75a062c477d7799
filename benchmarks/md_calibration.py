"""Calibrate each membrane distillation module on two points, and print its errors at all of them."""

import dataclasses
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares

from solardesal.studies import md_module
from solardesal.unit_models.water.md_channel import MODULES

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from md_cases import CALIBRATED_ON, PILOT

FITTED = {"permeability_kg_per_m2_s_pa": 2e-6, "gap_conductance_w_per_m2_k": 300, "wall_conductance_w_per_m2_k": 1000}


def errors(module, point):
    """In flux and in heat, as fractions."""
    return np.array(md_module(module, *point)[:2]) / PILOT[module.name, *point] - 1


def calibrate(module):
    def with_factors(logs):
        return dataclasses.replace(module, **dict(zip(FITTED, np.exp(logs) * list(FITTED.values()), strict=True)))

    def misses(logs):
        return np.concatenate([errors(with_factors(logs), point) for point in CALIBRATED_ON])

    return with_factors(least_squares(misses, np.zeros(len(FITTED))).x)


if __name__ == "__main__":
    for module in MODULES.values():
        fitted = calibrate(module)
        print(module.name, {name: float(f"{getattr(fitted, name):.4g}") for name in FITTED})
    for (name, *point), (flux, heat) in PILOT.items():
        ours, off = md_module(name, *point), errors(MODULES[name], point)
        cells = [name + "*" * (tuple(point) in CALIBRATED_ON), *point, f"{flux:.2f}", f"{ours.flux_l_per_m2_h:.2f}"]
        cells += [f"{100 * off[0]:+.1f} %", heat, f"{ours.heat_kwh_per_m3:.0f}", f"{100 * off[1]:+.1f} %"]
        print("| " + " | ".join(map(str, cells)) + " |")
