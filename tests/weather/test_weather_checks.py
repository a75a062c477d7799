"""Clocks, calendars, gaps, units and faults, on a year whose right reading is known."""

import re

import numpy as np
import pandas as pd
import pvlib
import pytest
import weather_files as files
from cases import PVLIB_DATA
from weather_files import MIAMI, assert_is_miami, in_year, read_text, table

import solardesal as sd

PLACE = {"latitude": 25.8, "longitude": -80.27}


def read(data, **options):
    return sd.read_weather(data, **MIAMI | options)


@pytest.mark.parametrize(("minutes", "stamp"), [(-30, "start"), (0, "middle"), (30, "end")])
def test_the_sun_shows_the_convention(minutes, stamp):
    assert_is_miami(found := read(table(minutes).sample(frac=1, random_state=1)))
    assert minutes == 0 or f"at the {stamp}" in found.warnings[0]
    assert_is_miami(told := read(table(minutes), stamp=stamp))
    assert told.warnings == ()
    assert_is_miami(sd.read_weather(table(minutes)))


@pytest.mark.parametrize(("minutes", "zone"), [(0, "UTC-5"), (300, "UTC+0")])
def test_the_sun_shows_the_zone(minutes, zone):
    assert_is_miami(weather := sd.read_weather(table(minutes), **PLACE))
    assert zone in weather.warnings[0]


def test_utc_without_a_site_is_moved_to_local_days():
    assert_is_miami(weather := sd.read_weather(table(300).tz_localize("UTC")))
    assert "moved by -5" in weather.warnings[0]


def test_daylight_saving():
    aware = table().tz_localize("Etc/GMT+5").tz_convert("America/New_York")
    assert_is_miami(sd.read_weather(aware, **PLACE))
    assert_is_miami(sd.read_weather(wall := aware.tz_localize(None), time_zone="America/New_York", **PLACE))
    with pytest.raises(sd.InputError, match=r"repeats 07 November.*weather.time_zone"):
        read(wall.assign(Temperature=np.resize([20, 21], 8760)))
    with pytest.raises(sd.InputError, match=r"clock moves by.*weather.time_zone"):
        read(wall[~wall.index.duplicated()])
    with pytest.raises(sd.InputError, match="skipped"):
        sd.read_weather(table(), time_zone="America/New_York")


