"""Fetching a site's year, from a stand-in for PVGIS on this machine. No test reaches the real service."""

import functools
import json
import shutil
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from unittest import mock
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest
import weather_files as files
from weather_files import assert_is_miami

import solardesal as sd
from solardesal.weather import pvgis as client

AT_SEA = 400, json.dumps({"message": "Location over the sea. Please, select another location", "status": 400})


@functools.cache
def _hours():
    return json.loads(files.pvgis_json())["outputs"]["tmy_hourly"]


def miami_at(latitude, longitude):
    site = {"latitude": latitude, "longitude": longitude, "elevation": 2.0, "irradiance_time_offset": 0.5}
    outputs = {"months_selected": [], "tmy_hourly": _hours()}
    return 200, json.dumps({"inputs": {"location": site}, "outputs": outputs, "meta": {"inputs": {}}})


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        query = dict(parse_qsl(urlsplit(self.path).query))
        self.server.asked.append(point := (float(query["lat"]), float(query["lon"])))
        self.server.sender = self.headers["User-Agent"]
        status, body = self.server.answer(*point)
        self.send_response(status)
        self.end_headers()
        self.wfile.write((body or "").encode())
        while body is None and not self.server.closing.wait(0.05):  # an answer that trickles for ever
            self.wfile.write(b" ")

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def pvgis(tmp_path, monkeypatch):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.answer, server.closing = [], miami_at, threading.Event()
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    monkeypatch.setenv("SOLARDESAL_PVGIS_URL", f"http://127.0.0.1:{server.server_port}/api")
    monkeypatch.setenv("SOLARDESAL_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield server
    close(server)


def close(server):
    server.closing.set()
    server.shutdown()
    server.server_close()


def test_a_site_is_fetched_once_however_it_is_written(pvgis):
    assert_is_miami(weather := sd.fetch_weather(25.8, -80.27))
    assert (weather.source, weather.options, weather.warnings) == (None, {"site": "25.8,-80.27"}, ())
    for site in "25.80, -80.270", [25.8, -80.27]:
        assert_is_miami(sd.read_weather(site=site))
    assert pvgis.asked == [(25.8, -80.27)]


def test_a_real_answer_gives_what_its_file_gives(pvgis, shared_weather):
    file = shared_weather("piedmont-pvgis.json")
    pvgis.answer = lambda *_: (200, file.read_text())
    pd.testing.assert_frame_equal((weather := sd.fetch_weather(45, 8)).data, sd.read_weather(file).data)
    assert weather.summary()["ghi_kwh_per_m2"] == pytest.approx(1435.9, abs=0.06)
    assert (weather.wind_height_m, *weather.pressure_pa) == (10, *sd.read_weather(file).pressure_pa)


def test_a_point_at_sea_takes_the_nearest_land(pvgis):
    """The shore is put at 80.2 W, which is 30 km from the point."""
    pvgis.answer = lambda latitude, longitude: AT_SEA if longitude > -80.2 else miami_at(latitude, longitude)
    weather = sd.fetch_weather(25.8, -79.9)
    north_km, west_km = 111.2 * (weather.site.latitude - 25.8), 100.1 * (weather.site.longitude + 79.9)
    assert 30 <= (distance_km := abs(complex(north_km, west_km))) < 50
    assert float(weather.warnings[0].split("nearest land, ")[1].split()[0]) == pytest.approx(distance_km, abs=0.2)
    count = len(pvgis.asked)
    assert (sd.fetch_weather(25.8, -79.9).warnings, len(pvgis.asked)) == (weather.warnings, count)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (AT_SEA, "at sea, and no land"),
        ((429, "<html>Slow down</html>"), "too many requests"),
        ((429, '{"message": "Rate limit exceeded"}'), "too many requests"),
        ((503, "<html></html>"), "status 503"),
        ((400, '{"message": "Location out of the spatial coverage"}'), "does not cover this place(?!.*again)"),
        ((500, '{"message": "Internal error"}'), "Internal error.*try again later"),
        ((200, "<html>Log in</html>"), "not a typical year"),
        ((200, '{"inputs": {}}'), "not a typical year"),
    ],
)
def test_refusals_are_named_and_not_kept(answer, message, pvgis, tmp_path):
    pvgis.answer = lambda *_: answer
    with pytest.raises(sd.InputError, match=f"weather.site 25.8,-80.27: .*{message}.*give a weather file"):
        sd.fetch_weather(25.8, -80.27)
    assert not (tmp_path / "cache").exists()
    assert len(pvgis.asked) <= (13 if answer == AT_SEA else 1)


