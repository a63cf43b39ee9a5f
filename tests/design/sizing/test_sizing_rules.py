from dataclasses import replace

import pytest
import shapely

from bimnsr.design.foundations import propose_tie_beams
from bimnsr.design.sizing import sized
from bimnsr.design.sizing.frames import B, Frames, H
from bimnsr.design.sizing.rounds import stalled
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Rect
from bimnsr.pipeline.designing import designed
from bimnsr.project import open_project
from bimnsr.project.flags import Flags
from tests.buildings import grid_building, settings
from tests.random_projects import random_project


def frame(columns=Rect(300, 300), beams=Rect(250, 350), storeys=(3000, 3000), locked=()):
    """One bay, with a group for the columns and one for the beams of each storey: C-N1, V-N1, C-N2..."""
    building = grid_building((5000,), (5000,), storeys, columns, beams)
    groups = {member.id: f"{member.id[0]}-{member.id[-2:]}" for member in building.members}
    members = (replace(m, group=groups[m.id], locked=groups[m.id] in locked) for m in building.members)
    return propose_tie_beams(replace(building, members=tuple(members)), settings())[0]


def grown(frames, member, axis):
    sizes = frames.grown(frames.drawn_sizes, frames.group_of[member], axis)
    return sizes and frames.building(sizes).member


@pytest.mark.parametrize("first", ["C-A1-N1", "C-A1-N2"])
def test_a_column_grows_with_its_whole_stack(first):
    members = grown(Frames(frame(), settings()), first, B)
    assert members["C-A1-N1"].section == members["C-B2-N2"].section == Rect(350, 300)


def test_a_column_can_grow_alone_to_seat_the_one_above():
    frames = Frames(frame(), settings())
    sizes = frames.grown(frames.drawn_sizes, frames.group_of["C-A1-N1"], B, stepped_in=True)
    assert [frames.building(sizes).member[id].section.b for id in ("C-A1-N1", "C-A1-N2")] == [350, 300]


def test_a_locked_column_stops_the_one_above_but_not_the_one_below():
    assert grown(Frames(frame(locked=["C-N1"]), settings()), "C-A1-N2", H) is None
    members = grown(Frames(frame(locked=["C-N2"]), settings()), "C-A1-N1", H)
    assert (members["C-A1-N1"].section, members["C-A1-N2"].section) == (Rect(300, 350), Rect(300, 300))


def test_a_column_that_shrinks_takes_the_one_above_along():
    frames = Frames(frame(), settings())
    sizes = frames.shrunk(frames.drawn_sizes, frames.group_of["C-A1-N1"], B)
    assert frames.building(sizes).member["C-A1-N2"].section == Rect(250, 300)


def test_no_side_passes_its_limit():
    frames = Frames(frame(), settings(sizing={"max_column_side": "30 cm", "max_beam_depth": "35 cm"}))
    assert grown(frames, "C-A1-N1", B) is None
    assert grown(frames, "V-A1-B1-N1", H) is None
    assert grown(frames, "V-A1-B1-N1", B)["V-A1-B1-N1"].section == Rect(300, 350)


def test_a_deeper_beam_keeps_its_top():
    beam = grown(Frames(frame(), settings()), "V-A1-B1-N1", H)["V-A1-B1-N1"]
    assert (beam.section.h, beam.body_start[2]) == (400, 3000 - 200)


def test_a_column_at_the_lot_line_grows_away_from_it():
    building = replace(frame(), lot=Outline.of(shapely.box(-150, -9000, 9000, 9000)))
    members = grown(Frames(building, settings()), "C-A1-N1", B)
    assert members["C-A1-N2"].footprint().bounds[::2] == pytest.approx((-150, 200))
    assert members["C-B1-N2"].footprint().bounds[::2] == pytest.approx((5000 - 175, 5000 + 175))


@pytest.mark.parametrize(
    ("shortfalls", "small", "large"),
    [
        ([200, 100, 50, 20, 3], False, False),
        ([200, 210, 100], False, False),
        ([200, 190, 180], False, True),
        ([5, 6, 7, 5], False, True),
        ([5, 6, 7, 5, 6, 5], True, True),
        ([5, 6, 7, 4, 6], False, True),
    ],
)
def test_a_large_building_gives_up_sooner_on_rounds_that_do_not_pay(shortfalls, small, large):
    assert (stalled(shortfalls, members=60), stalled(shortfalls, members=900)) == (small, large)


def test_a_frame_that_passes_is_left_as_drawn():
    building = frame(Rect(450, 450), Rect(350, 450), (3000,))
    trial, findings = sized(building, settings())
    assert (trial.shortfall, findings) == (0, ())
    assert [m.section for m in trial.reinforced.building.members] == [m.section for m in building.members]


def test_each_enlargement_gives_its_reason():
    trial, findings = sized(frame(Rect(200, 200), storeys=(3000,)), settings())
    columns = next(finding for finding in findings if "C-A1-N1" in finding.members)
    assert trial.shortfall == 0
    assert columns.id == "sizing.resized"
    assert "C.21.3.5.1" in columns.message.text("en")


def test_a_frame_that_cannot_pass_is_told_what_would_help():
    trial, findings = sized(frame(Rect(200, 200), storeys=(3000,), locked=["C-N1"]), settings())
    unmet = [finding.message.text("en") for finding in findings if finding.id == "sizing.unmet"]
    assert {column.section for column in trial.reinforced.building.columns} == {Rect(200, 200)}
    assert any("C.21.3.5.1" in text and "locked" in text for text in unmet)


@pytest.mark.parametrize("seed", [0, 2, 4])
def test_random_buildings_of_each_grade_pass(seed, tmp_path):
    path = tmp_path / "project.toml"
    path.write_text(random_project(seed), encoding="utf-8")
    assert [check.id for check in designed(open_project(path, Flags())).checks if not check.ok] == []


def test_la_cruzada_passes_with_small_enlargements(cruzada):
    assert [check.id for check in cruzada.checks if not check.ok] == []
    assert max(max(column.section.b, column.section.h) for column in cruzada.building.columns) <= 650