@pytest.mark.parametrize(("step", "first"), [(30, 0), (30, 30), (15, 7.5)])
def test_rows_within_the_hour_are_averaged(step, first):
    data = table().iloc[np.repeat(np.arange(8760), 60 // step)]
    data.index = pd.date_range("2021", periods=len(data), freq=f"{step}min") + pd.Timedelta(minutes=first)
    data["Temperature"] += np.resize([-1, 1], len(data))
    assert_is_miami(read(data))


def test_half_hourly_epw_and_energy_in_each_step(tmp_path):
    data = table().iloc[np.repeat(np.arange(8760), 2)].set_axis(pd.date_range("2021", periods=17520, freq="30min"))
    assert_is_miami(read_text(files.epw(data=data), tmp_path))
    data[["GHI", "DNI", "DHI"]] /= 2
    assert_is_miami(read(data, irradiance_unit="Wh/m2"))
    with pytest.raises(sd.InputError, match=r"too dark.*weather.irradiance_unit"):
        read(data)


def test_leap_years():
    assert_is_miami(weather := read(leap := in_year(2020)))
    assert "29 February" in weather.warnings[0]
    assert_is_miami(read(leap.tz_localize("Etc/GMT+5").tz_convert("UTC")))
    # The NSRDB leaves out 29 February in UTC.
    in_utc = pd.DataFrame(np.roll(table(), 5, axis=0), leap.drop(leap.loc["2020-02-29"].index).index, leap.columns)
    assert_is_miami(weather := read(in_utc, utc_offset_h=0))
    assert weather.warnings == ()


def test_several_years():
    years = pd.concat(
        [in_year(year) * [share, share, share, 1, 1] for year, share in ((2019, 0.8), (2020, 1), (2021, 1.1))]
    )
    assert_is_miami(weather := read(years))
    assert "2020 is used" in weather.warnings[0]
    assert read(years, year=2019).data.ghi.sum() == pytest.approx(0.8 * table().GHI.sum())
    with pytest.raises(sd.InputError, match=r"weather.year to one of \[2019, 2020, 2021\]"):
        read(years, year=2018)


@pytest.mark.parametrize(("first", "last"), [("2021-07", "2022-06"), ("2021-07", "2022-08"), ("2021-01", "2022-01-01")])
def test_twelve_months_from_any_day(first, last):
    assert_is_miami(read(pd.concat([in_year(2021), in_year(2022)]).loc[first:last]))


@pytest.mark.parametrize("code", ["", "n/a", "NaN", -999, -9999, 9999])
def test_short_gaps_are_filled(code, tmp_path):
    data = table().astype(object)
    data.iloc[[*range(131, 134)]] = code
    weather = read_text(files.csv(data), tmp_path, **MIAMI)
    assert "3 h, first from 06 January 11:00 (rows 133 to 135)" in weather.warnings[0]
    true = table()
    assert weather.data.ghi.iloc[132] == pytest.approx(true.GHI.iloc[[132 - 24, 132 + 24]].mean())
    assert weather.data.air_c.iloc[132] == pytest.approx(true.Temperature.iloc[[130, 134]].mean())


def test_absent_rows_are_filled_across_the_new_year():
    weather = read(table().iloc[2:-2])
    assert "4 h" in weather.warnings[0]
    assert weather.data.ghi.sum() == table().GHI.sum()


def with_cells(column, rows, entry):
    data = table()
    data.loc[data.index[rows], column] = entry
    return data


def scaled(column, factor, offset=0):
    return table().assign(**{column: table()[column] * factor + offset})


def half_swapped():
    return table().rename(index=lambda time: time.replace(month=time.day, day=time.month) if time.day < 13 else time)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (lambda: with_cells("DNI", slice(100, 107), -999), {}, r"no dni for 7 hours .*rows 100 to 106"),
        (lambda: table().drop(table().index[100:124]), {}, "24 hours from 05 January 04:00 .between rows 99 and 100"),
        (lambda: with_cells("GHI", slice(0, None, 10), np.nan), {}, "876 hours in 876 gaps"),
        (lambda: with_cells("GHI", slice(0, 24 * 61, 24), 250), {}, "250 W/m2 at night"),
        (lambda: with_cells("Temperature", slice(5, 615, 10), 75), {}, r"row 5 has 75 for air_c \(61 such"),
        (lambda: table().iloc[:1720], {}, "covers 1720 hours"),
        (lambda: table().iloc[::3], {}, "a row every 3:00:00"),
        (lambda: table().iloc[:-1].reset_index(drop=True), {}, "8759 rows and no dates"),
        (half_swapped, {}, "day and month swapped"),
        (lambda: scaled("Temperature", 1, 273.15), {}, "weather.temperature_unit=K"),
        (lambda: scaled("Temperature", 1.8, 32), {}, "weather.temperature_unit=F"),
        (lambda: scaled("GHI", 0.001), {}, "weather.irradiance_unit=kW/m2"),
        (lambda: scaled("DNI", 0.001), {}, "weather.irradiance_unit=kW/m2"),
        (lambda: table().rename(columns={"DNI": "DHI", "DHI": "DNI"}), {}, "disagree with the sun"),
        (table, {"longitude": 80.27}, "weather.longitude=-80.27"),
        (table, {"latitude": -25.8}, "weather.latitude=25.8"),
        (lambda: table().drop(columns=["DNI", "DHI"]), {"latitude": -25.8}, "weather.latitude=25.8"),
        (table, {"latitude": 55}, "weather.latitude"),
        (table, {"utc_offset_h": 5}, "weather.utc_offset_h=-5"),
        (table, {"utc_offset_h": 0}, "weather.utc_offset_h=-5"),
        (table, {"longitude": None}, "Set weather.longitude"),
        (table, {"latitude": float("nan")}, "weather.latitude is nan"),
        (table, {"stamp": "late"}, "weather.stamp is 'late'.*start, middle or end"),
        (table, {"lattitude": 5}, "Did you mean 'weather.latitude'"),
        (table, {"time_zone": "Europe/Rome"}, "Keep one"),
        (table, {"time_zone": "Atlantis", "utc_offset_h": None}, "such as Europe/Rome"),
        (lambda: None, {}, "weather is Miami's"),
        (lambda: 5, {}, "Give a path or a pandas frame"),
        (pd.DataFrame, {}, "not a weather file"),
    ],
)
def test_faults_in_the_values_are_named(data, options, message):
    with pytest.raises(sd.InputError, match=message) as caught:
        read(data(), **options)
    assert "\n" not in str(caught.value)


