import io

import numpy as np
import pytest

from ge_qubo.errors import InputError


def test_pickled_arrays_are_never_loaded(read):
    np.save(buffer := io.BytesIO(), np.array([[1]], object))
    with pytest.raises(InputError, match="pickled"):
        read(buffer.getvalue(), "a.npy")


def test_a_sparse_archive_with_wild_indices_is_refused(read):
    parts = {"format": "csr", "shape": (2, 2), "data": [1], "indices": [9], "indptr": [0, 1, 1]}
    np.savez(buffer := io.BytesIO(), **parts)
    with pytest.raises(InputError, match="damaged"):
        read(buffer.getvalue(), "a.npz")
