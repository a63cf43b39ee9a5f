"""The mesh, its joints with the bars, and the forces summed from it."""

import math
from dataclasses import replace

import numpy as np
import pytest

from bimnsr.analysis import analyse, drift_demands
from bimnsr.analysis.frame import frame_of
from bimnsr.mechanics.frame_solver import FrameSolver, Restraints
from bimnsr.model.findings import InputError
from bimnsr.model.forces import MY, MZ, VY, VZ, P
from bimnsr.model.foundations import Support
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.piers import piers
from bimnsr.model.sections import Rect
from bimnsr.model.walls import WallOpening
from bimnsr.settings.seismic import Seismic
from tests.buildings import CONCRETE, beam, column, grid_building, settings
from tests.wall_buildings import on_walls, stack, wall_box, with_walls

ZS = (0.0, 3000.0, 6000.0)
STATIC = settings(seismic={"method": "static"})


def deflection(building, at, axis, size=None):
    """Under a unit force on one node, with no diaphragm."""
    frame = frame_of(building, Seismic(), shell_size=size)
    free = Restraints(frame.fixed, frame.springs, np.full(len(frame.nodes), -1))
    loads, dof = np.zeros((frame.fixed.size, 1)), 6 * np.linalg.norm(frame.nodes - at, axis=1).argmin() + axis
    loads[dof] = 1.0
    return FrameSolver(frame.nodes, frame.stiffness(), free).displacements(loads)[dof, 0]


def with_cantilever(root, tip, thickness):
    walls = on_walls(stack("M", (0.0, 0.0), (4000.0, 0.0), ZS, thickness))
    return replace(walls, members=(beam("V", root, tip, Rect(300, 400)),))


def case(analysis, forces, name):
    effects, index = getattr(forces, "effects", forces), analysis.forces.cases.index(name)
    return effects.centre[index] if name == "D" else effects.spread[index]


def test_a_beam_on_the_end_of_a_wall_is_held_as_if_built_in_on_any_mesh():
    building, inertia = with_cantilever((4000.0, 0.0, 3000.0), (7000.0, 0.0, 3000.0), 200), 300 * 400**3 / 12
    built_in = 3000**3 / (3 * CONCRETE.ec * inertia) + 3000 * 2.4 * 1.2 / (CONCRETE.ec * 300 * 400)
    coarse, fine = (deflection(building, (7000, 0, 3000), 2, size) for size in (1200, 200))
    assert built_in < coarse < fine < 1.06 * built_in
    assert coarse == pytest.approx(fine, rel=0.03)


def test_a_beam_on_the_face_of_a_wall_does_not_soften_with_the_mesh():
    building = with_cantilever((1700.0, 0.0, 3000.0), (1700.0, 3000.0, 3000.0), 350)
    usual, fine = (deflection(building, (1700, 3000, 3000), 2, size) for size in (None, 150))
    assert usual == pytest.approx(fine, rel=0.03)


def test_columns_at_the_ends_of_a_wall_are_its_flanges():
    zs = [3000.0 * floor for floor in range(7)]
    posts = [column(f"C{x}-{z}", x, 0.0, z, z + 3000, Rect(400, 400)) for x in (0.0, 3000.0) for z in zs[:-1]]
    barbell = replace(
        on_walls(stack("M", (0.0, 0.0), (3000.0, 0.0), zs)),
        members=tuple(posts),
        supports=(Support((0.0, 0.0, 0.0)), Support((3000.0, 0.0, 0.0))),
    )
    inertia = 200 * 3000**3 / 12 + 2 * (400**2 * 1500**2 + 400**4 / 12)
    by_hand = 18000**3 / (3 * CONCRETE.ec * inertia) + 18000 * 2.4 / (CONCRETE.ec * 200 * 3000)
    assert deflection(barbell, (0, 0, 18000), 0) == pytest.approx(by_hand, rel=0.02)


def test_the_forces_of_a_pier_have_a_columns_signs_and_its_own_weight():
    # A wall of 2 m stands on the first half of one of 4 m, whose +y is along +X.
    walls = (*stack("A", (0.0, 0.0), (4000.0, 0.0), ZS[:2]), *stack("B", (0.0, 0.0), (2000.0, 0.0), ZS[1:]))
    analysis, weight = analyse(on_walls(walls), settings()), CONCRETE_WEIGHT * 200 * 3000 * 2000
    foot, top = case(analysis, analysis.forces.walls["A-N1/1/P"], "D")
    assert (foot[P], top[P], foot[MZ]) == pytest.approx((3 * weight, weight, -1000 * weight))
    on_ground = case(analysis, analysis.forces.wall_feet["A-N1/1/P"], "D")
    assert on_ground == pytest.approx([0, 0, -3 * weight, 0, -1000 * weight, 0], abs=1.0)
    assert list(analysis.forces.wall_feet) == ["A-N1/1/P"]


