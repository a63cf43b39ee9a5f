import math
import random
from dataclasses import replace
from itertools import pairwise

import pytest

from bimnsr.importers.parts import Pad
from bimnsr.model.geometry import Outline
from bimnsr.model.piers import piers, spandrels
from bimnsr.model.sections import Rect
from bimnsr.model.walls import WallOpening, on_ground
from tests.importers.framing.drawn import bays, beam, column, columns, framed, in_wall, plate, structural, wall


def concrete(a, b, bottom=0, top=3000, thickness=200, **more):
    return wall(a, b, bottom, top, thickness, material="concrete", structural=True, **more)


def room(x=4000, y=3000, bottom=0, top=3000, **more):
    return [concrete(a, b, bottom, top, **more) for a, b in pairwise([(0, 0), (x, 0), (x, y), (0, y), (0, 0)])]


def lines(building):
    return sorted((w.start, w.end, w.bottom, w.top) for w in structural(building))


def area(building):
    return sum(slab.outline.polygon.area for slab in building.slabs)


def test_a_building_may_have_walls_alone():
    building, findings = framed(plates=[plate(-100, -100, 4100, 3100, z) for z in (3000, 6000)], walls=room(top=6000))
    assert not building.members and not building.supports
    assert [(w.bottom, w.top) for w in building.walls] == [(0, 3000)] * 4 + [(3000, 6000)] * 4
    assert on_ground(building.walls) == list(building.walls[:4])
    assert [slab.outline.polygon.area for slab in building.slabs] == [12e6, 12e6]
    assert set(findings["concrete_walls"][0].members) == {w.id for w in building.walls}


def test_walls_drawn_to_faces_and_soffits_meet_on_their_centre_lines_at_the_floor():
    butted = [((-100, 0), (4100, 0)), ((4100, 3000), (-100, 3000)), ((0, 100), (0, 2900)), ((4000, 2900), (4000, 100))]
    building, _ = framed(plates=[plate(0, 0, 4000, 3000)], walls=[concrete(*ends, top=2850) for ends in butted])
    assert lines(building) == lines(framed(plates=[plate(0, 0, 4000, 3000)], walls=room())[0])
    assert len(piers(building)) == 1


def test_a_thinner_wall_with_a_flush_face_is_set_on_the_line_of_the_one_below():
    upper = [concrete((0, -25), (4000, -25), 3000, 6000, 150), *room(bottom=3000, top=6000)[1:]]
    building, findings = framed(walls=room() + upper)
    assert {w.start[1] for w in building.walls if w.thickness == 150} == {0}
    assert len(findings["wall_aligned"]) == 1 and len(on_ground(building.walls)) == 4


@pytest.mark.parametrize(("lintel", "count", "openings"), [(True, 4, [(1500, 2500, 0, 2100)]), (False, 5, [])])
def test_pieces_in_line_are_one_wall_only_where_a_lintel_spans_the_door(lintel, count, openings):
    pieces = [concrete((0, 0), (700, 0)), concrete((700, 0), (1500, 0)), concrete((4000, 0), (2500, 0))]
    pieces += [concrete((1500, 0), (2500, 0), 2100, 2850)] * lintel
    building, _ = framed(plates=[plate(0, 0, 4000, 3000)], walls=pieces + room()[1:])
    assert len(building.walls) == count and len(spandrels(building)) == lintel
    assert [(o.start, o.end, o.bottom, o.top) for w in building.walls for o in w.openings] == openings
    assert area(building) == 12e6


def test_a_window_up_to_the_slab_parts_the_wall_and_leaves_its_sill_as_a_load():
    front = concrete((0, 0), (4000, 0), top=2850, openings=(WallOpening(1500, 2500, 900, 2850),))
    building, findings = framed(plates=[plate(0, 0, 4000, 3000)], walls=[front, *room()[1:]])
    assert [(w.start[0], w.end[0]) for w in structural(building) if w.end[1] == 0] == [(0, 1500), (2500, 4000)]
    (sill,) = (w for w in building.walls if not w.structural)
    assert (sill.length, sill.openings[0].bottom) == (1000, 900) and "wall_short" in findings


