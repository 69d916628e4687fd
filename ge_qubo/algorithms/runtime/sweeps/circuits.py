"""A model as bit planes sweep it. `kernels/planes.py` explains the terms."""

from typing import Any

import numpy as np

from ge_qubo import kernels
from ge_qubo.kernels.layout import aligned_zeros
from ge_qubo.model.model import Model

_NEIGHBOURHOOD = 1 << 14  # variables that are reordered among themselves, to stay in the cache
_PARTS = 4  # of a word


def fits_planes(model: Model) -> bool:
    """Whether the weights and the counts are small enough."""
    planes = kernels.planes
    return (
        model.graph is not None
        and 0 < model.largest_weight < 1 << planes.MOST_LEVELS
        and model.largest_gain + 1 < 2 << planes.DEPTHS[-1]
    )


def wire(model: Model, tiers: np.ndarray, groups: int) -> Any:
    """The circuit for one group of 64 replicas, or for four at once."""
    planes, wiring, graph, n = kernels.planes, kernels.wiring, model.graph, model.n
    levels, room = model.largest_weight.bit_length(), _PARTS // groups
    sites = wiring.Survey(np.zeros(n, int), np.zeros((n, levels), np.int32), np.zeros(n, np.uint8))
    wiring.survey(graph, sites)
    needs = np.maximum(sites.sizes + np.outer([-1, 1], model.fields) + 1, 0) >> 1
    kinds, slack_kinds = _slack_kinds(tiers, (sites.sizes + model.fields) & 1, needs.max(axis=0))

    # Sites that are alike make long stretches. Among those, sites of one colour come together,
    # so that a block need not wait for the one before it.
    key = np.arange(n) // _NEIGHBOURHOOD
    for column in (kinds, sites.inputs.sum(axis=1), needs[0], sites.colours):
        key = key * (int(column.max()) + 1) + column
    places = np.full(n, -1, np.int32)
    blocks = wiring.place(graph, np.argsort(key, kind="stable"), kinds, room, places)

    # An empty part is described as its block's first, and does no harm.
    members = np.full((blocks, _PARTS), -1)
    members[places >> 3, places & 7] = np.arange(n)
    members = np.where(members < 0, members[:, :1], members)
    counts = np.maximum.reduce([sites.inputs[part] for part in members.T])
    firsts = np.concatenate([[0], counts.cumsum()])
    inputs = aligned_zeros((firsts[-1], room), np.uint32)
    wiring.connect(graph, places, levels, firsts, inputs)

    shapes = np.hstack([needs[0, members], needs[1, members], kinds[members[:, :1]], counts])
    starts = np.flatnonzero(np.concatenate([[True], (shapes[1:] != shapes[:-1]).any(axis=1)]))
    stretches = np.zeros(len(starts), planes.STRETCH)
    stretches["blocks"] = np.diff(starts, append=blocks)
    stretches["depth"], stretches["slacks"] = slack_kinds[kinds[members[starts, 0]], 2:].T
    stretches["inputs"][:, :levels] = counts[starts]
    stretches["levels"] = levels - (counts[starts, ::-1] > 0).argmax(axis=1)
    return planes.Circuit(
        places,
        inputs if room > 1 else inputs.ravel(),
        stretches,
        np.ascontiguousarray(shapes[starts, : 2 * _PARTS], np.int64),
        slack_kinds,
    )


def workspace_for(circuit: Any) -> Any:
    planes = kernels.planes
    table = aligned_zeros(int(circuit.slack_kinds[:, 2].sum()) * planes.PLANE_PARTS, np.uint64)
    state = aligned_zeros(2 * _PARTS * int(circuit.stretches["blocks"].sum()), np.uint64)
    scratch = aligned_zeros(kernels.annealing.TABLE, np.int16)
    return planes.Workspace(state, table, table.view(np.uint8), scratch)


def _slack_kinds(
    tiers: np.ndarray, parities: np.ndarray, needs: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each site's kind of slack, and the kinds: sites differ in tier, parity and depth."""
    depths = np.array(kernels.planes.DEPTHS)
    codes = (2 * tiers.astype(int) + parities) * len(depths)
    codes += np.searchsorted(1 << depths, needs, side="right")
    present = np.bincount(codes) > 0
    rest, depth = np.divmod(np.flatnonzero(present), len(depths))
    depths = depths[depth]
    kinds = np.column_stack([rest >> 1, rest & 1, depths, depths.cumsum() - depths])
    return (present.cumsum() - 1)[codes], kinds
