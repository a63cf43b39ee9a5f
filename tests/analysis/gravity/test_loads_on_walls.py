"""Structural walls under floors. Lengths are in mm and forces in N."""

from dataclasses import replace

import numpy as np
from pytest import approx

from bimnsr.analysis.gravity import gravity_loads
from bimnsr.model.loads import LineLoad
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.units import GRAVITY
from bimnsr.model.wall_tops import wall_tops
from bimnsr.model.walls import Wall
from tests.analysis.gravity.floors import loads_of, said, taken_off
from tests.buildings import CONCRETE, grid_building, settings
from tests.floor_jobs import STOREY, wall_building


def box():
    building = wall_building((6000,), (4000,), thickness=200.0, depth=120.0)
    return replace(building, walls=tuple(replace(wall, openings=()) for wall in building.walls))


def on_walls(gravity, case):
    totals = np.zeros(len(gravity.sets[0].walls.weights))
    for walls in (loads.walls for loads in gravity.sets if loads.case == case):
        np.add.at(totals, walls.lines.member, walls.lines.forces)
        np.add.at(totals, walls.points.member, walls.points.force)
    return totals


def test_walls_take_the_trapezoids_and_triangles_of_their_panel():
    # At 2 kPa: trapezoids of (6 + 2)·2/2 m² on the long walls, and triangles of 4·2/2 m² on the short ones.
    assert on_walls(loads_of(box()), "L") == approx([16e3, 16e3, 8e3, 8e3])


def test_a_wall_keeps_its_own_weight_less_the_slab_in_it():
    gravity = loads_of(box())
    each = CONCRETE_WEIGHT * np.array([6000, 6000, 4000, 4000]) * (200 * STOREY - 100 * 120)
    assert gravity.sets[0].walls.weights == approx(each)
    assert taken_off(gravity, "structural_walls") == approx(each.sum() / 1e3)
    assert gravity.sets[0].total == approx(gravity.totals["D"]) == approx(gravity.masses.mass.sum() * GRAVITY)
    at_foot = gravity.masses.at[:, 2] == 0
    assert gravity.masses.mass[at_foot] * GRAVITY == approx(each / 2)
    assert gravity.masses.wall[at_foot].tolist() == [0, 1, 2, 3]


def test_nothing_rests_over_a_doorway_with_no_lintel():
    building = wall_building()
    inner = next(index for index, wall in enumerate(building.walls) if wall.start == (3000, 0) and wall.end[1])
    assert [(top.near, top.length) for top in wall_tops(building) if top.index == inner] == [(0, 600), (1500, 2100)]
    gravity = loads_of(building)
    x = np.vstack([s.walls.lines.x[s.walls.lines.member == inner] for s in gravity.sets])
    assert not ((x[:, 0] < 1499) & (x[:, 1] > 601)).any()
    assert on_walls(gravity, "L").sum() == approx(2e-3 * 6300 * 3600)


def test_a_line_load_stands_on_the_wall_under_it_and_a_ground_floor_partition_on_the_ground():
    parapet = LineLoad("D", (0, 0, STOREY), (6000, 0, STOREY), 5.0)
    partition = Wall("P", (3000, 500), (3000, 3500), 0.0, 1500.0, 100.0)
    loaded = loads_of(replace(box(), loads=(parapet,), walls=(*box().walls, partition)))
    assert on_walls(loaded, "D")[:4] - on_walls(loads_of(box()), "D") == approx([30e3, 0, 0, 0], abs=1e-6)
    assert "on_ground" in said(loaded)


def test_columns_that_a_wall_may_load_are_not_reduced():
    frame = grid_building((7000, 7000), (7000,), (3000,) * 3)
    wall = Wall("M", (0, 0), (0, 7000), 3000, 6000, 200, "concrete", True, concrete=CONCRETE)
    tables = settings(loads={"occupancy": "offices", "reduction": "area"})
    ids = [member.id for member in frame.members]
    bare, walled = (gravity_loads(b, tables).live_reduction for b in (frame, replace(frame, walls=(wall,))))
    assert bare[ids.index("C-A1-N1")] < walled[ids.index("C-A1-N1")] == 1
    assert walled[ids.index("C-C1-N1")] < 1
