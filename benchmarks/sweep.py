"""How sweeps and years scale: `python benchmarks/sweep.py [long] [workers] [years] [agreement]`. Needs Linux.

long: time and memory of one sweep at its 1000th and its 10,000th point.
workers: one process against two, and against two local Dask workers.
years: an optimisation on ten weather years against one.
agreement: the points of sweeps against single optimisations.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from measure import machine

import solardesal as sd

MED = ["med", "--vary", "cost.trough_field_usd_per_m2=uniform(150,400)"]
GRID_RO = ["grid-ro", "--vary", "cost.electricity_usd_per_kwh=uniform(0.03,0.3)"]


def yardstick():
    """CPU seconds for a fixed piece of work, which show how the machine's own speed drifts."""
    began = time.process_time()
    sum({number: str(number) for number in range(30_000)})
    return time.process_time() - began


def run(words, points):
    """For each row: when it arrived, the CPU seconds and the MB of the command's own process, and the yardstick."""
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder) / "rows.csv"
        command = [sys.executable, "-m", "solardesal", "sweep", *words, "--out", str(out), "--samples", str(points)]
        began, arrivals, read = time.perf_counter(), [], 0
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            state = time.perf_counter() - began, sum(process.cpu_times()[:2]), process.memory_info().rss / 2**20
            if out.exists():
                with out.open("rb") as rows:
                    rows.seek(read)
                    arrivals += [(*state, yardstick())] * (new := rows.read()).count(b"\n")
                read += len(new)
            time.sleep(0.2)
        if process.returncode or out.read_text().count(",optimal,") != points:
            raise SystemExit(f"{' '.join(command)} failed")
    return np.array(arrivals[1 : points - 5])


def long():
    arrivals = run([*GRID_RO, "--workers", "1"], 10_000)
    for part in arrivals[100:1000], arrivals[9000:]:
        taken, peak = np.diff(part[:, 1]).mean(), part[:, 2].max()
        print(f"{1000 * taken:.1f} ms of CPU a point, or {taken / part[:, 3].mean():.1f} yardsticks; {peak:.0f} MB")


def workers(points=200):
    from distributed import LocalCluster

    def row(label, *words):
        arrivals = run([*MED, *words], points)[:, 0]
        print(f"| {label} | {arrivals[-1]:.0f} | {np.diff(arrivals[points // 5 :]).mean():.3f} |", flush=True)

    row("One process", "--workers", "1")
    row("Two processes", "--workers", "2")
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        row("Two local Dask workers", "--scheduler", cluster.scheduler_address)


def years():
    """The ten are Miami's year with its days in ten seeded orders within each month."""
    miami, chance = sd.read_weather(), np.random.default_rng(0)
    site = {"latitude": miami.site.latitude, "longitude": miami.site.longitude}
    days, months = np.arange(8760).reshape(365, 24), miami.data.index.month[12::24]
    ten = []
    for _ in range(10):
        order = np.concatenate([chance.permutation(days[months == month]) for month in range(1, 13)]).ravel()
        ten.append(sd.read_weather(miami.data.iloc[order].set_axis(miami.data.index), **site))
    for plant in "pv-ro", "med":
        sd.optimize(plant, miami, reliability=0.99)
        taken = []
        for weather in ten[0], ten:
            began = time.process_time()
            sd.optimize(plant, weather, reliability=0.99)
            taken.append(time.process_time() - began)
        print(f"| `{plant}` | {taken[0]:.1f} | {taken[1]:.1f} | {taken[1] / taken[0]:.1f} |", flush=True)


def agreement(points=100):
    field, rate = "cost.trough_field_usd_per_m2", "finance.discount_rate"
    for plant, key, low, high in ("med", field, 100, 400), ("md", field, 100, 400), ("pv-ro", rate, 0.02, 0.12):
        rows = sd.sweep(plant, {key: f"uniform({low},{high})"}, samples=points, seed=1, workers=1, progress=False)
        gaps = 100 * (
            rows.lcow / [sd.optimize(plant, overrides={key: price}).economics.lcow for price in rows[key]] - 1
        )
        print(f"| `{plant}` | {(abs(gaps) <= 0.02).sum()} of {points} | {gaps.min():+.3f} to {gaps.max():+.3f} % |")


if __name__ == "__main__":
    print(machine())
    parts = {part.__name__: part for part in (long, workers, years, agreement)}
    for name in sys.argv[1:] or parts:
        parts[name]()
