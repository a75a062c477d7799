import dataclasses
import io
import warnings

import numpy as np
import pandas as pd
import pytest
from cases import PVLIB_DATA, REFLO_STILL, SITE_FILES, flowsheet, ro_train
from idaes.core import MaterialFlowBasis, UnitModelCostingBlock
from idaes.core.util import DiagnosticsToolbox
from idaes.core.util.scaling import calculate_scaling_factors
from plant_checks import check_pinning, check_result
from pyomo.environ import assert_optimal_termination, units, value
from pyomo.util.check_units import assert_units_equivalent
from scipy.optimize import fsolve
from watertap.core.solvers import get_solver
from watertap.property_models.multicomp_aq_sol_prop_pack import MCASParameterBlock

import solardesal as sd
from solardesal.costing import SolarDesalCosting
from solardesal.hourly import StillDesign, still_batch, still_year
from solardesal.testing import check_unit
from solardesal.unit_models import SolarStill

pytestmark = pytest.mark.filterwarnings("ignore::solardesal.ModelWarning")
SEAWATER = StillDesign(35, 0.02)
METHODS = ("documented", "transient")


def still(weather, salinity=120, inlet_salinity=None, depth=0.01, method="documented", **arguments):
    """200 m3/d, specified as REFLO's users do."""
    fs = flowsheet()
    fs.brine = MCASParameterBlock(
        solute_list=["TDS"], mw_data={"TDS": 0.0314}, material_flow_basis=MaterialFlowBasis.mass
    )
    arguments |= {"input_weather_file_path": weather, "initial_salinity": salinity, "initial_water_depth": depth}
    fs.unit = unit = SolarStill(property_package=fs.brine, method=method, water_yield_calculation_args=arguments)
    unit.keep_alive = fs.keep_alive
    unit.properties_in[0].flow_mass_phase_comp["Liq", "H2O"].fix(200_000 / 86400)
    unit.properties_in[0].flow_mass_phase_comp["Liq", "TDS"].fix(200 * (inlet_salinity or salinity) / 86400)
    unit.properties_in[0].pressure.fix(101325)
    unit.properties_in[0].temperature.fix(293.15)
    return unit


def altered(weather, **columns):
    return dataclasses.replace(weather, data=weather.data.assign(**columns))


@pytest.mark.parametrize("case", REFLO_STILL)
def test_documented_method_gives_reflos_yields(case, shared_weather):
    file = SITE_FILES[case[0]]
    batch = still_batch(sd.read_weather(file and shared_weather(file)), StillDesign(*case[1:]))
    assert (batch.daily_yield, batch.cycles_per_year) == pytest.approx(REFLO_STILL[case], rel=2e-3)


def test_reflos_unit_and_costing_case(shared_weather):
    unit = still(shared_weather("phoenix-tmy2-sam.csv"))
    fs = unit.flowsheet()
    calculate_scaling_factors(fs)
    unit.initialize()
    fs.costing = SolarDesalCosting()
    fs.costing.set_finance(0.09307339771758532, 20, 1)  # a capital recovery factor of 0.11196
    fs.costing.utilization_factor.fix(1)
    fs.costing.set_costs({"maintenance_share": 0.025, "electricity_usd_per_kwh": 0.07 * 797.9 / 603.1})
    unit.costing = UnitModelCostingBlock(flowsheet_costing_block=fs.costing)
    unit.costing.sw_pump_efficiency = unit.costing.fw_pump_efficiency = 0.8
    fs.costing.cost_process()
    fs.costing.add_LCOW(unit.properties_out[0].flow_vol_phase["Liq"])
    assert_optimal_termination(get_solver().solve(fs))
    reflo = {
        **{"unit.total_area": 113_943, "unit.number_stills": 316_508, "unit.annual_water_yield": 0.64067},
        **{"unit.flow_vol_salt": 1.286e-4, "unit.deposition_rate": 0.009751, "unit.yield_per_still": 7.313e-6},
        **{"unit.length_zld_cycle": 5.575, "unit.evaporation_rate": 1.7551, "unit.area_single_still": 0.36},
        **{"unit.costing.capital_cost_per_still": 32.362, "unit.costing.capital_cost": 10_350_528},
        **{"unit.costing.direct_capital_cost": 5_175_264, "unit.costing.fixed_operating_cost": 514_766},
        **{"unit.costing.pumping_power_required": 2.5095, "costing.LCOW": 27.188},
    }
    assert {name: value(fs.find_component(name)) for name in reflo} == pytest.approx(reflo, rel=3e-3)


