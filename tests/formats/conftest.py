"""Writers for every format, independent of the readers, and shortcuts for reading text."""

import io
import json
from dataclasses import dataclass
from itertools import product

import dimod
import networkx as nx
import numpy as np
import pytest
import scipy.io
from scipy import sparse

from ge_qubo.formats.reading import read_problem


@dataclass
class Written:
    name: str
    content: bytes
    value: object  # from a vector to the value that the file gives it
    sense: str = "min"
    flag: str | None = None  # the --format that it needs
    low: int = 0  # -1 for spins
    binary: bool = False


def triples(matrix, base, prefix=""):
    entries = np.argwhere(matrix).tolist()
    return [f"{prefix}{i + base} {j + base} {matrix[i, j]}" for i, j in entries]


def text(*lines):
    return "".join(f"{line}\n" for line in lines).encode()


def saved(save, *arguments, **options):
    save(buffer := io.BytesIO(), *arguments, **options)
    return buffer.getvalue()


def write_every_format(seed):
    """A random upper triangular matrix, with whole or fractional entries, as many files."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(4, 8))
    upper = np.triu(rng.integers(-50, 50, (n, n)) * (rng.random((n, n)) < 0.6))
    upper[0, 1], upper[-1, -1] = 7, -3
    upper, c = (upper / 4, 1.5) if seed % 2 else (upper, -6)
    pairs, h = np.triu(upper, 1), upper.diagonal()
    full, m, edges = upper + pairs.T, np.count_nonzero(upper), np.count_nonzero(pairs)
    listed = [f"{n} {m}", *triples(upper, 1)]
    entries = [(i, j, pairs[i, j].item()) for i, j in np.argwhere(pairs).tolist()]
    names = [f"v{i}" for i in range(n)]

    def once(x):
        return x @ upper @ x

    def twice(x):
        return x @ full @ x

    def ising(s):
        return h @ s + s @ pairs @ s

    def cut(x):
        return (pairs * (x[:, None] != x)).sum()

    qplib = ["name", "QBN", "maximize", n, m, *triples(upper.T, 1), 2, 1, "1 5", c, "1e30"]
    qbsolv = ["c scale : 2", f"c offset : {c}", f"p qubo 0 {n} {m - edges} {edges}"]
    bqm = dimod.BQM(dict(enumerate(h)), {}, c, "SPIN")
    bqm.add_quadratic_from(entries)
    bqpjson = {
        "variable_domain": "spin",
        "variable_ids": [10 * i for i in range(n)],
        "scale": 0.5,
        "offset": c,
        "linear_terms": [{"id": 10 * i, "coeff": w} for i, w in enumerate(h.tolist())],
        "quadratic_terms": [
            {"id_tail": 10 * i, "id_head": 10 * j, "coeff": w} for i, j, w in entries
        ],
    }
    lp = ["Maximize", "obj:", *(f"{w:+} v{i}" for i, w in enumerate(h)), "+ ["]
    lp += [f"{2 * w:+} v{i} * v{j}" for i, j, w in entries]
    lp += [f"] / 2 {c:+}", "Subject To", "Binary", " ".join(names), "End"]
    mps = ["ROWS", " N cost", "COLUMNS", *(f" v{i} cost {w}" for i, w in enumerate(h)), "BOUNDS"]
    mps += [*(f" BV B {name}" for name in names), "QUADOBJ"]
    mps += [*(f" v{i} v{j} {w}" for i, j, w in entries), "ENDATA"]
    opb = ["min:", *(f"{w:+} v{i}" for i, w in enumerate(h))]
    opb += [*(f"{w:+} v{i} v{j}" for i, j, w in entries), ";"]
    wcnf = [f"p wcnf {n} {edges}", *(f"{abs(w)} -{i + 1} -{j + 1} 0" for i, j, w in entries)]
    labelled = [",".join(["", *names])]
    labelled += [",".join([name, *map(str, row)]) for name, row in zip(names, upper, strict=True)]
    with bqm.to_file() as file:
        bqm_bytes = file.read()

    graph = nx.empty_graph(names)
    graph.add_weighted_edges_from((names[i], names[j], w) for i, j, w in entries)
    qubo = {(i, j): upper[i, j] for i in range(n) for j in range(i, n)}

    files = [
        Written("graphml", saved(lambda file: nx.write_graphml(graph, file)), cut, "max"),
        Written("gml", text(*nx.generate_gml(graph)), cut, "max"),
        Written("printed.txt", text(qubo), once),
        Written(
            "q.json", text(json.dumps({"Q": upper.tolist(), "offset": c})), lambda x: once(x) + c
        ),
        Written("a.mat", saved(scipy.io.savemat, {"Q": upper}), once, binary=True),
        Written(
            "b.mat", saved(scipy.io.savemat, {"Q": sparse.csc_array(upper)}), once, binary=True
        ),
        Written("graph", text(f"{n} {edges}", *triples(pairs, 1)), cut, "max"),
        Written("a.edges", text(*triples(pairs, 0), f"0 {n - 1} 0"), cut, "max"),
        Written("orlib.txt", text(1, *listed), twice, "max"),
        Written("mqlib.txt", text("# note", *listed), twice, "max", flag="mqlib"),
        Written("a.sparse", text(*listed), twice),
        Written("a.qs", text(f"# ObjectiveOffset {c}", *listed), lambda x: twice(x) + c),
        Written("qplib", text(*qplib), lambda x: once(x) / 2 + 2 * sum(x) + 3 * x[0] + c, "max"),
        Written("qbsolv", text(*qbsolv, *triples(upper, 0)), lambda x: 2 * (once(x) + c)),
        Written("a.coo", text(*triples(upper, 0)), once),
        Written("spins", text("# vartype=SPIN", *triples(upper, 0)), ising, low=-1),
        Written(
            "bqm.json", text(json.dumps(bqm.to_serializable())), lambda s: ising(s) + c, low=-1
        ),
        Written("a.bqm", bqm_bytes, lambda s: ising(s) + c, low=-1, binary=True),
        Written("bqp.json", text(json.dumps(bqpjson)), lambda s: (ising(s) + c) / 2, low=-1),
        Written("a.lp", text(*lp), lambda x: once(x) + c, "max"),
        Written("a.mps", text(*mps), once),
        Written("a.opb", text(*opb), once),
        Written("a.wcnf", text(*wcnf), lambda x: x @ abs(pairs) @ x),
        Written("dimacs", text(f"p edge {n} {edges}", *triples(pairs, 1, "e ")), cut, "max"),
        Written("a.csv", text(*labelled), once),
        Written("a.tsv", saved(np.savetxt, upper, delimiter="\t"), once),
        Written("table.txt", saved(np.savetxt, upper), once),
        Written("a.npy", saved(np.save, np.asfortranarray(upper)), once, binary=True),
        Written("dense.npz", saved(np.savez_compressed, Q=upper), once, binary=True),
        Written("sparse.npz", saved(sparse.save_npz, sparse.csr_array(upper)), once, binary=True),
        Written("graph.mtx", saved(scipy.io.mmwrite, sparse.coo_array(full)), cut, "max", "maxcut"),
    ]
    shapes = {"general": upper, "symmetric": full, "skew-symmetric": pairs - pairs.T}
    for (symmetry, matrix), form in product(shapes.items(), (np.array, sparse.coo_array)):
        content = saved(scipy.io.mmwrite, form(matrix), symmetry=symmetry)
        files.append(Written(f"{symmetry}-{form.__name__}", content, lambda x, q=matrix: x @ q @ x))
    return files


@pytest.fixture(scope="session")
def every_format():
    return write_every_format


@pytest.fixture
def read(tmp_path):
    """Reads content as a file of that name. In a string, ` / ` is a line break."""

    def read(content, name="file", format=None, problem_number=None):
        data = content.replace(" / ", "\n").encode() if isinstance(content, str) else content
        (path := tmp_path / name).write_bytes(data)
        return read_problem(path, format, problem_number)

    return read
