import pytest

from bimnsr.nsr10 import drift, irregularities, lateral_force, modal, systems


@pytest.mark.parametrize(("period", "k"), [(0.3, 1), (0.5, 1), (1.5, 1.5), (2.5, 2), (4, 2)])
def test_distribution_exponent(period, k):
    assert lateral_force.distribution_exponent(period) == k


@pytest.mark.parametrize(("ratio", "ax"), [(1.0, 1), (1.2, 1), (1.8, 2.25), (2.5, 3)])
def test_torsion_amplification(ratio, ax):
    assert lateral_force.torsion_amplification(ratio) == pytest.approx(ax)


def test_approximate_period_of_other_systems():
    assert lateral_force.approximate_period(16_000, moment_frame=False) == pytest.approx(0.049 * 8)


def test_modal_results_are_never_scaled_down():
    assert (modal.scale_factor(500, 1000, 0.9), modal.scale_factor(950, 1000, 0.9)) == (1.8, 1)


@pytest.mark.parametrize(
    ("ends", "ratio"), [((12, 8), 1.2), ((-12, -8), 1.2), ((6, -2), 3), ((5, -5), 99), ((0, 0), 1)]
)
def test_torsion_ratio(ends, ratio):
    assert irregularities.torsion_ratio(*ends) == pytest.approx(ratio)


def test_a_figure_on_its_limit_is_regular():
    assert not any(irregularities.beyond_limit(code, limit, limit) for code, limit in irregularities.LIMITS.items())


@pytest.mark.parametrize(("drifts", "even"), [([1.29, 1, 9, 1], True), ([1.31, 1, 1], False), ([1, 1], False)])
def test_even_drifts(drifts, even):
    assert irregularities.drifts_are_even(drifts) == even


@pytest.mark.parametrize(
    ("zone", "group", "regular", "levels", "height", "soft", "allowed"),
    [
        ("low", "IV", False, 30, 90, True, True),
        ("intermediate", "I", False, 30, 90, True, True),
        ("intermediate", "II", True, 20, 60, False, True),
        ("intermediate", "II", True, 21, 60, False, False),
        ("high", "I", True, 20, 60.1, False, False),
        ("high", "I", True, 10, 30, True, False),
        ("high", "I", False, 6, 18, False, True),
        ("high", "I", False, 6, 18.1, False, False),
    ],
)
def test_static_method(zone, group, regular, levels, height, soft, allowed):
    case = {"regular": regular, "levels": levels, "height": height * 1e3, "long_period_on_soft_soil": soft}
    assert systems.static_method_allowed(zone=zone, use_group=group, **case) == allowed


@pytest.mark.parametrize(
    ("kind", "zone", "height", "grade"),
    [
        ("bearing_walls", "intermediate", 50, "DMO"),
        ("bearing_walls", "intermediate", 51, "DES"),
        ("combined", "low", 73, "DMO"),
        ("dual", "low", 10, "DMO"),
        ("slab_column", "low", 16, "DMO"),
    ],
)
def test_least_grade_for_a_height(kind, zone, height, grade):
    assert systems.least_grade((kind,), zone, height * 1e3) == grade


def test_detailing_above_the_last_row_earns_no_more():
    row = systems.system("slab_column", "DES")
    assert (row.r0, row.height_limit("intermediate"), row.height_limit("high")) == (2.5, 15e3, 0)


@pytest.mark.parametrize(("storeys", "shares"), [(2, [0, 0, 0]), (3, [0, 0, 0.01]), (4, [0.01, 0.02, 0.03])])
def test_setback(storeys, shares):
    assert [drift.setback_share("high", storeys, kind) for kind in ("apart", "aligned", "unaligned")] == shares
    assert drift.setback_share("low", storeys, "unaligned") == 0
