"""MATLAB's .mat files up to version 7, which scipy reads."""

import io
import warnings
from typing import Any

import numpy as np
from scipy.sparse import issparse

from ge_qubo.errors import InputError
from ge_qubo.formats.text.source import Source, read_by
from ge_qubo.problem.coefficients import as_number
from ge_qubo.problem.limits import check_dense_size, check_size


def is_matlab(source: Source) -> bool:
    """Version 4 has no signature, but starts with a small binary number."""
    is_version_4 = source.suffix == ".mat" and source.raw[2:4] == b"\0\0"
    return is_version_4 or source.starts_with(b"MATLAB ")


def read_matlab(source: Source) -> tuple[Any, int | float]:
    """The file's one matrix, and the scalar `offset` if there is one."""
    variables = _variables(source)
    scalars = [name for name, value in variables.items() if value.shape == (1, 1)]
    matrices = [name for name in variables if name not in scalars] or scalars
    if len(matrices) != 1:
        cure = "save the matrix alone, as with save('q.mat', 'Q')"
        raise InputError(f"the file holds the arrays {matrices!r:.80}; {cure}")
    matrix = variables.pop(matrices[0])
    source.notes.append(f"the variable {matrices[0]}")
    offset = as_number(variables.pop("offset")[0, 0], "`offset`") if "offset" in variables else 0
    if unknown := [name for name, value in variables.items() if value[0, 0] != matrix.shape[0]]:
        cure = "call a constant `offset`, and save nothing else beside the matrix"
        raise InputError(f"{', '.join(unknown):.60} may be part of the problem; {cure}")
    return matrix, offset


def _variables(source: Source) -> dict[str, Any]:
    """The numeric arrays, by name."""
    from scipy.io import loadmat, whosmat  # late: most runs need none of scipy.io

    if source.starts_with(b"MATLAB 7.3"):
        raise InputError("version 7.3 cannot be read; save it with save('q.mat', 'Q', '-v7')")
    with read_by("scipy"), warnings.catch_warnings(action="error", category=RuntimeWarning):
        for _, shape, kind in whosmat(io.BytesIO(source.raw)):
            (check_size if kind == "sparse" else check_dense_size)(min(shape))
        variables = loadmat(io.BytesIO(source.raw))
        # The SuiteSparse collection keeps its matrix as Problem.A.
        if "A" in (getattr(variables.get("Problem"), "dtype", np.dtype(int)).names or ()):
            variables = {"Problem.A": variables["Problem"]["A"].item()}
        for value in variables.values():
            if hasattr(value, "check_format"):
                value.check_format(full_check=True)  # scipy's C code trusts the indices
    return {
        name: value
        for name, value in variables.items()
        if not name.startswith("__") and (issparse(value) or value.dtype.kind not in "US")
    }
