"""Files of demand and of prices, as a plant takes them."""

import numpy as np
import pandas as pd
import pytest

import solardesal as sd

LOCAL = pd.date_range("2021-01-01", periods=8760, freq="h", tz="Etc/GMT+5")  # Miami's standard time
PRICES = np.where(LOCAL.hour == 19, 400.0, np.where(LOCAL.hour == 12, -60.0, 80.0))


def table(folder, **columns):
    stamps = LOCAL.tz_convert("UTC").strftime("%Y-%m-%d %H:%M+00:00")
    pd.DataFrame({"time": stamps, **columns}).to_csv(folder / "table.csv", index=False)
    return folder / "table.csv"


@pytest.mark.parametrize("reliability", [None, 0.9])
def test_a_demand_in_utc_follows_the_standard_time_of_each_site(reliability, tmp_path, miami):
    file = table(tmp_path, **{"North (m3/h)": 30 + 20.0 * (LOCAL.hour == 8), "South (m3/h)": 5.0})
    with pytest.raises(sd.InputError, match=r"demand\.column"):
        sd.simulate("grid-ro", miami, overrides={"demand.file": file})
    inputs = {"demand.file": file, "demand.column": "North (m3/h)"}
    result = sd.simulate("grid-ro", miami, overrides=inputs, reliability=reliability)
    assert result.inputs["demand.capacity_m3_per_day"] == pytest.approx(740)
    west = sd.Weather(miami.data.tz_localize(None).tz_localize("Etc/GMT+6"), miami.site)
    runs = result, sd.rate(result), sd.rate(result, west)
    assert [run.hourly.demand_m3.to_numpy()[:24].argmax() for run in runs] == [8, 8, 7]


def test_a_demand_in_per_cent_is_a_shape_and_leaves_the_capacity(tmp_path, miami):
    shape = {"demand.file": table(tmp_path, **{"Demand (%)": 50 + 50.0 * (LOCAL.month > 6)})}
    sd.simulate("grid-ro", miami, 600).save(tmp_path / "small.json")
    for source, capacity in (("grid-ro", 1000), (tmp_path / "small.json", 600)):
        demand = sd.simulate(source, overrides=shape).hourly.demand_m3
        assert (24 * demand.mean(), demand.max() / demand.min()) == pytest.approx((capacity, 2))


@pytest.mark.parametrize(
    ("heading", "inputs", "usd_per_kwh", "note"),
    [
        ("USD/MWh", {}, PRICES / 1000, None),
        ("EUR/MWh", {"power.price_usd_per_currency": 1.2}, 1.2 * PRICES / 1000, "converted at 1.2"),
        ("EUR/MWh", {"cost.electricity_usd_per_kwh": 0.2}, 0.2 * PRICES / PRICES.mean(), "only the shape"),
        ("USD/MWh", {"cost.electricity_usd_per_kwh": 0.2}, 0.2 * PRICES / PRICES.mean(), "only the shape"),
    ],
)
def test_the_bill_is_each_hour_s_power_at_that_hour_s_price(heading, inputs, usd_per_kwh, note, tmp_path, miami):
    prices = {"power.price_file": table(tmp_path, **{f"Price ({heading})": PRICES}), **inputs}
    on_grid = {"power.supply": "grid", "power.export_price_share": 1}
    flat = sd.simulate("pv-ro", miami, overrides=on_grid)
    for result in (sd.simulate("pv-ro", miami, overrides=on_grid | prices), sd.rate(flat, overrides=prices)):
        bill = 0.95 * result.hourly.grid_kw.to_numpy() @ usd_per_kwh
        assert result.costs.first_year_usd["grid"] == pytest.approx(bill, rel=2e-3)
        assert any(note in warning for warning in result.warnings) if note else result.warnings == flat.warnings


def test_factors_below_zero_earn_money(miami):
    flat, paid = (sd.simulate("grid-ro", miami, overrides={"power.price_factors": [x] * 24}) for x in (1, -0.5))
    assert paid.costs.first_year_usd["grid"] == pytest.approx(-0.5 * flat.costs.first_year_usd["grid"], rel=1e-4)


def test_a_price_file_is_refused_where_it_has_no_effect_and_swept_where_it_has(tmp_path, miami):
    file = {"power.price_file": table(tmp_path, **{"Price (USD/MWh)": PRICES})}
    refused = [
        ("pv-ro", file),
        ("grid-ro", file | {"power.price_factors": [1] * 24}),
        ("med", {"power.price_column": "a"}),
    ]
    for plant, inputs in refused:
        with pytest.raises(sd.InputError, match=r"power\.price_.* no effect"):
            sd.simulate(plant, miami, overrides=inputs)
    rows = sd.sweep(["grid-ro", "pv-ro"], {"finance.discount_rate": [0.08]}, overrides=file, workers=1, progress=False)
    assert rows.lcow[0] == pytest.approx(sd.optimize("grid-ro", overrides=file).economics.lcow, rel=1e-4)
    assert list(rows.status) == ["optimal"] * 2
