"""Los Alamos's bqpjson: scale * (offset + linear terms + quadratic terms)."""

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.formats.text.json_members import json_member
from ge_qubo.formats.text.source import Source
from ge_qubo.problem.coefficients import as_number
from ge_qubo.problem.labelled import Term, number_terms
from ge_qubo.problem.problem import Kind, Problem

_DOMAINS: dict[str, Kind] = {"boolean": "qubo", "spin": "ising"}


def read_bqpjson(source: Source) -> Problem:
    document = source.json
    domain = json_member(document, "variable_domain", str).strip().lower()
    if domain not in _DOMAINS:
        raise InputError(f"`variable_domain` must be boolean or spin, not {domain!r:.40}")
    ids = json_member(document, "variable_ids", list)

    terms: list[Term] = []
    for term in json_member(document, "linear_terms", list):
        terms.append((json_member(term, "id"), term["id"], json_member(term, "coeff")))
    for term in json_member(document, "quadratic_terms", list):
        terms.append(
            (json_member(term, "id_tail"), json_member(term, "id_head"), json_member(term, "coeff"))
        )
        if term["id_tail"] == term["id_head"]:
            raise InputError(f"the quadratic term {term!r:.80} joins a variable to itself")
    labels, rows, columns, weights = number_terms(terms, order=ids)
    if len(set(ids)) < len(ids):
        raise InputError("`variable_ids` names a variable twice")
    if len(labels) > len(ids):
        raise InputError(f"a term uses {labels[len(ids)]!r:.40}, which is not in `variable_ids`")

    scale = as_number(document.get("scale", 1), "`scale`")
    offset = scale * as_number(document.get("offset", 0), "`offset`")
    if scale != 1:
        source.notes.append(f"scaled by {scale}, the offset too")
        weights = weights.astype(np.float64) * scale
    return Problem.from_entries(
        len(ids), rows, columns, weights, kind=_DOMAINS[domain], offset=offset, labels=labels
    )
