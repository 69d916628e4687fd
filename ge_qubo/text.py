"""Text files as people save them: any common encoding, any line ending."""

import glob
import math
import os
import re
import unicodedata
from contextlib import suppress
from os import PathLike
from pathlib import Path

from ge_qubo.errors import InputError

MAX_TEXT_BYTES = 256 * 2**20

_WIDE = ["utf_16", "utf_16_le", "utf_16_be", "utf_32"]
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")


def read_text(path: str | PathLike[str]) -> str:
    """The text of a file, as `decode` gives it. Raises InputError if it cannot be read."""
    data = bytearray()
    try:
        with Path(path).open("rb") as file:
            while len(data) <= MAX_TEXT_BYTES and (chunk := file.read(2**16)):
                data += chunk
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    if len(data) > MAX_TEXT_BYTES:
        raise InputError(f"a text file may hold at most {MAX_TEXT_BYTES >> 20} MiB", path)
    return decode(bytes(data), path)


def as_on_disk(typed: str, base: Path) -> str:
    """A path or pattern from a text file, spelt so that it finds its file under `base`.

    Names that look alike may differ: macOS stores an accent apart from its letter, pasted text
    has no-break spaces, and an ASCII locale cannot encode either. The text as typed comes first,
    and is returned if no spelling finds a file.
    """
    if typed.isascii():
        return typed
    spellings = [typed] + [
        unicodedata.normalize(form, text)
        for text in (typed, typed.replace("\xa0", " "))
        for form in ("NFC", "NFD")
    ]
    for spelling in spellings:
        with suppress(ValueError):  # no file can have this name
            try:
                os.fsencode(spelling)
            except UnicodeEncodeError:
                spelling = os.fsdecode(spelling.encode("utf-8", "surrogateescape"))
            path = os.path.expanduser(spelling)  # noqa: PTH111 (Path's can raise)
            matches = glob.iglob(path, root_dir=base, recursive=True)  # noqa: PTH207
            if os.path.exists(base / path) or any(matches):  # noqa: PTH110 (likewise)
                return spelling
    return typed


def unreadable(path: str | PathLike[str], error: Exception) -> InputError:
    """Why a file could not be opened, in the user's terms."""
    if isinstance(error, FileNotFoundError):
        return InputError("no such file", path)
    if isinstance(error, IsADirectoryError):
        return InputError("this is a folder; name a file in it", path)
    return InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}", path)


def decode(data: bytes, source: str | PathLike[str] | None = None) -> str:
    """UTF-8, UTF-16 or Windows-1252 as text, with `\\n` line endings and no byte-order mark.

    Raises InputError, naming the `source`, for anything else.
    """
    text = _in_any_encoding(data)
    if text is None:
        cause = "this is not text, or not all in one of UTF-8, UTF-16 and Windows-1252"
        raise InputError(f"{cause}; save it as UTF-8", source)
    # DOS tools end a file with Ctrl-Z, and joining files leaves marks at the start of lines.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("this is binary data, not text; save the file as UTF-8", source, line)
    return text


def _in_any_encoding(data: bytes) -> str | None:
    # Given a free choice, charset_normalizer takes some short tables for UTF-16, and some valid
    # UTF-8 for Windows-1252. So it chooses only among the encodings that the bytes leave open.
    if data.count(0) > len(data) / 8:
        encodings = _WIDE
    else:
        with suppress(UnicodeDecodeError):
            return data.decode()
        encodings = ["utf_16"] if _UTF8_LETTER.search(data) else ["utf_16", "cp1252"]
    from charset_normalizer import from_bytes  # late: few files need it

    match = from_bytes(data, cp_isolation=encodings, threshold=math.inf).best()
    return None if match is None else str(match)
