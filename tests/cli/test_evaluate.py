import json


def test_evaluate_prints_the_value_and_says_how_it_read_the_file(command, tmp_path):
    (tmp_path / "q").write_text("3 3\n1 2 3\n2 3 -2\n1 3 1\n")
    (tmp_path / "x").write_text("0\n1\n1\n")
    plain = command("evaluate", "q", "x")
    assert plain.stdout == "4\n"
    assert "read as maxcut" in plain.stderr
    facts = json.loads(command("evaluate", "q", "x", "--format", "biqmac", "--json").stdout)
    assert (facts["value"], facts["sense"]) == (-4, "min")


def test_a_bad_instance_exits_with_2_and_one_message(command, tmp_path):
    (tmp_path / "q").write_text("3 2\n1 2 3\n2 9 1\n")
    result = command("evaluate", "q", "x")
    assert (result.returncode, result.stdout, len(result.stderr.splitlines())) == (2, "", 1)
    assert result.stderr.startswith("error: q, line 3: the index 9")
