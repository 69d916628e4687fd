import pytest
from matplotlib.figure import Figure

from ge_qubo.analysis.render.drawing import gap_axis


@pytest.mark.parametrize("gaps", [[], [0], [82], [3.2, 3.5], [2.9, 11.7], [0, 0.001, 900]])
def test_an_axis_of_gaps_has_two_ticks_to_read_it_by(gaps):
    axes = Figure().subplots()
    gap_axis(axes, gaps)
    low, high = axes.get_ylim()
    assert all(low <= gap <= high for gap in gaps)
    assert sum(low <= tick <= high for tick in axes.get_yticks()) >= 2
