import pytest

from ge_qubo.errors import InputError
from ge_qubo.text import read_text

TEXT = "# café \u2013 €\nline two\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_way_of_saving_gives_the_same_text(tmp_path, encoding, ending):
    (tmp_path / "a").write_bytes(TEXT.replace("\n", ending).encode(encoding))
    assert read_text(tmp_path / "a") == TEXT


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("text", ["°,°,904\n", "€\t\u2019\t488\n", "Genève,1\n", "é"])
def test_short_texts_are_not_taken_for_another_encoding(tmp_path, text, encoding):
    (tmp_path / "a").write_bytes(f"{text} 1".encode(encoding))
    assert read_text(tmp_path / "a") == f"{text} 1"


def test_a_mix_of_encodings_is_refused_since_one_name_would_become_two(tmp_path):
    (tmp_path / "a").write_bytes("café ".encode() + "café".encode("cp1252"))
    with pytest.raises(InputError, match="not all in one of"):
        read_text(tmp_path / "a")


def test_unreadable_files_name_the_cause(tmp_path):
    (tmp_path / "binary").write_bytes(b"one\ntwo\0\x01\x02")
    (tmp_path / "cut").write_bytes(TEXT.encode("utf-16")[:-1])
    causes = {"binary": "line 2: .*binary", "cut": "UTF-16", "absent": "no such", "": "folder"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name)
