"""The benchmark's generated files are what it says they are. Nothing is timed here."""

import numpy as np
import pytest

import ge_qubo as gq
from experiments.features import texts
from experiments.features.inputs import cover


@pytest.mark.parametrize(
    ("suffix", "write"),
    [("lp", texts.lp), ("mps", texts.mps), ("opb", texts.opb), ("qplib", texts.qplib_rows)],
)
def test_each_format_holds_the_same_cover(tmp_path, suffix, write):
    (path := tmp_path / f"cover.{suffix}").write_text(write(200))
    problem, (costs, matrix) = gq.load(path), cover(200)
    assert problem.linear.tolist() == costs
    assert np.array_equal(problem.declared.rows.matrix.toarray(), matrix.toarray())
    assert (problem.declared.rows.low == 1).all()
