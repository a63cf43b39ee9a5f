import math

import numpy as np
import pytest
import shapely

from bimnsr.model.geometry import Outline
from bimnsr.model.walls import WallOpening
from tests.importers.ifc.ifc_models import Model, noted, ring, towards

CONCRETE = 2400 * 9.8  # N/m³


def test_a_slab_has_its_holes_and_its_openings_but_not_its_recesses(tmp_path):
    model = Model(unit="m")
    profile = model.polygon(ring(0, 0, 8000, 6000), ring(1000, 1000, 2000, 2000))
    slab = model.add("IfcSlab", model.extrusion(profile, 150, (0, 0, 2850)))
    model.pierce(slab, model.box((4000, 1000, 2000), (6000, 2000, 4000)))
    model.pierce(slab, model.box((4000, 4000, 2950), (6000, 5000, 4000)))
    [plate] = model.read(tmp_path).plates
    assert (plate.top, plate.thickness, plate.system, plate.weight) == (3000, 150, None, None)
    assert (len(plate.outline.holes), plate.outline.polygon.area) == (2, 45e6)


def test_a_stepped_slab_gives_a_plate_for_each_level(tmp_path):
    model = Model()
    side = [(0, 2850), (4000, 2850), (4000, 2650), (7000, 2650), (7000, 2800), (4200, 2800), (4200, 3000), (0, 3000)]
    model.add("IfcSlab", model.side_view(side, 0, 5000))
    found = [(p.top, p.thickness, p.outline.polygon.bounds) for p in model.read(tmp_path).plates]
    assert found == [(3000, 150, (0, 0, 4200, 5000)), (2800, 150, (4200, 0, 7000, 5000))]


def test_a_slab_drawn_with_its_ribs_keeps_its_depth_and_weight(tmp_path):
    model = Model()
    ribs = [model.box((x, 0, 2600), (x + 120, 5000, 2950)) for x in range(0, 4000, 800)]
    model.add("IfcSlab", model.box((0, 0, 2950), (4000, 5000, 3000)), *ribs)
    [plate] = model.read(tmp_path).plates
    assert (plate.top, plate.thickness, plate.system) == (3000, 400, "joist")
    assert plate.weight == pytest.approx((20 * 0.05 + 5 * 0.12 * 0.35 * 5) * CONCRETE)


@pytest.mark.parametrize(
    ("name", "system"),
    [("Placa de contrapiso", "on_grade"), ("Losa ALIGERADA h=40", "joist"), ("Losa reticular", "waffle")],
)
def test_a_slab_system_by_name(tmp_path, name, system):
    model = Model()
    model.add("IfcSlab", model.box((0, 0, 0), (4000, 5000, 400)), name=name)
    assert [plate.system for plate in model.read(tmp_path).plates] == [system]


def test_finishes_are_not_structure(tmp_path):
    model = Model()
    slab = model.add("IfcSlab", model.box((0, 0, 2800), (4000, 5000, 3000)), material=None)
    model.layered(slab, ("Baldosa", 20), ("Mortero", 60), ("Concreto 28 MPa", 120))
    tiles = model.add("IfcSlab", model.box((0, 0, 3000), (4000, 5000, 3020)), material=None)
    screed = model.add("IfcSlab", model.box((0, 0, 3000), (4000, 5000, 3070)), material="Mortero")
    parts = model.read(tmp_path)
    assert [(plate.thickness, plate.fc) for plate in parts.plates] == [(120, 28)]
    assert noted(parts, "ifc.finish") == {tiles.GlobalId, screed.GlobalId}


def test_a_pitched_roof_lies_flat_with_its_true_weight(tmp_path):
    model = Model()
    roof = model.add("IfcRoof", material=None)
    # A slope of 3 in 4, 120 thick: 150 measured plumb.
    pitch = model.add("IfcSlab", model.side_view([(0, 3000), (4000, 6000), (4000, 6150), (0, 3150)], 0, 6000))
    model.aggregate(roof, pitch)
    parts = model.read(tmp_path)
    [plate] = parts.plates
    assert (plate.top, plate.thickness, plate.weight) == (4650, 120, pytest.approx(5 * 6 * 0.12 * CONCRETE))
    assert noted(parts, "ifc.sloped_roof") == {pitch.GlobalId}


