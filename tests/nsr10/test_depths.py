import pytest

from bimnsr.nsr10.depths import beam_depth, one_way_slab_depth, two_way_slab_depth

ROWS = ("simple", "one_end", "both_ends", "cantilever")


@pytest.mark.parametrize(
    ("depth", "brittle", "ratios"),
    [
        (one_way_slab_depth, False, (20, 24, 28, 10)),
        (beam_depth, False, (16, 18.5, 21, 8)),
        (one_way_slab_depth, True, (14, 16, 19, 7)),
        (beam_depth, True, (11, 12, 14, 5)),
    ],
)
def test_the_ratios_of_tables_c_9_5_a_and_cr_9_5(depth, brittle, ratios):
    assert [6000 / depth(6000, row, 420, brittle) for row in ROWS] == pytest.approx(ratios)


def test_other_steels_scale_the_depth():
    assert beam_depth(8000, "simple", 280, False) == pytest.approx(500 * 0.8)  # 0.4 + 280 / 700


def test_two_way_slabs():
    assert two_way_slab_depth(6000, 4000, 420) == pytest.approx(6000 * 1.1 / 49.5)
    assert two_way_slab_depth(2000, 2000, 420) == 90
