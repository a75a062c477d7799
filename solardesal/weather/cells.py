"""From cells of text to numbers, however they are spelled."""

import functools
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np

from solardesal.errors import InputError

RowNumbers: TypeAlias = "Sequence[int] | np.ndarray"

_EMPTY = {"", "-", "--", "---", "\N{EN DASH}", "\N{EM DASH}", "?", "m", "missing", "none", "null"}
_EMPTY |= {"na", "n/a", "n.a.", "#n/a", "#nv", "<na>", "nan"}
_INVISIBLE = dict.fromkeys(map(ord, "\0\x1a\ufeff\u200b\u200e\u200f"))
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '\N{RIGHT SINGLE QUOTATION MARK}](?=\d{3}\b)")
_ACCOUNTANTS_MINUS = re.compile(r"^\s*(?:\((\d[\d.,]*)\)|(\d[\d.,]*)-)\s*$")
_GROUPED = {".": re.compile(r"-?[1-9]\d{0,2}(\.\d{3})+(,\d+)?"), ",": re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")}


def tidy(cell: str) -> str:
    """In lower case, without typographic forms or the marks that make a spreadsheet keep a cell as text."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFKC", cell).translate(_INVISIBLE).replace("\N{MINUS SIGN}", "-")
    return cell.strip().strip("'=\"").lower()


def numbers(cells: Sequence[str], rows: RowNumbers, label: str) -> np.ndarray:
    """A column as floats, with NaN for an empty cell. Anything else is an error that names its row."""
    try:
        values = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        pass
    else:
        broken = values[np.floor(values) < values]
        if not (broken.size and 1 < broken.min() <= broken.max() < 2):  # else 1.013 may be a thousand and thirteen
            return values
    thousands = _thousands_mark(map(_spelled, set(cells)))
    read = functools.lru_cache(100_000)(lambda cell: _number(_spelled(cell), thousands))
    try:
        return np.fromiter(map(float, map(read, cells)), float, len(cells))  # type: ignore[arg-type]
    except TypeError:
        bad = [index for index, cell in enumerate(cells) if read(cell) is None]
    more = f" (and {len(bad) - 1} more rows)" if len(bad) > 1 else ""
    raise InputError(f"row {rows[bad[0]]} has {cells[bad[0]][:40]!r} for {label}{more}. Put a number there.")


def settled_numbers(
    cells: list[str], rows: np.ndarray, noun: str, delimiter: str | None
) -> tuple[np.ndarray, list[str]]:
    """As `numbers`, with warnings, for a quantity of any size: 1,200 may be twelve hundred, or one and a fifth.

    `delimiter` is None for a workbook, and empty for a file of one column.
    """
    cells = [_ACCOUNTANTS_MINUS.sub(r"-\1\2", cell) if cell.rstrip()[-1:] in ")-" else cell for cell in cells]
    texts = [tidy(cell) for cell in cells]
    marked = [text for text in texts if re.search(r"\d[.,]", text) and not text.startswith("-")]
    mark = "," if marked and "," in marked[0] else "."
    doubtful = marked and all(re.fullmatch(rf"[1-9]\d{{0,2}}[{mark}]\d{{3}}", text) for text in marked)
    if not doubtful:
        return numbers(cells, rows, f"the {noun}"), []
    warnings = []
    if whole := [float(text) for text in texts if text.isdecimal() and float(text)]:
        thousands = np.median(whole) > 30 * np.median([float(text.replace(",", ".")) for text in marked])
    elif mark == "." and delimiter in (None, ","):
        thousands = False
    elif (mark, delimiter) in ((",", ","), (",", ";"), (".", "")):
        thousands = delimiter == ","
        reading = float(marked[0].replace(mark, "" if thousands else "."))
        warnings.append(f"The {noun} file's {marked[0]} is read as {reading:g}, and its other numbers likewise.")
    else:
        raise InputError(
            f"row {rows[texts.index(marked[0])]} has {marked[0]}, where '{mark}' may mark thousands or decimals. Save "
            "the numbers without thousands marks, and with more or fewer than three decimals."
        )
    # A fourth decimal settles the reading.
    settled = {text: text.replace(mark, "") if thousands else text + "0" for text in marked}
    settled |= {text: text.replace(mark, "") for text in texts if thousands and _GROUPED[mark].fullmatch(text)}
    return numbers(
        [settled.get(text, cell) for text, cell in zip(texts, cells, strict=True)], rows, f"the {noun}"
    ), warnings


def whole_column(cells: Sequence[str], rows: RowNumbers, label: str) -> np.ndarray:
    """As `numbers`, where no cell may be empty."""
    values = numbers(cells, rows, label)
    if (bad := np.flatnonzero(~(abs(values) < 1e15))).size:
        raise InputError(f"row {rows[bad[0]]} has {cells[bad[0]][:40]!r} for {label}. Put a number there.")
    return values


def is_number(cell: str) -> bool:
    """Whether the cell is a number in any spelling."""
    return bool(re.fullmatch(r"[-+]?[.,]?\d[\d.,]*(e[+-]?\d+)?", _spelled(cell)))


def is_empty(cell: str) -> bool:
    return tidy(cell) in _EMPTY


def _spelled(cell: str) -> str:
    return _SPACED_THOUSANDS.sub("", tidy(cell))


def _thousands_mark(texts: Iterable[str]) -> str:
    """A mark groups thousands if it always can, and the column has the other for decimals or runs to hundreds."""
    grouped: dict[str, bool] = {}
    only_codes, hundreds = {".": True, ",": True}, False
    for text in texts:
        hundreds = hundreds or (len(text) == 3 and text.isdecimal() and "100" <= text < "900")
        for mark, pattern in _GROUPED.items():
            if mark in text:
                grouped[mark] = grouped.get(mark, True) and bool(pattern.fullmatch(text))
                only_codes[mark] = only_codes[mark] and text.lstrip("-") == f"9{mark}999"
    return next(
        (mark for mark in ".," if grouped.get(mark) and (only_codes[mark] or len(grouped) == 2 or hundreds)), ""
    )


def _number(text: str, thousands: str) -> float | None:
    if text in _EMPTY:
        return math.nan
    if "," in text and "." in text:
        thousands = next((mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(text)), "")
    try:
        return float(text.replace(thousands, "").replace(",", "."))
    except ValueError:
        return None
