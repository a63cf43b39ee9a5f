import math

import numpy as np
import pytest
import shapely

from bimnsr.model.materials import Concrete
from bimnsr.model.members import Member
from bimnsr.model.sections import Circle, Ell, Rect, Tee
from tests.importers.ifc.ifc_models import Model, block, noted, ring, towards

LOW, HIGH = (1000, 1850, 2500), (6000, 2150, 3000)
START, END = (1000, 2000, 2750), (6000, 2000, 2750)
POINTS, FACES = block(LOW, HIGH)
TRIANGLES = [triangle for a, b, c, d in FACES for triangle in ((a, b, c), (a, c, d))]


def point_list(m):
    return m.new("IfcCartesianPointList3D", [m.sized(point) for point in POINTS])


def from_one(faces):
    return [[index + 1 for index in face] for face in faces]


def indexed_profile(m):
    corners = m.new("IfcCartesianPointList2D", [m.sized(corner) for corner in ring(-150, -250, 150, 250)])
    curve = m.new("IfcIndexedPolyCurve", corners, [m.new("IfcLineIndex", [1, 2, 3, 4, 1])])
    return m.new("IfcArbitraryClosedProfileDef", "AREA", None, curve)


def loose_faces(m):
    turned = [face[::-1] if index % 2 else face for index, face in enumerate(FACES)]
    return m.new("IfcShellBasedSurfaceModel", [m.new("IfcOpenShell", [face]) for face in m.faces(POINTS, turned)])


BEAM_BODIES = {
    "rectangle": lambda m: m.swept(m.rectangle(300, 500), START, END),
    "backwards": lambda m: m.swept(m.rectangle(300, 500), END, START),
    "indexed curve": lambda m: m.swept(indexed_profile(m), START, END),
    "plan extruded upward": lambda m: m.box(LOW, HIGH),
    "side extruded across": lambda m: m.side_view(ring(1000, 2500, 6000, 3000), 1850, 2150),
    "brep": lambda m: m.brep(POINTS, FACES),
    "brep inside out": lambda m: m.brep(POINTS, [face[::-1] for face in FACES]),
    "loose faces": loose_faces,
    "triangles": lambda m: m.new("IfcTriangulatedFaceSet", point_list(m), CoordIndex=from_one(TRIANGLES)),
    "polygons": lambda m: m.new(
        "IfcPolygonalFaceSet", point_list(m), Faces=[m.new("IfcIndexedPolygonalFace", f) for f in from_one(FACES)]
    ),
    "clipped": lambda m: m.clipped(m.box(LOW, (7000, 2150, 3000)), END, (1, 0, 0)),
    "mitred": lambda m: m.clipped(m.box(LOW, (7000, 2150, 3000)), END, (1, 1, 0)),
    "csg": lambda m: m.new("IfcCsgSolid", m.new("IfcBlock", m.position(LOW), *m.sized((5000, 300, 500)))),
    "mapped, turned and scaled": lambda m: m.mapped(
        [m.box((-75, -2500, -125), (75, 0, 125))], START, (0, 1, 0), (-1, 0, 0), 2.0
    ),
    "mapped twice and mirrored": lambda m: m.mapped(
        [m.mapped([m.box((1000, -150, 2500), (6000, 150, 3000))], (0, -2000, 0))], y=(0, -1, 0)
    ),
}


@pytest.mark.parametrize("unit", ["mm", "foot"])
@pytest.mark.parametrize("body", BEAM_BODIES)
def test_a_beam_is_the_same_in_every_representation(tmp_path, body, unit):
    model = Model(unit=unit)
    beam = model.add("IfcBeam", BEAM_BODIES[body](model))
    parts = model.read(tmp_path)
    [stick] = parts.sticks
    assert (stick.kind, stick.section, stick.source_id) == ("beam", Rect(300, 500), beam.GlobalId)
    assert (stick.start, stick.end) == (START, END)
    assert not parts.findings


def with_frame(model):
    """A long beam that keeps the building's frame the world's."""
    model.add("IfcBeam", model.box((0, -9000, 0), (40000, -8700, 900)), name="guide")
    return model


def others(parts):
    return [stick for stick in parts.sticks if stick.name != "guide"]


ELL = [(0, 0), (600, 0), (600, 200), (250, 200), (250, 800), (0, 800)]
TEE = [(-125, 0), (125, 0), (125, 400), (350, 400), (350, 600), (-350, 600), (-350, 400), (-125, 400)]


