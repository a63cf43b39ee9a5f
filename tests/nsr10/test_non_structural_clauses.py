"""A.9 and Apéndice C-D against hand calculations."""

import math

import pytest
from pytest import approx

from bimnsr.nsr10 import non_structural as code
from bimnsr.nsr10 import non_structural_anchors as anchors


@pytest.mark.parametrize(
    ("group", "asked", "grade"),
    [("I", None, "low"), ("II", None, "good"), ("III", "low", "superior"), ("I", "good", "good")],
)
def test_the_owner_may_only_raise_the_grade(group, asked, grade):
    assert code.performance(group, asked) == grade


def test_only_the_best_grade_asks_ductile_anchors_and_only_outdoors():
    assert [code.dissipation(role, "superior") for role in ("partition", "facade", "parapet")] == [1.5, 3, 3]
    assert code.dissipation("facade", "good") == code.dissipation("facade", "superior", light=True) == 1.5


def test_the_force_and_its_minimum():
    assert code.force_coefficient(0.9, 2.5, 1.5, 0.25, 1.0) == approx(1.5)
    assert code.force_coefficient(0.3, 1.0, 3.0, 0.25, 1.25) == approx(0.15625)


def test_wind_reaches_the_anchors_once_it_passes_seven_tenths_of_the_earthquake():
    assert code.anchor_load(1.0, 0.69, 1.0) == 1.0
    assert code.anchor_load(1.0, 0.9, 1.0) == approx(1.26)
    assert code.anchor_load(1.0, 0.9, 3.0) == 3.0


def test_breakout_in_the_field_and_at_an_edge():
    assert anchors.breakout(100, 25, 500, math.inf) == approx(35_000)  # 7·5·100^1.5
    assert anchors.breakout(100, 25, 75, 150) == approx(35_000 * 0.75 * 0.5 * 0.85)


def test_edge_breakout():
    # 0.6·8^0.2·√(9·25)·64^1.5
    assert anchors.edge_breakout(9, 100, 25, 64, math.inf, 400) == approx(6984, rel=1e-3)


def test_tension_with_shear():
    assert [anchors.combined(*ratios) for ratios in ((0.9, 0.2), (0.9, 0.6))] == approx([0.9, 1.25])
