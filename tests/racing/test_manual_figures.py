import json
from collections import Counter

from ge_qubo.racing.elimination import RULES


def test_the_manual_gives_friedmans_share_of_all_eliminations(request):
    root = request.config.rootpath
    campaigns = (root / "experiments/results/families.jsonl").read_text("utf-8").splitlines()
    fates = sum((Counter(json.loads(line)["fates"]) for line in campaigns), Counter())
    total, tested = sum(fates[rule] for rule in RULES), fates["friedman"]
    page = " ".join((root / "docs/search.md").read_text("utf-8").split())
    assert (
        f"{tested} of {total:,}, or {tested / total:.1%}, and the screen {fates['screen']:,}"
        in page
    )
