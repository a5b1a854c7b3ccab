from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from lifeboot.errors import DataError
from lifeboot.publish.outputs import MANIFEST, check_outputs, outputs_intact, write_outputs


def listing(folder):
    files = [path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST]
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_own_files_are_replaced_and_pruned_and_others_kept(tmp_path):
    write_outputs(tmp_path, {"site/a": "1", "site/old/b": "1", "site/edited": "1", "sited": "1"})
    (tmp_path / "site" / "mine").write_text("mine")
    (tmp_path / "site" / "edited").write_text("mine")
    write_outputs(tmp_path, {"site/a": b"2"}, prune=["site"])
    expected = {"site/a": "2", "site/edited": "mine", "site/mine": "mine", "sited": "1"}
    assert listing(tmp_path) == expected
    assert not (tmp_path / "site" / "old").exists()


@pytest.mark.parametrize("once_ours", [False, True])
def test_one_foreign_file_stops_the_whole_write(tmp_path, once_ours):
    if once_ours:
        write_outputs(tmp_path, {"b": "ours"})
    (tmp_path / "b").write_text("mine")
    assert not outputs_intact(tmp_path, ["b"])
    with pytest.raises(DataError, match="left alone"):
        write_outputs(tmp_path, {"a": "new", "b": "new"})
    assert listing(tmp_path) == {"b": "mine"}


def test_nothing_is_written_outside_the_folder(tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    (out / "folder").symlink_to(tmp_path)
    (out / "link").symlink_to(tmp_path / "target")
    for name in ("../x", str(tmp_path / "x"), "folder/x", "link"):
        with pytest.raises(DataError):
            write_outputs(out, {name: "new"})
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_a_file_in_place_of_the_folder_is_refused(tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(DataError, match="not a folder"):
        check_outputs(tmp_path / "out" / "deeper", ["a"])


def test_an_interrupted_write_disowns_nothing(tmp_path, monkeypatch):
    write_outputs(tmp_path, {"a": "1", "b": "1"})
    replace = Path.replace

    def interrupt_at_b(self, target):
        if target.name == "b":
            raise KeyboardInterrupt
        return replace(self, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", interrupt_at_b)
        write_outputs(tmp_path, {"a": "2", "b": "2"})
    assert listing(tmp_path) == {"a": "2", "b": "1"}
    write_outputs(tmp_path, {"a": "3", "b": "3"})
    assert listing(tmp_path) == {"a": "3", "b": "3"}


def test_writers_can_share_a_folder(tmp_path):
    names = [str(number) for number in range(16)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda name: write_outputs(tmp_path, {name: name}), names))
    assert outputs_intact(tmp_path, names)
