import pytest

import ge_qubo as gq
from experiments.default import models, trained_on
from ge_qubo.catalogue.known import catalogue


def test_the_only_public_instances_trained_on_are_the_papers():
    papers = {f"p{n}000.1" for n in range(3, 8)} | {f"G{k}" for k in (1, *range(5, 51, 5))}
    public = trained_on() & {entry.name for entry in catalogue().values()}
    assert public and public <= papers


@pytest.mark.parametrize("file", ["roster-1.lp", "facilities-1.json"])
def test_a_training_model_is_the_same_file_each_time(tmp_path, file):
    first, second = tmp_path / "first" / file, tmp_path / "second" / file
    models.write(first)
    models.write(second)
    assert first.read_bytes() == second.read_bytes()
    result = gq.solve(gq.load(first), work=2e7)
    assert result.feasible or {each.broken for each in result.recognised} == {0}
