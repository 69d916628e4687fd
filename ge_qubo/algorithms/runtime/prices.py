"""What each step costs in work. A unit is about a nanosecond on a current x86 core.

Prices depend only on the model, never on the machine, so a budget of work gives the same result
anywhere. `python -m experiments.calibration` compares them with the clock.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ge_qubo.kernels.layout import Dense, Sparse
from ge_qubo.model.model import Model

PYTHON_STEP = 2_000  # a line or two of a template
KERNEL_CALL = 4_500  # handing a walker to a kernel
NUMPY_CALL = 1_800
THRESHOLDS = 1_700  # filling a table of them for one temperature
TIER_HEAT = 150  # working out the temperature of a tier of variables
BYTE_COPY = 3  # spreading a variable of 64 replicas over 64 bytes, and back
PLANE_COPY = 1.5  # moving a variable of 64 replicas to the bit planes and back

# For an entry of a dense row, by the bytes of a weight.
_DENSE_ENTRY = {1: 0.07, 2: 0.08, 4: 0.11, 8: 0.3}
# For a neighbour of a variable in all 64 replicas, by the bytes of a lane.
_LANE_ENTRY = {1: 0.85, 2: 1.4, 4: 2.3, 8: 4.2}
# For a row of one panel, by the bytes of a weight.
_PANEL_ROW = {1: 2.0, 2: 4.5, 4: 8.0, 8: 17.0}
_CACHE = 1 << 20


@dataclass(frozen=True)
class Prices:
    """Those that kernels apply themselves are for 1024 entries, to keep them whole numbers."""

    move: int
    edge: int
    blind_edge: int
    look: int
    float_edge: int  # adding a row to real-valued sums
    decide_edge: int  # the same, and ranking the sums
    listed_edge: float  # one entry of `model.adjacency`, read in scalar code
    walk: float  # starting a walk and taking its result

    def blind_pass(self, model: Model) -> float:
        """Flipping every variable once, without looking for the best flip."""
        return model.n * self.move + model.couplings.weights.size * self.blind_edge / 1024


def prices_for(model: Model) -> Prices:
    couplings, n = model.couplings, model.n
    walk = 3 * KERNEL_CALL + 0.3 * n
    listed = 1.6 * _far(n * 64) if model.graph else 1.0
    if isinstance(couplings, Dense):
        size = couplings.weights.itemsize
        entry = _DENSE_ENTRY[size]
        streamed = max(entry, size * 0.05 * (couplings.weights.nbytes > 24 * _CACHE))
        return Prices(
            move=12,
            edge=int(1024 * entry),
            blind_edge=int(1024 * streamed),
            look=25 + n // 160,
            float_edge=int(1024 * streamed),
            decide_edge=int(1024 * (0.5 + streamed)),
            listed_edge=listed,
            walk=walk,
        )
    far = _far(couplings.weights.nbytes + couplings.neighbours.nbytes + 32 * n)
    return Prices(
        move=int(16 * far),
        edge=int(1024 * 2.4 * far),
        blind_edge=int(1024 * 1.0 * far),
        look=int((28 if n <= 4096 else 44) * far * min(far, 1.5)),
        float_edge=int(1024 * 0.65 * far),
        decide_edge=int(1024 * 5 * far),
        listed_edge=listed,
        walk=walk,
    )


def strip_prices(model: Model) -> tuple[int, int]:
    """Annealing strip by strip: a flip, and a pass over the keys that serves several."""
    entry = 0.04 if model.couplings.weights.nbytes > 24 * _CACHE else 0.032
    return int(40 + entry * model.n), int(0.035 * model.n)


def panel_prices(model: Model, panels: int) -> tuple[int, int, int]:
    """Annealing panel by panel: a replica's visit to one, a flip, and fetching a row."""
    weights, field = model.couplings.weights, model.gains.itemsize
    doublings = (weights.nbytes // _CACHE).bit_length()
    far = 1 + 0.1 * max(0, doublings - 1) + 0.25 * (doublings > 5)
    flip = 8 * field + far * panels * _PANEL_ROW[weights.itemsize]
    fetch = weights.itemsize * (7 if weights.nbytes > 24 * _CACHE else 1)
    return int(12 * field * far), int(flip), panels * fetch


def lane_sweep_price(model: Model, lane: np.dtype) -> int:
    """One sweep of 64 replicas."""
    graph = model.adjacency
    entries = len(graph.weights) if isinstance(graph, Sparse) else model.n**2
    entry = _LANE_ENTRY[lane.itemsize]
    return int((model.n * (1.5 + 2.5 * entry) + entries * entry) * _far(entries // 2 + 8 * model.n))


def rounded_sweep_price(model: Model) -> float:
    """One sweep of 64 replicas with rounded weights, in lanes of 8 bits."""
    entry = 0.4 + 0.6 * _scattered(model, _CACHE // 2) + 2 * _scattered(model, 16 * _CACHE)
    return (2.1 * model.n + entry * model.adjacency.weights.size) * _far(64 * model.n)


def widening_price(model: Model, variables: int, neighbours: int) -> float:
    """What reading so many in 16 bits adds to that."""
    return (1.5 * variables + 0.3 * neighbours) * _far(64 * model.n)


def circuit_prices(circuit: Any) -> tuple[float, float]:
    """One sweep on bit planes, and one change of temperature."""
    stretches, inputs = circuit.stretches, circuit.inputs
    blocks, levels = stretches["blocks"].astype(np.int64), stretches["levels"]
    rows = stretches["inputs"].sum(axis=1)
    gathering = 0.6 if inputs.ndim == 2 else 0.1
    each = 1 + 1.5 * (levels - 1) + gathering * rows + stretches["depth"] * (0.4 + 0.09 * rows)
    far = _far(inputs.nbytes // 4 + 64 * int(blocks.sum()))
    sweep = far * int(blocks @ (100 * each).astype(np.int64)) / 100 + 12 * len(stretches)
    kinds = circuit.slack_kinds
    return sweep, PYTHON_STEP + 400 * len(kinds) + 100 * int(kinds[:, 2].sum())


def saving_of_planes(model: Model) -> float:
    """A guess, before wiring, at the share of a sweep's price that bit planes would save."""
    inputs = model.adjacency.weights.size * (1 + 0.7 * (model.largest_weight.bit_length() - 1))
    return max(0.0, 1 - (0.6 * model.n + 0.25 * inputs) / rounded_sweep_price(model))


def wiring_price(model: Model) -> float:
    entries = model.adjacency.weights.size * (1 + model.largest_weight.bit_length())
    return (250_000 + 70 * model.n + 3 * entries) * _far(8 * entries)


def violation_price(model: Model) -> float:
    """Checking a solution against the user's own constraints."""
    if not model.hard:
        return 0
    if model.hard.encoding:
        calls, entries = model.hard.encoding.steps
        return calls * NUMPY_CALL + entries
    matrix = model.hard.declared.rows.matrix
    return 20 * NUMPY_CALL + 3 * matrix.nnz + 8 * matrix.shape[0] + 3 * matrix.shape[1]


def rows_price(model: Model) -> float:
    """Deriving a model's rows for a part of it, or laying them out for a kernel."""
    rows = model.constraints.rows if model.constraints else None
    return 2_500_000 + (100 * rows.matrix.nnz + 500 * len(rows.low) if rows else 0)


def sorting_price(count: int) -> float:
    """A stable sort of so many real numbers."""
    return 6.5 * count * count.bit_length()


def cache_doublings(model: Model, bytes_per_variable: int = 32) -> int:
    """How often the cache must double to hold the lists of neighbours. Dense rows count as 0.

    The prices of moves assume that one lies near the last in memory, as in tabu search and in
    sweeps. A step at a random place misses the cache instead, and pays by this.
    """
    couplings = model.couplings
    if not isinstance(couplings, Sparse):
        return 0
    size = couplings.weights.nbytes + couplings.neighbours.nbytes + bytes_per_variable * model.n
    return (size // (2 * _CACHE)).bit_length()


def _scattered(model: Model, cache: int) -> float:
    """The share of neighbours whose 64 bytes are too far away for such a cache, by a sample."""
    if not model.graph or 64 * model.n < cache or not (entries := len(model.graph.weights)):
        return 0
    sample = np.arange(0, entries, 1 + entries // 256)
    rows = np.searchsorted(model.graph.starts, sample, side="right")
    return float(np.mean(64 * np.abs(model.graph.neighbours[sample] - rows) > cache / 4))


def _far(size: int) -> float:
    """How much slower scattered reads get as their data outgrows the caches."""
    doublings = (size // _CACHE).bit_length()
    return 1 + 0.12 * max(0, doublings - 1) + 0.6 * max(0, doublings - 5)
