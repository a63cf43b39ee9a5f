import json
import re
import shutil
import subprocess
import sys
from collections import Counter
from dataclasses import replace

import pytest

from bimnsr.catalogue import Message
from bimnsr.exporters.drawing.shapes import Text
from bimnsr.exporters.dxf import write_sheets
from bimnsr.exporters.dxf.details import beams, columns
from bimnsr.exporters.dxf.job import Job
from bimnsr.exporters.results import results_json
from bimnsr.model.checks import Check
from bimnsr.model.findings import Finding
from bimnsr.model.units import NONE
from bimnsr.pipeline.designing import designed
from bimnsr.project import Flags, open_project
from bimnsr.resources import shipped
from tests.buildings import grid_building, settings
from tests.drawn_sheets import assert_sound, design_of, drawn
from tests.schemas import faults

KEEP = {"mode": "keep"}
SLOW_SAMPLES = ("colegio-bucaramanga", "tanque-villavicencio")
OTHER_SAMPLES = [
    pytest.param(name, marks=[pytest.mark.slow] * (name in SLOW_SAMPLES))
    for name in sorted(path.parent.name for path in shipped("samples").glob("*/project.toml"))
    if name != "la-cruzada"
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("sheets")


@pytest.fixture(scope="module")
def sheets(cruzada, cruzada_project, folder):
    sheets, findings = drawn(cruzada, cruzada_project.tables, folder)
    assert not findings
    return sheets


@pytest.fixture(scope="module")
def small():
    return design_of(grid_building((4000,), (4000,), (3000,)), settings(sizing=KEEP))


def assert_labels_add_up(design, tables, room):
    """What a foreman reads on the elevations, times the number of equal elements, is what the model has."""
    job = Job(design, tables, room)
    times = {each.mark: len(each.instances) for each in design.types}
    lengths = {bar.mark: bar.length for bar in design.bars}
    read, called = Counter(), Counter()
    for detail in (*beams.details(job), *beams.tie_beam_details(job), *columns.details(job)):
        if not detail.name:
            continue
        text = "\n".join(shape.value for _, shape in detail.figure.plain() if isinstance(shape, Text))
        for count, length, mark in re.findall(r"^(\d+)#\d+ L=([\d.]+) \((\w+)\)", text, re.MULTILINE):
            assert round(1000 * float(length)) == lengths[mark]
            read[mark] += int(count) * times[detail.name]
        zones = re.findall(r"^(\d+) [EG]#\d+(?: c/[\d.]+)?\s\((.+)\)$", text, re.MULTILINE)
        for stations, ties in zones + [("1", ties) for ties in re.findall(r"^Nudo:\s(.+)$", text, re.MULTILINE)]:
            for count, mark in re.findall(r"(?:(\d+) )?([EG]\d+)", ties):
                read[mark] += int(stations) * int(count or 1) * times[detail.name]
        for bar in detail.bars:
            called[bar.mark] += bar.count
    assert read == called
    assert called.total() == sum(bar.count for bar in design.bars if bar.host in design.building.member)


def test_la_cruzada_is_legible_and_complete(cruzada, cruzada_project, sheets):
    assert_sound(cruzada, sheets)
    assert_labels_add_up(cruzada, cruzada_project.tables, (530, 460))


@pytest.mark.parametrize("name", OTHER_SAMPLES)
def test_each_other_sample_passes_and_is_legible_and_complete(name, tmp_path):
    project = open_project(shipped("samples") / name, Flags())
    design = designed(project)
    assert [check.id for check in design.checks if not check.ok] == []
    assert not faults("results", json.loads(json.dumps(results_json(replace(design, checks=())))) | {"files": []})
    assert_sound(design, drawn(design, project.tables, tmp_path)[0])


@pytest.mark.slow
def test_a_real_colombian_job_is_legible_and_complete(corpus, tmp_path):
    site = {"municipality": "Medellín", "soil": "D", "use_group": "I", "occupancy": "housing", "bearing": "200"}
    project = open_project(corpus / "ifc" / "co-frame-revit-ifc4.ifc", Flags(**site, sizing="keep"))
    design = designed(project)
    sheets, findings = drawn(design, project.tables, tmp_path)
    assert not findings
    assert_sound(design, sheets)
    assert_labels_add_up(design, project.tables, (830, 660))


@pytest.mark.parametrize(
    ("building", "foundations", "broken"),
    [
        (grid_building((6000,) * 10, (4000,), (3000,)), {}, "V-201"),
        (
            grid_building((4000,), (4000,), (3000,) * 8),
            {"system": "piles", "piles": {"diameter": 0.6, "length": 14, "capacity": 1500, "subgrade": 20000}},
            "COL-1",
        ),
    ],
    ids=["a beam of 60 m", "eight storeys on piles"],
)
def test_what_is_longer_than_the_sheet_is_broken(building, foundations, broken, tmp_path):
    tables = settings(sizing=KEEP, foundations=foundations, drawings={"paper": "A2"})
    design = design_of(building, tables)
    sheets, findings = drawn(design, tables, tmp_path)
    assert not findings
    assert any(re.search(rf"{broken} \(.*\) · tramo 2 de", sheet.text) for sheet in sheets)
    assert {(sheet.layout.dxf.paper_width, sheet.layout.dxf.paper_height) for sheet in sheets} == {(594, 420)}
    assert_sound(design, sheets)
    assert_labels_add_up(design, tables, (420, 380))


def test_the_notes_hold_what_the_regulation_asks_for(sheets):
    for fact in ("f'c = 21 MPa", "fy = 420 MPa", "moderada (DMO)", "III, con I = 1.25", "0.15 y 0.20", "1.96 kN/m²"):
        assert fact in sheets[0].text
    assert all(sheet.layout.name in sheets[0].text for sheet in sheets)
    assert [sheet.title["PLANCHA"] for sheet in sheets] == [f"EST-{n:02d}" for n in range(1, len(sheets) + 1)]
    assert {sheet.title["PROYECTO"] for sheet in sheets} == {"Escuela La Cruzada"}


def test_dimensions_measure_what_they_say_at_true_size(sheets):
    said = set()
    for sheet in sheets:
        assert sheet.document.units == 4
        scales = {round(viewport.dxf.view_height / viewport.dxf.height, 6) for viewport in sheet.viewports}
        assert scales <= {10, 20, 25, 50, 75, 100}
        for dimension in sheet.document.modelspace().query("DIMENSION"):
            (text,) = dimension.get_geometry_block().query("TEXT")
            assert dimension.get_measurement() == pytest.approx(1000 * float(text.dxf.text.removeprefix("T=")), abs=5.5)
            said.add(text.dxf.text)
    assert {"7.99", "8.01", "3.03", "19.03", "5.85", "3.075", "3.225"} <= said


def test_a_plan_lies_at_the_buildings_own_coordinates(sheets):
    column = sheets[1].document.modelspace().query("LWPOLYLINE[layer=='EST-COLUMNAS']").first
    xs, ys = zip(*column.get_points("xy"), strict=True)
    # A-1 is centred on x = 0, and however it grows its face stays on the lot line.
    assert (min(xs) + max(xs), min(ys)) == pytest.approx((0, -225), abs=0.01)


def test_every_file_passes_the_audit(sheets):
    for sheet in sheets:
        auditor = sheet.document.audit()
        assert not auditor.errors and not auditor.fixes


@pytest.mark.skipif(not shutil.which("ogrinfo"), reason="GDAL is not installed")
def test_an_independent_reader_opens_every_file(sheets, folder):
    for path, sheet in zip(sorted(folder.glob("planos/*.dxf")), sheets, strict=True):
        run = subprocess.run(["ogrinfo", "-ro", "-so", "-al", path], capture_output=True, text=True, check=True)
        assert "ERROR" not in run.stderr
        assert int(re.search(r"Feature Count: (\d+)", run.stdout).group(1)) >= len(sheet.document.modelspace())


def test_only_a_failing_design_is_stamped_and_on_every_sheet(small, tmp_path):
    failure = Check("findings.errors", "C-A1-N1", "C.21.3.5.1", 1, 0, NONE)
    for name, checks in (("passes", ()), ("fails", (failure,))):
        (tmp_path / name).mkdir()
        sheets, _ = drawn(replace(small, checks=checks), settings(), tmp_path / name)
        assert {"NO APTO PARA CONSTRUCCIÓN" in sheet.text for sheet in sheets} == {bool(checks)}
        assert any("NO CUMPLE: C.21.3.5.1" in sheet.text for sheet in sheets) == bool(checks)


def test_a_condition_of_the_design_is_printed_with_its_members(small, tmp_path):
    captive = Finding(Message("column.captive", {"count": 1}), "warning", ("C-A1-N1",))
    sheets, _ = drawn(replace(small, findings=(captive,)), settings(), tmp_path)
    assert "CONDICIONES DEL DISEÑO" in sheets[0].text and "C-A1-N1" in sheets[0].text


def test_bars_without_a_detail_are_reported(small, tmp_path):
    design = replace(small, bars=(*small.bars, replace(small.bars[0], host="T-1")))
    sheets, (finding,) = drawn(design, settings(), tmp_path)
    assert (finding.id, finding.members) == ("sheets.undrawn_bars", ("T-1",))
    assert "no tienen detalle" in sheets[0].text


def test_users_text_stays_text_and_inside_its_box(small, tmp_path):
    odd = '{\\C1;x} %%c #panic("x") <b>&'
    project = {"name": odd, "owner": "Constructora " * 40, "engineer": "Ana\nÑúñez\x00"}
    tables = settings(project=project, drawings={"notes": [odd, "palabra " * 3000, "x" * 500]})
    sheets, _ = drawn(small, tables, tmp_path)
    assert_sound(small, sheets)
    assert sheets[0].title["PROYECTO"] == '{\\C1;x} %%%%%%c #panic("x") <b>&'
    assert sheets[0].title["INGENIERO"] == "Ana Ñúñez"
    assert not any(sheet.document.query("MTEXT") for sheet in sheets)
    write_sheets(small, tables, tmp_path, dxf=False, pdf=True, project_folder=tmp_path)
    if shutil.which("pdftotext"):
        run = subprocess.run(
            ["pdftotext", "-enc", "UTF-8", tmp_path / "planos.pdf", "-"], capture_output=True, check=True
        )
        assert odd in run.stdout.decode() and run.stdout.count(b"\f") == len(sheets)


def test_equal_input_gives_equal_bytes_in_another_process(small, tmp_path, monkeypatch, request):
    script = (
        "import sys; from pathlib import Path; from bimnsr.exporters.dxf import write_sheets;"
        "from tests.buildings import grid_building, settings; from tests.drawn_sheets import design_of;"
        "s = settings(sizing={'mode': 'keep'}); d = design_of(grid_building((4000,), (4000,), (3000,)), s);"
        "write_sheets(d, s, Path(sys.argv[1]), dxf=True, pdf=True, project_folder=Path())"
    )
    here, there = tmp_path / "here", tmp_path / "there"
    here.mkdir(), there.mkdir()
    monkeypatch.setenv("PYTHONHASHSEED", "7")
    subprocess.run([sys.executable, "-c", script, there], cwd=request.config.rootpath, check=True)
    write_sheets(small, settings(sizing=KEEP), here, dxf=True, pdf=True, project_folder=here)
    files = [{path.name: path.read_bytes() for path in each.rglob("*.*")} for each in (here, there)]
    assert "planos.pdf" in files[0]
    assert not [name for name in files[0] | files[1] if files[0].get(name) != files[1].get(name)]
