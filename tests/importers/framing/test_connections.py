import math
from itertools import pairwise

import pytest

from bimnsr.importers.parts import Stick
from bimnsr.model.beam_lines import beam_lines
from bimnsr.model.building import GridAxis, Level
from bimnsr.model.sections import Rect
from tests.importers.framing.drawn import bays, beam, blocks, column, columns, framed, lines_of, plate


def test_long_members_are_split_at_levels_and_columns():
    sticks = columns((0, 5000, 10_000), (0, 4000), 6000)
    for z in (3000, 6000):
        sticks += [beam((-200, y), (10_200, y), z) for y in (0, 4000)]
        sticks += [beam((x, 4200), (x, -200), z) for x in (0, 5000, 10_000)]
    building, _ = framed(sticks)
    assert (len(building.columns), len(building.beams)) == (12, 14)
    assert lines_of(building.members) == lines_of(framed(bays(floors=(3000, 6000)))[0].members)


@pytest.mark.parametrize(("short_by", "reported"), [(200, False), (300, True)])
def test_beams_that_stop_at_faces_or_short_of_them_are_joined(short_by, reported):
    building, findings = framed(bays(short_by=short_by))
    assert lines_of(building.members) == lines_of(framed(bays())[0].members)
    assert ("reached" in findings) == reported


def test_columns_drawn_between_beams_meet_at_the_levels():
    sticks = [stick for stick in bays(floors=(3000, 6000)) if stick.kind == "beam"]
    sticks += [column(x, y, z, z + 2500) for x in (0, 5000, 10_000) for y in (0, 4000) for z in (0, 3000)]
    assert lines_of(framed(sticks)[0].members) == lines_of(framed(bays(floors=(3000, 6000)))[0].members)


def test_a_flush_beam_keeps_its_body_and_grows_inward():
    sticks = [s for s in bays(xs=(0, 5000)) if not (s.kind == "beam" and s.start[1] == s.end[1] == 0)]
    building, _ = framed([*sticks, beam((200, -50), (4800, -50))])
    edge = building.member["V-A1-B1-N1"]
    assert (edge.start, edge.start_offset, edge.flush) == ((0, 0, 3000), (0, -50, -250), (-1, 1))
    assert edge.resized(Rect(400, 600)).footprint().bounds[1] == pytest.approx(-200)
    assert building.member["C-A1-N1"].resized(Rect(600, 600)).footprint().bounds == pytest.approx(
        (-300, -200, 300, 400)
    )


def test_a_column_that_steps_keeps_one_line():
    upper = column(-50, 0, 3000, 6000, Rect(300, 400))
    sticks = [s for s in bays(floors=(3000, 6000)) if not (s.kind == "column" and s.start[:2] == (0, 0))]
    member = framed([*sticks, column(0, 0), upper])[0].member["C-A1-N2"]
    assert (member.start, member.end, member.start_offset) == ((0, 0, 3000), (0, 0, 6000), (-50, 0, 0))


def test_beams_split_where_others_land_or_cross():
    extra = [beam((2500, 150), (2500, 3850)), beam((150, 2000), (4850, 2000))]
    building, _ = framed(bays(xs=(0, 5000)) + extra)
    assert len(building.beams) == 12
    assert len(building.at_node[(2500, 2000, 3000)]) == 4


def test_nodes_within_one_width_are_one():
    sticks = bays(xs=(0, 5000), ys=(0, 4000, 8000))
    sticks += [beam((2450, 0), (2450, 4000)), beam((2550, 4000), (2550, 8000))]
    building, _ = framed(sticks)
    assert len(building.at_node[(2500, 4000, 3000)]) == 4
    assert min(member.length for member in building.members) == 2450


def test_doubles_are_dropped_and_the_larger_stays():
    doubles = [beam((0, 0), (10_000, 0), section=Rect(250, 400), source_id="b"), column(0, 0, section=Rect(300, 300))]
    building, findings = framed(bays() + doubles)
    assert building.members == framed(bays())[0].members
    assert findings["doubled"][0].source_ids == ("b",)
    assert "column_merged" in findings


def test_a_beam_cut_by_its_slab_is_taken_through_it():
    sticks = columns((0, 5000), (0, 4000)) + [beam((0, y), (5000, y), 2850, Rect(300, 350)) for y in (0, 4000)]
    building, _ = framed(sticks, [plate(-150, -150, 5150, 4150)])
    assert {(b.section, b.start[2], b.start_offset) for b in building.beams} == {(Rect(300, 500), 3000, (0, 0, -250))}


def test_a_dropped_beam_keeps_its_height_on_the_floor_s_line():
    building, _ = framed([*bays(xs=(0, 5000)), beam((2500, 0), (2500, 4000), 2800, Rect(200, 300))])
    dropped = next(member for member in building.beams if member.section.b == 200)
    assert (dropped.start[2], dropped.body_start[2]) == (3000, 2650)


