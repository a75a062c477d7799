"""The one file of data in a zip archive."""

import io
import zipfile
from pathlib import PurePosixPath

from solardesal.errors import InputError
from solardesal.weather.text import MAX_BYTES

ZIP = b"PK\x03\x04"
_SUFFIXES = (".epw", ".csv", ".tm2", ".tm3", ".txt", ".dat", ".json", ".xlsx")
_SMALLEST_YEAR_BYTES = 50_000  # anything smaller is a licence or a note


def unpacked(raw: bytes, what: str = "weather") -> bytes:
    """The content of an archive's one table. A workbook, or anything that is not an archive, is left as it is."""
    if not raw.startswith(ZIP):
        return raw
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return raw
            with archive.open(entry := _data_entry(archive.infolist(), what)) as file:
                return file.read(entry.file_size)
    except InputError:
        raise
    except Exception as error:  # whatever zipfile or its decompressors make of damage or a password
        raise InputError(
            f"is a damaged workbook or zip archive, or needs a password ({type(error).__name__}). Unpack it, or save "
            "it again as xlsx or CSV."
        ) from None


def _data_entry(entries: list[zipfile.ZipInfo], what: str) -> zipfile.ZipInfo:
    entries = [entry for entry in entries if not entry.is_dir() and PurePosixPath(entry.filename).name[0] != "."]
    found = [entry for entry in entries if len(entries) == 1 or entry.filename.lower().endswith(_SUFFIXES)]
    found = [entry for entry in found if entry.file_size >= _SMALLEST_YEAR_BYTES] or found
    if len(found) != 1:
        names = [entry.filename[-60:] for entry in (found or entries)[:4]]
        raise InputError(
            f"is a zip archive with {len(found) or 'no'} {what} files; it holds {names}. Unpack it and give one file."
        )
    if found[0].file_size > MAX_BYTES:
        raise InputError(f"unpacks to more than {MAX_BYTES // 10**6} MB. Cut it to one year.")
    return found[0]
