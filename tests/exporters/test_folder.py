import errno
import json
from pathlib import Path

import pytest

from bimnsr.exporters.folder import listed, replacing
from bimnsr.model.findings import InputError


def run(folder, files, keep=(), fault=None):
    with replacing(folder, "results.json", keep) as staging:
        for name, text in files.items():
            (staging / name).parent.mkdir(exist_ok=True)
            (staging / name).write_text(text)
        if fault:
            raise fault
        (staging / "results.json").write_text(json.dumps({"files": listed(staging)}))


def contents(folder):
    return {name: (folder / name).read_text() for name in listed(folder) if name != "results.json"}


def test_our_stale_files_go_and_other_peoples_stay(tmp_path):
    run(tmp_path, {"planos/EST-01.dxf": "old", "planos/EST-02.dxf": "old"})
    (tmp_path / "planos/EST-90.dxf").write_text("theirs")
    run(tmp_path, {"planos/EST-01.dxf": "new"})
    assert contents(tmp_path) == {"planos/EST-01.dxf": "new", "planos/EST-90.dxf": "theirs"}


@pytest.mark.parametrize(
    ("fault", "raised"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "disk full"), InputError)]
)
def test_an_interrupted_run_leaves_the_earlier_results(tmp_path, fault, raised):
    run(tmp_path, {"modelo.ifc": "old"})
    with pytest.raises(raised):
        run(tmp_path, {"modelo.ifc": "new"}, fault=fault)
    assert contents(tmp_path) == {"modelo.ifc": "old"}
    assert len(list(tmp_path.iterdir())) == 2


def test_a_failed_first_run_leaves_no_folder(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path / "a" / "b", {"modelo.ifc": "new"}, fault=KeyboardInterrupt())
    assert not list(tmp_path.iterdir())


def test_a_file_held_open_leaves_the_earlier_results_whole(tmp_path, monkeypatch):
    run(tmp_path, {"a.pdf": "old", "z.pdf": "old"})
    move = Path.replace

    def held_open(source, target):
        if source == tmp_path / "z.pdf":
            raise PermissionError(errno.EACCES, "in use", str(source))
        return move(source, target)

    monkeypatch.setattr(Path, "replace", held_open)
    with pytest.raises(InputError, match=r"z\.pdf.*in use"):
        run(tmp_path, {"a.pdf": "new", "z.pdf": "new"})
    assert contents(tmp_path) == {"a.pdf": "old", "z.pdf": "old"}


def test_neither_an_input_nor_a_foreign_file_is_overwritten(tmp_path):
    run(tmp_path, {"modelo.ifc": "old"})
    (tmp_path / "planos.pdf").write_text("theirs")
    with pytest.raises(InputError, match="input would be overwritten"):
        run(tmp_path, {"modelo.ifc": "new"}, keep=[tmp_path / "modelo.ifc"])
    with pytest.raises(InputError, match="last run did not write it"):
        run(tmp_path, {"planos.pdf": "new"})
    assert contents(tmp_path) == {"modelo.ifc": "old", "planos.pdf": "theirs"}


def test_an_index_cannot_name_files_outside_its_folder(tmp_path):
    folder, outside = tmp_path / "out", tmp_path / "thesis.txt"
    folder.mkdir()
    outside.write_text("mine")
    (folder / "results.json").write_text(json.dumps({"files": ["../thesis.txt", str(outside)]}))
    run(folder, {})
    assert outside.read_text() == "mine"


@pytest.mark.parametrize("moves_made", [1, 2, 3, 4, 5, 6])
def test_an_interrupt_right_after_any_move_leaves_the_earlier_results(tmp_path, monkeypatch, moves_made):
    run(tmp_path, {"a.pdf": "old", "planos/EST-01.dxf": "old"})
    move, moves = Path.replace, []

    def interrupted(source, target):
        moves.append(move(source, target))
        if len(moves) == moves_made:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, {"a.pdf": "new", "planos/EST-02.dxf": "new"})
    assert contents(tmp_path) == {"a.pdf": "old", "planos/EST-01.dxf": "old"}
    assert (tmp_path / "results.json").is_file()
