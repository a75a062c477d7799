"""Other publishers' layouts, headers and units, each holding a year whose right reading is known."""

import json
import zipfile

import numpy as np
import pandas as pd
import pytest
import weather_files as files
from weather_files import MIAMI, assert_is_miami, read_text, table

import solardesal as sd

YEAR = table()
GHI, DNI, DHI, AIR, WIND = (YEAR[name].to_numpy() for name in YEAR)
MIDDLE = YEAR.index
START, END = MIDDLE - pd.Timedelta(minutes=30), MIDDLE + pd.Timedelta(minutes=30)
SITE = "Latitude,25.8\nLongitude,-80.27\nTime zone,-5\nElevation,2\n"
CALENDAR = {"Year": 2021, "Month": START.month, "Day": START.day, "Hour": START.hour}
SAM = "Location,City,Latitude,Longitude,Time Zone,Elevation\n1,Miami,25.8,-80.27,-5,2\n"
REST = {"GHI": GHI, "DNI": DNI, "Temp": AIR, "Wind": WIND}
PLAIN = files.csv(pd.DataFrame({"Time": MIDDLE} | REST), index=False)


def text(head, columns, **options):
    return head + files.csv(pd.DataFrame(columns), index=False, **options)


def nasa(basis="LST", unit="Wh/m^2", factor=1):
    time = START + pd.Timedelta(hours=5 * (basis == "UTC"))
    head = (
        f"-BEGIN HEADER-\nNASA/POWER Hourly\nDates (month/day/year): 01/01/2021 through 12/31/2021 in {basis}\n"
        "Location: Latitude  25.8   Longitude -80.27 \nElevation from MERRA-2: Mean of 0.5 x 0.625 = 2.0 meters\n"
        f"The value for missing data: -999\nALLSKY_SFC_SW_DWN   All sky ({unit})\nT2M   At 2 Meters (C)\n-END HEADER-\n"
    )
    stamps = {"YEAR": time.year, "MO": time.month, "DY": time.day, "HR": time.hour, "CLRSKY_SFC_SW_DWN": 1.2 * GHI}
    sun = {"ALLSKY_SFC_SW_DWN": GHI * factor, "ALLSKY_SFC_SW_DNI": DNI, "ALLSKY_SFC_SW_DIFF": DHI}
    return text(head, stamps | sun | {"T2MDEW": 0, "T2M": AIR, "WS2M": WIND / 2, "WS10M": WIND, "WS50M": 2 * WIND})


def open_meteo_hours():
    """Downloaded in summer, so the whole year is at the summer's offset."""
    time = (END + pd.Timedelta(hours=1)).strftime("%Y-%m-%dT%H:%M")
    sun = {"shortwave_radiation": GHI, "direct_radiation": GHI - DHI, "direct_normal_irradiance": DNI}
    sun |= {"shortwave_radiation_instant": 0.9 * GHI, "global_tilted_irradiance": 1.1 * GHI}
    units = {"time": "iso8601", "temperature_2m": "°F", "wind_speed_10m": "km/h"} | dict.fromkeys(sun, "W/m²")
    return {"time": time, "temperature_2m": 1.8 * AIR + 32, "wind_speed_10m": 3.6 * WIND} | sun, units


OPEN_METEO = {"latitude": 25.8, "longitude": -80.27, "elevation": 2, "utc_offset_seconds": -14400}
OPEN_METEO |= {"timezone": "America/New_York", "timezone_abbreviation": "GMT-4"}


def open_meteo_csv():
    hours, units = open_meteo_hours()
    head = f"{','.join(OPEN_METEO)}\n{','.join(map(str, OPEN_METEO.values()))}\n\n"
    return text(head, {name if name == "time" else f"{name} ({units[name]})": hours[name] for name in hours})


def open_meteo_json():
    hours, units = open_meteo_hours()
    return json.dumps(OPEN_METEO | {"hourly_units": units, "hourly": {name: list(hours[name]) for name in hours}})