def test_a_stair_is_its_flights_and_landings_and_a_sloping_slab_is_a_ramp(tmp_path):
    model = Model()
    stair = model.add("IfcStair", material=None)
    steps = [(0, 0), (600, 0), (600, 400), (300, 400), (300, 200), (0, 200)]
    flight = model.add("IfcStairFlight", model.side_view(steps, 0, 1000))
    landing = model.add("IfcSlab", model.box((600, 0, 250), (1600, 1000, 400)), PredefinedType="LANDING")
    model.aggregate(stair, flight, landing, model.add("IfcRailing", model.box((0, 0, 0), (1600, 50, 1400))))
    model.add("IfcSlab", model.side_view([(0, 1000), (10000, 2500), (10000, 2700), (0, 1200)], 5000, 8000))
    parts = model.read(tmp_path)
    assert [(s.id, s.bottom, s.top, s.outline.polygon.area) for s in parts.stairs] == [
        ("ST1", 0, 400, 1.6e6),
        ("ST2", 1000, 2700, 30e6),
    ]
    assert [s.weight for s in parts.stairs] == pytest.approx([(0.18 + 0.15) * CONCRETE, 6 * CONCRETE])
    assert not parts.plates
    assert noted(parts, "ifc.part_of_whole") == {flight.GlobalId, landing.GlobalId}


def test_footings_whatever_their_class(tmp_path):
    model = Model()
    model.add("IfcFooting", model.box((0, 0, -1400), (1500, 1200, -1000)))
    model.add("IfcSlab", model.box((0, 0, -1400), (1500, 1200, -1000)), PredefinedType="BASESLAB")
    model.add("IfcBuildingElementProxy", model.box((0, 0, -1400), (1500, 1200, -1000)), name="Sapata S1")
    model.add("IfcFooting", model.box((0, 0, -400), (5000, 300, 0)), PredefinedType="FOOTING_BEAM")
    pile = model.add("IfcPile", model.box((0, 0, -9000), (400, 400, -1400)))
    parts = model.read(tmp_path)
    assert [(pad.outline, pad.top, pad.thickness) for pad in parts.pads] == 3 * [
        (Outline.box(0, 0, 1500, 1200), -1000, 400)
    ]
    assert [stick.kind for stick in parts.sticks] == ["tie_beam"]
    assert noted(parts, "ifc.pile") == {pile.GlobalId}


@pytest.mark.parametrize("already_cut", [False, True])
def test_a_wall_with_a_door_and_a_window(tmp_path, already_cut):
    model = Model()
    door, window = ring(1000, 0, 1900, 2100), ring(3000, 900, 4500, 2100)
    if already_cut:
        face = shapely.box(0, 0, 6000, 2600) - shapely.Polygon(door)
        profile = model.polygon(face.exterior.coords[:-1], window)
        model.add("IfcWall", model.extrusion(profile, 120, (0, 60, 0), (0, -1, 0), (1, 0, 0)), material="Brick")
    else:
        wall = model.add("IfcWall", model.box((0, -60, 0), (6000, 60, 2600)), material="Brick")
        for opening in (door, window):
            model.pierce(wall, model.side_view(opening, -300, 300))
        model.pierce(wall, model.side_view(ring(5000, 500, 5500, 1000), 30, 300))
    [found] = model.read(tmp_path).walls
    assert (found.start, found.end, found.bottom, found.top, found.thickness) == ((0, 0), (6000, 0), 0, 2600, 120)
    assert found.openings == (WallOpening(1000, 1900, 0, 2100), WallOpening(3000, 4500, 900, 2100))


def test_a_gable_wall_keeps_its_area(tmp_path):
    model = Model()
    model.add("IfcWall", model.side_view([(0, 0), (6000, 0), (6000, 2500), (3000, 3500), (0, 2500)], -60, 60))
    [wall] = model.read(tmp_path).walls
    assert (wall.top, wall.openings) == (3000, ())


@pytest.mark.parametrize("height", [3000, 12000])
@pytest.mark.parametrize("ifc_class", ["IfcWall", "IfcColumn"])
def test_a_core_is_its_walls_meeting_at_their_centre_lines(tmp_path, ifc_class, height):
    model = Model()
    plan = [(0, 0), (3000, 0), (3000, 2500), (2800, 2500), (2800, 200), (200, 200), (200, 2500), (0, 2500)]
    model.add(ifc_class, model.extrusion(model.polygon(plan), height))
    assert [(w.start, w.end, w.thickness, w.top, w.openings) for w in model.read(tmp_path).walls] == [
        ((100, 100), (100, 2500), 200, height, ()),
        ((100, 100), (2900, 100), 200, height, ()),
        ((2900, 100), (2900, 2500), 200, height, ()),
    ]


@pytest.mark.parametrize("sweep", [20, 120])
def test_a_curved_wall_keeps_its_length_and_thickness(tmp_path, sweep):
    model = Model()
    arc = shapely.LineString([np.multiply(towards(angle)[:2], 6000) for angle in range(0, sweep + 1, 2)])
    model.add("IfcWall", model.extrusion(model.polygon(arc.buffer(75, cap_style="flat").exterior.coords[:-1]), 2500))
    walls = model.read(tmp_path).walls
    assert {(wall.thickness, wall.top, wall.openings) for wall in walls} == {(150, 2500, ())}
    assert sum(math.dist(wall.start, wall.end) for wall in walls) == pytest.approx(arc.length, rel=0.01)


