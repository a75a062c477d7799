"""Seeded cases in which every choice of equipment is drawn at random, and the pins that their optima must beat.

A new option of a plant belongs in `OPTIONS`.
"""

import contextlib
import math
import random
from importlib.util import find_spec
from pathlib import Path

import solardesal as sd
from solardesal.flowsheets.catalogue import OURS

_PVLIB, _SHARED = Path(find_spec("pvlib").origin).with_name("data"), Path(__file__).parents[2] / "shared" / "weather"
SITES = [_PVLIB / "12839.tm2", _PVLIB / "723170TYA.CSV"]
SITES += [_SHARED / name for name in ("phoenix-tmy2-sam.csv", "boulder-nsrdb-utc.csv", "piedmont-pvgis.csv")]
TARIFF = [0.6] * 7 + [1] * 9 + [3.5] * 5 + [1] + [0.6] * 2
OPTIONS = [  # one entry of each list is tried with a chance of a half, and kept if the plant takes it
    [{"backup.enabled": True}],
    [{"field.type": kind} for kind in ("fresnel", "flat_plate", "evacuated_tube")],
    [{"power.off_grid": True}, {"power.off_grid": False}, {"power.off_grid": False, "power.min_pv_share": 0}],
    [{"power.source": "pv"}],
    [{"power.price_factors": TARIFF}],
    [{"power.pv_mounting": "tracker"}],
    [{"cycle.cooling": "air"}],
    [{"storage.medium": "therminol_vp1"}],
    [{"feed.lift_m": 40}, {"demand.lift_m": 120}],
    [{"brine.disposal": "well"}, {"brine.disposal": "pond"}],
]
RELIABILITIES = (None, 0.9, 0.95, 0.99, 0.999, 1)
SIZES = ("_m2", "_m3", "_m3_per_day", "_kw", "_hours")


def random_design_case(seed):
    """A plant's name and its inputs."""
    chance = random.Random(f"equipment {seed}")
    plant, site = chance.choice(sorted(OURS)), chance.choice(SITES)
    swing, peak = chance.choice((0, 0.2, 0.4)), chance.uniform(0, 12)
    inputs = {
        "weather.file": str(site if site.exists() else SITES[0]),
        "demand.capacity_m3_per_day": round(100 * 1000 ** chance.random()),
        "demand.reliability": chance.choice(RELIABILITIES),
        "demand.monthly": [round(1 + swing * math.cos(math.pi * (month - peak) / 6), 3) for month in range(12)],
    }
    for choices in OPTIONS:
        option, is_tried = chance.choice(choices), chance.random() < 0.5
        with contextlib.suppress(sd.InputError):
            OURS[plant].inputs.parse(tried := inputs | option)
            inputs = tried if is_tried else inputs
    return plant, inputs


def coarse_pins(best):
    """Each size at a half and at twice its optimum, each store at zero, and absent equipment at a usual size."""
    demand, pins = best.inputs["demand.capacity_m3_per_day"], []
    usual = {"tank_m3": demand, "storage_hours": 8, "battery_hours": 8, "pv_kw": 0.3 * demand}
    for name, size in best.design.items():
        is_absent = size < 0.02 * usual.get(name, 0)
        sizes = [usual[name] / 4, usual[name]] if is_absent else [size / 2, 2 * size] * name.endswith(SIZES)
        sizes += [0] * (name.endswith(("_hours", "tank_m3")) and not is_absent) + [8 * size] * (name == "tank_m3")
        pins += [{f"design.{name}": pin} for pin in sizes]
    return pins + [
        {"design.backup_share": share} for share in (0, 0.5, 1) if best.design.get("backup_share") is not None
    ]


def pinned_lcow(plant, inputs, pin):
    """Infinite if there is no such design."""
    try:
        return sd.optimize(plant, overrides=inputs | pin).economics.lcow
    except (sd.InputError, sd.SolveError):
        return math.inf
