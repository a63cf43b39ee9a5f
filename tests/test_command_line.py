import errno
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import bimnsr
from bimnsr.cli import main
from bimnsr.cli.options import chosen_language
from bimnsr.project.samples import sample_project

SAMPLE = sample_project("la-cruzada").parent
PLAN = SAMPLE / "la-cruzada.dxf"
COLUMN = SAMPLE.parent / "elements" / "column.toml"
RESULTS = ("--only", "results")
SITE = {"municipality": "Medellín", "soil": "D", "use-group": "I", "occupancy": "housing", "bearing": "200"}
HUT = """\
format = 1
site = { municipality = "Medellín", soil = "C", use_group = "I" }
loads = { occupancy = "housing" }
soil = { bearing = 250 }
axes = { x = { A = 0, B = 3.5 }, y = { 1 = 0, 2 = 3.5 } }
levels = { Base = 0, Cubierta = 2.6 }
columns = [{ section = "20x20" }]
beams = [{ along = ["A", "B", "1", "2"], section = "25x30" }]
slabs = [{ area = ["A1", "B2"], system = "light_roof" }]
"""


def site(**changes):
    return [part for key, value in (SITE | changes).items() if value for part in (f"--{key}", value)]


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["bimnsr", *map(str, arguments)])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    yield run
    chosen_language.set("en")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["design", PLAN, *site(soil=None, bearing=None)], "Add --soil, --bearing"),
        (["design", PLAN, *site(municipality="Medelin del Norte")], "Medelin del Norte"),
        (["design", PLAN, *site(bearing="0")], "--bearing"),
        (["design", PLAN, *site(), "--only", "dwg"], '"dwg" is not an output'),
        (["design", PLAN, *site(), "--sizing", "shrink"], "--sizing"),
        (["design", "nowhere.ifc", *site()], "no such file"),
        (["design", __file__, *site()], "not an IFC, DXF or DWG"),
        (["design", PLAN, *site(), "-o", __file__], "needs a folder"),
        (["import", PLAN, "--storeys", "0.0"], "--storeys"),
        (["demo", "torre"], "la-cruzada"),
    ],
)
def test_a_refusal_is_one_message_and_writes_nothing(run, tmp_path, arguments, message):
    code, out, err = run(*arguments)
    assert (code, out, err.count("Error:")) == (2, "", 1)
    assert message in err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["broken.ifc", "broken.dxf", "broken.dwg", "broken.toml"])
def test_an_unreadable_file_is_refused(run, tmp_path, name):
    (tmp_path / name).write_bytes(b"\x89PNG\r\n" + bytes(range(256)) * 9)
    code, _, err = run("design", name, *site())
    assert code == 2
    assert name in err
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_the_terminal_speaks_spanish(run):
    assert "el archivo no existe" in run("design", "nowhere.ifc", "--lang", "es")[2]


def test_a_fault_of_the_program_is_exit_code_3(run, monkeypatch):
    monkeypatch.setattr("bimnsr.project.samples.sample_project", lambda name: 1 / 0)
    code, _, err = run("demo")
    assert code == 3
    assert "ZeroDivisionError" in err


def test_small_columns_fail_when_kept_and_pass_when_grown(run, tmp_path):
    (tmp_path / "hut.toml").write_text(HUT, encoding="utf-8")
    code, out, _ = run("design", "hut.toml", "--sizing", "keep", "--only", "results")
    results = json.loads((tmp_path / "hut-results" / "results.json").read_text(encoding="utf-8"))
    assert (code, results["status"]) == (1, "fail")
    assert "C.21.3.5.1" in out

    results = bimnsr.design_building(tmp_path / "hut.toml", tmp_path / "grown", only=["results"])
    assert results["status"] == "pass"
    assert all(check["ok"] and check["ratio"] <= 1 for check in results["checks"])
    assert min(m["section"]["b_mm"] for m in results["members"] if m["kind"] == "column") >= 250
    assert any("C.21.3.5.1" in finding["message"] for finding in results["findings"])


def test_a_missing_title_block_is_refused_before_the_design(run, tmp_path):
    (tmp_path / "hut.toml").write_text(HUT + 'drawings = { title_block = "rótulo.dxf" }\n', encoding="utf-8")
    code, _, err = run("design", "hut.toml")
    assert code == 2
    assert "rótulo.dxf" in err
    assert "Analysing" not in err


def test_a_grid_beyond_the_limit_is_refused_at_once(run, tmp_path):
    axes = ", ".join(f"E{number} = {4 * number}" for number in range(200))
    grid = HUT.replace("A = 0, B = 3.5", axes).replace("1 = 0, 2 = 3.5", axes.replace("E", "F"))
    (tmp_path / "hut.toml").write_text(grid, encoding="utf-8")
    code, _, err = run("design", "hut.toml")
    assert code == 2
    assert "80000 places" in err


