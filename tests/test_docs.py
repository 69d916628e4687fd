import re
from pathlib import Path

import pytest

from docs.write_components import PAGE, reference

ROOT = Path(__file__).parents[1]


def test_the_component_reference_is_current():
    assert PAGE.read_text(encoding="utf-8") == reference(), "run python docs/write_components.py"


@pytest.mark.parametrize(
    "page",
    [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("experiments/**/*.md")],
    ids=lambda p: str(p.relative_to(ROOT)),
)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
