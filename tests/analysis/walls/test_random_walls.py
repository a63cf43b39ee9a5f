"""Walls put at random into a frame, on its lines and off them, with openings that differ from storey to storey."""

import random
from dataclasses import replace

import numpy as np
import pytest

from bimnsr.analysis import analyse
from bimnsr.model.masonry_walls import seams
from bimnsr.model.piers import piers, spandrels
from bimnsr.model.walls import WallOpening
from tests.buildings import grid_building, settings
from tests.wall_buildings import stack

ZS = (0.0, 3000.0, 6000.0)


def random_walls(seed):
    dice, walls = random.Random(seed), []
    places = [(x, y) for x in (0.0, 1730.0, 4000.0) for y in (0.0, 2015.0, 4000.0)]
    for number in range(dice.randint(1, 4)):
        material, storeys = dice.choice(("concrete", "masonry")), dice.randint(2, 3)
        for wall in stack(f"M{number}", *dice.sample(places, 2), ZS[:storeys], 150.0, material=material):
            near = dice.choice((0.0, 25.0, 300.0, dice.uniform(0, wall.length - 600)))
            far = min(near + dice.choice((300.0, 900.0, 5000.0)), wall.length)
            sill, head = wall.bottom + dice.choice((0.0, 15.0, 900.0)), wall.bottom + dice.choice((2100.0, 2790.0))
            walls.append(replace(wall, openings=(WallOpening(near, far, sill, head),) * dice.randint(0, 1)))
    return replace(grid_building((4000,), (4000,)), walls=tuple(walls))


@pytest.mark.parametrize("seed", range(8))
def test_every_load_reaches_the_ground_and_every_part_has_forces(seed):
    building = random_walls(seed)
    analysis = analyse(building, settings(seismic={"method": "static"}))
    forces, (structure,) = analysis.forces, analysis.structures
    assert all(check.ok for check in analysis.verdict.checks if check.id == "analysis.equilibrium")
    parts = [*spandrels(building), *seams(building), *(part for pier in piers(building) for part in (pier, *pier.legs))]
    assert set(forces.walls) == {part.id for part in parts}
    for one in (*forces.walls.values(), *forces.members.values()):
        assert np.isfinite(one.effects.magnitude).all() and (np.diff(one.x) >= 0).all()
    shear = np.hypot(*sum(sway[0, 0, :2] for sway in forces.ground_sway.values()))
    assert shear * structure.r[0] >= 0.999 * structure.vs[0]
