"""Demand tables, however they are written, to the same hours."""

import numpy as np
import pandas as pd
import pytest

import solardesal as sd
from solardesal.weather import read_demand

DAYS = pd.date_range("2023-01-01", periods=365, name="Date")
HOURS = pd.date_range("2023-01-01", periods=8760, freq="h", name="Time")
DAILY = 1200.0 + 24 * (np.arange(365) % 11)
HOURLY = 30.5 + np.arange(8760) % 24 + np.arange(8760) // 24 % 7


@pytest.fixture
def read(tmp_path):
    def written(text, encoding="utf-8", **options):
        (file := tmp_path / "demand.csv").write_bytes(text.encode(encoding))
        return read_demand(file, **options)

    return written


def table(values, index, heading="Demand (m3)", **options):
    return pd.DataFrame({heading: values}, index).to_csv(lineterminator="\n", **options)


def lines(values, heading="m3\n"):
    return heading + "".join(f"{value}\n" for value in values)


@pytest.mark.parametrize(
    ("heading", "m3_in_a_day"),
    [
        *((name, 1) for name in ("m3", "Demand (m³)", "demand_m3_per_day", "Water, m3/d", "Q [m3 d-1]", "Use (kL)")),
        ("Demand (total) in cubic metres", 1),
        ("Flow (m3/h)", 24),
        ("L/s", 86.4),
        ("Demand (ML/d)", 1000),
        ("Demand (thousand m3)", 1000),
        ("Demand ('000 m3)", 1000),
        ("Demand (US gallons)", 0.003785411784),
        ("Demand (imperial gallons per day)", 0.00454609),
        ("MIGD", 4546.09),
        ("acre-ft", 1233.48183754752),
    ],
)
def test_units(heading, m3_in_a_day, read):
    demand = read(table(DAILY, DAYS, heading))
    np.testing.assert_allclose(demand.hourly_m3, np.repeat(DAILY * m3_in_a_day / 24, 24))
    assert (demand.has_unit, demand.warnings) == (True, ())


def test_plain_gallons_are_said_to_be_american(read):
    demand = read(table(DAILY, DAYS, "MGD"))
    assert demand.hourly_m3.sum() == pytest.approx(3785.411784 * DAILY.sum())
    assert "US gallons" in demand.warnings[0]


@pytest.mark.parametrize("heading", ["", "Demand\n", "Share (%)\n"])
def test_no_unit(heading, read):
    demand = read(lines(HOURLY, heading))
    np.testing.assert_array_equal(demand.hourly_m3, HOURLY)
    assert not demand.has_unit


@pytest.mark.parametrize(
    "text",
    [
        lambda: table(HOURLY, HOURS),
        lambda: table(24 * HOURLY, HOURS, "m3/d", date_format="%d/%m/%Y %H:%M"),
        lambda: table(HOURLY, HOURS + pd.Timedelta(hours=1)),
        lambda: table(HOURLY, HOURS + pd.Timedelta(minutes=30), sep=";", decimal=","),
        lambda: table(HOURLY, pd.RangeIndex(1, 8761, name="Hour")),
        lambda: table(HOURLY, pd.RangeIndex(8760)),
        lambda: table(HOURLY, pd.MultiIndex.from_product([range(1, 366), range(1, 25)], names=["Day", "Hour"])),
        lambda: table(HOURLY, pd.MultiIndex.from_product([DAYS, range(1, 25)], names=["Date", "Hour"])),
        lambda: table(np.roll(HOURLY, -4344), HOURS + pd.Timedelta(hours=4344) - pd.Timedelta(days=730)),
        lambda: table(np.repeat(HOURLY / 4, 4), pd.date_range("2023", periods=35040, freq="15min")),
        lambda: lines(np.repeat(HOURLY, 2), "m3/h\n"),
        lambda: lines(HOURLY).replace(".", ","),
        lambda: "Town supply\n\nTime,Demand\n,m3/h\n" + table(HOURLY, HOURS, header=False) + "Total,9\n",
        lambda: "Demand in m3/h\n" + table(HOURLY, HOURS, "Town"),
    ],
)
def test_layouts(text, read):
    demand = read(text(), "utf-16")
    np.testing.assert_allclose(demand.hourly_m3, HOURLY)
    assert (demand.has_unit, demand.warnings) == (True, ())


