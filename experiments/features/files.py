"""`load` of a file in each format. Beside a parser, the yardstick also builds the matrix."""

import ast
import csv
import gzip
import json
import sys
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import dimod
import networkx as nx
import numpy as np
from scipy import io, sparse

import ge_qubo as gq
from experiments.features import texts
from experiments.features.inputs import graph, numbered, square, symmetric
from experiments.features.objects import bqm, cqm, networkx_graph
from experiments.features.timing import Feature, Jobs, Seconds, run

Write = Callable[[Path, int], object]
Peer = tuple[str, Callable[[Path], object]]

# In a process of its own, since highspy clashes with other solvers' libraries.
_HIGHS = """
import sys, time, highspy
solver, seconds = highspy.Highs(), []
solver.silent()
for _ in range(2):
    start = time.process_time()
    assert solver.readModel(sys.argv[1]) != highspy.HighsStatus.kError
    seconds.append(time.process_time() - start)
print(min(seconds))
"""


def _text(make: Callable[[int], str]) -> Write:
    return lambda path, size: path.write_text(make(size))


def _listed(head: str, pattern: str = "{} {} {}\n", base: int = 1) -> Write:
    return _text(lambda m: head.format(n=graph(m).n, m=m) + graph(m).lines(pattern, base))


def _loadtxt(skipped: int, dtype: type = int, **options: Any) -> Peer:
    return "`loadtxt`", lambda path: symmetric(
        *np.loadtxt(path, dtype, skiprows=skipped, **options).T
    )


def _folded(matrix: Any) -> Any:
    return matrix + matrix.T


def _named_edges(path: Path) -> object:
    _, *rows = csv.reader(path.read_text().splitlines())
    return numbered(*map(list, zip(*rows, strict=True)))


def _words(path: Path) -> object:
    """The least that reading in Python takes: split the text, and look up each word."""
    words = path.read_text().split()
    index = {word: k for k, word in enumerate(dict.fromkeys(words))}
    return np.fromiter(map(index.__getitem__, words), np.int32)


def _dimod_file(model: Callable[[int], Any], kind: Any) -> tuple[Write, Peer]:
    def write(path: Path, size: int) -> None:
        with model(size).to_file() as file:
            path.write_bytes(file.read())

    return write, ("dimod", lambda path: kind.from_file(path.read_bytes()))


def _json(use: Callable[[Any], object]) -> Peer:
    return "`json`", lambda path: use(json.loads(path.read_bytes()))


def _bqpjson(document: Any) -> object:
    terms = document["quadratic_terms"]
    return numbered(*([term[key] for term in terms] for key in ("id_tail", "id_head", "coeff")))


def _pair_keys(document: dict[str, float]) -> object:
    heads, tails = zip(*(key.split(",") for key in document), strict=True)
    return numbered(list(heads), list(tails), list(document.values()))


