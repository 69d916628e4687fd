"""Designing as in the second release: campaigns from Python, its grammar, and its plugins."""

import subprocess
import sys

import ge_qubo as gq

GRAMMAR = "<start> ::= STS(tenure=int[1, 50]) | SA(hot=real[0.1, 1])"
COLUMNS = """replicate purpose text candidate structure generation origin operator eliminated_by
instance seed budget value violation work seconds work_to_best seconds_to_best error STS.tenure"""
PLUGGED = "ILS(SEQ(OLD-TABU(mode=checked), LS(OLD-LAST)), RANDOM(GAMMAM), OLD-ACCEPT)"


def printed_by(program):
    """Runs a program in a process of its own, since a plugin stays loaded."""
    command = [sys.executable, "-c", f"import ge_qubo as gq\n{program}"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_campaign_from_python(saved):
    problems = [gq.load(f"random:n=60,degree=8,seed={seed}") for seed in (1, 2, 3)]
    progress = []
    designed = gq.design(
        train=problems[:2],
        test=problems[2],
        grammar=GRAMMAR,
        runs=60,
        work=1e5,
        repeats=2,
        out="runs/mine",
        jobs=1,
        on_progress=progress.append,
    )
    assert {"seconds_left", "leader", "gap", "seed"} <= set(dir(progress[-1]))

    campaign = gq.open_campaign("runs/mine")
    assert (campaign.runs, campaign.finished, len(campaign.niches)) == (60, True, 0)
    assert str(campaign.winner) == str(designed.winner) == str(campaign.elites[0])
    assert str(campaign.verdict) == str(designed.verdict) and campaign.verdict.choice.isalpha()
    assert len(campaign.logbook) > 0 and campaign.report().exists()
    assert "Return the best solution seen" in str(gq.explain(campaign.winner))
    assert r"\begin{algorithmic}" in str(gq.explain(campaign.winner, latex=True))

    assert campaign.winning_candidate.text in [each.text for each in campaign.candidates]
    for candidate in campaign.candidates:
        assert candidate.structure in ("STS", "SA") and candidate.generation >= 0
        assert candidate.genotype and candidate.derivation
        assert bool(candidate.parents) == (candidate.origin in ("mutation", "crossover"))
        assert candidate.eliminated_by in (None, "friedman", "screen", "duplicate")
    runs = campaign.to_frame()
    assert set(COLUMNS.split()) <= set(runs.columns)
    assert (runs.purpose == "train").sum() == len(campaign.record.training) == 60
    assert all(run.budget == 1e5 and not run.violation for run in campaign.record.training)

    rivals = {"mine": campaign, "tabu": "STS"}
    assert isinstance(gq.compare(problems, rivals, work=[1e4, 1e5], jobs=1), gq.Comparison)
    result = gq.solve(problems[2], "runs/mine", work=1e5)
    assert result.value == problems[2].evaluate(result.x)


def test_the_saved_grammar(output):
    facts = output("grammar second/grammar.bnf --sample 50 --seed 1 --json")
    assert (facts["rules"], facts["structures"], facts["counted"]) == (55, 1167174, True)
    assert len(facts["samples"]) == 50
    for text in facts["samples"]:
        assert "Return the best solution seen" in str(gq.explain(text))


def test_a_kernel_plugin():
    program = f"""
gq.load_plugin("second/kernels.py")
result = gq.solve(gq.load("torus:rows=6,weights=one"), {PLUGGED!r}, work=1e7)
print(result.value, *(row.component for row in result.profile if row.calls > 1))
"""
    assert {"72", "OLD-TABU", "LS"} <= set(printed_by(program).split())


def test_a_plugins_pseudocode(output):
    line = "show --plugin second/kernels.py --explain"
    assert "the last flip that gains" in output(line, PLUGGED)
    assert "Forbid the best flip for 3 moves, and check 50%." in output(line, PLUGGED)
    assert "Forbid the best flip for 1 move." in output(line, "OLD-TABU(tenure=1)")


def test_a_plugins_operators():
    program = f"""
campaign = gq.design(
    train="random:n=60,degree=8", grammar={GRAMMAR!r}, runs=150, work=1e4, repeats=1, jobs=1,
    plugins=["second/operators.py"],
    search={{"select": "old_universal", "mutate": {{"old_redraw": 1}}}},
)
print(*(each.operator for each in campaign.candidates if each.origin == "mutation"))
"""
    assert "old_redraw" in printed_by(program)
