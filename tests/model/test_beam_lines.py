from dataclasses import replace

import pytest

from bimnsr.model.beam_lines import beam_lines
from bimnsr.model.sections import Circle, Rect
from bimnsr.model.stacks import column_stacks
from tests.buildings import beam, column, grid_building

Z = 3000.0


def one_storey(*extra, without=()):
    """Two bays of 5 m by one of 4.5 m, with columns 450 wide and beams 350 wide."""
    building = grid_building(spans_y=(4500,), storeys=(Z,))
    kept = [member for member in building.members if member.id not in without]
    return replace(building, members=(*kept, *extra))


def line_of(building, member_id):
    return next(line for line in beam_lines(building) if member_id in [member.id for member in line.members])


def faces(line):
    return [(round(span.start), round(span.end), span.cantilever) for span in line.spans]


def test_spans_run_from_face_to_face():
    line = line_of(one_storey(), "V-A1-B1-N1")
    assert faces(line) == [(225, 4775, False), (5225, 9775, False)]
    assert (line.start, line.end, line.nodes) == (-225, 10_225, (0, 5000, 10_000))


def test_a_round_or_turned_column_is_met_where_the_beam_reaches_it():
    building = one_storey(column("round", 0, 0, 0, Z, Circle(400)), without=["C-A1-N1"])
    assert line_of(building, "V-A1-B1-N1").spans[0].start == pytest.approx(200)
    building = one_storey(column("turned", 0, 0, 0, Z, Rect(400, 400), rotation=0.785398), without=["C-A1-N1"])
    assert line_of(building, "V-A1-B1-N1").spans[0].start == pytest.approx(200 * 2**0.5)


def test_a_secondary_beam_is_carried_and_does_not_cut_the_span():
    halves = [beam(f"g{y}{x}", (x, y, Z), (x + 2500, y, Z)) for y in (0, 4500) for x in (0, 2500)]
    secondary = beam("s", (2500, 0, Z), (2500, 4500, Z), Rect(200, 400))
    building = one_storey(*halves, secondary, without=["V-A1-B1-N1", "V-A2-B2-N1"])
    girder = line_of(building, "g00")
    assert faces(girder)[0] == (225, 4775, False)
    assert [(crossing.element.id, crossing.near, crossing.far) for crossing in girder.carried] == [("s", 2400, 2600)]
    assert faces(line_of(building, "s")) == [(175, 4325, False)]


def test_an_edge_beam_rests_on_the_tips_of_cantilevers():
    tips = [beam(f"t{x}", (x, 4500, Z), (x, 6000, Z)) for x in (0, 5000)]
    building = one_storey(*tips, beam("edge", (0, 6000, Z), (5000, 6000, Z)))
    assert faces(line_of(building, "t0"))[-1] == (4725, 6000, True)
    assert [support.element.id for support in line_of(building, "edge").supports] == ["t0", "t5000"]


def test_where_two_overhangs_meet_the_longer_rests_on_the_shorter():
    extra = [beam("short", (10_000, 4500, Z), (10_000, 5700, Z)), beam("long", (5000, 5700, Z), (10_000, 5700, Z))]
    building = one_storey(*extra, column("post", 5000, 5700, 0, Z))
    assert not line_of(building, "long").spans[0].cantilever
    assert line_of(building, "short").spans[-1].cantilever


def test_a_planted_column_is_carried():
    halves = [beam(f"g{x}", (x, 0, Z), (x + 2500, 0, Z)) for x in (0, 2500)]
    line = line_of(one_storey(*halves, column("p", 2500, 0, Z, 2 * Z), without=["V-A1-B1-N1"]), "g0")
    assert (len(line.spans), line.carried[0].kind) == (2, "column")


def test_a_kink_or_a_side_step_ends_the_line():
    kinked = beam("kinked", (10_000, 0, Z), (12_000, 300, Z))
    stepped = replace(
        beam("stepped", (10_000, 4500, Z), (12_000, 4500, Z)), start_offset=(0, 150, -225), end_offset=(0, 150, -225)
    )
    building = one_storey(kinked, stepped)
    assert [len(line_of(building, name).members) for name in ("kinked", "stepped")] == [1, 1]


def test_a_stack_has_its_joints_and_clear_heights():
    stacks = column_stacks(grid_building())
    assert len(stacks) == 9
    assert [member.id for member in stacks[0].members] == ["C-A1-N1", "C-A1-N2"]
    assert [stacks[0].clear_height(index) for index in (0, 1)] == [(0, 2550), (3000, 5550)]
    assert [len(joint.beams) for joint in stacks[0].joints] == [0, 2, 2]


def test_a_change_of_depth_does_not_tilt_the_line():
    building = grid_building(storeys=(3000,))
    members = tuple(m.resized(Rect(300, 300)) if m.id == "V-B1-C1-N1" else m for m in building.members)
    line = next(line for line in beam_lines(replace(building, members=members)) if line.id == "V-A1-B1-N1")
    assert line.axes.basis[0] == pytest.approx((1, 0, 0))
