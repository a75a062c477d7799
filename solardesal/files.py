"""Reading and writing the user's own files."""

import codecs
import errno
import os
import re
import uuid
from pathlib import Path
from typing import TypeAlias

from solardesal.errors import InputError

AnyPath: TypeAlias = str | os.PathLike[str]
_MAX_BYTES = 20_000_000
BACKSLASH_HINT = "In a case file, write a Windows path with forward slashes in place of backslashes: C:/data/site.csv."


def read_text(path: AnyPath) -> str:
    """A small text file, in UTF-8, UTF-16 or Windows's Western code page."""
    try:
        with open(path, "rb") as file:
            raw = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the path.") from None
    if len(raw) > _MAX_BYTES:
        raise InputError(f"{path} is over {_MAX_BYTES // 10**6} MB, too large for a case or a result. Check the path.")
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if wide else ("utf-8-sig", "cp1252"):
        try:
            return raw.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
        except UnicodeDecodeError:
            continue
    raise InputError(f"{path} is not text. Save it as UTF-8.")


def path_remedy(path: str) -> str:
    """What to do about a path that leads nowhere. In double quotes, TOML and JSON read the \\t of C:\\temp as a tab."""
    if re.search(r"[\t\n\r\b\f]", path) or ("\\" in path and os.sep != "\\"):
        return f"Check the path. {BACKSLASH_HINT}"
    return "Check the path."


def syntax_remedy(text: str, error: Exception) -> str:
    """What to do about TOML or JSON that does not parse. The usual cause on Windows is a path in double quotes."""
    line = re.search(r"line (\d+)", str(error))
    faulty = text.split("\n")[int(line[1]) - 1 :][:1] if line else text.split("\n")[-1:]
    return BACKSLASH_HINT if "\\" in "".join(faulty) else "Correct it there."


def check_writable(path: AnyPath) -> None:
    """Refuse, before any long work, a path that cannot be written."""
    target = Path(path)
    if target.is_dir() or not os.access(target.parent, os.W_OK):
        cause = "is a folder" if target.is_dir() else "is in a folder that is missing or read-only"
        raise InputError(f"{path} {cause}. Give another path.")


def write_atomically(path: AnyPath, content: str | bytes) -> None:
    """The file is left either as it was or complete."""
    check_writable(path)
    target = Path(path).resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with open(draft, "wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        remedy = "Free some space" if error.errno in (errno.ENOSPC, errno.EFBIG) else "Close it"
        raise InputError(f"{path} cannot be written ({error.strerror}). {remedy}, or give another path.") from None
    finally:
        draft.unlink(missing_ok=True)
