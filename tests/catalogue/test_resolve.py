import shutil

import pytest

from ge_qubo.api.loading import load
from ge_qubo.catalogue.known import select
from ge_qubo.catalogue.resolve import load_instance
from ge_qubo.errors import InputError


def test_a_standard_dense_instance_needs_no_file():
    instance = load_instance("P3000.1")
    problem = instance.problem
    assert (instance.name, instance.best_known) == ("p3000.1", 3931583)
    assert [problem.linear[0], *problem.pairs[0, 1:7]] == [-52, 0, 0, 57, 0, 62, -4]


def test_best_known_values_follow_content_and_not_names(data, tmp_path, monkeypatch, caplog):
    shutil.copy(data / "gset/G11", tmp_path / "mine.txt")
    shutil.copy(data / "gset/G12", tmp_path / "G11")
    (tmp_path / "G13.txt").write_text("800 1\n1 2 1\n")
    monkeypatch.setenv("GE_QUBO_DATA", str(tmp_path))
    assert load_instance("mine.txt", base=tmp_path).best_known == 564
    assert load_instance("mine.txt", base=tmp_path, sense="min").best_known is None
    assert load_instance(tmp_path / "G11").best_known == 556
    assert load_instance("G13").best_known is None
    assert "G13 differs" in caplog.text


def test_a_file_wins_over_a_name(tmp_path):
    (tmp_path / "G1").write_text("2 1\n1 2 5\n")
    reading = load_instance("G1", base=tmp_path).reading
    assert "read as maxcut" in reading
    assert "maximise the cut of a graph with 2 variables" in reading


def test_load_takes_options(tmp_path):
    (tmp_path / "a").write_text("2\n1 1\n1 1 5\n2 1\n1 2 4\n")
    problem = load(tmp_path / "a", format="orlib", problem=2, sense="min")
    assert (problem.sense, problem.evaluate([1, 1])) == ("min", 8)
    assert load(problem) is problem


def test_selecting_by_name_pattern_and_family():
    assert [known.name for known in select(["g2", "G8?", "G2"])] == ["G2", "G81"]
    assert [len(select([word])) for word in ("palubeckis", "qplib", "bqp50")] == [21, 23, 10]


@pytest.mark.parametrize(
    ("spec", "options", "message"),
    [
        ("G22", {}, "instances fetch G22"),
        ("p3000.9", {}, "no such file.*Did you mean p3000"),
        ("x" * 5000, {}, "no such file"),
        ("a\0b", {}, "no such file"),
        (".", {}, "folder"),
        ("bqp50.1", {"problem": 2}, "one problem already"),
        ("torus:rows=3", {"format": "coo"}, "for files"),
        ("torus:rows=3", {"sense": "maximum"}, "'min' or 'max'"),
        (3.5, {}, "a model is a Problem"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_what_cannot_be_loaded_says_what_to_do(spec, options, message, monkeypatch):
    monkeypatch.delenv("GE_QUBO_DATA", raising=False)
    with pytest.raises(InputError, match=message):
        load(spec, **options)
