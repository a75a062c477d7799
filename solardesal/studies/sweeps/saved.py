"""Sweep files that are read back whole: by `load_sweep`, or by the same sweep in another release."""

import itertools
import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from solardesal.compat.old_sweeps import first_mark
from solardesal.errors import InputError, ModelWarning
from solardesal.files import AnyPath
from solardesal.release import FIRST_VERSION, VERSION, changed_answer
from solardesal.studies.sweeps.journal import Journal
from solardesal.studies.sweeps.plan import Plan
from solardesal.studies.sweeps.rows import FAILED, Row, frame_of, saved_frame

if TYPE_CHECKING:
    import pandas as pd


def load_sweep(path: AnyPath) -> "pd.DataFrame":
    """The rows in a sweep's file, finished or not, from any release. `attrs["release"]` says which one solved them."""
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        raise InputError(f"{path} is not a file that can be read. Give the path of a sweep's CSV file.")
    if (journal := Journal.found_at(path)) is None:
        raise InputError(
            f"{path} holds no rows as a sweep writes them; a spreadsheet rounds numbers when it saves. "
            "Give the file that the sweep wrote, or read this one with pandas.read_csv."
        )
    frame = saved_frame(journal.columns, journal.rows)
    frame.attrs["release"] = _release_in(journal.mark)
    return frame


def _release_in(mark: str) -> str:
    return mark.partition("-")[2] or FIRST_VERSION


class Earlier:
    """The rows that another release solved for a sweep. Its models may differ, so they never mix with new rows."""

    def __init__(self, plan: Plan, path: AnyPath, journal: Journal) -> None:
        self._plan, self._path, self._journal = plan, Path(path), journal
        self.release = _release_in(journal.mark)
        self.is_finished = len(journal.rows) == len(plan.points)

    @classmethod
    def of(cls, plan: Plan, path: AnyPath) -> "Earlier | None":
        """None unless the file holds this very sweep, as another release began it."""
        if (journal := Journal.found_at(path)) is None or (release := _release_in(journal.mark)) == VERSION:
            return None
        own = first_mark(plan) if release == FIRST_VERSION else f"{plan.mark.partition('-')[0]}-{release}"
        return cls(plan, path, journal) if journal.mark == own else None

    def as_saved(self) -> "pd.DataFrame":
        """With an empty column for each that has been added since."""
        simulated = self.release == FIRST_VERSION and self._plan.is_rated
        caveat = "They are simulations, not ratings, so equipment may have been resized between points. " * simulated
        self._warn(
            f"The rows in {self._path} were solved by solardesal {self.release}, and are given as they were saved. "
            f"{caveat}"
            f"To solve them with {VERSION}, whose answers may differ, give another file."
        )
        plan, journal = self._plan, self._journal
        added = [name for name in plan.columns if name not in journal.columns]
        rows = {number: cells + [""] * len(added) for number, cells in journal.rows.items()}
        return frame_of(plan.points, journal.columns + added, rows)

    def set_aside(self) -> None:
        """Move the unfinished file to a name that is free, with its release in it."""
        endings = itertools.chain([""], (f"-{copy}" for copy in itertools.count(2)))
        places = (self._path.with_stem(f"{self._path.stem}-{self.release}{ending}") for ending in endings)
        kept = next(place for place in places if not os.path.lexists(place))
        try:
            self._path.rename(kept)
        except OSError as error:
            raise InputError(
                f"{self._path} cannot be moved ({error.strerror}). Close it, or give another file."
            ) from None
        self._warn(
            f"solardesal {self.release} began this sweep, and its rows are now in {kept}. "
            f"Every point is solved again, so that all the rows come from {VERSION}."
        )

    def compared(self, number: int, row: Row) -> Row:
        """A new row, with a warning if its LCOW is not the one that was saved."""
        saved = dict(zip(self._journal.columns, self._journal.rows.get(number, ()), strict=False))
        if not saved.get("lcow") or row["status"] == FAILED:
            return row
        changed = changed_answer(self.release, float(saved["lcow"]), row["lcow"])
        return row | {"warnings": " ".join([row["warnings"], *changed]).strip()}

    @staticmethod
    def _warn(message: str) -> None:
        warnings.warn(message, ModelWarning, stacklevel=4)
