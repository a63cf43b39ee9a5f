"""Classical values are from Timoshenko and Woinowsky-Krieger, Theory of Plates and Shells, 2nd edition, ν = 0.3."""

import numpy as np
import pytest
import shapely
from shapely import LineString, Polygon, affinity, box

from bimnsr.mechanics.contact import pressure_planes, values_at
from bimnsr.mechanics.mesh import Mesh, triangulate
from bimnsr.mechanics.plate import Plate, design_moments, rigidity
from bimnsr.mechanics.plate_on_soil import settle

RIGIDITY = rigidity(25_000, 150, 0.3)
D = RIGIDITY[0, 0]
A = 4000.0
Q = 0.01


def loaded(polygon, size, clamped):
    mesh = triangulate(polygon, size, points=polygon.centroid.coords)
    plate = Plate(mesh, RIGIDITY)
    edge = np.flatnonzero(shapely.dwithin(polygon.boundary, shapely.points(mesh.nodes), 1.0))
    held = (3 * edge[:, None] + np.arange(3 if clamped else 1)).ravel()
    motion = plate.solve(plate.loads(-Q * mesh.tributary[:, None]), held)
    return lambda x, y: (
        (mesh.interpolation([x, y]) @ motion[0::3, 0])[0],
        (mesh.interpolation([x, y]) @ plate.moments(motion)[0])[0],
    )


def test_irregular_patch_holds_a_constant_curvature_exactly():
    nodes = np.array([[0, 0], [240, 0], [240, 120], [0, 120], [40, 20], [180, 30], [160, 80], [80, 80]], dtype=float)
    triangles = [[0, 1, 5], [0, 5, 4], [1, 2, 6], [1, 6, 5], [2, 3, 7], [2, 7, 6], [3, 0, 4], [3, 4, 7], [4, 5, 6]]
    plate = Plate(Mesh(nodes, np.array([*triangles, [4, 6, 7]])), RIGIDITY)
    x, y = nodes.T
    exact = 1e-6 * np.column_stack([x**2 + 3 * x * y - 2 * y**2 + 5 * x + 7, 3 * x - 4 * y, -(2 * x + 3 * y + 5)])
    boundary = np.where(np.arange(24) < 12, exact.ravel(), 0.0)[:, None]
    motion = boundary + plate.solve(-plate.stiffness @ boundary, np.arange(12))
    assert motion[:, 0] == pytest.approx(exact.ravel(), rel=1e-9)
    assert plate.moments(motion)[0] == pytest.approx(np.tile(RIGIDITY @ [2e-6, -4e-6, 6e-6], (8, 1)), rel=1e-9)


@pytest.mark.parametrize(
    ("ratio", "clamped", "deflection", "mx", "my", "edge"),
    [
        (1, False, 0.00406, 0.0479, 0.0479, None),  # table 8
        (2, False, 0.01013, 0.1017, 0.0464, None),
        (1, True, 0.00126, 0.0231, 0.0231, -0.0513),  # table 35
        (2, True, 0.00254, 0.0412, 0.0158, -0.0829),
    ],
)
def test_rectangular_plates_are_within_two_percent(ratio, clamped, deflection, mx, my, edge):
    at = loaded(box(0, 0, A, ratio * A), A / 24, clamped)
    w, moments = at(A / 2, ratio * A / 2)
    assert -w == pytest.approx(deflection * Q * A**4 / D, rel=0.02)
    assert moments[:2] / (Q * A**2) == pytest.approx([mx, my], rel=0.02)
    if edge:
        assert at(0, ratio * A / 2)[1][0] / (Q * A**2) == pytest.approx(edge, rel=0.02)


def test_clamped_circular_plate():
    w, moments = loaded(shapely.Point(0, 0).buffer(A, quad_segs=24), A / 14, clamped=True)(0, 0)
    assert -w == pytest.approx(Q * A**4 / (64 * D), rel=0.02)
    assert moments[0] == pytest.approx(1.3 * Q * A**2 / 16, rel=0.02)


@pytest.mark.parametrize("seed", range(6))
def test_mesh_fills_any_polygon_and_follows_its_lines(seed):
    random = np.random.default_rng(seed)
    angles = np.sort(random.uniform(0, 2 * np.pi, 14))
    star = Polygon(random.uniform(2500, 8000, (14, 1)) * np.column_stack([np.cos(angles), np.sin(angles)]))
    polygon = star.difference(affinity.rotate(box(-700, -300, 700, 300), 20 * seed))
    line = LineString([(-9000, 1200), (9000, 900)])
    mesh = triangulate(polygon, 600, [line])
    assert mesh.areas.min() > 0
    assert mesh.areas.sum() == pytest.approx(polygon.area, rel=1e-5)
    shrunk = shapely.buffer(shapely.polygons(mesh.nodes[mesh.triangles]), -0.1)
    assert not shapely.intersects(line, shrunk).any()


def test_design_moments_follow_wood_and_armer():
    bottom, top = design_moments(np.array([[10.0, 4.0, 3.0], [10.0, -6.0, 3.0]]))
    assert bottom.tolist() == [[13, 7], [10 + 9 / 6, 0]]
    assert top.tolist() == [[0, 0], [0, 6 + 9 / 10]]


def test_point_load_on_a_wide_plate_on_springs_matches_hertz():
    mesh = triangulate(box(-6000, -6000, 6000, 6000), 300, points=[(0, 0)])
    plate, subgrade, force = Plate(mesh, RIGIDITY), 0.02, 1e5
    upward = -force * mesh.interpolation([0, 0]).T.toarray() - Q * mesh.tributary[:, None]
    motion, at_rest = settle(plate, subgrade, plate.loads(upward))
    assert at_rest.all()
    assert -motion[0::3].min() - Q / subgrade == pytest.approx(force / (8 * np.sqrt(subgrade * D)), rel=0.02)


def test_stiff_plate_lifts_off_as_a_rigid_base_does_and_tips_beyond_its_edge():
    base = box(0, 0, 3000, 2000)
    mesh = triangulate(base, 125)
    plate = Plate(mesh, rigidity(25_000, 4000))
    upward = -1e6 * mesh.interpolation([[2400, 1300], [3300, 1000]]).T.toarray()
    motion, at_rest = settle(plate, 0.02, plate.loads(upward))
    rigid = values_at(pressure_planes(base, 1e6 * np.array([[1, 2400, 1300]])), mesh.nodes)
    assert at_rest.tolist() == [True, False]
    assert -0.02 * motion[0::3, 0].min() == pytest.approx(rigid.max(), rel=0.02)
