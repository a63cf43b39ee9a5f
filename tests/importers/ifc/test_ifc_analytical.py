from bimnsr.model.sections import Rect
from tests.importers.ifc.ifc_models import Model, noted


def topological(model, ifc_class, item, **attributes):
    shape = model.new("IfcTopologyRepresentation", model.context, "Reference", "Undefined", [item])
    held = model.new("IfcProductDefinitionShape", None, None, [shape])
    return model.rooted(ifc_class, ObjectPlacement=model.placement(), Representation=held, **attributes)


def vertex(model, at):
    return model.new("IfcVertexPoint", model.point(at))


def line(model, start, end, axis, profile):
    edge = model.new("IfcEdge", vertex(model, start), vertex(model, end))
    member = topological(model, "IfcStructuralCurveMember", edge, Axis=model.direction(axis))
    if profile:
        held = model.new("IfcMaterialProfile", Material=model.new("IfcMaterial", "C30"), Profile=profile)
        model.made_of(member, model.new("IfcMaterialProfileSet", MaterialProfiles=[held]))
    return member


def surface(model, corners, thickness):
    [face] = model.faces(corners, [range(len(corners))])
    member = topological(model, "IfcStructuralSurfaceMember", face, Thickness=thickness / model.scale)
    model.made_of(member, model.new("IfcMaterial", "C30"))


def test_an_analysis_model(tmp_path):
    model = Model(unit="m")
    column = line(model, (0, 0, 0), (0, 0, 2400), (1, 0, 0), model.rectangle(300, 800))
    node = topological(model, "IfcStructuralPointConnection", vertex(model, (0, 0, 3000)))
    model.rooted("IfcRelConnectsWithEccentricity", RelatingStructuralMember=column, RelatedStructuralConnection=node)
    line(model, (0, 0, 3000), (5000, 0, 3000), (0, 0, 1), model.rectangle(200, 600))
    bare = line(model, (0, 0, 3000), (0, 4000, 3000), (0, 0, 1), None)
    surface(model, [(0, 0, 3000), (0, 4000, 3000), (5000, 4000, 3000), (5000, 0, 3000)], 175)
    surface(model, [(5000, 0, 0), (5000, 4000, 0), (5000, 4000, 3000), (5000, 0, 3000)], 250)
    partition = model.add("IfcWall", model.box((0, 0, 0), (4000, 120, 2400)), material="Brick")
    parts = model.read(tmp_path)
    assert noted(parts, "ifc.physical_left") == {partition.GlobalId}
    assert [(s.kind, s.section, s.start, s.end, s.fc) for s in parts.sticks] == [
        ("column", Rect(800, 300), (0, 0, 0), (0, 0, 3000), 30),
        ("beam", Rect(200, 600), (0, 0, 2700), (5000, 0, 2700), 30),
    ]
    assert [(p.top, p.thickness, p.outline.polygon.area) for p in parts.plates] == [(3000, 175, 20e6)]
    assert [(w.start, w.end, w.thickness, w.structural) for w in parts.walls] == [((5000, 0), (5000, 4000), 250, True)]
    assert noted(parts, "ifc.faulty_member") == {bare.GlobalId}


def test_physical_elements_are_preferred(tmp_path):
    model = Model()
    member = line(model, (0, 0, 0), (0, 0, 3000), (1, 0, 0), model.rectangle(300, 300))
    column = model.add("IfcColumn", model.extrusion(model.rectangle(300, 300), 3000))
    parts = model.read(tmp_path)
    assert [stick.source_id for stick in parts.sticks] == [column.GlobalId]
    assert noted(parts, "ifc.analytical_left") == {member.GlobalId}
