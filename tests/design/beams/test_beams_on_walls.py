"""Beams that end on structural walls or cross them, and the columns that are part of a wall."""

from dataclasses import replace
from functools import cache

import pytest

from bimnsr.analysis import analyse
from bimnsr.design import beams, columns, joints
from bimnsr.design.beams.lines import lines_of
from bimnsr.design.columns.storeys import columns_of
from bimnsr.design.overstrength import transfer_members
from bimnsr.model.beam_lines import beam_lines, pinned_on_walls
from bimnsr.model.walls import Wall, WallOpening
from tests import wall_jobs
from tests.buildings import CONCRETE, grid_building, settings
from tests.design.beams.frames import designed

FROM_WALL = "V-C2s20-C2-N1"  # 35 cm wide, from the free end of a wall of 20 cm to a column

ON_FACES = f"""{wall_jobs.SITE}
axes = {{ x = {{ A = 0, B = 4, C = 8 }}, y = {{ 1 = 0, 2 = 2, 3 = 4 }} }}
levels = {{ N0 = 0, N1 = 3 }}
beams = [{{ along = "2", section = "30x40" }}]
slabs = [{{ area = ["A-1", "C-3"], system = "solid", thickness = 14 }}]
walls = [
  {{ line = ["A-1", "A-3"], thickness = THIN, material = "concrete", structural = true }},
  {{ line = ["B-1", "B-3"], thickness = 20, material = "concrete", structural = true }},
  {{ line = ["A-1", "C-1", "C-3", "A-3"], thickness = 25, material = "concrete", structural = true }},
]
"""


@cache
def design(text):
    return designed(wall_jobs.building(text), wall_jobs.tables(text))


def wall(start, end, bottom, top, **more):
    return Wall("M", start, end, bottom, top, 200.0, "concrete", structural=True, concrete=CONCRETE, **more)


def test_a_beam_in_a_walls_plane_is_a_frame_beam_that_runs_on_into_it():
    job = design(wall_jobs.FRAME_WITH_WALLS)
    left, right = job.line(FROM_WALL).supports
    assert (left.kind, left.near, left.far, right.kind) == ("wall", -700, 0, "column")
    (bay,) = next(line for line in lines_of(job.building, job.analysis) if FROM_WALL in line.ids).shape.bays
    assert bay.frame and bay.confined == (True, True)
    assert not job.failing()
    assert "beam.capacity_shear" in {check.id for check in job.verdict().checks if check.member == FROM_WALL}


def test_bars_beside_a_thinner_wall_need_hoops():
    job = design(wall_jobs.FRAME_WITH_WALLS)
    in_wall = [bar for bar in job.on_line(FROM_WALL, "hoop") if bar.points[0][1] < 2500]
    assert in_wall
    assert ("beam.support_hoops", "C.7.9.2") in job.failing([bar for bar in job.bars if bar not in in_wall])


def test_bars_that_stop_short_in_a_wall_are_not_anchored():
    job = design(wall_jobs.FRAME_WITH_WALLS)
    main = job.on_line(FROM_WALL, "top")

    def shortened(bar):
        return replace(bar, points=tuple((x, y + 550 * (y < 2500), z) for x, y, z in bar.points))

    assert ("beam.anchorage", "C.12.11.2") in job.failing([shortened(b) if b in main else b for b in job.bars])


def test_a_beam_is_pinned_on_a_thin_walls_face_and_continuous_over_one():
    job = design(ON_FACES.replace("THIN", "25"))
    (line,) = beam_lines(job.building)
    assert [(s.kind, s.far - s.near) for s in line.supports] == [("wall", 250), ("wall", 200), ("wall", 250)]
    assert {node[0] for _, node in pinned_on_walls(job.building)} == {0, 8000}
    assert not job.failing()


def test_a_wall_too_thin_to_bear_a_beam_is_asked_to_grow():
    job = design(ON_FACES.replace("THIN", "15"))
    blamed = {(c.member, c.grow) for c in job.verdict().failing if c.member not in job.building.member}
    assert blamed == {(job.building.walls[0].id, "b")}


def test_a_column_is_not_weak_in_the_plane_of_its_wall_but_may_be_across_it():
    job = design(wall_jobs.FRAME_WITH_WALLS)
    strengths = beams.strengths(job.building, job.bars)

    def weak_with(strong_beam):
        ends = tuple(replace(end, my_positive=1e10, my_negative=1e10) for end in strengths[strong_beam])
        arguments = (job.building, job.column_bars, job.analysis, job.settings, {**strengths, strong_beam: ends})
        return {check.member for check in joints.verify(*arguments).failing if check.id == "joint.strong_column"}

    assert weak_with("V-A1-B1-N1") == {"C-A1-N1", "C-B1-N1"}
    corner = next(c for c in columns_of(job.building, job.analysis) if c.storeys[0].member.id == "C-A1-N1").storeys[0]
    assert corner.in_wall((0, 1)) and not corner.in_wall((1, 0)) and corner.confined and not any(corner.captive)
    assert not columns.verify(job.building, job.column_bars, job.analysis, job.settings, strengths).failing


@pytest.mark.parametrize(("openings", "in_wall"), [((), True), ((WallOpening(225, 1500, 900, 2100),), False)])
def test_a_window_beside_a_column_parts_it_from_its_wall(openings, in_wall):
    bare = grid_building((5000,), (4500,), (3000,))
    building = replace(bare, walls=(wall((0, 0), (5000, 0), 0, 3000, openings=openings),))
    storey = columns_of(building, analyse(bare, settings()))[0].storeys[0]
    assert storey.in_wall((1, 0)) == in_wall
    assert storey.captive[0] == (None if in_wall else 1200)


def test_a_beam_under_a_discontinued_wall_and_its_columns_are_transfer_members():
    bare = grid_building((5000, 5000), (4500,))
    assert transfer_members(replace(bare, walls=(wall((1000, 0), (4000, 0), 3000, 6000),))) == {
        "V-A1-B1-N1",
        "C-A1-N1",
        "C-B1-N1",
    }


def test_a_beam_that_passes_a_walls_end_without_a_node_is_not_verified():
    bare = grid_building((5000,), (4500,), (3000,))
    building = replace(bare, walls=(wall((0, 0), (2500, 0), 0, 3000),))
    findings = beams.verify(building, (), analyse(bare, settings()), settings()).findings
    assert [f.members for f in findings if f.id == "beam.partly_on_wall"] == [("V-A1-B1-N1",)]