@pytest.mark.parametrize(
    "options", [{}, {"method": "transient"}, {"method": "transient", "salinity": 35, "blowdown_salinity": 100}], ids=str
)
def test_harness(options, miami):
    check_unit(unit := still(miami, **options), None)
    water, salt = (unit.waste.flow_mass_phase_comp[0, "Liq", name].value for name in ("H2O", "TDS"))
    assert water == pytest.approx(salt / 0.1 if "blowdown_salinity" in options else 0)
    assert unit.total_area.value * value(unit.water_yield) / 86400 == pytest.approx(200_000 / 86400 - water)


def test_a_file_with_no_site_or_dates_and_its_own_headings(miami, tmp_path):
    table = miami.data[["ghi", "air_c", "wind_m_per_s"]].set_axis(["Sun", "Air", "Breeze"], axis=1)
    (file := tmp_path / "bare.csv").write_text("notes\nmore notes\n" + table.to_csv(index=False))
    names = {"irradiance_col": "Sun", "temperature_col": "Air", "wind_velocity_col": "Breeze"}
    unit = still(file, 35, **names)
    assert value(unit.water_yield) == pytest.approx(REFLO_STILL["Miami", 35, 0.01, 0.6][0], rel=2e-3)
    again = unit.calculate_daily_water_yield(**unit.config.water_yield_calculation_args)
    assert again == (value(unit.water_yield), value(unit.number_zld_cycles))


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("boulder-nsrdb-utc.csv", {}),
        ("colorado-nsrdb-30min.csv", {}),
        ("pandas-export-no-site.csv", {}),
        ("sonora-renamed-columns.csv", {"irradiance_col": "GHI_test", "temperature_col": "Temp"}),
    ],
)
def test_both_methods_run_on_real_files(name, columns, shared_weather):
    yields = [value(still(shared_weather(name), 35, depth=0.02, method=m, **columns).water_yield) for m in METHODS]
    assert 1 < yields[0] < 3
    assert yields[1] == pytest.approx(yields[0], rel=0.35)


def test_frost_from_the_first_hour(miami):
    cold = altered(miami, air_c=miami.data.air_c - 25)
    assert 0 < still_batch(cold, SEAWATER).daily_yield < still_batch(miami, SEAWATER).daily_yield
    year = still_year(cold, SEAWATER)
    frozen = year.hourly.ice_kg_per_m2 > 0
    partly = year.hourly[frozen & (year.hourly.ice_kg_per_m2 < 5) & (year.hourly.depth_m > 0.01)]
    np.testing.assert_allclose(partly.water_c, -0.054 * 35)
    assert len(partly) > 100
    assert year.energy_error < 1e-3
    assert "holds ice" in year.warnings[0]


def test_a_batch_that_never_dries_is_an_error(miami):
    with pytest.raises(sd.InputError, match=r"never dries.*transient"):
        still(miami, depth=1)


def test_warnings(miami):
    with pytest.warns(sd.ModelWarning, match="only the first 7 months.*transient"):
        still(miami, 35)
    with pytest.warns(sd.ModelWarning, match="above boiling.*transient"):
        still(altered(miami, ghi=1.3 * miami.data.ghi, wind_m_per_s=0.0), 200, depth=0.05)
    with pytest.warns(sd.ModelWarning, match="holds 35 g of salt.*initial_salinity of 120"):
        still(miami, inlet_salinity=35, depth=0.02).initialize()
    with warnings.catch_warnings(action="error", category=sd.ModelWarning):
        still(miami, depth=0.02).initialize()


