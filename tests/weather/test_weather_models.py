"""Years from reanalyses and satellites, and the wind's height and the air's pressure."""

import numpy as np
import pandas as pd
import pvlib
import pytest
import weather_files as files
from cases import PVLIB_DATA
from weather_files import MIAMI, assert_is_miami, read_text, table

import solardesal as sd

GHI, DNI, DHI, AIR, WIND = table().to_numpy().T
START, END = table(270).index, table(330).index  # in UTC
PASCALS = 101_000 + 10.0 * (np.arange(8760) % 50)


def text(columns, head="", **options):
    return head + files.csv(pd.DataFrame(columns), index=False, **options)


def assert_has_miami(weather, *keys):
    expected = table().set_axis(files.KEYS, axis=1).tz_localize("Etc/GMT+5")
    np.testing.assert_allclose(weather.data[list(keys)], expected[list(keys)], atol=1e-9)
    assert (weather.data.index == expected.index).all()
    assert (weather.site.latitude, weather.site.longitude) == pytest.approx((25.8, -80.27))
    assert not [warning for warning in weather.warnings if "is taken, by the sun" in warning or "stamped" in warning]


@pytest.mark.parametrize("names", [("temperature", "radiation_surface"), ("t2m", "swgdn")])
def test_renewables_ninja(names, tmp_path):
    head = (
        "# Renewables.ninja Weather (Point API) - 25.800, -80.270 - Version: 1.3\n"
        f"# Units: time in UTC, local_time in America/New_York, {names[0]} in °C, {names[1]} in W/m²\n"
        '# {"units": {"time": "UTC"}, "params": {"header": true, "lat": "25.8", "lon": "-80.27", "dataset": "m"}}\n'
    )
    local = START.tz_localize("UTC").tz_convert("America/New_York").tz_localize(None)
    columns = {"time": START, "local_time": local, names[0]: AIR, "radiation_toa": 1.5 * GHI, names[1]: GHI}
    assert_has_miami(read_text(text(columns, head), tmp_path), "ghi", "air_c")


def era5(**changes):
    wind = {"u100": 2 * WIND, "v100": WIND, "u10": -0.28 * WIND, "v10": 0.96 * WIND}
    air = {"d2m": 280, "t2m": AIR + 273.15, "msl": 105_000, "sp": PASCALS}
    sun = {"strd": 1e6, "ssrd": 3600 * GHI, "fdir": 3600 * (GHI - DHI).clip(0)}
    return text({"valid_time": END} | wind | air | sun | {"latitude": 25.8, "longitude": -80.27} | changes)


@pytest.mark.parametrize("changes", [{}, {"longitude": 279.73}, {"t2m": AIR, "ssrd": GHI, "fdir": (GHI - DHI).clip(0)}])
def test_era5(changes, tmp_path):
    assert_has_miami(weather := read_text(era5(**changes), tmp_path), "ghi", "air_c", "wind_m_per_s")
    assert weather.wind_height_m == 10
    np.testing.assert_array_equal(weather.pressure_pa, PASCALS)


def test_columns_of_several_places_are_refused(tmp_path):
    with pytest.raises(sd.InputError, match=r"several places.*weather.latitude"):
        read_text(written := era5(latitude=np.resize([25.8, 26.8], 8760)), tmp_path)
    assert read_text(written, tmp_path, latitude=25.8).site.latitude == 25.8


def cams(per_hour, **more):
    head = (
        "# Latitude (positive North, ISO 19115): 25.8000\n# Longitude (positive East, ISO 19115): -80.2700\n"
        "# Altitude (m): 2.00\n# Time reference: Universal time (UT)\n# noValue: nan\n# 3. Clear sky GHI. (Wh/m2)\n"
    ) + "".join(f"# {place}. {name}. Irradiation (Wh/m2)\n" for place, name in enumerate(["GHI", "DHI", "BNI"], 7))
    edges = pd.date_range(START[0], END[-1], 8760 * per_hour + 1).strftime("%Y-%m-%dT%H:%M:%S.0")
    sun = {"Clear sky GHI": 1.2 * GHI, "GHI": GHI, "DHI": DHI, "BNI": DNI}
    columns = {name: np.repeat(values, per_hour) / per_hour for name, values in sun.items()}
    columns |= {name: np.repeat(values, per_hour) for name, values in more.items()}
    return text({"# Observation period": edges[:-1] + "/" + edges[1:]} | columns, head, sep=";")


@pytest.mark.parametrize("per_hour", [1, 4])
def test_cams(per_hour, tmp_path):
    assert_has_miami(read_text(cams(per_hour, Temperature=AIR), tmp_path), "ghi", "dni", "dhi", "air_c")


