"""Seeded random cases from a cold start: `python benchmarks/convergence.py [CASES | FIRST:END] [PLANT]...`.

With `--reliability`, each case also has a random seasonal demand and a reliability from 0.9 to 1.
With `--options`, it also has a random choice of equipment, such as no grid, other collectors or a heater.
A result is wrong if it fails the checks of tests/plant_checks.py. A refusal counts only if it names a limit.
"""

import sys
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from cases import random_case, random_demand, random_options
from plant_checks import check_result, check_tank

import solardesal as sd
from solardesal.flowsheets.catalogue import PLANTS

has_tank, has_options = "--reliability" in sys.argv, "--options" in sys.argv
sys.argv = [word for word in sys.argv if word not in ("--reliability", "--options")]
seeds = range(*map(int, sys.argv[1].split(":"))) if sys.argv[1:] else range(50)
plants = sys.argv[2:] or PLANTS
for plant in plants:
    outcomes, began = Counter(), time.perf_counter()
    for seed in seeds:
        inputs = random_case(plant, seed) | (random_demand(plant, seed) if has_tank else {})
        inputs |= random_options(plant, seed) if has_options else {}
        try:
            result = sd.optimize(plant, overrides=inputs)
            (check_tank if has_tank else check_result)(result)
            outcome, why = "solved", "; ".join(note for note in result.warnings if "converge" in note)
        except sd.InfeasibleError as error:
            outcome, why = "refused" if error.violation < float("inf") else "failed", error
        except sd.SolarDesalError as error:
            outcome, why = "failed", error
        except AssertionError as error:
            outcome, why = "wrong", f"{error!r} {result.checks}"
        except Exception as error:
            outcome, why = "crashed", repr(error)
        outcomes[outcome] += 1
        if why:
            print(f"  {plant} {seed} {outcome}: {why}\n    {inputs}", flush=True)
    print(f"{plant}: {dict(outcomes)}, {(time.perf_counter() - began) / len(seeds):.1f} s a case", flush=True)
