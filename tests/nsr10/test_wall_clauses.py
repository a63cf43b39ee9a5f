import math

import numpy as np
import pytest

from bimnsr.nsr10 import wall_edges, walls


@pytest.mark.parametrize(("ratio", "factor"), [(1.0, 0.25), (1.5, 0.25), (1.75, 0.21), (2.0, 0.17), (5.0, 0.17)])
def test_the_concrete_of_a_squat_wall_takes_more_shear(ratio, factor):
    assert walls.concrete_shear_factor(ratio * 3000, 3000) == pytest.approx(factor)


@pytest.mark.parametrize(
    ("grade", "drift", "depth"), [("DES", 0.002, 1000), ("DMO", 0.002, 2000), ("DMO", 0.01, 700), ("DES", 0.01, 700)]
)
def test_the_critical_depth_has_a_floor_for_each_grade(grade, drift, depth):
    assert wall_edges.critical_depth(grade, 4200, drift) == pytest.approx(depth)


@pytest.mark.parametrize(
    ("grade", "db", "side", "spacing"),
    [
        ("DMO", 15.9, 120, 75),
        ("DMO", 15.9, 200, 100),
        ("DMO", 12.7, 400, 101.6),
        ("DES", 15.9, 240, 80),
        ("DES", 12.7, 300, 76.2),
    ],
)
def test_the_spacing_of_boundary_hoops(grade, db, side, spacing):
    assert wall_edges.hoop_spacing(grade, db, 9.5, side, 200) == pytest.approx(spacing)


def test_boundary_hoops_need_only_the_lesser_formula():
    assert [wall_edges.hoop_ratio(grade, 28, 420) for grade in ("DMO", "DES")] == pytest.approx([0.004, 0.006])


def test_the_empirical_strength():
    # 0.55·0.65·28·100,000·(1 − 0.6²)
    assert walls.empirical_strength(28, 1e5, 0.8 * 2400, 100) == pytest.approx(640_640)


def test_friction_loses_a_tension_and_has_a_cap():
    # 1000·420 − 100,000; and (3.3 + 0.08·28)·100,000.
    assert walls.friction_shear(28, 1e5, 1000, 500, np.array([-1e5, 1e6, -1e6])) == pytest.approx([320e3, 554e3, 0])


def test_diagonals_up_to_their_cap():
    assert wall_edges.diagonal_shear(25, 2e5, 1000, 420, math.radians(30)) == pytest.approx(420e3)
    assert wall_edges.diagonal_shear(25, 2e5, 3000, 420, math.radians(30)) == pytest.approx(830e3)