def test_month_and_day_among_other_columns_of_a_workbook(tmp_path):
    columns = {"Month": DAYS.month, "Day": DAYS.day, "Name": DAYS.day_name(), "Air (C)": 25, "Demand (m3)": DAILY}
    pd.DataFrame(columns).iloc[::-1].to_excel(file := tmp_path / "demand.xlsx", index=False)
    np.testing.assert_allclose(read_demand(file).hourly_m3, np.repeat(DAILY / 24, 24))


@pytest.mark.parametrize(("values", "per_day"), [(DAILY, 1), (HOURLY, 24)])
def test_leap_years(values, per_day, read):
    demand = read(lines(np.insert(values, 59 * per_day, [77] * per_day)))
    np.testing.assert_allclose(demand.hourly_m3.reshape(values.size, -1).sum(axis=1), values)
    assert "29 February" in demand.warnings[0]


@pytest.mark.parametrize(("zone", "standard"), [("Europe/Rome", "Etc/GMT-1"), ("Australia/Sydney", "Etc/GMT-10")])
def test_daylight_saving_and_utc(zone, standard, read):
    aware = HOURS.tz_localize(standard).tz_convert(zone)
    for stamps in aware, aware.tz_localize(None), aware.tz_convert("UTC"):
        np.testing.assert_array_equal(read(table(HOURLY, stamps), utc_offset_h=-int(standard[7:])).hourly_m3, HOURLY)


def test_the_last_whole_year_is_taken(read):
    demand = read(table([*DAILY / 2, *DAILY, 5], pd.date_range("2022", periods=731)))
    assert demand.hourly_m3.sum() == pytest.approx(DAILY.sum())
    assert "only 2023" in demand.warnings[0]


@pytest.mark.parametrize("cell", ["", "n/a", -999, -3])
def test_gaps_are_filled_from_the_days_around(cell, read):
    values = [*HOURLY[:30], cell, *HOURLY[31:]]
    for text in lines(values), table(values, HOURS):
        demand = read(text)
        np.testing.assert_allclose(demand.hourly_m3, HOURLY)
        assert "1 hours, first on 02 January 06:00" in demand.warnings[-1]


def test_a_first_cell_without_a_number_is_not_the_heading(read):
    assert read(lines(["n/a", *[48] * 364])).hourly_m3.tolist() == [2] * 8760


def test_thousands_or_decimals(read):
    grouped = [f"{value:,.0f}" for value in DAILY]
    assert (demand := read(table(grouped, DAYS))).hourly_m3.sum() == pytest.approx(DAILY.sum())
    assert "1,200 is read as 1200" in demand.warnings[0]
    assert read(table(DAILY / 1000, DAYS, float_format="%.3f")).hourly_m3.sum() == pytest.approx(DAILY.sum() / 1000)
    assert read(lines(["950", *grouped[1:]]).replace(",", ".")).hourly_m3.sum() == pytest.approx(DAILY.sum() - 250)
    with pytest.raises(sd.InputError, match="thousands or decimals"):
        read(table(grouped, DAYS, sep=";").replace(",", "."))


def test_doubtful_numbers(read):
    assert "99999 in row 3" in read(lines([5, 99999, *DAILY[2:]])).warnings[0]
    assert "meter readings" in read(lines(DAILY.cumsum())).warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lambda: "", "no column of numbers"),
        (lambda: lines(DAILY[:300]), "300 rows and no dates"),
        (lambda: lines(DAILY[:12]), "demand.monthly"),
        (lambda: table(DAILY[:300], DAYS[:300]), "no demand for 65 days"),
        (lambda: table([*DAILY[:-8], *[""] * 8], DAYS), "no demand for 8 days"),
        (lambda: table(DAILY[::7], DAYS[::7]), "a row every 7 days"),
        (lambda: table(-DAILY, DAYS), "365 negative numbers"),
        (lambda: table(0 * DAILY, DAYS), "zero all year"),
        (lambda: table([5, "lots", *DAILY[2:]], DAYS), "row 3 has 'lots'"),
        (lambda: table(DAILY, DAYS) + "2023-01-01,5\n", "row 367 repeats 01 January"),
        (lambda: table(DAILY, DAYS, "Demand (buckets)"), "unit is not known"),
        (lambda: table(DAILY, DAYS, "Demand m3 per person"), "unit is not known"),
        (lambda: table(DAILY, DAYS, "Demand (100 m3)"), "unit is not known"),
        (lambda: table(DAILY, DAYS, "Cumulative m3"), "running total"),
        (lambda: pd.DataFrame({"North": DAILY, "South": DAILY}, DAYS).to_csv(), "North, South"),
    ],
)
def test_faults_are_named(text, message, read):
    with pytest.raises(sd.InputError, match=message):
        read(text())
