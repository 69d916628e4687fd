import numpy as np
import pytest

from ge_qubo.campaign.document import read_document
from ge_qubo.campaign.plan import make_plan
from ge_qubo.errors import InputError
from ge_qubo.problem.problem import Problem
from ge_qubo.resources import shipped

TRAIN = "train: torus:rows=3,columns=3\n"
TRIANGLE = "3 3\n1 2 1\n2 3 1\n1 3 1\n"
PATH = "3 2\n1 2 1\n2 3 1\n"


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (TRAIN + "run: 5\n", 2, "unknown key 'run'. Did you mean runs?"),
        ("\ntrian: [G1]\n", 2, "Did you mean train?"),
        (TRAIN + "runs: many\n", 2, "runs must be a whole number"),
        (TRAIN + "runs: 2.5\n", 2, "runs must be a whole number"),
        (TRAIN + "runs: 2,000\n", 2, "not '2,000'"),
        (TRAIN + "runs: 0\n", 2, "from 1"),
        (TRAIN + "\nwork: nan\n", 3, "work must be a number"),
        (TRAIN + "seed: [1, 1]\n", 2, "a list of different ones"),
        (TRAIN + "seed: 1, 2\n", 2, "seed must be"),
        (TRAIN + "work: [1e9, 1e7]\n", 2, "a range such as [1e7, 1e9]"),
        (TRAIN + "work: [1, 2, 3]\n", 2, "a range such as"),
        (TRAIN + "work: [0, 2]\n", 2, "a number from 1"),
        (TRAIN + "deadline: 1:30\n", 2, "deadline must be a time such as"),
        (TRAIN + "deadline: 5 ms\n", 2, "deadline must be"),
        (TRAIN + "deadline: 0s\n", 2, "deadline must be"),
        (TRAIN + "objective: fast\n", 2, "value, anytime or target"),
        ("objective: target\n" + TRAIN, 2, "needs a target on each training instance"),
        ("train:\n  - {path: a, target: '1,5'}\n", 2, "target must be a number"),
        (TRAIN + "target: 5\n", 2, "belongs in an instance's entry"),
        (TRAIN + "search:\npopulation: 9\n", 3, "belongs under `search:`"),
        (TRAIN + "search:\n  runs: 9\n", 3, "belongs at the top"),
        (TRAIN + "search:\n  elite: 9\n", 3, "Did you mean elites?"),
        (TRAIN + "race:\n  screen: no\n  alpha: 5\n", 4, "alpha must be a significance"),
        (TRAIN + "search: {population: 4}\n", 2, "leaves no room beside 4 elites"),
        (TRAIN + "search: {mutate: numbrs}\n", 2, "numbers"),
        (TRAIN + "search: random\n", 2, "search must be keys"),
        (TRAIN + "tune: STS\ngrammar: 2018\n", 3, "in place of a grammar"),
        (TRAIN + "tune: STS\nstart_from: SA\n", 3, "keeps the structure STS"),
        (TRAIN + "tune: absent\n", 2, "'absent' is not"),
        (TRAIN + "seed: 1\nseed: 2\n", 3, "already given on line 2"),
        ("train: []\n", 1, "at least one instance"),
        ("runs: 5\ntrain:\n", 2, "train is missing or empty"),
        ("runs: 5\n", None, "train is missing or empty"),
        ("", 1, "at least `train"),
        ("- G1\n", 1, "key: value"),
        ("train: [a.txt\nruns: 5\nseed: 1\n", 1, "not valid YAML"),
        ("train:\n\t- a.txt\n", 2, "indent with spaces"),
        ("train:\n  - *.txt\n", 2, "quotes"),
        ("train: &loop [*loop]\n", 1, "single value"),
        ("train:\n  - path: a.txt\n    fromat: maxcut\n", 3, "Did you mean format?"),
        ("train:\n  - torus:rows=3,columns=3\n  - work: 5\n", 3, "path is missing"),
        ("train:\n  - path: a.txt\n    work: -1\n", 3, "work must be"),
        ("train:\n  - torus:rows=3,columns=3\n  - absent.txt\n", 3, "absent.txt"),
        ("train: ['graphs/*']\n", 1, "no file matches"),
        (TRAIN + "grammar: absent.bnf\n", 2, "absent.bnf"),
        (TRAIN + "plugins: [absent.py]\n", 2, "absent.py"),
        (TRAIN + "start_from:\n  - STS\n  - LS(BJ)\n", 4, "BJ"),
        (TRAIN + "baselines: [d2ts]\n", 2, "Add `test:`"),
        (TRAIN + "runs: 1.000\n", 2, "runs must be a whole number"),
        (TRAIN + "replicates: 3\n", 2, "write `seed: [1, 2, 3]`"),
        (TRAIN + "search: {population:40}\n", 2, "a space after the colon"),
        (TRAIN + "search: {crossover: 0,15}\n", 2, "write numbers as 0.15"),
    ],
)
def test_a_bad_file_gets_one_message_with_its_line(plan_of, text, line, words):
    with pytest.raises(InputError) as caught:
        plan_of(text)
    assert words in caught.value.cause
    assert (caught.value.source.name, caught.value.line) == ("campaign.yaml", line)


