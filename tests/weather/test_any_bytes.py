"""Whatever a file holds, each reader gives a sound year or an `InputError` of one line."""

import numpy as np
import pandas as pd
import pytest
import weather_files as files
from hypothesis import given, settings
from hypothesis import strategies as st

import solardesal as sd
from solardesal.weather import read_demand, read_prices, text

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

WORDS = """Date Time Hour Month Day Year Jan Demand (m3) L/s % Price EUR/MWh $ UTC (CET) Total ghi ssrd t2m u10 v10 sp
    latitude longitude 0 1 -1 24 25 1,200 1.5 1e308 -1e308 1e-320 inf nan -999 44927 1672531200 2023-01-01 31/12/99
    0001-01-01 9999-12-31 2023-03-26T02:00Z 2023-01-01T00:00/2023-01-01T01:00 24:00 00:00-01:00 " ( ) ² ٣ Ⅷ"""
CELLS = st.lists(st.sampled_from(WORDS.split()), max_size=2).map(" ".join) | st.text(max_size=6)
DAYS, HOURS = pd.date_range("2023", periods=400), pd.date_range("2023", periods=8760, freq="h", tz="Europe/Rome")
SERIES = [
    pd.DataFrame({"Date": DAYS, "Demand (m3)": DAYS.day}).to_csv(index=False),
    pd.DataFrame({"Time": HOURS.tz_localize(None), "EUR/MWh": HOURS.hour}).to_csv(index=False),
    pd.DataFrame({"Date": DAYS.repeat(2), "Zone": ["A", "B"] * 400, "Price": 5.5}).to_csv(index=False),
    pd.DataFrame(0.2, pd.RangeIndex(1, 13, name="Month"), range(24)).to_csv(),
    "m3\n" + "12\n" * 365,
]


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("any") / "file"


def demand(file):
    hours = read_demand(file, 5.5).hourly_m3
    assert hours.min() >= 0 < hours.sum()
    return hours


def prices(file):
    factors = read_prices(file, column="A" if b",A," in file.read_bytes() else None, utc_offset_h=-5).factors
    assert factors.mean() == pytest.approx(1)
    return factors


def weather(file):
    return sd.read_weather(file).data.to_numpy()


def check(file, raw, readers=(demand, prices, weather)):
    file.write_bytes(raw if isinstance(raw, bytes) else raw.encode(errors="replace"))
    for reader in readers:
        try:
            year, message = reader(file), ""
        except sd.InputError as error:
            year, message = np.zeros(8760), str(error)
        assert len(year) == 8760
        assert np.isfinite(year).all()
        assert "\n" not in message


@st.composite
def damaged(draw, texts):
    """With some cells replaced, in one row or all the way down, and some rows lost or doubled."""
    rows = [line.split(",") for line in texts[draw(st.integers(0, len(texts) - 1))].splitlines()]
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, 3) | st.integers(0, len(rows))) % len(rows)
        end, place, cell = start + draw(st.sampled_from([1, 1, 30, 10_000])), draw(st.integers(0, 8)), draw(CELLS)
        changed = [[*row[: place % len(row)], cell, *row[place % len(row) + 1 :]] for row in rows[start:end]]
        rows[start:end] = [changed, changed, 2 * rows[start:end], rows[start : start + 1]][draw(st.integers(0, 3))]
    return "\n".join(map(",".join, rows))


@given(st.sampled_from([b"", b"PK\x03\x04", b"\xff\xfe", b"{", b"Date,m3\n"]), st.binary(max_size=300))
def test_any_bytes(file, start, raw):
    check(file, start + raw)


@settings(max_examples=300)
@given(st.lists(st.lists(CELLS, min_size=1, max_size=4), max_size=8), st.sampled_from(",;\t"))
def test_any_small_table(file, rows, delimiter):
    check(file, "\n".join(map(delimiter.join, rows)))


@settings(max_examples=120)
@given(damaged(SERIES))
def test_damaged_demand_and_prices(file, written):
    check(file, written, (demand, prices))


@settings(max_examples=25)
@given(st.data())
def test_damaged_weather(file, data):
    columns = files.table().assign(sp=1013, latitude=25.8, longitude=-80.27)
    check(file, data.draw(damaged([files.csv(columns), files.sam_csv()])), (weather,))


@pytest.mark.parametrize("reader", [demand, prices, weather])
def test_the_readers_share_their_limits(reader, file, monkeypatch):
    file.write_text(SERIES[1])
    for limit, message in ("MAX_ROWS", "more than 100 rows"), ("MAX_BYTES", "is larger than"):
        monkeypatch.setattr(text, limit, 100)
        with pytest.raises(sd.InputError, match=message):
            reader(file)
