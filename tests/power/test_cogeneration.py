import pytest
from cases import BALANCED_CYCLES
from CoolProp.CoolProp import PropsSI
from plant_checks import check_pinning, check_result

import solardesal as sd
from solardesal.property_packages import seawater
from solardesal.property_packages.exergy import Surroundings
from solardesal.studies import soliman2021

POINT = {"field.design_point_dni_w_per_m2": 800, "design.effects": 6}


@pytest.fixture(scope="module", params=["steam-med", "orc-med"])
def typical(request, miami):
    return sd.simulate(request.param, miami, overrides={"project.land_usd_per_m2": 5, "finance.degradation": 0.01})


@pytest.fixture(scope="module")
def best(miami):
    """Power is worth making at this price, so the limits on the cycle bind."""
    return sd.optimize("steam-med", miami, overrides={"cycle.power_price_usd_per_kwh": 0.3, "design.effects": 12})


@pytest.mark.parametrize(("plant", "expected"), BALANCED_CYCLES.items())
def test_balanced_designs(plant, expected):
    made = sd.simulate(plant, capacity=250, overrides=soliman2021.case_inputs(plant)).performance
    assert {key: made[key] for key in expected} == pytest.approx(expected, rel=0.02)


def test_a_hundred_megawatts_on_a_real_year(miami):
    result = sd.simulate("steam-med", miami, overrides={"demand.net_power_kw": 1e5, "design.effects": 8})
    assert result.performance.net_power_kw == pytest.approx(1e5)
    sold = (result.hourly.turbine_kw - result.hourly.electricity_kw).clip(lower=0).sum() * 0.95
    assert sold == pytest.approx(result.performance.power_kwh_per_year, rel=5e-3)


def test_the_cycle_agrees_with_coolprop(typical):
    check_result(typical, units=True)
    for row in typical.tables["cycle"]:
        name = {"steam": "Water", "toluene": "Toluene"}[row["fluid"]]
        state = ("H", 1000 * row["enthalpy_kj_per_kg"], "P", 1e5 * row["pressure_bar"], name)
        assert row["temperature_c"] + 273.15 == pytest.approx(PropsSI("T", *state), abs=0.1)


def test_exergy_destroyed_is_input_less_output(typical):
    streams, units = typical.table("exergy_by_stream"), typical.table("exergy_by_unit")
    assert (units.destroyed_kw > 0).all()
    crossing = streams.exergy_kw[streams["from"].isna()].sum() - streams.exergy_kw[streams["to"].isna()].sum()
    assert units.destroyed_kw.sum() == pytest.approx(crossing, rel=1e-9)
    assert streams.usd_per_hour[streams["to"].isna()].sum() == pytest.approx(units.usd_per_hour.sum(), rel=1e-9)


def test_the_exergy_split_has_its_closed_form(typical):
    kw, cost = typical.table("exergy_by_stream").exergy_kw, typical.table("exergy_by_unit").usd_per_hour
    condensed = kw.get("recuperator.hot_outlet", kw["turbine.outlet"]) - kw["med.heating_outlet"]
    share = 1 / (1 + condensed / (kw["boiler.outlet"] - kw["turbine.outlet"]))
    pumps = kw["field.electricity"] + kw["pump.electricity"]
    price = (share * cost.drop(["turbine", "med"]).sum() + cost["turbine"]) / (kw["turbine.power"] - share * pumps)
    assert typical.economics.cost_split["exergy"]["lcoe"] == pytest.approx(price, rel=1e-9)


def test_each_split_sums_to_the_total(typical):
    flows, made = typical.cash_flow, typical.performance
    total = -((flows.net - flows.power_sales) * flows.discount_factor).sum()
    water = (flows.water_m3 * flows.discount_factor).sum()
    power = water * made.power_kwh_per_year / made.water_m3_per_year
    assert list(typical.economics.cost_split) == ["credit", "exergy", "lost_power"]
    for split in typical.economics.cost_split.values():
        assert split["lcow"] * water + split["lcoe"] * power == pytest.approx(total, rel=1e-9)
    assert typical.economics.cost_split["credit"] == pytest.approx({"lcow": typical.economics.lcow, "lcoe": 0.07})


def test_water_that_costs_no_power_pays_only_for_its_distiller_and_works():
    inputs = POINT | {"cycle.cost_split": "lost_power", "cycle.reference_approach_k": 40, "design.condensing_c": 65}
    result = sd.simulate("steam-med", overrides=inputs | {"staff.people": 0, "project.engineering_share": 0})
    pumping = result.table("exergy_by_stream").exergy_kw["med.electricity"] * 24 * 0.95 / 1000  # kWh/m3
    names = ("med", "intake", "pretreatment", "post_treatment", "outfall")
    works = sum(result.economics.lcow_by_unit[name] for name in names)
    assert result.economics.lcow == pytest.approx(works + pumping * result.economics.lcoe)
    assert "the sun never sets" in result.warnings[0]


