import numpy as np

from bimnsr.design.marks import element_types, marked
from bimnsr.design.shapes import closed_hoop, crosstie, hooked_bar, repeated
from bimnsr.exporters.drawing.bar_sketches import leg_sizes, rounded_legs
from bimnsr.exporters.dxf.details.hoop_zones import limits, stations_of, zones_of
from bimnsr.exporters.dxf.details.pulled_bars import add_dimensions, pulled_out
from bimnsr.exporters.dxf.details.seen_bars import seen
from bimnsr.exporters.dxf.details.stretches import stretches
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Axes
from bimnsr.nsr10.materials import BAR_SIZES
from tests.buildings import grid_building

AXES = Axes(np.zeros(3), np.eye(3))
THREE, FIVE = BAR_SIZES["#3"], BAR_SIZES["#5"]


def hoops(x, count, spacing):
    return repeated(closed_hoop("V", THREE, 420, AXES, x, (-160, -185, 160, 185)), count, (spacing, 0, 0))


def straight(start, end, y, hook=None):
    return hooked_bar("V", "top", FIVE, 420, (start, y, 0), (end, y, 0), hook)


def test_zones_are_read_from_where_the_stirrups_stand():
    # Ten at 100 from 50 to 950, nine at 200 to 2750, a closing gap of 130, and ten at 100 from 2880 to 3780.
    ties = repeated(crosstie("V", THREE, 420, AXES, 59.5, (0, 180), (0, -180)), 10, (100, 0, 0))
    bars = marked([hoops(50, 4, 100), hoops(450, 6, 100), ties, hoops(1150, 9, 200), hoops(2880, 10, 100)])
    zones = zones_of(stations_of(seen(bars, AXES)))
    assert [" ".join(zone.lines) for zone in zones] == [
        "10 E#3 c/0.10 (E1 + G1)",
        "9 E#3 c/0.20 (E1)",
        "10 E#3 c/0.10 (E1)",
    ]
    assert limits(zones, 0, 3830) == [0, 950, 2880, 3830]


def test_a_zone_never_hides_a_gap_wider_than_its_spacing():
    random = np.random.default_rng(1)
    for _ in range(40):
        xs = np.cumsum(np.repeat(random.choice([60, 73, 100, 100, 150, 217], 8), random.integers(1, 5, 8)))
        zones = zones_of(stations_of(seen(marked(hoops(x, 1, 0) for x in xs.tolist()), AXES)))
        assert [round(station.x) for zone in zones for station in zone.stations] == xs.tolist()
        for zone in zones:
            assert np.diff([station.x for station in zone.stations]).max(initial=0) <= zone.spacing + 1


def test_bars_that_touch_are_lapped_and_a_baston_beside_them_is_not():
    bars = marked([straight(0, 6000, 0, (0, 0, -1)), straight(5100, 9100, 16), straight(4000, 7000, 120)])
    first, baston, second = pulled = pulled_out(seen(bars, AXES), True)
    add_dimensions(pulled, lambda bar, x: 4500.0 if x < 8000 else None)
    assert (first.laps, first.dimensions) == ([(5100, 6000)], [(4500, 5100)])
    assert (baston.laps, baston.dimensions) == ([], [(4000, 4500), (4500, 7000)])
    assert second.label == "1#5 L=4.00 (B2)"


def test_the_legs_of_a_sketch_add_up_to_the_labelled_length():
    for side in range(200, 260, 3):
        for bar in (closed_hoop("V", THREE, 420, AXES, 0, (0, 0, side, 371)), straight(0, 10 * side + 3, 0, (0, 0, 1))):
            assert sum(rounded_legs(bar)) == bar.length
    assert leg_sizes(hoops(0, 1, 0)).startswith("0.32 × 0.37")


def test_hooks_out_of_one_plane_are_said_to_be():
    turned = hooked_bar("V", "top", FIVE, 420, (0, 0, 0), (3000, 0, 0), (0, 0, -1), (0, 0.5, -(0.75**0.5)))
    assert leg_sizes(turned).endswith("ganchos girados 30°")


def test_starters_that_differ_only_in_the_plane_of_their_crank_share_a_mark():
    def starter(x, y):
        points = ((250, 0, 0), (0, 0, 0), (0, 0, 1800), (x, y, 1960), (x, y, 3000))
        return Bar("C", "starter", FIVE, 420, points, (56, 56, 56))

    assert [bar.mark for bar in marked([starter(16, 0), starter(0, 16), starter(-16, 0)])] == ["B1"] * 3


def test_a_long_element_is_broken_evenly_and_only_a_long_span_lowers_the_scale():
    assert stretches([0, 6000, 12000, 18000, 24000], 440, 1000) == (50, [(0, 12000), (12000, 24000)])
    assert stretches([0, 30000], 440, 1000) == (75, [(0, 30000)])


def test_beams_whose_elevations_differ_are_not_of_one_type():
    types = element_types(grid_building((5000,), (5000,), (3000, 3000, 3000)), ())
    levels = [{member[-2:] for (member,) in each.instances} for each in types if each.kind == "beam"]
    assert levels == [{"N1", "N2"}, {"N3"}]  # no column stands on the roof's
