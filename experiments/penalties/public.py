"""Public constrained problems as the bare QUBOs that textbooks make of them.

A feasible vector has the problem's own cost, or minus its profit. `strength` scales the penalty.
"""

import re
from pathlib import Path

import numpy as np

import ge_qubo as gq

Matrix = tuple[np.ndarray, int]  # minimise x'qx + offset

# From QAPLIB, TSPLIB, and Billionnet and Soutif. tai30a's and tho40's are the best known.
OPTIMA = {
    "qaplib/nug20.dat": 2570,
    "qaplib/tai20b.dat": 122455319,
    "qaplib/chr20a.dat": 2192,
    "qaplib/bur26a.dat": 5426670,
    "qaplib/kra30a.dat": 88900,
    "qaplib/tai30a.dat": 1818146,
    "qaplib/ste36a.dat": 9526,
    "qaplib/tho40.dat": 240516,
    "tsplib/gr24.tsp": 1272,
    "tsplib/bays29.tsp": 2020,
    "tsplib/ftv33.atsp": 1286,
    "tsplib/dantzig42.tsp": 699,
    "tsplib/eil51.tsp": 426,
    "tsplib/st70.tsp": 675,
    "qkp/jeu_100_25_1.txt": -18558,
    "qkp/jeu_100_75_2.txt": -95074,
    "qkp/jeu_200_50_1.txt": -372097,
    "qkp/jeu_200_100_3.txt": -29367,
    "qkp/jeu_300_25_2.txt": -281990,
    "qkp/jeu_300_50_2.txt": -105543,
}


def load(path: Path, strength: int = 1) -> gq.Problem:
    """With its variables in random order, as a dictionary or a set may give them."""
    builders = {".dat": _assignment, ".tsp": _tour, ".atsp": _tour, ".txt": _knapsack}
    q, offset = builders[path.suffix](path.read_text(), strength)
    order = np.random.RandomState(0).permutation(len(q))
    return gq.Problem.from_matrix(q[np.ix_(order, order)], offset=offset)


def _with_equations(cost: np.ndarray, rows: np.ndarray, totals: np.ndarray, penalty: int) -> Matrix:
    """cost + penalty * |rows x - totals|^2"""
    rows, totals = rows.astype(float), totals.astype(float)
    squares = (rows.T @ rows - 2 * np.diag(totals @ rows)).astype(np.int64)
    return cost + penalty * squares, penalty * int(totals @ totals)


def _as_permutation(cost: np.ndarray, size: int, penalty: int) -> Matrix:
    one, ones = np.eye(size), np.ones((1, size))
    lines = np.vstack([np.kron(one, ones), np.kron(ones, one)])
    return _with_equations(cost, lines, np.ones(2 * size), penalty)


def _assignment(text: str, strength: int) -> Matrix:
    """The penalty is the most that one placement can cost."""
    numbers = np.array(text.split(), np.int64)
    size = int(numbers[0])
    a, b = numbers[-2 * size * size :].reshape(2, size, size)
    penalty = int((np.sort(a + a.T) @ np.sort(b + b.T).T).max() // 2)
    return _as_permutation(np.kron(a, b), size, strength * penalty)


def _tour(text: str, strength: int) -> Matrix:
    """A variable for each step and city. The penalty is the longest leg, plus 1."""
    legs = _legs(text)
    following = np.roll(np.eye(len(legs), dtype=np.int64), 1, axis=1)
    return _as_permutation(np.kron(following, legs), len(legs), strength * int(legs.max() + 1))


def _legs(text: str) -> np.ndarray:
    size = int(re.findall(r"DIMENSION\s*:\s*(\d+)", text)[0])
    section = re.findall(r"(?:COORD|WEIGHT)_SECTION([-+.\deE\s]*\d)", text)[0]
    numbers = np.array(section.split(), float)
    if "EUC_2D" in text:
        places = numbers.reshape(size, 3)[:, 1:]
        legs = np.linalg.norm(places[:, None] - places, axis=2) + 0.5
    elif "LOWER_DIAG_ROW" in text:
        legs = np.zeros((size, size))
        legs[np.tril_indices(size)] = numbers
        legs += legs.T
    else:
        legs = numbers.reshape(size, size)
    np.fill_diagonal(legs, 0)
    return legs.astype(np.int64)


def _knapsack(text: str, strength: int) -> Matrix:
    """Quadratic, with binary slack. The penalty is the most that one item can earn."""
    words = text.split("Comments")[0].split()[1:]
    n, numbers = int(words[0]), np.array(words[1:], np.int64)
    capacity, weights = int(numbers[-n - 1]), numbers[-n:]
    bits = capacity.bit_length()
    slack = [2**k for k in range(bits - 1)] + [capacity - 2 ** (bits - 1) + 1]
    profit = np.zeros((n + bits, n + bits), np.int64)
    profit[np.triu_indices(n, 1)] = numbers[n : -n - 2]
    profit[range(n), range(n)] = numbers[:n]
    penalty = strength * int((profit + profit.T).sum(1).max())
    return _with_equations(-profit, np.array([[*weights, *slack]]), np.array([capacity]), penalty)
