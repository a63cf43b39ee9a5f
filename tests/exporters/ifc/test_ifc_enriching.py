from dataclasses import replace

import ifcopenshell
import numpy as np
import pytest
from ifcopenshell.util.element import get_container, get_material, get_psets

from bimnsr.exporters.ifc import write_ifc
from bimnsr.importers.framing import frame
from bimnsr.importers.ifc import read_ifc
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Rect
from bimnsr.resources import shipped
from tests.buildings import grid_building, settings
from tests.exporters.ifc.reading import faults, global_ids, meshed, named, volume
from tests.exporters.ifc.small_designs import design_of, founded, hoops, reinforced

SETTINGS = settings()
SAMPLE = shipped("samples") / "la-cruzada" / "la-cruzada.ifc"


def framed(path):
    return frame(read_ifc(path), SETTINGS.framing, SETTINGS.materials)[0]


def grown(building, sections):
    members = (member.resized(sections[member.id]) if member.id in sections else member for member in building.members)
    return replace(building, members=tuple(members))


def enriched(design, source, folder, **options):
    findings = write_ifc(design, settings(ifc=options), folder / "modelo.ifc", source)
    return ifcopenshell.open(folder / "modelo.ifc"), {finding.id: finding for finding in findings}


def someone_elses(design, folder, schema="IFC4"):
    write_ifc(design, settings(project={"name": "theirs"}, ifc={"version": schema}), folder / "theirs.ifc")
    model = ifcopenshell.open(folder / "theirs.ifc")
    model.by_type("IfcApplication")[0].ApplicationIdentifier = "another"
    model.by_type("IfcApplication")[0].ApplicationFullName = "another"
    model.by_type("IfcProject")[0].GlobalId = "0" * 22
    model.write(folder / "theirs.ifc")
    return folder / "theirs.ifc", model


def test_only_the_resized_storey_of_an_architects_column_changes(tmp_path):
    drawn, original = SAMPLE.read_bytes(), ifcopenshell.open(SAMPLE)
    building = grown(framed(SAMPLE), {"C-B2-N2": Rect(600, 500)})
    guid = building.member["C-B2-N2"].source_id
    model, findings = enriched(reinforced(building), SAMPLE, tmp_path, version="IFC2X3")

    assert (SAMPLE.read_bytes(), model.schema) == (drawn, "IFC4")
    assert (findings["ifc_export.reshaped"].source_ids, "ifc_export.own_schema" in findings) == ((guid,), True)
    changed = [old.GlobalId for old in original.by_type("IfcRoot") if str(old) != str(model.by_guid(old.GlobalId))]
    assert changed == [guid]
    assert volume(meshed(model.by_guid(guid))) / 1e9 == pytest.approx(0.6 * 0.5 * 3.075 + 0.45**2 * 3.225)
    described = get_psets(model.by_guid(guid))["NSR10_Design"]
    assert (described["Size"], described["DrawnSize"]) == ("60x50, 45x45", "45x45")
    assert len(model.by_type("IfcColumn")) == len(original.by_type("IfcColumn"))
    assert {bar.NominalDiameter for bar in model.by_type("IfcReinforcingBar")} == {0.0095, 0.0159}  # its metres
    again = framed(tmp_path / "modelo.ifc")
    assert [(m.id, m.start, m.end, m.section, m.source_id) for m in again.members] == [
        (m.id, m.start, m.end, m.section, m.source_id) for m in building.members
    ]


def test_a_lowered_footing_gets_its_new_body_and_a_pedestal(tmp_path):
    source, _ = someone_elses(design_of(founded(grid_building((5000,), (4500,), (3000,)))), tmp_path)
    building = framed(source)
    footing = next(footing for footing in building.footings if footing.id == "Z-B2")
    larger = replace(footing, outline=Outline.box(4000, 3500, 6000, 5500), top=-1400.0, thickness=500.0)
    building = replace(building, footings=tuple(larger if f is footing else f for f in building.footings))
    model, findings = enriched(design_of(building), source, tmp_path)
    assert findings["ifc_export.reshaped"].source_ids == (footing.source_id,)
    assert volume(meshed(model.by_guid(footing.source_id))) / 1e9 == pytest.approx(2 * 2 * 0.5)
    feet = [meshed(column)[..., 2].min() for column in model.by_type("IfcColumn") if column.Name == "C-B2-N1/P"]
    assert min(feet) == pytest.approx(-1400)


