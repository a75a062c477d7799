"""Markets' prices and utilities' tariffs, however they are written, to the same hours."""

import calendar

import numpy as np
import pandas as pd
import pytest

import solardesal as sd
from solardesal.weather import read_prices

HOURS = pd.date_range("2025", periods=8760, freq="h", name="Time")
PER_MWH = 80 + 100 * np.cos(2 * np.pi * np.arange(8760) / 24).round(2) + np.arange(8760) // 24 % 5 * 0.25  # mean 80.5
WALL = HOURS.tz_localize("Etc/GMT-1").tz_convert("Europe/Berlin").tz_localize(None)
TARIFF = (0.1 + 0.01 * np.arange(12)[:, None] + 0.001 * np.arange(24)).round(3)
MONTHS = list(calendar.month_abbr)[1:]


@pytest.fixture
def read(tmp_path):
    def written(text, encoding="utf-8", **options):
        (file := tmp_path / "prices.csv").write_bytes(text.encode(encoding))
        return read_prices(file, **options)

    return written


def market(heading="Price (USD/MWh)", values=PER_MWH, index=HOURS, **options):
    return pd.DataFrame({heading: values}, index).to_csv(**options)


def assert_is_the_market(prices, usd=0.0805):
    np.testing.assert_allclose(prices.factors, PER_MWH / 80.5, atol=1e-12)
    assert prices.mean_usd_per_kwh == (usd and pytest.approx(usd))


@pytest.mark.parametrize(
    ("heading", "per_unit", "currency"),
    [
        *((text, 1, "EUR") for text in ("Spain [€/MWh] as traded", "price_eur_per_mwh", "Zone C (EUR/MWhe)")),
        *((text, 0.1, "EUR") for text in ("Preis (EUR ct/kWh)", "c€/kWh")),
        ("Price per kWh (GBP)", 1e-3, "GBP"),
        ("Unit rate (p/kWh)", 0.1, "GBP"),
        ("NOK øre/kWh", 0.1, "NOK"),
        ("RRP (A$/MWh)", 1, "AUD"),
        ("CAD price ($/MWh)", 1, "CAD"),
        *((text, 1, "$") for text in ("LBMP ($/MWHr)", "Zone C $/MWh")),
        ("Tariff (c/kWh)", 0.1, None),
        ("Price per MWh", 1, None),
    ],
)
def test_a_rate_converts_any_currency(heading, per_unit, currency, read):
    assert_is_the_market(prices := read(market(heading, PER_MWH * per_unit), usd_per_currency=1.2), 1.2 * 0.0805)
    assert prices.currency == currency
    assert "converted at 1.2 USD" in prices.warnings[0]


@pytest.mark.parametrize(("heading", "per_unit"), [("USD/kWh", 1e-3), ("Price (US$/MWh)", 1), ("US cents/kWh", 0.1)])
def test_us_dollars_need_no_rate_and_take_none(heading, per_unit, read):
    assert_is_the_market(prices := read(text := market(heading, PER_MWH * per_unit)))
    assert (prices.currency, prices.warnings, prices.period) == ("USD", (), "2025")
    assert prices.factors.min() < 0
    with pytest.raises(sd.InputError, match="price_usd_per_currency has no effect"):
        read(text, usd_per_currency=1.1)


def test_plain_dollars_are_said_to_be_american(read):
    assert_is_the_market(prices := read(market("Price per MWh", [f"${price:.2f}" for price in PER_MWH])))
    assert "taken as US dollars" in prices.warnings[0]


@pytest.mark.parametrize(
    ("heading", "currency", "reason"),
    [("Price", None, "no unit"), ("EUR/MWh", "EUR", "is in EUR"), ("AED fils/kWh", None, "'fils'")],
)
def test_without_a_unit_or_a_rate_the_prices_are_a_shape(heading, currency, reason, read):
    assert_is_the_market(prices := read(market(heading)), None)
    assert prices.currency == currency
    assert all(text in prices.warnings[0] for text in (reason, "only the shape"))