def test_cams_as_it_comes_lacks_the_air(tmp_path):
    with pytest.raises(sd.InputError, match=r"no air temperature.*add a column"):
        read_text(cams(1), tmp_path)


@pytest.mark.parametrize("wind", [{"v_wind": WIND}, {"u_wind": 0.6 * WIND, "v_wind": -0.8 * WIND}])
def test_oemof(wind, tmp_path):
    diffuse = np.minimum(DHI, GHI)
    columns = {"": table().index.tz_localize("Etc/GMT+5"), "dhi": diffuse, "dirhi": GHI - diffuse, "pressure": PASCALS}
    written = text(columns | {"temp_air": AIR + 273.15, "z0": 0.15} | wind)
    weather = read_text(written, tmp_path, latitude=25.8, longitude=-80.27)
    assert_has_miami(weather, "ghi", "air_c", "wind_m_per_s")
    assert weather.wind_height_m is None
    np.testing.assert_array_equal(weather.pressure_pa, PASCALS)


def test_the_pressure_of_typical_years_is_pvlibs(miami):
    theirs, _ = pvlib.iotools.read_tmy2(PVLIB_DATA / "12839.tm2")
    np.testing.assert_array_equal(miami.pressure_pa, 100 * theirs["Pressure"])
    theirs, _ = pvlib.iotools.read_tmy3(file := PVLIB_DATA / "723170TYA.CSV")
    np.testing.assert_array_equal((weather := sd.read_weather(file)).pressure_pa, 100 * theirs["pressure"])
    assert miami.wind_height_m == weather.wind_height_m == 10
    both = sd.read_weather(more_files=[file])
    np.testing.assert_array_equal(both.pressure_pa, [*miami.pressure_pa, *weather.pressure_pa])
    assert both.wind_height_m == 10


def test_the_pressure_of_an_epw_file_is_pvlibs(shared_weather):
    theirs, _ = pvlib.iotools.read_epw(file := shared_weather("piedmont-pvgis.epw"))
    np.testing.assert_array_equal(sd.read_weather(file).pressure_pa, np.roll(theirs["atmospheric_pressure"], 1))


@pytest.mark.parametrize("pressure", [[np.nan] * 900 + [1013] * 7860, 760, ["high"] * 8760])
def test_no_year_is_refused_for_its_pressure(pressure):
    assert_is_miami(weather := sd.read_weather(table().assign(Pressure=pressure), **MIAMI, elevation_m=2))
    assert weather.pressure_pa is None
    assert "pressure" in weather.warnings[0]


def test_a_gap_in_the_pressure_is_filled():
    weather = sd.read_weather(table().assign(**{"PS (kPa)": [101, -999, 102, *[101] * 8757]}), **MIAMI)
    assert weather.pressure_pa[1] == 101_500
    assert "filled in 1 rows" in weather.warnings[0]


@pytest.mark.parametrize(("heading", "height_m"), [("WS2M", 2), ("wind_speed_10m", 10), ("Wind speed (m/s)", None)])
def test_the_height_of_the_wind(heading, height_m):
    data = table().rename(columns={"Wind speed": heading})
    assert sd.read_weather(data).wind_height_m == height_m
    assert sd.read_weather(data, wind_height_m=3).wind_height_m == 3
    assert sd.read_weather(data.drop(columns=heading), wind_height_m=3).wind_height_m is None


def late_dawns(days, hours):
    data = table()
    for day in days:
        dawn = 24 * day + np.argmax(GHI[24 * day :] > 20)
        data.iloc[24 * day : dawn + hours, :3] = 0
    return data


@pytest.mark.parametrize(
    ("days", "hours"),
    [(range(0, 300, 3), 1), (range(0, 300, 3), 2), (range(150, 250), 2), ([*range(50), *range(315, 365)], 2)],
)
def test_a_satellite_that_misses_the_dawn(days, hours, tmp_path):
    weather = read_text(files.epw(data=(data := late_dawns(days, hours))), tmp_path)
    np.testing.assert_array_equal(weather.data, data)
    assert any("after dawn or before dusk" in warning for warning in weather.warnings)
    assert sd.read_weather(data, **MIAMI, dark_days="fill").data.ghi.sum() > data.GHI.sum()


def test_a_lost_month_among_late_dawns_is_still_refused():
    data = late_dawns(range(0, 300, 3), 2)
    data.loc["2021-11", ["GHI", "DNI", "DHI"]] = 0
    with pytest.raises(sd.InputError, match="no light by day"):
        sd.read_weather(data, **MIAMI)
