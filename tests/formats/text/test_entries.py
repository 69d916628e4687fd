import pytest

from ge_qubo.errors import InputError


def test_large_integers_are_read_exactly(read):
    assert read(f"2 1 / 1 2 {2**60 + 1}").problem.evaluate([0, 1]) == 2**60 + 1


def test_a_fault_deep_in_a_long_file_has_its_line(read):
    lines = ["9 300000", *["1 2 3"] * 300_000]
    lines[250_000] = "1 2 x"
    with pytest.raises(InputError, match="line 250001: 'x'"):
        read("\n".join(lines))
