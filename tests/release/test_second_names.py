"""Two campaigns of the second release, whose plugin calls its components BLS and EXACT.

The winner of `clashing` uses both. That of `prefixed` is the built-in BLS, stored as BUILTIN-BLS.
"""

import pytest

import ge_qubo as gq

TORUS = "torus:rows=6,weights=one"


@pytest.mark.parametrize(
    ("folder", "structure"), [("clashing", "EXACT(BLS(STS))"), ("prefixed", "BUILTIN-BLS")]
)
def test_a_campaign_whose_plugin_clashes_opens_whole(output, folder, structure):
    campaign = gq.open_campaign(f"second/{folder}")
    assert (campaign.runs, campaign.finished) == (20, True)
    assert {candidate.structure for candidate in campaign.candidates} == {structure}
    assert campaign.winning_candidate.genotype and len(campaign.logbook) > 0
    assert campaign.verdict.choice and "BLS(" in campaign._repr_html_()
    assert (campaign.to_frame().purpose == "train").sum() == 20
    assert structure in campaign.report().read_text("utf-8")
    assert "Derivation" in output(f"show second/{folder} --genotype")


def test_text_with_the_prefix_runs_as_the_built_in_component(saved):
    text = (saved / "second/prefixed/winner.alg").read_text()
    assert text.startswith("BUILTIN-BLS(")
    problem = gq.load("torus:rows=12")
    expected = gq.solve(problem, text.removeprefix("BUILTIN-"), work=1e6)
    for algorithm in (text, "second/prefixed", gq.open_campaign("second/prefixed").winner):
        assert gq.solve(problem, algorithm, work=1e6).x.tolist() == expected.x.tolist()
    options = {"runs": 20, "work": 1e5, "repeats": 1, "jobs": 1}
    heir = gq.design(
        train=problem, grammar="<a> ::= LS(BI)", start_from="second/prefixed", **options
    )
    assert "BLS" in {candidate.structure for candidate in heir.candidates}


def test_a_clashing_winner_says_what_to_rename_and_then_runs(saved, command, output):
    folder = saved / "second/clashing"
    with pytest.raises(gq.InputError, match=r"Rename it in copies of own\.py and winner\.alg"):
        gq.solve(gq.load(TORUS), gq.open_campaign(folder).winner)
    for plugins in ([], ["--plugin", folder / "plugins/own.py"]):
        done = command("solve", TORUS, "-a", folder, *plugins)
        assert done.returncode == 2 and "Rename" in done.stderr

    for file in (folder / "plugins/own.py", folder / "winner.alg"):  # the upgrade step
        renamed = file.read_text().replace("EXACT", "MY-EXACT").replace("BLS", "MY-BLS")
        (saved / file.name).write_text(renamed)
    facts = output(f"solve {TORUS} -a winner.alg --plugin own.py --work 1e7 --json")
    assert facts["value"] == 72 and facts["algorithm"].startswith("MY-EXACT(MY-BLS(STS(")
