"""Terms over users' own labels, from dictionaries and graphs, turned into numbered entries."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from scipy.sparse import issparse

from ge_qubo.errors import InputError
from ge_qubo.problem.coefficients import as_numbers
from ge_qubo.problem.frames import frame_entries, is_frame, is_list_frame, is_series, series_dict
from ge_qubo.problem.list_columns import check_no_lookalikes
from ge_qubo.problem.terms import Terms

Term: TypeAlias = tuple[Hashable, Hashable, Any]


class Numbered(NamedTuple):
    labels: Sequence[Hashable]
    rows: np.ndarray
    columns: np.ndarray
    weights: np.ndarray


def number_terms(terms: Sequence[Term], order: Iterable[Hashable] | None = None) -> Numbered:
    """Number the variables in `order`; without one, integers by size and others as they appear."""
    try:
        ends = chain.from_iterable(term[:2] for term in terms)
        labels: list[Any] = list(dict.fromkeys(chain(() if order is None else order, ends)))
    except TypeError as error:
        raise InputError(f"labels must be hashable, such as numbers or tuples: {error}") from None
    if order is None and all(isinstance(label, int | np.integer) for label in labels):
        labels.sort()
    index = {label: position for position, label in enumerate(labels)}
    return Numbered(
        tuple(labels),
        np.fromiter((index[term[0]] for term in terms), np.int32, len(terms)),
        np.fromiter((index[term[1]] for term in terms), np.int32, len(terms)),
        as_numbers([term[2] for term in terms], lambda k: f"entry {terms[k][:2]!r}"),
    )


def dict_terms(coefficients: Mapping[Any, Any]) -> list[Term]:
    """The terms of {(u, v): w}, or of a Series whose index holds such pairs."""
    if is_series(coefficients):
        coefficients = series_dict(coefficients)
    if not isinstance(coefficients, Mapping):
        found = type(coefficients).__name__
        raise InputError(f"expected a dictionary such as {{(0, 1): 2.0}}, not a {found}")
    for key in coefficients:
        if not isinstance(key, tuple) or len(key) != 2:
            raise InputError(
                f"the key {key!r} is not a pair of labels; a QUBO's terms are at most quadratic, "
                "and a linear one is written (v, v). For any order, use Problem.from_polynomial"
            )
    return [(u, v, weight) for (u, v), weight in coefficients.items()]


def polynomial_terms(terms: Any) -> tuple[Sequence[Hashable], list[Terms]]:
    """The labels and terms of {(u, v, ...): w}. Variables are ordered as by `number_terms`."""
    if not isinstance(terms, Mapping):
        found = type(terms).__name__
        raise InputError(f"expected a dictionary such as {{(0, 1, 2): 2.0}}, not a {found}")
    for key in terms:
        if not isinstance(key, tuple | frozenset):
            raise InputError(f"the key {key!r:.40} is no tuple of labels; a linear term is (v,)")
    # A set's order changes from one process to the next, and with it would a seed's result.
    keys = [key if isinstance(key, tuple) else sorted(key, key=repr) for key in terms]
    labels = number_terms([(u, u, 0) for u in dict.fromkeys(chain(*keys))]).labels
    index = {label: position for position, label in enumerate(labels)}
    listed = zip(keys, terms.values(), strict=True)
    return labels, Terms.listed(([index[u] for u in key], weight, 0) for key, weight in listed)


def is_networkx(graph: Any) -> bool:
    return hasattr(graph, "nodes") and hasattr(graph, "edges") and not is_frame(graph)


def is_adjacency(graph: Any) -> bool:
    """Whether a graph is given as a matrix, and not as rows of edges.

    An array must be square and symmetric with a zero diagonal: two or three edges are square too.
    """
    if issparse(graph):
        return True
    if is_frame(graph):
        if is_list_frame(graph):
            return False
        # Two or three edges fill a square too, so a small frame must show more than its shape.
        n = len(graph)
        same_labels = set(map(str, graph.columns)) == set(map(str, graph.index))
        if graph.shape[1] - n in (0, 1) and (n > 3 or (same_labels and list(graph) != [*range(n)])):
            return True
        graph = graph.to_numpy()
    if isinstance(graph, list) and all(
        isinstance(row, list) and len(row) == len(graph) for row in graph
    ):
        graph = np.array(graph, dtype=object)
    if not isinstance(graph, np.ndarray) or graph.ndim != 2 or not graph.size:
        return False
    return np.array_equal(graph, graph.T) and not graph.diagonal().any()


def graph_terms(graph: Any, weight: str) -> Numbered:
    """The edges of a graph object, a list of (u, v) or (u, v, w), {(u, v): w} or a frame."""
    if is_frame(graph):
        terms = [(_whole(u), _whole(v), w) for u, v, w in frame_entries(graph, weight)]
        check_no_lookalikes((numbered := number_terms(terms)).labels)
        return numbered
    if hasattr(type(graph), "weighted_edge_list"):  # rustworkx, whose edges may carry None
        listed = (edge[:2] if edge[2] is None else edge for edge in graph.weighted_edge_list())
        return number_terms([_edge(edge, weight) for edge in listed], order=graph.node_indices())
    if is_networkx(graph):
        return number_terms(list(graph.edges(data=weight, default=1)), order=graph.nodes)
    if isinstance(graph, Mapping) or is_series(graph):
        return number_terms(dict_terms(graph))
    if isinstance(graph, str) or not isinstance(graph, Iterable):
        raise InputError(f"expected a networkx graph or a list of edges, not {graph!r:.40}")
    if not isinstance(graph, np.ndarray):
        return number_terms([_edge(edge, weight) for edge in graph])
    # An array with real weights holds its vertex numbers as floats.
    edges = (_edge(edge, weight) for edge in graph.tolist())
    return number_terms([(_whole(u), _whole(v), value) for u, v, value in edges])


def _whole(label: Hashable) -> Hashable:
    return int(label) if isinstance(label, float) and label.is_integer() else label


def _edge(edge: Any, weight: str) -> Term:
    match edge:
        case (u, v):
            return u, v, 1
        case (u, v, Mapping() as attributes):
            return u, v, attributes.get(weight, 1)
        case (u, v, value):
            return u, v, value
    raise InputError(
        f"an edge is (u, v) or (u, v, weight), not {edge!r:.40}; for an adjacency matrix that is "
        'not symmetric with a zero diagonal, use load(matrix, format="maxcut")'
    )
