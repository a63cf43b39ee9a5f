import numpy as np
from pytest import approx

from bimnsr.mechanics.continuous_beam import continuous_beam


def test_an_overhang_lifts_the_far_support():
    found = continuous_beam(np.array([0.0, 4000.0, 5000.0]), np.array([0.0, 4000.0]), np.array([[0.0, 2.0]]))
    assert found.reactions[0] == approx([-250, 2250])
    assert found.moments[0] == approx([0, -1e6, 0], abs=1e-3)


def test_a_single_support_is_built_in_whichever_side_is_loaded():
    x = np.array([0.0, 500.0, 1000.0, 1500.0, 3000.0])
    found = continuous_beam(x, np.array([1000.0]), np.array([[2.0, 2.0, 0.0, 0.0], [0.0, 0.0, 2.0, 2.0]]))
    assert found.moments[:, [1, 3, 4]] == approx(np.array([[-0.25e6, 0, 0], [0, -2.25e6, 0]]), abs=1e-3)
    assert found.reactions[:, 0] == approx([2000, 4000])
