import pytest

from bimnsr.nsr10 import columns, confinement, joints, slenderness


@pytest.mark.parametrize(
    ("grade", "db", "side", "hx", "spacing"),
    [
        ("DMI", 15.9, 400, 300, 16 * 15.9),
        ("DMI", 25.4, 300, 200, 300),
        ("DMO", 15.9, 600, 300, 8 * 15.9),
        ("DMO", 19.1, 400, 300, 400 / 3),
        ("DMO", 25.4, 600, 300, 150),
        ("DES", 25.4, 300, 200, 75),
        ("DES", 15.9, 600, 200, 6 * 15.9),
        ("DES", 25.4, 800, 290, 120),
        ("DES", 32.3, 800, 100, 150),
    ],
)
def test_spacing_at_the_ends(grade, db, side, hx, spacing):
    assert confinement.end_spacing(grade, db, 9.5, side, hx) == pytest.approx(spacing)


def test_end_length_has_a_higher_floor_in_dmo():
    assert [confinement.end_length(grade, 2400, 400) for grade in ("DMI", "DMO", "DES")] == [0, 500, 450]
    assert confinement.end_length("DES", 4200, 600) == 700


@pytest.mark.parametrize(
    ("grade", "side", "ratio"), [("DMO", 400, 0.1125), ("DMO", 900, 0.06), ("DES", 400, 0.16875), ("DES", 900, 0.09)]
)
def test_ash_takes_the_larger_of_its_two_equations(grade, side, ratio):
    assert confinement.rectilinear_ratio(grade, side**2, (side - 80) ** 2, 21, 420) == pytest.approx(ratio * 0.05)


def test_the_alternative_hoops_need_close_legs_and_ordinary_concrete():
    cases = [(35, 300, 150), (42, 300, 150), (35, 300, 160), (35, 600, 210)]
    assert [confinement.meets_alternative(fc, 420, 9.5, side, hx) for fc, side, hx in cases] == [
        True,
        False,
        False,
        False,
    ]


def test_side_ratio_by_size():
    assert [columns.least_side_ratio(side) for side in (300, 301, 500, 501)] == [0.35, 0.25, 0.25, 0.20]


def test_a_lap_of_two_sizes_takes_the_development_of_the_larger():
    # #5: 1.3 × 420 × 0.8 × 15.9 / (1.1 √21 × 2.5) = 551. #8: 420 × 25.4 / (1.1 √21 × 2.5) = 847.
    assert columns.lap_length(15.9, 15.9, 420, 21, 70) == pytest.approx(551, abs=1)
    assert columns.lap_length(25.4, 15.9, 420, 21, 70) == pytest.approx(847, abs=1)


def test_slenderness_limits():
    assert slenderness.braced_limit([1, 0, -1]).tolist() == [22, 34, 40]
    assert slenderness.braced_magnifier(1.0, [0, 375, 800], 1000).tolist() == [1, 2, slenderness.UNSTABLE]
    assert [slenderness.sway_magnifier(q) for q in (0.05, 0.2, 1.5)] == pytest.approx([1, 1.25, slenderness.UNSTABLE])


@pytest.mark.parametrize(("beam", "to_side", "width"), [(900, 400, 800), (300, 400, 700), (300, 150, 300)])
def test_effective_width_of_a_joint_400_deep_and_800_wide(beam, to_side, width):
    assert joints.effective_width(beam, 400, 800, to_side) == width
