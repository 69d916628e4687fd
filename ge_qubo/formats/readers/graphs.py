"""GraphML and GML, which networkx reads, as Max-Cut."""

import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.formats.text.entries import Entries
from ge_qubo.formats.text.lines import is_number, parse_number
from ge_qubo.formats.text.source import Source, read_by
from ge_qubo.problem.coefficients import as_numbers
from ge_qubo.problem.labelled import number_terms
from ge_qubo.problem.list_columns import is_identifier
from ge_qubo.problem.problem import Problem


def read_graphml(source: Source) -> Problem:
    def parse(networkx: Any, text: str) -> Any:
        if len(re.findall(r"<graph[\s>]", text)) > 1:
            raise InputError("the file holds several graphs; save one alone")
        # The text is decoded already, so the encoding that it declares no longer holds.
        return networkx.parse_graphml(re.sub(r"^\s*<\?xml.*?\?>", "", text), force_multigraph=True)

    return _read_with_networkx(source, parse)


def read_gml(source: Source) -> Problem:
    def parse(networkx: Any, text: str) -> Any:
        graph = networkx.parse_gml(text, label=None)
        names = dict(graph.nodes(data="label"))
        distinct = None not in names.values() and len(set(names.values())) == len(names)
        return networkx.relabel_nodes(graph, names) if distinct else graph

    return _read_with_networkx(source, parse)


def _read_with_networkx(source: Source, parse: Callable[[Any, str], Any]) -> Problem:
    try:
        import networkx
    except ImportError:
        raise InputError("this file needs networkx: pip install 'ge-qubo[networkx]'") from None
    with read_by("networkx"), warnings.catch_warnings(action="ignore"):
        graph = parse(networkx, source.decoded)
    edges = list(graph.edges(data=True))
    defaults = graph.graph.get("edge_default")
    attributes = [(defaults if isinstance(defaults, dict) else {}) | data for _, _, data in edges]
    weights = edge_weights(source, attributes, lambda k: f"the weight of {edges[k][:2]!r}")
    labels, rows, columns, _ = number_terms([(u, v, 0) for u, v, _ in edges], order=graph.nodes)
    if graph.is_directed():
        source.notes.append("the edges' directions are ignored")
    return Entries(rows, columns, weights).graph(labels, source.notes)


def edge_weights(
    source: Source, attributes: Sequence[Mapping[Any, Any]], describe: Callable[[int], str]
) -> np.ndarray:
    """Each edge's attribute `weight`, or `value` as in many GML files. An edge with none counts 1.

    `describe` names the weight of the edge at a position, for the message about a bad one.
    """
    keys = {key for each in attributes for key in each}
    candidates = [key for key in ("weight", "Weight", "WEIGHT", "value") if key in keys]
    if not candidates:
        numeric = {key for each in attributes for key in each if _is_quantity(key, each[key])}
        if numeric:
            raise InputError(
                f"no edge has a `weight`, but there is {', '.join(sorted(map(str, numeric))):.60}; "
                "rename the weights `weight`, or remove these attributes for each edge to count 1"
            )
        source.notes.append("no edge has a `weight`, so each counts 1")
        return np.ones(len(attributes), np.int8)

    key = candidates[0]
    if key != "weight":
        source.notes.append(f"the weights are the attribute `{key}`")
    if lacking := sum(key not in each for each in attributes):
        source.notes.append(f"edges without a weight count 1 ({lacking} of them)")
    weights = [each.get(key, 1) for each in attributes]
    weights = [
        parse_number(w.strip()) if isinstance(w, str) and is_number(w.strip()) else w
        for w in weights
    ]
    return as_numbers(weights, describe)


def _is_quantity(key: Any, value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and not is_identifier(key)
