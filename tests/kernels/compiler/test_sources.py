import runpy
import shutil

import pytest

from ge_qubo.kernels.compiler import sources

FILES = {
    "__init__.py": "",
    "top.py": "from ge_qubo.kernels.middle import step",
    "middle.py": "def step():\n    from .compiler import deep",
    "compiler/deep.py": "import ge_qubo.kernels.bottom",
    "bottom.py": "from ge_qubo.kernels import top",
    "apart.py": "import math",
    "everything.py": "from ge_qubo import kernels",
}


@pytest.fixture
def start(tmp_path):
    """`Sources` over a made-up package, as a process that starts now would have it."""
    (tmp_path / "kernels" / "compiler").mkdir(parents=True)
    for name, text in FILES.items():
        (tmp_path / "kernels" / name).write_text(text)
    copy = shutil.copy(sources.__file__, tmp_path / "kernels" / "compiler")
    return lambda: runpy.run_path(copy)["Sources"]


@pytest.mark.parametrize("edited", ["top", "middle", "compiler/deep", "bottom", "apart"])
def test_an_edit_changes_the_digest_of_those_that_import_it(start, tmp_path, edited):
    def digests():
        of = start()
        modules = ("top", "apart", "everything")
        return {name: of(f"ge_qubo.kernels.{name}", "").digest() for name in modules}

    before = digests()
    with (tmp_path / "kernels" / f"{edited}.py").open("a") as file:
        file.write("\nSTEP = 2")
    changed = {name for name, digest in digests().items() if digest != before[name]}
    assert changed == {"everything", "apart" if edited == "apart" else "top"}


def test_a_module_from_outside_depends_on_its_file_and_the_whole_package(start, tmp_path):
    plugin, seen = tmp_path / "plugin.py", set()
    assert start()("plugin", plugin).digest() is None
    for file, text in [(plugin, "1"), (plugin, "2"), (tmp_path / "kernels" / "apart.py", "3")]:
        file.write_text(text)
        seen.add(start()("plugin", plugin).digest())
    assert len(seen - {None}) == 3


def test_files_that_change_under_a_running_process_have_no_digest(start, tmp_path):
    running = start()
    (tmp_path / "kernels" / "bottom.py").write_text("STEP = 2")
    assert running("ge_qubo.kernels.top", "").digest() is None
    assert running("ge_qubo.kernels.apart", "").digest()
