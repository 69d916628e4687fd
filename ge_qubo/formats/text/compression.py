"""The bytes of a file that may be gzip, bz2 or xz, within a limit on their number.

xopen is not used: it would add three compiled packages, and the limit would stay our own work.
"""

import bz2
import gzip
import io
import lzma
import mmap
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from ge_qubo.errors import InputError
from ge_qubo.text import unreadable

MAX_FILE_BYTES = 32 * 2**30
MAX_UNPACKED_BYTES = 2 * 2**30
NUMPY_MAGIC = b"\x93NUMPY"
OPENERS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}

_MAGIC = {".gz": rb"\x1f\x8b", ".bz2": rb"BZh[1-9]", ".xz": rb"\xfd7zXZ"}
_TRUSTED_BYTES = 64 * 2**20
_CHUNK_BYTES = 2**20


def plain_name(path: Path) -> str:
    """The file's name without a compression suffix."""
    return path.stem if path.suffix.lower() in OPENERS else path.name


def plain_suffix(path: Path) -> str:
    return Path(plain_name(path)).suffix.lower()


def read_bytes(path: Path) -> bytes | mmap.mmap:
    """The unpacked content. A plain .npy file is mapped, since it may dwarf its problem."""
    try:
        with path.open("rb") as file:
            if not path.is_file():
                return _unpacked(io.BytesIO(b"".join(_chunks(file, path))), path)
            if path.stat().st_size > MAX_FILE_BYTES:
                raise InputError(f"the file is past the limit of {MAX_FILE_BYTES >> 30} GiB", path)
            if file.peek().startswith(NUMPY_MAGIC):
                return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
            return _unpacked(file, path)
    except OSError as error:
        raise unreadable(path, error) from None


def check_unpacked_size(size: int, path: Path) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES / 2**30:g} GiB; "
            "if that is right, save it as a plain file first",
            path,
        )


def _unpacked(file: IO[bytes], path: Path) -> bytes:
    head = file.read(8)
    file.seek(0)
    suffix = next((suffix for suffix, magic in _MAGIC.items() if re.match(magic, head)), None)
    if suffix is None:
        return file.read()
    try:
        with OPENERS[suffix](file) as stream:
            content = stream.read(_TRUSTED_BYTES)
            # Count the rest without keeping it, so that a bomb is refused in little memory.
            if not (rest := sum(map(len, _chunks(stream, path, len(content))))):
                return content
            stream.seek(0)
            return stream.read(len(content) + rest)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        cause = f"the {suffix[1:]} data is damaged or cut short ({error}); copy the file again"
        raise InputError(cause, path) from None


def _chunks(stream: IO[bytes], path: Path, size: int = 0) -> Iterator[bytes]:
    """The rest of a stream of which `size` bytes were read, while it is within the limit."""
    while chunk := stream.read(_CHUNK_BYTES):
        check_unpacked_size(size := size + len(chunk), path)
        yield chunk
