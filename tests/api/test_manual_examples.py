"""The manual's examples of solving print what their comments say."""

import re
import textwrap
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"
EXAMPLES = {
    f"{page}-{number}": code
    for page in ("constraints", "dimod", "solving")
    for number, code in enumerate(
        re.findall(r"```python\n(.*?)```", (DOCS / f"{page}.md").read_text("utf-8"), re.DOTALL), 1
    )
}


@pytest.mark.parametrize("code", EXAMPLES.values(), ids=EXAMPLES)
def test_an_example_prints_what_it_says(code, capsys):
    exec(code, {})
    promised = [line.partition("  # ")[2] for line in code.split("\n") if line.startswith("print(")]
    for promise, line in zip(promised, capsys.readouterr().out.splitlines(), strict=True):
        assert line == promise or not promise


def test_the_tutorial_runs_from_its_model_to_its_winner(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    steps = re.findall(r"```python\n(.*?)```", (DOCS / "tutorial.md").read_text("utf-8"), re.DOTALL)
    example = (DOCS.parent / "examples" / "exams.py").read_text("utf-8")
    assert steps[0] in example
    assert textwrap.indent(steps[2], "    ") in example

    brief = "\n".join(steps).replace("runs=1000, work=5e7", "runs=30, work=5e6, repeats=1, jobs=1")
    exec(brief.replace("range(12)", "range(5)"), {})
    assert (tmp_path / "runs/exams/winner.alg").read_text().split("(")[0] in capsys.readouterr().out
