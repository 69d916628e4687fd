"""Terms over users' own labels, from dictionaries and graphs, turned into numbered entries."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain, count
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from scipy.sparse import issparse

from ge_qubo.errors import InputError
from ge_qubo.problem.coefficients import as_numbers
from ge_qubo.problem.frames import frame_entries, is_frame, is_list_frame, is_series, series_dict
from ge_qubo.problem.list_columns import check_no_lookalikes
from ge_qubo.problem.terms import Terms, term_blocks

T = TypeVar("T")
Term: TypeAlias = tuple[Hashable, Hashable, Any]


class Numbered(NamedTuple):
    labels: Sequence[Hashable]
    rows: np.ndarray
    columns: np.ndarray
    weights: np.ndarray


def first_seen(items: Iterable[T]) -> tuple[list[T], np.ndarray]:
    """The distinct items in order of appearance, and the place of each item among them."""
    places: dict[T, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(places.__getitem__, items), np.int32)
    return list(places), codes


def number_terms(terms: Sequence[Term], order: Iterable[Hashable] | None = None) -> Numbered:
    """Number the variables in `order`; without one, integers by size and others as they appear."""
    ends = chain.from_iterable(map(itemgetter(0, 1), terms))
    labels, places = _number_labels(ends, order)
    weights = as_numbers([term[2] for term in terms], lambda k: f"entry {terms[k][:2]!r}")
    return Numbered(labels, places[0::2], places[1::2], weights)


def _number_labels(
    uses: Iterable[Hashable], order: Iterable[Hashable] | None = None
) -> tuple[tuple[Hashable, ...], np.ndarray]:
    """The labels, ordered as `number_terms` says, and the place of each use among them."""
    try:
        known = [] if order is None else list(order)
        labels, places = first_seen(chain(known, uses))
    except TypeError as error:
        raise InputError(f"labels must be hashable, such as numbers or tuples: {error}") from None
    if order is None and _are_integers(labels):
        rising = sorted(range(len(labels)), key=labels.__getitem__)  # type: ignore[arg-type]
        labels, places = [labels[k] for k in rising], np.argsort(rising).astype(np.int32)[places]
    return tuple(labels), places[len(known) :]


def _are_integers(labels: Iterable[Hashable]) -> bool:
    return all(issubclass(kind, int | np.integer) for kind in set(map(type, labels)))


def _number_columns(heads: np.ndarray, tails: np.ndarray, weights: np.ndarray) -> Numbered:
    """As `number_terms`. An array with real weights holds its vertex numbers as floats."""
    if heads.dtype.kind == tails.dtype.kind and heads.dtype.kind in "iuf":
        labels, places = np.unique(np.concatenate([heads, tails]), return_inverse=True)
        if (np.abs(labels) < 2**63).all() and not (labels % 1).any():
            checked = as_numbers(weights, lambda k: f"entry {int(heads[k]), int(tails[k])}")
            rows, columns = np.split(places, 2)
            return Numbered(tuple(labels.astype(int).tolist()), rows, columns, checked)
    ends = (map(_whole, column.tolist()) for column in (heads, tails))
    return number_terms(list(zip(*ends, weights.tolist(), strict=True)))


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
        if not isinstance(key, (tuple, frozenset)):
            raise InputError(f"the key {key!r:.40} is no tuple of labels; a linear term is (v,)")
    labels, factors = _number_labels(chain.from_iterable(terms))
    if not _are_integers(labels):
        # A set's order changes from one process to the next, and with it would a seed's result.
        keys = (key if isinstance(key, tuple) else sorted(key, key=repr) for key in terms)
        labels, factors = _number_labels(chain.from_iterable(keys))
    degrees, weights = np.fromiter(map(len, terms), int), np.fromiter(terms.values(), object)
    return labels, term_blocks(factors, degrees, weights, np.zeros_like(degrees))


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
        numbered = _number_columns(*frame_entries(graph, weight))
        check_no_lookalikes(() if _are_integers(numbered.labels) else numbered.labels)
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
    if graph.ndim == 2 and graph.shape[1] in (2, 3) and graph.dtype != object:
        heads, tails, *weights = np.asarray(graph).T
        return _number_columns(heads, tails, weights[0] if weights else np.ones(len(graph)))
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