def test_a_parapet_is_no_storey():
    building, _ = framed(plates=[plate(0, 0, 4000, 3000)], walls=room(top=4100))
    assert {(w.structural, w.bottom, w.top) for w in building.walls} == {(True, 0, 3000), (False, 3000, 4100)}


def test_beams_end_on_a_wall_with_no_column_in_it():
    spans = [beam((5000, y), (9900, y)) for y in (0, 4000)]
    building, _ = framed(bays(xs=(0, 5000)) + spans, walls=[concrete((10_000, -1000), (10_000, 4000))])
    assert {(10_000, 0, 3000), (10_000, 4000, 3000)} <= set(building.at_node)
    assert not any(member.proposed for member in building.members) and area(building) == 40e6


def test_a_beam_along_a_wall_is_trimmed_to_its_ends():
    building, findings = framed(bays(), walls=[concrete((1500, 0), (3500, 0))])
    on_line = sorted((m.start[0], m.end[0]) for m in building.beams if m.start[1] == m.end[1] == 0)
    assert on_line == [(0, 1500), (3500, 5000), (5000, 10_000)]
    assert "beam_in_wall" in findings and len(building.slabs) == 2


def test_a_wall_flush_with_its_columns_draws_their_nodes_on_to_its_line_and_moves_no_concrete():
    building, _ = framed(bays(), walls=[concrete((200, -100), (9800, -100))])
    assert [(w.start, w.end) for w in building.walls] == [((0, -100), (5000, -100)), ((5000, -100), (10_000, -100))]
    row = [column for column in building.columns if column.start[1] < 2000]
    assert {(column.start[1], column.end[1], column.body_start[1]) for column in row} == {(-100, -100, 0)}


def test_a_wall_on_a_beam_is_planted_and_one_on_a_slab_alone_is_an_error():
    sticks, slabs = bays(floors=(3000, 6000)), [plate(0, 0, 10_000, 4000, z) for z in (3000, 6000)]
    building, findings = framed(sticks, slabs, walls=[concrete((1500, y), (3500, y), 3000, 6000) for y in (0, 2000)])
    assert [(w.start[1], w.structural, w.planted) for w in building.walls] == [(0, True, True), (2000, False, False)]
    assert {(x, 0, z) for x in (1500, 3500) for z in (3000, 6000)} <= set(building.at_node)
    assert findings["wall_unsupported"][0].severity == "error" and not on_ground(building.walls)


def test_a_column_may_stand_on_a_wall():
    upper = [stick for stick in bays((0, 4000), (0, 3000), (6000,)) if stick.kind == "beam"]
    upper += [column(x, y, 3000, 6000) for x in (0, 4000) for y in (0, 3000)]
    building, findings = framed(upper, walls=room())
    assert not building.supports and len(building.columns) == 4 and "unsupported_column" not in findings
    assert all(any(in_wall(column.start, w) for w in building.walls) for column in building.columns)


def test_a_landing_beam_meets_a_wall_without_cutting_it():
    landing = beam((100, 1000), (3900, 1000), top=1500, section=Rect(200, 300))
    building, _ = framed([landing], [plate(0, 0, 4000, 3000)], walls=room())
    assert len(building.walls) == 4 and set(building.at_node) == {(0, 1000, 1500), (4000, 1000, 1500)}


def test_walls_across_a_seismic_joint_stay_apart():
    other = [replace(w, start=(w.start[0] + 4250, w.start[1]), end=(w.end[0] + 4250, w.end[1])) for w in room()]
    building, _ = framed(plates=[plate(-100, -100, 4100, 3100), plate(4150, -100, 8350, 3100)], walls=room() + other)
    assert len(piers(building)) == 2 and area(building) == 24e6


def test_panels_are_cut_along_walls_and_across_doorways():
    cross = [concrete((x, 0), (x, 3000)) for x in (0, 3000, 6000)]
    building, _ = framed(plates=[plate(0, 0, 6000, 4000)], walls=[*cross, concrete((0, 4000), (6000, 4000))])
    assert [slab.outline.polygon.bounds for slab in building.slabs] == [(0, 0, 3000, 4000), (3000, 0, 6000, 4000)]


