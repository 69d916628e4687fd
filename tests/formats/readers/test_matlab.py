import io

import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

from ge_qubo.errors import InputError
from tests.formats.samples import optimum

Q = np.array([[-1, 3], [0, -2]])


def mat(variables, **options):
    savemat(buffer := io.BytesIO(), variables, **options)
    return buffer.getvalue()


@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}])
def test_a_matrix_with_its_offset(read, options):
    assert optimum(read(mat({"n": 2, "Q": Q, "offset": 10}, **options), "q.mat").problem) == 8


def test_a_graph_of_the_suitesparse_collection(read):
    content = mat({"Problem": {"name": "G0", "A": sparse.csc_array([[0.0, 5], [5, 0]])}})
    assert optimum(read(content, "g.mat", "maxcut").problem) == 5


def test_what_cannot_be_read_says_how_to_save_it(read):
    with pytest.raises(InputError, match=r"'Q', 'c'.*matrix alone"):
        read(mat({"Q": Q, "c": [1, 2]}))
    with pytest.raises(InputError, match="-v7"):
        read(b"MATLAB 7.3 MAT-file")
