"""Where the sun is in the sky, by NREL's solar position algorithm in pvlib."""

import numpy as np
import pandas as pd

_STEP_S = 43_200
_DELTA_T_S, _AIR_C, _SUNRISE_REFRACTION_DEG = 67.0, 12.0, 0.5667  # pvlib's defaults
_PARALLAX_DEG = 8.794 / 3600


def sun_position(times: pd.DatetimeIndex, latitude: float, longitude: float, elevation_m: float) -> pd.DataFrame:
    """`apparent_zenith` and `azimuth` in degrees, within 0.001 degrees of `pvlib.solarposition.get_solarposition`.

    Nearly all of the algorithm's time goes into the sun's place among the stars. That changes so slowly that it is
    worked out twice a day and interpolated.
    """
    from pvlib import atmosphere, spa

    seconds = times.as_unit("s").asi8.astype(float)
    nodes = _STEP_S * np.union1d(steps := seconds // _STEP_S, steps + 1)
    sidereal, ascension, declinations = spa.solar_position(nodes, 0, 0, 0, 0, 0, _DELTA_T_S, 0, sst=True)
    ahead_of_clock = (sidereal - ascension - nodes / 240) % 360  # about 180 degrees, so it never wraps
    hour_angle = np.radians(np.interp(seconds, nodes, ahead_of_clock) + seconds / 240 % 360 + longitude)
    declination, north = np.radians(np.interp(seconds, nodes, declinations)), np.radians(latitude)

    across = np.cos(declination) * np.cos(hour_angle)
    west, south = np.cos(declination) * np.sin(hour_angle), np.sin(north) * across - np.cos(north) * np.sin(declination)
    up, level = np.cos(north) * across + np.sin(north) * np.sin(declination), np.hypot(west, south)
    height = np.degrees(np.arctan2(up, level)) - _PARALLAX_DEG * level
    millibars = atmosphere.alt2pres(elevation_m) / 100
    height += spa.atmospheric_refraction_correction(millibars, _AIR_C, height, _SUNRISE_REFRACTION_DEG)
    azimuth = (np.degrees(np.arctan2(west, south)) + 180) % 360
    return pd.DataFrame({"apparent_zenith": 90 - height, "azimuth": azimuth}, index=times)
