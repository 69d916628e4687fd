import shutil
from pathlib import Path

import pytest

from ge_qubo.analysis.report.page import write_report
from ge_qubo.campaign.edits import remove, update


@pytest.fixture
def file(tmp_path):
    update(tmp_path, tmp_path / "a.txt", "one\n")
    return tmp_path / "a.txt"


def texts(folder):
    return {path.name: path.read_text() for path in folder.iterdir() if path.is_file()}


def test_an_edit_stays_until_there_is_something_new_and_is_then_copied(file, tmp_path, caplog):
    file.write_text("mine")
    update(tmp_path, file, "one\n")
    assert texts(tmp_path) == {"a.txt": "mine"}
    assert "was edited" in caplog.text
    update(tmp_path, file, "two")
    file.write_text("mine again")
    update(tmp_path, file, "three")
    update(tmp_path, file, "four")
    kept = {"a.edited-1.txt": "mine", "a.edited-2.txt": "mine again"}
    assert texts(tmp_path) == {"a.txt": "four", **kept}
    assert "kept as a.edited-2.txt" in caplog.text


def test_a_deleted_file_comes_back(file, tmp_path):
    file.unlink()
    update(tmp_path, file, "one\n")
    assert texts(tmp_path) == {"a.txt": "one\n"}


def test_other_line_endings_are_no_edit(file, tmp_path):
    file.write_bytes(b"one\r\n")
    update(tmp_path, file, "two")
    assert texts(tmp_path) == {"a.txt": "two"}


def test_a_failed_write_loses_nothing_and_is_made_up_for(file, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError("the disk is full")

    file.write_text("mine")
    with monkeypatch.context() as patch, pytest.raises(OSError, match="full"):
        patch.setattr(Path, "write_bytes", fail)
        update(tmp_path, file, "two")
    update(tmp_path, file, "two", as_before=True)
    assert texts(tmp_path) == {"a.txt": "two", "a.edited-1.txt": "mine"}


def test_only_an_edited_file_is_kept_when_it_is_removed(file, tmp_path):
    remove(tmp_path, file)
    assert texts(tmp_path) == {}
    file.write_text("mine")
    remove(tmp_path, file)
    assert texts(tmp_path) == {"a.edited-1.txt": "mine"}


def test_a_report_loses_no_edit(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "fixtures" / "format-1", tmp_path / "old")
    write_report(folder)
    edited = ["report.html", "tables/gaps.tex", "tables/elites.csv", "tables/ablation.csv"]
    for name in edited:
        (folder / name).write_text(f"my {name}")
    write_report(folder)
    assert all((folder / name).read_text() == f"my {name}" for name in edited[:3])
    (copy,) = folder.rglob("*.edited-*")  # this campaign has no ablation to export
    assert copy.read_text() == "my tables/ablation.csv"
