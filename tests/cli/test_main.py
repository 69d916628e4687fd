"""What holds for every command: how it fails, and what it lets through to the terminal."""

import sys

import pytest

from ge_qubo import cli

NAME = "a\x1b]0;b\x07\x9b\rc"
SHOWN = r"a\x1b]0;b\x07\x9b\rc"
GRAPH = "3 3\n1 2 1\n2 3 1\n1 3 1\n"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows allows no such name")
def test_control_characters_in_names_are_printed_as_escapes(command, tmp_path):
    def shown(*arguments, status=0, **environment):
        done = command(*arguments, **environment)
        printed = done.stdout + done.stderr
        assert done.returncode == status, printed
        assert SHOWN in printed and not set(printed) & set("\x1b\x07\x9b")

    (tmp_path / NAME).mkdir()
    (tmp_path / NAME / "G1").write_text(GRAPH)
    (tmp_path / f"{NAME}.mc").write_text(GRAPH)
    (tmp_path / f"{NAME}.alg").write_text("STS")
    (tmp_path / "mine.bnf").write_text("<a> ::= STS(tenure=int[1, 9])")
    (tmp_path / "mine.yaml").write_text(
        "{train: 'torus:rows=3', test: '*.mc', grammar: mine.bnf, runs: 5, work: 1e4, "
        r'baselines: "a\e]0;b\a\x9b\rc.alg"}'
    )
    shown("solve", f"{NAME}.absent", status=2)
    shown("instances", "generate", "torus:rows=3", "-o", f"{NAME}.txt")
    shown("instances", "list", "G1", GE_QUBO_DATA=NAME)
    shown("instances", "fetch", "G1", GE_QUBO_DATA=NAME)
    small = ["--work", "1e4", "--repeats", 2, "--jobs", 1, "--out", f"{NAME}/versus"]
    shown("compare", f"{NAME}.mc", "-a", f"{NAME}.alg", "-a", "LS(BI)", *small)
    shown("design", "mine.yaml", "--jobs", 1, "--out", f"{NAME}/run")
    shown("report", f"{NAME}/run")


def test_a_name_that_the_locale_cannot_encode_is_escaped(command):
    done = command("instances", "generate", "torus:rows=3", "-o", "é.txt", PYTHONIOENCODING="ascii")
    assert done.stdout == "Wrote \\xe9.txt as maxcut.\n"


@pytest.mark.parametrize(
    "error",
    [
        MemoryError(),
        RuntimeError("can't start new thread"),
        ImportError("libm.so: failed to map segment from shared object"),
        OSError(12, "Cannot allocate memory"),
    ],
)
def test_a_lack_of_memory_is_known_in_each_form_and_behind_another_error(error):
    wrapped = OSError("Could not load a library")
    wrapped.__context__ = error
    assert cli._explain(error).startswith("out of memory")
    assert cli._explain(wrapped) == cli._explain(error)


def test_a_bug_keeps_its_traceback():
    assert cli._explain(RuntimeError("something else")) is None


def test_a_campaign_finds_accented_names_under_an_ascii_locale(command, tmp_path):
    (tmp_path / "é.mc").write_text(GRAPH)
    (tmp_path / "é.bnf").write_text("<a> ::= STS(tenure=int[1, 9])")
    (tmp_path / "mine.yaml").write_text("train: é.mc\ngrammar: é.bnf\nwork: 1e4", "utf-8")
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": 0, "PYTHONCOERCECLOCALE": 0}
    done = command("design", "mine.yaml", "--runs", 5, "--jobs", 1, **ascii_locale)
    assert done.returncode == 0, done.stderr
    assert "é.mc" in (tmp_path / "runs/mine/tables/training_runs.csv").read_text("utf-8")
