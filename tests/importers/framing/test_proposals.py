import math
from itertools import pairwise

from bimnsr.model.building import Level
from bimnsr.model.sections import Rect
from bimnsr.model.walls import WallOpening
from tests.importers.framing.drawn import bays, beam, blocks, columns, framed, lines_of, plate, wall


def test_columns_alone_get_beams_on_their_lines_and_slabs():
    levels = [Level("N0", 0), Level("N1", 3000), Level("N2", 6000)]
    building, findings = framed(columns((0, 5000, 10_000), (0, 4000), 6000), levels=levels)
    assert lines_of(building.members) == lines_of(framed(bays(floors=(3000, 6000)))[0].members)
    assert all(element.proposed for element in (*building.beams, *building.slabs))
    assert not any(column.proposed for column in building.columns)
    assert len(findings["proposed_beams"][0].members) == 14
    # CR.9.5: 5000 / 12 = 417 with one end continuous, and 4000 / 11 = 364 simply supported.
    assert {member.section for member in building.beams} == {Rect(300, 450), Rect(300, 400)}
    # C.9.5.3.3: 4700 × (0.8 + 420 / 1400) / (36 + 9 × 4700 / 3700) = 109.
    assert {slab.thickness for slab in building.slabs} == {110}


def test_without_brittle_partitions_depths_follow_the_code_s_own_table():
    building, _ = framed(columns((0, 7000, 14_000), (0, 4000)), settings={"brittle_partitions": False})
    assert building.member["V-A1-B1-N1"].section.h == 400  # 7000 / 18.5 = 378


def test_long_bays_get_secondary_beams():
    building, _ = framed(columns((0, 8400, 16_800), (0, 8400)))
    secondaries = [member for member in building.beams if member.group.startswith("VS")]
    assert sorted(member.start[0] for member in secondaries) == [2800, 5600, 11_200, 14_000]
    assert building.member["V-A1-A1e28-N1"].section.h >= secondaries[0].section.h


def test_drawn_beams_round_a_long_bay_get_a_joist_floor():
    building, _ = framed(bays(xs=(0, 8000), ys=(0, 6300)))
    assert len(building.beams) == 4
    assert [(slab.system, slab.thickness) for slab in building.slabs] == [("joist", 500)]  # 6000 / 12


def test_no_beam_is_proposed_across_a_joint():
    building, _ = framed(columns((0, 5000, 5500, 10_500), (0, 4000, 8000)))
    assert [len(block) for block in blocks(building)] == [13, 13]


def test_nothing_is_proposed_when_that_is_turned_off():
    building, findings = framed(bays(), settings={"propose": False})
    assert not building.slabs
    assert "no_slab" in findings


def test_a_level_that_is_drawn_without_a_slab_stays_so():
    building, findings = framed(bays(floors=(3000, 6000)), [plate(0, 0, 10_000, 4000)])
    assert {slab.elevation for slab in building.slabs} == {3000}
    assert findings["no_slab"][0].place[2] == 6000


def test_walls_alone_get_columns_at_corners_and_crossings_and_clear_of_openings():
    corners = [(0, 0), (12_000, 0), (12_000, 4000), (0, 4000), (0, 0)]
    door = WallOpening(7000, 9000, 0, 2100)
    walls = [wall(a, b, openings=(door,) if a == (0, 0) else ()) for a, b in pairwise(corners)]
    building, _ = framed(walls=[*walls, wall((4000, 0), (4000, 4000))])
    places = {column.start[:2] for column in building.columns}
    assert {*corners, (4000, 0), (4000, 4000)} <= places
    assert not any(y == 0 and 6800 < x < 9200 for x, y in places)
    assert all(member.proposed and member.length <= 6000 for member in building.members)
    assert math.isclose(sum(slab.outline.polygon.area for slab in building.slabs), 48e6)


def test_a_secondary_beam_moves_to_meet_that_of_the_next_bay():
    # Thirds of 9.0 m and of 8.1 m would land 300 and 600 mm apart on the beam between the bays.
    sticks = [*columns((0, 9000), (0, 7000)), *columns((0, 8100), (14_000,))]
    building, _ = framed(sticks)
    assert any(member.group.startswith("VS") for member in building.beams)
    assert min(member.length for member in building.beams) >= 1000


def test_secondary_beams_in_a_triangle_are_square_to_its_legs():
    building, _ = framed([*columns((0, 7000), (0,)), *columns((0,), (9500,))], settings={"slab_span": "4 m"})
    secondaries = [member for member in building.beams if member.group.startswith("VS")]
    assert secondaries and all(abs(member.start[1] - member.end[1]) < 1 for member in secondaries)


def test_a_bay_that_no_beam_can_close_is_reported():
    _, findings = framed(columns((0, 5000, 18_000, 23_000), (0, 4000)))
    assert findings["unframed_bay"][0].place == (11_500, 2000, 3000)


def test_the_open_corner_of_an_l_is_no_bay():
    _, findings = framed(
        bays()
        + [*columns((0, 5000), (8000,)), beam((0, 8000), (5000, 8000))]
        + [beam((x, 4000), (x, 8000)) for x in (0, 5000)]
    )
    assert "unframed_bay" not in findings


def test_an_outer_corner_gets_its_column_although_a_window_reaches_it():
    corners = [(0, 0), (5000, 0), (5000, 4000), (0, 4000), (0, 0)]
    window = WallOpening(0, 2000, 900, 2100)
    building, _ = framed(walls=[wall(a, b, openings=(window,)) for a, b in pairwise(corners)])
    assert {column.start[:2] for column in building.columns} == set(corners)


def test_a_slip_of_the_hand_makes_no_step_in_a_beam():
    widths = {(0, 5000): 230, (5000, 10_000): 225, (10_000, 15_000): 200}
    beams = [beam((a, 0), (b, 0), section=Rect(width, 400)) for (a, b), width in widths.items()]
    building, findings = framed(columns((0, 5000, 10_000, 15_000), (0,)) + beams)
    assert [member.section.b for member in sorted(building.beams, key=lambda m: m.start)] == [230, 230, 200]
    assert len(findings["evened"][0].members) == 1


def test_a_garden_wall_gets_no_column_and_no_skew_beam():
    corners = [(0, 0), (8000, 0), (8000, 4000), (0, 4000), (0, 0)]
    walls = [wall(a, b) for a, b in pairwise(corners)]
    building, _ = framed(walls=[*walls, wall((4000, 0), (4000, 4000)), wall((0, 0), (0, -5000))])
    assert min(column.start[1] for column in building.columns) == 0
    assert len(building.beams) == 7
