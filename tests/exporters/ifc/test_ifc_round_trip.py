from dataclasses import replace

import ifcopenshell
import ifcopenshell.guid
import numpy as np
import pytest
from ifcopenshell.util.element import get_psets

from bimnsr.design.foundations import propose_tie_beams
from bimnsr.exporters.ifc import write_ifc
from bimnsr.importers.framing import frame
from bimnsr.importers.ifc import read_ifc
from bimnsr.model.geometry import Placement
from bimnsr.model.sections import Circle, Rect, Tee
from bimnsr.model.walls import Wall, WallOpening
from bimnsr.pipeline.designing import designed
from bimnsr.project import Flags, open_project
from tests.buildings import grid_building, settings
from tests.exporters.ifc.reading import faults, global_ids, named
from tests.exporters.ifc.small_designs import STAIR, design_of, founded, reinforced

SETTINGS = settings()
DOOR = WallOpening(1000.0, 1900.0, 0.0, 2100.0)


def read_back(path):
    return frame(read_ifc(path), SETTINGS.framing, SETTINGS.materials)


def frame_of(building):
    return [
        (m.id, m.kind, m.group, m.level, m.start, m.end, m.section, m.concrete, np.round(m.body_corners, 1).tolist())
        for m in building.members
    ]


@pytest.fixture(scope="module")
def building():
    """With every kind of element, columns grown to one side, pedestals, and tie beams that we proposed."""
    building = grid_building((5000, 4000), (4500,), (3000, 3000))
    sections = {"C-A1": Rect(600, 550), "C-C2": Circle(500), "V-B1-B2": Tee(700, 450, 350, 150)}
    members = []
    for member in building.members:
        section = sections.get(member.id.rsplit("-", 1)[0])
        aside = replace(member, flush=(-1, -1)) if member.id.startswith("C-A1") else member
        members.append(aside.resized(section) if section else member)
    systems = zip(building.slabs, ("solid", "joist", "waffle", "light_roof"), (120, 450, 450, 50), strict=True)
    walls = (
        Wall("M-A1-B1-N1", (400.0, 0.0), (4700.0, 0.0), 0.0, 2550.0, 120.0, openings=(DOOR,)),
        Wall("M-A2-B2-N1", (300.0, 4500.0), (4700.0, 4500.0), 0.0, 2550.0, 200.0, "concrete"),
        Wall("M-B1-B2-N2", (5000.0, 300.0), (5000.0, 4200.0), 3000.0, 5550.0, 100.0, "light"),
    )
    building = replace(
        building,
        members=tuple(members),
        slabs=tuple(replace(slab, system=system, thickness=float(depth)) for slab, system, depth in systems),
        walls=walls,
        stairs=(replace(STAIR, id="E-A1o25-N1"),),
        placement=Placement((26_000.0, 500.0, 0.0), 0.3),
    )
    return founded(propose_tie_beams(building, SETTINGS)[0])


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_our_model_reads_back_as_the_same_building(building, schema, tmp_path):
    write_ifc(reinforced(building), settings(ifc={"version": schema}), tmp_path / "modelo.ifc")
    again, findings = read_back(tmp_path / "modelo.ifc")
    assert any(member.kind == "tie_beam" for member in building.members)
    assert frame_of(again) == frame_of(building)
    assert set(again.supports) == set(building.supports)
    assert (again.levels, set(again.axes), again.placement) == (building.levels, set(building.axes), building.placement)
    for kind, fields in {
        "slabs": ("id", "system", "thickness", "elevation"),
        "footings": ("id", "kind", "top", "thickness", "carries", "piles"),
        "walls": ("id", "start", "end", "bottom", "top", "thickness", "material", "structural", "openings"),
        "stairs": ("id", "bottom", "top"),
    }.items():
        before, after = (sorted(getattr(one, kind), key=lambda element: element.id) for one in (building, again))
        assert [[getattr(e, f) for f in fields] for e in after] == [[getattr(e, f) for f in fields] for e in before]
        if kind != "walls":
            assert all(
                a.outline.polygon.hausdorff_distance(b.outline.polygon) < 0.2
                for a, b in zip(before, after, strict=True)
            )
    assert again.stairs[0].weight == pytest.approx(STAIR.weight, rel=1e-4)
    assert not [finding.id for finding in findings if finding.severity == "error"]