def test_a_gable_meets_at_its_ridge():
    sticks = columns((0, 8000), (0, 4000)) + [beam((x, 0), (x, 4000)) for x in (0, 8000)]
    sticks += [
        Stick("beam", (x, y, 3000), (4000, y, 4500), Rect(300, 400), hangs=True) for x in (0, 8000) for y in (0, 4000)
    ]
    building, _ = framed(sticks)
    rafters = building.at_node[(4000, 0, 4500)]
    assert [rafter.length for rafter in rafters] == pytest.approx([math.hypot(4000, 1500)] * 2)
    assert math.hypot(*rafters[0].start_offset) == pytest.approx(200, abs=0.1)


def test_an_inclined_column_stays_inclined():
    sticks = [s for s in bays(xs=(0, 5000)) if not (s.kind == "column" and s.start[:2] == (0, 0))]
    building, _ = framed([*sticks, Stick("column", (1000, 0, 0), (0, 0, 3000), Rect(400, 400))])
    assert ((1000, 0, 0), (0, 0, 3000)) in lines_of(building.columns)
    assert len(building.at_node[(0, 0, 3000)]) == 3


@pytest.mark.parametrize("gap", [25, 100, 400])
def test_nothing_is_joined_across_a_seismic_joint(gap):
    x = 5400 + gap
    sticks = bays(xs=(0, 5000)) + bays(xs=(x, x + 5000)) + [beam((5000, 0), (x, 0))]
    building, findings = framed(sticks, [plate(-1200, -1200, x + 6200, 5200)])
    assert len(blocks(building)) == 2
    assert {"seismic_joint", "beam_cut", "slab_cut"} <= set(findings)
    assert all(s.outline.polygon.bounds[2] < 5201 or s.outline.polygon.bounds[0] > x - 201 for s in building.slabs)
    twins = {c.start[0]: c.flush[0] for c in building.columns if c.start[0] in (5000, x)}
    assert twins == {5000: 1, x: -1}


def test_a_wide_beam_that_grazes_the_twin_column_keeps_to_its_own():
    sticks = [s for s in bays(xs=(0, 5000)) if not (s.kind == "beam" and s.start[0] == s.end[0] == 5000)]
    wide = beam((5000, 0), (5000, 4000), section=Rect(600, 500))
    building, _ = framed([*sticks, wide, *columns((5450,), (0, 4000))], settings={"propose": False})
    assert lines_of(building.beams) == lines_of(framed(bays(xs=(0, 5000)))[0].beams)


def test_a_cantilever_does_not_reach_the_next_block():
    tips = [beam((5000, y), (6700, y)) for y in (0, 4000)]
    building, _ = framed(bays(xs=(0, 5000)) + tips + bays(xs=(7000, 12_000)))
    assert len(blocks(building)) == 2


def test_a_span_on_corbels_ties_nothing_and_keeps_its_weight():
    corbels = [beam((x, 0), (x + 400, 0), 2500, Rect(300, 300)) for x in (5200, 11_400)]
    bridge = beam((5250, 0), (11_750, 0), source_id="bridge")
    building, findings = framed([*bays(xs=(0, 5000)), *bays(xs=(12_000, 17_000)), *corbels, bridge])
    assert len(blocks(building)) == 2
    assert findings["seated"][0].severity == "error"
    # 0.3 × 0.5 × 6.5 m³ at 23.52 kN/m³
    assert sum(load.force for load in building.loads if load.source_id == "bridge") == pytest.approx(22_932)


def test_ids_come_from_axes_and_levels():
    axes = [GridAxis(name, (x, -1000), (x, 5000)) for name, x in (("1", 0), ("2", 5000))]
    axes += [GridAxis(name, (-1000, y), (6000, y)) for name, y in (("A", 0), ("B", 4000))]
    levels = [Level("Piso 1", 0), Level("Piso 2", 3050), Level("Cubierta", 6050)]
    sticks = [*bays(xs=(0, 5000), floors=(3000, 6000)), beam((5000, 0), (6500, 0))]
    building, _ = framed(sticks, axes=axes, levels=levels)
    assert {"C-A1-N2", "C-B2-CUB", "V-A1-B1-N2", "V-A2-A2e15-N2"} <= set(building.member)
    assert [(level.name, level.elevation) for level in building.levels][1] == ("Piso 2", 3000)


@pytest.mark.parametrize(("drawn", "slip", "lines"), [(True, 20, 1), (True, 60, 2), (False, 45, 1), (False, 150, 2)])
def test_beams_through_a_column_a_little_out_of_line_are_laid_straight(drawn, slip, lines):
    row = [(0, 0), (3000, slip), (6000, 0)]
    sticks = [column(*place) for place in row] + [column(x, 4000) for x in (0, 3000, 6000)]
    building, findings = framed(sticks + [beam(a, b) for a, b in pairwise(row)] * drawn)
    along = [line for line in beam_lines(building) if all(m.start[1] + m.end[1] < 500 for m in line.members)]
    assert len(along) == lines and ("straightened" in findings) == (drawn and lines == 1)
    assert (3000, slip, 0) in {column.body_start for column in building.columns}
