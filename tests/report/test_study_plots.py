"""The papers' grids, and the figures that are drawn from them."""

import pytest

from solardesal.report import rachid_plots, soliman2021_plots, zheng2020_plots
from solardesal.studies import rachid, soliman2021


def heights(axes):
    return [bar.get_height() for bar in axes.patches]


def test_zhengs_breakdown_sums_to_the_printed_costs():
    normal, premium = zheng2020_plots.breakdown().axes[0].containers
    assert sum(bar.get_width() for bar in normal) == pytest.approx(0.97, abs=0.005)
    assert sum(bar.get_width() for bar in premium) == pytest.approx(0.99, abs=0.005)


def test_solimans_plants_grow_in_proportion_and_their_power_gets_cheaper():
    rows = soliman2021.power_study([100, 700])
    for small, large, square_km in ((*rows[:2], 1.051), (*rows[2:], 1.845)):  # recomputed with CoolProp
        assert (small["power_mw"], large["power_mw"]) == pytest.approx((100, 700), rel=1e-4)
        assert (small["aperture_km2"], large["aperture_km2"]) == pytest.approx((square_km, 7 * square_km), rel=0.01)
        assert large["usd_per_kwh"] < small["usd_per_kwh"]
    steam, _ = soliman2021_plots.sizes(rows).axes[3].lines
    assert list(steam.get_ydata()) == [row["aperture_km2"] for row in rows[:2]]


def test_rachids_water_costs_rise_with_the_rate_and_with_a_shorter_life():
    rows = rachid.water_cost_grid("D", [50_000])
    cost = {(row["years"], row["rate"]): row["total_water_cost"] for row in rows}
    assert cost[25, 0.05] < cost[15, 0.05] < cost[15, 0.15]
    (best,) = rachid.cost_benefit("D", lifetimes=[15], discount_rates=[0.15])
    assert cost[15, 0.15] / best["total_water_cost"] == pytest.approx(1.015, abs=0.016)
    assert heights(rachid_plots.water_costs(rows).axes[0]) == list(cost.values())


def test_rachids_oil_savings_follow_the_price_and_the_annuity():
    rows = rachid.oil_savings_grid("D", [60, 120])
    saved = {(row["years"], row["rate"], row["brent"]): row["oil_saved_usd"] for row in rows}
    assert saved[25, 0.05, 120] / saved[15, 0.15, 60] == pytest.approx(2 * 14.094 / 5.847, rel=1e-3)
    assert max(heights(rachid_plots.oil_savings(rows).axes[0])) == pytest.approx(saved[25, 0.05, 120] / 1e6)
