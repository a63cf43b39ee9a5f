"""Título D against hand calculations."""

import numpy as np
import pytest
from pytest import approx

from bimnsr.nsr10 import masonry, masonry_steel
from bimnsr.nsr10 import masonry_strength as strength


@pytest.mark.parametrize(("fm", "unit", "em"), [(10, "concrete", 9000), (10, "clay", 7500), (28, "clay", 20_000)])
def test_moduli(fm, unit, em):
    assert masonry.elastic_modulus(fm, unit) == em
    assert masonry.shear_modulus(fm, unit) == approx(0.4 * em)


def test_a_block_of_15_has_shells_of_25_mm():
    assert [masonry.effective_thickness(140, share) for share in (0, 0.5, 1)] == [50, 95, 140]
    assert masonry.cell_size(140, 200) == (90, 157.5)  # (400 − 10 − 3·25) / 2


@pytest.mark.parametrize(("thickness", "tabulated"), [(150, 3.0), (200, 4.0), (250, 5.0), (300, 6.1)])
def test_a_grouted_wall_weighs_a_little_more_than_the_minimum_of_table_b_3_4_2_4(thickness, tabulated):
    assert 1 <= 1e3 * masonry.face_weight(thickness, "concrete", 1.0) / tabulated < 1.1


def test_slenderness_on_both_branches():
    assert strength.slenderness_factor(2940, 140) == approx(0.75)  # 1 − (21/42)²
    assert strength.slenderness_factor(4200, 100) == approx(0.25)  # (21/42)²


def test_axial_strength_and_its_cap():
    assert strength.squash_load(100_000, 400, 10, 420) == approx(796_800 + 168_000)
    assert strength.squash_load(100_000, 1000, 10, 420) == 1e6
    assert strength.axial_strength(1e6, 0.75) == approx(360_000)


def test_interaction_gives_the_closed_form_of_d_5_7_2():
    # As·fy + Pu = 54,180 + 20,000; a = 74,180 / (8·800) = 11.59; Mn = 74,180·(70 − 5.80)
    curve = strength.interaction(140, (800, 200, 25), np.array([70.0]), np.array([129.0]), 10, 420)
    assert strength.moment_at(curve, 20_000) == approx(4.763e6, rel=1e-3)
    assert strength.moment_at(curve, -60_000) == strength.moment_at(curve, 1e6) == 0


def test_interaction_in_the_plane_with_two_bars_yielding():
    # a = (2·54,180 + 50,000) / (8·100) = 198, so c = 233 and the bar at 100 is in compression, and not counted.
    bars, areas = np.array([100.0, 1000.0, 1900.0]), np.full(3, 129.0)
    curve = strength.interaction(2000, (100, 100, 0), bars, areas, 10, 420)
    assert strength.moment_at(curve, 50_000) == approx(158_360 * (1000 - 99) + 54_180 * 900, rel=1e-3)


def test_phi_falls_with_the_axial_load():
    # Pb = 0.80·10·100·0.85·1600·0.588 = 640 kN, whose quarter is under 0.10·f'm·Ae = 200 kN.
    loads, section = np.array([-1e3, 0, 80e3, 160e3, 300e3]), (200_000, 100, 1600, 10, 420)
    assert strength.in_plane_phi(loads, *section, symmetric=True) == approx([0.85, 0.85, 0.725, 0.6, 0.6])
    assert strength.in_plane_phi(loads, *section, symmetric=False) == approx([0.85, 0.85, 0.6, 0.6, 0.6])


def test_shear_tables():
    ratios = np.array([0.1, 0.5, 2.0])
    assert strength.masonry_shear(ratios, 1e5, 16, 40e3) == approx([130e3, 116e3, 90e3])
    assert strength.largest_shear(ratios, 1e5, 16) == approx([200e3, 178e3, 132e3])
    assert strength.steel_shear(129 / 600, 25.2 / 400, 420, 2000) == approx(126_420 + 18_522)


def test_the_steel_takes_all_the_shear_once_the_masonry_is_not_enough_and_in_a_hinge():
    vu, vm = np.array([59.0, 61.0]), np.array([100.0, 100.0])
    assert strength.counted_shear(vu, vm, 30.0).tolist() == [100, 30]
    assert strength.counted_shear(vu, vm, 30.0, hinged=True).tolist() == [30, 30]


def test_cracking_moment_between_the_rows_of_table_d_5_8_1():
    assert strength.cracking_moment(90, 2000, 0.5) == approx(60e6 * 0.775)


@pytest.mark.parametrize(("db", "cover", "length"), [(12.7, 90, 506), (12.7, 40, 803.3), (4, 20, 300)])
def test_development_length(db, cover, length):
    assert masonry_steel.development_length(db, 420, 10, cover) == approx(length, rel=1e-3)