@pytest.mark.parametrize("degrees", [0, 30, 90, 180, 250])
@pytest.mark.parametrize(
    ("corners", "kind"),
    [(ring(0, 0, 300, 700), Rect), (ELL, Ell), ([(-x, y) for x, y in ELL], Ell), (TEE, Tee)],
)
def test_a_column_covers_its_own_footprint(tmp_path, corners, kind, degrees):
    model = with_frame(Model())
    model.add("IfcColumn", model.extrusion(model.polygon(corners), 3000, x=towards(degrees)))
    [stick] = others(model.read(tmp_path))
    member = Member("C", "column", stick.start, stick.end, stick.section, Concrete(21, 21500), rotation=stick.rotation)
    drawn = shapely.affinity.rotate(shapely.Polygon(corners), degrees, (0, 0))
    assert isinstance(stick.section, kind)
    assert member.footprint().symmetric_difference(drawn).area < 1e-3 * drawn.area


def two_arcs(m):
    points = m.new("IfcCartesianPointList2D", [m.sized(p) for p in [(200, 0), (0, 200), (-200, 0), (0, -200)]])
    curve = m.new("IfcIndexedPolyCurve", points, [m.new("IfcArcIndex", [1, 2, 3]), m.new("IfcArcIndex", [3, 4, 1])])
    return m.new("IfcArbitraryClosedProfileDef", "AREA", None, curve)


def trimmed_halves(m):
    circle = m.new("IfcCircle", m.new("IfcAxis2Placement2D", m.point((0, 0))), 200 / m.scale)
    trims = [[m.new("IfcParameterValue", angle)] for angle in (0.0, math.pi)]
    halves = [m.new("IfcTrimmedCurve", circle, *pair, True, "PARAMETER") for pair in (trims, trims[::-1])]
    curve = m.new("IfcCompositeCurve", [m.new("IfcCompositeCurveSegment", "CONTINUOUS", True, h) for h in halves])
    return m.new("IfcArbitraryClosedProfileDef", "AREA", None, curve)


@pytest.mark.parametrize(
    "profile",
    [
        lambda m: m.profile("IfcCircleProfileDef", 200),
        lambda m: m.polygon([tuple(200 * v for v in towards(angle)[:2]) for angle in range(0, 360, 30)]),
        two_arcs,
        trimmed_halves,
    ],
)
@pytest.mark.parametrize("clipped", [False, True])
def test_round_columns(tmp_path, profile, clipped):
    model = Model(unit="m")
    body = model.extrusion(profile(model), 4000 if clipped else 3000, (1000, 2000, 0))
    model.add("IfcColumn", model.clipped(body, (0, 0, 3000), (0, 0, 1)) if clipped else body)
    [stick] = with_frame(model).read(tmp_path).sticks[:1]
    assert stick.section == Circle(400)
    assert (*stick.start, *stick.end) == pytest.approx((1000, 2000, 0, 1000, 2000, 3000), abs=0.5)


def test_chamfers_leave_a_rectangle_and_a_pedestal_stands(tmp_path):
    model = Model()
    square = shapely.box(-225, -225, 225, 225).buffer(25, join_style="bevel")
    model.add("IfcColumn", model.extrusion(model.polygon(square.exterior.coords[:-1]), 3000))
    model.add("IfcColumn", model.box((2000, 0, 0), (2600, 500, 250)))
    assert [(s.kind, s.section) for s in model.read(tmp_path).sticks] == [
        ("column", Rect(500, 500)),
        ("column", Rect(600, 500)),
    ]


@pytest.mark.parametrize("material", ["Concreto", None])
def test_a_steel_i_is_never_a_concrete_rectangle(tmp_path, material):
    model = Model()
    profile = model.profile("IfcIShapeProfileDef", 300, 300, 10, 20)
    column = model.add("IfcColumn", model.extrusion(profile, 3000), material=material)
    parts = model.read(tmp_path)
    assert parts.sticks[0].material == "steel"
    # (2·300·20 + 260·10) mm² × 3 m × 7800 kg/m³ × 9.8 m/s²
    assert parts.sticks[0].weight == pytest.approx(14_600e-6 * 3 * 7800 * 9.8)
    assert noted(parts, "ifc.thin_walled") == {column.GlobalId}


def test_a_slat_is_weight_and_not_frame(tmp_path):
    model = Model()
    slat = model.add("IfcBeam", model.box((0, 0, 0), (4000, 50, 150)))
    parts = model.read(tmp_path)
    assert (parts.sticks[0].material, parts.sticks[0].weight) == ("other", pytest.approx(0.03 * 2400 * 9.8))
    assert noted(parts, "ifc.slender") == {slat.GlobalId}


