"""Our times as ratios to one annual run of SAM's trough model, timed in the same run, beside our targets.

pip install ".[benchmark]" && python benchmarks/speed.py [PLANT]...

No timed optimisation repeats a site or a size that the process has already solved that plant for.
"""

import gc
import statistics
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from measure import machine, measure
from PySAM import TroughPhysicalIph

import solardesal as sd
from solardesal.flowsheets.catalogue import PLANTS

DATA = Path(find_spec("pvlib").origin).with_name("data")
MIAMI, GREENSBORO = DATA / "12839.tm2", DATA / "723170TYA.CSV"
SHARED = Path(__file__).parents[2] / "shared" / "weather"
SITES = [GREENSBORO, *(path for name in ("tucson-nsrdb", "phoenix-tmy2-sam") for path in SHARED.glob(f"{name}.csv"))]
SIZES = (3000, 1500, 700)
PRICE = "cost.trough_field_usd_per_m2"
NO_LOAD_LIMIT = {
    "use_solar_mult_or_aperture_area": 1,
    "specified_total_aperture": 21120,
    "q_pb_design": 15,
    "m_dot_htfmax": 20,
}


def seconds(call, *arguments, **keywords):
    began = time.perf_counter()
    call(*arguments, **keywords)
    return time.perf_counter() - began


def run_sam():
    model = TroughPhysicalIph.default("PhysicalTroughIPHNone")
    for name, setting in {"file_name": str(MIAMI), **NO_LOAD_LIMIT}.items():
        model.value(name, setting)
    model.execute()


def new_sites(plant, **keywords):
    """The median over the new sites, each with the reading of its file, after one case in Miami."""
    sd.optimize(plant, **keywords)
    return statistics.median(
        seconds(sd.optimize, plant, site, size, **keywords) for site, size in zip(SITES, SIZES, strict=False)
    )


def sweep_point(prices):
    """The time that each further point adds to a sweep, whose models are kept."""
    sd.sweep("med", {PRICE: prices[:2]}, workers=1, progress=False)
    short, long = (seconds(sd.sweep, "med", {PRICE: part}, workers=1, progress=False) for part in (prices[:2], prices))
    return (long - short) / (len(prices) - 2)


def with_nothing_kept():
    from solardesal.optimiser.cache import MODELS

    MODELS.clear()
    return seconds(sd.optimize, "med", SITES[0], 3000)


def command(words, runs):
    """Bytecode is kept, as it is for an installed package."""
    environment = {"NUMBA_CACHE_DIR": cache, "PYTHONDONTWRITEBYTECODE": ""}
    taken, megabytes, _ = measure([sys.executable, "-m", "solardesal", *words], runs, environment)
    return taken, f", {megabytes:.0f} MB"


def show(*rows):
    """The speed of a shared machine drifts, so each few rows are set against the runs of SAM just before and after."""
    baselines.append(seconds(run_sam))
    gc.collect()  # so that the next rows do not pay for freeing the models of these
    baseline = statistics.mean(baselines[-2:])
    for label, taken, target, *memory in rows:
        print(
            f"| {label} | {taken:.2g}{''.join(memory)} | {baseline:.1f} | {taken / baseline:.2g} | {target} |",
            flush=True,
        )


print(machine())
baselines = [seconds(run_sam)]
with tempfile.TemporaryDirectory() as cache:  # first, while this process is small: a child inherits its peak memory
    for label, runs, words, target in [
        ("The first `solardesal optimize med`, which compiles", 1, "optimize med", "20 s"),
        ("`solardesal optimize med`", 3, "optimize med", "0.8"),
        ("`solardesal compare`", 1, "compare", ""),
        ("`solardesal --help`", 3, "--help", ""),
    ]:
        taken, memory = command(words.split(), runs)
        show((label, taken, target, memory))

sd.read_weather()
show(
    ("Reading a weather file", statistics.median(seconds(sd.read_weather, site) for site in SITES), ""),
    ("Warm `med` for a new site and size", new_sites("med"), 0.15),
    ("The same with no model kept, as for another sea", statistics.median(with_nothing_kept() for _ in range(3)), ""),
)
show(("A sweep point, over 250 prices in order", sweep_point(np.linspace(150, 400, 250).tolist()), 0.01))
draws = [np.random.default_rng(seed).uniform(150, 400, 40).tolist() for seed in range(3)]
show(("A sweep point, over 40 prices at random", statistics.median(map(sweep_point, draws)), 0.01))
best = sd.optimize("med")
sd.rate(best)
seas = ({"feed.temperature_c": celsius} for celsius in (20, 22, 28, 30, 32))
years = [sd.read_weather(site) for site in SITES]
show(
    ("A rating in another sea", statistics.median(seconds(sd.rate, best, overrides=sea) for sea in seas), ""),
    ("A rating in another year, once read", statistics.median(seconds(sd.rate, best, year) for year in years), ""),
)
for plant in sys.argv[1:] or PLANTS:
    target = 0.35 if plant == "med" else ""
    show((f"Warm `{plant}` with a reliability of 0.99", new_sites(plant, reliability=0.99), target))