def test_chemical_exergy_is_the_least_work_of_separation():
    sea = Surroundings(298.15, 0.035)
    assert sea.of_seawater(298.15, 101325, 0.035) == pytest.approx(0, abs=1e-9)
    assert sea.of_seawater(298.15, 101325, 0) == pytest.approx(2.59e3, rel=0.01)  # seawater's 2.59 MPa
    assert sea.of_seawater(298.15, 101325, 0.07) > 0
    assert Surroundings(298.15, 0.035).of_sunlight() == pytest.approx(0.93375, abs=1e-5)
    heat = seawater.enthalpy(299.15, 0.035) - seawater.enthalpy(298.15, 0.035)
    assert sea.of_seawater(299.15, 101325, 0.035) == pytest.approx(heat * 0.5 / 298.65, rel=2e-3)


def test_the_optimum_keeps_its_limits(best):
    check_result(best)
    assert best.design.return_c >= 290 - 1e-3
    assert best.design.field_outlet_c <= 565 + 1e-3
    assert best.design.field_outlet_c - best.design.turbine_inlet_c >= 10 - 1e-3
    assert best.table("cycle").vapour_fraction["turbine.outlet"] >= 0.88 - 1e-4
    assert "the coldest salt, against freezing" in best.active_limits


@pytest.mark.parametrize(("name", "number"), [("turbine_inlet_bar", 40), ("condensing_c", 62)])
def test_pinning_never_lowers_the_cost(best, miami, name, number):
    check_pinning(best, miami, name, number)


def test_payback_and_lcow_each_win_on_their_own_measure():
    inputs = POINT | {"finance.water_price": 4, "cycle.power_price_usd_per_kwh": 0.1}
    cheap, quick = (sd.optimize("orc-med", objective=goal, overrides=inputs).economics for goal in ("lcow", "payback"))
    assert cheap.lcow < quick.lcow
    assert quick.payback_years < cheap.payback_years


@pytest.mark.parametrize(
    ("plant", "pins", "message"),
    [
        ("steam-med", {"return_c": 270}, "coldest salt, against freezing"),
        ("orc-med", {"field_outlet_c": 396}, "hottest oil"),
        ("steam-med", {"turbine_inlet_c": 330, "turbine_inlet_bar": 100}, "wettest exhaust"),
        ("steam-med", {"turbine_inlet_c": 250, "turbine_inlet_bar": 100}, "would be liquid"),
        ("steam-med", {"turbine_inlet_c": 545, "field_outlet_c": 550}, "pinch in the superheater"),
    ],
)
def test_a_broken_limit_is_named(plant, pins, message):
    given = POINT | {"cycle.turbine_efficiency": 0.85}
    with pytest.raises(sd.InfeasibleError, match=message):
        sd.simulate(plant, overrides=given | {f"design.{name}": figure for name, figure in pins.items()})


def test_the_papers_tables():
    study = soliman2021.reproduce()
    # The reference's recomputed values and tolerances.
    expected = {
        "Table 5": {
            **{"Boiler, kW": (4321, 5e-3), "Turbine, kW": (1163.6, 3e-3), "Salt, kg/s": (10.96, 3e-3)},
            **{"Aperture, m2": (12223, 5e-3), "Destroyed in the turbine, kW": (248.2, 0.01), "GOR": (1.87, 0.04)},
            **{"Field, USD/h": (12.064, 1e-3), "Turbine, USD/h": (9.961, 1e-3), "MED, USD/h": (8.409, 1e-3)},
        },
        "Table 6": {
            **{"Turbine, kW": (610.0, 3e-3), "Destroyed in the recuperator, kW": (7.77, 0.01)},
            **{"Destroyed in the pump, kW": (0.962, 0.01), "Field, USD/h": (11.668, 2e-3)},
        },
        "Table 7: steam": {"Working fluid, kg/s": (123.4, 3e-3), "Aperture, km2": (1.051, 0.01), "GOR": (6.05, 0.04)},
        "Table 7: toluene": {"Working fluid, kg/s": (1412, 3e-3), "Aperture, km2": (1.845, 0.01)},
    }
    for table, figures in expected.items():
        (rows,) = (rows for title, rows in study.comparisons.items() if title.startswith(table))
        computed = {row.quantity: row.computed for row in rows}
        for name, (figure, tolerance) in figures.items():
            assert computed[name] == pytest.approx(figure, rel=tolerance), name
    assert all(row.note for rows in study.comparisons.values() for row in rows if row.verdict != "follows")
    assert len(study.tables["Each hour of the day"]) == 18
