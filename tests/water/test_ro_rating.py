import pytest
import ro_cases
from cases import C
from pyomo.environ import Objective, value

from solardesal.errors import InfeasibleError
from solardesal.flowsheets.solving.flowsheet import solve_flowsheet
from solardesal.unit_models.equipment import hold
from solardesal.unit_models.limits import add_limit


def built(**fixed):
    """A train held as it was designed, with its design pressure and feed."""
    train = ro_cases.train(**fixed)
    train.initialize()
    train.hold_design_point()
    train.model().giving_way = Objective(expr=1 + hold(train, train.equipment(), train.controls()))
    for decision in (train.capacity, train.recovery, train.flux):
        decision.unfix()
    add_limit(train.flowsheet(), "nameplate", "the nameplate", 100 * (1 - train.capacity / 1000) + 1e-4)
    return train, train.pressure.value, train.flow_feed.value


def rate(train, celsius, salinity):
    train.inlet.temperature.fix(celsius + C)
    train.salinity_feed.fix(salinity / 1000)
    solve_flowsheet(train.model())


def test_flux_is_constant_while_pressure_follows_the_sea():
    train, pressure, _ = built()
    rate(train, 25, 35)
    assert (train.capacity.value, train.pressure.value) == pytest.approx((1000, pressure), rel=1e-4)
    rate(train, 15, 37)
    assert train.capacity.value == pytest.approx(1000, rel=1e-4)
    assert train.pressure.value > 1.03 * pressure


def test_flux_gives_way_at_the_pressure_limit():
    train, _, feed = built(max_pressure=62e5)
    rate(train, 15, 38)
    assert (train.pressure.value, train.flow_feed.value) == pytest.approx((62e5, feed), rel=1e-4)
    assert 500 < train.capacity.value < 990


def test_the_feed_pumps_cap_the_water_from_a_saltier_sea():
    train, _, feed = built()
    rate(train, 20, 41)
    assert (train.flow_feed.value, value(train.salinity_brine)) == pytest.approx((feed, 0.070), rel=1e-4)
    assert train.capacity.value == pytest.approx(1000 * (1 - 41 / 70) / 0.45, rel=0.01)


def test_a_product_that_no_operation_can_make_is_the_only_limit_broken():
    train, _, _ = built()
    train.max_product_salinity.fix(1.01 * value(train.salinity_product))
    with pytest.raises(InfeasibleError, match=r"meets the limit on the highest product salinity[.,]"):
        rate(train, 35, 35)
    assert train.capacity.value == pytest.approx(1000, rel=1e-4)
    with pytest.raises(InfeasibleError, match=r"meets the limit on the highest product salinity[.,]"):
        rate(train, 35, 45)
    assert value(train.salinity_brine) == pytest.approx(0.070, rel=1e-4)


def test_in_a_warm_sea_the_first_pass_slows_to_what_the_second_can_polish():
    train, _, _ = built(second_pass_share=0.5, max_product_salinity=1.5e-4)
    area = value(train.second_pass_area)
    rate(train, 25, 35)
    assert (train.capacity.value, train.second_pass_share.value) == pytest.approx((1000, 0.5), rel=1e-4)
    rate(train, 40, 36)
    assert (value(train.second_pass_area), value(train.salinity_product)) == pytest.approx((area, 1.5e-4), rel=1e-4)
    assert train.capacity.value < 990


def test_a_brackish_train_makes_less_as_its_well_turns_salty():
    train, _, _ = built(membrane="brackish", g_per_kg=4, recovery=0.8, flux=27, age=3)
    made = []
    for celsius, salinity in ((25, 4), (15, 4), (25, 9), (25, 14)):
        rate(train, celsius, salinity)
        made.append(train.capacity.value)
    assert made[:2] == pytest.approx([1000, 1000], rel=1e-4)
    assert 1000 > made[2] > made[3] > 300
