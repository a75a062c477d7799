"""Each format, to other people's totals and other readers' values."""

import pickle
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pvlib
import pytest
import weather_files as files
from cases import PVLIB_DATA
from weather_files import KEYS, MIAMI, assert_is_miami, read_text

import solardesal as sd
from solardesal.weather import WeatherInputs, sheets, text
from solardesal.weather.position import sun_position

PVLIB_KEYS = ["ghi", "dni", "dhi", "temp_air", "wind_speed"]


def totals(weather):
    summary = weather.summary()
    return summary["ghi_kwh_per_m2"], summary["dni_kwh_per_m2"], 10 * summary["mean_air_c"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("12839.tm2", (1792.6, 1504.9, 243.1)),
        ("723170TYA.CSV", (1566.2, 1476.5, 144.2)),
        ("703165TY.csv", (829.2, 819.2, 44.2)),
        ("phoenix-tmy2-sam.csv", (2117.0, 2518.6, 225.3)),
        ("tucson-nsrdb.csv", (2130.9, 2687.9, 181.3)),
        ("boulder-nsrdb-utc.csv", (1683.8, 1996.3, 111.5)),
        ("colorado-nsrdb-30min.csv", (1827.4, 2268.3, 73.7)),
        *((f"piedmont-pvgis.{form}", (1435.9, 1591.6, 135.6)) for form in ("csv", "epw", "json")),
    ],
)
def test_totals_and_clock(name, expected, shared_weather):
    weather = sd.read_weather(PVLIB_DATA / name if name[0].isdigit() else shared_weather(name))
    assert totals(weather) == pytest.approx(expected, abs=0.06)
    assert len(weather.data) == 8760
    # PVGIS's year has no light from the afternoon of 16 May to the morning of 19 May.
    dark_spell = ["no light by day" in warning and "from 16 May" in warning for warning in weather.warnings]
    assert dark_spell == [True] * name.startswith("piedmont")

    # GHI = DHI + DNI cos(zenith) must close best with the stamps as read, and worse a quarter of an hour either side.
    def misfit(minutes):
        data, site = weather.data, weather.site
        times = data.index + pd.Timedelta(minutes=minutes)
        zenith = pvlib.solarposition.ephemeris(times, site.latitude, site.longitude).zenith.to_numpy()
        return (data.ghi - data.dhi - data.dni * np.cos(np.radians(zenith)).clip(0)).std()

    assert misfit(0) < min(misfit(-15), misfit(15))


def test_real_files_that_need_help(shared_weather):
    with pytest.raises(sd.InputError, match=r"weather.ghi_column.*GHI_test"):
        sd.read_weather(shared_weather("sonora-renamed-columns.csv"))
    sonora = sd.read_weather(shared_weather("sonora-renamed-columns.csv"), ghi_column="GHI_test")
    assert totals(sonora)[::2] == pytest.approx((2158.4, 218.9), abs=0.06)
    assert "no DNI" in sonora.warnings[0]
    no_site = sd.read_weather(shared_weather("pandas-export-no-site.csv"))
    assert (totals(no_site), no_site.site) == (pytest.approx((1809.9, 2152.5, 77.0), abs=0.06), None)
    with pytest.raises(sd.InputError, match="covers 1720 hours"):
        sd.read_weather(shared_weather("phoenix-too-short.csv"))


@pytest.mark.parametrize("form", ["csv", "epw", "json"])
def test_pvgis_agrees_with_pvlib(form, shared_weather):
    theirs, _ = pvlib.iotools.read_pvgis_tmy(shared_weather("piedmont-pvgis.csv"))
    ours = sd.read_weather(shared_weather(f"piedmont-pvgis.{form}")).data
    assert abs(ours.index[1] - pd.Timestamp("2021-01-01", tz="UTC") - pd.Timedelta(hours=0.1761)).total_seconds() < 1
    difference = abs(np.roll(ours[KEYS], -1, axis=0) - theirs[PVLIB_KEYS].to_numpy()).max(axis=0)
    assert (difference <= [0, 0, 0, 0, 0.0501 if form == "epw" else 0]).all()  # its EPW rounds the wind to tenths


def test_tmy2_agrees_with_pvlib(miami):
    theirs, site = pvlib.iotools.read_tmy2(PVLIB_DATA / "12839.tm2")
    assert_is_miami(miami)
    assert (miami.site.latitude, miami.site.longitude) == pytest.approx((site["latitude"], site["longitude"]))
    assert_is_miami(sd.read_weather(theirs, **MIAMI))


