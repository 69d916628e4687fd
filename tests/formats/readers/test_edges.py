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


@pytest.mark.parametrize("name", ["a.csv", "a.txt", "a"])
@pytest.mark.parametrize(
    "header", ["source,target,weight", "Trips / From,To,Cost", "Node 1,Node 2,w"]
)
@pytest.mark.parametrize("delimiter", ",;\t ")
def test_a_header_that_names_a_graphs_ends_needs_no_format(read, name, header, delimiter):
    content = f"{header} / a,b,1 / b,c,1 / c,a,1 / c,d,1".replace(",", delimiter)
    problem, format, _ = read(content, name)
    assert (format, optimum(problem)) == ("edges", 3)


def test_a_matrix_may_have_variables_called_source_and_target(read):
    problem, format, _ = read(",source,target / source,-1,3 / target,0,-2", "a.csv")
    assert (format, optimum(problem)) == ("matrix", -2)
