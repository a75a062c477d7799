import pytest
from cases import C, distiller, khubar
from idaes.core.util.exceptions import InitializationError
from plant_checks import check_pinning, check_result
from pyomo.environ import value

import solardesal as sd
from solardesal.testing import check_unit
from solardesal.unit_models import MSF


def msf_design(stages=22, top_c=105, ratio=9, heater_rise=8, capacity=1000, **options):
    msf = distiller(MSF, 115, number_stages=stages, **options)
    msf.capacity.fix(capacity)
    msf.temperature_brine[0].fix(top_c + C)
    msf.recycle_ratio.fix(ratio)
    if msf.rejects_water:
        msf.recovery.fix(0.4)
        msf.heater_rise.fix(heater_rise)
        msf.condenser_rise.fix(6)
    if not msf.condensing:
        msf.heating_outlet.temperature.fix(top_c + C)
    return msf


def solved(msf):
    msf.initialize()
    return msf


def heat_lost(msf):
    return -0.054 * msf.heat_duty


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"stages": 40, "liquid": "water", "capacity": 50_000},
        {"stages": 4, "heater_rise": 40, "number_rejection_stages": 2, "has_distillate_flashing": False},
        {"layout": "once_through"},
        {"layout": "once_through", "stages": 2, "ratio": 20, "liquid": "therminol_vp1", "top_c": 100},
    ],
    ids=str,
)
def test_harness(options):
    check_unit(msf_design(**options), heat_lost)


def test_khubar():
    worst, distillate, ratio = khubar()
    assert worst < 1.5
    assert ratio == pytest.approx(1, abs=0.08)
    assert 0.93 < distillate < 0.96  # its model gives brine the heat capacity of pure water


@pytest.mark.parametrize("layout", ["recirculation", "once_through"])
def test_rating_a_design_gives_it_back(layout):
    design, rated = solved(msf_design(capacity=20_000, layout=layout)), distiller(MSF, 115, layout=layout)
    names = ["area_heater", "area_recovery", "flow_brine[0]"]
    for name in names + ["area_rejection", "flow_intake", "flow_feed_total"] * design.rejects_water:
        rated.find_component(name).fix(design.find_component(name).value)
    check_unit(rated, heat_lost)
    assert rated.capacity.value == pytest.approx(20_000, rel=1e-6)


def test_once_through_follows_the_textbook_balance():
    """With no loss, the heat goes to warming the whole feed from the sea to the last stage."""
    msf = msf_design(layout="once_through")
    msf.heat_loss_fraction.fix(0)
    last = solved(msf).temperature_brine[22].value - C
    assert msf.heat_duty.value == pytest.approx(msf.flow_intake.value * 4000 * (last - 25), rel=0.02)
    assert pytest.approx(1 - (1 - 4030 * (105 - last) / 22 / 2330e3) ** 22, rel=0.02) == 1 / 9


def test_more_stages_or_more_heat_need_less_area():
    base = solved(msf_design())
    assert value(solved(msf_design(30)).area_total) < value(base.area_total)
    thirsty = solved(msf_design(heater_rise=10))
    assert value(thirsty.area_total) < value(base.area_total)
    assert value(thirsty.gor) == pytest.approx(0.8 * value(base.gor), rel=0.01)


@pytest.mark.parametrize(
    ("options", "message"), [({"ratio": 6}, "Raise the top temperature"), ({"top_c": 112}, "highest top brine")]
)
def test_limits_are_named(options, message):
    with pytest.raises(InitializationError, match=message):
        msf_design(**options).initialize()


@pytest.fixture(scope="module")
def best(miami):
    return sd.optimize("msf", miami)


def test_plant(best, miami):
    check_result(best, units=True)
    check_result(typical := sd.simulate("msf", miami))
    assert best.economics.lcow < typical.economics.lcow
    assert "assumption" in best.warnings[0]


@pytest.mark.parametrize(
    ("name", "factor"),
    [
        *[("top_brine_c", 0.95), ("recycle_ratio", 1.1), ("heater_rise_k", 1.2)],
        *[(name, f) for name in ("nameplate_m3_per_day", "aperture_m2", "storage_hours") for f in (0.95, 1.05)],
        *[("recovery", 1.5), ("stages", 39 / 40), ("stages", 6 / 40)],
    ],
)
def test_pinning_never_lowers_the_cost(name, factor, best, miami):
    number = best.design[name] * factor
    held = "stages" if abs(factor - 1) < 0.06 else None  # a small move leaves the best count where it is
    check_pinning(best, miami, name, round(number) if name == "stages" else number, held)


def test_cost_stops_the_number_of_stages(miami):
    cheap = {
        "cost.trough_field_usd_per_m2": 30,
        "cost.trough_piping_usd_per_m2": 10,
        "cost.storage_tanks_usd_per_m3": 300,
    }
    best = sd.optimize("msf", miami, overrides=cheap)
    assert 10 < best.design.stages < 40
    for step in (-1, 1):
        check_pinning(best, miami, "stages", best.design.stages + step)


@pytest.mark.parametrize(
    ("plant", "overrides"),
    [
        ("msf", {"msf.layout": "once_through", "design.stages": 24, "field.type": "evacuated_tube"}),
        ("msf", {"field.type": "flat_plate", "design.stages": 20, "backup.enabled": True}),
        ("med", {"field.type": "flat_plate", "field.tilt_deg": 15}),
    ],
)
def test_other_fields_and_layouts(plant, overrides, miami):
    check_result(result := sd.optimize(plant, miami, overrides=overrides))
    assert result.design.field_outlet_c <= 130.001


def test_pv_makes_the_years_electricity(miami):
    net_metered = {"power.source": "pv", "power.export_price_share": 1}
    grid, solar = (sd.simulate("med", miami, overrides=inputs) for inputs in ({}, net_metered))
    check_result(solar, units=True)
    assert solar.hourly.pv_kw.sum() == pytest.approx(solar.hourly.electricity_kw.sum(), rel=1e-3)
    unbought = 0.07 * grid.performance.electricity_kwh_per_m3
    ours, theirs = solar.economics.lcow_by_unit, grid.economics.lcow_by_unit
    array = ours["pv"] + ours["engineering"] - theirs["engineering"]
    assert solar.economics.lcow == pytest.approx(grid.economics.lcow - unbought + array)
