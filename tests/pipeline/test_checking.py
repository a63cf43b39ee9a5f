import zipfile

import ifcopenshell
import ifcopenshell.guid
import ifcopenshell.util.element
import pytest

from bimnsr import InputError, check_building, design_building
from bimnsr.pipeline.checking import checked
from bimnsr.project import Flags, open_project
from tests.pipeline.small_jobs import FLAGS, finding_ids, write_project

FRAME = """
axes = { x = { A = 0, B = 4.5, C = 9 }, y = { 1 = 0, 2 = 4 } }
levels = { N0 = 0, N1 = 3 }
columns = [{ section = "45x45" }]
beams = [{ along = ["A", "B", "C", "1", "2"], levels = "N1", section = "35x45" }]
slabs = [
    { levels = "N1", area = ["A-1", "B-2"], system = "solid", thickness = "15 cm" },
    { levels = "N1", area = ["B-1", "C-2"], system = "joist", thickness = "35 cm" },
]
"""


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ours")
    results = design_building(write_project(folder, FRAME), folder / "design", only=["ifc"])
    assert results["status"] == "pass"
    return folder / "design" / "modelo.ifc", results


def reviewed_after(edit, ours, folder):
    model = ifcopenshell.open(ours[0])
    edit(model)
    model.write(folder / "edited.ifc")
    return checked(open_project(folder / "edited.ifc", Flags(**FLAGS)))


def bars_in(model, name, role=None):
    links = [link for link in model.by_type("IfcRelAssignsToProduct") if link.RelatingProduct.Name == name]
    bars = [bar for link in links for bar in link.RelatedObjects if bar.is_a("IfcReinforcingBar")]
    return [bar for bar in bars if role in (None, bar.PredefinedType)]


def failing(review):
    return {(check.member, check.id) for check in review.design.checks if not check.ok}


def test_our_own_model_gives_the_ratios_of_its_design_from_geometry_alone(ours, tmp_path):
    path, design = ours
    model = ifcopenshell.open(path)
    for held in model.by_type("IfcPropertySet"):
        held.Name = "Other"
        held.HasProperties = [p for p in held.HasProperties if p.Name not in ("Size", "Role", "Mark", "Legs")]
    for bar in (*model.by_type("IfcReinforcingBar"), *model.by_type("IfcReinforcingBarType")):
        bar.Name = bar.Tag = bar.NominalDiameter = bar.CrossSectionArea = bar.BarLength = None
    for link in model.by_type("IfcRelAssignsToProduct"):
        model.remove(link)
    model.write(tmp_path / "bare.ifc")
    before = (tmp_path / "bare.ifc").read_bytes()

    review = check_building(tmp_path / "bare.ifc", tmp_path / "review", **FLAGS)
    assert review["status"] == "pass"
    assert review["review"]["bars_read"] == sum(mark["count"] for mark in design["bar_marks"])
    expected, found = ({(c["member"], c["id"]): c["ratio"] for c in one["checks"]} for one in (design, review))
    expected = {key: ratio for key, ratio in expected.items() if key[1] != "slab.mesh_lap"}
    assert {"beam", "column", "joint", "footing", "slab", "joist"} <= {key[1].partition(".")[0] for key in found}
    assert found == pytest.approx(expected, rel=0.01, abs=1e-4)
    assert {"revision.pdf", "visor.html"} <= set(review["files"])
    assert (tmp_path / "bare.ifc").read_bytes() == before


def test_elements_whose_bars_were_deleted_are_not_verified(ours, tmp_path):
    names = ["C-B2-N1", "Z-A1", "L-A1-N1", "L-B1-N1-V2"]
    review = reviewed_after(lambda m: [m.remove(bar) for name in names for bar in bars_in(m, name)], ours, tmp_path)
    assert review.not_verified == dict.fromkeys(names, "no_bars")
    own = [(check.id, check.ok) for check in review.design.checks if check.member in names]
    assert own == [("review.not_verified", False)] * len(names)


def test_no_joint_passes_on_the_strength_of_a_beam_without_bars(ours, tmp_path):
    review = reviewed_after(lambda model: list(map(model.remove, bars_in(model, "V-A1-A2-N1"))), ours, tmp_path)
    assert review.not_verified == {"V-A1-A2-N1": "no_bars"}
    passing = {check.member for check in review.design.checks if check.ok and check.id == "column.capacity_shear"}
    assert passing == {"C-B1-N1", "C-B2-N1", "C-C1-N1", "C-C2-N1"}


def test_a_beam_that_lost_its_stirrups_fails_and_no_other_member_does(ours, tmp_path):
    review = reviewed_after(lambda m: list(map(m.remove, bars_in(m, "V-A1-B1-N1", "LIGATURE"))), ours, tmp_path)
    assert {member for member, _ in failing(review)} == {"V-A1-B1-N1"}
    assert not review.not_verified


