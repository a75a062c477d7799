import runpy

import pytest
from cases import ROOT, random_case
from idaes.core.util.model_statistics import degrees_of_freedom
from plant_checks import check_pinning, check_result, free_starts

import solardesal as sd
from solardesal.hourly import trough_heat
from solardesal.optimiser.search import minimise_count


@pytest.fixture(scope="module")
def best(miami):
    return sd.optimize("med", miami)


def test_optimum(best):
    check_result(best, units=True)
    assert best.status == "optimal"
    assert {"field", "storage", "med", "grid", "intake", "staff"} <= set(best.economics.lcow_by_unit)
    assert not [limit for limit in best.active_limits if "design." in limit]
    assert best.performance.solar_fraction == 1
    assert (best.economics.payback_years, best.economics.npv, best.economics.irr) == (None, None, None)
    assert "the highest top brine temperature" in best.active_limits


def test_water_follows_from_the_printed_design(miami):
    """A plain loop, from nothing but the result's figures."""
    best = sd.simulate("med", miami, overrides=free_starts("med"))
    design, heat_per_m3 = best.design, best.performance.heat_kwh_per_m3
    supply = trough_heat(miami, design.return_c, design.field_outlet_c, "water") * design.aperture_m2 / 1000
    load, loss = design.nameplate_m3_per_day / 24 * heat_per_m3, best.hourly.storage_loss_kw.mean()
    level = served = 0
    for power in supply:
        level += power - loss
        draw = min(level, load) if level >= 0.3 * load else 0
        level, served = min(level - draw, design.storage_hours * load), served + draw
    assert 0.95 * served / heat_per_m3 == pytest.approx(365_000, rel=5e-3)


@pytest.mark.parametrize(
    ("name", "factor"),
    [
        *[
            (name, factor)
            for name in ("aperture_m2", "storage_hours", "nameplate_m3_per_day")
            for factor in (0.9, 0.99, 1.01, 1.2)
        ],
        *[
            (name, factor)
            for name in ("field_outlet_c", "last_effect_c", "condenser_rise_k")
            for factor in (0.97, 1.05)
        ],
        *[
            ("top_brine_c", 0.97),
            ("heating_inlet_c", 0.97),
            ("recovery", 0.95),
            ("return_c", 1.02),
            ("preheater_approach_k", 1.3),
        ],
        *[("storage_hours", 0), ("effects", 15 / 16), ("effects", 2 / 16)],
    ],
)
def test_pinning_never_lowers_the_cost(name, factor, best, miami):
    number = best.design[name] * factor
    held = "effects" if abs(factor - 1) < 0.04 else None  # a small move leaves the best count where it is
    check_pinning(best, miami, name, round(number) if name == "effects" else number, held)


def test_area_cost_stops_the_number_of_effects(miami):
    """With cheaper heat the optimum is inside the range, and no limit on the effects holds it there."""
    cheap = {
        "cost.trough_field_usd_per_m2": 30,
        "cost.trough_piping_usd_per_m2": 10,
        "cost.storage_tanks_usd_per_m3": 300,
        "med.min_effect_approach_k": 0.1,
    }
    best = sd.optimize("med", miami, overrides=cheap)
    assert 4 < best.design.effects < 16
    assert not any("effects" in limit for limit in best.active_limits)
    for step in (-1, 1):
        check_pinning(best, miami, "effects", best.design.effects + step)


@pytest.mark.parametrize("first", [2, 8, 15, 16])
def test_search_finds_any_valley(first):
    for valley in range(2, 17):
        assert minimise_count(lambda n, valley=valley: abs(n - valley), 2, 16, first) == valley
        assert minimise_count(lambda n, valley=valley: (0.0, n / valley + valley / n), 2, 16, first) == valley


def test_a_sunnier_site_is_cheaper(best, shared_weather):
    tucson = sd.optimize("med", weather=shared_weather("tucson-nsrdb.csv"))
    check_result(tucson)
    assert tucson.economics.lcow < 0.85 * best.economics.lcow


def test_simulate_sizes_a_typical_plant(best, miami):
    typical = sd.simulate("med", miami)
    check_result(typical)
    assert (typical.status, degrees_of_freedom(typical.model)) == ("solved", 0)
    assert typical.economics.lcow > best.economics.lcow


