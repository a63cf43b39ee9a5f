from dataclasses import replace
from types import SimpleNamespace

import pytest
import shapely

from bimnsr.analysis import analyse, drift_demands
from bimnsr.catalogue import Message
from bimnsr.design.reinforcement import Reinforced
from bimnsr.design.sizing import proposed_walls
from bimnsr.design.sizing.frames import B, Frames, H
from bimnsr.design.sizing.growing import Candidate, Grower
from bimnsr.design.sizing.needs import FIT, Need
from bimnsr.design.sizing.wall_places import wall_places
from bimnsr.design.trial import Trial
from bimnsr.model.checks import Check, Verdict
from bimnsr.model.geometry import Outline
from bimnsr.model.progress import silent
from bimnsr.model.units import MM
from bimnsr.project import open_project
from bimnsr.project.flags import Flags
from tests.wall_jobs import MASONRY_HOUSE, SITE, WALLS_ONLY, building, tables, written

LOWER, UPPER = "M-B1n10-B2-N1", "M-B1n10-B2-N2"

# Slender columns that may not grow, with the architect's masonry all round and a door in the south wall.
SOFT_FRAME = f"""{SITE}
sizing = {{ max_column_side = 30, max_beam_depth = 40, max_beam_width = 30 }}
axes = {{ x = {{ A = 0, B = 5 }}, y = {{ 1 = 0, 2 = 4 }} }}
levels = {{ N0 = 0, N1 = 4.0, N2 = 8.0, N3 = 12.0 }}
columns = [{{ section = "30x30" }}]
beams = [{{ along = ["A", "B", "1", "2"], section = "30x40" }}]
slabs = [{{ area = ["A-1", "B-2"], system = "solid", thickness = 13 }}]
walls = [
  {{ line = ["A-1", "A-2", "B-2", "B-1"], thickness = 15 }},
  {{ line = ["A-1", "B-1"], thickness = 15, openings = [{{ start = 3.6, width = 0.9, height = 2.1 }}] }},
]
"""


def stand_in(sizes, check):
    """A trial design of which there is only one check."""
    clear = SimpleNamespace(findings=(), failing=(), building=None)
    about = {"reinforced": clear, "placing": clear, "errors": [], "shortfall": 0 if check.ok else check.ratio}
    return Candidate(sizes, SimpleNamespace(verdict=Verdict((check,)), **about))


def thicknesses(frames, sizes):
    walls = {wall.id: wall.thickness for wall in frames.building(sizes).walls}
    return walls[LOWER], walls[UPPER]


@pytest.mark.parametrize(
    ("job", "drawn", "thicker", "thinner"), [(WALLS_ONLY, 150, 200, 120), (MASONRY_HOUSE, 140, 190, 115)]
)
def test_a_wall_is_never_thicker_than_the_one_under_it(job, drawn, thicker, thinner):
    frames = Frames(building(job), tables(job))
    lower, upper, sizes = frames.group_of[LOWER], frames.group_of[UPPER], frames.drawn_sizes
    assert thicknesses(frames, frames.grown(sizes, lower, B)) == (thicker, drawn)
    assert thicknesses(frames, frames.grown(sizes, upper, B)) == (thicker, thicker)
    assert thicknesses(frames, frames.shrunk(sizes, lower, B)) == (thinner, thinner)
    assert frames.grown(sizes, lower, H) is None


def test_a_wall_stops_at_its_limit_and_at_the_lot_line():
    limited = Frames(building(WALLS_ONLY), tables(f"{WALLS_ONLY}sizing = {{ max_wall_thickness = 15 }}"))
    assert limited.grown(limited.drawn_sizes, limited.group_of[LOWER], B) is None
    lot = Outline.of(shapely.box(-75, -5000, 20_000, 20_000))
    frames = Frames(replace(building(WALLS_ONLY), lot=lot), tables(WALLS_ONLY))
    assert {wall.id for wall in frames.drawn.walls} - set(frames.free_group_of) == {"M-A1-A2-N1", "M-A1-A2-N2"}