def test_a_second_export_replaces_what_is_ours_and_keeps_what_others_added(building, tmp_path):
    first, edited, second = (tmp_path / name for name in ("first.ifc", "edited.ifc", "second.ifc"))
    write_ifc(reinforced(building), SETTINGS, first)
    model = ifcopenshell.open(first)
    ours = global_ids(model)
    for product in (named(model, "C-A1-N1"), named(model, "C1 #5 L=2.95")):
        note = model.createIfcPropertySingleValue("Finish", None, model.createIfcLabel("exposed"))
        held = model.createIfcPropertySet(ifcopenshell.guid.new(), None, "Architect", None, [note])
        model.createIfcRelDefinesByProperties(ifcopenshell.guid.new(), None, None, None, [product], held)
    model.write(edited)

    design = reinforced(read_back(edited)[0])
    assert write_ifc(design, SETTINGS, second, edited) == ()
    again = ifcopenshell.open(second)
    assert global_ids(again) == global_ids(model) > ours
    assert get_psets(named(again, "C-A1-N1"))["Architect"]["Finish"] == "exposed"
    for kind in ("IfcSweptDiskSolid", "IfcExtrudedAreaSolid", "IfcStyledItem", "IfcLocalPlacement", "IfcMaterial"):
        assert len(again.by_type(kind)) == len(model.by_type(kind))

    write_ifc(replace(design, bars=design.bars[1:]), SETTINGS, second, edited)
    fewer = ifcopenshell.open(second)
    assert len(fewer.by_type("IfcReinforcingBar")) == len(fewer.by_type("IfcSweptDiskSolid")) == len(design.bars) - 1
    assert not faults(fewer, express_rules=False)


def test_a_column_that_was_moved_in_our_model_takes_its_node_with_it(tmp_path):
    write_ifc(design_of(grid_building((5000, 4000), (4500,), (3000,))), SETTINGS, tmp_path / "modelo.ifc")
    model = ifcopenshell.open(tmp_path / "modelo.ifc")
    moved = model.createIfcAxis2Placement3D(model.createIfcCartesianPoint((8600.0, 0.0, 0.0)))
    named(model, "C-C1-N1").ObjectPlacement.RelativePlacement = moved
    model.write(tmp_path / "modelo.ifc")
    building, findings = read_back(tmp_path / "modelo.ifc")
    assert (8600.0, 0.0, 0.0) in [support.at for support in building.supports]
    assert "framing.node_changed" in [finding.id for finding in findings]


SITE = """
format = 1
site = { municipality = "Medellín", soil = "D", use_group = "I" }
loads = { occupancy = "housing" }
soil = { bearing = 250 }
"""
BY_AXES = """
axes = { x = { A = 0, B = 4.5 }, y = { 1 = 0, 2 = 4 } }
levels = { N0 = 0, N1 = 3 }
columns = [{ section = "40x40" }]
beams = [{ along = ["A", "B", "1", "2"], levels = "N1", section = "35x40" }]
overrides = [{ members = ["C-A*"], section = "50x45", flush = [-1, 0] }]
"""


def test_design_export_import_and_design_again(tmp_path):
    """With columns grown to one side, and a slab, tie beams and footings that we proposed."""
    designs = []
    for turn, source in enumerate((BY_AXES, 'source = { file = "0.ifc" }')):
        (tmp_path / "project.toml").write_text(SITE + source, encoding="utf-8")
        project = open_project(tmp_path, Flags(sizing="keep"))
        designs.append(designed(project))
        write_ifc(designs[turn], project.tables, tmp_path / f"{turn}.ifc", *project.sources)
    first, second = designs
    assert first.building.footings and any(member.was_resized for member in first.building.members)
    assert frame_of(second.building) == frame_of(first.building)
    assert second.bars == first.bars
    before, after = (ifcopenshell.open(tmp_path / f"{turn}.ifc") for turn in (0, 1))
    assert global_ids(after) == global_ids(before)
