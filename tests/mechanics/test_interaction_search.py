import numpy as np
import pytest
import shapely

from bimnsr.design.walls.cores import one_ring
from bimnsr.mechanics.interaction import ReinforcedSection, Steel, at_depths, extent
from bimnsr.mechanics.interaction_search import planar_ratios, uniaxial, worst_load
from bimnsr.nsr10.strength_factors import flexure_and_axial
from tests.mechanics.oracle_sections import oracle_moment, oracle_section

SHAPES = {
    "planar": [[(0, 0), (4000, 0)]],
    "L": [[(0, 2000), (0, 0), (3500, 0)]],
    "T": [[(0, -2000), (0, 2000)], [(0, 0), (4000, 0)]],
    "C": [[(2000, 3000), (0, 3000), (0, 0), (2000, 0)]],
    "box": [[(0, 0), (3000, 0), (3000, 2000), (0, 2000), (0, 0)]],
}


def phi(strain):
    return flexure_and_axial(strain, 420.0)


def wall_section(name, step=1000.0):
    lines = [shapely.LineString(line) for line in SHAPES[name]]
    plan = shapely.union_all([line.buffer(100, cap_style="square", join_style="mitre") for line in lines])
    centre = np.array(plan.centroid.coords[0])
    places = {line.interpolate(d).coords[0] for line in lines for d in np.arange(0, line.length + 1, step)}
    bars = tuple(Steel(*(place - centre), 1020.0, 420.0) for place in sorted(places))
    return ReinforcedSection(one_ring(shapely.transform(plan, lambda xy: xy - centre)), bars, 28.0, 0.85)


@pytest.mark.parametrize("name", ["L", "T", "C"])
def test_flanged_walls_agree_with_concreteproperties(name):
    pytest.importorskip("concreteproperties")
    section = wall_section(name)
    oracle = oracle_section(section)
    for angle, share in ((0.4, 0.05), (-1.9, 0.3)):
        axial = share * section.squash_load
        moment = oracle_moment(oracle, angle, axial)
        assert 1 <= worst_load(section, np.ones_like, np.array([[axial, *moment]])).ratio <= 1.005


@pytest.mark.parametrize("name", SHAPES)
def test_a_load_at_failure_is_never_found_safe(name):
    """Each state of strain gives a point of the design surface, with no search at all."""
    section, random = wall_section(name, 500.0), np.random.default_rng(3)
    normals = random.normal(size=(12, 2)) / np.ptp(section.corners, axis=0)
    normals /= np.linalg.norm(normals, axis=1)[:, None]
    states = at_depths(section, normals, extent(section, normals)[:, None] * np.geomspace(0.02, 1.0, 12)[:, None])
    loads = np.column_stack([states.axial, states.moment[:, 0]]) * phi(states.strain)
    ratios = np.array([worst_load(section, phi, load[None]).ratio for load in loads])
    assert ratios.min() >= 1
    assert ratios.max() <= 1.005


def test_the_worst_of_many_loads_is_found():
    section, random = wall_section("L"), np.random.default_rng(1)
    loads = random.normal(size=(25, 3)) * (5e5, 1e9, 5e8) + (2e6, 0, 0)
    each = [worst_load(section, phi, load[None]).ratio for load in loads]
    assert worst_load(section, phi, loads).ratio == pytest.approx(max(each))


def test_a_pull_through_the_centre_of_the_steel():
    section = wall_section("box")
    load = np.array([[-section.tensile_strength, 0.0, 0.0]])
    assert 1 <= 0.9 * worst_load(section, phi, load).ratio <= 1.05  # at the apex, the coarse reading and its margin


def test_a_flange_held_level():
    section = wall_section("T")
    states = at_depths(section, [[1.0, 0.0], [-1.0, 0.0]], [60.0, 150.0, 1300.0, 2500.0])
    factor = phi(states.strain)
    ratios = planar_ratios(section, phi, states.axial * factor, states.moment[..., 0] * factor)
    assert ratios == pytest.approx(1.0, abs=0.005)


def test_a_rectangle_by_hand():
    # a = 1020·420 / (0.85·28·200) = 90 mm, so c = 105.9 mm and Mn = 428.4 kN·(1900 − 45 mm).
    ring = ((-1000, -100), (1000, -100), (1000, 100), (-1000, 100))
    section = ReinforcedSection(ring, (Steel(-900.0, 0.0, 1020.0, 420.0),), 28.0, 0.85)
    found = uniaxial(section, np.ones_like, np.array([[1.0, 0.0]]), np.zeros(1))
    assert found.depth.item() == pytest.approx(105.88, rel=1e-3)
    assert found.moment[0, 0, 0] == pytest.approx(428.4e3 * 1855, rel=1e-3)