def test_a_resized_member_gets_a_new_profile_and_a_thickened_slab_a_new_body(tmp_path):
    source, _ = someone_elses(design_of(grid_building((5000,), (4500,), (3000,))), tmp_path)
    building = grown(framed(source), {"V-A1-B1-N1": Rect(350, 600)})
    building = replace(building, slabs=(replace(building.slabs[0], thickness=200.0),))
    model, _ = enriched(design_of(building), source, tmp_path)
    depths = [
        get_material(named(model, name), should_skip_usage=True).MaterialProfiles[0].Profile.YDim
        for name in ("V-A1-B1-N1", "V-A2-B2-N1")
    ]
    assert depths == [600, 450]
    assert np.ptp(meshed(named(model, "L-A1-N1"))[..., 2]) == pytest.approx(200)
    assert not faults(model, express_rules=False)


def test_other_peoples_bars_stay_and_are_reported(tmp_path):
    source, theirs = someone_elses(reinforced(grid_building((5000,), (4500,), (3000,))), tmp_path, "IFC2X3")
    building = framed(source)
    model, findings = enriched(design_of(building, [hoops(building.columns[1], 2)]), source, tmp_path)
    assert set(findings["ifc_export.other_bars"].source_ids) == {
        b.GlobalId for b in theirs.by_type("IfcReinforcingBar")
    }
    assert (global_ids(model) > global_ids(theirs), len(model.by_type("IfcReinforcingBar"))) == (True, 6)


def test_a_structure_only_model_has_nothing_of_the_architects(tmp_path):
    model, findings = enriched(design_of(framed(SAMPLE)), SAMPLE, tmp_path, structure_only=True, version="IFC4X3")
    assert (model.schema, findings, len(model.by_type("IfcColumn"))) == ("IFC4X3", {}, 16)
    assert global_ids(model).isdisjoint(global_ids(ifcopenshell.open(SAMPLE)))


def test_bars_lie_inside_the_members_of_a_georeferenced_model(corpus, tmp_path):
    source = corpus / "ifc" / "co-frame-revit-ifc4.ifc"
    building, original = framed(source), ifcopenshell.open(source)
    plain = [m for m in building.members if isinstance(m.section, Rect) and m.length > 2500 and m.section.b >= 300]
    chosen = [member for member in plain if not member.proposed][::20]
    building = grown(building, {chosen[0].id: Rect(chosen[0].section.b + 200, chosen[0].section.h + 200)})
    bars = [hoops(building.member[member.id], 1) for member in chosen]
    bars = [
        replace(bar, points=tuple(map(tuple, np.add(bar.points, 900 * m.body_axes.basis[0]))))
        for bar, m in zip(bars, chosen, strict=True)
    ]
    model, _ = enriched(design_of(building, bars), source, tmp_path)

    assert global_ids(model) > global_ids(original)
    assert not faults(model, express_rules=False) - faults(original, express_rules=False)
    assert len(model.by_type("IfcReinforcingBar")) == len(chosen) > 5
    # The architect's program cut the slabs out of the beams.
    slabs = [
        meshed(slab) for slab in original.by_type("IfcSlab") if slab.Representation and slab.PredefinedType == "FLOOR"
    ]
    for bar in model.by_type("IfcReinforcingBar"):
        host = bar.HasAssignments[0].RelatingProduct
        assert original.by_guid(host.GlobalId) and get_container(bar).is_a("IfcBuildingStorey")
        bodies = [meshed(host), *slabs]
        assert all(any(encloses(body, point) for body in bodies) for point in meshed(bar)[::100, 0])


def encloses(triangles, point):
    """By the solid angle that the triangles fill as seen from the point, which is 4π from inside."""
    rays = triangles - point
    a, b, c = (rays / np.linalg.norm(rays, axis=2, keepdims=True)).transpose(1, 0, 2)
    below = 1 + (a * b + b * c + c * a).sum(axis=1)
    return abs(2 * np.arctan2((a * np.cross(b, c)).sum(axis=1), below).sum()) > 2 * np.pi


def test_the_samples_pass_our_ids_and_a_model_without_materials_does_not(tmp_path):
    ids = pytest.importorskip("ifctester.ids")

    def failed(model):
        demands = ids.open(str(shipped("mappings") / "architect-model.ids"), validate=True)
        demands.validate(model)
        return [one.name for one in demands.specifications if not one.status]

    samples = sorted(shipped("samples").rglob("*.ifc"))
    assert samples and not [name for path in samples for name in failed(ifcopenshell.open(path))]
    ours, _ = enriched(reinforced(founded(grid_building((5000,), (4500,), (3000,)))), None, tmp_path)
    assert not failed(ours)
    bare = ifcopenshell.open(SAMPLE)
    for link in bare.by_type("IfcRelAssociatesMaterial"):
        bare.remove(link)
    assert failed(bare) == ["Material de la estructura"]
