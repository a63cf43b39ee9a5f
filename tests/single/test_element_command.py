import json
import shutil
import sys
import tomllib

import ezdxf
import pytest

import bimnsr
from bimnsr.cli import main
from bimnsr.exporters.dxf.single import detail_sheets
from bimnsr.exporters.dxf.title_block import standard_title_block
from bimnsr.exporters.report.dossier import Dossier
from bimnsr.exporters.report.single import short_memoria
from bimnsr.exporters.single_results import single_results
from bimnsr.single import designed, open_element
from bimnsr.single.schema import KINDS
from tests.element_files import SAMPLES
from tests.schemas import faults

FILES = sorted(SAMPLES.glob("*.toml"))


def test_there_is_a_sample_of_each_kind():
    assert {open_element(path).tables.kind for path in FILES} == set(KINDS)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_each_sample_gives_the_outputs_of_its_member_alone(path):
    element = open_element(path)
    done, settings = designed(element), element.settings()
    results = single_results(done) | {"files": []}
    assert not faults("element", tomllib.loads(element.text), every_key_listed=False)
    assert results["status"] == ("fail" if path.stem == "column-a2" else "pass")
    assert not faults("results", results)
    assert results["members"] and {member["id"] for member in results["members"]} <= done.own
    amounts = results["quantities"]
    assert amounts["steel_kg"] > 0 and amounts["concrete_m3"] + amounts["grout_m3"] > 0

    blocks = short_memoria(done, Dossier(done.design, settings, done.exhibits)).blocks
    worked = [block for block in blocks if block["kind"] == "check"]
    assert worked and sum(not block["ok"] for block in worked) == sum(not check.ok for check in done.design.checks)
    (sheet,) = detail_sheets(done, settings, standard_title_block())[1]
    written = {getattr(shape, "value", None) for _, shape in sheet.figure.plain()}
    assert {bar.mark for bar in done.design.bars} <= written


@pytest.fixture
def run(monkeypatch, capsys):
    def running(*arguments):
        monkeypatch.setattr(sys, "argv", ["bimnsr", "element", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, "".join(capsys.readouterr())

    return running


def test_a_member_that_fails_is_written_and_exits_with_1(run, tmp_path):
    code, said = run(SAMPLES / "column-a2.toml", "-o", tmp_path)
    assert code == 1 and "C.21.3.5.7" in said and "Not checked: strong column" in said
    results = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))
    assert results["files"] == ["detalle.dxf", "detalle.pdf", "memoria.pdf"]
    assert not ezdxf.readfile(tmp_path / "detalle.dxf").audit().has_errors
    assert (tmp_path / "memoria.pdf").read_bytes().startswith(b"%PDF")


def test_the_example_that_is_printed_runs(run, tmp_path):
    code, text = run("--example", "footing")
    (tmp_path / "z.toml").write_text(text, encoding="utf-8")
    assert code == 0 == run(tmp_path / "z.toml", "-o", tmp_path / "out", "--only", "results")[0]


@pytest.mark.parametrize(
    "arguments",
    [(), ("none.toml",), (SAMPLES / "beam-forces.csv",), (SAMPLES.parent / "la-cruzada" / "project.toml",)],
    ids=["nothing", "missing", "a table", "a project"],
)
def test_a_refusal_exits_with_2_and_writes_nothing(arguments, run, tmp_path):
    assert run(*arguments, "-o", tmp_path / "out")[0] == 2
    assert not (tmp_path / "out").exists()


def test_a_file_of_the_users_is_never_overwritten(tmp_path):
    shutil.copy(SAMPLES / "footing.toml", tmp_path)
    (tmp_path / "detalle.dxf").write_text("mine", encoding="utf-8")
    with pytest.raises(bimnsr.InputError):
        bimnsr.design_element(tmp_path / "footing.toml", tmp_path, only=["dxf"])
    assert bimnsr.design_element(tmp_path / "footing.toml", tmp_path, only=["results"])["status"] == "pass"
    assert (tmp_path / "detalle.dxf").read_text(encoding="utf-8") == "mine"
