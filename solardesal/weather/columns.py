"""The cells of a table's chosen columns, kept compactly: a file may have millions of rows."""

import re
from array import array
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from operator import itemgetter

import numpy as np

from solardesal.errors import InputError
from solardesal.weather.cells import is_number, numbers, tidy
from solardesal.weather.quantities import QUANTITIES, bare, plain
from solardesal.weather.table import Row

_BATCH_ROWS = 5_000
_JOINT = "\x1f"  # between the cells of a batch, which is one string
TOTAL = re.compile(r"total|sum(?!mer)|mean|average")
_LONG = "more cells than there are headings. Look for a stray comma, or decimal commas."
_SPILLED = "more cells than the rows around it. Look for a stray comma."
_SHORT = "fewer cells than there are headings. Complete the row or remove it."


def columns_named(headings: list[str], name: str) -> list[int]:
    """The places of a heading that the user gave: exactly, or else without regard to case and punctuation, or unit."""
    for form in str.strip, plain, bare:
        if found := [place for place, heading in enumerate(headings) if form(heading) == form(name) != ""]:
            return found
    return []


class Columns:
    """The cells under the chosen headings, without the units above them or the notes below.

    Attributes:
        headings: by the key of each column.
        rows: the number in the file of each row of data.
        beneath: each column's cells between its heading and its data. `has_units=False` says that there are none.
    """

    def __init__(
        self, headings: list[str], places: Mapping[str, int], rows: Iterable[Row], has_units: bool = True
    ) -> None:
        self.headings = {key: headings[place] for key, place in places.items()}
        self._batches: dict[str, list[str]] = {key: [] for key in places}
        self._counted, self._ragged = array("i"), {problem: array("i") for problem in (_LONG, _SPILLED, _SHORT)}
        head: list[tuple[str, ...]] = []
        tail: deque[tuple[str, ...]] = deque(maxlen=50)
        picked = self._picked(headings, list(places.values()), rows)
        while batch := list(islice(picked, _BATCH_ROWS)):
            head = head or batch[:6]
            tail.extend(batch[-50:])
            for batches, cells in zip(self._batches.values(), zip(*batch, strict=True), strict=False):
                if (joined := _JOINT.join(cells)).count(_JOINT) >= len(cells):
                    joined = _JOINT.join(cell.replace(_JOINT, " ") for cell in cells)
                batches.append(joined)
        dates = [index for index, key in enumerate(places) if key in ("date", "month", "day_of_year")]

        def is_data(cells: tuple[str, ...]) -> bool:
            texts = [tidy(cells[index]) for index in dates or range(len(places))]
            if any(TOTAL.match(tidy(cell)) for cell in cells):
                return False
            return any(re.match(r"-?\d|nan$|nat$|[a-z]{3,9}[.,]? ?[-a-z]* ?\d+\w*,? \d", text) for text in texts)

        first = next((index for index, cells in enumerate(head) if is_data(cells)), 0) if has_units else 0
        ends = (back for back, cells in enumerate(reversed(tail)) if is_data(cells) and any(map(is_number, cells)))
        self._span = first, len(self._counted) - next(ends, 0)
        self.beneath = {key: [cells[index] for cells in head[:first]] for index, key in enumerate(places)}
        self.rows = np.array(self._counted)[slice(*self._span)]
        if not self.rows.size:
            raise InputError("has headings but no rows under them. Give a whole year.")
        self._refuse_slipped_rows()

    def __contains__(self, key: str) -> bool:
        return key in self._batches

    def cells(self, key: str) -> Iterator[str]:
        return islice((cell for batch in self._batches[key] for cell in batch.split(_JOINT)), *self._span)

    def text(self, key: str) -> list[str]:
        return list(self.cells(key))

    def values(self) -> dict[str, np.ndarray]:
        return {key: numbers(self.text(key), self.rows, key) for key in QUANTITIES if key in self}

    def _picked(self, headings: list[str], places: list[int], rows: Iterable[Row]) -> Iterator[tuple[str, ...]]:
        """The chosen cells of each row but repeated headings, noting rows whose cells may have slipped a column."""
        named = max(place for place, heading in enumerate(headings) if heading.strip() or place in places) + 1
        pick = itemgetter(*places, places[0])  # a tuple even for one column
        repeated = pick(headings)
        for number, cells in rows:
            if len(cells) < named:
                self._ragged[_SHORT].append(number)
                cells = cells + [""] * (named - len(cells))
            elif len(cells) > named and cells[named] and re.match(r"-?\d", cells[named]):
                self._ragged[_SPILLED if named < len(headings) else _LONG].append(number)
            if (chosen := pick(cells)) != repeated:
                self._counted.append(number)
                yield chosen

    def _refuse_slipped_rows(self) -> None:
        """Many rows that stop short, or fill a column without a heading, are the file's habit; a few are damage."""
        for problem, noted in self._ragged.items():
            found = np.array(noted)
            found = found[(found >= self.rows[0]) & (found <= self.rows[-1])]
            if found.size and (problem == _LONG or found.size <= self.rows.size / 20):
                raise InputError(f"row {found[0]} has {problem}")
