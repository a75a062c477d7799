"""Gaps that a file does not mark, impossible values, clocks off the sun, and files too large."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
import weather_files as files
from weather_files import MIAMI, assert_is_miami, read_text, table

import solardesal as sd

SITE = "Latitude,25.8\nLongitude,-80.27\nTime zone,-5\n"
LIGHT = ["GHI", "DNI", "DHI"]
JULY = table().index.month == 7


def changed(columns, rows, entry, lacks=()):
    data = table()
    data.loc[data.index[rows], columns] = entry
    return data.drop(columns=list(lacks))


def days(first, count):
    return slice(24 * first, 24 * (first + count))


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (lambda: changed(LIGHT, JULY, -9), MIAMI),
        (lambda: changed(LIGHT, JULY, 0), {}),
        (lambda: changed(LIGHT, JULY, 9), MIAMI),
        (lambda: changed(LIGHT, days(0, 150), 0), MIAMI),
        (lambda: changed(LIGHT, days(100, 7), 0), MIAMI),
        (lambda: changed(LIGHT, JULY, 0, lacks=["GHI"]), MIAMI),
        (lambda: changed("DNI", JULY, -9), MIAMI),
        (lambda: changed("DNI", JULY, 0), MIAMI),
        (lambda: changed("DNI", JULY, 0, lacks=["DHI"]), MIAMI),
        (lambda: changed("DNI", JULY, 0, lacks=["GHI"]), MIAMI),
        (lambda: changed("DHI", JULY, 0), MIAMI),
        (lambda: changed("GHI", JULY & (table().GHI > 0), 500), MIAMI),
        (lambda: changed("Temperature", JULY, -9), MIAMI),
    ],
)
def test_a_long_outage_is_refused(data, options):
    with pytest.raises(sd.InputError, match=r"has a gap in \w+: (no light by day|one repeated value) for"):
        sd.read_weather(data(), **options)


@pytest.mark.parametrize(
    ("rows", "entry", "options"),
    [
        (slice(2410, 2414), 0, {}),
        (slice(2412, 2413), -9, {}),
        (days(100, 2), -9, {}),
        (slice(2408, 2417), 400, {}),
        (days(100, 7), 0, {"dark_days": "fill"}),
    ],
)
def test_a_short_outage_is_filled_from_the_days_either_side(rows, entry, options):
    weather = sd.read_weather(changed(LIGHT, rows, entry), **MIAMI, **options)
    assert "gap in ghi" in weather.warnings[0]
    last = (rows.stop - 1) // 24
    noon = np.interp(100, [99, last + 1], table().GHI.iloc[[99 * 24 + 12, (last + 1) * 24 + 12]])
    assert weather.data.ghi.iloc[2412] == pytest.approx(noon)


def test_a_few_days_published_dark_are_kept_with_a_warning():
    weather = sd.read_weather(data := changed(LIGHT, days(100, 2), 0), **MIAMI)
    np.testing.assert_array_equal(weather.data, data)
    assert "on 2 days, first from 11 April" in weather.warnings[0]
    assert "weather.dark_days=fill" in weather.warnings[0]


def test_a_desert_dawn_is_no_outage(shared_weather):
    tucson = sd.read_weather(shared_weather("tucson-nsrdb.csv"))
    site = {"latitude": tucson.site.latitude, "longitude": tucson.site.longitude}
    weather = sd.read_weather(tucson.data.drop(columns="ghi"), **site)
    assert weather.summary()["ghi_kwh_per_m2"] == pytest.approx(2130.9, rel=0.005)
    assert len(weather.warnings) == 1  # of the calculated GHI


def test_a_stuck_wind_takes_the_mean():
    weather = sd.read_weather(changed("Wind speed", JULY, 0), **MIAMI)
    assert weather.data.wind_m_per_s.mean() == pytest.approx(table()["Wind speed"][~JULY].mean(), abs=0.005)
    assert "one repeated value" in weather.warnings[0]


def test_an_offset_at_night_is_no_code():
    data = table()
    data[LIGHT] = data[LIGHT].where(data.GHI > 0, data[LIGHT].replace(0, -3))
    assert_is_miami(weather := sd.read_weather(data, **MIAMI))
    assert weather.warnings == ()


@pytest.mark.parametrize(
    ("note", "air_c"), [("#GHI and DNI: no data value -9", -9), ("Missing values are -9", None), ("-9 = missing", None)]
)
def test_a_declared_code_holds_for_the_columns_that_it_names(note, air_c, tmp_path):
    weather = read_text(f"{SITE}{note}\n" + files.csv(changed(["GHI", "Temperature"], [12], -9)), tmp_path)
    assert "lacks ghi" in weather.warnings[0]
    between = table().iloc[[11, 13]].mean()
    assert (weather.data.ghi.iloc[12], weather.data.air_c.iloc[12]) == (between.GHI, air_c or between.Temperature)


@pytest.mark.parametrize(
    ("column", "key", "entry"), [("DNI", "dni", 1460), ("Wind speed", "wind_m_per_s", 80), ("Temperature", "air_c", 75)]
)
def test_dozens_of_impossible_values_are_mended(column, key, entry):
    rows = 12 + 24 * 7 * np.arange(48)
    weather = sd.read_weather(changed(column, rows, entry), **MIAMI)
    assert f"48 impossible values of {key}" in weather.warnings[0]
    true = table()[column].to_numpy()
    np.testing.assert_allclose(weather.data[key].iloc[rows], (true[rows - 1] + true[rows + 1]) / 2)


def test_a_little_light_at_night_is_put_out():
    assert_is_miami(weather := sd.read_weather(changed("GHI", [0, 1, 24, 25], 999), **MIAMI))
    assert "impossible values of ghi in 4 h" in weather.warnings[0]


def late(hours, months=range(1, 13)):
    data = table()
    rows = np.arange(8760) - hours * np.isin(data.index.month, months)
    data[LIGHT] = data[LIGHT].to_numpy()[rows % 8760]
    return data


@pytest.mark.parametrize(("hours", "months"), [(1, [2, 6, 11]), (-1, [7]), (1, range(3, 11))])
def test_months_an_hour_off_are_moved_back(hours, months, tmp_path):
    assert_is_miami(weather := read_text(files.epw(data=late(hours, months)), tmp_path))
    assert f"an hour off the sun on {np.isin(table().index.month, months).sum() // 24} days" in weather.warnings[0]


@pytest.mark.parametrize("hours", [1, -1])
def test_a_published_year_an_hour_off_is_moved_back(hours, tmp_path):
    data = table().set_axis(table().index).apply(np.roll, shift=hours)
    assert_is_miami(weather := read_text(files.epw(data=data), tmp_path))
    assert f"moved by {-hours:+d} h" in weather.warnings[0]


def test_instants_on_the_hour_may_be_an_hour_late(shared_weather, tmp_path):
    true = sd.read_weather(shared_weather("piedmont-pvgis.csv")).data
    late_by_an_hour = true.tz_localize(None).shift(freq="1h")
    weather = read_text("Latitude,45\nLongitude,8\nTime zone,1\n" + files.csv(late_by_an_hour), tmp_path)
    pd.testing.assert_frame_equal(weather.data, true)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        (lambda: files.epw(data=late(2, [6, 7])), "clock moves by"),
        (lambda: files.epw().replace("-5.0,", "-3.0,"), "weather.utc_offset_h=-5"),
        # Seven and a half degrees west of Greenwich, the wrong sign looks just like an hour's error.
        (lambda: files.epw().replace("-80.27,-5.0", "7.52,-0.15"), "weather.longitude=-7.52"),
    ],
)
def test_a_wrong_zone_or_sign_stays_an_error(written, message, tmp_path):
    with pytest.raises(sd.InputError, match=message):
        read_text(written(), tmp_path)


@pytest.mark.parametrize(
    ("start", "piece", "message"),
    [("", "1,", "a line of more than"), ("{", " " * 200, "JSON of more than"), ("", '"\n",', "not CSV")],
)
def test_one_endless_row_is_refused_before_it_is_split(start, piece, message, tmp_path):
    with pytest.raises(sd.InputError, match=message):
        read_text(start + piece * 210_000, tmp_path)


def test_memory_for_each_row(tmp_path):
    """Five years of minutes, 2.6 million rows, must fit in 1 GB, which is 380 bytes a row."""
    data = pd.concat(map(files.in_year, range(2017, 2022)))
    (file := tmp_path / "year.csv").write_text(files.csv(data))
    sd.read_weather()  # so that imports are not counted
    tracemalloc.start()
    try:
        assert_is_miami(sd.read_weather(file))
        assert tracemalloc.get_traced_memory()[1] < 380 * len(data)
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("path", [r"C:\Users\me\site.csv", r"C:\temp\new.csv", r"data\\site.csv"])
def test_a_windows_path_in_a_case_file_gets_a_hint(path, tmp_path):
    (case := tmp_path / "case.toml").write_text(f'format = 1\nplant = "pv-ro"\nweather.file = "{path}"\n')
    with pytest.raises(sd.InputError, match="forward slashes in place of backslashes") as caught:
        sd.simulate(case)
    assert "\n" not in str(caught.value)