def solargis(stamps):
    head = (
        "#Site name: Miami, Florida\n#Latitude: 25.8\n#Longitude: -80.27\n#Elevation: 2.0 m a.s.l.\n"
        + "#Terms, conditions, and more\n" * 120
        + "#Time - Time of day, time reference UTC-5, time step 60 min\n#GHI - Global [Wh/m2], no data value -9\n"
        "#TEMP - Air at 2 m [deg_C]\n#WS - Wind at 10 m [m/s]\n#Data:\n"
    )
    sun = {"GHI": GHI, "DNI": DNI, "DIF": DHI, "GTI": 1.1 * GHI, "TEMP": AIR, "WS": WIND, "WG": 2 * WIND}
    return text(head, stamps | {"Time": MIDDLE.strftime("%H:%M")} | sun, sep=";")


def solaranywhere():
    sun = {"Clear Sky GHI": 1.3 * GHI, "Clear Sky DNI": 900, "Global Horizontal Irradiance (GHI) W/m2": GHI}
    sun |= {"Direct Normal Irradiance (DNI) W/m2": DNI, "Diffuse Horizontal Irradiance (DIF) W/m2": DHI}
    rest = {"AmbientTemperature (deg C)": AIR, "Wind-Speed 100m (m/s)": 2 * WIND, "WindSpeed (m/s)": WIND}
    head = '0,Miami,NA,-5,25.8,-80.27,2,"Averaging Method: End of Period"\n'
    return text(head, {"ObservationTime(LST)": END.strftime("%m/%d/%Y %H:%M")} | sun | rest)


def meteonorm(hour):
    stamps = {"m": START.month, "dm": START.day, "dy": START.day_of_year, "h": hour}
    sun = {"G_Gh": GHI, "G_Dh": DHI, "G_Gk": 1.1 * GHI, "G_Bn": DNI, "Ta": AIR, "FF": WIND, "DD": 90}
    return text(SITE.replace(",", "\t"), stamps | sun, sep="\t")


def explorador():
    head = (
        "DATOS DEL EXPLORADOR DE ENERGIA SOLAR\nLATITUD,25.8\nLONGITUD,-80.27\nALTURA,2.0\nZONA HORARIA,-5\n"
        "VARIABLE,UNIDAD,DESCRIPCION\nghi,W/m2,Global Horizontal\ntemp,C,En 2 metros (corregida)\nvel,m/s,Viento\n"
    )
    tilted = {"glb": 1.1 * GHI, "dir": GHI - DHI, "dif": 0.9 * DHI}
    level = {"ghi": GHI, "dirh": GHI - DHI, "difh": DHI, "dni": DNI, "temp": AIR, "vel": WIND}
    return text(head, {"Fecha/Hora": MIDDLE} | tilted | level)


def day_and_time(clock):
    return text(SITE, {"Date": START.date, "Time": clock} | REST)


