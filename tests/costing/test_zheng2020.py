import math

import pytest
from plant_checks import check_result

import solardesal as sd
from solardesal.studies.zheng2020 import evaluate, rank_cities, reproduce


def test_rows_that_follow_from_the_paper():
    computed = {row.quantity: row for row in reproduce().comparisons["Solar MSF"] if row.verdict != "differs"}
    tolerances = {
        "SDWPC": 0.005,
        "Rise": 0.005,
        "Payback at 1": 0.05,
        "Grid price equal to PV at 1.5": 0.0005,
        "Grid": 0.001,
    }
    assert len(computed) == 11
    for name, row in computed.items():
        if tolerance := next((t for start, t in tolerances.items() if name.startswith(start)), None):
            assert row.computed == pytest.approx(row.printed, abs=tolerance)
        elif name.startswith("Payback"):
            assert math.ceil(row.computed) == row.printed
        else:
            assert row.computed > row.printed


def test_rows_that_do_not():
    computed = [row.computed for row in reproduce().comparisons["Solar MSF"] if row.verdict == "differs"]
    assert computed == pytest.approx([40.40, 8.686, 55.46, 7.067, 3.637, 2.294], rel=2e-4)


def test_intermediates():
    base = evaluate()
    assert (base.collector_m2, base.pv_m2, base.income_to_cost_ratio) == pytest.approx((40840, 4667, 1.945), rel=3e-4)
    lifetime = [part * 20 * 365 / 0.7 for part in base.sdwpc_by_item.values()]
    assert lifetime == pytest.approx([4084.3, 490.1, 1050, 878, 1820.4, 909.8, 876, 0], abs=0.06)


def test_cities():
    expected = {"Miami": 7.370, "Oakland": 9.998, "Seattle": 10.93, "Newport News": 23.33, "Jacksonville": 29.19}
    assert list(rank_cities()) == [*expected, "Conway", "Savannah"]
    *paybacks, never = rank_cities().values()
    assert paybacks == pytest.approx([*expected.values(), 33.50], rel=1e-3)
    assert never is None


@pytest.mark.parametrize(
    ("inputs", "message"), [({"discount_rate": 5}, "0 to 0.5"), ({"lifetime": 5}, "Did you mean 'lifetime_y'")]
)
def test_bad_inputs(inputs, message):
    with pytest.raises(sd.InputError, match=message):
        evaluate(**inputs)


@pytest.mark.parametrize("source", ["pv", "grid"])
def test_flowsheet_basis_agrees_with_evaluate(source, miami):
    """The plain model, given the efficiencies that make its sizes those of the flowsheet."""
    terms = {"discount_rate": 0.05, "price_escalation": 0.06, "water_price": 3, "availability": 1}
    overrides = {"cost.basis": "zheng2020", "power.source": source, "design.stages": 24, "field.type": "evacuated_tube"}
    result = sd.optimize("msf", miami, overrides=overrides | {f"finance.{name}": x for name, x in terms.items()})
    check_result(result)
    design, figures = result.design, result.performance
    power, heat = figures.electricity_kwh_per_m3, 1000 * figures.heat_kwh_per_m3
    sun = 1000 * power / figures.pv_kw if source == "pv" else 5
    plain = evaluate(
        **{"water_price_usd_per_m3": 3, "grid_powered": source == "grid", "ghi_kWh_per_m2_day": sun},
        **{"electricity_kWh_per_m3": power, "performance_ratio": 2300 / 3.6 / (heat / 1000 + power)},
        collector_efficiency=heat / sun / design.aperture_m2,
        stored_fraction=design.storage_hours / 24 * design.nameplate_m3_per_day / 1000,
        desal_cost_usd_per_m3_per_day=878 * design.nameplate_m3_per_day / 1000,
        feed_to_product_ratio=1 / design.recovery,
    )
    for name in ("sdwpc", "payback_years", "income_to_cost_ratio", "lcow"):
        assert result.economics[name] == pytest.approx(getattr(plain, name), rel=1e-6)
