import pytest

from tests.formats.samples import SHARED_LAYOUT


@pytest.mark.parametrize(
    ("content", "name", "format"),
    [
        ("# vartype=SPIN / p qubo 0 2 0 1 / 0 1 1", "a.coo", "qbsolv"),
        ("# vartype: BINARY / 0 1 1", "a.sparse", "coo"),
        ("# ObjectiveOffset 3 / 1 1 / 1 1 1", "a.txt", "qs"),
        (SHARED_LAYOUT, "A.SPARSE", "biqmac"),
        ("3 2 0 / 1 2 1 / 2 3 1", "a.txt", "maxcut"),
        ("3,2,0 / 2,2,1 / 0,1,1", "a.csv", "matrix"),
        ("1 2 0 / -1 2 1 / 2 3 1", "a.txt", "matrix"),
        ("0 1 2 / 1 0 3 / 2 3 0", "a.txt", "matrix"),
        ("2 1 / 1 2", "a.txt", "matrix"),
        ("7", "a.txt", "matrix"),
        ("1 / 2 3 / 4 5 6 / 7 8 9 1", "a.txt", "matrix"),
        ("1 / 2 1 / 1 2 5", "a.txt", "orlib"),
        ("5 0", "a.txt", "maxcut"),
        ("\\ note / min / x / bin / x / end", "a.txt", "lp"),
    ],
)
def test_marks_come_before_extensions_and_those_before_layout(read, content, name, format):
    assert read(content, name).format == format
