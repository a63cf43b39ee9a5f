import math

import numpy as np
import pytest

from bimnsr.analysis.frame import frame_of
from bimnsr.mechanics.frame_solver import FrameSolver, Restraints
from bimnsr.mechanics.section_stiffness import section_properties
from bimnsr.model.building import Building
from bimnsr.model.foundations import Support
from bimnsr.model.sections import Circle, Ell, Rect, Tee
from bimnsr.settings.seismic import Seismic
from tests.buildings import CONCRETE, column


@pytest.mark.parametrize(("ratio", "factor"), [(1, 0.141), (1.5, 0.196), (2, 0.229), (4, 0.281)])
def test_torsion_of_a_rectangle_against_saint_venant_s_series(ratio, factor):
    assert section_properties(Rect(100, 100 * ratio)).torsion == pytest.approx(factor * ratio * 1e8, rel=2e-3)


def test_rectangle_and_circle():
    assert section_properties(Rect(300, 600))[2:] == pytest.approx((5.4e9, 1.35e9, 0, 1.5e5, 1.5e5))
    assert section_properties(Circle(400))[:4] == pytest.approx(math.pi * np.array([4e4, 8e8, 4e8, 4e8]))


def test_tee_by_parallel_axes():
    # Flange 600 × 200 centred at z = 500 and web 300 × 400 at z = 200: equal areas, 150 each side of the centroid.
    iy = 600 * 200**3 / 12 + 300 * 400**3 / 12 + 2 * 120_000 * 150**2
    iz = 200 * 600**3 / 12 + 400 * 300**3 / 12
    assert section_properties(Tee(600, 600, 300, 200))[2:5] == pytest.approx((iy, iz, 0), abs=1)


def test_an_l_column_bends_out_of_the_plane_of_its_load():
    # Three squares of 200, whose centres are (−1, −1), (2, −1) and (−1, 2) times 200/3 from the centroid.
    inertia, product = 200**4 * (3 / 12 + 6 / 9), -(200**4) / 3
    building = Building("", (), (column("C", 0.0, 0.0, 0.0, 3000.0, Ell(400, 400, 200, 200)),), (Support((0, 0, 0)),))
    frame = frame_of(building, Seismic())
    solver = FrameSolver(
        frame.nodes, frame.elements.stiffness(), Restraints(frame.fixed, frame.springs, np.full(2, -1))
    )
    sway = solver.displacements(np.eye(12)[:, [6]])[6:8, 0]
    bending = 3000**3 / (3 * CONCRETE.ec) * np.array([inertia, -product]) / (inertia**2 - product**2)
    shear = 3000 / (CONCRETE.ec / 2.4 * 400 * 200 * 5 / 6)
    assert sway == pytest.approx(bending + np.array([shear, 0]))
