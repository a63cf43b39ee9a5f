from dataclasses import replace
from itertools import combinations

import pytest
from shapely import LineString

from bimnsr.design.foundations import propose_tie_beams
from bimnsr.design.foundations.runs import directions_held, support_below, tie_headings, tie_runs
from bimnsr.model.foundations import Support
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Rect
from tests.buildings import beam, column, grid_building, settings
from tests.foundation_jobs import pad, standing


def ties_of(building, tables=None):
    return [m for m in propose_tie_beams(building, tables or settings())[0].members if m.proposed]


def roofed(places):
    """Columns joined into one structure by a chain of roof beams."""
    columns = [column(f"C{n}", x, y, 0, 3000) for n, (x, y) in enumerate(places)]
    return standing([*columns, *(beam(f"V{n}", *sorted((columns[0].end, c.end))) for n, c in enumerate(columns[1:]))])


def test_a_grid_is_tied_along_its_axes_once():
    tied, (finding,) = propose_tie_beams(grid_building(), settings())
    ties = [member for member in tied.members if member.kind == "tie_beam"]
    assert len(ties) == len(finding.members) == 12
    assert {"VA-A1-B1", "VA-A1-A2"} <= {tie.id for tie in ties}
    assert all(tie.start < tie.end and tie.body_start[2] == -150 for tie in ties)
    assert propose_tie_beams(tied, settings()) == (tied, ())


@pytest.mark.parametrize(
    ("grade", "section"), [("DMI", Rect(300, 300)), ("DMO", Rect(300, 350)), ("DES", Rect(450, 500))]
)
def test_a_tie_of_ten_metres_is_sized_by_its_grade(grade, section):
    ties = ties_of(grid_building((10_000,), (4000,)), settings(grade))
    assert {tie.section for tie in ties if tie.group == "ties-x"} == {section}


def test_scattered_supports_are_held_both_ways_by_ties_that_do_not_cross():
    building = roofed([(0, 0), (5200, 1900), (9000, -700), (1500, 5200), (7000, 6100), (12_500, 3900), (3900, 10_000)])
    tied, _ = propose_tie_beams(building, settings())
    assert all(directions_held(ways) == 2 for ways in tie_headings(tied, support_below(tied)).values())
    lines = [LineString([tie.start[:2], tie.end[:2]]) for tie in tied.members if tie.proposed]
    assert not any(a.crosses(b) for a, b in combinations(lines, 2))


def test_no_tie_crosses_a_seismic_joint_or_lies_on_a_raft():
    left = grid_building((5000,), (4000,), (3000,))
    moved = [
        replace(m, id=m.id + "R", start=(m.start[0] + 7000, *m.start[1:]), end=(m.end[0] + 7000, *m.end[1:]))
        for m in left.members
    ]
    supports = (*left.supports, *(Support(m.start) for m in moved if m.kind == "column"))
    both = replace(left, members=(*left.members, *moved), supports=supports)
    assert len(ties_of(both)) == 8
    raft = pad((-500, -500, 5500, 4500), 400, [support.at for support in left.supports])
    assert all(tie.start[0] >= 7000 for tie in ties_of(replace(both, footings=(raft,))))
    assert not ties_of(both, settings(foundations={"system": "raft"}))
    assert not ties_of(both, settings(foundations={"propose_tie_beams": False}))


def test_a_drawn_tie_counts_through_the_beams_that_meet_it():
    grid, middle = grid_building((5000,), (4000,), (3000,)), (2000.0, 0.0, 0.0)
    halves = beam("T1", (0, 0, 0), middle, kind="tie_beam"), beam("T2", middle, (5000, 0, 0), kind="tie_beam")
    building = replace(grid, members=(*grid.members, *halves))
    assert len(ties_of(building)) == 3
    (run,) = tie_runs(building, support_below(building))[5000, 0, 0]
    assert ([tie.id for tie in run.members], run.length) == (["T2", "T1"], 5000)


def test_ties_that_leave_the_lot_line_are_grouped_as_straps():
    building = replace(grid_building(), lot=Outline.box(-225, -5000, 20_000, 20_000))
    assert {tie.id for tie in ties_of(building) if tie.group == "straps-x"} == {"VA-A1-B1", "VA-A2-B2", "VA-A3-B3"}
