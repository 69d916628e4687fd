import pytest

from ge_qubo.catalogue.generators import generate
from ge_qubo.errors import InputError
from ge_qubo.formats.writing import open_for_writing, write_problem


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (path := tmp_path / "x").write_text("old")
    with pytest.raises(InputError, match="No space"), open_for_writing(path) as file:
        file.write(b"new")
        raise OSError(28, "No space left on device")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_polynomial_is_refused(tmp_path):
    with pytest.raises(InputError, match="higher orders"):
        write_problem(tmp_path / "a", generate("polynomial:n=9"))
