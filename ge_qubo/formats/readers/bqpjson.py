"""Los Alamos's bqpjson: scale * (offset + linear terms + quadratic terms)."""

from ge_qubo.errors import InputError
from ge_qubo.formats.text.entries import Entries
from ge_qubo.formats.text.source import Source, json_member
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
        tail, head = json_member(term, "id_tail"), json_member(term, "id_head")
        terms.append((tail, head, json_member(term, "coeff")))
        if tail == head:
            raise InputError(f"the quadratic term {term!r:.80} joins a variable to itself")
    labels, *parts = number_terms(terms, order=ids)
    if len(set(ids)) < len(ids):
        raise InputError("`variable_ids` names a variable twice")
    if len(labels) > len(ids):
        raise InputError(f"a term uses {labels[len(ids)]!r:.40}, which is not in `variable_ids`")

    scale = as_number(document.get("scale", 1), "`scale`")
    offset = scale * as_number(document.get("offset", 0), "`offset`")
    entries = Entries(*parts).scaled(scale, source.notes)
    return entries.problem(len(ids), [], kind=_DOMAINS[domain], offset=offset, labels=labels)
