"""numpy's .npy and .npz files, scipy's sparse matrices among them. Nothing is unpickled."""

import io
import math
import mmap
import zipfile

import numpy as np
from numpy.lib import format as npy
from scipy import sparse

from ge_qubo.errors import InputError
from ge_qubo.formats.text.compression import NUMPY_MAGIC, check_unpacked_size
from ge_qubo.formats.text.source import Source, read_by
from ge_qubo.problem.limits import check_size

ZIP_MAGIC = b"PK\x03\x04"


def holds_arrays(source: Source) -> bool:
    return source.starts_with(NUMPY_MAGIC) or source.starts_with(ZIP_MAGIC)


def read_array(source: Source) -> np.ndarray | sparse.sparray:
    """The one dense or sparse array in the file."""
    with read_by("numpy"):
        return _read_npy(source.raw) if source.starts_with(NUMPY_MAGIC) else _read_npz(source)


def _read_npy(content: bytes | mmap.mmap) -> np.ndarray:
    """The array as a view of the content.

    numpy.load would allocate whatever size the header claims, even in a damaged file.
    """
    head = io.BytesIO(content[: 2**16])
    major, _ = npy.read_magic(head)
    read_header = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
    shape, by_columns, dtype = read_header(head)
    if dtype.hasobject:
        raise InputError("the array holds pickled objects; save it as numbers, with .astype(float)")
    if math.prod(shape) * dtype.itemsize != len(content) - head.tell():
        raise InputError(f"the file's size does not fit its shape {shape}; save it again")
    flat = np.frombuffer(content, dtype, offset=head.tell())
    return flat.reshape(shape, order="F" if by_columns else "C")


def _read_npz(source: Source) -> np.ndarray | sparse.sparray:
    with zipfile.ZipFile(io.BytesIO(source.raw)) as archive:
        names = archive.namelist()
        if not all(name.endswith(".npy") for name in names):
            raise InputError(
                "this is a zip archive or a workbook; unpack it, or save the sheet as CSV"
            )
        check_unpacked_size(sum(item.file_size for item in archive.infolist()), source.path)
        arrays = {name.removesuffix(".npy"): _read_npy(archive.read(name)) for name in names}
    if {"format", "shape", "data"} <= arrays.keys():
        check_size(int(arrays["shape"].max()), arrays["data"].size)
        matrix = sparse.load_npz(io.BytesIO(source.raw))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)  # scipy's C code trusts the indices
        return matrix
    if len(arrays) != 1:
        raise InputError(f"the archive holds the arrays {list(arrays)}; save the matrix alone")
    return arrays.popitem()[1]
