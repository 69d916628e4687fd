"""The manual's examples of solving print what their comments say."""

import re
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