def test_a_spandrel_balances_the_load_on_it_and_sags_in_the_middle():
    walls = stack("M", (0.0, 0.0), (6000.0, 0.0), ZS[:2], openings=[(1500, 4500, 0, 2500)])
    analysis = analyse(on_walls(walls), settings())
    forces, weight = analysis.forces.walls["M-N1/S1"], analysis.forces.wall_feet["M-N1/1/P"].centre[0, 2] * -2
    dead, own = case(analysis, forces, "D"), weight * 500 * 3000 / (6000 * 3000 - 3000 * 2500)
    assert (dead[0, VZ], dead[-1, VZ]) == pytest.approx((own / 2, -own / 2))
    assert forces.at(1500).centre[0, 0, MY] - dead[0, MY] == pytest.approx(own * 3000 / 8, rel=0.01)


def test_piers_take_the_whole_storey_shear_beside_their_openings():
    building = wall_box()
    analysis = analyse(building, STATIC)
    (structure,) = analysis.structures
    sways = [analysis.forces.ground_sway[name][0, 0, 0] for name in analysis.forces.wall_feet]
    assert sum(sways) == pytest.approx(structure.vs[0] / structure.r[0])
    upper = [analysis.forces.walls[pier.id] for pier in piers(building) if pier.bottom > 0]
    assert upper[0].x.tolist() == [0, 900, 900, 2100, 2100, 2500]
    shear = sum(case(analysis, forces, "EX")[2, VZ] for forces in upper)
    assert shear == pytest.approx(structure.storeys[1].shear[0] / structure.r[0])


def test_turning_a_building_changes_none_of_its_walls_forces():
    def turned(point):
        x, y = point
        return x * math.cos(0.4) - y * math.sin(0.4) + 5e4, x * math.sin(0.4) + y * math.cos(0.4)

    box = wall_box()
    slabs = [replace(s, outline=replace(s.outline, outer=tuple(map(turned, s.outline.outer)))) for s in box.slabs]
    walls = [replace(wall, start=turned(wall.start), end=turned(wall.end)) for wall in box.walls]
    before, after = (analyse(b, STATIC) for b in (box, replace(box, slabs=tuple(slabs), walls=tuple(walls))))
    for name, forces in before.forces.walls.items():
        assert case(after, after.forces.walls[name], "EX") == pytest.approx(
            case(before, forces, "EX"), rel=1e-3, abs=500
        )


def test_walls_that_miss_each_other_by_a_little_still_act_as_one():
    def corner(miss):
        lower = stack("A", (0.0, 0.0), (3000.0, 0.0), ZS[:2]) + stack("B", (miss, miss), (miss, 2000.0), ZS)
        return on_walls(lower + stack("C", (3000.0, miss), (0.0, miss), ZS[1:]))

    assert deflection(corner(8.0), (0, 0, 6000), 0) == pytest.approx(deflection(corner(0.0), (0, 0, 6000), 0), rel=0.02)


def test_a_wall_on_a_beam_loads_the_columns_and_pulls_on_the_beam():
    frame = grid_building((6000,), (4000,))
    (wall,) = stack("M", (0.0, 0.0), (6000.0, 0.0), ZS[1:])
    building = replace(frame, walls=(replace(wall, planted=True),))
    analysis = analyse(building, settings())
    assert all(check.ok for check in analysis.verdict.checks if check.id == "analysis.equilibrium")
    assert not analysis.forces.wall_feet
    carrier = analysis.forces.members["V-A1-B1-N1"]
    assert (carrier.x[0], carrier.x[-1]) == pytest.approx((0, 6000))
    # The tie of a deep beam has M/z, with z between 0.6 and 0.8 of a depth of half the span; its weight is part of M.
    own = CONCRETE_WEIGHT * 200 * 3000 * 6000**2 / 8
    assert own / 2400 / 2 < -carrier.at(3000).centre[0, 0, P] < 3 * own / 1800
    errors = {finding.id for finding in analysis.verdict.findings if finding.severity == "error"}
    assert {"seismic.planted_walls", "seismic.stiff_over_flexible"} <= errors


