"""Miami's year, as pvlib reads it, written in each format."""

import functools
import json

import numpy as np
import pandas as pd
import pvlib
from cases import PVLIB_DATA

import solardesal as sd

MIAMI = {"latitude": 25.8, "longitude": -80.27, "utc_offset_h": -5}
KEYS = ["ghi", "dni", "dhi", "air_c", "wind_m_per_s"]


@functools.cache
def _year():
    theirs, _ = pvlib.iotools.read_tmy2(PVLIB_DATA / "12839.tm2")
    values = theirs[["GHI", "DNI", "DHI", "DryBulb", "Wspd"]].to_numpy() / [1, 1, 1, 10, 10]
    index = pd.date_range("2021-01-01 00:30", periods=8760, freq="h", name="Time")
    return pd.DataFrame(values, index, ["GHI", "DNI", "DHI", "Temperature", "Wind speed"])


def table(minutes=0):
    """Stamped at the middle of each hour of local standard time, or so many minutes later."""
    return _year().set_axis(_year().index + pd.Timedelta(minutes=minutes)).copy()


def in_year(year):
    """The same stamped in another year. A leap day repeats 28 February."""
    data = table()
    if year % 4 == 0:
        data = pd.concat([data.iloc[: 59 * 24], data.iloc[58 * 24 :]])
    return data.set_axis(pd.date_range(f"{year}-01-01 00:30", periods=len(data), freq="h", name="Time"))


def csv(data, **options):
    return data.to_csv(lineterminator="\n", **options)


def _parts(time):
    return {"Year": time.year, "Month": time.month, "Day": time.day, "Hour": time.hour}


@functools.cache
def sam_csv(longitude=-80.27, zone=-5, minute=True):
    """As SAM and the NSRDB write it, stamped in the given zone."""
    data = table(60 * (zone + 5))
    stamps = {**_parts(data.index), "Year": 2001, **({"Minute": 30} if minute else {})}
    columns = {"GHI": data.GHI, "DNI": data.DNI, "Tdry": data.Temperature, "Wspd": data["Wind speed"]}
    site = f"Source,Latitude,Longitude,Time Zone,Elevation,Local Time Zone\nTest,25.8,{longitude},{zone},2,-5\n"
    return site + csv(pd.DataFrame(stamps | columns), index=False)


def _in_utc():
    """PVGIS's rows: from midnight UTC, each half an hour before the instant it stands for."""
    data = table(-30)
    return pd.DataFrame(np.roll(data.to_numpy(), 5, axis=0), data.index, data.columns)


def epw(pvgis=False, data=None):
    data = _in_utc() if pvgis else table() if data is None else data
    fields = pd.DataFrame(9, data.index, range(35))
    fields[[0, 1, 2, 3]] = np.transpose(list(_parts(data.index).values())) + np.array([0, 0, 0, 1])
    fields[4] = 60 if len(data) == 8760 else data.index.minute + 60 * 8760 // len(data)
    fields[[13, 14, 15, 6, 21]] = data.to_numpy()
    head = [
        "LOCATION,Miami,FL,USA,Test,722020,25.8,-80.27,-5.0,2.0",
        *("DESIGN CONDITIONS,0", "TYPICAL/EXTREME PERIODS,0", "GROUND TEMPERATURES,0"),
        *("HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0", "COMMENTS 1,"),
        "COMMENTS 2," + ("Irradiance Time Offset (h):-0.5" if pvgis else ""),
        "DATA PERIODS,1,1,Data,Friday,1/1,12/31\n",
    ]
    return "\n".join(head) + csv(fields, index=False, header=False)


def _pvgis_table():
    data = _in_utc().set_axis(["G(h)", "Gb(n)", "Gd(h)", "T2m", "WS10m"], axis=1)
    return data.set_axis(data.index.strftime("%Y%m%d:%H%M").rename("time(UTC)"))


def pvgis_csv():
    site = "Latitude (decimal degrees): 25.800\nLongitude (decimal degrees): -80.270\nElevation (m): 2.0\n"
    months = "month,year\n" + "".join(f"{month},2021\n" for month in range(1, 13))
    return f"{site}Irradiance Time Offset (h): 0.5\n{months}{csv(_pvgis_table())}\nT2m: air, in C\nWS10m: wind\n"


def pvgis_json():
    site = {"latitude": 25.8, "longitude": -80.27, "elevation": 2.0, "irradiance_time_offset": 0.5}
    hours = _pvgis_table().reset_index().to_dict("records")
    return json.dumps({"inputs": {"location": site}, "outputs": {"tmy_hourly": hours}})


def read_text(text, folder, encoding="utf-8", **options):
    (file := folder / "year.txt").write_bytes(text.encode(encoding))
    return sd.read_weather(file, **options)


def assert_is_miami(weather, atol=1e-9):
    """Every value, and the instant it stands for."""
    expected = table().set_axis(KEYS, axis=1)
    np.testing.assert_allclose(weather.data, expected[weather.data.columns], rtol=0, atol=atol)
    times = expected.index.tz_localize("Etc/GMT+5") if weather.site else expected.index
    assert (weather.data.index == times).all()
