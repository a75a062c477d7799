"""The files of demand and of prices that inputs name, known by their content. Nothing heavy is imported here."""

import contextlib
import functools
import hashlib
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from solardesal.settings import Section, setting

if TYPE_CHECKING:
    from solardesal.weather import DemandTable, PriceTable

#: Each input that names such a file, and the input whose value the file gives unless that is set.
FILES = {"demand.file": "demand.capacity_m3_per_day", "power.price_file": "cost.electricity_usd_per_kwh"}


def checksum_of(path: str) -> str:
    """Of a file's bytes. It is empty for a file that cannot be read, whose reader will say why."""
    with contextlib.suppress(OSError, ValueError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()[:16]
    return ""


@functools.lru_cache(16)
def _read(reader: str, path: str, checksum: str, **options: Any) -> Any:
    from solardesal import weather

    return getattr(weather, reader)(path, **options)


class DemandFile(Section):
    file: str | None = setting(
        None, "File of the demand in each day or hour; it also gives the mean demand, unless that is set"
    )
    column: str | None = setting(None, "The heading of the demand, if the file has several columns that could be it")

    def table(self, utc_offset_h: float | None = None) -> "DemandTable":
        """What `file` holds now, in the standard time of a site."""
        path = str(self.file)
        return _read("read_demand", path, checksum_of(path), column=self.column, utc_offset_h=utc_offset_h)


class PriceFile(Section):
    price_file: str | None = setting(
        None, "File of the grid's price in each hour, or of a tariff; it also gives the mean price, unless that is set"
    )
    price_column: str | None = setting(None, "The heading of the prices, or their zone, if the file has several")
    price_usd_per_currency: float | None = setting(None, "US dollars for one unit of the file's currency", 1e-9, 1e5)


def price_table(power: PriceFile, utc_offset_h: float | None = None) -> "PriceTable":
    """What `power.price_file` holds now, in the standard time of a site."""
    path, options = str(power.price_file), {"column": power.price_column, "utc_offset_h": utc_offset_h}
    return _read("read_prices", path, checksum_of(path), usd_per_currency=power.price_usd_per_currency, **options)


class _Files(Section):
    demand: DemandFile = DemandFile()
    power: PriceFile = PriceFile()


def with_text_paths(given: Mapping[str, Any]) -> dict[str, Any]:
    return {**given, **{key: os.fspath(path) for key in FILES if isinstance(path := given.get(key), os.PathLike)}}


def means_in_files(given: Mapping[str, Any]) -> dict[str, float]:
    """The mean demand and the mean price that the files give. A file with only a shape gives none."""
    if not any(given.get(key) for key in FILES):
        return {}
    given = with_text_paths(given)
    files, found = _Files.parse({key: given[key] for key, _ in _Files.fields() if key in given}), {}
    if files.demand.file is not None and not (demand := files.demand.table()).is_shape:
        found[FILES["demand.file"]] = 24 * float(demand.hourly_m3.mean())
    if files.power.price_file is not None and (price := price_table(files.power).mean_usd_per_kwh) is not None:
        found[FILES["power.price_file"]] = price
    return found