def test_import_writes_a_project_that_opens_and_never_overwrites_its_edits(run, tmp_path):
    assert run("import", PLAN, "-o", "p", *site())[0] == 0
    project = tmp_path / "p" / "project.toml"
    model = json.loads((tmp_path / "p" / "model.json").read_text(encoding="utf-8"))
    assert sum(member["kind"] == "column" for member in model["members"]) == 16
    assert len(list(project.parent.rglob("*.png"))) == len(model["levels"])

    edited = project.read_text(encoding="utf-8").replace('soil = "D"', 'soil = "F"')
    project.write_text(edited, encoding="utf-8")
    assert "has been edited" in run("import", PLAN, "-o", "p")[1]
    assert project.read_text(encoding="utf-8") == edited
    assert "A.2.10" in run("design", project)[2]


def test_an_imported_project_asks_for_the_site(run, tmp_path):
    bimnsr.import_building(SAMPLE / "la-cruzada.ifc", tmp_path / "p")
    code, _, err = run("design", "p")
    assert code == 2
    assert "site.municipality: This is required" in err


def test_help_loads_none_of_the_heavy_libraries():
    script = "import sys, bimnsr.cli; print({'numpy', 'pydantic', 'ezdxf', 'ifcopenshell'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def interrupt(staging):
    raise KeyboardInterrupt


@pytest.mark.parametrize("stop", [interrupt, lambda staging: signal.raise_signal(signal.SIGTERM)])
def test_an_interrupt_is_one_line_and_leaves_the_earlier_results(run, tmp_path, monkeypatch, stop):
    run("element", COLUMN, *RESULTS)
    before = snapshot(tmp_path)
    monkeypatch.setattr("bimnsr.pipeline.single.listed", stop)
    code, out, err = run("element", COLUMN, *RESULTS)
    assert (code, out, err.count("\n")) == (130, "", 1)
    assert snapshot(tmp_path) == before


def test_a_closed_pipe_changes_neither_the_results_nor_the_exit_code(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    arguments = [sys.executable, "-m", "bimnsr", "element", COLUMN, *RESULTS, "-o", tmp_path]
    done = subprocess.run(arguments, stdout=writing, stderr=subprocess.PIPE, timeout=120)
    os.close(writing)
    assert done.returncode == 0
    assert b"Error" not in done.stderr
    assert (tmp_path / "results.json").is_file()


def test_a_read_only_folder_is_refused_before_the_design(run, tmp_path, monkeypatch):
    def denied(path, *arguments, **keywords):
        raise PermissionError(errno.EACCES, "Permission denied", str(path))

    (tmp_path / "hut.toml").write_text(HUT, encoding="utf-8")
    monkeypatch.setattr(Path, "mkdir", denied)
    monkeypatch.setattr("bimnsr.pipeline.designing.designed", None)
    code, _, err = run("design", "hut.toml", "-o", "entrega")
    assert code == 2
    assert "entrega: cannot be written (Permission denied)" in err


def test_a_full_disk_is_a_refusal_and_leaves_the_earlier_results(run, tmp_path, monkeypatch):
    def full(path, text, **keywords):
        path.write_bytes(b"{")
        raise OSError(errno.ENOSPC, "No space left on device")

    run("element", COLUMN, *RESULTS)
    before = snapshot(tmp_path)
    monkeypatch.setattr(Path, "write_text", full)
    code, _, err = run("element", COLUMN, *RESULTS)
    assert code == 2
    assert "column-results: cannot be written (No space left on device)" in err
    assert snapshot(tmp_path) == before


def test_one_member_does_not_replace_the_design_of_a_building(run, tmp_path):
    (tmp_path / "results.json").write_text('{"files": ["planos.pdf"]}', encoding="utf-8")
    (tmp_path / "planos.pdf").write_bytes(b"%PDF")
    code, _, err = run("element", COLUMN, "-o", ".")
    assert code == 2
    assert "results of a building" in err
    assert (tmp_path / "planos.pdf").is_file()


@pytest.mark.parametrize("verb", ["design", "import", "check", "element", "spectrum"])
def test_a_name_that_the_system_rejects_is_refused(run, verb):
    code, _, err = run(verb, 300 * "a" + ".toml")
    assert (code, err.count("Error:")) == (2, 1)


def test_spaces_accents_capitals_and_a_relative_output(run, tmp_path):
    (folder := tmp_path / "Diseño (copia 2)").mkdir()
    shutil.copy(SAMPLE / "la-cruzada.ifc", folder / "Año 1.IFC")
    assert run("import", "Diseño (copia 2)/Año 1.IFC", "-o", "sálida/../Proyecto ñ", *site())[0] == 0
    assert "is not an output" in run("design", "Proyecto ñ", "--only", "nothing")[2]
    assert "../Diseño (copia 2)/Año 1.IFC" in (tmp_path / "Proyecto ñ" / "project.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("typed", "message"),
    [(r"'oficina\rótulo.dxf'", str(Path("oficina", "rótulo.dxf"))), (r'"oficina\rótulo.dxf"', "single quotes")],
)
@pytest.mark.parametrize("key", ["drawings.title_block", "source.file"])
def test_a_windows_path_in_a_project_file(run, tmp_path, key, typed, message):
    (tmp_path / "hut.toml").write_text(f"{HUT}{key} = {typed}\n", encoding="utf-8")
    assert message in run("design", "hut.toml")[2]
