"""Downloads into the cache, checked by what they parse to, since copies differ in white space."""

import logging
from collections.abc import Callable, Sequence
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import NamedTuple

import requests

from ge_qubo.catalogue.known import Known
from ge_qubo.catalogue.locations import HOMES, cache_folder, file_names, find_file
from ge_qubo.catalogue.resolve import mismatch
from ge_qubo.errors import InputError
from ge_qubo.formats.reading import read_problem

log = logging.getLogger(__name__)

MAX_DOWNLOAD_BYTES = 256 * 2**20  # the catalogue's largest file has about 40 MB
TIMEOUT_SECONDS = 30

OnProgress = Callable[[int, int], None]  # bytes so far, and in all (0 if the server does not say)


class Fetched(NamedTuple):
    path: Path
    downloaded: bool
    checked: list[bool]  # for each instance asked for, whether it is the catalogue's


def fetch(
    wanted: Sequence[Known],
    *,
    mirror: str | None = None,
    force: bool = False,
    on_progress: OnProgress = lambda done, total: None,
) -> Fetched:
    """Get the one file that holds these instances, unless it is here already."""
    known = wanted[0]
    if not force and (path := find_file(known)):
        return Fetched(path, False, _check(path, wanted))
    url, content = _download(known, mirror, on_progress)
    path = cache_folder() / known.family / file_names(known)[0]
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=path.parent) as scratch:
            draft = Path(scratch, path.name)
            draft.write_bytes(content)
            checked = _check(draft, wanted)
            draft.replace(path)
    except InputError as error:
        cause = f"{error.cause}. The download was not kept; try again, or name a --mirror"
        raise InputError(cause, url, error.line) from None
    except OSError as error:
        cause = f"cannot be written ({error.strerror}); set GE_QUBO_CACHE to another folder"
        raise InputError(cause, path) from None
    return Fetched(path, True, checked)


def _check(path: Path, wanted: Sequence[Known]) -> list[bool]:
    checked = []
    for known in wanted:
        problem = read_problem(path, problem_number=known.problem).problem
        checked.append(problem.fingerprint == known.fingerprint)
        if not checked[-1]:
            log.warning(mismatch(known))
    return checked


def check_mirror(mirror: str | None) -> None:
    """Raises `InputError` if a mirror is given that is no web address."""
    if mirror is not None and not mirror.lower().startswith(("http://", "https://")):
        cure = "for a folder on this machine, set GE_QUBO_DATA"
        raise InputError(f"a mirror's address starts with http:// or https://; {cure}", mirror)


def _addresses(known: Known, mirror: str | None) -> list[str]:
    if mirror is None:
        folders = [f"{HOMES[known.site]}{PurePosixPath(known.origin).parent}".rstrip("./")]
    else:
        check_mirror(mirror)
        folders = [mirror.rstrip("/"), f"{mirror.rstrip('/')}/{known.family}"]
    return [f"{folder}/{name}" for name in file_names(known) for folder in folders]


def _download(known: Known, mirror: str | None, on_progress: OnProgress) -> tuple[str, bytes]:
    """The first address that offers the file, and its content."""
    addresses = _addresses(known, mirror)
    for url in addresses:
        try:
            with requests.get(url, stream=True, timeout=TIMEOUT_SECONDS) as response:
                if response.ok:
                    return url, _content(response, on_progress)
                why = f"status {response.status_code}"
        except InputError:
            raise
        except (OSError, ValueError) as error:
            why = type(error).__name__
        if why not in ("status 403", "status 404"):  # object stores answer 403 for what they lack
            cause = f"the download failed ({why}); try again, or name another --mirror"
            raise InputError(cause, url)
    raise InputError("the server does not offer this file; name another --mirror", addresses[0])


def _content(response: requests.Response, on_progress: OnProgress) -> bytes:
    content, total = bytearray(), int(response.headers.get("content-length", 0))
    for chunk in response.iter_content(2**16):
        content += chunk
        if max(total, len(content)) > MAX_DOWNLOAD_BYTES:
            cause = f"the download is past the limit of {MAX_DOWNLOAD_BYTES >> 20} MiB"
            raise InputError(cause, response.url)
        on_progress(len(content), total)
    return bytes(content)