def test_an_overloaded_service_is_asked_again_a_few_times(pvgis, monkeypatch):
    monkeypatch.setattr(client, "_WAITS_S", (0, 0, 0))
    pvgis.answer = lambda *point: miami_at(*point) if len(pvgis.asked) == 3 else (529, '{"message": "Overloaded"}')
    assert_is_miami(sd.fetch_weather(25.8, -80.27))
    with pytest.raises(sd.InputError, match=r"overloaded \(status 529"):
        sd.fetch_weather(25.9, -80.27)
    assert len(pvgis.asked) == 3 + 4


@pytest.mark.parametrize("site", [(78.2, 15.6), (-8.52, 179.2)], ids=["Svalbard", "Funafuti"])
def test_land_that_pvgis_calls_sea_is_sent_to_another_source(site, pvgis):
    pvgis.answer = lambda *_: AT_SEA
    with pytest.raises(sd.InputError, match="NASA POWER") as caught:
        sd.fetch_weather(*site)
    assert "on land" not in str(caught.value)


def test_the_request_names_its_sender_and_a_version(pvgis, monkeypatch):
    sd.fetch_weather(25.8, -80.27)
    assert pvgis.sender == f"solardesal/{sd.__version__}"
    monkeypatch.delenv("SOLARDESAL_PVGIS_URL")
    with mock.patch("requests.get", side_effect=OSError) as get, pytest.raises(sd.InputError):
        sd.fetch_weather(25.9, -80.27)
    assert get.call_args.args[0].endswith("/api/v5_3/tmy")


def test_the_time_limit_holds_for_an_answer_that_trickles(pvgis):
    pvgis.answer = lambda *_: (200, None)
    with pytest.raises(sd.InputError, match=r"did not answer within 0.3 s"):
        sd.fetch_weather(25.8, -80.27, time_limit_s=0.3)


def test_a_saved_result_is_run_again_and_rated_offline(pvgis, tmp_path):
    best = sd.simulate("pv-ro", overrides={"weather.site": "25.8,-80.27"})
    best.save(file := tmp_path / "plant.json")
    close(pvgis)
    shutil.rmtree(tmp_path / "cache")
    for again in (sd.rerun(sd.load_result(file)), sd.simulate(file), sd.rate(file)):
        assert again.economics.lcow == pytest.approx(best.economics.lcow, rel=2e-3)


def test_a_record_needs_neither_network_nor_cache(pvgis, tmp_path):
    record = json.loads(json.dumps(sd.fetch_weather(25.8, -80.27).record))
    close(pvgis)
    shutil.rmtree(tmp_path / "cache")
    assert_is_miami(sd.read_weather(site="25.8,-80.27", record=record))
    with pytest.raises(sd.InputError, match=r"cannot be reached.*network"):
        sd.read_weather(site="25.9,-80.27", record=record)
    with pytest.raises(sd.InputError, match="saved result is damaged"):
        sd.read_weather(site="25.8,-80.27", record=record[:-40])


def test_a_cache_that_is_cut_short_or_cannot_be_written(pvgis, tmp_path, monkeypatch):
    sd.fetch_weather(25.8, -80.27)
    (file,) = (tmp_path / "cache").iterdir()
    file.write_bytes(file.read_bytes()[:9000])
    assert_is_miami(sd.fetch_weather(25.8, -80.27))
    monkeypatch.setenv("SOLARDESAL_CACHE", str(file))
    assert "cannot be kept" in sd.fetch_weather(25.8, -80.27).warnings[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *(({"site": site}, "weather.site is .*LAT,LON") for site in ("Dubai", "95,10", "25,8,80,3", "nan,1", "")),
        ({"site": "25,55", "source": "year.csv"}, "Keep one"),
        ({"site": "25,55", "latitude": 25}, "weather.latitude has no effect"),
    ],
)
def test_bad_input_asks_nothing(arguments, message, pvgis):
    with pytest.raises(sd.InputError, match=message):
        sd.read_weather(**arguments)
    assert pvgis.asked == []


def test_the_weather_command_fetches_without_idaes(python):
    run = python("-X", "importtime", "-m", "solardesal", "weather", "--site", "25.8,-80.27", "--json")
    assert json.loads(run.stdout)["ghi_kwh_per_m2"] == pytest.approx(1792.6, abs=0.06)
    assert " idaes\n" not in run.stderr