def test_threshold_zeroes_weak_sun(miami):
    dimmed = altered(miami, ghi=miami.data.ghi.where(miami.data.ghi >= 300, 0))
    design = dataclasses.replace(SEAWATER, irradiance_threshold=300)
    for run in (still_batch, still_year):
        assert run(miami, design).daily_yield == run(dimmed, SEAWATER).daily_yield < run(miami, SEAWATER).daily_yield


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"depth": -1}, "initial_water_depth is -1"),
        ({"basin_length": 1}, "no argument 'basin_length'"),
        ({"blowdown_salinity": 200}, "transient"),
        ({"blowdown_salinity": 100, "method": "transient"}, "more than the initial"),
        ({"irradiance_col": "Sun"}, "no column 'Sun'"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(sd.InputError, match=message):
        still(PVLIB_DATA / "723170TYA.CSV", **arguments)


@pytest.mark.parametrize("blowdown", [None, 70])
def test_transient_year_closes_and_does_not_depend_on_its_step(blowdown, miami):
    design = dataclasses.replace(SEAWATER, blowdown_salinity=blowdown)
    year = still_year(miami, design)
    assert year.energy_error < 1e-3
    assert year.daily_yield == pytest.approx(still_year(miami, design, step_s=5).daily_yield, rel=2e-3)
    months = year.monthly
    days = pd.date_range("2021-01", periods=12, freq="MS").days_in_month
    assert (months.yield_kg_per_m2_day * days).sum() == pytest.approx(365 * year.daily_yield)
    assert months.yield_kg_per_m2_day[6] > 1.3 * months.yield_kg_per_m2_day[12]
    assert (months.mean_glass_c < months.mean_water_c).all()
    # To dryness all of the salt comes down, but for the last batch's; brine blown down at 70 g/L drops none.
    salt = 0 if blowdown else 0.035 * 365 * year.daily_yield
    assert months.precipitated_kg_per_m2.sum() == pytest.approx(salt, abs=0.7)


def test_steady_sun_gives_the_steady_state_solution(miami):
    """The three balances solved directly, for a basin of fresh water with no losses below."""
    sun, air, wind, sigma = 400.0, 300.0, 2.0, 5.67e-8
    design = StillDesign(0, 0.3, 100, insulation_thickness=1, insulation_conductivity=1e-3, glass_thickness=1e-5)
    glass_gain, *below = (sun * share for share in design.optics)

    def fluxes(water, glass):
        pw, pg = 0.9985 * np.exp(25.317 - 5144 / (water - 0.15)), np.exp(25.317 - 5144 / (glass - 0.15))
        h = 0.884 * (water - glass + (pw - pg) * water / (268900 - pw)) ** (1 / 3)
        evaporation = 0.01628 * h * (pw - pg)
        inside = evaporation + h * (water - glass) + sigma * (water**4 - glass**4) / (1 / 0.94 + 1 / 0.95 - 1)
        outside = (2.8 + 3 * wind) * (glass - air) + 0.94 * sigma * (glass**4 - (0.0552 * air**1.5) ** 4)
        return evaporation, [sum(below) - inside, glass_gain + inside - outside]

    water, glass = fsolve(lambda temperatures: fluxes(*temperatures)[1], [330, 315])
    hours = still_year(altered(miami, ghi=sun, air_c=air - 273.15, wind_m_per_s=wind), design).hourly
    assert hours.water_c.median() == pytest.approx(water - 273.15, abs=0.05)
    latent = 2501.67e3 - 2389 * (water - 273.15)
    assert hours.water_kg_per_m2.median() == pytest.approx(3600 * fluxes(water, glass)[0] / latent, rel=2e-3)


@pytest.mark.parametrize(
    "worse",
    [
        {"insulation_thickness": 0.001},
        {"initial_water_depth": 0.08},
        {"initial_salinity": 200},
        {"glass_thickness": 0.02},
    ],
)
def test_transient_trends(worse, miami):
    assert (
        still_year(miami, dataclasses.replace(SEAWATER, **worse)).daily_yield < still_year(miami, SEAWATER).daily_yield
    )


def test_plant(miami):
    best = sd.optimize("still", miami, 5, overrides={"finance.water_price": 80})
    check_result(best, units=True)
    assert best.design.depth_m == 0.01
    assert best.active_limits == ["the lowest design.depth_m (0.01)"]
    assert 0 < best.economics.payback_years < 20
    figures = best.performance
    assert figures.transient_yield_kg_per_m2_day * best.design.area_m2 * 0.95 == pytest.approx(
        5000 + 12 * 0.7 * best.design.area_m2 / 365
    )
    assert figures.documented_yield_kg_per_m2_day == pytest.approx(1.52, abs=0.02)
    for depth in (0.012, 0.05):
        check_pinning(best, miami, "depth_m", depth)
    twice = sd.simulate("still", miami, overrides={"design.depth_m": 0.01, "design.area_m2": 2 * best.design.area_m2})
    assert twice.performance.water_m3_per_year == pytest.approx(3650)


@pytest.mark.parametrize("capacity", [0.1, 200_000])
def test_plant_with_blowdown_at_any_size(capacity, miami):
    check_result(sd.optimize("still", miami, capacity, overrides={"still.blowdown_g_per_kg": 80}))


def test_documented_method_sizes_but_does_not_optimise(miami):
    documented = {"still.method": "documented"}
    result = sd.simulate("still", miami, overrides=documented)
    kept = 0.95 * result.performance.documented_yield_kg_per_m2_day - 12 * 0.7 / 365  # less the washing
    assert kept * result.design.area_m2 == pytest.approx(1e6)
    with pytest.raises(sd.InputError, match=r"still\.method=transient"):
        sd.optimize("still", miami, overrides=documented)


def test_a_large_plant_pumps_its_feed_once_and_its_basins_stop_getting_cheaper(miami):
    """REFLO's own case has basins at 32.362 dollars for 0.36 m2."""
    for capacity in (1000, 500_000):
        result = sd.simulate("still", miami, capacity)
        assert result.performance.electricity_kwh_per_m3 == pytest.approx(2 / 36 / 0.7, rel=0.04)  # 1 bar, in and out
        capital = result.model.fs.still.costing.capital_cost.value
        assert capital / result.design.area_m2 == pytest.approx(32.362 / 0.36, rel=0.02)
    assert any("km2" in note for note in result.warnings)


def test_large_basins_and_free_insulation_are_no_bargain(miami):
    usual, large = (sd.simulate("still", miami, overrides={"still.basin_length_m": side}) for side in (0.6, 6))
    assert large.economics.lcow == pytest.approx(usual.economics.lcow, rel=0.03)
    padded = sd.simulate("still", miami, overrides={"still.insulation_m": 0.1})
    assert any("insulation_m changes the yield but not the cost" in note for note in padded.warnings)


def test_idaes_diagnoses_the_plant_and_its_water_adds_to_that_of_another_maker(miami):
    result = sd.simulate("still", miami, overrides={"washing.water_l_per_m2": 0})
    DiagnosticsToolbox(result.model).report_structural_issues(stream := io.StringIO())
    assert "Model Statistics" in stream.getvalue()
    assert "Structural singularity" not in stream.getvalue()
    both = result.model.fs.still.flow_vol_product + ro_train().flow_vol_product
    assert_units_equivalent(both, units.m**3 / units.day)
    assert value(both) == pytest.approx(1000 / 0.95 + 1000)
