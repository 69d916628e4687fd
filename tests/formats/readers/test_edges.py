import pytest

from ge_qubo.errors import InputError
from tests.formats.samples import optimum


def test_edges_without_weights_count_once(read):
    assert read("source,target / 1,2 / 2,3", "a.edges").problem.evaluate([0, 1, 0]) == 2


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ("0 1 {'weight': 7} / 1 2 {'weight': 3}", 10),
        ("0 1 {} / 1 2 {}", 2),
        ("a,b,{'colour': 'red, dark', 'weight': np.float64(7.5)} / b,c,{}", 8.5),
        ("(0, 0) (0, 1) {} / (0, 1) (1, 1) {}", 2),
        ("c d {'weight': 7} / c e {'weight': 3}", 10),
    ],
)
@pytest.mark.parametrize("name", ["a.edges", "a.txt"])
def test_networkx_attributes(read, content, value, name):
    assert optimum(read(content, name).problem) == value


def test_a_first_line_that_can_or_cannot_be_sizes(read):
    assert read("5 6 / 1 2 / 2 3", "a.edges").problem.pair_count == 3
    with pytest.raises(InputError, match=r"line 2: .*sizes.*--format maxcut"):
        read("3 2 / 1 2 5 / 2 3 1", "a.edges")
