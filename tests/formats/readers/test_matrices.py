import pytest

from ge_qubo.errors import InputError
from tests.formats.samples import MARKET, optimum


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ("0 7 2 0 / 7 0 1 1 / 2 1 0 3 / 0 1 3 0", 13),
        ("4 / 0 7 2 0 / 7 0 1 1 / 2 1 0 3 / 0 1 3 0", 13),
        ("0 5 1 / 5 0 2 / 1 2 0", 7),
        ("0 5 1 / 0 0 2 / 0 0 0", 7),
        (f"{MARKET} unsigned-integer symmetric / 2 2 1 / 2 1 5", 5),
    ],
)
def test_an_adjacency_matrix_as_text(read, content, value):
    assert optimum(read(content, format="maxcut").problem) == value


def test_three_edges_do_not_pass_for_an_adjacency_matrix(read):
    with pytest.raises(InputError, match="--format edges"):
        read("0 1 5 / 1 2 3 / 0 2 1", format="maxcut")
