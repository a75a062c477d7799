"""From the bytes of a text file to rows of cells."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from solardesal.errors import InputError
from solardesal.files import path_remedy
from solardesal.weather.table import HEADER_ROWS, Row

MAX_BYTES = 300_000_000  # a 1-minute year with every NSRDB column is about 75 MB
MAX_ROWS = 3_000_000  # and has 527,040 rows at most
MAX_LINE_BYTES = 100_000
MAX_COLUMNS = 5000
_MAX_LINES_IN_A_ROW = 100  # a quoted cell may hold line breaks

_SIGNATURES = {
    b"\xd0\xcf\x11\xe0": "is an old or password-protected Excel workbook. Save it as xlsx or CSV, with no password.",
    b"\x1f\x8b": "is compressed with gzip. Unpack it first.",
}


def read_bytes(path: Path) -> bytes:
    try:
        size = path.stat().st_size
        if size <= MAX_BYTES:
            with path.open("rb") as file:
                raw = file.read(size or MAX_BYTES + 1)  # a pipe has no size
            size = len(raw)
    except (OSError, ValueError) as error:
        remedy = path_remedy(str(path))
        raise InputError(f"cannot be read ({getattr(error, 'strerror', error)}). {remedy}") from None
    if size > MAX_BYTES:
        raise InputError(f"is larger than {MAX_BYTES // 10**6} MB. Cut it to one year.")
    return raw


def check_row_count(count: int) -> None:
    if count > MAX_ROWS:
        raise InputError(f"has more than {MAX_ROWS:,} rows. Cut it to one year, with a step of a minute or more.")


def is_json(raw: bytes) -> bool:
    return raw[:4096].translate(None, b"\0\xef\xbb\xbf\xfe\xff").lstrip().startswith(b"{")


def decode(raw: bytes, any_line_length: bool = False) -> io.TextIOWrapper:
    """The lines of a text file, whatever Excel or Windows saved it as."""
    for signature, problem in _SIGNATURES.items():
        if raw.startswith(signature):
            raise InputError(problem)
    encoding = _encoding(raw[:65536])
    for end in () if any_line_length else range(MAX_LINE_BYTES, len(raw) + 1, MAX_LINE_BYTES):
        if max(raw.find(mark, end - MAX_LINE_BYTES, end) for mark in (b"\n", b"\r")) < 0:
            raise InputError(
                f"has a line of more than {MAX_LINE_BYTES:,} bytes. Give a table with each time on a line of its own."
            )
    if len(raw) > MAX_ROWS:
        check_row_count(max(raw.count(b"\n"), raw.count(b"\r")))
    return io.TextIOWrapper(io.BytesIO(raw), encoding, errors="replace")


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for encoding, high_bytes in ("utf-16-le", start[1::2]), ("utf-16-be", start[::2]):
        if high_bytes.count(0) > 0.9 * len(high_bytes):
            return encoding
    if start.count(0) > len(start) / 500 + 2:
        raise InputError("is not a text file or an xlsx workbook. Save the table as CSV.")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        if not start.startswith(codecs.BOM_UTF8):
            return "cp1252"  # every code page writes digits and delimiters alike, so a wrong guess spoils only names
    return "utf-8-sig"


def delimiter_of(start: list[str]) -> str:
    """The mark between cells, from a file's first lines. The last of them are past any notes."""
    sample = re.sub(r'"[^"\n]*"', "", "".join(line[:2000] for line in [line for line in start if line.strip()][-100:]))
    return next((mark for mark in ";\t|" if sample.count(mark) > sample.count(",") / 2), ",")


def split_rows(lines: Iterator[str], delimiter: str | None = None) -> Iterator[Row]:
    """The rows that hold anything, split at the file's delimiter."""
    start, number = list(islice(lines, HEADER_ROWS + 100)), 1

    def guarded() -> Iterator[str]:
        for count, line in enumerate(chain(start, lines)):
            if count - number > _MAX_LINES_IN_A_ROW:
                raise csv.Error("a quotation is not closed")
            yield line

    reader = csv.reader(guarded(), delimiter=delimiter or delimiter_of(start), skipinitialspace=True)
    try:
        for cells in reader:
            if cells and (cells[0].strip(" \t\x1a") or "".join(cells).strip(" \t\x1a")):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {number} is not CSV ({error}). Check its quotation marks.") from None
