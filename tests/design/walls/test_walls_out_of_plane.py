"""What holds a wall out of its plane, what pushes on its face, and what bears on its top."""

import math
from dataclasses import replace

import numpy as np
import pytest

from bimnsr.design import walls
from bimnsr.model.floors import Slab
from bimnsr.model.forces import VZ, Combination, Effects, MemberForces
from bimnsr.model.geometry import Outline
from bimnsr.model.members import Member
from bimnsr.model.sections import Rect
from bimnsr.model.take_off import WindStorey
from tests.buildings import CONCRETE, settings
from tests.loaded_walls import STOREY, Designed, analysed, designed, on_raft, stack

LINE = [(0, 0), (6000, 0)]
WEIGHT = 23.52e-6


def slab(storey, bounds=(0, 0, 6000, 3000)):
    return Slab(f"L{storey}", f"N{storey}", Outline.box(*bounds), storey * STOREY, 100.0, "solid", CONCRETE)


def among(standing, *slabs, **forces):
    building, tables = replace(on_raft(standing), slabs=slabs), settings("DMO")
    analysis = analysed(building, held=False, **forces)
    building, bars, _ = walls.reinforce(building, analysis, tables, ())
    return Designed(building, bars, analysis, tables)


@pytest.mark.parametrize(
    ("slabs", "span"),
    [
        ([slab(1), slab(2)], STOREY - 100),
        ([slab(2)], 2 * STOREY - 100),
        ([slab(1, (0, 0, 1000, 3000)), slab(2)], 2 * STOREY - 100),
        ([slab(1, (0, 0, 4000, 3000)), slab(2)], 2 * 2000),
        ([], 2 * 2 * STOREY),
    ],
    ids=["two floors", "double height", "held at one end", "free for 2 m", "no floor"],
)
def test_a_wall_spans_between_what_holds_it(slabs, span):
    design = among(stack("A", LINE, 150, range(2)), *slabs, axial=0.1)
    assert design.check("wall.out_of_plane", "A0-1").demand == pytest.approx(0.1 * WEIGHT * 150 * 6000 * span**2 / 8)


def test_a_wall_that_bears_its_load_between_two_floors_buckles_past_a_void():
    # 4.2 MPa. Over 5.3 m, k·lc is 28 thicknesses, and equation C.14-1 gives 0.55·0.65·28·(1 − 0.78) = 2.2 MPa.
    standing = stack("A", LINE, 150, range(2))
    assert not among(standing, slab(1), slab(2), axial=1.5, shear=0.01).failing
    assert among(standing, slab(2), axial=1.5, shear=0.01).failing & {"wall.bearing", "wall.slenderness"}


def test_the_walls_of_a_shaft_hold_one_another():
    design = among(stack("A", [(0, 0), (2000, 0), (2000, 2000), (0, 2000), (0, 0)], 150, range(2)))
    assert design.check("wall.out_of_plane").inputs["lu"][0] == STOREY


def test_a_pier_takes_the_wind_on_its_face_and_on_half_of_its_windows():
    design = designed(stack("A", LINE, 120, [0], [(1000, 2500, 900, 2100), (3500, 5000, 900, 2100)]), "DMI")
    (structure,) = design.analysis.structures
    windy = replace(structure, wind=(WindStorey(STOREY, 0.0, *[(0.0, 0.0)] * 3),))
    analysis = replace(design.analysis, structures=(windy,), strength=(Combination("W", "", {"D": 0.9, "W": 1.0}),))
    check = replace(design, analysis=analysis).check("wall.shear_across")
    assert check.demand == pytest.approx(0.4e-3 * (1000 + 1500) * STOREY / 2)


def under_a_beam(reaction):
    """A beam 300 mm wide ends on the middle of a 120 mm wall."""
    design = designed(stack("A", LINE, 120, [0]), "DMI", axial=reaction / 120 / 6000, shear=0.0)
    beam = Member("V", "beam", (3000.0, 0.0, STOREY), (3000.0, 5000.0, STOREY), Rect(300.0, 500.0), CONCRETE)
    centre = np.zeros((3, 2, 6))
    centre[0, 0, VZ] = reaction
    members = {"V": MemberForces(np.array([0.0, 5000.0]), Effects(centre, 0 * centre))}
    analysis = replace(design.analysis, forces=replace(design.analysis.forces, members=members))
    return replace(design, building=replace(design.building, members=(beam,)), analysis=analysis)


def test_a_beam_crushes_the_wall_under_it():
    check = under_a_beam(450e3).check("wall.crushing")
    assert (check.demand, check.capacity) == pytest.approx((1.4 * 450e3, 0.65 * 0.85 * 28 * 300 * 120))
    assert not check.ok


def test_a_beam_loads_its_own_width_and_four_thicknesses():
    check = under_a_beam(300e3).check("wall.bearing")
    strength = 0.55 * 0.65 * 28 * (300 + 4 * 120) * 120 * (1 - math.pow(0.8 * STOREY / (32 * 120), 2))
    assert (check.demand, check.capacity) == pytest.approx((1.4 * 300e3, strength), rel=1e-4)
