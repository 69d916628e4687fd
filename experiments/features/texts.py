"""The generated inputs as the texts of files. Each function takes the number of entries."""

import json

from experiments.features.inputs import cover, graph, square


def rudy(size: int, real: bool = False) -> str:
    given = graph(size, real=real)
    return f"{given.n} {size}\n{given.lines()}"


def qplib(size: int) -> str:
    terms = graph(size).lines("{1} {0} {2}\n")
    return f"g\nQBB\nminimize\n{graph(size).n}\n{size}\n{terms}0\n0\n0\n1e30\n"


def qplib_rows(size: int) -> str:
    costs, matrix = given = cover(size)
    count, n = matrix.shape
    lines = ["cover", "LBL", "minimize", n, count, 0, n]
    lines += [f"{j} {cost}" for j, cost in enumerate(costs, 1)] + [0, matrix.nnz]
    lines += [f"{r} {j + 1} {w}" for r, row in enumerate(given.rows(), 1) for j, w in row]
    lines += ["1e30", 0, count, *(f"{r + 1} 1" for r in range(count)), "1e30", 0]
    return "\n".join(map(str, lines))


def table(size: int, delimiter: str = ",", mark: str = ".") -> str:
    rows = (delimiter.join(map(str, row)) for row in (square(size) / 4).tolist())
    return "\n".join(rows).replace(".", mark)


def bqpjson(size: int) -> str:
    terms = [{"id_tail": u, "id_head": v, "coeff": w} for u, v, w in graph(size).edges()]
    parts = {"variable_ids": [*range(graph(size).n)], "linear_terms": [], "quadratic_terms": terms}
    return json.dumps({"variable_domain": "spin", **parts})


def lp(size: int) -> str:
    given = cover(size)
    lines = ["Minimize", " cost:", *(f" + {cost} x{j}" for j, cost in enumerate(given.costs))]
    lines.append("Subject To")
    for r, row in enumerate(given.rows()):
        lines.append(f" c{r}: {' + '.join(f'{w} x{j}' for j, w in row)} >= 1")
    return "\n".join([*lines, "Binaries", *(f" x{j}" for j in range(len(given.costs))), "End\n"])


def quadratic_lp(size: int) -> str:
    terms = graph(size).lines(" {2:+} x{0} * x{1}\n", base=0)
    names = "".join(f" x{j}\n" for j in range(graph(size).n))
    return f"Minimize\n cost: [\n{terms} ] / 2\nSubject To\nBinaries\n{names}End\n"


def mps(size: int) -> str:
    given = cover(size)
    count, n = given.matrix.shape
    lines = ["NAME cover", "ROWS", " N cost", *(f" G c{r}" for r in range(count)), "COLUMNS"]
    for j, column in enumerate(given.rows(by_column=True)):
        lines += [f" x{j} cost {given.costs[j]}", *(f" x{j} c{r} {w}" for r, w in column)]
    lines += ["RHS", *(f" rhs c{r} 1" for r in range(count))]
    return "\n".join([*lines, "BOUNDS", *(f" BV b x{j}" for j in range(n)), "ENDATA\n"])


def opb(size: int) -> str:
    given = cover(size)
    lines = [f"min: {' '.join(f'+{cost} x{j}' for j, cost in enumerate(given.costs, 1))} ;"]
    lines += [f"{' '.join(f'+{w} x{j + 1}' for j, w in row)} >= 1 ;" for row in given.rows()]
    return "\n".join(lines)


def wcnf(size: int) -> str:
    given = cover(size)
    lines = [f"{cost} -{j} 0" for j, cost in enumerate(given.costs, 1)]
    for row in given.rows():
        lines.append(f"h {' '.join(str((j + 1) * (-1) ** w) for j, w in row)} 0")
    return "\n".join(lines)