def features(folder: Path) -> Iterator[Feature]:
    def feature(
        name: str, file: str, large: int, write: Write, peer: Peer, format: str | None = None
    ) -> Feature:
        def jobs(size: int) -> Jobs:
            if not (path := folder / f"{size}-{file}").exists():
                write(path, size)
            return partial(gq.load, path, format=format), partial(peer[1], path)

        return Feature(name, peer[0], jobs, 200, large, "entries")

    words = "splitting into words", _words
    highs: Peer = "HiGHS", lambda path: Seconds(run(sys.executable, "-c", _HIGHS, path))
    highs = highs if find_spec("highspy") else words
    many, some, few = 400_000, 100_000, 20_000

    for format in ("maxcut", "mqlib", "biqmac", "qs"):
        yield feature(f"`{format}`", "rudy.txt", many, _text(texts.rudy), _loadtxt(1), format)
    real = _text(partial(texts.rudy, real=True))
    yield feature("`maxcut`, real weights", "real.txt", some, real, _loadtxt(1, float))
    yield feature(
        *("`maxcut`, gzip", "rudy.txt.gz", many),
        lambda path, size: path.write_bytes(gzip.compress(texts.rudy(size).encode(), 1)),
        _loadtxt(1),
    )
    yield feature("`orlib`", "orlib.txt", many, _listed("1\n{n} {m}\n"), _loadtxt(2))
    yield feature("`qbsolv`", "q.qubo", many, _listed("p qubo 0 {n} 0 {m}\n", base=0), _loadtxt(1))
    yield feature("`coo`", "q.coo", many, _listed("# vartype=SPIN\n"), _loadtxt(1))
    dimacs = _listed("p edge {n} {m}\n", "e {} {} {}\n")
    yield feature("`dimacs`", "g.col", many, dimacs, _loadtxt(1, usecols=(1, 2, 3)))
    market = _listed("%%MatrixMarket matrix coordinate integer general\n{n} {n} {m}\n")
    yield feature("`mtx`", "q.mtx", many, market, _loadtxt(2))
    numbers, names = (
        _listed("source,target,weight\n", pattern) for pattern in ("{},{},{}\n", "v{},v{},{}\n")
    )
    yield feature("`edges`, CSV", "edges.csv", many, numbers, _loadtxt(1, delimiter=","))
    yield feature("`edges`, with names", "names.csv", some, names, ("`csv`", _named_edges))
    attributes = _listed("", "{} {} {{'weight': {}}}\n")
    yield feature(
        "`edges`, networkx's", "g.edgelist", few, attributes, ("networkx", nx.read_edgelist)
    )
    for kind, write, read in [
        ("graphml", nx.write_graphml, nx.read_graphml),
        ("gml", nx.write_gml, nx.read_gml),
    ]:
        saved = partial(lambda write, path, size: write(networkx_graph(size), path), write)
        yield feature(f"`{kind}`", f"g.{kind}", few // 2, saved, ("networkx", read))

    yield feature(
        *("`matrix`, CSV", "table.csv", many, _text(texts.table)),
        ("`loadtxt`", lambda path: _folded(np.loadtxt(path, delimiter=","))),
    )
    yield feature(
        *("`matrix`, decimal commas", "commas.csv", many),
        _text(partial(texts.table, delimiter=";", mark=",")),
        (
            "`loadtxt`",
            lambda p: _folded(np.loadtxt(p.read_text().replace(",", ".").split(), delimiter=";")),
        ),
    )
    yield feature(
        *("`matrix`, `.npy`", "q.npy", 10 * many, lambda path, size: np.save(path, square(size))),
        ("numpy", lambda path: _folded(np.load(path))),
    )
    yield feature(
        *("`matrix`, `.npz`", "q.npz", many),
        lambda path, size: sparse.save_npz(path, graph(size).matrix()),
        ("scipy", lambda path: _folded(sparse.load_npz(path))),
    )
    yield feature(
        *("`matrix`, `.mat`", "q.mat", 10 * many),
        lambda path, size: io.savemat(path, {"Q": square(size)}),
        ("scipy", lambda path: _folded(io.loadmat(path)["Q"])),
    )

    yield feature("`bqm`, binary", "q.bqm", many, *_dimod_file(bqm, dimod.BQM))
    yield feature("`bqm`, a CQM", "q.cqm", few, *_dimod_file(cqm, dimod.CQM))
    serialised = _text(lambda size: json.dumps(bqm(size).to_serializable()))
    peer = "dimod", _json(dimod.BQM.from_serializable)[1]
    yield feature("`bqm`, JSON", "bqm.json", some, serialised, peer)
    yield feature("`bqpjson`", "bqp.json", some, _text(texts.bqpjson), _json(_bqpjson))
    keyed = _text(lambda size: json.dumps({f"{u},{v}": w for u, v, w in graph(size).edges()}))
    yield feature("`literal`, JSON", "keys.json", some, keyed, _json(_pair_keys))
    yield feature(
        *("`literal`, Python", "printed.txt", few),
        _text(lambda size: str({(u, v): w for u, v, w in graph(size).edges()})),
        ("`literal_eval`", lambda path: ast.literal_eval(path.read_text())),
    )

    yield feature("`qplib`", "q.qplib", many, _text(texts.qplib), words)
    yield feature("`qplib`, with rows", "rows.qplib", some, _text(texts.qplib_rows), words)
    yield feature("`lp`", "rows.lp", some, _text(texts.lp), highs)
    yield feature("`lp`, quadratic", "q.lp", some, _text(texts.quadratic_lp), highs)
    yield feature("`mps`", "rows.mps", some, _text(texts.mps), highs)
    yield feature("`opb`", "rows.opb", some, _text(texts.opb), words)
    yield feature("`wcnf`", "rows.wcnf", some, _text(texts.wcnf), words)
