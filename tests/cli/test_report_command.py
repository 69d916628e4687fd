import csv

from typer.testing import CliRunner

from ge_qubo.api.designing import design
from ge_qubo.cli import app


def test_a_real_ablation_shows_what_matters_and_stays_in_later_reports(tmp_path):
    grammar, out = tmp_path / "one.bnf", tmp_path / "campaign"
    grammar.write_text("<start> ::= SEQ(LS(FI), STS(tenure=int[10, 20], stagnation=inf))")
    torus = "torus:rows=12,columns=12,seed=1"
    design(train=[torus], grammar=str(grammar), runs=12, work=2e6, out=out, jobs=1)

    def report(*options):
        result = CliRunner().invoke(app, ["report", str(out), *options], catch_exceptions=False)
        assert result.stdout == f"{out / 'report.html'}\n"
        return (out / "report.html").read_text(encoding="utf-8")

    assert 'id="ablation"' not in report()
    assert report("--ablate", "--repeats", "8", "--jobs", "1") == report()
    with (out / "tables" / "ablation.csv").open(newline="") as file:
        worse = {row["Change"]: int(row["Worse"]) for row in csv.DictReader(file)}
    assert worse["only its LS"] == 8