def test_a_t_beam_keeps_its_flange_and_a_ledge_becomes_load(tmp_path):
    model = Model()
    model.add("IfcBeam", model.swept(model.polygon(TEE), (0, 0, 0), (5000, 0, 0)))
    ledged = model.add("IfcBeam", model.swept(model.polygon(ELL), (0, 3000, 0), (5000, 3000, 0)))
    parts = model.read(tmp_path)
    assert [stick.section for stick in parts.sticks] == [Tee(700, 600, 250, 200), Rect(250, 800)]
    assert parts.sticks[1].start == (0, 3125, 400)
    assert [load.intensity for load in parts.loads] == [pytest.approx(0.35 * 0.2 * 2.4 * 9.8)]
    assert noted(parts, "ifc.odd_section") == {ledged.GlobalId}


@pytest.mark.parametrize(
    ("corners", "name", "depth"),
    [
        ([(-150, 0), (150, 0), (150, 350), (0, 350), (0, 500), (-150, 500)], "Viga", 500),
        (ring(-150, 0, 150, 350), "Viga 0.30x0.50m", 500),
        (ring(-150, 0, 150, 350), "V-101 (30 x 50)", 500),
        (ring(-150, 0, 150, 350), "Viga 30x35", 350),
        (ring(-150, 0, 150, 350), "Viga 30x80", 350),
    ],
)
def test_a_beam_cut_back_for_a_slab(tmp_path, corners, name, depth):
    model = Model()
    beam = model.add("IfcBeam", model.swept(model.polygon(corners), (0, 0, 2500), (5000, 0, 2500)), name=name)
    model.add("IfcSlab", model.box((0, 0, 2850), (5000, 4000, 3000)))
    parts = model.read(tmp_path)
    assert (parts.sticks[0].section, parts.sticks[0].start) == (Rect(300, depth), (0, 0, 2500 + depth / 2))
    assert noted(parts, "ifc.notched") == ({beam.GlobalId} if depth == 500 else set())


@pytest.mark.parametrize("depth", [400, 1200])
def test_a_sloping_beam_with_plumb_ends(tmp_path, depth):
    model = Model()
    # A slope of 3 in 4: the plumb depth is 5/4 of the true one.
    rise = depth * 1.25
    model.add("IfcBeam", model.side_view([(0, 0), (4000, 3000), (4000, 3000 + rise), (0, rise)], -100, 100))
    [stick] = model.read(tmp_path).sticks
    assert (stick.section, stick.start, stick.end) == (Rect(200, depth), (0, 0, rise / 2), (4000, 0, 3000 + rise / 2))


def test_a_leaning_column(tmp_path):
    model = Model()
    model.add("IfcColumn", model.extrusion(model.rectangle(300, 800), math.hypot(200, 3000), z=(0, 200, 3000)))
    [stick] = model.read(tmp_path).sticks
    assert (stick.kind, stick.section, stick.start, stick.end) == ("column", Rect(300, 800), (0, 0, 0), (0, 200, 3000))


def test_a_haunched_beam_is_level_and_reported(tmp_path):
    model = Model()
    beam = model.add("IfcBeam", model.side_view([(0, 2200), (4000, 2600), (4000, 3000), (0, 3000)], -150, 150))
    parts = model.read(tmp_path)
    assert (parts.sticks[0].section, parts.sticks[0].start[2], parts.sticks[0].end[2]) == (Rect(300, 600), 2700, 2700)
    assert noted(parts, "ifc.uneven") == {beam.GlobalId}


@pytest.mark.parametrize("sweep", [30, 90, 180, 360])
def test_a_curved_beam_becomes_chords_that_meet(tmp_path, sweep):
    model = with_frame(Model())
    arc = shapely.LineString([np.multiply(towards(angle)[:2], 5000) for angle in range(0, sweep + 1, 3)])
    band = arc.buffer(150, cap_style="flat" if sweep < 360 else "round", join_style="mitre").simplify(0.1)
    rings = [list(one.coords)[:-1] for one in (band.exterior, *band.interiors)]
    beam = model.add("IfcBeam", model.extrusion(model.polygon(*rings), 600))
    parts = model.read(tmp_path)
    chords = others(parts)
    ends = [end for chord in chords for end in (chord.start, chord.end)]
    assert {chord.section for chord in chords} == {Rect(300, 600)}
    assert sum(math.dist(chord.start, chord.end) for chord in chords) == pytest.approx(arc.length, rel=0.01)
    assert all(abs(math.hypot(x, y) - 5000) < 30 and z == 300 for x, y, z in ends)
    assert len(set(ends)) == len(chords) + (sweep < 360)
    assert noted(parts, "ifc.curved") == {beam.GlobalId}