@pytest.mark.parametrize(
    ("name", "material", "bearing", "expected", "finding"),
    [
        ("Muro", "Concreto", True, ("concrete", True), None),
        ("Muro", "Concreto", None, ("concrete", True), "ifc.assumed_bearing"),
        ("Muro", "Concreto", False, ("concrete", False), "ifc.concrete_partition"),
        ("Antepecho", "Concreto", None, ("concrete", False), "ifc.concrete_partition"),
        ("Pantalla P1", None, None, ("concrete", True), "ifc.assumed_concrete"),
        ("Muro", "Concreto prefabricado", True, ("concrete", False), "ifc.precast_wall"),
        ("Muro", "Bloque de hormigón", None, ("masonry", False), None),
        ("Wand", "Kalksandstein", True, ("masonry", False), "ifc.bearing_masonry"),
        ("Muro en mampostería estructural", "Bloque de hormigón", None, ("masonry", True), None),
        ("Muro drywall", None, True, ("light", False), None),
        ("Muro", None, None, ("masonry", False), "ifc.assumed_masonry"),
    ],
)
def test_structural_walls_and_partitions(tmp_path, name, material, bearing, expected, finding):
    model = Model()
    wall = model.add("IfcWall", model.box((0, 0, 0), (4000, 150, 2500)), name=name, material=material)
    if bearing is not None:
        model.set_property(wall, "LoadBearing", "IfcBoolean", bearing)
    parts = model.read(tmp_path)
    assert (parts.walls[0].material, parts.walls[0].structural) == expected
    assert [one.id for one in parts.findings] == ([finding] if finding else [])


def test_a_curtain_wall_is_one_light_wall_and_its_mullions_are_no_columns(tmp_path):
    model = Model()
    panes = [model.add("IfcPlate", model.box((x + 50, 40, 0), (x + 1000, 60, 3000))) for x in (0, 1000)]
    mullions = [model.add("IfcMember", model.box((x, 0, 0), (x + 50, 100, 3000))) for x in (0, 1000, 2000)]
    model.aggregate(model.add("IfcCurtainWall", material=None), *panes, *mullions)
    parts = model.read(tmp_path)
    assert [(wall.material, wall.start, wall.end) for wall in parts.walls] == [("light", (0, 50), (2050, 50))]
    assert not parts.sticks


def test_the_place_of_a_slab_tells_its_role(tmp_path):
    model = Model()
    model.add("IfcColumn", model.box((0, 0, -1000), (300, 300, 6000)))
    footing = model.add("IfcSlab", model.box((-600, -600, -1400), (900, 900, -1000)))
    ground = model.add("IfcSlab", model.box((0, 0, -100), (6000, 5000, 0)), PredefinedType="BASESLAB")
    model.add("IfcSlab", model.box((0, 0, 2700), (3000, 3000, 3000)))
    roof = model.add("IfcSlab", model.side_view([(0, 6000), (6000, 6600), (6000, 6700), (0, 6100)], 0, 5000))
    parts = model.read(tmp_path)
    assert [pad.source_id for pad in parts.pads] == [footing.GlobalId]
    assert [(plate.top, plate.system) for plate in parts.plates] == [(0, "on_grade"), (3000, None), (6400, None)]
    assert (noted(parts, "ifc.is_slab_on_grade"), noted(parts, "ifc.is_roof")) == ({ground.GlobalId}, {roof.GlobalId})


def test_a_drop_panel_is_weight_and_no_rib(tmp_path):
    model = Model()
    model.add("IfcSlab", model.box((0, 0, 2800), (6000, 6000, 3000)), model.box((2000, 2000, 2600), (4000, 4000, 2800)))
    [plate] = model.read(tmp_path).plates
    assert (plate.thickness, plate.system, plate.weight) == (200, None, pytest.approx((7.2 + 0.8) * CONCRETE))


def test_a_slab_exported_as_its_layers(tmp_path):
    model = Model()
    layers = [
        model.add("IfcBuildingElementPart", model.box((0, 0, bottom), (5000, 4000, top)), material=material)
        for material, bottom, top in (("Hormigón", 2750, 2900), ("Aislamiento", 2900, 2950), ("Mortero", 2950, 3000))
    ]
    model.aggregate(model.add("IfcSlab", material=None), *layers)
    assert [(plate.material, plate.thickness) for plate in model.read(tmp_path).plates] == [("concrete", 150)]
