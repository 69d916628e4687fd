import json

from ge_qubo.algorithms.language.notation import parse


def test_json_holds_the_count_and_samples_that_the_seed_fixes(command):
    first, second = (
        command("grammar", "2018", "--sample", 3, "--seed", 4, "--json", PYTHONHASHSEED=salt)
        for salt in (1, 2)
    )
    answer = json.loads(first.stdout)
    assert answer["structures"] == 3152
    assert len({parse(text) for text in answer["samples"]}) == 3
    assert first.stdout == second.stdout


def test_a_recursive_grammar_is_unbounded_and_drawn_within_the_depth(command, tmp_path):
    (tmp_path / "mine.bnf").write_text("<a> ::= LS(BI) | SEQ(<a>, <a>)")
    lines = command("grammar", "mine.bnf", "--sample", 9, "--depth", 1).stdout.splitlines()
    assert "unbounded" in lines[1]
    assert lines[2:] == ["LS(BI)"] * 9


def test_a_bad_grammar_exits_with_its_line(command, tmp_path):
    (tmp_path / "mine.bnf").write_text("<a> ::= STS\n  | LS(BII)\n")
    finished = command("grammar", "mine.bnf")
    assert finished.returncode == 2
    assert finished.stderr.startswith("error: mine.bnf, line 2: unknown component 'BII'.")
