import pytest

from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.analysis.report.page import write_report
from ge_qubo.analysis.report.summary import summary, summary_as_json
from ge_qubo.campaign.document import read_document
from ge_qubo.campaign.plan import make_plan
from ge_qubo.campaign.resume import phases_to_run
from ge_qubo.errors import InputError


def test_against_names_the_rival_everywhere_and_is_stored(run_small, fake_pool, tmp_path):
    record = run_small(tmp_path, against="d2ts", runs=60)
    rival = resolve_algorithm("d2ts").text
    assert {run.text for run in record.ladder} == {record.winner.text, rival}
    assert resolve_algorithm("default").text not in {task.text for task in fake_pool.finished}
    told = summary_as_json(record)["verdict"]
    assert told["against"] == "d2ts" and "d2ts" in told["sentence"]
    assert told["choice"] in ("winner", "rival")
    assert "default" not in "\n".join(summary(record)).lower()
    page = write_report(tmp_path).read_text("utf-8")
    assert "Against d2ts" in page and "Against default" not in page
    assert phases_to_run(record, make_plan(read_document(tmp_path / "campaign.yaml"))) == (60,)
    with pytest.raises(InputError, match="against differs"):
        run_small(tmp_path, runs=60)


@pytest.mark.parametrize(
    ("against", "name"),
    [("Default", "default"), ("STS(tenure=n/4 + rand(150), stagnation=2*n)", "STS(...)")],
)
def test_the_rival_gets_a_short_name(plan_of, against, name):
    assert plan_of(train="torus:rows=4", against=against).settings.against_name == name


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"against": ["SA", "STS"]}, "against must be one algorithm"),
        ({"against": "d2tss"}, "d2ts"),
        ({"race": {"far_behind": 5}}, "far_behind must be a gap above 0 and below 1"),
    ],
)
def test_bad_values_are_explained(plan_of, settings, message):
    with pytest.raises(InputError, match=message):
        plan_of(train="torus:rows=4", **settings)
