import pytest
from cases import REFLO_MED, C, med_design, reflo_med, soliman_med
from CoolProp.CoolProp import PropsSI
from idaes.core import UnitModelCostingBlock
from idaes.core.util.exceptions import InitializationError
from pyomo.environ import units, value

from solardesal.costing import SolarDesalCosting
from solardesal.testing import check_unit
from solardesal.unit_models import heat_transfer


def solved(med):
    med.initialize()
    return med


def steam_ratio(med):
    return value(med.flow_product / med.heating_flow)


@pytest.mark.parametrize(
    "options",
    [
        {"effects": 2},
        {"effects": 16, "last_c": 32, "rise": 3},
        {"has_preheaters": False, "feed_split": "equal_flow", "recovery": 0.3, "has_distillate_flashing": False},
        {"liquid": "water", "heating_c": 80},
        {"liquid": "therminol_vp1", "heating_c": 80, "capacity": 10},
    ],
    ids=str,
)
def test_harness(options):
    check_unit(med_design(**options), lambda med: -0.054 * med.heat_duty)


def test_part_time_running_scales_the_ports_only():
    whole, half = solved(med_design()), med_design()
    half.capacity_factor.fix(0.5)
    check_unit(half, lambda med: -0.054 * med.heat_duty / 2)
    assert value(half.area_total) == pytest.approx(value(whole.area_total))
    assert value(half.heating_flow) == pytest.approx(value(whole.heating_flow) / 2)
    assert half.electricity.value == pytest.approx(whole.electricity.value / 2)


@pytest.mark.parametrize("effects", REFLO_MED)
def test_gor_is_within_12_percent_of_reflo(effects):
    assert steam_ratio(solved(reflo_med(effects))) == pytest.approx(REFLO_MED[effects][0], rel=0.12)


def test_two_effect_unit_of_soliman():
    med = solved(soliman_med())
    feed, intake = value(med.flow_feed), med.flow_intake.value
    assert feed == pytest.approx(7.957, rel=5e-4)
    assert med.temperature_feed[1].value - C == pytest.approx(43.5, abs=0.1)
    assert steam_ratio(med) == pytest.approx(1.87, rel=0.04)
    assert med.heat_duty.value == pytest.approx(3703e3, rel=0.01)
    assert (intake, intake - feed) == pytest.approx((34.88, 26.93), rel=0.07)
    assert value(med.area_first + med.area_effect) == pytest.approx(264.4, rel=0.07)
    assert med.area_condenser.value == pytest.approx(124.1, rel=0.05)
    # The paper's distillate has then passed a cooler of effectiveness 0.8, which is not part of this unit.
    last = value(med.temperature_condensing[2]) - C
    assert last - 0.8 * (last - 20) == pytest.approx(25.88, abs=0.1)


def test_each_effect_balances_with_coolprop():
    med = solved(med_design(4))

    def brine(temperature, salinity):
        return PropsSI("H", "T", temperature, "P", 2e5, f"INCOMP::MITSW[{salinity}]")

    x, flow = med.salinity[1].value, lambda name, i: med.component(name)[i].value if i else 0.0
    for i in med.effects:
        boiling, leaving = med.temperature_brine[i].value, med.temperature_leaving[i].value
        saturation = med.temperature_vapour[i].value
        latent = PropsSI("H", "T", saturation, "Q", 1, "Water") - PropsSI("H", "T", saturation, "Q", 0, "Water")
        warming = flow("flow_sprayed", i) * (brine(boiling, 0.035) - brine(med.temperature_feed[i].value, 0.035))
        flashing = flow("flow_brine", i - 1) * (
            brine(med.temperature_leaving[max(i - 1, 1)].value, x) - brine(boiling, x)
        )
        superheat = flow("flow_brine", i) * (brine(leaving, x) - brine(boiling, x))
        needed = flow("flow_vapour", i) * latent + warming - flashing + superheat + 0.054 * med.heat_duty.value / 4
        assert med.heat_effect[i].value == pytest.approx(needed, rel=5e-3)


@pytest.mark.parametrize("liquid", [None, "water"])
def test_rating_a_design_gives_it_back(liquid):
    options = {"liquid": liquid, "heating_c": 78}
    design, rated = solved(med_design(capacity=20000, **options)), med_design(**options)
    for name in ("capacity", "recovery", "temperature_brine", "condenser_rise", "preheater_approach"):
        rated.component(name).unfix()
    rated.capacity.value, rated.recovery.value = 1000, 0.3
    for name in ("area_first", "area_effect", "area_preheater", "area_condenser", "flow_intake", "flow_feed_total"):
        rated.component(name).fix(design.component(name).value)
    if liquid:
        rated.heating_outlet.temperature.unfix()
        rated.heating_flow.fix(design.heating_flow.value)
    check_unit(rated, lambda med: -0.054 * med.heat_duty)
    assert rated.capacity.value == pytest.approx(20000, rel=1e-6)
    rated.inlet.temperature.fix(28 + C)
    assert 18000 < solved(rated).capacity.value < 19800  # a warmer sea leaves less driving force


def test_trends():
    base = solved(med_design())
    more = solved(med_design(12))
    assert steam_ratio(solved(med_design(has_preheaters=False))) < steam_ratio(base) < steam_ratio(more) < 12
    assert steam_ratio(solved(med_design(has_distillate_flashing=False))) < steam_ratio(base)
    assert value(more.area_total) > value(base.area_total)
    assert value(solved(med_design(salinity=0.01)).area_total) < value(base.area_total)
    lossy = med_design()
    lossy.vapour_loss.fix(1)
    assert value(solved(lossy).area_total) > 1.1 * value(base.area_total)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"heating_c": 80, "top_c": 75}, "highest top brine temperature"),
        ({"recovery": 0.6}, "highest brine salinity"),
        ({"rise": 9.5}, "approach in the condenser"),
        ({"effects": 16, "top_c": 67, "last_c": 45}, "approach in the effects"),
        ({"effects": 16, "top_c": 67, "last_c": 60}, "Use fewer effects"),
        ({"top_c": 75}, "no cooler than the heating fluid"),
    ],
)
def test_limits_are_named(options, message):
    with pytest.raises(InitializationError, match=message):
        med_design(**options).initialize()


def test_correlations_give_their_check_values():
    assert heat_transfer.evaporator_coefficient(70 + C) == pytest.approx(2480, abs=1)
    assert heat_transfer.condenser_coefficient(40 + C) == pytest.approx(1860, abs=1)
    assert heat_transfer.brine_superheat(3, 60 + C) == pytest.approx(1.01, abs=0.005)
    assert heat_transfer.log_mean(10, 1) == pytest.approx(9 / 2.302585, rel=2e-3)


def test_capital_agrees_with_reflo():
    med = reflo_med(12)
    med.flowsheet().costing = costing = SolarDesalCosting()
    med.costing = UnitModelCostingBlock(flowsheet_costing_block=costing)
    med.initialize()
    med.area_first.value += 334.4 * med.flow_product.value - value(med.area_total)  # REFLO's area
    med.costing.initialize()
    assert value(units.convert(med.costing.capital_cost, units.USD_2020)) == pytest.approx(4_609_113, rel=1e-3)