def test_a_wall_on_a_slab_alone_is_refused():
    (wall,) = stack("M", (1000.0, 2000.0), (4000.0, 2000.0), ZS[1:])
    with pytest.raises(InputError, match="M-N1 moves freely"):
        analyse(replace(grid_building((6000,), (4000,)), walls=(replace(wall, planted=True),)), settings())


@pytest.mark.parametrize(
    "change", [{"concrete": None}, {"end": (0.0, 0.0)}, {"openings": (WallOpening(0, 4e3, 0, 3e3),)}]
)
def test_a_wall_with_nothing_to_it_is_refused(change):
    (wall,) = stack("M", (0.0, 0.0), (4000.0, 0.0), ZS[:2])
    with pytest.raises(InputError, match="M-N1"):
        analyse(on_walls([replace(wall, **change)]), settings())


def test_cracking_softens_a_slender_wall_in_bending():
    walls = stack("M", (0.0, 0.0), (2000.0, 0.0), [3000.0 * floor for floor in range(7)])
    building = on_walls(walls, (0.0, -1000.0, 2000.0, 1000.0))
    gross, cracked = (analyse(building, settings(seismic={"stiffness": s})) for s in ("gross", "cracked"))
    periods = [analysis.structures[0].base_shears[0].computed_period for analysis in (gross, cracked)]
    assert periods[0] / periods[1] == pytest.approx(math.sqrt(0.35), rel=0.01)


def test_bars_and_walls_share_all_of_the_drift():
    building = with_walls(grid_building(), ((0.0, 0.0), (5000.0, 0.0)), ((0.0, 9000.0), (3000.0, 9000.0)))
    for demand in drift_demands(building, settings()):
        assert demand.shares.shape == (len(building.members), 3)
        assert demand.shares.sum() + demand.wall_shares.sum() == pytest.approx(1, abs=0.03)
        assert (demand.wall_shares.sum() > 0.5) == (demand.direction == 0)


def test_the_sway_of_a_wall_is_that_of_its_floor():
    analysis = analyse(wall_box(), settings())
    along_x, along_y = analysis.structures[0].storeys[-1].displacement
    assert max(analysis.wall_sway[name][0] for name in ("S-N2/1", "N-N2/1")) == pytest.approx(along_x, rel=0.02)
    assert analysis.wall_sway["E-N2/1"][0] == pytest.approx(along_y, rel=0.02)
    assert case(analysis, analysis.forces.walls["E-N1/1"], "EY")[0, VY] > 0


def test_a_lintel_with_no_pier_hangs_from_the_walls_at_its_ends():
    box = wall_box((2500.0,))
    walls = [replace(w, openings=(WallOpening(0, 6000, 0, 2100),)) if w.group == "S" else w for w in box.walls]
    analysis = analyse(replace(box, walls=tuple(walls)), settings())
    assert all(check.ok for check in analysis.verdict.checks if check.id == "analysis.equilibrium")
    assert analysis.forces.walls["S-N1/S1"].at(3000).centre[0, 0, MY] > 5e6


def test_the_pit_of_a_lift_is_no_structure_of_its_own():
    pit = stack("P", (1000.0, 1000.0), (3000.0, 1000.0), (-1300.0, 0.0))
    (structure,) = analyse(replace(grid_building(), walls=pit), settings()).structures
    assert (structure.walls, structure.base, structure.resistance[0].kind) == (("P-N1",), 0, "frame")


@pytest.mark.parametrize(("thickness", "hinged"), [(150.0, True), (400.0, False)])
def test_a_beam_that_rests_on_the_face_of_a_thin_wall_is_hinged_there(thickness, hinged):
    walls = on_walls(stack("M", (0.0, -2000.0), (0.0, 2000.0), ZS[:2], thickness))
    members = (beam("V", (0.0, 0.0, 3000.0), (5000.0, 0.0, 3000.0)), column("C", 5000.0, 0.0, 0.0, 3000.0))
    analysis = analyse(replace(walls, members=members, supports=(Support((5000.0, 0.0, 0.0)),)), settings())
    moment = case(analysis, analysis.forces.members["V"], "D")[0, MY]
    assert moment == pytest.approx(0, abs=1) if hinged else moment < -4e6
