"""Rows of cells from an xlsx workbook or a pandas frame."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import chain, islice
from typing import Any

import pandas as pd

from solardesal.errors import InputError
from solardesal.weather.table import HEADER_ROWS, Row
from solardesal.weather.text import check_row_count

MAX_UNPACKED_BYTES = 600_000_000  # a 1-minute year of six columns unpacks to about 125 MB
INDEX_HEADING = "the frame's index"


def workbook_rows(
    raw: bytes, sheet: str | None, holds_table: Callable[[list[Row]], bool], what: str = "weather"
) -> Iterator[Row]:
    """The rows of the sheet named, or else of the one sheet whose first rows hold the table, or the longest."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError("is a zip archive but not an xlsx workbook. Unpack it, or save it as xlsx or CSV.")
            # zipfile never unpacks more than an entry declares.
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB. Cut it to one year, as CSV.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True, keep_links=False)
        pages = {page.title: _sheet_rows(page) for page in book.worksheets if sheet in (None, page.title)}
        if not pages:
            raise InputError(f"has no sheet {sheet!r}. Set weather.sheet to one of {book.sheetnames}.")
        starts = {title: list(islice(rows, HEADER_ROWS)) for title, rows in pages.items()}
        longest = max(map(len, starts.values()))
        titles = [title for title, start in starts.items() if holds_table(start)]
        titles = titles or [title for title, start in starts.items() if len(start) == longest]
        if len(titles) > 1 and longest:
            remedy = "Set weather.sheet to" if what == "weather" else "Keep only"
            raise InputError(f"has {what} on several sheets. {remedy} one of {titles}.")
        yield from chain(starts[titles[0]], pages[titles[0]])
    except InputError:
        raise
    except Exception as error:  # a damaged workbook raises whatever zip, zlib, XML or openpyxl makes of it
        raise InputError(f"is a damaged workbook ({type(error).__name__}). Save it again, as xlsx or CSV.") from None


def _sheet_rows(page: Any) -> Iterator[Row]:
    page.reset_dimensions()  # some programs write them wrongly
    width = 0
    for number, entries in enumerate(page.iter_rows(values_only=True), 1):
        check_row_count(number)
        cells = [_text(entry) for entry in entries]
        if "".join(cells).strip():
            width = max(width, len(cells))
            yield number, cells + [""] * (min(width, 1000) - len(cells))


def _text(entry: Any) -> str:
    if isinstance(entry, datetime) and entry.date().isoformat() == "1900-01-01":  # Excel's 24:00
        entry = entry - datetime(1899, 12, 31)
    if isinstance(entry, timedelta):
        minutes, seconds = divmod(round(entry.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "" if entry is None else str(entry)


def frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    """The headings, then the rows, numbered as `iloc` does. The index counts as a column."""
    check_row_count(len(frame))
    if frame.index.nlevels > 1:
        frame = frame.reset_index(allow_duplicates=True)
    if "DryBulbSource" in frame.columns:  # pvlib's read_tmy2 leaves these in tenths
        tenths = frame.columns.intersection(["DryBulb", "Wspd"])
        frame = frame.assign(**{name: frame[name] / 10 for name in tenths if frame["DryBulb"].abs().max() > 60})
    if isinstance(frame.index, pd.PeriodIndex):
        frame = frame.set_axis(frame.index.to_timestamp())
    first = INDEX_HEADING if isinstance(frame.index, pd.DatetimeIndex) else frame.index.name or ""
    yield -1, [str(name) for name in (first, *frame.columns)]
    for number, entries in enumerate(frame.itertuples(name=None)):
        yield number, list(map(str, entries))
