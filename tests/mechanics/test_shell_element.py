"""Patch tests of the rectangular shell, on an uneven mesh that is turned in space."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from bimnsr.mechanics.shell import Shells, rigid_motion

E, NU, T = 25_000.0, 0.2, 150.0
XS, YS = np.array([0.0, 300, 1000, 1200]), np.array([0.0, 500, 650, 1500])
BASIS = Rotation.from_euler("zyx", (0.4, -0.9, 0.2)).as_matrix()
X, Y = (values.ravel() for values in np.meshgrid(XS, YS, indexing="ij"))
INNER = np.repeat((X > 0) & (X < 1200) & (Y > 0) & (Y < 1500), 6)
NODES = np.column_stack([X, Y, 0 * X]) @ BASIS
AREA, NONE = 1200 * 1500, 0 * X


def patch():
    quads = np.array([[4 * i + j, 4 * i + j + 4, 4 * i + j + 5, 4 * i + j + 1] for i in range(3) for j in range(3)])
    sizes = np.array([(a, b) for a in np.diff(XS) for b in np.diff(YS)])
    motion = rigid_motion(NODES, quads.ravel(), NODES[quads.ravel()], np.tile(BASIS, (36, 1, 1)))
    return Shells(sizes, *(np.full(9, value) for value in (T, E, E / (2 + 2 * NU), NU)), motion).stiffness().toarray()


D = E * T**3 / (12 * (1 - NU**2))
FIELDS = {  # u, v, w, rx, ry, rz, and twice the strain energy by hand
    "tension": (X, -NU * Y, NONE, NONE, NONE, NONE, E * T * AREA),
    "shear": (Y, NONE, NONE, NONE, NONE, NONE - 0.5, E / (2 + 2 * NU) * T * AREA),
    "bending in plane": (-X * Y, (X**2 + NU * Y**2) / 2, NONE, NONE, NONE, X, E * T * 1200 * 1500**3 / 3),
    "curvature along x": (NONE, NONE, X**2 / 2, NONE, -X, NONE, D * AREA),
    "curvature along y": (NONE, NONE, Y**2 / 2, Y, NONE, NONE, D * AREA),
    "twist": (NONE, NONE, X * Y, X, -Y, NONE, 2 * (1 - NU) * D * AREA),
}


@pytest.mark.parametrize("name", FIELDS)
def test_an_exact_field_on_the_edges_is_found_inside_with_its_energy(name):
    *field, energy = FIELDS[name]
    exact, stiffness = (np.transpose(field).reshape(-1, 3) @ BASIS).ravel(), patch()
    inside = np.linalg.solve(stiffness[np.ix_(INNER, INNER)], -stiffness[np.ix_(INNER, ~INNER)] @ exact[~INNER])
    assert inside == pytest.approx(exact[INNER], abs=1e-8 * np.abs(exact).max())
    assert exact @ stiffness @ exact == pytest.approx(energy, rel=1e-8)


def test_only_the_six_rigid_movements_cost_nothing():
    stiffness = patch()
    scale = 1 / np.sqrt(stiffness.diagonal())
    assert (np.linalg.eigvalsh(stiffness * np.outer(scale, scale)) < 1e-10).sum() == 6
    turn = np.array([0.3, -0.2, 0.5])
    rigid = np.hstack([np.cross(turn, NODES), np.tile(turn, (16, 1))]).ravel()
    assert np.abs(scale * (stiffness @ rigid)).max() < 1e-6
