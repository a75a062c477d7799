import pytest
from cases import ro_train
from idaes.core import UnitModelCostingBlock
from idaes.core.util.exceptions import InitializationError
from pyomo.environ import value
from ro_cases import SHEETS, on_sodium_chloride, second_pass_by_watertap, train, train_at_test_point
from watertap.unit_models.pressure_exchanger import PressureExchangerData
from watertap.unit_models.reverse_osmosis_1D import ReverseOsmosis1DData

from solardesal.costing import SolarDesalCosting
from solardesal.property_packages import seawater
from solardesal.testing import check_unit


def solved(*arguments, **fixed):
    (made := train(*arguments, **fixed)).initialize()
    return made


@pytest.fixture(scope="module")
def typical():
    return solved()


def test_the_train():
    check_unit(made := train(second_pass_share=0.4, age=3), None)
    assert isinstance(made.membrane, ReverseOsmosis1DData)
    assert isinstance(made.recovery_device, PressureExchangerData)
    assert made.pressure.value > seawater.osmotic_pressure(298.15, value(made.salinity_brine))


def test_ten_elements_are_near_many_and_on_the_safe_side(typical):
    (fine := ro_train(finite_elements=40)).initialize()
    assert 1 < typical.pressure.value / fine.pressure.value < 1.03
    assert 1 < value(typical.salinity_product / fine.salinity_product) < 1.05


@pytest.mark.parametrize("membrane", SHEETS)
def test_an_element_meets_its_data_sheet(membrane):
    sheet = SHEETS[membrane]
    density = 995 + 756e-6 * sheet.feed_ppm
    feed = sheet.product_m3_per_day / sheet.recovery / 86400 * density
    element = on_sodium_chloride(membrane, feed, sheet.feed_ppm / 1000 / density, sheet.gauge_bar, sheet.area_m2, 0.95)
    product = element.mixed_permeate[0]
    assert 86400 * product.flow_vol_phase["Liq"].value == pytest.approx(sheet.product_m3_per_day, rel=0.01)
    assert 1000 * product.conc_mass_phase_comp["Liq", "NaCl"].value == pytest.approx(sheet.product_ppm, rel=0.01)


@pytest.mark.parametrize(("membrane", "bar"), [("seawater", 3), ("brackish", 0.5)])
def test_the_train_on_sea_salt_is_near_the_data_sheet(membrane, bar):
    made = train_at_test_point(membrane)
    assert 1e6 * value(made.salinity_product) == pytest.approx(SHEETS[membrane].product_ppm, rel=0.1)
    assert made.pressure.value / 1e5 - 1.013 == pytest.approx(SHEETS[membrane].gauge_bar, abs=bar)


def test_the_pump_lifts_the_product_and_the_booster_the_rest(typical):
    head, loss = typical.pressure.value - 101325, -typical.membrane.deltaP[0].value
    product, brine = 1000 / 86400 / 0.997, 1000 / 86400 * 0.55 / 0.45 / 1.046  # m3/s
    assert value(typical.pump_power) == pytest.approx((product + 0.01 * brine) * head / 0.8, rel=0.01)
    assert value(typical.booster_power) == pytest.approx(brine * (0.05 * head + 0.95 * loss) / 0.8, rel=0.02)


def test_the_exchanger_answers_to_a_turbines_names(typical):
    made = train()
    made.recovery_device.efficiency_pump.fix(0.85)
    made.initialize()
    assert made.recovery_device.outlet.pressure[0].value == pytest.approx(101325)
    assert value(made.booster_power) > 2 * value(typical.booster_power)


def test_old_membranes_need_more_pressure_and_pass_more_salt(typical):
    old = solved(age=3)
    assert 1.5e5 < old.pressure.value - typical.pressure.value < 15 / 1.31 * (1 / 0.93**3 - 1) * 1e5
    assert value(old.salinity_product / typical.salinity_product) == pytest.approx(1.1**3, rel=0.02)


def test_the_second_pass_is_near_watertaps_membrane():
    made = solved(second_pass_share=1)
    bar, salinity = second_pass_by_watertap(made)
    assert made.second_pass.pressure_rise.value / 1e5 == pytest.approx(bar, rel=0.1)
    assert value(made.salinity_product) == pytest.approx(salinity, rel=0.15)


def test_a_second_pass_meets_a_limit_that_one_cannot():
    with pytest.raises(InitializationError, match="product salinity"):
        solved(max_product_salinity=1e-4)
    made = solved(max_product_salinity=1e-4, second_pass_share=0.7)
    assert made.flux.value * made.area.value * 0.024 == pytest.approx(1000 / (1 - 0.7 * 0.1))
    assert max(made.balance_errors()) < 1e-8


def test_the_machines_get_cheaper_with_size_and_the_membranes_do_not():
    machines = []
    for capacity in (1000, 100_000):
        made = solved(capacity=capacity)
        fs = made.flowsheet()
        fs.costing = SolarDesalCosting()
        made.costing = UnitModelCostingBlock(flowsheet_costing_block=fs.costing)
        capital = value(made.costing.capital_cost_constraint.expr.args[1])
        machines.append(capital - 2 / 1.19 * 30 * made.area.value)
    assert machines[1] / machines[0] == pytest.approx(100**0.866, rel=1e-3)


@pytest.mark.parametrize(
    ("fixed", "words"),
    [
        ({"celsius": 5}, "from 10 to 40 C"),
        ({"age": 9}, "ageing"),
        ({"capacity": 10}, "Machines this small"),
        ({"flux": 5, "max_product_salinity": 1e-3}, "bar along the membranes"),
        ({"salt_permeability": 1e-7, "second_pass_share": 1}, "second pass is fed"),
    ],
)
def test_a_model_out_of_its_range_warns(typical, fixed, words):
    assert not typical.warnings()
    assert [words in note for note in solved(**fixed).warnings()] == [True]
