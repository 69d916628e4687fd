"""Text files as people save them: any common encoding, any line ending."""

import codecs
import glob
import os
import unicodedata
from contextlib import suppress
from os import PathLike
from pathlib import Path

from ge_qubo.errors import InputError

MAX_TEXT_BYTES = 256 * 2**20

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Bytes that are no UTF-8 are Windows-1252, one by one, since editors mix the two in a file.
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}


def read_text(path: str | PathLike[str]) -> str:
    """The text of a file, with `\\n` line endings and no byte-order mark."""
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
    encoding = _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"damaged {encoding.upper()} text; save it as UTF-8", source) from None
        text = data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
    # DOS tools end a file with Ctrl-Z, and joining files leaves marks at the start of lines.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError("this is binary data, not text; save the file as UTF-8", source, line)
    return text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero high bytes of its ASCII characters.
    even, odd = data[0:200:2], data[1:200:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and 0 not in low:
            return encoding
    return None
