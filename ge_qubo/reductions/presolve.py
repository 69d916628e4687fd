"""Exact reductions: remove variables whose best value follows from their neighbours'."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array, vstack

from ge_qubo.problem.coefficients import row_sums

MAX_ROUNDS = 60
LEAST_PROGRESS = 0.001  # a round reads the whole graph, so it must remove this share of it


class Removals(NamedTuple):
    """The removed variables in order, each with the field and two neighbours that decide it."""

    variables: np.ndarray
    fields: np.ndarray
    neighbours: np.ndarray
    weights: np.ndarray  # 0 where there is no such neighbour
    batches: np.ndarray  # where each batch of mutually independent removals starts
    kept: np.ndarray
    # Each one's couplings at the time of its removal, as compressed rows over all variables.
    row_starts: np.ndarray
    row_neighbours: np.ndarray
    row_weights: np.ndarray

    def lift(
        self, x: np.ndarray, ties: np.ndarray | None = None, against: Sequence[int] = ()
    ) -> np.ndarray:
        """The best whole solution in which the kept variables are x.

        A removed variable whose two values score the same is as in the whole vector `ties`, or 0.
        Those at the places `against` in `variables` take the value that they would not choose.
        """
        spins = np.zeros(len(self.kept) + len(self.variables), np.int8)
        spins[self.kept] = 2 * x - 1
        choices = np.ones(len(self.variables), np.int8)
        choices[list(against)] = -1
        for start, end in zip(self.batches[-2::-1], self.batches[:0:-1], strict=True):
            batch = slice(start, end)
            pull = (self.weights[batch] * spins[self.neighbours[batch]]).sum(axis=1)
            least = 1 if ties is None else 1 - ties[self.variables[batch]]
            up = self.fields[batch] + pull >= least
            spins[self.variables[batch]] = np.where(up, choices[batch], -choices[batch])
        return (spins > 0).astype(np.int8)

    def project(self, x: np.ndarray) -> np.ndarray:
        return x[self.kept]

    def losses(self, whole: np.ndarray) -> np.ndarray:
        """The score that `whole` would lose if each removed variable went against its choice.

        Those that were removed before it choose again. This holds up to the first that already
        goes against its own.
        """
        lists = self.row_weights, self.row_neighbours, self.row_starts
        rows = csr_array(lists, shape=(len(self.variables), len(whole)))
        return np.abs(self.fields + rows @ (2 * whole.astype(np.int64) - 1))


class _Batch(NamedTuple):
    variables: np.ndarray
    fields: np.ndarray
    neighbours: np.ndarray
    weights: np.ndarray


def nothing_removed(n: int) -> Removals:
    return _collect([], [], np.arange(n))


def presolve(
    graph: csr_array, fields: np.ndarray, spared: np.ndarray | None = None
) -> tuple[csr_array, np.ndarray, Removals]:
    """A smaller problem with the same optima, and the way back. Variables `spared` stay in it."""
    graph, kept, batches = graph.astype(np.int64), np.arange(len(fields)), []
    n, rows = len(fields), []
    may_go = np.ones(n, bool) if spared is None else ~spared
    for _ in range(MAX_ROUNDS):
        before = len(kept)
        for reduce in (_fix_dominated, _remove_leaves_and_chains):
            unreduced = graph
            graph, fields, batch = reduce(graph, fields, may_go[kept])
            if len(batch.variables):
                own = unreduced[batch.variables]
                rows.append(csr_array((own.data, kept[own.indices], own.indptr), (own.shape[0], n)))
                batches.append(
                    batch._replace(
                        variables=kept[batch.variables], neighbours=kept[batch.neighbours]
                    )
                )
                stay = np.delete(np.arange(len(kept)), batch.variables)
                graph, fields, kept = graph[stay][:, stay], fields[stay], kept[stay]
        if before - len(kept) <= LEAST_PROGRESS * before:
            break
    graph.sort_indices()
    return graph, fields, _collect(batches, rows, kept)


def _fix_dominated(
    graph: csr_array, fields: np.ndarray, may_go: np.ndarray
) -> tuple[csr_array, np.ndarray, _Batch]:
    """A field that outweighs all of a variable's couplings decides it.

    One that only equals them does not: fixing that variable would lose some of the optima.
    """
    sizes = row_sums(np.abs(graph.data), graph.indptr)
    dominated = may_go & ((np.abs(fields) > sizes) | (sizes == 0))
    spins = np.where(fields > 0, 1, -1) * dominated
    nobody = np.zeros((dominated.sum(), 2), np.int64)
    batch = _Batch(np.flatnonzero(dominated), fields[dominated], nobody, nobody)
    return graph, fields + graph @ spins, batch


def _remove_leaves_and_chains(
    graph: csr_array, fields: np.ndarray, may_go: np.ndarray
) -> tuple[csr_array, np.ndarray, _Batch]:
    """At its best, a leaf is a field on its neighbour, and a field-free link a coupling of two."""
    degrees = np.diff(graph.indptr)
    removable = may_go & ((degrees == 1) | ((degrees == 2) & (fields == 0)))
    variables = np.flatnonzero(removable)
    places = np.stack([graph.indptr[variables], graph.indptr[variables + 1] - 1], axis=1)
    # Neighbours may not go together. Scrambled ranks let a third of a long chain go at once.
    rank = np.where(removable, np.arange(1, len(fields) + 1) * 2654435761 % 2**32, -1)
    alone = rank[variables] > rank[graph.indices[places]].max(axis=1, initial=-1)
    variables, places = variables[alone], places[alone]
    neighbours, weights, own = graph.indices[places], graph.data[places], fields[variables]
    leaf = degrees[variables] == 1
    weights[leaf, 1] = 0

    first, second = weights[:, 0], np.where(leaf, own, weights[:, 1])
    passed_on = (np.abs(first + second) - np.abs(first - second)) // 2
    fields = fields.copy()
    np.add.at(fields, neighbours[leaf, 0], passed_on[leaf])
    if not leaf.all():
        links = coo_array((passed_on[~leaf], neighbours[~leaf].T), shape=graph.shape)
        graph = (graph + links + links.T).tocsr()
    return graph, fields, _Batch(variables, own, neighbours, weights)


def _collect(batches: list[_Batch], rows: list[csr_array], kept: np.ndarray) -> Removals:
    none, no_pairs = np.zeros(0, np.int64), np.zeros((0, 2), np.int64)
    batches = [_Batch(none, none, no_pairs, no_pairs), *batches]
    variables, fields, neighbours, weights = map(np.concatenate, zip(*batches, strict=True))
    starts = np.cumsum([len(batch.variables) for batch in batches])
    lists = np.zeros(1, np.int32), np.zeros(0, np.int32), none
    if rows:
        stacked = vstack(rows, "csr")
        lists = stacked.indptr, stacked.indices, stacked.data
    return Removals(variables, fields, neighbours, weights, starts, kept, *lists)
