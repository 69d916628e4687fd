"""Where the catalogue's files are: in the user's data folder, in the cache, and at home."""

import os
from pathlib import Path, PurePosixPath

from platformdirs import user_cache_path

from ge_qubo.catalogue.known import Known

HOMES = {
    "gset": "https://web.stanford.edu/~yyye/yyye/Gset/",
    "orlib": "https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files/",
    "biqmac": "https://biqmac.aau.at/library/",
    "dimacs": "https://archive.dimacs.rutgers.edu/Challenges/Seventh/Instances/",
    "qplib": "https://qplib.zib.de/qplib/",
}


def cache_folder() -> Path:
    return Path(os.environ.get("GE_QUBO_CACHE") or user_cache_path("ge-qubo")) / "instances"


def file_names(known: Known) -> list[str]:
    """The names that copies go by, the home site's first."""
    home = PurePosixPath(known.origin).name
    stem = home.removesuffix(".gz").removesuffix(".txt")
    others = (
        stem + text + packed for packed in ("", ".gz", ".bz2", ".xz") for text in ("", ".txt")
    )
    return list(dict.fromkeys([home, *others]))


def find_file(known: Known) -> Path | None:
    data = os.environ.get("GE_QUBO_DATA")
    folders = [Path(data).expanduser() / part for part in (known.family, "")] if data else []
    folders.append(cache_folder() / known.family)
    paths = (folder / name for folder in folders for name in file_names(known))
    return next(filter(os.path.isfile, paths), None)