@pytest.mark.parametrize("name", ["723170TYA.CSV", "703165TY.csv"])
def test_tmy3_agrees_with_pvlib(name):
    theirs, site = pvlib.iotools.read_tmy3(PVLIB_DATA / name)
    ours = sd.read_weather(PVLIB_DATA / name).data
    np.testing.assert_array_equal(ours[KEYS], theirs[PVLIB_KEYS])
    from_frame = sd.read_weather(theirs, latitude=site["latitude"], longitude=site["longitude"])
    pd.testing.assert_frame_equal(from_frame.data, ours)


def test_epw_agrees_with_pvlib(tmp_path):
    ours = read_text(files.epw(), tmp_path)
    theirs, _ = pvlib.iotools.read_epw(ours.source)
    np.testing.assert_array_equal(ours.data[KEYS], theirs[PVLIB_KEYS])
    assert (ours.data.index == theirs.index + pd.Timedelta(minutes=30)).all()
    assert_is_miami(sd.read_weather(theirs, **MIAMI))


def european(text):
    return text.replace(",", ";").replace(".", ",")


FORMATS = {
    "sam": files.sam_csv,
    "sam in utc": lambda: files.sam_csv(zone=0),
    "sam without minutes": lambda: files.sam_csv(minute=False),
    "epw": files.epw,
    "pvgis epw": lambda: files.epw(pvgis=True),
    "pvgis csv": files.pvgis_csv,
    "table": lambda: "Latitude,25.8\nLongitude,-80.27\nTime zone,UTC-5\n" + files.csv(files.table()),
}


@pytest.mark.parametrize("form", FORMATS)
def test_one_year_in_every_format_and_spelling(form, tmp_path):
    clean = FORMATS[form]()
    for spelled, encoding in [
        (clean, "utf-8"),
        (clean.upper(), "utf-8-sig"),
        (clean.replace("\n", "\r\n").replace(",", "\t"), "utf-16"),
        ("Météo\n\n" + european(clean) + ";;;\n", "cp1252"),
    ]:
        assert_is_miami(weather := read_text(spelled, tmp_path, encoding))
        assert (weather.site.latitude, weather.site.longitude, weather.warnings) == (25.8, -80.27, ())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le"])
def test_tmy2_and_json_as_windows_saves_them(encoding, tmp_path):
    tmy2 = (PVLIB_DATA / "12839.tm2").read_text().replace("MIAMI      ", "MIAMI BEACH").replace("\n", "\r\n")
    assert_is_miami(read_text(tmy2, tmp_path, encoding))
    assert_is_miami(read_text(files.pvgis_json(), tmp_path, encoding))


@pytest.mark.parametrize(
    "spelling",
    [
        "%d/%m/%Y %H:%M",
        "%m/%d/%y %I:%M:%S %p",
        "%y-%m-%d %H:%M",
        "%d.%m.%Y %H.%M",
        "%d-%b-%y %H:%M",
        "%A, %B %d, %Y %H:%M",
        "%Y%m%d%H%M",
        "%Y-%m-%dT%H:%M:%S.000-05:00",
        "%m/%d %H:%M",
    ],
)
def test_date_spellings(spelling, tmp_path):
    assert_is_miami(read_text(files.csv(files.table(), date_format=spelling), tmp_path, **MIAMI))


