"""dimod's binary quadratic models, as JSON and as binary files, and its constrained ones."""

import io
import json
import zipfile
from collections.abc import Hashable
from typing import Any

import numpy as np

from ge_qubo.errors import InputError
from ge_qubo.formats.text.compression import check_unpacked_size
from ge_qubo.formats.text.entries import Entries
from ge_qubo.formats.text.source import Source, json_member, read_by
from ge_qubo.problem.coefficients import as_numbers
from ge_qubo.problem.limits import check_size
from ge_qubo.problem.problem import Kind, Problem

BQM_MAGIC, CQM_MAGIC = b"DIMODBQM", b"DIMODCQM"


def read_bqm(source: Source) -> Problem:
    is_binary = source.starts_with(BQM_MAGIC) or source.starts_with(CQM_MAGIC)
    return _read_binary(source) if is_binary else _read_json(source.json)


def kind_of(vartype: str) -> Kind:
    name = vartype.strip().upper().removeprefix("VARTYPE.")
    if name not in ("BINARY", "SPIN"):
        raise InputError(f"the vartype must be BINARY or SPIN, not {vartype!r:.40}")
    return "qubo" if name == "BINARY" else "ising"


def _read_json(document: Any) -> Problem:
    if json_member(document, "type", str) != "BinaryQuadraticModel":
        raise InputError(
            f"a {document['type']:.60} is not a BinaryQuadraticModel; convert it with dimod first"
        )
    keys = ("linear_biases", "quadratic_head", "quadratic_tail", "quadratic_biases")
    labels = [_label(label) for label in json_member(document, "variable_labels", list)]
    linear, heads, tails, weights = (json_member(document, key, list) for key in keys)
    if len(set(labels)) != len(labels):
        raise InputError("`variable_labels` names a variable twice")
    if len(linear) != len(labels) or not len(heads) == len(tails) == len(weights):
        raise InputError("the lists of labels, biases, heads and tails do not match in length")
    heads = as_numbers(heads, lambda k: f"`quadratic_head`[{k}]")
    tails = as_numbers(tails, lambda k: f"`quadratic_tail`[{k}]")
    joins = (heads != tails) & np.isin([heads, tails], np.arange(len(labels))).all(axis=0)
    if not joins.all():
        k = int(joins.argmin())
        raise InputError(f"the interaction ({heads[k]}, {tails[k]}) does not join two variables")
    linear = as_numbers(linear, lambda k: f"the bias of {labels[k]!r}")
    weights = as_numbers(weights, lambda k: f"the bias of {labels[heads[k]], labels[tails[k]]!r}")
    kind = kind_of(json_member(document, "variable_type", str))
    return Problem.from_entries(
        len(labels),
        *Entries(heads, tails, weights).with_linear(linear),
        kind=kind,
        offset=document.get("offset", 0),
        labels=tuple(labels),
    )


def _label(label: Any, depth: int = 0) -> Hashable:
    """JSON has no tuples, so dimod writes them as lists."""
    if isinstance(label, dict) or depth > 50:
        raise InputError("a label must be a number, a string or a list of those")
    return tuple(_label(part, depth + 1) for part in label) if isinstance(label, list) else label


def _read_binary(source: Source) -> Problem:
    try:
        import dimod
    except ImportError:
        raise InputError("reading this file needs dimod: pip install 'ge-qubo[dimod]'") from None
    raw = bytes(source.raw)
    with read_by("dimod"):
        if source.starts_with(CQM_MAGIC):
            with zipfile.ZipFile(io.BytesIO(raw)) as archive:
                check_unpacked_size(sum(part.file_size for part in archive.infolist()), source.path)
                if damaged := archive.testzip():
                    raise ValueError(f"its part {damaged} is damaged")
            return Problem.from_cqm(dimod.ConstrainedQuadraticModel.from_file(io.BytesIO(raw)))
        _check_indices(raw)
        bqm = dimod.BinaryQuadraticModel.from_file(io.BytesIO(raw))
    return Problem.from_bqm(bqm)


def _check_indices(raw: bytes) -> None:
    """Raise ValueError on an index out of range, with which dimod would crash the process."""
    start = 14 + int.from_bytes(raw[10:14], "little")  # after the magic, version and JSON header
    header = json.loads(raw[14:start])
    n, m = header["shape"]
    check_size(n, m)
    bias = np.dtype(header["dtype"])
    start += bias.itemsize  # the offset
    rows = np.frombuffer(raw, [("start", header["ntype"]), ("bias", bias)], n, start)
    pairs = np.frombuffer(
        raw, [("index", header["itype"]), ("bias", bias)], 2 * m, start + rows.nbytes
    )
    starts = np.append(rows["start"].astype(np.int64), 2 * m)
    in_range = (pairs["index"] >= 0) & (pairs["index"] < n)
    if starts[0] or (np.diff(starts) < 0).any() or not in_range.all():
        raise ValueError("an index is out of range")