def test_a_gable_beam_becomes_two_rafters(tmp_path):
    model = Model()
    side = [(0, 0), (4000, 3000), (8000, 0), (8000, 500), (4000, 3500), (0, 500)]
    model.add("IfcBeam", model.side_view(side, -150, 150))
    left, right = model.read(tmp_path).sticks
    assert left.section == right.section == Rect(300, 400)
    assert left.end == right.start == (4000, 0, 3250)


def test_pieces_of_one_element_are_joined_and_steps_are_kept(tmp_path):
    model = Model()
    model.add("IfcBeam", model.box((0, 0, 0), (4000, 300, 500)), model.box((4400, 0, 0), (9000, 300, 500)))
    side = [(0, 0), (500, 0), (500, 3000), (400, 3000), (400, 6000), (0, 6000)]
    model.add("IfcColumn", model.side_view(side, 0, 400))
    model.add("IfcColumn", model.box((0, 0, 0), (300, 300, 3000)), model.box((5000, 0, 0), (5300, 300, 3000)))
    assert [(s.section, s.start, s.end) for s in model.read(tmp_path).sticks] == [
        (Rect(300, 500), (0, 150, 250), (9000, 150, 250)),
        (Rect(500, 400), (250, 200, 0), (250, 200, 3000)),
        (Rect(400, 400), (200, 200, 3000), (200, 200, 6000)),
        (Rect(300, 300), (150, 150, 0), (150, 150, 3000)),
        (Rect(300, 300), (5150, 150, 0), (5150, 150, 3000)),
    ]


def test_a_duct_through_a_beam_is_reported(tmp_path):
    model = Model()
    beam = model.add("IfcBeam", model.box(LOW, HIGH))
    model.pierce(beam, model.box((3000, 1000, 2650), (3200, 3000, 2850)))
    assert noted(model.read(tmp_path), "ifc.pierced") == {beam.GlobalId}


def test_the_body_overrules_the_class(tmp_path):
    model = Model()
    model.add("IfcBeam", model.box((0, 0, 0), (300, 300, 3000)))
    model.add("IfcColumn", model.box(LOW, HIGH))
    model.add("IfcBuildingElementProxy", model.box((0, 5000, 0), (400, 5400, 3000)))
    model.add("IfcBeam", model.box((0, 9000, 0), (6000, 9200, 3000)))
    model.add("IfcBeam", model.box((0, 0, 3000), (6000, 3000, 3150)))
    lump = model.add("IfcBuildingElementProxy", model.box((0, 0, -400), (1500, 1500, 0)))
    parts = model.read(tmp_path)
    assert [stick.kind for stick in parts.sticks] == ["column", "beam", "column"]
    assert ([wall.thickness for wall in parts.walls], [plate.thickness for plate in parts.plates]) == ([200], [150])
    assert noted(parts, "ifc.no_role_concrete") == {lump.GlobalId}


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_a_column_placed_on_a_grid(tmp_path, schema):
    model = Model(schema, "m")
    grid = model.grid({"A": [(4000, 0), (4000, 9000)]}, {"1": [(0, 5000), (9000, 5000)]}, z=1000)
    # An offset is to the left of its axis: +Y of axis 1, and −X of axis A.
    crossing = model.new("IfcVirtualGridIntersection", [*grid.VAxes, *grid.UAxes], model.sized((100, 200, 50)))
    placement = model.new("IfcGridPlacement", PlacementLocation=crossing)
    model.add("IfcColumn", model.extrusion(model.rectangle(300, 500), 3000), placement=placement)
    [stick] = model.read(tmp_path).sticks
    assert (stick.section, stick.start) == (Rect(300, 500), (3800, 5100, 1050))


def test_a_cruciform_column_is_a_rectangle_inside_it_and_the_weight_of_the_rest(tmp_path):
    model = Model()
    plan = shapely.box(-150, -400, 150, 400) | shapely.box(-350, -125, 350, 125)
    column = model.add("IfcColumn", model.extrusion(model.polygon(plan.exterior.coords[:-1]), 3000))
    parts = model.read(tmp_path)
    assert parts.sticks[0].section == Rect(300, 800)
    assert [(load.at, load.force) for load in parts.loads] == [((0, 0, 3000), pytest.approx(0.1 * 3 * 2400 * 9.8))]
    assert noted(parts, "ifc.odd_section") == {column.GlobalId}
