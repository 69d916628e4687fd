import json

import pytest
from typer.testing import CliRunner

from ge_qubo.api.loading import load
from ge_qubo.cli import app
from ge_qubo.errors import InputError


def instances(*arguments):
    result = CliRunner().invoke(app, ["instances", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == 0
    return result.stdout


def test_list_shows_values_files_and_generators(tmp_path, monkeypatch):
    monkeypatch.setenv("GE_QUBO_DATA", str(tmp_path))
    monkeypatch.setenv("GE_QUBO_CACHE", str(tmp_path))
    (tmp_path / "G22").touch()
    here, absent = json.loads(instances("list", "G22", "G23", "--json"))["instances"]
    assert (here["best_known"], here["file"], absent["file"]) == (
        13359,
        str(tmp_path / "G22"),
        None,
    )
    assert all(word in instances("list") for word in ("20446407", "not fetched", "glass:n=N"))
    with pytest.raises(InputError, match="Did you mean gset"):
        instances("list", "gsett")


def test_generate_writes_to_a_file_or_standard_output(tmp_path):
    call, path = "colouring:n=9,seed=4", tmp_path / "c.qplib"
    assert json.loads(instances("generate", call, "-o", path, "--json"))["format"] == "qplib"
    assert load(path).fingerprint == load(call).fingerprint
    assert instances("generate", call) == path.read_text()


def test_generate_refuses_a_name_that_would_be_misread(tmp_path):
    with pytest.raises(InputError, match="written as maxcut"):
        instances("generate", "torus:rows=3", "-o", tmp_path / "t.sparse")
    assert not list(tmp_path.iterdir())
