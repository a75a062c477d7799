"""Asking the European Commission's PVGIS for a typical year. Nothing else in the package uses the network."""

import os
import re
import threading
import time
from concurrent.futures import Future
from contextlib import suppress
from itertools import chain, islice
from typing import TYPE_CHECKING

import pandas as pd

from solardesal.errors import InputError
from solardesal.release import VERSION
from solardesal.weather.land import MAX_DISTANCE_KM, Point, land_near

if TYPE_CHECKING:
    from requests import Response

URL = "https://re.jrc.ec.europa.eu/api/v5_3"  # without a version, the same site could give another year tomorrow
URL_VARIABLE = "SOLARDESAL_PVGIS_URL"
TIME_LIMIT_S = 90.0
_TRIES_ON_LAND = 12
_OVERLOADED, _WAITS_S = 529, (1, 3, 9)  # the status, and the pause before each further try
_COLUMNS = ["G(h)", "Gb(n)", "Gd(h)", "T2m", "WS10m"]
_SITE_LABELS = {"latitude": "Latitude", "longitude": "Longitude", "elevation": "Elevation (m)"}
_SITE_LABELS |= {"irradiance_time_offset": "Irradiance Time Offset (h)"}
_OR_A_FILE = "or give a weather file with --weather."
_OTHER_SOURCES = "NASA POWER, ERA5 and Open-Meteo cover the whole Earth, and their files can be read as they come."


class _AtSeaError(Exception):
    """PVGIS has no year for a point that it takes to be at sea."""


def download(point: Point, url: str | None, time_limit_s: float) -> str:
    """The typical year at a point, or on the nearest land, in the layout of PVGIS's CSV."""
    url, deadline = url or os.environ.get(URL_VARIABLE) or URL, time.monotonic() + time_limit_s
    for place in chain([point], islice(land_near(point), _TRIES_ON_LAND)):
        try:
            return _ask(place, place == point, url, deadline, time_limit_s)
        except _AtSeaError:
            continue
    raise InputError(
        f"PVGIS takes this point to be at sea, and no land that it knows was found within {MAX_DISTANCE_KM} km. It "
        "lacks many small islands and polar coasts. Check that the latitude comes first and that south and west are "
        f"negative, {_OR_A_FILE} {_OTHER_SOURCES}"
    )


def _ask(place: Point, is_the_site: bool, url: str, deadline: float, time_limit_s: float) -> str:
    import requests

    query = {"lat": str(place[0]), "lon": str(place[1]), "outputformat": "json"}
    query |= {} if is_the_site else {"usehorizon": "0"}  # the hills around another point say nothing of the site
    try:
        answer = _get_by(deadline, url, query)
        for wait_s in _WAITS_S:
            if answer.status_code == _OVERLOADED and time.monotonic() + wait_s < deadline:
                time.sleep(wait_s)
                answer = _get_by(deadline, url, query)
        if answer.ok:
            return _as_csv(answer)
        problem = _refusal(answer)
    except (TimeoutError, requests.Timeout):
        problem = f"PVGIS did not answer within {time_limit_s:g} s. Try again later,"
    except (requests.exceptions.InvalidURL, requests.exceptions.MissingSchema, requests.exceptions.InvalidSchema):
        problem = f"{url!r} is not a web address. Correct {URL_VARIABLE}, or unset it,"
    except (ValueError, LookupError, TypeError, AttributeError):
        problem = "PVGIS's answer is not a typical year. If a proxy or a login page is in the way, deal with that,"
    except OSError as error:  # as every other fault of `requests` is
        problem = f"PVGIS cannot be reached ({type(error).__name__}). Check the network connection and any proxy,"
    raise InputError(f"{problem} {_OR_A_FILE} {_OTHER_SOURCES}")


def _refusal(answer: "Response") -> str:
    status, message = answer.status_code, ""
    with suppress(ValueError, LookupError, TypeError):
        message = " ".join(str(answer.json()["message"]).split())[:200]
    said = f"status {status}, {message!r}" if message else f"status {status}"
    if status == 429:
        return f"PVGIS has had too many requests from this address ({said}). Wait a minute and try again,"
    if status >= 500:
        return f"PVGIS is out of order or overloaded ({said}). Wait and try again later,"
    if re.search(r"\b(sea|ocean)\b", message, re.IGNORECASE):
        raise _AtSeaError
    if "coverage" in message.lower():
        return f"PVGIS does not cover this place ({said}). Check that the latitude comes first,"
    return f"PVGIS gave no year ({said}). Check the site and any {URL_VARIABLE},"


def _get_by(deadline: float, url: str, query: dict[str, str]) -> "Response":
    """The time limit of `requests` is for each wait, so an answer that trickles in could outlast it. Hence the thread.

    pvlib's own request cannot name its sender, and hides the status of a refusal.
    """
    import requests

    answer: Future[Response] = Future()
    if (left_s := deadline - time.monotonic()) <= 0:
        raise TimeoutError

    def get() -> None:
        try:
            sender = {"User-Agent": f"solardesal/{VERSION}"}
            answer.set_result(requests.get(f"{url.rstrip('/')}/tmy", query, headers=sender, timeout=left_s))
        except Exception as error:
            answer.set_exception(error)

    threading.Thread(target=get, daemon=True).start()
    return answer.result(left_s)


def _as_csv(answer: "Response") -> str:
    document = answer.json()
    site, hours = document["inputs"]["location"], pd.DataFrame(document["outputs"]["tmy_hourly"]).set_index("time(UTC)")
    head = "".join(f"{label}: {float(site[key])}\n" for key, label in _SITE_LABELS.items() if site.get(key) is not None)
    return head + hours[_COLUMNS + ["SP"] * ("SP" in hours)].to_csv(float_format="%g", lineterminator="\n")
