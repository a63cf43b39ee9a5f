import math

import numpy as np
import pytest
import shapely
from shapely import Polygon, box

from bimnsr.mechanics.beam_on_springs import end_load_response
from bimnsr.mechanics.contact import (
    contact_area,
    eccentricity_ratio,
    edges_of,
    pressure_planes,
    resultants_within,
    values_at,
)

PAD = box(-1500, -1000, 1500, 1000)
ELL = Polygon(
    [(0, 0), (4000, 0), (4000, 1500), (1500, 1500), (1500, 3000), (0, 3000)], [box(400, 400, 900, 900).exterior]
)


def peak(base, force, x, y):
    planes = pressure_planes(base, force * np.array([[1.0, x, y]]))
    return values_at(planes, shapely.get_coordinates(base)).max(), contact_area(base, planes)[0]


def test_trapezoid_triangle_and_corner_have_their_closed_forms():
    assert peak(PAD, 6e5, 200, 100) == pytest.approx((0.1 * (1 + 6 * 200 / 3000 + 6 * 100 / 2000), 6e6))
    assert peak(PAD, 6e5, 1000, 0) == pytest.approx((2 * 6e5 / (3 * 2000 * 500), 1500 * 2000))
    # Near a corner the pressure is a tetrahedron with legs four times the distances to the sides.
    assert peak(PAD, 6e5, 1200, -800) == pytest.approx((6 * 6e5 / (1200 * 800), 1200 * 800 / 2))


@pytest.mark.parametrize("base", [PAD, ELL])
def test_pressure_with_uplift_agrees_with_numerical_integration(base):
    x0, y0, x1, y1 = base.bounds
    cells = np.stack(np.meshgrid(np.arange(x0 + 5, x1, 10), np.arange(y0 + 5, y1, 10)), axis=-1).reshape(-1, 2)
    cells = cells[shapely.contains_xy(base, *cells.T)]
    places = np.random.default_rng(1).uniform((x0, y0), (x1, y1), (30, 2))
    resultants = 1e6 * np.column_stack([np.ones(30), places])
    resultants = resultants[eccentricity_ratio(base, resultants) < 0.9]
    planes = pressure_planes(base, resultants)
    assert (contact_area(base, planes) < 0.9 * base.area).sum() > 10
    forces = np.maximum(values_at(planes, cells), 0) * 100
    levers = np.column_stack([np.ones(len(cells)), cells])
    scale = np.array([1e6, 1e9, 1e9])
    assert forces @ levers / scale == pytest.approx(resultants / scale, abs=1e-3)
    part = resultants_within(*edges_of([base.intersection(box(700, -1e4, 1e4, 1e4))]), 1, planes)[:, 0]
    assert (forces * (cells[:, 0] > 700)) @ levers / scale == pytest.approx(part / scale, abs=1e-3)


def test_tipping_and_lifting_are_told_and_stay_finite():
    resultants = np.array([[1e5, 1e5 * 750, 0], [1e5, 0, -1e5 * 1200], [-1e5, 0, 0]])
    assert eccentricity_ratio(PAD, resultants) == pytest.approx([0.5, 1.2, math.inf])
    assert np.isfinite(pressure_planes(PAD, resultants)).all()


def test_long_pile_matches_hetenyi():
    """Hetényi, Beams on Elastic Foundation (1946): the semi-infinite beam loaded at its end."""
    rigidity, springs = 21_500 * math.pi * 600**4 / 64, 12.0
    beta = (springs / (4 * rigidity)) ** 0.25
    pile = end_load_response(25_000, rigidity, springs)
    decay, turn = np.exp(-beta * pile.x), beta * pile.x
    assert pile.deflection[:, 0] == pytest.approx([2 * beta / springs, 2 * beta**2 / springs], rel=1e-4)
    assert pile.moment[0] * beta == pytest.approx(decay * np.sin(turn), abs=2e-4)
    assert pile.moment[1] == pytest.approx(decay * (np.cos(turn) + np.sin(turn)), abs=2e-4)
    assert pile.shear[0] == pytest.approx(decay * (np.cos(turn) - np.sin(turn)), abs=2e-4)
    assert pile.fixing_moment == pytest.approx(-1 / (2 * beta), rel=1e-4)


def test_short_stiff_pier_turns_as_a_rigid_body():
    pier = end_load_response(3000, 1e18, 10.0)
    assert pier.deflection[0, [0, -1]] == pytest.approx(np.array([4, -2]) / (10 * 3000), rel=1e-3)