def test_beams_are_proposed_from_bare_columns_to_the_ends_of_a_wall():
    building, _ = framed(columns((0, 5000), (0, 4000)), walls=[concrete((9000, 0), (9000, 4000))])
    assert len(building.columns) == 4 and len(building.beams) == 6 and area(building) == 36e6


def test_partitions_get_a_frame_unless_structural_walls_hold_their_floor():
    partitions = [replace(w, structural=False, material="masonry") for w in room(12_000, 8000)]
    assert framed(walls=partitions + room(2000, 2000))[0].columns
    inner = [wall((2000, 0), (2000, 3000)), wall((0, 1500), (4000, 1500))]
    assert not framed(plates=[plate(0, 0, 4000, 3000)], walls=room() + inner)[0].members


def test_a_pad_under_walls_is_their_footing():
    raft = Pad(Outline.box(-500, -500, 4500, 3500), -400, 500)
    building, findings = framed(plates=[plate(0, 0, 4000, 3000)], walls=room(bottom=-600), pads=[raft])
    assert [footing.kind for footing in building.footings] == ["raft"] and "idle_pad" not in findings
    assert {w.bottom for w in building.walls} == {-400}


def test_a_short_lone_wall_is_a_column_only_if_it_is_stout():
    for length, count in ((800, 5), (1200, 4)):
        building, _ = framed(bays(xs=(0, 5000)), walls=[concrete((2000, 0), (2000 + length, 0))])
        assert len(building.columns) == count


def test_the_facets_of_a_curved_wall_are_one_pier():
    arc = [(10_000 * math.sin(turn), 10_000 * math.cos(turn)) for turn in (0.0, 0.1, 0.2, 0.3)]
    facets = [concrete((a[0] + 6, a[1]), b) for a, b in pairwise(arc)]
    building, _ = framed(plates=[plate(0, 7000, 3000, 10_000)], walls=[*facets, concrete((0, 7000), (3000, 7000))])
    assert len(piers(building)) == 2


@pytest.mark.parametrize("seed", range(8))
def test_sloppy_walls_at_any_angle_and_in_any_order_give_the_same_structure(seed):
    chance = random.Random(seed)
    angle = chance.uniform(0, math.tau)

    def place(x, y, slip=5):
        x, y = x + chance.uniform(-slip, slip), y + chance.uniform(-slip, slip)
        return x * math.cos(angle) - y * math.sin(angle), x * math.sin(angle) + y * math.cos(angle)

    plan = [(w.start, w.end) for w in room(6000, 4000)] + [((3000, 1000), (3000, 3900))]
    walls = [
        concrete(*chance.sample([place(*a), place(*b)], 2), z, z + 2880 + chance.uniform(0, 120))
        for a, b in plan
        for z in (0, 3000)
    ]
    chance.shuffle(walls)
    outline = Outline(tuple(place(x, y, 0) for x in (-100, 6100) for y in ((-100, 4100) if x > 0 else (4100, -100))))
    building, findings = framed(
        plates=[replace(plate(0, 0, 1, 1, z), outline=outline) for z in (3000, 6000)], walls=walls
    )
    assert len(building.walls) == 10 and len(piers(building)) == 2 and len(building.slabs) == 4
    assert area(building) == pytest.approx(48e6, rel=0.01) and "wall_not_joined" not in findings


def test_a_low_wall_beside_a_pit_makes_no_level():
    walls = [*room()[1:], concrete((0, 0), (4000, 0), bottom=-900), concrete((2000, 0), (2000, 3000), top=900)]
    building, _ = framed(plates=[plate(0, 0, 4000, 3000)], walls=walls)
    assert sorted((w.bottom, w.top) for w in structural(building)) == [(-900, 3000), *[(0, 3000)] * 3]


def test_rooms_open_to_the_facade_get_a_slab_where_none_is_drawn():
    cross = [concrete((x, 0), (x, 8000)) for x in (0, 3000, 6000)]
    building, findings = framed(walls=[*cross, concrete((0, 4000), (6000, 4000))])
    assert len(building.slabs) == 4 and area(building) == pytest.approx(48e6) and "unframed_bay" not in findings