def first_row(replacement):
    return lambda text: text.replace("2001,1,1,0,30,0.0,", replacement, 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text + "2001,1,1,0,30,0,0,5,5\n", "row 8764 repeats 01 January 00:00 of row 4"),
        (first_row("2001,1,1,0,30,dark,"), "row 4 has 'dark' for ghi"),
        (first_row("2001,1,1,0,30,0,0,"), "row 4 has more cells"),
        (first_row("2001,1,1,0,30,"), "row 4 has fewer cells"),
        (first_row("2001,1,1,0,10,0,"), "row 4 is off the time step"),
        (first_row('2001,1,1,0,30,"0,'), "row 4 is not CSV"),
        (lambda text: text.replace("Month,Day", "Day,Month"), "no such date"),
        (lambda text: text.replace("Day,", "Tag,"), "no Day column"),
        (lambda text: text.replace("Wspd", "Wind speed at the mast"), "no column for wind.*weather.wind_column"),
        (lambda text: text.replace("DNI", "GHI"), "two columns"),
        (lambda text: text.replace("25.8,", "125.8,", 1), "latitude is 125.8"),
        (lambda text: text.replace("-80.27", "80.27", 1), "west longitudes are negative"),
        (lambda text: text.replace(",-5,", ",-4,", 1), "weather.utc_offset_h=-5"),
        (lambda text: "", "is empty"),
        (lambda text: "\0\1\2" * 100, "not a text file"),
        (lambda text: '{"inputs": 1}', "not a PVGIS typical year"),
        (lambda text: '{"inputs": ', "not valid JSON"),
    ],
)
def test_faults_in_the_text_are_named(change, message, tmp_path):
    with pytest.raises(sd.InputError, match=message):
        read_text(change(files.sam_csv()), tmp_path)


def test_the_remedy_for_a_wrong_header_works(tmp_path):
    assert_is_miami(read_text(files.sam_csv(longitude=80.27), tmp_path, longitude=-80.27))
    assert_is_miami(read_text(files.sam_csv().replace(",-5,", ",-4,", 1), tmp_path, utc_offset_h=-5))
    on_the_hour = re.sub(r"(?m)^(2001,\d+,\d+,\d+),30", r"\1,0", files.sam_csv())
    assert "weather.stamp=start" in read_text(on_the_hour, tmp_path).warnings[0]
    assert_is_miami(read_text(on_the_hour, tmp_path, stamp="start"))


def test_units_by_heading_or_by_option():
    other = table() * [0.001, 0.001, 0.001, 1, 3.6] + [0, 0, 0, 273.15, 0]
    assert_is_miami(read(other, irradiance_unit="kW/m2", temperature_unit="K", wind_unit="km/h"))
    other.columns = ["GHI (kW/m²)", "dni_kw_m2", "DHI [kW m-2]", "Air temperature, K", "wind_speed_kmh"]
    assert_is_miami(read(other))
    assert "weather.wind_unit" in read(scaled("Wind speed", 3.6)).warnings[0]


def test_fahrenheit_at_a_cold_site():
    data, _ = pvlib.iotools.read_tmy3(PVLIB_DATA / "703165TY.csv")
    with pytest.raises(sd.InputError, match="Fahrenheit"):
        sd.read_weather(data[["ghi", "wind_speed"]].assign(temp_air=data.temp_air * 1.8 + 32))


@pytest.mark.parametrize(("lacks", "tolerance"), [(["DNI"], 0.03), (["DNI", "DHI"], 0.15)])
def test_dni_is_estimated_and_said_to_be(lacks, tolerance):
    weather = read(table().assign(**dict.fromkeys(lacks, 9999)))
    assert "no DNI; it is estimated" in weather.warnings[-1]
    assert weather.data.dni.sum() == pytest.approx(table().DNI.sum(), rel=tolerance)
    assert np.corrcoef(weather.data.dni, table().DNI)[0, 1] > 0.95


@pytest.mark.parametrize("lacks", [[], ["DNI"]])
def test_a_location_is_asked_for_only_when_needed(lacks):
    assert_is_miami(weather := sd.read_weather(table().drop(columns=lacks)))
    with pytest.raises(sd.InputError, match=r"gives no location.*weather.latitude"):
        sd.hourly.trough_heat(weather)


@pytest.mark.parametrize(
    ("latitude", "longitude", "zone"),
    [
        (-33.9, 151.2, 10),
        (27, 71, 5.5),
        (39.5, 76, 8),
        (0, 32.6, 3),
        (78.2, 15.6, 1),
        (-13.8, -171.8, 13),
        (64, -22, 0),
    ],
)
def test_right_years_pass_anywhere_on_earth(latitude, longitude, zone):
    """pvlib's clear sky, with afternoon storms for a quarter of the year."""
    utc = (table().index - pd.Timedelta(hours=zone)).tz_localize("UTC")
    sun = pvlib.solarposition.ephemeris(utc, latitude, longitude)
    ghi = pvlib.clearsky.haurwitz(sun.apparent_zenith).ghi * np.where(
        (sun.solar_time > 13) & (utc.quarter == 3), 0.3, 1
    )
    data = table().drop(columns=["DNI", "DHI"]).assign(GHI=ghi.to_numpy(), Temperature=5)
    weather = sd.read_weather(data, latitude=latitude, longitude=longitude, utc_offset_h=zone)
    assert len(weather.warnings) == 1  # of the estimated DNI
    np.testing.assert_allclose(weather.sun.apparent_zenith, sun.apparent_zenith, atol=1)
