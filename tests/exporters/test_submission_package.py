"""Every output of the sample, written once, and read back by other programs."""

import csv
import json
import re
from collections import Counter

import ezdxf
import ifcopenshell
import ifcopenshell.util.unit
import numpy as np
import pytest

from bimnsr.exporters.schedule import write_schedule
from bimnsr.model.progress import silent
from bimnsr.pipeline.outputs import KINDS, write_outputs
from tests.browser import browser
from tests.submission import (
    FORMULA,
    MTEXT,
    OWN_WORDS,
    PROJECT,
    SCRIPT,
    TYPST,
    awkward,
    pdf_pages,
    recalculated,
    stored_cells,
)

# Table C.3.5.3-2, by diameter in millimetres.
KG_PER_M = {6.4: 0.250, 9.5: 0.560, 12.7: 0.994, 15.9: 1.552, 19.1: 2.235, 22.2: 3.042, 25.4: 3.973, 32.3: 6.404}


@pytest.fixture(scope="module")
def job(cruzada, cruzada_project):
    return awkward(cruzada, cruzada_project)


@pytest.fixture(scope="module")
def folder(job, tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    write_outputs(*job, folder, KINDS, silent)
    return folder


@pytest.fixture(scope="module")
def results(folder):
    return json.loads((folder / "results.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def mesh_kg(cruzada):
    return sum(mesh.mass_kg for mesh in cruzada.building.meshes)


@pytest.fixture(scope="module")
def bars_kg(results, mesh_kg):
    return results["quantities"]["steel_kg"] - mesh_kg


@pytest.fixture(scope="module")
def pages(folder):
    return pdf_pages(folder / "memoria.pdf")


@pytest.fixture(scope="module")
def workbook(folder, tmp_path_factory):
    return recalculated(folder / "cantidades.xlsx", tmp_path_factory.mktemp("office"))


@pytest.fixture(scope="module")
def schedule(folder):
    with (folder / "cartilla.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def row_of(rows, name):
    return next(row for row in rows if row[0] == name)


def test_the_report_has_the_steel_of_the_results(pages, results):
    steel = results["quantities"]["steel_kg"]
    first = re.search(r"Acero de refuerzo ([\d ]+) kg", pages[0])[1]
    total = re.search(r"Total del acero ([\d .]+)", "\n".join(pages))[1]
    assert float(first.replace(" ", "")) == pytest.approx(steel, abs=0.51)
    assert float(total.replace(" ", "")) == pytest.approx(steel, abs=0.06)


def test_the_recalculated_workbook_has_the_steel_and_concrete_of_the_results(workbook, results, bars_kg):
    summary, quantities = workbook["Resumen"], results["quantities"]
    assert row_of(summary, "Acero total, barras y malla")[1] == pytest.approx(quantities["steel_kg"], abs=0.01)
    assert row_of(summary, "Concreto")[1] == pytest.approx(quantities["concrete_m3"], abs=0.001)
    assert row_of(summary, "Acero en barras")[4] == pytest.approx(5500 * bars_kg, rel=1e-5)
    by_size, by_kind, by_level, *_ = (row for row in workbook["Acero"] if row[0] == "Total")
    totals = [max(cell for cell in row if isinstance(cell, float)) for row in (by_kind, by_level)]
    assert [by_size[4], *totals, row_of(workbook["Cartilla"], "Total")[13]] == pytest.approx([bars_kg] * 4, abs=0.01)


def test_every_stored_result_is_what_its_formula_gives(workbook, folder):
    sheets = list(workbook.values())
    formulas = {at: value for at, (formula, value) in stored_cells(folder / "cantidades.xlsx").items() if formula}
    assert len(formulas) > 500
    for (sheet, name), stored in formulas.items():
        assert sheets[sheet][int(name[1:]) - 1][ord(name[0]) - ord("A")] == pytest.approx(stored), (sheet, name)


def test_the_tables_of_the_sheets_add_up_to_the_steel_of_the_results(folder, bars_kg):
    totals = []
    for path in sorted((folder / "planos").glob("*.dxf")):
        texts = [text.dxf.text for layout in ezdxf.readfile(path).layouts for text in layout.query("TEXT")]
        totals += [float(texts[i + 1]) for i, text in enumerate(texts) if text == "Total de la plancha"]
    assert sum(totals) == pytest.approx(bars_kg, abs=0.051 * len(totals))


def test_the_bars_of_the_ifc_weigh_the_same_and_their_centre_lines_a_little_less(folder, bars_kg):
    model = ifcopenshell.open(folder / "modelo.ifc")
    metre = ifcopenshell.util.unit.calculate_unit_scale(model)
    labelled = centre_line = 0.0
    for bar in model.by_type("IfcReinforcingBar"):
        items = bar.Representation.Representations[0].Items
        per_metre = len(items) * KG_PER_M[round(bar.NominalDiameter * metre * 1000, 1)]
        points = items[0].MappingSource.MappedRepresentation.Items[0].Directrix.Points.CoordList
        labelled += per_metre * bar.BarLength * metre
        centre_line += per_metre * np.linalg.norm(np.diff(points, axis=0), axis=1).sum() * metre
    assert labelled == pytest.approx(bars_kg, abs=0.01)
    assert 0.95 * labelled < centre_line < labelled


def test_the_csv_and_the_benders_file_have_the_bars_of_the_results(folder, schedule, results, bars_kg):
    expected, listed = {row["mark"]: row["count"] for row in results["bar_marks"]}, Counter()
    for row in schedule:
        listed[row["marca"]] += int(row["por_elemento"]) * int(row["elementos"])
    records = (folder / "cartilla.abs").read_text(encoding="ascii").splitlines()
    assert listed == expected
    assert {re.search("@p(.*?)@", r)[1]: int(re.search(r"@n(\d+)@", r)[1]) for r in records} == expected
    assert sum(float(row["peso_kg"]) for row in schedule) == pytest.approx(bars_kg, abs=0.001 * len(schedule))


def test_the_cutting_plan_of_the_sample_is_within_a_point_of_its_bound(workbook, bars_kg):
    *_, waste, least = row_of(workbook["Compra"], "Toda la obra")[:6]
    bought = row_of(workbook["Compra"], "Total")[3]
    assert 0 <= least <= waste <= least + 0.01
    assert bought == pytest.approx(bars_kg * (1 + waste), abs=0.1)


def test_names_are_text_in_the_report_and_its_annexes(pages, folder):
    text = " ".join(" ".join(pages).split())
    for name in (PROJECT, OWN_WORDS, f"= {TYPST}", f"Avalúo de cargas: {FORMULA}.", SCRIPT, f"profesional: {FORMULA}"):
        assert name in text
    assert SCRIPT in pdf_pages(next((folder / "anexos").glob("C-*")))[0]


def test_names_are_text_in_the_workbook_and_the_csv(workbook, schedule):
    assert PROJECT in workbook["Resumen"][0][0]
    assert {FORMULA, SCRIPT} < {row[0] for row in workbook["Cartilla"]}
    assert {f"'{FORMULA}", SCRIPT} < {row["nivel"] for row in schedule}


def test_names_are_text_in_the_sheets_the_ifc_and_the_results(folder, results):
    assert {FORMULA, SCRIPT} < {level["name"] for level in results["levels"]}
    model = ifcopenshell.open(folder / "modelo.ifc")
    assert {FORMULA, SCRIPT} < {storey.Name for storey in model.by_type("IfcBuildingStorey")}
    assert {MTEXT, TYPST} < {axis.AxisTag for axis in model.by_type("IfcGridAxis")}
    assert all(name in pdf_pages(folder / "planos.pdf")[1] for name in (MTEXT, TYPST))
    drawing = ezdxf.readfile(sorted((folder / "planos").glob("*.dxf"))[1])
    inserts = [insert for layout in drawing.layouts for insert in layout.query("INSERT")]
    assert MTEXT in {attribute.plain_text() for insert in inserts for attribute in insert.attribs}


def test_the_first_page_holds_the_verdict_and_the_signature(pages, cruzada):
    assert ("EL DISEÑO CUMPLE" in pages[0]) == cruzada.passes
    assert all(words in pages[0] for words in ("Lo que se supuso", "Lo que no se diseñó", "Matrícula profesional"))
    assert "Contenido" in pages[1]
    assert len(pages) < 80


def test_the_review_table_leads_to_the_right_pages(pages):
    table = "\n".join(pages[-2:])
    for item, heading in (
        ("Avalúo de cargas muertas y vivas", r"\d+ Avalúo de cargas"),
        ("Cortante basal y su ajuste", r"\d+\.\d Cortante basal y su ajuste"),
        ("Derivas y estabilidad", r"\d+ Derivas"),
        ("Columnas", r"\d+\.\d Columnas"),
    ):
        page = int(re.findall(rf"(?m)^ ?{item} .* (\d+)$", table)[-1])
        assert re.search(rf"(?m)^ ?{heading}$", pages[page - 1]), item


def test_the_report_has_no_english_and_no_keys_of_the_project_file(pages):
    text = " ".join(pages)
    assert not re.findall(r"\b(?:the|and|of|with|None|nan|inf|True|False)\b|\w_\w|`|\(e?s\) (?=de)\b", text)


def test_equal_input_gives_an_equal_workbook(job, folder, tmp_path):
    write_schedule(job[0], job[1].tables, tmp_path)
    assert (tmp_path / "cantidades.xlsx").read_bytes() == (folder / "cantidades.xlsx").read_bytes()


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    with browser(tmp_path_factory.mktemp("profile")) as page:
        yield page


@pytest.fixture
def viewer(chromium, folder):
    chromium.open(folder / "visor.html")
    yield chromium
    assert not chromium.seen("Runtime.exceptionThrown")


def share_of(viewer, is_wanted):
    """Of the pixels of the view."""
    box = viewer.run(
        "(({left, top, right, bottom}) => [left, top, right, bottom])(byId('view').getBoundingClientRect())"
    )
    return float(is_wanted(*np.asarray(viewer.picture().crop(box), dtype=int).T).mean())


def test_the_viewer_draws_the_building_offline_and_names_stay_text(viewer, folder):
    assert share_of(viewer, lambda r, g, b: r + g + b < 700) > 0.03
    assert [sent["request"]["url"] for sent in viewer.seen("Network.requestWillBeSent")] == [
        (folder / "visor.html").as_uri()
    ]
    assert viewer.text("h1") == PROJECT
    assert {FORMULA, SCRIPT} < set(viewer.run("[...byId('lowest').options].map((option) => option.text)"))
    assert viewer.run("[window.hit ?? null, document.scripts.length]") == [None, 2]


def test_the_viewer_draws_every_bar_and_filters_by_level(viewer, results):
    for kind in viewer.run("Object.keys(data.kinds)"):
        viewer.set(f"kind-{kind}", checked=True)
    viewer.set("bars", checked=True)
    assert f"{sum(row['count'] for row in results['bar_marks'])} barras" in viewer.text("#status")
    assert share_of(viewer, lambda r, g, b: (b > r + 50) & (r < 90)) > 0.002
    viewer.set("lowest", value=SCRIPT)
    roof = {member["id"] for member in results["members"] if member.get("level") == SCRIPT}
    assert set(viewer.run("state.visible.map((element) => element.id)")) == roof


def test_a_click_shows_a_members_section_bars_and_checks(viewer, cruzada):
    column = "C-D1-CUB"  # at the corner nearest the eye
    x, y = viewer.run(f"camera.pixel(data.elements.find((element) => element.id === '{column}').box.middle)")
    left, top = viewer.run("[byId('view').parentNode.offsetLeft, byId('view').parentNode.offsetTop]")
    viewer.click(left + x, top + y)
    panel = viewer.text("#element")
    assert viewer.text("#element h2") == column
    assert all(check.clause in panel for check in cruzada.checks if check.member == column)
    assert all(bar.mark in panel for bar in cruzada.bars_of[column])
    verticals = next(c.capacity for c in cruzada.checks if (c.member, c.id) == (column, "column.bars"))
    assert viewer.run("document.querySelectorAll('#section circle').length") == verticals
    assert share_of(viewer, lambda r, g, b: (r > g + 80) & (b > g + 60)) > 0.001


def test_a_finding_leads_to_its_members(viewer, results):
    known = {member["id"] for member in results["members"]}
    finding = next(f for f in results["findings"] if known & set(f["members"]) or f["place_m"])
    viewer.run("document.querySelector('.finding.link').click()")
    assert set(viewer.run("[...state.selected].map((element) => element.id)")) == known & set(finding["members"])
    assert viewer.run("[...state.selected].every((element) => state.visible.includes(element))")


def test_a_mode_moves_the_roof_along_its_direction_and_not_the_base(viewer, cruzada):
    mode = cruzada.analysis.structures[0].modes[0]
    viewer.set("mode", selectedIndex=1)
    roof, base = viewer.run(
        "((s) => [s.centres.at(-1), [0, 0, s.base]].map((at) => modalMovement(s, s.modes[0], at)))(data.structures[0])"
    )
    assert roof == pytest.approx(mode.shape[-1][:2], abs=1e-3)
    assert base == [0, 0]
    assert viewer.run("state.swayScale") > 0
    viewer.set("mode", selectedIndex=0)
