import json
from collections import Counter

import ifcopenshell.geom
import numpy as np
import pytest

from bimnsr.ifc_file import instances, open_ifc
from bimnsr.importers.ifc import read_ifc
from bimnsr.importers.ifc.geometry import Geometry
from bimnsr.importers.ifc.units import units_of
from bimnsr.model.sections import Circle

STRUCTURE = ("IfcColumn", "IfcBeam", "IfcSlab", "IfcWall", "IfcFooting", "IfcMember", "IfcStructuralMember")
# The two files that take seconds to mesh are left to scripts/ifc_corpus.py.
FILES = [
    "co-frame-revit-ifc4",
    "br-frame-rebar-revit-ifc4",
    "tower-analytical-etabs-ifc4",
    "grid-placement-bsi-ifc4x3",
    "house-bonsai-ifc4x3",
    "mixed-office-revit-ifc2x3",
    "box-vectorworks-ifc2x3",
    "no-storeys-autocad-arch-ifc2x3",
    "arch-house-es-archicad-ifc2x3",
    "steel-frame-revit-ifc4",
    "rebar-lift-pit-allplan-ifc2x3",
    "rebar-beam-bsi-ifc4x3",
]


def size(section):
    sides = sorted(5 * round(side / 5) for side in (section.b, section.h))
    return f"D{sides[0]}" if isinstance(section, Circle) else f"{sides[0]}x{sides[1]}"


@pytest.mark.parametrize("name", FILES)
def test_a_corpus_file_against_its_manifest(corpus, name):
    manifest = json.loads((corpus / "manifest.json").read_text(encoding="utf-8"))
    truth = next(entry["ground_truth"] for entry in manifest if entry["file"] == f"ifc/{name}.ifc")
    path = corpus / "ifc" / f"{name}.ifc"
    parts, model = read_ifc(path), open_ifc(path)

    accounted = {part.source_id for part in (*parts.sticks, *parts.plates, *parts.pads, *parts.walls, *parts.stairs)}
    accounted |= {source for finding in parts.findings for source in finding.source_ids}
    assert {element.GlobalId for kind in STRUCTURE for element in instances(model, kind)} <= accounted
    assert all(finding.severity != "error" and finding.message.text("es") for finding in parts.findings)
    assert Counter(size(s.section) for s in parts.sticks if s.kind == "column") == truth["column_sections_mm"]
    assert len(parts.axes) == truth["distinct_axis_tags"]
    heights = [level["elevation_m"] if level["world_z_m"] is None else level["world_z_m"] for level in truth["levels"]]
    assert [(level.elevation + parts.placement.origin[2]) / 1000 for level in parts.levels] == pytest.approx(heights)
    if truth["is_rc_frame"]:
        assert {stick.material for stick in parts.sticks} == {"concrete"}
    if truth["concrete_columns"] == 0:
        assert not any(stick.material == "concrete" and stick.kind == "column" for stick in parts.sticks)


@pytest.mark.parametrize("name", ["co-frame-revit-ifc4", "steel-frame-revit-ifc4", "no-storeys-autocad-arch-ifc2x3"])
def test_bodies_agree_with_ifcopenshells_kernel(corpus, name):
    model = open_ifc(corpus / "ifc" / f"{name}.ifc")
    geometry = Geometry(model, units_of(model))
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("disable-opening-subtractions", True)
    for element in [one for kind in STRUCTURE for one in model.by_type(kind)[::5] if geometry.items(one)]:
        solid, shape = geometry.solid(element), ifcopenshell.geom.create_shape(settings, element)
        points = 1000 * np.reshape(shape.geometry.verts, (-1, 3))
        volume = abs(np.linalg.det(points[np.reshape(shape.geometry.faces, (-1, 3))] - points[0]).sum()) / 6
        assert np.abs([solid.low - points.min(axis=0), solid.high - points.max(axis=0)]).max() < 0.5
        assert solid.volume == pytest.approx(volume, rel=1e-3)
