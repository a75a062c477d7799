"""Rating a built plant."""

import functools
import json

import numpy as np
import pytest
from cases import ROOT
from pyomo.environ import value

import solardesal as sd
from solardesal.dispatch.months import MONTH_OF_HOUR
from solardesal.flowsheets.catalogue import OURS
from solardesal.optimiser.cache import MODELS

GULF = [18, 19, 21, 25, 29, 32, 34, 35, 33, 30, 25, 21]
COUNTS = {"design.effects": 10, "design.stages": 20}


@functools.cache
def optimum(plant):
    return sd.optimize(
        plant, overrides={key: n for key, n in COUNTS.items() if key in dict(OURS[plant].inputs.fields())}
    )


def water(result):
    return result.performance.water_m3_per_year


@pytest.mark.parametrize("plant", OURS)
def test_every_plant_rates_with_its_equipment_held(plant, miami):
    best = optimum(plant)
    same = sd.rate(best)
    assert (same.status, same.limits_broken) == ("rated", [])
    assert (water(same), same.economics.lcow) == pytest.approx((water(best), best.economics.lcow), rel=5e-3)
    dull = sd.Weather(miami.data.assign(**{name: 0.8 * miami.data[name] for name in ("ghi", "dni", "dhi")}), miami.site)
    for year, sea, salt in ((None, 35, 45), (None, 15, 25), (dull, 30, 30)):
        rated = sd.rate(best, year, {"feed.temperature_c": sea, "feed.salinity_g_per_kg": salt})
        assert rated.economics.capital == pytest.approx(best.economics.capital, rel=1e-5)
        assert rated.table("equipment")["size"].to_dict() == pytest.approx(
            best.table("equipment")["size"].to_dict(), rel=1e-4, abs=1e-3
        )
        assert 0.5 < water(rated) / water(best) < 1.25
    MODELS.clear()  # the kept model must give what a new one gives
    cold = sd.rate(best, dull, {"feed.temperature_c": 30, "feed.salinity_g_per_kg": 30})
    assert (water(cold), cold.economics.lcow) == pytest.approx((water(rated), rated.economics.lcow), rel=2e-4)


def test_a_warmer_sea_smoothly_lowers_a_distillers_output():
    made = [water(sd.rate(optimum("med"), overrides={"feed.temperature_c": sea})) for sea in range(25, 37, 2)]
    falls = -np.diff(made) / made[0]
    assert (falls > 0).all()
    assert falls.max() < 0.04


def test_ro_keeps_its_flux_until_the_pressure_limit():
    best = optimum("grid-ro")
    sea = {"feed.temperature_c": 15, "ro.max_brine_g_per_kg": 72}  # a purer product leaves a saltier brine
    cold = sd.rate(best, overrides=sea)
    bar = cold.model.fs.ro.pressure.value / 1e5
    assert water(cold) == pytest.approx(water(best), rel=1e-4)
    assert bar > best.design.pressure_bar + 1
    capped = sd.rate(best, overrides=sea | {"ro.max_pressure_bar": bar - 1})
    assert (capped.limits_broken, water(capped) < 0.999 * water(best)) == ([], True)
    assert capped.model.fs.ro.pressure.value == pytest.approx((bar - 1) * 1e5, rel=1e-4)


def test_a_limit_that_cannot_be_kept_is_listed_with_its_value():
    rated = sd.rate(optimum("grid-ro"), overrides={"ro.max_product_g_per_kg": 0.02})
    (row,) = rated.limits_broken
    assert (row["key"], row["allowed"]) == ("ro.max_product_g_per_kg", pytest.approx(0.02))
    assert row["value"] == pytest.approx(rated.performance.product_g_per_kg, rel=1e-4)
    assert "product salinity" in rated.warnings[0]


def test_capital_moves_only_with_a_price():
    best = optimum("pv-ro")
    dear = sd.rate(best, overrides={"cost.battery_usd_per_kwh": 2000, "feed.temperature_c": 20})
    before, after = (result.costs.capital_usd for result in (best, dear))
    assert after["battery"] > 1.5 * before["battery"]
    assert after[["pv", "ro"]].tolist() == pytest.approx(before[["pv", "ro"]].tolist(), rel=1e-6)


def test_a_later_rating_leaves_an_earlier_results_model_alone():
    best = optimum("med")
    lcow = value(best.model.fs.costing.LCOW)
    first, _ = (sd.rate(best, overrides={"feed.temperature_c": sea}) for sea in (30, 20))
    assert first.model.fs.med.inlet.temperature[0].value == pytest.approx(303.15)
    assert value(first.model.fs.costing.LCOW) == pytest.approx(first.economics.lcow, rel=2e-4)
    assert value(best.model.fs.costing.LCOW) == lcow


