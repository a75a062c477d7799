"""The plant `med-tvc`, and what stops the effects and stages of the others."""

import pytest
from cases import ROOT
from distiller_cases import REFLO_TVC
from plant_checks import check_pinning, check_result

import solardesal as sd


@pytest.fixture(scope="module")
def tvc(miami):
    return sd.optimize("med-tvc", miami)


def test_the_optimum_of_med_tvc_is_sound(tvc, miami):
    check_result(tvc, units=True)
    assert tvc.warnings == []
    assert not [limit for limit in tvc.active_limits if "design." in limit]
    check_pinning(tvc, miami, "motive_bar", 2)


@pytest.mark.parametrize(("effects", "bar"), [(8, 4), (16, 10)])
def test_med_tvc_takes_the_heat_of_reflo(effects, bar, miami):
    design = {"effects": effects, "motive_bar": bar, "recovery": 0.34, "last_effect_c": 35.6, "top_brine_c": 68}
    design |= {"condensing_c": 70, "condenser_rise_k": 7}
    result = sd.simulate("med-tvc", miami, overrides={f"design.{name}": number for name, number in design.items()})
    assert result.design.motive_bar == bar
    assert result.performance.heat_kwh_per_m3 == pytest.approx(REFLO_TVC[effects, bar, 0.35, 25, 35], rel=0.1)


def test_med_tvc_is_rated(tvc):
    same, warm, warmer = (sd.rate(tvc, overrides={"feed.temperature_c": sea}) for sea in (25, 30, 35))
    water = [result.performance.water_m3_per_year for result in (same, warm, warmer)]
    assert water[0] == pytest.approx(365_000, rel=1e-3)
    assert water == sorted(water, reverse=True)
    assert warmer.performance.motive_ratio < same.performance.motive_ratio
    assert warmer.economics.capital == pytest.approx(tvc.economics.capital)


def test_a_middle_suction_draws_more_vapour(miami):
    last, middle = (sd.simulate("med-tvc", miami, overrides={"med.suction_effect": effect}) for effect in (8, 6))
    check_result(middle)
    assert middle.performance.motive_ratio < 0.8 * last.performance.motive_ratio


@pytest.mark.parametrize(
    ("plant", "overrides", "message"),
    [
        ("med-tvc", {"med.suction_effect": 9, "design.effects": 8}, "there are 8 effects"),
        ("med-tvc", {"design.suction_c": 50}, "no effect while the ejector draws from the last"),
        ("med-tvc", {"design.motive_bar": 20}, "storage.medium allows only 200 C"),
        ("med-tvc", {"heat.source": "bought"}, "heat.temperature_c allows only 90 C"),
        ("msf", {"msf.non_equilibrium_k": 0.5, "msf.brine_depth_m": 0.5}, "has no effect"),
    ],
)
def test_bad_inputs_are_refused(plant, overrides, message, miami):
    with pytest.raises(sd.InputError, match=message):
        sd.optimize(plant, miami, overrides=overrides)


def test_calcium_sulphate_holds_back_parallel_feed_and_not_forward_feed(miami):
    parallel, forward = (
        sd.optimize("med", miami, overrides={"design.effects": 8, "med.feed": feed}) for feed in ("parallel", "forward")
    )
    check_result(forward)
    first = parallel.tables["profile"][0]
    allowed = 0.9 * (457.6285 - 11.30411 * (t := first["brine_c"]) + 0.1075781 * t**2 - 3.60747e-4 * t**3)
    assert first["salinity_g_per_kg"] == pytest.approx(allowed, abs=0.01)
    assert forward.design.recovery > parallel.design.recovery


@pytest.mark.parametrize(("plant", "warning"), [("med", "calcium sulphate"), ("msf", "probably too low")])
def test_a_design_saved_before_these_limits_is_rated_with_its_own_area_and_a_warning(plant, warning):
    saved = sd.load_result(ROOT / "tests" / "released" / "9e76ccb" / f"{plant}.json")
    rated = sd.rate(saved)
    assert rated.performance.distiller_area_m2 == pytest.approx(saved.performance.distiller_area_m2, rel=1e-4)
    assert any(warning in note for note in rated.warnings)