def test_a_fault_in_an_instance_keeps_that_files_line(plan_of, tmp_path):
    (tmp_path / "bad.txt").write_text("3 2\n1 2 1\n2 x 1\n")
    with pytest.raises(InputError, match=r"bad\.txt, line 3"):
        plan_of("train: [{path: bad.txt, format: maxcut}]")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"train": [object()]}, "a Problem or a model, not a object"),
        ({"train": "torus:rows=3,columns=3", "runs": True}, "runs must be"),
        ({"train": "torus:rows=3,columns=3", "sed": 1}, "Did you mean seed?"),
    ],
)
def test_bad_settings_from_python(plan_of, settings, words):
    with pytest.raises(InputError, match=words):
        plan_of(**settings)


def test_yaml_does_not_guess_types(plan_of):
    plan = plan_of(TRAIN + "grammar: 2018\nruns: 2e3\nwork: 1e8\nseed: 010\ntest:\n")
    assert (plan.settings.grammar, plan.runs, plan.settings.seed) == ("2018", 2000, 10)
    assert plan.instances[0].work == 1e8


def test_calls_in_brackets_need_no_quotes(plan_of):
    plan = plan_of(
        "train: [torus:rows=3,columns=4, random:n=20, degree=3]\n"
        "start_from: [ILS(STS(tenure=3, iterations=9), RANDOM(GAMMAM)), STS]\n"
    )
    assert [entry.n for entry in plan.instances] == [12, 20]
    assert [text[:3] for text in plan.settings.start_from] == ["ILS", "STS"]


def test_patterns_are_sorted_and_relative_to_the_file(plan_of, tmp_path):
    (tmp_path / "graphs").mkdir()
    (tmp_path / "graphs" / "b").write_text(TRIANGLE)
    (tmp_path / "graphs" / "a").write_text(PATH)
    plan = plan_of("train: [{path: 'graphs/?', format: maxcut, work: 500}]\nwork: 9")
    assert [(entry.name, entry.work) for entry in plan.instances] == [("a", 500), ("b", 500)]


def test_a_test_instance_may_not_be_trained_on_under_another_name(plan_of, tmp_path):
    (tmp_path / "one.mc").write_text(TRIANGLE)
    (tmp_path / "other.mc").write_text("3 3\r\n3 1 1\r\n2 1 1\r\n3  2 1\r\n")
    with pytest.raises(InputError, match=r"line 3: .*other.* same problem .*one"):
        plan_of("train: [one.mc]\ntest:\n  - other.mc\n")