@pytest.mark.parametrize(
    "stamps",
    [
        lambda time: {"Date": (time - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)},
        lambda time: {"timestamp": (time - pd.Timestamp("1969-12-31 19:00")) // pd.Timedelta(seconds=1)},
        lambda time: {"Datum": time.strftime("%d.%m.%Y"), "Uhrzeit": time.strftime("%H:%M")},
        lambda time: {"Date": time.strftime("%Y%m%d"), "Hour": time.hour + 1},
        lambda time: {"Date": time.date, "Time": [f"{(hour + 1) % 24}:00" for hour in time.hour]},
        lambda time: {"Month": time.month, "Day": time.day, "Hour": time.hour + 0.5},
        lambda time: {"Year": "2,021", "Month": time.month, "Day": time.day, "Hour": time.hour},
        lambda time: {"DOY": time.day_of_year, "Hour": time.hour},
        lambda time: {"When": time.strftime("%d %b %Y %H:%M")},
    ],
)
def test_time_columns(stamps):
    data = files.table()
    data = data.assign(**stamps(data.index))
    from_july = pd.concat([data.iloc[4344:], data.iloc[:4344]], ignore_index=True)
    assert_is_miami(sd.read_weather(from_july, **MIAMI))


def test_rows_without_dates_start_on_1_january():
    assert_is_miami(weather := sd.read_weather(files.table().reset_index(drop=True).assign(Time=range(8760))))
    assert "no dates" in weather.warnings[0]


def test_elevation_with_a_thousands_mark(tmp_path):
    assert read_text(files.sam_csv().replace(",-5,2,", ',-5,"1,629",', 1), tmp_path).site.elevation_m == 1629


@pytest.mark.parametrize(("mark", "delimiter"), [(".", ";"), (",", ";"), (",", ","), ("\xa0", ";"), ("'", "\t")])
def test_thousands_marks(mark, delimiter, tmp_path):
    data = files.table()
    assert data.GHI.max() > 1000
    data["GHI"] = [f"{value:,.0f}".replace(",", mark) for value in data.GHI]
    assert_is_miami(read_text(files.csv(data, sep=delimiter), tmp_path))


def test_three_decimals_are_not_thousands(tmp_path):
    assert_is_miami(read_text(european(files.csv(files.table(), float_format="%.3f")), tmp_path))


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes come first"])
    page, data = book.create_sheet("Hours"), files.table(30)
    for row in ["Miami"], [], ["Date", "Time", *data.columns], ["", "", "W/m²", "W/m²", "W/m²", "°F", "m/s"]:
        page.append(row)
    for time, ghi, dni, dhi, air, wind in data.itertuples(name=None):
        day = (time - pd.Timedelta(hours=1)).normalize()
        page.append([day.date(), (time - day).to_pytimedelta(), ghi, dni, dhi, air * 1.8 + 32, wind])
    page.append(["Total", None, data.GHI.sum()])
    book.create_sheet("Other").append(list(data.columns))
    book.save(file := tmp_path / "year.xlsx")
    assert_is_miami(sd.read_weather(file, sheet="Hours", **MIAMI))
    with pytest.raises(sd.InputError, match=r"several sheets. Set weather.sheet to one of \['Hours', 'Other'\]"):
        sd.read_weather(file)
    file.write_bytes(file.read_bytes()[:9000])
    with pytest.raises(sd.InputError, match="damaged workbook"):
        sd.read_weather(file)


def test_size_limits(tmp_path, monkeypatch):
    with (file := tmp_path / "large").open("wb") as stream:
        stream.truncate(text.MAX_BYTES + 1)
    with pytest.raises(sd.InputError, match="larger than 300 MB"):
        sd.read_weather(file)
    with pytest.raises(sd.InputError, match="more than 3,000,000 rows"):
        read_text("GHI,Temp,Wind\n" + "\n" * text.MAX_ROWS, tmp_path)
    monkeypatch.setattr(sheets, "MAX_UNPACKED_BYTES", 10**6)
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 2 * 10**6)
    with pytest.raises(sd.InputError, match="unpacks to more than 1 MB"):
        sd.read_weather(file)


def test_a_year_pickles_and_can_be_read_again(tmp_path):
    text = files.csv(files.table().rename(columns={"GHI": "Sun"}))
    weather = pickle.loads(pickle.dumps(read_text(text, tmp_path, columns={"ghi": "Sun"}, **MIAMI)))
    assert weather.options == {**MIAMI, "ghi_column": "Sun"}
    inputs = WeatherInputs(file=weather.source, **weather.options)
    assert_is_miami(sd.read_weather(inputs.file, **inputs.model_dump(exclude={"file"})))


def test_a_frame_is_never_taken_for_the_default_year():
    with pytest.raises(sd.InputError, match="came from a pandas frame"):
        sd.read_weather(sd.read_weather(files.table()).source)


def test_reading_imports_nothing_heavy(python):
    script = (
        "import sys, solardesal.weather.inputs; assert 'numpy' not in sys.modules; solardesal.read_weather(); "
        "assert not {'pyomo', 'idaes', 'pvlib', 'openpyxl'} & set(sys.modules)"
    )
    assert python("-c", script).stderr == ""


@pytest.mark.parametrize(
    "place", [(25.8, -80.3, 2, -5), (-33.9, 151.2, 40, 10), (69.6, 19.0, 0, 1), (0.5, -78.5, 2800, -5)]
)
def test_the_sun_is_where_the_full_algorithm_puts_it(place):
    *site, zone = place
    times = pd.date_range("2001-01-01 00:30", periods=8760, freq="h", tz=f"Etc/GMT{-zone:+d}")
    ours, full = sun_position(times, *site), pvlib.solarposition.get_solarposition(times, *site)
    is_up = full["elevation"] > -0.8  # refraction is cut off just below this
    sideways = ((ours["azimuth"] - full["azimuth"] + 180) % 360 - 180) * np.sin(np.radians(full["zenith"]))
    assert abs(ours["apparent_zenith"] - full["apparent_zenith"])[is_up].max() < 1e-3
    assert abs(sideways).max() < 1e-3
