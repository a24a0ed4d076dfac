import os

import pytest

from msadh.errors import InputError
from msadh.runtime.destinations import check_destinations


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_text("1")
    (tmp_path / "soft.csv").symlink_to("in.csv")
    (tmp_path / "hard.csv").hardlink_to("in.csv")
    return tmp_path


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("./in.csv", "would overwrite an input"),
        ("soft.csv", "would overwrite an input"),
        ("hard.csv", "would overwrite an input"),
        ("./first", "would overwrite the output of --a"),
        ("none/x", "there is no folder none"),
        ("in.csv/x", "there is no folder in.csv"),
        (".", "a folder"),
        ("new/", "a folder"),
        ("", "empty"),
        ("-", "needs a file's name"),
        ("x" * 300, "too long"),
    ],
)
def test_refusals(path, message):
    with pytest.raises(InputError, match=message):
        check_destinations({"--a": "first", "--b": path}, ["in.csv", None, "-"])


def test_checking_leaves_nothing_behind(folder):
    before = set(folder.iterdir())
    check_destinations({"--a": "new", "--b": os.devnull, "--c": os.devnull, "--d": None})
    assert set(folder.iterdir()) == before


def test_files_without_inodes_are_told_apart_by_name(tmp_path, monkeypatch):
    def stat(path, **options):
        mode, _, *rest = os.stat(path, **options)  # noqa: PTH116
        return os.stat_result((mode, 0, *rest))

    for name in ("matrix", "tree"):
        (tmp_path / name).touch()
    monkeypatch.setattr(type(tmp_path), "stat", stat)
    check_destinations({"--newick": tmp_path / "tree"}, [tmp_path / "matrix"])
    with pytest.raises(InputError, match="would overwrite"):
        check_destinations({"--newick": tmp_path / "matrix"}, [tmp_path / "matrix"])
