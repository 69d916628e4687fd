"""A user's component, file or folder wins over a built-in name that is added later."""

import json
from pathlib import Path

import pytest

import ge_qubo as gq
from ge_qubo.algorithms.language import named, registry
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import parse

MEANINGS = Path(__file__).parents[2] / "release" / "saved" / "meanings.json"
PLUGIN = """
from ge_qubo.plugin import *

@component("{}")
class Mine(Search):
    def improve(self, run, solution):
        return run.random_solution()
"""


@pytest.fixture
def later(monkeypatch):
    """Treats KOPT and ma-mk, which uses it, as if they came after the first release."""
    for module in (registry, named):
        monkeypatch.setattr(module, "FIRST_RELEASE", registry.FIRST_RELEASE - {"KOPT"})
    monkeypatch.setattr(named, "_FIRST_RELEASE_ALGORITHMS", frozenset({"its"}))


def plugin(folder, name):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "mine.py").write_text(PLUGIN.format(name))
    return folder / "mine.py"


def is_mine(algorithm):
    return type(algorithm).__name__ == "Mine"


def test_the_names_of_the_first_release_are_those_that_it_saved():
    saved = json.loads(MEANINGS.read_text())
    assert registry.component_names(" ".join(saved.values())) == registry.FIRST_RELEASE
    assert {name for name in saved if name.islower()} | {"default"} == (
        named._FIRST_RELEASE_ALGORITHMS
    )


def test_a_plugin_takes_a_later_name_and_the_built_in_keeps_its_meaning(later, tmp_path):
    before = resolve_algorithm("ma-mk")
    assert "(KOPT(" in before.text
    gq.load_plugin(plugin(tmp_path, "kopt"))
    assert is_mine(parse("KOPT"))
    assert is_mine(resolve_algorithm("kopt"))
    assert "(BUILTIN-KOPT(" in before.text
    assert resolve_algorithm("ma-mk") == parse(before.text) == before


def test_the_prefix_works_without_a_plugin():
    assert parse("builtin-KOPT") == resolve_algorithm("BUILTIN-KOPT") == parse("KOPT")


def test_a_plugin_may_take_the_prefixed_name_too(later, tmp_path):
    built_in = parse("KOPT")
    for name in ("KOPT", "BUILTIN-KOPT"):
        gq.load_plugin(plugin(tmp_path, name))
        assert is_mine(parse(name))
        assert parse(built_in.text) == built_in


def test_two_plugins_still_cannot_share_a_name(later, tmp_path):
    gq.load_plugin(plugin(tmp_path, "KOPT"))
    (tmp_path / "other.py").write_text(PLUGIN.format("kopt"))
    with pytest.raises(gq.InputError, match="already a component called KOPT"):
        gq.load_plugin(tmp_path / "other.py")


def test_a_users_component_wins_over_a_later_named_algorithm_only(later, tmp_path):
    for name, wins in (("ma-mk", True), ("its", False)):
        gq.load_plugin(plugin(tmp_path, name))
        assert is_mine(resolve_algorithm(name)) == wins
    assert resolve_algorithm("builtin-ma-mk").name == "MEMETIC"


@pytest.mark.parametrize("file", ["{}", "{}/winner.alg"])
@pytest.mark.parametrize(
    ("name", "wins"), [("ma-mk", True), ("kopt", True), ("its", False), ("sts", False)]
)
def test_a_file_or_folder_wins_over_later_names_only(later, tmp_path, file, name, wins):
    path = tmp_path / file.format(name)
    path.parent.mkdir(exist_ok=True)
    path.write_text("LS(FI)")
    assert (resolve_algorithm(name, tmp_path).text == "LS(FI)") == wins


def test_a_folder_that_is_no_campaign_hides_nothing(later, tmp_path):
    (tmp_path / "ma-mk").mkdir()
    assert resolve_algorithm("ma-mk", tmp_path).name == "MEMETIC"


def test_a_campaigns_winner_keeps_the_meaning_that_it_had_there(later, tmp_path):
    file = plugin(tmp_path / "with" / "plugins", "KOPT")
    (tmp_path / "without").mkdir()
    for folder in ("with", "without"):
        (tmp_path / folder / "winner.alg").write_text("KOPT")
    with pytest.raises(gq.InputError, match="KOPT is this campaign's own component"):
        resolve_algorithm(tmp_path / "with")
    gq.load_plugin(file)
    assert is_mine(resolve_algorithm(tmp_path / "with"))
    assert resolve_algorithm(tmp_path / "without").name == "BUILTIN-KOPT"


def test_a_winner_with_an_unknown_component_names_the_plugins_to_load(tmp_path):
    plugin(tmp_path / "plugins", "MINE")
    (tmp_path / "winner.alg").write_text("ILS(MINE, RANDOM(GAMMAM))")
    with pytest.raises(gq.InputError, match=r"'MINE'\. Load the campaign's plugins \(mine.py\)"):
        resolve_algorithm(tmp_path)
