"""Floors among the real bars of a frame."""

import re
from dataclasses import replace

import ifcopenshell
import ifcopenshell.util.unit
import ifcopenshell.validate
import pytest
from pytest import approx

from bimnsr.catalogue import steps
from bimnsr.design import floors
from bimnsr.design.conclusion import concluded
from bimnsr.design.covers import verify_cover
from bimnsr.design.trial import trial
from bimnsr.exporters.ifc import write_ifc
from bimnsr.exporters.results import results_json
from bimnsr.model.sections import Rect
from bimnsr.project import Flags, open_project
from tests.buildings import settings
from tests.drawn_sheets import assert_sound, drawn
from tests.floor_jobs import Floor, one_floor
from tests.importers.framing.drawn import column, framed

SETTINGS = settings("DES")
SITE = Flags(municipality="Medellín", soil="D", use_group="I", occupancy="housing", bearing="200")


@pytest.fixture(scope="module")
def design():
    """Two bays of ribs and one of solid slab."""
    building = one_floor((5000, 5000, 3000), (5500,), "joist", 400.0, Rect(350, 450), span_angle=0.0)
    solid = replace(building.slabs[2], system="solid", thickness=120.0, span_angle=None)
    building, findings = floors.laid_out(replace(building, slabs=(*building.slabs[:2], solid)), SETTINGS)
    return concluded(trial(building, SETTINGS), findings)


def floor_ids(building):
    return {each.id for each in (*building.slabs, *building.joists)}


def test_floor_bars_pass_and_keep_clear_of_the_frame(design):
    ids = floor_ids(design.building)
    checks = [check for check in design.checks if check.member in ids]
    assert {check.member for check in checks} == ids
    assert {"bars.cover", "diaphragm.shear", "diaphragm.chords", "diaphragm.collector"} < {c.id for c in checks}
    assert [check for check in checks if not check.ok] == []
    assert not [finding for finding in design.findings if finding.id == "bars.clash" and ids & set(finding.members)]


def test_every_step_of_a_floor_check_has_its_inputs(design):
    for check in (check for check in design.checks if check.member in floor_ids(design.building)):
        named = set(re.findall(r"{(\w+)}", " ".join(steps(check.id))))
        assert named <= {*check.inputs, "demand", "capacity"}, check.id


def test_a_diaphragm_fails_under_a_far_greater_force(design):
    (structure,) = design.analysis.structures
    shaken = tuple(replace(each, force=(300 * each.force[0], 300 * each.force[1])) for each in structure.diaphragms)
    analysis = replace(design.analysis, structures=(replace(structure, diaphragms=shaken),))
    failing = {check.id for check in floors.verify(design.building, design.bars, analysis, SETTINGS).failing}
    assert failing == {"diaphragm.shear", "diaphragm.chords", "diaphragm.collector"}


def test_a_diaphragm_gets_the_steel_that_its_shear_needs(design):
    def shaken(factor):
        forces = tuple(replace(d, force=(factor * d.force[0], factor * d.force[1])) for d in structure.diaphragms)
        return replace(design.analysis, structures=(replace(structure, diaphragms=forces),))

    def shear(building, bars, analysis):
        checks = floors.verify(building, bars, analysis, SETTINGS).checks
        return max(check.ratio for check in checks if check.id == "diaphragm.shear")

    (structure,) = design.analysis.structures
    analysis = shaken(1.15 / shear(design.building, design.bars, design.analysis))  # a 5 cm topping holds no more
    frame_bars = tuple(bar for bar in design.bars if bar.host not in floor_ids(design.building))
    building, floor_bars = floors.reinforce(design.building, SETTINGS, frame_bars, analysis)
    assert shear(building, frame_bars + floor_bars, analysis) <= 1 < shear(design.building, design.bars, analysis)