def test_walls_thicken_for_drift():
    job = f"""{SITE}
axes = {{ x = {{ A = 0, B = 6 }}, y = {{ 1 = 0, 2 = 5 }} }}
levels = {{ N0 = 0, N1 = 3, N2 = 6, N3 = 9, N4 = 12, N5 = 15, N6 = 18 }}
slabs = [{{ area = ["A-1", "B-2"], system = "solid", thickness = 20 }}]
walls = [
  {{ line = [[1.1, 0], "A-1", "A-2", [1.1, 5]], thickness = 12, material = "concrete", structural = true }},
  {{ line = [[4.9, 0], "B-1", "B-2", [4.9, 5]], thickness = 12, material = "concrete", structural = true }},
]
"""
    frames = Frames(building(job), tables(job))
    before = max(demand.ratio for demand in drift_demands(frames.drawn, tables(job)))
    thickened = frames.building(Grower(frames, tables(job), silent).stiffened(frames.drawn_sizes))
    assert before > 1 >= max(demand.ratio for demand in drift_demands(thickened, tables(job)))


def test_a_wall_thickens_for_its_failing_check():
    frames = Frames(building(WALLS_ONLY), tables(WALLS_ONLY))
    grower = Grower(frames, tables(WALLS_ONLY), silent)
    grower.stiffened = lambda sizes, barred: sizes

    def tried(sizes):
        thickness = thicknesses(frames, sizes)[1]
        return stand_in(sizes, Check("sizing.steel", UPPER, "C.11.9.3", 240, thickness, MM, grow="b"))

    grower.tried = tried
    assert thicknesses(frames, grower.repaired(frames.drawn_sizes, (), 5).sizes) == (250, 250)


def test_growth_for_room_that_cured_nothing_is_taken_back():
    frames = Frames(building(SOFT_FRAME), tables(SOFT_FRAME.replace("max_beam_width = 30", "max_beam_width = 70")))
    grower = Grower(frames, tables(SOFT_FRAME), silent)
    needless, cure = (frames.group_of[name] for name in ("V-A1-B1-N1", "V-A1-A2-N1"))
    grower.tried = lambda sizes: stand_in(sizes, Check("sizing.steel", "", "", 350, sizes[cure].b, MM))
    sizes = frames.drawn_sizes
    for group in (needless, cure):
        sizes = grower._enlarged(sizes, [Need(group, (B,), 1.01, FIT, Message("sizing.fit"))], ())
    assert (sizes[needless].b, sizes[cure].b) == (350, 350)
    sizes = grower._taken_back(grower.tried(sizes), frames.drawn_sizes).sizes
    assert (sizes[needless].b, sizes[cure].b) == (300, 350)


def test_a_wall_has_a_place_where_the_architects_is_solid_on_every_storey():
    soft = building(SOFT_FRAME)
    places = {place[0].start + place[0].end: len(place) for place in wall_places(soft)}
    # The door starts at 3.6 m, and 0.35 m is left beside it.
    assert places == dict.fromkeys([(0, 0, 0, 4000), (0, 0, 3250, 0), (0, 4000, 5000, 4000), (5000, 0, 5000, 4000)], 3)
    open_below = replace(soft, walls=tuple(wall for wall in soft.walls if wall.id != "M-A1-A2-N1"))
    assert len(wall_places(open_below)) == 3


def test_walls_for_drift_are_proposed_and_added_only_if_the_project_allows(tmp_path):
    analysis = analyse(building(SOFT_FRAME), tables(SOFT_FRAME))
    tried = Trial(tables(SOFT_FRAME), analysis, Reinforced(building(SOFT_FRAME), (), ()), {}, analysis.verdict)
    walls, (finding,) = proposed_walls(building(SOFT_FRAME), tried, tables(SOFT_FRAME))
    assert not walls and finding.message.values["before"] > 1 > finding.message.values["after"]

    allowed = SOFT_FRAME.replace("sizing = {", "sizing = { add_walls = true,")
    walls, _ = proposed_walls(building(SOFT_FRAME), tried, tables(allowed))
    stiffened, _ = open_project(written(allowed, tmp_path), Flags()).building(added_walls=walls)
    added = [wall for wall in stiffened.walls if wall.structural]
    assert len(added) == 3 * finding.message.values["count"] == 12 and all(wall.proposed for wall in added)
    # The masonry that is left is that round the door, under the only beams that are left.
    assert {(wall.start, wall.end) for wall in stiffened.walls if not wall.structural} == {((3250, 0), (5000, 0))}
    assert len(stiffened.beams) == 3
    assert max(demand.ratio for demand in drift_demands(stiffened, tables(allowed))) < 1
