import math
import random
from dataclasses import replace

import numpy as np
import pytest

from bimnsr.model.building import GridAxis, Level
from bimnsr.model.geometry import Placement
from bimnsr.model.sections import Rect
from tests.importers.ifc.ifc_models import Model, read_text, ring, shuffled, small_building


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    return small_building(Model()).read(tmp_path_factory.mktemp("plain"))


def comparable(parts):
    stairs = tuple(replace(stair, weight=round(stair.weight)) for stair in parts.stairs)
    findings = tuple(finding for finding in parts.findings if finding.id != "ifc.own_frame")
    return replace(parts, placement=Placement(), underlays=(), stairs=stairs, findings=findings)


def test_a_square_model_near_the_origin_keeps_its_coordinates(plain):
    assert plain.placement == Placement()
    assert plain.levels == (Level("Piso 1", 0), Level("Cubierta técnica", 3000))
    assert plain.axes == (GridAxis("1", (-1000, 0), (7000, 0)), GridAxis("A", (0, -1000), (0, 5000)))
    columns = [stick for stick in plain.sticks if stick.kind == "column"]
    assert [(stick.end[:2], stick.section) for stick in columns] == [
        (at, Rect(300, 400)) for at in ring(0, 0, 6000, 4000)
    ]
    counts = [len(kind) for kind in (plain.sticks, plain.pads, plain.plates, plain.walls, plain.stairs, plain.zones)]
    assert counts == [8, 4, 1, 1, 1, 1]
    assert [underlay.elevation for underlay in plain.underlays] == [0, 3000]


@pytest.mark.parametrize(
    ("schema", "unit"), [("IFC2X3", "m"), ("IFC4", "cm"), ("IFC4X3", "inch"), ("IFC2X3", "foot"), ("IFC4X3", "m")]
)
def test_schema_unit_and_order_change_nothing(tmp_path, plain, schema, unit):
    text = shuffled(small_building(Model(schema, unit)).text, seed=len(unit))
    assert comparable(read_text(tmp_path, text)) == comparable(plain)


@pytest.mark.parametrize("degrees", [0, 35.67, 90, 140, -100])
def test_georeferencing_in_the_site_is_undone_and_kept(tmp_path, plain, degrees):
    site = (4_880_000_000, 2_070_000_000, 2_540_490)
    parts = small_building(Model(unit="m", site=site, degrees=degrees)).read(tmp_path)
    assert comparable(parts) == comparable(plain)
    assert parts.placement.origin == pytest.approx(site, abs=1e-3)
    assert parts.placement.angle == pytest.approx(math.radians(degrees))


@pytest.mark.parametrize("seed", range(8))
def test_a_building_drawn_moved_turned_or_mirrored_is_the_same(tmp_path, plain, seed):
    generator = random.Random(seed)
    angle, mirror = generator.uniform(-math.pi, math.pi), (-1) ** seed
    shift = np.array([generator.uniform(-1e9, 1e9), generator.uniform(-1e9, 1e9)])
    turn = np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])

    def move(x, y):
        return tuple(turn @ (mirror * x, y) + shift)

    parts = small_building(Model(unit="m"), move).read(tmp_path)
    for stick, original in zip(parts.sticks, plain.sticks, strict=True):
        world = parts.placement.axes.to_outer([stick.start, stick.end])
        expected = np.array([(*move(x, y), z) for x, y, z in (original.start, original.end)])
        assert min(np.abs(world - expected).max(), np.abs(world[::-1] - expected).max()) < 0.2
        assert sorted([stick.section.b, stick.section.h]) == sorted([original.section.b, original.section.h])
        assert np.count_nonzero(np.subtract(stick.end, stick.start)) == 1
        assert (stick.rotation, np.abs(stick.start).max() < 10_000) == (0, True)
    assert parts.plates[0].outline.polygon.area == pytest.approx(plain.plates[0].outline.polygon.area)
    assert [(o.end - o.start, o.top) for o in parts.walls[0].openings] == [(900, 2100)]


def test_storeys_at_an_altitude_are_brought_to_the_ground(tmp_path):
    model = Model()
    model.storey("Sótano", 1_497_000)
    model.storey("Piso 1", 1_500_000)
    model.add("IfcColumn", model.box((0, 0, 1_496_000), (300, 300, 1_503_000)))
    parts = model.read(tmp_path)
    assert parts.levels == (Level("Sótano", 0), Level("Piso 1", 3000))
    assert parts.sticks[0].start[2] + parts.placement.origin[2] == 1_496_000


def test_storeys_that_share_a_placement_go_by_their_elevations(tmp_path):
    model = Model(unit="m")
    model.storey("1", 0, elevation=0)
    model.storey("2", 0, elevation=3200)
    assert model.read(tmp_path).levels == (Level("1", 0), Level("2", 3200))


def test_a_grid_repeated_on_each_storey_is_one(tmp_path):
    model = Model()
    for z, reach in ((0, 9000), (3000, 7000)):
        model.grid({"A": [(0, 0), (0, reach)], "B": [(5000, 0), (5000, reach)]}, {"1": [(reach, 0), (0, 0)]}, z)
    axes = model.read(tmp_path).axes
    assert [(axis.name, math.dist(axis.start, axis.end)) for axis in axes] == [("1", 9000), ("A", 9000), ("B", 9000)]
