"""Rewrites the files of a campaign's folder without losing what the user did to them.

The folder remembers a hash of each file as it was last written. A file that no longer has that hash
is the user's. It stays while there is nothing new to write, and is otherwise copied first.
"""

import hashlib
import logging
import uuid
from itertools import count
from pathlib import Path

log = logging.getLogger(__name__)

_HASHES = ".written"  # a file for each hash, since `design` and `report` may run at the same time


def write_whole(path: Path, text: str) -> None:
    """A reader, or a crash, finds the old file or the new one, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.draft")
    try:
        draft.write_bytes(text.encode(errors="replace"))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def update(folder: Path, path: Path, text: str, *, as_before: bool = False) -> None:
    """Brings the file `path`, somewhere in the campaign's `folder`, up to date with `text`.

    Folders of format 1 have no hashes. For those, `as_before` says that `text` is what was last
    written. Without that, a file that differs may hold an edit, and is copied.
    """
    new, found = _hash(text.encode(errors="replace")), _content(path)
    remembered = _last_written(folder, path)
    last = remembered or (new if as_before else None)
    if found is None or _hash(found) == last != new:
        write_whole(path, text)
    elif _hash(found) != new:
        if last == new:
            log.warning("%s was edited, and stays so. Delete it to have it written anew.", path)
        else:
            _keep_copy(path, found)
            write_whole(path, text)
    if remembered != new:
        write_whole(_hash_file(folder, path), new)


def remove(folder: Path, path: Path) -> None:
    """Deletes an outdated file of the campaign's `folder`, and keeps a copy if it was edited."""
    found = _content(path)
    if found is not None and _hash(found) != _last_written(folder, path):
        _keep_copy(path, found)
    path.unlink(missing_ok=True)


def _keep_copy(path: Path, content: bytes) -> None:
    copies = (path.with_stem(f"{path.stem}.edited-{number}") for number in count(1))
    copy = next(copy for copy in copies if _content(copy) in (None, content))
    if not copy.exists():
        with copy.open("xb") as file:
            file.write(content)
    log.warning("%s is out of date, but may hold your edits. It is kept as %s.", path, copy.name)


def _hash(content: bytes) -> str:
    """Windows and version control change line endings, which is no edit."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def _hash_file(folder: Path, path: Path) -> Path:
    return folder / _HASHES / f"{path.relative_to(folder)}.sha256"


def _last_written(folder: Path, path: Path) -> str:
    return (_content(_hash_file(folder, path)) or b"").decode(errors="replace")


def _content(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return None