def test_slab_steel_makes_up_for_chords_that_the_beams_lack(design):
    def chords(building, bars):
        checks = floors.verify(building, bars, analysis, SETTINGS).checks
        return max(check.ratio for check in checks if check.id == "diaphragm.chords")

    (structure,), analysis = design.analysis.structures, design.analysis
    factor = 1.15 / chords(design.building, design.bars)
    forces = tuple(replace(d, force=(factor * d.force[0], factor * d.force[1])) for d in structure.diaphragms)
    analysis = replace(analysis, structures=(replace(structure, diaphragms=forces),))
    frame_bars = tuple(bar for bar in design.bars if bar.host not in floor_ids(design.building))
    building, floor_bars = floors.reinforce(design.building, SETTINGS, frame_bars, analysis)
    assert chords(building, frame_bars + floor_bars) <= 1
    assert sum(mesh.mass_kg for mesh in building.meshes) > sum(mesh.mass_kg for mesh in design.building.meshes)


@pytest.mark.parametrize(
    "corners",
    [[(0, 0), (0, 5300), (3400, 5300)], [(0, 2415), (43, 0), (4107, 53), (4076, 2415)]],
    ids=["steep", "grazed"],
)
def test_slab_hooks_keep_their_cover_in_a_skew_beam(corners):
    building, _ = framed([column(x, y) for x, y in corners])
    building = replace(building, members=tuple(replace(m, section=Rect(450, 500)) for m in building.members))
    building, bars = floors.reinforce(building, SETTINGS, ())
    assert any(len(bar.points) > 2 for bar in bars)
    assert not verify_cover(building, bars, SETTINGS).failing


def test_results_have_the_ribs_and_count_the_mesh(design):
    results = results_json(design)
    joists = [member for member in results["members"] if member["kind"] == "joist"]
    assert [member["id"] for member in joists] == [joist.id for joist in design.building.joists]
    assert all(member["steel_kg"] > 0 and member["type"] for member in joists)
    assert sum(member["steel_kg"] for member in results["members"]) == approx(
        results["quantities"]["steel_kg"], abs=0.1
    )
    # D-106 weighs 1.66 kg/m², and laps of 0.30 m on sheets of 6.00 × 2.35 m add 21 %.
    assert results["quantities"]["mesh_kg"] == approx(1.665 * 1.207 * 10.3 * 5.8, rel=0.02)


def test_the_ifc_has_ribs_and_mesh_and_reads_back_as_the_same_floor(design, tmp_path):
    write_ifc(design, SETTINGS, tmp_path / "model.ifc")
    model, log = ifcopenshell.open(tmp_path / "model.ifc"), ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, log)
    assert log.statements == []
    assert sum(beam.PredefinedType == "JOIST" for beam in model.by_type("IfcBeam")) == len(design.building.joists)
    assert [(mesh.Tag, mesh.LongitudinalBarSpacing) for mesh in model.by_type("IfcReinforcingMesh")] == [
        ("D-106", approx(150 / model_unit(model)))
    ] * 2
    building, _ = open_project(tmp_path / "model.ifc", SITE).building()
    assert sorted((slab.system, slab.thickness) for slab in building.slabs) == [("joist", 400)] * 2 + [("solid", 120)]
    assert len(building.beams) == len(design.building.beams)


def model_unit(model):
    return 1000 * ifcopenshell.util.unit.calculate_unit_scale(model)


def test_the_sheets_show_every_floor_bar(design, tmp_path):
    sheets, findings = drawn(design, SETTINGS, tmp_path)
    assert not findings
    assert_sound(design, sheets)
    words = " ".join(word.value for sheet in sheets for word in sheet.words)
    assert all(text in words for text in ("VT-201", "RT-201", "Malla D-106", "REFUERZO SUPERIOR DE LOSA"))


@pytest.mark.parametrize("name", ["br-frame-rebar-revit-ifc4.ifc", "co-frame-revit-ifc4.ifc"])
def test_other_peoples_floors_are_reinforced(corpus, name):
    project = open_project(corpus / "ifc" / name, SITE)
    floor = Floor.of(project.building()[0], project.tables)
    assert {bar.host for bar in floor.bars} == {slab.id for slab in floor.building.slabs if slab.system == "solid"}
    assert not floor.faults()