def test_simulating_the_optimum_gives_it_back(best, miami):
    pins = {f"design.{name}": number for name, number in best.design.items()}
    assert sd.simulate("med", miami, overrides=pins).economics.lcow == pytest.approx(best.economics.lcow, rel=1e-4)
    half = sd.simulate("med", miami, overrides={**pins, "design.aperture_m2": best.design.aperture_m2 / 2})
    assert 0.5 < half.performance.water_m3_per_year / 365_000 < 0.6


def test_selling_at_the_lcow_breaks_even(best):
    money = sd.optimize(
        "med", overrides={**best.inputs, "finance.water_price": best.economics.lcow * 1.00001}
    ).economics
    assert money.lcow == pytest.approx(best.economics.lcow)
    assert (money.irr, money.payback_years, money.npv / money.capital) == pytest.approx((0.08, 20, 0), abs=2e-3)


def test_backup_keeps_the_least_solar_fraction(best, miami):
    fired = {"backup.enabled": True, "backup.min_solar_fraction": 0.8}
    result = sd.optimize("med", miami, overrides=fired)
    check_result(result, units=True)
    assert "the least solar fraction" in result.active_limits
    assert 1 - result.hourly.backup_kw.sum() / result.hourly.load_kw.sum() == pytest.approx(0.8, abs=1e-3)
    assert result.economics.lcow < best.economics.lcow
    dear = sd.optimize("med", miami, overrides={**fired, "cost.backup_fuel_usd_per_kwh": 2})
    assert dear.performance.solar_fraction == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("inputs", [{"storage.medium": "therminol_vp1"}, {"med.preheaters": False}])
def test_other_layouts_solve_from_cold(inputs):
    check_result(sd.optimize("med", overrides=random_case("med", 0) | inputs))


def test_the_stream_table_balances_with_a_backup(miami):
    streams = sd.simulate("med", miami, overrides={"backup.enabled": True}).streams
    into, out = (streams.groupby(end).flow_kg_per_s.sum().to_dict() for end in ("to", "from"))
    assert into == pytest.approx(out)
    assert list(streams.index[streams["from"].isna()]) == ["med.inlet"]


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"design.aperture_m2": 5000}, "cannot supply enough heat.*design.aperture_m2"),
        ({"design.nameplate_m3_per_day": 900, "design.effects": 8}, "No design meets the demand"),
        ({"design.recovery": 0.7}, "highest brine salinity"),
        ({"design.top_brine_c": 75}, "highest top brine temperature"),
        ({"design.effects": 16, "design.top_brine_c": 45}, "approach in the effects|fewer effects"),
    ],
)
def test_infeasible_cases_name_the_limit(overrides, message, miami):
    with pytest.raises(sd.InfeasibleError, match=message):
        sd.optimize("med", miami, overrides=overrides)


def test_out_of_range_correlations_are_warned_of(miami):
    warnings = sd.simulate("med", miami, 10, overrides={"feed.temperature_c": 6}).warnings
    for subject in ("Seawater properties hold", "The distiller's cost is taken to hold"):
        assert sum(warning.startswith(subject) for warning in warnings) == 1


def test_example_agrees_with_the_plant(miami):
    """The plant has site works too, so its optimum differs. At the example's design, the units cost the same."""
    example = ROOT / "examples" / "solar_med_by_hand.py"
    assert len(example.read_text().splitlines()) < 60
    fs = runpy.run_path(str(example))["fs"]
    med = fs.med
    kelvins = {"top_brine_c": med.temperature_brine[1], "last_effect_c": med.temperature_brine[12]}
    kelvins |= {"return_c": med.heating_outlet.temperature[0], "field_outlet_c": fs.field.outlet.temperature[0]}
    others = {"recovery": med.recovery, "condenser_rise_k": med.condenser_rise, "aperture_m2": fs.field.aperture_area}
    others |= {"preheater_approach_k": med.preheater_approach, "storage_hours": fs.storage.storage_hours}
    pins = {f"design.{name}": item.value - 273.15 * (name in kelvins) for name, item in (kelvins | others).items()}
    pins |= {"design.effects": 12, "design.nameplate_m3_per_day": med.capacity.value}
    plant = sd.simulate("med", miami, overrides=pins | free_starts("med"))
    shares = sum(plant.economics.lcow_by_unit[name] for name in ("field", "storage", "med", "grid"))
    assert shares * plant.performance.water_m3_per_year == pytest.approx(fs.costing.LCOW() * 365_000, rel=2e-4)