def test_problems_from_python_get_names(plan_of):
    problems = [Problem.from_matrix(np.eye(n)) for n in (2, 3)]
    plan = plan_of(train=problems[0], test=iter(problems[1:]), seed=np.int64(4), runs=5e2)
    assert [(entry.name, entry.n) for entry in plan.instances] == [("train-1", 2), ("test-1", 3)]
    assert (plan.settings.seed, plan.runs) == (4, 500)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_gives_the_same_plan(plan_of, tmp_path, encoding):
    text = "# café\n" + TRAIN + "seed: 7\ngrammar: 2018\n"
    (tmp_path / "saved.yaml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    plan, clean = make_plan(read_document(tmp_path / "saved.yaml")), plan_of(text)
    assert (plan.settings, plan.instances) == (clean.settings, clean.instances)


def test_a_file_pasted_from_a_web_page(plan_of):
    plan = plan_of("```yaml\ntrain:\n\xa0\xa0- torus:rows=3,columns=3\nseed:\xa07\xa0\n```\n")
    assert (plan.instances[0].n, plan.settings.seed) == (9, 7)


@pytest.mark.parametrize(
    "deadline", ["90m", "1h30m", "1.5 Hours", "1 h 30 min", "1:30:00", "0-01:30:00", "5400", 5400.0]
)
def test_a_deadline_may_be_written_in_several_ways(plan_of, deadline):
    assert plan_of(train="torus:rows=3", deadline=deadline).deadline == 5400


def test_an_entry_has_its_own_range_and_an_exact_target(plan_of):
    plan = plan_of(
        "objective: target\nwork: 50\ntrain:\n"
        "  - {path: 'torus:rows=3', work: [1e3, 1e7], target: 36028797018963969}\n"
        "  - {path: 'torus:rows=4', target: -2.5}\n"
    )
    assert [entry.budgets for entry in plan.instances] == [(1e3, 1e4, 1e5, 1e6, 1e7), (50,)]
    assert [entry.target for entry in plan.instances] == [2**55 + 1, -2.5]


def test_a_grammar_may_be_its_own_text(plan_of):
    text = """
        <start> ::= STS
                  | SA
    """
    assert plan_of(train="torus:rows=3", grammar=text).space.structures == 2
    assert plan_of(TRAIN + "grammar: |\n  <a> ::= STS | SA\n").space.structures == 2
    with pytest.raises(InputError, match=r"the grammar's text, line 3: .*SAA"):
        plan_of(train="torus:rows=3", grammar=text.replace("SA", "SAA"))


def test_the_built_in_campaign_has_instances_to_train_and_test_on():
    plan = make_plan(read_document(shipped("campaign.yaml")))
    assert {entry.role for entry in plan.instances} == {"train", "test"}


def test_an_alias_stands_for_what_it_names(plan_of):
    plan = plan_of(TRAIN + "test: torus:rows=4\nstart_from: &both [STS, SA]\nbaselines: *both\n")
    assert tuple(baseline.text for baseline in plan.baselines) == plan.settings.start_from
    assert len(plan.baselines) == 2


@pytest.mark.parametrize(
    ("stored", "typed"),
    [("\xe9 1", "e\u0301 1"), ("e\u0301 1", "\xe9 1"), ("\xe9 1", "\xe9\xa01"), ("a\xa01",) * 2],
)
def test_a_path_finds_the_file_whose_name_looks_the_same(plan_of, tmp_path, stored, typed):
    files = {"mc": TRIANGLE, "txt": PATH, "bnf": "<a> ::= STS | SA", "alg": "STS", "py": ""}
    for suffix, text in files.items():
        (tmp_path / f"{stored}.{suffix}").write_text(text)
    plan = plan_of(
        f"train: {typed}.mc\ntest: {{path: '{typed}.t*', format: maxcut}}\ngrammar: {typed}.bnf\n"
        f"start_from: {typed}.alg\nbaselines: {typed}.alg\nplugins: {typed}.py\n"
    )
    assert [entry.name for entry in plan.instances] == [f"{stored}.mc", f"{stored}.txt"]
    assert plan.settings.start_from == (plan.baselines[0].text,)
    assert (plan.space.structures, len(plan.settings.plugins)) == (2, 1)


def test_a_sense_may_be_in_capitals(plan_of):
    assert plan_of("train: {path: 'torus:rows=3', sense: Min}").instances[0].sense == "min"