def periods():
    form = "%d.%m.%Y %H:%M"
    stamps = WALL.strftime(form) + " - " + (WALL + pd.Timedelta(hours=1)).strftime(form)
    lines = market("Day-ahead Price [EUR/MWh]", index=stamps.rename("MTU (CET/CEST)")).splitlines()
    skipped = lines.index(next(line for line in lines if line.startswith("30.03.2025 03:00")))
    return "\n".join([*lines[:skipped], "30.03.2025 02:00 - 30.03.2025 03:00,", *lines[skipped:]])


def quarters_from_october():
    data = pd.DataFrame({"Preis [€/MWh]": PER_MWH}, HOURS)
    late = pd.concat([(data["2025-10":] + 3 * (part - 1.5)).shift(15 * part, "min") for part in range(4)])
    data = pd.concat([data[:"2025-09"], late.sort_index()]).tz_localize("Etc/GMT-1").tz_convert("Europe/Berlin")
    data.insert(0, "Datum bis", data.index.shift(15, "min").strftime("%d.%m.%Y %H:%M"))
    return data.set_axis(data.index.strftime("%d.%m.%Y %H:%M").rename("Datum von")).to_csv(sep=";", decimal=",")


def numbered_hours():
    """From 1 to 23 on one day of the year, and to 25 on another."""
    day = pd.Series(WALL.normalize(), name="Date")
    return pd.DataFrame({"Date": day, "Hour": day.groupby(day).cumcount() + 1, "EUR/MWh": PER_MWH})


def by_day(**clock):
    return pd.DataFrame({"Date": WALL.date, **clock, "EUR/MWh": PER_MWH}).to_csv(index=False)


@pytest.mark.parametrize(
    "text",
    [
        periods,
        quarters_from_october,
        lambda: numbered_hours().to_csv(index=False),
        lambda: "EUR/MWh\n" + numbered_hours().pivot(index="Date", columns="Hour", values="EUR/MWh").to_csv(),
        lambda: by_day(**{"Hour Ending": [f"{hour + 1:02}:00" for hour in WALL.hour]}),
        lambda: by_day(Hours=[f"{hour:02}:00-{hour + 1:02}:00" for hour in WALL.hour]),
        lambda: market("EUR/MWh", index=HOURS.shift(-1).tz_localize("UTC")),
        lambda: market("EUR/MWh", index=HOURS.shift(1).rename("Interval end")),
        lambda: pd.DataFrame({"EUR/MWh": PER_MWH}).to_csv(index=False),
        lambda: market("EUR/MWh", [f"({-price})" if price < 0 else price for price in PER_MWH]),
        lambda: "Time,Price\n,EUR/MWh\n" + market(header=False),
    ],
)
def test_markets_layouts(text, read):
    assert_is_the_market(read(text(), "cp1252", utc_offset_h=1, usd_per_currency=1))


def test_central_european_time_is_moved_to_a_site_in_portugal(read):
    np.testing.assert_allclose(read(periods(), utc_offset_h=0).factors, np.roll(PER_MWH, -1) / 80.5)


def test_several_zones_side_by_side_or_in_turn(read):
    zones = pd.DataFrame({"North": 2 * PER_MWH, "South": PER_MWH}, HOURS)
    in_turn = zones.melt(var_name="Price area", value_name="USD/MWh", ignore_index=False)
    for text in zones.add_suffix(" (USD/MWh)").to_csv(), in_turn.to_csv(), "In USD/MWh\n" + zones.to_csv():
        with pytest.raises(sd.InputError, match=r"(?=.*power.price_column).*North.*South"):
            read(text)
        assert_is_the_market(read(text, column="south"))


def test_a_load_beside_the_price_is_passed_over(read):
    assert_is_the_market(read(pd.DataFrame({"TOTALDEMAND": 7000, "RRP": PER_MWH}, HOURS).to_csv()), None)


def long_tariff():
    index = pd.MultiIndex.from_product([range(1, 13), range(1, 25)], names=["Month", "Hour"])
    return pd.DataFrame({"Price (USD/kWh)": TARIFF.ravel()}, index).sample(frac=1, random_state=1).to_csv()