def test_a_bar_that_is_no_swept_disk_leaves_its_member_not_verified(ours, tmp_path):
    def as_a_box(model):
        bar = bars_in(model, "C-A1-N1", "MAIN")[0]
        box = model.createIfcExtrudedAreaSolid(
            model.createIfcRectangleProfileDef("AREA", None, None, 16.0, 16.0),
            model.createIfcAxis2Placement3D(model.createIfcCartesianPoint((100.0, 100.0, 500.0))),
            model.createIfcDirection((0.0, 0.0, 1.0)),
            1500.0,
        )
        shape = model.createIfcShapeRepresentation(None, "Body", "SweptSolid", [box])
        model.createIfcReinforcingBar(
            ifcopenshell.guid.new(), Representation=model.createIfcProductDefinitionShape(None, None, [shape])
        ).Name = bar.Name

    review = reviewed_after(as_a_box, ours, tmp_path)
    assert review.not_verified == {"C-A1-N1": "unread_bars"}
    assert "review.unread" in [finding.id for finding in review.design.findings if finding.severity == "error"]


def test_bars_drawn_twice_count_once(ours, tmp_path):
    def doubled(model):
        for bar in bars_in(model, "V-A1-B1-N1"):
            ifcopenshell.util.element.copy(model, bar)

    review, count = reviewed_after(doubled, ours, tmp_path), sum(mark["count"] for mark in ours[1]["bar_marks"])
    assert review.bars_read > review.bars_placed == count
    assert "review.doubled" in [finding.id for finding in review.design.findings]


def test_ribs_that_are_not_drawn_are_not_laid_out(ours, tmp_path):
    def without_a_rib(model):
        model.remove(next(beam for beam in model.by_type("IfcBeam") if beam.Name == "L-B1-N1-V2"))

    review = reviewed_after(without_a_rib, ours, tmp_path)
    assert review.not_verified["L-B1-N1"] == "out_of_scope"
    assert not review.design.building.joists


def test_a_model_without_any_steel_passes_nothing(ours, tmp_path):
    review = reviewed_after(lambda m: list(map(m.remove, m.by_type("IfcReinforcingElement"))), ours, tmp_path)
    elements = {member["id"] for member in ours[1]["members"]}
    assert set(review.not_verified) == elements
    assert not [check for check in review.design.checks if check.ok and check.member in elements]


def test_a_project_file_cannot_enlarge_what_is_reviewed(ours, tmp_path):
    text = f"source = {{ file = '{ours[0]}' }}\noverrides = [{{ members = ['C-*'], section = '80x80' }}]"
    review = checked(open_project(write_project(tmp_path, text), Flags(sizing="grow")))
    assert {column.section.b for column in review.design.building.columns} == {450}


def test_refusals(ours, tmp_path):
    with pytest.raises(InputError, match="holds a design"):
        check_building(ours[0], ours[0].parent, **FLAGS)
    with pytest.raises(InputError, match="needs an IFC"):
        check_building(write_project(tmp_path, FRAME), tmp_path / "review")


def test_a_brazilian_frame_falls_short_of_dmo(corpus, tmp_path):
    results = check_building(corpus / "ifc" / "br-frame-rebar-revit-ifc4.ifc", tmp_path, **FLAGS)
    assert (results["review"]["bars_read"], results["structures"][0]["dissipation"]) == (1843, "DMO")
    worst = {c["id"]: (c["demand"], c["capacity"]) for c in results["checks"] if not c["ok"]}
    # Its columns are 20x20 with four bars of 10 mm, and hoops of 6.3 mm.
    assert worst["column.least_side"] == (250, 200)
    assert worst["column.least_steel"] == pytest.approx((0.01 * 200 * 200, 4 * 78.5))
    assert worst["column.hoop_size"] == (9.5, 6.3)
    assert {"beam.hinge_spacing", "beam.seismic_hooks", "joint.strong_column"} <= set(worst)
    assert "review.clashes" in finding_ids(results, "warning")
    assert not finding_ids(results, "error")
    with zipfile.ZipFile(tmp_path / "observaciones.bcf") as topics:
        views = b"".join(topics.read(name) for name in topics.namelist() if name.endswith(".bcfv")).decode()
    assert all(member["source_id"] in views for member in results["members"] if member["kind"] == "column")


@pytest.mark.parametrize(("name", "count"), [("rebar-beam-bsi-ifc4x3", 34), ("rebar-lift-pit-allplan-ifc2x3", 189)])
def test_a_file_that_is_no_frame_is_refused_with_its_count_of_bars(name, count, corpus, tmp_path):
    with pytest.raises(InputError, match=f"{name}.ifc: {count} bars were read") as refusal:
        check_building(corpus / "ifc" / f"{name}.ifc", tmp_path, **FLAGS)
    assert "framing.propose" not in str(refusal.value)
