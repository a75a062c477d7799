"""Tables as CSV and xlsx files, in which text stays text and numbers stay numbers."""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import pandas as pd

from solardesal.cells import safe_cell
from solardesal.errors import InputError
from solardesal.files import AnyPath, write_atomically
from solardesal.report.answers import answer, basis
from solardesal.report.labels import printable
from solardesal.report.names import shareable
from solardesal.report.targets import TABLES, check_target
from solardesal.results.result import Result

_NOT_SUMMARISED = ("tables", "limits_broken", "origin", "weather_years")


def _cell(entry: Any) -> Any:
    if entry is None or entry is pd.NA or (isinstance(entry, float) and math.isnan(entry)):
        return None
    if isinstance(entry, datetime):
        return entry.replace(tzinfo=None)  # a spreadsheet's times have no zone
    return entry if isinstance(entry, int | float) else printable(str(entry))


def _rows(frame: pd.DataFrame) -> Iterator[list[Any]]:
    first = "local_standard_time" if isinstance(frame.index, pd.DatetimeIndex) else frame.index.name or "row"
    for row in ((first, *frame.columns), *frame.itertuples(name=None)):
        yield [_cell(entry) for entry in row]


def _csv(frame: pd.DataFrame) -> bytes:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(
        [safe_cell(x) if isinstance(x, str) else x for x in row] for row in _rows(frame)
    )
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel reads another code page


def _workbook(frames: Mapping[str, pd.DataFrame]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, file = Workbook(), io.BytesIO()
    book.remove(book.worksheets[0])
    for name, frame in frames.items():
        sheet = book.create_sheet(name[:31])
        for row in _rows(frame):
            sheet.append(row)
        for number, column in enumerate(sheet.columns, 1):
            texts = [cell for cell in column if isinstance(cell.value, str)]
            for cell in texts:
                cell.data_type = "s"  # openpyxl has taken any that opens with = for a formula
            column[0].font = Font(bold=True)
            width = max([10, *(len(cell.value) for cell in texts)]) + 3
            sheet.column_dimensions[get_column_letter(number)].width = min(width, 60)
        sheet.freeze_panes = "B2"
    book.save(file)
    return file.getvalue()


def write_tables(frames: Mapping[str, pd.DataFrame], path: AnyPath) -> list[Path]:
    """Write a workbook, or CSV: one frame goes to `path`, and several to files with their names added to it."""
    check_target(path, TABLES)
    target, frames = Path(path), {re.sub(r"[^\w-]", "_", name): frame for name, frame in frames.items()}
    if target.suffix.lower() == ".xlsx":
        try:
            files = {target: _workbook(frames)}
        except OSError as error:  # openpyxl drafts each sheet in the system's temporary folder
            raise InputError(f"{path} cannot be written ({error.strerror}). Free some space on the disk.") from None
    else:
        files = {
            target.with_stem(f"{target.stem}-{name}") if len(frames) > 1 else target: _csv(frame)
            for name, frame in frames.items()
        }
    for file in files:
        check_target(file, TABLES)
    for file, content in files.items():
        write_atomically(file, content)
    return list(files)


def _summary(saved: Mapping[str, Any]) -> pd.DataFrame:
    """Everything that is not a table, so that exported figures keep their inputs and warnings."""
    figures = {name: entry for name, entry in saved.items() if name not in _NOT_SUMMARISED}
    rows = [
        (key, item)
        for key, entry in pd.json_normalize(figures).to_dict("records")[0].items()
        for item in (entry if isinstance(entry, list) else [entry])
    ]
    return pd.DataFrame(rows, columns=["key", "value"], dtype=object).set_index("key")


def write_result(result: Result, path: AnyPath, table: str | None = None) -> list[Path]:
    """The tables are for handing on, so files are named without their folders."""
    saved = shareable(result)
    shown = replace(result, model=None, tables=saved["tables"] | {"limits_broken": result.limits_broken})
    summary = _summary({"summary": [answer(result), *map(": ".join, basis(result).items())], **saved})
    if table is not None:
        return write_tables({table: summary if table == "summary" else shown.table(table)}, path)
    names = [name for name, rows in shown.tables.items() if rows] + ["hourly"] * (result.hourly is not None)
    return write_tables({"summary": summary} | {name: shown.table(name) for name in names}, path)
