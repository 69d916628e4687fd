"""A clash of names is an error that says what to rename."""

import pytest

import ge_qubo as gq
from ge_qubo.algorithms.language.named import resolve_algorithm
from ge_qubo.algorithms.language.notation import parse
from ge_qubo.plugin import toolbox
from tests.algorithms.hosts import built_in

PLUGIN = """
from ge_qubo.plugin import *

@component({!r})
class Mine(Search):
    def improve(self, run, solution):
        return run.random_solution()
"""


def plugin(folder, name, file="mine.py"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / file).write_text(PLUGIN.format(name))
    return folder / file


def is_mine(algorithm):
    return type(algorithm).__name__ == "Mine"


def test_no_plugin_takes_the_name_of_a_built_in_component(tmp_path):
    for name in built_in():
        with pytest.raises(gq.InputError, match=f"already a component called {name}. Rename yours"):
            gq.load_plugin(plugin(tmp_path, name.lower()))


def test_a_plugin_may_be_edited_but_two_cannot_share_a_name(tmp_path):
    gq.load_plugin(plugin(tmp_path, "MINE"))
    first = type(parse("MINE"))
    gq.load_plugin(plugin(tmp_path, "Mine"))
    assert type(parse("MINE")) is not first
    with pytest.raises(gq.InputError, match="already a component called MINE"):
        gq.load_plugin(plugin(tmp_path, "mine", "other.py"))


def test_the_same_holds_for_operators(tmp_path):
    def load(file, k):
        code = f"from ge_qubo.plugin import toolbox\ntoolbox.register('select_twin', print, k={k})"
        (tmp_path / file).write_text(code)
        gq.load_plugin(tmp_path / file)

    try:
        load("first.py", 1)
        load("first.py", 2)
        with pytest.raises(gq.InputError, match=r"operator called select_twin\. Rename yours"):
            load("second.py", 3)
        assert toolbox.select_twin.keywords == {"k": 2}
    finally:
        toolbox.unregister("select_twin")


def test_the_prefix_of_stored_text_is_read_and_not_printed():
    assert parse("builtin-KOPT") == resolve_algorithm("BUILTIN-KOPT") == parse("KOPT")
    assert parse("GRA(BUILTIN-BUILTIN-DDT)").structure == "GRA(DDT)"


def test_a_word_that_is_a_named_algorithm_and_a_users_component_is_refused(tmp_path):
    gq.load_plugin(plugin(tmp_path, "HLS"))
    with pytest.raises(gq.InputError, match=r"Rename the latter, or write HLS\(\)"):
        resolve_algorithm("hls")
    assert is_mine(resolve_algorithm("HLS()"))


@pytest.mark.parametrize("file", ["{}", "{}/winner.alg"])
@pytest.mark.parametrize("name", ["its", "hls", "sts", "bls"])
def test_a_word_that_is_a_name_and_a_file_or_campaign_is_refused(tmp_path, file, name):
    path = tmp_path / file.format(name)
    path.parent.mkdir(exist_ok=True)
    path.write_text("LS(FI)")
    with pytest.raises(gq.InputError, match=rf"Rename the latter, or write \./{name} "):
        resolve_algorithm(name, tmp_path)
    assert resolve_algorithm(f"./{name}", tmp_path).text == "LS(FI)"


def test_default_is_always_ours(tmp_path):
    ours = resolve_algorithm("default", tmp_path)
    (tmp_path / "default").write_text("LS(FI)")
    gq.load_plugin(plugin(tmp_path, "DEFAULT"))
    assert resolve_algorithm("default", tmp_path) == ours


def test_a_folder_that_is_no_campaign_hides_nothing(tmp_path):
    (tmp_path / "ma-mk").mkdir()
    assert resolve_algorithm("ma-mk", tmp_path).name == "MEMETIC"


@pytest.mark.parametrize(
    "declaration", ['@component("kopt")', "@plugin.component(source='STS', name='KOPT')"]
)
def test_a_campaigns_own_component_is_not_taken_for_a_built_in_one(tmp_path, declaration):
    (tmp_path / "plugins").mkdir()
    code = f'raise SystemExit  # @component("STS")\n{declaration}\nclass Mine: pass'
    (tmp_path / "plugins" / "mine.py").write_text(code)
    (tmp_path / "winner.alg").write_text("SEQ(STS, KOPT)")
    with pytest.raises(gq.InputError, match=r"KOPT is this campaign's own.*copies of mine\.py"):
        resolve_algorithm(tmp_path)
    (tmp_path / "winner.alg").write_text("SEQ(STS, BUILTIN-KOPT)")
    assert resolve_algorithm(tmp_path) == parse("SEQ(STS, KOPT)")


def test_a_winner_with_an_unknown_component_names_the_plugins_to_load(tmp_path):
    file = plugin(tmp_path / "plugins", "MINE")
    (tmp_path / "winner.alg").write_text("ILS(MINE, RANDOM(GAMMAM))")
    with pytest.raises(gq.InputError, match=r"'MINE'\. Load the campaign's mine\.py with --plugin"):
        resolve_algorithm(tmp_path)
    gq.load_plugin(file)
    assert is_mine(resolve_algorithm(tmp_path).search)