LAYOUTS = {
    "nasa": nasa,
    "nasa with a row of totals": lambda: nasa() + "Total" + ",57168" * 12 + "\n",
    "nasa in utc and MJ": lambda: nasa("UTC", "MJ/hr", 0.0036),
    "open-meteo": open_meteo_csv,
    "open-meteo json": open_meteo_json,
    "solargis typical year": lambda: solargis({"Day": START.day_of_year}),
    "solargis series": lambda: solargis({"Date": START.strftime("%d.%m.%Y")}),
    "solaranywhere": solaranywhere,
    "meteonorm": lambda: meteonorm(START.hour + 1),
    "meteonorm by hour of the year": lambda: meteonorm(np.arange(8760) + 1),
    "explorador solar": explorador,
    "24:30 begins the day": lambda: day_and_time([f"{hour or 24}:30" for hour in START.hour]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(layout, tmp_path):
    assert_is_miami(weather := read_text(LAYOUTS[layout](), tmp_path))
    assert (weather.site.latitude, weather.site.longitude, weather.site.elevation_m) == (25.8, -80.27, 2)
    assert weather.warnings == ()


def test_24_50_ends_the_day(tmp_path):
    """Ten-minute rows whose hours are counted from 1."""
    data = YEAR.iloc[np.repeat(np.arange(8760), 6)]
    clock = [f"{hour}:{minute}0" for hour in range(1, 25) for minute in range(6)] * 365
    assert_is_miami(sd.read_weather(data.assign(Date=data.index.date, Time=clock).reset_index(drop=True), **MIAMI))


def pvgis_hours(slope, columns):
    head = f"Latitude (decimal degrees):\t25.8\nLongitude (decimal degrees):\t-80.27\n\nSlope: {slope} deg. \n"
    time = (MIDDLE + pd.Timedelta(hours=5)).strftime("%Y%m%d:%H%M")
    return text(head, {"time": time} | columns | {"T2m": AIR, "WS10m": WIND})


@pytest.mark.parametrize(
    "written",
    [
        lambda: text(SAM, CALENDAR | {"Beam": DNI, "Diffuse": DHI, "Tdry": AIR, "Wspd": WIND}),
        lambda: pvgis_hours(0, {"Gb(i)": GHI - DHI, "Gd(i)": DHI, "Gr(i)": 0}),
        lambda: text(SITE, {"Time": MIDDLE, "GHI": GHI, "Beam (horizontal)": GHI - DHI, "Temp": AIR, "Wind": WIND}),
        lambda: SITE + PLAIN,
    ],
)
def test_two_parts_of_the_light_give_the_third(written, tmp_path):
    """Miami's own three columns agree with each other to about 3 %."""
    weather = read_text(written(), tmp_path)
    for key, true in {"ghi": GHI, "dni": DNI, "dhi": DHI}.items():
        assert weather.column(key).sum() == pytest.approx(true.sum(), rel=0.03)
        assert np.corrcoef(weather.column(key), true)[0, 1] > 0.98


@pytest.mark.parametrize(
    ("written", "options", "message"),
    [
        (lambda: pvgis_hours(30, {"Gb(i)": GHI - DHI, "Gd(i)": DHI}), {}, "tilted or tracking"),
        (lambda: pvgis_hours("-", {"G(i)": GHI}), {"ghi_column": "G(i)"}, "tilted or tracking"),
        (lambda: SITE + PLAIN.replace("GHI,DNI", "GHI (tilted),Clear sky GHI"), {}, "tilted or tracking"),
        (lambda: SITE + PLAIN.replace("GHI,DNI", "Sun,Clear sky GHI"), {}, r"nearest are \[(?!.*Clear)"),
        (lambda: PLAIN.replace("GHI", "DHI"), {}, "no GHI.*Set weather.latitude"),
        (lambda: SITE + PLAIN.replace("DNI", "direct_radiation"), {}, "more than its GHI.*weather.dni_column"),
        (lambda: text(SITE, {"Time": MIDDLE, "Beam": GHI - DHI, "Diffuse": DHI, "Temp": AIR}), {}, "bhi_column"),
        (lambda: SITE + PLAIN.replace("GHI,DNI", "GHI,DNI 1").replace("Wind", "DNI 2"), {}, "two columns for dni"),
    ],
)
def test_the_wrong_light_is_refused(written, options, message, tmp_path):
    with pytest.raises(sd.InputError, match=message):
        read_text(written(), tmp_path, **options)


def test_dni_under_an_unknown_heading_is_not_estimated():
    data = YEAR.rename(columns={"DNI": "Tracker_DNI_2"}).assign(
        **{"Clearsky DNI": 900, "DNI flag": 1, "dni_extra": 1361}
    )
    assert_is_miami(weather := sd.read_weather(data, **MIAMI))
    assert weather.warnings == ("The weather file's 'Tracker_DNI_2' is taken as its DNI.",)


@pytest.mark.parametrize("wind", [{}, {"Wind": 0}, {"Wind": -999}, {"Wind direction": 90, "WS50M": 9}])
def test_a_year_with_no_wind(wind):
    weather = sd.read_weather(YEAR.drop(columns="Wind speed").assign(**wind), **MIAMI)
    assert (weather.data.wind_m_per_s == 2).all()
    assert "no wind speed; 2 m/s" in weather.warnings[0]


@pytest.mark.parametrize(
    "headings",
    [
        {"Wind speed (km/hour)": 3.6 * WIND, "Temp [0.1 Â°C]": 10 * AIR, "GHI (Btu/h/ft²)": GHI / 3.154591},
        {"Wind (10 m) miles per hour": WIND / 0.44704, "temp_deg_f": 1.8 * AIR + 32, "GHI, langley": GHI / 11.62222},
        {"WS_ft_s_Avg": WIND / 0.3048, "Air temperature at 2 m (K)": AIR + 273.15, "GHI in MJ/m2/h": GHI * 0.0036},
    ],
)
def test_units_are_understood(headings):
    assert_is_miami(sd.read_weather(YEAR[["DNI"]].assign(**headings), **MIAMI), atol=1e-3)


@pytest.mark.parametrize(
    ("change", "option"),
    [
        (("Wind", "Wind (Beaufort)"), {"wind_unit": "m/s"}),
        (("Wind", "Wind (m/h)"), {"wind_unit": "m/s"}),
        (("Wind", "Wind (m/s) (x10)"), {"wind_unit": "m/s"}),
        (("Temp", "Temp (Réaumur)"), {"temperature_unit": "C"}),
        (("GHI", "GHI [lux]"), {"irradiance_unit": "W/m2"}),
        (("DNI", "DNI suns/day"), {"irradiance_unit": "W/m2"}),
        (("Wind\n", "Wind\n,W/m2,W/m2,C,Bft\n"), {"wind_unit": "m/s"}),
        (("Time,", "Wind - at 10 m [furlong/week]\nTime,"), {"wind_unit": "m/s"}),
        (("Elevation,2", "Elevation (fathoms),2"), {"elevation_m": 2}),
    ],
)
def test_an_unknown_unit_is_refused_until_an_option_gives_it(change, option, tmp_path):
    written = (SITE + PLAIN).replace(*change)
    with pytest.raises(sd.InputError, match=f"a unit that is not known.*weather.{next(iter(option))}"):
        read_text(written, tmp_path)
    assert_is_miami(read_text(written, tmp_path, **option))


@pytest.mark.parametrize(
    "head",
    [
        "Latitude,25°48'N\nLongitude,80°16'12\"W\nTime zone,-05:00\nElevation (ft),1000\n",
        "Lat: N 25 48\nLon: W 80 16.2\nTZ: (UTC-05:00) Bogota\nAltitude: 1000 ft\n",
        "Latitude (°N),25.8\nLongitude (°W),80.27\nTimezone,America/New_York\nElevation,1000,feet\n",
        "Latitude = 25.8 deg\nLongitude = -80:16:12\nTime zone = EST\nElevation = 304.8 m above sea level\n",
        'lat,lon,elevation_ft,utc_offset\n25º48\',80.27 W,"1,000",-0500\n',
    ],
)
def test_header_spellings(head, tmp_path):
    weather = read_text(head + PLAIN, tmp_path)
    site = weather.site
    assert (site.latitude, site.longitude, site.utc_offset_h, site.elevation_m) == pytest.approx(
        (25.8, -80.27, -5, 304.8)
    )
    assert weather.warnings == ()


def test_a_named_zone_may_have_daylight_saving(tmp_path):
    wall = YEAR.tz_localize("Etc/GMT+5").tz_convert("America/New_York").tz_localize(None)
    assert_is_miami(weather := read_text(SITE.replace("-5", "America/New_York") + files.csv(wall), tmp_path))
    assert weather.warnings == ()


def test_unreadable_header_cells(tmp_path):
    written = "Latitude,see map\nLongitude,-80.27\nTime zone,local\nElevation,unknown\n" + PLAIN
    with pytest.raises(sd.InputError, match=r"row 1 has 'see map' for the latitude.*weather.latitude"):
        read_text(written, tmp_path)
    assert_is_miami(weather := read_text(written, tmp_path, latitude=25.8))
    assert "'unknown' for the elevation" in weather.warnings[0]
    assert "'local' for the time zone" in weather.warnings[1]
    assert read_text(written, tmp_path, latitude=25.8, utc_offset_h=-5, elevation_m=2).warnings == ()


@pytest.mark.parametrize(
    "change", [("-5.0,2.0", "-5.0,2.0,Am,4"), ("Miami,", "Miami, Dade,"), ("USA,Test,722020", "USA,Test,,12")]
)
def test_epw_with_extra_fields(change, tmp_path):
    site = read_text(files.epw().replace(*change), tmp_path).site
    assert (site.latitude, site.longitude, site.utc_offset_h, site.elevation_m) == (25.8, -80.27, -5, 2)


def test_zip_archives(tmp_path):
    with zipfile.ZipFile(file := tmp_path / "miami.zip", "w") as archive:
        for name in "miami.epw", "miami.clm", "__MACOSX/._miami.epw":
            archive.writestr(name, files.epw() if name == "miami.epw" else "x" * 60_000)
        archive.writestr("licence.txt", "Free")
    assert_is_miami(sd.read_weather(file))
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("other.csv", PLAIN)
    with pytest.raises(sd.InputError, match=r"2 weather files.*miami.epw.*other.csv"):
        sd.read_weather(file)