def test_a_rated_result_is_saved_rerun_and_rated_again(tmp_path):
    best = optimum("med")
    (rated := sd.rate(best, overrides={"feed.temperature_c": 34})).save(file := tmp_path / "rated.json")
    assert sd.load_result(file).to_dict() == rated.to_dict()
    assert water(sd.rerun(file)) == pytest.approx(water(rated), rel=1e-6)
    assert water(sd.rate(file, overrides={"feed.temperature_c": 25})) == pytest.approx(water(best), rel=5e-3)


def case_file(path, plant, sizes):
    path.write_text(f'format = 1\nplant = "{plant}"\n' + "".join(f"{key} = {size}\n" for key, size in sizes.items()))
    return path


@pytest.mark.parametrize("plant", ["med", "pv-ro"])
def test_a_plant_that_exists_is_rated_from_its_sizes(plant, tmp_path):
    best = optimum(plant)
    sizes = {row["key"]: row["size"] for row in best.tables["equipment"]}
    rated = sd.rate(case_file(tmp_path / "built.toml", plant, sizes))
    assert rated.table("equipment")["size"].to_dict() == pytest.approx(sizes, rel=1e-4)
    assert water(rated) == pytest.approx(water(best), rel=0.1)  # it is run at typical set points, not the optimum's
    settings = {f"design.{name}": figure for name, figure in best.design.items()}
    assert water(sd.rate(case_file(tmp_path / "run.toml", plant, sizes | settings))) == pytest.approx(
        water(best), rel=5e-3
    )


def test_less_area_makes_less_water():
    best, key = optimum("med"), "equipment.med_effect_area_m2"
    fouled = sd.rate(best, overrides={key: 0.7 * best.table("equipment")["size"][key]})
    assert 0.8 < water(fouled) / water(best) < 0.99


@pytest.mark.parametrize(
    ("sizes", "overrides", "message"),
    [
        ({"design.aperture_m2": 3e4}, {}, "Give design.effects, design.nameplate_m3_per_day, design.storage_hours"),
        (None, {"equipment.med_colour_m2": 1}, "Its equipment is"),
        (None, {"equipment.med_effect_area_m2": "large"}, "Give a size"),
        (None, {"field.type": "flat_plate"}, "was built with 'trough'"),
    ],
)
def test_what_cannot_be_rated_is_refused(sizes, overrides, message, tmp_path):
    with pytest.raises(sd.InputError, match=message):
        sd.rate(optimum("med") if sizes is None else case_file(tmp_path / "c.toml", "med", sizes), overrides=overrides)


@pytest.mark.parametrize("plant", ["med", "msf", "still", "steam-med", "orc-med", "pv-ro", "csp-ro"])
def test_a_result_of_the_first_release_is_rated(plant):
    file = ROOT / "tests" / "released" / "9e76ccb" / f"{plant}.json"
    rated = sd.rate(file, overrides={"feed.temperature_c": 26})
    saved = json.loads(file.read_text())["design"]
    saved.pop("pressure_bar", None)  # it follows from the membranes
    assert rated.design.items() >= saved.items()
    assert 0.75 < water(rated) / 365_000 < 1.1
    assert any("designed by solardesal 0.1.0" in note for note in rated.warnings)


@pytest.mark.parametrize("plant", ["med", "pv-ro"])
def test_the_gulfs_months_agree_with_twelve_ratings(plant, miami):
    sea = {"feed.salinity_g_per_kg": 45, "feed.monthly_temperature_c": GULF}
    best = sd.optimize(plant, miami, overrides=sea | ({"design.effects": 10} if plant == "med" else {}))
    assert water(best) == pytest.approx(365_000)
    assert water(sd.rate(best)) == pytest.approx(365_000, rel=5e-3)
    columns = ["water_m3", "electricity_kw", "load_kw"]
    by_month = best.hourly.groupby(MONTH_OF_HOUR)[columns].sum()
    for month, celsius in enumerate(GULF):
        rated = sd.rate(best, overrides={"feed.temperature_c": celsius})
        assert rated.limits_broken == []
        assert rated.hourly[month == MONTH_OF_HOUR][columns].sum().tolist() == pytest.approx(
            by_month.loc[month].tolist(), rel=0.02
        )


def test_starts_are_counted_and_paid_for(miami):
    pins = {f"design.{name}": figure for name, figure in optimum("med").design.items()}
    free = sd.simulate("med", miami, overrides=pins | {"med.start_hours": 0, "med.start_heat_hours": 0})
    hours, figures = optimum("med").hourly, optimum("med").performance
    assert figures.starts_per_year == pytest.approx((np.diff((hours.load_kw > 0).astype(int)) > 0).sum(), abs=1)
    assert 1.005 < water(free) / water(optimum("med")) < 1.06
    assert hours.electricity_kw[hours.load_kw == 0].min() > 0


def test_the_command_rates_a_saved_result(python, tmp_path):
    optimum("grid-ro").save(file := tmp_path / "plant.json")
    done = python("-m", "solardesal", "rate", file, "--set", "feed.salinity_g_per_kg=45", "--json")
    printed = json.loads(done.stdout)
    assert (done.returncode, printed["status"], type(printed["limits_broken"])) == (0, "rated", list)
