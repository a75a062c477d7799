"""A sample of benchmarks/convergence.py and benchmarks/optima.py."""

import pytest
from cases import random_case
from plant_checks import best_of_other_starts, check_result

import solardesal as sd

PLANTS = ["med", "med-tvc", "msf", "still", "steam-med", "orc-med", "pv-ro", "csp-ro"]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("plant", PLANTS)
def test_a_random_case_solves_or_names_its_limit(plant, seed):
    try:
        check_result(sd.optimize(plant, overrides=random_case(plant, seed)))
    except sd.InfeasibleError as error:
        if "No design meets the limit on" not in str(error):
            raise


@pytest.mark.parametrize("plant", ["med", "pv-ro"])
def test_other_starts_are_no_better(plant, miami):
    best = sd.optimize(plant, miami)
    assert min(best_of_other_starts(best, starts=2)) > 0.999 * best.economics.lcow


def test_a_start_with_less_than_no_cooling_water_still_solves(miami):
    inputs = {"feed.salinity_g_per_kg": 45.5, "feed.temperature_c": 14.9, "design.effects": 14}
    check_result(sd.optimize("med-tvc", miami, overrides=inputs))


@pytest.mark.parametrize("reliability", [None, 0.98])
def test_other_starts_are_no_better_off_the_grid(miami, reliability):
    """The field's pumps then draw on the battery, and a small flow of hot liquid asks much of them."""
    inputs = {"power.off_grid": True, "field.type": "fresnel", "md.module": "AS7"}
    best = sd.optimize("md", miami, overrides=inputs, reliability=reliability)
    assert min(best_of_other_starts(best, starts=2)) > 0.995 * best.economics.lcow