@pytest.mark.parametrize(
    "text",
    [
        long_tariff,
        lambda: pd.DataFrame(TARIFF, pd.Index(MONTHS, name="USD/kWh")).to_csv(),
        lambda: "Tariff in USD/kWh\n" + pd.DataFrame(TARIFF, range(1, 13), range(1, 25)).to_csv(sep=";", decimal=","),
        lambda: "USD/kWh\n" + pd.DataFrame(TARIFF.T, [f"{h}:00-{h + 1}:00" for h in range(24)], MONTHS).to_csv(),
        lambda: pd.DataFrame(TARIFF.T, pd.RangeIndex(24, name="Hour (USD/kWh)"), range(1, 13)).to_csv(),
    ],
)
def test_a_tariff_by_month_and_hour(text, read):
    prices = read(text(), utc_offset_h=4)
    np.testing.assert_allclose(prices.factors * prices.mean_usd_per_kwh, TARIFF[HOURS.month - 1, HOURS.hour])
    assert prices.warnings == ()


def test_a_tariff_by_hour_or_by_month_alone(read):
    for text in market("USD/kWh", TARIFF[0], pd.RangeIndex(24, name="Hour")), market("USD/kWh", TARIFF[0], range(24)):
        np.testing.assert_allclose(read(text).factors, np.tile(TARIFF[0], 365) / TARIFF[0].mean())
    monthly = read(market("USD/kWh", TARIFF[:, 0], pd.Index(MONTHS, name="Month")))
    assert monthly.mean_usd_per_kwh == pytest.approx(TARIFF[HOURS.month - 1, 0].mean())


def test_tariffs_on_two_sheets_are_not_chosen_between(tmp_path):
    with pd.ExcelWriter(file := tmp_path / "tariff.xlsx") as book:
        for sheet in "Weekday", "Weekend":
            pd.DataFrame(TARIFF, MONTHS).to_excel(book, sheet_name=sheet)
    with pytest.raises(sd.InputError, match=r"several sheets.*Weekday.*Weekend"):
        read_prices(file)


def test_codes_are_gaps_but_other_negative_prices_are_not(read):
    values = PER_MWH.copy()
    values[[60, 61]] = -9999, -500
    prices = read(market(values=values))
    np.testing.assert_allclose(1000 * prices.mean_usd_per_kwh * prices.factors[60:62], [PER_MWH[60], -500])
    assert "-9999 in row 62" in prices.warnings[0]


def test_doubtful_prices(read):
    assert "80.5 USD/kWh, which is unusual" in read(market("USD/kWh")).warnings[0]
    assert "9999 is taken as a price" in read(market(values=[9999, *PER_MWH[1:]])).warnings[0]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        *((lambda less=less: market(values=PER_MWH - less), {}, "clearly above zero") for less in (80.4, 80.5, 200)),
        (lambda: market(values=0.0), {}, "mean price of 0"),
        (lambda: market(values=PER_MWH[:8000], index=HOURS[:8000]), {}, "no price for 760 hours"),
        (lambda: market("Price"), {"usd_per_currency": 1.1}, "has no effect"),
        (lambda: market("fils per kWh"), {"usd_per_currency": 0.27}, "not known"),
        (lambda: market("1000 IDR/MWh"), {}, "unit is not clear"),
        *((market, {"usd_per_currency": rate}, "above 0") for rate in (0, -1, np.nan, np.inf, "1.1")),
        (lambda: "".join(long_tariff().splitlines(keepends=True)[:-1]), {}, "287 of the 288"),
        (lambda: long_tariff().replace("0.1\n", "\n"), {}, "lacks a price"),
        (lambda: "Hour,USD/kWh\n0-6,0.1\n7-24,0.2\n", {}, "2 of the 24"),
        (lambda: "Month,USD/kWh\nWinter,0.1\nSummer,0.2\n", {}, "'Winter' for the month"),
    ],
)
def test_faults_are_named(text, options, message, read):
    with pytest.raises(sd.InputError, match=message):
        read(text(), **options)
